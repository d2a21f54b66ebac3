//! What a section stands for in a building model.

use crate::physics::tee::Direction;
use crate::units::{Flow, Length, Pressure, Size};

/// The GlobalIds of its elements, and the figures that the model gave, so that the user's can be told from them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Modelled {
    /// The duct, the fan or the part. A duct with taps is several sections.
    pub own: Option<String>,
    pub terminal: Option<String>,
    /// Its elbow, its transitions, the tees at its ends and its cap.
    pub others: Vec<String>,
    /// The terminal's.
    pub flow: Option<Flow>,
    pub loss: Option<Pressure>,
    /// That of the part in the duct.
    pub part_loss: Option<Pressure>,
    pub sides: Option<[Size; 2]>,
    pub length: Option<Length>,
    /// Of the system, in its fan's section.
    pub direction: Option<Direction>,
}

impl Modelled {
    /// The one that the section goes by comes first.
    pub fn global_ids(&self) -> impl Iterator<Item = &str> {
        self.terminal.iter().chain(&self.own).chain(&self.others).map(String::as_str)
    }
}
