//! The file itself. An IFC model is STEP text: a list of numbered records, such as `#12=IFCDUCTSEGMENT(…);`, which
//! refer to each other by their numbers.
//!
//! - `text` unpacks and decodes the file.
//! - `file` indexes the records, and parses those that are asked for.
//! - `entity` gives the attributes of a parsed record.
//! - `relations` and `units` read what holds for the whole model.

mod entity;
mod file;
mod relations;
mod text;
mod units;

pub use entity::{Entity, RecordId, attribute, members, number, text_of};
pub use file::StepFile;
pub use relations::Relations;
pub use text::{MAX_PACKING_RATIO, STEP_MARK, is_model, model_text};
pub use units::{ModelUnits, si_factor};
