//! A case, from the file and to it.

use std::collections::HashMap;

use airsplit_model::network::{Case, Duct, FanSetting, FlowBasis, Network, Operation, Project, SectionId};
use airsplit_model::physics::fan::FULL_SPEED;
use airsplit_model::units::Velocity;

use super::read_duct::value;
use super::read_shared::ReadShared;
use super::write_duct::{list, number, unless};
use super::{stored, values};
use crate::error::shortened;

/// The entries of a stored case that are still to be handed to their systems and ducts.
#[derive(Default)]
pub struct Entries {
    /// By the system's number.
    winds: HashMap<u32, Velocity>,
    /// By the system's number and the duct's name.
    operations: HashMap<(u32, String), stored::Operation>,
}

impl Entries {
    /// Gives `read` what holds for the whole building, and returns the rest.
    pub fn read(stored: stored::Case, read: &mut ReadShared) -> Self {
        let case = &mut read.shared.case;
        case.name = stored.name;
        case.running_per_year = stored.running_h.map_or(case.running_per_year, value);
        case.filters = stored.filters.map_or(case.filters, Into::into);
        for flows in stored.rooms.unwrap_or_default() {
            match read.rooms.find(&flows.room) {
                Ok(room) if case.room_flows(room) != [None, None] => {
                    read.causes.push(format!("the case lists room \"{}\" twice", shortened(&flows.room)));
                }
                Ok(room) => case.set_room_flows(room, [flows.supply_m3h.map(value), flows.extract_m3h.map(value)]),
                Err(cause) => read.causes.push(format!("in the case: {cause}")),
            }
        }

        let mut entries = Self::default();
        for weather in stored.weather.unwrap_or_default() {
            entries.winds.insert(weather.system.unwrap_or(1), value(weather.wind_ms.unwrap_or(0.0)));
        }
        for operation in stored.ducts.unwrap_or_default() {
            let key = (operation.system.unwrap_or(1), operation.duct.clone());
            if let Some(earlier) = entries.operations.insert(key, operation) {
                read.causes.push(format!("the case lists duct \"{}\" twice", shortened(&earlier.duct)));
            }
        }
        entries
    }

    pub fn take_wind(&mut self, system: u32) -> Velocity {
        self.winds.remove(&system).unwrap_or_default()
    }

    pub fn take_operation(&mut self, system: u32, duct: &str) -> stored::Operation {
        self.operations.remove(&(system, duct.to_owned())).unwrap_or_default()
    }

    /// A cause for each entry that no system or duct has taken.
    pub fn unclaimed(self) -> Vec<String> {
        let mut causes = Vec::new();
        for system in self.winds.into_keys() {
            causes.push(format!("the case gives the weather of system {system}, but there is no such system"));
        }
        for (system, duct) in self.operations.into_keys() {
            causes.push(format!("the case lists duct \"{}\", but system {system} has no such duct", shortened(&duct)));
        }
        causes.sort();
        causes
    }
}

pub fn fan_setting(stored: values::FanSetting) -> FanSetting {
    match stored {
        values::FanSetting::DesignFlow => FanSetting::DesignFlow,
        values::FanSetting::Flow { m3h } => FanSetting::Flow(value(m3h)),
        values::FanSetting::Pressure { pa } => FanSetting::Pressure(value(pa)),
        values::FanSetting::Speed { pct } => FanSetting::Speed(value(pct)),
    }
}

/// Sets how a duct runs. A fan of which the case says nothing runs at full speed, or gives the design flow if it has no
/// curve.
pub fn operate(duct: &mut Duct, stored: &stored::Operation) -> Result<(), &'static str> {
    duct.operation.design = stored.design_m3h.map(value);
    duct.operation.basis = if stored.shares_room == Some(true) { FlowBasis::Room } else { FlowBasis::Own };
    let has_curve = duct.section.fan.as_ref().map(|fan| fan.performance.is_some());
    duct.operation.fan = match (stored.fan.map(fan_setting), has_curve) {
        (Some(_), None) => return Err("the case sets its fan, but it has none"),
        (Some(FanSetting::Speed(_)), Some(false)) => return Err("the case sets its fan's speed, which needs a curve"),
        (Some(setting), Some(_)) => setting,
        (None, Some(true)) => FanSetting::Speed(FULL_SPEED),
        (None, Some(false) | None) => FanSetting::DesignFlow,
    };
    Ok(())
}

/// `None` if the case asks nothing of this duct.
fn stored_operation(network: &Network, id: SectionId, system: u32) -> Option<stored::Operation> {
    let Operation { design, basis, fan } = network.operation(id);
    if design.is_none() && basis == FlowBasis::Own && !network.has_fan(id) {
        return None;
    }
    let setting = match fan {
        FanSetting::DesignFlow => values::FanSetting::DesignFlow,
        FanSetting::Flow(flow) => values::FanSetting::Flow { m3h: number(flow) },
        FanSetting::Pressure(pressure) => values::FanSetting::Pressure { pa: number(pressure) },
        FanSetting::Speed(speed) => values::FanSetting::Speed { pct: number(speed) },
    };
    Some(stored::Operation {
        duct: network[id].name.clone(),
        system: unless(system, 1),
        design_m3h: design.map(number),
        shares_room: unless(basis == FlowBasis::Room, false),
        fan: if network.has_fan(id) { Some(setting) } else { None },
    })
}

pub fn stored_case(project: &Project) -> stored::Case {
    let case = &project.shared().case;
    let mut rooms = Vec::new();
    for (id, room) in project.shared().rooms.iter() {
        let [supply_m3h, extract_m3h] = case.room_flows(id).map(|flow| flow.map(number));
        if supply_m3h.is_some() || extract_m3h.is_some() {
            rooms.push(stored::RoomFlows { room: room.name.clone(), supply_m3h, extract_m3h });
        }
    }
    let (mut weather, mut ducts) = (Vec::new(), Vec::new());
    for ((_, system), place) in project.systems().zip(1..) {
        let network = &system.network;
        if network.case.wind.0 != 0.0 {
            weather.push(stored::Weather { system: unless(place, 1), wind_ms: Some(number(network.case.wind)) });
        }
        ducts.extend(network.ids().filter_map(|id| stored_operation(network, id, place)));
    }
    stored::Case {
        name: case.name.clone(),
        running_h: Some(number(case.running_per_year)),
        filters: unless(case.filters, Case::default().filters).map(Into::into),
        weather: list(weather),
        rooms: list(rooms),
        ducts: list(ducts),
    }
}
