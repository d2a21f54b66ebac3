//! Fits the model to flows measured on site, by adding a ζ to each section.

mod share_out;

use super::notes::{Note, name_list};
use super::{Failure, Progress};
use crate::network::{Project, SectionId, Source};
use crate::solver::{BothWays, Circuit, Solution, Solver};
use crate::units::{Flow, Fraction, Own, Pressure, Units, Zeta, count_of, round_significant};
use share_out::{Expectation, Survey};

const MOST_ROUNDS: usize = 60;
/// A correction may cancel at most this share of a section's own loss.
const MOST_RELIEF: f64 = 0.9;
/// More ζ than a grille or a kinked flexible duct explains.
const LARGE_CORRECTION: f64 = 30.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PressureBasis {
    Measured,
    /// The project's fixed pressure, or its fan curve.
    FromSource,
    /// The likeliest, given the readings.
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
    worst: Option<SectionId>,
}

/// The driving pressure while the readings were taken, if anything tells it.
fn known_pressure(project: &Project, circuit: &Circuit, total: f64) -> (Option<f64>, PressureBasis) {
    match (project.measured_pressure, circuit.drive(total)) {
        (Some(pressure), _) => (Some((pressure + circuit.wind).0), PressureBasis::Measured),
        (None, Some((pressure, _))) => (Some(pressure), PressureBasis::FromSource),
        (None, None) => (None, PressureBasis::Inferred),
    }
}

/// Adds to the project's corrections, so that what an earlier round found still counts for outlets not read in this one.
pub fn fit(project: &mut Project, progress: &Progress) -> Result<Fit, Failure> {
    let (circuit, mut solver): (Circuit, Solver) = (super::compile(project)?, Solver::default());
    let reading = |slot: usize| -> Option<f64> { project.network[circuit.id(slot)].outlet.measured.map(|flow| flow.0) };
    let unusable: Vec<SectionId> = circuit
        .outlets()
        .filter(|&slot| reading(slot).is_some_and(|flow| (flow > 0.0) != circuit.is_open(slot)))
        .map(|slot| circuit.id(slot))
        .collect();
    let mut measured: Vec<Option<f64>> = vec![None; circuit.len()];
    circuit.open_outlets().for_each(|slot| measured[slot] = reading(slot).filter(|&flow| flow > 0.0));
    let readings: usize = measured.iter().flatten().count();
    if readings == 0 {
        return Err(Failure::Unsuitable(
            "There are no site readings: give at least one open outlet a measured flow above zero.",
        ));
    }
    let expectation: Expectation = if project.has_corrections() { Expectation::NoBias } else { Expectation::MoreLoss };
    let (mut fitted, mut model): (Circuit, Solution) = (circuit.clone(), solver.design(&circuit));
    let (mut basis, mut misfit): (PressureBasis, f64) = (PressureBasis::Inferred, f64::INFINITY);
    // The unread outlets' flows load the shared ducts, and are known only from the fit itself.
    for round in 0..MOST_ROUNDS {
        progress.reach(round as f64 / MOST_ROUNDS as f64)?;
        let drawn: Solution =
            solver.sum_losses(&circuit, circuit.gather(|slot| measured[slot].unwrap_or(model.flows[slot])));
        let flows: &[f64] = &drawn.flows;
        let floor = |slot: usize| -> f64 {
            let junction: f64 = circuit.parts(slot).junction_loss(flows[circuit.parent(slot)], flows[slot]);
            -MOST_RELIEF * (circuit.evaluate(slot, flows).loss - junction).max(0.0)
        };
        let known: Option<f64>;
        (known, basis) = known_pressure(project, &circuit, flows[0]);
        let (driving, extras): (f64, Vec<f64>) =
            Survey { circuit: &circuit, flows, measured: &measured, driving: known, expectation }.share_out(floor);
        for slot in (0..circuit.len()).filter(|&slot| flows[slot] != 0.0) {
            fitted.alter(slot, |parts| {
                parts.fittings = circuit.parts(slot).fittings.plus(BothWays::same(extras[slot] / flows[slot].powi(2)))
            });
        }
        fitted.source = Source::Pressure(Pressure(driving) - circuit.wind);
        model = solver.solve_from(&fitted, &drawn)?;
        let gaps =
            measured.iter().zip(&model.flows).filter_map(|(reading, flow)| Some((flow / (*reading)? - 1.0).abs()));
        let before: f64 = std::mem::replace(&mut misfit, gaps.fold(0.0, f64::max));
        if misfit < 1e-7 || (misfit - before).abs() < 1e-9 {
            break;
        }
    }
    for slot in (0..circuit.len()).filter(|&slot| circuit.is_open(slot)) {
        let added: f64 = (fitted.parts(slot).fittings.forward - circuit.parts(slot).fittings.forward)
            / circuit.air.dynamic_factor(circuit.parts(slot).area);
        let correction: &mut Option<Zeta<Own>> = &mut project.network[circuit.id(slot)].correction;
        let zeta: f64 = (correction.unwrap_or_default().0 + added).clamp(-1e8, 1e8);
        *correction = Some(Zeta::new(if zeta.abs() < 1e-6 { 0.0 } else { round_significant(zeta, 7) }));
    }
    let gap = |slot: usize| -> f64 { measured[slot].map_or(0.0, |reading| (model.flows[slot] / reading - 1.0).abs()) };
    Ok(Fit {
        worst: circuit.open_outlets().max_by(|&a, &b| gap(a).total_cmp(&gap(b))).map(|slot| circuit.id(slot)),
        readings,
        unread: circuit.open_outlets().len() - readings,
        unusable,
        fan_pressure: model.driving - circuit.wind,
        basis,
        total_flow: Flow(model.flows[0]),
        misfit: Fraction(misfit),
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
        let mut notes: Vec<Note> = vec![Note::remark(format!(
            "Fitted to {}: the fan gave {flow} at {pressure} ({basis}).",
            count_of(self.readings, "site reading")
        ))];
        if self.unread > 0 {
            notes.push(Note::remark(format!(
                "{} had no reading, so the flow there is only an estimate.",
                count_of(self.unread, "outlet")
            )));
        }
        if let Some(&first) = self.unusable.first() {
            let names: String = name_list(project, &self.unusable);
            notes.push(Note::warning(Some(first), format!("Readings left out at {names}: zero where the way is open, or air where it is shut. Check for a blockage or a leak.")));
        }
        let suspects: &str = match self.basis {
            PressureBasis::Inferred => "the readings and the drawing",
            PressureBasis::Measured | PressureBasis::FromSource => "the fan pressure, the readings and the drawing",
        };
        if let Some(worst) = self.worst.filter(|_| self.misfit.0 > 0.01) {
            let (name, misfit): (&str, String) = (&project.network[worst].name, units.show(self.misfit));
            let text: String = format!("The fit misses the reading at {name} by {misfit}. Check {suspects}.");
            notes.push(Note::warning(Some(worst), text));
        }
        let is_large = |&id: &SectionId| project.network[id].correction.is_some_and(|zeta| zeta.0 > LARGE_CORRECTION);
        let large: Vec<SectionId> = project.network.ids().filter(is_large).collect();
        if let Some(&first) = large.first() {
            let names: String = name_list(project, &large);
            let text: String = format!(
                "The fit needs a ζ above {LARGE_CORRECTION} at {names}. Look for a blockage, and check {suspects}."
            );
            notes.push(Note::warning(Some(first), text));
        }
        notes
    }
}
