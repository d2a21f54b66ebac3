//! Reads the cases after the first, each of which holds only what differs.

use std::collections::{HashMap, HashSet};

use airsplit_model::network::{DuctChange, Fault, Readings, Shared};
use airsplit_model::units::UnitSystem;

use super::case::{fan_control, fan_setting, read_heading};
use super::fault::{ProjectFault, on_line};
use super::systems::UncheckedSystem;
use crate::FileProblem;
use crate::project::stored::{self, FIRST_SYSTEM, quantity};

pub fn add_to_list(cases: &[stored::Case], shared: &mut Shared) {
    for stored in cases {
        let case = shared.add_case(String::new());
        read_heading(stored, shared.case_mut(case));
    }
}

/// `lines` has the line of each entry for a duct, case after case.
pub fn read_changes(
    cases: &[stored::Case],
    lines: &[usize],
    systems: &mut [UncheckedSystem],
    faults: &mut Vec<FileProblem>,
) {
    if cases.is_empty() {
        return;
    }
    let mut ducts = HashMap::new();
    for (index, read) in systems.iter().enumerate() {
        let network = &read.system.network;
        ducts.extend(network.ids().map(|id| ((FIRST_SYSTEM + index as u32, network[id].name.clone()), (index, id))));
    }
    let mut lines = lines.iter().copied();
    for (case, stored) in (1..).zip(cases) {
        if stored.rooms.is_some() || stored.weather.is_some() {
            faults.push(on_line(None, ProjectFault::OnlyInFirstCase));
        }
        let mut listed = HashSet::new();
        for entry in stored.ducts.iter().flatten() {
            let line = lines.next();
            let system = entry.system.unwrap_or(FIRST_SYSTEM);
            let duct = entry.duct.clone();
            match ducts.get(&(system, duct.clone())) {
                None => faults.push(on_line(line, ProjectFault::OperationOfUnknownDuct { system, duct })),
                Some(place) if !listed.insert(place) => faults.push(on_line(line, ProjectFault::DuctListedTwice(duct))),
                Some(_) if entry.shares_room.is_some() => faults.push(on_line(line, ProjectFault::OnlyInFirstCase)),
                Some(&(index, id)) => {
                    let network = &mut systems[index].system.network;
                    let change = change(entry);
                    match change.faults(&network[id], UnitSystem::Si).into_iter().next() {
                        None => network.cases_mut(id).set(case, change),
                        Some(cause) => {
                            let fault = Fault::InCase { case: stored.name.clone(), cause: Box::new(cause) };
                            faults.push(on_line(line, fault).in_section(&duct));
                        }
                    }
                }
            }
        }
    }
}

fn change(stored: &stored::Operation) -> DuctChange {
    DuctChange {
        design: stored.design_m3h.map(quantity),
        set_flow: stored.constant_m3h.map(quantity),
        damper: stored.damper_deg.map(quantity),
        is_shut: stored.shut == Some(true),
        fan: stored.fan.map(fan_setting),
        control: stored.control.map(fan_control),
        readings: Readings(
            [stored.measured_m3h, stored.first_reading_m3h, stored.last_reading_m3h].map(|flow| flow.map(quantity)),
        ),
        ..DuctChange::default()
    }
}
