//! What every reader of a document takes and gives.

use std::collections::HashSet;
use std::path::Path;

use airsplit_model::network::{Part, Project, RunChoices, SectionId, System};
use airsplit_model::note::{Note, name_list};
use airsplit_model::physics::fan::PressureKind;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::DecimalMark;
use encoding_rs::Encoding;

use super::account::Entry;
use super::disk::extension;
use super::grid::squashed;
use super::question::{Answer, Inclusion, RowLayout, TableKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Project,
    Schedule,
    Model,
}

/// What a user can say where a table leaves doubt.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub decimal_mark: Option<DecimalMark>,
    pub encoding: Option<&'static Encoding>,
    /// A header in the file, and the column name to read it as, or [`super::schedule::IGNORE`].
    pub renames: Vec<(String, String)>,
    /// In place of the project's own, or of a schedule's default of supply.
    pub direction: Option<Direction>,
    /// Parts that a schedule may name, besides the generic ones.
    pub catalogue: Vec<Part>,
    pub lacking: Lacking,
    /// The sheet of a workbook that holds each kind of table.
    pub sheets: Vec<(TableKind, String)>,
    pub struck_out: Option<Inclusion>,
    pub hidden_rows: Option<Inclusion>,
    pub hidden_columns: Option<Inclusion>,
    pub rows: Option<RowLayout>,
    /// The speed or the name of one of a fan file's curves.
    pub fan_curve: Option<String>,
    /// For a fan curve whose heading does not say.
    pub curve_pressure: Option<PressureKind>,
    /// One of the rates that a table of flows or of readings lists, such as "Boost".
    pub rate: Option<String>,
}

/// What a schedule may leave out, since it is not needed or will be given.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lacking {
    pub flows: bool,
    pub sizes: bool,
}

impl ReadOptions {
    /// Replaces any earlier answer to the same question.
    pub fn answer(&mut self, answer: Answer) {
        match answer {
            Answer::Sheet(kind, name) => {
                self.sheets.retain(|(other, _)| *other != kind);
                self.sheets.push((kind, name));
            }
            Answer::StruckOut(inclusion) => self.struck_out = Some(inclusion),
            Answer::HiddenRows(inclusion) => self.hidden_rows = Some(inclusion),
            Answer::HiddenColumns(inclusion) => self.hidden_columns = Some(inclusion),
            Answer::Rows(layout) => self.rows = Some(layout),
            Answer::FanCurve(name) => self.fan_curve = Some(name),
            Answer::CurvePressure(kind) => self.curve_pressure = Some(kind),
            Answer::Rate(name) => self.rate = Some(name),
            Answer::DecimalMark(mark) => self.decimal_mark = Some(mark),
            Answer::Column(header, name) => {
                self.renames.retain(|(other, _)| *other != header);
                self.renames.push((header, name));
            }
        }
    }

    /// The column that the user has said to read a header as. One letter keeps its case, since L and l differ.
    pub fn renamed(&self, header: &str) -> Option<&str> {
        let is_alike = |from: &str| squashed(from) == squashed(header) && header.chars().nth(1).is_some();
        let exact = self.renames.iter().find(|(from, _)| from == header);
        exact.or_else(|| self.renames.iter().find(|(from, _)| is_alike(from))).map(|(_, to)| to.as_str())
    }
}

/// A column of a table as it was read, for the user to check or to change.
#[derive(Clone, Debug, PartialEq)]
pub struct Heading {
    pub text: String,
    /// The column's name, with its unit.
    pub read_as: Option<String>,
    /// Its first few.
    pub cells: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Opened {
    /// Valid, but perhaps unfinished.
    pub project: Project,
    pub format: Format,
    /// Whatever was assumed or left out.
    pub notes: Vec<Note>,
    pub unknown_columns: Vec<String>,
    /// What the file holds and the project does not, so that saving over it would drop it.
    pub surplus: Vec<String>,
    /// Of a schedule's columns, or of a model's properties that may be flows.
    pub headings: Vec<Heading>,
    /// Of a model.
    pub account: Vec<Entry>,
}

impl Opened {
    pub(super) fn new(project: Project, format: Format) -> Self {
        let (notes, unknown_columns, surplus, headings, account) = Default::default();
        Self { project, format, notes, unknown_columns, surplus, headings, account }
    }
}

/// Says what was decided where the file left the run open.
pub(super) fn run_notes(system: &System, choices: &RunChoices) -> Vec<Note> {
    // A duct on a ring may be the run at both its ends.
    let mut seen: HashSet<SectionId> = HashSet::new();
    let largest: Vec<SectionId> = choices.largest.iter().copied().filter(|&id| seen.insert(id)).collect();
    let findings = [
        (&largest, "Where no leg was given, the largest duct was taken as the run"),
        (
            &choices.tied,
            "Where no leg was given and the largest ducts tie, none is the run. All are branches at the end of",
        ),
    ];
    let found = findings.into_iter().filter(|(ids, _)| !ids.is_empty());
    found.map(|(ids, text)| Note::remark(format!("{text}: {}.", name_list(system, ids)))).collect()
}

impl Format {
    /// What a name's ending asks to be written.
    pub fn of(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "ron" => Some(Self::Project),
            "csv" | "tsv" => Some(Self::Schedule),
            _ => None,
        }
    }
}
