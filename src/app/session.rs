//! The document with its results and the selection. Every change goes through here, so the project is always valid.

use super::document::{Document, SavedFile};
use super::edit::Edit;
use super::live::Live;
use crate::network::{Control, ControlKind, Problem, Project, SectionId, Setting};
use crate::study::notes::{Level, Note, name_list};
use crate::units::Units;

/// What came of an edit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Applied {
    Refused,
    Done,
    /// Done, and this section is now the selection.
    Selected(SectionId),
}

pub struct Session {
    document: Document,
    pub live: Live,
    pub units: Units,
    /// The last is the one that the inspector leads with.
    selection: Vec<SectionId>,
    /// Which of the selected section's controls is in hand, where it has both.
    preferred_control: ControlKind,
    /// What the last action has to say, shown over the canvas.
    pub notice: Option<Note>,
    /// What the last balance, fit or import found. It lapses with the next change.
    pub findings: Vec<Note>,
    revision: u64,
    /// The revision before the controls were last moved by hand.
    drawing_revision: u64,
    /// The control that was last moved by hand, and the revision before that began.
    moving: Option<(Control, u64)>,
}

impl Session {
    pub fn new(document: Document, units: Units) -> Self {
        Self {
            live: Live::of(document.project(), units),
            document,
            units,
            selection: Vec::new(),
            preferred_control: ControlKind::Separator,
            notice: None,
            findings: Vec::new(),
            revision: 0,
            drawing_revision: 0,
            moving: None,
        }
    }

    pub fn document(&self) -> &Document {
        &self.document
    }

    pub fn project(&self) -> &Project {
        self.document.project()
    }

    pub fn open(&mut self, document: Document) {
        self.document = document;
        self.selection.clear();
        self.refresh();
    }

    pub fn mark_saved(&mut self, file: SavedFile) {
        self.document.mark_saved(file);
    }

    /// Changes with anything that a result depends on.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The same, but for controls moved by hand.
    pub fn drawing_revision(&self) -> u64 {
        self.drawing_revision
    }

    /// The same, but for this one control.
    pub fn revision_apart_from(&self, control: Control) -> u64 {
        self.moving.filter(|&(moving, _)| moving == control).map_or(self.revision, |(_, before)| before)
    }

    fn advance(&mut self) {
        self.revision += 1;
        self.notice = None;
        self.findings.clear();
    }

    fn refresh(&mut self) {
        self.advance();
        (self.drawing_revision, self.moving) = (self.revision, None);
        self.live = Live::of(self.document.project(), self.units);
        self.selection.retain(|&id| self.document.project().network.contains(id));
    }

    pub fn set_units(&mut self, units: Units) {
        self.units = units;
        self.refresh();
    }

    pub fn inform(&mut self, text: String) {
        self.notice = Some(Note::remark(text));
    }

    pub fn refuse(&mut self, text: String) {
        log::warn!("{text}");
        self.notice = Some(Note::warning(None, text));
    }

    /// Keeps `findings`, and shows the first warning among them, or else the first.
    pub fn report(&mut self, findings: Vec<Note>) {
        let is_specific = |note: &&Note| note.level == Level::Warning && note.section.is_some();
        self.notice = findings.iter().find(is_specific).or(findings.iter().min_by_key(|note| note.level)).cloned();
        self.findings = findings;
    }

    /// Makes a change as one undo step, or says why not and leaves everything as it was.
    pub fn apply(&mut self, edit: Edit) -> Applied {
        let mut project: Project = self.project().clone();
        let to_select = match edit.make(&mut project) {
            Ok(section) => section,
            Err(refusal) => {
                self.refuse(refusal.0);
                return Applied::Refused;
            }
        };
        let shed: Vec<(SectionId, &str)> = project.shed_separators();
        let (limited, rerated) = (project.limit_gates(), project.keep_ratings(self.project()));
        if let Some(Problem { section, cause }) = project.problems(self.units).into_iter().next() {
            let place: String = section.map_or_else(String::new, |id| format!(" in \"{}\"", project.network[id].name));
            self.refuse(format!("Not changed{place}: {cause}."));
            return Applied::Refused;
        }
        if project != *self.project() {
            *self.document.change() = project;
            self.refresh();
        }
        if let Some(&(_, reason)) = shed.first() {
            let ids: Vec<SectionId> = shed.iter().map(|&(id, _)| id).collect();
            self.refuse(format!("No separator now at {}: {reason}.", name_list(self.project(), &ids)));
        } else if !limited.is_empty() {
            let names: String = name_list(self.project(), &limited);
            self.refuse(format!(
                "The plate at {names} is too short to reach further, so it stands square to the trunk."
            ));
        } else if !rerated.is_empty() {
            self.inform(format!(
                "Rated parts keep their rating, so the loss changes with the design flow in {}. Edit Rated at to change that.",
                name_list(self.project(), &rerated)
            ));
        }
        let Some(id) = to_select else { return Applied::Done };
        self.select([id]);
        Applied::Selected(id)
    }

    /// Moves a control as part of a gesture. This is the path that a drag takes on every frame.
    pub fn adjust(&mut self, control: Control, setting: Setting) {
        let setting: Setting = self.project().reachable(control.section, setting);
        if self.project().setting(control).is_none_or(|old| old == setting) {
            return;
        }
        self.document.begin_gesture();
        self.document.change().network[control.section].set(setting);
        self.moving = Some((control, self.revision_apart_from(control)));
        self.advance();
        self.live.adjust(self.document.project(), control, setting, self.units);
    }

    pub fn begin_gesture(&mut self) {
        self.document.begin_gesture();
    }

    /// Solves cold, so that the window shows the numbers that the saved file will give.
    pub fn end_gesture(&mut self) {
        if self.document.end_gesture() {
            self.revision += 1;
            self.live = Live::of(self.document.project(), self.units);
        }
    }

    pub fn undo(&mut self) {
        self.document.undo();
        self.refresh();
    }

    pub fn redo(&mut self) {
        self.document.redo();
        self.refresh();
    }

    pub fn selection(&self) -> &[SectionId] {
        &self.selection
    }

    pub fn selected(&self) -> Option<SectionId> {
        self.selection.last().copied()
    }

    pub fn select(&mut self, ids: impl IntoIterator<Item = SectionId>) {
        self.selection = ids.into_iter().collect();
    }

    pub fn toggle_selected(&mut self, id: SectionId) {
        match self.selection.iter().position(|&selected| selected == id) {
            Some(at) => {
                self.selection.remove(at);
            }
            None => self.selection.push(id),
        }
    }

    pub fn select_control(&mut self, control: Control) {
        self.select([control.section]);
        self.preferred_control = control.kind;
    }

    /// The control in hand.
    pub fn control(&self) -> Option<Control> {
        let &[section] = self.selection.as_slice() else { return None };
        let kinds = std::iter::once(self.preferred_control).chain(ControlKind::ALL);
        kinds.map(|kind| Control { section, kind }).find(|&control| self.project().setting(control).is_some())
    }
}
