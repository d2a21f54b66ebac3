//! Sets readings against the model before any fit: what is too far off to fit, and what is only scatter.

use airsplit_model::network::{SectionId, Source, System};
use airsplit_model::statistics::median;
use airsplit_model::units::Fraction;

use crate::solver::{Circuit, Solver};
use crate::study::Failure;
use crate::study::deviation::yardstick;

/// Below this share of the air that the model gives it, an outlet is blocked and not merely out of balance.
const STARVED: f64 = 0.5;

/// How far an outlet's own hidden loss tends to move its flow. It is an assumption, worth two readings.
const USUAL_SCATTER: f64 = 0.15;

/// Of its set flow: a regulator that passes this much is holding it. The rest is what leaks beyond it.
const HOLDING: f64 = 0.97;

pub struct Screened {
    /// By slot, with the scatter taken out.
    pub readings: Vec<Option<f64>>,
    /// By slot: the model's flows, at the readings' general level.
    pub likely_flows: Vec<f64>,
    /// What the readings have in common, over the model's flows.
    pub level: Fraction,

    /// Readings that agree with the model at that level, to within their spread.
    pub agreeing: usize,
    /// Next to nothing, where the model gives next to nothing.
    pub left_out: Vec<SectionId>,
    /// By slot: whether a regulator there holds its flow, so that the readings beyond it say nothing of the pressure before it.
    pub is_regulated: Vec<bool>,
}

/// `expected` is the least that the model gives a slot under any account of the source.
fn check_supply(
    system: &System,
    circuit: &Circuit,
    read: &[(usize, f64)],
    expected: impl Fn(usize) -> f64,
) -> Result<(), Failure> {
    let matters =
        |slot: usize, flow: f64| -> bool { flow > system.shared.tolerance.0.min(0.25) * yardstick(circuit, slot) };
    if let Some(&(slot, _)) = read.iter().find(|&&(slot, flow)| !circuit.is_open(slot) && matters(slot, flow)) {
        return Err(Failure::Leaking(circuit.id(slot)));
    }
    let served = || read.iter().filter(|&&(slot, _)| matters(slot, expected(slot)));
    let level = median(&mut served().map(|&(slot, flow)| flow / expected(slot)).collect::<Vec<f64>>()).unwrap_or(1.0);
    let share = |&(slot, flow): &(usize, f64)| (circuit.id(slot), Fraction(flow / (expected(slot) * level.max(1.0))));
    let mut starved: Vec<(SectionId, Fraction)> =
        served().map(share).filter(|(_, share)| share.0 < STARVED - 1e-6).collect();
    starved.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
    if starved.is_empty() { Ok(()) } else { Err(Failure::Starved(starved)) }
}

/// The factor that the readings have in common. Where all can be scatter about one level, it is that one.
fn common_level(ratios: &mut [f64], spread: f64) -> f64 {
    let Some(middle) = median(ratios) else { return 1.0 };
    let (lowest, highest) = (ratios[ratios.len() - 1] / (1.0 + spread), ratios[0] / (1.0 - spread));
    if lowest <= highest { middle.clamp(lowest, highest) } else { middle }
}

/// What the readings say of the outlets that were not read: their mean, as far as it stands out from their scatter.
pub fn level_beyond(ratios: &[f64]) -> f64 {
    let count = ratios.len().max(1) as f64;
    let off = ratios.iter().map(|ratio| ratio - 1.0).sum::<f64>() / count;
    let squares: f64 = ratios.iter().map(|ratio| (ratio - 1.0 - off).powi(2)).sum();
    let variance_of_mean: f64 = (squares + 2.0 * USUAL_SCATTER.powi(2)) / (count + 1.0) / count;
    1.0 + off * (1.0 - variance_of_mean / (off * off)).max(0.0)
}

/// Finds the regulators whose outlets read what the model gives, to within the tolerance. What they do differ by is the
/// regulator's own error and no hidden loss, so it is taken out of the readings.
fn hold_regulated(system: &System, circuit: &Circuit, model: &[f64], readings: &mut [Option<f64>]) -> Vec<bool> {
    let mut is_regulated = vec![false; circuit.len()];
    if !circuit.has_regulators() {
        return is_regulated;
    }
    let as_read =
        |slot: usize| readings[slot].and(system.network[circuit.id(slot)].outlet.measured).unwrap_or_default().0;
    let (read, smoothed) = (circuit.gather(as_read), circuit.gather(|slot| readings[slot].unwrap_or(0.0)));
    let expected = circuit.gather(|slot| readings[slot].map_or(0.0, |_| model[slot]));
    let unread = circuit.gather(|slot| f64::from(readings[slot].is_none()));
    let allowed = system.shared.tolerance.0.max(system.shared.reading_spread.0) + 1e-9;
    let mut factors = vec![1.0; circuit.len()];
    for slot in 0..circuit.len() {
        factors[slot] = factors[circuit.parent(slot)];
        let Some(regulator) = system.network[circuit.id(slot)].regulator().filter(|_| !circuit.is_core(slot)) else {
            continue;
        };
        let is_holding = model[slot] >= HOLDING * regulator.flow.0;
        // A few of a zone's outlets do not tell its total, so its regulator is trusted.
        if is_holding && (unread[slot] > 0.0 || (read[slot] / expected[slot] - 1.0).abs() <= allowed) {
            is_regulated[slot] = true;
            factors[slot] = if unread[slot] > 0.0 { 1.0 } else { expected[slot] / smoothed[slot] };
        }
    }
    for (reading, factor) in readings.iter_mut().zip(factors) {
        *reading = reading.map(|flow| flow * factor);
    }
    is_regulated
}

impl Screened {
    pub fn of(system: &System, circuit: &mut Circuit) -> Result<Self, Failure> {
        let reading = |slot: usize| Some((slot, system.network[circuit.id(slot)].outlet.measured?.0));
        let read: Vec<(usize, f64)> = circuit.outlets().filter_map(reading).collect();
        let by_source = Solver::default().solve(circuit)?;
        let mut model = by_source.flows.clone();
        if let Some(pressure) = system.measured_pressure {
            circuit.set_source(Source::Pressure(pressure));
            model = Solver::default().solve(circuit)?.flows;
        }
        check_supply(system, circuit, &read, |slot| model[slot].min(by_source.flows[slot]))?;
        let (usable, left_out): (Vec<_>, Vec<_>) =
            read.into_iter().partition(|&(slot, flow)| flow > 0.0 && circuit.is_open(slot));

        let spread = system.shared.reading_spread.0;
        let ratio = |&(slot, flow): &(usize, f64)| (model[slot] > 0.0).then(|| flow / model[slot]);
        let mut ratios: Vec<f64> = usable.iter().filter_map(ratio).collect();
        let common = common_level(&mut ratios, spread);
        let agreeing_at =
            |level: f64| ratios.iter().filter(|&ratio| (ratio / level - 1.0).abs() <= spread + 1e-9).count();
        // Where the fan's pressure is known, so is the level, unless several readings agree on another.
        let (level, general) = match circuit.fixed_flow() {
            Some(_) => (common, common),
            None if agreeing_at(common) > agreeing_at(1.0).max(2) => (common, level_beyond(&ratios)),
            None => (1.0, level_beyond(&ratios)),
        };
        let agreeing = agreeing_at(level);

        // The more readings differ from the model for certain, the likelier it is that the small differences are real too.
        let trust: f64 = (2.0 * (1.0 - agreeing as f64 / ratios.len().max(1) as f64)).min(1.0).powi(2);
        let mut readings: Vec<Option<f64>> = vec![None; circuit.len()];
        for &(slot, flow) in &usable {
            let off = ratio(&(slot, flow)).map_or(0.0, |ratio| ratio / level - 1.0);
            // Breiman's garrote: all of a small difference is scatter, and ever less of a large one.
            let scatter = if off.abs() <= spread { off } else { spread * spread / off };
            readings[slot] = Some(flow - (1.0 - trust) * scatter * level * model[slot]);
        }
        Ok(Self {
            is_regulated: hold_regulated(system, circuit, &model, &mut readings),
            readings,
            level: Fraction(level),
            likely_flows: model.iter().map(|flow| flow * general).collect(),
            agreeing: if spread > 0.0 { agreeing } else { 0 },
            left_out: left_out
                .into_iter()
                .filter(|&(slot, flow)| flow > 0.0 || circuit.is_open(slot))
                .map(|(slot, _)| circuit.id(slot))
                .collect(),
        })
    }
}
