//! Opening, saving, exporting and recovering work, and what the window remembers between runs.

pub mod export;
pub mod filing;
pub mod mappings;
pub mod opening;
pub mod preferences;
pub mod recovery;
pub mod tables;
