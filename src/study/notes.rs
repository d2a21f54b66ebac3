//! What a user should know about a result. Like findings are gathered into one line.

use super::verdict::{Standing, standing};
use crate::network::{FittingKind, Project, Section, SectionId, Source, spacing};
use crate::physics::air::MACH_LIMIT;
use crate::physics::tee::Direction;
use crate::physics::{damper, separator};
use crate::solver::Solved;
use crate::units::{Length, Roughness, Size, Units, Velocity};

const NAMES_SHOWN: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Warning,
    Remark,
}

#[derive(Clone, Debug)]
pub struct Note {
    pub level: Level,
    /// The first section that it is about.
    pub section: Option<SectionId>,
    pub text: String,
}

impl Note {
    pub fn warning(section: Option<SectionId>, text: String) -> Self {
        Self { level: Level::Warning, section, text }
    }

    pub fn remark(text: String) -> Self {
        Self { level: Level::Remark, section: None, text }
    }
}

/// "b1, b2 and 7 more".
pub fn name_list(project: &Project, ids: &[SectionId]) -> String {
    let names: Vec<&str> = ids.iter().take(NAMES_SHOWN).map(|&id| project.network[id].name.as_str()).collect();
    match ids.len() - names.len() {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

/// A value that is possible, but more likely a slip of the unit.
pub fn likely_slip(section: &Section, velocity: Velocity) -> Option<&'static str> {
    let (width, height): (Size, Size) = (section.shape.width(), section.shape.height());
    if width.0.min(height.0) < 0.025 {
        Some("this duct is under 25 mm (1 in) across; check the size's unit")
    } else if width.0.max(height.0) > 6.0 {
        Some("this duct is over 6 m (20 ft) across; check the size's unit")
    } else if section.length > Length(500.0) {
        Some("this duct is over 500 m (1640 ft) long; check the length's unit")
    } else if section.roughness > Roughness(0.01) {
        Some("the wall is rougher than any duct material; check the roughness's unit")
    } else {
        (velocity.0.abs() > 25.0).then_some("the air moves at over 25 m/s (4900 fpm); check the size and the flow")
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Finding {
    Reversed,
    Stalled,
    Shut,
    Sealed,
    Noisy,
    Touchy,
    Compressible,
    Slip(&'static str),
    OutOfRange(&'static str),
    NegativeZeta,
}

impl Finding {
    fn note(self, project: &Project, ids: &[SectionId]) -> Note {
        let names: String = name_list(project, ids);
        let remedy: &str =
            "Make that branch smaller, or add resistance (dampers or grilles) to the outlets that get too much.";
        let text: String = match self {
            Self::Reversed if project.direction == Direction::Supply => {
                format!("Reversed flow at {names}: room air is sucked in. {remedy}")
            }
            Self::Reversed => format!("Reversed flow at {names}: exhaust air blows into the room. {remedy}"),
            Self::Stalled => format!("Stalled flow at {names}: almost no air passes, and it may turn round. {remedy}"),
            Self::Shut => format!("No air reaches {names}: a gate or damper on the way is shut."),
            Self::Sealed => {
                format!("No air passes {names}: a part that is rated at a design flow of zero counts as shut.")
            }
            Self::Touchy => format!(
                "Plate nearly at its stop at {names}: rounding it to a step can move the flow by more than the tolerance. \
                 Let a damper or a smaller duct do that throttling."
            ),
            Self::Noisy => format!(
                "Damper past 60° at {names}: expect noise and a touchy setting. Use a smaller duct, or less fan pressure."
            ),
            Self::Compressible => {
                format!("Above Mach 0.3 in {names}: air is no longer incompressible, so these results do not hold.")
            }
            Self::Slip(hint) => format!("{names}: {hint}."),
            Self::OutOfRange(limit) => format!("Outside the source's range at {names}: {limit}."),
            Self::NegativeZeta => {
                format!("Negative junction ζ at {names}. This is real: the faster stream drags the slower one along.")
            }
        };
        let level: Level = if matches!(self, Self::OutOfRange(_) | Self::NegativeZeta | Self::Sealed) {
            Level::Remark
        } else {
            Level::Warning
        };
        Note { level, section: ids.first().copied(), text }
    }
}

fn findings(project: &Project, solved: &Solved, id: SectionId) -> Vec<Finding> {
    let (section, velocity): (&Section, Velocity) = (&project.network[id], solved.velocity(id));
    let mut found: Vec<Finding> = Vec::new();
    if solved.circuit.is_outlet(solved.circuit.slot(id)) {
        found.extend(match standing(solved, id, project.tolerance) {
            _ if velocity.0 < -1e-9 => Some(Finding::Reversed),
            Standing::Stalled if solved.total_flow().0 > 0.0 => Some(Finding::Stalled),
            Standing::Shut => Some(Finding::Shut),
            _ => None,
        });
    }
    found.extend(
        section.damper.filter(|it| it.angle > damper::NOISY && it.angle < damper::SHUT).map(|_| Finding::Noisy),
    );
    let is_sealed: bool = solved.design(id).0 == 0.0
        && section.fittings.iter().any(|it| matches!(it.kind, FittingKind::Rated(loss) if loss.0 > 0.0));
    found.extend(is_sealed.then_some(Finding::Sealed));
    // Near a stop the flow goes with the gap, and rounding may move the plate by half a step.
    let gap: Option<Size> = section.inlet.separator.map(|it| project.trunk_width(id) * it.gate.0.min(1.0 - it.gate.0));
    found.extend(
        gap.filter(|gap| gap.0 > 0.0 && project.gate_step.0 > 2.0 * project.tolerance.0 * gap.0)
            .map(|_| Finding::Touchy),
    );
    found.extend((solved.circuit.air.mach(velocity) > MACH_LIMIT).then_some(Finding::Compressible));
    found.extend(likely_slip(section, velocity).map(Finding::Slip));
    found.extend(solved.explain(project, id).iter().filter_map(|loss| loss.out_of_range).map(Finding::OutOfRange));
    let drags: bool =
        section.inlet.zeta.is_none() && solved.section(id).junction_zeta.is_some_and(|zeta| zeta.0 < -0.005);
    found.extend((drags && velocity.0 > 0.0).then_some(Finding::NegativeZeta));
    found
}

fn stall_note(project: &Project, solved: &Solved, units: Units) -> Option<Note> {
    let Source::Fan(fan) = &project.source else { return None };
    let peak = fan.stall_peak()?.flow;
    let text: String = match solved.total_flow() < peak {
        true => format!(
            "The fan runs in its stall region, below the hump at {}: it may surge, and other operating points may exist. \
             Choose a smaller fan, or lower the system's resistance.",
            units.show(peak)
        ),
        false => format!(
            "The fan curve has a stall hump at {}. The operating point is clear of it; do not throttle below that flow.",
            units.show(peak)
        ),
    };
    Some(Note::warning(None, text))
}

/// Warnings first.
pub fn of(project: &Project, solved: &Solved, units: Units) -> Vec<Note> {
    let mut groups: Vec<(Finding, Vec<SectionId>)> = Vec::new();
    for id in project.network.walk() {
        for finding in findings(project, solved, id) {
            match groups.iter_mut().find(|(known, _)| *known == finding) {
                Some((_, ids)) if ids.last() == Some(&id) => {}
                Some((_, ids)) => ids.push(id),
                None => groups.push((finding, vec![id])),
            }
        }
    }
    let mut notes: Vec<Note> = groups.iter().map(|(finding, ids)| finding.note(project, ids)).collect();
    notes.extend(stall_note(project, solved, units));
    notes.extend(spacing::summary(&spacing::clearances(project)).map(Note::remark));
    let sections = || project.network.ids().map(|id| &project.network[id]);
    if project.separator_table.is_none() && sections().any(|section| section.inlet.separator.is_some()) {
        notes.push(Note::remark(separator::CAVEAT.to_owned()));
    }
    if project.has_corrections() {
        notes.push(Note::remark(
            "The model carries corrections fitted to site readings. That is a calibration, not a validation."
                .to_owned(),
        ));
    }
    notes.sort_by_key(|note| note.level);
    notes
}
