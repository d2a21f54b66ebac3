//! What the user can ask for, and the menus, keys and buttons that ask for it.
//!
//! - [`command`] lists everything that can be chosen from a menu. Each command has a name in `names`, keys in
//!   [`shortcuts`], a place in [`menu_list`], and a rule in `availability` for when it can be used.
//! - [`menus`] draws the menus and the toolbar, with the buttons of [`buttons`].
//! - [`action`] is what a panel returns: a command, an edit, or a change of the selection.
//! - [`tab`] and [`tool`] are choices that commands carry.

pub mod action;
mod availability;
pub mod buttons;
pub mod command;
pub mod menu_list;
pub mod menus;
mod names;
pub mod shortcuts;
pub mod tab;
pub mod tool;
