//! Tests of the document and its edits, which use the examples and the solver of the other crates.

mod drawing;
mod fields;
mod operation;
mod plans;
mod schematics;
mod spacing;
