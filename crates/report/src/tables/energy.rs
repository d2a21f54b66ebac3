//! The tables of the fans' energy: by system, and by variant of a comparison.

use airsplit_engine::study::compare::{Comparison, Variant};
use airsplit_engine::study::energy::{EnergyRow, EnergyUse};
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{Filters, Project};
use airsplit_model::units::Measure;
use strum::VariantArray;

use super::columns::{DUTY, FLOW, SFP, SFP_CLASS, SYSTEM, VARIANT, external_duty_cell, sfp_class_cell};

const ENERGY_USE: [Column; 5] = [
    Column::number("power", "Power drawn", Measure::Power),
    SFP,
    SFP_CLASS,
    Column::number("yearly", "Energy a year", Measure::Energy),
    Column::number("yearly_cost", "Cost a year", Measure::Money),
];

const ENERGY_USE_WITH_DIRTY_FILTERS: [Column; 5] = [
    Column::number("dirty_power", "Power, dirty", Measure::Power),
    Column::number("dirty_sfp", "SFP, dirty", Measure::SpecificPower),
    Column::text("dirty_sfp_class", "Class, dirty"),
    Column::number("dirty_yearly", "Energy, dirty", Measure::Energy),
    Column::number("dirty_yearly_cost", "Cost, dirty", Measure::Money),
];

/// These two columns are empty unless a fan would have to pass its top speed.
const OVERSPEED: Column = Column::number("overspeed", "Speed needed", Measure::Fraction);
const OVERSPEED_WITH_DIRTY_FILTERS: Column =
    Column::number("dirty_overspeed", "Speed needed, dirty", Measure::Fraction);

/// The energy of each system, and of all systems together.
pub fn energy(project: &Project, rows: Vec<EnergyRow>) -> Table<'_> {
    let mut columns = vec![SYSTEM, Column::text("filters", "Filters"), FLOW];
    columns.extend(ENERGY_USE);
    columns.extend([OVERSPEED, DUTY]);

    let table = Table::new("Energy", columns, rows, |EnergyRow { system, filters, used, .. }| {
        let mut row = vec![
            system.map_or(Cell::text("All together"), |id| Cell::Text(project.label(id))),
            Cell::text(filters.map_or("", Filters::name)),
            used.map(|used| used.flow).into(),
        ];
        row.extend(energy_use_cells(used));
        row.push(overspeed_cell(used));
        row.push(if used.is_some_and(|used| used.is_external) { external_duty_cell() } else { Cell::Empty });
        row
    });
    table.without_empty_columns()
}

/// The energy of each variant, at the flow of the comparison.
pub fn compared_energy(comparison: &Comparison) -> Table<'_> {
    let mut columns = vec![VARIANT, FLOW];
    columns.extend(variant_energy_columns());

    let table = Table::new("Energy of each variant", columns, Variant::VARIANTS.to_vec(), |variant: Variant| {
        let [clean, dirty] = clean_and_dirty_use(comparison, variant);
        let mut row = vec![Cell::text(variant.key()), clean.or(dirty).map(|used| used.flow).into()];
        row.extend(variant_energy_cells(comparison, variant));
        row
    });
    table.without_empty_columns()
}

pub fn variant_energy_columns() -> Vec<Column> {
    [&ENERGY_USE[..], &ENERGY_USE_WITH_DIRTY_FILTERS, &[OVERSPEED, OVERSPEED_WITH_DIRTY_FILTERS]].concat()
}

/// The cells under [`variant_energy_columns`].
pub fn variant_energy_cells(comparison: &Comparison, variant: Variant) -> Vec<Cell> {
    let [clean, dirty] = clean_and_dirty_use(comparison, variant);
    [energy_use_cells(clean), energy_use_cells(dirty), vec![overspeed_cell(clean), overspeed_cell(dirty)]].concat()
}

fn clean_and_dirty_use(comparison: &Comparison, variant: Variant) -> [Option<EnergyUse>; 2] {
    comparison.get(variant).map_or([None, None], |built| built.energy)
}

fn energy_use_cells(used: Option<EnergyUse>) -> Vec<Cell> {
    let Some(used) = used else {
        return vec![Cell::Empty; ENERGY_USE.len()];
    };
    vec![
        used.power.into(),
        used.specific().into(),
        sfp_class_cell(used.specific()),
        used.yearly().into(),
        used.cost().into(),
    ]
}

fn overspeed_cell(used: Option<EnergyUse>) -> Cell {
    used.and_then(|used| used.overspeed).into()
}
