//! The two basic calculations, and the ways in which a study can fail.

use super::notes::NAMES_SHOWN;
use crate::network::{Project, SectionId};
use crate::physics::fan::FanPoint;
use crate::solver::{Calculation, Circuit, NoConvergence, Solution, Solved, Solver};
use crate::units::{Flow, Fraction, Units, count_of, fixed};

#[derive(Clone, Debug)]
pub enum Failure {
    /// The question makes no sense for this project.
    Unsuitable(&'static str),
    NoConvergence(NoConvergence),
    /// The system resists too little to meet the curve, which ends here.
    BeyondFanCurve(FanPoint),
    /// The system resists too much to meet the curve, which starts here.
    BeforeFanCurve(FanPoint),
    /// Site readings that no setting mends: each outlet with its share of the air that the model gives it, lowest first.
    Starved(Vec<(SectionId, Fraction)>),
    /// Air was measured behind a shut control.
    Leaking(SectionId),
    /// The fitted model misses this outlet's reading by this much.
    Misfit(SectionId, Fraction),
    Cancelled,
}

impl From<NoConvergence> for Failure {
    fn from(stuck: NoConvergence) -> Self {
        Self::NoConvergence(stuck)
    }
}

impl Failure {
    pub const EMPTY: Self = Self::Unsuitable("The project has no duct sections.");

    pub fn section(&self) -> Option<SectionId> {
        match *self {
            Self::NoConvergence(stuck) => Some(stuck.worst),
            Self::Starved(ref outlets) => outlets.first().map(|&(id, _)| id),
            Self::Leaking(id) | Self::Misfit(id, _) => Some(id),
            Self::Unsuitable(_) | Self::BeyondFanCurve(_) | Self::BeforeFanCurve(_) | Self::Cancelled => None,
        }
    }

    pub fn message(&self, project: &Project, units: Units) -> String {
        let point =
            |point: &FanPoint| -> String { format!("{} at {}", units.show(point.flow), units.show(point.pressure)) };
        let name = |id: SectionId| -> &str { &project.network[id].name };
        match self {
            Self::Unsuitable(reason) => (*reason).to_owned(),
            Self::NoConvergence(stuck) => {
                let culprit: String = match project.unresisting_outlets().first() {
                    Some(&bare) => format!("The path to \"{}\" has no resistance at all.", name(bare)),
                    None => format!(
                        "The worst section is \"{}\", whose path is {} from the source's pressure.",
                        name(stuck.worst),
                        units.show(stuck.residual)
                    ),
                };
                format!(
                    "No convergence after {} steps. {culprit} Give that outlet some resistance, such as a grille, a \
                     damper or a smaller duct.",
                    stuck.iterations
                )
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
            Self::Misfit(id, gap) => format!(
                "The fit misses the reading at {} by {}, so it gives no settings. Check the fan's pressure, the \
                 readings and the drawing.",
                name(*id),
                units.show(*gap)
            ),
            Self::BeyondFanCurve(last) => format!(
                "The fan curve never meets the system: it ends at {}, where the ducts need less pressure. \
                 Add points at higher flows, or choose a smaller fan.",
                point(last)
            ),
            Self::BeforeFanCurve(first) => format!(
                "The fan curve never meets the system: it starts at {}, where the ducts need more pressure. \
                 Add points at lower flows, open dampers, or choose a stronger fan.",
                point(first)
            ),
            Self::Cancelled => "Cancelled.".to_owned(),
        }
    }
}

pub fn compile(project: &Project) -> Result<Circuit, Failure> {
    Circuit::compile(project).ok_or(Failure::EMPTY)
}

pub fn design(project: &Project) -> Result<Solved, Failure> {
    let circuit: Circuit = compile(project)?;
    Ok(Solved { solution: Solver::default().design(&circuit), circuit, calculation: Calculation::Design })
}

/// Of the outlets that get air at design flows, the one whose path loses most.
pub fn critical_outlet(circuit: &Circuit) -> SectionId {
    let design: Solution = Solver::default().design(circuit);
    // After a balance all paths lose the same, and the critical one is the one that is throttled least.
    let unthrottled: Vec<f64> = (0..circuit.len()).fold(Vec::with_capacity(circuit.len()), |mut held, slot| {
        let own: f64 =
            if circuit.is_open(slot) { circuit.parts(slot).damper * design.flows[slot].powi(2) } else { 0.0 };
        held.push(own + held.get(circuit.parent(slot)).copied().unwrap_or(0.0));
        held
    });
    let rank = |slot: &usize| -> f64 {
        design.paths[*slot] - 1e-3 * unthrottled[*slot]
            + 1e-6 * design.driving.0.abs() * *slot as f64 / circuit.len() as f64
    };
    let served = circuit.outlets().filter(|&slot| design.flows[slot] > 0.0);
    circuit.id(served.max_by(|a, b| rank(a).total_cmp(&rank(b))).unwrap_or(circuit.len() - 1))
}

pub fn solve(project: &Project) -> Result<Solved, Failure> {
    solve_circuit(compile(project)?)
}

pub fn solve_circuit(circuit: Circuit) -> Result<Solved, Failure> {
    let solution: Solution = Solver::default().solve(&circuit)?;
    check_fan(&circuit, &solution)?;
    Ok(Solved { circuit, solution, calculation: Calculation::Solve })
}

/// An operating point off the given curve would be a guess, so it is no result.
pub fn check_fan(circuit: &Circuit, solution: &Solution) -> Result<(), Failure> {
    let flow: Flow = Flow(solution.flows[0]);
    let Some(fan) = circuit.fan().filter(|fan| !fan.covers(flow) && circuit.is_open(0)) else { return Ok(()) };
    let (first, last) = fan.ends();
    Err(if flow > last.flow { Failure::BeyondFanCurve(last) } else { Failure::BeforeFanCurve(first) })
}
