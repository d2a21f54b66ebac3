//! A question that a reader has about a table, with a button for each answer.

use airsplit_formats::{FileAnswer, FileQuestion};
use eframe::egui::{Button, Label, Ui, vec2};

use super::reply::{DialogOutcome, Reply, buttons_with_cancel};
use crate::app::files::requests::{ReadRequest, ReadSource};
use crate::app::files::tables::TableRequest;

/// The request that raised the question. It is repeated with the answer.
pub enum PendingRequest {
    Document(ReadRequest),
    Table(TableRequest),
}

pub struct TableQuestionDialog {
    pub question: FileQuestion,
    pub waiting: PendingRequest,
}

impl TableQuestionDialog {
    pub fn show(&self, ui: &mut Ui) -> DialogOutcome {
        let origin = match &self.waiting {
            PendingRequest::Document(request) => &request.origin,
            PendingRequest::Table(request) => &request.origin,
        };
        if let ReadSource::File(path) = origin {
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

    pub fn reply(self, answer: FileAnswer) -> Reply {
        match self.waiting {
            PendingRequest::Document(mut request) => {
                request.options.answer(answer);
                Reply::ReadAgain(request)
            }
            PendingRequest::Table(mut request) => {
                request.options.answer(answer);
                Reply::ReadTable(request)
            }
        }
    }
}
