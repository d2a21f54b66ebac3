//! Tests of the studies, and the helpers that they share.

mod balancing;
mod built_ducts;
mod commissioning;
mod energy;
mod fans;
mod networks;
mod noise;
mod pressures;
mod separators;
mod simulated_trunks;
mod site_fit;
mod site_learning;
mod site_steps;
mod sizing;
mod verdicts;
mod wakes;

use airsplit_formats::examples::Example;
use airsplit_model::network::*;
use airsplit_model::physics::tee::Direction;
use airsplit_model::progress::Progress;
use airsplit_model::units::*;

use super::balance::{Balanced, SourcePolicy, balance};
use super::compare::{Comparison, Variant};
use super::*;
use crate::solver::Solved;
use crate::testing::*;

/// Balances a system, and leaves its fans as they are.
fn balanced(system: &mut System) -> Balanced {
    balance(system, SourcePolicy::KeepSource, &Progress::default()).unwrap()
}

fn balanced_with_adjusted_source(system: &mut System) -> Balanced {
    balance(system, SourcePolicy::AdjustSource, &Progress::default()).unwrap()
}

fn compared(system: &System) -> Comparison {
    Comparison::of(system, &Progress::default()).unwrap()
}

/// The error of the worst outlet, without its sign, in a fresh solve.
fn worst_error(system: &System) -> f64 {
    Verdict::of(system, &solve(system).unwrap()).worst_error.0.abs()
}

fn verdict_text(system: &System, solved: &Solved) -> String {
    Verdict::of(system, solved).sentence(system, solved, UnitSystem::Si)
}

fn notes_text(system: &System, solved: &Solved) -> String {
    texts(notes::of(system, solved, &Verdict::of(system, solved), UnitSystem::Si))
}

/// Balances a system, and returns the notes on that balance.
fn balancing_advice(system: &mut System) -> String {
    texts(balanced(system).notes(system, UnitSystem::Si))
}

/// The setting at which `control` gives its section the design flow.
fn guide_mark(system: &System, control: Control) -> Setting {
    guide::ControlGuide::of(compile(system).unwrap(), control, &Progress::default()).unwrap().design_setting.unwrap()
}
