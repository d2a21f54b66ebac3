//! What is invalid in a project, and what is only unfinished.
//!
//! | File | Its job |
//! |---|---|
//! | `problem` | The faults, with their messages |
//! | `checker` | Checking one value against its range |
//! | `sections` | Validating a system's ducts |
//! | `cases` | Validating what the further cases change in a duct |
//! | `settings` | Validating what the systems share |
//! | `building` | Validating the rooms' briefs and the openings |
//! | `site` | Validating a duct's site log |
//! | `gaps` | What a system still lacks before it can be calculated |

mod building;
mod cases;
pub(super) mod checker;
pub(super) mod gaps;
pub(super) mod problem;
pub(super) mod sections;
pub(super) mod settings;
mod site;
