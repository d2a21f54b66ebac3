//! What can be opened, and what a path can be asked for.

use std::path::PathBuf;

use airsplit_formats as formats;
use airsplit_formats::examples::Example;
use airsplit_formats::outlets::Wanted;
use airsplit_formats::{FileError, Fingerprint, Format, Heading, Lacking, Opened, ReadOptions, ifc, plan};
use airsplit_model::network::Project;
use airsplit_model::progress::Progress;
use airsplit_report::ReportKind;

use crate::app::commands::command::Export;
use crate::app::state::document::{Document, SavedFile, SourceTable};

const TABLES: [&str; 6] = ["csv", "tsv", "xlsx", "xls", "ods", "txt"];

#[derive(Clone)]
pub enum Origin {
    File(PathBuf),
    Pasted(String),
}

impl Origin {
    /// The document for a project that was read from here.
    pub fn document(&self, opened: Opened, fingerprint: Option<Fingerprint>) -> Document {
        let Self::File(path) = self else { return Document::new(opened.project, "pasted").never_saved() };
        let mut document = Document::new(opened.project, &path.file_name().unwrap_or_default().to_string_lossy());
        if opened.format == Format::Project {
            document.mark_saved(SavedFile { path: path.clone(), fingerprint, surplus: opened.surplus });
        } else if opened.format == Format::Schedule {
            document.source =
                Some(SourceTable { path: path.clone(), headings: opened.headings, surplus: opened.surplus });
        }
        document
    }
}

/// Something to read, and what the user has said about it.
pub struct ReadRequest {
    pub origin: Origin,
    pub options: ReadOptions,
    /// What the user has already been asked about. None on the first reading.
    pub asked: Option<Vec<Heading>>,
    /// Whether the options are those of an earlier table.
    pub is_remembered: bool,
}

pub struct Reading {
    pub request: ReadRequest,
    pub fingerprint: Option<Fingerprint>,
    pub outcome: Result<Opened, FileError>,
}

impl ReadRequest {
    pub fn new(origin: Origin) -> Self {
        let options = ReadOptions { lacking: Lacking { flows: false, sizes: true }, ..ReadOptions::default() };
        Self { origin, options, asked: None, is_remembered: false }
    }

    pub fn read(self, progress: &Progress) -> Reading {
        let (fingerprint, outcome) = match &self.origin {
            // The fingerprint comes first, so that a change during the reading is asked about and not missed.
            Origin::File(path) => (Fingerprint::of(path), formats::open_watched(path, &self.options, progress)),
            Origin::Pasted(text) => (None, formats::read_pasted(text, &self.options)),
        };
        Reading { request: self, fingerprint, outcome }
    }
}

/// Something that replaces the open document.
#[derive(Clone)]
pub enum Leaving {
    New,
    Generated(Box<Project>),
    Example(Example),
    Open,
    OnPlan,
    Read(Origin),
    Quit,
}

/// What a plan is opened for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PlanUse {
    NewProject,
    UnderLevel,
}

/// What a path is being asked for.
#[derive(Clone)]
pub enum Purpose {
    Open,
    OpenFan,
    OpenCatalogue,
    OpenTable(Wanted),
    RenewModel,
    OpenPlan(PlanUse),
    /// With what to do once it is saved.
    Save(Option<Leaving>),
    Export(Export),
}

impl Purpose {
    /// The first is added to a name that has none of them.
    pub fn extensions(&self) -> Vec<&'static str> {
        match self {
            Self::Open => [&["ron"][..], &ifc::EXTENSIONS, &TABLES, &plan::EXTENSIONS].concat(),
            Self::OpenPlan(_) => plan::EXTENSIONS.to_vec(),
            Self::RenewModel => ifc::EXTENSIONS.to_vec(),
            Self::OpenFan | Self::OpenCatalogue | Self::OpenTable(_) => TABLES.to_vec(),
            Self::Save(_) => vec!["ron"],
            Self::Export(Export::Report(kind)) => vec![kind.extension()],
            Self::Export(_) => vec!["csv", "tsv"],
        }
    }

    pub fn reads(&self) -> bool {
        !matches!(self, Self::Save(_) | Self::Export(_))
    }

    pub fn verb(&self) -> &'static str {
        match self {
            Self::Save(_) => "Save",
            Self::Export(_) => "Export",
            _ => "Open",
        }
    }

    /// What a suggested name ends with, so that an export does not land on the schedule that it came from.
    pub fn name_suffix(&self) -> &'static str {
        match self {
            Self::Export(Export::Results) => "-results",
            Self::Export(Export::Comparison) => "-comparison",
            Self::Export(Export::Sheet) => "-settings",
            Self::Export(Export::Parts(_)) => "-parts",
            Self::Export(Export::Schedule) => "-schedule",
            Self::Export(Export::Report(ReportKind::Levels)) => "-ducts",
            Self::Export(Export::Report(_)) => "-report",
            _ => "",
        }
    }
}
