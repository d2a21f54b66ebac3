//! The dialogs that are a few sentences and two answers.

use eframe::egui::{Button, Label, Ui};

use super::{Answer, Dialog, Outcome, buttons};
use crate::app::App;
use crate::app::filing::Purpose;
use crate::app::session::Session;
use crate::app::widgets::primary;
use crate::network::{ControlKind, Source};
use crate::units::count_of;

/// The question, and its answers. An answer that is not open is None.
fn wording(dialog: &Dialog, session: &Session) -> (String, [Option<String>; 2]) {
    let (project, units) = (session.project(), session.units);
    let both = |first: &str, second: &str| [Some(first.to_owned()), Some(second.to_owned())];
    match dialog {
        Dialog::Unsaved(_) => (
            format!("\"{}\" has changes that are not saved.", session.document().name()),
            both("Save them", "Drop them"),
        ),
        Dialog::Overwrite { at_stake, .. } => (at_stake.clone(), both("Save under another name…", "Save over it")),
        Dialog::Recover(orphan) => {
            let age: String = match orphan.age.as_secs() / 60 {
                minutes @ 0..120 => count_of(minutes.max(1) as usize, "minute"),
                minutes @ 120..2880 => count_of(minutes as usize / 60, "hour"),
                minutes => count_of(minutes as usize / 1440, "day"),
            };
            (
                format!(
                    "airsplit ended without saving \"{}\", last changed about {age} ago. Cancel keeps it for the next start.",
                    orphan.name
                ),
                both("Recover it", "Delete it"),
            )
        }
        Dialog::ChooseControls => {
            let has_tee: bool = project.network.ids().any(|id| project.separator_obstacle(id).is_none());
            let state: &str = if project.controls().is_empty() {
                "The system has no separator or damper yet."
            } else {
                "Every control is locked."
            };
            let separators: &str = if has_tee {
                "Separators go at every tee of a rectangular trunk."
            } else {
                project.no_place_for_separators()
            };
            (
                format!("{state} Dampers go in every outlet. {separators}"),
                [has_tee.then(|| "Fit separators".to_owned()), Some("Fit dampers".to_owned())],
            )
        }
        Dialog::Mismatch { kept, adjusted } => {
            let adjust: Option<String> = adjusted.as_ref().and_then(|adjusted| match &adjusted.project.source {
                Source::Fan(fan) => Some(format!("Run the fan at {}", units.show(fan.speed))),
                Source::Pressure(pressure) => Some(format!("Set the source to {}", units.show(*pressure))),
                Source::DesignFlow | Source::Flow(_) => None,
            });
            let keep: &str = if kept.margin.is_some_and(|margin| !margin.falls_short()) {
                "Keep it, and throttle"
            } else {
                "Keep it, and come as near as possible"
            };
            (kept.margin.map(|margin| margin.sentence(units)).unwrap_or_default(), [adjust, Some(keep.to_owned())])
        }
        Dialog::Failed(_, error) => (error.to_string(), [Some("OK".to_owned()), None]),
        _ => Default::default(),
    }
}

pub fn ask(ui: &mut Ui, dialog: &Dialog, session: &Session, answer: &mut Option<Answer>) -> Outcome {
    let (question, [first, second]) = wording(dialog, session);
    ui.add(Label::new(question).wrap().selectable(true));
    let answers = |ui: &mut Ui| -> Outcome {
        for (button, meaning) in
            [(first.as_deref().map(primary), Answer::First), (second.map(Button::new), Answer::Second)]
        {
            let Some(response) = button.map(|button| ui.add(button)) else { continue };
            if ui.memory(|memory| memory.focused().is_none()) {
                response.request_focus();
            }
            *answer = answer.or(response.clicked().then_some(meaning));
        }
        Outcome::Stay
    };
    if matches!(dialog, Dialog::Failed(..)) { answers(ui) } else { buttons(ui, answers) }
}

impl App {
    pub(super) fn answer(&mut self, dialog: Dialog, answer: Answer) {
        match (dialog, answer) {
            (Dialog::Unsaved(leaving), Answer::First) => self.save(Some(leaving)),
            (Dialog::Unsaved(leaving), Answer::Second) => self.leave_now(leaving),
            (Dialog::Overwrite { then, .. }, Answer::First) => self.pick(Purpose::Save(then)),
            (Dialog::Overwrite { path, then, .. }, Answer::Second) => self.use_path(Purpose::Save(then), path),
            (Dialog::Recover(orphan), Answer::First) => self.recover(orphan),
            (Dialog::Recover(orphan), Answer::Second) => orphan.discard(),
            (Dialog::ChooseControls, Answer::First) => self.balance(Some(ControlKind::Separator)),
            (Dialog::ChooseControls, Answer::Second) => self.balance(Some(ControlKind::Damper)),
            (Dialog::Mismatch { adjusted: Some(proposal), .. }, Answer::First)
            | (Dialog::Mismatch { kept: proposal, .. }, Answer::Second) => self.accept(*proposal),
            _ => {}
        }
    }
}
