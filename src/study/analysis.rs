//! The two basic calculations, and the ways in which a study can fail.

use crate::network::{Project, SectionId, Source};
use crate::physics::fan::FanPoint;
use crate::solver::{Calculation, Circuit, NoConvergence, Solution, Solved, Solver};
use crate::units::{Flow, Units};

#[derive(Clone, Debug)]
pub enum Failure {
    /// The question makes no sense for this project.
    Unsuitable(&'static str),
    NoConvergence(NoConvergence),
    /// The system resists too little to meet the curve, which ends here.
    BeyondFanCurve(FanPoint),
    /// The system resists too much to meet the curve, which starts here.
    BeforeFanCurve(FanPoint),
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
        if let Self::NoConvergence(stuck) = self { Some(stuck.worst) } else { None }
    }

    pub fn message(&self, project: &Project, units: Units) -> String {
        let point =
            |point: &FanPoint| -> String { format!("{} at {}", units.show(point.flow), units.show(point.pressure)) };
        match self {
            Self::Unsuitable(reason) => (*reason).to_owned(),
            Self::NoConvergence(stuck) => format!(
                "No convergence after {} steps. The worst section is \"{}\", whose path is {} from the source's pressure. \
                 Give that outlet some resistance, such as a grille, a damper or a smaller duct.",
                stuck.iterations,
                project.network[stuck.worst].name,
                units.show(stuck.residual),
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

/// The outlet whose path loses most at design flows.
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
    circuit.id(circuit.outlets().max_by(|a, b| rank(a).total_cmp(&rank(b))).unwrap_or(0))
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
    let Source::Fan(fan) = &circuit.source else { return Ok(()) };
    let ((first, last), flow): ((FanPoint, FanPoint), Flow) = (fan.ends(), Flow(solution.flows[0]));
    if flow > last.flow * 1.000_001 {
        Err(Failure::BeyondFanCurve(last))
    } else if flow < first.flow * 0.999_999 && circuit.is_open(0) {
        Err(Failure::BeforeFanCurve(first))
    } else {
        Ok(())
    }
}
