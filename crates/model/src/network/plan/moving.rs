//! Moves nodes on a plan. Their neighbours follow, so that right angles stay right.

use std::collections::HashMap;

use crate::network::{End, Network, NodeId, Point, Port, Refusal, SectionId};
use crate::physics::tee::Leg;
use crate::units::Angle;

/// In metres.
const SHORTEST: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Following {
    /// A duct that lies square to this heading, or along it, keeps its direction.
    Square(Point),
    /// The ducts at the nodes stretch and turn. Only risers come along.
    None,
}

/// How far each node goes.
#[derive(Clone, Debug, Default)]
pub struct Moves(HashMap<NodeId, Point>);

impl Moves {
    pub fn of(&self, network: &Network, id: SectionId) -> Option<[Point; 2]> {
        let shifts = End::BOTH.map(|end| self.0.get(&network.node_id(id, end)).copied());
        (shifts != [None; 2]).then(|| shifts.map(Option::unwrap_or_default))
    }
}

impl Network {
    /// `id` with the ducts that lie straight before and after it.
    pub fn straight_run(&self, id: SectionId) -> Vec<SectionId> {
        let goes_on = |id: &SectionId| self.leg(*id) == Some(Leg::Run) && self.turn(*id).0 == 0.0;
        let first = self.toward_source(id).find(|id| !goes_on(id)).unwrap_or(id);
        std::iter::successors(Some(first), |&id| self.run(id).filter(goes_on)).collect()
    }

    /// Adds `by` to the nodes that `is_rigid` ducts tie to those `grabbed`.
    fn carry(&self, moves: &mut Moves, grabbed: &[Port], by: Point, is_rigid: impl Fn(SectionId) -> bool) {
        let (mut pending, mut is_moved) = (grabbed.to_vec(), vec![false; self.node_bound()]);
        while let Some(port) = pending.pop().filter(|_| by.length() > 1e-6) {
            let node = self.node_id(port.section, port.end);
            if std::mem::replace(&mut is_moved[node.index()], true) {
                continue;
            }
            let shift = moves.0.entry(node).or_default();
            *shift = *shift + by;
            let tied = self.ports_with(port).filter(|it| self.is_upright(it.section) || is_rigid(it.section));
            pending.extend(tied.map(|it| Port { end: it.end.other(), ..it }));
        }
    }

    pub fn moves(&self, grabbed: &[Port], by: Point, following: Following) -> Moves {
        let mut moves = Moves::default();
        match following {
            Following::None => self.carry(&mut moves, grabbed, by, |_| false),
            Following::Square(heading) => {
                for axis in [heading, heading.right()] {
                    let is_square = |id: SectionId| self.offset(id).heading().dot(axis).abs() < 0.02;
                    self.carry(&mut moves, grabbed, axis * by.dot(axis), is_square);
                }
            }
        }
        moves
    }

    /// Elbows and branch angles follow.
    pub fn make_moves(&mut self, moves: &Moves) -> Result<(), Refusal> {
        let turns: Vec<(SectionId, Angle, Option<Angle>)> =
            self.ids().map(|id| (id, self.turn(id), self.far_turn(id))).collect();
        for id in self.ids().filter(|&id| !self.is_upright(id)) {
            let Some([near, far]) = moves.of(self, id) else { continue };
            let new = self.offset(id) + far - near;
            // A terminal may cross to its main's other side.
            let may_turn = self.is_outlet(id) && self.leg(id) == Some(Leg::Branch);
            if !may_turn && new.dot(self.offset(id).heading()) < SHORTEST {
                return Err(Refusal::FoldsBack(self[id].name.clone()));
            }
        }
        for (&node, &by) in &moves.0 {
            let place = &mut self.listed_node_mut(node).place;
            *place = place.map(|place| (place + by).rounded());
        }
        for (id, turn, far_turn) in turns {
            self.follow_turn(id, turn);
            if self.far_turn(id) != far_turn {
                self.take_far_turn(id);
            }
        }
        Ok(())
    }
}
