//! "Balanced" must be true of the building, and must follow from the saved project alone.

use super::*;

/// A folder for files that a test writes.
pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    pub fn write(&self, name: &str, text: &str) -> String {
        std::fs::write(self.path(name), text).unwrap();
        self.path(name)
    }
}

fn text_of(name: &str) -> String {
    std::fs::read_to_string(case(name)).unwrap()
}

/// The line of the readable output that gives the verdict.
fn verdict(file: impl Into<PathBuf>, options: &[&str]) -> String {
    let out = String::from_utf8(program("solve", file, options).output().unwrap().stdout).unwrap();
    out.lines().find(|line| line.starts_with("Balanced") || line.starts_with("Not balanced")).unwrap().to_owned()
}

#[test]
fn a_fan_that_was_measured_to_fall_short_stays_unbalanced_until_new_readings_pass() {
    let desk = Desk::new();
    for name in ["next.csv", "next.ron"] {
        let next = desk.path(name);
        assert_eq!(run("site", case("site-low.csv"), &["-o", &next]).status, 3);
        assert!(verdict(&next, &[]).starts_with("Not balanced: the outlets last read 60.0%"));
        assert_eq!(run("balance", &next, &[]).status, 3);

        // The fan has been set, and what is left is for the dampers.
        let second = desk.write("second.csv", "Outlet,Actual (m3/h)\na,230\nb,175\nc,195\n");
        assert_eq!(run("site", &next, &["--readings", &second, "-o", &desk.path("third.csv")]).status, 0);
        assert!(verdict(desk.path("third.csv"), &[]).starts_with("Balanced"));
    }
}

#[test]
fn too_much_air_and_a_few_low_readings_object_too() {
    let desk = Desk::new();
    for [a, b, c] in [["260", "255", "262"], ["122", "118", ""]] {
        let text = text_of("site-low.csv").replace("122", a).replace("118", b).replace("120", c);
        assert_eq!(run("site", desk.write("read.csv", &text), &[]).status, 3);
    }
}

#[test]
fn a_sign_off_names_the_outlets_that_no_reading_confirms() {
    let desk = Desk::new();
    let said = verdict(case("signoff.csv"), &["--readings", &desk.write("one.csv", "Outlet,Actual (m3/h)\na,201\n")]);
    assert!(said.starts_with("Not balanced: no reading confirms b, c"), "{said}");
    let all = desk.write("all.csv", "Outlet,Actual (m3/h)\na,201\nb,195\nc,208\n");
    assert!(verdict(case("signoff.csv"), &["--readings", &all]).starts_with("Balanced, by measurement"));
}

#[test]
fn readings_that_all_pass_outrank_the_model() {
    let readings = case("blockage-readings.csv");
    let options = ["--readings", readings.to_str().unwrap()];
    assert!(verdict(case("blockage.csv"), &[]).contains("blockage"));
    assert!(verdict(case("blockage.csv"), &options).starts_with("Balanced, by measurement"));

    let desk = Desk::new();
    let plain = "id,from,length_m,diameter_mm,design_m3h,measured_m3h,source_pressure_pa\nm,,5,250,,,30\n\
                 a,m,1,160,200,205,\nb,m,40,160,200,190,\n";
    assert!(verdict(desk.write("plain.csv", plain), &[]).starts_with("Balanced, by measurement"));
    // They were not taken at another pressure.
    assert!(verdict(desk.path("plain.csv"), &["--pressure", "5"]).starts_with("Not balanced"));
}

#[test]
fn a_fan_that_cannot_reach_its_duty_shares_its_air_and_is_not_balanced() {
    let desk = Desk::new();
    for options in [&[][..], &["--adjust-source"]] {
        let saved = desk.path("set.ron");
        let balanced = run("balance", case("small-fan.csv"), &[options, &["--with", "dampers", "-o", &saved]].concat());
        assert!(balanced.status == 3 && balanced.messages.contains("110.6%"), "{}", balanced.messages);
        let flows = balanced.outlets("flow_m3h");
        assert_all(&flows, &[flows[0]; 3], |_| 0.1);
        assert!(verdict(&saved, &[]).starts_with("Not balanced: the fan would need 110.6%"));
    }
    let exhaust = run("balance", case("small-fan.csv"), &["--with", "dampers", "--exhaust", "--speed", "108"]);
    assert!(exhaust.status == 3 && exhaust.messages.contains("too small"), "{}", exhaust.messages);
    let faster = ["--with", "dampers", "--adjust-source", "--top-speed", "115"];
    assert_eq!(run("balance", case("small-fan.csv"), &faster).status, 0);
}

#[test]
fn plates_are_made_short_enough_or_the_balance_fails() {
    let desk = Desk::new();
    let saved = desk.path("plates.ron");
    assert_eq!(run("balance", case("plates-overlap.csv"), &["--with", "separators", "-o", &saved]).status, 0);
    let text = std::fs::read_to_string(&saved).unwrap();
    // The tees are 0.6 m apart, and their openings are alike.
    assert_eq!(text.matches("plate_mm: 600.0").count(), 2);
    let long = desk.write("long.ron", &text.replace("plate_mm: 600.0", "plate_mm: 1000.0"));
    let balanced = run("balance", &long, &[]);
    assert!(balanced.status == 3 && balanced.messages.contains("too long to be built"), "{}", balanced.messages);
    let compared = run("compare", case("plates-overlap.csv"), &[]);
    assert_matches(
        &compared.column("source_pa", |row| row["variant"] == "separators"),
        &run("solve", &saved, &[]).outlets("path_pa")[..1],
    );
}

#[test]
fn a_part_far_beyond_its_rating_is_not_balanced() {
    let desk = Desk::new();
    for (flow, status, is_warned) in [(600, 0, false), (900, 0, true), (1800, 3, true)] {
        let text = format!("id,length_m,diameter_mm,design_m3h,loss_pa,rated_m3h\nd,5,400,{flow},150,600\n");
        let balanced = run("balance", desk.write("part.csv", &text), &[]);
        assert_eq!((balanced.status, balanced.messages.contains("rated flow")), (status, is_warned), "{flow}");
    }
    let by_k_factor = desk.write("k.csv", "id,length_m,diameter_mm,design_m3h,terminal_k_ls\nd,5,160,200,10\n");
    assert_eq!(run("balance", by_k_factor, &[]).status, 0);
}

#[test]
fn ducts_with_no_losses_are_not_balanced() {
    let text = "id,length_m,diameter_mm,design_m3h,outlet_zeta\nd,0,250,500,0\n";
    assert_eq!(run("balance", Desk::new().write("none.csv", text), &[]).status, 3);
}

#[test]
fn the_least_velocity_is_checked_on_the_flows_that_occur() {
    assert!(run("solve", case("dust.ron"), &[]).messages.contains("The air in t3 is slower than the least velocity"));
}

#[test]
fn readings_behind_regulators_need_no_corrections() {
    let desk = Desk::new();
    let options = ["--pressure", "150", "--adjust-source", "-o", &desk.path("set.csv")];
    let fitted = run("site", case("regulators.csv"), &options);
    assert_eq!(fitted.status, 0, "{}", fitted.messages);
    assert_all(&fitted.outlets("path_pa"), &[65.98; 3], |_| 0.1);
    let saved = std::fs::read_to_string(desk.path("set.csv")).unwrap();
    let rows = Run { status: 0, out: saved, messages: String::new() }.rows();
    assert!(rows.iter().all(|row| row.get("site_zeta").is_none_or(|zeta| zeta.parse().unwrap_or(0.0) == 0.0)));
}

#[test]
fn a_plate_in_an_angled_entry_and_an_elbow_at_a_fan_are_warned_of() {
    let desk = Desk::new();
    let plate = "id,from,leg,length_m,size_mm,design_m3h,gate,takeoff\nt,,,10,500x300,,,\n\
                 a,t,branch,2,200x200,300,0.4,45° entry\nb,t,run,5,500x300,600,,\n";
    assert!(run("solve", desk.write("plate.csv", plate), &[]).messages.contains("warning: The plate at a stands in"));
    // The air needs 2.5 diameters, or 1 m.
    for (at_pct, is_warned) in [(9, true), (11, false)] {
        let elbow = format!(
            "(version: 3, ducts: [(id: \"d\", from: 1, to: 2, length_m: 10, diameter_mm: 400, fan: DesignFlow, design_m3h: 2000, \
             fittings: [(part: Elbow(style: Smooth, angle_deg: 90, radius_ratio: 1.5), at_pct: {at_pct})])])"
        );
        assert_eq!(
            run("solve", desk.write("elbow.ron", &elbow), &[]).messages.contains("outlet of the fan"),
            is_warned
        );
    }
}

/// Four outlets of 250 m³/h, whose dampers throttle a fan that is too large.
fn throttled_job(desk: &Desk) -> String {
    let ducts = "id,from,length_m,diameter_mm,design_m3h,terminal_pa,fan_curve\nm,,8,315,,,0:220 1000:160 2000:0\n\
                 a,m,3,160,250,25,\nb,m,4,160,250,25,\nc,m,5,160,250,25,\nd,m,6,160,250,25,\n";
    assert_eq!(
        run("balance", desk.write("job.csv", ducts), &["--with", "dampers", "-o", &desk.path("set.ron")]).status,
        0
    );
    desk.path("set.ron")
}

#[test]
fn dampers_that_throttle_less_than_their_table_leave_no_gain_behind_when_they_open() {
    let desk = Desk::new();
    let job = throttled_job(&desk);
    let needed = run("balance", &job, &["--adjust-source"]).outlets("path_pa")[0];
    let high = desk.write("high.csv", "Outlet,Actual (m3/h)\na,272\nb,270\nc,271\nd,270\n");
    let fitted = run("site", &job, &["--readings", &high, "--adjust-source"]);
    assert_all(&fitted.outlets("path_pa"), &[needed; 4], |needed| 0.15 * needed);
}

#[test]
fn a_building_that_passes_by_measurement_is_left_alone() {
    let desk = Desk::new();
    let readings = desk.write("good.csv", "Outlet,Actual (m3/h)\na,250\nb,248\nc,252\nd,249\n");
    assert_eq!(run("site", throttled_job(&desk), &["--readings", &readings, "-o", &desk.path("done.ron")]).status, 0);
    assert!(verdict(desk.path("done.ron"), &[]).starts_with("Balanced, by measurement"));
    assert!(verdict(desk.path("done.ron"), &["--flow", "500"]).starts_with("Not balanced"));
    // The model holds this fan to be too small, but every outlet was measured within tolerance.
    let short = desk.write("short.csv", "Outlet,Actual (m3/h)\na,372\nb,368\nc,370\n");
    assert_eq!(run("balance", case("small-fan.csv"), &["--with", "dampers", "-o", &desk.path("small.ron")]).status, 3);
    assert_eq!(run("site", desk.path("small.ron"), &["--readings", &short]).status, 0);
}

#[test]
fn readings_that_no_fit_accounts_for_go_on_objecting() {
    let desk = Desk::new();
    let first = desk.write("first.csv", "Outlet,Actual (m3/h)\na,265\nb,240\nc,255\nd,215\n");
    let second = desk.write("second.csv", "Outlet,Actual (m3/h)\na,320\nb,180\nc,250\nd,250\n");
    for name in ["job.ron", "round.csv"] {
        let job = desk.path(name);
        assert_eq!(run("site", throttled_job(&desk), &["--readings", &first, "-o", &job]).status, 0);
        assert_eq!(run("sheet", &job, &["--overwrite", "-o", &job, "--damper-step", "0.1"]).status, 0);
        assert_eq!(run("solve", &job, &["--readings", &second, "-o", &job]).status, 0);
        assert_eq!(run("sheet", &job, &["--overwrite", "-o", &job, "--damper-step", "1"]).status, 0);
        assert!(verdict(&job, &[]).starts_with("Not balanced: no reading confirms a, b"));
    }
    // Naming a fan does not explain why the outlets got 60%.
    run("site", case("site-low.csv"), &["-o", &desk.path("low.csv")]);
    assert!(verdict(desk.path("low.csv"), &["--pressure", "40"]).starts_with("Not balanced"));
}

#[test]
fn readings_stand_where_there_is_nothing_to_set() {
    let text = "id,from,length_m,diameter_mm,design_m3h,terminal_pa,measured_m3h\nm,,5,250,,,\n\
                a,m,2,160,200,20,177\nb,m,2,160,200,20,196\nc,m,2,160,200,20,196\n";
    assert_eq!(run("site", Desk::new().write("bare.csv", text), &[]).status, 3);
}

#[test]
fn an_index_run_is_judged_by_its_one_outlet() {
    let desk = Desk::new();
    let ducts = "id,from,length_m,diameter_mm,design_m3h,terminal_pa,measured_m3h\ns1,,20,400,2400,,\ns2,s1,15,315,1500,,\ns3,s2,4,160,200,40,198\n";
    assert!(verdict(desk.write("index.csv", ducts), &[]).starts_with("Balanced, by measurement"));
}

#[test]
fn a_regulated_flat_that_reads_low_is_the_one_that_is_named() {
    let desk = Desk::new();
    let fitted = run("site", desk.write("low.csv", &text_of("regulators.csv").replace(",61,", ",45,")), &[]);
    assert!(
        fitted.status == 3 && fitted.messages.contains("flat 1") && !fitted.messages.contains("at flat 3"),
        "{}",
        fitted.messages
    );
}

#[test]
fn a_failed_reading_that_the_fit_takes_for_scatter_is_no_balance() {
    let desk = Desk::new();
    let readings = desk.write("one-low.csv", "Outlet,Actual (m3/h)\na,250\nb,250\nc,250\nd,222\n");
    assert_eq!(run("site", throttled_job(&desk), &["--readings", &readings, "--reading-spread", "15"]).status, 3);
}
