//! The steps of reading a model, in order.

use airsplit_model::network::{MAX_SECTIONS, Project, Zones};
use airsplit_model::progress::Progress;
use airsplit_model::units::Units;

use super::archive::step_text;
use super::body::Bodies;
use super::building::Building;
use super::elements::{ElementId, Elements};
use super::findings::{Finding, Findings};
use super::gather::Source;
use super::joining::{Hulls, Joining};
use super::kinds::{Kind, Medium};
use super::parts::Parts;
use super::placement::Placements;
use super::profile::Outlines;
use super::properties::PropertySets;
use super::relations::Relations;
use super::sections::Sections;
use super::series;
use super::skeleton::Skeleton;
use super::step::{INDEXED, Step};
use super::systems::{Assembled, Assembler};
use super::tracing::Tracing;
use super::units::Scales;
use crate::account::{Entry, Standing};
use crate::error::shortened;
use crate::{FileError, Format, Opened, ReadOptions};

/// The shares of the whole work at which these steps end.
const RELATED: f64 = 0.7;
const JOINED: f64 = 0.85;

/// Lays each duct, and joins what meets.
fn connect(
    step: &Step<'_>,
    elements: &mut Elements<'_>,
    findings: &mut Findings,
    progress: &Progress,
) -> Result<(), FileError> {
    // A proxy with no ports and no telling name may be anything at all, such as the wall that a duct ends in.
    let is_portless = |&id: &ElementId| {
        elements[id].mouths.is_empty() && !matches!(elements[id].kind, Kind::Equipment | Kind::Passage)
    };
    let hulls = Hulls::of(elements, elements.ids().into_iter().filter(is_portless));
    let near = |id: ElementId, end| hulls.at(end, id).collect();
    let ducts = elements.ids().into_iter().filter(|&id| elements[id].kind.is_duct());
    let (shapeless, shaped): (Vec<ElementId>, Vec<ElementId>) = ducts.partition(|&id| elements.is_shapeless(id));
    for (done, &id) in shaped.iter().enumerate() {
        elements.lay(id, &near);
        step.reach(RELATED + (JOINED - RELATED) * done as f64 / shaped.len() as f64, progress)?;
    }
    let trunks = Hulls::of(elements, shaped.into_iter().filter(|&id| elements[id].kind == Kind::Duct));
    Joining::run(elements, &hulls, &trunks).into_iter().for_each(|id| findings.add(Finding::Joined, id));
    shapeless.into_iter().for_each(|id| elements.lay(id, &near));
    step.reach(JOINED, progress)
}

/// What is known to carry air, and what is joined to that.
fn air_carriers(elements: &Elements<'_>, findings: &mut Findings) -> Vec<ElementId> {
    let mut zones = Zones::new(elements.all.len());
    for id in elements.ids() {
        elements.neighbours(id).for_each(|other| zones.join(id.0, other.0));
    }
    let mut has_air = vec![false; elements.all.len()];
    (0..has_air.len()).for_each(|at| has_air[zones.of(at)] |= elements.all[at].medium == Medium::Air);
    let (carriers, rest): (Vec<ElementId>, Vec<ElementId>) =
        (0..has_air.len()).map(ElementId).partition(|id| has_air[zones.of(id.0)]);
    for id in rest {
        match (elements[id].medium, elements[id].kind) {
            (Medium::Unknown, Kind::Equipment | Kind::Passage) => {}
            (Medium::Unknown, Kind::Handler | Kind::Recovery) => findings.add(Finding::Stray, id),
            _ => findings.add(Finding::NoAir, id),
        }
    }
    carriers
}

fn skeleton(elements: &Elements<'_>, findings: &mut Findings) -> Skeleton {
    let carriers = air_carriers(elements, findings);
    let mut tracing = Tracing::new(elements, &carriers, findings);
    let (units, rest): (Vec<ElementId>, Vec<ElementId>) = carriers.into_iter().partition(|&id| tracing.is_unit(id));
    rest.into_iter().for_each(|id| tracing.trace(id));
    tracing.trace_units(units);
    let mut skeleton = tracing.skeleton;
    series::settle(elements, &mut skeleton, findings);
    skeleton
}

fn with_damage(mut error: FileError, step: &Step<'_>) -> FileError {
    for damage in step.damage() {
        error = error.and_problem(crate::FileCause::Damaged(damage));
    }
    error
}

fn check(project: &Project, step: &Step<'_>) -> Result<(), FileError> {
    let cause = match (project.section_count(), project.problems(Units::Si).first()) {
        (0, _) => "the model has no ducts and no air terminals".to_owned(),
        (count, _) if count > MAX_SECTIONS => format!("the model has more ducts than the limit of {MAX_SECTIONS}"),
        (_, Some((_, problem))) => format!("the model cannot be used: {}", problem.cause),
        (_, None) => return Ok(()),
    };
    Err(with_damage(FileError::new(cause), step))
}

pub fn read(bytes: Vec<u8>, options: &ReadOptions, progress: &Progress) -> Result<Opened, FileError> {
    let text = step_text(bytes, progress)?;
    let step = Step::index(&text, options.encoding, progress)?;
    let (relations, scales) = (Relations::of(&step, progress, [INDEXED, RELATED])?, Scales::of(&step));
    step.reach(RELATED, progress)?;
    let scales = scales.map_err(|error| with_damage(error, &step))?;
    let source = Source {
        step: &step,
        relations: &relations,
        placements: Placements::new(&step, scales.length),
        properties: PropertySets::new(&step, &relations, scales),
        bodies: Bodies::new(Outlines { step: &step, angle: scales.angle }),
    };
    let (mut elements, mut findings) = (source.elements(progress, RELATED)?, Findings::default());
    connect(&step, &mut elements, &mut findings, progress)?;
    let skeleton = skeleton(&elements, &mut findings);
    let building = Building::of(&source, scales.length, progress, JOINED)?;
    let sections = Sections { elements: &elements, skeleton: &skeleton, options, building, findings: &mut findings };
    let mut assembler = Assembler::new(sections);
    let Assembled { systems, holders, read } = assembler.systems();
    step.reach(1.0, progress)?;

    let Sections { building: Building { mut shared, .. }, .. } = assembler.sections;
    let names = step.all(&["PROJECT"]).flat_map(|project| [5, 2].map(|index| step.text(&project, index)));
    shared.details.title = shortened(&names.into_iter().find(|name| !name.is_empty()).unwrap_or_default());
    let counts =
        [("System", systems.len()), ("Storey", shared.levels.iter().count()), ("Space", shared.rooms.iter().count())];
    let mut project = Project::of(shared, systems);
    Parts { elements: &elements, options, findings: &mut findings }.fit(&mut project, &holders);
    check(&project, &step)?;
    let mut account = findings.entries(&elements, &read);
    account.extend(counts.map(|(what, count)| Entry::general(Standing::Read, &format!("{what} ({count})"))));
    account.extend(step.damage().iter().map(|text| Entry::general(Standing::Missing, text)));
    Ok(Opened { account, headings: findings.headings(), ..Opened::new(project, Format::Model) })
}
