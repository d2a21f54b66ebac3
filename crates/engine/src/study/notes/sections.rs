//! Findings about single sections. Like findings are gathered into one line.

use std::ops::Range;

use airsplit_model::network::{Rules, Section, SectionId, SizeState, System, spacing};
use airsplit_model::note::{Level, Note, name_list};
use airsplit_model::physics::air::MACH_LIMIT;
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::{Direction, Leg};
use airsplit_model::physics::{damper, regulator};
use airsplit_model::threads::Threads;
use airsplit_model::units::{Length, Roughness, Velocity};

use crate::solver::{Calculation, Junction, Solved};
use crate::study::deviation::{Standing, standing};

/// Sections that one thread takes at a time.
const BLOCK: usize = 1024;
/// Of a part's rated flow. At the first it loses twice its rated pressure, and at the second a sixteenth.
const ABOVE_RATING: f64 = std::f64::consts::SQRT_2;
const BELOW_RATING: f64 = 0.25;

/// A value that is possible, but more likely a slip of the unit.
pub fn likely_slip(section: &Section, velocity: Velocity) -> Option<&'static str> {
    let (width, height) = (section.shape.width(), section.shape.height());
    if width.0.min(height.0) < 0.025 {
        Some("this duct is under 25 mm (1 in) across; check the size's unit")
    } else if width.0.max(height.0) > 6.0 {
        Some("this duct is over 6 m (20 ft) across; check the size's unit")
    } else if section.length > Length(500.0) {
        Some("this duct is over 500 m (1640 ft) long; check the length's unit")
    } else if section.construction.roughness > Roughness(0.01) {
        Some("the wall is rougher than any duct material; check the roughness's unit")
    } else {
        (velocity.0.abs() > 25.0).then_some("the air moves at over 25 m/s (4900 fpm); check the size and the flow")
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Finding {
    Unresisting,
    PlateReachesTee,
    PlateOnOtherTakeoff,
    AboveRating,
    BelowRating,
    TooSlow,
    TooFast,
    GrowingRun,
    Reversed(Direction),
    RegulatorStarved,
    RegulatorStrained,
    RegulatorOffDesign,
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
    /// `remedy` is for a branch that gets no air, or gives it.
    fn note(self, system: &System, ids: &[SectionId], remedy: &str) -> Note {
        let names = name_list(system, ids);

        let text = match self {
            Self::Unresisting => format!(
                "The path to {names} has no resistance at all beyond its tee, so it takes the air of the others. Give it \
                 a length, an outlet ζ or a grille."
            ),
            Self::PlateReachesTee => {
                format!(
                    "The plate at {names} would reach the tee before it, or the start of the duct. Shorten the plate, or move the tee."
                )
            }
            Self::PlateOnOtherTakeoff => format!(
                "The plate at {names} stands in an angled or shaped take-off. Its law is for a sharp opening at 90°, so \
                 confirm the setting by measurement."
            ),
            Self::AboveRating => format!(
                "A part in {names} carries far more than its rated flow, and loses over twice its rated pressure. Choose a \
                 larger part, or correct its rating."
            ),
            Self::BelowRating => format!(
                "A part in {names} carries under a quarter of its rated flow, so it loses next to nothing. Give the figures \
                 of a part of the right size."
            ),
            Self::TooSlow => format!(
                "The air in {names} is slower than the least velocity of the sizing rules, so dust may settle there. Make \
                 the duct smaller, or give it more air."
            ),
            Self::TooFast => format!("The air in {names} is faster than the velocity limit of the sizing rules."),
            Self::GrowingRun => format!(
                "A tee whose run grows is taken to include a taper: {names}. For a sudden step, draw the size change as \
                 a joint of its own."
            ),
            Self::Reversed(Direction::Supply) => {
                format!("Reversed flow at {names}: room air is sucked in. {remedy}")
            }
            Self::Reversed(Direction::Exhaust) => {
                format!("Reversed flow at {names}: exhaust air blows into the room. {remedy}")
            }
            Self::Stalled => format!("Stalled flow at {names}: almost no air passes, and it may turn round. {remedy}"),
            Self::RegulatorStarved => format!(
                "The regulator in {names} lacks the least pressure drop that it needs, so its flow falls short."
            ),
            Self::RegulatorStrained => format!(
                "The regulator in {names} takes over 600 Pa, beyond what such parts hold. Lower the fan's pressure."
            ),
            Self::RegulatorOffDesign => {
                format!("The regulator in {names} is set to another flow than its duct's design flow.")
            }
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
        let level = if matches!(self, Self::OutOfRange(_) | Self::NegativeZeta | Self::Sealed | Self::GrowingRun) {
            Level::Remark
        } else {
            Level::Warning
        };
        Note { level, section: ids.first().copied(), text }
    }
}

/// A part that is throttled or shut is not too large, so too little air counts only if the design gives it as little.
fn rating_finding(system: &System, solved: &Solved, id: SectionId) -> Option<Finding> {
    let (flow, mut finding) = (solved.flow(id).0.abs(), None);
    for rated in system.rated_flows(id) {
        if flow > ABOVE_RATING * rated.0 {
            return Some(Finding::AboveRating);
        }
        if flow > 0.0 && flow.max(solved.design(id).0.abs()) < BELOW_RATING * rated.0 {
            finding = Some(Finding::BelowRating);
        }
    }
    finding
}

/// The velocity limit is checked only where the user has set it, or has left the duct's size to it.
fn velocity_finding(system: &System, section: &Section, velocity: Velocity) -> Option<Finding> {
    let (rules, speed) = (system.shared.sizing, velocity.0.abs());
    if let Some(least) = rules.least_velocity {
        return (speed > 1e-6 && speed < 0.995 * least.0).then_some(Finding::TooSlow);
    }
    let has_limit = section.size == SizeState::Auto || rules.velocity != Rules::usual(rules.method).velocity;
    (has_limit && speed > rules.velocity.0 * (1.0 + system.shared.tolerance.0)).then_some(Finding::TooFast)
}

fn findings(system: &System, solved: &Solved, id: SectionId, found: &mut Vec<Finding>) {
    let (section, velocity) = (&system.network[id], solved.velocity(id));
    if velocity.0 < -1e-9 && system.network.is_outlet(id) {
        found.push(Finding::Reversed(system.network.direction(id)));
    } else if solved.is_outlet(id) {
        found.extend(match standing(solved, id, system.shared.tolerance) {
            Standing::Stalled if solved.total_flow().0 > 0.0 => Some(Finding::Stalled),
            Standing::Shut => Some(Finding::Shut),
            _ => None,
        });
    }
    if let Some(regulator) = section.regulator() {
        let is_off_design = solved.deviation(id).is_some() && (regulator.flow / solved.design(id) - 1.0).abs() > 0.005;
        found.extend(is_off_design.then_some(Finding::RegulatorOffDesign));
        found.extend(
            (solved.calculation == Calculation::Solve && solved.flow(id) < regulator.flow * 0.995)
                .then_some(Finding::RegulatorStarved),
        );
        found.extend(
            (solved.throttle(id) + regulator.least_drop > regulator::MOST_DROP).then_some(Finding::RegulatorStrained),
        );
    }
    found.extend(
        section.damper.filter(|it| it.angle > damper::NOISY && it.angle < damper::SHUT).map(|_| Finding::Noisy),
    );
    let is_sealed = solved.design(id).0 == 0.0 && section.follows_design();
    found.extend(is_sealed.then_some(Finding::Sealed));
    if section.inlet.separator.is_some() {
        found.extend(spacing::plate_reaches_tee(system, id).then_some(Finding::PlateReachesTee));
        let is_square = section.inlet.takeoff == Takeoff::Sharp && (section.inlet.angle.0 - 90.0).abs() < 1.0;
        if !is_square && system.shared.separator_law != SeparatorLaw::Table {
            found.push(Finding::PlateOnOtherTakeoff);
        }
    }
    found.extend(rating_finding(system, solved, id));
    found.extend(velocity_finding(system, section, velocity));
    let junction = solved.circuit.parts(solved.circuit.slot(id)).junction;
    let grows = matches!(junction, Junction::Tee(tee) if tee.leg == Leg::Run && tee.run / tee.common > 1.01);
    found.extend(grows.then_some(Finding::GrowingRun));
    // Near a stop the flow goes with the gap, and rounding may move the plate by half a step.
    let gap = section.inlet.separator.map(|it| system.trunk_width(id) * it.gate.0.min(1.0 - it.gate.0));
    found.extend(
        gap.filter(|gap| gap.0 > 0.0 && system.shared.gate_step.0 > 2.0 * system.shared.tolerance.0 * gap.0)
            .map(|_| Finding::Touchy),
    );
    found.extend((solved.circuit.air.mach(velocity) > MACH_LIMIT).then_some(Finding::Compressible));
    found.extend(likely_slip(section, velocity).map(Finding::Slip));
    solved.limits_passed(system, id, |limit| found.push(Finding::OutOfRange(limit)));
    let drags = section.inlet.zeta.is_none() && solved.section_zeta(id).is_some_and(|zeta| zeta.0 < -0.005);
    found.extend((drags && velocity.0 > 0.0).then_some(Finding::NegativeZeta));
}

/// Each finding with its sections, in the order in which they are first met.
#[derive(Default)]
pub struct Findings(Vec<(Finding, Vec<SectionId>)>);

impl Findings {
    /// `walk` is the network's.
    pub fn of(system: &System, solved: &Solved, walk: &[SectionId]) -> Self {
        let block = |places: Range<usize>| {
            let (mut all, mut own) = (Self::default(), Vec::new());
            for &id in &walk[places] {
                findings(system, solved, id, &mut own);
                own.drain(..).for_each(|finding| all.add(finding, &[id]));
            }
            all.0
        };
        let mut all = Self::default();
        system.unresisting_outlets().into_iter().for_each(|id| all.add(Finding::Unresisting, &[id]));
        for (finding, ids) in Threads::all().map(0..walk.len(), BLOCK, block).into_iter().flatten() {
            all.add(finding, &ids);
        }
        all
    }

    fn add(&mut self, finding: Finding, more: &[SectionId]) {
        match self.0.iter_mut().find(|(known, _)| *known == finding) {
            Some((_, ids)) if ids.last() == more.last() => {}
            Some((_, ids)) => ids.extend(more),
            None => self.0.push((finding, more.to_vec())),
        }
    }

    pub fn add_crowded_plates(&mut self, system: &System, solved: &Solved, crowded_junctions: &[SectionId]) {
        let limit = "the plate was simulated in a settled flow, which needs about 20 diameters of straight duct";
        let is_simulated =
            |id: SectionId| matches!(solved.circuit.parts(solved.circuit.slot(id)).junction, Junction::Passage(_));
        for &trunk in crowded_junctions.iter().filter(|_| system.shared.separator_law == SeparatorLaw::Plate) {
            if let Some(branch) = system.network.branches(trunk).next().filter(|&id| is_simulated(id)) {
                self.add(Finding::OutOfRange(limit), &[branch]);
            }
        }
    }

    pub fn notes(&self, system: &System) -> Vec<Note> {
        let remedy = match self.0.first() {
            Some((Finding::Unresisting, ids)) => {
                format!("The air goes to {}, which nothing holds back.", name_list(system, ids))
            }
            _ => "Make that branch smaller, or add resistance (dampers or grilles) to the outlets that get too much."
                .to_owned(),
        };
        self.0.iter().map(|(finding, ids)| finding.note(system, ids, &remedy)).collect()
    }
}
