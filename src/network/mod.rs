//! The user's document: systems of nodes and ducts, what they share, their edits and their validation. It holds no
//! results.

mod arrange;
mod assemble;
mod catalogue;
mod completion;
mod connect;
mod controls;
mod corners;
mod design;
mod edit;
mod fitting;
mod floors;
mod gaps;
mod generic_sizes;
mod graph;
mod ids;
mod junction;
mod keeping;
mod modelled;
mod moving;
mod names;
mod node_list;
mod placement;
mod plan;
mod point;
mod problem;
mod project;
mod rare;
mod ratings;
mod readings;
mod removing;
mod renewal;
mod rooms;
mod routing;
mod runs;
mod section;
mod shared;
mod size_rules;
pub mod spacing;
mod subtree;
mod system;
mod tree;
mod underlay;
mod unlisted;
mod validate;
mod zones;

pub use assemble::{Assembly, Record};
pub use catalogue::{Filters, Origin, Part, PartKind};
pub use controls::{Control, ControlKind, Setting};
pub use edit::Tap;
pub use fitting::{Fitting, FittingKind, Rating};
pub use graph::{Counting, End, Geometry, Network, Node};
pub use ids::{LevelId, NodeId, PartId, RoomId, SectionId, SystemId};
pub use junction::Port;
pub use modelled::Modelled;
pub use moving::{Following, Moves};
pub use names::{folded, printable};
pub use node_list::{Link, NodeList};
pub use placement::Placement;
pub use point::Point;
pub use problem::{Problem, Refusal};
pub use project::{Mended, Project};
pub use renewal::Renewal;
pub use rooms::{Acoustics, Level, Room};
pub use routing::{Anchor, Run};
pub use runs::{Assembled, RunChoices};
pub use section::{
    Damper, DuctFan, Extras, FlowBasis, Inlet, LengthBasis, Lock, Outlet, Section, Separator, SizeState, Source,
    Terminal,
};
pub use shared::{AirSpec, Details, Losses, Operation, Shared, Uncertainty};
pub use size_rules::{Method, Rules};
pub use system::System;
pub use underlay::{Calibration, PlanFile, Underlay};
pub use unlisted::ROUNDING;
pub use zones::Zones;

/// The most sections that a project may have.
pub const MAX_SECTIONS: usize = 1_000_000;

#[cfg(test)]
mod tests;
