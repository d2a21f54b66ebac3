//! What a section stands for in a building model.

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
