//! The tables of noise: the sound power of fans and terminals, and the sound pressure that each listener hears.
//!
//! A listener is in a room. In a project without rooms, each terminal has a listener of its own.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::noise::{self, Listener, ListenerPlace, Remedies, SoundByCause, SystemNoise};
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{Project, SectionId, System};
use airsplit_model::physics::sound::{NoiseScale, Sound};
use airsplit_model::units::{Measure, Ratio};

use super::columns::{ROOM, name_cell, room_cell};

/// The names of the octave bands, in hertz.
pub const OCTAVE_BAND_NAMES: [&str; 8] = ["63", "125", "250", "500", "1k", "2k", "4k", "8k"];
const POWER_KEYS: [&str; 8] = ["lw_63", "lw_125", "lw_250", "lw_500", "lw_1000", "lw_2000", "lw_4000", "lw_8000"];
const PRESSURE_KEYS: [&str; 8] = ["lp_63", "lp_125", "lp_250", "lp_500", "lp_1000", "lp_2000", "lp_4000", "lp_8000"];

const REMEDY: Column = Column::text("remedy", "Remedy");
const CAUSE: Column = Column::text("cause", "Loudest cause");

pub fn terminal_sounds<'a>(system: &'a System, noise: &'a SystemNoise) -> Table<'a> {
    let columns = sound_power_columns(Column::text("id", "Terminal"), ROOM);
    let terminals = noise.terminals.iter().collect();
    Table::new("Sound power at the terminals", columns, terminals, |(id, mix): &(SectionId, SoundByCause)| {
        sound_power_row(name_cell(system, *id), mix.total(), room_cell(system, *id))
    })
}

pub fn fan_sounds<'a>(system: &'a System, solved: &Solved) -> Table<'a> {
    let columns = sound_power_columns(Column::text("id", "Fan in"), Column::text("basis", "Basis"));
    Table::new("Sound power of the fans", columns, noise::fan_sounds(system, solved), |(id, sound)| {
        let is_given = system.network[id].fan.as_ref().is_some_and(|fan| fan.sound.given.is_some());
        let basis = if is_given { "the maker's" } else { "an estimate" };
        sound_power_row(name_cell(system, id), sound, Cell::text(basis))
    })
}

/// Each listener's level against the limit, the loudest cause, and the acoustics that were assumed.
pub fn listeners<'a>(project: &'a Project, listeners: &'a [Listener], remedies: &'a Remedies<'_>) -> Table<'a> {
    let columns = vec![
        place_column(listeners),
        Column::number("lpa", "Level", Measure::Weighted),
        Column::number("nr", "NR", Measure::NoiseRating),
        Column::number("nc", "NC", Measure::NoiseRating),
        Column::text("limit", "Limit"),
        Column::text("status", "Status"),
        CAUSE,
        Column::number("absorption", "Absorption", Measure::Area),
        Column::text("absorption_basis", "From"),
        Column::number("listener", "Distance", Measure::Length),
    ];
    Table::new("Noise in the rooms", columns, listeners.iter().collect(), |listener: &Listener| {
        let status = match listener.heard {
            None => "no result",
            Some(_) if listener.is_over() => "too loud",
            Some(_) => "ok",
        };
        let (absorption, absorption_basis) = listener.absorption;
        vec![
            place_cell(project, listener),
            rating_cell(listener, NoiseScale::Weighted),
            rating_cell(listener, NoiseScale::Nr),
            rating_cell(listener, NoiseScale::Nc),
            Cell::Text(listener.limit.to_string()),
            Cell::text(status),
            remedies.cause(listener).map_or(Cell::Empty, Cell::Text),
            absorption.into(),
            Cell::text(absorption_basis.name()),
            listener.distance.into(),
        ]
    })
}

/// The columns of [`listeners`] up to the status.
pub fn listeners_in_brief<'a>(project: &'a Project, all: &'a [Listener], remedies: &'a Remedies<'_>) -> Table<'a> {
    listeners(project, all, remedies).with_first_columns(6)
}

/// The columns of [`listeners`], then the sound pressure in each band, and the remedy.
pub fn listeners_in_full<'a>(project: &'a Project, all: &'a [Listener], remedies: &'a Remedies<'_>) -> Table<'a> {
    let mut table = listeners(project, all, remedies);
    for (band, column) in band_columns(PRESSURE_KEYS).enumerate() {
        table = table
            .with_column(column, move |row| all[row].heard.map(|heard| Ratio(heard.total().levels()[band])).into());
    }
    table.with_column(REMEDY, |row| remedies.remedy(&all[row]).map_or(Cell::Empty, Cell::Text))
}

/// What to do for each listener whose level is over the limit.
pub fn remedies<'a>(project: &'a Project, listeners: &'a [Listener], remedies: &'a Remedies<'_>) -> Table<'a> {
    let too_loud = listeners.iter().filter(|listener| listener.is_over()).collect();
    let columns = vec![place_column(listeners), Column::number("excess", "Over by", Measure::Decibel), CAUSE, REMEDY];
    Table::new("Remedies", columns, too_loud, |listener: &Listener| {
        vec![
            place_cell(project, listener),
            listener.excess().map(Ratio).into(),
            remedies.cause(listener).map_or(Cell::Empty, Cell::Text),
            remedies.remedy(listener).map_or(Cell::Empty, Cell::Text),
        ]
    })
}

fn band_columns(keys: [&'static str; 8]) -> impl Iterator<Item = Column> {
    keys.into_iter().zip(OCTAVE_BAND_NAMES).map(|(key, title)| Column::number(key, title, Measure::Decibel))
}

/// The sound power in each band and A-weighted, between two other columns.
fn sound_power_columns(first: Column, last: Column) -> Vec<Column> {
    let mut columns = vec![first];
    columns.extend(band_columns(POWER_KEYS));
    columns.extend([Column::number("lwa", "LwA", Measure::Weighted), last]);
    columns
}

/// A silent band has a level of minus infinity, which leaves its cell empty.
fn sound_power_row(first: Cell, sound: Sound, last: Cell) -> Vec<Cell> {
    let mut row = vec![first];
    row.extend(sound.levels().map(|level| Cell::from(Ratio(level))));
    row.extend([sound.weighted().into(), last]);
    row
}

fn rating_cell(listener: &Listener, scale: NoiseScale) -> Cell {
    listener.heard.map(|heard| Ratio(scale.rate(heard.total()))).into()
}

fn place_column(listeners: &[Listener]) -> Column {
    let has_rooms = listeners.first().is_none_or(|first| matches!(first.place, ListenerPlace::Room(_)));
    if has_rooms { ROOM } else { Column { title: "At terminal", ..ROOM } }
}

/// Terminals of different systems may have the same name, so a terminal names its system too.
fn place_cell(project: &Project, listener: &Listener) -> Cell {
    match listener.place {
        ListenerPlace::Terminal(system, _) if project.has_several_systems() => {
            Cell::Text(format!("{} ({})", listener.name(project), project.label(system)))
        }
        _ => Cell::text(listener.name(project)),
    }
}
