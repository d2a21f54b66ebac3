//! The dialogs, and the two windows that stay open beside the work.
//!
//! Only one dialog is open at a time. A dialog changes nothing itself: it closes with a [`Reply`], which the window
//! carries out.
//!
//! | Part | What it asks or shows |
//! |---|---|
//! | `questions` | A few sentences with two answers, such as whether to save |
//! | `file_picker` | A file to open or to write |
//! | `import`, `table_question` | How to read a file that did not open cleanly |
//! | `design_flows` | The design flows that a project lacks |
//! | `trunk` | The figures of a new trunk with branches |
//! | `plan_scale`, `distance` | The scale of an architect's plan |
//! | `chapters` | What goes into a report |
//! | `search` | A command or a name to find |
//! | `help` | The short help |
//! | `catalogue`, `calculators` | The windows that stay open |

mod calculators;
mod catalogue;
mod chapters;
mod design_flows;
mod distance;
mod file_picker;
mod help;
mod import;
mod plan_scale;
mod questions;
mod reply;
mod search;
mod table_question;
mod trunk;

use airsplit_model::drawing::Trunk;
use airsplit_report::{Contents, ReportKind};
pub use calculators::Calculators;
pub use catalogue::Catalogue;
pub use design_flows::Flows;
pub use distance::Measuring;
use eframe::egui::{Context, Ui};
pub use file_picker::{Picker, Picking};
pub use import::Import;
pub use plan_scale::Scaling;
pub use questions::Question;
use reply::DialogOutcome;
pub use reply::Reply;
pub use search::{Search, Sought};
pub use table_question::{Asking, Waiting};

use crate::app::state::session::Session;
use crate::app::widgets::modal::modal;

pub enum Dialog {
    Question(Question),
    Ask(Box<Asking>),
    Pick(Picking),
    Import(Box<Import>),
    Flows(Flows),
    Trunk(Trunk),
    Chapters(ReportKind, Contents),
    Palette(Search),
    Scale(Scaling),
    Distance(Measuring),
    Help,
}

/// The state of a dialog after one frame.
pub enum Shown {
    StillOpen(Dialog),
    Closed(Option<Reply>),
}

impl Dialog {
    /// `picker` is switched to typed paths if the system turns out to have no file dialog.
    pub fn show(mut self, context: &Context, session: &Session, picker: &mut Picker) -> Shown {
        let shown = modal(context, self.title(), |ui| self.show_content(ui, session, picker));
        let ignores_click = shown.backdrop_response.clicked() && !self.closes_on_click_outside();
        let is_dismissed = shown.should_close() && self.can_be_dismissed() && !ignores_click;

        match (shown.inner, self) {
            (DialogOutcome::Stay, dialog) if !is_dismissed => Shown::StillOpen(dialog),
            (DialogOutcome::Reply(reply), _) => Shown::Closed(Some(reply)),
            (DialogOutcome::QuestionAnswered(button), Self::Question(question)) => {
                Shown::Closed(question.reply(button))
            }
            (DialogOutcome::TableAnswered(answer), Self::Ask(asking)) => Shown::Closed(Some(asking.reply(answer))),
            (DialogOutcome::ImportConfirmed, Self::Import(import)) => Shown::Closed(import.reply()),
            _ => Shown::Closed(None),
        }
    }

    fn title(&self) -> &'static str {
        match self {
            Self::Question(question) => question.title(),
            Self::Ask(_) => "A question about the table",
            Self::Pick(dialog) => dialog.purpose.verb(),
            Self::Import(dialog) => dialog.title(),
            Self::Flows(_) => "Design flows",
            Self::Trunk(_) => "Trunk with branches",
            Self::Chapters(..) => "What goes in the report",
            Self::Palette(dialog) => dialog.title(),
            Self::Scale(_) | Self::Distance(_) => "The plan's scale",
            Self::Help => "How airsplit works",
        }
    }

    fn show_content(&mut self, ui: &mut Ui, session: &Session, picker: &mut Picker) -> DialogOutcome {
        match self {
            Self::Question(question) => question.show(ui, session),
            Self::Ask(dialog) => dialog.show(ui),
            Self::Pick(dialog) => dialog.show(ui, picker),
            Self::Import(dialog) => dialog.show(ui, session.units),
            Self::Flows(dialog) => dialog.show(ui, session),
            Self::Trunk(trunk) => trunk::show(ui, trunk, session),
            Self::Chapters(kind, contents) => chapters::show(ui, *kind, contents, session.units),
            Self::Palette(dialog) => dialog.show(ui, session),
            Self::Scale(dialog) => dialog.show(ui, session.units),
            Self::Distance(dialog) => dialog.show(ui, session.units),
            Self::Help => help::show(ui),
        }
    }

    /// Only the user can close the system's file dialog, and a choice that is made there must not be lost.
    fn can_be_dismissed(&self) -> bool {
        !matches!(self, Self::Pick(dialog) if dialog.waits_for_system_dialog())
    }

    /// A stray click must not close a dialog that holds typed work, or that is hard to get back to.
    fn closes_on_click_outside(&self) -> bool {
        match self {
            Self::Question(Question::Recover(_))
            | Self::Ask(_)
            | Self::Pick(_)
            | Self::Import(_)
            | Self::Flows(_)
            | Self::Scale(_)
            | Self::Distance(_) => false,
            Self::Question(_) | Self::Trunk(_) | Self::Chapters(..) | Self::Palette(_) | Self::Help => true,
        }
    }
}
