//! The definition of every result table. Column keys are a contract: add, but never rename or remove.

mod bill;
mod building;
mod calculation;
mod columns;
mod commissioning;
mod compared;
mod energy;
mod noise;
mod sections;
mod studies;

pub use bill::bill;
pub use building::{fans, rooms};
pub use calculation::{Sources, all_losses, critical_path};
pub use columns::MEASURED;
pub use commissioning::{commissioning, shared_settings};
pub use compared::{compared_as_driven, compared_causes, compared_flows, compared_laws, comparison, whole_comparison};
pub use energy::{compared_energy, energy};
pub use noise::{BANDS, fan_sounds, listeners, listeners_in_brief, listeners_in_full, remedies, terminal_sounds};
pub use sections::{SECTION_COLUMNS, all_sections, of_systems, section_row, sections, sized_sections, with_global_ids};
pub use studies::{
    bands, case_name, corrections, influences, outlets, part_loads, settings, shares, size_changes, size_title, sweep,
};
