//! What the user says of a file before it is read, or in answer to a question.

use airsplit_model::network::Part;
use airsplit_model::physics::fan::PressureKind;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::DecimalMark;
use encoding_rs::Encoding;

use crate::grid::squashed;
use crate::{FileAnswer, Inclusion, RowLayout, TableKind};

/// With the default options, a reader works out from the file what it can, and asks about the rest.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub decimal_mark: Option<DecimalMark>,
    pub encoding: Option<&'static Encoding>,
    /// Each is a header in the file, and then the column name to read it as, or [`crate::schedule::IGNORE`].
    pub renames: Vec<(String, String)>,
    /// Replaces a project's own direction, or a schedule's default of supply.
    pub direction: Option<Direction>,
    /// The parts that a schedule may name, besides the generic parts.
    pub catalogue: Vec<Part>,
    pub lacking: MayLack,
    /// The name of the workbook's sheet that holds each kind of table.
    pub sheets: Vec<(TableKind, String)>,
    pub struck_out: Option<Inclusion>,
    pub hidden_rows: Option<Inclusion>,
    pub hidden_columns: Option<Inclusion>,
    pub rows: Option<RowLayout>,
    /// The speed or the name of one of a fan file's curves.
    pub fan_curve: Option<String>,
    /// The kind of pressure of a fan curve whose heading does not say.
    pub curve_pressure: Option<PressureKind>,
    /// One of the rates that a table of flows or of readings lists, such as "Boost".
    pub rate: Option<String>,
}

/// What a schedule may leave out, because it is not needed or will be given later.
#[derive(Clone, Copy, Debug, Default)]
pub struct MayLack {
    pub flows: bool,
    pub sizes: bool,
}

impl ReadOptions {
    /// Takes an answer, which replaces any earlier answer to the same question.
    pub fn answer(&mut self, answer: FileAnswer) {
        match answer {
            FileAnswer::Sheet(kind, name) => {
                self.sheets.retain(|(other, _)| *other != kind);
                self.sheets.push((kind, name));
            }
            FileAnswer::StruckOut(inclusion) => self.struck_out = Some(inclusion),
            FileAnswer::HiddenRows(inclusion) => self.hidden_rows = Some(inclusion),
            FileAnswer::HiddenColumns(inclusion) => self.hidden_columns = Some(inclusion),
            FileAnswer::Rows(layout) => self.rows = Some(layout),
            FileAnswer::FanCurve(name) => self.fan_curve = Some(name),
            FileAnswer::CurvePressure(kind) => self.curve_pressure = Some(kind),
            FileAnswer::Rate(name) => self.rate = Some(name),
            FileAnswer::DecimalMark(mark) => self.decimal_mark = Some(mark),
            FileAnswer::Column(header, name) => {
                self.renames.retain(|(other, _)| *other != header);
                self.renames.push((header, name));
            }
        }
    }

    /// The column name that the user has said to read a header as.
    pub fn renamed(&self, header: &str) -> Option<&str> {
        if let Some((_, name)) = self.renames.iter().find(|(other, _)| other == header) {
            return Some(name);
        }
        // A header of one letter keeps its case, since L and l differ.
        if header.chars().count() <= 1 {
            return None;
        }
        let (_, name) = self.renames.iter().find(|(other, _)| squashed(other) == squashed(header))?;
        Some(name)
    }

    /// The sheet that the user has named for this kind of table.
    pub(crate) fn sheet(&self, kind: TableKind) -> Option<&str> {
        let (_, name) = self.sheets.iter().find(|(other, _)| *other == kind)?;
        Some(name)
    }
}
