//! The rows of plates: which tee stands in the wake of which.
//!
//! A *row* begins at a plate, and follows the runs of a rectangular trunk from tee to tee. It ends at a junction with
//! several branches or with a given coefficient, at a fan, and where a ring was cut.

use airsplit_model::physics::plate::capped_zeta;
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::physics::shape::{Profile, Shape};
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::wake;
use airsplit_model::physics::wall::TrunkWall;
use airsplit_model::units::{Angle, Length};

use super::Circuit;
use super::parts::Junction;

/// A tee that has a plate, or stands behind one.
#[derive(Clone, Copy, Debug)]
pub struct RowTee {
    /// The slots of the common duct and of the legs. A capped tee has no run.
    pub trunk: usize,
    pub branch: usize,
    pub run: Option<usize>,
    pub wall: TrunkWall,
    /// The trunk of the row's first tee, which names the row.
    pub row: usize,
    pub next: Option<NextTee>,
}

/// The way from one tee of a row to the next.
#[derive(Clone, Copy, Debug)]
pub struct NextTee {
    pub trunk: usize,
    pub distance: Length,
    /// The share of a wake that gets there.
    pub wake_left: f64,
}

impl RowTee {
    pub fn legs(&self) -> impl Iterator<Item = usize> + use<> {
        [Some(self.branch), self.run].into_iter().flatten()
    }
}

impl Circuit {
    /// The tees of all rows, by rising slot. Only the plate law has rows.
    pub fn row_tees(&self) -> &[RowTee] {
        &self.row_tees
    }

    /// Whether any tee stands in the wake of a plate.
    pub fn has_wakes(&self) -> bool {
        self.row_tees.iter().any(|tee| tee.next.is_some_and(|next| next.wake_left > 0.0))
    }

    /// The tee at the bottom of a slot, if it belongs to a row.
    pub fn row_tee(&self, trunk: usize) -> Option<&RowTee> {
        let index = self.row_tees.binary_search_by_key(&trunk, |tee| tee.trunk).ok()?;
        Some(&self.row_tees[index])
    }

    /// The trunk that a branch leaves, as a plate at that branch meets it.
    pub fn trunk_seen_from(&self, branch: usize) -> Shape {
        self.parts[branch].wall.unwrap_or_default().view_of(self.parts[self.parent(branch)].shape)
    }

    pub(super) fn find_rows(&mut self) {
        self.row_tees.clear();
        if self.separator_law != SeparatorLaw::Plate || !self.has_plates {
            return;
        }

        let mut row_at = vec![None; self.len()];
        for trunk in 0..self.len() {
            let legs = self.children(trunk);
            let branch = legs.start;
            if legs.is_empty() || (self.parts[branch].gate.is_none() && row_at[trunk].is_none()) {
                continue;
            }

            let row = row_at[trunk].unwrap_or(trunk);
            let run = self.run_beside(branch);
            let wall = self.parts[branch].wall.unwrap_or_default();
            let next = run.and_then(|run| self.next_tee(run, wall));
            if let Some(next) = next {
                row_at[next.trunk] = Some(row);
            }
            if run.is_none() {
                self.cap_row(branch);
            }
            self.row_tees.push(RowTee { trunk, branch, run, wall, row, next });
        }
    }

    /// Follows a run past plain joints. `wall` is that of the tee which the run leaves.
    fn next_tee(&self, run: usize, wall: TrunkWall) -> Option<NextTee> {
        let mut trunk = run;
        let mut distance = Length(0.0);
        let mut past_fittings = 1.0;
        loop {
            let parts = &self.parts[trunk];
            let legs = self.children(trunk);
            if legs.is_empty() || parts.shape.profile() != Profile::Rectangular {
                return None;
            }
            distance = distance + parts.length;
            past_fittings *= parts.wake_past_fittings;

            let first_leg = &self.parts[legs.start];
            let is_tee = |leg: usize| matches!(self.parts[leg].junction, Junction::Tee(_) | Junction::EndOfRow(_));
            let is_computed = first_leg.gate.is_some() || legs.clone().all(is_tee);
            match first_leg.wall {
                Some(_) if is_computed => {
                    let wake_left = wake::left_at_tee(distance, wall.view_of(self.parts[run].shape)) * past_fittings;
                    return Some(NextTee { trunk, distance, wake_left });
                }
                None if legs.len() == 1 && !matches!(first_leg.junction, Junction::Plenum { .. }) => trunk = legs.start,
                _ => return None,
            }
        }
    }

    /// A sharp, square branch at the end of a row is the tee that was simulated there, with or without a plate.
    fn cap_row(&mut self, branch: usize) {
        let parts = &self.parts[branch];
        if let Junction::Tee(tee) = parts.junction
            && tee.takeoff == Takeoff::Sharp
            && tee.angle == Angle(90.0)
        {
            let zeta = capped_zeta(self.trunk_seen_from(branch), parts.shape);
            let resistance = zeta.0 * self.air.dynamic_factor(parts.area);
            self.alter(branch, |parts| parts.junction = Junction::EndOfRow(resistance));
        }
    }
}
