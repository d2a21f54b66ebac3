mod balancing;
mod commissioning;
mod design;
mod energy;
mod networks;
mod noise;
mod separators;
mod sizing;
mod verdicts;

use super::balance::{Balanced, Mismatch, balance};
use super::*;
use crate::files::examples::Example;
use crate::network::*;
use crate::physics::tee::Direction;
use crate::testing::*;
use crate::units::*;

fn balanced(system: &mut System) -> Balanced {
    balance(system, Mismatch::KeepSource, &Progress::default()).unwrap()
}

fn worst_error(system: &System) -> f64 {
    Verdict::of(system, &solve(system).unwrap()).worst_error.0.abs()
}
