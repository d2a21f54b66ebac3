//! The random samples of one circuit, and the band of flows that they give each outlet.

use airsplit_model::network::{SectionId, System};
use airsplit_model::progress::Cancelled;
use airsplit_model::units::{Flow, Fraction};
use fastrand::Rng;
use rayon::prelude::*;

use super::influences::{Influence, strongest_influences};
use super::trials::{ProgressPart, Trials};
use super::uncertain::uncertain_coefficients;
use crate::solver::Circuit;
use crate::study::deviation::{is_within, reference_flow};
use crate::study::{Failure, StopReason, Unsuitability, solve_circuit};

/// The most samples times outlets. Each outlet's flow in each sample is kept for the percentiles.
const MAX_KEPT_FLOWS: usize = 100_000_000;
const PERCENTILES: [f64; 3] = [0.05, 0.5, 0.95];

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

/// The range of one outlet's flow over all samples.
#[derive(Clone, Copy, Debug)]
pub struct FlowBand {
    pub outlet: SectionId,
    pub design: Flow,
    /// The 5th, the 50th and the 95th percentile.
    pub flows: [Flow; 3],
}

/// What the samples of one circuit show.
#[derive(Clone, Debug)]
pub struct FlowScatter {
    /// In the order in which a walk from the fan meets the outlets.
    pub bands: Vec<FlowBand>,
    /// The share of all samples that converged with every outlet within tolerance.
    pub within: Fraction,
    /// The number of samples that did not converge.
    pub unconverged: usize,
    /// The strongest influence comes first.
    pub influences: Vec<Influence>,
}

/// One sample that converged.
struct SolvedSample {
    /// The flow of each outlet. Single precision is enough for a percentile, and halves the memory.
    flows: Vec<f32>,
    is_within_tolerance: bool,
}

impl FlowScatter {
    pub(super) fn of(
        system: &System,
        circuit: Circuit,
        sampling: Sampling,
        progress: ProgressPart<'_>,
    ) -> Result<Self, Failure> {
        let solved = solve_circuit(circuit)?;
        let circuit = &solved.circuit;
        let outlets: Vec<usize> = circuit.outlets().collect();
        if outlets.is_empty() {
            return Err(Failure::Unsuitable(Unsuitability::NoOutletToJudge));
        }
        if sampling.samples.saturating_mul(outlets.len()) > MAX_KEPT_FLOWS {
            return Err(Failure::Unsuitable(Unsuitability::TooManySamples));
        }

        let coefficients = uncertain_coefficients(system, circuit);
        let trials = Trials { circuit, nominal: &solved.solution, coefficients, outlets };
        let samples = solve_samples(&trials, sampling, system.shared.tolerance, progress)?;
        if samples.is_empty() {
            return Err(Failure::Stopped(StopReason::NoSampleConverged));
        }

        let within_count = samples.iter().filter(|sample| sample.is_within_tolerance).count();
        Ok(Self {
            bands: bands(system, &trials, &samples),
            within: Fraction(within_count as f64 / sampling.samples as f64),
            unconverged: sampling.samples - samples.len(),
            influences: strongest_influences(&trials, progress)?,
        })
    }
}

/// Returns the samples that converged.
fn solve_samples(
    trials: &Trials<'_>,
    sampling: Sampling,
    tolerance: Fraction,
    progress: ProgressPart<'_>,
) -> Result<Vec<SolvedSample>, Cancelled> {
    let draws = trials.coefficients.len();
    let generators = generators_of_samples(sampling, draws);
    let offsets = |sample: usize| {
        let mut random = generators[sample].clone();
        (0..draws).map(|_| 2.0 * random.f64() - 1.0).collect()
    };

    let circuit = trials.circuit;
    let summarise = |flows: &[f64]| {
        let is_within_tolerance = trials.outlets.iter().zip(flows).all(|(&slot, flow)| {
            is_within((flow - circuit.parts(slot).design.0) / reference_flow(circuit, slot), tolerance)
        });
        SolvedSample { flows: flows.iter().map(|&flow| flow as f32).collect(), is_within_tolerance }
    };

    let samples = trials.run(sampling.samples, offsets, summarise, |share| progress.reach(share))?;
    Ok(samples.into_iter().flatten().collect())
}

/// All samples draw from the one sequence of the seed, each where the sample before it stopped. This finds those
/// places in advance, so that any thread can take any sample.
fn generators_of_samples(sampling: Sampling, draws_per_sample: usize) -> Vec<Rng> {
    let mut random = Rng::with_seed(sampling.seed);
    let mut generators = Vec::new();
    for _ in 0..sampling.samples {
        generators.push(random.clone());
        // Drawing a whole number moves the generator on exactly as drawing a fraction does.
        for _ in 0..draws_per_sample {
            random.u64(..);
        }
    }
    generators
}

fn bands(system: &System, trials: &Trials<'_>, samples: &[SolvedSample]) -> Vec<FlowBand> {
    let flows: Vec<[Flow; 3]> =
        (0..trials.outlets.len()).into_par_iter().map(|index| percentiles(samples, index)).collect();

    let mut bands = Vec::new();
    for outlet in system.network.walk_outlets() {
        let slot = trials.circuit.slot(outlet);
        if let Ok(index) = trials.outlets.binary_search(&slot) {
            bands.push(FlowBand { outlet, design: trials.circuit.parts(slot).design, flows: flows[index] });
        }
    }
    bands
}

/// The percentiles of the outlet that has this index in each sample.
fn percentiles(samples: &[SolvedSample], index: usize) -> [Flow; 3] {
    let mut flows: Vec<f32> = samples.iter().map(|sample| sample.flows[index]).collect();
    PERCENTILES.map(|share| {
        let rank = (share * (flows.len() - 1) as f64).round() as usize;
        let (_, &mut flow, _) = flows.select_nth_unstable_by(rank, f32::total_cmp);
        Flow(f64::from(flow))
    })
}
