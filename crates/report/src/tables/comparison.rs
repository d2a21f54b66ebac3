//! The tables that compare plain tees, dampers and separators. A variant that could not be built has empty cells.

use airsplit_engine::study::compare::{Comparison, SeparatorsUnderLaw, Variant};
use airsplit_engine::study::profile::LossesByCause;
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{SectionId, System};
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::units::Measure;
use strum::{IntoEnumIterator, VariantArray};

use super::columns::{DESIGN, DUTY, OUTLET, VARIANT, external_duty_cell, name_cell};
use super::energy::{variant_energy_cells, variant_energy_columns};

/// How a variant does at the design total.
const AT_DESIGN_TOTAL: [Column; 5] = [
    Column::number("source", "Source", Measure::Pressure),
    Column::number("trunk_path", "Trunk path", Measure::Pressure),
    Column::number("critical_path", "Critical path", Measure::Pressure),
    Column::number("worst_deviation", "Worst deviation", Measure::Fraction),
    Column::number("air_power", "Air power", Measure::Power),
];

/// How a variant does with the project's own fan or fixed pressure.
const WITH_PRESENT_SOURCE: [Column; 3] = [
    Column::number("present_flow", "Total flow", Measure::Flow),
    Column::number("present_source", "Source", Measure::Pressure),
    Column::number("present_worst_deviation", "Worst deviation", Measure::Fraction),
];

/// The project's separator law, and how the separators do under each of the two built-in laws.
const UNDER_EACH_LAW: [Column; 7] = [
    Column::text("separator_law", "Law"),
    Column::number("paper_source", "Source, paper", Measure::Pressure),
    Column::number("paper_worst_deviation", "Worst, paper", Measure::Fraction),
    Column::number("paper_as_set", "As set, paper", Measure::Fraction),
    Column::number("plate_source", "Source, plate", Measure::Pressure),
    Column::number("plate_worst_deviation", "Worst, plate", Measure::Fraction),
    Column::number("plate_as_set", "As set, plate", Measure::Fraction),
];

/// Each variant at the design total.
pub fn comparison(comparison: &Comparison) -> Table<'_> {
    by_variant("Comparison", AT_DESIGN_TOTAL.to_vec(), |variant| at_design_total(comparison, variant))
}

/// Each variant with the present source. None unless that source is a fan or a fixed pressure.
pub fn compared_with_present_source(comparison: &Comparison) -> Option<Table<'_>> {
    let has_driven_result = comparison.get(Variant::Tees).is_some_and(|tees| tees.with_own_source.is_some());
    if !has_driven_result {
        return None;
    }
    let title = "The same settings with the present source";
    Some(by_variant(title, WITH_PRESENT_SOURCE.to_vec(), |variant| with_present_source(comparison, variant)))
}

/// The separators under each law. None if the system has no place for a separator.
pub fn compared_laws(comparison: &Comparison) -> Option<Table<'_>> {
    if comparison.laws.is_empty() {
        return None;
    }
    let mut columns = vec![Column::text("law", "Law")];
    columns.extend(AT_DESIGN_TOTAL);
    columns.push(Column::number("as_set", "Worst, as set", Measure::Fraction));

    Some(Table::new(
        "Separators under each law",
        columns,
        comparison.laws.iter().collect(),
        |result: &SeparatorsUnderLaw| {
            vec![
                Cell::text(result.law.key()),
                result.source_pressure.into(),
                result.trunk_path.into(),
                result.critical_path.into(),
                result.worst_deviation.into(),
                result.air_power.into(),
                result.deviation_as_set.into(),
            ]
        },
    ))
}

/// The three tables above and the energy, in one row for each variant, for a script.
pub fn whole_comparison(comparison: &Comparison) -> Table<'_> {
    let columns = [&AT_DESIGN_TOTAL[..], &UNDER_EACH_LAW, &WITH_PRESENT_SOURCE, &variant_energy_columns()].concat();
    let table = by_variant("Comparison", columns, |variant| {
        let mut row = at_design_total(comparison, variant);
        row.extend(under_each_law(comparison, variant));
        row.extend(with_present_source(comparison, variant));
        row.extend(variant_energy_cells(comparison, variant));
        row
    });
    if comparison.is_external { table.with_column(DUTY, |_| external_duty_cell()) } else { table }
}

/// The flow of each of these outlets in each variant.
pub fn compared_flows<'a>(system: &'a System, comparison: &'a Comparison, outlets: Vec<SectionId>) -> Table<'a> {
    let mut columns = vec![OUTLET, DESIGN];
    columns.extend(column_for_each_variant(Measure::Flow));

    Table::new("Flow per outlet", columns, outlets, |id| {
        let mut row = vec![name_cell(system, id), system.network.operation(id).design.into()];
        for variant in Variant::iter() {
            row.push(comparison.get(variant).map(|built| built.flow(id)).into());
        }
        row
    })
}

/// Where each variant loses its pressure.
pub fn compared_causes(comparison: &Comparison) -> Table<'_> {
    let mut columns = vec![Column::text("cause", "Cause")];
    columns.extend(column_for_each_variant(Measure::Pressure));

    Table::new(
        "Trunk path loss by cause, at design flows",
        columns,
        (0..LossesByCause::NAMES.len()).collect(),
        |cause| {
            let mut row = vec![Cell::text(LossesByCause::NAMES[cause])];
            for variant in Variant::iter() {
                row.push(comparison.get(variant).map(|built| built.causes.values()[cause]).into());
            }
            row
        },
    )
}

/// A table with a row for each variant, whose first column names the variant.
fn by_variant<'a>(
    title: &'static str,
    mut columns: Vec<Column>,
    cells: impl Fn(Variant) -> Vec<Cell> + 'a,
) -> Table<'a> {
    columns.insert(0, VARIANT);
    Table::new(title, columns, Variant::VARIANTS.to_vec(), move |variant: Variant| {
        let mut row = vec![Cell::text(variant.key())];
        row.extend(cells(variant));
        row
    })
}

fn column_for_each_variant(measure: Measure) -> impl Iterator<Item = Column> {
    Variant::iter().map(move |variant| Column::number(variant.key(), variant.name(), measure))
}

fn at_design_total(comparison: &Comparison, variant: Variant) -> Vec<Cell> {
    let Some(built) = comparison.get(variant) else {
        return vec![Cell::Empty; AT_DESIGN_TOTAL.len()];
    };
    vec![
        built.source_pressure.into(),
        built.trunk_path.into(),
        built.critical_path.into(),
        built.worst_deviation().into(),
        built.air_power.into(),
    ]
}

fn with_present_source(comparison: &Comparison, variant: Variant) -> Vec<Cell> {
    match comparison.get(variant).and_then(|built| built.with_own_source.as_ref()) {
        Some(Ok(driven)) => vec![driven.flow.into(), driven.pressure.into(), driven.worst_deviation.into()],
        Some(Err(_)) | None => vec![Cell::Empty; WITH_PRESENT_SOURCE.len()],
    }
}

fn under_each_law(comparison: &Comparison, variant: Variant) -> Vec<Cell> {
    if variant != Variant::Separators {
        return vec![Cell::Empty; UNDER_EACH_LAW.len()];
    }

    // The project's own law is the first in the comparison.
    let mut cells = vec![comparison.laws.first().map_or(Cell::Empty, |own| Cell::text(own.law.key()))];
    for law in [SeparatorLaw::Paper, SeparatorLaw::Plate] {
        let result = comparison.under_law(law);
        cells.push(result.map(|result| result.source_pressure).into());
        cells.push(result.map(|result| result.worst_deviation).into());
        cells.push(result.and_then(|result| result.deviation_as_set).into());
    }
    cells
}
