//! The document with its results and the selection. Every change goes through here, so the project is always valid.

use std::sync::OnceLock;

use airsplit_engine::solver::Solved;
use airsplit_engine::study::noise::{Listener, Noise};
use airsplit_engine::study::rooms::RoomAir;
use airsplit_engine::study::sizing::follow_flows;
use airsplit_engine::study::{count_rings_with_air, noise};
use airsplit_formats::account::Entry;
use airsplit_model::network::{
    Calibration, Control, ControlKind, End, LevelId, Mended, Project, Room, RoomId, SectionId, Setting, System,
    SystemId, Underlay,
};
use airsplit_model::note::{Level, Note, name_list};
use airsplit_model::units::{Flow, Units};
use strum::IntoEnumIterator;

use crate::app::edits::edit::{Edit, Subject};
use crate::app::state::document::{Document, SavedFile};
use crate::app::state::live::Live;
use crate::app::state::seen::Seen;

const READINGS_RETIRED: &str =
    "The site readings were taken with the old settings, so they now count as earlier readings. Undo brings them back.";

/// What came of an edit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Applied {
    Refused,
    Done,
    /// Done, and this section is now the selection.
    Selected(SectionId),
}

/// A system other than the active one, as it was when it was last solved.
struct Resting {
    id: SystemId,
    system: System,
    live: Live,
}

pub struct Session {
    document: Document,
    /// The system that the canvas, the inspector and the results show.
    active: SystemId,
    /// Of the active system.
    pub live: Live,
    others: Vec<Resting>,
    /// Working one out reads every duct, which is too slow for every frame.
    labels: Vec<(SystemId, String)>,
    /// Where a room's flow is not what its terminals are designed for.
    pub room_notes: Vec<Note>,
    /// They are worked out when they are first looked at.
    listeners: OnceLock<Vec<Listener>>,
    /// The room or level that the inspector shows, in place of any selection.
    place: Option<Subject>,
    /// The level of the plan that is shown, or was last.
    level: Option<LevelId>,
    /// The one that was drawn last, whose style the next takes.
    last_branch: Option<SectionId>,
    pub units: Units,
    /// The last is the one that the inspector leads with.
    selection: Vec<SectionId>,
    /// How often a selection has been made, even the same one again.
    pub selections_made: u64,
    /// The selection is only what was placed last, and not a choice of the user's.
    pub is_just_placed: bool,
    /// Which of the selected section's controls is in hand, where it has both.
    preferred_control: ControlKind,
    /// What the last action has to say, shown over the canvas.
    pub notice: Option<Note>,
    /// What the last balance, fit or import found. It lapses with the next change.
    pub findings: Vec<Note>,
    /// Of the model that was read last.
    pub account: Vec<Entry>,
    revision: u64,
    /// The revision before the controls were last moved by hand.
    drawing_revision: u64,
    /// The control that was last moved by hand, and the revision before that began.
    moving: Option<(Control, u64)>,
}

impl Session {
    pub fn new(document: Document, units: Units) -> Self {
        let mut session = Self {
            active: document.project().first(),
            live: Live::default(),
            others: Vec::new(),
            labels: Vec::new(),
            room_notes: Vec::new(),
            listeners: OnceLock::new(),
            place: None,
            level: None,
            last_branch: None,
            document,
            units,
            selection: Vec::new(),
            selections_made: 0,
            is_just_placed: false,
            preferred_control: ControlKind::Separator,
            notice: None,
            findings: Vec::new(),
            account: Vec::new(),
            revision: 0,
            drawing_revision: 0,
            moving: None,
        };
        session.refresh();
        session
    }

    pub fn document(&self) -> &Document {
        &self.document
    }

    pub fn project(&self) -> &Project {
        self.document.project()
    }

    pub fn active(&self) -> SystemId {
        self.active
    }

    pub fn system(&self) -> &System {
        &self.project()[self.active]
    }

    /// Every system, in the project's order.
    pub fn systems(&self) -> impl Iterator<Item = (SystemId, &Live)> {
        self.project().systems().map(|(id, _)| (id, self.live_of(id)))
    }

    /// As [`Project::label`].
    pub fn label(&self, system: SystemId) -> &str {
        self.labels.iter().find(|(id, _)| *id == system).map_or("", |(_, label)| label)
    }

    fn live_of(&self, id: SystemId) -> &Live {
        self.others.iter().find(|other| other.id == id).map_or(&self.live, |other| &other.live)
    }

    pub fn is_on_plan(&self) -> bool {
        self.system().network.is_on_plan()
    }

    /// None for a schematic, which shows all its levels at once.
    pub fn level(&self) -> Option<LevelId> {
        self.level.filter(|_| self.is_on_plan())
    }

    pub fn underlay(&self) -> Option<&Underlay> {
        self.project().shared().levels[self.level()?].underlay.as_ref()
    }

    pub fn needs_scale(&self) -> bool {
        self.underlay().is_some_and(|underlay| underlay.calibration == Calibration::Guessed)
    }

    /// The active system.
    pub fn seen(&self) -> Seen<'_> {
        Seen { id: self.active, system: self.system(), live: &self.live, level: self.level() }
    }

    /// The other systems on the same plan.
    pub fn neighbours(&self) -> impl Iterator<Item = Seen<'_>> {
        let on_plan = self.others.iter().filter(|other| self.is_on_plan() && other.system.network.is_on_plan());
        on_plan.map(|other| Seen { id: other.id, system: &other.system, live: &other.live, level: self.level() })
    }

    /// The active system, then its neighbours.
    pub fn all_seen(&self) -> impl Iterator<Item = Seen<'_>> {
        std::iter::once(self.seen()).chain(self.neighbours())
    }

    /// Those of the level that a plan shows. A schematic shows none.
    pub fn rooms_shown(&self) -> impl Iterator<Item = (RoomId, &Room)> {
        self.project().shared().rooms.iter().filter(|(_, room)| self.is_on_plan() && room.level == self.level())
    }

    /// What is selected on another level is let go.
    pub fn show_level(&mut self, level: LevelId) {
        self.level = Some(level);
        let (network, shown) = (&self.document.project()[self.active].network, self.level());
        self.selection.retain(|&id| network.touches(id, shown));
    }

    pub fn note_branch(&mut self, branch: SectionId) {
        self.last_branch = Some(branch);
    }

    pub fn last_branch(&self) -> Option<SectionId> {
        let network = &self.system().network;
        self.last_branch.filter(|&id| network.contains(id) && network.is_outlet(id))
    }

    pub fn rooms(&self) -> Vec<RoomAir> {
        RoomAir::of(self.project(), |id| self.live_of(id).results())
    }

    /// Of the systems that have any.
    pub fn results(&self) -> Vec<(SystemId, &Solved)> {
        self.systems().filter_map(|(id, live)| Some((id, live.results()?))).collect()
    }

    pub fn noise(&self, id: SystemId) -> Option<&Noise> {
        self.live_of(id).noise(&self.project()[id])
    }

    pub fn listeners(&self) -> &[Listener] {
        self.listeners.get_or_init(|| noise::listeners(self.project(), |id| self.noise(id)))
    }

    /// Whether there is more to the project than one system's ducts.
    pub fn has_outline(&self) -> bool {
        let shared = self.project().shared();
        self.project().has_several_systems() || !shared.rooms.is_empty() || !shared.levels.is_empty()
    }

    /// Of the last action, the active system and the rooms.
    pub fn notes(&self) -> impl Iterator<Item = &Note> {
        self.findings.iter().chain(self.live.notes.iter().flatten()).chain(&self.room_notes)
    }

    pub fn open(&mut self, document: Document) {
        self.active = document.project().first();
        (self.document, self.level, self.last_branch) = (document, None, None);
        self.account.clear();
        self.select([]);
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
        self.listeners.take();
        self.notice = None;
        self.findings.clear();
    }

    fn refresh(&mut self) {
        self.advance();
        (self.drawing_revision, self.moving) = (self.revision, None);
        if !self.project().contains(self.active) {
            self.activate(self.project().first());
        }
        self.live = Live::of(self.system(), self.units);
        self.refresh_others();
        self.labels = self.project().systems().map(|(id, _)| (id, self.project().label(id))).collect();
        self.room_notes = self.rooms().iter().flat_map(|room| room.notes(self.project(), self.units)).collect();
        let project = self.document.project();
        self.selection.retain(|&id| project[self.active].network.contains(id));
        let lowest = || project.shared().levels_upward().first().copied();
        self.level = self.level.filter(|&level| project.shared().levels.get(level).is_some()).or_else(lowest);
        self.place.take_if(|place| match *place {
            Subject::Room(id) => project.shared().rooms.get(id).is_none(),
            Subject::Level(id) => project.shared().levels.get(id).is_none(),
            Subject::Section(_) | Subject::System(_) => true,
        });
    }

    /// Only those that have changed are solved again.
    fn refresh_others(&mut self) {
        let mut known = std::mem::take(&mut self.others);
        for (id, system) in self.document.project().systems().filter(|&(id, _)| id != self.active) {
            let is_same = |old: &Resting| {
                old.id == id && old.system == *system && old.system.network.ids().eq(system.network.ids())
            };
            self.others.push(match known.iter().position(is_same) {
                Some(at) => known.swap_remove(at),
                None => Resting { id, system: system.clone(), live: Live::of(system, self.units) },
            });
        }
    }

    /// A refresh must follow.
    fn activate(&mut self, id: SystemId) {
        if std::mem::replace(&mut self.active, id) != id {
            self.selection.clear();
            self.last_branch = None;
        }
    }

    pub fn turn_to(&mut self, subject: Subject) {
        match subject {
            Subject::Section(id) => self.select([id]),
            Subject::System(id) => {
                self.select([]);
                if id != self.active {
                    self.end_gesture();
                    self.activate(id);
                    self.refresh();
                }
            }
            Subject::Room(_) | Subject::Level(_) => {
                self.select([]);
                self.place = Some(subject);
                self.level = match subject {
                    Subject::Level(level) => Some(level),
                    Subject::Room(room) => self.project().shared().rooms[room].level.or(self.level),
                    Subject::Section(_) | Subject::System(_) => self.level,
                };
            }
        }
    }

    pub fn place(&self) -> Option<Subject> {
        self.place
    }

    pub fn set_units(&mut self, units: Units) {
        self.units = units;
        self.others.clear();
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
        let active = self.active;
        let follow = |system: &mut System| {
            follow_flows(system);
            count_rings_with_air(system);
        };
        let (project, subject, mended) =
            match self.project().edited(self.units, |project| edit.make(project, active), follow) {
                Ok(edited) => edited,
                Err(refusal) => {
                    self.refuse(refusal.to_string());
                    return Applied::Refused;
                }
            };
        if project != *self.project() {
            if let Some(Subject::System(id)) = subject {
                self.activate(id);
            }
            let closed = self.closed_outlets(&project, active);
            *self.document.change(self.active, self.level) = project;
            self.refresh();
            mended.into_iter().for_each(|(id, mended)| self.tell_of(id, mended));
            if let Some(closed) = closed {
                let more = self.notice.take().map(|note| format!(" {}", note.text)).unwrap_or_default();
                self.refuse(closed + &more);
            }
        }
        match subject {
            Some(Subject::Section(id)) if self.system().network.contains(id) => {
                self.select([id]);
                return Applied::Selected(id);
            }
            Some(Subject::Section(_)) | None => {}
            Some(subject) => self.turn_to(subject),
        }
        Applied::Done
    }

    /// What to say of the outlets that have become joints in `edited`.
    fn closed_outlets(&self, edited: &Project, active: SystemId) -> Option<String> {
        let before = &self.project()[active];
        let closed = edited.contains(active).then(|| edited[active].network.closed_outlets(&before.network))?;
        let lost: Flow = closed.iter().filter_map(|&id| before.network.operation(id).design).sum();
        let (names, lost) = (name_list(before, &closed), self.units.show(lost));
        match closed.len() {
            0 => None,
            1 => Some(format!("The outlet {names} is gone, with its {lost}. Undo brings it back.")),
            _ => Some(format!("The outlets {names} are gone, with their {lost}. Undo brings them back.")),
        }
    }

    fn tell_of(&mut self, system: SystemId, mended: Mended) {
        let Mended { shed, limited, rerated, rechosen, has_retired_readings } = mended;
        if let Some(&(_, reason)) = shed.first() {
            let ids: Vec<SectionId> = shed.iter().map(|&(id, _)| id).collect();
            self.refuse(format!("No separator now at {}: {reason}.", name_list(&self.project()[system], &ids)));
        } else if !limited.is_empty() {
            let names = name_list(&self.project()[system], &limited);
            self.refuse(format!(
                "The plate at {names} is too short to reach further, so it stands square to the trunk."
            ));
        } else if has_retired_readings {
            self.inform(READINGS_RETIRED.to_owned());
        } else if !rerated.is_empty() {
            self.inform(format!(
                "Rated parts keep their rating, so the loss changes with the design flow in {}. Edit Rated at to change that.",
                name_list(&self.project()[system], &rerated)
            ));
        } else if !rechosen.is_empty() {
            let names = name_list(&self.project()[system], &rechosen);
            self.inform(format!("Generic parts were given the size for their flow in {names}."));
        }
    }

    /// Moves a control as part of a gesture. This is the path that a drag takes on every frame.
    pub fn adjust(&mut self, control: Control, setting: Setting) {
        let setting = self.system().reachable(control.section, setting);
        if self.system().setting(control).is_none_or(|old| old == setting) {
            return;
        }
        self.document.begin_gesture();
        let system = &mut self.document.change(self.active, self.level)[self.active];
        system.network[control.section].set(setting);
        let retires_readings = self.live.has_readings(system);
        if retires_readings {
            system.retire_readings();
        }
        let notice = self.notice.take_if(|notice| notice.text == READINGS_RETIRED);
        self.moving = Some((control, self.revision_apart_from(control)));
        self.advance();
        self.notice = if retires_readings { Some(Note::remark(READINGS_RETIRED.to_owned())) } else { notice };
        self.live.adjust(&self.document.project()[self.active], control, setting, self.units);
    }

    pub fn begin_gesture(&mut self) {
        self.document.begin_gesture();
    }

    /// Solves cold, so that the window shows the numbers that the saved file will give.
    pub fn end_gesture(&mut self) {
        if self.document.end_gesture() {
            self.revision += 1;
            self.listeners.take();
            self.live = Live::of(self.system(), self.units);
        }
    }

    /// So that nothing changes out of sight.
    fn turn_to_change(&mut self) {
        let (system, level) = self.document.changed_place();
        self.activate(system);
        self.level = level.or(self.level);
    }

    pub fn undo(&mut self) {
        self.turn_to_change();
        self.document.undo();
        self.refresh();
    }

    pub fn redo(&mut self) {
        self.document.redo();
        self.turn_to_change();
        self.refresh();
    }

    /// The selected duct if it has a fan, or else the first fan's.
    pub fn fan(&self) -> Option<SectionId> {
        self.selected().filter(|id| self.live.fans.contains(id)).or(self.live.fans.first().copied())
    }

    pub fn selection(&self) -> &[SectionId] {
        &self.selection
    }

    pub fn selected(&self) -> Option<SectionId> {
        self.selection.last().copied()
    }

    pub fn select(&mut self, ids: impl IntoIterator<Item = SectionId>) {
        (self.selection, self.place) = (ids.into_iter().collect(), None);
        (self.selections_made, self.is_just_placed) = (self.selections_made + 1, false);
        let network = &self.system().network;
        if let Some(id) = self
            .selected()
            .filter(|&id| self.selection.len() == 1 && network.contains(id) && !network.touches(id, self.level()))
        {
            self.level = network.node(id, End::Far).level;
        }
    }

    pub fn select_placed(&mut self, ids: Vec<SectionId>) {
        self.select(ids);
        self.is_just_placed = true;
    }

    pub fn toggle_selected(&mut self, id: SectionId) {
        (self.place, self.is_just_placed) = (None, false);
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
        let kinds = std::iter::once(self.preferred_control).chain(ControlKind::iter());
        kinds.map(|kind| Control { section, kind }).find(|&control| self.system().setting(control).is_some())
    }
}
