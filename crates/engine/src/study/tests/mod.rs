mod balancing;
mod commissioning;
mod design;
mod energy;
mod networks;
mod noise;
mod separators;
mod sizing;
mod verdicts;

use airsplit_formats::examples::Example;
use airsplit_model::network::*;
use airsplit_model::physics::tee::Direction;
use airsplit_model::progress::Progress;
use airsplit_model::units::*;

use super::balance::{Balanced, Mismatch, balance};
use super::*;
use crate::testing::*;

fn balanced(system: &mut System) -> Balanced {
    balance(system, Mismatch::KeepSource, &Progress::default()).unwrap()
}

fn worst_error(system: &System) -> f64 {
    Verdict::of(system, &solve(system).unwrap()).worst_error.0.abs()
}
