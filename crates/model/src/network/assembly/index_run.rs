//! Adds the branches that an index run leaves out.
//!
//! An *index run* lists only the ducts on the way to the hardest outlet, each with its flow. Wherever the flow drops,
//! an *unlisted* branch is added to carry the difference.

use crate::network::document::names::UniqueNames;
use crate::network::{Duct, End, FittingKind, Network, Node, Operation, Section, SectionId, SizeState};
use crate::physics::opening::OpenEnd;
use crate::physics::shape::Shape;
use crate::units::{Flow, Pressure, Quantity, Size, Zeta};

/// The share by which a duct's given flow may differ from the sum of its outlets' flows, and still count as that sum.
pub const FLOW_ROUNDING: f64 = 0.03;
/// In a list that is known to leave branches out, only a difference up to this share counts as rounding.
const MIN_BRANCH: f64 = 0.005;
const NAME_ENDING: &str = " rest";
/// Files up to format version 2 mark an unlisted branch by a regulator with this least pressure drop.
const MARKING_DROP: Pressure = Pressure(0.01);

impl Network {
    /// Adds a branch that carries `flow` of the trunk's flow. It has the trunk's velocity, and loses nothing itself.
    fn add_unlisted(&mut self, trunk: SectionId, flow: Flow, names: &mut UniqueNames) -> SectionId {
        let area = self[trunk].shape.area().0 * (flow / self.given_flow(trunk));
        let diameter = Size(((area / std::f64::consts::FRAC_PI_4).sqrt() * 1e3).ceil() / 1e3).storable();
        let wanted_name = format!("{}{NAME_ENDING}", self[trunk].name);
        let name = if names.claim(&wanted_name) { wanted_name } else { names.next_like(&wanted_name) };

        let mut section = Section::new(name, Shape::Round { diameter });
        section.size = if self[trunk].size == SizeState::Missing { SizeState::Missing } else { SizeState::Free };
        section.inlet.zeta = Some(Zeta::new(0.0));
        section.outlet.end = OpenEnd::Own(Zeta::new(0.0));

        let duct = Duct::new(section, Operation::with_design_flow(Some(flow)));
        let far = self.add_node(Node::new(None, self.node(trunk, End::Far).level));
        self.insert(duct, [self.node_id(trunk, End::Far), far], self.direction(trunk))
    }

    fn given_flow(&self, id: SectionId) -> Flow {
        self.operation(id).design.unwrap_or_default()
    }

    /// Takes the marking regulators out of the unlisted branches.
    pub fn unmark_unlisted_branches(&mut self) {
        for id in self.id_list() {
            if let [only] = self[id].fittings[..]
                && matches!(only.kind, FittingKind::Regulator(regulator) if regulator.least_drop == MARKING_DROP)
                && self.is_unlisted_but_for_fittings(id)
            {
                self[id].fittings.clear();
            }
        }
    }

    /// In a tree with a flow on every duct, gives a branch to each duct that carries more than the ducts beyond it.
    /// Unless the tree is known to be an index run, some difference must be more than rounding. Returns the new
    /// branches.
    pub fn add_unlisted_branches(&mut self, is_known_index_run: bool) -> Vec<SectionId> {
        self.unmark_unlisted_branches();
        if !self.is_plain_tree() || self.ids().any(|id| self.operation(id).design.is_none()) {
            return Vec::new();
        }
        let sums = self.design_flows();
        let is_sum = |id: SectionId| self.given_flow(id) - sums[id.index()] <= self.given_flow(id) * FLOW_ROUNDING;
        if !is_known_index_run && self.ids().all(is_sum) {
            return Vec::new();
        }

        let mut flow_of_legs = vec![Flow(0.0); self.id_bound()];
        let mut names = UniqueNames::of(self);
        let mut added = Vec::new();
        for id in self.walk().into_iter().rev() {
            let given = self.given_flow(id);
            let mut carried = flow_of_legs[id.index()];
            let missing = given - carried;
            if missing > given * MIN_BRANCH {
                carried = given;
                if !self.is_outlet(id) {
                    added.push(self.add_unlisted(id, missing.storable(), &mut names));
                }
            }
            if let Some(parent) = self.parent(id) {
                flow_of_legs[parent.index()] = flow_of_legs[parent.index()] + carried;
            }
        }
        added
    }

    /// Whether the section stands for branches that an index run leaves out: it is named like `s2 rest`, and has a
    /// design flow but no length or loss. It is no part of the building, and takes its design share of the air at its
    /// tee.
    pub fn is_unlisted(&self, id: SectionId) -> bool {
        self[id].fittings.is_empty() && self.is_unlisted_but_for_fittings(id)
    }

    fn is_unlisted_but_for_fittings(&self, id: SectionId) -> bool {
        let section = &self[id];
        section.length.0 == 0.0
            && section.inlet.zeta == Some(Zeta::new(0.0))
            && section.outlet.end == OpenEnd::Own(Zeta::new(0.0))
            && self.operation(id).design.is_some()
            && section.outlet.terminal.is_none()
            && section.damper.is_none()
            && section
                .name
                .trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == ' ')
                .ends_with(NAME_ENDING)
    }
}
