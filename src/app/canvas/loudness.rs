//! The plan coloured by noise: each room, and each of its terminals, against the room's limit.

use std::collections::HashMap;

use airsplit_engine::study::noise::{Listener, Place};
use airsplit_model::network::{RoomId, SectionId, SystemId};
use airsplit_report::Colour;
use eframe::egui::Color32;

use crate::app::state::session::Session;
use crate::app::widgets::theme;
use crate::app::widgets::theme::Palette;

/// In dB: less than the method can be trusted to.
const NEAR: f64 = 3.0;

#[derive(Clone, Copy, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum Loudness {
    Quiet,
    Near,
    Over,
}

impl Loudness {
    fn of(listener: &Listener) -> Option<Self> {
        let is_near = listener.excess()? > -NEAR;
        Some(if listener.is_over() {
            Self::Over
        } else if is_near {
            Self::Near
        } else {
            Self::Quiet
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Quiet => "quiet",
            Self::Near => "near the limit",
            Self::Over => "too loud",
        }
    }

    pub fn colour(self) -> Colour {
        match self {
            Self::Quiet => Colour::GREEN,
            Self::Near => Colour::BLUE,
            Self::Over => Colour::ORANGE,
        }
    }

    /// Paler the quieter, so that they differ by lightness too.
    pub fn fill(self, palette: &Palette) -> Color32 {
        palette.paper.lerp_to_gamma(theme::solid(self.colour()), [0.3, 0.55, 0.85][self as usize])
    }
}

#[derive(Clone, Copy)]
pub struct HeardEnd {
    /// Among the session's listeners.
    pub listener: usize,
    /// Among the terminals of its system's noise.
    pub place: usize,
    pub loudness: Loudness,
}

pub struct NoiseMap {
    active: SystemId,
    ends: HashMap<(SystemId, SectionId), HeardEnd>,
    rooms: HashMap<RoomId, (usize, Loudness)>,
}

impl NoiseMap {
    pub fn of(session: &Session) -> Self {
        let mut map = Self { active: session.active(), ends: HashMap::new(), rooms: HashMap::new() };
        for (at, listener) in session.listeners().iter().enumerate() {
            let Some(loudness) = Loudness::of(listener) else { continue };
            if let Place::Room(room) = listener.place {
                map.rooms.insert(room, (at, loudness));
            }
            map.ends.extend(listener.terminals.iter().filter_map(|&(system, place)| {
                Some(((system, session.noise(system)?.terminals[place].0), HeardEnd { listener: at, place, loudness }))
            }));
        }
        map
    }

    pub fn of_end(&self, system: SystemId, id: SectionId) -> Option<HeardEnd> {
        self.ends.get(&(system, id)).copied()
    }

    /// With its place among the session's listeners.
    pub fn of_room(&self, room: RoomId) -> Option<(usize, Loudness)> {
        self.rooms.get(&room).copied()
    }

    /// Of the active system.
    pub fn duct_fill(&self, id: SectionId, palette: &Palette) -> Color32 {
        self.of_end(self.active, id).map_or(palette.duct, |end| end.loudness.fill(palette))
    }
}
