//! The changes that a user makes to ducts, and what must follow from each change.
//!
//! | File | Its job |
//! |---|---|
//! | `apply` | The one way in which an edit is applied to a project |
//! | `refusal` | Why an edit was not made |
//! | `extend` | Drawing new ducts and branches |
//! | `split` | Cutting a duct in two |
//! | `reshape` | Joining, moving and realigning the ends of ducts |
//! | `corners` | Keeping elbows and branch angles as they are drawn |
//! | `delete` | Deleting ducts |
//! | `subtree` | Copying, pasting, duplicating and reattaching |
//! | `fans` | Fitting, removing and reversing fans |
//! | `air_handler` | Placing an air handler, and changing it as one thing |
//! | `manifold` | A manifold and its tubes |
//! | `fit_controls` | Fitting separators and dampers |
//! | `room_flows` | Sharing a room's flow among its terminals |
//! | `room_terminals` | Giving a room a number of terminals of one size |
//! | `missing_flows` | Design flows for the outlets that have none |
//! | `generic_sizes` | Resizing generic parts for their flows |
//! | `ratings` | Keeping rated parts the same when flows change |
//! | `readings` | Site readings |
//! | `site_log` | The log of earlier rounds on site |

pub(super) mod air_handler;
pub(super) mod apply;
pub(super) mod corners;
pub(super) mod delete;
pub(super) mod extend;
pub(super) mod fans;
pub(super) mod fit_controls;
pub(super) mod generic_sizes;
pub(super) mod manifold;
pub(super) mod missing_flows;
pub(super) mod ratings;
pub(super) mod readings;
pub(super) mod refusal;
pub(super) mod reshape;
pub(super) mod room_flows;
pub(super) mod room_terminals;
pub(super) mod site_log;
pub(super) mod split;
pub(super) mod subtree;
