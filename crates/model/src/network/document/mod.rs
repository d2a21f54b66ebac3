//! What a project holds: its sections and their parts, its rooms, its settings and its case.

pub(crate) mod case;
pub(crate) mod catalogue;
pub(crate) mod construction;
pub(crate) mod controls;
pub(crate) mod duct;
pub(crate) mod fan;
pub(crate) mod fields;
pub(crate) mod fitting;
pub(crate) mod ids;
pub(crate) mod modelled;
pub(crate) mod modelled_systems;
pub(crate) mod names;
pub(crate) mod point;
pub(crate) mod project;
pub(crate) mod rooms;
pub(crate) mod section;
pub(crate) mod shared;
pub(crate) mod size_rules;
pub(crate) mod system;
