mod catalogues;
mod fans;
mod kept;
mod misreads;
mod models;
mod nodes;
#[cfg(feature = "underlays")]
mod plans;
mod projects;
mod renewal;
mod schedules;
mod sounds;

use airsplit_model::network::{Project, System};
use airsplit_testing::{Example, *};

use super::*;

fn read(bytes: impl Into<Vec<u8>>) -> Result<Opened, FileError> {
    open::read(bytes.into(), None, &ReadOptions::default())
}

#[track_caller]
fn assert_refused(bytes: impl Into<Vec<u8>>, words: &[&str]) {
    let message = read(bytes).unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

/// Whatever still opens must solve, or fail to, without a panic.
fn survives_mutation(bytes: Vec<u8>, seed: u64) {
    match read(mutated(bytes, seed)) {
        Ok(opened) => assert!(
            opened.project.systems().flat_map(|(_, system)| airsplit_engine::study::solve(system)).all(|solved| solved
                .solution
                .flows
                .iter()
                .all(|flow| flow.is_finite()))
        ),
        Err(error) => assert!(!error.messages().is_empty()),
    }
}
