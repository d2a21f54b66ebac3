//! The changes that the window makes to the document, each as a value that can be refused or undone.

pub mod clipboard;
pub mod drafting;
pub mod duct_edits;
pub mod edit;
pub mod plan_edits;
pub mod project_edits;
