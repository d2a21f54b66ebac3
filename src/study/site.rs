//! Fits the model to flows measured on site, by adding a ζ to each outlet.

use super::notes::{Note, name_list};
use super::{Failure, Progress};
use crate::network::{Project, SectionId, Source};
use crate::solver::{Circuit, Parts, Solution, Solver};
use crate::units::{Flow, Fraction, Pressure, Quantity, Units, Zeta, count_of, round_significant};

const MOST_ROUNDS: usize = 60;
/// A correction may cancel at most this share of an outlet section's own loss.
const MOST_RELIEF: f64 = 0.9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PressureBasis {
    Measured,
    /// The project's fixed pressure, or its fan curve.
    FromSource,
    /// The least at which no outlet resists less than drawn.
    Inferred,
}

#[derive(Clone, Debug)]
pub struct Fit {
    pub readings: usize,
    pub unread: usize,
    /// Read as zero though open, or as more though shut.
    pub unusable: Vec<SectionId>,
    pub fan_pressure: Pressure,
    pub basis: PressureBasis,
    pub total_flow: Flow,
    /// The largest gap left between a reading and the fitted model.
    pub misfit: Fraction,
}

struct Outlet {
    slot: usize,
    measured: Option<f64>,
    /// From an earlier round.
    earlier: Option<f64>,
    /// Dynamic pressure per flow squared.
    dynamic: f64,
    zeta: f64,
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    0.5 * (values[(values.len() - 1) / 2] + values[values.len() / 2])
}

/// The driving pressure while the readings were taken. `drawn` has the uncorrected losses at those flows.
fn driving_pressure(project: &Project, circuit: &Circuit, outlets: &[Outlet], drawn: &Solution) -> (f64, PressureBasis) {
    if let Some(pressure) = project.measured_pressure {
        return ((pressure + circuit.wind).0, PressureBasis::Measured);
    }
    if let Some((pressure, _)) = circuit.drive(drawn.flows[0]) {
        return (pressure, PressureBasis::FromSource);
    }
    let read = || outlets.iter().filter(|outlet| outlet.measured.is_some());
    let least: f64 = read().map(|outlet| drawn.paths[outlet.slot]).fold(0.0, f64::max);
    let known: Vec<f64> = read().filter_map(|it| Some(drawn.paths[it.slot] + it.earlier? * it.dynamic * drawn.flows[it.slot].powi(2))).collect();
    (if known.is_empty() { least } else { least.max(median(known)) }, PressureBasis::Inferred)
}

/// Replaces the project's corrections. An outlet without a reading keeps its own, or else gets the median one.
pub fn fit(project: &mut Project, progress: &Progress) -> Result<Fit, Failure> {
    let mut bare: Project = project.clone();
    bare.clear_corrections();
    let (circuit, mut solver): (Circuit, Solver) = (super::compile(&bare)?, Solver::default());
    let reading = |slot: usize| -> Option<f64> { project.network[circuit.id(slot)].outlet.measured.map(|flow| flow.0) };
    let unusable: Vec<SectionId> =
        circuit.outlets().filter(|&slot| reading(slot).is_some_and(|flow| (flow > 0.0) != circuit.is_open(slot))).map(|slot| circuit.id(slot)).collect();
    let outlet = |slot: usize| -> Outlet {
        let earlier: Option<f64> = project.network[circuit.id(slot)].outlet.correction.map(|zeta| zeta.0);
        Outlet { slot, measured: reading(slot).filter(|&flow| flow > 0.0), earlier, dynamic: circuit.air.dynamic_factor(circuit.parts(slot).area), zeta: 0.0 }
    };
    let mut outlets: Vec<Outlet> = circuit.open_outlets().map(outlet).collect();
    let readings: usize = outlets.iter().filter(|outlet| outlet.measured.is_some()).count();
    if readings == 0 {
        return Err(Failure::Unsuitable("There are no site readings: give at least one open outlet a measured flow above zero."));
    }
    let mut measured: Vec<Option<f64>> = vec![None; circuit.len()];
    outlets.iter().for_each(|outlet| measured[outlet.slot] = outlet.measured);
    let mut fitted: Circuit = circuit.clone();
    let mut model: Solution = solver.design(&circuit);
    let mut outcome: (f64, PressureBasis, f64) = (0.0, PressureBasis::Inferred, f64::INFINITY);
    // The unread outlets' flows load the shared ducts, and are known only from the fit itself.
    for round in 0..MOST_ROUNDS {
        progress.reach(round as f64 / MOST_ROUNDS as f64)?;
        let drawn: Solution = solver.sum_losses(&circuit, circuit.gather(|slot| measured[slot].unwrap_or(model.flows[slot])));
        let (driving, basis): (f64, PressureBasis) = driving_pressure(project, &circuit, &outlets, &drawn);
        for outlet in &mut outlets {
            outlet.zeta = outlet.measured.map_or(0.0, |flow| (driving - drawn.paths[outlet.slot]) / (outlet.dynamic * flow * flow));
        }
        let typical: f64 = median(outlets.iter().filter(|outlet| outlet.measured.is_some()).map(|outlet| outlet.zeta).collect());
        for outlet in &mut outlets {
            let parts: &Parts = circuit.parts(outlet.slot);
            let floor: f64 = -MOST_RELIEF * (parts.open_end.forward + parts.fittings.forward + parts.damper).max(0.0) / outlet.dynamic;
            outlet.zeta = outlet.measured.map_or(outlet.earlier.unwrap_or(typical), |_| outlet.zeta).clamp(floor, 1e8);
            fitted.alter(outlet.slot, |changed| changed.open_end.forward = parts.open_end.forward + outlet.zeta * outlet.dynamic);
        }
        fitted.source = Source::Pressure(Pressure(driving) - circuit.wind);
        model = solver.solve_from(&fitted, &drawn)?;
        let misfit: f64 = outlets.iter().filter_map(|outlet| Some((model.flows[outlet.slot] / outlet.measured? - 1.0).abs())).fold(0.0, f64::max);
        let settled: bool = misfit < 1e-7 || (misfit - outcome.2).abs() < 1e-9;
        outcome = (driving, basis, misfit);
        if settled {
            break;
        }
    }
    for outlet in &outlets {
        let zeta: f64 = if outlet.zeta.abs() < 1e-6 { 0.0 } else { round_significant(outlet.zeta, 7) };
        project.network[circuit.id(outlet.slot)].outlet.correction = Some(Zeta::new(zeta).storable());
    }
    Ok(Fit {
        readings,
        unread: outlets.len() - readings,
        unusable,
        fan_pressure: Pressure(outcome.0) - circuit.wind,
        basis: outcome.1,
        total_flow: Flow(model.flows[0]),
        misfit: Fraction(outcome.2),
    })
}

impl Fit {
    pub fn notes(&self, project: &Project, units: Units) -> Vec<Note> {
        let basis: &str = match self.basis {
            PressureBasis::Measured => "as measured",
            PressureBasis::FromSource => "from the project's source",
            PressureBasis::Inferred => "inferred; a measured fan pressure would sharpen the fit",
        };
        let (flow, pressure): (String, String) = (units.show(self.total_flow), units.show(self.fan_pressure));
        let mut notes: Vec<Note> = vec![Note::remark(format!("Fitted to {}: the fan gave {flow} at {pressure} ({basis}).", count_of(self.readings, "site reading")))];
        if self.unread > 0 {
            notes.push(Note::remark(format!("{} without a reading kept an earlier correction or got the median one.", count_of(self.unread, "outlet"))));
        }
        if let Some(&first) = self.unusable.first() {
            let names: String = name_list(project, &self.unusable);
            notes.push(Note::warning(Some(first), format!("Readings left out at {names}: zero where the way is open, or air where it is shut. Check for a blockage or a leak.")));
        }
        if self.misfit.0 > 0.01 {
            let text: String = format!("The fit misses a reading by {}: that fan pressure is too low for these flows. Check it, and the drawing.", units.show(self.misfit));
            notes.push(Note::warning(None, text));
        }
        notes
    }
}
