//! The fans' duties, in words.

use airsplit_model::network::{Source, System};
use airsplit_model::note::{capitalised, fan_name};
use airsplit_model::physics::fan::FanPoint;
use airsplit_model::physics::regulator::MOST_DROP;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Measure, Units};

use crate::solver::{Calculation, Circuit, Solved, Solver};

const FANS_NAMED: usize = 3;

/// "2000 m³/h at 65.4 Pa", with both of the fan's pressures where they differ from the ducts' own.
fn duty_point(circuit: &Circuit, fan: usize, FanPoint { flow, pressure }: FanPoint, units: Units) -> String {
    let point = format!("{} at {}", units.show(flow), units.show(pressure));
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
    let circuit = &solved.circuit;
    let clause = |(fan, &duty): (usize, &FanPoint)| {
        let verb = if solved.calculation == Calculation::Design || circuit.held_flow(fan).is_some() {
            "must deliver"
        } else {
            "gives"
        };
        let name = fan_name(system, circuit.fans[fan].section);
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
pub fn duty(system: &System, solved: &Solved, units: Units) -> String {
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
    let source = if matches!(circuit.source(), Source::Fan(_)) { "This fan" } else { "The fixed pressure" };
    let is_designed = design.0 > 0.0
        && !system.network.is_on_ring(circuit.fans[0].section)
        && (!circuit.has_free_ends() || system.design_gaps().is_empty());
    match is_designed
        .then(|| Solver::default().solve_at_design(circuit).ok())
        .flatten()
        .filter(|needed| !needed.hardest_throttle().is_some_and(|(_, loss)| loss > MOST_DROP))
        .filter(|needed| super::analysis::choke(circuit, needed, 0).is_none())
    {
        Some(needed) if is_at(needed.total) && !circuit.has_regulators() => format!("The fan must deliver {point}."),
        Some(needed) => format!(
            "The fan must deliver {}, with these settings. {source} gives {point}.",
            duty_point(circuit, 0, FanPoint { flow: needed.total, pressure: needed.driving - circuit.wind }, units)
        ),
        None => format!("{source} gives {point}."),
    }
}
