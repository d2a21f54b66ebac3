//! Migrates format version 1. Its tree becomes one system, and its source becomes a fan at the start of the first duct.

use std::sync::Arc;

use airsplit_model::drawing::{RelativeRoute, draw_as};
use airsplit_model::network::{AssembledNetwork, Duct, Operation, Point, SectionId, Source, System, TreeList, TreeRow};
use airsplit_model::physics::fan::CurveError;
use airsplit_model::physics::tee::Direction;

use super::fault::ProjectFault;
use super::outline::Outline;
use super::shared::SharedIds;
use super::systems::{DuctLines, UncheckedSystem};
use super::{UncheckedProject, case, duct, shared, version_2};
use crate::FileProblem;
use crate::project::stored::{self, quantity, version_1};

pub fn read(old: version_1::Project, outline: &Outline) -> UncheckedProject {
    let settings = stored::Project {
        version: old.version,
        title: old.title,
        description: old.description,
        client: old.client,
        engineer: old.engineer,
        air: old.air,
        tolerance_pct: old.tolerance_pct,
        efficiency_pct: old.efficiency_pct,
        settled_spread_pct: old.settled_spread_pct,
        crowded_spread_pct: old.crowded_spread_pct,
        gate_step_mm: old.gate_step_mm,
        damper_step_deg: old.damper_step_deg,
        separator_law: old.separator_law,
        separator_table: old.separator_table,
        reading_spread_pct: old.reading_spread_pct,
        ..stored::Project::default()
    };
    let mut faults = Vec::new();
    let (mut shared, _) = shared::read(&settings, &mut faults);
    if let Some(hours) = old.running_h {
        shared.case.running_per_year = quantity(hours);
    }
    let shared = Arc::new(shared);

    let source = read_source(old.source).unwrap_or_else(|fault| {
        faults.push(FileProblem::general(ProjectFault::from(fault)));
        Source::DesignFlow
    });
    let direction = old.direction.map_or(Direction::Supply, Into::into);
    let section_count = old.sections.len();
    let (assembled, section_faults) = assemble_tree(old.sections, direction, source);

    let mut system = System::new(assembled.network, shared.clone());
    system.network.case.wind = quantity(old.wind_ms.unwrap_or(0.0));
    system.measured_pressure = old.measured_pa.map(quantity);

    let lines = (0..section_count).map(|index| DuctLines { duct: outline.line_of_duct(index), operation: None });
    let mut read = UncheckedSystem::new(system, assembled.choices, lines.collect());
    read.add_problems(assembled.problems);
    for (section, fault) in section_faults {
        read.add_fault(section, fault);
    }
    // Later versions may hold an unfinished drawing, but a tree of version 1 must be complete.
    if section_count > 0 {
        read.add_problems(read.system.design_gaps());
    }
    UncheckedProject { version: old.version, shared, systems: vec![read], faults }
}

fn read_source(source: Option<stored::Source>) -> Result<Source, CurveError> {
    let Some(source) = source else { return Ok(Source::DesignFlow) };
    let (curve, setting) = version_2::split_source(source);
    let performance = curve.as_ref().map(duct::performance).transpose()?;
    Ok(Source::of(performance.as_ref(), case::fan_setting(setting)))
}

/// Returns the tree, and the faults of its single sections.
fn assemble_tree(
    sections: Vec<version_1::Section>,
    direction: Direction,
    source: Source,
) -> (AssembledNetwork, Vec<(SectionId, ProjectFault)>) {
    let centrelines: Vec<Option<RelativeRoute>> = sections.iter().map(centreline).collect();
    let mut assembly = TreeList::default();
    let mut faults = Vec::new();
    for section in sections {
        let mut section_faults = Vec::new();
        let id = assembly.add(read_section(section, &mut section_faults));
        faults.extend(section_faults.into_iter().map(|fault| (id, fault)));
    }

    // A source that was chosen before anything was drawn needs a duct to stand in.
    if centrelines.is_empty() && (source != Source::DesignFlow || direction == Direction::Exhaust) {
        let holder = stored::Duct { id: "fan".to_owned(), needs_size: Some(true), ..stored::Duct::default() };
        let section = duct::read(&holder, &SharedIds::default(), &mut Vec::new());
        assembly.add(TreeRow { duct: Duct::from(section), from: None, leg: None });
    }

    let mut assembled = assembly.finish(direction, Some(source));
    if centrelines.iter().any(Option::is_some) {
        draw_as(&mut assembled.network, &centrelines);
    }
    (assembled, faults)
}

fn read_section(old: version_1::Section, faults: &mut Vec<ProjectFault>) -> TreeRow<'static> {
    let mut fittings = old.fittings.unwrap_or_default();
    let listed_count = fittings.len();
    fittings.retain(|fitting| !matches!(fitting.part, stored::FittingKind::Catalogue(_)));
    let uses_catalogue = fittings.len() < listed_count;

    let stored = stored::Duct {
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
        fittings: Some(fittings),
        group_zeta: old.group_zeta,
        outlet: old.outlet,
        measured_m3h: old.measured_m3h,
        site_zeta: old.site_zeta,
        locked: old.locked,
        ..stored::Duct::default()
    };
    let section = duct::read(&stored, &SharedIds::default(), faults);
    if uses_catalogue {
        faults.push(ProjectFault::CatalogueInVersion1);
    }

    let operation = Operation::with_design_flow(old.design_m3h.map(quantity));
    TreeRow { duct: Duct::new(section, operation), from: old.from.map(Into::into), leg: old.leg.map(Into::into) }
}

/// Returns `None` for a section that was never drawn.
fn centreline(section: &version_1::Section) -> Option<RelativeRoute> {
    let (x, y) = section.drawn_m?;
    Some(RelativeRoute {
        offset: Point::new(x, y),
        setback: section.setback_m.unwrap_or(0.0),
        ..RelativeRoute::default()
    })
}
