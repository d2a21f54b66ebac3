//! The losses where a branch's air joins the air that comes straight through a tee.
//!
//! With `q = Qb/Qc`, the branch angle α, `c = cos α`, and the velocities `b = vb/vc` and `s = vs/vc`, on the common
//! velocity:
//!
//! ```text
//! ζ_branch = 0.07 − 0.63·(1−q)·s − 0.33·s² + (0.95 + 0.97·c)·q·s
//!            + 1.11·b² − 1.14·q·b − 0.57·c₊⁶·b + (0.52 − 1.63·c)·q + (0.49 + 0.75·c)·q²
//! ζ_run    = 1.30 − 2.41·(1−q)·s + 1.11·s² + 0.37·q·s + (0.23 − 2.00·c)·q·b − (1.81 − 0.29·c)·q + 0.88·q²
//! ```
//!
//! The terms are the momenta and the dynamic pressures of the streams. They are fitted to ASHRAE ED5-1, ED5-2 and
//! ED5-3, and to the measurements of Bassett and of Gardel and Rechsteiner, from 30° to 135°.
//!
//! For example, three equal ducts with α = 90° and q = 0.5 have `ζ_branch = 0.4425` and `ζ_run = 0.44`.

use std::ops::RangeInclusive;

use super::form::{JunctionForm, LinearForm};
use super::provenance::{Basis, Provenance};
use crate::units::{Angle, Area};

/// The leg-to-common velocity ratios that weigh most in the fit.
pub(super) const RATIOS: RangeInclusive<f64> = 0.3..=2.0;
pub(super) const ANGLES: RangeInclusive<f64> = 30.0..=135.0;
pub(super) const PROVENANCE: Provenance =
    Provenance::new(Basis::Fitted, "momentum terms, to ASHRAE ED5-1 to ED5-3 and to Bassett's and Gardel's tests");

/// Two streams that join: one comes straight through the tee, and one from its branch.
pub(super) struct JoiningStreams {
    pub joined_flow: LinearForm,
    pub through_flow: LinearForm,
    pub joined_area: Area,
    pub through_area: Area,
    pub branch_area: Area,
    pub branch_angle: Angle,
    /// See [`super::tee::Tee::run_alignment`].
    pub through_alignment: f64,
}

impl JoiningStreams {
    /// The loss over ρ/2 of the through stream, and then of the branch's stream.
    pub fn losses(&self) -> (JunctionForm, JunctionForm) {
        let cos = self.branch_angle.cos();
        let branch_flow = self.joined_flow - self.through_flow;
        let vc = self.joined_flow * self.joined_area.0.recip();
        let vs = self.through_flow * self.through_area.0.recip();
        let vb = branch_flow * self.branch_area.0.recip();
        let q_vc = branch_flow * self.joined_area.0.recip();
        let through_momentum = vs * (vc - q_vc);

        let through_loss = vc.squared() * 1.30 - through_momentum * 2.41
            + vs.squared() * 1.11
            + q_vc * (vs * 0.37 + vb * (0.23 - 2.0 * cos) - vc * (1.81 - 0.29 * cos) + q_vc * 0.88);
        let branch_loss = vc.squared() * 0.07 - through_momentum * 0.63 - vs.squared() * 0.33
            + vb * (vb * 1.11 - vc * (0.57 * cos.max(0.0).powi(6)))
            + q_vc * (vs * (0.95 + 0.97 * cos) - vb * 1.14 + vc * (0.52 - 1.63 * cos) + q_vc * (0.49 + 0.75 * cos));

        // The sources have neither of the next two. Momentum that lies across the common duct does not push its air,
        // and a run that is larger than the common duct is assumed to lose its contraction after the branch.
        let lost_momentum = through_momentum * (2.0 * (1.0 - self.through_alignment));
        let contraction = (vc - q_vc).squared() * (0.7 * (1.0 - self.joined_area / self.through_area).max(0.0));
        (through_loss + lost_momentum, branch_loss + lost_momentum + contraction)
    }
}
