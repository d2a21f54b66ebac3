//! What the user asks of a report: its units, its chapters and its paper.

use airsplit_model::network::Point;
use airsplit_model::units::UnitSystem;
use serde::{Deserialize, Serialize};
use strum::IntoEnumIterator;

pub struct ReportRequest {
    pub units: UnitSystem,
    pub contents: ReportContents,
}

/// The choices that the window remembers from one report to the next.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ReportContents {
    pub left_out: Vec<Chapter>,
    /// The paper of the drawings. Without a choice, a drawing that fits one A4 sheet gets A4, and any other gets A3.
    pub paper: Option<PaperSize>,
}

impl ReportContents {
    pub fn only(chapter: Chapter) -> Self {
        Self { left_out: Chapter::iter().filter(|&other| other != chapter).collect(), paper: None }
    }

    pub fn has(&self, chapter: Chapter) -> bool {
        !self.left_out.contains(&chapter)
    }
}

/// The chapters that can be left out, in the order of the PDF. The summary and the warnings are in every report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::EnumIter, strum::VariantArray)]
pub enum Chapter {
    Cases,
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
    Steps,
    Commissioning,
    Sections,
    Methods,
}

impl Chapter {
    /// The chapter's name on the command line.
    pub fn key(self) -> &'static str {
        match self {
            Self::Cases => "cases",
            Self::Drawings => "drawings",
            Self::CriticalPath => "path",
            Self::Fans => "fans",
            Self::Outlets => "outlets",
            Self::Rooms => "rooms",
            Self::Noise => "noise",
            Self::Energy => "energy",
            Self::Comparison => "comparison",
            Self::Parts => "parts",
            Self::Settings => "settings",
            Self::Steps => "steps",
            Self::Commissioning => "commissioning",
            Self::Sections => "sections",
            Self::Methods => "methods",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Cases => "Operating cases",
            Self::Drawings => "Drawings",
            Self::CriticalPath => "Critical path",
            Self::Fans => "Fans",
            Self::Outlets => "Outlets",
            Self::Rooms => "Rooms",
            Self::Noise => "Noise",
            Self::Energy => "Energy",
            Self::Comparison => "Plain tees, dampers and separators",
            Self::Parts => "Parts",
            Self::Settings => "Setting sheet",
            Self::Steps => "Steps on site",
            Self::Commissioning => "Commissioning sheet",
            Self::Sections => "Losses of all sections",
            Self::Methods => "Methods and sources",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::EnumIter, strum::VariantArray)]
pub enum PaperSize {
    A4,
    A3,
}

impl PaperSize {
    /// The paper's name, on the command line and under a drawing.
    pub fn key(self) -> &'static str {
        match self {
            Self::A4 => "A4",
            Self::A3 => "A3",
        }
    }

    /// The width and the height, in points.
    pub(crate) fn landscape_size(self) -> Point {
        match self {
            Self::A4 => Point::new(841.89, 595.28),
            Self::A3 => Point::new(1190.55, 841.89),
        }
    }
}
