//! A circuit with its flows, read section by section.

use airsplit_model::network::SectionId;
use airsplit_model::physics::damper;
use airsplit_model::units::{Common, Flow, Fraction, Power, Pressure, Velocity, Zeta};

use super::circuit::Circuit;
use super::coefficient::BothWays;
use super::parts::{Junction, Tail};
use super::solution::Solution;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calculation {
    /// Each outlet has its design flow.
    Design,
    /// The flows that really occur.
    Solve,
}

#[derive(Clone, Debug)]
pub struct Solved {
    pub circuit: Circuit,
    pub solution: Solution,
    pub calculation: Calculation,
}

/// A reversed flow, and its losses, are negative.
#[derive(Clone, Copy, Debug)]
pub struct SectionResult {
    pub design: Flow,
    pub flow: Flow,
    pub velocity: Velocity,
    pub friction: Pressure,
    pub fittings: Pressure,
    pub junction: Option<Pressure>,
    pub junction_zeta: Option<Zeta<Common>>,
    pub damper: Option<Pressure>,
    pub outlet: Option<Pressure>,
    /// What is lost to the rooms' needs: outward from a supply duct, and inward to an exhaust one.
    pub leak: Option<Flow>,
}

impl SectionResult {
    pub fn loss(&self) -> Pressure {
        [self.junction, self.damper, self.outlet].into_iter().flatten().sum::<Pressure>()
            + self.friction
            + self.fittings
    }
}

/// One slot's local losses, as its tree counts them.
#[derive(Clone, Copy, Default)]
pub(super) struct SlotLosses {
    pub fittings: f64,
    pub junction: f64,
    pub damper: f64,
    pub outlet: f64,
}

impl Solved {
    #[inline]
    pub fn flow(&self, id: SectionId) -> Flow {
        self.solution.flow(&self.circuit, id)
    }

    /// On a ring it is only an estimate.
    pub fn design(&self, id: SectionId) -> Flow {
        self.circuit.parts(self.circuit.slot(id)).design
    }

    #[inline]
    pub fn velocity(&self, id: SectionId) -> Velocity {
        self.flow(id) / self.circuit.parts(self.circuit.slot(id)).area
    }

    /// All loss from the fan to where the duct ends, after every loss that it lists.
    pub fn path(&self, id: SectionId) -> Pressure {
        Pressure(self.solution.paths[self.last_slot(id)])
    }

    /// The total pressure, or the suction, where the duct starts.
    pub fn pressure_before(&self, id: SectionId) -> Pressure {
        Pressure(self.solution.head_before(&self.circuit, self.circuit.slot(id)))
    }

    /// The half of a cut duct that is a leg of the junction at its far end.
    fn far_leg(&self, id: SectionId) -> Option<usize> {
        self.circuit.mesh.as_ref()?.halves(id)?[1].filter(|&slot| !self.circuit.is_root(slot))
    }

    /// The slot whose end is the duct's far node.
    fn last_slot(&self, id: SectionId) -> usize {
        self.far_leg(id).map_or(self.circuit.slot(id), |leg| self.circuit.parent(leg))
    }

    /// The gauge total pressure where the duct ends, after every loss that it lists.
    pub fn pressure_after(&self, id: SectionId) -> Pressure {
        let slot = self.last_slot(id);
        Pressure(self.solution.head_after(&self.circuit, slot) * self.circuit.parts(slot).direction.outward())
    }

    /// The part of its junction loss that belongs to its far end.
    pub fn far_junction(&self, id: SectionId) -> Pressure {
        Pressure(self.far_leg(id).map_or(0.0, |leg| self.losses(leg).junction * self.circuit.parts(leg).sign()))
    }

    /// Whether it is an outlet with a design flow.
    #[inline]
    pub fn is_outlet(&self, id: SectionId) -> bool {
        self.circuit.is_outlet(self.circuit.slot(id))
    }

    /// None where there is no design flow to go by.
    #[inline]
    pub fn deviation(&self, id: SectionId) -> Option<Fraction> {
        let parts = self.circuit.parts(self.circuit.slot(id));
        let is_judged =
            self.is_outlet(id) || (parts.tail == Tail::Junction && !self.circuit.is_core(self.circuit.slot(id)));
        (is_judged && parts.design.0 > 0.0).then(|| Fraction(self.flow(id) / self.design(id) - 1.0))
    }

    pub fn total_flow(&self) -> Flow {
        self.solution.total
    }

    /// What the ducts take from the fan; the wind gives the rest.
    pub fn source_pressure(&self) -> Pressure {
        self.solution.driving - self.circuit.wind
    }

    pub fn air_power(&self) -> Power {
        self.source_pressure() * self.total_flow()
    }

    /// What a slot's damper loses beyond what it would if it were open.
    pub fn damped(&self, slot: usize) -> Pressure {
        let (parts, flow) = (self.circuit.parts(slot), self.solution.flows[slot]);
        if parts.blade().is_none() || flow <= 0.0 {
            return Pressure(0.0);
        }
        Pressure((parts.damper - self.circuit.damper_resistance(slot, damper::OPEN)) * flow * flow)
    }

    /// What a regulator in the section loses beyond its least pressure drop.
    pub fn throttle(&self, id: SectionId) -> Pressure {
        Pressure(self.slots(id).map(|slot| self.solution.throttle(slot) * self.circuit.parts(slot).sign()).sum())
    }

    /// All that the ducts leak, if they do.
    pub fn total_leak(&self) -> Option<Flow> {
        self.circuit.leaks().then(|| (0..self.circuit.len()).map(|slot| self.leak(slot)).sum())
    }

    /// It counts toward the side of the fan that the slot lies on.
    fn leak(&self, slot: usize) -> Flow {
        let own = self.circuit.parts(slot).direction.outward();
        let side = self.circuit.mesh.as_ref().map_or(own, |mesh| mesh.datums[self.circuit.tree(slot)].side.outward());
        Flow(self.solution.leaks.get(slot).map_or(0.0, |leak| (leak[0] + leak[1]) * own * side))
    }

    /// One, or two for a duct that was cut: the near one first.
    #[inline]
    pub(super) fn slots(&self, id: SectionId) -> impl Iterator<Item = usize> + use<> {
        let (circuit, slot) = (&self.circuit, self.circuit.slot(id));
        // A half is a root, or ends in a tie.
        let mesh = circuit.mesh.as_ref().filter(|_| circuit.is_root(slot) || circuit.parts(slot).tail == Tail::Tie);
        let [near, far] = mesh.and_then(|mesh| mesh.halves(id)).unwrap_or([Some(slot), None]);
        near.into_iter().chain(far)
    }

    #[inline(always)]
    pub(super) fn losses(&self, slot: usize) -> SlotLosses {
        let (circuit, solution) = (&self.circuit, &self.solution);
        let (parts, parent) = (circuit.parts(slot), circuit.parent(slot));
        let (own, common) = (solution.flows[slot], solution.flows[parent]);
        let lift =
            solution.lifts.binary_search_by_key(&parent, |&(feeder, _)| feeder).ok().filter(|_| !circuit.is_root(slot));
        let lift = lift.map_or(0.0, |at| solution.lifts[at].1.of_leg(own));
        let mut losses = SlotLosses {
            fittings: parts.fittings.loss(own) + solution.throttle(slot) + solution.left_over(slot),
            junction: if circuit.carries(slot) { parts.junction_loss(common, own) + lift } else { 0.0 },
            damper: BothWays::same(parts.damper).loss(own),
            outlet: parts.open_end.loss(own),
        };
        if (parts.is_two_ended || !circuit.is_open(slot)) && parts.is_shut() {
            let drop = solution.head_before(circuit, slot) - solution.head_after(circuit, slot);
            let held = drop - if losses.junction.is_finite() { losses.junction } else { 0.0 };
            *match parts.junction {
                Junction::Plate(resistance) if resistance.is_infinite() => &mut losses.junction,
                _ if parts.damper.is_infinite() => &mut losses.damper,
                _ if parts.open_end.forward.is_infinite() => &mut losses.outlet,
                _ => &mut losses.fittings,
            } = held;
        }
        losses
    }

    /// Of the junction into a slot, on its common duct's velocity.
    #[inline(always)]
    pub(super) fn junction_zeta(&self, slot: usize, loss: f64) -> Option<Zeta<Common>> {
        let (circuit, parent) = (&self.circuit, self.circuit.parent(slot));
        let common = self.solution.flows[parent];
        let dynamic = circuit.air.dynamic_factor(circuit.parts(parent).area) * common * common.abs();
        // Where a ring's air comes from the other side, that duct is not the common one, and may carry next to nothing.
        let is_common = common != 0.0
            && !(circuit.is_core(parent)
                && circuit.children(parent).any(|leg| circuit.is_core(leg) && self.solution.flows[leg] < 0.0));
        (!circuit.is_root(slot) && circuit.carries(slot) && is_common).then(|| Zeta::new(loss / dynamic))
    }

    /// The `junction_zeta` of [`Self::section`].
    pub fn section_zeta(&self, id: SectionId) -> Option<Zeta<Common>> {
        self.slots(id).find_map(|slot| self.junction_zeta(slot, self.losses(slot).junction))
    }

    pub fn section(&self, id: SectionId) -> SectionResult {
        let circuit = &self.circuit;
        let main = circuit.parts(circuit.slot(id));
        let mut result = SectionResult {
            design: main.design,
            flow: self.flow(id),
            velocity: self.velocity(id),
            friction: Pressure(0.0),
            fittings: Pressure(0.0),
            junction: None,
            junction_zeta: None,
            damper: None,
            outlet: None,
            leak: None,
        };
        for slot in self.slots(id) {
            let (parts, losses) = (circuit.parts(slot), self.losses(slot));
            let add = |sum: Option<Pressure>, loss: f64| Pressure(sum.unwrap_or_default().0 + parts.sign() * loss);
            result.friction = add(Some(result.friction), circuit.pipe(slot).friction(self.solution.flows[slot]).loss);
            result.fittings = add(Some(result.fittings), losses.fittings);
            if !circuit.is_root(slot) {
                result.junction = Some(add(result.junction, losses.junction));
                result.junction_zeta = result.junction_zeta.or(self.junction_zeta(slot, losses.junction));
            }
            if parts.blade().is_some() {
                result.damper = Some(add(None, losses.damper));
            }
            if matches!(parts.tail, Tail::Outlet | Tail::Free) {
                result.outlet = Some(add(result.outlet, losses.outlet));
            }
            if circuit.leaks() {
                result.leak = Some(result.leak.unwrap_or_default() + self.leak(slot));
            }
        }
        result
    }
}
