//! Moves nodes on a plan. Their neighbours follow, so that right angles stay right.

use std::collections::{HashMap, HashSet};

use crate::network::{DuctEnd, End, Network, NodeId, Point, Refusal, SectionId};
use crate::physics::tee::Leg;
use crate::units::Angle;

/// In metres. A move may not leave a duct shorter than this.
const SHORTEST: f64 = 0.05;

/// Which other nodes come along with a node that is moved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MoveConstraint {
    /// A duct that lies along this heading, or square to it, keeps its direction, so its other end comes along.
    Square(Point),
    /// The ducts at the node stretch and turn. Only risers come along.
    None,
}

/// How far each node is to move.
#[derive(Clone, Debug, Default)]
pub struct NodeMoves(HashMap<NodeId, Point>);

impl NodeMoves {
    /// How far a duct's near and far end move, unless both stay where they are.
    pub fn of(&self, network: &Network, id: SectionId) -> Option<[Point; 2]> {
        match End::BOTH.map(|end| self.0.get(&network.node_id(id, end)).copied()) {
            [None, None] => None,
            movements => Some(movements.map(Option::unwrap_or_default)),
        }
    }
}

impl Network {
    /// `id` with the ducts that lie straight before and after it.
    pub fn straight_run(&self, id: SectionId) -> Vec<SectionId> {
        let goes_straight_on = |&id: &SectionId| self.leg(id) == Some(Leg::Run) && self.turn(id).0 == 0.0;
        let first = self.toward_source(id).find(|id| !goes_straight_on(id)).unwrap_or(id);
        std::iter::successors(Some(first), |&id| self.run(id).filter(goes_straight_on)).collect()
    }

    /// Works out how the nodes move when the `grabbed` ends are dragged by `movement`. Nothing changes yet.
    pub fn moves(&self, grabbed: &[DuctEnd], movement: Point, following: MoveConstraint) -> NodeMoves {
        let mut moves = NodeMoves::default();
        match following {
            MoveConstraint::None => self.add_movement(&mut moves, grabbed, movement, |_| false),
            MoveConstraint::Square(heading) => {
                for axis in [heading, heading.right()] {
                    let is_square_to_axis = |id: SectionId| self.offset(id).heading().dot(axis).abs() < 0.02;
                    self.add_movement(&mut moves, grabbed, axis * movement.dot(axis), is_square_to_axis);
                }
            }
        }
        moves
    }

    /// Adds `movement` to the `grabbed` nodes, and to every node that risers or rigid ducts join to them.
    fn add_movement(
        &self,
        moves: &mut NodeMoves,
        grabbed: &[DuctEnd],
        movement: Point,
        is_rigid: impl Fn(SectionId) -> bool,
    ) {
        if movement.length() <= 1e-6 {
            return;
        }
        let mut pending = grabbed.to_vec();
        let mut moved = HashSet::new();
        while let Some(port) = pending.pop() {
            let node = self.node_id(port.section, port.end);
            if !moved.insert(node) {
                continue;
            }
            let total = moves.0.entry(node).or_default();
            *total = *total + movement;
            for neighbour in self.ports_with(port) {
                if self.is_upright(neighbour.section) || is_rigid(neighbour.section) {
                    pending.push(neighbour.other_end());
                }
            }
        }
    }

    /// Moves the nodes. Elbows and branch angles follow.
    pub fn make_moves(&mut self, moves: &NodeMoves) -> Result<(), Refusal> {
        if let Some(id) = self.ids().find(|&id| self.would_fold_back(id, moves)) {
            return Err(Refusal::FoldsBack(self[id].name.clone()));
        }

        let old_turns: Vec<(SectionId, Angle, Option<Angle>)> =
            self.ids().map(|id| (id, self.turn(id), self.far_turn(id))).collect();
        for (&id, &movement) in &moves.0 {
            let node = self.node_by_id_mut(id);
            node.place = node.place.map(|place| (place + movement).rounded());
        }
        for (id, near_turn, far_turn) in old_turns {
            self.follow_turn(id, near_turn);
            if self.far_turn(id) != far_turn {
                self.take_far_turn(id);
            }
        }
        Ok(())
    }

    fn would_fold_back(&self, id: SectionId, moves: &NodeMoves) -> bool {
        let Some([near, far]) = moves.of(self, id) else { return false };
        // A terminal may cross to its main's other side.
        let may_turn_round = self.is_outlet(id) && self.leg(id) == Some(Leg::Branch);
        let new_offset = self.offset(id) + far - near;
        !self.is_upright(id) && !may_turn_round && new_offset.dot(self.offset(id).heading()) < SHORTEST
    }
}
