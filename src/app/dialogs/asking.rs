//! What a table leaves in doubt, with a button for each answer.

use airsplit_formats::{Answer, Question};
use eframe::egui::{Button, Label, Ui, vec2};

use super::reply::{Outcome, Reply, buttons};
use crate::app::files::filing::{Origin, ReadRequest};
use crate::app::files::tables::TableRequest;

/// The reading that is repeated with the answer.
pub enum Waiting {
    Document(ReadRequest),
    Table(TableRequest),
}

pub struct Asking {
    pub question: Question,
    pub waiting: Waiting,
}

impl Asking {
    pub fn show(&self, ui: &mut Ui) -> Outcome<Answer> {
        let (Waiting::Document(ReadRequest { origin, .. }) | Waiting::Table(TableRequest { origin, .. })) =
            &self.waiting;
        if let Origin::File(path) = origin {
            ui.weak(path.file_name().unwrap_or_default().to_string_lossy());
        }
        ui.add(Label::new(&self.question.text).wrap().selectable(true));
        ui.add_space(6.0);
        let mut outcome = Outcome::Stay;
        // No answer has the focus, since none is safer than the others.
        for choice in &self.question.choices {
            if ui.add(Button::new(&choice.label).wrap().min_size(vec2(ui.available_width(), 28.0))).clicked() {
                outcome = Outcome::Answered(choice.answer.clone());
            }
        }
        buttons(ui, |_| outcome)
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
