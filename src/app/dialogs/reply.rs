//! What a dialog hands back.

use std::path::PathBuf;

use airsplit_formats::{Opened, ReadOptions};
use airsplit_model::network::{Point, SystemId, Underlay};
use airsplit_report::{Contents, ReportKind};
use eframe::egui::Ui;

use crate::app::commands::command::Command;
use crate::app::edits::edit::{Edit, Subject};
use crate::app::files::filing::{Leaving, Origin, PlanUse, Purpose, ReadRequest};
use crate::app::files::recovery::Orphan;
use crate::app::files::tables::TableRequest;
use crate::app::state::balancing::Proposal;

pub enum Reply {
    Run(Command),
    Edit(Edit),
    Inform(String),
    /// Asks about unsaved work first.
    Leave(Leaving),
    DropChanges(Leaving),
    SaveThen(Leaving),
    Pick(Purpose),
    Report(ReportKind, Contents),
    UsePath(Purpose, PathBuf),
    ReadAgain(ReadRequest),
    ReadTable(TableRequest),
    /// With the choices that it was read by.
    Adopt(Box<Opened>, Origin, ReadOptions),
    Recover(Orphan),
    Discard(Orphan),
    Accept(Box<Proposal>),
    Underlay(Box<Underlay>, PlanUse),
    /// The level's plan becomes `factor` times as large.
    Rescale {
        factor: f64,
        fixed: Point,
    },
    Show(SystemId, Subject),
}

/// What one frame of a dialog came to.
pub enum Outcome<T = Reply> {
    Stay,
    Close,
    Answered(T),
}

/// The dialog's own buttons, then Cancel.
pub fn buttons<T>(ui: &mut Ui, own: impl FnOnce(&mut Ui) -> Outcome<T>) -> Outcome<T> {
    ui.add_space(8.0);
    ui.horizontal_wrapped(|ui| {
        let outcome = own(ui);
        if ui.button("Cancel").clicked() { Outcome::Close } else { outcome }
    })
    .inner
}
