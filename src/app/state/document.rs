//! The open project, the file that it is saved in, and its undo history.

use std::collections::VecDeque;
use std::mem;
use std::path::{Path, PathBuf};

use airsplit_formats::examples::Example;
use airsplit_formats::{ColumnReading, Fingerprint};
use airsplit_model::drawing::complete_drawing;
use airsplit_model::network::{LevelId, Project, SystemId};

/// The history keeps this many sections, summed over all undo steps, so a project of 1000 sections keeps 20,000 steps.
/// Steps share the sections that did not change, so each of these costs little more than a pointer.
const MAX_SECTIONS_IN_HISTORY: usize = 20_000_000;
const MIN_UNDO_STEPS: usize = 2;

/// The system that was active when a change was made, and the level and the case that were shown.
#[derive(Clone, Copy)]
pub struct ChangeLocation {
    pub system: SystemId,
    pub level: Option<LevelId>,
    pub case: usize,
}

/// The project at one step of its history.
#[derive(Clone)]
struct Version {
    project: Project,
    /// No other version of the document has this number.
    number: u64,
    location: ChangeLocation,
}

/// A gesture is a drag or a key that is held down. All the changes of one gesture make one undo step.
#[derive(Clone, Copy, PartialEq, Eq)]
enum GestureState {
    Idle,
    /// A gesture has begun, and has changed nothing yet.
    Begun,
    /// The gesture has its undo step, which further changes go into.
    Changing,
}

/// A project's file, as it was when it was opened or last saved.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct SavedFile {
    pub path: PathBuf,
    pub fingerprint: Option<Fingerprint>,
    /// What the file holds and the project does not, such as comments.
    pub surplus: Vec<String>,
}

impl SavedFile {
    /// A sentence that says what saving over the file would drop. None if nothing would be lost.
    pub fn overwrite_warning(&self) -> Option<String> {
        let name = self.path.display();
        if self.path.exists() && Fingerprint::of(&self.path) != self.fingerprint {
            return Some(format!("{name} has been changed outside this window. Saving would drop those changes."));
        }
        if !self.surplus.is_empty() {
            return Some(format!("Saving over {name} would drop {}.", self.surplus.join(", and ")));
        }
        None
    }
}

/// The schedule that a project was read from.
#[derive(Clone)]
pub struct SourceSchedule {
    pub path: PathBuf,
    pub headings: Vec<ColumnReading>,
    /// What the schedule holds and the project does not, such as titles.
    pub surplus: Vec<String>,
}

pub struct Document {
    current: Version,
    undo_steps: VecDeque<Version>,
    redo_steps: Vec<Version>,
    last_version_number: u64,
    /// The version that can be had again from a file or an example. None if there is no such version.
    saved_version_number: Option<u64>,
    gesture: GestureState,
    file: Option<SavedFile>,
    pub source_schedule: Option<SourceSchedule>,
    name: String,
}

impl Document {
    /// Any duct that has no place in the drawing is given one.
    pub fn new(mut project: Project, name: &str) -> Self {
        for system in project.systems_mut() {
            complete_drawing(&mut system.network);
        }

        let location = ChangeLocation { system: project.first(), level: None, case: 0 };
        Self {
            current: Version { project, number: 0, location },
            undo_steps: VecDeque::new(),
            redo_steps: Vec::new(),
            last_version_number: 0,
            saved_version_number: Some(0),
            gesture: GestureState::Idle,
            file: None,
            source_schedule: None,
            name: name.to_owned(),
        }
    }

    pub fn example(example: Example) -> Self {
        Self::new(example.project(), example.key())
    }

    /// Marks a project that exists nowhere else, so that the user is asked before it is closed.
    pub fn never_saved(self) -> Self {
        Self { saved_version_number: None, ..self }
    }

    pub fn project(&self) -> &Project {
        &self.current.project
    }

    pub fn file(&self) -> Option<&SavedFile> {
        self.file.as_ref()
    }

    pub fn path(&self) -> Option<&Path> {
        self.file().map(|file| file.path.as_path())
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved_version_number != Some(self.current.number)
    }

    pub fn mark_saved(&mut self, file: SavedFile) {
        self.saved_version_number = Some(self.current.number);
        self.name = file.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.file = Some(file);
    }

    /// Returns the project for changing. The change is a new undo step, unless it continues a gesture.
    pub(super) fn change(&mut self, location: ChangeLocation) -> &mut Project {
        if self.gesture != GestureState::Changing {
            self.push_undo_step();
        }
        if self.gesture == GestureState::Begun {
            self.gesture = GestureState::Changing;
        }

        self.last_version_number += 1;
        self.current.number = self.last_version_number;
        self.current.location = location;
        &mut self.current.project
    }

    fn push_undo_step(&mut self) {
        self.undo_steps.push_back(self.current.clone());
        self.redo_steps.clear();

        let section_count = self.current.project.section_count().max(1);
        let max_steps = (MAX_SECTIONS_IN_HISTORY / section_count).max(MIN_UNDO_STEPS);
        while self.undo_steps.len() > max_steps {
            self.undo_steps.pop_front();
        }
    }

    pub(super) fn begin_gesture(&mut self) {
        if self.gesture == GestureState::Idle {
            self.gesture = GestureState::Begun;
        }
    }

    /// Whether a gesture is under way and has changed the project.
    pub fn is_in_gesture(&self) -> bool {
        self.gesture == GestureState::Changing
    }

    pub(super) fn end_gesture(&mut self) {
        self.gesture = GestureState::Idle;
    }

    /// The latest change may have removed the very system or level that this names.
    pub(super) fn location_of_latest_change(&self) -> ChangeLocation {
        self.current.location
    }

    pub fn can_undo(&self) -> bool {
        !self.undo_steps.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo_steps.is_empty()
    }

    pub(super) fn undo(&mut self) {
        self.end_gesture();
        if let Some(earlier) = self.undo_steps.pop_back() {
            self.redo_steps.push(mem::replace(&mut self.current, earlier));
        }
    }

    pub(super) fn redo(&mut self) {
        self.end_gesture();
        if let Some(later) = self.redo_steps.pop() {
            self.undo_steps.push_back(mem::replace(&mut self.current, later));
        }
    }
}
