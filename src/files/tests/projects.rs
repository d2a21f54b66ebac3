use proptest::prelude::*;

use super::*;
use crate::network::ControlKind;
use crate::physics::separator::SeparatorLaw;
use crate::study::balance::{Mismatch, balance};

const VERSION_1: &str = include_str!("../../../tests/formats/version-1.ron");

#[test]
fn the_frozen_version_1_file_opens_whole() {
    // It uses every field and every kind of part, so writing it again shows anything that was dropped.
    assert_eq!(project::to_text(&schedule(VERSION_1)), VERSION_1);
}

#[test]
fn the_frozen_file_of_later_fields_opens_whole() {
    let text = include_str!("../../../tests/formats/version-1-plates.ron");
    assert_eq!(project::to_text(&schedule(text)), text);
}

#[test]
fn a_file_that_says_nothing_gets_the_documented_defaults() {
    let [bare, spelt_out] = [
        include_str!("../../../tests/formats/version-1-defaults.ron"),
        include_str!("../../../tests/formats/version-1-defaults-spelt-out.ron"),
    ];
    assert_eq!(schedule(bare), schedule(spelt_out));
}

#[test]
fn only_the_papers_examples_keep_the_papers_law() {
    for example in Example::ALL {
        let is_papers = matches!(example, Example::PaperTees | Example::PaperSeparators);
        assert_eq!(example.project().separator_law, if is_papers { SeparatorLaw::Paper } else { SeparatorLaw::Plate });
    }
    assert_eq!(schedule(examples::TEMPLATE).separator_law, SeparatorLaw::Plate);
    assert_eq!(schedule(VERSION_1).separator_law, SeparatorLaw::Table);
}

#[test]
fn every_example_opens_and_solves() {
    assert!(
        Example::ALL
            .into_iter()
            .map(Example::project)
            .chain([schedule(examples::TEMPLATE)])
            .all(|project| crate::study::solve(&project).is_ok())
    );
}

#[test]
fn a_hand_edited_project_opens() {
    let edited = format!(
        "\u{feff}// mine (\r\n{}",
        VERSION_1.replace("sections: [", "sections: [ /* id: \" */").replace('\n', "\r\n")
    );
    assert_eq!(read(edited).unwrap().project, schedule(VERSION_1));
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
    assert_refused(text.replace("version: 1,", "version: 2, novelty: 1,"), &["line 2", "newer"]);
    assert_refused(&text[..70], &["truncated"]);
    assert_refused("(".repeat(1_000_000), &["nested"]);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn what_is_saved_opens_equal(seed: u64, name in "\\PC{1,12}x") {
        let mut project = random_tree(seed, 2..=12, Kind::Harsh, either_direction(seed));
        project.network.tidy();
        project.fit_everywhere(ControlKind::ALL[seed as usize / 2 % 2]);
        balance(&mut project, Mismatch::KeepSource, &Default::default()).ok();
        let root = project.network.root().unwrap();
        (project.details.description, project.network[root].name) = (format!("{name}\r\n\"\\"), name);
        assert_eq!(read(project::to_text(&project)).unwrap().project, project);
    }
}

#[test]
fn mutated_projects_never_panic() {
    (0..1500).for_each(|seed| survives_mutation(VERSION_1.into(), seed));
}
