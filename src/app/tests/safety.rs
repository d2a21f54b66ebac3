use std::process::{Command as Process, Stdio};

use airsplit_model::drawing::Trunk;
use airsplit_report::ReportKind;
use eframe::egui::{ViewportEvent, ViewportId};

use super::*;
use crate::app::commands::command::Export;
use crate::app::files::filing::Purpose;
use crate::app::state::document::Document;

fn changed(mut window: Window) -> Window {
    window.click("Balance");
    window
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl eframe::egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn new_open_drop_and_quit_all_ask_first() {
    let mut window = changed(Window::new());
    let (work, office) = (window.project().clone(), Path::new(env!("CARGO_MANIFEST_DIR")).join("projects/office.ron"));
    let drop_file = |window: &mut Window| {
        window.harness.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(office.clone())))
    };
    let ways: [&dyn Fn(&mut Window); 5] = [
        &|window| window.key(Modifiers::COMMAND, Key::N),
        &|window| window.key(Modifiers::COMMAND, Key::O),
        &|window| window.key(Modifiers::COMMAND, Key::Q),
        &|window| {
            window.harness.input_mut().viewports.entry(ViewportId::ROOT).or_default().events.push(ViewportEvent::Close)
        },
        &drop_file,
    ];
    for way in ways {
        way(&mut window);
        window.settle();
        assert!(window.shows("Save your changes?"));
        window.click("Cancel");
        assert!(
            *window.project() == work && !window.app().may_close && window.app().title == "• five-branches – airsplit"
        );
    }
    drop_file(&mut window);
    window.settle();
    window.click("Drop them");
    assert_eq!(
        (window.app().title.as_str(), &window.app().preferences.recent[..]),
        ("office.ron – airsplit", &[office][..])
    );
}

#[test]
fn a_failed_save_keeps_the_work_and_says_why() {
    let (mut window, folder) = (changed(Window::new()), tempfile::tempdir().unwrap());
    let work = window.project().clone();
    window.key(Modifiers::COMMAND, Key::N);
    window.click("Save them");
    window.enter_path(&folder.path().join("no such folder/a.ron"));
    assert!(
        window.shows("cannot write the file")
            && *window.project() == work
            && window.app().session.document().is_unsaved()
    );
}

#[test]
fn a_typed_path_asks_before_it_replaces_and_saves_text_still_being_typed() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    let path = folder.path().join("old.ron");
    std::fs::write(&path, "precious").unwrap();
    window.focus("Client");
    window.send(Event::Text("Acme".to_owned()));
    window.key(Modifiers::COMMAND, Key::S);
    window.enter_path(&folder.path().join("old"));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "precious");
    window.click("Replace it");
    assert!(std::fs::read_to_string(&path).unwrap().contains("Acme"));
}

#[test]
fn saving_asks_before_it_drops_an_outside_change_or_a_comment() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    let path = folder.path().join("mine.ron");
    window.click("Save");
    window.enter_path(&path);
    window.click("Balance");
    window.click("Save");
    assert!(!window.app().session.document().is_unsaved());
    let outside = format!("// Checked on site.\n{}", Example::Office.text());
    std::fs::write(&path, &outside).unwrap();
    for words in ["changed outside this window", "its comments"] {
        window.key(Modifiers::COMMAND, Key::S);
        assert!(window.shows(words) && std::fs::read_to_string(&path).unwrap() == outside);
        window.click("Cancel");
        window.click("Open…");
        window.enter_path(&path);
    }
    window.key(Modifiers::COMMAND, Key::S);
    window.click("Save over it");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), Example::Office.text());
}

#[test]
fn a_cancelled_export_leaves_the_old_file() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    let path = folder.path().join("report.pdf");
    std::fs::write(&path, "old").unwrap();
    let trunk = Trunk { branches: 60, ..Trunk::default() };
    window.harness.state_mut().show_document(Document::new(Project::new(trunk.build()), "large"));
    window.harness.state_mut().use_path(Purpose::Export(Export::Report(ReportKind::Pdf)), path.clone());
    let cancelled = window.harness.state_mut().task.take();
    // A machine fast enough to finish before there is anything to cancel has written the report.
    let expected: &[u8] = if cancelled.is_some() { b"old" } else { b"%PDF" };
    cancelled.into_iter().for_each(|task| task.wait_out());
    assert!(std::fs::read(&path).unwrap().starts_with(expected));
}

#[test]
fn an_edit_is_autosaved_though_no_frame_follows_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::with(Window::builder(), Some(folder.path().to_owned()));
    window.harness.state_mut().run(Command::RemoveControls);
    window.harness.step();
    wait_for(|| kept_files(folder.path()) == 1);
}

fn kept_files(folder: &Path) -> usize {
    std::fs::read_dir(folder)
        .unwrap()
        .flatten()
        .filter(|entry| entry.path().extension().is_some_and(|it| it == "ron"))
        .count()
}

fn wait_for(mut is_done: impl FnMut() -> bool) {
    let arrived = (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(20));
        is_done()
    });
    assert!(arrived);
}

/// Not a test of its own: the process that the next one kills.
#[test]
#[ignore = "run by work_is_recovered_after_the_process_is_killed"]
fn victim() {
    if let Some(folder) = std::env::var_os("AIRSPLIT_VICTIM_FOLDER") {
        let mut window = Window::with(Window::builder(), Some(folder.clone().into()));
        window.run(Command::Save);
        window.enter_path(&Path::new(&folder).join("job/ducts.ron"));
        let mut window = changed(window);
        window.harness.run_steps(15);
        std::io::stdin().read_line(&mut String::new()).unwrap();
    }
}

#[test]
fn work_is_recovered_after_the_process_is_killed() {
    let folder = tempfile::tempdir().unwrap();
    let open = || Window::with(Window::builder(), Some(folder.path().to_owned()));
    let saved = folder.path().join("job/ducts.ron");
    std::fs::create_dir(folder.path().join("job")).unwrap();
    let mut command = Process::new(std::env::current_exe().unwrap());
    command.args(["--ignored", "safety::victim"]).env("AIRSPLIT_VICTIM_FOLDER", folder.path());
    let mut victim = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    wait_for(|| kept_files(folder.path()) == 1);

    // A second window leaves a living one's file alone, keeps its own, and removes only that when it is done.
    let mut neighbour = open();
    assert!(!neighbour.shows("Recover"));
    neighbour.run(Command::RemoveControls);
    neighbour.harness.run_steps(15);
    wait_for(|| kept_files(folder.path()) == 2);
    neighbour.run(Command::Quit);
    neighbour.click("Drop them");
    wait_for(|| kept_files(folder.path()) == 1);

    victim.kill().unwrap();
    victim.wait().unwrap();
    let mut survivor = open();
    survivor.click("Recover it");
    assert_close(survivor.flow("b1"), 250.0, 0.001);
    assert!(survivor.app().session.document().is_unsaved());
    assert_eq!(
        survivor.app().session.document().file().map(|file| (&file.path, file.at_stake())),
        Some((&saved, None))
    );
    drop(survivor);
    assert_eq!(kept_files(folder.path()), 1);
}

#[test]
fn a_schedule_that_is_exported_over_itself_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ducts.csv");
    let text = "id;from;length_ft;diameter_in;design_cfm;duct_parts\nm;;20,5;12;;Generic fine filter\na;m;6;8;200;\nb;m;9;10;300;\n";
    let titled = format!("Second floor\n{text}");
    for (text, export, message) in [
        (text, Export::Schedule, "Exported"),
        (&titled, Export::Schedule, "would drop its titles"),
        (text, Export::Results, "the schedule that is open"),
    ] {
        let mut window = Window::new();
        std::fs::write(&path, text).unwrap();
        window.run(Command::Open);
        window.enter_path(&path);
        window.harness.state_mut().use_path(Purpose::Export(export), path.clone());
        window.settle();
        assert!(window.shows(message), "{message}");
        assert_eq!(std::fs::read_to_string(&path).unwrap(), text);
    }
}
