//! Exit statuses and messages that must not promise what is not so.

use super::*;

#[test]
fn a_fan_that_is_too_small_is_no_success_unless_its_top_speed_is_raised() {
    let fan = case("fan-weak.txt");
    let options = ["--fan", fan.to_str().unwrap(), "--adjust-source", "--top-speed", "160"];
    let weak = run("balance", case("one-duct.csv"), &options[..3]);
    assert!(weak.status == 3 && weak.messages.contains("this fan is too small"), "{}", weak.messages);
    assert_eq!(run("balance", case("one-duct.csv"), &options).status, 0);
    let past = run("balance", case("one-duct.csv"), &["--fan", options[1], "--speed", "152.7", "--top-speed", "120"]);
    assert!(past.status == 3 && past.messages.contains("past its top speed"), "{}", past.messages);
}

#[test]
fn a_blocked_duct_ends_with_no_settings() {
    let blocked = run("site", case("site-blocked.csv"), &[]);
    assert!(blocked.status == 3 && blocked.out.is_empty() && blocked.messages.contains("b gets 22% of its air"));
}

#[test]
fn three_readings_of_twelve_leave_the_duty_near_its_design() {
    let fitted = run("site", case("office-floor-three-readings.ron"), &["--adjust-source"]);
    assert_eq!(fitted.status, 0);
    assert_all(&fitted.outlets("path_pa"), &[264.0; 12], |design| 0.12 * design);
}

#[test]
fn variants_are_compared_at_the_design_flow_with_the_fan_as_a_second_figure() {
    let compared = run("compare", case("office-floor-three-readings.ron"), &[]);
    assert_all(&compared.column("source_pa", |row| row["variant"] != "tees"), &[264.0, 330.0], |_| 1.0);
    let flow = compared.column("present_flow_m3h", |row| row["variant"] == "separators")[0];
    assert!((0.92 * 3600.0..0.95 * 3600.0).contains(&flow));
}

#[test]
fn an_option_without_effect_says_so() {
    let cases: [(&str, &[&str]); 6] = [
        ("size", &["--outlet-velocity", "2.5"]),
        ("size", &["--friction", "0.5", "--method", "velocity"]),
        ("balance", &["--adjust-source"]),
        ("balance", &["--measured-pressure", "40"]),
        ("design", &["--pressure", "40"]),
        ("solve", &["--separator-law", "plate"]),
    ];
    for (subcommand, options) in cases {
        assert!(
            run(subcommand, case("one-duct.csv"), options).messages.contains(&format!("{} has no effect", options[0]))
        );
    }
    assert!(
        !run("size", case("one-duct.csv"), &["--outlet-velocity", "2.5", "--method", "velocity"])
            .messages
            .contains("no effect")
    );
}

#[test]
fn a_bare_number_stays_si_and_says_so_beside_other_units() {
    let bare = run("design", case("one-duct.csv"), &["--units", "us", "--density", "0.075"]).messages;
    assert!(bare.contains("taken as 0.075 kg/m³") && bare.contains("unlikely"), "{bare}");
    assert_eq!(run("design", case("one-duct.csv"), &["--units", "us", "--density", "0.075 lb/ft3"]).messages, "");
}

#[test]
fn fans_that_work_against_each_other_are_found_unbalanced() {
    let balanced = run("balance", case("opposed-fans.csv"), &["--with", "dampers"]);
    assert!(balanced.status == 3 && balanced.messages.contains("outside tolerance"), "{}", balanced.messages);
    for subcommand in ["compare", "robustness"] {
        assert_eq!(run(subcommand, case("opposed-fans.csv"), &[]).status, 0, "{subcommand}");
    }
}

#[test]
fn air_that_only_goes_round_a_ring_needs_no_pressure_to_pass_through() {
    let compared = run("compare", case("closed-circle.csv"), &[]);
    assert_eq!(compared.rows().into_iter().find(|row| row["variant"] == "dampers").unwrap()["source_pa"], "0");
}
