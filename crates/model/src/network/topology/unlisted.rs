//! The branches that an index run leaves out.

use super::graph::{End, Network, Node};
use crate::network::document::names::Names;
use crate::network::{Duct, FittingKind, Operation, Section, SectionId, SizeState};
use crate::physics::opening::OpenEnd;
use crate::physics::shape::Shape;
use crate::units::{Flow, Pressure, Quantity, Size, Zeta};

/// How far a duct's given flow may be from the sum of its outlets', and still be that sum rounded.
pub const ROUNDING: f64 = 0.03;
/// Among rows that are known to leave branches out, only this much is rounding.
const LEAST_BRANCH: f64 = 0.005;
const NAME_ENDING: &str = " rest";
/// Files up to format version 2 mark such a branch by a regulator with this least pressure drop.
const MARKING_DROP: Pressure = Pressure(0.01);

impl Network {
    /// It has the trunk's velocity, and loses nothing itself.
    fn add_unlisted(&mut self, trunk: SectionId, flow: Flow, whole: Flow, names: &mut Names) -> SectionId {
        let area = self[trunk].shape.area().0 * (flow / whole);
        let diameter = Size(((area / std::f64::consts::FRAC_PI_4).sqrt() * 1e3).ceil() / 1e3).storable();
        let wanted = format!("{}{NAME_ENDING}", self[trunk].name);
        let name = if names.claim(&wanted) { wanted } else { names.fresh(&wanted, &mut 2) };
        let mut section = Section::new(name, Shape::Round { diameter });
        section.size = if self[trunk].size == SizeState::Missing { SizeState::Missing } else { SizeState::Free };
        (section.inlet.zeta, section.outlet.end) = (Some(Zeta::new(0.0)), OpenEnd::Own(Zeta::new(0.0)));
        let far = self.add_node(Node { level: self.node(trunk, End::Far).level, ..Node::default() });
        self.insert(
            Duct { section, operation: Operation::wanting(Some(flow)) },
            [self.node_id(trunk, End::Far), far],
            self.direction(trunk),
        )
    }

    /// Takes the marking regulators out of the unlisted branches.
    pub fn unmark_unlisted_branches(&mut self) {
        for id in self.ids().collect::<Vec<SectionId>>() {
            if let [only] = self[id].fittings[..]
                && matches!(only.kind, FittingKind::Regulator(regulator) if regulator.least_drop == MARKING_DROP)
                && self.is_unlisted_but_for_fittings(id)
            {
                self[id].fittings.clear();
            }
        }
    }

    /// In a tree with a flow on every duct, gives each duct that carries more than those beyond it a branch for the rest.
    /// Unless `is_known` says that it is an index run, one gap must be more than rounding. Returns the new branches.
    pub fn add_unlisted_branches(&mut self, is_known: bool) -> Vec<SectionId> {
        self.unmark_unlisted_branches();
        if !self.is_plain_tree() || self.ids().any(|id| self.operation(id).design.is_none()) {
            return Vec::new();
        }
        let given = |network: &Self, id: SectionId| network.operation(id).design.unwrap_or_default();
        let sums = self.design_flows();
        if !is_known && self.ids().all(|id| given(self, id) - sums[id.index()] <= given(self, id) * ROUNDING) {
            return Vec::new();
        }
        let (mut beyond, mut names, mut added) = (vec![Flow(0.0); self.id_bound()], Names::of(self), Vec::new());
        for id in self.walk().into_iter().rev() {
            let (whole, rest) = (given(self, id), given(self, id) - beyond[id.index()]);
            let has_rest = rest > whole * LEAST_BRANCH;
            if has_rest && !self.is_outlet(id) {
                added.push(self.add_unlisted(id, rest.storable(), whole, &mut names));
            }
            if let Some(parent) = self.parent(id) {
                beyond[parent.index()] = beyond[parent.index()] + if has_rest { whole } else { beyond[id.index()] };
            }
        }
        added
    }

    /// Whether it stands for branches that an index run leaves out: it is named like `s2 rest`, and has a design flow
    /// but no length or loss. It is no part of the building, and takes its design share of the air that reaches its tee.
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
            && section.name.trim_end_matches(|it: char| it.is_ascii_digit() || it == ' ').ends_with(NAME_ENDING)
    }
}
