//! One system: ducts that are joined to each other, with their fans.

use std::sync::Arc;

use super::catalogue::Filters;
use super::ids::{LevelId, SectionId};
use super::shared::Shared;
use crate::network::{End, Network, Source};
use crate::physics::opening::OpenEnd;
use crate::physics::tee::{Direction, Leg};
use crate::units::Pressure;

/// All that a calculation needs.
#[derive(Clone, Debug, PartialEq)]
pub struct System {
    /// It may be empty, and the two halves of one air handler may share it.
    pub name: String,
    pub network: Network,
    /// At the fan, taken with the outlets' site readings.
    pub measured_pressure: Option<Pressure>,
    /// Whether the earlier site readings show something that no fit has put into the model.
    pub has_unexplained_readings: bool,
    /// Its project's. [`crate::network::Project::change_shared`] changes it for all systems.
    pub shared: Arc<Shared>,
}

impl System {
    pub fn new(network: Network, shared: impl Into<Arc<Shared>>) -> Self {
        Self {
            name: String::new(),
            network,
            measured_pressure: None,
            has_unexplained_readings: false,
            shared: shared.into(),
        }
    }

    /// What its first fan does.
    pub fn source(&self) -> Source {
        self.network.root().and_then(|root| self.network.source(root)).unwrap_or_default()
    }

    pub fn set_source(&mut self, source: Source) {
        if let Some(root) = self.network.root() {
            self.network.set_fan(root, Some(source));
        }
    }

    /// Turns every fan round, unless the system is of this kind already.
    pub fn set_kind(&mut self, kind: Direction) {
        if self.kind() != kind {
            self.network.reverse_air();
        }
    }

    /// Supply or exhaust: the side of the fan that has more terminals to serve.
    pub fn kind(&self) -> Direction {
        let network = &self.network;
        let Some(root) = network.root() else { return Direction::Supply };
        if network.is_plain_tree() {
            return network.direction(root);
        }
        let count = |direction: Direction| {
            let side = || network.outlets().filter(|&id| network.direction(id) == direction);
            (
                side().filter(|&id| network.operation(id).design.is_some()).count(),
                side().count(),
                network.direction(root) == direction,
            )
        };
        if count(Direction::Exhaust) > count(Direction::Supply) { Direction::Exhaust } else { Direction::Supply }
    }

    /// The outlets that nothing holds back from their tee on: no length, part, damper, turn or outlet loss.
    pub fn unresisting_outlets(&self) -> Vec<SectionId> {
        let network = &self.network;
        let is_bare = |id: SectionId| -> bool {
            let section = &network[id];
            let turns = section.inlet.zeta.map_or(network.leg(id) == Some(Leg::Branch), |zeta| zeta.0 > 0.0);
            let has_plate =
                |trunk: SectionId| network.branches(trunk).take(1).any(|it| network[it].inlet.separator.is_some());
            section.length.0 == 0.0
                && !network.is_unlisted(id)
                && section.fittings.is_empty()
                && section.damper.is_none()
                && section.outlet.terminal.is_none()
                && section.group_zeta.or(section.correction).is_none()
                && !turns
                && !network.parent(id).is_some_and(has_plate)
        };
        let leaves_tee = |id: SectionId| network.parent(id).is_some_and(|trunk| network.legs(trunk).nth(1).is_some());
        let is_unresisting = |&outlet: &SectionId| -> bool {
            matches!(network[outlet].outlet.end, OpenEnd::Own(zeta) if zeta.0 == 0.0)
                && network.toward_source(outlet).take_while(|&id| is_bare(id)).any(leaves_tee)
        };
        network.outlets().filter(is_unresisting).collect()
    }

    /// Whether any fan has a curve or a fixed pressure.
    pub fn is_driven_by_pressure(&self) -> bool {
        self.network.fans().any(|id| self.network.source(id).is_some_and(|source| source.gives_pressure()))
    }

    pub fn has_separators(&self) -> bool {
        self.network.ids().any(|id| self.network[id].inlet.separator.is_some())
    }

    /// An intake that is only an open end has none, and neither has an end that a model leaves open.
    fn has_terminal(&self) -> impl Fn(&SectionId) -> bool {
        let (network, mut serves) = (&self.network, self.network.served_sides());
        serves[self.kind() as usize] = true;
        move |&id| {
            let (section, is_fitted) = (&network[id], network[id].outlet.terminal.is_some());
            match (&section.modelled, network.open_end(id)) {
                (Some(modelled), _) => modelled.terminal.is_some() || (is_fitted && !network.is_capped(id)),
                (None, None) => false,
                (None, Some(_)) if network.is_unlisted(id) => false,
                (None, Some(end)) => {
                    !network.is_capped(id) && (is_fitted || (end == End::Far && serves[network.direction(id) as usize]))
                }
            }
        }
    }

    /// The ducts that end in one.
    pub fn terminals(&self) -> impl Iterator<Item = SectionId> {
        self.network.ids().filter(self.has_terminal())
    }

    /// The open ends that have a terminal or a design flow, in walking order.
    pub fn served_ends(&self) -> Vec<SectionId> {
        let (network, has_terminal) = (&self.network, self.has_terminal());
        let has_flow =
            |id: SectionId| network.operation(id).design.is_some_and(|flow| flow.0 > 0.0) && !network.is_unlisted(id);
        let is_served = |id: &SectionId| network.open_end(*id).is_some() && (has_terminal(id) || has_flow(*id));
        network.walk().into_iter().filter(is_served).collect()
    }

    /// That of its far end, or else of its room.
    pub fn level_of(&self, id: SectionId) -> Option<LevelId> {
        self.network.node(id, End::Far).level.or_else(|| self.shared.rooms[self.network[id].room?].level)
    }

    /// Whether a filter in it has a loss of its own when it is dirty.
    pub fn has_filters(&self) -> bool {
        let is_filter = |part| self.shared.catalogue[part].dirty_loss.is_some();
        !self.shared.catalogue.is_empty()
            && self.network.ids().any(|id| self.network[id].catalogue_parts().any(is_filter))
    }

    pub fn with_filters(&self, filters: Filters) -> Self {
        let mut system = self.clone();
        Arc::make_mut(&mut system.shared).case.filters = filters;
        system
    }
}
