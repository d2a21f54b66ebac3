//! How the trees of a system that is no plain tree hang together.

use airsplit_model::network::{SectionId, Zones};
use airsplit_model::physics::tee::Direction;
use foldhash::HashMap;

use super::sparse::Ordered;

pub const NONE: u32 = u32::MAX;

/// A cut end: the top of a root, or the bottom of a leaf.
#[derive(Clone, Copy, Debug)]
pub struct Tip {
    pub slot: usize,
    pub is_top: bool,
    pub tree: usize,
    /// Turns the slot's flow into the tie's.
    pub flow_sign: f64,
    /// Turns the head there into its share of the tie's rise in pressure.
    pub rise_sign: f64,
}

/// Where a duct was cut. A fan's bare side has no tip.
#[derive(Clone, Debug)]
pub struct Tie {
    pub tips: Vec<Tip>,
    pub fan: Option<usize>,
}

/// A chain of slots from a root or a knot to the next knot or tie. A *knot* is a junction with ties beyond several legs.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub top: usize,
    pub bottom: usize,
}

/// The fan that a tree's losses count from.
#[derive(Clone, Copy, Debug)]
pub struct Datum {
    /// Supply on its discharge side.
    pub side: Direction,
    pub tip: Tip,
}

#[derive(Clone, Debug, Default)]
pub struct Mesh {
    /// The fans' first, in their order.
    pub ties: Vec<Tie>,
    /// Each root starts the span with its own number.
    pub spans: Vec<Span>,
    /// By slot, or [`NONE`] for one that is neither a root nor core.
    pub span_of: Vec<u32>,
    pub core: Vec<bool>,
    pub tree_of: Vec<u32>,
    /// By tree.
    pub datums: Vec<Datum>,
    /// The near and far slots of each duct that was cut.
    pub halves: HashMap<SectionId, [Option<usize>; 2]>,
    pub ordered: Ordered,
}

impl Mesh {
    pub fn is_core(&self, slot: usize) -> bool {
        self.core[slot]
    }

    pub fn halves(&self, id: SectionId) -> Option<[Option<usize>; 2]> {
        self.halves.get(&id).copied()
    }

    /// Trees that ties join, other than at the fans that `is_border`. The number after the last tree is the open air.
    pub fn zones(&self, trees: usize, is_border: impl Fn(usize) -> bool) -> Zones {
        let mut zones = Zones::new(trees + 1);
        for tie in self.ties.iter().filter(|tie| !tie.fan.is_some_and(&is_border)) {
            let [first, second] = tie.trees(trees);
            zones.join(first, second);
        }
        zones
    }
}

impl Tie {
    /// With `open_air` for a bare side.
    pub fn trees(&self, open_air: usize) -> [usize; 2] {
        [0, 1].map(|at| self.tips.get(at).map_or(open_air, |tip| tip.tree))
    }
}
