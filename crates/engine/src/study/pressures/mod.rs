//! Follows the pressure along the paths of a system.
//!
//! - `critical` finds the outlets whose paths lose most.
//! - `path` lists the critical path from open air to open air.
//! - `trunk` follows the runs of the trunk, and adds up their losses by cause.
//! - `profile` gives the total and static pressure at each point of a path.
//! - `surplus` finds pressure that one damper upstream could take from several dampers near the rooms.

mod critical;
pub mod path;
pub mod profile;
pub mod surplus;
pub mod trunk;

pub use critical::critical_outlets;
