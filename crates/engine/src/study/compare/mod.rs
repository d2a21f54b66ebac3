//! Builds one drawing in three variants: with plain tees, with dampers and with separators.
//!
//! The variants are compared at one total flow. That is the design total, unless the fan holds another flow.
//!
//! - `variant` names the variants.
//! - `built` fits and balances one variant, and keeps its figures.
//! - `comparison` builds all variants, and the separators under each of their laws.
//! - `sentences` puts the comparison into words.

mod built;
mod comparison;
mod sentences;
mod variant;

pub(crate) use built::build_variant;
pub use built::{BalancedVariant, WithOwnSource};
pub use comparison::{Comparison, SeparatorsUnderLaw};
pub use sentences::{PATHS_REMARK, SAME_TOTAL_REMARK};
pub use variant::Variant;
