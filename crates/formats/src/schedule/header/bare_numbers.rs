//! Signs that the numbers of a column with no unit are not in the usual unit.

use airsplit_model::physics::shape::Shape;
use airsplit_model::units::{Measure, Unit};

use super::ambiguity::{ColumnAmbiguity, nonzero_number};
use super::{ScheduleColumn, ScheduleTable};
use crate::grid::squashed;
use crate::schedule::field::ScheduleField;

// Assumed: the largest number of a column is hardly ever beyond these, if it is in the usual unit.
const MIN_LIKELY_FLOW_M3H: f64 = 5.0;
const MAX_LIKELY_LENGTH_M: f64 = 500.0;
const MIN_LIKELY_SIZE_MM: f64 = 60.0;

impl ScheduleTable<'_> {
    pub(super) fn sign_of_other_unit(&self, column: &ScheduleColumn) -> Option<ColumnAmbiguity> {
        let measure = column.measure_without_unit()?;
        let bare_cells = self.filled_cells(column.index).filter(|text| units_in(measure, text).next().is_none());
        let largest = bare_cells.filter_map(|text| nonzero_number(Shape::sides(text).0)).reduce(f64::max)?;

        if self.columns.iter().any(|other| self.has_us_units(other)) {
            return Some(ColumnAmbiguity::BesideUsUnits);
        }
        if self.mentions_other_unit(column.index, measure) {
            return Some(ColumnAmbiguity::OtherUnitMentioned);
        }
        match column.field {
            ScheduleField::DESIGN if largest < MIN_LIKELY_FLOW_M3H => Some(ColumnAmbiguity::SmallFlows),
            ScheduleField::LENGTH if largest > MAX_LIKELY_LENGTH_M => Some(ColumnAmbiguity::LargeLengths),
            ScheduleField::Diameter | ScheduleField::Width | ScheduleField::Height | ScheduleField::Size
                if largest < MIN_LIKELY_SIZE_MM =>
            {
                Some(ColumnAmbiguity::SmallSizes)
            }
            _ => None,
        }
    }

    fn has_us_units(&self, column: &ScheduleColumn) -> bool {
        let Some(measure) = column.field.measure() else { return false };
        column.unit.is_some_and(Unit::is_us)
            || self.filled_cells(column.index).any(|text| units_in(measure, text).any(Unit::is_us))
    }

    /// Whether the cell above the header, a title or a column of units names another unit than the usual one.
    fn mentions_other_unit(&self, index: usize, measure: Measure) -> bool {
        if self.header_row > 0
            && let Some(above) = measure.unit_named(self.grid.text(self.header_row - 1, index))
            && above != measure.stored_unit()
        {
            return true;
        }

        let mut mentioned = Vec::new();
        for row in 0..self.header_row {
            mentioned.extend(measure.units_mentioned(&self.grid.prose(row)));
        }
        for &other in &self.undecided {
            let name = squashed(self.header(other));
            if name.contains("unit") || name.contains("einheit") {
                mentioned.extend(self.filled_cells(other).filter_map(|text| measure.unit_named(text)));
            }
        }
        // A title's "mm" or "m" is right for either the sizes or the lengths.
        mentioned.iter().any(|&unit| unit != measure.stored_unit() && !matches!(unit, Unit::Metre | Unit::Millimetre))
    }
}

/// The units that a cell names, as a whole or on either side of a size.
fn units_in(measure: Measure, text: &str) -> impl Iterator<Item = Unit> {
    let (first_side, second_side) = Shape::sides(text);
    // Revit writes a flat oval as 12"/8".
    let before_stroke = text.split('/').next();
    [Some(text), Some(first_side), second_side, before_stroke]
        .into_iter()
        .filter_map(move |part| measure.unit_in(part?))
}
