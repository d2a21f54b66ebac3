//! The subcommand `noise`, against sums made by hand.

use std::fs;

use crate::support::{assert_all_near, example, run, run_text};

fn room_level(schedule: &str, room: &str, options: &[&str]) -> f64 {
    let options: Vec<&str> = ["--by-room"].into_iter().chain(options.iter().copied()).collect();
    run_text("noise", schedule, &options).column_where("lpa", |row| row["room"] == room)[0]
}

#[test]
fn noise_gives_each_terminals_sound_power_after_its_end_reflection() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.csv");
    fs::write(&path, "id,length_m,diameter_mm,design_m3h,silencer_db\na,0,200,100,1 2 3 4 5 6 7 8\n").unwrap();
    let found = run("noise", &path, &["--fan-sound", "90 90 90 90 90 90 90 90"]);
    assert!(
        found.status == 0
            && found.stdout.starts_with("id,lw_63,lw_125,lw_250,lw_500,lw_1000,lw_2000,lw_4000,lw_8000,lwa")
    );
    // VDI 2081's end reflection of Ø200 in a ceiling.
    let bands = [63, 125, 250, 500, 1000, 2000, 4000, 8000].map(|band| found.column(&format!("lw_{band}"))[0]);
    assert_all_near(&bands, &[74.0, 77.8, 81.7, 83.9, 84.3, 83.8, 82.9, 81.9], |_| 0.1);
    assert_all_near(&found.column("lwa"), &[90.4], |_| 0.1);
    assert!(!found.stderr.contains("estimate") && run("noise", &path, &[]).stderr.contains("is an estimate"));
    for wrong in ["90 90", "90 90 90 90 90 90 90 x", "90 90 90 90 90 90 90 250"] {
        assert_eq!(run("noise", &path, &["--fan-sound", wrong]).status, 2);
    }
}

#[test]
fn noise_by_room_has_each_rooms_own_limit() {
    let rows = run("noise", example("air-handler.ron"), &["--by-room"]).rows();
    assert_eq!(
        rows.iter().map(|row| row["limit"].as_str()).collect::<Vec<_>>(),
        ["40 dB(A)", "NR 30", "40 dB(A)", "45 dB(A)"]
    );
}

#[test]
fn a_makers_fan_sound_goes_with_its_speed() {
    let schedule = "id,length_m,diameter_mm,design_m3h,terminal_pa,fan_curve,fan_sound_db,room\n\
        d,8,315,600,15,0:300 900:240 1500:120 1900:0,80 78 76 74 70 66 60 54,Office\n";
    let level = |schedule: &str, speed: &str| room_level(schedule, "Office", &["--speed", speed]);
    // The maker's figures as they stand give 70 dB(A).
    assert_all_near(&[level(schedule, "39")], &[70.0 - 20.447], |_| 0.5);
    // With a fan that drowns the terminal, the level falls by 50 lg 0.39.
    let loud = schedule.replace("80 78 76 74 70 66 60 54", "120 120 120 120 120 120 120 120");
    assert_all_near(&[level(&loud, "39") - level(&loud, "100")], &[-20.447], |_| 0.005);
}

#[test]
fn a_silencers_loss_is_no_terminal() {
    let schedule = "\
        id,from,length_m,diameter_mm,design_m3h,loss_pa,silencer_db,fan_sound_db,room\n\
        main,,3,250,,,,55 55 52 50 48 45 40 35,\n\
        end,main,2,250,800,40,8 14 24 35 40 35 25 18,,Office\n";
    // 19 dB(A) from the fan and the ducts, and about 10 from the silencer itself.
    assert_all_near(&[room_level(schedule, "Office", &[])], &[19.5], |_| 1.0);
    let kinds: Vec<String> = run_text("parts", schedule, &[]).rows().iter().map(|row| row["kind"].clone()).collect();
    assert_eq!(kinds, ["duct", "terminal", "fan", "silencer"]);
}

#[test]
fn only_the_nearest_terminal_of_an_open_office_is_near() {
    let mut schedule =
        "id,from,leg,length_m,diameter_mm,design_m3h,terminal_pa,room,room_volume_m3,fan_sound_db\n".to_owned();
    schedule += "t0,,,3,1250,,,,,1 1 1 1 1 1 1 1\n";
    for index in 0..24 {
        if index > 0 {
            schedule += &format!("t{index},t{},run,3,1250,,,,,\n", index - 1);
        }
        schedule += &format!("o{index},t{index},branch,2,200,250,20,Open office,600,\n");
    }
    // On a grid of 3 m, with all 24 at 1.5 m giving 40.6.
    assert_all_near(&[room_level(&schedule, "Open office", &[])], &[35.8], |_| 0.3);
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
    assert_all_near(&taken, &[10.0, 10.0, 10.0, 0.0], |_| 0.01);
}
