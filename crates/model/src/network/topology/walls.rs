//! The wall of its trunk by which a branch leaves.

use super::graph::{End, Network};
use crate::network::{SectionId, System};
use crate::physics::shape::Profile;
use crate::physics::tee::{Direction, Leg};
use crate::physics::wall::TrunkWall;

impl Network {
    /// Whether a branch's wall can bear on a result. That is so where a separator could stand.
    pub fn wall_matters(&self, branch: SectionId) -> bool {
        self.parent_if(branch, Leg::Branch).is_some_and(|trunk| {
            self[trunk].shape.profile() == Profile::Rectangular
                && !self.is_plenum_at(trunk, End::Far)
                && self.direction(trunk) == Direction::Supply
                && self.branches(trunk).nth(1).is_none()
        })
    }

    /// The wall on which a branch that is not drawn yet must be drawn, so that drawing it changes no result.
    pub(crate) fn wall_to_draw(&self, branch: SectionId) -> Option<TrunkWall> {
        let given = self[branch].inlet.wall;
        if self.wall_matters(branch) { Some(given.unwrap_or_default()) } else { given }
    }

    /// Whether [`System::wall`] is the left or the right one.
    pub(crate) fn is_on_side_wall(&self, branch: SectionId) -> bool {
        match self[branch].inlet.wall {
            Some(given) => given.is_upright(),
            None => self.leg(branch) != Some(Leg::Branch) || !self.is_upright(branch),
        }
    }

    /// The left or the right wall, if the drawing shows the branch on either.
    pub fn drawn_wall(&self, branch: SectionId) -> Option<TrunkWall> {
        let trunk = self.parent_if(branch, Leg::Branch)?;
        if !self.is_placed(trunk) || !self.is_placed(branch) || self.is_upright(branch) {
            return None;
        }
        let side = if self.is_upright(trunk) {
            // A plan does not show how a riser is turned. It only shows which branches leave it the same way.
            let heading = self.offset(branch);
            (heading.x + 0.9 * heading.y).signum()
        } else {
            self.offset(trunk).side_of(self.offset(branch)) * self.direction(trunk).outward()
        };
        Some(if side > 0.0 { TrunkWall::Right } else { TrunkWall::Left })
    }
}

impl System {
    /// A drawing decides between left and right. It cannot show a top or a bottom that the user has given.
    pub fn wall(&self, branch: SectionId) -> TrunkWall {
        let network = &self.network;
        let given = network[branch].inlet.wall;
        if network.is_on_side_wall(branch) {
            network.drawn_wall(branch).or(given).unwrap_or_default()
        } else if let Some(wall) = given {
            wall
        } else if self.height(branch, End::Far) > self.height(branch, End::Near) {
            TrunkWall::Top
        } else {
            TrunkWall::Bottom
        }
    }

    /// Gives the right wall to each plate that would otherwise count as on the top or the bottom, so that it swings
    /// across its trunk's width.
    pub fn put_plates_on_side_walls(&mut self) {
        for branch in self.network.ids_where(|section| section.inlet.separator.is_some()) {
            if !self.network.is_on_side_wall(branch) {
                self.network[branch].inlet.wall = Some(TrunkWall::Right);
            }
        }
    }

    /// Moves a branch to another wall. Between left and right, all that it feeds is mirrored in the drawing.
    pub fn set_wall(&mut self, branch: SectionId, wall: TrunkWall) {
        let network = &mut self.network;
        let drawn = network.drawn_wall(branch);
        network[branch].inlet.wall = if drawn.is_some() && wall.is_upright() { None } else { Some(wall) };
        let Some(trunk) = network.parent(branch).filter(|_| drawn == Some(wall.opposite())) else { return };

        let start = network.drawn_start(branch);
        let across = if network.is_upright(trunk) { network.offset(branch) } else { network.offset(trunk).right() };
        let across = across.heading();
        network.move_beyond(branch, |place| (place - across * (2.0 * (place - start).dot(across))).rounded());
        for id in network.walk_from(branch) {
            let shift = network[id].shift;
            network[id].shift = shift - across * (2.0 * shift.dot(across));
        }
    }
}
