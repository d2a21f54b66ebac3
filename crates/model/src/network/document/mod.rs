//! What a project holds.
//!
//! | File | Its job |
//! |---|---|
//! | `project` | The project, with its systems |
//! | `shared` | The settings, rooms and parts that all systems share |
//! | `system` | One system, and questions about it as a whole |
//! | `section` | What is built: one straight piece of duct |
//! | `case` | How the installation runs |
//! | `duct` | A section together with how it runs |
//! | `fields` | The description of each number that a user can give for a duct |
//! | `construction` | A duct's wall |
//! | `fitting` | The parts along a section |
//! | `controls` | Separators and dampers |
//! | `fan` | A fan in a duct |
//! | `catalogue` | Parts that many ducts can use |
//! | `rooms` | Levels and rooms |
//! | `sizing_rules` | What sizing is asked to do |
//! | `site` | A duct's log of the work on site, and the laws learnt from it |
//! | `model_link` | A section's link to a building model |
//! | `ids` | Permanent ids, and the lists that hand them out |
//! | `names` | Matching names, and making new ones |
//! | `point` | Places in the drawing |

pub(super) mod case;
pub(super) mod catalogue;
pub(super) mod construction;
pub(super) mod controls;
pub(super) mod duct;
pub(super) mod fan;
pub(super) mod fields;
pub(super) mod fitting;
pub(super) mod ids;
pub(super) mod model_link;
pub(super) mod names;
pub(super) mod point;
pub(super) mod project;
pub(super) mod rooms;
pub(super) mod section;
pub(super) mod shared;
pub(super) mod site;
pub(super) mod sizing_rules;
pub(super) mod system;
