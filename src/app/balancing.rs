//! The work behind the Balance button and the fit to site readings.

use crate::network::{Control, ControlKind, Lock, Project};
use crate::study::balance::{self, Balanced, Margin, Mismatch, equip};
use crate::study::notes::Note;
use crate::study::{Failure, Progress, site};
use crate::units::Units;

/// New settings that have not been applied yet.
pub struct Proposal {
    pub project: Project,
    pub findings: Vec<Note>,
    pub margin: Option<Margin>,
}

pub enum Balancing {
    Settled(Box<Proposal>),
    /// The source gives more or less than the balanced ducts need, so the user must choose.
    Mismatch {
        kept: Box<Proposal>,
        adjusted: Option<Box<Proposal>>,
    },
}

pub fn has_free_control(project: &Project) -> bool {
    let is_free =
        |control: &Control| matches!(project.network[control.section].control(control.kind), Some((_, Lock::Free)));
    project.controls().iter().any(is_free)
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
    let balanced: Balanced = balance::balance(&mut project, mismatch, progress)?;
    let findings: Vec<Note> = added.into_iter().chain(balanced.notes(&project, units)).chain(fitted).collect();
    Ok(Proposal { project, findings, margin: balanced.margin })
}

/// `with` is the kind of control to fit first, wherever there is a place for one.
pub fn balance(
    project: &Project,
    with: Option<ControlKind>,
    units: Units,
    progress: &Progress,
) -> Result<Balancing, Failure> {
    let attempt = |mismatch: Mismatch| propose(project.clone(), with, mismatch, units, progress).map(Box::new);
    let adjusted = || attempt(Mismatch::AdjustSource).ok().filter(|adjusted| adjusted.project.source != project.source);
    match attempt(Mismatch::KeepSource) {
        Ok(kept) if kept.margin.is_none_or(|margin| margin.is_matched()) => Ok(Balancing::Settled(kept)),
        Ok(kept) => Ok(Balancing::Mismatch { kept, adjusted: adjusted() }),
        Err(failure) => adjusted().map(Balancing::Settled).ok_or(failure),
    }
}

pub fn fit_readings(mut project: Project, units: Units, progress: &Progress) -> Result<Balancing, Failure> {
    let findings = site::fit(&mut project, progress)?.notes(&project, units);
    Ok(Balancing::Settled(Box::new(Proposal { project, findings, margin: None })))
}
