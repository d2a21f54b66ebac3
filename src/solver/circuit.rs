//! The compiled network, and the changes that can be made to it without compiling again.

use std::ops::Range;

use super::batch::{self, Batch};
use super::coefficient::BothWays;
use super::element::{Element, Slopes};
use crate::network::{ControlKind, SectionId, Setting, Source};
use crate::physics::air::Air;
use crate::physics::damper;
use crate::physics::fan::InstalledFan;
use crate::physics::form::Form;
use crate::physics::friction::{BATCH, Friction};
use crate::physics::plate::{Passage, PlateTee};
use crate::physics::separator::{Gate, Row, SeparatorLaw, SeparatorTable};
use crate::physics::shape::Shape;
use crate::physics::tee::{Direction, Leg, Tee};
use crate::units::{Angle, Area, Flow, Pressure, Size};

/// The loss on entering a section. Resistances are in Pa per (m³/s)².
#[derive(Clone, Copy, Debug)]
pub enum Junction {
    Source,
    /// A plain joint or a size change, on the section's own flow.
    Joint(BothWays),
    /// A user's coefficient, on the common flow.
    Pinned(f64),
    Tee(Tee),
    /// Either leg of a separator's tee by a table, on the section's own flow. Infinite where the plate shuts it.
    Plate(f64),
    /// Either leg of a separator's tee by the plate law.
    Passage(Passage),
}

impl Junction {
    /// Of a separator's leg, at flows in m³/s.
    fn plate_loss(&self, common: f64, own: f64) -> f64 {
        match self {
            Self::Passage(passage) => passage.loss(common, own).value,
            Self::Plate(resistance) => BothWays::same(*resistance).loss(own),
            Self::Source | Self::Joint(_) | Self::Pinned(_) | Self::Tee(_) => 0.0,
        }
    }
}

/// A section's losses by cause, as resistances.
#[derive(Clone, Copy, Debug)]
pub struct Parts {
    pub area: Area,
    pub shape: Shape,
    pub design: Flow,
    pub junction: Junction,
    /// 1, except in a study of wrong coefficients.
    pub junction_scale: f64,
    pub fittings: BothWays,
    pub open_end: BothWays,
    pub damper: f64,
    pub blade: Option<Angle>,
    pub gate: Option<Gate>,
    /// Of a separator at this section's tee.
    pub plate_length: Size,
}

impl Parts {
    /// The part of the junction's loss that is a quadratic form in both flows.
    pub(super) fn junction_form(&self, common: f64, own: f64) -> Form {
        let form: Form = match &self.junction {
            Junction::Tee(tee) => tee.form(common, own),
            Junction::Pinned(resistance) => Form { common: resistance * common.signum(), ..Form::default() },
            Junction::Source | Junction::Joint(_) | Junction::Plate(_) | Junction::Passage(_) => Form::default(),
        };
        form * self.junction_scale
    }

    fn junction_resistance(&self) -> BothWays {
        let resistance: BothWays = match self.junction {
            Junction::Joint(resistance) => resistance,
            Junction::Plate(resistance) => BothWays::same(resistance),
            Junction::Source | Junction::Pinned(_) | Junction::Tee(_) | Junction::Passage(_) => BothWays::default(),
        };
        resistance.times(self.junction_scale)
    }

    /// Without any share of [`super::passivity`]'s correction.
    pub fn junction_loss(&self, common: f64, own: f64) -> f64 {
        if let Junction::Passage(_) = self.junction {
            return self.junction.plate_loss(common, own) * self.junction_scale;
        }
        self.junction_form(common, own).at(common, own) + self.junction_resistance().loss(own)
    }

    pub(super) fn resistance(&self) -> BothWays {
        self.junction_resistance().plus(self.fittings).plus(self.open_end).plus(BothWays::same(self.damper))
    }

    /// Whether something in this very section stops all flow.
    pub fn is_shut(&self) -> bool {
        !self.resistance().forward.is_finite()
    }
}

#[derive(Clone, Debug)]
pub struct Circuit {
    pub(super) ids: Vec<SectionId>,
    pub(super) slots: Vec<u32>,
    /// The source's section is its own parent.
    pub(super) parents: Vec<u32>,
    /// Children of slot i are `first_child[i]..first_child[i + 1]`, with the run last.
    pub(super) first_child: Vec<u32>,
    pub(super) batches: Vec<Batch>,
    pub(super) parts: Vec<Parts>,
    /// Whether air can pass a section on its way to some outlet.
    pub(super) open: Vec<bool>,
    pub(super) open_outlets: Vec<u32>,
    /// Whether some tee's formulas can give a negative loss even in ordinary flow.
    pub(super) has_gaining_tees: bool,
    pub(super) law: SeparatorLaw,
    /// Under the plate law it is the paper's, for capped tees.
    pub(super) table: SeparatorTable,
    pub direction: Direction,
    pub air: Air,
    pub source: Source,
    /// What the wind adds to the source's pressure.
    pub wind: Pressure,
}

impl Circuit {
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn id(&self, slot: usize) -> SectionId {
        self.ids[slot]
    }

    pub fn slot(&self, id: SectionId) -> usize {
        self.slots[id.index()] as usize
    }

    pub fn parent(&self, slot: usize) -> usize {
        self.parents[slot] as usize
    }

    #[inline]
    pub fn children(&self, slot: usize) -> Range<usize> {
        self.first_child[slot] as usize..self.first_child[slot + 1] as usize
    }

    pub fn is_outlet(&self, slot: usize) -> bool {
        self.children(slot).is_empty()
    }

    pub fn outlets(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.len()).filter(|&slot| self.is_outlet(slot))
    }

    pub fn is_open(&self, slot: usize) -> bool {
        self.open[slot]
    }

    pub fn open_outlets(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.open_outlets.iter().map(|&slot| slot as usize)
    }

    pub fn parts(&self, slot: usize) -> &Parts {
        &self.parts[slot]
    }

    pub fn design_flow(&self) -> Flow {
        self.parts[0].design
    }

    /// The flow that the source holds, unless it holds a pressure or is a fan.
    pub fn fixed_flow(&self) -> Option<Flow> {
        match self.source {
            Source::DesignFlow => Some(self.design_flow()),
            Source::Flow(flow) => Some(flow),
            Source::Pressure(_) | Source::Fan(_) => None,
        }
    }

    pub fn fan(&self) -> Option<InstalledFan<'_>> {
        let Source::Fan(fan) = &self.source else { return None };
        Some(InstalledFan { fan, air: self.air, outlet: self.parts[0].area, direction: self.direction })
    }

    /// The driving pressure at a total flow, wind included, and its slope. None where the source holds the flow.
    pub fn drive(&self, total: f64) -> Option<(f64, f64)> {
        let (pressure, slope) = match self.source {
            Source::Pressure(pressure) => (pressure, 0.0),
            _ => self.fan()?.pressure(Flow(total)),
        };
        Some(((pressure + self.wind).0, slope))
    }

    /// The fan's total pressure where the ducts take `pressure`. An exhaust fan also pays for the air that leaves it,
    /// through an outlet as large as the first duct.
    pub fn fan_total(&self, flow: Flow, pressure: Pressure) -> Pressure {
        match self.direction {
            Direction::Supply => pressure,
            Direction::Exhaust => pressure + self.air.dynamic_pressure(flow / self.parts[0].area),
        }
    }

    pub(super) fn element(&self, slot: usize) -> Element {
        self.batches[slot / BATCH].get(slot % BATCH)
    }

    pub(super) fn friction(&self, slot: usize, flow: f64) -> Friction {
        self.batches[slot / BATCH].pipes.get(slot % BATCH).friction(flow)
    }

    #[cfg(test)]
    pub fn evaluate(&self, slot: usize, flows: &[f64]) -> Slopes {
        let (common, own): (f64, f64) = (flows[self.parent(slot)], flows[slot]);
        self.element(slot).evaluate(&self.parts[slot], common, own, self.friction(slot, own))
    }

    /// Every section's loss and slopes. A slot that is not open gets zeros.
    pub fn evaluate_all(&self, flows: &[f64]) -> Vec<Slopes> {
        let mut slopes: Vec<Slopes> = vec![Slopes::default(); self.len()];
        batch::evaluate(self, flows, &mut slopes, &mut vec![0.0; self.len()]);
        slopes
    }

    /// Every section's flow, given each open outlet's.
    pub fn gather(&self, outlet_flow: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut flows: Vec<f64> = vec![0.0; self.len()];
        self.open_outlets().for_each(|slot| flows[slot] = outlet_flow(slot));
        (1..self.len()).rev().for_each(|slot| flows[self.parent(slot)] += flows[slot]);
        flows
    }

    /// Changes a section's parts. Call [`Self::find_open`] afterwards if that may shut or open it.
    pub fn alter(&mut self, slot: usize, change: impl FnOnce(&mut Parts)) {
        change(&mut self.parts[slot]);
        self.batches[slot / BATCH].set(slot % BATCH, Element::of(&self.parts[slot]));
    }

    /// The other leg of a separator's tee, unless that is capped.
    pub fn run_beside(&self, branch: usize) -> Option<usize> {
        self.children(self.parent(branch)).find(|&slot| slot != branch)
    }

    /// None where the tee is capped.
    pub fn plate_tee(&self, branch: usize) -> Option<PlateTee> {
        Some(PlateTee {
            trunk: self.parts[self.parent(branch)].shape,
            branch: self.parts[branch].shape,
            run: self.parts[self.run_beside(branch)?].area,
            length: self.parts[branch].plate_length,
        })
    }

    pub fn widest_gate(&self, branch: usize) -> Gate {
        Gate::widest(self.parts[branch].plate_length, self.parts[self.parent(branch)].shape.width())
    }

    /// Of a separator's branch and run at `gate`.
    fn plate_junctions(&self, branch: usize, gate: Gate) -> [Junction; 2] {
        if let Some(tee) = self.plate_tee(branch).filter(|_| self.law == SeparatorLaw::Plate) {
            return [Leg::Branch, Leg::Run].map(|leg| {
                tee.passage(leg, gate, self.air.density).map_or(Junction::Plate(f64::INFINITY), Junction::Passage)
            });
        }
        let row: Row = self.table.at(gate);
        let gap: Area = Area(self.parts[self.parent(branch)].area.0 * (1.0 - gate.0));
        [row.branch.0 * self.air.dynamic_factor(self.parts[branch].area), row.pass.0 * self.air.dynamic_factor(gap)]
            .map(Junction::Plate)
    }

    /// What a separator's branch and run would lose at `gate`, at these flows.
    pub fn plate_losses(&self, (branch, run): (usize, usize), gate: Gate, flows: &[f64]) -> (f64, f64) {
        let ([into_branch, into_run], common) = (self.plate_junctions(branch, gate), flows[self.parent(branch)]);
        (into_branch.plate_loss(common, flows[branch]), into_run.plate_loss(common, flows[run]))
    }

    pub fn damper_resistance(&self, slot: usize, angle: Angle) -> f64 {
        damper::zeta(self.parts[slot].shape.profile(), angle).0 * self.air.dynamic_factor(self.parts[slot].area)
    }

    pub fn setting(&self, slot: usize, kind: ControlKind) -> Option<Setting> {
        match kind {
            ControlKind::Separator => self.parts[slot].gate.map(Setting::Gate),
            ControlKind::Damper => self.parts[slot].blade.map(Setting::Blade),
        }
    }

    /// Sets a control, as [`Self::alter`] would. A plate stops where its length ends.
    pub fn place(&mut self, slot: usize, setting: Setting) {
        match setting {
            Setting::Blade(angle) => {
                let resistance: f64 = self.damper_resistance(slot, angle);
                self.alter(slot, |parts| (parts.blade, parts.damper) = (Some(angle), resistance));
            }
            Setting::Gate(gate) => {
                let gate: Gate = Gate(gate.0.min(self.widest_gate(slot).0));
                let [branch, run] = self.plate_junctions(slot, gate);
                self.alter(slot, |parts| (parts.gate, parts.junction) = (Some(gate), branch));
                if let Some(beside) = self.run_beside(slot) {
                    self.alter(beside, |parts| parts.junction = run);
                }
            }
        }
    }

    /// Sets one control, ready to solve.
    pub fn set(&mut self, id: SectionId, setting: Setting) {
        self.place(self.slot(id), setting);
        self.find_open();
    }

    pub fn find_open(&mut self) {
        for slot in 0..self.len() {
            self.open[slot] =
                self.element(slot).resistance.forward.is_finite() && (slot == 0 || self.open[self.parent(slot)]);
        }
        self.open_outlets.clear();
        for slot in (0..self.len()).rev() {
            if !self.is_outlet(slot) {
                self.open[slot] = self.open[self.children(slot)].contains(&true);
            } else if self.open[slot] {
                self.open_outlets.push(slot as u32);
            }
        }
        self.open_outlets.reverse();
    }
}
