//! What the user asks of a report.

use airsplit_model::network::Point;
use airsplit_model::units::Units;
use serde::{Deserialize, Serialize};

/// The summary and the warnings are in every report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::EnumIter, strum::VariantArray)]
pub enum Chapter {
    Drawings,
    CriticalPath,
    Fans,
    Outlets,
    Rooms,
    Noise,
    Energy,
    Comparison,
    Parts,
    Settings,
    Commissioning,
    Sections,
    Methods,
}

impl Chapter {
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Drawings => ("drawings", "Drawings"),
            Self::CriticalPath => ("path", "Critical path"),
            Self::Fans => ("fans", "Fans"),
            Self::Outlets => ("outlets", "Outlets"),
            Self::Rooms => ("rooms", "Rooms"),
            Self::Noise => ("noise", "Noise"),
            Self::Energy => ("energy", "Energy"),
            Self::Comparison => ("comparison", "Plain tees, dampers and separators"),
            Self::Parts => ("parts", "Parts"),
            Self::Settings => ("settings", "Setting sheet"),
            Self::Commissioning => ("commissioning", "Commissioning sheet"),
            Self::Sections => ("sections", "Losses of all sections"),
            Self::Methods => ("methods", "Methods and sources"),
        }
    }

    /// On the command line.
    pub fn key(self) -> &'static str {
        self.names().0
    }

    pub fn title(self) -> &'static str {
        self.names().1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::EnumIter, strum::VariantArray)]
pub enum Paper {
    A4,
    A3,
}

impl Paper {
    pub fn key(self) -> &'static str {
        if self == Self::A4 { "A4" } else { "A3" }
    }

    /// On its side, in points.
    pub(super) fn size(self) -> Point {
        if self == Self::A4 { Point::new(841.89, 595.28) } else { Point::new(1190.55, 841.89) }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Contents {
    pub left_out: Vec<Chapter>,
    /// Of the drawings. None takes A4 where a drawing fits one sheet, and otherwise A3.
    pub paper: Option<Paper>,
}

impl Contents {
    pub fn has(&self, chapter: Chapter) -> bool {
        !self.left_out.contains(&chapter)
    }
}

pub struct Request {
    pub units: Units,
    pub contents: Contents,
}
