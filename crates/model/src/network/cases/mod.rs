//! The cases of a project: named states of one installation, such as day and night.
//!
//! A project is kept, saved and validated with its first case in force, and each further case holds only what differs.
//! [`crate::network::Project::enter_case`] puts another case in force by writing its values into the ducts. A study
//! then needs to know nothing of cases. Entering the first case again takes those values out, and records as that
//! case's own any that an edit has changed meanwhile.
//!
//! | File | Its job |
//! |---|---|
//! | `changes` | What the cases change in one duct |
//! | `list` | The list of cases: adding, removing, and "any N of these at once" |
//! | `enter` | Putting a case in force, and taking it out again |
//! | `wanted` | The flows that a case asks of the outlets and the boxes |

pub(super) mod changes;
mod enter;
mod list;
mod wanted;
