//! Reads the imports under `src/`, and holds them to the layers in docs/architecture.md.
//!
//! It sees paths, not types: a call of a method that another file implements is no import.

mod made_up;
mod resolve;
mod rules;
mod scan;

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use resolve::Imports;

static IMPORTS: LazyLock<Imports> = LazyLock::new(|| {
    let mut sources = Vec::new();
    read_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "", &mut sources);
    resolve::imports(&scan::scan(&sources))
});

fn read_folder(folder: &Path, prefix: &str, sources: &mut Vec<(String, String)>) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.path().is_dir() {
            read_folder(&entry.path(), &format!("{name}/"), sources);
        } else if name.ends_with(".rs") {
            sources.push((name, fs::read_to_string(entry.path()).unwrap()));
        }
    }
}

#[track_caller]
fn assert_kept(rule: fn(&Imports) -> Vec<String>) {
    let breaches = rule(&IMPORTS);
    assert!(breaches.is_empty(), "\n{}\n", breaches.join("\n"));
}

#[test]
fn every_file_has_a_layer_and_every_path_is_found() {
    assert!(IMPORTS["lib.rs"].files.keys().any(|file| file.starts_with("cli/")));
    assert_kept(rules::unplaced);
}

#[test]
fn no_import_points_down() {
    assert_kept(rules::downward);
}

#[test]
fn petgraph_stays_in_network_and_egui_in_app() {
    assert_kept(rules::strayed_crates);
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    assert_kept(rules::circles);
}

#[test]
fn no_format_imports_another() {
    assert_kept(rules::crossed_formats);
}
