//! Colouring by noise: how loud each room is against its limit. A terminal takes the colour of its room.

use std::collections::HashMap;

use airsplit_engine::study::noise::{Listener, ListenerPlace};
use airsplit_model::network::{RoomId, SectionId, SystemId};
use airsplit_report::Colour;
use eframe::egui::Color32;

use crate::app::state::session::Session;
use crate::app::widgets::theme;
use crate::app::widgets::theme::Palette;

/// A level within this many dB of its limit is near the limit. The method cannot be trusted more closely than that.
const NEAR_LIMIT_DB: f64 = 3.0;

#[derive(Clone, Copy, PartialEq, Eq, strum::EnumIter)]
pub enum Loudness {
    Quiet,
    NearLimit,
    TooLoud,
}

impl Loudness {
    /// None if no level is known for the listener.
    fn of(listener: &Listener) -> Option<Self> {
        let excess = listener.excess()?;
        if listener.is_over() {
            Some(Self::TooLoud)
        } else if excess > -NEAR_LIMIT_DB {
            Some(Self::NearLimit)
        } else {
            Some(Self::Quiet)
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Quiet => "quiet",
            Self::NearLimit => "near the limit",
            Self::TooLoud => "too loud",
        }
    }

    pub fn colour(self) -> Colour {
        match self {
            Self::Quiet => Colour::GREEN,
            Self::NearLimit => Colour::BLUE,
            Self::TooLoud => Colour::ORANGE,
        }
    }

    /// A quieter fill is paler, so that the three differ by lightness too.
    pub fn fill(self, palette: &Palette) -> Color32 {
        let strength = match self {
            Self::Quiet => 0.3,
            Self::NearLimit => 0.55,
            Self::TooLoud => 0.85,
        };
        palette.paper.lerp_to_gamma(theme::solid(self.colour()), strength)
    }
}

/// What one listener hears.
#[derive(Clone, Copy)]
pub struct HeardLevel {
    /// The index in [`Session::listeners`].
    pub listener: usize,
    pub loudness: Loudness,
}

#[derive(Clone, Copy)]
pub struct HeardTerminal {
    /// The terminal's index in the noise results of its system.
    pub index: usize,
    pub heard: HeardLevel,
}

pub struct NoiseMap {
    active_system: SystemId,
    terminals: HashMap<(SystemId, SectionId), HeardTerminal>,
    rooms: HashMap<RoomId, HeardLevel>,
}

impl NoiseMap {
    pub fn of(session: &Session) -> Self {
        let mut map = Self { active_system: session.active(), terminals: HashMap::new(), rooms: HashMap::new() };

        for (listener_index, listener) in session.listeners().iter().enumerate() {
            let Some(loudness) = Loudness::of(listener) else { continue };
            let heard = HeardLevel { listener: listener_index, loudness };

            if let ListenerPlace::Room(room) = listener.place {
                map.rooms.insert(room, heard);
            }
            for &(system, index) in &listener.terminals {
                let Some(noise) = session.noise(system) else { continue };
                let (section, _) = noise.terminals[index];
                map.terminals.insert((system, section), HeardTerminal { index, heard });
            }
        }
        map
    }

    pub fn terminal(&self, system: SystemId, id: SectionId) -> Option<HeardTerminal> {
        self.terminals.get(&(system, id)).copied()
    }

    pub fn room(&self, room: RoomId) -> Option<HeardLevel> {
        self.rooms.get(&room).copied()
    }

    /// The fill of a duct of the active system.
    pub fn duct_fill(&self, id: SectionId, palette: &Palette) -> Color32 {
        self.terminal(self.active_system, id).map_or(palette.duct, |terminal| terminal.heard.loudness.fill(palette))
    }
}
