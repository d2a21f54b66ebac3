//! What an airsplit project is, and the laws of air in ducts. It calculates no network and reads no file.
//!
//! | Module | Its job |
//! |---|---|
//! | [`units`] | Quantity types, and how they are typed and shown. Everything inside the program is SI |
//! | [`physics`] | One file for each law, with its range and its source |
//! | [`network`] | The user's document: what is built, how it runs, its edits and its validation |
//! | [`drawing`] | The geometry of a drawing, for the canvas and the reports alike |
//! | [`note`] | Warnings and remarks for the user |
//! | [`progress`] | How long work reports its progress, and is cancelled |
//! | [`statistics`] | Summaries of a list of numbers |

pub mod drawing;
pub mod network;
pub mod note;
pub mod physics;
pub mod progress;
pub mod statistics;
pub mod units;
