//! The building: its levels and its rooms.

use super::ids::LevelId;
use crate::physics::tee::Direction;
use crate::units::{Flow, Length};

#[derive(Clone, Debug, PartialEq)]
pub struct Level {
    pub name: String,
    /// Of its floor, above the ground's.
    pub height: Length,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Room {
    pub name: String,
    pub level: Option<LevelId>,
    /// What its supply terminals share. None leaves each its own flow.
    pub supply: Option<Flow>,
    pub extract: Option<Flow>,
}

impl Room {
    pub fn new(name: String) -> Self {
        Self { name, level: None, supply: None, extract: None }
    }

    pub fn flow(&self, direction: Direction) -> Option<Flow> {
        if direction == Direction::Supply { self.supply } else { self.extract }
    }

    pub fn flow_mut(&mut self, direction: Direction) -> &mut Option<Flow> {
        if direction == Direction::Supply { &mut self.supply } else { &mut self.extract }
    }
}
