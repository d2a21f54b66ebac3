//! Brings projects of earlier format versions up to date.

use std::collections::HashSet;
use std::sync::Arc;

use airsplit_model::drawing::{Course, draw_as};
use airsplit_model::network::{Assembled, Assembly, Case, Fault, Point, Problem, Record, Source, System};
use airsplit_model::physics::fan::CurveError;
use airsplit_model::physics::tee::Direction;

use super::case::{Entries, fan_setting};
use super::from_stored::{Draft, Drafts};
use super::read_duct::{ReadDuct, performance, value};
use super::read_shared::ReadShared;
use super::write_duct::list;
use super::{stored, values, version_1};

/// What is installed, and what belongs in a case.
fn split_source(source: values::Source) -> (Option<stored::FanCurve>, values::FanSetting) {
    match source {
        values::Source::DesignFlow => (None, values::FanSetting::DesignFlow),
        values::Source::Flow { m3h } => (None, values::FanSetting::Flow { m3h }),
        values::Source::Pressure { pa } => (None, values::FanSetting::Pressure { pa }),
        values::Source::Fan { speed_pct, top_speed_pct, pressure, curve } => (
            Some(stored::FanCurve { points: curve, pressure, top_speed_pct }),
            values::FanSetting::Speed { pct: speed_pct },
        ),
    }
}

/// Version 2 says how a project runs beside what is built. This takes all of that out, as a case.
///
/// Returns `None` if the project has no such field.
pub fn take_case(project: &mut stored::Project) -> Option<stored::Case> {
    let mut weather = Vec::new();
    for (system, number) in project.systems.iter_mut().flatten().zip(1..) {
        if let Some(wind_ms) = system.wind_ms.take() {
            weather.push(stored::Weather { system: Some(number), wind_ms: Some(wind_ms) });
        }
    }

    let mut rooms = Vec::new();
    for room in project.rooms.iter_mut().flatten() {
        let (supply_m3h, extract_m3h) = (room.supply_m3h.take(), room.extract_m3h.take());
        if supply_m3h.is_some() || extract_m3h.is_some() {
            rooms.push(stored::RoomFlows { room: room.name.clone(), supply_m3h, extract_m3h });
        }
    }

    let (mut ducts, mut named) = (Vec::new(), HashSet::new());
    for duct in &mut project.ducts {
        let mut fan = None;
        if let Some(source) = duct.fan.take() {
            let (curve, setting) = split_source(source);
            (duct.has_fan, duct.fan_curve, fan) = (Some(true), curve, Some(setting));
        }
        let (design_m3h, shares_room) = (duct.design_m3h.take(), duct.shares_room.take());
        // Validation reports two ducts of one name, so the case need not.
        let is_first_of_its_name = named.insert((duct.system.unwrap_or(1), duct.id.clone()));
        if is_first_of_its_name && (design_m3h.is_some() || shares_room.is_some() || fan.is_some()) {
            ducts.push(stored::Operation { duct: duct.id.clone(), system: duct.system, design_m3h, shares_room, fan });
        }
    }

    let (running_h, filters) = (project.running_h.take(), project.filters.take());
    if running_h.is_none() && filters.is_none() && weather.is_empty() && rooms.is_empty() && ducts.is_empty() {
        return None;
    }
    Some(stored::Case {
        name: Case::default().name,
        running_h,
        filters,
        weather: list(weather),
        rooms: list(rooms),
        ducts: list(ducts),
    })
}

fn read_source(source: values::Source) -> Result<Source, CurveError> {
    let (curve, setting) = split_source(source);
    Ok(Source::of(curve.map(performance).transpose()?.as_ref(), fan_setting(setting)))
}

/// Adds a section of version 1 to its tree.
fn add_section(assembly: &mut Assembly<'static>, old: version_1::Section, problems: &mut Vec<Problem>) {
    let duct = stored::Duct {
        id: old.id,
        length_m: old.length_m,
        diameter_mm: old.diameter_mm,
        width_mm: old.width_mm,
        height_mm: old.height_mm,
        roughness_mm: old.roughness_mm,
        angle_deg: old.angle_deg,
        takeoff: old.takeoff,
        joint: old.joint,
        junction_zeta: old.junction_zeta,
        gate: old.gate,
        plate_mm: old.plate_mm,
        damper_deg: old.damper_deg,
        fittings: old.fittings,
        group_zeta: old.group_zeta,
        outlet: old.outlet,
        measured_m3h: old.measured_m3h,
        site_zeta: old.site_zeta,
        locked: old.locked,
        ..stored::Duct::default()
    };
    let operation = stored::Operation { design_m3h: old.design_m3h, ..stored::Operation::default() };
    let ReadDuct { duct, references, mut causes } = ReadDuct::new(duct, &operation);
    if !references.is_empty() {
        causes.push("format version 1 has no catalogue".to_owned());
    }
    let id = assembly.add(Record { duct, from: old.from.map(Into::into), leg: old.leg.map(Into::into) });
    problems.extend(causes.into_iter().map(|cause| Problem::at(id, Fault::Unreadable(cause))));
}

fn course(old: &version_1::Section) -> Option<Course> {
    let (x, y) = old.drawn_m?;
    Some(Course { offset: Point::new(x, y), setback: old.setback_m.unwrap_or(0.0), ..Course::default() })
}

/// The tree of version 1 becomes one system, and its source a fan at the first duct's start.
pub fn read_version_1(old: version_1::Project) -> Drafts {
    let mut settings = stored::Project {
        version: old.version,
        title: old.title,
        description: old.description,
        client: old.client,
        engineer: old.engineer,
        air: old.air,
        tolerance_pct: old.tolerance_pct,
        efficiency_pct: old.efficiency_pct,
        running_h: old.running_h,
        settled_spread_pct: old.settled_spread_pct,
        crowded_spread_pct: old.crowded_spread_pct,
        gate_step_mm: old.gate_step_mm,
        damper_step_deg: old.damper_step_deg,
        separator_law: old.separator_law,
        separator_table: old.separator_table,
        reading_spread_pct: old.reading_spread_pct,
        ..stored::Project::default()
    };
    let mut read = ReadShared::take_from(&mut settings);
    if let Some(case) = take_case(&mut settings) {
        Entries::read(case, &mut read);
    }
    let source = match old.source.map(read_source) {
        None => Source::DesignFlow,
        Some(Ok(source)) => source,
        Some(Err(cause)) => {
            read.causes.push(cause.to_string());
            Source::DesignFlow
        }
    };
    let direction = old.direction.map_or(Direction::Supply, Into::into);

    let count = old.sections.len();
    let courses: Vec<Option<Course>> = old.sections.iter().map(course).collect();
    let (mut assembly, mut section_problems) = (Assembly::default(), Vec::new());
    for section in old.sections {
        add_section(&mut assembly, section, &mut section_problems);
    }
    // A source that was chosen before anything was drawn needs a duct to stay in.
    if count == 0 && (source != Source::DesignFlow || direction == Direction::Exhaust) {
        let holder = stored::Duct { id: "fan".to_owned(), needs_size: Some(true), ..stored::Duct::default() };
        assembly.add(Record { duct: ReadDuct::new(holder, &stored::Operation::default()).duct, from: None, leg: None });
    }
    let Assembled { mut network, mut problems, choices } = assembly.finish(direction, Some(source));
    if courses.iter().any(Option::is_some) {
        draw_as(&mut network, &courses);
    }
    network.case.wind = value(old.wind_ms.unwrap_or(0.0));

    let shared = Arc::new(read.shared);
    let system = System { measured_pressure: old.measured_pa.map(value), ..System::new(network, shared.clone()) };
    problems.append(&mut section_problems);
    if count > 0 {
        problems.extend(system.design_gaps());
    }
    let draft = Draft { system, problems, choices, places: (0..count as u32).collect() };
    Drafts { shared, systems: vec![draft], causes: read.causes }
}
