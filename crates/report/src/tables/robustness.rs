//! The tables of the robustness study, which shows how far the flows move if the loss coefficients are wrong.

use airsplit_engine::study::compare::Variant;
use airsplit_engine::study::robustness::{FlowBand, FlowScatter, Influence, Robustness};
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::System;
use airsplit_model::units::Measure;

use super::columns::{DESIGN, OUTLET, SECTION, VARIANT, name_cell};

/// The name of a variant of the comparison. None stands for the system as it is drawn.
pub fn variant_name(variant: Option<Variant>) -> &'static str {
    variant.map_or("As drawn", Variant::name)
}

/// The percentiles of each outlet's flow.
pub fn flow_bands<'a>(system: &'a System, scatter: &'a FlowScatter) -> Table<'a> {
    let columns = vec![
        OUTLET,
        DESIGN,
        Column::number("p5", "5%", Measure::Flow),
        Column::number("p50", "Median", Measure::Flow),
        Column::number("p95", "95%", Measure::Flow),
    ];
    Table::new("Flow bands", columns, scatter.bands.iter().collect(), |band: &FlowBand| {
        let [low, median, high] = band.flows;
        vec![name_cell(system, band.outlet), band.design.into(), low.into(), median.into(), high.into()]
    })
}

/// For each variant, the share of the runs in which every outlet is within tolerance.
pub fn shares_within_tolerance(robustness: &Robustness) -> Table<'_> {
    let columns = vec![
        VARIANT,
        Column::number("within", "All within tolerance", Measure::Fraction),
        Column::text("unconverged", "Unconverged runs"),
    ];
    let row = |(variant, scatter): (Option<Variant>, &FlowScatter)| {
        vec![
            Cell::text(variant_name(variant)),
            scatter.within.into(),
            if scatter.unconverged == 0 { Cell::Empty } else { Cell::Text(scatter.unconverged.to_string()) },
        ]
    };
    Table::new("Share of runs", columns, robustness.cases().collect(), row).without_empty_columns()
}

/// The coefficients whose errors move an outlet's flow most.
pub fn influences<'a>(system: &'a System, scatter: &'a FlowScatter) -> Table<'a> {
    let columns = vec![
        SECTION,
        Column::text("part", "Part"),
        Column::number("spread", "If high by", Measure::Fraction),
        Column::text("outlet", "Outlet"),
        Column::number("shift", "Moves", Measure::Fraction),
    ];
    Table::new("What matters most", columns, scatter.influences.iter().collect(), |influence: &Influence| {
        vec![
            name_cell(system, influence.section),
            Cell::text(influence.name),
            influence.spread.into(),
            name_cell(system, influence.outlet),
            influence.shift.into(),
        ]
    })
}
