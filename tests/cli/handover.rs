//! Noise, energy and parts.

use super::*;

fn example(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("projects").join(name)
}

#[test]
fn noise_gives_each_terminals_sound_power_after_its_end_reflection() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.csv");
    std::fs::write(&path, "id,length_m,diameter_mm,design_m3h,silencer_db\na,0,200,100,1 2 3 4 5 6 7 8\n").unwrap();
    let found = run("noise", &path, &["--fan-sound", "90 90 90 90 90 90 90 90"]);
    assert!(
        found.status == 0 && found.out.starts_with("id,lw_63,lw_125,lw_250,lw_500,lw_1000,lw_2000,lw_4000,lw_8000,lwa")
    );
    // VDI 2081's end reflection of Ø200 in a ceiling.
    let bands =
        [63, 125, 250, 500, 1000, 2000, 4000, 8000].map(|band| found.column(&format!("lw_{band}"), |_| true)[0]);
    assert_all(&bands, &[74.0, 77.8, 81.7, 83.9, 84.3, 83.8, 82.9, 81.9], |_| 0.1);
    assert_all(&found.column("lwa", |_| true), &[90.4], |_| 0.1);
    assert!(!found.messages.contains("estimate") && run("noise", &path, &[]).messages.contains("is an estimate"));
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
fn compare_gives_each_variants_energy_and_cost() {
    let found = run("compare", case("paper-tees.csv"), &["--efficiency", "50", "--hours", "2000", "--price", "0.4"]);
    let separators = |name| found.column(name, |row| row["variant"] == "separators");
    // The paper's 29.598 Pa at 1250 m³/h.
    assert_matches(
        &[separators("sfp_wm3s"), separators("yearly_kwh"), separators("yearly_cost")].concat(),
        &[59.196, 41.108, 16.443],
    );
}

#[test]
fn parts_by_system_add_up_to_the_whole() {
    let (whole, apart) = (
        run("parts", example("air-handler.ron"), &[]),
        run("parts", example("air-handler.ron"), &["--by", "system,level"]),
    );
    assert!(whole.out.starts_with("kind,size,count,length_m,area_m2\n") && apart.out.starts_with("system,level,kind,"));
    let length = |run: &Run, system: Option<&str>| {
        run.column("length_m", |row| row["kind"] == "duct" && system.is_none_or(|it| row["system"] == it))
            .iter()
            .sum::<f64>()
    };
    assert_matches(
        &[length(&apart, Some("Supply")), length(&apart, Some("Extract")), length(&whole, None)],
        &[38.0, 34.0, 72.0],
    );
}
