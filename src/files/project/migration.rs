//! From format version 1 to the document: its tree becomes one system, and its source a fan at the first duct's start.

use std::sync::Arc;

use super::from_stored::{Draft, Drafts};
use super::read_duct::{ReadDuct, source, value};
use super::read_shared::ReadShared;
use super::streamed::{Intake, Streamed};
use super::{stored, version_1};
use crate::drawing::{Course, draw_as};
use crate::network::{Assembled, Assembly, Point, Problem, Record, SectionId, Source, System};
use crate::physics::tee::Direction;

#[derive(Default)]
pub struct SectionIntake {
    assembly: Assembly<'static>,
    problems: Vec<Problem>,
    /// Empty until a section is drawn.
    courses: Vec<Option<Course>>,
}

impl SectionIntake {
    fn add(&mut self, duct: stored::Duct, from: Option<String>) -> SectionId {
        let leg = duct.leg.map(Into::into);
        let ReadDuct { section, references, mut causes } = duct.into();
        causes.extend(references.first().map(|_| "format version 1 has no catalogue".to_owned()));
        let id: SectionId = self.assembly.add(Record { section: section.into(), from: from.map(Into::into), leg });
        self.problems.extend(causes.into_iter().map(|cause| Problem::at(id, cause)));
        id
    }
}

impl Intake for SectionIntake {
    type Item = version_1::Section;

    fn take(&mut self, old: version_1::Section) {
        let duct = stored::Duct {
            id: old.id,
            leg: old.leg,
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
            design_m3h: old.design_m3h,
            outlet: old.outlet,
            measured_m3h: old.measured_m3h,
            site_zeta: old.site_zeta,
            locked: old.locked,
            ..stored::Duct::default()
        };
        let id = self.add(duct, old.from);
        if let Some((x, y)) = old.drawn_m {
            self.courses.resize(id.index(), None);
            self.courses.push(Some(Course {
                offset: Point::new(x, y),
                setback: old.setback_m.unwrap_or(0.0),
                ..Course::default()
            }));
        }
    }
}

pub fn drafts(old: version_1::Project<Streamed<SectionIntake>>) -> Drafts {
    let ReadShared { shared, mut causes, .. } = ReadShared::take_from(&mut stored::Project {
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
        losses: None,
        leakage: None,
        filters: None,
        price_per_kwh: None,
        noise_limit: None,
        sizing: None,
        levels: None,
        rooms: None,
        catalogue: None,
        systems: None,
        nodes: None,
        ducts: (),
        plans: Vec::new(),
    });
    let Streamed(mut intake) = old.sections;
    let source =
        old.source.and_then(|it| source(it).map_err(|cause| causes.push(cause.to_string())).ok()).unwrap_or_default();
    let (direction, count) = (old.direction.map_or(Direction::Supply, Into::into), intake.assembly.len());
    // A source that was chosen before anything was drawn needs a duct to stay in.
    if count == 0 && (source != Source::DesignFlow || direction == Direction::Exhaust) {
        intake.add(stored::Duct { id: "fan".to_owned(), needs_size: Some(true), ..stored::Duct::default() }, None);
    }
    let Assembled { mut network, mut problems, choices } = intake.assembly.finish(direction, Some(source));
    if !intake.courses.is_empty() {
        intake.courses.resize(count, None);
        draw_as(&mut network, &intake.courses);
    }
    let shared = Arc::new(shared);
    let system = System {
        wind: value(old.wind_ms.unwrap_or(0.0)),
        measured_pressure: old.measured_pa.map(value),
        ..System::new(network, shared.clone())
    };
    problems.append(&mut intake.problems);
    if count > 0 {
        problems.extend(system.design_gaps());
    }
    Drafts { shared, systems: vec![Draft { system, problems, choices, places: (0..count as u32).collect() }], causes }
}
