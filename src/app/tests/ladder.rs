//! The view for the ladder, worked by keyboard alone.

use airsplit_engine::study::pass::Pass;
use airsplit_model::progress::Progress;

use super::window::wait_until;
use super::*;

const FIRST_READINGS: [&str; 5] = ["300", "270", "250", "225", "205"];

fn press(window: &mut Window, key: Key) {
    window.key(Modifiers::NONE, key);
}

fn pass(window: &Window) -> Pass {
    Pass::of(window.system(), &[], &Progress::default()).unwrap().unwrap()
}

/// A window of 1280×720 in which the first example has been read, and its fan set.
fn at_first_step(recovery_folder: Option<PathBuf>) -> Window {
    let mut window = Window::with(Window::builder().with_size([1280.0, 720.0]), recovery_folder);
    press(&mut window, Key::F5);
    assert!(window.shows("First reading 1 of 5"));
    for reading in FIRST_READINGS.into_iter().chain([""]) {
        window.enter(reading);
    }
    assert!(window.shows("5 of 5 outlets are read"));
    press(&mut window, Key::Enter);
    assert!(window.shows("Set the fan so that its outlets get 1250 m³/h in all."));
    window.enter("");
    assert!(window.shows("Step 1 of 4"));
    window
}

#[test]
fn a_whole_job_goes_from_the_first_readings_to_balanced() {
    let mut window = at_first_step(None);
    for number in 1..=4 {
        assert!(window.shows(&format!("Step {number} of 4")));
        assert!(window.centre("Leave (Esc)").y < 700.0);
        let aim = pass(&window).steps[0].aim;
        assert_eq!(window.selected(), window.system().network[aim.read_at].name);
        window.enter(&format!("{:.0}", m3h(aim.flow)));
    }

    assert!(window.shows("Final reading 1 of 5"));
    for key in [Key::Escape, Key::F5, Key::PageUp] {
        press(&mut window, key);
    }
    assert!(window.shows("Step 4 of 4"));
    window.enter(&format!("{:.0}", m3h(pass(&window).steps[0].aim.flow)));

    for reading in ["255", "246", "251", "248", "250", ""] {
        window.enter(reading);
    }
    assert!(window.shows("Balanced, by measurement"));
    assert_eq!(window.section("b1").outlet.first_reading.map(m3h).map(f64::round), Some(300.0));
    press(&mut window, Key::Escape);
    assert!(!window.app().ladder.is_open);
}

#[test]
fn a_slip_of_the_finger_is_questioned_and_plain_keys_do_not_edit_the_drawing() {
    let mut window = Window::new();
    let before = window.project().clone();
    press(&mut window, Key::F5);
    for (text, complaint) in [("2500", "Press Enter again"), ("much", "That was not taken"), ("-5", "minus sign")] {
        window.enter(text);
        assert!(window.shows(complaint), "{text}");
    }
    for _ in 0..6 {
        press(&mut window, Key::PageDown);
    }
    press(&mut window, Key::Delete);
    assert!(window.shows("0 of 5 outlets are read") && *window.project() == before);
}

#[test]
fn a_step_can_be_put_off_taken_back_and_left_short() {
    let mut window = at_first_step(None);
    let first = window.selected();
    press(&mut window, Key::PageDown);
    let second = window.selected();
    assert_ne!(first, second);

    let before = window.project().clone();
    window.enter("120");
    assert!(window.shows("under the aim") && *window.project() == before);
    press(&mut window, Key::F2);
    assert!(window.shows("Step 2 of") && window.shows(&format!("{second} stays at -")));

    press(&mut window, Key::PageUp);
    assert!(*window.project() == before && window.selected() == second);
}

#[test]
fn the_autosaved_file_goes_on_at_the_next_step() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = at_first_step(Some(folder.path().to_owned()));
    window.enter(&format!("{:.0}", m3h(pass(&window).steps[0].aim.flow)));

    let autosaved = || {
        let mut paths = std::fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().path());
        let path = paths.find(|path| path.extension().is_some_and(|extension| extension == "ron"))?;
        std::fs::read_to_string(path).ok()
    };
    wait_until(|| autosaved().is_some_and(|text| read_project(&text) == *window.project()));

    let mut restarted = Window::new();
    restarted.run_on_file(Command::Open, &tempfile::tempdir().unwrap().path().join("job.ron"), autosaved().unwrap());
    press(&mut restarted, Key::F5);
    assert!(restarted.shows("Step 2 of 4"));
}
