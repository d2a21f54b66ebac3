//! Saving and exporting never lose work, and never replace a file without asking.

use std::sync::Arc;

use eframe::egui::{DroppedFile, ViewportEvent, ViewportId};

use super::*;
use crate::app::commands::command::Export;
use crate::app::files::requests::PathPurpose;

fn window_with_unsaved_work() -> Window {
    let mut window = Window::new();
    window.click("Balance");
    window
}

fn drop_file(window: &mut Window, path: &Path) {
    window.harness.input_mut().dropped_files.push(Arc::new(Dropped(path.to_owned())));
    window.settle();
}

fn press_close_button(window: &mut Window) {
    let viewport = window.harness.input_mut().viewports.entry(ViewportId::ROOT).or_default();
    viewport.events.push(ViewportEvent::Close);
    window.settle();
}

#[track_caller]
fn assert_asks_and_keeps_work_on_cancel(window: &mut Window, work: &Project) {
    assert!(window.shows("Save your changes?"));
    window.click("Cancel");
    assert!(window.project() == work);
    assert!(!window.app().may_close);
    assert_eq!(window.app().title, "• five-branches – airsplit");
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn new_open_drop_and_quit_all_ask_first() {
    let mut window = window_with_unsaved_work();
    let work = window.project().clone();
    let office = repository_file("projects/office.ron");

    for key in [Key::N, Key::O, Key::Q] {
        window.key(Modifiers::COMMAND, key);
        assert_asks_and_keeps_work_on_cancel(&mut window, &work);
    }
    press_close_button(&mut window);
    assert_asks_and_keeps_work_on_cancel(&mut window, &work);

    drop_file(&mut window, &office);
    assert_asks_and_keeps_work_on_cancel(&mut window, &work);

    drop_file(&mut window, &office);
    window.click("Drop them");
    assert_eq!(window.app().title, "office.ron – airsplit");
    assert_eq!(window.app().preferences.recent, [office]);
}

#[test]
fn a_failed_save_keeps_the_work_and_says_why() {
    let mut window = window_with_unsaved_work();
    let folder = tempfile::tempdir().unwrap();
    let work = window.project().clone();
    window.key(Modifiers::COMMAND, Key::N);
    window.click("Save them");
    window.enter_path(&folder.path().join("no such folder/a.ron"));
    assert!(window.shows("cannot write the file"));
    assert!(*window.project() == work);
    assert!(window.app().session.document().is_unsaved());
}

#[test]
fn a_typed_path_asks_before_it_replaces_and_saves_text_still_being_typed() {
    let mut window = Window::new();
    let folder = tempfile::tempdir().unwrap();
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
    let mut window = Window::new();
    let folder = tempfile::tempdir().unwrap();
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
        assert!(window.shows(words));
        assert_eq!(std::fs::read_to_string(&path).unwrap(), outside);
        window.click("Cancel");
        window.click("Open…");
        window.enter_path(&path);
    }
    window.key(Modifiers::COMMAND, Key::S);
    window.click("Save over it");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), Example::Office.text());
}

#[test]
fn a_schedule_that_is_exported_over_itself_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ducts.csv");
    let text = "id;from;length_ft;diameter_in;design_cfm;duct_parts\n\
                m;;20,5;12;;Generic fine filter\n\
                a;m;6;8;200;\n\
                b;m;9;10;300;\n";
    let titled = format!("Second floor\n{text}");
    for (text, export, message) in [
        (text, Export::Schedule, "Exported"),
        (&titled, Export::Schedule, "would drop its titles"),
        (text, Export::Results, "the schedule that is open"),
    ] {
        let mut window = Window::new();
        window.run_on_file(Command::Open, &path, text);
        window.app_mut().handle_chosen_path(PathPurpose::Export(export), path.clone());
        window.settle();
        assert!(window.shows(message), "{message}");
        assert_eq!(std::fs::read_to_string(&path).unwrap(), text);
    }
}
