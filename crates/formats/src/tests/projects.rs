//! Project files: what is saved opens equal, older versions open whole, and faults are named.

mod faults;
mod flattened;
mod migration;

use airsplit_engine::study::balance::{SourcePolicy, balance};
use airsplit_engine::study::solve;
use airsplit_model::network::{Fault, Placement, Project, Source};
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_testing::{
    Example, RandomNetwork, TreeKind, assert_close, either_direction, project, random_tree, schedule, seeded, shared,
};
use proptest::prelude::*;
use strum::{IntoEnumIterator, VariantArray};

use super::{read, survives_mutation};
use crate::examples::TEMPLATE;
use crate::project::to_text;

const VERSION_1: &str = include_str!("../../../../tests/formats/version-1.ron");
const VERSION_1_PLATES: &str = include_str!("../../../../tests/formats/version-1-plates.ron");
const VERSION_1_DEFAULTS: &str = include_str!("../../../../tests/formats/version-1-defaults.ron");
const VERSION_1_SPELT_OUT: &str = include_str!("../../../../tests/formats/version-1-defaults-spelt-out.ron");
const VERSION_2: &str = include_str!("../../../../tests/formats/version-2.ron");
const VERSION_2_PLAN: &str = include_str!("../../../../tests/formats/version-2-plan.ron");
const VERSION_2_WHOLE: &str = include_str!("../../../../tests/formats/version-2-whole.ron");
const VERSION_3_WHOLE: &str = include_str!("../../../../tests/formats/version-3-whole.ron");
const VERSION_3_ROOMS: &str = include_str!("../../../../tests/formats/version-3-rooms.ron");
const VERSION_3_CASES: &str = include_str!("../../../../tests/formats/version-3-cases.ron");

/// A project gives its air in only one way, so the frozen file cannot show this way too.
fn version_3_with_air_density() -> String {
    VERSION_3_WHOLE.replace("Site(", "Density(").replace("temperature_c: 24.0,\n        altitude_m: 300.0", "kgm3: 1.1")
}

/// Nor can a project have two standards.
fn version_3_with_own_rates() -> String {
    VERSION_3_ROOMS
        .replace("En(", "Own(")
        .replace("category: I,", "per_person_m3h: 30.0,")
        .replace("pollution: VeryLow,", "per_area_lsm2: 0.5,")
}

/// The names of the fields that a file of stored types declares.
fn declared_fields(source: &str) -> Vec<&str> {
    let mut fields = Vec::new();
    for line in source.lines() {
        let is_declaration = !["//", "fn ", "=>", "$"].iter().any(|mark| line.contains(mark));
        if is_declaration {
            fields.extend(line.split_whitespace().filter_map(|word| word.strip_suffix(':')));
        }
    }
    fields
}

#[track_caller]
fn assert_each_field_is_used(fields: &[&str], files: &[&str]) {
    let paths: Vec<String> = files.iter().flat_map(|file| flattened::flatten(file).into_keys()).collect();
    for field in fields {
        let is_used = paths.iter().any(|path| path.split('/').any(|step| step == *field));
        assert!(is_used, "no frozen file has {field}");
    }
}

#[test]
fn every_stored_field_stands_in_a_frozen_file() {
    let mut fields = declared_fields(include_str!("../project/stored/project.rs"));
    fields.extend(declared_fields(include_str!("../project/stored/values.rs")));
    fields.extend(declared_fields(include_str!("../project/stored/site.rs")));
    assert!(fields.len() > 150);
    // Only version 2 gives a fan's curve together with its speed.
    fields.retain(|field| !["speed_pct", "curve"].contains(field));
    assert_each_field_is_used(
        &fields,
        &[
            VERSION_3_WHOLE,
            VERSION_3_CASES,
            VERSION_3_ROOMS,
            &version_3_with_air_density(),
            &version_3_with_own_rates(),
        ],
    );

    let version_1_fields = declared_fields(include_str!("../project/stored/version_1.rs"));
    assert!(version_1_fields.len() > 40);
    assert_each_field_is_used(&version_1_fields, &[VERSION_1, VERSION_1_PLATES]);
}

#[test]
fn the_frozen_version_3_file_is_saved_as_it_stands() {
    for text in
        [VERSION_3_WHOLE, VERSION_3_CASES, VERSION_3_ROOMS, &version_3_with_air_density(), &version_3_with_own_rates()]
    {
        assert_eq!(to_text(&project(text)), text);
    }
}

#[test]
fn each_example_is_stored_as_it_would_be_saved() {
    for example in Example::iter() {
        assert_eq!(to_text(&example.project()), example.text().replace("\r\n", "\n"), "{}", example.key());
    }
}

#[test]
fn a_project_that_names_no_law_has_the_default_of_its_version() {
    for (version, law) in [(2, SeparatorLaw::Paper), (3, SeparatorLaw::Plate)] {
        let opened = project(&format!("(version: {version}, ducts: [])"));
        assert_eq!(opened.shared().separator_law, law);
        assert_eq!(project(&to_text(&opened)).shared().separator_law, law);
    }
}

#[test]
fn a_file_that_says_nothing_gets_the_documented_defaults() {
    assert_eq!(project(VERSION_1_DEFAULTS), project(VERSION_1_SPELT_OUT));
}

#[test]
fn a_fan_that_the_case_does_not_set_runs_at_full_speed_or_gives_the_design_flow() {
    let source_with = |fan: &str| {
        let text = format!("(version: 3, ducts: [(id: \"a\", from: 1, to: 2, diameter_mm: 200, {fan})])");
        schedule(&text).source()
    };
    assert_eq!(source_with("has_fan: true"), Source::DesignFlow);

    let curve = "fan_curve: (points: [(flow_m3h: 0, pressure_pa: 90), (flow_m3h: 900, pressure_pa: 0)])";
    let Source::Fan(fan) = source_with(curve) else { panic!("the curve is not used") };
    assert_close(fan.speed.0, 1.0, 1e-12);
}

#[test]
fn an_unfinished_system_opens_and_the_others_still_give_results() {
    let project = project(VERSION_2);
    let solves: Vec<bool> = project.systems().map(|(_, system)| solve(system).is_ok()).collect();
    assert_eq!(solves, [true, true, false]);

    let (_, sketch) = project.systems().last().unwrap();
    let gaps: Vec<Fault> = sketch.gaps().into_iter().map(|gap| gap.cause).collect();
    assert!(gaps.contains(&Fault::NoSize) && gaps.contains(&Fault::NoFan), "{gaps:?}");
}

#[test]
fn only_the_papers_examples_keep_the_papers_law() {
    for example in Example::iter() {
        let is_from_paper = matches!(example, Example::PaperTees | Example::PaperSeparators);
        let expected = if is_from_paper { SeparatorLaw::Paper } else { SeparatorLaw::Plate };
        assert_eq!(example.project().shared().separator_law, expected);
    }
    assert_eq!(schedule(TEMPLATE).shared.separator_law, SeparatorLaw::Plate);
    assert_eq!(schedule(VERSION_1).shared.separator_law, SeparatorLaw::Table);
}

#[test]
fn every_example_opens_and_solves() {
    for example in Example::iter().map(Example::project).chain([project(TEMPLATE)]) {
        for (_, system) in example.systems() {
            assert!(solve(system).is_ok(), "{}", example.shared().details.title);
        }
    }
}

#[test]
fn a_hand_edited_project_opens() {
    let commented = VERSION_1.replace("sections: [", "sections: [ /* id: \" */");
    let edited = format!("\u{feff}// mine (\n{commented}").replace('\n', "\r\n");
    let opened = read(edited).unwrap();
    assert_eq!(opened.project, project(VERSION_1));
    assert_eq!(opened.surplus, ["its comments, as on line 1"]);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn what_is_saved_opens_equal(seed: u64, name in "\\PC{1,12}x") {
        let mut system = match seed % 3 {
            0 => random_tree(seed, 2..=12, TreeKind::Harsh, either_direction(seed)),
            _ => RandomNetwork::random(seed, 2..=12, TreeKind::Harsh).shuffled(seed).system(),
        };
        airsplit_model::drawing::tidy(&mut system.network);
        system.fit_everywhere(Placement::VARIANTS[seed as usize / 2 % 4]);
        // Balancing is only meant to give the controls uneven settings, so it need not succeed.
        balance(&mut system, SourcePolicy::KeepSource, &Default::default()).ok();

        let root = system.network.root().unwrap();
        shared(&mut system).details.description = format!("{name}\r\n\"\\");
        system.network[root].name = name;
        let project = Project::from(system);
        assert!(read(to_text(&project)).unwrap().project == project);
    }
}

#[test]
fn mutated_projects_never_panic() {
    for (text, count) in [(VERSION_1, 1500), (VERSION_2, 1500), (VERSION_2_PLAN, 500), (VERSION_3_WHOLE, 500)] {
        for seed in 0..count {
            survives_mutation(text.into(), seed);
        }
    }
}
