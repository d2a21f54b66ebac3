//! What the tests share: sample systems, seeded random trees and networks, and a comparison of numbers.

mod buildings;
mod models;
mod mutation;
mod networks;
mod trees;

use std::sync::Arc;

pub use airsplit_formats::examples::Example;
use airsplit_formats::{ReadOptions, read_pasted};
use airsplit_model::network::{Project, SectionId, Shared, Source, System};
use airsplit_model::note::Note;
use airsplit_model::physics::fan::Fan;
use airsplit_model::units::{Flow, Quantity, Unit, Units};
pub use buildings::{Building, Features};
pub use models::{Dialect, Model, global_id};
pub use mutation::mutated;
pub use networks::{Listing, random_network};
use proptest::test_runner::{Config, RngSeed};
pub use trees::{Kind, between, either_direction, random_tree};

#[track_caller]
pub fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!(
        (found - expected).abs() <= relative * expected.abs(),
        "found {found}, expected {expected} within {relative}"
    );
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, absolute: f64) {
    assert!((found - expected).abs() <= absolute, "found {found}, expected {expected} ± {absolute}");
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn project(text: &str) -> Project {
    read_pasted(text, &ReadOptions::default()).unwrap().project
}

pub fn first(project: &Project) -> System {
    project[project.first()].clone()
}

/// The first system of a schedule or a project.
pub fn schedule(text: &str) -> System {
    first(&project(text))
}

pub trait FirstSystem {
    fn system(self) -> System;
}

impl FirstSystem for Example {
    fn system(self) -> System {
        first(&self.project())
    }
}

/// The settings of a system that a test uses on its own.
pub fn shared(system: &mut System) -> &mut Shared {
    Arc::make_mut(&mut system.shared)
}

/// The same system, with its first fan doing this.
pub fn with_source(mut system: System, source: Source) -> System {
    system.set_source(source);
    system
}

pub fn fan(text: &str) -> Source {
    Source::Fan(Fan::new(airsplit_formats::fan::read_typed(text, Units::Si).unwrap().curve))
}

pub fn texts(notes: impl IntoIterator<Item = Note>) -> String {
    notes.into_iter().map(|note| note.text + "\n").collect()
}

pub fn id(system: &System, name: &str) -> SectionId {
    system.network.ids().find(|&id| system.network[id].name == name).unwrap_or_else(|| panic!("no section {name}"))
}

pub fn m3h(flow: Flow) -> f64 {
    flow.in_unit(Unit::CubicMetrePerHour)
}
