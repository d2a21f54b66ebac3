//! Closing the open document and opening another. Unsaved work is never dropped without a question.

use airsplit_formats as formats;
use airsplit_formats::{DocumentFormat, Fingerprint, OpenedDocument, ReadOptions, plan};
use airsplit_model::network::{Network, Project};
use eframe::egui::ViewportCommand;

use super::App;
use crate::app::commands::tab::Tab;
use crate::app::dialogs::{Dialog, ImportDialog, PendingRequest, Prompt, TableQuestionDialog};
use crate::app::files::recovery::AbandonedWork;
use crate::app::files::requests::{CloseReason, PathPurpose, PlanUse, ReadRequest, ReadResult, ReadSource};
use crate::app::state::document::Document;
use crate::app::state::task::ModalTask;

impl App {
    /// Cancels any task, and asks about unsaved work before the document is closed.
    pub(super) fn ask_to_close_document(&mut self, reason: CloseReason) {
        self.task = None;
        if self.session.document().is_unsaved() {
            self.ask(Prompt::Unsaved(reason));
        } else {
            self.close_document(reason);
        }
    }

    /// Asks nothing about unsaved work. The old document still stays open until another one has been read.
    pub(super) fn close_document(&mut self, reason: CloseReason) {
        match reason {
            CloseReason::New => self.show_document(Document::new(Project::new(Network::default()), "untitled")),
            CloseReason::Generated(project) => self.show_document(Document::new(*project, "untitled").never_saved()),
            CloseReason::Example(example) => self.show_document(Document::example(example)),
            CloseReason::Open => self.ask_for_path(PathPurpose::Open),
            CloseReason::OnPlan => self.ask_for_path(PathPurpose::OpenPlan(PlanUse::NewProject)),
            CloseReason::Read(ReadSource::File(path)) if plan::is_plan(&path) => {
                self.read_plan(path, PlanUse::NewProject)
            }
            CloseReason::Read(origin) => {
                self.start_task(ModalTask::read_document(&self.context, ReadRequest::new(origin)))
            }
            CloseReason::Quit => {
                self.may_close = true;
                self.recovery.close();
                self.context.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    /// Replaces the open document.
    pub fn show_document(&mut self, document: Document) {
        self.canvas.end_drag_and_sketch(&mut self.session);
        self.session.open(document);
        self.canvas.clear();
        self.ladder.is_open = false;

        // The Model tab told of the old document.
        if self.preferences.tab == Tab::Model {
            self.preferences.tab = Tab::default();
        }
        // A plan needs all the room that it can get.
        self.preferences.set_results_folded(self.session.is_on_plan());
    }

    /// Shows the project if nothing about it is in doubt. Otherwise a dialog shows the doubt or the errors.
    pub(super) fn handle_read_document(&mut self, ReadResult { request, fingerprint, outcome }: ReadResult) {
        if let Err(error) = &outcome
            && let Some(question) = error.question()
        {
            let asking = TableQuestionDialog { question: question.clone(), waiting: PendingRequest::Document(request) };
            self.dialog = Some(Dialog::TableQuestion(Box::new(asking)));
            return;
        }

        // If the user has mapped the same columns before, the table is read again with those choices.
        let is_first_reading = request.asked.is_none();
        let headings = match &outcome {
            Ok(opened) => opened.headings.as_slice(),
            Err(error) => error.headings(),
        };
        if is_first_reading && let Some(options) = self.preferences.mappings.recall(headings, &request.options) {
            let request = ReadRequest { options, asked: Some(headings.to_vec()), is_remembered: true, ..request };
            self.start_task(ModalTask::read_document(&self.context, request));
            return;
        }

        if let Err(error) = &outcome {
            log::error!("Not opened: {error}");
        }
        match outcome {
            Ok(opened) if is_first_reading && !has_columns_to_confirm(&opened) => {
                self.show_opened_project(opened, &request.origin, fingerprint);
            }
            outcome => {
                self.dialog = Some(Dialog::Import(Box::new(ImportDialog::new(request, outcome, self.session.units))))
            }
        }
    }

    pub(super) fn show_opened_project(
        &mut self,
        mut opened: OpenedDocument,
        origin: &ReadSource,
        fingerprint: Option<Fingerprint>,
    ) {
        if let ReadSource::File(path) = origin {
            self.preferences.add_recent_file(path);
        }

        let notes = std::mem::take(&mut opened.notes);
        let model_account = std::mem::take(&mut opened.account);
        self.show_document(origin.document(opened, fingerprint));
        self.session.report_findings(notes);
        if !model_account.is_empty() {
            self.show_model_account(model_account);
        }
    }

    /// Opens the work that a crashed window has left behind.
    pub(super) fn recover(&mut self, work: AbandonedWork) {
        match formats::open(&work.path, &ReadOptions::default()) {
            Ok(opened) => {
                self.show_document(work.document(opened.project));
                self.recovery.take_over(work, &self.session);
            }
            Err(error) => self.show_error("The work could not be recovered", error),
        }
    }
}

/// The user confirms the unknown columns of a schedule, and any headings that an IFC model gives.
fn has_columns_to_confirm(opened: &OpenedDocument) -> bool {
    !opened.unknown_columns.is_empty() || (opened.format == DocumentFormat::Model && !opened.headings.is_empty())
}
