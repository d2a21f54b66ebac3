//! Shares the pressure that the drawing does not account for among the sections, in the likeliest way.
//!
//! Readings at the outlets cannot tell where along a path a loss lies, so this assumes how hidden losses tend to fall:
//! each section's is `scale × weight`, give or take [`SCATTER`] of that. The scale is estimated from the readings.
//! The ducts of rings, and those between fans, are taken to be as drawn.

use crate::solver::{Circuit, Slopes, Solution, Tail};

/// An outlet's grille and flexible duct hide this many times the ζ of any other section.
const OUTLET_WEIGHT: f64 = 10.0;
/// The standard deviation of an even spread from zero to twice its mean.
const SCATTER: f64 = 0.577;

/// A slow outlet behind a damper or a grille is as much in doubt as one with this share of its loss for dynamic pressure.
const OWN_DOUBT: f64 = 0.08;

/// From this share of the outlets on, the readings speak for the whole building.
const ENOUGH_READ: f64 = 0.6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expectation {
    /// Built ducts tend to lose more than drawn ones.
    MoreLoss,
    /// The model has been fitted before, so what is left is as likely too high as too low.
    NoBias,
}

/// What the readings beyond a point say about the pressure there.
#[derive(Clone, Copy)]
struct Estimate {
    /// If the drawing were right.
    drawn: f64,
    /// To add for each unit of scale.
    hidden: f64,
    variance: f64,
}

/// Sums over every pair of estimates that should agree.
#[derive(Default)]
struct Evidence {
    count: f64,
    squares: f64,
    products: f64,
}

impl Evidence {
    fn merge(&mut self, a: Estimate, b: Estimate) -> Estimate {
        let (drawn, hidden, variance) = (b.drawn - a.drawn, b.hidden - a.hidden, a.variance + b.variance);
        self.count += 1.0;
        self.squares += drawn * drawn / variance;
        self.products -= drawn * hidden / variance;
        let share = a.variance / variance;
        Estimate { drawn: a.drawn + share * drawn, hidden: a.hidden + share * hidden, variance: share * b.variance }
    }

    /// By maximum likelihood: a larger scale explains both a trend along the ducts and scatter about it.
    fn scale(&self) -> f64 {
        ((self.products.powi(2) + 4.0 * self.count * self.squares).sqrt() - self.products) / (2.0 * self.count.max(1.0))
    }
}

pub struct Survey<'a> {
    pub circuit: &'a Circuit,
    /// At the flows that were measured, and at estimated ones elsewhere.
    pub drawn: &'a Solution,
    /// At those flows, as drawn.
    pub losses: &'a [Slopes],
    pub measured: &'a [Option<f64>],
    /// By slot: a regulator there takes whatever pressure is left.
    pub is_regulated: &'a [bool],
    pub is_pressure_known: bool,
    pub expectation: Expectation,
    /// By slot: extra losses in Pa that are decided already.
    pub settled: &'a [Option<f64>],
}

impl Estimate {
    const EXACT: Self = Self { drawn: 0.0, hidden: 0.0, variance: 0.0 };

    fn plus(self, other: Self) -> Self {
        Self {
            drawn: self.drawn + other.drawn,
            hidden: self.hidden + other.hidden,
            variance: self.variance + other.variance,
        }
    }
}

impl Survey<'_> {
    /// How much more head each side of the fan needs than it has in the drawn sums. A side that is open to the air through a
    /// free end, or that has several fans, can have no more, so each of its stems is evidence by itself.
    fn sides(&self, entering: &[Option<Estimate>], evidence: &mut Evidence) -> [Option<Estimate>; 2] {
        let (circuit, mut sides) = (self.circuit, [None; 2]);
        let side = |slot: usize| circuit.parts(slot).direction as usize;
        let mut is_fixed = [!circuit.has_one_fan(); 2];
        (0..circuit.len())
            .filter(|&slot| circuit.parts(slot).tail == Tail::Free)
            .for_each(|slot| is_fixed[side(slot)] = true);
        let stems = circuit.stems().filter(|&stem| !self.is_regulated[stem]);
        for (stem, need) in stems.filter_map(|stem| Some((stem, entering[stem]?))) {
            let more = Estimate { drawn: need.drawn - self.drawn.head_before(circuit, stem), ..need };
            match is_fixed[side(stem)] {
                true => {
                    evidence.merge(more, Estimate::EXACT);
                }
                false => {
                    sides[side(stem)] = Some(sides[side(stem)].map_or(more, |others| evidence.merge(others, more)))
                }
            }
        }
        sides
    }

    /// By slot: whether it has a regulator that holds its flow, or leads only to such.
    fn masked(&self) -> Vec<bool> {
        let mut is_masked = self.is_regulated.to_vec();
        for slot in (0..is_masked.len()).rev() {
            let mut legs = self.circuit.children(slot);
            is_masked[slot] |= !legs.is_empty() && legs.all(|leg| is_masked[leg]);
        }
        is_masked
    }

    /// The driving pressure, and each section's extra loss in Pa. None is below its `floor`.
    pub fn share_out(&self, floor: impl Fn(usize) -> f64) -> (f64, Vec<f64>) {
        let circuit = self.circuit;
        // A few readings say little about the building as a whole.
        let coverage = self.measured.iter().flatten().count() as f64 / circuit.open_outlets().len() as f64;
        let lean =
            if self.expectation == Expectation::MoreLoss { (coverage / ENOUGH_READ).min(1.0).powi(2) } else { 0.0 };
        let is_masked = self.masked();
        let own = |slot: usize| -> Estimate {
            if let Some(extra) = self.settled[slot] {
                return Estimate { drawn: self.losses[slot].loss + extra, hidden: 0.0, variance: 0.0 };
            }
            // No reading shows what a regulator makes up for.
            let lean = if is_masked[slot] { 0.0 } else { lean };
            let weight = if circuit.is_outlet(slot) { OUTLET_WEIGHT } else { 1.0 };
            let dynamic = circuit.air.dynamic_factor(circuit.parts(slot).area) * self.drawn.flows[slot].powi(2);
            let usual = weight * dynamic.max(OWN_DOUBT * self.losses[slot].loss);
            Estimate { drawn: self.losses[slot].loss, hidden: lean * usual, variance: (SCATTER * usual).powi(2) }
        };
        let served = circuit.gather(|_| 1.0);
        let open = || (0..circuit.len()).filter(|&slot| served[slot] > 0.0 && !circuit.is_core(slot));
        let (mut entering, mut evidence): (Vec<Option<Estimate>>, Evidence) =
            (vec![None; circuit.len()], Evidence::default());
        for slot in open().rev() {
            let room = self.measured[slot].map(|_| Estimate::EXACT);
            let legs = circuit.children(slot).filter(|&leg| !self.is_regulated[leg]);
            let beyond = legs.filter_map(|leg| entering[leg]).reduce(|a, b| evidence.merge(a, b)).or(room);
            entering[slot] = beyond.map(|beyond| beyond.plus(own(slot)));
        }
        let sides = self.sides(&entering, &mut evidence);
        let both = sides.into_iter().flatten().reduce(Estimate::plus).filter(|_| self.is_pressure_known);
        if let Some(both) = both {
            evidence.merge(both, Estimate::EXACT);
        }
        let scale = evidence.scale();
        let expected = |estimate: Estimate| -> f64 { estimate.drawn + scale * estimate.hidden };
        let rise =
            |side: Estimate| expected(side) - both.map_or(0.0, |both| expected(both) * side.variance / both.variance);
        // Regulators that hold their flows show that the fan gives at least what they need.
        let least = if !self.is_pressure_known && self.is_regulated.contains(&true) { 0.0 } else { f64::NEG_INFINITY };
        let rises = sides.map(|side| side.map_or(0.0, rise).max(least));
        let driving = self.drawn.driving.0 + rises[0] + rises[1];
        let (mut extras, mut left) = (vec![0.0; circuit.len()], vec![0.0; circuit.len()]);
        for slot in open() {
            let is_stem = circuit.is_root(slot) || circuit.is_core(circuit.parent(slot));
            let at_stem = || self.drawn.head_before(circuit, slot) + rises[circuit.parts(slot).direction as usize];
            let (own, given) = (own(slot), if is_stem { at_stem() } else { left[circuit.parent(slot)] });
            let given = entering[slot].filter(|_| self.is_regulated[slot]).map_or(given, expected);
            let surprise =
                entering[slot].map_or(0.0, |whole| (given - expected(whole)) * own.variance / whole.variance);
            extras[slot] = self.settled[slot].unwrap_or_else(|| (scale * own.hidden + surprise).max(floor(slot)));
            left[slot] = given - self.losses[slot].loss - extras[slot];
        }
        // An outlet that was not read is taken to be no worse, for its loss, than the worst that was.
        let (read, unread): (Vec<usize>, Vec<usize>) =
            circuit.open_outlets().partition(|&slot| self.measured[slot].is_some());
        let worst = read.into_iter().map(|slot| extras[slot] / self.losses[slot].loss.abs()).fold(0.0, f64::max);
        for slot in unread.into_iter().filter(|&slot| self.settled[slot].is_none()) {
            extras[slot] = extras[slot].min(worst * self.losses[slot].loss.abs());
        }
        (driving, extras)
    }
}
