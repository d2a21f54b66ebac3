//! The cells that describe a room, or the settings of the whole project.

use airsplit_model::network::{AirSpec, Filters, LossBasis, RoomId, Shared};
use airsplit_model::physics::leakage::Tightness;
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::physics::tee::Direction;

use super::{unless_usual, word_if};
use crate::schedule::field::ScheduleField;
use crate::schedule::notation::named_values::NamedValues;
use crate::schedule::notation::points::{outline_text, separator_table_text};
use crate::schedule::notation::settings::{describe_sizing_rules, describe_study_settings};
use crate::table::Cell;

/// Empty for a field that is no figure of a room.
pub fn room_cell(shared: &Shared, id: RoomId, field: ScheduleField) -> Cell {
    let room = &shared.rooms[id];
    match field {
        ScheduleField::RoomSupply => shared.case.room_flow(id, Direction::Supply).into(),
        ScheduleField::RoomExtract => shared.case.room_flow(id, Direction::Exhaust).into(),
        ScheduleField::RoomLimit => room.acoustics.limit.map_or(Cell::Empty, |limit| Cell::Text(limit.to_string())),
        ScheduleField::RoomVolume => room.acoustics.volume.into(),
        ScheduleField::RoomReverberation => room.acoustics.reverberation.into(),
        ScheduleField::RoomListener => room.acoustics.distance.into(),
        ScheduleField::RoomOutline => Cell::text(&outline_text(&room.outline)),
        _ => Cell::Empty,
    }
}

/// Empty where the project has the setting that a schedule implies, and for a field that is no setting.
pub fn setting_cell(shared: &Shared, field: ScheduleField) -> Cell {
    match (field, shared.air) {
        (ScheduleField::Density, AirSpec::Density(density)) => density.into(),
        (ScheduleField::Temperature, AirSpec::Site { temperature, .. }) => temperature.into(),
        (ScheduleField::Altitude, AirSpec::Site { altitude, .. }) => altitude.into(),
        (ScheduleField::Law, _) => word_if(shared.separator_law != SeparatorLaw::Plate, shared.separator_law.key()),
        (ScheduleField::Losses, _) => word_if(shared.losses == LossBasis::Given, "given"),
        (ScheduleField::Leakage, _) => Cell::text(shared.leakage.map_or("", Tightness::name)),
        (ScheduleField::Tolerance, _) => unless_usual(shared.tolerance, Shared::default().tolerance),
        (ScheduleField::FilterState, _) => word_if(shared.case.filters == Filters::Dirty, Filters::Dirty.name()),
        (ScheduleField::SeparatorTable, _) => {
            shared.separator_table.as_ref().map_or(Cell::Empty, |table| Cell::text(&separator_table_text(table)))
        }
        (ScheduleField::SizingRules, _) if shared.sizing != Shared::default().sizing => {
            let mut rules = shared.sizing;
            let mut values = NamedValues::default();
            describe_sizing_rules(&mut values, &mut rules);
            Cell::Text(values.to_string())
        }
        (ScheduleField::StudySettings, _) => {
            Cell::text(&NamedValues::differences(shared.clone(), Shared::default(), describe_study_settings))
        }
        _ => Cell::Empty,
    }
}
