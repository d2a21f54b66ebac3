//! The changes that the window makes to the document. Each is a value, which the session can apply or refuse.
//!
//! - [`edit`] defines that value.
//! - [`duct_edits`] act on the selected ducts.
//! - [`equipment_edits`] add air handlers and manifolds.
//! - [`plan_edits`] draw on a plan, and [`underlay_edits`] put the architect's sheet under it.
//! - [`project_edits`] change the systems, the rooms, the levels and the catalogue.
//! - [`clipboard`] copies and pastes ducts.

pub mod clipboard;
pub mod duct_edits;
pub mod edit;
pub mod equipment_edits;
pub mod plan_edits;
pub mod project_edits;
pub mod underlay_edits;
