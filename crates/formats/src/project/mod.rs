//! The project file: versioned RON text, with one duct on each line.
//!
//! - `stored` defines the format, as types that stand apart from the document's own.
//! - `reading` turns the text of any version into a valid project, or lists every fault with its line.
//! - `writing` turns a project into the text of the present version.

mod reading;
mod stored;
mod writing;

pub(crate) use reading::read;
pub use reading::{ProjectFault, UnknownName};
use ron::extensions::Extensions;
pub use writing::{to_text, write};

/// The format version that this release writes. It reads this version and every earlier one.
const VERSION: u32 = 3;

/// The comment with which every saved project starts.
const OPENING_COMMENT: &str = "// An airsplit project. The end of a field's name gives its unit.";

/// A file whose brackets nest more deeply is refused. A real project nests fewer than ten deep.
const MAX_NESTING: usize = 32;

fn ron_options() -> ron::Options {
    // The parser takes several steps of recursion for each bracket.
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME).with_recursion_limit(4 * MAX_NESTING)
}
