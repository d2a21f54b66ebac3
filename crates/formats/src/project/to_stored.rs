//! From the document to a stored project.

use airsplit_model::network::{AirSpec, End, LevelId, Node, Origin, Part, Project, Shared, System};
use airsplit_model::physics::separator::Row;
use airsplit_model::physics::sound::PartSound;

use super::case::stored_case;
use super::underlays::Plans;
use super::write_duct::{duct, list, number, unless};
use super::{stored, values};

fn text(text: &str) -> Option<String> {
    unless(text, "").map(str::to_owned)
}

fn level_name(shared: &Shared, level: Option<LevelId>) -> Option<String> {
    level.map(|level| shared.levels[level].name.clone())
}

/// Numbers the nodes as its ducts meet them, and lists those of which there is something to say.
fn number_nodes(system: &System, last: &mut u32, listed: &mut Vec<stored::Node>) -> Vec<u32> {
    let network = &system.network;
    let mut numbers: Vec<u32> = vec![0; network.node_bound()];
    for (id, end) in network.ids().flat_map(|id| End::BOTH.map(|end| (id, end))) {
        let (number, node) = (&mut numbers[network.node_id(id, end).index()], network.node(id, end));
        if *number > 0 {
            continue;
        }
        *last += 1;
        *number = *last;
        if *node != Node::default() || network.node_name(id, end).is_some() {
            listed.push(stored::Node {
                node: *number,
                name: network.node_name(id, end).map(str::to_owned),
                at_m: node.place.map(|place| (place.x + 0.0, place.y + 0.0)),
                level: level_name(&system.shared, node.level),
            });
        }
    }
    numbers
}

fn part(part: &Part) -> stored::Part {
    stored::Part {
        name: part.name.clone(),
        kind: part.kind.into(),
        generic: unless(part.origin == Origin::Generic, false),
        loss_pa: part.rating.map(|(loss, _)| number(loss)),
        at_m3h: part.rating.map(|(_, flow)| number(flow)),
        k_m3h: part.k_factor.map(number),
        dirty_loss_pa: part.dirty_loss.map(number),
        own_damper: unless(part.has_damper, false),
        loss_db: part.attenuation.map(values::Bands),
        sound_db: if let Some(PartSound::Bands(bands)) = part.sound { Some(values::Bands(bands)) } else { None },
        sound_dba: if let Some(PartSound::Total(total)) = part.sound { Some(number(total)) } else { None },
    }
}

pub fn project(project: &Project, version: u32) -> stored::Project {
    let (shared, usual) = (project.shared(), Shared::default());
    let (mut last, mut nodes, mut plans) = (0, Vec::new(), Plans::default());
    let mut ducts = Vec::new();
    for ((_, system), place) in project.systems().zip(1..) {
        let numbers = number_nodes(system, &mut last, &mut nodes);
        for id in system.network.ids() {
            let [from, to] = End::BOTH.map(|end| numbers[system.network.node_id(id, end).index()]);
            ducts.push(stored::Duct { from, to, system: unless(place, 1), ..duct(system, id) });
        }
    }
    let row = |row: &Row| values::SeparatorRow {
        gate: number(row.gate.ratio()),
        zeta_pass: number(row.pass),
        zeta_branch: number(row.branch),
    };
    stored::Project {
        version,
        title: text(&shared.details.title),
        description: text(&shared.details.description),
        client: text(&shared.details.client),
        engineer: text(&shared.details.engineer),
        air: Some(match shared.air {
            AirSpec::Standard => values::Air::Standard,
            AirSpec::Density(density) => values::Air::Density { kgm3: number(density) },
            AirSpec::Site { temperature, altitude } => {
                values::Air::Site { temperature_c: number(temperature), altitude_m: number(altitude) }
            }
        }),
        tolerance_pct: Some(number(shared.tolerance)),
        efficiency_pct: Some(number(shared.fan_efficiency)),
        price_per_kwh: unless(shared.energy_price, usual.energy_price).map(number),
        settled_spread_pct: Some(number(shared.uncertainty.settled)),
        crowded_spread_pct: Some(number(shared.uncertainty.crowded)),
        gate_step_mm: Some(number(shared.gate_step)),
        damper_step_deg: Some(number(shared.damper_step)),
        separator_law: Some(shared.separator_law.into()),
        separator_table: shared.separator_table.as_ref().map(|table| table.rows().iter().map(row).collect()),
        reading_spread_pct: unless(shared.reading_spread, usual.reading_spread).map(number),
        losses: unless(shared.losses, usual.losses).map(Into::into),
        leakage: shared.leakage.map(Into::into),
        noise_limit: unless(shared.noise_limit, usual.noise_limit).map(Into::into),
        sizing: unless(shared.sizing, usual.sizing).map(|rules| stored::Sizing {
            method: rules.method.into(),
            series: rules.series.into(),
            velocity_ms: number(rules.velocity),
            outlet_velocity_ms: number(rules.outlet_velocity),
            friction_pam: number(rules.friction),
            least_velocity_ms: rules.least_velocity.map(number),
            max_height_mm: rules.max_height.map(number),
        }),
        levels: list(shared.levels.iter().map(|(_, it)| stored::Level {
            name: it.name.clone(),
            height_m: Some(number(it.height)),
            underlay: it.underlay.as_ref().map(|underlay| plans.stored(underlay)),
        })),
        rooms: list(shared.rooms.iter().map(|(_, it)| stored::Room {
            global_id: it.global_id.clone(),
            name: it.name.clone(),
            level: level_name(shared, it.level),
            supply_m3h: None,
            extract_m3h: None,
            outline_m: list(it.outline.iter().map(|corner| (corner.x, corner.y))),
            noise_limit: it.acoustics.limit.map(Into::into),
            volume_m3: it.acoustics.volume.map(number),
            reverberation_s: it.acoustics.reverberation.map(number),
            listener_m: it.acoustics.distance.map(number),
        })),
        catalogue: list(shared.catalogue.iter().map(|(_, it)| part(it))),
        systems: list(project.systems().map(|(_, it)| stored::System {
            name: text(&it.name),
            on_plan: unless(it.network.is_on_plan(), false),
            wind_ms: None,
            measured_pa: it.measured_pressure.map(number),
            unexplained_readings: unless(it.has_unexplained_readings, false),
        }))
        .filter(|all| all[..] != [stored::System::default()]),
        nodes: list(nodes),
        running_h: None,
        filters: None,
        ducts,
        cases: vec![stored_case(project)],
        plans: plans.written(),
    }
}
