//! Writes the case, which says how the installation runs.

use airsplit_model::network::{Case, FanSetting, FlowBasis, Network, Project, SectionId, Shared, Source};

use super::{flag, list, system_number, unless_default};
use crate::project::stored::{self, FIRST_SYSTEM, number};

pub fn stored_case(project: &Project) -> stored::Case {
    let mut weather = Vec::new();
    let mut ducts = Vec::new();
    for (system, (_, listed)) in (FIRST_SYSTEM..).zip(project.systems()) {
        let network = &listed.network;
        if let Some(wind_ms) = unless_default(number(network.case.wind), 0.0) {
            weather.push(stored::Weather { system: system_number(system), wind_ms: Some(wind_ms) });
        }
        ducts.extend(network.ids().filter_map(|id| operation(network, id, system)));
    }

    let case = &project.shared().case;
    stored::Case {
        name: case.name.clone(),
        running_h: Some(number(case.running_per_year)),
        filters: unless_default(case.filters, Case::default().filters).map(Into::into),
        weather: list(weather),
        rooms: list(room_flows(project.shared())),
        ducts: list(ducts),
    }
}

fn room_flows(shared: &Shared) -> Vec<stored::RoomFlows> {
    let mut rooms = Vec::new();
    for (id, room) in shared.rooms.iter() {
        let [supply, extract] = shared.case.room_flows(id);
        if supply.is_some() || extract.is_some() {
            rooms.push(stored::RoomFlows {
                room: room.name.clone(),
                supply_m3h: supply.map(number),
                extract_m3h: extract.map(number),
            });
        }
    }
    rooms
}

/// Returns `None` if the case asks nothing of this duct.
fn operation(network: &Network, id: SectionId, system: u32) -> Option<stored::Operation> {
    let operation = network.operation(id);
    let source = network.source(id);
    if operation.design.is_none() && operation.basis == FlowBasis::Own && source.is_none() {
        return None;
    }
    Some(stored::Operation {
        duct: network[id].name.clone(),
        system: system_number(system),
        design_m3h: operation.design.map(number),
        shares_room: flag(operation.basis == FlowBasis::Room),
        fan: source.map(fan_setting),
    })
}

/// The setting is taken from what the fan really does, so that no speed is written for a fan without a curve. The
/// reader would refuse that.
fn fan_setting(source: Source) -> stored::FanSetting {
    let (_, setting) = source.into_parts();
    match setting {
        FanSetting::DesignFlow => stored::FanSetting::DesignFlow,
        FanSetting::Flow(flow) => stored::FanSetting::Flow { m3h: number(flow) },
        FanSetting::Pressure(pressure) => stored::FanSetting::Pressure { pa: number(pressure) },
        FanSetting::Speed(speed) => stored::FanSetting::Speed { pct: number(speed) },
    }
}
