//! Repeats a floor on another level, fed by a riser.

use std::collections::HashMap;

use crate::network::document::names::Names;
use crate::network::{
    End, FlowBasis, Level, LevelId, Network, Node, NodeId, PartKind, Project, Refusal, Room, RoomId, SectionId, Shared,
    System, Tap, Terminal,
};

/// In metres: how far past the fan a new riser starts.
const PAST_FAN: f64 = 1.0;

impl Network {
    fn lies_on(&self, id: SectionId, level: LevelId) -> bool {
        End::BOTH.into_iter().all(|end| self.node(id, end).level == Some(level))
    }

    /// The ducts at whose far ends the floor gets its air: risers, or the first stretch past a fan that stands on it.
    fn feeds(&mut self, level: LevelId) -> Vec<SectionId> {
        let arrives = |&id: &SectionId| self.is_riser(id) && self.node(id, End::Far).level == Some(level);
        let mut feeds: Vec<SectionId> = self.ids().filter(arrives).collect();
        let Some(mut fan) = self.fans().next().filter(|&fan| self.lies_on(fan, level)) else { return feeds };
        // Whatever else the air handler holds comes before the riser, and is not repeated.
        let is_plant = |id: &SectionId| !self[*id].fittings.iter().all(|it| it.is_corner()) || self[*id].fan.is_some();
        while let Some(next) =
            self.run(fan).filter(|run| self.legs(fan).count() == 1 && is_plant(run) && !self.is_outlet(*run))
        {
            fan = next;
        }
        let (length, section) = (self.offset(fan).length(), &self[fan]);
        let positions =
            section.fittings.iter().map(|it| it.position.0).chain(section.fan.iter().map(|it| it.position.0));
        let share = positions.fold(0.0, f64::max) + (PAST_FAN / length).min(0.5);
        if self.riser_at(fan, |_| true).is_none() && (share < 1.0 || self.is_outlet(fan)) {
            self.split(Tap { section: fan, share: share.min(0.9) });
        }
        feeds.push(fan);
        feeds
    }

    /// The ducts beyond `feed` on its level, each after its parent.
    fn floor_beyond(&self, feed: SectionId, level: LevelId) -> Vec<SectionId> {
        let (mut floor, mut pending) = (Vec::new(), vec![feed]);
        while let Some(id) = pending.pop() {
            let first = floor.len();
            floor.extend(self.legs(id).map(|(leg, _)| leg).filter(|&leg| self.lies_on(leg, level)));
            floor[first..].sort_unstable();
            pending.extend(&floor[first..]);
        }
        floor
    }

    /// Follows the riser at `feed` through `levels`, and draws what it lacks. Returns the duct that ends on the last.
    fn climb(&mut self, mut feed: SectionId, levels: &[LevelId]) -> Result<SectionId, Refusal> {
        for &level in levels {
            feed = match self.riser_at(feed, |other| other == level) {
                Some(port) => self.joint(port.section, port.end).feeder.unwrap_or(port.section),
                None => self.add_riser(Tap { section: feed, share: 1.0 }, level)?,
            };
        }
        Ok(feed)
    }

    /// `nodes` has the twins of any nodes that are there already. Returns each duct's copy.
    fn repeat(
        &mut self,
        ducts: &[SectionId],
        mut nodes: HashMap<NodeId, NodeId>,
        level: LevelId,
    ) -> HashMap<SectionId, SectionId> {
        let (mut names, mut numbers, mut copies) = (Names::of(self), HashMap::new(), HashMap::new());
        let mut ordered = ducts.to_vec();
        // Those that close rings go last, so that each node keeps its feeder.
        ordered.sort_by_key(|&id| (self.ring_closed_by(id).is_some(), id));
        for id in ordered {
            let mut duct = self.duct(id);
            duct.section.forget_origin();
            duct.section.name = names.next_like(&duct.section.name, &mut numbers);
            let ends = End::BOTH.map(|end| {
                let node = Node { place: self.node(id, end).place, level: Some(level) };
                *nodes.entry(self.node_id(id, end)).or_insert_with(|| self.add_node(node))
            });
            copies.insert(id, self.insert(duct, ends, self.direction(id)));
        }
        for (&id, &copy) in &copies {
            let pair = self.joint(id, End::Far).in_line.and_then(|[a, b]| Some([*copies.get(&a)?, *copies.get(&b)?]));
            self.joint_mut(copy, End::Far).in_line = pair;
        }
        copies
    }

    /// Fits a copied floor to the riser `top`. Where that is not at the floor's start, the stretch before the first tee goes.
    fn fit_floor(&mut self, top: SectionId, level: LevelId) {
        self.arrange();
        let firsts: Vec<SectionId> =
            self.legs(top).map(|(leg, _)| leg).filter(|&leg| self.lies_on(leg, level)).collect();
        for first in firsts {
            self[first].remove_corner();
            self.fit_leg(first);
        }
        let bare = self.floor_beyond(top, level).into_iter().filter(|&id| self.is_outlet(id) && !self.is_terminal(id));
        self.delete_all(&bare.filter_map(|id| self.dead_leg(id)).collect::<Vec<SectionId>>());
    }

    /// `way` has the levels from the next one to the copy's. Returns the copies.
    fn copy_floor(&mut self, from: LevelId, way: &[LevelId], to: LevelId) -> Result<Vec<SectionId>, Refusal> {
        let loose: Vec<SectionId> = self.loose_terminals().filter(|&id| self.lies_on(id, from)).collect();
        let mut made: Vec<SectionId> = self.repeat(&loose, HashMap::new(), to).into_values().collect();
        for feed in self.feeds(from) {
            let floor = self.floor_beyond(feed, from);
            if floor.is_empty() {
                continue;
            }
            let has_riser = |id: &SectionId| self.riser_at(*id, |level| Some(&level) == way.first()).is_some();
            let foot = [feed].iter().chain(&floor).copied().find(has_riser).unwrap_or(feed);
            let top = self.climb(foot, way)?;
            let shaft = HashMap::from([(self.node_id(foot, End::Far), self.node_id(top, End::Far))]);
            made.extend(self.repeat(&floor, shaft, to).into_values());
            self.fit_floor(top, to);
            self.close_junction(feed, None);
        }
        self.arrange();
        made.retain(|&id| self.contains(id));
        Ok(made)
    }
}

impl Shared {
    /// The levels that a riser passes after `from`, ending with `to`.
    fn way(&self, from: LevelId, to: LevelId) -> Vec<LevelId> {
        let mut levels = self.levels_upward();
        if self.levels[to].height < self.levels[from].height {
            levels.reverse();
        }
        let beyond = levels.into_iter().skip_while(|&level| level != from).skip(1);
        beyond.take_while(|&level| level != to).chain([to]).collect()
    }

    /// The room on `to` that stands for one of another level. It is added if there is none, as "Lab, Level 3" for both
    /// "Lab" and "Lab, Level 2". `taken` has the twins of the floor's other rooms.
    fn twin_room(&mut self, name: &str, to: LevelId, taken: &HashMap<RoomId, RoomId>) -> RoomId {
        let without_level = |(_, level): (LevelId, &Level)| name.strip_suffix(level.name.as_str())?.strip_suffix(", ");
        let stem = self.levels.iter().find_map(without_level).unwrap_or(name);
        let level_name = self.levels[to].name.clone();
        let is_free = |id: RoomId, levels: &[Option<LevelId>]| {
            levels.contains(&self.rooms[id].level) && !taken.values().any(|&twin| twin == id)
        };
        if let Some(original) = self.rooms.find(|room| room.name == stem).filter(|&id| is_free(id, &[Some(to)])) {
            return original;
        }
        let (mut wanted, mut number) = (format!("{stem}, {level_name}"), 1);
        while self.rooms.find(|room| room.name == wanted).is_some_and(|id| !is_free(id, &[Some(to), None])) {
            number += 1;
            wanted = format!("{stem} {number}, {level_name}");
        }
        self.room_named(&wanted)
    }
}

impl System {
    /// The terminals that belong to a floor. An intake or a discharge belongs to the fan, and serves all floors.
    fn terminals_on(&self, level: LevelId) -> usize {
        let (network, kind) = (&self.network, self.kind());
        let behind_fan = network.outlets().filter(|&id| network.direction(id) != kind).count();
        let is_fans_own = |id: SectionId| {
            let outlet = &network[id].outlet;
            let is_louvre = matches!(outlet.terminal, Some(Terminal::Part(part)) if self.shared.catalogue[part].kind == PartKind::Louvre);
            network.direction(id) != kind && (behind_fan == 1 || is_louvre || network.operation(id).design.is_none())
        };
        network.ids().filter(|&id| network.is_terminal(id) && network.lies_on(id, level) && !is_fans_own(id)).count()
    }
}

impl Project {
    pub fn has_ducts_on(&self, level: LevelId) -> bool {
        self.plans().any(|(_, system)| system.network.ids().any(|id| system.network.lies_on(id, level)))
    }

    pub fn terminals_on(&self, level: LevelId) -> usize {
        self.plans().map(|(_, system)| system.terminals_on(level)).sum()
    }

    /// With its rooms, and its plan if `to` has none. Terminals that the riser cannot feed are left out.
    pub fn copy_floor(&mut self, from: LevelId, to: LevelId) -> Result<(), Refusal> {
        if from == to || self.has_ducts_on(to) {
            return Err(Refusal::FloorHasDucts(self.shared().levels[to].name.clone()));
        }
        let way = self.shared().way(from, to);
        let rooms = self.change_shared(|shared| {
            let plan = shared.levels[from].underlay.clone();
            let level = &mut shared.levels[to];
            level.underlay = level.underlay.take().or(plan);
            let own: Vec<_> =
                shared.rooms.iter().filter(|(_, it)| it.level == Some(from)).map(|(id, it)| (id, it.clone())).collect();
            let mut rooms = HashMap::new();
            for (id, room) in own {
                let twin = shared.twin_room(&room.name, to, &rooms);
                shared.rooms[twin] =
                    Room { name: shared.rooms[twin].name.clone(), level: Some(to), global_id: None, ..room };
                shared.case.set_room_flows(twin, shared.case.room_flows(id));
                rooms.insert(id, twin);
            }
            rooms
        });
        for network in self.systems_mut().map(|system| &mut system.network).filter(|network| network.is_on_plan()) {
            for copy in network.copy_floor(from, &way, to)? {
                let section = &mut network[copy];
                section.room = section.room.and_then(|room| rooms.get(&room).copied());
                if section.room.is_none() {
                    network.operation_mut(copy).basis = FlowBasis::Own;
                }
            }
        }
        Ok(())
    }
}
