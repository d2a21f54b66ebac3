//! The frozen project files still give their frozen results.

use super::*;

#[test]
fn frozen_files_give_their_frozen_results() {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/formats");
    let older = ["version-1", "version-1-defaults", "version-1-plates", "version-2", "version-2-plan"];
    for name in older.into_iter().chain(["version-2-whole", "version-3-whole"]) {
        let all = ["design", "solve", "noise", "fans", "rooms", "parts"];
        // The fields that version 3 adds to that file change none of its results.
        let results = name.replace("version-3", "version-2");
        for subcommand in &all[..if name.ends_with("whole") { 6 } else { 2 }] {
            let frozen = std::fs::read_to_string(folder.join(format!("{results}.{subcommand}.csv"))).unwrap();
            let frozen =
                Run { status: 0, out: frozen.trim_start_matches('\u{feff}').to_owned(), messages: String::new() }
                    .rows();
            let found = run(subcommand, folder.join(format!("{name}.ron")), &[]).rows();
            assert_eq!(found.len(), frozen.len());
            for (column, old, new) in
                frozen.iter().zip(&found).flat_map(|(old, new)| old.iter().map(|(key, old)| (key, old, &new[key])))
            {
                let is_same = match (old.parse::<f64>(), new.parse::<f64>()) {
                    (Ok(old), Ok(new)) => (new - old).abs() <= 1e-6 * (1.0 + old.abs()),
                    _ => old == new,
                };
                assert!(is_same, "{subcommand} {name}: {column} was {old}, and is {new}");
            }
        }
    }
}

#[test]
fn a_setting_sheet_gives_a_plates_own_length() {
    let path = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/formats/version-1-plates.ron");
    assert_eq!(run("sheet", path, &[]).rows()[0]["plate_mm"].parse(), Ok(400.0));
}
