//! The dialog that makes a case for each way in which N of some outlets can run at once.

use airsplit_model::network::SectionId;
use airsplit_model::note::name_list;
use eframe::egui::Ui;

use super::reply::{DialogOutcome, Reply, buttons_with_cancel, confirm_button};
use crate::app::edits::edit::Edit;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

pub struct CombinationsDialog {
    ducts: Vec<SectionId>,
    at_once: usize,
}

impl CombinationsDialog {
    /// It takes the selected ducts if there are several, and otherwise those with blast gates, or all outlets.
    pub fn new(session: &Session) -> Self {
        let selection = session.selection();
        let ducts = if selection.len() > 1 { selection.to_vec() } else { session.system().switched_ducts() };
        Self { at_once: 2.min(ducts.len().saturating_sub(1)), ducts }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &Session) -> DialogOutcome {
        let names = name_list(session.system(), &self.ducts);
        ui.label(format!("Each case opens some of these {}, and shuts the rest: {names}.", self.ducts.len()));
        let mut form = Form::new(ui, session.units);
        if let Some(count) = form.whole_number("Open at once", self.at_once) {
            self.at_once = count;
        }
        form.remark(
            "To choose other ducts, select them first. The new cases share the first case's hours. That case, with \
             everything open, then only gives each outlet's flow.",
        );
        buttons_with_cancel(ui, |ui| {
            if !confirm_button(ui, "Make the cases", true) {
                return DialogOutcome::Stay;
            }
            let (ducts, at_once) = (self.ducts.clone(), self.at_once);
            DialogOutcome::Reply(Reply::Cases(Edit::of_project(move |project, active| {
                project.add_combinations(active, &ducts, at_once)?;
                Ok(None)
            })))
        })
    }
}
