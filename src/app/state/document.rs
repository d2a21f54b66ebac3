//! The open project, where it is saved, and its history.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use airsplit_formats::examples::Example;
use airsplit_formats::{Fingerprint, Heading};
use airsplit_model::drawing::complete_drawing;
use airsplit_model::network::{LevelId, Project, SystemId};

/// Sections kept over all undo steps, each a pointer and a link. A project of 1000 sections keeps 20,000 steps.
const HISTORY_SECTIONS: usize = 20_000_000;

#[derive(Clone)]
struct Version {
    project: Project,
    serial: u64,
    /// The system that was active when it came about, and the level that was shown.
    place: (SystemId, Option<LevelId>),
}

/// Where a drag or a held key stands. All of one gesture is one undo step.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gesture {
    None,
    Begun,
    Changing,
}

/// A project's file, as it was when it was opened or last saved.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct SavedFile {
    pub path: PathBuf,
    pub fingerprint: Option<Fingerprint>,
    /// What it holds that the project does not.
    pub surplus: Vec<String>,
}

impl SavedFile {
    /// What saving over it now would drop, as a sentence.
    pub fn at_stake(&self) -> Option<String> {
        let name = self.path.display();
        if self.path.exists() && Fingerprint::of(&self.path) != self.fingerprint {
            return Some(format!("{name} has been changed outside this window. Saving would drop those changes."));
        }
        (!self.surplus.is_empty()).then(|| format!("Saving over {name} would drop {}.", self.surplus.join(", and ")))
    }
}

/// The schedule that a project was read from.
#[derive(Clone)]
pub struct SourceTable {
    pub path: PathBuf,
    pub headings: Vec<Heading>,
    /// What it holds that the project does not.
    pub surplus: Vec<String>,
}

pub struct Document {
    now: Version,
    past: VecDeque<Version>,
    future: Vec<Version>,
    last_serial: u64,
    /// None where the project as it was opened exists nowhere else.
    saved_serial: Option<u64>,
    gesture: Gesture,
    file: Option<SavedFile>,
    pub source: Option<SourceTable>,
    name: String,
}

impl Document {
    /// Draws whatever the project has not drawn.
    pub fn new(mut project: Project, name: &str) -> Self {
        project.systems_mut().for_each(|system| complete_drawing(&mut system.network));
        Self {
            now: Version { place: (project.first(), None), project, serial: 0 },
            past: VecDeque::new(),
            future: Vec::new(),
            last_serial: 0,
            saved_serial: Some(0),
            gesture: Gesture::None,
            file: None,
            source: None,
            name: name.to_owned(),
        }
    }

    pub fn example(example: Example) -> Self {
        Self::new(example.project(), example.key())
    }

    pub fn never_saved(self) -> Self {
        Self { saved_serial: None, ..self }
    }

    pub fn project(&self) -> &Project {
        &self.now.project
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
        self.saved_serial != Some(self.now.serial)
    }

    pub fn mark_saved(&mut self, file: SavedFile) {
        self.saved_serial = Some(self.now.serial);
        self.name = file.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.file = Some(file);
    }

    /// The project, to be changed as a new undo step or as more of the present gesture.
    pub fn change(&mut self, system: SystemId, level: Option<LevelId>) -> &mut Project {
        if self.gesture != Gesture::Changing {
            self.past.push_back(self.now.clone());
            self.future.clear();
            let steps: usize = (HISTORY_SECTIONS / self.now.project.section_count().max(1)).max(2);
            self.past.drain(..self.past.len().saturating_sub(steps));
        }
        if self.gesture == Gesture::Begun {
            self.gesture = Gesture::Changing;
        }
        self.last_serial += 1;
        (self.now.serial, self.now.place) = (self.last_serial, (system, level));
        &mut self.now.project
    }

    pub fn begin_gesture(&mut self) {
        if self.gesture == Gesture::None {
            self.gesture = Gesture::Begun;
        }
    }

    pub fn is_in_gesture(&self) -> bool {
        self.gesture == Gesture::Changing
    }

    /// Returns whether it changed anything.
    pub fn end_gesture(&mut self) -> bool {
        std::mem::replace(&mut self.gesture, Gesture::None) == Gesture::Changing
    }

    /// Where the latest change was made. It may have removed that very system or level.
    pub fn changed_place(&self) -> (SystemId, Option<LevelId>) {
        self.now.place
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self) {
        self.end_gesture();
        self.future.extend(self.past.pop_back().map(|version| std::mem::replace(&mut self.now, version)));
    }

    pub fn redo(&mut self) {
        self.end_gesture();
        self.past.extend(self.future.pop().map(|version| std::mem::replace(&mut self.now, version)));
    }
}
