//! The sheets that a workbook can have, and the chapter that each belongs to.

use crate::Chapter;

/// The variants are in the order of the workbook's tabs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum WorkbookSheet {
    Summary,
    Outlets,
    Sections,
    Settings,
    Comparison,
    Schedule,
    Rooms,
    Openings,
    Fans,
    CriticalPath,
    AllLosses,
    RoomNoise,
    SoundPower,
    Energy,
    Parts,
    PartsByPlace,
    Steps,
    Commissioning,
    SignOff,
    Cases,
    OutletsByCase,
    FanControl,
    AirHandlers,
}

impl WorkbookSheet {
    pub fn name(self) -> &'static str {
        match self {
            Self::Summary => "Summary",
            Self::Outlets => "Outlets",
            Self::Sections => "Sections",
            Self::Settings => "Setting sheet",
            Self::Comparison => "Comparison",
            Self::Schedule => "Schedule",
            Self::Rooms => "Rooms",
            Self::Openings => "Openings",
            Self::Fans => "Fans",
            Self::CriticalPath => "Critical path",
            Self::AllLosses => "All losses",
            Self::RoomNoise => "Noise in the rooms",
            Self::SoundPower => "Sound power",
            Self::Energy => "Energy",
            Self::Parts => "Parts",
            Self::PartsByPlace => "Parts by place",
            Self::Steps => "Steps on site",
            Self::Commissioning => "Commissioning",
            Self::SignOff => "Fan data and signatures",
            Self::Cases => "Cases",
            Self::OutletsByCase => "Outlets by case",
            Self::FanControl => "Fan control",
            Self::AirHandlers => "Air handlers",
        }
    }

    /// None for a sheet that is in every workbook. The schedule is one, so that airsplit can open the workbook again.
    pub fn chapter(self) -> Option<Chapter> {
        match self {
            Self::Summary | Self::Schedule => None,
            Self::Outlets => Some(Chapter::Outlets),
            Self::Sections | Self::AllLosses => Some(Chapter::Sections),
            Self::Settings => Some(Chapter::Settings),
            Self::Comparison => Some(Chapter::Comparison),
            Self::Rooms | Self::Openings => Some(Chapter::Rooms),
            Self::Fans | Self::AirHandlers => Some(Chapter::Fans),
            Self::Cases | Self::OutletsByCase | Self::FanControl => Some(Chapter::Cases),
            Self::CriticalPath => Some(Chapter::CriticalPath),
            Self::RoomNoise | Self::SoundPower => Some(Chapter::Noise),
            Self::Energy => Some(Chapter::Energy),
            Self::Parts | Self::PartsByPlace => Some(Chapter::Parts),
            Self::Steps => Some(Chapter::Steps),
            Self::Commissioning | Self::SignOff => Some(Chapter::Commissioning),
        }
    }
}
