//! The bill of materials: what a project is built of, by kind and size. It needs no flows.
//!
//! - `item` describes one row of the bill.
//! - `count` goes through the ducts and their joints, and counts the items.

mod count;
mod item;

pub use count::items;
pub use item::{BillItem, BillItemKind, Grouping, sentence};
