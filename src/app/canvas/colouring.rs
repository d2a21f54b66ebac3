//! The colour of a duct. Every scale reads rightly under the common kinds of colour blindness.

use airsplit_engine::study::{Standing, standings};
use airsplit_model::network::SectionId;
use airsplit_model::physics::friction;
use airsplit_model::units::Measure;
use airsplit_report::Colour;
use eframe::egui::Color32;

use super::loudness::NoiseMap;
use crate::app::canvas::display::ColourBy;
use crate::app::state::session::Session;
use crate::app::widgets::theme;
use crate::app::widgets::theme::Palette;

/// Five stops of van der Walt and Smith's viridis, from dark to light.
const RAMP: [Colour; 5] =
    [Colour(68, 1, 84), Colour(59, 82, 139), Colour(33, 145, 140), Colour(94, 201, 98), Colour(253, 231, 37)];

pub fn ramp(share: f32) -> Color32 {
    let at = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f32;
    let low = (at as usize).min(RAMP.len() - 2);
    theme::solid(RAMP[low]).lerp_to_gamma(theme::solid(RAMP[low + 1]), at - low as f32)
}

/// Outlets within tolerance are paler, so that the others stand out by lightness too.
pub fn standing_fill(standing: Standing, palette: &Palette) -> Color32 {
    palette
        .paper
        .lerp_to_gamma(theme::solid(Colour::of(standing)), if standing == Standing::Within { 0.38 } else { 0.85 })
}

pub enum Scale {
    /// There are no results to show.
    Plain,
    /// By [`SectionId::index`].
    Standing(Vec<Standing>),
    /// Values by [`SectionId::index`], from zero to `most`.
    Range {
        values: Vec<f32>,
        most: f32,
        measure: Measure,
    },
    Noise(NoiseMap),
}

impl Scale {
    pub fn of(session: &Session, quantity: ColourBy) -> Self {
        let Some(solved) = session.live.results() else { return Self::Plain };
        let network = &session.system().network;
        let range = |measure: Measure, value: &dyn Fn(SectionId) -> f64| -> Self {
            let mut values = vec![0.0; network.id_bound()];
            network.ids().for_each(|id| values[id.index()] = value(id).abs() as f32);
            Self::Range { most: values.iter().copied().fold(f32::MIN_POSITIVE, f32::max), values, measure }
        };
        match quantity {
            ColourBy::Deviation => Self::Standing(standings(session.system(), solved)),
            ColourBy::Noise => Self::Noise(NoiseMap::of(session)),
            ColourBy::Velocity => range(Measure::Velocity, &|id| solved.velocity(id).0),
            ColourBy::Pressure => range(Measure::Pressure, &|id| solved.pressure_before(id).0),
            ColourBy::FrictionRate => range(Measure::FrictionRate, &|id| {
                let section = &network[id];
                friction::rate(section.shape, section.construction.roughness, solved.circuit.air, solved.flow(id)).0
                    * section.construction.friction_multiplier(section.shape)
            }),
        }
    }

    pub fn noise(&self) -> Option<&NoiseMap> {
        if let Self::Noise(map) = self { Some(map) } else { None }
    }

    pub fn fill(&self, id: SectionId, palette: &Palette) -> Color32 {
        match self {
            Self::Standing(all) if all[id.index()] != Standing::Free => standing_fill(all[id.index()], palette),
            Self::Range { values, most, .. } => ramp(values[id.index()] / most),
            Self::Noise(map) => map.duct_fill(id, palette),
            Self::Standing(_) | Self::Plain => palette.duct,
        }
    }
}
