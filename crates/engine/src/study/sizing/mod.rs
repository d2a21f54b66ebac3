//! Chooses standard duct sizes for the design flows.
//!
//! - `standard_shapes` lists the shapes to choose from, and says which duct is large enough to feed which.
//! - `cases` finds the flow that each duct is sized for, over all cases.
//! - `choice` chooses the shape of one section.
//! - `plan` chooses the shapes of all sections at given flows, and `findings` tells the user what had to give way.
//! - `resize` repeats that until the flows of the rings stand still, and writes the sizes into the system.

mod cases;
mod choice;
mod findings;
mod plan;
mod resize;
mod standard_shapes;

pub use airsplit_model::network::{SizingMethod, SizingRules};
pub use airsplit_model::physics::series::SizeSeries;
pub use cases::SizedCases;
pub use resize::{SizingOutcome, follow_flows};
