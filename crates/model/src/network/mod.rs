//! The user's document: systems of nodes and ducts, what they share, their edits and their validation. It holds no
//! results.
//!
//! A [`Project`] has [`Shared`] settings and one or more [`System`]s. Each system has a [`Network`]: a graph whose
//! edges are ducts. A duct's [`Section`] says what is built, and its [`Operation`] says how it runs. Every change by
//! the user goes through [`Project::edited`].
//!
//! | Folder | Its job |
//! |---|---|
//! | `document` | The data: projects, sections, parts, rooms and the case |
//! | `building` | What rooms need, the openings between them, and the heights and temperatures of the air |
//! | `cases` | The further cases, and putting one in force |
//! | `topology` | How the ducts are joined, and what follows from that |
//! | `assembly` | Building a network from the rows of a file |
//! | `checks` | What is invalid, and what is only unfinished |
//! | `edits` | The changes that a user makes to ducts |
//! | `plan` | The further edits of systems that are drawn to scale |
//! | `reimport` | Taking a newer export of a building model into a project |

mod assembly;
mod building;
pub mod cases;
mod checks;
mod document;
mod edits;
mod plan;
mod reimport;
mod topology;

pub use assembly::index_run::FLOW_ROUNDING;
pub use assembly::node_list::{NodeList, NodeListRow};
pub use assembly::runs::{AssembledNetwork, RunChoices};
pub use assembly::tree_list::{TreeList, TreeRow};
pub use building::brief::{RoomBrief, RoomField};
pub use building::joined::{Joined, JoinedRooms};
pub use building::needs::{NeededAir, RoomNeed, RoomNeeds, Standard};
pub use building::openings::{Opening, OpeningKind};
pub use building::walls::WallPlace;
pub use building::weather::Weather;
pub use cases::changes::{DuctAspect, DuctCases, DuctChange, Readings};
pub use checks::problem::{Fault, Problem};
pub use document::case::{Case, CaseRole, FanControl, FanSetting, FlowBasis, Operation, SystemCase};
pub use document::catalogue::{Filters, Part, PartKind, PartOrigin};
pub use document::construction::Construction;
pub use document::controls::{Control, ControlKind, Setting};
pub use document::duct::Duct;
pub use document::fan::{DuctFan, FanPerformance, Source};
pub use document::fields::{DuctField, FieldDescription, FieldTopic};
pub use document::fitting::{Fitting, FittingKind, Rating};
pub use document::ids::{LevelId, NodeId, OpeningId, PartId, RoomId, SectionId, SystemId};
pub use document::model_link::ModelLink;
pub use document::names::{NameChunk, matching_key, printable, sorting_key};
pub use document::point::Point;
pub use document::project::Project;
pub use document::rooms::{Acoustics, Level, Room};
pub use document::section::{Damper, Inlet, LengthBasis, Lock, Outlet, Section, Separator, SizeState, Terminal};
pub use document::shared::{AirSpec, EnergyBasis, LossBasis, ProjectDetails, Shared, Uncertainty};
pub use document::site::{DuctSettings, LearntLaws, LogEntry, Visit};
pub use document::sizing_rules::{SizingMethod, SizingRules};
pub use document::system::System;
pub use edits::air_handler::{AirHandlerPlan, Mixing};
pub use edits::apply::EditEffects;
pub use edits::fit_controls::{Placement, SeparatorObstacle};
pub use edits::refusal::Refusal;
pub use edits::site_log::TakenStep;
pub use edits::split::Tap;
pub use plan::draw_run::{DrawnRun, RunEnd};
pub use plan::moving::{MoveConstraint, NodeMoves};
pub use plan::underlay::{Calibration, PlanFile, Underlay};
pub use reimport::Reimport;
pub use topology::disjoint_sets::DisjointSets;
pub use topology::graph::{End, FlowSign, Geometry, Network, Node};
pub use topology::junction::DuctEnd;
pub use topology::spacing;

/// The most sections that a project may have.
pub const MAX_SECTIONS: usize = 1_000_000;

/// The most cases that a project may have.
pub const MAX_CASES: usize = 500;
