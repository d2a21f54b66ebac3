//! Finds the settings of a circuit's dampers and separators, for the fans that the circuit has.
//!
//! The aims come in this order: the worst outlet within tolerance, the least flow errors, and the least fan pressure.
//!
//! - `settings` is the way in, and runs the stages below.
//! - `free_controls` lists the controls that may move.
//! - `exact` works out the settings directly, with `gate_root`. That is enough wherever every split has a control.
//! - `search` minimises the `objective` where controls are missing or locked. Each of its steps linearises the controls
//!   (`linear_control`), and solves for their moves on a tree (`tree_step`) or on any other network (`mesh_step`).
//! - `trial_moves` finishes that search where plates stand in wakes.
//! - `worst_outlet` searches again if least squares leave an outlet outside tolerance.
//! - `joint` holds several cases that share their settings, and `joint_search` lowers the worst outlet of them all. It
//!   also picks the rings of restrictors.

mod exact;
mod free_controls;
mod gate_root;
mod joint;
mod joint_search;
mod linear_control;
mod mesh_step;
mod objective;
mod search;
mod settings;
mod tree_step;
mod trial_moves;
mod worst_outlet;

pub use exact::{WakePrecision, design_flows, set_for_flows};
pub use free_controls::FreeControls;
pub(crate) use free_controls::serves_shut_duct;
pub use joint::{CaseCircuit, JointCases};
pub use objective::{error_from_target, target_share};
pub use settings::optimise_settings;
pub use worst_outlet::worst_error;
