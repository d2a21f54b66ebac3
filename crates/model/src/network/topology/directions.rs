//! Works out which way each duct's air is meant to move, from the ways in which the fans blow.

use super::disjoint_sets::DisjointSets;
use super::graph::{End, Network};
use super::junction::DuctEnd;
use crate::network::SectionId;
use crate::physics::tee::Direction;

/// What the fans at the border of a zone do to it.
#[derive(Clone, Copy, Default)]
struct ZoneFans {
    blow_into: bool,
    draw_from: bool,
}

impl Network {
    /// The number of each node's *zone*, indexed by node. Two nodes are in the same zone if ducts join them without
    /// passing a duct for which `is_border` holds.
    pub fn zones(&self, is_border: impl Fn(SectionId) -> bool) -> Vec<usize> {
        let mut zones = DisjointSets::new(self.node_bound());
        for id in self.ids().filter(|&id| !is_border(id)) {
            zones.join(self.node_index(id, End::Near), self.node_index(id, End::Far));
        }
        zones.into_labels()
    }

    /// The end at which air is meant to enter the duct.
    pub(crate) fn upstream_end(&self, id: SectionId) -> End {
        if self.direction(id) == Direction::Supply { End::Near } else { End::Far }
    }

    /// Air moves on from a fan as it moves through that fan. `order` has each duct after its parent.
    pub(super) fn set_directions(&mut self, order: &[SectionId]) {
        let decided = self.directions_by_further_fans(order);
        let mut start = None;
        for &id in order {
            let inherited = match (self.parent(id), start) {
                (Some(parent), _) => self.direction(parent),
                (None, Some(start)) if self.node_id(start, End::Near) == self.node_id(id, End::Near) => {
                    self.direction(start).opposite()
                }
                // The first duct of each part keeps its direction.
                (None, _) => {
                    start = Some(id);
                    continue;
                }
            };
            if !self.has_fan(id) {
                self.entry_mut(id).direction = decided[id.index()].unwrap_or(inherited);
            }
        }
    }

    /// The direction of each duct for which a fan other than the first decides it, indexed by duct.
    fn directions_by_further_fans(&self, order: &[SectionId]) -> Vec<Option<Direction>> {
        let mut decided = vec![None; self.id_bound()];
        let fans = self.ids_where(|section| section.fan.is_some());
        if fans.len() < 2 {
            return decided;
        }

        let zones = self.zones(|id| self.has_fan(id));
        let zone = |id: SectionId, end: End| zones[self.node_index(id, end)];
        let mut zone_fans = vec![ZoneFans::default(); zones.len()];
        for &fan in &fans {
            let inlet = self.upstream_end(fan);
            zone_fans[zone(fan, inlet)].draw_from = true;
            zone_fans[zone(fan, inlet.other())].blow_into = true;
            if self.is_on_ring(fan) {
                for port in DuctEnd::both_ends(fan) {
                    self.decide_in_series_with(port, &mut decided);
                }
            }
        }

        for &id in order.iter().rev() {
            if self.has_fan(id) {
                decided[id.index()] = Some(self.direction(id));
            } else if decided[id.index()].is_some() {
                continue;
            } else if self.is_outlet(id) {
                decided[id.index()] = Some(match zone_fans[zone(id, End::Far)] {
                    ZoneFans { blow_into: true, draw_from: false } => Direction::Supply,
                    ZoneFans { blow_into: false, draw_from: true } => Direction::Exhaust,
                    // Between two fans air may enter or leave, so an open end works as it was given.
                    _ => self.direction(id),
                });
            } else {
                decided[id.index()] = self.direction_of_all_legs(id, &decided);
            }
        }
        decided
    }

    /// The ducts between this end of a fan and the next fork carry only that fan's air, so they take its direction.
    fn decide_in_series_with(&self, fan_end: DuctEnd, decided: &mut [Option<Direction>]) {
        let is_downstream = self.delivers(fan_end);
        let mut from = fan_end;
        while let Some(next) = self.ports_with(from).find(|&port| port != from)
            && !self.is_fork_at(from.section, from.end)
            && !self.has_fan(next.section)
        {
            let runs_near_to_far = (next.end == End::Near) == is_downstream;
            decided[next.section.index()] = Some(if runs_near_to_far { Direction::Supply } else { Direction::Exhaust });
            from = next.other_end();
        }
    }

    /// The direction of a duct's legs, if the same direction is decided for all of them.
    fn direction_of_all_legs(&self, id: SectionId, decided: &[Option<Direction>]) -> Option<Direction> {
        let mut directions = self.legs(id).map(|(leg, _)| decided[leg.index()]);
        let first = directions.next()?;
        if directions.all(|other| other == first) { first } else { None }
    }
}
