//! The columns and rows of every result table. The window, the terminal, the CSV files and the reports all show these
//! same tables.
//!
//! A column's key is its name in a CSV file, which scripts rely on: add keys, but never rename or remove one.
//! Each file holds the tables of one subject, and `columns` holds the columns that several of them share.

mod bill;
mod cases;
mod columns;
mod commissioning;
mod comparison;
mod energy;
mod fans;
mod losses;
mod noise;
mod outlets;
mod robustness;
mod rooms;
mod sections;
mod settings;
mod sign_off;
mod sizes;
mod steps;

pub use bill::bill;
pub use cases::{air_handlers, cases, cases_in_brief, compared_cases, fan_controls, outlets_by_case};
pub use columns::{MEASURED, size_title};
pub(crate) use commissioning::{commissioning, shared_controls, with_remarks};
pub use commissioning::{corrections, site_log};
pub use comparison::{
    compared_causes, compared_flows, compared_laws, compared_with_present_source, comparison, whole_comparison,
};
pub use energy::{compared_energy, energy};
pub use fans::{fans, part_loads, with_external_pressures};
pub(crate) use losses::{Citation, LossTable, all_losses, critical_path};
pub(crate) use noise::remedies;
pub use noise::{OCTAVE_BAND_NAMES, fan_sounds, listeners, listeners_in_brief, listeners_in_full, terminal_sounds};
pub use outlets::outlets;
pub use robustness::{flow_bands, influences, shares_within_tolerance, variant_name};
pub use rooms::{openings, room_tables, rooms};
pub(crate) use sections::with_global_ids;
pub use sections::{
    SECTION_COLUMNS, join_system_tables, section_row, sections, sections_of_all_systems, sized_sections,
};
pub use settings::{setting_sheet, sweep};
pub(crate) use sign_off::{fan_data, sign_off};
pub use sizes::size_changes;
pub(crate) use steps::steps_to_fill_in;
pub use steps::{steps, with_aims};
