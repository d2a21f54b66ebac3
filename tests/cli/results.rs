//! Noise, energy, comparisons and parts, against sums made by hand.

use super::*;

fn run_on(subcommand: &str, name: &str, text: &str, options: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    run(subcommand, path, options)
}

fn room_level(schedule: &str, room: &str, options: &[&str]) -> f64 {
    let options: Vec<&str> = ["--by-room"].into_iter().chain(options.iter().copied()).collect();
    run_on("noise", "a.csv", schedule, &options).column("lpa", |row| row["room"] == room)[0]
}

fn shown(subcommand: &str, file: PathBuf, options: &[&str]) -> String {
    String::from_utf8(program(subcommand, file, options).output().unwrap().stdout).unwrap()
}

#[test]
fn a_makers_fan_sound_goes_with_its_speed() {
    let schedule = "id,length_m,diameter_mm,design_m3h,terminal_pa,fan_curve,fan_sound_db,room\n\
        d,8,315,600,15,0:300 900:240 1500:120 1900:0,80 78 76 74 70 66 60 54,Office\n";
    let at = |schedule: &str, speed: &str| room_level(schedule, "Office", &["--speed", speed]);
    // The maker's figures as they stand give 70 dB(A).
    assert_all(&[at(schedule, "39")], &[70.0 - 20.447], |_| 0.5);
    // With a fan that drowns the terminal, the level falls by 50 lg 0.39.
    let loud = schedule.replace("80 78 76 74 70 66 60 54", "120 120 120 120 120 120 120 120");
    assert_all(&[at(&loud, "39") - at(&loud, "100")], &[-20.447], |_| 0.005);
}

#[test]
fn a_silencers_loss_is_no_terminal() {
    let schedule = "id,from,length_m,diameter_mm,design_m3h,loss_pa,silencer_db,fan_sound_db,room\n\
        main,,3,250,,,,55 55 52 50 48 45 40 35,\nend,main,2,250,800,40,8 14 24 35 40 35 25 18,,Office\n";
    // 19 dB(A) from the fan and the ducts, and about 10 from the silencer itself.
    assert_all(&[room_level(schedule, "Office", &[])], &[19.5], |_| 1.0);
    let kinds: Vec<String> =
        run_on("parts", "a.csv", schedule, &[]).rows().iter().map(|row| row["kind"].clone()).collect();
    assert_eq!(kinds, ["duct", "terminal", "fan", "silencer"]);
}

#[test]
fn only_the_nearest_terminal_of_an_open_office_is_near() {
    let mut schedule =
        "id,from,leg,length_m,diameter_mm,design_m3h,terminal_pa,room,room_volume_m3,fan_sound_db\n".to_owned();
    schedule += "t0,,,3,1250,,,,,1 1 1 1 1 1 1 1\n";
    for at in 0..24 {
        if at > 0 {
            schedule += &format!("t{at},t{},run,3,1250,,,,,\n", at - 1);
        }
        schedule += &format!("o{at},t{at},branch,2,200,250,20,Open office,600,\n");
    }
    // On a grid of 3 m, with all 24 at 1.5 m giving 40.6.
    assert_all(&[room_level(&schedule, "Open office", &[])], &[35.8], |_| 0.3);
}

#[test]
fn a_shut_damper_or_plate_takes_sound() {
    let level = |column: &str, setting: &str, room: &str| {
        let schedule = format!(
            "id,from,leg,length_m,size_mm,design_m3h,{column},fan_sound_db,room\n\
             main,,,5,300x200,,,110 110 110 110 110 110 110 110,\n\
             a,main,branch,2,200,100,{setting},,Store\nb,main,run,2,300x200,100,,,Office\n"
        );
        room_level(&schedule, room, &[])
    };
    let taken = [
        level("damper_deg", "0", "Store") - level("damper_deg", "90", "Store"),
        level("gate", "0.5", "Store") - level("gate", "0", "Store"),
        level("gate", "0.5", "Office") - level("gate", "1", "Office"),
        level("damper_deg", "0", "Office") - level("damper_deg", "90", "Office"),
    ];
    assert_all(&taken, &[10.0, 10.0, 10.0, 0.0], |_| 0.01);
}

#[test]
fn a_trunk_path_counts_what_lies_before_the_fan_in_its_duct() {
    let project = r#"(version: 2, ducts: [
        (id: "intake", from: 2, to: 1, direction: Exhaust, length_m: 3, diameter_mm: 315),
        (id: "ahu", from: 2, to: 3, length_m: 2, diameter_mm: 315, fan: DesignFlow, fan_at_pct: 50,
         fittings: [(part: Rated(loss_pa: 100), at_pct: 10)]),
        (id: "a", from: 3, to: 4, leg: Branch, length_m: 2, diameter_mm: 200, design_m3h: 300),
        (id: "b", from: 3, to: 5, leg: Run, length_m: 6, diameter_mm: 250, design_m3h: 500)])"#;
    let compared = run_on("compare", "a.ron", project, &[]);
    assert_all(&compared.column("trunk_path_pa", |row| row["variant"] == "tees"), &[108.3], |_| 0.05);
}

#[test]
fn every_leg_of_a_junction_is_listed_and_a_main_ends_in_a_capped_tee() {
    let star = |legs: usize| {
        let rows: String = (0..legs).map(|at| format!("b{at},main,branch,1,{},100\n", 100 + 25 * (at % 2))).collect();
        let schedule = format!("id,from,leg,length_m,diameter_mm,design_m3h\nmain,,,2,400,\n{rows}");
        let rows = run_on("parts", "a.csv", &schedule, &[]).rows();
        let joints = rows.iter().filter(|row| ["tee", "cross", "cap", "transition"].contains(&row["kind"].as_str()));
        joints.map(|row| format!("{} {}", row["kind"], row["size"])).collect::<Vec<String>>()
    };
    assert_eq!(star(6), ["cross Ø400 / Ø100 / Ø100 / Ø100 / Ø125 / Ø125 / Ø125"]);
    assert_eq!(star(15), ["cross Ø400 / 8 of Ø100 / 7 of Ø125"]);
    assert_eq!(star(1), ["tee Ø400 / Ø400 / Ø100", "cap Ø400"]);
}

#[test]
fn parts_that_differ_in_make_are_counted_apart() {
    let schedule = "id,from,leg,length_m,diameter_mm,design_m3h,constant_m3h,angle_deg\nt1,,,2,250,,,\n\
        a,t1,branch,1,160,100,100,45\nt2,t1,run,2,250,,,\nb,t2,branch,1,160,150,150,\nc,t2,run,1,250,100,,\n";
    let rows = run_on("parts", "a.csv", schedule, &[]).rows();
    let details = |kind: &str| {
        rows.iter().filter(|row| row["kind"] == kind).map(|row| row["detail"].as_str()).collect::<Vec<&str>>()
    };
    assert_eq!(details("tee"), ["", "branch at 45°"]);
    assert_eq!(details("constant-flow regulator"), ["set to 100.0 m³/h", "set to 150.0 m³/h"]);
}

#[test]
fn a_duty_without_its_air_handler_is_called_external() {
    let flows = ["--default-flow", "200"];
    assert_eq!(run("fans", case("office.ifc"), &flows).rows()[0]["duty"], "external");
    assert_eq!(run("compare", case("office.ifc"), &flows).rows()[0]["duty"], "external");
    for subcommand in ["fans", "compare"] {
        assert!(shown(subcommand, case("office.ifc"), &flows).contains("external"), "{subcommand}");
        assert!(!shown(subcommand, case("office.csv"), &[]).contains("external"), "{subcommand}");
    }
}

#[test]
fn an_index_runs_omitted_branches_are_neither_billed_nor_heard() {
    let schedule = "id,from,length_m,diameter_mm,zeta,design_m3h,terminal_pa,fan_curve\n\
        s1,,20,400,0.5,2400,,0:150 1500:120 2400:80 3400:0\n\
        s2,s1,15,315,0.3,1500,,\n\
        s3,s2,12,250,0.3,700,,\n\
        s4,s3,4,160,0.3,200,40,\n";
    let parts = run_on("parts", "a.csv", schedule, &[]);
    assert!(
        parts.rows().iter().all(|row| ["duct", "terminal", "fan"].contains(&row["kind"].as_str())),
        "{}",
        parts.out
    );
    assert_eq!(parts.column("count", |row| row["kind"] == "terminal"), [1.0]);
    assert_eq!(run_on("noise", "a.csv", schedule, &[]).rows().len(), 1);
}

#[test]
fn the_methods_name_what_the_project_uses_and_nothing_else() {
    let methods = |file: PathBuf| {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("report.pdf");
        run("solve", file, &["--report", path.to_str().unwrap(), "--chapters", "methods"]);
        let report = lopdf::Document::load(path).unwrap();
        report.extract_text(&report.get_pages().into_keys().collect::<Vec<u32>>()).unwrap()
    };
    let (whole, plain) = (methods(case("../formats/version-2-whole.ron")), methods(case("paper-tees.csv")));
    for topic in ["Straighteners", "Elbows", "Orifices", "Regulators", "Silencers", "k-factors", "Fan curves"] {
        assert!(whole.contains(topic) && !plain.contains(topic), "{topic}");
    }
}

#[test]
fn a_schedules_separators_keep_their_tees_beside_a_short_way_round() {
    let schedule = "id,from_node,to_node,leg,length_m,size_mm,gate,design_m3h,fan_m3h\nt0,,1,,1,500x300,,,1000\n\
        t1,1,2,run,2,500x300,,,\nb1,2,,branch,1,300x200,0.3,250,\nt2,2,3,run,2,500x300,,,\nb2,3,,branch,1,300x200,0.4,250,\n\
        t3,3,4,run,2,500x300,,,\nb3,4,,branch,1,300x200,0.5,250,\nt4,4,5,run,1,500x300,,,\n\
        link,1,5,branch,12,200x150,,,\nb4,5,,run,1,300x200,,250,\n";
    let balanced = run_on("balance", "a.csv", schedule, &[]);
    assert_all(&balanced.outlets("flow_m3h"), &[250.0; 4], |_| 0.5);
    assert_eq!(balanced.column("gate", |row| !row["gate"].is_empty()).len(), 3);
}
