//! The ways in which a study can fail.

use airsplit_model::network::{Problem, SectionId, System};
use airsplit_model::note::{NAMES_SHOWN, fan_name};
use airsplit_model::physics::fan::FanPoint;
use airsplit_model::progress::Cancelled;
use airsplit_model::units::{Flow, Fraction, Units, count_of, fixed};

use crate::solver::NoConvergence;

#[derive(Clone, Debug)]
pub enum Failure {
    /// The question makes no sense for this system.
    Unsuitable(&'static str),
    /// The system's first gap, and how many it has.
    Unfinished(Problem, usize),
    /// All air must pass both the supply and the exhaust outlets, whose design totals are these.
    Unequal([Flow; 2]),
    /// A fan holds more flow than can pass this section's regulator, or than can leave this fan.
    Choked(SectionId),
    NoConvergence(NoConvergence),
    /// The system resists too little to meet the curve, which ends here.
    BeyondFanCurve(SectionId, FanPoint),
    /// The system resists too much to meet the curve, which starts here.
    BeforeFanCurve(SectionId, FanPoint),
    /// Site readings that no setting mends: each outlet with its share of the air that the model gives it, lowest first.
    Starved(Vec<(SectionId, Fraction)>),
    /// Air was measured behind a shut control.
    Leaking(SectionId),
    /// The fitted model misses this outlet's reading by this much.
    Misfit(SectionId, Fraction),
    /// The work ended without a result, for this reason.
    Stopped(&'static str),
    Cancelled,
}

impl From<NoConvergence> for Failure {
    fn from(stuck: NoConvergence) -> Self {
        Self::NoConvergence(stuck)
    }
}

impl From<Cancelled> for Failure {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl Failure {
    pub const EMPTY: Self = Self::Unsuitable("The project has no duct sections.");

    pub fn section(&self) -> Option<SectionId> {
        match *self {
            Self::NoConvergence(stuck) => Some(stuck.worst),
            Self::Starved(ref outlets) => outlets.first().map(|&(id, _)| id),
            Self::Leaking(id) | Self::Misfit(id, _) | Self::Choked(id) => Some(id),
            Self::Unfinished(ref problem, _) => problem.section,
            Self::Unsuitable(_)
            | Self::Unequal(_)
            | Self::BeyondFanCurve(..)
            | Self::BeforeFanCurve(..)
            | Self::Stopped(_)
            | Self::Cancelled => None,
        }
    }

    /// Whether the system is at fault as it was given, and not for want of a solution.
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::Unsuitable(_) | Self::Unfinished(..) | Self::Unequal(_))
    }

    pub fn message(&self, system: &System, units: Units) -> String {
        let point =
            |point: &FanPoint| -> String { format!("{} at {}", units.show(point.flow), units.show(point.pressure)) };
        let name = |id: SectionId| -> &str { &system.network[id].name };
        let curve = |id: &SectionId| match system.network.fans().nth(1) {
            Some(_) => format!("The curve of {}", fan_name(system, *id)),
            None => "The fan curve".to_owned(),
        };
        match self {
            Self::Unsuitable(reason) | Self::Stopped(reason) => (*reason).to_owned(),
            Self::Unfinished(Problem { section, cause }, count) => {
                let place = section.map_or_else(String::new, |id| format!(" at {}", name(id)));
                let more =
                    if *count > 1 { format!(" It has {}.", count_of(count - 1, "more gap")) } else { String::new() };
                format!("The system is unfinished{place}: {cause}.{more}")
            }
            Self::Unequal([supply, exhaust]) => format!(
                "The design flows add up to {} where air leaves and {} where it enters, but it is the same air. Make them agree, or leave one end without a design flow.",
                units.show(*supply),
                units.show(*exhaust)
            ),
            Self::Choked(id) if system.network[*id].regulator().is_some() => format!(
                "The fan holds more flow than the regulators let through, as in {}. Lower its flow, or give it a pressure or a curve.",
                name(*id)
            ),
            Self::Choked(id) => {
                format!("The way to or from {} is shut, so it cannot hold its flow.", fan_name(system, *id))
            }
            Self::NoConvergence(stuck) => {
                let cause = match system.unresisting_outlets().first() {
                    Some(&bare) => format!(
                        "The path to \"{}\" has no resistance at all. Give that outlet some resistance, such as a \
                         grille, a damper or a smaller duct.",
                        name(bare)
                    ),
                    None => format!(
                        "The worst section is \"{}\", where the pressures are {} from closing. Check its size and its \
                         losses, or give it some resistance, such as a grille, a damper or a smaller duct.",
                        name(stuck.worst),
                        units.show(stuck.residual)
                    ),
                };
                format!("No convergence after {} steps. {cause}", stuck.iterations)
            }
            Self::Starved(outlets) => {
                let gets = |&(id, share): &(SectionId, Fraction)| match share.0 {
                    0.0 => format!("{} gets no air", name(id)),
                    share => format!("{} gets {}% of its air", name(id), fixed(100.0 * share, 0)),
                };
                let mut findings: Vec<String> = outlets.iter().take(NAMES_SHOWN).map(gets).collect();
                if outlets.len() > NAMES_SHOWN {
                    findings
                        .push(format!("under half reaches {}", count_of(outlets.len() - NAMES_SHOWN, "more outlet")));
                }
                format!(
                    "By the readings, {}. Look for a blockage, a shut damper or a fan fault before setting anything, \
                     then measure again. If that resistance belongs there, add it to the drawing.",
                    findings.join(", ")
                )
            }
            Self::Leaking(id) => format!(
                "Air was measured at {}, though the way there is shut. Look for a leak, or correct the settings, \
                 before setting anything.",
                name(*id)
            ),
            Self::Misfit(id, _)
                if let Some(duct) =
                    system.network.toward_source(*id).find(|&it| system.network[it].regulator().is_some()) =>
            {
                format!(
                    "The reading at {} is not what the regulator in {} should give, so the fit gives no settings. Check \
                     that regulator and its set flow.",
                    name(*id),
                    name(duct)
                )
            }
            Self::Misfit(id, gap) => format!(
                "The fit misses the reading at {} by {}, so it gives no settings. Check the fan's pressure, the \
                 readings and the drawing.",
                name(*id),
                units.show(*gap)
            ),
            Self::BeyondFanCurve(id, last) => format!(
                "{} never meets the system: it ends at {}, where the ducts need less pressure. \
                 Add points at higher flows, or choose a smaller fan.",
                curve(id),
                point(last)
            ),
            Self::BeforeFanCurve(id, first) => format!(
                "{} never meets the system: it starts at {}, where the ducts need more pressure. \
                 Add points at lower flows, open dampers, or choose a stronger fan.",
                curve(id),
                point(first)
            ),
            Self::Cancelled => "Cancelled.".to_owned(),
        }
    }
}
