//! Tests of the readers and the writers, and what those tests share.

mod catalogues;
mod encodings;
mod errors;
mod fans;
mod flow_tables;
mod foreign_tables;
mod misreads;
mod models;
mod nodes;
#[cfg(feature = "underlays")]
mod plans;
mod projects;
mod reimport;
mod schedules;
mod sounds;
mod workbooks;

use std::path::Path;

use airsplit_model::network::{Part, Project, System};
use airsplit_testing::{Example, *};

use super::*;

/// A small schedule as this program would write it. Tests compare its variants with it.
const CLEAN: &str = "id,from,leg,length_m,diameter_mm,width_mm,height_mm,design_m3h\n\
    Süd,,,2.5,,500,300,\nbüro 1,Süd,branch,1.5,200,,,1250\nhall,Süd,run,4,250,,,300\n";

fn read(bytes: impl Into<Vec<u8>>) -> Result<OpenedDocument, FileError> {
    open::read(bytes.into(), None, &ReadOptions::default())
}

fn read_parts(text: &str) -> Result<Vec<Part>, FileError> {
    catalogue::from_text(text, &ReadOptions::default())
}

/// Options that read each of these headers as the column name beside it.
fn renaming(renames: &[(&str, &str)]) -> ReadOptions {
    let renames = renames.iter().map(|&(header, name)| (header.to_owned(), name.to_owned())).collect();
    ReadOptions { renames, ..ReadOptions::default() }
}

/// Saves to a file that the project was not read from.
fn save(project: &Project, path: &Path, dialect: csv::CsvDialect) -> Result<Option<String>, FileError> {
    save_over(project, path, dialect, None)
}

/// The solved flows of these sections in m³/h, rounded to one decimal.
fn solved_flows(system: &System, names: &[&str]) -> Vec<f64> {
    let solved = airsplit_engine::study::solve(system).unwrap();
    names.iter().map(|name| (m3h(solved.flow(id(system, name))) * 10.0).round() / 10.0).collect()
}

#[track_caller]
fn assert_refused(bytes: impl Into<Vec<u8>>, words: &[&str]) {
    let message = read(bytes).unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

/// A damaged file must not cause a panic. If it is refused there must be a message, and if it solves, its flows must
/// be finite.
fn survives_mutation(bytes: Vec<u8>, seed: u64) {
    let opened = match read(mutated(bytes, seed)) {
        Ok(opened) => opened,
        Err(error) => return assert_ne!(error.to_string(), "", "seed {seed}"),
    };
    for (_, system) in opened.project.systems() {
        if let Ok(solved) = airsplit_engine::study::solve(system) {
            assert!(solved.solution.flows.iter().all(|flow| flow.is_finite()), "seed {seed}");
        }
    }
}
