//! How far flows move when the local coefficients are wrong: a seeded Monte Carlo.
//!
//! Each coefficient is multiplied by its own factor, drawn evenly from 1 ± spread. The spread is an assumption.

use super::compare::{self, Variant};
use super::verdict::{is_within, relative_error, yardstick};
use super::{Failure, Progress};
use crate::network::spacing::{Spot, clearances};
use crate::network::{SectionId, System};
use crate::solver::{BothWays, Circuit, Junction, Parts, Solution, Solved, Solver, fitting_coefficient};
use crate::units::{Flow, Fraction, Units};

/// Samples times outlets that are kept for the percentiles.
const MOST_VALUES: usize = 100_000_000;
/// Coefficients tried one at a time, chosen by the pressure that they put in doubt.
const CANDIDATES: usize = 100;
const INFLUENCES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sampling {
    pub samples: usize,
    pub seed: u64,
}

impl Default for Sampling {
    fn default() -> Self {
        Self { samples: 1000, seed: 1 }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Band {
    pub outlet: SectionId,
    pub design: Flow,
    /// The 5th, 50th and 95th percentiles.
    pub flows: [Flow; 3],
}

#[derive(Clone, Copy, Debug)]
pub struct Influence {
    pub section: SectionId,
    pub name: &'static str,
    pub spread: Fraction,
    /// The outlet that moves most when this coefficient alone is high by its spread, and how far.
    pub outlet: SectionId,
    pub shift: Fraction,
}

#[derive(Clone, Debug)]
pub struct Scatter {
    /// In walking order.
    pub bands: Vec<Band>,
    /// Of all runs: those that converged with every outlet within tolerance.
    pub within: Fraction,
    pub unconverged: usize,
    pub influences: Vec<Influence>,
}

#[derive(Clone, Debug)]
pub struct Robustness {
    pub as_drawn: Scatter,
    /// In the order of [`Variant::ALL`].
    pub variants: [Option<Scatter>; 3],
}

/// One uncertain coefficient.
struct Uncertain {
    slot: usize,
    name: &'static str,
    spread: f64,
    /// None for the junction into the section.
    resistance: Option<BothWays>,
}

impl Uncertain {
    fn apply(&self, parts: &mut Parts, offset: f64) {
        match self.resistance {
            Some(resistance) => parts.fittings = parts.fittings.plus(resistance.times(offset * self.spread)),
            None => parts.junction_scale = 1.0 + offset * self.spread,
        }
    }
}

/// By slot.
fn uncertain(system: &System, circuit: &Circuit) -> Vec<Uncertain> {
    let (settled, crowded): (f64, f64) = (system.shared.uncertainty.settled.0, system.shared.uncertainty.crowded.0);
    let mut found: Vec<Uncertain> = Vec::new();
    let fitting = |slot: usize, index: usize, spread: f64| -> Uncertain {
        let (section, parts) = (&system.network[circuit.id(slot)], circuit.parts(slot));
        let kind = section.fittings[index].kind;
        let zeta: BothWays = fitting_coefficient(
            kind,
            section,
            parts.design,
            (circuit.air, &system.shared),
            system.network.direction(circuit.id(slot)),
        )
        .zeta;
        Uncertain {
            slot,
            name: kind.name(),
            spread,
            resistance: Some(zeta.times(circuit.air.dynamic_factor(parts.area))),
        }
    };
    // What has no mark of its own still varies as a settled fitting does.
    let mut junction_spread: Vec<f64> = vec![settled; circuit.len()];
    let mut marked: std::collections::HashSet<(usize, usize)> = std::collections::HashSet::new();
    for clearance in clearances(system) {
        let slot: usize = circuit.slot(clearance.section);
        let (parts, spread): (&Parts, f64) =
            (circuit.parts(slot), settled + (crowded - settled) * clearance.crowding());
        let own = |name: &'static str, resistance: BothWays| -> Uncertain {
            Uncertain { slot, name, spread, resistance: Some(resistance) }
        };
        match clearance.spot {
            Spot::Junction => junction_spread[slot] = spread,
            Spot::Fitting(index) => {
                marked.insert((slot, index));
                found.push(fitting(slot, index, spread));
            }
            Spot::Damper => found.push(own("Damper", BothWays::same(parts.damper))),
            // A terminal's rating does not depend on the straight duct before it, any more than a rated part's.
            Spot::OpenEnd if system.network[clearance.section].outlet.terminal.is_some() => {
                found.push(Uncertain { spread: settled, ..own("Terminal", parts.open_end) })
            }
            Spot::OpenEnd => found.push(own("Open end", parts.open_end)),
            Spot::Group => {}
        }
    }
    for slot in 0..circuit.len() {
        let (section, is_main) = (&system.network[circuit.id(slot)], circuit.is_main(slot));
        found.extend(
            section
                .ungrouped_fittings()
                .filter(|&(index, _)| is_main && !marked.contains(&(slot, index)))
                .map(|(index, _)| fitting(slot, index, settled)),
        );
        found.extend(section.group_zeta.filter(|_| is_main).map(|zeta| {
            let resistance: BothWays = BothWays::same(zeta.0 * circuit.air.dynamic_factor(circuit.parts(slot).area));
            Uncertain { slot, name: "Group of fittings", spread: settled, resistance: Some(resistance) }
        }));
        if !circuit.is_root(slot) {
            let name: &'static str = match circuit.parts(slot) {
                Parts { gate: Some(_), .. } => "Separator",
                Parts { junction: Junction::Plate(_) | Junction::Passage(_), .. } => "Separator's run",
                _ => "Junction",
            };
            found.push(Uncertain { slot, name, spread: junction_spread[circuit.parent(slot)], resistance: None });
        }
    }
    found.retain(|coefficient| circuit.is_open(coefficient.slot) && !circuit.parts(coefficient.slot).is_shut());
    found.sort_by_key(|coefficient| coefficient.slot);
    found
}

fn influences(
    nominal: &Circuit,
    base: &Solution,
    uncertain: &[Uncertain],
    progress: &dyn Fn(f64) -> Result<(), Failure>,
) -> Result<Vec<Influence>, Failure> {
    let at_stake = |coefficient: &Uncertain| -> f64 {
        let (own, common): (f64, f64) = (base.flows[coefficient.slot], base.flows[nominal.parent(coefficient.slot)]);
        coefficient.spread
            * coefficient
                .resistance
                .map_or_else(|| nominal.parts(coefficient.slot).junction_loss(common, own), |it| it.loss(own))
                .abs()
    };
    let mut candidates: Vec<(f64, &Uncertain)> =
        uncertain.iter().map(|coefficient| (at_stake(coefficient), coefficient)).collect();
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut circuit, mut solver): (Circuit, Solver) = (nominal.clone(), Solver::default());
    let mut found: Vec<Influence> = Vec::new();
    for (_, coefficient) in candidates.into_iter().take(CANDIDATES) {
        progress(1.0)?;
        circuit.alter(coefficient.slot, |parts| coefficient.apply(parts, 1.0));
        if let Ok(moved) = solver.solve_from(&circuit, base) {
            let shifts = circuit
                .open_outlets()
                .map(|slot| (slot, (moved.flows[slot] - base.flows[slot]) / yardstick(&circuit, slot)));
            found.extend(shifts.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).map(|(slot, shift)| Influence {
                section: circuit.id(coefficient.slot),
                name: coefficient.name,
                spread: Fraction(coefficient.spread),
                outlet: circuit.id(slot),
                shift: Fraction(shift),
            }));
        }
        circuit.alter(coefficient.slot, |parts| *parts = *nominal.parts(coefficient.slot));
    }
    found.retain(|influence| influence.shift.0.abs() > 1e-5);
    found.sort_by(|a, b| b.shift.0.abs().total_cmp(&a.shift.0.abs()));
    found.truncate(INFLUENCES);
    Ok(found)
}

impl Scatter {
    pub fn of(
        system: &System,
        sampling: Sampling,
        progress: &dyn Fn(f64) -> Result<(), Failure>,
    ) -> Result<Self, Failure> {
        Self::of_circuit(system, super::compile(system)?, sampling, progress)
    }

    fn of_circuit(
        system: &System,
        circuit: Circuit,
        sampling: Sampling,
        progress: &dyn Fn(f64) -> Result<(), Failure>,
    ) -> Result<Self, Failure> {
        let Solved { circuit: nominal, solution: base, .. } = super::solve_circuit(circuit)?;
        let outlets: Vec<usize> = system
            .network
            .walk_outlets()
            .into_iter()
            .map(|id| nominal.slot(id))
            .filter(|&slot| nominal.is_outlet(slot))
            .collect();
        if outlets.is_empty() {
            return Err(Failure::Unsuitable(
                "No outlet has a design flow, so there is no balance whose robustness could be judged.",
            ));
        }
        if sampling.samples.saturating_mul(outlets.len()) > MOST_VALUES {
            return Err(Failure::Unsuitable(
                "Too many samples for this many outlets: their product may be 100 million at most.",
            ));
        }
        let uncertain: Vec<Uncertain> = uncertain(system, &nominal);
        let (mut circuit, mut solver, mut random) =
            (nominal.clone(), Solver::default(), fastrand::Rng::with_seed(sampling.seed));
        let mut seen: Vec<Vec<f32>> = vec![Vec::new(); outlets.len()];
        let mut within: usize = 0;
        for sample in 0..sampling.samples {
            progress(sample as f64 / sampling.samples as f64)?;
            for group in uncertain.chunk_by(|a, b| a.slot == b.slot) {
                circuit.alter(group[0].slot, |parts| {
                    parts.fittings = nominal.parts(group[0].slot).fittings;
                    group.iter().for_each(|coefficient| coefficient.apply(parts, 2.0 * random.f64() - 1.0));
                });
            }
            let Ok(solution) = solver.solve_from(&circuit, &base) else { continue };
            outlets.iter().zip(&mut seen).for_each(|(&slot, flows)| flows.push(solution.flows[slot] as f32));
            within += usize::from(
                outlets
                    .iter()
                    .all(|&slot| is_within(relative_error(&circuit, &solution.flows, slot), system.shared.tolerance)),
            );
        }
        let converged: usize = seen[0].len();
        if converged == 0 {
            return Err(Failure::Unsuitable("None of the samples converged."));
        }
        let band = |(&slot, flows): (&usize, &mut Vec<f32>)| -> Band {
            let mut percentile = |share: f64| {
                Flow(f64::from(
                    *flows.select_nth_unstable_by((share * (converged - 1) as f64).round() as usize, f32::total_cmp).1,
                ))
            };
            Band {
                outlet: nominal.id(slot),
                design: nominal.parts(slot).design,
                flows: [0.05, 0.5, 0.95].map(&mut percentile),
            }
        };
        Ok(Self {
            bands: outlets.iter().zip(&mut seen).map(band).collect(),
            within: Fraction(within as f64 / sampling.samples as f64),
            unconverged: sampling.samples - converged,
            influences: influences(&nominal, &base, &uncertain, progress)?,
        })
    }
}

impl Robustness {
    pub fn of(system: &System, sampling: Sampling, progress: &Progress) -> Result<Self, Failure> {
        let quarter = |quarter: usize| move |share: f64| progress.reach((quarter as f64 + share) / 4.0);
        let as_drawn: Scatter = Scatter::of(system, sampling, &quarter(0))?;
        let is_designed: bool = super::compile_designed(system).is_ok();
        let variants = Variant::ALL.map(|variant| {
            let built: System = is_designed
                .then(|| compare::build(system, variant, system.shared.separator_law, progress).ok())??
                .system(system);
            // Its settings are for the design flow, which the drawing's fan or pressure need not give it.
            let mut circuit: Circuit = super::compile(&built).ok()?;
            circuit.hold_design().ok()?;
            Scatter::of_circuit(&built, circuit, sampling, &quarter(variant as usize + 1)).ok()
        });
        progress.reach(1.0)?;
        Ok(Self { as_drawn, variants })
    }

    /// The drawing first, then each variant that can be built.
    pub fn cases(&self) -> impl Iterator<Item = (Option<Variant>, &Scatter)> {
        let variants = Variant::ALL
            .into_iter()
            .zip(&self.variants)
            .filter_map(|(variant, scatter)| Some((Some(variant), scatter.as_ref()?)));
        std::iter::once((None, &self.as_drawn)).chain(variants)
    }
}

pub fn assumption(system: &System) -> String {
    let [settled, crowded]: [String; 2] = [system.shared.uncertainty.settled, system.shared.uncertainty.crowded]
        .map(|spread| Units::Si.show_typed(spread));
    format!(
        "Assumed, not measured: each local coefficient is off by up to ±{settled} after 20 diameters of straight duct, rising to ±{crowded} with none."
    )
}
