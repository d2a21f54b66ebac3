//! The work behind the Balance button and the fit to site readings.

use airsplit_engine::study::balance::{Margin, Mismatch, equip};
use airsplit_engine::study::{Failure, balance, site};
use airsplit_model::network::{Control, ControlKind, Lock, SectionId, Source, System};
use airsplit_model::note::Note;
use airsplit_model::progress::Progress;
use airsplit_model::units::Units;

/// New settings that have not been applied yet.
pub struct Proposal {
    pub system: System,
    pub findings: Vec<Note>,
    /// Of the fans that do not match the balanced ducts.
    pub mismatches: Vec<Margin>,
}

impl Proposal {
    /// What the fans do that differs from `before`.
    pub fn changed_sources(&self, before: &System) -> Vec<Source> {
        let network = &self.system.network;
        let is_changed = |&id: &SectionId| network.source(id) != before.network.source(id);
        network.fans().filter(is_changed).filter_map(|id| network.source(id)).collect()
    }
}

pub enum Balancing {
    Settled(Box<Proposal>),
    /// The source gives more or less than the balanced ducts need, so the user must choose.
    Mismatch {
        kept: Box<Proposal>,
        adjusted: Option<Box<Proposal>>,
    },
}

pub fn has_free_control(system: &System) -> bool {
    let is_free =
        |control: &Control| matches!(system.network[control.section].control(control.kind), Some((_, Lock::Free)));
    system.controls().iter().any(is_free)
}

fn propose(
    mut system: System,
    with: Option<ControlKind>,
    mismatch: Mismatch,
    units: Units,
    progress: &Progress,
) -> Result<Proposal, Failure> {
    let fitted: Vec<Note> = match system.has_readings() {
        true => site::fit(&mut system, progress)?.notes(&system, units),
        false => Vec::new(),
    };
    // Only now: the readings were taken without the new controls.
    let added = with.and_then(|kind| equip(&mut system, kind));
    let balanced = balance::balance(&mut system, mismatch, progress)?;
    let findings: Vec<Note> = added.into_iter().chain(balanced.notes(&system, units)).chain(fitted).collect();
    let mismatches = balanced.margins.into_iter().filter(|margin| !margin.is_matched()).collect();
    Ok(Proposal { system, findings, mismatches })
}

/// `with` is the kind of control to fit first, wherever there is a place for one.
pub fn balance(
    system: &System,
    with: Option<ControlKind>,
    units: Units,
    progress: &Progress,
) -> Result<Balancing, Failure> {
    let attempt = |mismatch: Mismatch| propose(system.clone(), with, mismatch, units, progress).map(Box::new);
    let adjusted =
        || attempt(Mismatch::AdjustSource).ok().filter(|adjusted| !adjusted.changed_sources(system).is_empty());
    match attempt(Mismatch::KeepSource) {
        Ok(kept) if kept.mismatches.is_empty() => Ok(Balancing::Settled(kept)),
        Ok(kept) => Ok(Balancing::Mismatch { kept, adjusted: adjusted() }),
        Err(failure) => adjusted().map(Balancing::Settled).ok_or(failure),
    }
}

pub fn fit_readings(mut system: System, units: Units, progress: &Progress) -> Result<Balancing, Failure> {
    let findings = site::fit(&mut system, progress)?.notes(&system, units);
    Ok(Balancing::Settled(Box::new(Proposal { system, findings, mismatches: Vec::new() })))
}
