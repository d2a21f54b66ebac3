//! One system: ducts that are joined to each other, with their fans.

use std::sync::Arc;

use super::catalogue::Filters;
use super::ids::{LevelId, SectionId};
use super::names::sorting_key;
use super::shared::Shared;
use crate::network::{End, FanControl, Joined, Network, Section, Source};
use crate::physics::opening::OpenEnd;
use crate::physics::tee::{Direction, Leg};
use crate::units::{Fraction, Pressure, Zeta};

/// A system holds all that a calculation needs.
#[derive(Clone, Debug, PartialEq)]
pub struct System {
    /// The name may be empty, and the two halves of one air handler may share it.
    pub name: String,
    pub network: Network,
    /// The pressure at the fan, measured together with the outlets' site readings.
    pub measured_pressure: Option<Pressure>,
    /// The fan's speed, if that was measured together with them. The fan is then set to this speed.
    pub measured_speed: Option<Fraction>,
    /// Whether the earlier site readings show something that no fit has put into the model.
    pub has_unexplained_readings: bool,
    /// The project's settings. [`crate::network::Project::change_shared`] changes them for all systems.
    pub shared: Arc<Shared>,
    /// The rooms and the other systems that are solved with this one. The project works them out.
    pub joined: Joined,
}

impl System {
    pub fn new(network: Network, shared: impl Into<Arc<Shared>>) -> Self {
        Self {
            name: String::new(),
            network,
            measured_pressure: None,
            measured_speed: None,
            has_unexplained_readings: false,
            shared: shared.into(),
            joined: Joined::default(),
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
        // The side with more design flows wins, then the side with more outlets, and then the first fan's side.
        let rank = |direction: Direction| {
            let outlets = || network.outlets().filter(move |&id| network.direction(id) == direction);
            let with_design_flow = outlets().filter(|&id| network.operation(id).design.is_some()).count();
            (with_design_flow, outlets().count(), network.direction(root) == direction)
        };
        if rank(Direction::Exhaust) > rank(Direction::Supply) { Direction::Exhaust } else { Direction::Supply }
    }

    /// The outlets whose air meets no resistance at all between their tee and the open: no length, part, damper, turn
    /// or outlet loss.
    pub fn lossless_outlets(&self) -> Vec<SectionId> {
        let network = &self.network;
        let leaves_tee = |id: SectionId| network.parent(id).is_some_and(|trunk| network.legs(trunk).nth(1).is_some());
        let is_unresisting = |&outlet: &SectionId| {
            network[outlet].outlet.end == OpenEnd::Own(Zeta::new(0.0))
                && network.toward_source(outlet).take_while(|&id| self.loses_nothing(id)).any(leaves_tee)
        };
        network.outlets().filter(is_unresisting).collect()
    }

    fn loses_nothing(&self, id: SectionId) -> bool {
        let network = &self.network;
        let section = &network[id];
        let has_junction_loss = match section.inlet.zeta {
            Some(zeta) => zeta.0 > 0.0,
            None => network.leg(id) == Some(Leg::Branch),
        };
        let first_branch = network.parent(id).and_then(|trunk| network.branches(trunk).next());
        let passes_separator = first_branch.is_some_and(|branch| network[branch].inlet.separator.is_some());

        section.length.0 == 0.0
            && !section.has_local_losses()
            && section.outlet.terminal.is_none()
            && !has_junction_loss
            && !passes_separator
            && !network.is_unlisted(id)
    }

    /// Whether any fan has a curve or a fixed pressure.
    pub fn is_driven_by_pressure(&self) -> bool {
        self.network
            .fans()
            .any(|id| self.network.operation(id).control != FanControl::Stopped && !self.network.holds_flow(id))
    }

    pub fn has_separators(&self) -> bool {
        self.network.ids().any(|id| self.network[id].inlet.separator.is_some())
    }

    /// Indexed by [`Direction`]: whether the open ends on that side of the fan serve rooms.
    fn sides_with_terminals(&self) -> [bool; 2] {
        let mut sides = self.network.served_sides();
        sides[self.kind() as usize] = true;
        sides
    }

    /// An intake that is only an open end has no terminal, and neither has an end that a model leaves open.
    fn has_terminal(&self, id: SectionId, sides_with_terminals: [bool; 2]) -> bool {
        let network = &self.network;
        let has_terminal_part = network[id].outlet.terminal.is_some();
        if let Some(modelled) = &network[id].modelled {
            return modelled.terminal.is_some() || (has_terminal_part && !network.is_capped(id));
        }

        let Some(end) = network.open_end(id) else { return false };
        if network.is_unlisted(id) || network.is_capped(id) {
            return false;
        }
        has_terminal_part || (end == End::Far && sides_with_terminals[network.direction(id) as usize])
    }

    /// The ducts that end in a terminal.
    pub fn terminals(&self) -> impl Iterator<Item = SectionId> {
        let sides = self.sides_with_terminals();
        self.network.ids().filter(move |&id| self.has_terminal(id, sides))
    }

    /// The open ends that have a terminal or a design flow, in walking order.
    pub fn served_ends(&self) -> Vec<SectionId> {
        let network = &self.network;
        let sides = self.sides_with_terminals();
        let has_flow =
            |id: SectionId| network.operation(id).design.is_some_and(|flow| flow.0 > 0.0) && !network.is_unlisted(id);

        let mut ends = network.walk();
        ends.retain(|&id| network.open_end(id).is_some() && (self.has_terminal(id, sides) || has_flow(id)));
        ends
    }

    /// The level of a section's far end, or else of its room.
    pub fn level_of(&self, id: SectionId) -> Option<LevelId> {
        self.network.node(id, End::Far).level.or_else(|| self.shared.rooms[self.network[id].room?].level)
    }

    /// Sorts sections as one walks the building: from the lowest level up, then by room, and then by name.
    pub fn sort_by_place(&self, ids: &mut [SectionId]) {
        let Shared { levels, rooms, .. } = &*self.shared;
        ids.sort_by_cached_key(|&id| {
            let section = &self.network[id];
            let level = self.level_of(id).map(|level| &levels[level]);
            let level = level.map(|level| ((level.height.0 * 1000.0).round() as i64, sorting_key(&level.name)));
            (level, section.room.map(|room| sorting_key(&rooms[room].name)), sorting_key(&section.name))
        });
    }

    /// Whether the system has a filter whose loss rises when it is dirty.
    pub fn has_filters(&self) -> bool {
        let mut parts = self.network.sections().flat_map(Section::catalogue_parts);
        parts.any(|part| self.shared.catalogue[part].dirty_loss.is_some())
    }

    pub fn with_filters(&self, filters: Filters) -> Self {
        let mut system = self.clone();
        Arc::make_mut(&mut system.shared).case.filters = filters;
        system.joined.change_neighbours(|neighbour| neighbour.with_filters(filters));
        system
    }
}
