//! Which method each kind of fitting uses, and the texts of the methods that only fittings use.
//!
//! The two matches on `FittingKind` have no wildcard, so that a new kind cannot be missing from the chapter.

use airsplit_model::network::{FittingKind, PartKind, Shared};
use airsplit_model::physics::transition::Transition;

use super::MethodList;

/// How a fitting's pressure loss is found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LossMethod {
    Elbow,
    Orifice,
    Regulator,
    Silencer,
    Straightener,
    SuddenSizeChange,
    Taper,
    /// From a loss at a rated flow.
    Rating,
    /// From a coefficient that the designer gives.
    OwnZeta,
}

impl LossMethod {
    fn of_fitting(kind: FittingKind) -> Self {
        match kind {
            FittingKind::Elbow(_) => Self::Elbow,
            FittingKind::Orifice(_) => Self::Orifice,
            FittingKind::Regulator(_) => Self::Regulator,
            FittingKind::Silencer(_) => Self::Silencer,
            FittingKind::Straightener(_) => Self::Straightener,
            FittingKind::SizeChange { transition, .. } => Self::of_transition(transition),
            FittingKind::Rated(_) | FittingKind::Part(_) => Self::Rating,
            FittingKind::Own(_) => Self::OwnZeta,
        }
    }

    pub fn of_transition(transition: Transition) -> Self {
        match transition {
            Transition::Sudden(_) => Self::SuddenSizeChange,
            Transition::Tapered(_) => Self::Taper,
        }
    }
}

/// How the noise that a fitting makes is estimated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NoiseMethod {
    Silencer,
    /// As for a damper with one blade.
    SingleBlade,
}

impl NoiseMethod {
    /// None for a fitting whose noise needs no text of its own in the chapter.
    pub fn of_fitting(kind: FittingKind, shared: &Shared) -> Option<Self> {
        match kind {
            FittingKind::Silencer(_) => Some(Self::Silencer),
            FittingKind::Part(id) => {
                let part = &shared.catalogue[id];
                if part.kind == PartKind::Silencer && part.sound.is_none() { Some(Self::Silencer) } else { None }
            }
            FittingKind::Regulator(_) | FittingKind::Orifice(_) => Some(Self::SingleBlade),
            FittingKind::Elbow(_)
            | FittingKind::SizeChange { .. }
            | FittingKind::Straightener(_)
            | FittingKind::Rated(_)
            | FittingKind::Own(_) => None,
        }
    }
}

impl MethodList<'_> {
    pub(super) fn add_fittings(&mut self) {
        if self.any_ungrouped_fitting_uses(LossMethod::Elbow) {
            self.add("Elbows", "Fits to ASHRAE and SMACNA tables.");
        }
        if self.any_ungrouped_fitting_uses(LossMethod::Orifice) {
            self.add("Orifices", "Kirchhoff's jet, as given by Dovbush and Yaroslav (2013).");
        }
        if self.any_ungrouped_fitting_uses(LossMethod::Regulator) {
            self.add(
                "Regulators",
                "Assumed ideal: the set flow above the least pressure drop, and a fixed resistance below it.",
            );
        }
        if self.any_ungrouped_fitting_uses(LossMethod::Silencer) {
            self.add("Silencers", "Their sound losses and their pressure losses are the designer's.");
        }
        if self.any_ungrouped_fitting_uses(LossMethod::Straightener) {
            self.add(
                "Straighteners",
                "A fitted honeycomb formula: ζ = λ(L/d + 3)/β² + (1/β − 1)², for cell width d and open share β, with λ \
                 at the design flow.",
            );
        }
    }

    pub(super) fn any_fitting(&self, test: impl Fn(FittingKind) -> bool) -> bool {
        self.any_section(|section| section.fittings.iter().any(|fitting| test(fitting.kind)))
    }

    /// Passes over the fittings whose losses the designer has replaced with one coefficient for the whole group.
    pub(super) fn any_ungrouped_fitting(&self, test: impl Fn(FittingKind) -> bool) -> bool {
        self.any_section(|section| section.ungrouped_fittings().any(|(_, fitting)| test(fitting.kind)))
    }

    pub(super) fn any_fitting_uses(&self, method: LossMethod) -> bool {
        self.any_fitting(|kind| LossMethod::of_fitting(kind) == method)
    }

    pub(super) fn any_ungrouped_fitting_uses(&self, method: LossMethod) -> bool {
        self.any_ungrouped_fitting(|kind| LossMethod::of_fitting(kind) == method)
    }
}
