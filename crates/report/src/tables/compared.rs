//! The tables of a comparison.

use airsplit_engine::study::compare::{Comparison, UnderLaw, Variant};
use airsplit_engine::study::profile::Causes;
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{SectionId, System};
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::units;
use airsplit_model::units::Measure::{Flow, Fraction, Power, Pressure};
use strum::{IntoEnumIterator, VariantArray};

use super::columns::{DESIGN, OUTLET, VARIANT, name};
use super::energy;

const COMPARED: [Column; 5] = [
    Column::number("source", "Source", Pressure),
    Column::number("trunk_path", "Trunk path", Pressure),
    Column::number("critical_path", "Critical path", Pressure),
    Column::number("worst_deviation", "Worst deviation", Fraction),
    Column::number("air_power", "Air power", Power),
];
const DRIVEN: [Column; 3] = [
    Column::number("present_flow", "Total flow", Flow),
    Column::number("present_source", "Source", Pressure),
    Column::number("present_worst_deviation", "Worst deviation", Fraction),
];

fn compared(comparison: &Comparison, variant: Variant) -> [Cell; 6] {
    let built = comparison.get(variant);
    [
        Cell::text(variant.key()),
        built.map(|it| it.source_pressure).into(),
        built.map(|it| it.trunk_path).into(),
        built.map(|it| it.critical_path).into(),
        built.map(|it| it.worst_deviation()).into(),
        built.map(|it| it.air_power).into(),
    ]
}

fn driven(comparison: &Comparison, variant: Variant) -> [Cell; 3] {
    let driven = comparison.get(variant).and_then(|built| built.driven.as_ref()?.as_ref().ok());
    [driven.map(|it| it.flow).into(), driven.map(|it| it.pressure).into(), driven.map(|it| it.worst_deviation).into()]
}

pub fn comparison(comparison: &Comparison) -> Table<'_> {
    let columns: Vec<Column> = [VARIANT].into_iter().chain(COMPARED).collect();
    Table::new("Comparison", columns, Variant::VARIANTS.to_vec(), |variant| compared(comparison, variant).to_vec())
}

/// None unless the source is a fan or a fixed pressure.
pub fn compared_as_driven(comparison: &Comparison) -> Option<Table<'_>> {
    comparison.get(Variant::Tees)?.driven.as_ref()?;
    let columns: Vec<Column> = [VARIANT].into_iter().chain(DRIVEN).collect();
    let row = |variant: Variant| [Cell::text(variant.key())].into_iter().chain(driven(comparison, variant)).collect();
    Some(Table::new("The same settings with the present source", columns, Variant::VARIANTS.to_vec(), row))
}

/// None where no separator fits.
pub fn compared_laws(comparison: &Comparison) -> Option<Table<'_>> {
    comparison.laws.first()?;
    let as_set = Column::number("as_set", "Worst, as set", Fraction);
    let columns: Vec<Column> = [Column::text("law", "Law")].into_iter().chain(COMPARED).chain([as_set]).collect();
    Some(Table::new("Separators under each law", columns, comparison.laws.iter().collect(), |it: &UnderLaw| {
        vec![
            Cell::text(it.law.key()),
            it.source_pressure.into(),
            it.trunk_path.into(),
            it.critical_path.into(),
            it.worst_deviation.into(),
            it.air_power.into(),
            it.as_set.into(),
        ]
    }))
}

/// The three tables above and the energy, in three rows, for a script.
pub fn whole_comparison(comparison: &Comparison) -> Table<'_> {
    let by_law = [
        Column::text("separator_law", "Law"),
        Column::number("paper_source", "Source, paper", Pressure),
        Column::number("paper_worst_deviation", "Worst, paper", Fraction),
        Column::number("paper_as_set", "As set, paper", Fraction),
        Column::number("plate_source", "Source, plate", Pressure),
        Column::number("plate_worst_deviation", "Worst, plate", Fraction),
        Column::number("plate_as_set", "As set, plate", Fraction),
    ];
    let columns: Vec<Column> = [VARIANT]
        .into_iter()
        .chain(COMPARED)
        .chain(by_law)
        .chain(DRIVEN)
        .chain(energy::COMPARED)
        .chain(energy::OVERSPEEDS)
        .collect();
    let table = Table::new("Comparison", columns, Variant::VARIANTS.to_vec(), |variant| {
        let has_laws = variant == Variant::Separators;
        let mut row = compared(comparison, variant).to_vec();
        row.push(Cell::text(comparison.laws.first().filter(|_| has_laws).map_or("", |own| own.law.key())));
        for under in [SeparatorLaw::Paper, SeparatorLaw::Plate].map(|law| comparison.under(law).filter(|_| has_laws)) {
            row.push(under.map(|it| it.source_pressure).into());
            row.extend([under.map(|it| it.worst_deviation), under.and_then(|it| it.as_set)].map(Cell::from));
        }
        row.extend(driven(comparison, variant));
        row.extend(energy::compared(comparison, variant));
        row.extend(energy::overspeeds(comparison, variant));
        row
    });
    if comparison.is_external { table.with(energy::DUTY, |_| energy::duty(true)) } else { table }
}

fn per_variant(measure: units::Measure) -> [Column; 3] {
    Variant::each(|variant| Column::number(variant.key(), variant.name(), measure))
}

pub fn compared_flows<'a>(system: &'a System, comparison: &'a Comparison, ids: Vec<SectionId>) -> Table<'a> {
    let columns: Vec<Column> = [OUTLET, DESIGN].into_iter().chain(per_variant(Flow)).collect();
    Table::new("Flow per outlet", columns, ids, |id| {
        let flows = Variant::iter().map(|variant| Cell::from(comparison.get(variant).map(|built| built.flow(id))));
        [name(system, id), system.network.operation(id).design.into()].into_iter().chain(flows).collect()
    })
}

pub fn compared_causes(comparison: &Comparison) -> Table<'_> {
    let columns: Vec<Column> = [Column::text("cause", "Cause")].into_iter().chain(per_variant(Pressure)).collect();
    Table::new("Trunk path loss by cause, at design flows", columns, (0..Causes::NAMES.len()).collect(), |cause| {
        let losses = Variant::iter()
            .map(|variant| Cell::from(comparison.get(variant).map(|built| built.causes.values()[cause])));
        [Cell::text(Causes::NAMES[cause])].into_iter().chain(losses).collect()
    })
}
