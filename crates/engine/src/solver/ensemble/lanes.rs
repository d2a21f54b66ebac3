//! The values of [`crate::solver::elimination`], for all members at once.

use std::array::from_fn;

use crate::solver::element::Slopes;
use crate::solver::elimination::Split;

/// Variations that are solved together.
pub const MEMBERS: usize = 8;

/// One value for each member.
pub type Each = [f64; MEMBERS];

#[inline(always)]
pub fn for_all(holds: impl Fn(usize) -> bool) -> bool {
    let mut all = true;
    for member in 0..MEMBERS {
        all &= holds(member);
    }
    all
}

/// Three values for each member, with each in an array of its own.
#[derive(Clone, Copy, Default)]
pub struct Triples([Each; 3]);

impl Triples {
    #[inline(always)]
    pub fn slopes(&self, member: usize) -> Slopes {
        Slopes { loss: self.0[0][member], by_common: self.0[1][member], by_own: self.0[2][member] }
    }

    #[inline(always)]
    pub fn set_slopes(&mut self, member: usize, slopes: Slopes) {
        Slopes { loss: self.0[0][member], by_common: self.0[1][member], by_own: self.0[2][member] } = slopes;
    }

    #[inline(always)]
    pub fn split(&self, member: usize) -> Split {
        Split { constant: self.0[0][member], of_common: self.0[1][member], of_shared: self.0[2][member] }
    }

    #[inline(always)]
    fn set_split(&mut self, member: usize, split: Split) {
        Split { constant: self.0[0][member], of_common: self.0[1][member], of_shared: self.0[2][member] } = split;
    }
}

/// Some legs with all that they feed.
#[derive(Clone, Copy, Default)]
pub struct Reduced {
    pub slopes: Triples,
    /// Of the losses along their paths.
    pub least: Each,
    pub most: Each,
}

impl Reduced {
    #[inline(always)]
    pub fn leaf(slopes: Triples) -> Self {
        Self { slopes, least: slopes.0[0], most: slopes.0[0] }
    }

    /// With the slot that feeds them.
    #[inline(always)]
    pub fn fed_by(&self, mut slopes: Triples) -> Self {
        let losses = slopes.0[0];
        for member in 0..MEMBERS {
            let mut whole = slopes.slopes(member);
            whole.extend(self.slopes.slopes(member));
            slopes.set_slopes(member, whole);
        }
        Self {
            slopes,
            least: from_fn(|it| losses[it] + self.least[it]),
            most: from_fn(|it| losses[it] + self.most[it]),
        }
    }

    /// Takes in the leg before them, and returns that one's share of the flow.
    #[inline(always)]
    pub fn merge(&mut self, leg: &Self) -> Triples {
        let mut splits = Triples::default();
        for it in 0..MEMBERS {
            let (split, both) = leg.slopes.slopes(it).beside(self.slopes.slopes(it));
            splits.set_split(it, split);
            self.slopes.set_slopes(it, both);
            self.least[it] = if self.least[it] < leg.least[it] { self.least[it] } else { leg.least[it] };
            self.most[it] = if self.most[it] > leg.most[it] { self.most[it] } else { leg.most[it] };
        }
        splits
    }
}
