//! IFC models: from the records of a STEP file to elements, their centre lines, and then a project.

mod archive;
mod body;
mod building;
mod courses;
mod elements;
mod findings;
mod flows;
mod gather;
mod groups;
mod handlers;
mod joining;
mod kinds;
mod loose;
mod losses;
mod measure;
mod outline;
mod parts;
mod placement;
mod profile;
mod properties;
mod read;
mod relations;
mod renewing;
mod sections;
mod series;
mod skeleton;
mod step;
mod stretches;
mod systems;
mod tracing;
mod units;
mod votes;
mod words;

pub use archive::is_model;
pub use read::read;
pub use renewing::renew;

pub const EXTENSIONS: [&str; 2] = ["ifc", "ifczip"];
