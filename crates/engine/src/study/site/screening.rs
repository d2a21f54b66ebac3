//! Compares the site readings with the model before any fit. Readings that show a fault are refused, and differences
//! that are only the scatter of measuring are taken out. Flows are in m³/s.

use airsplit_model::network::{SectionId, Source, System};
use airsplit_model::statistics::median;
use airsplit_model::units::Fraction;

use crate::solver::{Circuit, Solver};
use crate::study::calculation::Failure;
use crate::study::checks::traverses::Stretch;
use crate::study::flows::deviation::reference_flow;
use crate::study::flows::readings::share_of_unread_outlets;

/// Below this share of the flow that the model gives it, an outlet is blocked and not merely out of balance.
const STARVED_SHARE: f64 = 0.5;
/// A regulator that passes this share of its set flow is holding that flow. The rest allows for leaks.
const HOLDING_SHARE: f64 = 0.97;

pub struct ScreenedReadings {
    /// For each slot, its reading with the scatter taken out.
    pub flows: Vec<Option<f64>>,
    /// For each slot, the model's flow, scaled by what the readings say of the system as a whole.
    pub likely_flows: Vec<f64>,
    /// The ratio to the model's flows that the readings have in common.
    pub common_ratio: Fraction,
    /// How many readings agree with that ratio, to within the spread of a reading.
    pub agreeing: usize,
    /// The outlets whose readings are left out, because they and the model both show next to no air.
    pub left_out: Vec<SectionId>,
    /// How many of the flows are no readings, but shares of a traverse.
    pub told_by_traverses: usize,
    /// For each slot, whether a regulator there holds its flow. The readings beyond such a regulator say nothing of the
    /// pressure before it.
    pub is_regulated: Vec<bool>,
}

#[derive(Clone, Copy)]
struct SlotReading {
    slot: usize,
    flow: f64,
}

impl SlotReading {
    /// The reading over the model's flow, if the model gives the outlet any air.
    fn ratio_to(self, model: &[f64]) -> Option<f64> {
        if model[self.slot] > 0.0 { Some(self.flow / model[self.slot]) } else { None }
    }
}

impl ScreenedReadings {
    /// If the fan's pressure was measured, that pressure becomes the source of `circuit`.
    pub fn of(system: &System, circuit: &mut Circuit) -> Result<Self, Failure> {
        let mut readings = Vec::new();
        for slot in circuit.outlets() {
            if let Some(flow) = system.network[circuit.id(slot)].outlet.measured {
                readings.push(SlotReading { slot, flow: flow.0 });
            }
        }

        let with_own_source = Solver::default().solve(circuit)?.flows;
        let model = match system.measured_pressure {
            Some(pressure) => {
                circuit.set_source(Source::Pressure(pressure));
                Solver::default().solve(circuit)?.flows
            }
            None => with_own_source.clone(),
        };
        let least_expected: Vec<f64> = model.iter().zip(with_own_source).map(|(flow, other)| flow.min(other)).collect();
        refuse_faults(system, circuit, &readings, &least_expected)?;

        let mut told_by_traverses = 0;
        for (slot, flow) in
            Stretch::all(system, circuit, &model).iter().flat_map(|stretch| stretch.flows_of_unread(&model))
        {
            readings.push(SlotReading { slot, flow });
            told_by_traverses += usize::from(flow > 0.0);
        }

        let mut usable = Vec::new();
        let mut left_out = Vec::new();
        for reading in readings {
            if reading.flow > 0.0 && circuit.is_open(reading.slot) {
                usable.push(reading);
            } else if reading.flow > 0.0 || circuit.is_open(reading.slot) {
                left_out.push(circuit.id(reading.slot));
            }
        }

        let spread = system.shared.reading_spread.0;
        let mut ratios: Vec<f64> = usable.iter().filter_map(|reading| reading.ratio_to(&model)).collect();
        let mut common_ratio = central_ratio(&mut ratios, spread);
        let mut ratio_of_unread = common_ratio;
        // A known fan pressure fixes the common ratio at 1, unless several readings agree on another ratio.
        if circuit.fixed_flow().is_none() {
            ratio_of_unread = share_of_unread_outlets(&ratios);
            if count_agreeing(&ratios, common_ratio, spread) <= count_agreeing(&ratios, 1.0, spread).max(2) {
                common_ratio = 1.0;
            }
        }
        let agreeing = count_agreeing(&ratios, common_ratio, spread);

        // The more readings differ from the model for certain, the likelier it is that small differences are real too.
        let disagreeing_share = 1.0 - agreeing as f64 / ratios.len().max(1) as f64;
        let trust = (2.0 * disagreeing_share).min(1.0).powi(2);
        let mut flows = vec![None; circuit.len()];
        for reading in usable {
            let difference = reading.ratio_to(&model).map_or(0.0, |ratio| ratio / common_ratio - 1.0);
            // This is Breiman's garrote: all of a small difference is scatter, and ever less of a large difference.
            let scatter = if difference.abs() <= spread { difference } else { spread * spread / difference };
            flows[reading.slot] = Some(reading.flow - (1.0 - trust) * scatter * common_ratio * model[reading.slot]);
        }
        let is_regulated = remove_regulator_errors(system, circuit, &model, &mut flows);

        Ok(Self {
            flows,
            likely_flows: model.iter().map(|flow| flow * ratio_of_unread).collect(),
            common_ratio: Fraction(common_ratio),
            agreeing: if spread > 0.0 { agreeing } else { 0 },
            left_out,
            told_by_traverses,
            is_regulated,
        })
    }
}

/// Refuses readings that show air behind a shut control, or a blockage. For each slot, `expected` is the lower of the
/// model's flows with the project's source and with the measured fan pressure.
fn refuse_faults(
    system: &System,
    circuit: &Circuit,
    readings: &[SlotReading],
    expected: &[f64],
) -> Result<(), Failure> {
    let is_notable =
        |slot: usize, flow: f64| flow > system.shared.tolerance.0.min(0.25) * reference_flow(circuit, slot);
    for reading in readings {
        if !circuit.is_open(reading.slot) && is_notable(reading.slot, reading.flow) {
            return Err(Failure::Leaking(circuit.id(reading.slot)));
        }
    }

    let served: Vec<&SlotReading> =
        readings.iter().filter(|reading| is_notable(reading.slot, expected[reading.slot])).collect();
    let mut ratios: Vec<f64> = served.iter().map(|reading| reading.flow / expected[reading.slot]).collect();
    // If most outlets get more than the model gives them, more is expected of every outlet.
    let surplus_factor = median(&mut ratios).unwrap_or(1.0).max(1.0);

    let mut starved = Vec::new();
    for reading in served {
        let share = reading.flow / (expected[reading.slot] * surplus_factor);
        if share < STARVED_SHARE - 1e-6 {
            starved.push((circuit.id(reading.slot), Fraction(share)));
        }
    }
    starved.sort_by(|(_, a), (_, b)| a.0.total_cmp(&b.0));
    if starved.is_empty() { Ok(()) } else { Err(Failure::Starved(starved)) }
}

/// The median of the `ratios`, which this sorts. If a ratio exists that has all the others within its `spread`, the
/// nearest such ratio is taken instead.
fn central_ratio(ratios: &mut [f64], spread: f64) -> f64 {
    let Some(middle) = median(ratios) else { return 1.0 };
    let lowest = ratios[ratios.len() - 1] / (1.0 + spread);
    let highest = ratios[0] / (1.0 - spread);
    if lowest <= highest { middle.clamp(lowest, highest) } else { middle }
}

fn count_agreeing(ratios: &[f64], common_ratio: f64, spread: f64) -> usize {
    ratios.iter().filter(|&ratio| (ratio / common_ratio - 1.0).abs() <= spread + 1e-9).count()
}

/// Finds the regulators whose outlets read what the model gives, to within the tolerance, and returns for each slot
/// whether it has such a regulator. The difference that is left is the regulator's own error and no hidden loss, so it
/// is taken out of the `readings`.
fn remove_regulator_errors(
    system: &System,
    circuit: &Circuit,
    model: &[f64],
    readings: &mut [Option<f64>],
) -> Vec<bool> {
    let mut is_regulated = vec![false; circuit.len()];
    if !circuit.has_regulators() {
        return is_regulated;
    }

    // Each of these is a sum over the outlets beyond a slot.
    let sum_over_read = |flow: &dyn Fn(usize) -> f64| {
        circuit.sum_over_outlets(|slot| if readings[slot].is_some() { flow(slot) } else { 0.0 })
    };
    let as_measured = sum_over_read(&|slot| system.network[circuit.id(slot)].outlet.measured.unwrap_or_default().0);
    let as_modelled = sum_over_read(&|slot| model[slot]);
    let without_scatter = circuit.sum_over_outlets(|slot| readings[slot].unwrap_or(0.0));
    let unread = circuit.sum_over_outlets(|slot| f64::from(readings[slot].is_none()));

    let allowed_error = system.shared.tolerance.0.max(system.shared.reading_spread.0) + 1e-9;
    let mut factors = vec![1.0; circuit.len()];
    for slot in 0..circuit.len() {
        factors[slot] = factors[circuit.parent(slot)];
        let Some(regulator) = system.network[circuit.id(slot)].regulator() else { continue };
        if circuit.is_meshed(slot) || model[slot] < HOLDING_SHARE * regulator.flow.0 {
            continue;
        }
        if unread[slot] > 0.0 {
            // Some of a zone's outlets do not tell the zone's total, so its regulator is trusted.
            is_regulated[slot] = true;
            factors[slot] = 1.0;
        } else if (as_measured[slot] / as_modelled[slot] - 1.0).abs() <= allowed_error {
            is_regulated[slot] = true;
            factors[slot] = as_modelled[slot] / without_scatter[slot];
        }
    }

    for (reading, factor) in readings.iter_mut().zip(factors) {
        *reading = reading.map(|flow| flow * factor);
    }
    is_regulated
}
