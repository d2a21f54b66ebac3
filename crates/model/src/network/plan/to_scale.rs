//! Systems that are drawn to scale on a plan, and what follows from their drawing: lengths, and the rooms of terminals.

use crate::network::{
    End, FlowBasis, Geometry, LengthBasis, LevelId, Network, Point, Project, RoomId, SectionId, Shared, System,
    SystemId,
};
use crate::units::{Length, Quantity};

/// In metres. Ends this close in the plan lie one above the other.
const PLUMB: f64 = 0.005;

impl Network {
    pub fn is_on_plan(&self) -> bool {
        self.geometry == Geometry::Plan
    }

    /// Whether the plan shows it as a point: a riser, a drop, or a terminal with no duct yet.
    pub fn is_upright(&self, id: SectionId) -> bool {
        self.is_placed(id) && self.offset(id).length() < PLUMB
    }

    pub fn is_riser(&self, id: SectionId) -> bool {
        self.node(id, End::Near).level != self.node(id, End::Far).level && self.is_upright(id)
    }

    /// As against the bare end of a duct that is still being drawn.
    pub fn is_terminal(&self, id: SectionId) -> bool {
        let section = &self[id];
        let has_one = self.operation(id).design.is_some() || section.outlet.terminal.is_some();
        ((has_one && !self.is_capped(id)) || section.has_modelled_terminal()) && self.is_outlet(id)
    }

    pub fn is_loose_terminal(&self, id: SectionId) -> bool {
        self.is_open_at(id, End::Near) && self.is_open_at(id, End::Far) && !self.has_fan(id) && self.is_upright(id)
    }

    pub fn loose_terminals(&self) -> impl Iterator<Item = SectionId> + '_ {
        self.roots.iter().copied().filter(|&id| self.is_loose_terminal(id))
    }

    /// Whether the drawing of `level` shows it. What is on no level shows on all, and None stands for all levels.
    pub fn touches(&self, id: SectionId, level: Option<LevelId>) -> bool {
        level.is_none()
            || End::BOTH.into_iter().any(|end| self.node(id, end).level.is_none_or(|own| Some(own) == level))
    }

    /// Puts the nodes that are on no level on this one.
    pub fn put_unplaced_on(&mut self, level: Option<LevelId>) {
        self.change_nodes(|node| node.level = node.level.or(level));
    }

    /// Puts every node on `level`.
    pub fn put_on(&mut self, level: Option<LevelId>) {
        self.change_nodes(|node| node.level = level);
    }
}

impl System {
    /// Of an end's floor.
    pub fn height(&self, id: SectionId, end: End) -> Length {
        self.network.node(id, end).level.map_or(Length(0.0), |level| self.shared.levels[level].height)
    }

    /// To the centimetre.
    pub fn drawn_length(&self, id: SectionId) -> Length {
        let rise = self.height(id, End::Far) - self.height(id, End::Near);
        Length((self.network.offset(id).length().hypot(rise.0) * 100.0).round() / 100.0).storable()
    }

    pub(crate) fn follow_lengths(&mut self) {
        let drawn = self.network.ids().filter(|&id| self.network[id].length_basis == LengthBasis::Drawn);
        let lengths = drawn.filter(|&id| self.network.is_placed(id)).map(|id| (id, self.drawn_length(id)));
        for (id, length) in lengths.filter(|&(id, length)| self.network[id].length != length).collect::<Vec<_>>() {
            self.network[id].length = length;
        }
    }

    fn room_round(&self, id: SectionId) -> Option<RoomId> {
        let node = self.network.node(id, End::Far);
        self.shared.room_at(node.place?, node.level)
    }

    /// A terminal changes its room when it crosses an outline, or an outline crosses it. A room chosen by hand stays.
    fn follow_rooms(&mut self, before: Option<&Self>) {
        let outlines = |shared: &'_ Shared| {
            shared.rooms.iter().map(|(id, it)| (id, it.level, it.outline.clone())).collect::<Vec<_>>()
        };
        let are_same = before.is_some_and(|before| outlines(&before.shared) == outlines(&self.shared));
        for id in self.network.ids().filter(|&id| self.network.is_terminal(id)).collect::<Vec<SectionId>>() {
            let old = before.filter(|before| before.network.contains(id) && before.network.is_terminal(id));
            if are_same && old.is_some_and(|old| old.network.node(id, End::Far) == self.network.node(id, End::Far)) {
                continue;
            }
            let (room, own) = (self.room_round(id), self.network[id].room);
            let has_crossed = match old {
                Some(old) => old.room_round(id) != room,
                None => room.is_some() || own.is_some_and(|own| !self.shared.rooms[own].outline.is_empty()),
            };
            if has_crossed && room != own {
                self.put_in_room(id, room);
            }
        }
    }

    /// In a room that has a flow of its own it shares that. Otherwise it keeps its flow.
    pub fn put_in_room(&mut self, terminal: SectionId, room: Option<RoomId>) {
        let shares =
            room.is_some_and(|room| self.shared.case.room_flow(room, self.network.direction(terminal)).is_some());
        self.network[terminal].room = room;
        self.network.operation_mut(terminal).basis = if shares { FlowBasis::Room } else { FlowBasis::Own };
    }
}

impl Project {
    /// The systems that are drawn to scale.
    pub fn plans(&self) -> impl Iterator<Item = (SystemId, &System)> + Clone {
        self.systems().filter(|(_, system)| system.network.is_on_plan())
    }

    pub(crate) fn follow_drawing(&mut self, before: &Self) {
        for id in self.plans().map(|(id, _)| id).collect::<Vec<SystemId>>() {
            self[id].follow_lengths();
            self[id].follow_rooms(before.contains(id).then(|| &before[id]));
        }
    }

    /// Scales the ducts and the rooms of every plan about `fixed`.
    pub fn rescale_drawing(&mut self, factor: f64, fixed: Point) {
        let scaled = |place: Point| (fixed + (place - fixed) * factor).rounded();
        for system in self.systems_mut().filter(|system| system.network.is_on_plan()) {
            system.network.change_nodes(|node| node.place = node.place.map(scaled));
        }
        self.change_shared(|shared| {
            shared.rooms.items_mut().flat_map(|room| &mut room.outline).for_each(|it| *it = scaled(*it))
        });
    }
}
