//! Numbers the pieces of duct breadth first, as slots.

use std::ops::Range;

use airsplit_model::network::{DuctEnd, Network};
use airsplit_model::physics::tee::{Direction, Leg};

use super::cuts::{NetworkCuts, SlotPiece};
use super::junctions::LegPort;
use crate::solver::circuit::parts::SlotBottom;

/// A piece of duct at its place in a tree.
#[derive(Clone, Copy)]
pub struct PlacedPiece {
    pub piece: SlotPiece,
    /// The direction of the piece's tree.
    pub direction: Direction,
    /// A root is its own parent.
    pub parent: usize,
    /// How the piece leaves the junction at its top. None for a root.
    pub entry: Option<LegPort>,
}

impl PlacedPiece {
    pub fn bottom_port(&self) -> DuctEnd {
        DuctEnd { section: self.piece.id, end: self.piece.bottom }
    }
}

pub struct SlotOrder {
    pub slots: Vec<PlacedPiece>,
    /// The first child of each slot, and at the end the number of slots.
    pub first_child: Vec<usize>,
}

impl SlotOrder {
    pub fn of(network: &Network, cuts: &NetworkCuts<'_>) -> Self {
        let mut slots = Vec::new();
        for (piece, direction) in cuts.roots() {
            slots.push(PlacedPiece { piece, direction, parent: slots.len(), entry: None });
        }

        // The list of slots is also the queue of the search: each slot in turn adds its children at the end.
        let mut first_child = Vec::new();
        let mut parent = 0;
        while let Some(&feeder) = slots.get(parent) {
            first_child.push(slots.len());
            if feeder.piece.tail == SlotBottom::Junction {
                for entry in legs_at(network, feeder.bottom_port()) {
                    let piece = cuts.leg_at(entry.port);
                    slots.push(PlacedPiece { piece, direction: feeder.direction, parent, entry: Some(entry) });
                }
            }
            parent += 1;
        }
        first_child.push(slots.len());
        Self { slots, first_child }
    }

    pub fn children(&self, slot: usize) -> Range<usize> {
        self.first_child[slot]..self.first_child[slot + 1]
    }
}

/// The legs of the junction that has this common port: the branches by their ids, and then the run.
fn legs_at(network: &Network, common: DuctEnd) -> Vec<LegPort> {
    let ports = network.ports_with(common).filter(|&port| port != common);
    let mut legs: Vec<LegPort> = ports.map(|port| LegPort { leg: network.leg_at(port, common), port }).collect();
    legs.sort_by_key(|entry| (entry.leg == Leg::Run, entry.port.section));
    legs
}
