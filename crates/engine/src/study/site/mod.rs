//! Fits the model to flows measured on site, by adding a ζ to each section.

mod screening;
mod share_out;

use airsplit_model::network::{SectionId, Source, System};
use airsplit_model::note::{Note, name_list};
use airsplit_model::progress::Progress;
use airsplit_model::units::{Flow, Fraction, Pressure, Units, Zeta, count_of, round_significant};
use screening::Screened;
pub use screening::level_beyond;
use share_out::{Expectation, Survey};

use super::Failure;
use crate::solver::{BothWays, Circuit, Levelling, Relaxation, Solution, Solver};

pub const NO_READINGS: &str = "There are no site readings: give at least one open outlet a measured flow above zero.";
const MOST_ROUNDS: usize = 60;
/// A correction may cancel at most this share of a section's own loss.
const MOST_RELIEF: f64 = 0.9;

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
    level: Fraction,

    agreeing: usize,
    left_out: Vec<SectionId>,
    pub fan_pressure: Pressure,
    has_one_fan: bool,
    pub basis: PressureBasis,
    pub total_flow: Flow,
    /// The largest gap left between a reading and the fitted model.
    pub misfit: Fraction,
    worst: SectionId,
}

/// With several fans the readings cannot tell their pressures apart, so each that holds a flow keeps the model's.
fn fix_pressures(circuit: &mut Circuit) -> Result<(), Failure> {
    let duties = Solver::default().solve(circuit)?.duties;
    for (drive, duty) in circuit.fans.iter_mut().zip(duties).filter(|(drive, _)| !drive.source.gives_pressure()) {
        drive.source = Source::Pressure(duty.pressure);
    }
    Ok(())
}

/// Adds to the system's corrections, so that what an earlier round found still counts for outlets not read in this one.
pub fn fit(system: &mut System, progress: &Progress) -> Result<Fit, Failure> {
    let (mut circuit, mut solver) = (super::compile_designed(system)?, Solver::default());
    let basis = match (system.measured_pressure, circuit.fixed_flow()) {
        (Some(_), _) => PressureBasis::Measured,
        (None, None) => PressureBasis::FromSource,
        (None, Some(_)) => PressureBasis::Inferred,
    };
    let Screened { readings: measured, likely_flows, level, agreeing, left_out, is_regulated } =
        Screened::of(system, &mut circuit)?;
    let readings = measured.iter().flatten().count();
    if readings == 0 {
        return Err(Failure::Unsuitable(NO_READINGS));
    }
    if !circuit.has_one_fan() {
        fix_pressures(&mut circuit)?;
    }
    let expectation = if system.has_corrections() { Expectation::NoBias } else { Expectation::MoreLoss };
    let with_readings = |flows: &[f64]| circuit.gather(|slot| measured[slot].unwrap_or(flows[slot]));
    let mut estimate = Relaxation::starting_at(with_readings(&likely_flows), 0.5);
    let (mut fitted, mut model) = (circuit.clone(), Solution::default());
    let mut misfit = f64::INFINITY;
    let feeds_unread = circuit.gather(|slot| f64::from(measured[slot].is_none()));
    // The unread outlets' flows load the shared ducts, and are known only from the fit itself.
    for round in 0..MOST_ROUNDS {
        progress.reach(round as f64 / MOST_ROUNDS as f64)?;
        let drawn = solver.hold(&circuit, Levelling::HeldFans, |slot| estimate.values[slot])?;
        let flows: &[f64] = &drawn.flows;
        let losses = circuit.evaluate_all(flows);
        let floor = |slot: usize| -> f64 {
            let junction = circuit.parts(slot).junction_loss(flows[circuit.parent(slot)], flows[slot]);
            -MOST_RELIEF * (losses[slot].loss - junction).max(0.0)
        };
        let is_known = circuit.fixed_flow().is_none();
        // Against a known pressure, sharing anew would run away: more loss in a shared duct leaves less air for the
        // unread outlets, and so more pressure to explain. So what feeds them keeps its first share.
        let settled = |slot: usize| {
            let added = fitted.parts(slot).fittings.forward - circuit.parts(slot).fittings.forward;
            (round > 0 && is_known && feeds_unread[slot] > 0.0).then(|| added * flows[slot].powi(2))
        };
        let settled: Vec<Option<f64>> = (0..circuit.len()).map(settled).collect();
        let survey = Survey {
            circuit: &circuit,
            drawn: &drawn,
            losses: &losses,
            measured: &measured,
            is_regulated: &is_regulated,
            is_pressure_known: is_known,
            expectation,
            settled: &settled,
        };
        let (driving, extras) = survey.share_out(floor);
        for slot in (0..circuit.len()).filter(|&slot| flows[slot] != 0.0) {
            fitted.alter(slot, |parts| {
                parts.fittings = circuit.parts(slot).fittings.plus(BothWays::same(extras[slot] / flows[slot].powi(2)))
            });
        }
        // A fan keeps its curve, which steadies the total flow.
        if !is_known {
            fitted.set_source(Source::Pressure(Pressure(driving) - circuit.wind));
        }
        model = solver.solve_from(&fitted, &drawn)?;
        estimate.move_toward(&with_readings(&model.flows));
        let gaps =
            measured.iter().zip(&model.flows).filter_map(|(reading, flow)| Some((flow / (*reading)? - 1.0).abs()));
        let before = std::mem::replace(&mut misfit, gaps.fold(0.0, f64::max));
        if misfit < 1e-7 || (misfit - before).abs() < 1e-9 {
            break;
        }
    }
    let gap = |slot: usize| -> f64 { measured[slot].map_or(0.0, |reading| (model.flows[slot] / reading - 1.0).abs()) };
    let worst = circuit.id(circuit.open_outlets().max_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(0));
    if misfit > system.shared.tolerance.0 {
        return Err(Failure::Misfit(worst, Fraction(misfit)));
    }
    for slot in (0..circuit.len())
        .filter(|&slot| circuit.is_open(slot) && circuit.is_main(slot) && !circuit.parts(slot).is_shut())
    {
        let added = (fitted.parts(slot).fittings.forward - circuit.parts(slot).fittings.forward)
            / circuit.air.dynamic_factor(circuit.parts(slot).area);
        let correction = &mut system.network[circuit.id(slot)].correction;
        let zeta = (correction.unwrap_or_default().0 + added).clamp(-1e8, 1e8);
        *correction = Some(Zeta::new(if zeta.abs() < 1e-6 { 0.0 } else { round_significant(zeta, 7) }));
    }
    Ok(Fit {
        worst,
        readings,
        unread: circuit.open_outlets().len() - readings,
        level,
        agreeing,
        left_out,
        has_one_fan: circuit.has_one_fan(),
        fan_pressure: model.driving - circuit.wind,
        basis,
        total_flow: model.total,
        misfit: Fraction(misfit),
    })
}

impl Fit {
    pub fn notes(&self, system: &System, units: Units) -> Vec<Note> {
        let basis = match self.basis {
            PressureBasis::Measured => "as measured",
            PressureBasis::FromSource => "from the project's source",
            PressureBasis::Inferred => "inferred; a measured fan pressure would sharpen the fit",
        };
        let (flow, pressure) = (units.show(self.total_flow), units.show(self.fan_pressure));
        let duty = match self.has_one_fan {
            true => format!("the fan gave {flow} at {pressure} ({basis})"),
            false => format!("the fans moved {flow}, with their pressures as in the model"),
        };
        let mut notes = vec![Note::remark(format!("Fitted to {}: {duty}.", count_of(self.readings, "site reading")))];
        if self.unread > 0 {
            notes.push(Note::remark(format!(
                "{} had no reading, so the flow there is only an estimate.",
                count_of(self.unread, "outlet")
            )));
        }
        let is_off_level = (self.level.0 - 1.0).abs() > system.shared.reading_spread.0;
        if (self.level.0 - 1.0).abs() > system.shared.tolerance.0 + 1e-9 {
            let text = format!(
                "On the whole the readings are {} of the model's flows. Check the fan and the main duct.",
                units.show(self.level)
            );
            notes.push(Note::warning(None, text));
        }

        if self.agreeing > 0 {
            notes.push(Note::remark(format!(
                "{} of {} agree with {} to within the ±{} that a reading may be off.",
                self.agreeing,
                count_of(self.readings, "reading"),
                if is_off_level { "each other" } else { "the model" },
                units.show_typed(system.shared.reading_spread)
            )));
        }
        if !self.left_out.is_empty() {
            let names = name_list(system, &self.left_out);
            notes.push(Note::remark(format!(
                "Readings left out at {names}, which should get next to no air, and does."
            )));
        }
        let suspects = match self.basis {
            PressureBasis::Inferred => "the readings and the drawing",
            PressureBasis::Measured | PressureBasis::FromSource => "the fan pressure, the readings and the drawing",
        };
        if self.misfit.0 > 0.01 {
            let (name, misfit) = (&system.network[self.worst].name, units.show(self.misfit));
            let text = format!("The fit misses the reading at {name} by {misfit}. Check {suspects}.");
            notes.push(Note::warning(Some(self.worst), text));
        }

        notes
    }
}
