//! What can be opened, and what a path can be asked for.

use std::path::PathBuf;

use super::command::Export;
use super::document::{Document, SavedFile};
use crate::files::examples::Example;
use crate::files::{self, FileError, Fingerprint, Format, Opened, ReadOptions, plan};
use crate::network::Project;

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
        }
        document
    }
}

/// Something to read, and what the user has said about it.
pub struct ReadRequest {
    pub origin: Origin,
    pub options: ReadOptions,
    /// The headers that the user has already been asked about. None on the first reading.
    pub asked: Option<Vec<String>>,
}

pub struct Reading {
    pub request: ReadRequest,
    pub fingerprint: Option<Fingerprint>,
    pub outcome: Result<Opened, FileError>,
}

impl ReadRequest {
    pub fn new(origin: Origin) -> Self {
        Self { origin, options: ReadOptions::default(), asked: None }
    }

    pub fn read(self) -> Reading {
        let (fingerprint, outcome) = match &self.origin {
            // The fingerprint comes first, so that a change during the reading is asked about and not missed.
            Origin::File(path) => (Fingerprint::of(path), files::open(path, &self.options)),
            Origin::Pasted(text) => (None, files::read_pasted(text, &self.options)),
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
    OpenPlan(PlanUse),
    /// With what to do once it is saved.
    Save(Option<Leaving>),
    Export(Export),
}

impl Purpose {
    /// The first is added to a name that has none of them.
    pub fn extensions(&self) -> Vec<&'static str> {
        match self {
            Self::Open => [&["ron", "csv", "tsv", "xlsx", "txt"][..], &plan::EXTENSIONS].concat(),
            Self::OpenPlan(_) => plan::EXTENSIONS.to_vec(),
            Self::OpenFan | Self::OpenCatalogue => vec!["csv", "tsv", "xlsx", "txt"],
            Self::Save(_) => vec!["ron"],
            Self::Export(Export::Report(kind)) => vec![kind.extension()],
            Self::Export(_) => vec!["csv", "tsv"],
        }
    }

    pub fn reads(&self) -> bool {
        matches!(self, Self::Open | Self::OpenFan | Self::OpenCatalogue | Self::OpenPlan(_))
    }

    pub fn verb(&self) -> &'static str {
        match self {
            Self::Open | Self::OpenFan | Self::OpenCatalogue | Self::OpenPlan(_) => "Open",
            Self::Save(_) => "Save",
            Self::Export(_) => "Export",
        }
    }

    /// What a suggested name ends with, so that an export does not land on the schedule that it came from.
    pub fn name_suffix(&self) -> &'static str {
        match self {
            Self::Open | Self::OpenFan | Self::OpenCatalogue | Self::OpenPlan(_) | Self::Save(_) => "",
            Self::Export(Export::Results) => "-results",
            Self::Export(Export::Comparison) => "-comparison",
            Self::Export(Export::Sheet) => "-settings",
            Self::Export(Export::Schedule) => "-schedule",
            Self::Export(Export::Report(_)) => "-report",
        }
    }
}
