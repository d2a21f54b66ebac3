//! What each command, each action of a panel and each reply of a dialog does.

use std::path::PathBuf;

use airsplit_formats::outlets::WantedFlows;
use airsplit_model::drawing::TrunkTemplate;
use airsplit_model::network::{Placement, System, SystemId};
use airsplit_report::ReportKind;
use eframe::egui::ViewportCommand;

use super::App;
use super::ducts::SelectionStep;
use crate::app::commands::action::Action;
use crate::app::commands::command::{Command, Export};
use crate::app::commands::tab::Tab;
use crate::app::commands::tool::Tool;
use crate::app::dialogs::combinations::CombinationsDialog;
use crate::app::dialogs::{DesignFlowsDialog, Dialog, DistanceDialog, Reply, SearchDialog, SearchScope};
use crate::app::edits::edit::{Edit, ProjectItem};
use crate::app::edits::{duct_edits, project_edits};
use crate::app::files::requests::{CloseReason, PathPurpose, PlanUse, ReadSource};
use crate::app::files::tables::TableUse;
use crate::app::state::balancing::{BalanceScope, Preparation};
use crate::app::state::task::ModalTask;

const ZOOM_STEP: f64 = 1.3;

impl App {
    /// Does nothing if the command is not possible at present.
    pub fn run(&mut self, command: Command) {
        if !command.only_changes_view() {
            self.canvas.end_sketch(&mut self.session);
        }
        if !command.is_possible(&self.session) {
            return;
        }

        let display = &mut self.preferences.display;
        match command {
            // The File menu
            Command::New => self.ask_to_close_document(CloseReason::New),
            Command::NewTrunk => self.dialog = Some(Dialog::Trunk(TrunkTemplate::default())),
            Command::NewOnPlan => self.ask_to_close_document(CloseReason::OnPlan),
            Command::Open => self.ask_to_close_document(CloseReason::Open),
            Command::OpenFan => self.ask_for_path(PathPurpose::OpenFan),
            Command::ReimportModel => self.ask_for_path(PathPurpose::ReimportModel),
            Command::OpenRecent(index) => {
                let path = self.preferences.recent[index].clone();
                self.ask_to_close_document(CloseReason::Read(ReadSource::File(path)));
            }
            Command::OpenExample(example) => self.ask_to_close_document(CloseReason::Example(example)),
            Command::Save => self.save_document(None),
            Command::SaveAs => self.ask_for_path(PathPurpose::Save(None)),
            Command::Export(Export::Report(kind @ (ReportKind::Pdf | ReportKind::Workbook))) => {
                self.dialog = Some(Dialog::Chapters(kind, self.preferences.report.clone()));
            }
            Command::Export(export) => self.ask_for_path(PathPurpose::Export(export)),
            Command::ToggleSemicolons => self.preferences.toggle_semicolons(),
            Command::Quit => self.ask_to_close_document(CloseReason::Quit),

            // The Edit menu
            Command::Undo => self.session.undo(),
            Command::Redo => self.session.redo(),
            Command::Cut => self.cut_ducts(),
            Command::Copy => self.copy_ducts(),
            // The clipboard's text arrives as an event in a later frame.
            Command::Paste => self.context.send_viewport_cmd(ViewportCommand::RequestPaste),
            Command::Duplicate => self.edit_at_tap(|tap| duct_edits::duplicate(tap.section)),
            Command::Delete => match self.session.selected_in_building() {
                Some(ProjectItem::Opening(id)) => self.edit(Edit::shared(move |shared| shared.remove_opening(id))),
                _ => self.delete_ducts(),
            },
            Command::SelectAll => self.select_all(),
            Command::SelectNone if self.canvas.tool() != Tool::Select => self.choose_tool(Tool::Select),
            Command::SelectNone => self.session.select([]),
            Command::SelectSimilar => self.select_similar(),
            Command::SelectNext => self.step_selection(SelectionStep::Next),
            Command::SelectPrevious => self.step_selection(SelectionStep::Previous),
            Command::Find => self.dialog = Some(Dialog::Search(SearchDialog::new(SearchScope::Name))),
            Command::Renumber => self.renumber(),

            // The Project menu
            Command::AddSystem(direction) => self.add_system(direction),
            Command::RemoveSystem => self.remove_system(),
            Command::AddCase => self.add_case(),
            Command::AddCombinations => {
                self.dialog = Some(Dialog::Combinations(CombinationsDialog::new(&self.session)))
            }
            Command::OpenCases => self.ask_for_path(PathPurpose::OpenCases),
            Command::RemoveCase => self.remove_case(),
            Command::AddRoom => self.add_room_for_selected_outlets(),
            Command::OpenBuilding(table) => self.ask_for_path(PathPurpose::OpenBuilding(table)),
            Command::GiveNeededFlows => self.give_needed_flows(self.session.project().shared().rooms.ids().collect()),
            Command::ChooseTerminals => self.choose_terminals(self.session.project().shared().rooms.ids().collect()),
            Command::AddLevel => self.edit(project_edits::add_level()),
            Command::CopyFloor => self.copy_floor(None),
            Command::PutPlan => self.ask_for_path(PathPurpose::OpenPlan(PlanUse::UnderLevel)),
            Command::EditLevel => {
                if let Some(level) = self.session.level() {
                    self.session.go_to(ProjectItem::Level(level));
                }
            }
            Command::DesignFlows => {
                self.dialog = Some(Dialog::DesignFlows(DesignFlowsDialog::new(self.session.project())))
            }
            Command::Catalogue => self.catalogue.is_open = true,
            Command::OpenCatalogue => self.ask_for_path(PathPurpose::OpenCatalogue),

            // The Draw menu
            Command::UseTool(Tool::AirHandler(mixing)) if !self.session.is_on_plan() => {
                self.add_schematic_air_handler(mixing)
            }
            Command::UseTool(tool) => self.choose_tool(tool),
            Command::Connect => self.connect_terminals(),
            Command::AddRiser(way) => self.add_riser(way),
            Command::AddBranch => self.add_branch(),
            Command::Extend => self.extend_duct(),
            Command::ExtendBehind => self.edit(duct_edits::extend_behind()),
            Command::AddManifold => self.add_manifold(),
            Command::Split => self.edit_at_tap(duct_edits::split),
            Command::ToggleControl(kind) => self.toggle_control(kind),
            Command::ToggleFan => self.edit_at_tap(|tap| duct_edits::toggle_fan(tap.section)),
            Command::ReverseFan => self.edit_at_tap(|tap| duct_edits::reverse_fan(tap.section)),
            Command::Tidy => self.tidy(),

            // The Tools menu
            Command::Balance => self.balance(Preparation::Nothing, BalanceScope::AllCases),
            Command::BalanceShownCase => self.balance(Preparation::Nothing, BalanceScope::ShownCase),
            Command::BalanceWithRings => {
                self.balance(Preparation::FitControls(Placement::Rings), BalanceScope::AllCases)
            }
            Command::BalanceWith(kind) => self.balance(Preparation::FitControls(kind.into()), BalanceScope::AllCases),
            Command::BalanceChoosingPlates => self.balance(Preparation::ChoosePlateLengths, BalanceScope::AllCases),
            Command::FitControls(placement) => self.fit_controls(placement),
            Command::RemoveControls => self.edit(Edit::new(System::remove_controls)),
            Command::OpenReadings => self.ask_for_path(PathPurpose::OpenTable(WantedFlows::Readings)),
            Command::FitReadings => self.start_task(ModalTask::fit_readings(&self.context, &self.session)),
            Command::BalanceReadings => self.balance_built_system(),
            Command::Ladder => self.ladder.toggle(&self.session),
            Command::Calculators => self.calculators.is_open = !self.calculators.is_open,

            // The View menu
            Command::FitView => self.canvas.fit(),
            Command::ZoomToSelection => self.canvas.zoom_to_selection(&self.session),
            Command::ZoomIn => self.canvas.zoom(ZOOM_STEP),
            Command::ZoomOut => self.canvas.zoom(ZOOM_STEP.recip()),
            Command::ShowLevel(way) => self.step_level(way),
            Command::ToggleIsometric => self.canvas.toggle_isometric(),
            Command::ToggleCriticalPath => display.critical_path = !display.critical_path,
            Command::ToggleSpacing => display.spacing = !display.spacing,
            Command::ToggleTree => self.preferences.toggle_tree(self.context.content_rect().width()),
            Command::ToggleResults => self.preferences.set_results_folded(!self.preferences.folds_results),
            Command::ColourBy(quantity) => display.colour_by = quantity,
            Command::ShowTab(tab) => self.show_tab(tab),
            Command::Units(units) => self.session.set_units(units),
            Command::Theme(theme) => self.context.set_theme(theme),

            // The Help menu
            Command::Help => self.dialog = Some(Dialog::Help),
            Command::Palette => self.dialog = Some(Dialog::Search(SearchDialog::new(SearchScope::Command))),
        }
    }

    pub(super) fn handle_action(&mut self, action: Action) {
        match action {
            Action::Run(command) => self.run(command),
            Action::Edit(edit) => self.edit(edit),
            Action::PlaceTerminals(edit) => self.edit_and_select_new_terminals(edit),
            Action::DrawIn(system) => {
                if system != self.session.active() {
                    self.session.go_to(ProjectItem::System(system));
                }
            }
            Action::Measured(points) => self.dialog = Some(Dialog::Distance(DistanceDialog::new(points))),
            Action::Rescale(factor, fixed_point) => self.rescale_plan(factor, fixed_point),
            Action::CopyFloorTo(level) => self.copy_floor(Some(level)),
            Action::AddOpening(kind, sides, place) => self.add_opening(kind, sides, place),
            Action::GiveNeededFlow(room) => self.give_needed_flows(vec![room]),
            Action::ChooseTerminalsOf(room) => self.choose_terminals(vec![room]),
            Action::SetControl(control, setting) => {
                self.session.move_control(control, setting);
                self.session.end_gesture();
            }
            Action::ShowCase(case) => self.session.show_case(case),
            Action::BeginGesture => self.session.begin_gesture(),

            Action::Select(section) => self.session.select([section]),
            Action::SelectNone => self.session.select([]),
            Action::ToggleSelected(section) => self.session.toggle_selected(section),
            Action::SelectControl(control) => self.session.select_control(control),
            Action::GoTo(item) => {
                self.canvas.end_sketch(&mut self.session);
                self.session.go_to(item);
            }
            Action::Reveal(system, section) => self.select_and_zoom_to(system, ProjectItem::Section(section)),
            Action::ShowPart(name) => self.catalogue.open_at(name),

            Action::Inform(text) => self.session.inform(text),
            Action::Warn(text) => self.session.warn(text),
            Action::DismissNotice => self.session.notice = None,
        }
    }

    pub(super) fn handle_reply(&mut self, reply: Reply) {
        match reply {
            Reply::Run(command) => self.run(command),
            Reply::Edit(edit) => {
                self.edit(edit);
                self.canvas.fit();
            }
            Reply::Cases(edit) => self.edit_cases(edit),
            Reply::Inform(text) => self.session.inform(text),
            Reply::Show(system, item) => self.select_and_zoom_to(system, item),
            Reply::Accept(proposal) => self.accept_settings(*proposal),

            Reply::Leave(reason) => self.ask_to_close_document(reason),
            Reply::DropChanges(reason) => self.close_document(reason),
            Reply::SaveThen(reason) => self.save_document(Some(reason)),
            Reply::Recover(work) => self.recover(work),
            Reply::Discard(work) => work.discard(),

            Reply::PickFile(purpose) => self.ask_for_path(purpose),
            Reply::Report(kind, contents) => {
                self.preferences.report = contents;
                self.ask_for_path(PathPurpose::Export(Export::Report(kind)));
            }
            Reply::UsePath(purpose, path) => self.handle_chosen_path(purpose, path),
            Reply::ReadAgain(request) => self.start_task(ModalTask::read_document(&self.context, request)),
            Reply::ReadTable(request) => self.start_task(ModalTask::read_table(&self.context, &self.session, request)),
            Reply::OpenDocument(opened, origin, options) => {
                self.preferences.mappings.remember(&opened.headings, options);
                self.show_opened_project(*opened, &origin, None);
            }

            Reply::Underlay(underlay, usage) => self.put_plan(*underlay, usage),
            Reply::Rescale { factor, fixed } => self.rescale_plan(factor, fixed),
        }
    }

    /// Carries on with whatever [`Self::ask_for_path`] was called for.
    pub fn handle_chosen_path(&mut self, purpose: PathPurpose, path: PathBuf) {
        match purpose {
            PathPurpose::Open => self.close_document(CloseReason::Read(ReadSource::File(path))),
            PathPurpose::OpenFan => self.read_table(ReadSource::File(path), TableUse::Fan),
            PathPurpose::OpenCases => self.read_table(ReadSource::File(path), TableUse::Cases),
            PathPurpose::OpenCatalogue => self.read_table(ReadSource::File(path), TableUse::Parts),
            PathPurpose::OpenBuilding(table) => self.read_table(ReadSource::File(path), TableUse::Building(table)),
            PathPurpose::OpenTable(wanted) => self.read_table(ReadSource::File(path), TableUse::Flows(wanted)),
            PathPurpose::ReimportModel => {
                self.start_task(ModalTask::reimport_model(&self.context, &self.session, path))
            }
            PathPurpose::OpenPlan(usage) => self.read_plan(path, usage),
            PathPurpose::Save(then_close) => self.save_to(path, then_close),
            PathPurpose::Export(export) => self.start_export(export, path),
        }
    }

    pub(super) fn show_tab(&mut self, tab: Tab) {
        self.preferences.tab = tab;
        self.preferences.set_results_folded(false);
    }

    fn select_and_zoom_to(&mut self, system: SystemId, item: ProjectItem) {
        self.session.go_to(ProjectItem::System(system));
        self.session.go_to(item);
        self.canvas.zoom_to_selection(&self.session);
    }
}
