//! Requests that wait for a dialog or a task: a document to read, a reason to close one, and the purpose of a path.

use std::path::PathBuf;

use airsplit_formats as formats;
use airsplit_formats::building::BuildingTable;
use airsplit_formats::examples::Example;
use airsplit_formats::outlets::WantedFlows;
use airsplit_formats::{
    ColumnReading, DocumentFormat, FileError, Fingerprint, MayLack, OpenedDocument, ReadOptions, ifc, plan,
};
use airsplit_model::network::Project;
use airsplit_model::progress::Progress;
use airsplit_report::{Chapter, ReportKind};

use crate::app::commands::command::Export;
use crate::app::state::document::{Document, SavedFile, SourceSchedule};

const TABLE_EXTENSIONS: [&str; 6] = ["csv", "tsv", "xlsx", "xls", "ods", "txt"];

/// Where a document or a table is read from.
#[derive(Clone)]
pub enum ReadSource {
    File(PathBuf),
    Pasted(String),
}

impl ReadSource {
    /// Makes the document for a project that was read from here. Only a project's own file is ever saved over.
    pub fn document(&self, opened: OpenedDocument, fingerprint: Option<Fingerprint>) -> Document {
        let Self::File(path) = self else {
            return Document::new(opened.project, "pasted").never_saved();
        };

        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let mut document = Document::new(opened.project, &name);
        if opened.format == DocumentFormat::Project {
            document.mark_saved(SavedFile { path: path.clone(), fingerprint, surplus: opened.surplus });
        } else if opened.format == DocumentFormat::Schedule {
            document.source_schedule =
                Some(SourceSchedule { path: path.clone(), headings: opened.headings, surplus: opened.surplus });
        }
        document
    }
}

/// A document to read, with the answers that the user has given about it.
pub struct ReadRequest {
    pub origin: ReadSource,
    pub options: ReadOptions,
    /// The columns that the user has already been asked about. None on the first reading.
    pub asked: Option<Vec<ColumnReading>>,
    /// Whether the options were remembered from an earlier table with the same columns.
    pub is_remembered: bool,
}

pub struct ReadResult {
    pub request: ReadRequest,
    /// The state of the file when it was read, by which a later change from outside is noticed.
    pub fingerprint: Option<Fingerprint>,
    pub outcome: Result<OpenedDocument, FileError>,
}

impl ReadRequest {
    pub fn new(origin: ReadSource) -> Self {
        let options = ReadOptions { lacking: MayLack { flows: false, sizes: true }, ..ReadOptions::default() };
        Self { origin, options, asked: None, is_remembered: false }
    }

    pub fn read(self, progress: &Progress) -> ReadResult {
        match &self.origin {
            ReadSource::File(path) => {
                // The fingerprint is taken first, so that a change during the reading is noticed too.
                let fingerprint = Fingerprint::of(path);
                let outcome = formats::open_with_progress(path, &self.options, progress);
                ReadResult { request: self, fingerprint, outcome }
            }
            ReadSource::Pasted(text) => {
                let outcome = formats::read_pasted(text, &self.options);
                ReadResult { request: self, fingerprint: None, outcome }
            }
        }
    }
}

/// Why the open document is to be closed. This is carried out once the user has saved or dropped any changes.
#[derive(Clone)]
pub enum CloseReason {
    /// Starts an empty project.
    New,
    /// Opens a project that a dialog has built.
    Generated(Box<Project>),
    Example(Example),
    /// Asks for a file to open.
    Open,
    /// Asks for an architect's plan to start a project on.
    OnPlan,
    Read(ReadSource),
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
pub enum PathPurpose {
    Open,
    OpenFan,
    OpenCatalogue,
    OpenCases,
    OpenTable(WantedFlows),
    OpenBuilding(BuildingTable),
    ReimportModel,
    OpenPlan(PlanUse),
    /// The document may be closed for this reason, once it has been saved.
    Save(Option<CloseReason>),
    Export(Export),
}

impl PathPurpose {
    /// The extensions that suit the file. The first is added to a name that has none of them.
    pub fn extensions(&self) -> Vec<&'static str> {
        match self {
            Self::Open => [&["ron"][..], &ifc::EXTENSIONS, &TABLE_EXTENSIONS, &plan::EXTENSIONS].concat(),
            Self::OpenPlan(_) => plan::EXTENSIONS.to_vec(),
            Self::ReimportModel => ifc::EXTENSIONS.to_vec(),
            Self::OpenBuilding(BuildingTable::Rooms) => [&TABLE_EXTENSIONS[..], &ifc::EXTENSIONS].concat(),
            Self::OpenFan | Self::OpenCatalogue | Self::OpenCases | Self::OpenBuilding(_) | Self::OpenTable(_) => {
                TABLE_EXTENSIONS.to_vec()
            }
            Self::Save(_) => vec!["ron"],
            Self::Export(Export::Report(kind)) => vec![kind.extension()],
            Self::Export(Export::SiteSheet(_)) => vec![ReportKind::Pdf.extension()],
            Self::Export(_) => vec!["csv", "tsv"],
        }
    }

    /// Whether the file is to be read, and not written.
    pub fn is_for_reading(&self) -> bool {
        !matches!(self, Self::Save(_) | Self::Export(_))
    }

    pub fn verb(&self) -> &'static str {
        match self {
            Self::Save(_) => "Save",
            Self::Export(_) => "Export",
            _ => "Open",
        }
    }

    /// The ending of the suggested name. It keeps an export from replacing the schedule that the project came from.
    pub fn name_suffix(&self) -> &'static str {
        match self {
            Self::Export(Export::Results) => "-results",
            Self::Export(Export::Comparison) => "-comparison",
            Self::Export(Export::SettingSheet) => "-settings",
            Self::Export(Export::Parts(_)) => "-parts",
            Self::Export(Export::Schedule) => "-schedule",
            Self::Export(Export::Report(ReportKind::Dxf)) => "-ducts",
            Self::Export(Export::Report(_)) => "-report",
            Self::Export(Export::SiteSheet(Chapter::Steps)) => "-steps",
            Self::Export(Export::SiteSheet(_)) => "-record",
            _ => "",
        }
    }
}
