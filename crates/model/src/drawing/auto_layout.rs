//! Works out a tidy schematic, at right angles and without crossings.
//!
//! A duct together with the runs that follow it is a *line*, which is drawn straight. Each branch starts a line of its
//! own, and gets a box beside its trunk's line that is large enough for all beyond it. So the lines are planned from
//! the outlets inward. A branch that starts a ring steps aside and then runs along with its trunk, so that the two can
//! meet again. All lengths are in metres.

use std::ops::{Index, IndexMut, Range};

use super::schematic::RelativeRoute;
use crate::network::{End, Network, Point, SectionId};
use crate::physics::tee::{Direction, Leg};
use crate::physics::wall::TrunkWall;

/// The least length with which a run is drawn.
pub(super) const RUN_LENGTH: f64 = 2.0;
/// The least length with which a branch is drawn.
pub(super) const BRANCH_LENGTH: f64 = 1.5;
/// The space for labels beside a duct and beyond an outlet.
const MARGIN: f64 = 0.75;
/// A line with more branches than this takes them on both sides.
const MAX_ON_ONE_SIDE: usize = 8;

/// A side of a line, as seen along the line.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum LineSide {
    #[default]
    Left,
    Right,
}

impl LineSide {
    fn opposite(self) -> Self {
        if self == Self::Left { Self::Right } else { Self::Left }
    }
}

/// A distance for each side of a line.
#[derive(Clone, Copy, Default)]
struct BySide([f64; 2]);

impl Index<LineSide> for BySide {
    type Output = f64;

    fn index(&self, side: LineSide) -> &f64 {
        &self.0[side as usize]
    }
}

impl IndexMut<LineSide> for BySide {
    fn index_mut(&mut self, side: LineSide) -> &mut f64 {
        &mut self.0[side as usize]
    }
}

/// The box that a line and all its branches cover, measured from the line's start.
#[derive(Clone, Copy, Default)]
struct LineBox {
    ahead: f64,
    beside: BySide,
}

impl LineBox {
    /// The box beside a duct with no branches.
    fn bare(half_width: f64) -> Self {
        Self { ahead: 0.0, beside: BySide([up_to_grid(half_width + MARGIN); 2]) }
    }
}

/// What has been decided for one duct.
#[derive(Clone, Copy, Default)]
struct DuctPlan {
    length: f64,
    /// See [`RelativeRoute::setback`].
    setback: f64,
    /// For a branch, the side of its trunk on which it lies.
    side: LineSide,
    /// Whether it lies on the first fan's other side, where the lines go west.
    is_behind_fan: bool,
    /// For the first duct of a line, the box of that line.
    line_box: LineBox,
}

fn up_to_grid(length: f64) -> f64 {
    (length / Point::GRID - 1e-9).ceil() * Point::GRID
}

/// The route of every duct in a tidy schematic, indexed by duct.
pub(super) fn tidy_routes(network: &Network) -> Vec<RelativeRoute> {
    let order = network.walk();
    let mut planner = LinePlanner { network, plans: vec![DuctPlan::default(); network.id_bound()] };
    for &id in &order {
        planner.plans[id.index()].is_behind_fan = match network.parent(id) {
            Some(parent) => planner.plans[parent.index()].is_behind_fan,
            None => network.starts_behind_root(id),
        };
    }
    for &first in order.iter().rev().filter(|&&id| network.leg(id) != Some(Leg::Run)) {
        planner.plans[first.index()].line_box = planner.plan_line(first);
    }
    planner.routes(&order)
}

struct LinePlanner<'a> {
    network: &'a Network,
    /// Indexed by duct.
    plans: Vec<DuctPlan>,
}

impl LinePlanner<'_> {
    fn half_width(&self, id: SectionId) -> f64 {
        self.network[id].shape.width().0 / 2.0
    }

    /// For a branch that starts a ring, the side on which it runs along with its trunk.
    fn ring_side(&self, id: SectionId) -> Option<LineSide> {
        let network = self.network;
        if !network.is_on_ring(id) {
            return None;
        }
        let trunk = network.parent_if(id, Leg::Branch)?;
        // Rings that start at the same junction take the two sides in turn.
        let earlier_rings = network.branches(trunk).take(4).filter(|&other| other < id && network.is_on_ring(other));
        let side = if self.plans[id.index()].is_behind_fan { LineSide::Left } else { LineSide::Right };
        Some(self.fixed_side(id).unwrap_or(if earlier_rings.count() % 2 == 1 { side.opposite() } else { side }))
    }

    /// The side of a branch whose wall was given, or may bear on a result.
    fn fixed_side(&self, branch: SectionId) -> Option<LineSide> {
        let network = self.network;
        let undrawn = network.wall_to_draw(branch)?;
        let is_left = network.drawn_wall(branch).unwrap_or(undrawn) == TrunkWall::Left;
        // A wall is named along the flow, and a line runs away from the fan.
        let is_supply = network.direction(branch) == Direction::Supply;
        Some(if is_left == is_supply { LineSide::Left } else { LineSide::Right })
    }

    /// For a duct on a ring, the side of its line that faces away from the ring.
    fn outside_of_ring(&self, first_of_line: SectionId, id: SectionId) -> Option<LineSide> {
        if !self.network.is_on_ring(id) {
            return None;
        }
        let side_of_trunk = if self.plans[id.index()].is_behind_fan { LineSide::Right } else { LineSide::Left };
        Some(self.ring_side(first_of_line).unwrap_or(side_of_trunk))
    }

    /// A branch keeps a [fixed side](Self::fixed_side). The inside of a ring stays free, and a branch that is drawn
    /// already stays on its side. Otherwise a few outlets all hang on one side, and any other branches take the two
    /// sides in turn.
    fn choose_sides(&mut self, line: &[SectionId]) {
        let network = self.network;
        let all_branches: Vec<SectionId> = line.iter().flat_map(|&id| network.branches(id)).collect();
        let is_one_sided =
            all_branches.len() <= MAX_ON_ONE_SIDE && all_branches.iter().all(|&id| network.is_outlet(id));

        let mut next_in_turn = LineSide::Right;
        for &trunk in line {
            let branches = network.sorted_branches(trunk);
            let mut outside = self.outside_of_ring(line[0], trunk);
            for &branch in &branches {
                let free_choice = if branches.len() == 1 && network.is_placed(branch) {
                    if network.offset(trunk).side_of(network.offset(branch)) > 0.0 {
                        LineSide::Right
                    } else {
                        LineSide::Left
                    }
                } else if branches.len() == 1 && is_one_sided {
                    LineSide::Right
                } else {
                    next_in_turn
                };
                self.plans[branch.index()].side =
                    self.fixed_side(branch).or(self.ring_side(branch)).or(outside).unwrap_or(free_choice);

                next_in_turn = next_in_turn.opposite();
                if !network.is_on_ring(branch) {
                    outside = outside.map(LineSide::opposite);
                }
            }
        }
    }

    /// Decides the lengths of the line that starts with `first`, and where its branches lie. The lines of those
    /// branches must be planned already. Returns the line's box.
    fn plan_line(&mut self, first: SectionId) -> LineBox {
        let network = self.network;
        let line: Vec<SectionId> = std::iter::successors(Some(first), |&id| network.run(id)).collect();
        self.choose_sides(&line);

        let half_width = line.iter().map(|&id| self.half_width(id)).fold(0.0, f64::max);
        // The line's own branches must clear the trunk that the line leaves.
        let trunk_half_width = match network.parent(first) {
            Some(trunk) => self.half_width(trunk).max(network.run(trunk).map_or(0.0, |run| self.half_width(run))),
            None => 0.0,
        };
        let mut line_box = LineBox::bare(half_width);
        let mut free_from = BySide([up_to_grid(trunk_half_width); 2]);
        let mut ring_starts = Vec::new();

        let mut end = 0.0;
        for &id in &line {
            let start = end;
            let is_branch = id == first && trunk_half_width > 0.0;
            let least_length = if is_branch { BRANCH_LENGTH.max(trunk_half_width + 1.0) } else { RUN_LENGTH };
            let least_end = up_to_grid(start + least_length.max(3.0 * self.half_width(id)));

            let branches = network.sorted_branches(id);
            end = self.place_branches(&branches, start..least_end, &mut free_from, &mut line_box);
            self.plans[id.index()].length = end - start;
            ring_starts
                .extend(branches.into_iter().filter(|&branch| network.is_on_ring(branch)).map(|branch| (branch, end)));
        }
        line_box.ahead =
            up_to_grid(end + half_width + MARGIN).max(free_from[LineSide::Left]).max(free_from[LineSide::Right]);

        // Each ring steps far enough aside to pass all that lies further along the line.
        for (branch, distance) in ring_starts.into_iter().rev() {
            let DuctPlan { side, line_box: ring_box, length, .. } = self.plans[branch.index()];
            let aside = (line_box.beside[side] + ring_box.beside[side.opposite()]).max(BRANCH_LENGTH);
            self.plans[branch.index()].length = aside;
            line_box.beside[side] = aside + ring_box.beside[side];
            line_box.ahead = line_box.ahead.max(distance + ring_box.ahead - length);
        }
        line_box
    }

    /// Places the branches of one duct, which covers at least `span` of its line. `free_from` tells for each side how
    /// far along the line the free space begins. Returns how far along the line the duct must end.
    fn place_branches(
        &mut self,
        branches: &[SectionId],
        span: Range<f64>,
        free_from: &mut BySide,
        line_box: &mut LineBox,
    ) -> f64 {
        let mut end = span.end;
        let mut distances = Vec::new();
        let mut last_on_side = BySide([span.start; 2]);
        for &branch in branches {
            let DuctPlan { side, line_box: mut branch_box, .. } = self.plans[branch.index()];
            if self.network.is_on_ring(branch) {
                branch_box = LineBox::bare(self.half_width(branch));
            }
            // A branch that turns to the left has its own left side toward the line's start, and likewise to the right.
            let distance = (free_from[side] + branch_box.beside[side]).max(span.start + Point::GRID);
            free_from[side] = distance + branch_box.beside[side.opposite()];
            line_box.beside[side] = line_box.beside[side].max(branch_box.ahead);
            last_on_side[side] = distance;
            distances.push(distance);
            end = end.max(distance);
        }

        // The branches of each side slide along together, until the last of them lies at the duct's end.
        for (&branch, distance) in branches.iter().zip(distances) {
            let plan = &mut self.plans[branch.index()];
            plan.setback = last_on_side[plan.side] - distance;
        }
        for side in [LineSide::Left, LineSide::Right] {
            if last_on_side[side] > span.start {
                free_from[side] += end - last_on_side[side];
            }
        }
        end
    }

    /// Turns the plans into routes. `order` has each duct after its parent.
    fn routes(&self, order: &[SectionId]) -> Vec<RelativeRoute> {
        let network = self.network;
        let mut routes = vec![RelativeRoute::default(); network.id_bound()];
        // The heading of each duct's run.
        let mut onward = vec![Point::EAST; network.id_bound()];
        // The lines that have no parent lie one below the other. These tell how far down the space is taken.
        let mut eastward_bottom = None;
        let mut westward_bottom = None;
        let mut last_start = None;

        // A duct that closes a ring needs no route, since both its nodes get their places from other ducts.
        for &id in order.iter().filter(|&&id| network.ring_closed_by(id).is_none()) {
            let plan = self.plans[id.index()];
            if let Some(parent) = network.parent(id) {
                let along = onward[parent.index()];
                let heading = match (network.leg(id), plan.side) {
                    (Some(Leg::Branch), LineSide::Right) => along.right(),
                    (Some(Leg::Branch), LineSide::Left) => along.right() * -1.0,
                    _ => along,
                };
                onward[id.index()] = if self.ring_side(id).is_some() { along } else { heading };
                routes[id.index()] =
                    RelativeRoute { setback: plan.setback, ..RelativeRoute::new(heading * plan.length) };
            } else if last_start == Some(network.node_id(id, End::Near)) {
                let west = Point::EAST * -1.0;
                let down = stack_below(&mut westward_bottom, plan.line_box, LineSide::Right);
                onward[id.index()] = west;
                routes[id.index()] = RelativeRoute::new(west * plan.length + down);
            } else {
                last_start = Some(network.node_id(id, End::Near));
                let down = stack_below(&mut eastward_bottom, plan.line_box, LineSide::Left);
                routes[id.index()] = RelativeRoute { apart: down, ..RelativeRoute::new(Point::EAST * plan.length) };
            }
        }
        routes
    }
}

/// Puts a line's box below the `bottom` of the earlier boxes, if there are any. Returns the line's offset from the
/// first.
fn stack_below(bottom: &mut Option<f64>, line_box: LineBox, upper_side: LineSide) -> Point {
    let down = bottom.map_or(0.0, |bottom| bottom + line_box.beside[upper_side]);
    *bottom = Some(down + line_box.beside[upper_side.opposite()]);
    Point::new(0.0, down)
}
