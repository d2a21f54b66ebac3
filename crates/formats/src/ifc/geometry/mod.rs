//! Reads and measures shapes. A shape is never rebuilt as a solid: its corners are enough to find a duct's ends and
//! its size.
//!
//! - `placement` gives the frames in which products and their solids lie.
//! - `curves` and `profiles` turn curves and outlines into points.
//! - `body` holds a product's shape, and `solids` reads it.
//! - `oriented_box` and `cross_section` measure a body.
//! - `plan_outline` gives a room's outline.
//!
//! A comment such as `IfcCircle(Position, Radius)` lists a record's attributes, so that their indices can be counted.

mod body;
mod cross_section;
mod curves;
mod oriented_box;
mod placement;
mod plan_outline;
mod profiles;
mod solids;

pub use body::{Body, SweptShape};
pub use cross_section::{CrossSection, duct_side};
pub use oriented_box::OrientedBox;
pub use placement::PlacementReader;
pub use plan_outline::{on_plan, plan_outline};
pub use solids::{BodyDetail, BodyReader};
