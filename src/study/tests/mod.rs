mod balancing;
mod commissioning;
mod design;

use super::balance::{Balanced, Mismatch, balance};
use super::*;
use crate::files::examples::Example;
use crate::network::*;
use crate::physics::tee::Direction;
use crate::testing::*;
use crate::units::*;

fn balanced(project: &mut Project) -> Balanced {
    balance(project, Mismatch::KeepSource, &Progress::default()).unwrap()
}

fn worst_error(project: &Project) -> f64 {
    Verdict::of(&solve(project).unwrap(), project.tolerance).worst_error.0.abs()
}

fn texts(notes: Vec<notes::Note>) -> String {
    notes.into_iter().map(|note| note.text + "\n").collect()
}
