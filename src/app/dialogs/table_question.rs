//! A question that a reader has about a table, with a button for each answer.

use airsplit_formats::{Answer, Question};
use eframe::egui::{Button, Label, Ui, vec2};

use super::reply::{DialogOutcome, Reply, buttons_with_cancel};
use crate::app::files::filing::{Origin, ReadRequest};
use crate::app::files::tables::TableRequest;

/// The request that raised the question. It is repeated with the answer.
pub enum Waiting {
    Document(ReadRequest),
    Table(TableRequest),
}

pub struct Asking {
    pub question: Question,
    pub waiting: Waiting,
}

impl Asking {
    pub fn show(&self, ui: &mut Ui) -> DialogOutcome {
        let origin = match &self.waiting {
            Waiting::Document(request) => &request.origin,
            Waiting::Table(request) => &request.origin,
        };
        if let Origin::File(path) = origin {
            ui.weak(path.file_name().unwrap_or_default().to_string_lossy());
        }
        ui.add(Label::new(&self.question.text).wrap().selectable(true));
        ui.add_space(6.0);

        // No answer gets the focus, since none is safer than the others.
        let mut outcome = DialogOutcome::Stay;
        for choice in &self.question.choices {
            let button = Button::new(&choice.label).wrap().min_size(vec2(ui.available_width(), 28.0));
            if ui.add(button).clicked() {
                outcome = DialogOutcome::TableAnswered(choice.answer.clone());
            }
        }
        buttons_with_cancel(ui, |_| outcome)
    }

    pub fn reply(self, answer: Answer) -> Reply {
        match self.waiting {
            Waiting::Document(mut request) => {
                request.options.answer(answer);
                Reply::ReadAgain(request)
            }
            Waiting::Table(mut request) => {
                request.options.answer(answer);
                Reply::ReadTable(request)
            }
        }
    }
}
