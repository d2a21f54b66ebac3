//! Whether each outlet, and the system, is within tolerance.

use super::notes::{capitalised, fan_name};
use super::objection::Objection;
use crate::network::{SectionId, Source, System};
use crate::physics::fan::FanPoint;
use crate::physics::regulator::MOST_DROP;
use crate::physics::tee::Direction;
use crate::solver::{Calculation, Circuit, Solved, Solver};
use crate::units::{Flow, Fraction, Measure, Units, count_of, fixed};

/// Below this share of its design flow, an open outlet has stalled.
const STALLED: f64 = 0.05;
const FANS_NAMED: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Within,
    High,
    Low,
    Stalled,
    Reversed,
    Shut,
    /// It has no design flow.
    Free,
}

impl Standing {
    pub fn word(self) -> &'static str {
        match self {
            Self::Within => "ok",
            Self::High => "too much",
            Self::Low => "too little",
            Self::Stalled => "stalled",
            Self::Reversed => "reversed",
            Self::Shut => "shut",
            Self::Free => "free",
        }
    }
}

/// "+7.3%".
pub fn percent(share: Fraction) -> String {
    let number: String = fixed(share.0 * 100.0, 1);
    format!("{}{number}%", if number.starts_with('-') || number == "0.0" { "" } else { "+" })
}

/// What an outlet's error is measured against: its design flow, or the mean one if it is to get no air.
pub(super) fn yardstick(circuit: &Circuit, slot: usize) -> f64 {
    match circuit.parts(slot).design.0 {
        0.0 => (circuit.design_flow().0 / circuit.open_outlets().len().max(1) as f64).max(1e-6),
        design => design,
    }
}

pub(super) fn relative_error(circuit: &Circuit, flows: &[f64], slot: usize) -> f64 {
    (flows[slot] - circuit.parts(slot).design.0) / yardstick(circuit, slot)
}

pub(super) fn is_within(error: f64, tolerance: Fraction) -> bool {
    error.abs() <= tolerance.0 + 1e-9
}

pub fn standing(solved: &Solved, id: SectionId, tolerance: Fraction) -> Standing {
    let slot: usize = solved.circuit.slot(id);
    match relative_error(&solved.circuit, &solved.solution.flows, slot) {
        _ if !solved.is_outlet(id) => Standing::Free,
        error if is_within(error, tolerance) => Standing::Within,
        _ if !solved.circuit.is_open(slot) => Standing::Shut,
        _ if solved.flow(id).0 < 0.0 => Standing::Reversed,
        error if error < STALLED - 1.0 => Standing::Stalled,
        error if error < 0.0 => Standing::Low,
        _ => Standing::High,
    }
}

/// By [`SectionId::index`]. Going in the solver's order is several times as quick as asking for each in the drawing's.
pub fn standings(system: &System, solved: &Solved) -> Vec<Standing> {
    let mut all = vec![Standing::Free; system.network.id_bound()];
    for id in solved.circuit.outlets().map(|slot| solved.circuit.id(slot)) {
        all[id.index()] = standing(solved, id, system.shared.tolerance);
    }
    all
}

#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    pub outlets: usize,
    pub outside: usize,
    pub worst: SectionId,
    pub worst_error: Fraction,
    pub objection: Option<Objection>,
    /// Whether the flows rest on corrections from site readings.
    is_predicted: bool,
}

/// "2000 m³/h at 65.4 Pa", with both of the fan's pressures where they differ from the ducts' own.
fn duty_point(circuit: &Circuit, fan: usize, FanPoint { flow, pressure }: FanPoint, units: Units) -> String {
    let point: String = format!("{} at {}", units.show(flow), units.show(pressure));
    match circuit.fans[fan].ducted {
        Direction::Supply => point,
        Direction::Exhaust => format!(
            "{point} static, or {} total with an outlet as large as the duct",
            units.show(circuit.fan_total(fan, flow, pressure))
        ),
    }
}

/// What each of several fans does, or must do.
fn duties(system: &System, solved: &Solved, units: Units) -> String {
    let circuit: &Circuit = &solved.circuit;
    let clause = |(fan, &duty): (usize, &FanPoint)| {
        let verb: &str = if solved.calculation == Calculation::Design || circuit.held_flow(fan).is_some() {
            "must deliver"
        } else {
            "gives"
        };
        let name: String = fan_name(system, circuit.fans[fan].section);
        if solved.calculation == Calculation::Design && duty.pressure.0 < -Measure::Pressure.resolution() {
            return format!("{name} is not needed");
        }
        format!("{name} {verb} {}", duty_point(circuit, fan, duty, units))
    };
    let mut clauses: Vec<String> = solved.solution.duties.iter().enumerate().take(FANS_NAMED).map(clause).collect();
    clauses.extend(
        (circuit.fans.len() > FANS_NAMED)
            .then(|| format!("the table of fans has {} more", circuit.fans.len() - FANS_NAMED)),
    );
    capitalised(clauses.join("; ")) + "."
}

/// What the fan must deliver, and apart from that what a given fan or pressure does deliver.
fn duty(system: &System, solved: &Solved, units: Units) -> String {
    let (circuit, flow, pressure) = (&solved.circuit, solved.total_flow(), solved.source_pressure());
    if !circuit.has_one_fan() {
        return duties(system, solved, units);
    }
    if pressure.0 < 0.0 && circuit.wind.0 > 0.0 {
        return format!("The wind alone delivers {}, with {} to spare.", units.show(flow), units.show(-pressure));
    }
    let (design, point) = (circuit.design_flow(), duty_point(circuit, 0, FanPoint { flow, pressure }, units));
    let is_at = |needed: Flow| (flow - needed).0.abs() <= 0.0005 * needed.0;
    if (is_at(design) && !circuit.leaks() && !circuit.has_regulators())
        || circuit.fixed_flow().is_some()
        || solved.calculation == Calculation::Design
    {
        return format!("The fan must deliver {point}.");
    }
    let source: &str = if matches!(circuit.source(), Source::Fan(_)) { "This fan" } else { "The fixed pressure" };
    let is_designed: bool = design.0 > 0.0
        && !system.network.is_on_ring(circuit.fans[0].section)
        && (!circuit.has_free_ends() || system.design_gaps().is_empty());
    match is_designed
        .then(|| Solver::default().solve_at_design(circuit).ok())
        .flatten()
        .filter(|needed| !needed.hardest_throttle().is_some_and(|(_, loss)| loss > MOST_DROP))
    {
        Some(needed) if is_at(needed.total) && !circuit.has_regulators() => format!("The fan must deliver {point}."),
        Some(needed) => format!(
            "The fan must deliver {}, with these settings. {source} gives {point}.",
            duty_point(circuit, 0, FanPoint { flow: needed.total, pressure: needed.driving - circuit.wind }, units)
        ),
        None => format!("{source} gives {point}."),
    }
}

impl Verdict {
    pub fn of(system: &System, solved: &Solved) -> Self {
        Self::of_surveyed(system, solved, &system.surveyed())
    }

    /// For a caller that has kept the system's [`System::surveyed`].
    pub fn of_surveyed(system: &System, solved: &Solved, surveyed: &[SectionId]) -> Self {
        Self {
            objection: Objection::to_surveyed(system, solved, surveyed),
            is_predicted: !surveyed.is_empty()
                && surveyed.iter().all(|&id| system.network[id].outlet.measured.is_none()),
            ..Self::of_flows(solved, system.shared.tolerance)
        }
    }

    /// From the calculated flows alone.
    pub(super) fn of_flows(solved: &Solved, tolerance: Fraction) -> Self {
        let circuit: &Circuit = &solved.circuit;
        let mut verdict: Self = Self {
            outlets: 0,
            outside: 0,
            worst: circuit.id(0),
            worst_error: Fraction(0.0),
            objection: None,
            is_predicted: false,
        };
        for slot in circuit.outlets() {
            let error: f64 = relative_error(circuit, &solved.solution.flows, slot);
            if verdict.outlets == 0 || error.abs() > verdict.worst_error.0.abs() {
                (verdict.worst, verdict.worst_error) = (circuit.id(slot), Fraction(error));
            }
            verdict.outlets += 1;
            verdict.outside += usize::from(!is_within(error, tolerance));
        }
        verdict
    }

    pub fn is_balanced(&self) -> bool {
        self.outlets > 0 && self.outside == 0 && self.objection.is_none()
    }

    /// Whether it is balanced, and what the fan must deliver.
    pub fn sentence(&self, system: &System, solved: &Solved, units: Units) -> String {
        if !solved.circuit.is_open(0) {
            return "Everything is shut: no air reaches any outlet.".to_owned();
        }
        let mut duty: String = duty(system, solved, units);
        if self.outlets == 0 {
            return format!("No outlet has a design flow, so none is judged. {duty}");
        }
        if solved.calculation == Calculation::Solve && self.is_predicted {
            duty.push_str(" This is predicted from site readings: measure again to confirm it.");
        }
        let band: String = format!("±{}", units.show_typed(system.shared.tolerance));
        let worst: String = match (&system.network[self.worst].name, solved.deviation(self.worst)) {
            (name, Some(deviation)) => format!("worst: {name} at {}", percent(deviation)),
            (name, None) => {
                format!("worst: {name}, with {} where it should get none", units.show(solved.flow(self.worst)))
            }
        };
        if solved.calculation == Calculation::Design {
            let names: Vec<&str> = super::critical_outlets(system, &solved.circuit)
                .into_iter()
                .map(|id| system.network[id].name.as_str())
                .collect();
            let path: String = match (names.as_slice(), system.kind()) {
                ([first, last], Direction::Exhaust) | ([last, first], Direction::Supply) => {
                    format!("runs from {first} to {last}")
                }
                _ => format!("ends at {}", names.concat()),
            };
            match solved.circuit.has_one_fan() {
                true => format!(
                    "At design flows the critical path {path} and loses {}. {duty}",
                    units.show(solved.solution.driving)
                ),
                false => format!("At design flows the critical path {path}. {duty}"),
            }
        } else if let Some(objection) = self.objection.filter(|_| self.outside == 0) {
            format!("Not balanced: {}. {duty}", objection.clause(system, units))
        } else if self.is_balanced() && self.worst_error.0.abs() < 0.0005 {
            format!("Balanced: every outlet gets its design flow. {duty}")
        } else if self.is_balanced() {
            format!("Balanced: every outlet is within {band} ({worst}). {duty}")
        } else {
            format!(
                "Not balanced: {} of {} outside {band} ({worst}). {duty}",
                self.outside,
                count_of(self.outlets, "outlet")
            )
        }
    }
}
