//! Reads what a project's systems share: the settings, the levels with their plans, the rooms and the catalogue.

use std::collections::HashMap;
use std::sync::Arc;

use airsplit_model::network::{
    Acoustics, AirSpec, Calibration, Level, LevelId, Lock, OpeningId, Part, PartId, PartOrigin, PlanFile, Point,
    ProjectDetails, Room, RoomId, Shared, SizingRules, Uncertainty, Underlay,
};
use airsplit_model::physics::separator::{Gate, SeparatorLaw, SeparatorRow, SeparatorTable, TableError};
use airsplit_model::physics::sound::PartSound;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::building;
use super::fault::{ProjectFault, UnknownName};
use crate::FileProblem;
use crate::project::stored::{self, quantity};

/// Finds the levels, rooms and parts that the rest of the file refers to by name.
#[derive(Default)]
pub struct SharedIds {
    levels: HashMap<String, LevelId>,
    rooms: HashMap<String, RoomId>,
    openings: HashMap<String, OpeningId>,
    parts: HashMap<String, PartId>,
}

impl SharedIds {
    /// A room or a node that names no level is on none.
    pub fn level(&self, name: Option<&str>) -> Result<Option<LevelId>, UnknownName> {
        let Some(name) = name else { return Ok(None) };
        match self.levels.get(name) {
            Some(&level) => Ok(Some(level)),
            None => Err(UnknownName::Level(name.to_owned())),
        }
    }

    pub fn room(&self, name: &str) -> Result<RoomId, UnknownName> {
        self.rooms.get(name).copied().ok_or_else(|| UnknownName::Room(name.to_owned()))
    }

    pub fn opening(&self, name: &str) -> Result<OpeningId, UnknownName> {
        self.openings.get(name).copied().ok_or_else(|| UnknownName::Opening(name.to_owned()))
    }

    pub fn part(&self, name: &str) -> Result<PartId, UnknownName> {
        self.parts.get(name).copied().ok_or_else(|| UnknownName::Part(name.to_owned()))
    }
}

/// The case is left at its default.
pub fn read(stored: &stored::Project, faults: &mut Vec<FileProblem>) -> (Shared, SharedIds) {
    let table = stored.separator_table.as_deref().map(separator_table).transpose().unwrap_or_else(|fault| {
        faults.push(FileProblem::general(ProjectFault::from(fault)));
        None
    });
    let mut shared = settings(stored, table);
    let mut names = SharedIds::default();

    let plan_files: Vec<Arc<PlanFile>> = stored.plans.iter().map(plan_file).collect();
    for stored in stored.levels.iter().flatten() {
        names.levels.insert(stored.name.clone(), shared.levels.add(level(stored, &plan_files)));
    }

    for stored in stored.rooms.iter().flatten() {
        let level = names.level(stored.level.as_deref()).unwrap_or_else(|level| {
            faults.push(FileProblem::general(ProjectFault::RoomOnUnknownLevel { room: stored.name.clone(), level }));
            None
        });
        names.rooms.insert(stored.name.clone(), shared.rooms.add(room(stored, level)));
    }

    for stored in stored.openings.iter().flatten() {
        match building::opening(stored, &names) {
            Ok(opening) => _ = names.openings.insert(stored.id.clone(), shared.openings.add(opening)),
            Err(unknown) => faults.push(FileProblem::general(ProjectFault::from(unknown))),
        }
    }
    for stored in stored.catalogue.iter().flatten() {
        if stored.loss_pa.is_some() != stored.at_m3h.is_some() {
            faults.push(FileProblem::general(ProjectFault::PartWithHalfARating(stored.name.clone())));
        }
        if stored.sound_db.is_some() && stored.sound_dba.is_some() {
            faults.push(FileProblem::general(ProjectFault::PartWithTwoSounds(stored.name.clone())));
        }
        names.parts.insert(stored.name.clone(), shared.catalogue.add(part(stored)));
    }
    (shared, names)
}

fn separator_table(stored: &[stored::SeparatorRow]) -> Result<SeparatorTable, TableError> {
    let mut rows = Vec::new();
    for row in stored {
        rows.push(SeparatorRow {
            gate: Gate(row.gate),
            pass: quantity(row.zeta_pass),
            branch: quantity(row.zeta_branch),
        });
    }
    SeparatorTable::new(rows)
}

fn settings(stored: &stored::Project, separator_table: Option<SeparatorTable>) -> Shared {
    let default = Shared::default();
    let separator_law = match stored.separator_law {
        Some(law) => law.into(),
        None if separator_table.is_some() => SeparatorLaw::Table,
        None if stored.version <= 2 => SeparatorLaw::Paper,
        None => default.separator_law,
    };
    Shared {
        details: ProjectDetails {
            title: stored.title.clone().unwrap_or_default(),
            description: stored.description.clone().unwrap_or_default(),
            client: stored.client.clone().unwrap_or_default(),
            engineer: stored.engineer.clone().unwrap_or_default(),
            measured_by: stored.measured_by.clone().unwrap_or_default(),
            instruments: stored.instruments.clone().unwrap_or_default(),
        },
        air: stored.air.map_or(AirSpec::Standard, air),
        tolerance: stored.tolerance_pct.map_or(default.tolerance, quantity),
        fan_efficiency: stored.efficiency_pct.map_or(default.fan_efficiency, quantity),
        energy_price: stored.price_per_kwh.map_or(default.energy_price, quantity),
        uncertainty: Uncertainty {
            settled: stored.settled_spread_pct.map_or(default.uncertainty.settled, quantity),
            crowded: stored.crowded_spread_pct.map_or(default.uncertainty.crowded, quantity),
        },
        gate_step: stored.gate_step_mm.map_or(default.gate_step, quantity),
        damper_step: stored.damper_step_deg.map_or(default.damper_step, quantity),
        separator_law,
        separator_table,
        reading_spread: stored.reading_spread_pct.map_or(default.reading_spread, quantity),
        losses: stored.losses.map_or(default.losses, Into::into),
        leakage: stored.leakage.map(Into::into),
        noise_limit: stored.noise_limit.map_or(default.noise_limit, Into::into),
        sizing: stored.sizing.as_ref().map_or(default.sizing, sizing_rules),
        standard: stored.standard.map(building::standard),
        n50: stored.n50.map(quantity),
        ..default
    }
}

fn air(stored: stored::Air) -> AirSpec {
    match stored {
        stored::Air::Standard => AirSpec::Standard,
        stored::Air::Density { kgm3 } => AirSpec::Density(quantity(kgm3)),
        stored::Air::Site { temperature_c, altitude_m } => {
            AirSpec::Site { temperature: quantity(temperature_c), altitude: quantity(altitude_m) }
        }
    }
}

fn sizing_rules(stored: &stored::Sizing) -> SizingRules {
    SizingRules {
        method: stored.method.into(),
        series: stored.series.into(),
        velocity: quantity(stored.velocity_ms),
        outlet_velocity: quantity(stored.outlet_velocity_ms),
        friction: quantity(stored.friction_pam),
        least_velocity: stored.least_velocity_ms.map(quantity),
        max_height: stored.max_height_mm.map(quantity),
    }
}

/// A file that is damaged is left empty, so that the user loses only the picture.
fn plan_file(stored: &stored::Plan) -> Arc<PlanFile> {
    let bytes = STANDARD.decode(stored.base64.as_deref().unwrap_or_default()).unwrap_or_default();
    Arc::new(PlanFile { name: stored.name.clone(), bytes })
}

fn level(stored: &stored::Level, plan_files: &[Arc<PlanFile>]) -> Level {
    Level {
        name: stored.name.clone(),
        height: quantity(stored.height_m.unwrap_or(0.0)),
        underlay: stored.underlay.as_ref().map(|stored| underlay(stored, plan_files)),
    }
}

fn underlay(stored: &stored::Underlay, plan_files: &[Arc<PlanFile>]) -> Underlay {
    let index = (stored.plan as usize).checked_sub(1);
    let file = match index.and_then(|index| plan_files.get(index)) {
        Some(file) => file.clone(),
        None => Arc::new(PlanFile { name: format!("plan {}", stored.plan), bytes: Vec::new() }),
    };
    Underlay {
        file,
        page: stored.page.unwrap_or(1).saturating_sub(1) as usize,
        size: point(stored.size),
        unit: quantity(stored.unit_m),
        paper_unit: stored.paper_unit_m.map(quantity),
        calibration: if stored.needs_scale == Some(true) { Calibration::Guessed } else { Calibration::Set },
        centre: point(stored.centre_m),
        turn: quantity(stored.turn_deg.unwrap_or(0.0)),
        fade: stored.fade_pct.map_or(Underlay::USUAL_FADE, quantity),
        lock: Lock::when(stored.unlocked != Some(true)),
    }
}

fn room(stored: &stored::Room, level: Option<LevelId>) -> Room {
    Room {
        global_id: stored.global_id.clone(),
        brief: building::brief(stored),
        name: stored.name.clone(),
        level,
        outline: stored.outline_m.iter().flatten().copied().map(point).collect(),
        acoustics: Acoustics {
            limit: stored.noise_limit.map(Into::into),
            volume: stored.volume_m3.map(quantity),
            reverberation: stored.reverberation_s.map(quantity),
            distance: stored.listener_m.map(quantity),
        },
    }
}

fn part(stored: &stored::Part) -> Part {
    let sound = match (stored.sound_db, stored.sound_dba) {
        (Some(bands), _) => Some(PartSound::Bands(bands.0)),
        (None, Some(total)) => Some(PartSound::Total(quantity(total))),
        (None, None) => None,
    };
    Part {
        name: stored.name.clone(),
        kind: stored.kind.into(),
        origin: if stored.generic == Some(true) { PartOrigin::Generic } else { PartOrigin::User },
        rating: stored.loss_pa.map(quantity).zip(stored.at_m3h.map(quantity)),
        k_factor: stored.k_m3h.map(quantity),
        dirty_loss: stored.dirty_loss_pa.map(quantity),
        given_neck: stored.neck_mm.map(quantity),
        has_damper: stored.own_damper == Some(true),
        attenuation: stored.loss_db.map(|bands| bands.0),
        sound,
    }
}

pub fn point((x, y): (f64, f64)) -> Point {
    Point::new(x, y)
}
