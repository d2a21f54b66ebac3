//! The dialogs that are a few sentences and two answers.

use std::path::PathBuf;

use airsplit_formats::FileError;
use airsplit_model::network::{ControlKind, Point, Source};
use airsplit_model::units::{count_of, trimmed};
use eframe::egui::{Button, Label, Ui};

use super::reply::{Outcome, Reply, buttons};
use crate::app::commands::command::Command;
use crate::app::edits::edit::Edit;
use crate::app::files::filing::{Leaving, Purpose};
use crate::app::files::recovery::Orphan;
use crate::app::state::balancing::Proposal;
use crate::app::state::session::Session;
use crate::app::widgets::form::primary;

pub enum Question {
    Unsaved(Leaving),
    /// Saving would drop something that the file holds.
    Overwrite {
        at_stake: String,
        path: PathBuf,
        then: Option<Leaving>,
    },
    Recover(Orphan),
    Failed(&'static str, FileError),
    ChooseControls,
    /// The plan has become `factor` times as large, under a drawing.
    Rescaled {
        factor: f64,
        fixed: Point,
    },
    /// The source gives more or less than the balanced ducts need.
    Mismatch {
        kept: Box<Proposal>,
        adjusted: Option<Box<Proposal>>,
    },
}

#[derive(Clone, Copy)]
pub enum Answer {
    First,
    Second,
}

/// The question, and its answers. An answer that is not open is None.
fn wording(question: &Question, session: &Session) -> (String, [Option<String>; 2]) {
    let (system, units) = (session.system(), session.units);
    let both = |first: &str, second: &str| [Some(first.to_owned()), Some(second.to_owned())];
    match question {
        Question::Unsaved(_) => (
            format!("\"{}\" has changes that are not saved.", session.document().name()),
            both("Save them", "Drop them"),
        ),
        Question::Overwrite { at_stake, .. } => (at_stake.clone(), both("Save under another name…", "Save over it")),
        Question::Recover(orphan) => {
            let age = match orphan.age.as_secs() / 60 {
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
        Question::Rescaled { factor, .. } => (
            format!(
                "The plan is now {} times its former size. The ducts and rooms on it have not changed.",
                trimmed(*factor, 4)
            ),
            [Some("Scale them with it".to_owned()), Some("Leave them".to_owned())],
        ),
        Question::ChooseControls => {
            let has_tee = system.network.ids().any(|id| system.separator_obstacle(id).is_none());
            let state = if system.controls().is_empty() {
                "The system has no separator or damper yet."
            } else {
                "Every control is locked."
            };
            let separators = if has_tee {
                "Separators go at every tee of a rectangular trunk."
            } else {
                system.no_place_for_separators()
            };
            (
                format!("{state} Dampers go in every outlet. {separators}"),
                [has_tee.then(|| "Fit separators".to_owned()), Some("Fit dampers".to_owned())],
            )
        }
        Question::Mismatch { kept, adjusted } => {
            let adjust = adjusted.as_ref().map(|adjusted| match &adjusted.changed_sources(system)[..] {
                _ if system.network.fans().nth(1).is_some() => "Adjust the fans".to_owned(),
                [Source::Fan(fan)] => format!("Run the fan at {}", units.show(fan.speed)),
                [Source::Pressure(pressure)] => format!("Set the source to {}", units.show(*pressure)),
                _ => "Adjust the fans".to_owned(),
            });
            let keep = if kept.mismatches.iter().all(|margin| !margin.falls_short()) {
                "Keep it, and throttle"
            } else {
                "Keep it, and come as near as possible"
            };
            let sentences: Vec<String> = kept.mismatches.iter().map(|margin| margin.sentence(system, units)).collect();
            (sentences.join("\n"), [adjust, Some(keep.to_owned())])
        }
        Question::Failed(_, error) => (error.to_string(), [Some("OK".to_owned()), None]),
    }
}

impl Question {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Unsaved(_) => "Save your changes?",
            Self::Overwrite { .. } => "Save over this file?",
            Self::Recover(_) => "Recover unsaved work?",
            Self::Failed(title, _) => title,
            Self::Rescaled { .. } => "Scale the drawing too?",
            Self::ChooseControls => "What should do the balancing?",
            Self::Mismatch { .. } => "The source does not match the ducts",
        }
    }

    pub fn ask(&self, ui: &mut Ui, session: &Session) -> Outcome<Answer> {
        let (question, [first, second]) = wording(self, session);
        ui.add(Label::new(question).wrap().selectable(true));
        let answers = |ui: &mut Ui| {
            let mut outcome = Outcome::Stay;
            for (button, answer) in
                [(first.as_deref().map(primary), Answer::First), (second.map(Button::new), Answer::Second)]
            {
                let Some(response) = button.map(|button| ui.add(button)) else { continue };
                if ui.memory(|memory| memory.focused().is_none()) {
                    response.request_focus();
                }
                if response.clicked() {
                    outcome = Outcome::Answered(answer);
                }
            }
            outcome
        };
        if matches!(self, Self::Failed(..)) { answers(ui) } else { buttons(ui, answers) }
    }

    pub fn reply(self, answer: Answer) -> Option<Reply> {
        Some(match (self, answer) {
            (Self::Unsaved(leaving), Answer::First) => Reply::SaveThen(leaving),
            (Self::Unsaved(leaving), Answer::Second) => Reply::DropChanges(leaving),
            (Self::Overwrite { then, .. }, Answer::First) => Reply::Pick(Purpose::Save(then)),
            (Self::Overwrite { path, then, .. }, Answer::Second) => Reply::UsePath(Purpose::Save(then), path),
            (Self::Recover(orphan), Answer::First) => Reply::Recover(orphan),
            (Self::Recover(orphan), Answer::Second) => Reply::Discard(orphan),
            (Self::ChooseControls, Answer::First) => Reply::Run(Command::BalanceWith(ControlKind::Separator)),
            (Self::ChooseControls, Answer::Second) => Reply::Run(Command::BalanceWith(ControlKind::Damper)),
            (Self::Mismatch { adjusted, .. }, Answer::First) => Reply::Accept(adjusted?),
            (Self::Mismatch { kept, .. }, Answer::Second) => Reply::Accept(kept),
            (Self::Rescaled { factor, fixed }, Answer::First) => {
                Reply::Edit(Edit::project(move |project, _| project.rescale_drawing(factor, fixed)))
            }
            (Self::Failed(..) | Self::Rescaled { .. }, _) => return None,
        })
    }
}
