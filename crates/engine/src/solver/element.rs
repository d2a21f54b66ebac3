//! One section's loss and slopes: all that the inner loop reads.

use airsplit_model::physics::form::Form;
use airsplit_model::physics::friction::Friction;
use airsplit_model::physics::slopes::Sloped;

use super::coefficient::BothWays;
use super::parts::{Junction, Parts};

/// A loss from the parent's end to a section's end, with its slopes against both flows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slopes {
    pub loss: f64,
    pub by_common: f64,
    pub by_own: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Element {
    /// Everything that goes with the section's own flow squared.
    pub resistance: BothWays,
    /// The junction in ordinary flow: while the leg carries between `least_share` and all of the common flow.
    pub ordinary: Form,
    pub least_share: f64,
}

impl Element {
    pub fn of(parts: &Parts) -> Self {
        let least_share = match &parts.junction {
            Junction::Tee(tee) => tee.least_ordinary_share(),
            // The plate law is no quadratic form, so no flow is ordinary.
            Junction::Passage(_) => f64::INFINITY,
            Junction::Source | Junction::Joint(_) | Junction::Pinned(_) | Junction::Plate(_) => 0.0,
        };
        // Such a duct is shut by a throttle instead, which keeps the equations whole.
        let resistance = if (parts.is_two_ended || parts.leaks) && parts.is_shut() {
            BothWays::default()
        } else {
            parts.resistance()
        };
        Self { resistance, ordinary: parts.junction_form(1.0, 1.0), least_share }
    }

    #[inline(always)]
    pub fn is_ordinary(&self, common: f64, own: f64) -> bool {
        (own <= common) & (own >= self.least_share * common) & (own >= 0.0)
    }

    /// With the junction's form that holds at these flows.
    #[inline(always)]
    pub fn with_form(&self, junction: Form, common: f64, own: f64, friction: Friction) -> Slopes {
        let (by_common, by_leg) = junction.slopes(common, own);
        let local = self.resistance.at(own) * own.abs();
        Slopes {
            // Euler's theorem gives a quadratic form from its slopes.
            loss: 0.5 * (by_common * common + by_leg * own) + friction.loss + local * own,
            by_common,
            by_own: by_leg + friction.slope + 2.0 * local,
        }
    }

    /// The junction's form that holds at these flows.
    pub fn form(&self, parts: &Parts, common: f64, own: f64) -> Form {
        if self.is_ordinary(common, own) { self.ordinary } else { parts.junction_form(common, own) }
    }

    pub fn evaluate(&self, parts: &Parts, common: f64, own: f64, friction: Friction) -> Slopes {
        let Junction::Passage(passage) = &parts.junction else {
            return self.with_form(self.form(parts, common, own), common, own, friction);
        };
        self.with_plate(passage.loss(common, own) * parts.junction_scale, common, own, friction)
    }

    #[inline(always)]
    pub fn with_plate(&self, plate: Sloped, common: f64, own: f64, friction: Friction) -> Slopes {
        let rest = self.with_form(Form::default(), common, own, friction);
        Slopes { loss: rest.loss + plate.value, by_common: plate.by_common, by_own: rest.by_own + plate.by_leg }
    }
}
