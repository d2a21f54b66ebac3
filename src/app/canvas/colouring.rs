//! The colour of a duct. Every scale reads rightly under the common kinds of colour blindness.

use eframe::egui::Color32;

use crate::app::display::ColourBy;
use crate::app::session::Session;
use crate::app::theme::{self, Palette};
use crate::files::report::Colour;
use crate::network::SectionId;
use crate::physics::friction;
use crate::solver::Solved;
use crate::study::{Standing, standing};
use crate::units::Measure;

/// Five stops of van der Walt and Smith's viridis, from dark to light.
const RAMP: [Colour; 5] =
    [Colour(68, 1, 84), Colour(59, 82, 139), Colour(33, 145, 140), Colour(94, 201, 98), Colour(253, 231, 37)];

pub fn ramp(share: f32) -> Color32 {
    let at: f32 = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f32;
    let low: usize = (at as usize).min(RAMP.len() - 2);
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
    Standing,
    /// Values by slot, from zero to `most`.
    Range {
        values: Vec<f32>,
        most: f32,
        measure: Measure,
    },
}

impl Scale {
    pub fn of(session: &Session, quantity: ColourBy) -> Self {
        let Some(solved) = session.live.results() else { return Self::Plain };
        let circuit = &solved.circuit;
        let range = |measure: Measure, value: &dyn Fn(usize) -> f64| -> Self {
            let values: Vec<f32> = (0..circuit.len()).map(|slot| value(slot).abs() as f32).collect();
            Self::Range { most: values.iter().copied().fold(f32::MIN_POSITIVE, f32::max), values, measure }
        };
        match quantity {
            ColourBy::Deviation => Self::Standing,
            ColourBy::Velocity => range(Measure::Velocity, &|slot| solved.velocity(circuit.id(slot)).0),
            ColourBy::Pressure => range(Measure::Pressure, &|slot| solved.pressure_before(circuit.id(slot)).0),
            ColourBy::FrictionRate => range(Measure::FrictionRate, &|slot| {
                let section = &session.project().network[circuit.id(slot)];
                friction::rate(section.shape, section.roughness, circuit.air, solved.flow(circuit.id(slot))).0
            }),
        }
    }

    pub fn fill(&self, session: &Session, id: SectionId, palette: &Palette) -> Color32 {
        let solved: Option<&Solved> = session.live.results();
        match (self, solved) {
            (Self::Standing, Some(solved)) if solved.circuit.is_outlet(solved.circuit.slot(id)) => {
                standing_fill(standing(solved, id, session.project().tolerance), palette)
            }
            (Self::Range { values, most, .. }, Some(solved)) => ramp(values[solved.circuit.slot(id)] / most),
            _ => palette.duct,
        }
    }
}
