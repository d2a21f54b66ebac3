//! One pass through the building, in which each control is turned once, until a flow hood reads its *aim*.
//!
//! The log says how the controls *stand*, and the system says where they should end. The aim of a step is the flow that
//! the model gives when that control and all before it are set, and the rest still stand. Real dampers do not keep to a
//! table, but whatever angle gives that flow has the right loss.
//!
//! - `moves` finds the controls that must move, and where each is read.
//! - `order` chooses the order of the steps.
//! - `plan` works out the aims. It is the way in.
//! - `wording` says what each step asks for.
//! - `taking` records a step that was taken, and `correction` lets the remaining steps allow for it.

mod correction;
mod moves;
mod order;
mod plan;
mod taking;
mod wording;

pub use plan::{Aim, FanStep, Pass, Step};
pub use taking::{StepOutcome, end_pass};
