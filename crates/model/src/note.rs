//! One line for the user.

use crate::network::{Project, SectionId, System, SystemId};

/// Sections that one message names.
pub const NAMES_SHOWN: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Warning,
    Remark,
}

#[derive(Clone, Debug)]
pub struct Note {
    pub level: Level,
    /// The first section that it is about.
    pub section: Option<SectionId>,
    pub text: String,
}

impl Note {
    pub fn warning(section: Option<SectionId>, text: String) -> Self {
        Self { level: Level::Warning, section, text }
    }

    /// With its system's name, if the project has several.
    pub fn within(self, project: &Project, system: SystemId) -> Self {
        if project.has_several_systems() {
            Self { text: format!("{}: {}", project.label(system), self.text), ..self }
        } else {
            self
        }
    }

    pub fn remark(text: String) -> Self {
        Self { level: Level::Remark, section: None, text }
    }
}

/// "b1, b2 and 7 more".
pub fn name_list(system: &System, ids: &[SectionId]) -> String {
    let names: Vec<&str> = ids.iter().take(NAMES_SHOWN).map(|&id| system.network[id].name.as_str()).collect();
    match ids.len() - names.len() {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

/// "the fan", or "the fan in f2" where there are several.
pub fn fan_name(system: &System, id: SectionId) -> String {
    match system.network.fans().nth(1) {
        Some(_) => format!("the fan in {}", system.network[id].name),
        None => "the fan".to_owned(),
    }
}

/// With a capital first letter.
pub fn capitalised(mut text: String) -> String {
    text.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    text
}
