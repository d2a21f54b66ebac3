//! Work behind a progress bar: it finishes, it is cancelled, or it fails.

use std::sync::mpsc;
use std::sync::mpsc::{Receiver, Sender};

use airsplit_model::progress::Progress;
use airsplit_report::ReportKind;

use super::*;
use crate::app::commands::command::Export;
use crate::app::files::export::{ExportError, ExportRequest};
use crate::app::files::requests::PathPurpose;
use crate::app::state::task::{ModalTask, TaskResult};

fn export_request(window: &Window, export: Export, path: &Path) -> ExportRequest {
    ExportRequest::new(export, path.to_owned(), &window.app().session, &window.app().preferences)
}

/// An export that has made its report, and holds it back until the test lets it go on.
struct HeldExport {
    release: Sender<()>,
    /// The worker says here whether it finds itself cancelled.
    is_cancelled: Receiver<bool>,
}

impl HeldExport {
    fn start(window: &mut Window, path: &Path) -> Self {
        let request = export_request(window, Export::Report(ReportKind::Pdf), path);
        let rendered = request.render(&Progress::default());
        assert!(rendered.is_ok());

        let (release, released) = mpsc::channel();
        let (cancellation_sender, is_cancelled) = mpsc::channel();
        let task = ModalTask::start(&window.app().context, "Exporting", move |progress| {
            released.recv().unwrap();
            cancellation_sender.send(progress.report(1.0).is_err()).unwrap();
            TaskResult::ExportRendered(request.path, rendered)
        });
        window.app_mut().start_task(task);
        window.harness.run_steps(3);
        Self { release, is_cancelled }
    }

    /// Lets the worker hand its report back, and returns whether it had been cancelled.
    fn finish(self) -> bool {
        self.release.send(()).unwrap();
        self.is_cancelled.recv().unwrap()
    }
}

#[test]
fn a_cancelled_export_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.pdf");
    std::fs::write(&path, "old").unwrap();
    let mut window = Window::new();
    let export = HeldExport::start(&mut window, &path);

    window.click("Cancel");
    let was_cancelled = export.finish();
    window.settle();

    assert!(was_cancelled);
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
    assert!(!window.shows("Exported"));
}

#[test]
fn an_export_replaces_the_old_file_only_when_it_has_finished() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.pdf");
    std::fs::write(&path, "old").unwrap();
    let mut window = Window::new();
    let export = HeldExport::start(&mut window, &path);
    assert_eq!(std::fs::read(&path).unwrap(), b"old");

    let was_cancelled = export.finish();
    window.settle();

    assert!(!was_cancelled);
    assert!(std::fs::read(&path).unwrap().starts_with(b"%PDF"));
    assert!(window.shows("Exported"));
}

#[test]
fn an_export_with_no_results_gives_the_reason_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("settings.csv");
    let mut window = Window::with_plain_trunk();
    window.select("b2");
    window.fill("Design flow", "");

    let rendered = export_request(&window, Export::SettingSheet, &path).render(&Progress::default());
    let Err(ExportError::NoResults { explanations }) = rendered else { panic!("the export did not fail as it should") };
    assert!(explanations[0].contains("unfinished at b2"), "{explanations:?}");

    window.app_mut().handle_chosen_path(PathPurpose::Export(Export::SettingSheet), path.clone());
    window.settle();
    assert!(window.shows("Not exported"));
    assert!(!window.shows("ancelled"));
    assert!(!path.exists());
}

#[test]
fn a_task_that_panics_is_reported_as_an_internal_error() {
    let mut window = Window::new();
    let task = ModalTask::start(&window.app().context, "Balancing", |_| panic!("this panic is part of the test"));
    window.app_mut().start_task(task);
    window.settle();

    assert!(window.shows("The work stopped on an internal error"));
    assert_eq!(*window.project(), Example::FiveBranches.project());
}
