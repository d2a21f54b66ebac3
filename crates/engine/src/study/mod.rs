//! The questions that a designer asks about a system, answered with the solver.
//!
//! A study takes a valid system, and changes it only if it takes it mutably. When a study has no result, it returns a
//! [`Failure`]. The code reads a circuit by *slot*, which is the place of a section in the solver's arrays.
//!
//! Each folder imports only from the folders above it in this table.
//!
//! | Folder | What it does |
//! |---|---|
//! | `calculation` | Compiles a system, and runs the design sums or the solve |
//! | `flows` | Compares the flows of outlets and rooms with their design flows |
//! | `pressures` | Finds the critical path, and the pressures along a path |
//! | `fans` | Works out the duty, power and energy of the fans |
//! | `optimiser` | Finds the settings of dampers and separators for given fans |
//! | `wake` | Gives each outlet a band from the plate law's error, and finds what narrows it |
//! | `checks` | Looks for overloaded parts, failed readings and fans that are too small |
//! | `verdict` | Turns the checks into objections, and says whether the system is balanced |
//! | `notes` | Lists the warnings and remarks that go with a result and its verdict |
//! | `balance` | Sets the controls of a system, and advises on the outlets that still fail |
//! | `controls` | Shows what one control does, and rounds settings to steps that a hand can set |
//! | `compare` | Builds one drawing with plain tees, with dampers and with separators |
//! | `robustness` | Shows how far the flows move if the loss coefficients are wrong |
//! | `site` | Fits the model to flows that were measured on site |
//! | `pass` | Gives the order and the aims with which each control is set once on site |
//! | `sizing` | Chooses standard duct sizes |
//! | `noise` | Carries sound to the rooms |
//! | `cases` | Runs every case, and compares the ways of controlling a fan over the year |
//! | `room_remedies` | Proposes the grille or the flow that gives a door or a room its pressure |
//! | `bill` | Counts the ducts and parts |

pub mod balance;
pub mod bill;
mod calculation;
pub mod cases;
mod checks;
pub mod compare;
mod controls;
mod fans;
mod flows;
pub mod noise;
pub mod notes;
mod optimiser;
pub mod pass;
mod pressures;
pub mod robustness;
pub mod room_remedies;
pub mod site;
pub mod sizing;
mod verdict;
pub mod wake;

pub use calculation::{
    Failure, StopReason, Unsuitability, check_operating_points, compile, compile_designed, design, solve, solve_all,
    solve_circuit,
};
pub use checks::Watchlist;
pub use checks::limits::SlowDuct;
pub use checks::rooms::RoomFinding;
pub use checks::traverses::leak_notes;
pub use controls::{guide, sheet};
pub use fans::{air_handler, duty, energy};
use flows::deviation;
pub use flows::deviation::{OutletStatus, outlet_status, outlet_statuses, signed_percent};
pub use flows::readings::latest_reading_passes;
pub use flows::ring_direction::{count_ring_flows_along_air, shown_path_loss, shown_sign};
pub use flows::rooms;
pub use pressures::{critical_outlets, path, profile};
pub use verdict::{Objection, Verdict};

#[cfg(test)]
mod tests;
