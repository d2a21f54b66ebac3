//! The tabs of the results panel.

use serde::{Deserialize, Serialize};

/// The open tab is stored in the preferences under its variant's name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, strum::EnumIter)]
pub enum Tab {
    #[default]
    Outlets,
    Cases,
    Rooms,
    Noise,
    Pressure,
    Compare,
    Control,
    Sheet,
    Robustness,
    Site,
    Fan,
    Sizing,
    Parts,
    Table,
    Notes,
    Model,
}

impl Tab {
    pub fn name(self) -> &'static str {
        match self {
            Self::Outlets => "Outlets",
            Self::Cases => "Cases",
            Self::Rooms => "Rooms",
            Self::Noise => "Noise",
            Self::Pressure => "Pressure",
            Self::Compare => "Compare",
            Self::Control => "Control",
            Self::Sheet => "Setting sheet",
            Self::Robustness => "Robustness",
            Self::Site => "Site",
            Self::Fan => "Fan",
            Self::Sizing => "Sizing",
            Self::Parts => "Parts",
            Self::Table => "Table",
            Self::Notes => "Notes",
            Self::Model => "Model",
        }
    }
}
