mod catalogues;
mod conversions;
mod fans;
mod kept;
mod misreads;
mod models;
mod nodes;
#[cfg(feature = "gui")]
mod plans;
mod projects;
mod renewal;
mod reports;
mod schedules;
mod sounds;
mod writing;

use super::examples::Example;
use super::*;
use crate::network::{Project, System};
use crate::testing::*;

fn read(bytes: impl Into<Vec<u8>>) -> Result<Opened, FileError> {
    open::read(bytes.into(), None, &ReadOptions::default())
}

#[track_caller]
fn assert_refused(bytes: impl Into<Vec<u8>>, words: &[&str]) {
    let message = read(bytes).unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

fn mutated(mut bytes: Vec<u8>, seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..bytes.len());
        match random.u8(..5) {
            0 => bytes[at] = random.u8(..),
            1 => bytes.truncate(at + 1),
            2 => {
                bytes.drain(at..(at + random.usize(..9)).min(bytes.len() - 1));
            }
            _ => {
                let insert = random
                    .choice(["0", "-", "e300", "e-300", "\"", ",", "\n", "NaN", "(", "é", "x", "9999999"])
                    .unwrap();
                bytes.splice(at..at, insert.bytes());
            }
        }
    }
    bytes
}

/// Whatever still opens must solve, or fail to, without a panic.
fn survives_mutation(bytes: Vec<u8>, seed: u64) {
    match read(mutated(bytes, seed)) {
        Ok(opened) => assert!(
            opened.project.systems().flat_map(|(_, system)| crate::study::solve(system)).all(|solved| solved
                .solution
                .flows
                .iter()
                .all(|flow| flow.is_finite()))
        ),
        Err(error) => assert!(!error.problems.is_empty()),
    }
}
