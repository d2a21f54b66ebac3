//! Fans in series share a duty that the ducts settle only as a sum.

use airsplit_model::physics::fan::FanPoint;
use airsplit_model::physics::tee::Direction;

use super::circuit::Circuit;
use super::parts::Tail;

/// Each closed stretch is evened out in turn, and three fans in a row take several turns.
const ROUNDS: usize = 40;

impl Circuit {
    /// Moves pressure between the `duties` of fans with no open end between them, until each is asked for the same share
    /// of what it can give. Returns what that adds to each tree's head.
    pub fn share_in_series(&self, duties: &mut [FanPoint]) -> Vec<f64> {
        let Some(mesh) = &self.mesh else { return vec![0.0] };
        let zones = mesh.zones(self.trees(), |_| true).into_labels();
        let mut is_closed = vec![true; zones.len()];
        for slot in self.open_leaves().filter(|&slot| self.parts[slot].tail != Tail::Tie) {
            is_closed[zones[self.tree(slot)]] = false;
        }
        // By zone: the fans that blow into it, and those that draw from it, with the pressures that they can give.
        let mut borders: Vec<[Vec<(usize, f64)>; 2]> = vec![Default::default(); zones.len()];
        for (fan, tie) in mesh.ties[..duties.len()].iter().enumerate() {
            let available = self.drive(fan, duties[fan].flow.0).map_or(0.0, |(pressure, _)| pressure);
            for tip in &tie.tips {
                is_closed[zones[tip.tree]] &= available > 0.0;
                borders[zones[tip.tree]][tip.side(self) as usize].push((fan, available));
            }
        }
        let shared: Vec<usize> = (0..zones.len())
            .filter(|&zone| is_closed[zone] && borders[zone].iter().all(|fans| !fans.is_empty()))
            .collect();
        let mut rises = vec![0.0; zones.len()];
        for &zone in shared.iter().cycle().take(ROUNDS * shared.len()) {
            let [(given, can_give), (taken, can_take)] = borders[zone].each_ref().map(|fans| {
                let count = fans.len() as f64;
                fans.iter().fold((0.0, 0.0), |(asked, able), &(fan, available)| {
                    (asked + duties[fan].pressure.0 / count, able + available / count)
                })
            });
            let rise = (taken * can_give - given * can_take) / (can_give + can_take);
            rises[zone] += rise;
            for (fans, side) in borders[zone].iter().zip([Direction::Supply, Direction::Exhaust]) {
                fans.iter().for_each(|&(fan, _)| duties[fan].pressure.0 += rise * side.outward());
            }
        }
        (0..self.trees()).map(|tree| rises[zones[tree]] * self.parts[tree].direction.outward()).collect()
    }
}
