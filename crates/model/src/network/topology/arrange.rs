//! Works out what follows from where the fans are: each duct's near end, which way its air is meant to move, and the
//! rings. None of it depends on which way round a duct was listed.

use std::collections::VecDeque;

use super::graph::{End, Network};
use super::junction::Port;
use super::zones::Zones;
use crate::network::{Duct, DuctFan, SectionId, Source};
use crate::physics::tee::Direction;

/// Whether a separator's tee keeps the trunk that it has.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Plates {
    Heeded,
    Ignored,
}

/// Splitmix64's finaliser: marks that cancel only in pairs.
fn mark(id: SectionId) -> u64 {
    let mut bits = (id.index() as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

impl Network {
    /// Call it after any change to the joints or the fans.
    pub fn arrange(&mut self) {
        self.arrange_with(Self::turn_round, Plates::Heeded);
    }

    /// For a schedule, where `turn` swaps a duct's ends. Its rows may be listed either way round, so they tell which way
    /// a plate faces only if the shortest ways from the fan leave a separator with no tee.
    pub(crate) fn arrange_by(&mut self, turn: fn(&mut Self, SectionId)) {
        let plated: Vec<SectionId> = self.ids().filter(|&id| self[id].inlet.separator.is_some()).collect();
        // A tree has more nodes than ducts.
        let listed = (!plated.is_empty() && self.node_bound() <= self.len()).then(|| self.clone());
        self.arrange_with(turn, Plates::Ignored);
        if let Some(listed) = listed
            && !plated.into_iter().all(|id| self.leaves_separator(id))
        {
            *self = listed;
            self.arrange_with(turn, Plates::Heeded);
        }
    }

    fn arrange_with(&mut self, turn: fn(&mut Self, SectionId), plates: Plates) {
        let order = self.orient(turn, plates);
        self.find_rings(&order);
        self.direct(&order);
    }

    /// Fits a fan halfway along a duct, blowing with any that is beside it, changes what the one there does, or removes it.
    pub fn set_fan(&mut self, id: SectionId, source: Option<Source>) {
        match (self.has_fan(id), source) {
            (true, Some(source)) => return self.change_duct(id, |duct| duct.set_source(source)),
            (false, None) => return,
            (true, None) => self.change_duct(id, Duct::remove_fan),
            (false, Some(source)) => {
                let is_first = self.root() == Some(id) && self.is_open_at(id, End::Near);
                let position = if is_first { DuctFan::AT_START } else { DuctFan::HALFWAY };
                self.change_duct(id, |duct| duct.fit_fan(source, position));
            }
        }
        self.arrange();
        if self.opposes_other_fan(id) {
            self.reverse_fan(id);
        }
    }

    /// Whether a fan in this duct blows another's air straight back to that one's inlet.
    fn opposes_other_fan(&self, id: SectionId) -> bool {
        if !self.has_fan(id) || !self.is_on_ring(id) {
            return false;
        }
        let zones = self.zones(|id| self.has_fan(id));
        let sides = |section: SectionId| {
            let [near, far] = End::BOTH.map(|end| zones[self.node_id(section, end).index()]);
            if self.direction(section) == Direction::Supply { [near, far] } else { [far, near] }
        };
        let [inlet, outlet] = sides(id);
        inlet != outlet && self.fans().any(|fan| sides(fan) == [outlet, inlet])
    }

    /// Makes the fan in this duct blow the other way.
    pub fn reverse_fan(&mut self, id: SectionId) {
        self.entry_mut(id).direction = self.direction(id).opposite();
        // The open ends between it and another fan start afresh, so that reversing it again brings them back.
        let zones = self.zones(|id| self.has_fan(id));
        let beside = End::BOTH.map(|end| zones[self.node_id(id, end).index()]);
        for duct in self.walk() {
            if !self.has_fan(duct) && beside.contains(&zones[self.node_id(duct, End::Far).index()]) {
                let behind = self.root().map(|root| self.direction(root).opposite());
                let inherited = self.parent(duct).map(|parent| self.direction(parent)).or(behind);
                self.entry_mut(duct).direction = inherited.unwrap_or_default();
            }
        }
        self.arrange();
    }

    pub(crate) fn reverse_air(&mut self) {
        for id in self.ids().collect::<Vec<SectionId>>() {
            self.entry_mut(id).direction = self.direction(id).opposite();
        }
    }

    /// The ducts to start from, best first: a bare fan, any other fan by its duct's size, then whatever came first before.
    fn starts(&self) -> Vec<SectionId> {
        let is_bare = |id: SectionId| End::BOTH.into_iter().any(|end| self.is_bare_at(id, end));
        let mut fans: Vec<SectionId> = self.ids().filter(|&id| self.has_fan(id)).collect();
        fans.sort_by(|&a, &b| {
            let by_size = self[b].shape.area().0.total_cmp(&self[a].shape.area().0);
            is_bare(b).cmp(&is_bare(a)).then(by_size).then_with(|| self[a].name.cmp(&self[b].name))
        });
        fans.into_iter().chain(self.ids().filter(|&id| self.parent(id).is_none())).chain(self.ids()).collect()
    }

    /// The first fan's duct starts at its open end, unless that is a terminal with a design flow beside other fans'
    /// terminals. Only a far end counts as an outlet.
    fn starts_at_far_end(&self, start: SectionId) -> bool {
        let [near, far] = End::BOTH.map(|end| (self.is_bare_at(start, end), self.is_open_at(start, end)));
        let has_terminal = self.operation(start).design.is_some() && near.max(far) == (false, true);
        if has_terminal && self.ids().any(|id| id != start && self.has_fan(id)) { near > far } else { far > near }
    }

    /// Whether this duct leads away from a tee that has a separator.
    fn leaves_separator(&self, id: SectionId) -> bool {
        let ports: Vec<(SectionId, End)> = self.meeting(id, End::Near).take(4).collect();
        ports.len() <= 3
            && ports.iter().filter(|&&(_, end)| end == End::Far).count() == 1
            && ports.iter().any(|&(leg, end)| end == End::Near && self[leg].inlet.separator.is_some())
    }

    /// Breadth first, so that a ring is closed about opposite its feed. A separator faces its trunk, so its tee is
    /// reached by a leg only if there is no other way. Ties go by name, so that the order of
    /// the rows plays no part. Returns the ducts in the order found.
    fn orient(&mut self, turn: fn(&mut Self, SectionId), plates: Plates) -> Vec<SectionId> {
        let (mut is_found, mut is_reached) = (vec![false; self.id_bound()], vec![false; self.node_bound()]);
        let (mut order, mut leaving) = (Vec::with_capacity(self.len()), Vec::<(SectionId, End)>::new());
        self.roots.clear();
        for start in self.starts() {
            if std::mem::replace(&mut is_found[start.index()], true) {
                continue;
            }
            if self.has_fan(start) && self.starts_at_far_end(start) {
                turn(self, start);
            }
            End::BOTH.into_iter().for_each(|end| is_reached[self.node_id(start, end).index()] = true);
            (self.joint_mut(start, End::Near).feeder, self.joint_mut(start, End::Far).feeder) = (None, Some(start));
            self.roots.push(start);
            order.push(start);
            let mut pending = VecDeque::from([(start, End::Far), (start, End::Near)]);
            let mut put_off: VecDeque<(SectionId, End)> = VecDeque::new();
            loop {
                let may_wait = plates == Plates::Heeded && !pending.is_empty();
                let Some((from, at)) = pending.pop_front().or_else(|| put_off.pop_front()) else { break };
                leaving.clear();
                // A duct right beside the first must start with it, since nothing may feed the node where that starts.
                let is_beside =
                    |id: SectionId, end: End| self.node_id(id, end.other()) == self.node_id(start, End::Near);
                leaving
                    .extend(self.meeting(from, at).filter(|&(id, end)| !is_found[id.index()] && !is_beside(id, end)));
                if may_wait && at == End::Far {
                    let count = leaving.len();
                    leaving.retain(|&(id, end)| end == End::Near || !self.leaves_separator(id));
                    put_off.extend((leaving.len() < count).then_some((from, at)));
                }
                // The order of ducts that lead nowhere matters only among the roots.
                let leads_on = |&&(id, end): &&(SectionId, End)| !self.is_open_at(id, end.other());
                if at == End::Near || leaving.iter().filter(leads_on).nth(1).is_some() {
                    leaving.sort_unstable_by_key(|&(id, _)| (&self[id].name, id));
                }
                for &(id, end) in &leaving {
                    is_found[id.index()] = true;
                    order.push(id);
                    if end == End::Far {
                        turn(self, id);
                    }
                    if at == End::Near {
                        self.roots.push(id);
                    }
                    if !std::mem::replace(&mut is_reached[self.node_id(id, End::Far).index()], true) {
                        self.joint_mut(id, End::Far).feeder = Some(id);
                        pending.extend((!self.is_open_at(id, End::Far)).then_some((id, End::Far)));
                    }
                }
            }
        }
        order
    }

    /// A duct is on a ring if some closing duct has just one of its ends beyond it.
    fn find_rings(&mut self, order: &[SectionId]) {
        let mut beyond: Vec<u64> = vec![0; self.node_bound()];
        for &id in order.iter().filter(|&&id| self.ring_closed_by(id).is_some()) {
            End::BOTH.into_iter().for_each(|end| beyond[self.node_id(id, end).index()] ^= mark(id));
        }
        for &id in order.iter().rev() {
            let closes = self.ring_closed_by(id).is_some();
            let crossing = if closes { 0 } else { beyond[self.node_id(id, End::Far).index()] };
            beyond[self.node_id(id, End::Near).index()] ^= crossing;
            self.entry_mut(id).is_on_ring = closes || crossing != 0;
        }
    }

    /// By node: the number of its *zone*, within which ducts join it to the others without passing `is_border`.
    pub fn zones(&self, is_border: impl Fn(SectionId) -> bool) -> Vec<usize> {
        let mut zones = Zones::new(self.node_bound());
        for id in self.ids().filter(|&id| !is_border(id)) {
            zones.join(self.node_id(id, End::Near).index(), self.node_id(id, End::Far).index());
        }
        zones.into_labels()
    }

    /// Air moves on from a fan as it moves through it.
    fn direct(&mut self, order: &[SectionId]) {
        let wanted = self.wanted_directions(order);
        let mut start: Option<SectionId> = None;
        for &id in order {
            let inherited = match (self.parent(id), start) {
                (Some(parent), _) => self.direction(parent),
                (None, Some(start)) if self.node_id(start, End::Near) == self.node_id(id, End::Near) => {
                    self.direction(start).opposite()
                }
                (None, _) => {
                    start = Some(id);
                    continue;
                }
            };
            if !self.has_fan(id) {
                self.entry_mut(id).direction = wanted.get(id.index()).copied().flatten().unwrap_or(inherited);
            }
        }
    }

    /// Of the ducts of rings that carry just one fan's air, however the walk from the first fan meets them.
    fn directions_beside(&self, fans: &[SectionId]) -> Vec<Option<Direction>> {
        let mut found: Vec<Option<Direction>> = vec![None; self.id_bound()];
        for (&fan, end) in
            fans.iter().filter(|&&fan| self.is_on_ring(fan)).flat_map(|fan| End::BOTH.map(|end| (fan, end)))
        {
            let (mut from, is_downstream) = (Port { section: fan, end }, self.delivers(Port { section: fan, end }));
            while let Some(next) = self.ports_with(from).find(|&port| port != from)
                && !self.is_fork_at(from.section, from.end)
                && !self.has_fan(next.section)
            {
                found[next.section.index()] =
                    Some(if (next.end == End::Near) == is_downstream { Direction::Supply } else { Direction::Exhaust });
                from = Port { end: next.end.other(), ..next };
            }
        }
        found
    }

    /// Where further fans decide the direction, by [`SectionId::index`]. It is empty with only one fan.
    fn wanted_directions(&self, order: &[SectionId]) -> Vec<Option<Direction>> {
        let fans: Vec<SectionId> = self.ids().filter(|&id| self.has_fan(id)).collect();
        if fans.len() < 2 {
            return Vec::new();
        }
        let zones = self.zones(|id| self.has_fan(id));
        let zone = |id: SectionId, end: End| zones[self.node_id(id, end).index()];
        // By zone: whether a fan blows into it, and whether one draws from it.
        let mut sides = vec![[false; 2]; zones.len()];
        for (&fan, end) in fans.iter().flat_map(|fan| End::BOTH.map(|end| (fan, end))) {
            let draws = (self.direction(fan) == Direction::Supply) == (end == End::Near);
            sides[zone(fan, end)][usize::from(draws)] = true;
        }
        let mut wanted = self.directions_beside(&fans);
        for &id in order.iter().rev() {
            let mut legs = self.legs(id).map(|(leg, _)| wanted[leg.index()]);
            wanted[id.index()] = match sides[zone(id, End::Far)] {
                _ if self.has_fan(id) => Some(self.direction(id)),
                _ if wanted[id.index()].is_some() => wanted[id.index()],
                [true, false] if self.is_outlet(id) => Some(Direction::Supply),
                [false, true] if self.is_outlet(id) => Some(Direction::Exhaust),
                // Between two fans air may enter or leave, so an open end works as it was given.
                _ if self.is_outlet(id) => Some(self.direction(id)),
                _ => legs.next().flatten().filter(|&first| legs.all(|other| other == Some(first))),
            };
        }
        wanted
    }
}
