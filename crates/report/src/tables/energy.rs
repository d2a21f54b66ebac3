//! The tables of fan energy.

use airsplit_engine::study::compare::{Comparison, Variant};
use airsplit_engine::study::energy::{EnergyRow, EnergyUse};
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{Filters, Project};
use airsplit_model::units::Measure::{Energy, Fraction, Money, Power, SpecificPower};
use strum::VariantArray;

use super::columns::{FLOW, SFP, SFP_CLASS, SYSTEM, VARIANT, sfp};

const FILTERS: Column = Column::text("filters", "Filters");
/// With clean filters, and then with dirty ones.
pub const COMPARED: [Column; 10] = [
    Column::number("power", "Power drawn", Power),
    SFP,
    SFP_CLASS,
    Column::number("yearly", "Energy a year", Energy),
    Column::number("yearly_cost", "Cost a year", Money),
    Column::number("dirty_power", "Power, dirty", Power),
    Column::number("dirty_sfp", "SFP, dirty", SpecificPower),
    Column::text("dirty_sfp_class", "Class, dirty"),
    Column::number("dirty_yearly", "Energy, dirty", Energy),
    Column::number("dirty_yearly_cost", "Cost, dirty", Money),
];

/// Empty within a fan's top speed. With clean filters, and then with dirty ones.
pub const OVERSPEEDS: [Column; 2] = [
    Column::number("overspeed", "Speed needed", Fraction),
    Column::number("dirty_overspeed", "Speed needed, dirty", Fraction),
];
pub const DUTY: Column = Column::text("duty", "Duty");

pub fn duty(is_external: bool) -> Cell {
    if is_external { Cell::text("external") } else { Cell::Empty }
}

fn cells(used: Option<EnergyUse>) -> [Cell; 5] {
    let [specific, class] = sfp(used.and_then(|it| it.specific()));
    [
        used.map(|it| it.power).into(),
        specific,
        class,
        used.map(|it| it.yearly()).into(),
        used.map(|it| it.cost()).into(),
    ]
}

pub fn compared(comparison: &Comparison, variant: Variant) -> impl Iterator<Item = Cell> + use<> {
    comparison.get(variant).map_or([None; 2], |built| built.energy).into_iter().flat_map(cells)
}

pub fn overspeeds(comparison: &Comparison, variant: Variant) -> [Cell; 2] {
    comparison.get(variant).map_or([None; 2], |built| built.energy).map(|used| used.and_then(|it| it.overspeed).into())
}

/// At the flow of the comparison.
pub fn compared_energy(comparison: &Comparison) -> Table<'_> {
    let columns: Vec<Column> = [VARIANT, FLOW].into_iter().chain(COMPARED).chain(OVERSPEEDS).collect();
    let row = |variant: Variant| {
        let flow =
            comparison.get(variant).and_then(|built| built.energy.into_iter().flatten().next()).map(|it| it.flow);
        let lead = [Cell::text(variant.key()), flow.into()];
        lead.into_iter().chain(compared(comparison, variant)).chain(overspeeds(comparison, variant)).collect()
    };
    Table::new("Energy of each variant", columns, Variant::VARIANTS.to_vec(), row).without_empty_columns()
}

pub fn energy(project: &Project, rows: Vec<EnergyRow>) -> Table<'_> {
    let columns: Vec<Column> =
        [SYSTEM, FILTERS, FLOW].into_iter().chain(COMPARED.into_iter().take(5)).chain([OVERSPEEDS[0], DUTY]).collect();
    let row = |row: EnergyRow| {
        let system = row.system.map_or_else(|| "All together".to_owned(), |id| project.label(id));
        let lead =
            [Cell::Text(system), Cell::text(row.filters.map_or("", Filters::name)), row.used.map(|it| it.flow).into()];
        let tail = [row.used.and_then(|it| it.overspeed).into(), duty(row.used.is_some_and(|it| it.is_external))];
        lead.into_iter().chain(cells(row.used)).chain(tail).collect()
    };
    Table::new("Energy", columns, rows, row).without_empty_columns()
}
