//! Signs that a column which is not understood must not be ignored. All words in this file are squashed.

use std::collections::HashSet;

use airsplit_model::physics::shape::Shape;
use airsplit_model::units::{Measure, split_unit};

use super::ScheduleTable;
use super::ambiguity::{ColumnAmbiguity, nonzero_number};
use crate::ReadOptions;
use crate::grid::{is_blank, squashed};
use crate::schedule::field::ScheduleField;
use crate::schedule::notation::words::says_exhaust;

/// Headers of numbers that are no lengths.
const NO_LENGTHS: &[&str] = &[
    "room",
    "roomno",
    "roomnumber",
    "level",
    "floor",
    "storey",
    "zone",
    "system",
    "no",
    "nr",
    "№",
    "#",
    "item",
    "pos",
    "mark",
    "qty",
    "count",
    "velocity",
    "cost",
    "price",
];
/// Headers of the node at which a duct ends.
const END_NODES: &[&str] = &[
    "to",
    "tonode",
    "toid",
    "tosection",
    "nodeto",
    "end",
    "endnode",
    "node2",
    "downstream",
    "downstreamnode",
    "nach",
    "bis",
    "до",
    "конец",
];
/// Parts of the header of a column that may say whether a system is supply or exhaust.
const SYSTEM_KINDS: &[&str] = &["direction", "system", "type", "service", "kind", "air", "anlage", "систем"];
/// Parts of a header that suggest a field.
const FIELD_HINTS: [(ScheduleField, &[&str]); 6] = [
    (ScheduleField::LENGTH, &["length", "läng", "laenge", "longueur", "longitud", "lunghezza", "длин", "довж"]),
    (
        ScheduleField::Zeta,
        &["zeta", "ζ", "ξ", "coeff", "kfactor", "kvalue", "sumk", "σk", "ktotal", "fittingk", "fittingsk", "кмс"],
    ),
    (ScheduleField::Loss, &["loss", "drop", "δp", "∆p", "deltap", "verlust", "потер"]),
    (ScheduleField::ROUGHNESS, &["rough", "rauh", "rauig", "шерох"]),
    (ScheduleField::DAMPER, &["damper", "blade"]),
    (ScheduleField::PLATE_LENGTH, &["plate"]),
];
const PRESSURE_DROPS: &[&str] = &["dp", "pd"];
const PARTS: &[&str] = &["terminal", "grille", "diffuser", "filter", "coil", "silencer", "attenuator", "equipment"];
const PARTS_IN_OTHER_LANGUAGES: &[&str] = &["bauteil", "einbau", "оборудов"];
const FITTINGS: &[&str] = &["bend", "elbow", "fittings", "bogen", "bögen", "formstück", "отвод", "поворот"];

fn contains_any(name: &str, words: &[&str]) -> bool {
    words.iter().any(|word| name.contains(word))
}

fn ends_with_unit(header: &str, measures: &[Measure]) -> bool {
    measures.iter().any(|measure| measure.unit_ending(header).is_some())
}

fn names_part(name: &str) -> bool {
    contains_any(name, PARTS) || contains_any(name, PARTS_IN_OTHER_LANGUAGES)
}

fn names_end_node(name: &str) -> bool {
    let mut without_numbering = ["", "no", "nr", "number", "#"].into_iter().filter_map(|end| name.strip_suffix(end));
    without_numbering.any(|name| END_NODES.contains(&name))
}

/// The field that a header hints at.
fn hinted_field(header: &str) -> Option<ScheduleField> {
    let name = squashed(header);
    let is_loss_of_part = ends_with_unit(header, &[Measure::Pressure])
        && PRESSURE_DROPS.iter().chain(PARTS).any(|word| name.starts_with(word));
    match name.as_str() {
        "k" | "c" | "co" | "σc" | "sumc" | "xi" | "sumxi" => Some(ScheduleField::Zeta),
        "kmm" | "ε" | "εmm" => Some(ScheduleField::ROUGHNESS),
        "dp" => Some(ScheduleField::Loss),
        _ if is_loss_of_part => Some(ScheduleField::Loss),
        _ => FIELD_HINTS.iter().find(|(_, hints)| contains_any(&name, hints)).map(|&(field, _)| field),
    }
}

/// Signs that this is another kind of table, or of system.
impl ScheduleTable<'_> {
    pub(super) fn sign_of_other_table(&self, index: usize, options: &ReadOptions) -> Option<ColumnAmbiguity> {
        // An empty column shows nothing.
        self.filled_cells(index).next()?;
        let name = squashed(self.header(index));

        if names_end_node(&name) && self.has(ScheduleField::From) && !self.has(ScheduleField::ToNode) {
            return Some(ColumnAmbiguity::ListOfNodes);
        }
        if !self.has_links() && self.names_other_sections(index) {
            return Some(ColumnAmbiguity::NamesSections);
        }
        if !self.has(ScheduleField::Shape) && self.data_rows().any(|row| self.calls_two_sides_oval(row, index)) {
            return Some(ColumnAmbiguity::FlatOval);
        }
        let has_direction =
            options.direction.is_some() || self.has_any(&[ScheduleField::Direction, ScheduleField::FromNode]);
        if !has_direction && contains_any(&name, SYSTEM_KINDS) && self.filled_cells(index).all(says_exhaust) {
            return Some(ColumnAmbiguity::Exhaust);
        }
        None
    }

    /// Whether the column's cells name the sections of other rows. One cell may name something else, such as the fan.
    fn names_other_sections(&self, index: usize) -> bool {
        let measures = [Measure::Flow, Measure::Velocity, Measure::Pressure, Measure::FrictionRate];
        if ends_with_unit(self.header(index), &measures) {
            return false;
        }
        let ids: HashSet<&str> = self.data_rows().map(|row| self.text(row, ScheduleField::Id)).collect();
        let id_count = self.filled_cells(index).filter(|text| ids.contains(text)).count();
        let other_count = self.filled_cells(index).count() - id_count;
        let names_own_row = self.data_rows().any(|row| {
            let text = self.grid.text(row, index);
            !is_blank(text) && text == self.text(row, ScheduleField::Id)
        });
        id_count > 0 && other_count <= 1 && !names_own_row
    }

    /// Whether this cell says "oval" in the row of a duct that would be read as rectangular.
    fn calls_two_sides_oval(&self, row: usize, index: usize) -> bool {
        let text = self.grid.text(row, index).to_lowercase();
        if !text.split([' ', '-', '_']).any(|word| matches!(word, "oval" | "flatoval")) {
            return false;
        }
        let has_two_sides = |size: &str| Shape::sides(size).1.is_some() || size.contains('/');
        self.gives(row, ScheduleField::Height)
            || ScheduleField::SIZES.iter().any(|&field| has_two_sides(self.text(row, field)))
    }
}

/// Signs that a column holds numbers that the calculation needs.
impl ScheduleTable<'_> {
    pub(super) fn sign_of_needed_numbers(&self, index: usize) -> Option<ColumnAmbiguity> {
        let header = self.header(index);
        let name = squashed(header);
        let hint = hinted_field(header);
        let is_length = hint == Some(ScheduleField::LENGTH)
            || name.strip_prefix('l').is_some_and(|unit| Measure::Length.unit_named(unit).is_some());
        let rows: Vec<usize> = self.data_rows().filter(|&row| self.holds_quantity(row, index, is_length)).collect();

        // This program calculates the friction, so a sheet's own figure for it is not missed.
        let is_friction =
            ends_with_unit(header, &[Measure::FrictionRate]) || contains_any(&name, &["friction", "100ft"]);
        if rows.is_empty() || is_friction {
            return None;
        }
        if is_length && name.starts_with("eq") {
            return Some(ColumnAmbiguity::EquivalentLength);
        }
        match header {
            "L" if self.has_header("l") => return Some(ColumnAmbiguity::RussianFlow),
            "l" if self.has_header("L") => return Some(ColumnAmbiguity::RussianLength),
            _ => {}
        }
        let counts_fittings = contains_any(&name, FITTINGS) && !ends_with_unit(header, &[Measure::Pressure]);
        if counts_fittings && hint.is_none() && !self.has(ScheduleField::Zeta) {
            return Some(ColumnAmbiguity::CountOfFittings);
        }

        // Numbers under a header that says nothing else may be lengths.
        let other_measures = [Measure::Flow, Measure::Velocity, Measure::Pressure, Measure::Fraction];
        let field = match hint {
            Some(ScheduleField::Loss) if self.is_calculated_loss(index) => return None,
            Some(field) => field,
            None if ends_with_unit(header, &other_measures) || NO_LENGTHS.contains(&name.as_str()) => return None,
            None => ScheduleField::LENGTH,
        };
        let is_needed = if is_length {
            let has_number = |row: usize| self.texts_of(row, field).any(|text| nonzero_number(text).is_some());
            rows.iter().any(|&row| self.has_size(row) && !has_number(row))
        } else {
            let is_field_empty = self.data_rows().all(|row| self.texts_of(row, field).all(is_blank));
            is_field_empty || (field == ScheduleField::Loss && names_part(&name))
        };
        match field {
            _ if !is_needed => None,
            ScheduleField::Loss => Some(ColumnAmbiguity::MayBeLoss),
            _ => Some(ColumnAmbiguity::MayBe(field)),
        }
    }

    fn has_header(&self, header: &str) -> bool {
        self.headers().any(|(_, other)| other == header)
    }

    /// A row's texts in all columns of a field.
    fn texts_of(&self, row: usize, field: ScheduleField) -> impl Iterator<Item = &str> {
        self.columns_of(field).map(move |column| self.grid.text(row, column.index))
    }

    /// Whether a cell holds a number that the calculation could use, or a formula that should give one.
    fn holds_quantity(&self, row: usize, index: usize, is_length: bool) -> bool {
        if self.grid.is_uncalculated(row, index) || self.grid.is_error(row, index) {
            return true;
        }
        let text = self.grid.text(row, index);
        if nonzero_number(text).is_none() {
            return false;
        }
        let measures = [Measure::Length, Measure::Pressure, Measure::Angle];
        is_length || split_unit(text).1.is_empty() || measures.iter().any(|measure| measure.unit_in(text).is_some())
    }
}

/// A calculation sheet works out a loss for every duct, which must not be added to this program's own. The loss of a
/// part stands in only a few rows.
impl ScheduleTable<'_> {
    /// Whether an unknown column of losses is sure to be worked out by the sheet.
    fn is_calculated_loss(&self, index: usize) -> bool {
        let is_from_revit = self.header(index) == "Pressure Drop" && self.has_header("Friction");
        is_from_revit
            || (self.has(ScheduleField::Zeta) && self.has_calculated_column() && self.has_loss_for_every_duct(index))
    }

    /// `Loss (Pa)` is this program's name for a part's loss, and other people's name for a section's whole loss.
    pub(super) fn may_be_calculated_loss(&self, index: usize, options: &ReadOptions) -> bool {
        let header = self.header(index);
        squashed(header).starts_with("loss")
            && !header.contains('_')
            && options.renamed(header).is_none()
            && (self.is_foreign() || self.has_calculated_column())
            && self.has_loss_for_every_duct(index)
    }

    fn has_loss_for_every_duct(&self, index: usize) -> bool {
        let mut ducts = self.data_rows().filter(|&row| self.has_size(row));
        ducts.all(|row| nonzero_number(self.grid.text(row, index)).is_some())
            && !names_part(&squashed(self.header(index)))
    }

    /// Whether the sheet has a column of velocities or of friction rates.
    fn has_calculated_column(&self) -> bool {
        self.undecided.iter().any(|&index| {
            let mut headers = (self.header_row..self.first_data_row).map(|row| self.grid.text(row, index));
            headers.any(|header| ends_with_unit(header, &[Measure::Velocity, Measure::FrictionRate]))
        })
    }
}
