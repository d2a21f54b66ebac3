//! Calculates the air in a system of ducts: what each outlet gets, what the fan must deliver, and how to set the
//! dampers and flow separators so that every outlet gets its design flow.
//!
//! The engine takes the systems of [`airsplit_model`], and knows nothing of files or windows. All its numbers are in SI
//! units.
//!
//! # From a system to a result
//!
//! ```text
//! System ──compile──▶ Circuit ──solve──▶ Solved ──judge──▶ Verdict ──▶ notes
//! ```
//!
//! - [`study`] is the way in. [`study::solve`] finds the flows that really occur, and [`study::design`] adds up the
//!   losses at the design flows, as a designer does by hand. Its other modules balance, size and compare systems, fit
//!   them to site readings, and work out their noise and energy.
//! - [`solver`] does the arithmetic. It compiles a system to a [`solver::Circuit`] of flat arrays, and solves the
//!   circuit by Newton's method. The result is a [`solver::Solved`], which gives the flow and losses of each section.
//!
//! # Example
//!
//! A trunk has five equal branches, and each branch is meant to get 250 m³/h.
//!
//! ```
//! use airsplit_engine::study::balance::{SourcePolicy, add_controls, balance};
//! use airsplit_engine::study::{self, Failure, Verdict};
//! use airsplit_model::drawing::TrunkTemplate;
//! use airsplit_model::network::{ControlKind, Shared, System};
//! use airsplit_model::progress::Progress;
//! use airsplit_model::units::{Flow, Quantity, Unit};
//!
//! let design = Flow::of(250.0, Unit::CubicMetrePerHour);
//! let trunk = TrunkTemplate { branches: 5, design, ..TrunkTemplate::default() };
//! let mut system = System::new(trunk.build(), Shared::default());
//!
//! // The fan holds the design total. All of that air reaches the outlets, but plain tees share it unevenly.
//! let solved = study::solve(&system)?;
//! let flows: Vec<Flow> = system.network.outlets().map(|outlet| solved.flow(outlet)).collect();
//! let delivered: Flow = flows.iter().copied().sum();
//! assert!((delivered / design - 5.0).abs() < 1e-6);
//! assert!(flows.iter().any(|&flow| (flow / design - 1.0).abs() > 0.001));
//!
//! // With a separator at each tee, every outlet can be given its design flow.
//! add_controls(&mut system, ControlKind::Separator);
//! let balanced = balance(&mut system, SourcePolicy::KeepSource, &Progress::default())?;
//! for outlet in system.network.outlets() {
//!     assert!((balanced.solved.flow(outlet) / design - 1.0).abs() < 1e-5);
//! }
//! assert!(Verdict::of(&system, &balanced.solved).is_balanced());
//! # Ok::<(), Failure>(())
//! ```

pub mod solver;
pub mod study;
#[cfg(test)]
mod testing;
