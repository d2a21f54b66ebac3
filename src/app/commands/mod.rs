//! What the user can ask for, and the menus, keys and icons that ask for it.

pub mod action;
pub mod command;
pub mod icons;
pub mod menu_list;
pub mod menus;
pub mod shortcuts;
pub mod tab;
pub mod tool;
