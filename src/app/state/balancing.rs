//! The work behind the Balance button and behind the fit to site readings.

use airsplit_engine::study::balance::{FanMargin, SourcePolicy, add_controls, choose_plate_lengths};
use airsplit_engine::study::{Failure, balance, site};
use airsplit_model::network::{ControlKind, Lock, Source, System};
use airsplit_model::note::Note;
use airsplit_model::progress::Progress;
use airsplit_model::units::UnitSystem;

/// A copy of a system with new settings, which have not been applied to the project yet.
pub struct ProposedSettings {
    pub system: System,
    pub findings: Vec<Note>,
    /// The margin of each fan that gives more or less than the balanced ducts need.
    pub mismatches: Vec<FanMargin>,
}

impl ProposedSettings {
    /// The new setting of each fan that runs differently from the same fan in `before`.
    pub fn changed_sources(&self, before: &System) -> Vec<Source> {
        let network = &self.system.network;
        let changed_fans = network.fans().filter(|&fan| network.source(fan) != before.network.source(fan));
        changed_fans.filter_map(|fan| network.source(fan)).collect()
    }
}

/// What is done to a system before it is balanced.
#[derive(Clone, Copy)]
pub enum Preparation {
    Nothing,
    /// Controls of this kind are fitted wherever there is a place for one.
    FitControls(ControlKind),
    ChoosePlateLengths,
}

pub enum BalancingOutcome {
    /// There is one answer, which is applied without a question.
    Settled(Box<ProposedSettings>),
    /// A fan gives more or less than the balanced ducts need, so the user must choose.
    Mismatch {
        /// The settings for the fans as they are.
        kept: Box<ProposedSettings>,
        /// The settings with the fans adjusted to the ducts, if the fans can be adjusted.
        adjusted: Option<Box<ProposedSettings>>,
    },
}

/// Whether the system has a separator or a damper that balancing may move.
pub fn has_free_control(system: &System) -> bool {
    let controls = system.controls();
    controls
        .iter()
        .any(|control| matches!(system.network[control.section].control(control.kind), Some((_, Lock::Free))))
}

/// Balances a copy of `system`.
pub fn balance(
    system: &System,
    preparation: Preparation,
    units: UnitSystem,
    progress: &Progress,
) -> Result<BalancingOutcome, Failure> {
    let kept = match propose(system.clone(), preparation, SourcePolicy::KeepSource, units, progress) {
        Ok(kept) if kept.mismatches.is_empty() => return Ok(BalancingOutcome::Settled(kept)),
        kept => kept,
    };

    let adjusted = match propose(system.clone(), preparation, SourcePolicy::AdjustSource, units, progress) {
        Ok(adjusted) if !adjusted.changed_sources(system).is_empty() => Some(adjusted),
        Err(Failure::Cancelled) => return Err(Failure::Cancelled),
        // Adjusting the fans is only an offer. If it does not help, the user hears about the fans as they are.
        Ok(_) | Err(_) => None,
    };

    match (kept, adjusted) {
        (Ok(kept), adjusted) => Ok(BalancingOutcome::Mismatch { kept, adjusted }),
        (Err(_), Some(adjusted)) => Ok(BalancingOutcome::Settled(adjusted)),
        (Err(failure), None) => Err(failure),
    }
}

/// Fits corrections to the site readings, and leaves the controls as they are.
pub fn fit_readings(mut system: System, units: UnitSystem, progress: &Progress) -> Result<BalancingOutcome, Failure> {
    let findings = site::fit(&mut system, progress)?.notes(&system, units);
    Ok(BalancingOutcome::Settled(Box::new(ProposedSettings { system, findings, mismatches: Vec::new() })))
}

fn propose(
    mut system: System,
    preparation: Preparation,
    on_mismatch: SourcePolicy,
    units: UnitSystem,
    progress: &Progress,
) -> Result<Box<ProposedSettings>, Failure> {
    // The fit comes first, because the readings were taken without the new controls.
    let mut fit_notes = Vec::new();
    if system.has_readings() {
        fit_notes = site::fit(&mut system, progress)?.notes(&system, units);
    }

    let prepared = match preparation {
        Preparation::Nothing => None,
        Preparation::FitControls(kind) => add_controls(&mut system, kind),
        Preparation::ChoosePlateLengths => Some(choose_plate_lengths(&mut system, progress)?),
    };
    let mut findings = Vec::from_iter(prepared);

    let balanced = balance::balance(&mut system, on_mismatch, progress)?;
    findings.extend(balanced.notes(&system, units));
    findings.extend(fit_notes);

    let mismatches = balanced.margins.into_iter().filter(|margin| !margin.is_matched()).collect();
    Ok(Box::new(ProposedSettings { system, findings, mismatches }))
}
