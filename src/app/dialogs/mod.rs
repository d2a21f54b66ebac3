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
pub mod combinations;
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

use airsplit_model::drawing::TrunkTemplate;
use airsplit_report::{ReportContents, ReportKind};
pub use calculators::CalculatorsWindow;
pub use catalogue::CatalogueWindow;
pub use design_flows::DesignFlowsDialog;
pub use distance::DistanceDialog;
use eframe::egui::{Context, Ui};
pub use file_picker::{FileDialog, FilePicker};
pub use import::ImportDialog;
pub use plan_scale::PlanScaleDialog;
pub use questions::Prompt;
use reply::DialogOutcome;
pub use reply::Reply;
pub use search::{SearchDialog, SearchScope};
pub use table_question::{PendingRequest, TableQuestionDialog};

use crate::app::state::session::Session;
use crate::app::widgets::modal::modal;

pub enum Dialog {
    Question(Prompt),
    TableQuestion(Box<TableQuestionDialog>),
    PickFile(FileDialog),
    Import(Box<ImportDialog>),
    DesignFlows(DesignFlowsDialog),
    Trunk(TrunkTemplate),
    Combinations(combinations::CombinationsDialog),
    Chapters(ReportKind, ReportContents),
    Search(SearchDialog),
    PlanScale(PlanScaleDialog),
    Distance(DistanceDialog),
    Help,
}

/// The state of a dialog after one frame.
pub enum DialogState {
    StillOpen(Dialog),
    Closed(Option<Reply>),
}

impl Dialog {
    /// `picker` is switched to typed paths if the system turns out to have no file dialog.
    pub fn show(mut self, context: &Context, session: &Session, picker: &mut FilePicker) -> DialogState {
        let shown = modal(context, self.title(), |ui| self.show_content(ui, session, picker));
        let ignores_click = shown.backdrop_response.clicked() && !self.closes_on_click_outside();
        let is_dismissed = shown.should_close() && self.can_be_dismissed() && !ignores_click;

        match (shown.inner, self) {
            (DialogOutcome::Stay, dialog) if !is_dismissed => DialogState::StillOpen(dialog),
            (DialogOutcome::Reply(reply), _) => DialogState::Closed(Some(reply)),
            (DialogOutcome::QuestionAnswered(button), Self::Question(question)) => {
                DialogState::Closed(question.reply(button))
            }
            (DialogOutcome::TableAnswered(answer), Self::TableQuestion(asking)) => {
                DialogState::Closed(Some(asking.reply(answer)))
            }
            (DialogOutcome::ImportConfirmed, Self::Import(import)) => DialogState::Closed(import.reply()),
            _ => DialogState::Closed(None),
        }
    }

    fn title(&self) -> &'static str {
        match self {
            Self::Question(question) => question.title(),
            Self::TableQuestion(_) => "A question about the table",
            Self::PickFile(dialog) => dialog.purpose.verb(),
            Self::Import(dialog) => dialog.title(),
            Self::DesignFlows(_) => "Design flows",
            Self::Trunk(_) => "Trunk with branches",
            Self::Combinations(_) => "Any N of these at once",
            Self::Chapters(..) => "What goes in the report",
            Self::Search(dialog) => dialog.title(),
            Self::PlanScale(_) | Self::Distance(_) => "The plan's scale",
            Self::Help => "How airsplit works",
        }
    }

    fn show_content(&mut self, ui: &mut Ui, session: &Session, picker: &mut FilePicker) -> DialogOutcome {
        match self {
            Self::Question(question) => question.show(ui, session),
            Self::TableQuestion(dialog) => dialog.show(ui),
            Self::PickFile(dialog) => dialog.show(ui, picker),
            Self::Import(dialog) => dialog.show(ui, session.units),
            Self::DesignFlows(dialog) => dialog.show(ui, session),
            Self::Combinations(dialog) => dialog.show(ui, session),
            Self::Trunk(trunk) => trunk::show(ui, trunk, session),
            Self::Chapters(kind, contents) => chapters::show(ui, *kind, contents, session.units),
            Self::Search(dialog) => dialog.show(ui, session),
            Self::PlanScale(dialog) => dialog.show(ui, session.units),
            Self::Distance(dialog) => dialog.show(ui, session.units),
            Self::Help => help::show(ui),
        }
    }

    /// Only the user can close the system's file dialog, and a choice that is made there must not be lost.
    fn can_be_dismissed(&self) -> bool {
        !matches!(self, Self::PickFile(dialog) if dialog.waits_for_system_dialog())
    }

    /// A stray click must not close a dialog that holds typed work, or that is hard to get back to.
    fn closes_on_click_outside(&self) -> bool {
        match self {
            Self::Question(Prompt::Recover(_))
            | Self::TableQuestion(_)
            | Self::PickFile(_)
            | Self::Import(_)
            | Self::DesignFlows(_)
            | Self::PlanScale(_)
            | Self::Distance(_) => false,
            Self::Question(_)
            | Self::Trunk(_)
            | Self::Combinations(_)
            | Self::Chapters(..)
            | Self::Search(_)
            | Self::Help => true,
        }
    }
}
