//! A fan in a duct, and what it does in a case.

use super::case::FanSetting;
use crate::physics::fan::{Fan, FanCurve};
use crate::physics::sound::FanSound;
use crate::units::{Flow, Fraction, Pressure};

/// A fan as it is installed. It blows in its duct's direction.
///
/// A fan right at an open end is *bare*: nothing is drawn on its other side, and that end has no terminal.
#[derive(Clone, Debug, PartialEq)]
pub struct DuctFan {
    /// It may be empty.
    pub name: String,
    /// A share of the section's length, from its near end.
    pub position: Fraction,
    /// `None` until a fan is chosen.
    pub performance: Option<FanPerformance>,
    pub sound: FanSound,
}

/// What the maker says that a fan can do.
#[derive(Clone, Debug, PartialEq)]
pub struct FanPerformance {
    pub curve: FanCurve,
    /// A share of the speed at which the curve was taken.
    pub top_speed: Fraction,
}

impl DuctFan {
    pub const AT_START: Fraction = Fraction(0.0);
    pub const HALFWAY: Fraction = Fraction(0.5);
}

/// A fan with its setting: what drives the air in a calculation.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Source {
    /// It gives the terminals their design total.
    #[default]
    DesignFlow,
    Flow(Flow),
    Pressure(Pressure),
    Fan(Fan),
}

impl Source {
    /// What a fan does with this setting. A speed needs a curve, and without one the fan gives the design flow.
    pub fn of(performance: Option<&FanPerformance>, setting: FanSetting) -> Self {
        match (setting, performance) {
            (FanSetting::Flow(flow), _) => Self::Flow(flow),
            (FanSetting::Pressure(pressure), _) => Self::Pressure(pressure),
            (FanSetting::Speed(speed), Some(FanPerformance { curve, top_speed })) => {
                Self::Fan(Fan { curve: curve.clone(), speed, top_speed: *top_speed })
            }
            (FanSetting::DesignFlow, _) | (FanSetting::Speed(_), None) => Self::DesignFlow,
        }
    }

    /// Whether the flow follows from the ducts, as it does with a curve or a fixed pressure.
    pub fn gives_pressure(&self) -> bool {
        matches!(self, Self::Fan(_) | Self::Pressure(_))
    }

    /// Splits it into what is installed and what the case sets.
    pub fn into_parts(self) -> (Option<FanPerformance>, FanSetting) {
        match self {
            Self::DesignFlow => (None, FanSetting::DesignFlow),
            Self::Flow(flow) => (None, FanSetting::Flow(flow)),
            Self::Pressure(pressure) => (None, FanSetting::Pressure(pressure)),
            Self::Fan(Fan { curve, speed, top_speed }) => {
                (Some(FanPerformance { curve, top_speed }), FanSetting::Speed(speed))
            }
        }
    }
}
