//! From a stored project to what its systems share.

use std::collections::HashMap;

use airsplit_model::network::{
    Acoustics, AirSpec, Details, Level, LevelId, Origin, Part, PartId, Point, Room, RoomId, Rules, Shared, Uncertainty,
};
use airsplit_model::physics::separator::{Gate, Row, SeparatorLaw, SeparatorTable};
use airsplit_model::physics::sound::PartSound;

use super::read_duct::value;
use super::underlays::Plans;
use super::{stored, values};
use crate::error::shortened;

/// The ids of one kind of thing, by name.
pub struct Names<Id> {
    what: &'static str,
    ids: HashMap<String, Id>,
}

impl<Id: Copy> Names<Id> {
    fn new(what: &'static str) -> Self {
        Self { what, ids: HashMap::new() }
    }

    pub fn find(&self, name: &str) -> Result<Id, String> {
        self.ids.get(name).copied().ok_or_else(|| format!("no {} is called \"{}\"", self.what, shortened(name)))
    }
}

pub struct ReadShared {
    pub shared: Shared,
    pub levels: Names<LevelId>,
    pub rooms: Names<RoomId>,
    pub parts: Names<PartId>,
    pub causes: Vec<String>,
}

fn settings(stored: &mut stored::Project, separator_table: Option<SeparatorTable>) -> Shared {
    let usual = Shared::default();
    let unnamed_law = match (&separator_table, stored.version) {
        (Some(_), _) => SeparatorLaw::Table,
        (None, 1 | 2) => SeparatorLaw::Paper,
        (None, _) => usual.separator_law,
    };
    Shared {
        details: Details {
            title: stored.title.take().unwrap_or_default(),
            description: stored.description.take().unwrap_or_default(),
            client: stored.client.take().unwrap_or_default(),
            engineer: stored.engineer.take().unwrap_or_default(),
        },
        air: match stored.air {
            None | Some(values::Air::Standard) => AirSpec::Standard,
            Some(values::Air::Density { kgm3 }) => AirSpec::Density(value(kgm3)),
            Some(values::Air::Site { temperature_c, altitude_m }) => {
                AirSpec::Site { temperature: value(temperature_c), altitude: value(altitude_m) }
            }
        },
        tolerance: stored.tolerance_pct.map_or(usual.tolerance, value),
        fan_efficiency: stored.efficiency_pct.map_or(usual.fan_efficiency, value),
        energy_price: stored.price_per_kwh.map_or(usual.energy_price, value),
        uncertainty: Uncertainty {
            settled: stored.settled_spread_pct.map_or(usual.uncertainty.settled, value),
            crowded: stored.crowded_spread_pct.map_or(usual.uncertainty.crowded, value),
        },
        gate_step: stored.gate_step_mm.map_or(usual.gate_step, value),
        damper_step: stored.damper_step_deg.map_or(usual.damper_step, value),
        separator_law: stored.separator_law.map_or(unnamed_law, Into::into),
        separator_table,
        reading_spread: stored.reading_spread_pct.map_or(usual.reading_spread, value),
        losses: stored.losses.map_or(usual.losses, Into::into),
        leakage: stored.leakage.map(Into::into),
        noise_limit: stored.noise_limit.map_or(usual.noise_limit, Into::into),
        sizing: stored.sizing.take().map_or(usual.sizing, |rules| Rules {
            method: rules.method.into(),
            series: rules.series.into(),
            velocity: value(rules.velocity_ms),
            outlet_velocity: value(rules.outlet_velocity_ms),
            friction: value(rules.friction_pam),
            least_velocity: rules.least_velocity_ms.map(value),
            max_height: rules.max_height_mm.map(value),
        }),
        ..usual
    }
}

impl ReadShared {
    /// It leaves the systems, the nodes and the ducts in `stored`.
    pub fn take_from(stored: &mut stored::Project) -> Self {
        let row = |row: values::SeparatorRow| Row {
            gate: Gate(row.gate),
            pass: value(row.zeta_pass),
            branch: value(row.zeta_branch),
        };
        let table = stored
            .separator_table
            .take()
            .map(|rows| SeparatorTable::new(rows.into_iter().map(row).collect()))
            .transpose();
        let mut causes: Vec<String> = table.as_ref().err().map(ToString::to_string).into_iter().collect();
        let mut shared = settings(stored, table.ok().flatten());
        let (mut levels, mut rooms, mut parts) =
            (Names::new("level"), Names::new("room"), Names::new("part in the catalogue"));
        let plans = Plans::read(std::mem::take(&mut stored.plans));
        for stored::Level { name, height_m, underlay } in stored.levels.take().unwrap_or_default() {
            let (height, underlay) = (value(height_m.unwrap_or(0.0)), underlay.map(|it| plans.underlay(it)));
            levels.ids.insert(name.clone(), shared.levels.add(Level { name, height, underlay }));
        }
        for room in stored.rooms.take().unwrap_or_default() {
            let acoustics = Acoustics {
                limit: room.noise_limit.map(Into::into),
                volume: room.volume_m3.map(value),
                reverberation: room.reverberation_s.map(value),
                distance: room.listener_m.map(value),
            };
            let stored::Room { name, level, outline_m, global_id, .. } = room;
            let refuse = |cause: String| causes.push(format!("room \"{}\": {cause}", shortened(&name)));
            let level = level.and_then(|level| levels.find(&level).map_err(refuse).ok());
            let outline = outline_m.unwrap_or_default().into_iter().map(|(x, y)| Point::new(x, y)).collect();
            rooms.ids.insert(name.clone(), shared.rooms.add(Room { global_id, name, level, outline, acoustics }));
        }
        for stored in stored.catalogue.take().unwrap_or_default() {
            if stored.loss_pa.is_some() != stored.at_m3h.is_some() {
                causes.push(format!("part \"{}\": loss_pa and at_m3h go together", shortened(&stored.name)));
            }
            if stored.sound_db.is_some() && stored.sound_dba.is_some() {
                causes.push(format!("part \"{}\": give either sound_db or sound_dba", shortened(&stored.name)));
            }
            let total = stored.sound_dba.map(|total| PartSound::Total(value(total)));
            let part = Part {
                name: stored.name.clone(),
                kind: stored.kind.into(),
                origin: if stored.generic == Some(true) { Origin::Generic } else { Origin::User },
                rating: stored.loss_pa.map(value).zip(stored.at_m3h.map(value)),
                k_factor: stored.k_m3h.map(value),
                dirty_loss: stored.dirty_loss_pa.map(value),
                has_damper: stored.own_damper == Some(true),
                attenuation: stored.loss_db.map(|bands| bands.0),
                sound: stored.sound_db.map(|bands| PartSound::Bands(bands.0)).or(total),
            };
            parts.ids.insert(stored.name, shared.catalogue.add(part));
        }
        Self { shared, levels, rooms, parts, causes }
    }
}
