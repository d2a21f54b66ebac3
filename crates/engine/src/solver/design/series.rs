//! Shares the pressure among fans in series. The ducts decide only the sum of those fans' pressures.

use airsplit_model::physics::fan::FanPoint;
use airsplit_model::physics::tee::Direction;

use crate::solver::circuit::Circuit;
use crate::solver::circuit::mesh::Mesh;

/// Each round evens out one zone after another, so three fans in a row take several rounds.
const ROUNDS: usize = 40;

/// A fan at the border of a zone.
#[derive(Clone, Copy)]
struct BorderFan {
    fan: usize,
    /// The pressure that the fan can give at its flow.
    available: f64,
}

/// The ducts between some fans.
#[derive(Clone, Default)]
struct ZoneBetweenFans {
    /// Whether an open end or a fan with no pressure of its own fixes the zone's level.
    has_fixed_level: bool,
    blowing_in: Vec<BorderFan>,
    drawing_out: Vec<BorderFan>,
}

impl ZoneBetweenFans {
    fn can_move(&self) -> bool {
        !self.has_fixed_level && !self.blowing_in.is_empty() && !self.drawing_out.is_empty()
    }

    /// Raises the zone's pressure until the fans on both sides are asked for the same share of what they can give.
    /// Returns the rise.
    fn even_out(&self, duties: &mut [FanPoint]) -> f64 {
        let asked_in = mean(&self.blowing_in, |border| duties[border.fan].pressure.0);
        let asked_out = mean(&self.drawing_out, |border| duties[border.fan].pressure.0);
        let available_in = mean(&self.blowing_in, |border| border.available);
        let available_out = mean(&self.drawing_out, |border| border.available);

        let rise = (asked_out * available_in - asked_in * available_out) / (available_in + available_out);
        for border in &self.blowing_in {
            duties[border.fan].pressure.0 += rise;
        }
        for border in &self.drawing_out {
            duties[border.fan].pressure.0 -= rise;
        }
        rise
    }
}

fn mean(fans: &[BorderFan], value: impl Fn(&BorderFan) -> f64) -> f64 {
    fans.iter().map(value).sum::<f64>() / fans.len() as f64
}

impl Circuit {
    /// Moves pressure between the `duties` of fans that have no open end between them, until each fan is asked for the
    /// same share of what it can give. Returns what that adds to the head of each tree.
    pub fn share_in_series(&self, duties: &mut [FanPoint]) -> Vec<f64> {
        let Some(mesh) = &self.mesh else { return vec![0.0] };
        let zone_of_tree = mesh.zones_between_fans();
        let zones = self.describe_zones(mesh, &zone_of_tree, duties);

        let mut rises = vec![0.0; zones.len()];
        for _ in 0..ROUNDS {
            for (zone, rise) in zones.iter().zip(&mut rises) {
                if zone.can_move() {
                    *rise += zone.even_out(duties);
                }
            }
        }
        (0..self.tree_count()).map(|tree| rises[zone_of_tree[tree]] * self.outward(tree)).collect()
    }

    fn describe_zones(&self, mesh: &Mesh, zone_of_tree: &[usize], duties: &[FanPoint]) -> Vec<ZoneBetweenFans> {
        let mut zones = vec![ZoneBetweenFans::default(); zone_of_tree.len()];
        for slot in self.open_ends() {
            zones[zone_of_tree[self.tree(slot)]].has_fixed_level = true;
        }

        for (fan, (edge, duty)) in mesh.fan_edges().iter().zip(duties).enumerate() {
            let available = self.fan_pressure_and_slope(fan, duty.flow.0).map_or(0.0, |(pressure, _)| pressure);
            for end in edge.ends() {
                let zone = &mut zones[zone_of_tree[end.tree]];
                zone.has_fixed_level |= available <= 0.0;
                match end.side {
                    Direction::Supply => zone.blowing_in.push(BorderFan { fan, available }),
                    Direction::Exhaust => zone.drawing_out.push(BorderFan { fan, available }),
                }
            }
        }
        zones
    }
}
