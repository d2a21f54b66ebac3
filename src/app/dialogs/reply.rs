//! What a dialog hands back to the window, and the row of buttons that most dialogs end with.

use std::path::PathBuf;

use airsplit_formats::{FileAnswer, OpenedDocument, ReadOptions};
use airsplit_model::network::{Point, SystemId, Underlay};
use airsplit_report::{ReportContents, ReportKind};
use eframe::egui::{Key, Ui};

use super::questions::QuestionButton;
use crate::app::commands::command::Command;
use crate::app::edits::edit::{Edit, ProjectItem};
use crate::app::files::recovery::AbandonedWork;
use crate::app::files::requests::{CloseReason, PathPurpose, PlanUse, ReadRequest, ReadSource};
use crate::app::files::tables::TableRequest;
use crate::app::state::balancing::ProposedSettings;
use crate::app::widgets::form::{has_complaint, primary_button};

/// What the window is to do once the dialog has closed.
pub enum Reply {
    Run(Command),
    Edit(Edit),
    /// An edit that adds cases, which are then shown.
    Cases(Edit),
    Inform(String),
    /// Leaves the document, but asks about unsaved work first.
    Leave(CloseReason),
    /// Leaves the document without saving it.
    DropChanges(CloseReason),
    /// Saves the document, and then leaves it.
    SaveThen(CloseReason),
    /// Asks for a file.
    PickFile(PathPurpose),
    /// Asks for the file to write this report to.
    Report(ReportKind, ReportContents),
    UsePath(PathPurpose, PathBuf),
    /// Reads a document again, with the user's answers among the options.
    ReadAgain(ReadRequest),
    /// Does the same for a table of flows, parts or a fan's curve.
    ReadTable(TableRequest),
    /// Opens a document that has been read, and remembers the options that it was read with.
    OpenDocument(Box<OpenedDocument>, ReadSource, ReadOptions),
    /// Opens the work that autosave has kept.
    Recover(AbandonedWork),
    /// Deletes the work that autosave has kept.
    Discard(AbandonedWork),
    /// Takes over the settings that balancing has found.
    Accept(Box<ProposedSettings>),
    Underlay(Box<Underlay>, PlanUse),
    /// Makes the level's plan `factor` times as large, about the point `fixed`.
    Rescale {
        factor: f64,
        fixed: Point,
    },
    /// Selects something, and brings it into sight.
    Show(SystemId, ProjectItem),
}

/// What came of one frame of a dialog.
pub enum DialogOutcome {
    Stay,
    Close,
    Reply(Reply),
    // The replies to these three take over what their dialogs hold, so they are made when the dialog has closed.
    QuestionAnswered(QuestionButton),
    TableAnswered(FileAnswer),
    ImportConfirmed,
}

/// Shows the dialog's own buttons, and then Cancel.
pub fn buttons_with_cancel(ui: &mut Ui, own_buttons: impl FnOnce(&mut Ui) -> DialogOutcome) -> DialogOutcome {
    ui.add_space(8.0);
    let row = ui.horizontal_wrapped(|ui| {
        let outcome = own_buttons(ui);
        if ui.button("Cancel").clicked() { DialogOutcome::Close } else { outcome }
    });
    row.inner
}

/// Shows a primary button, and returns whether it was clicked or Enter was pressed. An Enter that has just left a
/// field with a refused text does not count.
pub fn confirm_button(ui: &mut Ui, name: &str, is_enabled: bool) -> bool {
    let is_entered = ui.input(|input| input.key_pressed(Key::Enter)) && !has_complaint(ui.ctx());
    ui.add_enabled(is_enabled, primary_button(name)).clicked() || (is_enabled && is_entered)
}

/// Whether no widget has the keyboard. A dialog then gives the keyboard to its first field or button.
pub fn nothing_has_focus(ui: &Ui) -> bool {
    ui.memory(|memory| memory.focused().is_none())
}
