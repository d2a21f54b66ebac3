//! The tables of fans and of rooms.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::duty::{Running, running};
use airsplit_engine::study::energy;
use airsplit_engine::study::rooms::RoomAir;
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{Project, System};
use airsplit_model::units::Measure::{Flow, Fraction, Power, Pressure};

use super::columns::{FLOW, LEVEL, ROOM, SFP, SFP_CLASS, name, sfp};
use super::energy::{DUTY, duty};

pub fn fans<'a>(system: &'a System, solved: &Solved) -> Table<'a> {
    let columns = vec![
        Column::text("id", "Fan in"),
        FLOW,
        Column::number("total", "Total pressure", Pressure),
        Column::number("speed", "Speed", Fraction),
        Column::number("power", "Power drawn", Power),
        SFP,
        SFP_CLASS,
    ];
    let table = Table::new("Fans", columns, running(system, solved), |fan: Running| {
        let [specific, class] = sfp(fan.power().and_then(|power| energy::specific(power, fan.flow)));
        vec![
            name(system, fan.section),
            fan.flow.into(),
            fan.pressure.into(),
            fan.speed.into(),
            fan.power().into(),
            specific,
            class,
        ]
    });
    if system.duty_is_external() { table.with(DUTY, |_| duty(true)) } else { table }
}

pub fn rooms<'a>(project: &'a Project, rooms: &[RoomAir]) -> Table<'a> {
    let flows = [
        ("design_supply", "Design supply"),
        ("supply", "Supply"),
        ("design_extract", "Design extract"),
        ("extract", "Extract"),
        ("design_difference", "Design difference"),
        ("difference", "Difference"),
    ];
    let names = [ROOM, LEVEL];
    let columns: Vec<Column> =
        names.into_iter().chain(flows.map(|(key, title)| Column::number(key, title, Flow))).collect();
    Table::new("Rooms", columns, rooms.to_vec(), |air: RoomAir| {
        let (shared, room) = (project.shared(), &project.shared().rooms[air.room]);
        vec![
            Cell::text(&room.name),
            Cell::text(room.level.map_or("", |level| &shared.levels[level].name)),
            air.supply.design().into(),
            air.supply.actual.into(),
            air.extract.design().into(),
            air.extract.actual.into(),
            air.design_difference().into(),
            air.difference().into(),
        ]
    })
}
