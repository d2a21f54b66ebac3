//! The user's document: a tree of duct sections, its edits and its validation. It holds no results.

mod assemble;
mod controls;
mod edit;
mod fitting;
mod graph;
pub mod labels;
pub mod layout;
mod project;
mod ratings;
mod section;
pub mod spacing;
mod subtree;
mod template;
mod tidy;
mod validate;

pub use assemble::{Assembled, Assembly, Record, RunChoices};
pub use controls::{Control, ControlKind, Setting};
pub use edit::{Refusal, Tap};
pub use fitting::{Fitting, FittingKind, Rating};
pub use graph::{Network, SectionId};
pub use project::{AirSpec, Details, Operation, Project, Source, Uncertainty};
pub use section::{Damper, Inlet, Lock, Outlet, Section, Separator};
pub use template::{BranchSides, Trunk};
pub use validate::Problem;

/// The most sections that a project may have.
pub const MAX_SECTIONS: usize = 1_000_000;

#[cfg(test)]
mod tests;
