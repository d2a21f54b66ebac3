//! Opening, saving and exporting, and never dropping unsaved work unasked.

use std::path::PathBuf;

use airsplit_formats as formats;
use airsplit_formats::account::Entry;
use airsplit_formats::outlets::{Listed, Wanted};
use airsplit_formats::{FileError, Fingerprint, Format, Opened, ReadOptions, plan};
use airsplit_model::network::{End, Network, Project};
use airsplit_model::note::Note;
use airsplit_model::units::count_of;
use airsplit_report::Rendered;
use eframe::egui::ViewportCommand;

use crate::app::commands::command::Command;
use crate::app::commands::tab::Tab;
use crate::app::dialogs::{Asking, Dialog, Import, Picking, Question, Waiting};
use crate::app::edits::edit::Edit;
use crate::app::files::filing::{Leaving, Origin, PlanUse, Purpose, ReadRequest, Reading};
use crate::app::files::recovery::Orphan;
use crate::app::files::tables::{TableRequest, TableUse};
use crate::app::shell::App;
use crate::app::state::document::{Document, SavedFile};
use crate::app::state::session::Applied;
use crate::app::state::task::Task;

impl App {
    pub(crate) fn leave(&mut self, leaving: Leaving) {
        self.task = None;
        match self.session.document().is_unsaved() {
            true => self.ask(Question::Unsaved(leaving)),
            false => self.leave_now(leaving),
        }
    }

    pub(crate) fn leave_now(&mut self, leaving: Leaving) {
        match leaving {
            Leaving::New => self.show_document(Document::new(Project::new(Network::default()), "untitled")),
            Leaving::Generated(project) => self.show_document(Document::new(*project, "untitled").never_saved()),
            Leaving::Example(example) => self.show_document(Document::example(example)),
            Leaving::Open => self.pick(Purpose::Open),
            Leaving::OnPlan => self.pick(Purpose::OpenPlan(PlanUse::NewProject)),
            Leaving::Read(Origin::File(path)) if plan::is_plan(&path) => {
                self.use_path(Purpose::OpenPlan(PlanUse::NewProject), path)
            }
            Leaving::Read(origin) => self.start(Task::read(&self.context, ReadRequest::new(origin))),
            Leaving::Quit => {
                self.may_close = true;
                self.recovery.close();
                self.context.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    pub(crate) fn show_document(&mut self, document: Document) {
        self.canvas.let_go(&mut self.session);
        self.session.open(document);
        self.canvas.clear();
        if self.preferences.tab == Tab::Model {
            self.preferences.tab = Tab::default();
        }
        self.fold_results(self.session.is_on_plan());
    }

    /// A plan that is dropped on a plan goes under the level that is shown.
    pub(crate) fn take_dropped(&mut self, path: PathBuf) {
        if plan::is_plan(&path) && self.session.is_on_plan() {
            self.use_path(Purpose::OpenPlan(PlanUse::UnderLevel), path);
        } else {
            self.leave(Leaving::Read(Origin::File(path)));
        }
    }

    pub(crate) fn pick(&mut self, purpose: Purpose) {
        let picking =
            Picking::start(&self.context, &self.picker, purpose, self.session.document(), &self.preferences.recent);
        self.dialog = Some(Dialog::Pick(picking));
    }

    pub(crate) fn use_path(&mut self, purpose: Purpose, path: PathBuf) {
        match purpose {
            Purpose::Open => self.leave_now(Leaving::Read(Origin::File(path))),
            Purpose::OpenFan => self.read_table(Origin::File(path), TableUse::Fan),
            Purpose::OpenCatalogue => self.read_table(Origin::File(path), TableUse::Parts),
            Purpose::OpenTable(wanted) => self.read_table(Origin::File(path), TableUse::Flows(wanted)),
            Purpose::RenewModel => self.start(Task::renew_model(&self.context, &self.session, path)),
            Purpose::OpenPlan(usage) => self.start(Task::read_plan(&self.context, path, usage)),
            Purpose::Save(then) => self.save_to(path, then),
            Purpose::Export(_) if let Err(error) = formats::check_writable(&path) => {
                self.show_error("Not exported", error)
            }
            Purpose::Export(export) => {
                self.start(Task::export(&self.context, &self.session, export, path, &self.preferences))
            }
        }
    }

    pub(crate) fn read_table(&mut self, origin: Origin, usage: TableUse) {
        let request = TableRequest { origin, usage, options: ReadOptions::default() };
        self.start(Task::read_table(&self.context, &self.session, request));
    }

    /// Shows the error if no answer would mend it.
    pub(crate) fn ask_about_table(&mut self, request: TableRequest, error: FileError) {
        let question = match error.question() {
            Some(question) => question.clone(),
            None if error.needs_decimal_mark() && request.options.decimal_mark.is_none() => {
                formats::Question::decimal_mark(&error.messages()[0])
            }
            None => return self.show_error(request.usage.failure(), error),
        };
        self.dialog = Some(Dialog::Ask(Box::new(Asking { question, waiting: Waiting::Table(request) })));
    }

    pub(crate) fn open(&mut self, Reading { request, fingerprint, outcome }: Reading) {
        if let Err(error) = &outcome
            && let Some(question) = error.question()
        {
            let asking = Asking { question: question.clone(), waiting: Waiting::Document(request) };
            self.dialog = Some(Dialog::Ask(Box::new(asking)));
            return;
        }
        let headings = outcome.as_ref().map_or_else(FileError::headings, |opened| &opened.headings);
        if let Some(options) =
            self.preferences.mappings.recall(headings, &request.options).filter(|_| request.asked.is_none())
        {
            let again = ReadRequest { options, asked: Some(headings.to_vec()), is_remembered: true, ..request };
            return self.start(Task::read(&self.context, again));
        }
        let is_clear = |opened: &Opened| {
            opened.unknown_columns.is_empty() && (opened.format != Format::Model || opened.headings.is_empty())
        };
        match outcome.inspect_err(|error| log::error!("Not opened: {error}")) {
            Ok(opened) if is_clear(&opened) && request.asked.is_none() => {
                self.adopt(opened, &request.origin, fingerprint)
            }
            outcome => self.dialog = Some(Dialog::Import(Box::new(Import::new(request, outcome, self.session.units)))),
        }
    }

    pub(crate) fn adopt(&mut self, mut opened: Opened, origin: &Origin, fingerprint: Option<Fingerprint>) {
        if let Origin::File(path) = origin {
            self.preferences.remember(path);
        }
        let (notes, account) = (std::mem::take(&mut opened.notes), std::mem::take(&mut opened.account));
        self.show_document(origin.document(opened, fingerprint));
        self.session.report(notes);
        if !account.is_empty() {
            self.present_model(account);
        }
    }

    /// Shows the level of its first outlet and the account of its reading, and asks for the flows that it lacks.
    pub(crate) fn present_model(&mut self, account: Vec<Entry>) {
        let network = &self.session.system().network;
        let first = network.outlets().find_map(|id| network.node(id, End::Far).level);
        if let Some(level) = first {
            self.session.show_level(level);
        }
        self.session.account = account;
        self.run(Command::Show(Tab::Model));
        if self.session.project().count_wanting_flows() > 0 {
            self.run(Command::DesignFlows);
        }
    }

    pub(crate) fn take_flows(&mut self, mut listed: Listed, wanted: Wanted) {
        let (mut notes, count) = (std::mem::take(&mut listed.notes), listed.count());
        if self.session.apply(Edit::project(move |project, _| listed.apply(project))) == Applied::Refused {
            return;
        }
        notes.insert(0, Note::remark(format!("Read {} from the table.", count_of(count, "flow"))));
        self.session.report(notes);
        match wanted {
            Wanted::Readings => self.run(Command::Show(Tab::Site)),
            Wanted::DesignFlows if self.session.project().count_wanting_flows() > 0 => self.run(Command::DesignFlows),
            Wanted::DesignFlows => {}
        }
    }

    pub(crate) fn recover(&mut self, orphan: Orphan) {
        match formats::open(&orphan.path, &ReadOptions::default()) {
            Ok(opened) => {
                self.show_document(orphan.document(opened.project));
                self.recovery.adopt(orphan, &self.session);
            }
            Err(error) => self.show_error("The work could not be recovered", error),
        }
    }

    pub(crate) fn save(&mut self, then: Option<Leaving>) {
        let Some(file) = self.session.document().file() else { return self.pick(Purpose::Save(then)) };
        match (file.at_stake(), file.path.clone()) {
            (Some(at_stake), path) => self.ask(Question::Overwrite { at_stake, path, then }),
            (None, path) => self.save_to(path, then),
        }
    }

    fn save_to(&mut self, path: PathBuf, then: Option<Leaving>) {
        if let Err(error) = formats::write_atomically(&path, |out| formats::project::write(self.session.project(), out))
        {
            return self.show_error("Not saved. Your work is still open, and any old file is as it was", error);
        }
        self.preferences.remember(&path);
        self.session.inform(format!("Saved {}.", path.display()));
        self.session.mark_saved(SavedFile { fingerprint: Fingerprint::of(&path), path, surplus: Vec::new() });
        if let Some(leaving) = then {
            self.leave_now(leaving);
        }
    }

    pub(crate) fn write_export(&mut self, path: PathBuf, rendered: Result<Rendered, FileError>) {
        match rendered.and_then(|rendered| rendered.write().map(|()| rendered)) {
            Ok(Rendered { files, remark }) if files.len() > 1 => {
                self.session.inform(format!("Exported. {}", remark.unwrap_or_default()))
            }
            Ok(Rendered { remark, .. }) => {
                self.session.inform(format!("Exported {}. {}", path.display(), remark.unwrap_or_default()))
            }
            Err(error) => self.show_error("Not exported", error),
        }
    }
}
