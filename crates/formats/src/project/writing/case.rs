//! Writes the cases, which say how the installation runs.

use airsplit_model::network::{
    Case, CaseRole, DuctChange, FanControl, FanSetting, FlowBasis, Network, Project, SectionId, Shared, Source,
};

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

    stored::Case {
        weather: list(weather),
        rooms: list(room_flows(project.shared())),
        ducts: list(ducts),
        ..heading(&project.shared().case)
    }
}

pub fn further_case(project: &Project, case: usize) -> stored::Case {
    let mut ducts = Vec::new();
    for (system, (_, listed)) in (FIRST_SYSTEM..).zip(project.systems()) {
        for id in listed.network.ids() {
            let change = listed.network.cases(id).get(case);
            if change == DuctChange::default() {
                continue;
            }
            let [measured_m3h, first_reading_m3h, last_reading_m3h] = change.readings.0.map(|flow| flow.map(number));
            ducts.push(stored::Operation {
                duct: listed.network[id].name.clone(),
                system: system_number(system),
                design_m3h: change.design.map(number),
                shares_room: None,
                fan: change.fan.map(stored_setting),
                control: change.control.map(stored_control),
                constant_m3h: change.set_flow.map(number),
                damper_deg: change.damper.map(number),
                shut: flag(change.is_shut),
                measured_m3h,
                first_reading_m3h,
                last_reading_m3h,
            });
        }
    }
    let shared = project.shared();
    let own = shared.case_at(case);
    let [opened, shut] = [true, false].map(|state| {
        list(
            own.opened
                .iter()
                .filter(|&(_, &is_open)| is_open == state)
                .map(|(&id, _)| shared.openings[id].name.clone()),
        )
    });
    stored::Case { ducts: list(ducts), opened, shut, ..heading(own) }
}

/// A case without its lists.
fn heading(case: &Case) -> stored::Case {
    stored::Case {
        name: case.name.clone(),
        running_h: Some(number(case.running_per_year)),
        filters: unless_default(case.filters, Case::default().filters).map(Into::into),
        flow_pct: unless_default(number(case.flow_share), 100.0),
        role: unless_default(case.role, CaseRole::Runs).map(Into::into),
        outdoor_c: case.outdoor.map(number),
        supply_c: case.supply.map(number),
        opened: None,
        shut: None,
        weather: None,
        rooms: None,
        ducts: None,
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
        control: unless_default(operation.control, FanControl::AsSet).map(stored_control),
        ..stored::Operation::default()
    })
}

/// The setting is taken from what the fan really does, so that no speed is written for a fan without a curve. The
/// reader would refuse that.
fn fan_setting(source: Source) -> stored::FanSetting {
    let (_, setting) = source.into_parts();
    stored_setting(setting)
}

fn stored_control(control: FanControl) -> stored::FanControl {
    match control {
        FanControl::AsSet => stored::FanControl::AsSet,
        FanControl::Stopped => stored::FanControl::Stopped,
        FanControl::Sensor(set_point) => stored::FanControl::Sensor { pa: number(set_point) },
        FanControl::Reset => stored::FanControl::Reset,
    }
}

pub fn stored_setting(setting: FanSetting) -> stored::FanSetting {
    match setting {
        FanSetting::DesignFlow => stored::FanSetting::DesignFlow,
        FanSetting::Flow(flow) => stored::FanSetting::Flow { m3h: number(flow) },
        FanSetting::Pressure(pressure) => stored::FanSetting::Pressure { pa: number(pressure) },
        FanSetting::Speed(speed) => stored::FanSetting::Speed { pct: number(speed) },
    }
}
