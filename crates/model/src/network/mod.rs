//! The user's document: systems of nodes and ducts, what they share, their edits and their validation. It holds no
//! results.

mod assembly;
mod checks;
mod document;
mod edits;
mod plan;
mod reimport;
mod topology;

pub use assembly::assemble::{Assembly, Record};
pub use assembly::node_list::{Link, NodeList};
pub use assembly::runs::{Assembled, RunChoices};
pub use checks::problem::{Fault, Problem};
pub use document::case::{Case, FanSetting, FlowBasis, Operation, SystemCase};
pub use document::catalogue::{Filters, Origin, Part, PartKind};
pub use document::construction::Construction;
pub use document::controls::{Control, ControlKind, Setting};
pub use document::duct::Duct;
pub use document::fan::{DuctFan, Performance, Source};
pub use document::fields::{Description, DuctField, Topic};
pub use document::fitting::{Fitting, FittingKind, Rating};
pub use document::ids::{LevelId, NodeId, PartId, RoomId, SectionId, SystemId};
pub use document::modelled::Modelled;
pub use document::names::{folded, printable};
pub use document::point::Point;
pub use document::project::{Mended, Project};
pub use document::rooms::{Acoustics, Level, Room};
pub use document::section::{Damper, Inlet, LengthBasis, Lock, Outlet, Section, Separator, SizeState, Terminal};
pub use document::shared::{AirSpec, Details, EnergyBasis, Losses, Shared, Uncertainty};
pub use document::size_rules::{Method, Rules};
pub use document::system::System;
pub use edits::drawing::Tap;
pub use edits::placement::{Placement, SeparatorObstacle};
pub use edits::refusal::Refusal;
pub use plan::moving::{Following, Moves};
pub use plan::routing::{Anchor, Run};
pub use plan::underlay::{Calibration, PlanFile, Underlay};
pub use reimport::renewal::Renewal;
pub use topology::graph::{Counting, End, Geometry, Network, Node};
pub use topology::junction::Port;
pub use topology::spacing;
pub use topology::unlisted::ROUNDING;
pub use topology::zones::Zones;

/// The most sections that a project may have.
pub const MAX_SECTIONS: usize = 1_000_000;
