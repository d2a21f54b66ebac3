//! Columns that would give a wrong result if they were ignored, or read in the usual way. The schedule is refused
//! until the user has renamed each of them, or has said to ignore it.

use airsplit_model::units::{Numeral, split_unit};

use super::ScheduleTable;
use crate::ReadOptions;
use crate::error::shortened;
use crate::schedule::field::ScheduleField;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("the column \"{}\" {ambiguity}", shortened(.header))]
pub struct AmbiguousColumn {
    pub header: String,
    pub ambiguity: ColumnAmbiguity,
}

/// Each reads as the rest of a sentence that starts with the column.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum ColumnAmbiguity {
    // The column shows that this is another kind of table, or of system.
    #[error(
        "makes this look like a list of nodes: read its two ends as from_node and to_node, or let from name the \
         section before"
    )]
    ListOfNodes,
    #[error("names other sections, so it may be from, which no other column gives")]
    NamesSections,
    #[error("speaks of flat oval ducts; read it as shape")]
    FlatOval,
    #[error("says that this is an exhaust system; read it as air_direction, or on the command line add --exhaust")]
    Exhaust,

    // The column may hold numbers that the calculation needs.
    #[error("is an equivalent length, which cannot be added: give the fittings as zeta, or the sum as the length")]
    EquivalentLength,
    #[error("is the flow, as in Russian tables, but names no unit; read it as design_m3h, or in its own unit")]
    RussianFlow,
    #[error("is the length, as in Russian tables, but names no unit; read it as length_m, or in its own unit")]
    RussianLength,
    #[error("counts fittings, which cannot be added: give their sum as zeta, or leave them out")]
    CountOfFittings,
    #[error("is not understood, but may be the loss of parts; a loss that the sheet works out is to be ignored")]
    MayBeLoss,
    #[error("is not understood, but may be the {}, which no other column gives", .0.key())]
    MayBe(ScheduleField),

    // The column is read, but may not mean what it seems to.
    #[error("has a loss in every row: ignore it if the sheet works it out, or read it as loss if it is that of parts")]
    MayBeCalculatedLoss,
    #[error("names no unit, and stands beside US units")]
    BesideUsUnits,
    #[error("names no unit, and the sheet speaks of another than the usual one")]
    OtherUnitMentioned,
    #[error("names no unit, and its numbers are too small for m³/h")]
    SmallFlows,
    #[error("names no unit, and its numbers are too large for metres")]
    LargeLengths,
    #[error("names no unit, and its numbers are too small for millimetres")]
    SmallSizes,
}

impl ScheduleTable<'_> {
    pub fn ambiguous_columns(&self, options: &ReadOptions) -> Vec<AmbiguousColumn> {
        let mut found = Vec::new();
        let mut add = |index: usize, ambiguity: Option<ColumnAmbiguity>| {
            if let Some(ambiguity) = ambiguity {
                found.push(AmbiguousColumn { header: self.header(index).to_owned(), ambiguity });
            }
        };

        for &index in &self.undecided {
            add(index, self.sign_of_other_table(index, options).or_else(|| self.sign_of_needed_numbers(index)));
        }
        for column in self.columns_of(ScheduleField::System) {
            add(column.index, self.sign_of_other_table(column.index, options));
        }
        for column in &self.columns {
            add(column.index, self.sign_of_other_unit(column));
        }
        for column in self.columns_of(ScheduleField::Loss) {
            if self.may_be_calculated_loss(column.index, options) {
                add(column.index, Some(ColumnAmbiguity::MayBeCalculatedLoss));
            }
        }
        found
    }
}

/// The number with which a cell starts, unless that is zero. Only its rough size matters here, so a mark that is in
/// doubt is taken for the decimal mark.
pub(super) fn nonzero_number(text: &str) -> Option<f64> {
    let (Numeral::Certain(value, _) | Numeral::Ambiguous { decimal: value, .. }) =
        Numeral::parse(split_unit(text).0).ok()?;
    if value == 0.0 { None } else { Some(value) }
}
