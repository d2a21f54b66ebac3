//! What the user has chosen to see on the canvas.

/// The quantity that the colour of a duct shows.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, strum::EnumIter, strum::VariantArray,
)]
pub enum ColourBy {
    Deviation,
    Velocity,
    Pressure,
    FrictionRate,
    Noise,
}

impl ColourBy {
    pub fn name(self) -> &'static str {
        match self {
            Self::Deviation => "Deviation",
            Self::Velocity => "Velocity",
            Self::Pressure => "Pressure",
            Self::FrictionRate => "Friction rate",
            Self::Noise => "Noise",
        }
    }
}

/// It is saved with the preferences, under the names of its fields.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct Display {
    pub colour_by: ColourBy,
    /// Whether the path that loses most at design flows is marked.
    pub critical_path: bool,
    /// Whether fittings with too little straight duct before them are marked.
    pub spacing: bool,
}

impl Default for Display {
    fn default() -> Self {
        Self { colour_by: ColourBy::Deviation, critical_path: true, spacing: false }
    }
}
