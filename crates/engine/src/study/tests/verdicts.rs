//! What a verdict, a comparison or a setting sheet promises must be true.

use strum::IntoEnumIterator;

use super::*;

#[test]
fn the_worst_outlet_passes_where_least_squares_would_fail_it() {
    for start in ["19", "0", "45"] {
        let mut system = schedule(&format!(
            "id,from,leg,length_m,diameter_mm,loss_pa,design_m3h,damper_deg\nmain,,,5,315,,,\n\
             a,main,branch,4,160,20,150,{start}\n\
             b,main,branch,14,160,20,150,\nc,main,branch,10,160,20,250,\nd,main,branch,14,160,20,200,0\n"
        ));
        balanced(&mut system);
        assert!(worst_error(&system) <= 0.1, "{start}");
    }
}

#[test]
fn variants_are_compared_at_the_design_flow_whatever_drives_them() {
    let by_design = Example::FiveBranches.system();
    let by_pressure = with_source(by_design.clone(), Source::Pressure(Pressure(3.0)));
    let by_design = compared(&by_design);
    let by_pressure = compared(&by_pressure);
    for variant in Variant::iter() {
        let held = by_design.get(variant).unwrap();
        let driven = by_pressure.get(variant).unwrap();
        assert_eq!(held.source_pressure, driven.source_pressure);
        // Losses go nearly with the square of the flow.
        let flow = driven.with_own_source.clone().unwrap().unwrap().flow;
        assert_close(m3h(flow), 1250.0 * (3.0 / held.source_pressure.0).sqrt(), 0.01);
    }
}

#[test]
fn the_sheet_chooses_its_roundings_together_and_drops_stale_readings() {
    let mut system = schedule(
        "id,from,leg,length_m,diameter_mm,loss_pa,design_m3h,damper_deg,measured_m3h\nmain,,,5,315,,,,\n\
         store,main,branch,2,160,10,150,52.8312082,151\ntrunk,main,run,10,315,,,,\n\
         office,trunk,branch,2,200,20,300,47.2857705,\nhall,trunk,run,20,250,100,800,0,\n",
    );
    shared(&mut system).damper_step = Angle(5.0);
    let sheet = sheet::SettingSheet::of(&system).unwrap();
    let blades: Vec<_> = sheet.controls.iter().map(|&control| sheet.setting(control).unwrap()).collect();
    assert_eq!(blades, [55.0, 50.0, 0.0].map(|angle| Setting::Blade(Angle(angle))));
    assert_near(sheet.verdict(&system).worst_error.0, -0.079, 0.0005);
    sheet.apply(&mut system);
    assert!(!system.has_readings());
}

#[test]
fn a_path_with_no_resistance_is_named_and_no_other_is_blamed() {
    let mut system = schedule(
        "id,from,leg,length_m,diameter_mm,design_m3h,outlet_zeta,junction_zeta\nm,,,0,250,,,\n\
         a,m,branch,2,160,200,,\nb,m,run,0,250,400,0,0\n",
    );
    let notes = notes_text(&system, &solve(&system).unwrap());
    assert!(notes.starts_with("The path to b has no resistance at all") && !notes.contains("smaller"));
    system.set_source(Source::Pressure(Pressure(10.0)));
    assert!(solve(&system).unwrap_err().message(&system, UnitSystem::Si).contains("\"b\" has no resistance"));
}

#[test]
fn a_run_that_grows_at_a_tee_is_said_to_include_a_taper() {
    let system = schedule(
        "id,from,leg,diameter_mm,loss_pa,design_m3h\nsmall,,,200,,\n\
         spare,small,branch,100,10,0\nlarge,small,run,400,,1500\n",
    );
    let solved = solve(&system).unwrap();
    assert_near(solved.source_pressure().0, 30.7, 0.05);
    assert!(notes_text(&system, &solved).contains("taper: large"));
}

#[test]
fn adjusting_the_source_never_turns_a_pass_into_a_failure() {
    for pressure in [60.0, 20.0] {
        let mut system = schedule(
            "id,from,leg,length_m,size_mm,design_m3h\nt,,,2,500x300,\nb,t,branch,1,160,300\ne,t,run,3,500x300,4455\n",
        );
        assert!(worst_error(&system) > 0.1);
        system.set_source(Source::Pressure(Pressure(pressure)));
        balanced_with_adjusted_source(&mut system);
        assert!(worst_error(&system) < 0.1);
    }
}

#[test]
fn a_comparison_names_what_speaks_against_it() {
    let system = schedule(include_str!("../../../../../tests/cases/site-blocked.csv"));
    let comparison = compared(&system);
    assert!(comparison.sentence(&system, UnitSystem::Si).ends_with("But b was measured at 57.0 of 250 m³/h."));
}

#[test]
fn a_few_controls_are_rounded_further_where_only_that_passes() {
    let mut system = schedule(
        "id,from,leg,length_m,size_mm,design_m3h,loss_pa,damper_deg,air_direction\nt0,,,0,400x300,,,,exhaust\n\
         b0,t0,branch,0,125,500,20,0,\n\
         t1,t0,run,5,400x300,,,,\nb1,t1,branch,3,200,100,50,62.8,\ne,t1,run,3,400x300,300,30,72.59,\n",
    );
    shared(&mut system).damper_step = Angle(5.0);
    sheet::SettingSheet::of(&system).unwrap().apply(&mut system);
    assert!(worst_error(&system) < 0.1);
}

#[test]
fn a_fan_that_is_too_small_gets_a_note_whether_or_not_the_outlet_fails() {
    // The duct needs 432 Pa at 1500 m³/h. The first fan then falls 4% short of that flow, and the second 22%.
    let duct = "id,length_m,diameter_mm,zeta,outlet_zeta,design_m3h\nduct,0,250,10,0,1500\n";
    for (curve, outlets_outside) in [("0 760\n3000 0", 0), ("0 430\n3000 0", 1)] {
        let system = with_source(schedule(duct), fan(curve));
        let solved = solve(&system).unwrap();
        let verdict = Verdict::of(&system, &solved);
        assert_eq!(verdict.outside, outlets_outside);
        assert!(!verdict.is_balanced());
        assert!(notes_text(&system, &solved).contains("Choose a larger fan"));
    }
}
