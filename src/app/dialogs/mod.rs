//! Questions that wait for an answer, and the windows that stay open beside the work.

mod asking;
mod calculators;
mod catalogue;
mod chapters;
mod flows;
mod help;
mod import;
mod palette;
mod picker;
mod questions;
mod reply;
mod scale;
mod trunk;

use airsplit_model::drawing::Trunk;
use airsplit_report::{Contents, ReportKind};
pub use asking::{Asking, Waiting};
pub use calculators::Calculators;
pub use catalogue::Catalogue;
use eframe::egui::{Context, ModalResponse};
pub use flows::Flows;
pub use import::Import;
pub use palette::{Search, Sought};
pub use picker::{Picker, Picking};
pub use questions::Question;
use reply::Outcome;
pub use reply::Reply;
pub use scale::{Measuring, Scaling};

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

pub enum Shown {
    StillOpen(Dialog),
    Closed(Option<Reply>),
}

impl Dialog {
    /// `picker` falls back to typed paths if the system turns out to have no file dialog.
    pub fn show(mut self, context: &Context, session: &Session, picker: &mut Picker) -> Shown {
        let shown = match &mut self {
            Self::Question(question) => {
                let shown = modal(context, question.title(), |ui| question.ask(ui, session));
                return self.conclude(shown, Self::answered);
            }
            Self::Ask(asking) => {
                let shown = modal(context, "A question about the table", |ui| asking.show(ui));
                return self.conclude(shown, |dialog, answer| match dialog {
                    Self::Ask(asking) => Some(asking.reply(answer)),
                    _ => None,
                });
            }
            Self::Pick(picking) => modal(context, picking.purpose.verb(), |ui| picking.show(ui, picker)),
            Self::Import(import) => modal(context, import.title(), |ui| import.show(ui, session.units)),
            Self::Flows(flows) => modal(context, "Design flows", |ui| flows.show(ui, session)),
            Self::Trunk(trunk) => modal(context, "Trunk with branches", |ui| trunk::show(ui, trunk, session)),
            Self::Chapters(kind, contents) => {
                modal(context, "What goes in the report", |ui| chapters::show(ui, *kind, contents, session.units))
            }
            Self::Palette(search) => modal(context, search.title(), |ui| search.show(ui, session)),
            Self::Scale(scaling) => modal(context, "The plan's scale", |ui| scaling.show(ui, session.units)),
            Self::Distance(measuring) => modal(context, "The plan's scale", |ui| measuring.show(ui, session.units)),
            Self::Help => modal(context, "How airsplit works", help::show),
        };
        self.conclude(shown, |_, reply| Some(reply))
    }

    /// A question's reply takes what the question holds, so it can be made only once the dialog is over.
    fn answered(self, answer: questions::Answer) -> Option<Reply> {
        if let Self::Question(question) = self { question.reply(answer) } else { None }
    }

    fn conclude<T>(self, shown: ModalResponse<Outcome<T>>, reply: impl FnOnce(Self, T) -> Option<Reply>) -> Shown {
        let ignores_backdrop = matches!(
            self,
            Self::Pick(_)
                | Self::Ask(_)
                | Self::Flows(_)
                | Self::Import(_)
                | Self::Scale(_)
                | Self::Distance(_)
                | Self::Question(Question::Recover(_))
        );
        let is_dismissed = shown.should_close()
            && !matches!(&self, Self::Pick(it) if it.is_waiting())
            && !(ignores_backdrop && shown.backdrop_response.clicked());
        match shown.inner {
            Outcome::Stay if !is_dismissed => Shown::StillOpen(self),
            Outcome::Stay | Outcome::Close => Shown::Closed(None),
            Outcome::Answered(answer) => Shown::Closed(reply(self, answer)),
        }
    }
}
