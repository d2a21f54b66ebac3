//! How far flows move when the local coefficients are wrong: a seeded Monte Carlo.
//!
//! Each coefficient is multiplied by its own factor, drawn evenly from 1 ± spread. The spread is an assumption.

mod trials;
mod uncertain;

use std::cmp::Reverse;
use std::ops::Range;

use airsplit_model::network::{SectionId, System};
use airsplit_model::progress::Progress;
use airsplit_model::threads::Threads;
use airsplit_model::units::{Flow, Fraction, Units};
use strum::IntoEnumIterator;
use trials::{Trials, Watcher};

use super::compare::Variant;
use super::deviation::{is_within, yardstick};
use super::{Failure, StopReason, Unsuitability, compare};
use crate::solver::{Circuit, Nominal, Solved};

/// Samples times outlets that are kept for the percentiles.
const MOST_VALUES: usize = 100_000_000;
/// Coefficients tried one at a time, chosen by the pressure that they put in doubt.
const CANDIDATES: usize = 100;
const INFLUENCES: usize = 8;
/// Outlets whose percentiles one thread takes at a time.
const BLOCK: usize = 64;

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
    /// In the order of [`Variant::VARIANTS`].
    pub variants: [Option<Scatter>; 3],
}

/// `yardsticks` are the outlets'.
fn influences(trials: &Trials<'_>, yardsticks: &[f64], watcher: Watcher<'_>) -> Result<Vec<Influence>, Failure> {
    let Trials { nominal, base, uncertain, outlets, .. } = *trials;
    let mut candidates: Vec<(f64, usize)> =
        uncertain.iter().map(|it| it.at_stake(nominal, &base.flows)).zip(0..).collect();
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    candidates.truncate(CANDIDATES);
    // Rounded, so that the noise of arithmetic settles no tie.
    let size = |shift: f64| (shift.abs() * 1e7).round() as u64;
    let alone = |trial: usize| {
        let chosen = candidates[trial].1;
        move |place: usize| f64::from(place == chosen)
    };
    let furthest = |flows: Vec<f64>| {
        let shifts =
            outlets.iter().enumerate().map(|(at, &slot)| (slot, (flows[at] - base.flows[slot]) / yardsticks[at]));
        // Of two that move alike, the one that loses air.
        shifts.max_by_key(|&(_, shift)| (size(shift), shift < 0.0))
    };
    let influence = |place: usize, moved: Option<(usize, f64)>| {
        let (coefficient, (slot, shift)) = (&uncertain[place], moved?);
        (shift.abs() > 1e-5).then(|| Influence {
            section: nominal.id(coefficient.slot),
            name: coefficient.name,
            spread: Fraction(coefficient.spread),
            outlet: nominal.id(slot),
            shift: Fraction(shift),
        })
    };
    let moved = trials.run(candidates.len(), alone, furthest, &|_| watcher(1.0))?;
    let mut found: Vec<Influence> =
        candidates.iter().zip(moved).filter_map(|(it, moved)| influence(it.1, moved?)).collect();
    found.sort_by_key(|it| Reverse(size(it.shift.0)));
    found.truncate(INFLUENCES);
    Ok(found)
}

/// Where each sample's draws start in the seed's one sequence, so that any thread can take any sample.
fn starts(Sampling { samples, seed }: Sampling, draws: usize) -> Vec<fastrand::Rng> {
    let mut random = fastrand::Rng::with_seed(seed);
    let start = |_| {
        let start = random.clone();
        // Whole numbers take the same steps as fractions do, and the compiler skips them all at once.
        (0..draws).for_each(|_| _ = random.u64(..));
        start
    };
    (0..samples).map(start).collect()
}

/// Makes whole numbers that are in the order of the flows with these bits, and back. They are quicker to sort.
fn ordered(bits: i32) -> i32 {
    bits ^ ((bits >> 31) & i32::MAX)
}

/// The 5th, 50th and 95th of these outlets, each sample holding the flows of all.
fn percentiles(samples: &[Vec<f32>], outlets: Range<usize>) -> Vec<[Flow; 3]> {
    let mut by_outlet: Vec<i32> = vec![0; outlets.len() * samples.len()];
    for (sample, flows) in samples.iter().enumerate() {
        for (outlet, flow) in flows[outlets.clone()].iter().enumerate() {
            by_outlet[outlet * samples.len() + sample] = ordered(flow.to_bits() as i32);
        }
    }
    let [low, middle, high] = [0.05, 0.5, 0.95].map(|share| (share * (samples.len() - 1) as f64).round() as usize);
    let band = |keys: &mut [i32]| {
        let median = *keys.select_nth_unstable(middle).1;
        let fifth = *keys[..=middle].select_nth_unstable(low).1;
        let last = if high == middle { median } else { *keys[middle + 1..].select_nth_unstable(high - middle - 1).1 };
        [fifth, median, last].map(|key| Flow(f64::from(f32::from_bits(ordered(key) as u32))))
    };
    by_outlet.chunks_mut(samples.len()).map(band).collect()
}

impl Scatter {
    /// The number of threads changes no result.
    pub fn of(
        system: &System,
        circuit: Circuit,
        sampling: Sampling,
        threads: Threads,
        watcher: Watcher<'_>,
    ) -> Result<Self, Failure> {
        let Solved { circuit: nominal, solution: base, .. } = super::solve_circuit(circuit)?;
        let outlets: Vec<usize> = nominal.outlets().collect();
        if outlets.is_empty() {
            return Err(Failure::Unsuitable(Unsuitability::NoOutletToJudge));
        }
        if sampling.samples.saturating_mul(outlets.len()) > MOST_VALUES {
            return Err(Failure::Unsuitable(Unsuitability::TooManySamples));
        }
        let uncertain = uncertain::uncertain(system, &nominal);
        let trials = Trials {
            nominal: &nominal,
            base: &base,
            together: Nominal::of(&nominal, &base),
            uncertain: &uncertain,
            outlets: &outlets,
            threads,
        };
        let (designs, yardsticks): (Vec<Flow>, Vec<f64>) =
            outlets.iter().map(|&slot| (nominal.parts(slot).design, yardstick(&nominal, slot))).unzip();
        let starts = starts(sampling, uncertain.len());
        let offsets = |sample: usize| {
            let mut random = starts[sample].clone();
            move |_| 2.0 * random.f64() - 1.0
        };
        let read = |flows: Vec<f64>| -> (Vec<f32>, bool) {
            let is_met = |at: usize| is_within((flows[at] - designs[at].0) / yardsticks[at], system.shared.tolerance);
            (flows.iter().map(|&flow| flow as f32).collect(), (0..flows.len()).all(is_met))
        };
        let (samples, are_within): (Vec<Vec<f32>>, Vec<bool>) =
            trials.run(sampling.samples, offsets, read, watcher)?.into_iter().flatten().unzip();
        if samples.is_empty() {
            return Err(Failure::Stopped(StopReason::NoSampleConverged));
        }
        let flows = threads.map(0..outlets.len(), BLOCK, |block| percentiles(&samples, block)).concat();
        let band = |outlet: SectionId| {
            let at = outlets.binary_search(&nominal.slot(outlet)).ok()?;
            Some(Band { outlet, design: designs[at], flows: flows[at] })
        };
        Ok(Self {
            bands: system.network.walk_outlets().into_iter().filter_map(band).collect(),
            within: Fraction(are_within.iter().filter(|&&is| is).count() as f64 / sampling.samples as f64),
            unconverged: sampling.samples - samples.len(),
            influences: influences(&trials, &yardsticks, watcher)?,
        })
    }
}

impl Robustness {
    pub fn of(system: &System, sampling: Sampling, progress: &Progress) -> Result<Self, Failure> {
        let quarter =
            |quarter: usize| move |share: f64| progress.reach((quarter as f64 + share) / 4.0).map_err(Failure::from);
        let as_drawn = Scatter::of(system, super::compile(system)?, sampling, Threads::all(), &quarter(0))?;
        let is_designed = super::compile_designed(system).is_ok();
        let holds_flows = !system.is_driven_by_pressure();
        let variants = Variant::each(|variant| {
            let built = is_designed
                .then(|| compare::build(system, variant, system.shared.separator_law, progress).ok())??
                .system(system);
            if holds_flows && built == *system {
                return Some(as_drawn.clone());
            }
            // Its settings are for the design flow, which the drawing's fan or pressure need not give it.
            let mut circuit = super::compile(&built).ok()?;
            circuit.hold_design().ok()?;
            Scatter::of(&built, circuit, sampling, Threads::all(), &quarter(variant as usize + 1)).ok()
        });
        progress.reach(1.0)?;
        Ok(Self { as_drawn, variants })
    }

    /// The drawing first, then each variant that can be built.
    pub fn cases(&self) -> impl Iterator<Item = (Option<Variant>, &Scatter)> {
        let variants = Variant::iter()
            .zip(&self.variants)
            .filter_map(|(variant, scatter)| Some((Some(variant), scatter.as_ref()?)));
        std::iter::once((None, &self.as_drawn)).chain(variants)
    }
}

pub fn assumption(system: &System) -> String {
    let [settled, crowded] = [system.shared.uncertainty.settled, system.shared.uncertainty.crowded]
        .map(|spread| Units::Si.show_typed(spread));
    format!(
        "Assumed, not measured: each local coefficient is off by up to ±{settled} after 20 diameters of straight duct, rising to ±{crowded} with none."
    )
}
