//! The dialogs that are a few sentences and at most two answers.

use std::path::PathBuf;
use std::time::Duration;

use airsplit_engine::study::balance::Compromise;
use airsplit_model::network::{ControlKind, Placement, Point, Source, System};
use airsplit_model::units::{UnitSystem, count_of, trimmed};
use eframe::egui::{Button, Label, Ui};

use super::reply::{DialogOutcome, Reply, buttons_with_cancel, nothing_has_focus};
use crate::app::commands::command::Command;
use crate::app::edits::edit::Edit;
use crate::app::files::recovery::AbandonedWork;
use crate::app::files::requests::{CloseReason, PathPurpose};
use crate::app::state::balancing::ProposedSettings;
use crate::app::state::session::Session;
use crate::app::widgets::form::primary_button;

pub enum Prompt {
    /// The user is about to leave a document that has unsaved changes.
    Unsaved(CloseReason),
    /// Saving would drop something that the file holds. `at_stake` says what.
    Overwrite { at_stake: String, path: PathBuf, then: Option<CloseReason> },
    /// Autosave has kept work from a window that ended without saving.
    Recover(AbandonedWork),
    /// An error under a title. It needs only to be acknowledged.
    Failed(&'static str, String),
    /// Balancing has no control that it may move.
    ChooseControls { has_manifold: bool },
    /// The plan under a drawing has become `factor` times as large, about the point `fixed`.
    Rescaled { factor: f64, fixed: Point },
    /// The source gives more or less than the balanced ducts need. One proposal keeps the source, and one adjusts it.
    Mismatch { kept: Box<ProposedSettings>, adjusted: Option<Box<ProposedSettings>> },
}

#[derive(Clone, Copy)]
pub enum QuestionButton {
    Primary,
    Secondary,
}

/// A question, and the texts of its buttons. A button whose answer is not possible is None.
struct QuestionText {
    question: String,
    primary: Option<String>,
    secondary: Option<String>,
}

impl QuestionText {
    fn new(question: String, primary: &str, secondary: &str) -> Self {
        Self { question, primary: Some(primary.to_owned()), secondary: Some(secondary.to_owned()) }
    }

    fn show_buttons(&self, ui: &mut Ui) -> DialogOutcome {
        let mut outcome = DialogOutcome::Stay;
        if let Some(text) = &self.primary
            && is_answer_clicked(ui, primary_button(text))
        {
            outcome = DialogOutcome::QuestionAnswered(QuestionButton::Primary);
        }
        if let Some(text) = &self.secondary
            && is_answer_clicked(ui, Button::new(text))
        {
            outcome = DialogOutcome::QuestionAnswered(QuestionButton::Secondary);
        }
        outcome
    }
}

/// Shows a button. The first button takes the focus, so that Enter gives its answer.
fn is_answer_clicked(ui: &mut Ui, button: Button<'_>) -> bool {
    let response = ui.add(button);
    if nothing_has_focus(ui) {
        response.request_focus();
    }
    response.clicked()
}

impl Prompt {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Unsaved(_) => "Save your changes?",
            Self::Overwrite { .. } => "Save over this file?",
            Self::Recover(_) => "Recover unsaved work?",
            Self::Failed(title, _) => title,
            Self::ChooseControls { .. } => "What should do the balancing?",
            Self::Rescaled { .. } => "Scale the drawing too?",
            Self::Mismatch { .. } => "The source does not match the ducts",
        }
    }

    fn text(&self, session: &Session) -> QuestionText {
        match self {
            Self::Unsaved(_) => {
                let question = format!("\"{}\" has changes that are not saved.", session.document().name());
                QuestionText::new(question, "Save them", "Drop them")
            }
            Self::Overwrite { at_stake, .. } => {
                QuestionText::new(at_stake.clone(), "Save under another name…", "Save over it")
            }
            Self::Recover(orphan) => {
                let question = format!(
                    "airsplit ended without saving \"{}\", last changed about {} ago. \
                     Cancel keeps it for the next start.",
                    orphan.name,
                    age_in_words(orphan.age)
                );
                QuestionText::new(question, "Recover it", "Delete it")
            }
            Self::Failed(_, message) => {
                QuestionText { question: message.clone(), primary: Some("OK".to_owned()), secondary: None }
            }
            Self::ChooseControls { .. } => choose_controls_text(session.system()),
            Self::Rescaled { factor, .. } => {
                let question = format!(
                    "The plan is now {} times its former size. The ducts and rooms on it have not changed.",
                    trimmed(*factor, 4)
                );
                QuestionText::new(question, "Scale them with it", "Leave them")
            }
            Self::Mismatch { kept, adjusted } => mismatch_text(session, kept, adjusted.as_deref()),
        }
    }

    pub fn show(&self, ui: &mut Ui, session: &Session) -> DialogOutcome {
        let text = self.text(session);
        ui.add(Label::new(&text.question).wrap().selectable(true));
        if matches!(self, Self::Failed(..)) {
            text.show_buttons(ui)
        } else {
            buttons_with_cancel(ui, |ui| text.show_buttons(ui))
        }
    }

    /// None if the answer calls for nothing to be done.
    pub fn reply(self, button: QuestionButton) -> Option<Reply> {
        use QuestionButton::{Primary, Secondary};
        Some(match (self, button) {
            (Self::Unsaved(leaving), Primary) => Reply::SaveThen(leaving),
            (Self::Unsaved(leaving), Secondary) => Reply::DropChanges(leaving),
            (Self::Overwrite { then, .. }, Primary) => Reply::PickFile(PathPurpose::Save(then)),
            (Self::Overwrite { path, then, .. }, Secondary) => Reply::UsePath(PathPurpose::Save(then), path),
            (Self::Recover(orphan), Primary) => Reply::Recover(orphan),
            (Self::Recover(orphan), Secondary) => Reply::Discard(orphan),
            (Self::ChooseControls { has_manifold: true }, Primary) => Reply::Run(Command::BalanceWithRings),
            (Self::ChooseControls { .. }, Primary) => Reply::Run(Command::BalanceWith(ControlKind::Separator)),
            (Self::ChooseControls { .. }, Secondary) => Reply::Run(Command::BalanceWith(ControlKind::Damper)),
            (Self::Mismatch { adjusted, .. }, Primary) => Reply::Accept(adjusted?),
            (Self::Mismatch { kept, .. }, Secondary) => Reply::Accept(kept),
            (Self::Rescaled { factor, fixed }, Primary) => {
                Reply::Edit(Edit::project(move |project, _| project.rescale_drawing(factor, fixed)))
            }
            (Self::Rescaled { .. }, Secondary) | (Self::Failed(..), _) => return None,
        })
    }
}

fn age_in_words(age: Duration) -> String {
    let minutes = (age.as_secs() / 60) as usize;
    let hours = minutes / 60;
    let days = hours / 24;
    if days >= 2 {
        count_of(days, "day")
    } else if hours >= 2 {
        count_of(hours, "hour")
    } else {
        count_of(minutes.max(1), "minute")
    }
}

fn choose_controls_text(system: &System) -> QuestionText {
    let situation = if system.controls().is_empty() {
        "The system has no separator or damper yet."
    } else {
        "Every control is locked."
    };
    let opening = format!("{situation} Dampers go in every outlet.");

    if !system.places_for(Placement::Rings).is_empty() {
        return QuestionText::new(
            format!("{opening} Restrictor rings go in the manifold's tubes."),
            "Fit restrictor rings",
            "Fit dampers",
        );
    }
    let can_take_separators = system.network.ids().any(|id| system.separator_obstacle(id).is_none());
    if can_take_separators {
        let question = format!("{opening} Separators go at every tee of a rectangular trunk.");
        return QuestionText::new(question, "Fit separators", "Fit dampers");
    }
    let question = format!("{opening} {}", system.no_place_for_separators());
    QuestionText { question, primary: None, secondary: Some("Fit dampers".to_owned()) }
}

fn mismatch_text(session: &Session, kept: &ProposedSettings, adjusted: Option<&ProposedSettings>) -> QuestionText {
    let system = session.system();
    if let Some((as_set, adjusted)) = kept.compromise.zip(adjusted.and_then(|proposal| proposal.compromise)) {
        let outcome = |of: Compromise| {
            format!(
                "the worst outlet is {} off, and a year takes {}",
                session.units.show(of.together.worst_error()),
                session.units.show(of.together.yearly)
            )
        };
        let question = format!(
            "With the fans as they are set, {}.\nWith a speed for each case, {}.",
            outcome(as_set),
            outcome(adjusted)
        );
        return QuestionText::new(question, "Set each case's speed", "Keep the fans");
    }
    let sentences: Vec<String> = kept.mismatches.iter().map(|margin| margin.sentence(system, session.units)).collect();
    let falls_short = kept.mismatches.iter().any(|margin| margin.falls_short());
    let keep = if falls_short { "Keep it, and come as near as possible" } else { "Keep it, and throttle" };

    QuestionText {
        question: sentences.join("\n"),
        primary: adjusted.map(|proposal| adjustment_text(system, proposal, session.units)),
        secondary: Some(keep.to_owned()),
    }
}

/// Names the new setting if the system has just one fan.
fn adjustment_text(system: &System, adjusted: &ProposedSettings, units: UnitSystem) -> String {
    let has_one_fan = system.network.fans().count() <= 1;
    match &adjusted.changed_sources(system)[..] {
        [Source::Fan(fan)] if has_one_fan => format!("Run the fan at {}", units.show(fan.speed)),
        [Source::Pressure(pressure)] if has_one_fan => format!("Set the source to {}", units.show(*pressure)),
        _ => "Adjust the fans".to_owned(),
    }
}
