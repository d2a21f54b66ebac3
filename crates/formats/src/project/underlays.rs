//! The plans under a project's levels, to and from its file. Each plan's file is stored once, however many levels show it.

use std::sync::Arc;

use airsplit_model::network::{Calibration, Lock, PlanFile, Point, Underlay};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::read_duct::value;
use super::stored;
use super::write_duct::{number, unless};

/// The plans' files, in the order of their numbers.
#[derive(Default)]
pub struct Plans(Vec<Arc<PlanFile>>);

impl Plans {
    /// One that is damaged is left empty, so that it costs only the picture.
    pub fn read(stored: Vec<stored::Plan>) -> Self {
        let file = |stored::Plan { name, base64 }| {
            Arc::new(PlanFile { name, bytes: STANDARD.decode(base64.unwrap_or_default()).unwrap_or_default() })
        };
        Self(stored.into_iter().map(file).collect())
    }

    pub fn underlay(&self, stored: stored::Underlay) -> Underlay {
        let lost = || Arc::new(PlanFile { name: format!("plan {}", stored.plan), bytes: Vec::new() });
        Underlay {
            file: self.0.get((stored.plan as usize).wrapping_sub(1)).map_or_else(lost, Arc::clone),
            page: stored.page.unwrap_or(1).saturating_sub(1) as usize,
            size: Point::new(stored.size.0, stored.size.1),
            unit: value(stored.unit_m),
            paper_unit: stored.paper_unit_m.map(value),
            calibration: if stored.needs_scale == Some(true) { Calibration::Guessed } else { Calibration::Set },
            centre: Point::new(stored.centre_m.0, stored.centre_m.1),
            turn: value(stored.turn_deg.unwrap_or(0.0)),
            fade: stored.fade_pct.map_or(Underlay::USUAL_FADE, value),
            lock: Lock::when(stored.unlocked != Some(true)),
        }
    }

    /// Takes its file in, if that is new.
    pub fn stored(&mut self, underlay: &Underlay) -> stored::Underlay {
        if !self.0.contains(&underlay.file) {
            self.0.push(underlay.file.clone());
        }
        stored::Underlay {
            plan: self.0.iter().take_while(|&file| *file != underlay.file).count() as u32 + 1,
            size: (underlay.size.x, underlay.size.y),
            unit_m: number(underlay.unit),
            centre_m: (underlay.centre.x, underlay.centre.y),
            page: unless(underlay.page as u32 + 1, 1),
            paper_unit_m: underlay.paper_unit.map(number),
            needs_scale: unless(underlay.calibration == Calibration::Guessed, false),
            turn_deg: unless(number(underlay.turn), 0.0),
            fade_pct: Some(number(underlay.fade)),
            unlocked: unless(underlay.lock == Lock::Free, false),
        }
    }

    pub fn written(self) -> Vec<stored::Plan> {
        self.0
            .iter()
            .map(|file| stored::Plan { name: file.name.clone(), base64: Some(STANDARD.encode(&file.bytes)) })
            .collect()
    }
}
