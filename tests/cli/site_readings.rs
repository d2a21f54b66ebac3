//! Site readings decide the verdict: "Balanced" must be true of the building, and must follow from the saved project.

use std::fs;

use crate::support::{Folder, Run, assert_all_near, case, case_text, run, verdict};

#[test]
fn a_fan_that_was_measured_to_fall_short_stays_unbalanced_until_new_readings_pass() {
    let folder = Folder::new();
    for name in ["next.csv", "next.ron"] {
        let next = folder.path(name);
        assert_eq!(run("site", case("site-low.csv"), &["-o", &next]).status, 3);
        assert!(verdict(&next, &[]).starts_with("Not balanced: the outlets last read 60.0%"));
        assert_eq!(run("balance", &next, &[]).status, 3);

        // The fan has been set, and what is left is for the dampers.
        let second = folder.write("second.csv", "Outlet,Actual (m3/h)\na,230\nb,175\nc,195\n");
        assert_eq!(run("site", &next, &["--readings", &second, "-o", &folder.path("third.csv")]).status, 0);
        assert!(verdict(folder.path("third.csv"), &[]).starts_with("Balanced"));
    }
}

#[test]
fn too_much_air_and_a_few_low_readings_object_too() {
    let folder = Folder::new();
    for [a, b, c] in [["260", "255", "262"], ["122", "118", ""]] {
        let text = case_text("site-low.csv").replace("122", a).replace("118", b).replace("120", c);
        assert_eq!(run("site", folder.write("read.csv", &text), &[]).status, 3);
    }
}

#[test]
fn a_sign_off_names_the_outlets_that_no_reading_confirms() {
    let folder = Folder::new();
    let said = verdict(case("signoff.csv"), &["--readings", &folder.write("one.csv", "Outlet,Actual (m3/h)\na,201\n")]);
    assert!(said.starts_with("Not balanced: no reading confirms b, c"), "{said}");
    let all = folder.write("all.csv", "Outlet,Actual (m3/h)\na,201\nb,195\nc,208\n");
    assert!(verdict(case("signoff.csv"), &["--readings", &all]).starts_with("Balanced, by measurement"));
}

#[test]
fn readings_that_all_pass_outrank_the_model() {
    let readings = case("blockage-readings.csv");
    let options = ["--readings", readings.to_str().unwrap()];
    assert!(verdict(case("blockage.csv"), &[]).contains("blockage"));
    assert!(verdict(case("blockage.csv"), &options).starts_with("Balanced, by measurement"));

    let folder = Folder::new();
    let plain = "\
        id,from,length_m,diameter_mm,design_m3h,measured_m3h,source_pressure_pa\n\
        m,,5,250,,,30\n\
        a,m,1,160,200,205,\n\
        b,m,40,160,200,190,\n";
    assert!(verdict(folder.write("plain.csv", plain), &[]).starts_with("Balanced, by measurement"));
    // They were not taken at another pressure.
    assert!(verdict(folder.path("plain.csv"), &["--pressure", "5"]).starts_with("Not balanced"));
}

#[test]
fn readings_behind_regulators_need_no_corrections() {
    let folder = Folder::new();
    let options = ["--pressure", "150", "--adjust-source", "-o", &folder.path("set.csv")];
    let fitted = run("site", case("regulators.csv"), &options);
    assert_eq!(fitted.status, 0, "{}", fitted.stderr);
    assert_all_near(&fitted.at_outlets("path_pa"), &[65.98; 3], |_| 0.1);
    let saved = fs::read_to_string(folder.path("set.csv")).unwrap();
    let rows = Run::from_csv(&saved).rows();
    assert!(!rows.is_empty());
    assert!(rows.iter().all(|row| row.get("site_zeta").is_none_or(|zeta| zeta.parse().unwrap_or(0.0) == 0.0)));
}

#[test]
fn readings_that_no_fit_accounts_for_go_on_objecting() {
    let folder = Folder::new();
    let first = folder.write("first.csv", "Outlet,Actual (m3/h)\na,265\nb,240\nc,255\nd,215\n");
    let second = folder.write("second.csv", "Outlet,Actual (m3/h)\na,320\nb,180\nc,250\nd,250\n");
    for name in ["job.ron", "round.csv"] {
        let job = folder.path(name);
        assert_eq!(run("site", throttled_job(&folder), &["--readings", &first, "-o", &job]).status, 0);
        assert_eq!(run("sheet", &job, &["--overwrite", "-o", &job, "--damper-step", "0.1"]).status, 0);
        assert_eq!(run("solve", &job, &["--readings", &second, "-o", &job]).status, 0);
        assert_eq!(run("sheet", &job, &["--overwrite", "-o", &job, "--damper-step", "1"]).status, 0);
        assert!(verdict(&job, &[]).starts_with("Not balanced: no reading confirms a, b"));
    }
    // Naming a fan does not explain why the outlets got 60%.
    assert_eq!(run("site", case("site-low.csv"), &["-o", &folder.path("low.csv")]).status, 3);
    assert!(verdict(folder.path("low.csv"), &["--pressure", "40"]).starts_with("Not balanced"));
}

#[test]
fn readings_stand_where_there_is_nothing_to_set() {
    let text = "\
        id,from,length_m,diameter_mm,design_m3h,terminal_pa,measured_m3h\n\
        m,,5,250,,,\n\
        a,m,2,160,200,20,177\n\
        b,m,2,160,200,20,196\n\
        c,m,2,160,200,20,196\n";
    assert_eq!(run("site", Folder::new().write("bare.csv", text), &[]).status, 3);
}

/// Four outlets of 250 m³/h, whose dampers throttle a fan that is too large.
fn throttled_job(folder: &Folder) -> String {
    let ducts = "\
        id,from,length_m,diameter_mm,design_m3h,terminal_pa,fan_curve\n\
        m,,8,315,,,0:220 1000:160 2000:0\n\
        a,m,3,160,250,25,\n\
        b,m,4,160,250,25,\n\
        c,m,5,160,250,25,\n\
        d,m,6,160,250,25,\n";
    assert_eq!(
        run("balance", folder.write("job.csv", ducts), &["--with", "dampers", "-o", &folder.path("set.ron")]).status,
        0
    );
    folder.path("set.ron")
}

#[test]
fn dampers_that_throttle_less_than_their_table_leave_no_gain_behind_when_they_open() {
    let folder = Folder::new();
    let job = throttled_job(&folder);
    let needed = run("balance", &job, &["--adjust-source"]).at_outlets("path_pa")[0];
    let high = folder.write("high.csv", "Outlet,Actual (m3/h)\na,272\nb,270\nc,271\nd,270\n");
    let fitted = run("site", &job, &["--readings", &high, "--adjust-source"]);
    assert_all_near(&fitted.at_outlets("path_pa"), &[needed; 4], |needed| 0.15 * needed);
}

#[test]
fn a_building_that_passes_by_measurement_is_left_alone() {
    let folder = Folder::new();
    let readings = folder.write("good.csv", "Outlet,Actual (m3/h)\na,250\nb,248\nc,252\nd,249\n");
    assert_eq!(
        run("site", throttled_job(&folder), &["--readings", &readings, "-o", &folder.path("done.ron")]).status,
        0
    );
    assert!(verdict(folder.path("done.ron"), &[]).starts_with("Balanced, by measurement"));
    assert!(verdict(folder.path("done.ron"), &["--flow", "500"]).starts_with("Not balanced"));
    // The model holds this fan to be too small, but every outlet was measured within tolerance.
    let short = folder.write("short.csv", "Outlet,Actual (m3/h)\na,372\nb,368\nc,370\n");
    assert_eq!(
        run("balance", case("small-fan.csv"), &["--with", "dampers", "-o", &folder.path("small.ron")]).status,
        3
    );
    assert_eq!(run("site", folder.path("small.ron"), &["--readings", &short]).status, 0);
}

#[test]
fn an_index_run_is_judged_by_its_one_outlet() {
    let folder = Folder::new();
    let ducts = "\
        id,from,length_m,diameter_mm,design_m3h,terminal_pa,measured_m3h\n\
        s1,,20,400,2400,,\n\
        s2,s1,15,315,1500,,\n\
        s3,s2,4,160,200,40,198\n";
    assert!(verdict(folder.write("index.csv", ducts), &[]).starts_with("Balanced, by measurement"));
}

#[test]
fn a_regulated_flat_that_reads_low_is_the_one_that_is_named() {
    let folder = Folder::new();
    let fitted = run("site", folder.write("low.csv", case_text("regulators.csv").replace(",61,", ",45,")), &[]);
    assert!(
        fitted.status == 3 && fitted.stderr.contains("flat 1") && !fitted.stderr.contains("at flat 3"),
        "{}",
        fitted.stderr
    );
}

#[test]
fn a_failed_reading_that_the_fit_takes_for_scatter_is_no_balance() {
    let folder = Folder::new();
    let readings = folder.write("one-low.csv", "Outlet,Actual (m3/h)\na,250\nb,250\nc,250\nd,222\n");
    assert_eq!(run("site", throttled_job(&folder), &["--readings", &readings, "--reading-spread", "15"]).status, 3);
}

#[test]
fn readings_that_cannot_be_fitted_are_no_success() {
    let done = run("site", case("measured.csv"), &["--measured-pressure", "0.01"]);
    assert!(done.status == 3 && done.stderr.contains("misses the reading at"), "{}", done.stderr);
}

#[test]
fn a_blocked_duct_ends_with_no_settings() {
    let blocked = run("site", case("site-blocked.csv"), &[]);
    assert!(blocked.status == 3 && blocked.stdout.is_empty() && blocked.stderr.contains("b gets 22% of its air"));
}

#[test]
fn three_readings_of_twelve_leave_the_duty_near_its_design() {
    let fitted = run("site", case("office-floor-three-readings.ron"), &["--adjust-source"]);
    assert_eq!(fitted.status, 0);
    assert_all_near(&fitted.at_outlets("path_pa"), &[264.0; 12], |design| 0.12 * design);
}
