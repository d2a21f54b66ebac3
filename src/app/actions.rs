//! What each command does, and the keys that call them.

use eframe::egui::{Event, InputState, KeyboardShortcut, ViewportCommand};

use super::App;
use super::command::Command;
use super::dialogs::Dialog;
use super::filing::{Leaving, Origin, Purpose};
use super::results::Tab;
use super::session::Session;
use crate::files::csv::Delimiter;
use crate::files::{self, ReadOptions};
use crate::network::layout::Point;
use crate::network::{Control, ControlKind, Network, Project, Refusal, SectionId, Tap, Trunk};
use crate::units::count_of;

const ZOOM_STEP: f64 = 1.3;

fn take_shortcut(input: &mut InputState, shortcut: KeyboardShortcut) -> bool {
    // egui's own matching lets Ctrl+S answer to Ctrl+Shift+S. Keys such as + need Shift on some keyboards.
    let is_pressed = |event: &Event| -> bool {
        matches!(event, Event::Key { key, pressed: true, modifiers, .. } if *key == shortcut.logical_key
            && (modifiers.matches_exact(shortcut.modifiers) || (shortcut.modifiers.is_none() && modifiers.shift_only())))
    };
    input.events.iter().position(is_pressed).map(|at| input.events.remove(at)).is_some()
}

/// Adds the control wherever the selection lacks one, or else removes them all. A trunk stands for the tee at its end.
fn toggle_control(session: &mut Session, kind: ControlKind) {
    let network = &session.project().network;
    let holder = |&id: &SectionId| -> SectionId {
        let is_trunk: bool = kind == ControlKind::Separator && session.project().separator_obstacle(id).is_some();
        network.branches(id).next().filter(|_| is_trunk).unwrap_or(id)
    };
    let sections: Vec<SectionId> = session.selection().iter().map(holder).collect();
    let done: Option<()> = session.try_edit(|project| {
        if project.fit_controls(kind, &sections) > 0 {
            return Ok(());
        } else if sections.iter().all(|&id| project.network[id].control(kind).is_none()) {
            let reason: &str = project.separator_obstacle(sections[0]).unwrap_or_default();
            return Err(Refusal(format!("No separator fits at {}: {reason}.", project.network[sections[0]].name)));
        }
        sections.iter().for_each(|&id| project.network[id].remove_control(kind));
        Ok(())
    });
    if let (Some(()), &[section]) = (done, sections.as_slice()) {
        session.select_control(Control { section, kind });
    }
}

impl App {
    pub(super) fn read_keys(&mut self, commands: &mut Vec<Command>) {
        let is_typing: bool = self.context.text_edit_focused() || super::widgets::has_draft(&self.context);
        let is_free: bool = !is_typing && !self.context.any_popup_open() && !self.canvas.is_dragging();
        for command in Command::all().filter(|command| is_free || command.outranks_typing()) {
            if command
                .shortcuts()
                .into_iter()
                .any(|shortcut| self.context.input_mut(|input| take_shortcut(input, shortcut)))
            {
                // The field then commits its text during this frame, before the command runs.
                self.context.memory_mut(|memory| memory.stop_text_input());
                self.canvas.let_go(&mut self.session);
                commands.push(command);
            }
        }
        for event in self.context.input(|input| input.events.clone()).into_iter().filter(|_| is_free) {
            match event {
                Event::Copy if self.preferences.tab == Tab::Table && self.results.has_pointer() => {
                    self.results.copy_table(&self.context, &mut self.session)
                }
                Event::Copy => commands.push(Command::Copy),
                Event::Cut => commands.push(Command::Cut),
                Event::Paste(text) => self.paste(text),
                _ => {}
            }
        }
    }

    /// Whether a command that is a setting is on.
    pub(super) fn is_checked(&self, command: Command) -> Option<bool> {
        Some(match command {
            Command::ToggleSemicolons => self.preferences.delimiter == Delimiter::Semicolon,
            Command::ToggleCriticalPath => self.preferences.display.critical_path,
            Command::ToggleSpacing => self.preferences.display.spacing,
            Command::ColourBy(quantity) => self.preferences.display.colour_by == quantity,
            Command::Show(tab) => self.preferences.tab == tab,
            Command::Units(units) => self.session.units == units,
            Command::Theme(theme) => self.context.options(|options| options.theme_preference) == theme,
            _ => return None,
        })
    }

    fn copy(&mut self, id: SectionId) {
        let network: Network = self.session.project().network.copy(id);
        let mut part: Project = Project::new(network.clone());
        part.shed_separators();
        let text: String = files::project::to_text(&part);
        self.context.copy_text(text.clone());
        self.copied = Some((text, network));
        self.session.inform(format!(
            "Copied {}. Select a duct and paste to hang them on it.",
            count_of(part.network.len(), "section")
        ));
    }

    /// Copied ducts become a branch; cells go into the table or the readings; a schedule opens as a project.
    fn paste(&mut self, text: String) {
        if !text.trim_start().starts_with(['/', '(']) {
            if !self.results.paste(self.preferences.tab, &text, &mut self.session) {
                self.leave(Leaving::Import(Origin::Pasted(text), ReadOptions::default()));
            }
            return;
        }
        let target: Option<SectionId> = self.session.selected();
        let is_own = |(own, _): &&(String, Network)| own.lines().eq(text.lines());
        let own: Option<Network> = self.copied.as_ref().filter(is_own).map(|(_, network)| network.clone());
        self.add(|project| {
            let read = || files::read_pasted(&text, &ReadOptions::default()).map(|opened| opened.project.network);
            let mut part: Network =
                own.map_or_else(read, Ok).map_err(|error| Refusal(format!("Nothing was pasted: {error}")))?;
            part.complete_drawing();
            project.network.paste(&part, target)
        });
    }

    /// Makes an edit that yields a section, and selects that.
    fn add(&mut self, edit: impl FnOnce(&mut Project) -> Result<SectionId, Refusal>) {
        if let Some(id) = self.session.try_edit(edit) {
            self.session.select([id]);
            self.canvas.reveal(&self.session, id);
        }
    }

    fn step_selection(&mut self, step: isize) {
        let order: &[SectionId] = &self.session.live.order;
        let at: Option<usize> = order.iter().position(|&id| Some(id) == self.session.selected());
        let next: SectionId = order[at.map_or(0, |at| (at as isize + step).rem_euclid(order.len() as isize) as usize)];
        self.session.select([next]);
        self.canvas.reveal(&self.session, next);
    }

    /// `tap` is where the context menu was opened, or else the middle of the selected duct.
    fn run_on(&mut self, command: Command, tap: Tap) {
        let (id, selection): (SectionId, Vec<SectionId>) = (tap.section, self.session.selection().to_vec());
        let heading: Point = self.session.live.layout.get(id).heading;
        match command {
            Command::Copy => self.copy(id),
            Command::Cut => {
                self.copy(id);
                self.session.edit(|project| project.network.delete(id));
            }
            Command::Delete => {
                self.session.edit(|project| project.network.delete_all(&selection));
            }
            Command::Duplicate => self.add(|project| project.network.duplicate(id)),
            Command::AddBranch => self.add(|project| Ok(project.network.add_branch(tap, heading.right() * 1.5))),
            Command::Extend => self.add(|project| project.network.extend(id, heading * 2.0)),
            Command::Split => self.add(|project| {
                Ok(project.network.split(Tap { share: if tap.share < 1.0 { tap.share } else { 0.5 }, ..tap }))
            }),
            Command::Toggle(kind) => toggle_control(&mut self.session, kind),
            _ => {}
        }
    }

    pub(super) fn run(&mut self, command: Command) {
        if !command.is_possible(&self.session) {
            return;
        }
        let display = &mut self.preferences.display;
        match command {
            Command::New => self.leave(Leaving::New),
            Command::NewTrunk => self.dialog = Some(Dialog::Trunk(Trunk::default())),
            Command::Open => self.leave(Leaving::Open),
            Command::OpenFan => self.pick(Purpose::OpenFan),
            Command::OpenRecent(index) => self.leave(Leaving::OpenPath(self.preferences.recent[index].clone())),
            Command::OpenExample(example) => self.leave(Leaving::Example(example)),
            Command::Save => self.save(None),
            Command::SaveAs => self.pick(Purpose::Save(None)),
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
            Command::SelectAll => self.session.select(self.session.live.order.clone()),
            Command::SelectNone => self.session.select([]),
            Command::SelectNext => self.step_selection(1),
            Command::SelectPrevious => self.step_selection(-1),
            Command::Tidy => {
                self.session.edit(|project| project.network.tidy());
                self.canvas.fit();
            }
            Command::Balance => self.balance(None),
            Command::BalanceWith(kind) => self.balance(Some(kind)),
            Command::RemoveControls => {
                self.session.edit(Project::remove_controls);
            }
            Command::FitReadings => self.fit_readings(),
            Command::Fit => self.canvas.fit(),
            Command::ZoomIn => self.canvas.zoom(ZOOM_STEP),
            Command::ZoomOut => self.canvas.zoom(ZOOM_STEP.recip()),
            Command::ColourBy(quantity) => display.colour_by = quantity,
            Command::ToggleCriticalPath => display.critical_path ^= true,
            Command::ToggleSpacing => display.spacing ^= true,
            Command::Show(tab) => self.preferences.tab = tab,
            Command::Units(units) => self.session.set_units(units),
            Command::Theme(theme) => self.context.set_theme(theme),
            Command::Calculators => self.calculators.is_open ^= true,
            Command::Palette => self.dialog = Some(Dialog::Palette(Default::default())),
            Command::Help => self.dialog = Some(Dialog::Help),
            Command::Cut
            | Command::Copy
            | Command::Delete
            | Command::Duplicate
            | Command::AddBranch
            | Command::Extend
            | Command::Split
            | Command::Toggle(_) => match self.session.selected() {
                Some(section) => {
                    let tap: Option<Tap> = self.canvas.take_menu_tap().filter(|tap| tap.section == section);
                    self.run_on(command, tap.unwrap_or(Tap { section, share: 0.5 }));
                }
                None => self.add(|project| Ok(project.network.start(Point::new(4.0, 0.0)))),
            },
        }
    }
}
