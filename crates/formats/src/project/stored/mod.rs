//! The types that a project file holds. They are kept apart from the document's types, so that a change to the document
//! cannot change the format.
//!
//! Saved files must open in every later release. So no field or variant here is ever renamed, removed or given a new
//! default. A release may add optional fields. Any other change needs a new version, a migration and a new frozen file
//! under `tests/formats/`.
//!
//! - `project` has the records of versions 2 and 3, and `site` those of the work on site.
//! - `version_1` has the records of version 1.
//! - `values` has the enums and small records that all versions use.

mod project;
mod site;
mod values;
pub mod version_1;

use airsplit_model::units::Quantity;
pub use project::*;
pub use site::*;
pub use values::*;

/// The number of the system that a duct or an entry of a case belongs to, unless it names another.
pub const FIRST_SYSTEM: u32 = 1;

/// The quantity that a number in a file stands for.
pub fn quantity<Q: Quantity>(number: f64) -> Q {
    Q::of(number, Q::MEASURE.stored_unit())
}

/// The number that a file holds for a quantity.
pub fn number<Q: Quantity>(quantity: Q) -> f64 {
    Q::MEASURE.stored_unit().stored(quantity.si())
}

/// Defines a stored struct, whose fields are public and are written in the order in which they are listed.
///
/// A file must give the `required` fields. Each `optional` field becomes an `Option`, and is not written when it is
/// `None`. The `last` fields are taken as they stand. An unknown field is an error.
macro_rules! record {
    (
        $(#[$attribute:meta])*
        struct $name:ident {
            $(required { $($(#[$required_attribute:meta])* $required:ident: $required_type:ty,)* })?
            $(optional { $($(#[$optional_attribute:meta])* $optional:ident: $optional_type:ty,)* })?
            $(last { $($(#[$last_attribute:meta])* $last:ident: $last_type:ty,)* })?
        }
    ) => {
        $(#[$attribute])*
        #[derive(serde::Serialize, serde::Deserialize)]
        #[serde(deny_unknown_fields)]
        pub struct $name {
            $($(
                $(#[$required_attribute])*
                pub $required: $required_type,
            )*)?
            $($(
                $(#[$optional_attribute])*
                #[serde(default, skip_serializing_if = "Option::is_none")]
                pub $optional: Option<$optional_type>,
            )*)?
            $($(
                $(#[$last_attribute])*
                pub $last: $last_type,
            )*)?
        }
    };
}

use record;
