//! Autosave, and the recovery of work after a crash.

use std::process::Stdio;

use super::window::wait_until;
use super::*;

/// The environment variable that tells [`window_to_be_killed`] its recovery folder.
const FOLDER_VARIABLE: &str = "AIRSPLIT_TEST_RECOVERY_FOLDER";

fn window_with_autosave_in(folder: &Path) -> Window {
    Window::with(Window::builder(), Some(folder.to_owned()))
}

fn autosave_files(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "ron")).collect()
}

#[test]
fn an_edit_is_autosaved_though_no_frame_follows_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = window_with_autosave_in(folder.path());
    window.app_mut().run(Command::RemoveControls);
    window.harness.step();

    wait_until(|| autosave_files(folder.path()).len() == 1);
    let autosaved = std::fs::read_to_string(&autosave_files(folder.path())[0]).unwrap();
    assert_eq!(read_project(&autosaved), *window.project());
}

/// This is no test of its own. The next test runs it as a second process, and kills that process.
#[test]
#[ignore = "run by work_is_recovered_after_the_process_is_killed"]
fn window_to_be_killed() {
    let Some(folder) = std::env::var_os(FOLDER_VARIABLE).map(PathBuf::from) else { return };
    let mut window = window_with_autosave_in(&folder);
    window.run(Command::Save);
    window.enter_path(&folder.join("job/ducts.ron"));
    window.click("Balance");

    // No line ever comes. If the test fails before it kills this process, the closed pipe ends the wait.
    std::io::stdin().read_line(&mut String::new()).unwrap();
}

#[test]
fn work_is_recovered_after_the_process_is_killed() {
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path();
    std::fs::create_dir(folder.join("job")).unwrap();
    let mut process = std::process::Command::new(std::env::current_exe().unwrap())
        .args(["--ignored", "recovery::window_to_be_killed"])
        .env(FOLDER_VARIABLE, folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    wait_until(|| autosave_files(folder).len() == 1);

    // A second window leaves the file of a running window alone. It keeps its own file, and removes that when it quits.
    let mut second_window = window_with_autosave_in(folder);
    assert!(!second_window.shows("Recover"));
    second_window.run(Command::RemoveControls);
    wait_until(|| autosave_files(folder).len() == 2);
    second_window.run(Command::Quit);
    second_window.click("Drop them");
    wait_until(|| autosave_files(folder).len() == 1);

    process.kill().unwrap();
    process.wait().unwrap();
    let mut next_window = window_with_autosave_in(folder);
    next_window.click("Recover it");
    assert_close(next_window.flow("b1"), 250.0, 0.001);

    let document = next_window.app().session.document();
    assert!(document.is_unsaved());
    assert_eq!(document.path().unwrap(), folder.join("job/ducts.ron"));
    assert_eq!(document.file().unwrap().overwrite_warning(), None);

    // The recovered work is still unsaved, so the new window's file has taken the place of the old file.
    drop(next_window);
    assert_eq!(autosave_files(folder).len(), 1);
}
