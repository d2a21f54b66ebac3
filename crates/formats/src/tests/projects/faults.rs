//! Each fault of a project file gets a message that names its place.

use super::VERSION_2;
use crate::tests::{assert_refused, read};

const WITH_CASE: &str = r#"(
    version: 3,
    rooms: [(name: "Office")],
    systems: [(name: "Supply")],
    ducts: [
        (id: "main", from: 1, to: 2, diameter_mm: 200, has_fan: true),
        (id: "desk", from: 2, to: 3, diameter_mm: 160, room: "Office"),
    ],
    cases: [(
        name: "Design",
        weather: [(wind_ms: 2)],
        rooms: [(room: "Office", supply_m3h: 100)],
        ducts: [
            (duct: "main", fan: Pressure(pa: 50)),
            (duct: "desk", design_m3h: 100),
        ],
    )],
)"#;

/// With `old` replaced by `new`, the text must be refused with one message, which starts with `expected`.
#[track_caller]
fn assert_only_fault(text: &str, old: &str, new: &str, expected: &str) {
    assert!(text.contains(old), "the text has no {old}");
    let message = read(text.replacen(old, new, 1)).unwrap_err().to_string();
    assert!(message.starts_with(expected) && message.lines().count() == 1, "{message}");
}

#[test]
fn each_fault_within_a_case_is_named_with_its_line() {
    assert!(read(WITH_CASE).is_ok());
    let faults = [
        ("(wind_ms: 2)", "(wind_ms: 2), (system: 1)", "line 11: the case gives the weather of system 1 twice"),
        ("(wind_ms: 2)", "(system: 2)", "line 11: the case gives the weather of system 2, but there is no such"),
        ("(room: \"Office\",", "(room: \"Ofice\",", "line 12: no room is called \"Ofice\""),
        ("(room: \"Office\",", "(room: \"Office\"), (room: \"Office\",", "line 12: the case lists room \"Office\" tw"),
        ("duct: \"desk\"", "duct: \"main\"", "line 15: the case lists duct \"main\" twice"),
        ("duct: \"desk\"", "duct: \"dusk\"", "line 15: the case lists duct \"dusk\", but system 1 has no such duct"),
        ("design_m3h: 100", "system: 2", "line 15: the case lists duct \"desk\", but system 2 has no such duct"),
        ("design_m3h: 100", "fan: DesignFlow", "line 15, section \"desk\": the case sets its fan, but it has none"),
        ("Pressure(pa: 50)", "Speed(pct: 80)", "line 14, section \"main\": the case sets its fan's speed, but"),
        ("design_m3h: 100", "design_m3h: -1", "line 15, section \"desk\": the design flow must be"),
        ("design_m3h", "desing_m3h", "line 15: unknown field \"desing_m3h\""),
        ("    )],", "    ),\n(name: \"N\", ducts: [(duct: \"x\")])],", "line 18: the case lists duct \"x\", but"),
    ];
    for (old, new, expected) in faults {
        assert_only_fault(WITH_CASE, old, new, expected);
    }
}

#[test]
fn a_fault_of_a_duct_keeps_the_ducts_line_beside_a_fault_of_its_case() {
    let text = WITH_CASE.replace("160", "-160").replace("design_m3h: 100", "design_m3h: -1");
    assert_refused(text, &["line 7, section \"desk\": the diameter", "line 15, section \"desk\": the design flow"]);
}

#[test]
fn a_field_that_belongs_in_the_case_is_named_with_its_line() {
    let misplaced = [
        (2, "version: 3", "running_h: 10"),
        (2, "version: 3", "filters: Dirty"),
        (3, "name: \"Office\"", "extract_m3h: 10"),
        (4, "name: \"Supply\"", "wind_ms: 1"),
        (6, "has_fan: true", "fan: DesignFlow"),
        (7, "diameter_mm: 160", "design_m3h: 10"),
        (7, "diameter_mm: 160", "shares_room: true"),
    ];
    for (line, before, field) in misplaced {
        let expected = format!("line {line}: this project has a case, so");
        assert_only_fault(WITH_CASE, before, &format!("{before}, {field}"), &expected);
    }
}

#[test]
fn a_fan_in_the_forms_of_both_versions_is_refused() {
    let both = "fan: DesignFlow, fan_curve: (points: [])";
    assert_only_fault(WITH_CASE, "has_fan: true", both, "line 6, section \"main\": give either fan or fan_curve");
}

#[test]
fn faults_of_version_2_are_named() {
    let faults = [
        ("room: \"Hall\"", "room: \"Hal\"", "no room is called \"Hal\""),
        ("Catalogue(\"Filter\")", "Catalogue(\"Sieve\")", "no part in the catalogue is called"),
        ("system: 2", "system: 7", "the systems go from 1 to 3"),
        ("from: 1, to: 2,", "from: 2, to: 2,", "the same node"),
        ("design_m3h: 300.0", "design_m3h: -1", "line 44, section \"hall\": the design flow"),
    ];
    for (old, new, words) in faults {
        assert_refused(VERSION_2.replace(old, new), &[words]);
    }
}

#[test]
fn two_rooms_or_ducts_of_one_name_in_version_2_are_not_blamed_on_a_case() {
    let twin_room = "(name: \"Office\", supply_m3h: 10), (name: \"Hall\"";
    assert_only_fault(VERSION_2, "(name: \"Hall\"", twin_room, "two rooms are called \"Office\"");
    assert_only_fault(VERSION_2, "id: \"desk 2\"", "id: \"desk 1\"", "line 50, section \"desk 1\": duplicate id");
}

#[test]
fn faults_of_version_1_are_named_with_their_line() {
    let text = r#"(
        version: 1,
        sections: [
            (id: "a", diameter_mm: 200),
            (id: "b", from: "a", diameter_mm: 100, design_m3h: 50),
        ],
    )"#;
    assert!(read(text).is_ok());
    assert_only_fault(text, "design_m3h", "desing_m3h", "line 5, section \"b\": unknown field \"desing_m3h\"");
    assert_only_fault(text, "200", "200, fittings: [(part: Catalogue(\"x\"))]", "line 4, section \"a\": format vers");
    assert_refused(
        text.replace("200", "NaN").replace("100", "-1"),
        &["line 4, section \"a\"", "finite", "line 5, section \"b\"", "above zero"],
    );
    assert_refused(text.replace("version: 1,", "version: 4, novelty: 1,"), &["line 2", "newer"]);
    assert_refused(&text[..70], &["truncated"]);
    assert_refused("(".repeat(1_000_000), &["nested"]);
}
