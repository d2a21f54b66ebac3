//! Automatic layout. Each duct with its runs is a straight line; each branch gets a box of its own beside that line.
//! A branch that starts a ring steps aside and then runs along with the line, so that the two can meet again.

use crate::network::{End, Network, Point, SectionId};
use crate::physics::tee::Leg;

const GRID: f64 = Point::GRID;

pub(super) const RUN_LENGTH: f64 = 2.0;
pub(super) const BRANCH_LENGTH: f64 = 1.5;
/// Room beside a duct and beyond an outlet, for labels.
const MARGIN: f64 = 0.75;
/// A trunk with more branches than this takes them on both sides.
const ONE_SIDED: usize = 8;

/// Indexes a pair of values.
const LEFT: usize = 0;
const RIGHT: usize = 1;

/// A duct's run in the drawing, relative to the duct before it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Course {
    /// From its start to its end.
    pub offset: Point,
    /// How far before its parent's end it is drawn to start. It makes room at a junction of many branches.
    pub setback: f64,
    /// Of a duct that is not joined to the first: from the first's start to its own.
    pub apart: Point,
}

impl Course {
    pub fn new(offset: Point) -> Self {
        Self { offset: offset.rounded(), ..Self::default() }
    }
}

/// What a line and its branches cover, seen along the line from its start.
#[derive(Clone, Copy, Default)]
struct Extent {
    ahead: f64,
    beside: [f64; 2],
}

#[derive(Clone, Copy, Default)]
struct Plan {
    length: f64,
    setback: f64,
    side: usize,
    /// Whether it lies on the first fan's other side, where lines go west.
    is_behind: bool,
    /// Set on the first section of a line.
    extent: Extent,
}

fn on_grid(value: f64) -> f64 {
    (value / GRID - 1e-9).ceil() * GRID
}

/// The side on which a branch that starts a ring runs along with its trunk.
fn ring_side(network: &Network, plans: &[Plan], id: SectionId) -> Option<usize> {
    let trunk = network.parent(id).filter(|_| network.is_on_ring(id) && network.leg(id) == Some(Leg::Branch))?;
    let is_second =
        network.branches(trunk).take(4).filter(|&other| other < id && network.is_on_ring(other)).count() % 2 == 1;
    Some(if is_second != plans[id.index()].is_behind { LEFT } else { RIGHT })
}

pub fn courses(network: &Network) -> Vec<Course> {
    let order = network.walk();
    let mut plans = vec![Plan::default(); network.id_bound()];
    for &id in &order {
        let starts_with_first =
            |root: SectionId| root != id && network.node_id(root, End::Near) == network.node_id(id, End::Near);
        plans[id.index()].is_behind = network
            .parent(id)
            .map_or(network.root().is_some_and(starts_with_first), |parent| plans[parent.index()].is_behind);
    }
    for &head in order.iter().rev().filter(|&&id| network.leg(id) != Some(Leg::Run)) {
        plans[head.index()].extent = plan_line(network, head, &mut plans);
    }
    let mut courses = vec![Course::default(); network.id_bound()];
    let mut headings = vec![Point::EAST; network.id_bound()];
    // How far down the lines that go east and those that go west have come.
    let mut depths: [Option<f64>; 2] = [None; 2];
    let mut last_start = None;
    for id in order {
        let plan = plans[id.index()];
        // It goes wherever the ring's other side has come to.
        if network.ring_closed_by(id).is_some() {
            continue;
        }
        let Some(parent) = network.parent(id) else {
            let start = Some(network.node_id(id, End::Near));
            let is_behind = std::mem::replace(&mut last_start, start) == start;
            let (heading, [above, below]) =
                if is_behind { (Point::EAST * -1.0, [RIGHT, LEFT]) } else { (Point::EAST, [LEFT, RIGHT]) };
            let depth = &mut depths[usize::from(is_behind)];
            let aside = Point::new(0.0, depth.map_or(0.0, |depth| depth + plan.extent.beside[above]));
            *depth = Some(aside.y + plan.extent.beside[below]);
            headings[id.index()] = heading;
            courses[id.index()] = if is_behind {
                Course::new(heading * plan.length + aside)
            } else {
                Course { apart: aside, ..Course::new(heading * plan.length) }
            };
            continue;
        };
        let along = headings[parent.index()];
        let heading = match network.leg(id) {
            Some(Leg::Branch) => along.right() * if plan.side == RIGHT { 1.0 } else { -1.0 },
            _ => along,
        };
        headings[id.index()] = if ring_side(network, &plans, id).is_some() { along } else { heading };
        courses[id.index()] = Course { setback: plan.setback, ..Course::new(heading * plan.length) };
    }
    courses
}

/// Keeps a drawn branch on its side, and a ring's inside free. Otherwise a short comb hangs on one side, and anything
/// larger alternates.
fn choose_sides(network: &Network, line: &[SectionId], plans: &mut [Plan]) {
    let branches = || line.iter().flat_map(|&id| network.branches(id));
    let is_comb = branches().nth(ONE_SIDED).is_none() && branches().all(|id| network.is_outlet(id));
    let (mut count, mut children): (usize, Vec<SectionId>) = (0, Vec::new());
    for &id in line {
        children.clear();
        network.push_children(id, &mut children);
        children.retain(|&child| network.leg(child) == Some(Leg::Branch));
        let mut outside = network.is_on_ring(id).then(|| {
            ring_side(network, plans, line[0]).unwrap_or(if plans[id.index()].is_behind { RIGHT } else { LEFT })
        });
        for &branch in &children {
            let is_right = match children.len() == 1 && network.is_placed(branch) {
                true => network.offset(id).side_of(network.offset(branch)) > 0.0,
                false => (is_comb && children.len() == 1) || count % 2 == 0,
            };
            plans[branch.index()].side =
                ring_side(network, plans, branch).or(outside).unwrap_or(if is_right { RIGHT } else { LEFT });
            count += 1;
            outside = outside.map(|side| if network.is_on_ring(branch) { side } else { 1 - side });
        }
    }
}

fn plan_line(network: &Network, head: SectionId, plans: &mut [Plan]) -> Extent {
    let line: Vec<SectionId> = std::iter::successors(Some(head), |&id| network.run(id)).collect();
    choose_sides(network, &line, plans);
    let half_width = |id: SectionId| -> f64 { network[id].shape.width().0 / 2.0 };
    let widest = line.iter().map(|&id| half_width(id)).fold(0.0, f64::max);
    // A branch's own branches must clear the widest part of the line that it leaves.
    let clearance =
        network.parent(head).map_or(0.0, |parent| half_width(parent).max(network.run(parent).map_or(0.0, half_width)));
    let mut extent = Extent { ahead: 0.0, beside: [on_grid(widest + MARGIN); 2] };
    let (mut free_from, mut end) = ([on_grid(clearance); 2], 0.0);
    let mut placed: Vec<(SectionId, f64)> = Vec::new();
    let mut rings: Vec<(SectionId, f64)> = Vec::new();
    for &id in &line {
        let start = end;
        let shortest = if id == head && clearance > 0.0 { BRANCH_LENGTH.max(clearance + 1.0) } else { RUN_LENGTH };
        end = on_grid(start + shortest.max(3.0 * half_width(id)));
        placed.clear();
        placed.extend(network.branches(id).map(|branch| (branch, 0.0)));
        placed.sort_unstable_by_key(|&(branch, _)| branch);
        let mut last_at = [start; 2];
        for (branch, at) in &mut placed {
            let Plan { side, extent: mut theirs, .. } = plans[branch.index()];
            if network.is_on_ring(*branch) {
                theirs = Extent { ahead: 0.0, beside: [on_grid(half_width(*branch) + MARGIN); 2] };
            }
            // Turning to one side puts the branch's own same side behind it.
            *at = (free_from[side] + theirs.beside[side]).max(start + GRID);
            free_from[side] = *at + theirs.beside[1 - side];
            last_at[side] = *at;
            extent.beside[side] = extent.beside[side].max(theirs.ahead);
            end = end.max(*at);
        }
        for &(branch, at) in &placed {
            plans[branch.index()].setback = last_at[plans[branch.index()].side] - at;
        }
        for side in [LEFT, RIGHT].into_iter().filter(|&side| last_at[side] > start) {
            free_from[side] += end - last_at[side];
        }
        plans[id.index()].length = end - start;
        rings
            .extend(placed.iter().filter(|&&(branch, _)| network.is_on_ring(branch)).map(|&(branch, _)| (branch, end)));
    }
    extent.ahead = on_grid(end + widest + MARGIN).max(free_from[LEFT]).max(free_from[RIGHT]);
    for &(branch, at) in rings.iter().rev() {
        let Plan { side, extent: theirs, length, .. } = plans[branch.index()];
        let aside = (extent.beside[side] + theirs.beside[1 - side]).max(BRANCH_LENGTH);
        plans[branch.index()].length = aside;
        extent.beside[side] = aside + theirs.beside[side];
        extent.ahead = extent.ahead.max(at + theirs.ahead - length);
    }
    extent
}
