//! Gives the nodes of a schematic their places, from the route of each duct relative to its parent.

use super::auto_layout::{BRANCH_LENGTH, RUN_LENGTH, tidy_routes};
use crate::network::{End, Network, Point, SectionId};
use crate::physics::tee::Leg;
use crate::physics::wall::TrunkWall;

/// A duct's route in a schematic, relative to its parent.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RelativeRoute {
    /// The offset from its start to its end.
    pub offset: Point,
    /// How far before its parent's end it is drawn to start. This spreads out a junction of many branches.
    pub setback: f64,
    /// For the first duct of a part that is not joined to the fan: the offset from the drawing's origin to its start.
    pub apart: Point,
}

impl RelativeRoute {
    pub fn new(offset: Point) -> Self {
        Self { offset: offset.rounded(), ..Self::default() }
    }
}

/// Where the first duct starts.
fn origin(network: &Network) -> Point {
    network.root().and_then(|root| network.node(root, End::Near).place).unwrap_or_default()
}

/// Places every node anew, and keeps the origin where it is. `routes` is indexed by duct.
fn place_nodes(network: &mut Network, routes: &[RelativeRoute]) {
    let origin = origin(network);
    network.change_nodes(|node| node.place = None);
    for id in network.walk() {
        let route = routes[id.index()];
        let shift = match network.parent(id) {
            Some(parent) => network.offset(parent).heading() * -route.setback.min(network.offset(parent).length()),
            None => Point::default(),
        };
        if network[id].shift != shift {
            network[id].shift = shift;
        }

        let start = *network.node_mut(id, End::Near).place.get_or_insert(origin + route.apart) + shift;
        if network.ring_closed_by(id).is_none() {
            network.node_mut(id, End::Far).place.get_or_insert(start + route.offset);
        }
    }
}

/// Redraws everything at right angles, from the place where it starts. No length, angle or fitting changes.
pub fn tidy(network: &mut Network) {
    place_nodes(network, &tidy_routes(network));
    for id in network.id_list() {
        let leaves_ring = network.parent(id).is_some_and(|parent| network.is_on_ring(parent));
        if leaves_ring && network.is_outlet(id) && !network.wall_matters(id) {
            turn_to_free_side(network, id);
        }
    }
}

/// The duct that closes a ring may arrive just where an outlet leaves. The outlet then turns out of its way.
fn turn_to_free_side(network: &mut Network, outlet: SectionId) {
    let mut taken_headings = Vec::new();
    // The limit keeps the work small at a junction of very many ducts, where no side is free anyway.
    for (other, end) in network.meeting(outlet, End::Near).take(8).filter(|&(other, _)| other != outlet) {
        let heading = network.offset(other).heading();
        taken_headings.push(if end == End::Near { heading } else { heading * -1.0 });
    }

    let offset = network.offset(outlet);
    let is_free = |offset: &Point| taken_headings.iter().all(|taken| taken.dot(offset.heading()) < 0.9);
    if let Some(free) = [offset, offset * -1.0, offset.right(), offset.right() * -1.0].into_iter().find(is_free) {
        network.node_mut(outlet, End::Far).place = Some(network.drawn_start(outlet) + free);
    }
}

/// The sides on which a duct has branches.
#[derive(Clone, Copy, Default)]
struct TakenSides {
    left: bool,
    right: bool,
}

impl TakenSides {
    /// `side` is 1 for the right, and -1 for the left.
    fn take(&mut self, side: f64) {
        if side > 0.0 {
            self.right = true;
        } else {
            self.left = true;
        }
    }

    /// Takes the right side, unless only the left is free. Returns the side that it took.
    fn take_next(&mut self) -> f64 {
        let side = if self.right && !self.left { -1.0 } else { 1.0 };
        self.take(side);
        side
    }
}

/// Draws each duct as `given`, which is indexed by [`SectionId::index`]. A duct that is not given goes straight on from
/// its parent if it is the run, and otherwise off to a free side.
pub fn draw_as(network: &mut Network, given: &[Option<RelativeRoute>]) {
    let mut routes = vec![RelativeRoute::default(); network.id_bound()];
    let mut taken_sides = vec![TakenSides::default(); network.id_bound()];
    for id in network.walk() {
        let ahead = match (network.parent(id), network.root()) {
            (Some(parent), _) => routes[parent.index()].offset.heading(),
            (None, Some(root)) if root != id => routes[root.index()].offset.heading() * -1.0,
            (None, _) => Point::EAST,
        };
        let route = if let Some(route) = given[id.index()] {
            route
        } else if let Some(trunk) = network.parent_if(id, Leg::Branch) {
            let is_given_left = network[id].inlet.wall == Some(TrunkWall::Left);
            let free_side = taken_sides[trunk.index()].take_next();
            let side = if is_given_left { -network.direction(id).outward() } else { free_side };
            RelativeRoute::new(ahead.right() * (side * BRANCH_LENGTH))
        } else {
            RelativeRoute::new(ahead * RUN_LENGTH)
        };

        for branch_route in network.branches(id).filter_map(|branch| given[branch.index()]) {
            taken_sides[id.index()].take(route.offset.side_of(branch_route.offset));
        }
        routes[id.index()] = route;
    }
    place_nodes(network, &routes);
}

/// Draws the ducts that are not drawn yet, and leaves the others as they are.
pub fn complete_drawing(network: &mut Network) {
    if network.is_drawn() {
        return;
    }

    let origin = origin(network);
    let mut given = vec![None; network.id_bound()];
    for id in network.ids().filter(|&id| network.is_placed(id)) {
        let apart = network.node(id, End::Near).place.unwrap_or_default() - origin;
        given[id.index()] =
            Some(RelativeRoute { offset: network.offset(id), setback: network[id].shift.length(), apart });
    }

    if given.iter().all(Option::is_none) {
        tidy(network);
    } else {
        draw_as(network, &given);
    }
}
