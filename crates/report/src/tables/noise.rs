//! The tables of noise.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::noise;
use airsplit_engine::study::noise::{Listener, Mix, Noise, Place, Remedies};
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{Project, SectionId, System};
use airsplit_model::physics::sound::{Scale, Sound};
use airsplit_model::units::Measure::{Area, Decibel, Length, NoiseRating, Weighted};
use airsplit_model::units::Ratio;

use super::columns::{ROOM, name, room};

pub const BANDS: [&str; 8] = ["63", "125", "250", "500", "1k", "2k", "4k", "8k"];
const POWERS: [&str; 8] = ["lw_63", "lw_125", "lw_250", "lw_500", "lw_1000", "lw_2000", "lw_4000", "lw_8000"];
const PRESSURES: [&str; 8] = ["lp_63", "lp_125", "lp_250", "lp_500", "lp_1000", "lp_2000", "lp_4000", "lp_8000"];
const REMEDY: Column = Column::text("remedy", "Remedy");
const CAUSE: Column = Column::text("cause", "Loudest cause");

fn band_columns(keys: [&'static str; 8]) -> impl Iterator<Item = Column> {
    keys.into_iter().zip(BANDS).map(|(key, title)| Column::number(key, title, Decibel))
}

fn power_columns(first: Column, last: Column) -> Vec<Column> {
    [first].into_iter().chain(band_columns(POWERS)).chain([Column::number("lwa", "LwA", Weighted), last]).collect()
}

/// Silence leaves its cell empty.
fn power_row(first: Cell, sound: Sound, last: Cell) -> Vec<Cell> {
    [first]
        .into_iter()
        .chain(sound.levels().map(|level| Ratio(level).into()))
        .chain([sound.weighted().into(), last])
        .collect()
}

pub fn terminal_sounds<'a>(system: &'a System, noise: &'a Noise) -> Table<'a> {
    let columns = power_columns(Column::text("id", "Terminal"), ROOM);
    Table::new(
        "Sound power at the terminals",
        columns,
        noise.terminals.iter().collect(),
        |(id, mix): &(SectionId, Mix)| power_row(name(system, *id), mix.total(), room(system, *id)),
    )
}

pub fn fan_sounds<'a>(system: &'a System, solved: &Solved) -> Table<'a> {
    let columns = power_columns(Column::text("id", "Fan in"), Column::text("basis", "Basis"));
    Table::new("Sound power of the fans", columns, noise::fan_sounds(system, solved), |(id, sound)| {
        let is_given = system.network[id].fan.as_ref().is_some_and(|fan| fan.sound.given.is_some());
        power_row(name(system, id), sound, Cell::text(if is_given { "the maker's" } else { "an estimate" }))
    })
}

fn place(project: &Project, listener: &Listener) -> Cell {
    match listener.place {
        Place::Terminal(system, _) if project.has_several_systems() => {
            Cell::Text(format!("{} ({})", listener.name(project), project.label(system)))
        }
        _ => Cell::text(listener.name(project)),
    }
}

fn place_column(listeners: &[Listener]) -> Column {
    let has_rooms = listeners.first().is_none_or(|first| matches!(first.place, Place::Room(_)));
    Column { title: if has_rooms { ROOM.title } else { "At terminal" }, ..ROOM }
}

/// Only the levels against the limit.
pub fn listeners_in_brief<'a>(project: &'a Project, all: &'a [Listener], remedies: &'a Remedies<'_>) -> Table<'a> {
    listeners(project, all, remedies).only_first(6)
}

pub fn listeners<'a>(project: &'a Project, listeners: &'a [Listener], remedies: &'a Remedies<'_>) -> Table<'a> {
    let columns = vec![
        place_column(listeners),
        Column::number("lpa", "Level", Weighted),
        Column::number("nr", "NR", NoiseRating),
        Column::number("nc", "NC", NoiseRating),
        Column::text("limit", "Limit"),
        Column::text("status", "Status"),
        CAUSE,
        Column::number("absorption", "Absorption", Area),
        Column::text("absorption_basis", "From"),
        Column::number("listener", "Distance", Length),
    ];
    Table::new("Noise in the rooms", columns, listeners.iter().collect(), |it: &Listener| {
        let rated = |scale: Scale| Cell::from(it.heard.map(|heard| Ratio(scale.rate(heard.total()))));
        vec![
            place(project, it),
            rated(Scale::Weighted),
            rated(Scale::Nr),
            rated(Scale::Nc),
            Cell::Text(it.limit.to_string()),
            Cell::text(it.heard.map_or("no result", |_| if it.is_over() { "too loud" } else { "ok" })),
            remedies.cause(it).map_or(Cell::Empty, Cell::Text),
            it.absorption.0.into(),
            Cell::text(it.absorption.1.name()),
            it.distance.into(),
        ]
    })
}

/// With the sound pressure in each band, and the remedy.
pub fn listeners_in_full<'a>(project: &'a Project, all: &'a [Listener], remedies: &'a Remedies<'_>) -> Table<'a> {
    let with_band = |table: Table<'a>, (band, column): (usize, Column)| {
        table.with(column, move |row| all[row].heard.map(|heard| Ratio(heard.total().levels()[band])).into())
    };
    let table = band_columns(PRESSURES).enumerate().fold(listeners(project, all, remedies), with_band);
    table.with(REMEDY, |row| remedies.remedy(&all[row]).map_or(Cell::Empty, Cell::Text))
}

/// Of those that are too loud.
pub fn remedies<'a>(project: &'a Project, listeners: &'a [Listener], remedies: &'a Remedies<'_>) -> Table<'a> {
    let loud: Vec<&Listener> = listeners.iter().filter(|it| it.is_over()).collect();
    let columns = vec![place_column(listeners), Column::number("excess", "Over by", Decibel), CAUSE, REMEDY];
    Table::new("Remedies", columns, loud, |it: &Listener| {
        vec![
            place(project, it),
            it.excess().map(Ratio).into(),
            remedies.cause(it).map_or(Cell::Empty, Cell::Text),
            remedies.remedy(it).map_or(Cell::Empty, Cell::Text),
        ]
    })
}
