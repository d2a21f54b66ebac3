//! A design that could not work as calculated is not called balanced, and gets a warning or a failing exit status.

use std::fs;

use crate::support::{Folder, assert_all_close, assert_all_near, case, run, verdict};

#[test]
fn a_fan_that_cannot_reach_its_duty_shares_its_air_and_is_not_balanced() {
    let folder = Folder::new();
    for options in [&[][..], &["--adjust-source"]] {
        let saved = folder.path("set.ron");
        let balanced = run("balance", case("small-fan.csv"), &[options, &["--with", "dampers", "-o", &saved]].concat());
        assert!(balanced.status == 3 && balanced.stderr.contains("110.6%"), "{}", balanced.stderr);
        let flows = balanced.at_outlets("flow_m3h");
        assert_all_near(&flows, &[flows[0]; 3], |_| 0.1);
        assert!(verdict(&saved, &[]).starts_with("Not balanced: the fan would need 110.6%"));
    }
    let exhaust = run("balance", case("small-fan.csv"), &["--with", "dampers", "--exhaust", "--speed", "108"]);
    assert!(exhaust.status == 3 && exhaust.stderr.contains("too small"), "{}", exhaust.stderr);
    let faster = ["--with", "dampers", "--adjust-source", "--top-speed", "115"];
    assert_eq!(run("balance", case("small-fan.csv"), &faster).status, 0);
}

#[test]
fn a_part_far_beyond_its_rating_is_not_balanced() {
    let folder = Folder::new();
    for (flow, status, is_warned) in [(600, 0, false), (900, 0, true), (1800, 3, true)] {
        let text = format!("id,length_m,diameter_mm,design_m3h,loss_pa,rated_m3h\nd,5,400,{flow},150,600\n");
        let balanced = run("balance", folder.write("part.csv", &text), &[]);
        assert_eq!((balanced.status, balanced.stderr.contains("rated flow")), (status, is_warned), "{flow}");
    }
    let by_k_factor = folder.write("k.csv", "id,length_m,diameter_mm,design_m3h,terminal_k_ls\nd,5,160,200,10\n");
    assert_eq!(run("balance", by_k_factor, &[]).status, 0);
}

#[test]
fn a_plate_in_an_angled_entry_and_an_elbow_at_a_fan_are_warned_of() {
    let folder = Folder::new();
    let plate = "\
        id,from,leg,length_m,size_mm,design_m3h,gate,takeoff\n\
        t,,,10,500x300,,,\n\
        a,t,branch,2,200x200,300,0.4,45° entry\n\
        b,t,run,5,500x300,600,,\n";
    assert!(run("solve", folder.write("plate.csv", plate), &[]).stderr.contains("warning: The plate at a stands in"));
    // The air needs 2.5 diameters, or 1 m.
    for (at_pct, is_warned) in [(9, true), (11, false)] {
        let elbow = format!(
            "(version: 3, ducts: [(id: \"d\", from: 1, to: 2, length_m: 10, diameter_mm: 400, \
             fan: DesignFlow, design_m3h: 2000, \
             fittings: [(part: Elbow(style: Smooth, angle_deg: 90, radius_ratio: 1.5), at_pct: {at_pct})])])"
        );
        assert_eq!(
            run("solve", folder.write("elbow.ron", &elbow), &[]).stderr.contains("outlet of the fan"),
            is_warned
        );
    }
}

#[test]
fn plates_are_made_short_enough_or_the_balance_fails() {
    let folder = Folder::new();
    let saved = folder.path("plates.ron");
    assert_eq!(run("balance", case("plates-overlap.csv"), &["--with", "separators", "-o", &saved]).status, 0);
    let text = fs::read_to_string(&saved).unwrap();
    // The tees are 0.6 m apart, and their openings are alike.
    assert_eq!(text.matches("plate_mm: 600.0").count(), 2);
    let long = folder.write("long.ron", text.replace("plate_mm: 600.0", "plate_mm: 1000.0"));
    let balanced = run("balance", &long, &[]);
    assert!(balanced.status == 3 && balanced.stderr.contains("too long to be built"), "{}", balanced.stderr);
    let compared = run("compare", case("plates-overlap.csv"), &[]);
    assert_all_close(
        &compared.column_where("source_pa", |row| row["variant"] == "separators"),
        &run("solve", &saved, &[]).at_outlets("path_pa")[..1],
    );
}

#[test]
fn ducts_with_no_losses_are_not_balanced() {
    let text = "id,length_m,diameter_mm,design_m3h,outlet_zeta\nd,0,250,500,0\n";
    assert_eq!(run("balance", Folder::new().write("none.csv", text), &[]).status, 3);
}

#[test]
fn the_least_velocity_is_checked_on_the_flows_that_occur() {
    assert!(run("solve", case("dust.ron"), &[]).stderr.contains("The air in t3 is slower than the least velocity"));
}

#[test]
fn a_fan_that_is_too_small_is_no_success_unless_its_top_speed_is_raised() {
    let fan = case("fan-weak.txt");
    let options = ["--fan", fan.to_str().unwrap(), "--adjust-source", "--top-speed", "160"];
    let weak = run("balance", case("one-duct.csv"), &options[..3]);
    assert!(weak.status == 3 && weak.stderr.contains("this fan is too small"), "{}", weak.stderr);
    assert_eq!(run("balance", case("one-duct.csv"), &options).status, 0);
    let past = run("balance", case("one-duct.csv"), &["--fan", options[1], "--speed", "152.7", "--top-speed", "120"]);
    assert!(past.status == 3 && past.stderr.contains("past its top speed"), "{}", past.stderr);
}
