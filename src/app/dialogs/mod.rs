//! Questions that wait for an answer, and the two windows of reference.

mod calculators;
mod help;
mod import;
mod palette;
mod questions;
mod trunk;

use std::path::PathBuf;

use eframe::egui::{Context, Id, Modal, ModalResponse, ScrollArea, Ui};

pub use calculators::Calculators;
pub use import::Import;

use super::App;
use super::balancing::Proposal;
use super::command::Command;
use super::filing::Leaving;
use super::picker::Picking;
use super::recovery::Orphan;
use crate::files::FileError;
use crate::network::Trunk;

pub enum Dialog {
    Unsaved(Leaving),
    /// Saving would drop something that the file holds.
    Overwrite {
        at_stake: String,
        path: PathBuf,
        then: Option<Leaving>,
    },
    Recover(Orphan),
    Failed(&'static str, FileError),
    Pick(Picking),
    Import(Box<Import>),
    Trunk(Trunk),
    ChooseControls,
    /// The source gives more or less than the balanced ducts need.
    Mismatch {
        kept: Box<Proposal>,
        adjusted: Option<Box<Proposal>>,
    },
    Palette(palette::Search),
    Help,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Stay,
    Close,
}

/// Which of a dialog's two answers was given.
#[derive(Clone, Copy)]
enum Answer {
    First,
    Second,
}

pub fn modal<T>(context: &Context, title: &str, content: impl FnOnce(&mut Ui) -> T) -> ModalResponse<T> {
    let room = context.content_rect().size();
    let frame = eframe::egui::Frame::popup(&context.global_style()).inner_margin(14);
    Modal::new(Id::unique(("dialog", title))).frame(frame).show(context, |ui| {
        ui.set_width((room.x - 60.0).min(520.0));
        ui.heading(title);
        ui.add_space(6.0);
        ScrollArea::vertical().max_height(room.y - 100.0).min_scrolled_height(room.y - 100.0).show(ui, content).inner
    })
}

/// The dialog's own buttons, then Cancel.
pub fn buttons(ui: &mut Ui, own: impl FnOnce(&mut Ui) -> Outcome) -> Outcome {
    ui.add_space(8.0);
    ui.horizontal_wrapped(|ui| {
        let outcome: Outcome = own(ui);
        if ui.button("Cancel").clicked() { Outcome::Close } else { outcome }
    })
    .inner
}

impl Dialog {
    fn title(&self) -> &'static str {
        match self {
            Self::Unsaved(_) => "Save your changes?",
            Self::Overwrite { .. } => "Save over this file?",
            Self::Recover(_) => "Recover unsaved work?",
            Self::Failed(title, _) => title,
            Self::Pick(picking) => picking.purpose.verb(),
            Self::Import(import) => import.title(),
            Self::Trunk(_) => "Trunk with branches",
            Self::ChooseControls => "What should do the balancing?",
            Self::Mismatch { .. } => "The source does not match the ducts",
            Self::Palette(_) => "Find a command",
            Self::Help => "How airsplit works",
        }
    }
}

impl App {
    pub(super) fn show_dialog(&mut self, commands: &mut Vec<Command>) {
        let Some(mut dialog) = self.dialog.take() else { return };
        let mut answer: Option<Answer> = None;
        let shown: ModalResponse<Outcome> = modal(&self.context.clone(), dialog.title(), |ui| match &mut dialog {
            Dialog::Pick(picking) => self.show_picking(ui, picking),
            Dialog::Import(import) => self.show_import(ui, import),
            Dialog::Trunk(trunk) => self.show_trunk(ui, trunk),
            Dialog::Palette(search) => search.show(ui, &self.session, commands),
            Dialog::Help => help::show(ui),
            question => questions::ask(ui, question, &self.session, &mut answer),
        });
        let is_dismissed: bool = shown.should_close()
            && !(shown.backdrop_response.clicked() && matches!(dialog, Dialog::Pick(_) | Dialog::Recover(_)));
        match (answer, shown.inner) {
            (Some(answer), _) => self.answer(dialog, answer),
            (None, Outcome::Stay) if !is_dismissed && self.dialog.is_none() => return self.dialog = Some(dialog),
            (None, _) => {}
        }
        self.context.request_repaint();
    }
}
