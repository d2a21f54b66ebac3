//! The fields, frames and colours that several panels share.

pub mod form;
pub mod losses;
pub mod modal;
pub mod plots;
pub mod setting_fields;
pub mod sound_fields;
pub mod theme;
