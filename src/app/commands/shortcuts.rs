//! The keys that call commands.

use eframe::egui::{Context, Event, InputState, KeyboardShortcut};

use crate::app::commands::command::Command;

fn take_shortcut(input: &mut InputState, shortcut: KeyboardShortcut) -> bool {
    // egui's own matching lets Ctrl+S answer to Ctrl+Shift+S. Keys such as + need Shift on some keyboards.
    let is_pressed = |event: &Event| -> bool {
        matches!(event, Event::Key { key, pressed: true, modifiers, .. } if *key == shortcut.logical_key
            && (modifiers.matches_exact(shortcut.modifiers) || (shortcut.modifiers.is_none() && modifiers.shift_only())))
    };
    input.events.iter().position(is_pressed).map(|at| input.events.remove(at)).is_some()
}

/// Takes the keys of any of `commands` out of this frame's input, and returns the commands that were called.
pub fn take(context: &Context, commands: impl Iterator<Item = Command>) -> Vec<Command> {
    let is_called = |command: &Command| {
        command.shortcuts().into_iter().any(|shortcut| context.input_mut(|input| take_shortcut(input, shortcut)))
    };
    commands.filter(is_called).collect()
}
