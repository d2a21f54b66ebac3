//! A project as a schedule, and what a schedule cannot hold.

use super::columns::Field;
use super::system;
use crate::files::table::{Cell, Column, Table};
use crate::network::{ControlKind, Details, FittingKind, Lock, Project, Rating, Section, SectionId};
use crate::physics::air::Air;
use crate::physics::friction::Material;
use crate::physics::opening::OpenEnd;
use crate::physics::shape::Shape;
use crate::physics::takeoff::Takeoff;
use crate::physics::tee::Leg;
use crate::physics::transition::Transition;
use crate::solver::fitting_coefficient;
use crate::units::{Flow, Ratio};

fn zeta_sum(project: &Project, section: &Section, design: Flow, is_wanted: fn(FittingKind) -> bool) -> f64 {
    let kinds = section.ungrouped_fittings().map(|(_, fitting)| fitting.kind).filter(|&kind| is_wanted(kind));
    kinds
        .map(|kind| fitting_coefficient(kind, section, design, project.air.air(), project.direction).zeta.forward)
        .sum()
}

/// All of a section's rated parts as one.
fn rating(project: &Project, section: &Section, design: Flow) -> Option<Rating> {
    let ratings = || {
        section
            .fittings
            .iter()
            .filter_map(|it| if let FittingKind::Rated(rating) = it.kind { Some(rating) } else { None })
    };
    let zeta: f64 = zeta_sum(project, section, design, FittingKind::is_rated);
    let whole: Rating = match ratings().find_map(|rating| rating.flow).filter(|_| zeta.is_finite()) {
        Some(flow) => {
            Rating { loss: Air::STANDARD.dynamic_pressure(flow / section.shape.area()) * zeta, flow: Some(flow) }
        }
        None => Rating::at_design(ratings().map(|rating| rating.loss).sum()),
    };
    (whole.loss.0 != 0.0).then_some(whole)
}

fn locks(section: &Section) -> String {
    let lock = |kind: ControlKind| -> Option<Lock> { section.control(kind).map(|(_, lock)| lock) };
    let all = [
        ("size", Some(section.size_lock)),
        ("gate", lock(ControlKind::Separator)),
        ("damper", lock(ControlKind::Damper)),
    ];
    all.into_iter()
        .filter(|&(_, lock)| lock == Some(Lock::Locked))
        .map(|(word, _)| word)
        .collect::<Vec<&str>>()
        .join(" ")
}

fn cell(project: &Project, id: SectionId, design: Flow, field: Field) -> Cell {
    let (network, section): (_, &Section) = (&project.network, &project.network[id]);
    let is_round: bool = matches!(section.shape, Shape::Round { .. });

    match field {
        Field::Id => Cell::text(&section.name),
        Field::From => network.parent(id).map_or(Cell::Empty, |parent| Cell::text(&network[parent].name)),
        Field::Leg => {
            network.leg(id).map_or(Cell::Empty, |leg| Cell::text(if leg == Leg::Run { "run" } else { "branch" }))
        }
        Field::Length => section.length.into(),
        Field::Diameter => is_round.then(|| section.shape.width()).into(),
        Field::Width => (!is_round).then(|| section.shape.width()).into(),
        Field::Height => (!is_round).then(|| section.shape.height()).into(),
        Field::Size | Field::Shape => Cell::Empty,
        Field::Roughness => Some(section.roughness).filter(|&it| it != Material::Galvanised.roughness()).into(),
        Field::Zeta => {
            let sum: f64 =
                section.group_zeta.unwrap_or_default().0 + zeta_sum(project, section, design, |kind| !kind.is_rated());
            (sum != 0.0).then_some(Ratio(sum)).into()
        }
        Field::Loss => rating(project, section, design).map(|rating| rating.loss).into(),
        Field::Rated => rating(project, section, design).and_then(|rating| rating.flow).into(),
        Field::Design => section.outlet.design.map(|_| design).into(),
        Field::OutletZeta => {
            (section.outlet.end != OpenEnd::Free).then(|| section.outlet.end.zeta(project.direction)).into()
        }
        Field::Plate => section.inlet.plate_length.into(),
        Field::Angle => Some(section.inlet.angle).filter(|angle| angle.0 != 90.0).into(),
        Field::JunctionZeta => section.inlet.zeta.into(),
        Field::Gate => section.inlet.separator.map(|it| it.gate.ratio()).into(),
        Field::Damper => section.damper.map(|it| it.angle).into(),
        Field::Measured => section.outlet.measured.into(),
        Field::Takeoff if section.inlet.takeoff == Takeoff::Sharp => Cell::Empty,
        Field::Takeoff => Cell::text(section.inlet.takeoff.name()),
        Field::SiteZeta => section.correction.into(),
        Field::Locked => Cell::text(&locks(section)),
        _ if network.root() == Some(id) => system::cell(project, field),
        _ => Cell::Empty,
    }
}

/// With only the columns that the project uses.
pub fn table(project: &Project) -> Table<'_> {
    let (ids, design): (Vec<SectionId>, Vec<Flow>) = (project.network.ids().collect(), project.network.design_flows());
    let is_used = |field: &Field| {
        matches!(field, Field::Id | Field::From | Field::Leg)
            || ids.iter().any(|&id| cell(project, id, design[id.index()], *field) != Cell::Empty)
    };
    let fields: Vec<Field> = Field::ALL.iter().copied().filter(is_used).collect();
    let columns: Vec<Column> =
        fields.iter().map(|field| Column { key: field.key(), title: field.key(), measure: field.measure() }).collect();
    Table::new("Schedule", columns, ids, move |id| {
        fields.iter().map(|&field| cell(project, id, design[id.index()], field)).collect()
    })
    .of_inputs()
}

/// One sentence, if anything is lost.
pub fn omissions(project: &Project) -> Option<String> {
    let any = |test: fn(&Section) -> bool| -> bool { project.network.ids().any(|id| test(&project.network[id])) };
    let usual: Project = Project::default();
    let same_settings: bool =
        (project.reading_spread, project.operation, project.uncertainty, project.gate_step, project.damper_step)
            == (usual.reading_spread, usual.operation, usual.uncertainty, usual.gate_step, usual.damper_step);
    let lost: [(bool, &str); 7] = [
        (project.separator_table.is_some(), "the project's separator table"),
        (
            any(|it| it.inlet.transition != Transition::default()),
            "tapered joints and the choice of contraction formula",
        ),
        (
            any(|it| {
                it.group_zeta.is_some()
                    || it.fittings.iter().any(|part| !matches!(part.kind, FittingKind::Own(_) | FittingKind::Rated(_)))
            }),
            "the kinds of fittings (their ζ are summed)",
        ),
        (
            any(|it| matches!(it.outlet.end, OpenEnd::MuModel | OpenEnd::Orifice(_))),
            "outlet models (their ζ is written)",
        ),
        (any(|it| it.course.is_some()), "the drawing"),
        (project.details != Details::default(), "the project details"),
        (!same_settings, "the study settings"),
    ];
    let lost: Vec<&str> = lost.into_iter().filter(|&(is_lost, _)| is_lost).map(|(_, what)| what).collect();
    (!lost.is_empty())
        .then(|| format!("A schedule cannot hold {}. Save a .ron project to keep everything.", lost.join("; ")))
}
