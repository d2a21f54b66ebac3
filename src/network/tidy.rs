//! Automatic layout. Each duct with its runs is a straight line; each branch gets a box of its own beside that line.

use super::graph::{Network, SectionId};
use super::layout::{Course, GRID, Point};
use crate::physics::tee::Leg;

const RUN_LENGTH: f64 = 2.0;
const BRANCH_LENGTH: f64 = 1.5;
/// Room beside a duct and beyond an outlet, for labels.
const MARGIN: f64 = 0.75;
/// A trunk with more branches than this takes them on both sides.
const ONE_SIDED: usize = 8;

/// Indexes a pair of values.
const LEFT: usize = 0;
const RIGHT: usize = 1;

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
    /// Set on the first section of a line.
    extent: Extent,
}

fn on_grid(value: f64) -> f64 {
    (value / GRID - 1e-9).ceil() * GRID
}

pub fn courses(network: &Network) -> Vec<Course> {
    let order: Vec<SectionId> = network.walk();
    let mut plans: Vec<Plan> = vec![Plan::default(); network.id_bound()];
    for &head in order.iter().rev().filter(|&&id| network.leg(id) != Some(Leg::Run)) {
        plans[head.index()].extent = plan_line(network, head, &mut plans);
    }
    let mut courses: Vec<Course> = vec![Course::default(); network.id_bound()];
    for id in order {
        let plan: Plan = plans[id.index()];
        let along: Point = network.parent(id).map_or(Point::EAST, |parent| courses[parent.index()].offset.heading());
        let heading: Point = match network.leg(id) {
            Some(Leg::Branch) => along.right() * if plan.side == RIGHT { 1.0 } else { -1.0 },
            _ => along,
        };
        courses[id.index()] = Course { setback: plan.setback, ..Course::new(heading * plan.length) };
    }
    courses
}

/// As drawn. A section that is not drawn goes straight on from its parent, or off to a free side of it.
pub fn completed_courses(network: &Network) -> Vec<Course> {
    if network.ids().all(|id| network[id].course.is_none()) {
        return courses(network);
    }
    let mut courses: Vec<Course> = vec![Course::default(); network.id_bound()];
    let mut taken_sides: Vec<[bool; 2]> = vec![[false; 2]; network.id_bound()];
    for id in network.walk() {
        let parent: Option<SectionId> = network.parent(id);
        let along: Point = parent.map_or(Point::EAST, |parent| courses[parent.index()].offset.heading());
        let course: Course = match (network[id].course, parent) {
            (Some(course), _) => course,
            (None, Some(parent)) if network.leg(id) == Some(Leg::Branch) => {
                let side: usize = if taken_sides[parent.index()] == [false, true] { LEFT } else { RIGHT };
                taken_sides[parent.index()][side] = true;
                Course::new(along.right() * if side == RIGHT { BRANCH_LENGTH } else { -BRANCH_LENGTH })
            }
            (None, _) => Course::new(along * RUN_LENGTH),
        };
        for drawn in network.branches(id).filter_map(|branch| network[branch].course) {
            taken_sides[id.index()][if course.offset.side_of(drawn.offset) > 0.0 { RIGHT } else { LEFT }] = true;
        }
        courses[id.index()] = course;
    }
    courses
}

/// Keeps a drawn branch on its side. Otherwise a short comb hangs on one side, and anything larger alternates.
fn choose_sides(network: &Network, line: &[SectionId], plans: &mut [Plan]) {
    let branches = || line.iter().flat_map(|&id| network.branches(id));
    let is_comb: bool = branches().nth(ONE_SIDED).is_none() && branches().all(|id| network.is_outlet(id));
    let (mut count, mut children): (usize, Vec<SectionId>) = (0, Vec::new());
    for &id in line {
        children.clear();
        network.push_children(id, &mut children);
        children.retain(|&child| network.leg(child) == Some(Leg::Branch));
        for &branch in &children {
            let is_right: bool = match network[branch].course {
                Some(course) if children.len() == 1 => network.offset(id).side_of(course.offset) > 0.0,
                _ => (is_comb && children.len() == 1) || count % 2 == 0,
            };
            plans[branch.index()].side = if is_right { RIGHT } else { LEFT };
            count += 1;
        }
    }
}

fn plan_line(network: &Network, head: SectionId, plans: &mut [Plan]) -> Extent {
    let line: Vec<SectionId> = std::iter::successors(Some(head), |&id| network.run(id)).collect();
    choose_sides(network, &line, plans);
    let half_width = |id: SectionId| -> f64 { network[id].shape.width().0 / 2.0 };
    let widest: f64 = line.iter().map(|&id| half_width(id)).fold(0.0, f64::max);
    // A branch's own branches must clear the widest part of the line that it leaves.
    let clearance: f64 =
        network.parent(head).map_or(0.0, |parent| half_width(parent).max(network.run(parent).map_or(0.0, half_width)));
    let mut extent: Extent = Extent { ahead: 0.0, beside: [on_grid(widest + MARGIN); 2] };
    let (mut free_from, mut end): ([f64; 2], f64) = ([on_grid(clearance); 2], 0.0);
    let mut placed: Vec<(SectionId, f64)> = Vec::new();
    for &id in &line {
        let start: f64 = end;
        let shortest: f64 = if id == head && clearance > 0.0 { BRANCH_LENGTH.max(clearance + 1.0) } else { RUN_LENGTH };
        end = on_grid(start + shortest.max(3.0 * half_width(id)));
        placed.clear();
        placed.extend(network.branches(id).map(|branch| (branch, 0.0)));
        placed.sort_unstable_by_key(|&(branch, _)| branch);
        let mut last_at: [f64; 2] = [start; 2];
        for (branch, at) in &mut placed {
            let Plan { side, extent: theirs, .. } = plans[branch.index()];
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
    }
    extent.ahead = on_grid(end + widest + MARGIN).max(free_from[LEFT]).max(free_from[RIGHT]);
    extent
}
