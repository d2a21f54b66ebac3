use airsplit_engine::study::balance::{Mismatch, balance};
use airsplit_model::network::{End, Fault, Placement, Point, Source};
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Pressure;
use proptest::prelude::*;
use strum::{IntoEnumIterator, VariantArray};

use super::*;

const VERSION_1: &str = include_str!("../../../../tests/formats/version-1.ron");

const VERSION_2: &str = include_str!("../../../../tests/formats/version-2.ron");

/// Saving it again shows anything that was dropped. How ducts are joined and drawn is written in another way.
#[track_caller]
fn assert_migrated_whole(old: &str) {
    let squeezed = |text: &str| text.replace([' ', '\n'], "").replace(",)", ")");
    let (new, system) = (project::to_text(&project(old)), schedule(old));
    for line in old.lines().skip(3).map(|line| line.trim().trim_end_matches(',')) {
        let Some(section) = line.strip_prefix("(id: \"") else {
            let is_renamed = ["direction", "sections"].iter().any(|key| line.starts_with(key));
            let line = line.replace("source:", "fan:");
            assert!(is_renamed || squeezed(&new).contains(&squeezed(&line)), "{line} is not in {new}");
            continue;
        };
        let (name, fields) = section.strip_suffix(')').unwrap().split_once('"').unwrap();
        let (fields, drawn) = fields.split_once("drawn_m: (").unwrap_or((fields, ""));
        let (duct, network) = (id(&system, name), &system.network);
        let saved = new.lines().find(|line| line.contains(&format!("(id: \"{name}\""))).unwrap();
        for field in fields.split(", ") {
            match field.strip_prefix("from: ") {
                Some(from) => assert_eq!(network[network.parent(duct).unwrap()].name, from.trim_matches('"')),
                None => assert!(saved.contains(field), "{field} is not in {saved}"),
            }
        }
        let numbers: Vec<f64> = drawn.split([',', ')', ' ']).filter_map(|word| word.parse().ok()).collect();
        if let [x, y, setback @ ..] = &numbers[..] {
            assert_eq!(network.offset(duct), Point::new(*x, *y));
            let start = network.node(duct, End::Near).place.unwrap();
            assert_eq!((network.drawn_start(duct) - start).length(), setback.iter().sum::<f64>());
        }
    }
    assert_eq!(project(&new), project(old));
}

#[test]
fn the_frozen_version_1_files_open_whole() {
    assert_migrated_whole(VERSION_1);
    assert_migrated_whole(include_str!("../../../../tests/formats/version-1-plates.ron"));
    let exhaust = "(version: 1, direction: Exhaust, source: Pressure(pa: 80), sections: [])";
    assert_eq!(
        (schedule(exhaust).kind(), schedule(exhaust).source()),
        (Direction::Exhaust, Source::Pressure(Pressure(80.0)))
    );
}

/// Version 3 is written as version 2 was, but for its number and for always naming the separator law.
#[track_caller]
fn assert_version_2_opens_whole(old: &str) {
    let mut expected = old.replace("version: 2,", "version: 3,");
    if !old.contains("separator_law") {
        expected =
            expected.replace("    damper_step_deg: 1.0,\n", "    damper_step_deg: 1.0,\n    separator_law: Paper,\n");
    }
    assert_eq!(project::to_text(&project(old)), expected);
}

#[test]
fn a_project_that_names_no_law_has_the_default_of_its_version() {
    for (version, law) in [(2, SeparatorLaw::Paper), (3, SeparatorLaw::Plate)] {
        let opened = project(&format!("(version: {version}, ducts: [])"));
        assert_eq!(opened.shared().separator_law, law);
        assert_eq!(project(&project::to_text(&opened)).shared().separator_law, law);
    }
}

#[test]
fn the_frozen_version_2_file_opens_whole() {
    assert_version_2_opens_whole(VERSION_2);
}

#[test]
fn one_frozen_file_uses_every_field_and_opens_whole() {
    assert_version_2_opens_whole(include_str!("../../../../tests/formats/version-2-whole.ron"));
    let frozen = include_str!("../../../../tests/formats/version-3-whole.ron");
    // The air is given in one way or another.
    let dense =
        frozen.replace("Site(", "Density(").replace("temperature_c: 24.0,\n        altitude_m: 300.0", "kgm3: 1.1");
    [frozen, &dense].into_iter().for_each(|text| assert_eq!(project::to_text(&project(text)), text));
    let source = [include_str!("../project/stored.rs"), include_str!("../project/values.rs")].concat();
    let code = source.lines().filter(|line| !["//", "fn ", "=>", "$"].iter().any(|mark| line.contains(mark)));
    let fields: Vec<&str> =
        code.flat_map(|line| line.split([' ', '(', ';'])).filter(|word| word.ends_with(':')).collect();
    assert!(fields.len() > 150);
    for field in fields {
        assert!([frozen, &dense].iter().any(|text| text.split([' ', '(']).any(|word| word == field)), "{field}");
    }
}

#[test]
fn the_frozen_plan_opens_whole() {
    let frozen = include_str!("../../../../tests/formats/version-2-plan.ron");
    assert_version_2_opens_whole(frozen);
    (0..500).for_each(|seed| survives_mutation(frozen.into(), seed));
}

#[test]
fn faults_of_version_2_are_named() {
    let cases = [
        ("room: \"Hall\"", "room: \"Hal\"", "no room is called \"Hal\""),
        ("Catalogue(\"Filter\")", "Catalogue(\"Sieve\")", "no part in the catalogue is called"),
        ("system: 2", "system: 7", "the systems go from 1 to 3"),
        ("from: 1, to: 2,", "from: 2, to: 2,", "the same node"),
        ("(name: \"Hall\"", "(name: \"Office\"", "two rooms are called"),
    ];
    for (old, new, words) in cases {
        assert_refused(VERSION_2.replace(old, new), &[words]);
    }
}

#[test]
fn an_unfinished_system_opens_and_the_others_still_give_results() {
    let project = project(VERSION_2);
    let solves: Vec<bool> =
        project.systems().map(|(_, system)| airsplit_engine::study::solve(system).is_ok()).collect();
    assert_eq!(solves, [true, true, false]);
    let gaps = project.systems().last().unwrap().1.gaps();
    assert!(gaps.iter().any(|gap| gap.cause == Fault::NoSize) && gaps.iter().any(|gap| gap.cause == Fault::NoFan));
}

#[test]
fn a_file_that_says_nothing_gets_the_documented_defaults() {
    let [bare, spelt_out] = [
        include_str!("../../../../tests/formats/version-1-defaults.ron"),
        include_str!("../../../../tests/formats/version-1-defaults-spelt-out.ron"),
    ];
    assert_eq!(schedule(bare), schedule(spelt_out));
}

#[test]
fn only_the_papers_examples_keep_the_papers_law() {
    for example in Example::iter() {
        let is_papers = matches!(example, Example::PaperTees | Example::PaperSeparators);
        assert_eq!(
            example.project().shared().separator_law,
            if is_papers { SeparatorLaw::Paper } else { SeparatorLaw::Plate }
        );
    }
    assert_eq!(schedule(examples::TEMPLATE).shared.separator_law, SeparatorLaw::Plate);
    assert_eq!(schedule(VERSION_1).shared.separator_law, SeparatorLaw::Table);
}

#[test]
fn every_example_opens_and_solves() {
    assert!(
        Example::iter()
            .map(Example::project)
            .chain([project(examples::TEMPLATE)])
            .all(|project| project.systems().all(|(_, system)| airsplit_engine::study::solve(system).is_ok()))
    );
}

#[test]
fn a_hand_edited_project_opens() {
    let edited = format!(
        "\u{feff}// mine (\r\n{}",
        VERSION_1.replace("sections: [", "sections: [ /* id: \" */").replace('\n', "\r\n")
    );
    assert_eq!(read(edited).unwrap().project, project(VERSION_1));
}

#[test]
fn faults_are_named_with_their_line() {
    let text = "(\nversion: 1,\nsections: [\n(id: \"a\", diameter_mm: 200),\n(id: \"b\", from: \"a\", diameter_mm: 100, design_m3h: 50),\n],\n)";
    assert!(read(text).is_ok());
    assert_refused(text.replace("design_m3h", "desing_m3h"), &["line 5", "\"b\"", "desing_m3h"]);
    assert_refused(
        text.replace("200", "NaN").replace("100", "-1"),
        &["line 4, section \"a\"", "finite", "line 5, section \"b\"", "above zero"],
    );
    assert_refused(text.replace("version: 1,", "version: 4, novelty: 1,"), &["line 2", "newer"]);
    assert_refused(&text[..70], &["truncated"]);
    assert_refused("(".repeat(1_000_000), &["nested"]);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn what_is_saved_opens_equal(seed: u64, name in "\\PC{1,12}x") {
        let mut system = match seed % 3 {
            0 => random_tree(seed, 2..=12, Kind::Harsh, either_direction(seed)),
            _ => Listing::random(seed, 2..=12, Kind::Harsh).shuffled(seed).system(),
        };
        airsplit_model::drawing::tidy(&mut system.network);
        system.fit_everywhere(Placement::VARIANTS[seed as usize / 2 % 4]);
        balance(&mut system, Mismatch::KeepSource, &Default::default()).ok();
        let root = system.network.root().unwrap();
        shared(&mut system).details.description = format!("{name}\r\n\"\\");
        system.network[root].name = name;
        let project = Project::from(system);
        assert!(read(project::to_text(&project)).unwrap().project == project);
    }
}

#[test]
fn mutated_projects_never_panic() {
    (0..1500).for_each(|seed| survives_mutation(VERSION_1.into(), seed));
    (0..1500).for_each(|seed| survives_mutation(VERSION_2.into(), seed));
}
