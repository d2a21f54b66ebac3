//! What a section stands for in a building model.

use super::section::Section;
use crate::units::Flow;

/// The GlobalIds of its elements.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Modelled {
    /// The duct, the fan or the part. A duct with taps is several sections.
    pub own: Option<String>,
    pub terminal: Option<String>,
    /// Its elbow, its transitions, the tees at its ends and its cap.
    pub others: Vec<String>,
    /// The terminal's design flow as the model gave it, so that one which the user gave can be told from it.
    pub flow: Option<Flow>,
}

impl Modelled {
    /// The one that the section goes by comes first.
    pub fn global_ids(&self) -> impl Iterator<Item = &str> {
        self.terminal.iter().chain(&self.own).chain(&self.others).map(String::as_str)
    }
}

impl Section {
    pub fn global_ids(&self) -> impl Iterator<Item = &str> {
        self.modelled.iter().flat_map(|modelled| modelled.global_ids())
    }

    pub fn has_modelled_terminal(&self) -> bool {
        self.modelled.as_ref().is_some_and(|modelled| modelled.terminal.is_some())
    }

    /// The terminal's GlobalId goes where its outlet goes.
    pub(super) fn hand_modelled_terminal_to(&mut self, next: &mut Self) {
        if let Some(own) = self.modelled.as_mut().filter(|own| own.terminal.is_some()) {
            let next: &mut Modelled = next.modelled.get_or_insert_default();
            (next.terminal, next.flow) = (own.terminal.take(), own.flow.take());
        }
    }
}
