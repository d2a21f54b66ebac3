//! Gives nodes their places, from where each duct runs relative to the one before it.

pub use super::tidy::Course;
use super::tidy::{BRANCH_LENGTH, RUN_LENGTH, courses};
use crate::network::{End, Network, Point, SectionId};
use crate::physics::tee::Leg;

/// The first duct starts at `origin`.
fn draw(network: &mut Network, origin: Point, courses: &[Course]) {
    for id in network.ids().collect::<Vec<SectionId>>() {
        for end in End::BOTH {
            network.node_mut(id, end).place = None;
        }
    }
    for id in network.walk() {
        let course = courses[id.index()];
        let back = network
            .parent(id)
            .map(|parent| network.offset(parent))
            .map_or(Point::default(), |along| along.heading() * -course.setback.min(along.length()));
        let start = *network.node_mut(id, End::Near).place.get_or_insert(origin + course.apart) + back;
        if network[id].shift != back {
            network[id].shift = back;
        }
        if network.ring_closed_by(id).is_none() {
            network.node_mut(id, End::Far).place.get_or_insert(start + course.offset);
        }
    }
}

/// Redraws everything at right angles, about the place where it starts. No length, angle or fitting changes.
pub fn tidy(network: &mut Network) {
    let origin = network.root().and_then(|root| network.node(root, End::Near).place).unwrap_or_default();
    draw(network, origin, &courses(network));
    for id in network.outlets().collect::<Vec<SectionId>>() {
        turn_clear(network, id);
    }
}

/// Where a ring closes, its last duct may arrive just where an outlet leaves.
fn turn_clear(network: &mut Network, outlet: SectionId) {
    if !network.parent(outlet).is_some_and(|parent| network.is_on_ring(parent)) {
        return;
    }
    let others = network.meeting(outlet, End::Near).take(8).filter(|&(id, _)| id != outlet);
    let taken: Vec<Point> =
        others.map(|(id, end)| network.offset(id).heading() * if end == End::Near { 1.0 } else { -1.0 }).collect();
    let own = network.offset(outlet);
    let is_clear = |offset: &Point| taken.iter().all(|other| other.dot(offset.heading()) < 0.9);
    if let Some(offset) = [own, own * -1.0, own.right(), own.right() * -1.0].into_iter().find(is_clear) {
        network.node_mut(outlet, End::Far).place = Some(network.drawn_start(outlet) + offset);
    }
}

/// Draws each duct as `given`, which is by [`SectionId::index`]. One that is not given goes straight on from its
/// parent, or off to a free side of it.
pub fn draw_as(network: &mut Network, given: &[Option<Course>]) {
    let mut courses = vec![Course::default(); network.id_bound()];
    let mut taken_sides = vec![[false; 2]; network.id_bound()];
    for id in network.walk() {
        let parent = network.parent(id);
        let outward = match network.root() {
            Some(root) if root != id => courses[root.index()].offset.heading() * -1.0,
            _ => Point::EAST,
        };
        let along = parent.map_or(outward, |parent| courses[parent.index()].offset.heading());
        let course = match (given[id.index()], parent) {
            (Some(course), _) => course,
            (None, Some(parent)) if network.leg(id) == Some(Leg::Branch) => {
                let is_right = taken_sides[parent.index()] != [false, true];
                taken_sides[parent.index()][usize::from(is_right)] = true;
                Course::new(along.right() * if is_right { BRANCH_LENGTH } else { -BRANCH_LENGTH })
            }
            (None, _) => Course::new(along * RUN_LENGTH),
        };
        for drawn in network.branches(id).filter_map(|branch| given[branch.index()]) {
            taken_sides[id.index()][usize::from(course.offset.side_of(drawn.offset) > 0.0)] = true;
        }
        courses[id.index()] = course;
    }
    let origin = network.root().and_then(|root| network.node(root, End::Near).place).unwrap_or_default();
    draw(network, origin, &courses);
}

/// Draws the ducts that are not drawn, and leaves the others.
pub fn complete_drawing(network: &mut Network) {
    if network.is_drawn() {
        return;
    }
    let mut given: Vec<Option<Course>> = vec![None; network.id_bound()];
    let origin = network.root().and_then(|root| network.node(root, End::Near).place).unwrap_or_default();
    for id in network.ids().filter(|&id| network.is_placed(id)) {
        let apart = network.node(id, End::Near).place.unwrap_or_default() - origin;
        given[id.index()] = Some(Course { offset: network.offset(id), setback: network[id].shift.length(), apart });
    }
    if given.iter().all(Option::is_none) { tidy(network) } else { draw_as(network, &given) }
}
