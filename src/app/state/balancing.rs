//! The work behind the Balance button and behind the fit to site readings.

use airsplit_engine::study::balance::{
    Compromise, FanMargin, SourcePolicy, add_controls, balance_across_cases, choose_plate_lengths,
    fit_readings_of_other_case,
};
use airsplit_engine::study::{Failure, balance, site};
use airsplit_model::network::{Lock, Placement, Source, System};
use airsplit_model::note::Note;
use airsplit_model::progress::Progress;
use airsplit_model::units::UnitSystem;

/// A copy of a system with new settings, which have not been applied to the project yet.
pub struct ProposedSettings {
    pub system: System,
    pub findings: Vec<Note>,
    /// The margin of each fan that gives more or less than the balanced ducts need.
    pub mismatches: Vec<FanMargin>,
    /// What the settings give, if they were found for all cases together.
    pub compromise: Option<Compromise>,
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
    FitControls(Placement),
    ChoosePlateLengths,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BalanceScope {
    AllCases,
    ShownCase,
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
    scope: BalanceScope,
    units: UnitSystem,
    progress: &Progress,
) -> Result<BalancingOutcome, Failure> {
    if scope == BalanceScope::AllCases && system.shared.has_several_cases() {
        return balance_all_cases(system, preparation, units, progress);
    }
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
    Ok(BalancingOutcome::Settled(Box::new(ProposedSettings {
        system,
        findings,
        mismatches: Vec::new(),
        compromise: None,
    })))
}

/// The user is asked whether the fans may change only if that gives a better balance, or saves energy.
fn balance_all_cases(
    system: &System,
    preparation: Preparation,
    units: UnitSystem,
    progress: &Progress,
) -> Result<BalancingOutcome, Failure> {
    let mut prepared = system.clone();
    let mut findings = fit_readings_of_other_case(&mut prepared, units, progress)?;
    let PreparationNotes { change, fit } = prepare(&mut prepared, preparation, units, progress)?;
    findings.extend(change.into_iter().chain(fit));
    let propose_for = |policy: SourcePolicy| -> Result<Box<ProposedSettings>, Failure> {
        let mut system = prepared.clone();
        let compromise = balance_across_cases(&mut system, policy, progress)?;
        let findings = [vec![compromise.note(&system, units)], findings.clone()].concat();
        Ok(Box::new(ProposedSettings { system, findings, mismatches: Vec::new(), compromise: Some(compromise) }))
    };
    let kept = propose_for(SourcePolicy::KeepSource);
    let adjusted = propose_for(SourcePolicy::AdjustSource);
    progress.report(1.0)?;
    match (kept, adjusted) {
        (Ok(kept), Ok(adjusted))
            if adjusted.compromise.zip(kept.compromise).is_some_and(|(new, old)| new.is_clearly_better_than(&old)) =>
        {
            Ok(BalancingOutcome::Mismatch { kept, adjusted: Some(adjusted) })
        }
        (Ok(only), _) | (Err(_), Ok(only)) => Ok(BalancingOutcome::Settled(only)),
        (Err(failure), Err(_)) => Err(failure),
    }
}

/// What the user should be told of the [`Preparation`], and of the fit to any readings.
struct PreparationNotes {
    change: Option<Note>,
    fit: Vec<Note>,
}

fn prepare(
    system: &mut System,
    preparation: Preparation,
    units: UnitSystem,
    progress: &Progress,
) -> Result<PreparationNotes, Failure> {
    // The fit comes first, because the readings were taken without the new controls.
    let fit = if system.has_readings() { site::fit(system, progress)?.notes(system, units) } else { Vec::new() };
    let change = match preparation {
        Preparation::Nothing => None,
        Preparation::FitControls(placement) => add_controls(system, placement),
        Preparation::ChoosePlateLengths => Some(choose_plate_lengths(system, progress)?),
    };
    Ok(PreparationNotes { change, fit })
}

fn propose(
    mut system: System,
    preparation: Preparation,
    on_mismatch: SourcePolicy,
    units: UnitSystem,
    progress: &Progress,
) -> Result<Box<ProposedSettings>, Failure> {
    let PreparationNotes { change, fit } = prepare(&mut system, preparation, units, progress)?;
    let balanced = balance::balance(&mut system, on_mismatch, progress)?;
    let findings = change.into_iter().chain(balanced.notes(&system, units)).chain(fit).collect();
    let mismatches = balanced.margins.into_iter().filter(|margin| !margin.is_matched()).collect();
    Ok(Box::new(ProposedSettings { system, findings, mismatches, compromise: None }))
}
