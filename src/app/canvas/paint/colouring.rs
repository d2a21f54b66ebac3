//! The colours of ducts. Every scale can be read with the common kinds of colour blindness.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::{OutletStatus, outlet_statuses};
use airsplit_model::network::{Network, SectionId};
use airsplit_model::physics::friction;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Measure;
use airsplit_report::Colour;
use eframe::egui::Color32;

use super::noise_map::NoiseMap;
use crate::app::canvas::display::ColourBy;
use crate::app::state::session::Session;
use crate::app::widgets::theme;
use crate::app::widgets::theme::{AMBER, Palette};

/// Five stops of van der Walt and Smith's viridis, from dark to light.
const VIRIDIS: [Colour; 5] =
    [Colour(68, 1, 84), Colour(59, 82, 139), Colour(33, 145, 140), Colour(94, 201, 98), Colour(253, 231, 37)];

/// The colour at `share` of a scale, from 0 to 1.
pub fn gradient_colour(share: f32) -> Color32 {
    let position = share.clamp(0.0, 1.0) * (VIRIDIS.len() - 1) as f32;
    let lower = (position as usize).min(VIRIDIS.len() - 2);
    theme::solid(VIRIDIS[lower]).lerp_to_gamma(theme::solid(VIRIDIS[lower + 1]), position - lower as f32)
}

/// Outlets within tolerance are paler, so that the others stand out by lightness too.
pub fn standing_fill(status: OutletStatus, palette: &Palette) -> Color32 {
    let strength = if status == OutletStatus::Within { 0.38 } else { 0.85 };
    palette.paper.lerp_to_gamma(theme::solid(Colour::of_status(status)), strength)
}

/// The colour that tells supply from extract, where several systems are shown together.
pub fn direction_colour(direction: Direction) -> Color32 {
    match direction {
        Direction::Supply => theme::solid(Colour::BLUE),
        Direction::Exhaust => theme::solid(Colour::PURPLE),
    }
}

pub fn critical_path_colour(palette: &Palette) -> Color32 {
    palette.paper.lerp_to_gamma(AMBER, 0.7)
}

/// What the colour of each duct of the active system follows in this frame. Lists are indexed by [`SectionId::index`].
pub enum Colouring {
    NoResults,
    Deviation(Vec<OutletStatus>),
    /// The size of a quantity, on a scale from zero to `largest`.
    Gradient {
        values: Vec<f32>,
        largest: f32,
        measure: Measure,
    },
    Noise(NoiseMap),
}

impl Colouring {
    pub fn of(session: &Session, colour_by: ColourBy) -> Self {
        let Some(solved) = session.live.results() else { return Self::NoResults };
        let network = &session.system().network;

        match colour_by {
            ColourBy::Deviation => Self::Deviation(outlet_statuses(session.system(), solved)),
            ColourBy::Noise => Self::Noise(NoiseMap::of(session)),
            ColourBy::Velocity => Self::gradient(network, Measure::Velocity, |id| solved.velocity(id).0),
            ColourBy::Pressure => Self::gradient(network, Measure::Pressure, |id| solved.pressure_before(id).0),
            ColourBy::FrictionRate => {
                Self::gradient(network, Measure::FrictionRate, |id| friction_rate(network, solved, id))
            }
        }
    }

    fn gradient(network: &Network, measure: Measure, value_of: impl Fn(SectionId) -> f64) -> Self {
        let mut values = vec![0.0; network.id_bound()];
        for id in network.ids() {
            values[id.index()] = value_of(id).abs() as f32;
        }

        // The scale ends above zero even where no air moves, since values are divided by its end.
        let largest = values.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        Self::Gradient { values, largest, measure }
    }

    pub fn noise(&self) -> Option<&NoiseMap> {
        match self {
            Self::Noise(map) => Some(map),
            _ => None,
        }
    }

    pub fn fill(&self, id: SectionId, palette: &Palette) -> Color32 {
        match self {
            Self::NoResults => palette.duct,
            Self::Deviation(statuses) => match statuses[id.index()] {
                OutletStatus::Free => palette.duct,
                status => standing_fill(status, palette),
            },
            Self::Gradient { values, largest, .. } => gradient_colour(values[id.index()] / largest),
            Self::Noise(map) => map.duct_fill(id, palette),
        }
    }
}

/// In Pa/m.
fn friction_rate(network: &Network, solved: &Solved, id: SectionId) -> f64 {
    let section = &network[id];
    let rate = friction::rate(section.shape, section.construction.roughness, solved.circuit.air, solved.flow(id));
    rate.0 * section.construction.friction_multiplier(section.shape)
}
