//! The Balance button and the fit to site readings, from the click to the new settings.

use super::App;
use super::dialogs::Dialog;
use super::job::Then;
use super::results::Tab;
use crate::network::{Control, ControlKind, Lock, Project};
use crate::study::balance::{Balanced, Margin, Mismatch, balance, equip};
use crate::study::notes::Note;
use crate::study::{Failure, Progress, site};
use crate::units::Units;

/// New settings that have not been applied yet.
pub struct Proposal {
    pub project: Project,
    findings: Vec<Note>,
    pub margin: Option<Margin>,
}

fn propose(
    mut project: Project,
    with: Option<ControlKind>,
    mismatch: Mismatch,
    units: Units,
    progress: &Progress,
) -> Result<Proposal, Failure> {
    let fitted: Vec<Note> = match project.has_readings() {
        true => site::fit(&mut project, progress)?.notes(&project, units),
        false => Vec::new(),
    };
    // Only now: the readings were taken without the new controls.
    let added: Option<Note> = with.and_then(|kind| equip(&mut project, kind));
    let balanced: Balanced = balance(&mut project, mismatch, progress)?;
    let findings: Vec<Note> = added.into_iter().chain(balanced.notes(&project, units)).chain(fitted).collect();
    Ok(Proposal { project, findings, margin: balanced.margin })
}

impl App {
    pub(super) fn balance(&mut self, with: Option<ControlKind>) {
        let (project, units): (Project, Units) = (self.session.project().clone(), self.session.units);
        let is_free =
            |control: &Control| matches!(project.network[control.section].control(control.kind), Some((_, Lock::Free)));
        match with {
            None if !project.controls().iter().any(is_free) => return self.dialog = Some(Dialog::ChooseControls),
            Some(kind) if project.places_for(kind).is_empty() => {
                return self.session.refuse(project.no_place_for_separators().to_owned());
            }
            _ => {}
        }
        self.start_task("Balancing", move |progress| -> Then {
            let kept: Result<Proposal, Failure> = propose(project.clone(), with, Mismatch::KeepSource, units, progress);
            let needs_choice: bool =
                kept.as_ref().ok().is_none_or(|kept| kept.margin.is_some_and(|margin| !margin.is_matched()));
            let adjusted: Option<Proposal> = needs_choice
                .then(|| propose(project.clone(), with, Mismatch::AdjustSource, units, progress).ok())
                .flatten();
            let adjusted: Option<Proposal> = adjusted.filter(|adjusted| adjusted.project.source != project.source);
            Box::new(move |app| match (kept, adjusted) {
                (Ok(kept), adjusted) if needs_choice => {
                    app.dialog = Some(Dialog::Mismatch { kept: Box::new(kept), adjusted: adjusted.map(Box::new) })
                }
                (Ok(proposal), _) | (Err(_), Some(proposal)) => app.accept(proposal),
                (Err(failure), None) => app.fail(&failure),
            })
        });
    }

    pub(super) fn accept(&mut self, proposal: Proposal) {
        if self.session.edit(|project| *project = proposal.project).is_some() {
            if proposal.findings.iter().any(|note| note.section.is_some()) {
                self.preferences.tab = Tab::Notes;
            }
            self.session.report(proposal.findings);
        }
    }

    pub(super) fn fit_readings(&mut self) {
        let (mut project, units): (Project, Units) = (self.session.project().clone(), self.session.units);
        self.start_task("Fitting to the readings", move |progress| -> Then {
            match site::fit(&mut project, progress) {
                Ok(fit) => Box::new(move |app| {
                    app.accept(Proposal { findings: fit.notes(&project, units), project, margin: None })
                }),
                Err(failure) => Box::new(move |app| app.fail(&failure)),
            }
        });
    }
}
