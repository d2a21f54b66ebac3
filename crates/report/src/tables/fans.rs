//! The tables of the fans: where each runs, and what a lower flow would save.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::air_handler::internal_loss;
use airsplit_engine::study::duty::{FanDuty, FanOperation, PartLoad, fan_operations};
use airsplit_engine::study::energy;
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::System;
use airsplit_model::units::{Measure, Pressure};

use super::columns::{DUTY, FLOW, SFP, SFP_CLASS, external_duty_cell, name_cell, sfp_class_cell};

pub fn fans<'a>(system: &'a System, solved: &Solved) -> Table<'a> {
    let columns = vec![
        Column::text("id", "Fan in"),
        FLOW,
        Column::number("total", "Total pressure", Measure::Pressure),
        Column::number("speed", "Speed", Measure::Fraction),
        Column::number("power", "Power drawn", Measure::Power),
        SFP,
        SFP_CLASS,
    ];
    let names: Vec<&str> = solved
        .circuit
        .fans
        .iter()
        .map(|fan| system.network[fan.section].fan.as_ref().map_or("", |fan| &fan.name))
        .collect();
    let mut table = Table::new("Fans", columns, fan_operations(system, solved), |fan: FanOperation| {
        let specific_power = fan.power().and_then(|power| energy::specific_fan_power(power, fan.flow));
        vec![
            name_cell(system, fan.section),
            fan.flow.into(),
            fan.pressure.into(),
            fan.speed.into(),
            fan.power().into(),
            specific_power.into(),
            sfp_class_cell(specific_power),
        ]
    });
    if names.iter().any(|name| !name.is_empty()) {
        table = table.with_column(Column::text("fan_name", "Name"), move |index| Cell::text(names[index]));
    }
    if system.duty_is_external() { table.with_column(DUTY, |_| external_duty_cell()) } else { table }
}

/// What the fan draws at lower flows, when it is slowed and when it is throttled.
pub fn part_loads(duty: &FanDuty) -> Table<'_> {
    let columns = vec![
        FLOW,
        Column::number("needed", "Needs", Measure::Pressure),
        Column::number("speed", "Fan speed", Measure::Fraction),
        Column::number("slowed", "Slowed", Measure::Power),
        Column::number("throttled", "Throttled", Measure::Power),
        Column::number("slowed", "Slowed, a year", Measure::Energy),
        Column::number("throttled", "Throttled, a year", Measure::Energy),
    ];
    Table::new("Speed control against throttling", columns, duty.part_loads.iter().collect(), |load: &PartLoad| {
        let slowed = if load.speed.is_some() { Some(load.slowed) } else { None };
        vec![
            load.needed.flow.into(),
            load.needed.pressure.into(),
            load.speed.into(),
            slowed.map(|drawn| drawn.power).into(),
            load.throttled.map(|drawn| drawn.power).into(),
            slowed.map(|drawn| drawn.yearly).into(),
            load.throttled.map(|drawn| drawn.yearly).into(),
        ]
    })
}

/// Adds each fan's external pressure to the table of [`fans`], if any of them is in an air handler.
pub fn with_external_pressures<'a>(table: Table<'a>, system: &System, solved: &Solved) -> Table<'a> {
    let external = |fan: FanOperation| {
        system.network[fan.section].air_handler.as_ref()?;
        Some(fan.pressure - internal_loss(system, solved, fan.section))
    };
    let pressures: Vec<Option<Pressure>> = fan_operations(system, solved).into_iter().map(external).collect();
    if pressures.iter().all(Option::is_none) {
        return table;
    }
    table.with_column(Column::number("external", "External", Measure::Pressure), move |index| pressures[index].into())
}
