//! A compiled system: flat arrays with one entry for each slot.
//!
//! | File | What it holds |
//! |---|---|
//! | `parts` | The resistances that one slot is made of |
//! | `mesh` | The cut edges that join the trees |
//! | `fans` | The fans, and the pressure that each gives |
//! | `controls` | Moving a damper or a separator |
//! | `open` | Which slots the air can pass |
//! | `rows` | Which tee stands in the wake of which plate |
//! | `throttles` | Regulators and other parts that fix a flow |
//! | `leakage` | The ducts' walls, and what leaks through them |
//! | `demand` | The flow that a fan must move to give its outlets their design flows |
//! | `regulated` | Which ducts lie behind which regulator |

mod controls;
pub mod demand;
pub mod fans;
pub mod leakage;
pub mod mesh;
pub mod open;
pub mod parts;
pub mod regulated;
pub mod rows;
pub mod throttles;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use crate::solver::CircuitFan;
use airsplit_model::network::{LearntLaws, SectionId};
use airsplit_model::physics::air::Air;
use airsplit_model::physics::friction::{BATCH, StraightDuct, StraightDuctBatch};
use airsplit_model::physics::separator::{SeparatorLaw, SeparatorTable};
use airsplit_model::units::{Flow, Pressure};
use leakage::{Leak, LeakingWalls};
use mesh::{Halves, Mesh};
use open::OpenSlots;
use parts::{SlotBottom, SlotParts, Variation};
use regulated::RegulatedBranches;
use rows::RowTee;
use throttles::Throttle;

use super::building::columns::AirColumns;
use super::building::joined::JoinedCircuit;
use super::losses::element::LossElement;
use crate::solver::BothWays;

/// A backdraught damper. Its slot's fittings have the resistance `open`, or an infinite one while it is shut.
#[derive(Clone, Copy, Debug)]
pub(super) struct Flap {
    pub slot: usize,
    pub open: BothWays,
}

/// A system that is ready to be solved. Its controls can be moved without compiling it again.
#[derive(Clone, Debug)]
pub struct Circuit {
    pub air: Air,
    /// The system's first fan comes first.
    pub fans: Vec<CircuitFan>,
    /// What the wind adds to the pressure of a fan.
    pub wind: Pressure,

    /// The section of each slot.
    pub(super) ids: Vec<SectionId>,
    /// The main slot of each section, by [`SectionId::index`].
    pub(super) main_slots: Vec<usize>,
    /// The parent of each slot. A root is its own parent.
    pub(super) parents: Vec<usize>,
    /// The children of slot `i` are `first_child[i]..first_child[i + 1]`, with the run last.
    pub(super) first_child: Vec<usize>,
    /// The slots that have children, in rising order.
    pub(super) feeders: Vec<usize>,
    /// A plain tree has no mesh. The mesh never changes, so copies of the circuit share it.
    pub(super) mesh: Option<Arc<Mesh>>,

    pub(super) parts: Vec<SlotParts>,
    /// The parts of each slot, in the form that the inner loop reads.
    pub(super) elements: Vec<LossElement>,
    /// The straight ducts. Slot `i` is lane `i % BATCH` of batch `i / BATCH`.
    pub(super) pipe_batches: Vec<StraightDuctBatch>,
    /// None if the ducts are tight.
    pub(super) walls: Option<LeakingWalls>,
    pub(super) open: OpenSlots,

    /// The regulators and the unlisted branches, by rising slot.
    pub(super) installed_throttles: Vec<Throttle>,
    /// The throttles in the equations, by rising slot: the installed ones that are open, and some shut slots.
    pub(super) throttles: Vec<Throttle>,
    pub(super) regulated_branches: RegulatedBranches,

    pub(super) design_flow: Flow,
    /// Whether the formulas of some tee can give a negative loss even in ordinary flow.
    pub(super) has_gaining_tees: bool,
    pub(super) has_plates: bool,
    pub(super) row_tees: Vec<RowTee>,
    /// The slots at whose bottoms a sensor reads the static pressure.
    pub(super) sensors: Vec<usize>,
    pub(super) flaps: Vec<Flap>,
    /// None in a case with no outdoor temperature.
    pub(super) columns: Option<AirColumns>,
    /// None for a system that stands apart.
    pub(super) joined: Option<JoinedCircuit>,
    /// Whether an open end lies in a room that has a pressure of its own.
    pub(super) feels_rooms: bool,
    /// The laws of the few sections for which any were learnt on site.
    pub(super) learnt: Arc<BTreeMap<SectionId, LearntLaws>>,
    pub(super) separator_law: SeparatorLaw,
    /// Under the plate law this is the paper's table, which then says how a capped tee's loss grows as it is shut.
    pub(super) separator_table: SeparatorTable,
}

impl Circuit {
    /// The number of slots.
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    pub fn id(&self, slot: usize) -> SectionId {
        self.ids[slot]
    }

    /// The main slot of a section. For a duct that is cut in two, this is the half that holds its damper.
    pub fn slot(&self, id: SectionId) -> usize {
        self.main_slots[id.index()]
    }

    /// Whether [`Self::slot`] gives this slot for its section.
    pub fn is_main(&self, slot: usize) -> bool {
        self.slot(self.id(slot)) == slot
    }

    /// A root is its own parent.
    pub fn parent(&self, slot: usize) -> usize {
        self.parents[slot]
    }

    /// The legs of the junction at a slot's bottom, with the run last.
    pub fn children(&self, slot: usize) -> Range<usize> {
        self.first_child[slot]..self.first_child[slot + 1]
    }

    /// The number of trees.
    pub fn tree_count(&self) -> usize {
        self.first_child[0]
    }

    /// The tree that a slot belongs to.
    pub fn tree(&self, slot: usize) -> usize {
        self.mesh.as_ref().map_or(0, |mesh| mesh.tree_of[slot])
    }

    pub fn is_root(&self, slot: usize) -> bool {
        slot < self.tree_count()
    }

    /// Whether the system is one tree with its fan at the root.
    pub fn is_plain_tree(&self) -> bool {
        self.mesh.is_none()
    }

    /// Whether a cut edge lies at the slot's bottom or beyond it.
    pub fn is_meshed(&self, slot: usize) -> bool {
        self.mesh.as_ref().is_some_and(|mesh| mesh.is_meshed[slot])
    }

    /// The first slot of each largest subtree that is not meshed. A plain tree has only its root.
    pub fn subtree_roots(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.len())
            .filter(|&slot| !self.is_meshed(slot) && (self.is_root(slot) || self.is_meshed(self.parent(slot))))
    }

    /// Whether the slot ends in open air, with a design flow.
    pub fn is_outlet(&self, slot: usize) -> bool {
        self.parts[slot].bottom == SlotBottom::Outlet
    }

    pub fn outlets(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.len()).filter(|&slot| self.is_outlet(slot))
    }

    pub fn parts(&self, slot: usize) -> &SlotParts {
        &self.parts[slot]
    }

    /// The design total: that of the only fan, or else the greater of the supply and the exhaust total.
    pub fn design_flow(&self) -> Flow {
        self.design_flow
    }

    /// Changes the parts of a slot. Call [`Self::find_open`] afterwards if the change may shut or open the slot.
    pub fn alter(&mut self, slot: usize, change: impl FnOnce(&mut SlotParts)) {
        change(&mut self.parts[slot]);
        self.elements[slot] = LossElement::of(&self.parts[slot]);
    }

    /// Gives a slot other coefficients, which must neither shut nor open it. The formula of its junction stays.
    pub fn vary(&mut self, slot: usize, variation: Variation) {
        let parts = &mut self.parts[slot];
        parts.junction_scale = variation.junction_scale;
        parts.fittings = variation.fittings;
        self.elements[slot].update_coefficients(parts);
    }

    /// For every slot, the sum of a value over the open outlets at its bottom or beyond.
    pub fn sum_over_outlets(&self, outlet_value: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.len()];
        for slot in self.open_outlets() {
            sums[slot] = outlet_value(slot);
        }
        self.sum_flows(&mut sums, &[]);
        sums
    }

    /// The flow of every slot, from the flow of each open leaf and from what leaks.
    pub(super) fn flows_from_leaves(&self, leaf_flow: impl Fn(usize) -> f64, leaks: &[Leak]) -> Vec<f64> {
        let mut flows = vec![0.0; self.len()];
        for slot in self.open_leaves() {
            flows[slot] = leaf_flow(slot);
        }
        self.sum_flows(&mut flows, leaks);
        flows
    }

    /// Sets the flow of each slot that has children to what its children take, with what leaks on the way.
    pub(super) fn sum_flows(&self, flows: &mut [f64], leaks: &[Leak]) {
        for &feeder in self.feeders.iter().rev() {
            let mut taken = 0.0;
            for leg in self.children(feeder) {
                taken += flows[leg] + self.leak_around_flow(leaks, leg).above;
            }
            flows[feeder] = taken + self.leak_around_flow(leaks, feeder).below;
        }
    }

    /// None for a duct that was not cut.
    pub(super) fn halves(&self, id: SectionId) -> Option<Halves> {
        self.mesh.as_ref()?.halves.get(&id).copied()
    }

    pub(super) fn straight_duct(&self, slot: usize) -> StraightDuct {
        self.pipe_batches[slot / BATCH].get(slot % BATCH)
    }

    /// 1 for a slot in a supply tree, and −1 for a slot in an exhaust tree.
    pub(super) fn outward(&self, slot: usize) -> f64 {
        self.parts[slot].direction.outward()
    }

    /// −1 for a slot in a supply tree on the suction side of its fan, or the other way round. Otherwise it is 1.
    pub(super) fn fan_side_sign(&self, slot: usize) -> f64 {
        let Some(mesh) = &self.mesh else { return 1.0 };
        mesh.reference_ends[mesh.tree_of[slot]].side.outward() * self.outward(slot)
    }
}
