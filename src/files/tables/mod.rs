//! The definition of every result table. Column keys are a contract: add, but never rename or remove.

mod bill;
mod building;
mod columns;
mod compared;
mod sections;
mod studies;

pub use bill::bill;
pub use building::{fans, rooms};
pub use columns::MEASURED;
pub use compared::{compared_as_driven, compared_causes, compared_flows, compared_laws, comparison, whole_comparison};
pub use sections::{SECTION_COLUMNS, all_sections, of_systems, section_row, sections, sized_sections, with_global_ids};
pub use studies::{
    bands, case_name, corrections, influences, outlets, part_loads, settings, shares, size_changes, size_title, sweep,
};
