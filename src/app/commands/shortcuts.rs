//! The keys that call commands.

use airsplit_model::network::ControlKind;
use airsplit_model::physics::tee::Direction;
use airsplit_report::ReportKind;
use eframe::egui::{Context, Event, InputState, Key, KeyboardShortcut, Modifiers};

use crate::app::commands::command::{Command, Export};
use crate::app::commands::tool::{Tool, VerticalDirection};

fn plain(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

/// On macOS this is the Cmd key.
fn ctrl(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

fn ctrl_shift(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND | Modifiers::SHIFT, key)
}

impl Command {
    /// The menus show the first shortcut.
    pub fn shortcuts(self) -> Vec<KeyboardShortcut> {
        match self {
            Self::New => vec![ctrl(Key::N)],
            Self::NewTrunk => vec![ctrl(Key::T)],
            Self::Open => vec![ctrl(Key::O)],
            Self::Save => vec![ctrl(Key::S)],
            Self::SaveAs => vec![ctrl_shift(Key::S)],
            Self::Export(Export::Results) => vec![ctrl(Key::E)],
            Self::Export(Export::Report(ReportKind::Pdf)) => vec![ctrl(Key::P)],
            Self::Quit => vec![ctrl(Key::Q)],

            Self::Undo => vec![ctrl(Key::Z)],
            Self::Redo => vec![ctrl(Key::Y), ctrl_shift(Key::Z)],
            Self::Cut => vec![ctrl(Key::X)],
            Self::Copy => vec![ctrl(Key::C)],
            Self::Paste => vec![ctrl(Key::V)],
            Self::Duplicate => vec![ctrl(Key::D)],
            Self::Delete => vec![plain(Key::Delete), plain(Key::Backspace)],
            Self::SelectAll => vec![ctrl(Key::A)],
            Self::SelectNone => vec![plain(Key::Escape)],
            Self::SelectSimilar => vec![ctrl_shift(Key::A)],
            Self::SelectNext => vec![plain(Key::PageDown)],
            Self::SelectPrevious => vec![plain(Key::PageUp)],
            Self::Find => vec![ctrl(Key::F)],

            Self::UseTool(Tool::Select) => vec![plain(Key::V)],
            Self::UseTool(Tool::Duct) => vec![plain(Key::L)],
            Self::UseTool(Tool::Terminals(Direction::Supply)) => vec![plain(Key::T)],
            Self::UseTool(Tool::Terminals(Direction::Exhaust)) => vec![plain(Key::G)],
            Self::UseTool(Tool::Room) => vec![plain(Key::O)],
            Self::UseTool(Tool::Opening) => vec![plain(Key::W)],
            Self::Connect => vec![plain(Key::C)],
            Self::AddBranch => vec![plain(Key::B)],
            Self::Extend => vec![plain(Key::E)],
            Self::ToggleControl(ControlKind::Separator) => vec![plain(Key::S)],
            Self::ToggleControl(ControlKind::Damper) => vec![plain(Key::D)],
            Self::Tidy => vec![ctrl(Key::L)],

            Self::Balance => vec![ctrl(Key::B)],
            Self::Ladder => vec![plain(Key::F5)],

            Self::FitView => vec![plain(Key::F), plain(Key::Home)],
            Self::ZoomToSelection => vec![plain(Key::Z)],
            Self::ZoomIn => vec![plain(Key::Plus), plain(Key::Equals)],
            Self::ZoomOut => vec![plain(Key::Minus)],
            Self::ShowLevel(VerticalDirection::Up) => vec![ctrl(Key::ArrowUp)],
            Self::ShowLevel(VerticalDirection::Down) => vec![ctrl(Key::ArrowDown)],
            Self::ToggleIsometric => vec![plain(Key::I)],
            Self::ToggleResults => vec![plain(Key::R)],

            Self::Help => vec![plain(Key::F1)],
            Self::Palette => vec![ctrl(Key::K), ctrl_shift(Key::P)],

            _ => Vec::new(),
        }
    }

    /// The first shortcut as the system writes it, or an empty text.
    pub fn shortcut_text(self, context: &Context) -> String {
        match self.shortcuts().first() {
            Some(shortcut) => context.format_shortcut(shortcut),
            None => String::new(),
        }
    }

    /// Whether the shortcut works even while a text field has the keyboard.
    pub fn works_while_typing(self) -> bool {
        use Command::*;
        matches!(
            self,
            New | NewTrunk | Open | Save | SaveAs | Export(_) | Quit | Balance | Ladder | Palette | Find | Help
        )
    }

    /// Returns whether one of the command's shortcuts was pressed in this frame, and removes that key from the input.
    pub fn consume_shortcut(self, context: &Context) -> bool {
        self.shortcuts().into_iter().any(|shortcut| context.input_mut(|input| consume(input, shortcut)))
    }
}

/// egui's own `consume_shortcut` ignores an extra Shift, so Ctrl+Shift+S would call Save and not Save As.
fn consume(input: &mut InputState, shortcut: KeyboardShortcut) -> bool {
    let Some(index) = input.events.iter().position(|event| is_press_of(event, shortcut)) else { return false };
    input.events.remove(index);
    true
}

fn is_press_of(event: &Event, shortcut: KeyboardShortcut) -> bool {
    let Event::Key { key, pressed: true, modifiers, .. } = event else { return false };
    // On some keyboards a key such as + can only be typed with Shift.
    let is_shifted_plain_key = shortcut.modifiers.is_none() && modifiers.shift_only();
    *key == shortcut.logical_key && (modifiers.matches_exact(shortcut.modifiers) || is_shifted_plain_key)
}
