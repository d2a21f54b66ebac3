//! The window's state, and what each action, command, reply and finished task does to it.

use std::path::PathBuf;
use std::time::Duration;

use airsplit_engine::study;
use airsplit_formats as formats;
use airsplit_formats::FileError;
use airsplit_formats::csv::Delimiter;
use airsplit_formats::examples::Example;
use airsplit_formats::fan::FanFile;
use airsplit_formats::outlets::Wanted;
use airsplit_model::drawing;
use airsplit_model::drawing::Trunk;
use airsplit_model::network::{ControlKind, Part, Point, SectionId, Source, System, Tap, Underlay};
use airsplit_model::physics::fan::Fan;
use airsplit_model::units::count_of;
use airsplit_report::ReportKind;
use eframe::egui::{Context, ViewportCommand};

use crate::app::canvas::Canvas;
use crate::app::commands::action::Action;
use crate::app::commands::command::{Command, Export};
use crate::app::commands::tab::Tab;
use crate::app::commands::tool::Tool;
use crate::app::dialogs::{
    Calculators, Catalogue, Dialog, Flows, Measuring, Picker, Question, Reply, Scaling, Search, Sought,
};
use crate::app::edits::clipboard::Clipboard;
use crate::app::edits::drafting::Drafting;
use crate::app::edits::edit::{Edit, Subject};
use crate::app::edits::plan_edits::Site;
use crate::app::edits::{clipboard, duct_edits, plan_edits, project_edits};
use crate::app::files::filing::{Leaving, Origin, PlanUse, Purpose};
use crate::app::files::preferences::Preferences;
use crate::app::files::recovery::Recovery;
use crate::app::files::tables::{TableContents, TableUse};
use crate::app::inspector::Inspector;
use crate::app::results;
use crate::app::results::Results;
use crate::app::state::balancing;
use crate::app::state::balancing::{Balancing, Proposal};
use crate::app::state::document::Document;
use crate::app::state::job::PATIENCE;
use crate::app::state::session::{Applied, Session};
use crate::app::state::task::{Finished, Task};
use crate::app::widgets::theme;

const ZOOM_STEP: f64 = 1.3;

/// What the window takes from its surroundings.
pub struct Surroundings {
    pub file: Option<PathBuf>,
    /// Where unsaved work is kept, if anywhere.
    pub recovery_folder: Option<PathBuf>,
    pub picker: Picker,
}

pub struct App {
    pub(super) context: Context,
    pub(super) session: Session,
    pub(super) preferences: Preferences,
    pub(super) canvas: Canvas,
    pub(super) inspector: Inspector,
    pub(super) results: Results,
    pub(super) calculators: Calculators,
    pub(super) catalogue: Catalogue,
    pub(super) dialog: Option<Dialog>,
    pub(super) task: Option<Task>,
    pub(super) recovery: Recovery,
    pub(super) picker: Picker,
    clipboard: Clipboard,
    pub(super) title: String,
    pub(super) may_close: bool,
}

impl App {
    pub fn new(context: &Context, storage: Option<&dyn eframe::Storage>, surroundings: Surroundings) -> Self {
        theme::install(context);
        let preferences: Preferences =
            storage.and_then(|storage| eframe::get_value(storage, eframe::APP_KEY)).unwrap_or_default();
        let mut app = Self {
            context: context.clone(),
            session: Session::new(Document::example(Example::FiveBranches), preferences.units),
            preferences,
            canvas: Canvas::default(),
            inspector: Inspector::default(),
            results: Results::default(),
            calculators: Calculators::default(),
            catalogue: Catalogue::default(),
            dialog: None,
            task: None,
            recovery: Recovery::start(surroundings.recovery_folder),
            picker: surroundings.picker,
            clipboard: Clipboard::default(),
            title: String::new(),
            may_close: false,
        };
        if let Some(path) = surroundings.file {
            app.leave(Leaving::Read(Origin::File(path)));
        }
        app
    }

    pub(super) fn act(&mut self, action: Action) {
        match action {
            Action::Run(command) => self.run(command),
            Action::Edit(edit) => self.edit(edit),
            Action::Place(edit) => self.drafting().place(edit),
            Action::DrawIn(system) if system != self.session.active() => self.session.turn_to(Subject::System(system)),
            Action::DrawIn(_) => {}
            Action::Measured(points) => self.dialog = Some(Dialog::Distance(Measuring::new(points))),
            Action::Rescale(factor, fixed) => self.rescale_plan(factor, fixed),
            Action::CopyFloorTo(level) => self.drafting().copy_floor(Some(level)),
            Action::SetControl(control, setting) => {
                self.session.adjust(control, setting);
                self.session.end_gesture();
            }
            Action::BeginGesture => self.session.begin_gesture(),
            Action::Select(id) => self.session.select([id]),
            Action::TurnTo(subject) => {
                self.canvas.end_sketch(&mut self.session);
                self.session.turn_to(subject);
            }
            Action::Reveal(system, section) => self.heed(Reply::Show(system, Subject::Section(section))),
            Action::ShowPart(name) => self.catalogue.open_at(name),
            Action::SelectNone => self.session.select([]),
            Action::ToggleSelected(id) => self.session.toggle_selected(id),
            Action::SelectControl(control) => self.session.select_control(control),
            Action::Inform(text) => self.session.inform(text),
            Action::Refuse(text) => self.session.refuse(text),
            Action::DismissNotice => self.session.notice = None,
        }
    }

    pub(super) fn run(&mut self, command: Command) {
        if !command.only_looks() {
            self.canvas.end_sketch(&mut self.session);
        }
        if !command.is_possible(&self.session) {
            return;
        }
        let display = &mut self.preferences.display;
        match command {
            Command::New => self.leave(Leaving::New),
            Command::NewTrunk => self.dialog = Some(Dialog::Trunk(Trunk::default())),
            Command::NewOnPlan => self.leave(Leaving::OnPlan),
            Command::PutPlan => self.pick(Purpose::OpenPlan(PlanUse::UnderLevel)),
            Command::Use(tool) => self.drafting().take_up(tool),
            Command::Connect => self.drafting().connect(),
            Command::AddRiser(way) => self.drafting().add_riser(way),
            Command::CopyFloor => self.drafting().copy_floor(None),
            Command::EditLevel => {
                self.session.level().into_iter().for_each(|level| self.session.turn_to(Subject::Level(level)))
            }
            Command::ShowLevel(way) => self.drafting().step_level(way),
            Command::ToggleIsometric => self.canvas.toggle_isometric(),
            Command::ToggleResults => self.fold_results(!self.preferences.folds_results),
            Command::ZoomToSelection => self.canvas.zoom_to_selection(&self.session),
            Command::SelectSimilar => self.drafting().select_similar(),
            Command::Find => self.dialog = Some(Dialog::Palette(Search::new(Sought::Name))),
            Command::Renumber => self.drafting().renumber(),
            Command::Open => self.leave(Leaving::Open),
            Command::OpenFan => self.pick(Purpose::OpenFan),
            Command::RenewModel => self.pick(Purpose::RenewModel),
            Command::OpenReadings => self.pick(Purpose::OpenTable(Wanted::Readings)),
            Command::DesignFlows => self.dialog = Some(Dialog::Flows(Flows::new(self.session.project()))),
            Command::OpenRecent(index) => {
                self.leave(Leaving::Read(Origin::File(self.preferences.recent[index].clone())))
            }
            Command::OpenExample(example) => self.leave(Leaving::Example(example)),
            Command::Save => self.save(None),
            Command::SaveAs => self.pick(Purpose::Save(None)),
            Command::Export(Export::Report(kind @ (ReportKind::Pdf | ReportKind::Workbook))) => {
                self.dialog = Some(Dialog::Chapters(kind, self.preferences.report.clone()))
            }
            Command::Export(export) => self.pick(Purpose::Export(export)),
            Command::ToggleSemicolons => {
                self.preferences.delimiter = if self.preferences.delimiter == Delimiter::Comma {
                    Delimiter::Semicolon
                } else {
                    Delimiter::Comma
                };
            }
            Command::Quit => self.leave(Leaving::Quit),
            Command::Undo => self.session.undo(),
            Command::Redo => self.session.redo(),
            Command::Paste => self.context.send_viewport_cmd(ViewportCommand::RequestPaste),
            Command::SelectAll => self.session.select(self.session.seen().ducts().collect::<Vec<SectionId>>()),
            Command::SelectNone if self.canvas.tool() != Tool::Select => self.drafting().take_up(Tool::Select),
            Command::SelectNone => self.session.select([]),
            Command::SelectNext => self.drafting().step_selection(1),
            Command::SelectPrevious => self.drafting().step_selection(-1),
            Command::AddSystem(kind) if self.session.is_on_plan() => {
                let middle = self.canvas.view.world_from_screen(self.canvas.view.frame.center());
                self.edit(plan_edits::add_system(
                    Site::of(&self.session),
                    kind,
                    Point::new(middle.x.round(), middle.y.round()),
                ));
            }
            Command::AddSystem(kind) => self.edit(project_edits::add_system(project_edits::first_duct(kind))),
            Command::RemoveSystem => self.drafting().remove_system(),
            Command::AddRoom => {
                let network = &self.session.system().network;
                self.edit(project_edits::add_room(
                    self.session.selection().iter().copied().filter(|&id| network.is_outlet(id)).collect(),
                ));
            }
            Command::AddLevel => self.edit(project_edits::add_level()),
            Command::Catalogue => self.catalogue.is_open = true,
            Command::OpenCatalogue => self.pick(Purpose::OpenCatalogue),
            Command::ExtendBehind => self.edit(duct_edits::extend_behind()),
            Command::Equip(placement) => self.drafting().equip(placement),
            Command::ToggleTree => self.preferences.toggle_tree(self.context.content_rect().width()),
            Command::Tidy => {
                self.edit(Edit::new(|system| drawing::tidy(&mut system.network)));
                self.canvas.fit();
            }
            Command::Balance => self.balance(None),
            Command::BalanceWith(kind) => self.balance(Some(kind)),
            Command::RemoveControls => self.edit(Edit::new(System::remove_controls)),
            Command::FitReadings => self.start(Task::fit_readings(&self.context, &self.session)),
            Command::Fit => self.canvas.fit(),
            Command::ZoomIn => self.canvas.zoom(ZOOM_STEP),
            Command::ZoomOut => self.canvas.zoom(ZOOM_STEP.recip()),
            Command::ColourBy(quantity) => display.colour_by = quantity,
            Command::ToggleCriticalPath => display.critical_path ^= true,
            Command::ToggleSpacing => display.spacing ^= true,
            Command::Show(tab) => {
                self.preferences.tab = tab;
                self.fold_results(false);
            }
            Command::Units(units) => self.session.set_units(units),
            Command::Theme(theme) => self.context.set_theme(theme),
            Command::Calculators => self.calculators.is_open ^= true,
            Command::Palette => self.dialog = Some(Dialog::Palette(Search::new(Sought::Command))),
            Command::Help => self.dialog = Some(Dialog::Help),
            Command::Toggle(kind) => self.drafting().toggle_control(kind),
            Command::Cut
            | Command::Copy
            | Command::Delete
            | Command::Duplicate
            | Command::AddBranch
            | Command::Extend
            | Command::ToggleFan
            | Command::ReverseFan
            | Command::Split => self.run_on_selection(command),
        }
    }

    pub(super) fn heed(&mut self, reply: Reply) {
        match reply {
            Reply::Run(command) => self.run(command),
            Reply::Edit(edit) => {
                self.edit(edit);
                self.canvas.fit();
            }
            Reply::Inform(text) => self.session.inform(text),
            Reply::Leave(leaving) => self.leave(leaving),
            Reply::DropChanges(leaving) => self.leave_now(leaving),
            Reply::SaveThen(leaving) => self.save(Some(leaving)),
            Reply::Pick(purpose) => self.pick(purpose),
            Reply::Report(kind, contents) => {
                self.preferences.report = contents;
                self.pick(Purpose::Export(Export::Report(kind)));
            }
            Reply::UsePath(purpose, path) => self.use_path(purpose, path),
            Reply::ReadAgain(request) => self.start(Task::read(&self.context, request)),
            Reply::ReadTable(request) => self.start(Task::read_table(&self.context, &self.session, request)),
            Reply::Adopt(opened, origin, options) => {
                self.preferences.mappings.remember(&opened.headings, options);
                self.adopt(*opened, &origin, None);
            }
            Reply::Recover(orphan) => self.recover(orphan),
            Reply::Discard(orphan) => orphan.discard(),
            Reply::Underlay(underlay, usage) => self.lay_plan(*underlay, usage),
            Reply::Rescale { factor, fixed } => self.rescale_plan(factor, fixed),
            Reply::Show(system, subject) => {
                [Subject::System(system), subject].into_iter().for_each(|it| self.session.turn_to(it));
                self.canvas.zoom_to_selection(&self.session);
            }
            Reply::Accept(proposal) => self.accept(*proposal),
        }
    }

    fn finish(&mut self, finished: Finished) {
        match finished {
            Finished::Read(reading) => self.open(*reading),
            Finished::PlanRead(Ok(survey), usage) => {
                let scaling = Scaling::new(survey, usage, self.session.units).like(&self.session);
                match scaling.unasked() {
                    Some(reply) => self.heed(reply),
                    None => self.dialog = Some(Dialog::Scale(scaling)),
                }
            }
            Finished::PlanRead(Err(error), _) => self.show_error("The plan was not opened", error),
            Finished::TableRead(_, Ok(TableContents::Fan(fan))) => self.take_fan(fan),
            Finished::TableRead(_, Ok(TableContents::Parts(parts))) => self.take_parts(parts),
            Finished::TableRead(_, Ok(TableContents::Flows(listed, wanted))) => self.take_flows(listed, wanted),
            Finished::TableRead(request, Err(error)) => self.ask_about_table(*request, error),
            Finished::Renewed(Ok(renewed)) => {
                let (project, account) = *renewed;
                if self.session.apply(Edit::project(|own, _| *own = project)) != Applied::Refused {
                    self.present_model(account);
                }
            }
            Finished::Renewed(Err(error)) => self.show_error("The project was not changed", error),
            Finished::Rendered(path, rendered) => self.write_export(path, rendered),
            Finished::Balanced(Balancing::Settled(proposal)) => self.accept(*proposal),
            Finished::Balanced(Balancing::Mismatch { kept, adjusted }) => {
                self.ask(Question::Mismatch { kept, adjusted })
            }
            Finished::Failed(failure) => {
                if let Some(section) = failure.section() {
                    self.session.select([section]);
                }
                self.session.refuse(failure.message(self.session.system(), self.session.units));
            }
        }
    }

    pub(super) fn start(&mut self, task: Task) {
        self.task = Some(task);
        self.poll_task(PATIENCE);
    }

    pub(super) fn poll_task(&mut self, wait: Duration) {
        if let Some(finished) = self.task.as_ref().and_then(|task| task.finish_within(wait)) {
            self.task = None;
            self.finish(finished);
            self.context.request_repaint();
        }
    }

    pub(super) fn ask(&mut self, question: Question) {
        self.dialog = Some(Dialog::Question(question));
    }

    pub(super) fn show_error(&mut self, title: &'static str, error: FileError) {
        log::error!("{title}: {error}");
        self.ask(Question::Failed(title, error));
    }
}

/// Editing.
impl App {
    fn drafting(&mut self) -> Drafting<'_> {
        Drafting { session: &mut self.session, canvas: &mut self.canvas }
    }

    fn edit(&mut self, edit: Edit) {
        self.drafting().edit(edit);
    }

    /// It acts where the context menu was opened, or else on the middle of the selected duct.
    fn run_on_selection(&mut self, command: Command) {
        let Some(section) = self.session.selected() else {
            return self.edit(duct_edits::first_duct(Point::new(4.0, 0.0)));
        };
        let tap = self.canvas.take_menu_tap().filter(|tap| tap.section == section);
        if matches!(command, Command::Copy | Command::Cut) {
            let message = self.clipboard.copy(&self.context, &self.session, section);
            self.session.inform(message);
        }
        let (before, selected) = (self.session.system().network.len(), self.session.selection().len());
        if let Some(edit) = duct_edits::at_tap(command, &self.session, tap.unwrap_or(Tap { section, share: 0.5 })) {
            self.edit(edit);
        }
        if let Some(branch) = self.session.selected().filter(|&id| command == Command::AddBranch && id != section) {
            self.session.note_branch(branch);
        }
        // Closing the gap may join two pieces of trunk for each that was selected.
        let deleted = before.saturating_sub(self.session.system().network.len());
        if command == Command::Delete && deleted > 2 * selected && self.session.notice.is_none() {
            let beyond = if self.session.is_on_plan() { "the rest of the duct" } else { "everything beyond" };
            self.session.inform(format!("Deleted {deleted} ducts: {beyond} goes too. Undo brings them back."));
        }
    }

    fn take_fan(&mut self, FanFile { curve, notes }: FanFile) {
        let Some(id) = self.session.fan() else { return };
        self.edit(Edit::new(move |system| system.network.set_fan(id, Some(Source::Fan(Fan::new(curve))))));
        self.session.report(notes);
    }

    fn take_parts(&mut self, parts: Vec<Part>) {
        let (count, first) = (parts.len(), parts.first().map(|part| part.name.clone()));
        if self.session.apply(project_edits::restock(parts)) != Applied::Refused {
            self.catalogue.open_at(first.unwrap_or_default());
            self.session.inform(format!("Read {} into the catalogue.", count_of(count, "part")));
        }
    }

    /// Copied ducts become a branch; cells go into the open catalogue, the table or the readings; a schedule opens as a project.
    pub(super) fn paste(&mut self, text: String) {
        if clipboard::holds_ducts(&text) {
            self.canvas.end_sketch(&mut self.session);
            let edit = self.clipboard.paste(text, &self.session, self.canvas.pointed());
            return self.drafting().place(edit);
        }
        if self.catalogue.is_open {
            return self.read_table(Origin::Pasted(text), TableUse::Parts);
        }
        if self.preferences.tab == Tab::Site && !self.preferences.folds_results && formats::outlets::is_report(&text) {
            return self.read_table(Origin::Pasted(text), TableUse::Flows(Wanted::Readings));
        }
        match results::paste(self.preferences.tab, &text, &self.session).filter(|_| !self.preferences.folds_results) {
            Some(action) => self.act(action),
            None => self.leave(Leaving::Read(Origin::Pasted(text))),
        }
    }

    fn balance(&mut self, with: Option<ControlKind>) {
        let system = self.session.system();
        if let Err(failure) = study::compile_designed(system) {
            return self.finish(Finished::Failed(failure));
        }
        match with {
            None if !balancing::has_free_control(system) => self.ask(Question::ChooseControls),
            Some(kind @ ControlKind::Separator) if system.places_for(kind).is_empty() => {
                self.session.refuse(system.no_place_for_separators().to_owned())
            }
            _ => self.start(Task::balance(&self.context, &self.session, with)),
        }
    }

    fn accept(&mut self, proposal: Proposal) {
        if self.session.apply(Edit::replace(proposal.system)) == Applied::Refused {
            return;
        }
        if proposal.findings.iter().any(|note| note.section.is_some()) {
            self.preferences.tab = Tab::Notes;
        }
        self.session.report(proposal.findings);
    }
}

/// Drawing on a plan.
impl App {
    pub(super) fn fold_results(&mut self, folds: bool) {
        (self.preferences.folds_results, self.preferences.folds_tree) = (folds, folds);
    }

    fn lay_plan(&mut self, underlay: Underlay, usage: PlanUse) {
        let name = underlay.file.name.clone();
        match usage {
            PlanUse::NewProject => match plan_edits::project_on(underlay, self.session.units) {
                Ok(project) => self.show_document(Document::new(project, &name).never_saved()),
                Err(refusal) => return self.session.refuse(refusal.to_string()),
            },
            PlanUse::UnderLevel
                if self.session.apply(plan_edits::put_underlay(Site::of(&self.session), underlay))
                    == Applied::Refused =>
            {
                return;
            }
            PlanUse::UnderLevel => {
                self.fold_results(true);
                self.canvas.fit();
            }
        }
        self.run(Command::EditLevel);
        let is_unscaled = self.session.needs_scale();
        self.drafting().take_up(if is_unscaled { Tool::Measure } else { Tool::Select });
        if !is_unscaled {
            self.session.inform(
                "Every length will come from this plan. If its scale is not right, change it on the right.".to_owned(),
            );
        }
    }

    fn rescale_plan(&mut self, factor: f64, fixed: Point) {
        if let Some(question) = self.drafting().rescale_plan(factor, fixed) {
            self.ask(question);
        }
    }
}
