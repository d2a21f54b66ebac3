//! Versions 1 and 2 open whole: when such a file is saved again, each of its values stands in its new place.

use airsplit_model::network::{End, Point, Source};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Pressure;
use airsplit_testing::{id, project, schedule};

use super::flattened::{Values, flatten};
use super::{VERSION_1, VERSION_1_DEFAULTS, VERSION_1_PLATES, VERSION_2, VERSION_2_PLAN, VERSION_2_WHOLE};
use crate::project::to_text;

/// Opens an older file and saves it. What is saved must open as the same project.
#[track_caller]
fn saved_again(old: &str) -> Values {
    let saved = to_text(&project(old));
    assert_eq!(project(&saved), project(old));

    let values = flatten(&saved);
    assert_eq!(values["version"], "3");
    values
}

/// The path of the entry in one of the case's lists that has all these fields. `None` stands for an absent field.
fn case_entry(new: &Values, list: &str, fields: &[(&str, Option<&str>)]) -> String {
    for index in 0..new.len() {
        let entry = format!("cases/0/{list}/{index}");
        if fields.iter().all(|(field, value)| new.get(&format!("{entry}/{field}")).map(String::as_str) == *value) {
            return entry;
        }
    }
    panic!("the case's {list} have no entry with {fields:?}");
}

/// The path of a duct's entry in the case. `duct` is the duct's index.
fn operation_of(new: &Values, duct: &str) -> String {
    let system = new.get(&format!("ducts/{duct}/system")).map(String::as_str);
    case_entry(new, "ducts", &[("duct", Some(&new[&format!("ducts/{duct}/id")])), ("system", system)])
}

/// Where version 3 keeps the value that version 2 has at `path`.
fn path_in_version_3(path: &str, new: &Values) -> String {
    let steps: Vec<&str> = path.split('/').collect();
    match steps[..] {
        ["running_h" | "filters"] => format!("cases/0/{path}"),
        ["systems", "0", "wind_ms"] => format!("{}/wind_ms", case_entry(new, "weather", &[("system", None)])),
        ["rooms", room, field @ ("supply_m3h" | "extract_m3h")] => {
            let name = &new[&format!("rooms/{room}/name")];
            format!("{}/{field}", case_entry(new, "rooms", &[("room", Some(name))]))
        }
        ["ducts", duct, field @ ("design_m3h" | "shares_room" | "fan")] => {
            format!("{}/{field}", operation_of(new, duct))
        }
        ["ducts", duct, "fan", field @ ("m3h" | "pa")] => format!("{}/fan/{field}", operation_of(new, duct)),
        ["ducts", duct, "fan", "speed_pct"] => format!("{}/fan/pct", operation_of(new, duct)),
        ["ducts", _, "fan", "curve", ..] => path.replace("fan/curve", "fan_curve/points"),
        ["ducts", _, "fan", ..] => path.replace("fan/", "fan_curve/"),
        _ => path.to_owned(),
    }
}

/// Checks one value of version 2, and returns its new path.
#[track_caller]
fn assert_kept(path: &str, value: &str, new: &Values) -> String {
    let new_path = path_in_version_3(path, new);
    let expected = if value == "Fan" { "Speed" } else { value };
    assert_eq!(new.get(&new_path).map(String::as_str), Some(expected), "{path}, as {new_path}");
    new_path
}

#[test]
fn version_2_keeps_every_value_and_gains_no_other() {
    for text in [VERSION_2, VERSION_2_PLAN, VERSION_2_WHOLE] {
        let new = saved_again(text);
        let mut added = new.clone();
        for (path, value) in flatten(text) {
            if path != "version" {
                added.remove(&assert_kept(&path, &value, &new));
            }
        }

        for (path, value) in added {
            let steps: Vec<&str> = path.split('/').collect();
            match steps[..] {
                ["version"] | ["cases", "0", "name"] | ["cases", "0", _, _, "duct" | "room" | "system"] => {}
                ["ducts", duct, "has_fan"] => assert!(new.contains_key(&format!("{}/fan", operation_of(&new, duct)))),
                ["separator_law"] => assert_eq!(value, "Paper"),
                _ => panic!("{path} is new"),
            }
        }
    }
}

#[test]
fn version_2_keeps_the_wind_of_a_later_system_and_ducts_of_one_name_apart() {
    let new = saved_again(
        r#"(version: 2, systems: [(), (wind_ms: 4)], ducts: [
            (id: "a", from: 1, to: 2, diameter_mm: 200, fan: DesignFlow, design_m3h: 100),
            (id: "a", from: 3, to: 4, diameter_mm: 200, fan: DesignFlow, design_m3h: 200, system: 2),
        ])"#,
    );
    assert_eq!(case_entry(&new, "weather", &[("system", Some("2")), ("wind_ms", Some("4"))]), "cases/0/weather/0");
    assert_eq!(new[&format!("{}/design_m3h", operation_of(&new, "0"))], "100");
    assert_eq!(new[&format!("{}/design_m3h", operation_of(&new, "1"))], "200");
}

/// Where version 2 keeps the value that version 1 has at `path`. The first section of each file is at the source.
fn path_in_version_2(path: &str) -> String {
    match path.split('/').next() {
        Some("wind_ms" | "measured_pa") => format!("systems/0/{path}"),
        Some("source") => path.replace("source", "ducts/0/fan"),
        _ => path.replace("sections/", "ducts/"),
    }
}

#[test]
fn version_1_keeps_every_value() {
    for text in [VERSION_1, VERSION_1_PLATES, VERSION_1_DEFAULTS] {
        let old = flatten(text);
        let new = saved_again(text);
        for (path, value) in &old {
            let steps: Vec<&str> = path.split('/').collect();
            match steps[..] {
                // The next test checks the drawing.
                ["version"] | ["sections", _, "drawn_m" | "setback_m", ..] => {}
                ["direction"] => assert_eq!(format!("{:?}", schedule(text).kind()), *value),
                ["sections", duct, "from"] => {
                    let (parent_id, _) = new.iter().find(|&(path, id)| path.ends_with("/id") && id == value).unwrap();
                    assert_eq!(new[&format!("ducts/{duct}/from")], new[&parent_id.replace("/id", "/to")]);
                }
                _ => {
                    assert_kept(&path_in_version_2(path), value, &new);
                }
            }
        }
    }
}

#[test]
fn version_1_keeps_its_drawing() {
    let old = flatten(VERSION_1);
    let system = schedule(&to_text(&project(VERSION_1)));
    let network = &system.network;
    for index in 0..network.len() {
        let value = |field: &str| old.get(&format!("sections/{index}/{field}"));
        let number = |field: &str| value(field).map_or(0.0, |text| text.parse().unwrap());
        let duct = id(&system, value("id").unwrap().trim_matches('"'));

        assert_eq!(network.offset(duct), Point::new(number("drawn_m/0"), number("drawn_m/1")));
        let near_node = network.node(duct, End::Near).place.unwrap();
        assert_eq!((network.drawn_start(duct) - near_node).length(), number("setback_m"));
    }
}

#[test]
fn version_1_keeps_a_source_that_has_no_ducts_yet() {
    let old = project("(version: 1, direction: Exhaust, source: Pressure(pa: 80), sections: [])");
    let system = schedule(&to_text(&old));
    assert_eq!(system.kind(), Direction::Exhaust);
    assert_eq!(system.source(), Source::Pressure(Pressure(80.0)));
}
