//! Shares the pressure that the drawing does not account for among the sections, in the likeliest way.
//!
//! Readings at the outlets cannot tell where along a path a loss lies. So this assumes that each section hides a loss
//! of `scale × weight × dynamic pressure`, give or take [`SCATTER`] of that, and estimates the scale from the readings.
//! The ducts of rings, and those between fans, are taken to be as drawn. Pressures are in Pa.
//!
//! Going inward, each reading gives an estimate of the pressure at each junction on its path. Where the estimates of
//! two legs disagree, that is evidence of the scale. Going outward, each section takes its share of the disagreement.

use airsplit_model::physics::damper;

use crate::solver::{Circuit, SlotBottom, Solution};

/// The grille and the flexible duct of an outlet hide this many times the ζ of any other section.
const OUTLET_WEIGHT: f64 = 10.0;
/// The standard deviation, over the mean, of an even distribution from zero to twice that mean.
const SCATTER: f64 = 0.577;
/// A slow outlet behind a damper or a grille has little dynamic pressure, but may still hide much loss. So this share
/// of a section's own loss stands in for its dynamic pressure, where that is more.
const OWN_LOSS_SHARE: f64 = 0.08;
/// Once this share of the outlets is read, the readings speak for the whole building.
const ENOUGH_READ: f64 = 0.6;
/// A correction may cancel at most this share of a section's own loss.
const MAX_CANCELLED: f64 = 0.9;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LossExpectation {
    /// Built ducts tend to lose more than drawn ducts.
    MoreLoss,
    /// The model has been fitted before, so what is left is as likely too high as too low.
    NoBias,
}

/// What is known in one round of the fit. The lists are indexed by slot.
pub struct HiddenLossProblem<'a> {
    /// The circuit as it is drawn.
    pub circuit: &'a Circuit,
    /// Its pressures at the measured flows, and at estimated flows for the outlets that were not read.
    pub sums: &'a Solution,
    /// The loss of each slot at those flows.
    pub drawn_losses: Vec<f64>,
    pub readings: &'a [Option<f64>],
    /// Whether a regulator in the slot takes whatever pressure is left.
    pub is_regulated: &'a [bool],
    pub is_pressure_known: bool,
    pub expectation: LossExpectation,
    /// The hidden losses that an earlier round has decided.
    pub decided: Vec<Option<f64>>,
}

pub struct HiddenLosses {
    /// The pressure that drives the measured flows.
    pub driving_pressure: f64,
    /// For each slot, what it loses beyond the drawing.
    pub losses: Vec<f64>,
}

/// An uncertain pressure, or an uncertain loss.
#[derive(Clone, Copy)]
struct PressureEstimate {
    /// The value if the drawing were right.
    drawn: f64,
    /// What the hidden losses are expected to add, for each unit of scale.
    hidden: f64,
    /// The variance at a scale of 1.
    variance: f64,
}

impl PressureEstimate {
    const EXACTLY_ZERO: Self = Self { drawn: 0.0, hidden: 0.0, variance: 0.0 };

    fn plus(self, other: Self) -> Self {
        Self {
            drawn: self.drawn + other.drawn,
            hidden: self.hidden + other.hidden,
            variance: self.variance + other.variance,
        }
    }

    fn expected(self, scale: f64) -> f64 {
        self.drawn + scale * self.hidden
    }
}

/// Sums over every pair of estimates that should agree, from which the scale of the hidden losses follows.
#[derive(Default)]
struct ScaleEvidence {
    pairs: f64,
    squares: f64,
    products: f64,
}

impl ScaleEvidence {
    /// Records how far two estimates of the same pressure disagree, and returns their weighted mean.
    fn merge(&mut self, first: PressureEstimate, second: PressureEstimate) -> PressureEstimate {
        let drawn_difference = second.drawn - first.drawn;
        let hidden_difference = second.hidden - first.hidden;
        let variance = first.variance + second.variance;
        self.pairs += 1.0;
        self.squares += drawn_difference * drawn_difference / variance;
        self.products -= drawn_difference * hidden_difference / variance;

        let weight_of_second = first.variance / variance;
        PressureEstimate {
            drawn: first.drawn + weight_of_second * drawn_difference,
            hidden: first.hidden + weight_of_second * hidden_difference,
            variance: weight_of_second * second.variance,
        }
    }

    /// The scale of greatest likelihood. A larger scale explains both a trend along the ducts and the scatter about it.
    fn scale(&self) -> f64 {
        ((self.products.powi(2) + 4.0 * self.pairs * self.squares).sqrt() - self.products) / (2.0 * self.pairs.max(1.0))
    }
}

/// What a slot hides at a scale of 1, where it is drawn to lose `drawn` at this flow.
pub fn usual_hidden_loss(circuit: &Circuit, slot: usize, flow: f64, drawn: f64) -> f64 {
    let weight = if circuit.is_outlet(slot) { OUTLET_WEIGHT } else { 1.0 };
    let dynamic = circuit.air.dynamic_factor(circuit.parts(slot).area) * flow.powi(2);
    weight * dynamic.max(OWN_LOSS_SHARE * drawn)
}

impl HiddenLossProblem<'_> {
    pub fn solve(&self) -> HiddenLosses {
        let circuit = self.circuit;
        let outlets_beyond = circuit.sum_over_outlets(|_| 1.0);
        let slots: Vec<usize> =
            (0..circuit.len()).filter(|&slot| outlets_beyond[slot] > 0.0 && !circuit.is_meshed(slot)).collect();
        let own_losses = self.estimate_own_losses();

        let mut evidence = ScaleEvidence::default();
        let needs = self.estimate_needs_inward(&slots, &own_losses, &mut evidence);
        let side_deficits = self.estimate_side_deficits(&needs, &mut evidence);
        // If the fan's pressure is known, the deficits of its two sides must add up to zero.
        let mut total_deficit = None;
        if self.is_pressure_known
            && let Some(total) = side_deficits.into_iter().flatten().reduce(PressureEstimate::plus)
        {
            evidence.merge(total, PressureEstimate::EXACTLY_ZERO);
            total_deficit = Some(total);
        }
        let scale = evidence.scale();
        let added_heads = side_deficits.map(|deficit| self.added_head(deficit, total_deficit, scale));

        let mut losses = vec![0.0; circuit.len()];
        let mut head_after = vec![0.0; circuit.len()];
        for slot in slots {
            let parent = circuit.parent(slot);
            let head_before = match needs[slot] {
                Some(need) if self.is_regulated[slot] => need.expected(scale),
                _ if circuit.is_root(slot) || circuit.is_meshed(parent) => {
                    self.sums.head_before(circuit, slot) + added_heads[self.side(slot)]
                }
                _ => head_after[parent],
            };
            // Of the pressure that the path does not explain, a section takes its share of the path's variance.
            let own = own_losses[slot];
            let unexplained =
                needs[slot].map_or(0.0, |need| (head_before - need.expected(scale)) * own.variance / need.variance);
            losses[slot] =
                self.decided[slot].unwrap_or_else(|| (scale * own.hidden + unexplained).max(self.least_loss(slot)));
            head_after[slot] = head_before - self.drawn_losses[slot] - losses[slot];
        }
        self.limit_unread_outlets(&mut losses);

        HiddenLosses { driving_pressure: self.sums.driving_pressure.0 + added_heads[0] + added_heads[1], losses }
    }

    /// The index of the side of the fan on which a slot lies: 0 for supply, and 1 for exhaust.
    fn side(&self, slot: usize) -> usize {
        self.circuit.parts(slot).direction as usize
    }

    /// What each slot is expected to lose, before the readings are taken into account.
    fn estimate_own_losses(&self) -> Vec<PressureEstimate> {
        let circuit = self.circuit;
        // A few readings say little about the building as a whole, so they add little loss to the ducts in general.
        let share_read = self.readings.iter().flatten().count() as f64 / circuit.open_outlets().len() as f64;
        let bias = match self.expectation {
            LossExpectation::MoreLoss => (share_read / ENOUGH_READ).min(1.0).powi(2),
            LossExpectation::NoBias => 0.0,
        };
        let is_masked = self.slots_masked_by_regulators();

        let mut estimates = Vec::new();
        for (slot, &drawn) in self.drawn_losses.iter().enumerate() {
            if let Some(hidden_loss) = self.decided[slot] {
                estimates.push(PressureEstimate { drawn: drawn + hidden_loss, hidden: 0.0, variance: 0.0 });
                continue;
            }
            let usual = usual_hidden_loss(circuit, slot, self.sums.flows[slot], drawn);
            let hidden = if is_masked[slot] { 0.0 } else { bias * usual };
            estimates.push(PressureEstimate { drawn, hidden, variance: (SCATTER * usual).powi(2) });
        }
        estimates
    }

    /// For each slot, whether it has a regulator that holds its flow, or leads only to such regulators. No reading
    /// shows a loss there, because the regulators make up for it.
    fn slots_masked_by_regulators(&self) -> Vec<bool> {
        let mut is_masked = self.is_regulated.to_vec();
        for slot in (0..is_masked.len()).rev() {
            let mut legs = self.circuit.children(slot);
            is_masked[slot] |= !legs.is_empty() && legs.all(|leg| is_masked[leg]);
        }
        is_masked
    }

    /// For each slot, the head that the readings beyond it call for at its start. It is None if nothing there was read.
    fn estimate_needs_inward(
        &self,
        slots: &[usize],
        own_losses: &[PressureEstimate],
        evidence: &mut ScaleEvidence,
    ) -> Vec<Option<PressureEstimate>> {
        let mut needs: Vec<Option<PressureEstimate>> = vec![None; self.circuit.len()];
        for &slot in slots.iter().rev() {
            let at_end = if self.readings[slot].is_some() {
                // An outlet ends in the room, whose pressure is zero.
                Some(PressureEstimate::EXACTLY_ZERO)
            } else {
                let legs = self.circuit.children(slot).filter(|&leg| !self.is_regulated[leg]);
                legs.filter_map(|leg| needs[leg]).reduce(|first, second| evidence.merge(first, second))
            };
            needs[slot] = at_end.map(|at_end| at_end.plus(own_losses[slot]));
        }
        needs
    }

    /// For each side of the fan, how much more head it needs than it has in the drawn sums.
    ///
    /// A side that is open to the air through an end without a design flow, or that has several fans, can be given no
    /// more head. It has no deficit, and the need of each tree on it is evidence by itself.
    fn estimate_side_deficits(
        &self,
        needs: &[Option<PressureEstimate>],
        evidence: &mut ScaleEvidence,
    ) -> [Option<PressureEstimate>; 2] {
        let circuit = self.circuit;
        let mut has_fixed_head = [!circuit.has_one_fan(); 2];
        for slot in (0..circuit.len()).filter(|&slot| circuit.parts(slot).bottom == SlotBottom::FreeEnd) {
            has_fixed_head[self.side(slot)] = true;
        }

        let mut deficits = [None; 2];
        for start in circuit.subtree_roots().filter(|&start| !self.is_regulated[start]) {
            let Some(need) = needs[start] else { continue };
            let deficit = PressureEstimate { drawn: need.drawn - self.sums.head_before(circuit, start), ..need };
            let side = self.side(start);
            if has_fixed_head[side] {
                evidence.merge(deficit, PressureEstimate::EXACTLY_ZERO);
            } else {
                deficits[side] = Some(deficits[side].map_or(deficit, |others| evidence.merge(others, deficit)));
            }
        }
        deficits
    }

    /// The head that one side of the fan is given beyond the drawn sums. With a known fan pressure, the two sides share
    /// the `total_deficit` by their variances.
    fn added_head(
        &self,
        deficit: Option<PressureEstimate>,
        total_deficit: Option<PressureEstimate>,
        scale: f64,
    ) -> f64 {
        let Some(deficit) = deficit else { return 0.0 };
        if let Some(total) = total_deficit {
            return deficit.expected(scale) - total.expected(scale) * deficit.variance / total.variance;
        }
        // Regulators that hold their flows show that the fan gives at least the pressure that they need.
        if self.is_regulated.contains(&true) { deficit.expected(scale).max(0.0) } else { deficit.expected(scale) }
    }

    /// The lowest hidden loss that a slot may have, which is negative.
    fn least_loss(&self, slot: usize) -> f64 {
        let junction = self.circuit.junction_loss(slot, &self.sums.flows, &self.sums.inflows);
        let own = (self.drawn_losses[slot] - junction).max(0.0);
        let parts = self.circuit.parts(slot);
        // A blade that is nearly shut may leave a gap, and then loses only a small part of what its table says.
        let beyond_noisy = if parts.blade().is_some_and(|angle| angle > damper::NOISY) {
            (parts.damper - self.circuit.damper_resistance(slot, damper::NOISY)) * self.sums.flows[slot].powi(2)
        } else {
            0.0
        };
        -(MAX_CANCELLED * own + (1.0 - MAX_CANCELLED) * beyond_noisy.min(own))
    }

    /// An outlet that was not read is taken to hide no larger a share of its loss than the worst outlet that was read.
    fn limit_unread_outlets(&self, losses: &mut [f64]) {
        let (read, unread): (Vec<usize>, Vec<usize>) =
            self.circuit.open_outlets().partition(|&slot| self.readings[slot].is_some());
        let worst_share = read.into_iter().map(|slot| losses[slot] / self.drawn_losses[slot].abs()).fold(0.0, f64::max);
        for slot in unread.into_iter().filter(|&slot| self.decided[slot].is_none()) {
            losses[slot] = losses[slot].min(worst_share * self.drawn_losses[slot].abs());
        }
    }
}
