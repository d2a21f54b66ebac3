//! Writes what a project's systems share: the settings, the levels with their plans, the rooms and the catalogue.

use std::sync::Arc;

use airsplit_model::network::{
    AirSpec, Calibration, LevelId, Lock, Opening, Part, PartOrigin, PlanFile, Room, Shared, SizingRules, Standard,
    Underlay,
};
use airsplit_model::physics::separator::SeparatorTable;
use airsplit_model::physics::sound::PartSound;
use airsplit_model::physics::transfer::Passage;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::{flag, list, text, unless_default};
use crate::project::VERSION;
use crate::project::stored::{self, number};

/// The stored project has no systems, ducts or cases yet.
pub fn stored_project(shared: &Shared) -> stored::Project {
    let mut plan_files = Vec::new();
    let mut levels = Vec::new();
    for (_, level) in shared.levels.iter() {
        levels.push(stored::Level {
            name: level.name.clone(),
            height_m: Some(number(level.height)),
            underlay: level.underlay.as_ref().map(|underlay| stored_underlay(underlay, &mut plan_files)),
        });
    }

    let default = Shared::default();
    stored::Project {
        version: VERSION,
        title: text(&shared.details.title),
        description: text(&shared.details.description),
        client: text(&shared.details.client),
        engineer: text(&shared.details.engineer),
        measured_by: text(&shared.details.measured_by),
        instruments: text(&shared.details.instruments),
        air: Some(air(shared.air)),
        tolerance_pct: Some(number(shared.tolerance)),
        efficiency_pct: Some(number(shared.fan_efficiency)),
        price_per_kwh: unless_default(shared.energy_price, default.energy_price).map(number),
        settled_spread_pct: Some(number(shared.uncertainty.settled)),
        crowded_spread_pct: Some(number(shared.uncertainty.crowded)),
        gate_step_mm: Some(number(shared.gate_step)),
        damper_step_deg: Some(number(shared.damper_step)),
        separator_law: Some(shared.separator_law.into()),
        separator_table: shared.separator_table.as_ref().map(separator_rows),
        reading_spread_pct: unless_default(shared.reading_spread, default.reading_spread).map(number),
        losses: unless_default(shared.losses, default.losses).map(Into::into),
        leakage: shared.leakage.map(Into::into),
        noise_limit: unless_default(shared.noise_limit, default.noise_limit).map(Into::into),
        sizing: unless_default(shared.sizing, default.sizing).map(sizing),
        levels: list(levels),
        rooms: list(shared.rooms.iter().map(|(_, room)| stored_room(room, shared))),
        standard: shared.standard.map(standard),
        n50: shared.n50.map(number),
        openings: list(shared.openings.iter().map(|(_, opening)| stored_opening(opening, shared))),
        catalogue: list(shared.catalogue.iter().map(|(_, part)| stored_part(part))),
        plans: plan_files.iter().map(|file| stored_plan(file)).collect(),
        ..stored::Project::default()
    }
}

pub fn level_name(shared: &Shared, level: Option<LevelId>) -> Option<String> {
    level.map(|level| shared.levels[level].name.clone())
}

fn air(air: AirSpec) -> stored::Air {
    match air {
        AirSpec::Standard => stored::Air::Standard,
        AirSpec::Density(density) => stored::Air::Density { kgm3: number(density) },
        AirSpec::Site { temperature, altitude } => {
            stored::Air::Site { temperature_c: number(temperature), altitude_m: number(altitude) }
        }
    }
}

fn separator_rows(table: &SeparatorTable) -> Vec<stored::SeparatorRow> {
    let mut rows = Vec::new();
    for row in table.rows() {
        rows.push(stored::SeparatorRow {
            gate: number(row.gate.ratio()),
            zeta_pass: number(row.pass),
            zeta_branch: number(row.branch),
        });
    }
    rows
}

fn sizing(rules: SizingRules) -> stored::Sizing {
    stored::Sizing {
        method: rules.method.into(),
        series: rules.series.into(),
        velocity_ms: number(rules.velocity),
        outlet_velocity_ms: number(rules.outlet_velocity),
        friction_pam: number(rules.friction),
        least_velocity_ms: rules.least_velocity.map(number),
        max_height_mm: rules.max_height.map(number),
    }
}

/// Adds the underlay's file to `plan_files`, unless another level has added it already.
fn stored_underlay(underlay: &Underlay, plan_files: &mut Vec<Arc<PlanFile>>) -> stored::Underlay {
    let index = plan_files.iter().position(|file| *file == underlay.file).unwrap_or(plan_files.len());
    if index == plan_files.len() {
        plan_files.push(underlay.file.clone());
    }
    stored::Underlay {
        plan: index as u32 + 1,
        size: (underlay.size.x, underlay.size.y),
        unit_m: number(underlay.unit),
        centre_m: (underlay.centre.x, underlay.centre.y),
        page: unless_default(underlay.page as u32 + 1, 1),
        paper_unit_m: underlay.paper_unit.map(number),
        needs_scale: flag(underlay.calibration == Calibration::Guessed),
        turn_deg: unless_default(number(underlay.turn), 0.0),
        fade_pct: Some(number(underlay.fade)),
        unlocked: flag(underlay.lock == Lock::Free),
    }
}

fn stored_plan(file: &PlanFile) -> stored::Plan {
    stored::Plan { name: file.name.clone(), base64: Some(STANDARD.encode(&file.bytes)) }
}

fn stored_room(room: &Room, shared: &Shared) -> stored::Room {
    stored::Room {
        name: room.name.clone(),
        level: level_name(shared, room.level),
        outline_m: list(room.outline.iter().map(|corner| (corner.x, corner.y))),
        global_id: room.global_id.clone(),
        noise_limit: room.acoustics.limit.map(Into::into),
        volume_m3: room.acoustics.volume.map(number),
        reverberation_s: room.acoustics.reverberation.map(number),
        listener_m: room.acoustics.distance.map(number),
        usage: text(&room.brief.usage),
        dwelling: text(&room.brief.dwelling),
        area_m2: room.brief.area.map(number),
        height_m: room.brief.height.map(number),
        people: room.brief.people.map(number),
        air_changes: room.brief.air_changes.map(number),
        per_person_m3h: room.brief.per_person.map(number),
        per_area_lsm2: room.brief.per_area.map(number),
        floor_m: room.brief.floor.map(number),
        temperature_c: room.brief.temperature.map(number),
        wanted_pa: room.brief.wanted_pressure.map(number),
        inner: flag(room.brief.is_inner),
        supply_m3h: None,
        extract_m3h: None,
    }
}

fn standard(standard: Standard) -> stored::Standard {
    match standard {
        Standard::Ashrae => stored::Standard::Ashrae,
        Standard::En(category, pollution) => {
            stored::Standard::En { category: category.into(), pollution: pollution.into() }
        }
        Standard::PartF => stored::Standard::PartF,
        Standard::Own(rates) => {
            stored::Standard::Own { per_person_m3h: number(rates.per_person), per_area_lsm2: number(rates.per_area) }
        }
    }
}

fn stored_opening(opening: &Opening, shared: &Shared) -> stored::Opening {
    let [from_room, to_room] = opening.sides.map(|side| side.map(|room| shared.rooms[room].name.clone()));
    stored::Opening {
        id: opening.name.clone(),
        kind: opening.kind.into(),
        passage: match opening.passage {
            Passage::Area(area) => stored::Passage::Area { m2: number(area) },
            Passage::Crack(flow) => stored::Passage::Leak { m3h: number(flow) },
        },
        from_room,
        to_room,
        height_m: opening.height.map(number),
        open: unless_default(opening.is_open, opening.kind.is_usually_open()),
        limit_pa: opening.limit.map(number),
        at_m: opening.place.map(super::coordinates),
    }
}

fn stored_part(part: &Part) -> stored::Part {
    let (sound_db, sound_dba) = match part.sound {
        Some(PartSound::Bands(bands)) => (Some(stored::Bands(bands)), None),
        Some(PartSound::Total(total)) => (None, Some(number(total))),
        None => (None, None),
    };
    stored::Part {
        name: part.name.clone(),
        kind: part.kind.into(),
        generic: flag(part.origin == PartOrigin::Generic),
        loss_pa: part.rating.map(|(loss, _)| number(loss)),
        at_m3h: part.rating.map(|(_, flow)| number(flow)),
        k_m3h: part.k_factor.map(number),
        dirty_loss_pa: part.dirty_loss.map(number),
        neck_mm: part.given_neck.map(number),
        own_damper: flag(part.has_damper),
        loss_db: part.attenuation.map(stored::Bands),
        sound_db,
        sound_dba,
    }
}
