//! Compares what a fan curve or a fixed pressure gives with what the balanced ducts need at design flow.

use airsplit_model::network::{SectionId, Source, System};
use airsplit_model::note::fan_name;
use airsplit_model::physics::fan::{FanPoint, SpeedMatch};
use airsplit_model::units::{Flow, Fraction, Pressure, Quantity, UnitSystem};

use crate::solver::Circuit;

/// The lowest fan speed that a project may hold.
const LOWEST_SPEED: Fraction = Fraction(0.01);
/// A fan matches the ducts if its pressure is within this share of what they need.
const MATCHING_PRESSURE: f64 = 0.002;

/// The pressure that one fan has to spare, or lacks.
#[derive(Clone, Copy, Debug)]
pub struct FanMargin {
    /// The index of the fan in its circuit.
    fan: usize,
    pub(crate) section: SectionId,
    flow: Flow,
    pub needed: Pressure,
    /// It is None if the points of the fan's curve do not reach the flow.
    available: Option<Pressure>,
    /// It is None for a source that has no curve.
    pub(crate) speeds: Option<FanSpeeds>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct FanSpeeds {
    /// The speed at which the fan comes nearest to the duty.
    pub needed: SpeedMatch,
    pub top: Fraction,
}

impl FanMargin {
    /// Compares a fan of `circuit` with the `duty` that the ducts ask of it.
    pub(crate) fn of(circuit: &Circuit, fan: usize, duty: FanPoint) -> Self {
        let installed = circuit.installed_fan(fan);
        let available = if installed.is_none_or(|installed| installed.covers(duty.flow)) {
            circuit.fan_pressure_and_slope(fan, duty.flow.0).map(|(with_wind, _)| Pressure(with_wind) - circuit.wind)
        } else {
            None
        };
        let speeds = installed
            .and_then(|installed| Some(FanSpeeds { needed: installed.speed_for(duty)?, top: installed.fan.top_speed }));
        Self { fan, section: circuit.fans[fan].section, flow: duty.flow, needed: duty.pressure, available, speeds }
    }

    /// Compares every fan of `circuit` with its duty. `duties` come from a solution in which the fans held their design
    /// flows. Fans in series first share their pressure by what each can give.
    pub(crate) fn of_each_fan(circuit: &Circuit, mut duties: Vec<FanPoint>) -> Vec<Self> {
        circuit.share_in_series(&mut duties);
        duties.into_iter().enumerate().map(|(fan, duty)| Self::of(circuit, fan, circuit.without_wind(duty))).collect()
    }

    /// Whether the fan has a curve or a fixed pressure. A fan that holds a flow gives whatever pressure is needed.
    pub(crate) fn has_limited_pressure(&self, circuit: &Circuit) -> bool {
        circuit.is_adjustable(self.fan)
    }

    /// Sets the fan's speed, or the fixed pressure, as near to the duty as it can come. Returns the margin that is
    /// left.
    pub(crate) fn adjust_source(&self, circuit: &mut Circuit) -> Self {
        match (&mut circuit.fans[self.fan].source, self.speeds) {
            (Source::Fan(fan), Some(speeds)) => {
                fan.speed = Fraction(speeds.needed.speed().0.min(speeds.top.0).max(LOWEST_SPEED.0)).storable();
            }
            (Source::Pressure(pressure), _) if self.needed.0 > 0.0 => *pressure = self.needed.storable(),
            _ => {}
        }
        Self::of(circuit, self.fan, FanPoint { flow: self.flow, pressure: self.needed })
    }

    /// The pressure to spare, which is negative for a shortfall.
    pub fn surplus(&self) -> Option<Pressure> {
        Some(self.available? - self.needed)
    }

    pub fn is_matched(&self) -> bool {
        self.surplus().is_some_and(|surplus| surplus.0.abs() <= MATCHING_PRESSURE * self.needed.0.abs())
    }

    pub fn falls_short(&self) -> bool {
        match self.surplus() {
            Some(surplus) => surplus.0 < 0.0 && !self.is_matched(),
            None => self.exceeds_top_speed(),
        }
    }

    pub fn exceeds_top_speed(&self) -> bool {
        self.speeds.is_some_and(|speeds| speeds.needed.speed().0 > speeds.top.0 * 1.0005)
    }

    pub fn sentence(&self, system: &System, units: UnitSystem) -> String {
        let is_only_fan = system.network.fans().nth(1).is_none();
        let source = if is_only_fan { "the source".to_owned() } else { fan_name(system, self.section) };
        let given = match self.available {
            None if is_only_fan => "the fan's curve does not reach that flow".to_owned(),
            None => format!("the curve of {source} does not reach that flow"),
            Some(available) => {
                let surplus = available - self.needed;
                let outcome = if self.is_matched() {
                    "a match".to_owned()
                } else if surplus.0 > 0.0 {
                    format!("a surplus of {}", units.show(surplus))
                } else {
                    format!("a shortfall of {}", units.show(-surplus))
                };
                format!("{source} gives {}: {outcome}", units.show(available))
            }
        };

        let sentence = format!("At design flow the balanced ducts need {} and {given}.", units.show(self.needed));
        match self.speeds {
            Some(speeds) => format!("{sentence} {}", self.speed_sentence(speeds, units)),
            None => sentence,
        }
    }

    fn speed_sentence(&self, speeds: FanSpeeds, units: UnitSystem) -> String {
        let speed = units.show(speeds.needed.speed());
        if self.exceeds_top_speed() {
            let over = if matches!(speeds.needed, SpeedMatch::CurveStarts(_)) { "over " } else { "" };
            let top = units.show_typed(speeds.top);
            return format!("The fan would have to run at {over}{speed}, and its top speed is {top}.");
        }
        match speeds.needed {
            SpeedMatch::Exact(_) => format!("The right fan speed is {speed}."),
            SpeedMatch::CurveEnds(_) => format!(
                "The fan's curve is too short: {speed} is the lowest speed that its given points allow. With points at \
                 higher flows it could be slowed further."
            ),
            SpeedMatch::CurveStarts(_) => format!(
                "The fan's curve is too short: {speed} is the highest speed that its given points allow. Add points at \
                 lower flows."
            ),
        }
    }
}
