//! A fan or a fixed pressure against what the balanced ducts need at design flow.

use airsplit_model::network::{SectionId, Source, System};
use airsplit_model::note::fan_name;
use airsplit_model::physics::fan::{FanPoint, SpeedMatch};
use airsplit_model::units::{Flow, Fraction, Pressure, Quantity, Units};

use crate::solver::Circuit;
use crate::study::Objection;

/// The least that a project may hold.
const LOWEST_SPEED: Fraction = Fraction(0.01);

#[derive(Clone, Copy, Debug)]
pub struct Margin {
    fan: usize,
    section: SectionId,
    flow: Flow,
    pub needed: Pressure,
    /// None where the fan's given points do not reach the design flow.
    available: Option<Pressure>,
    /// Of a fan: the speed that comes nearest to what is needed, and its top speed.
    speeds: Option<(SpeedMatch, Fraction)>,
}

impl Margin {
    pub(super) fn of(circuit: &Circuit, index: usize, duty @ FanPoint { flow, pressure: needed }: FanPoint) -> Self {
        let fan = circuit.installed(index);
        let driving = circuit.drive(index, flow.0).filter(|_| fan.is_none_or(|fan| fan.covers(flow)));
        Self {
            fan: index,
            section: circuit.fans[index].section,
            flow,
            needed,
            available: driving.map(|(driving, _)| Pressure(driving) - circuit.wind),
            speeds: fan.and_then(|fan| Some((fan.speed_for(duty)?, fan.fan.top_speed))),
        }
    }

    /// Brings the fan as near to what is needed as it can come. Returns the margin that is left.
    pub(super) fn adjust(&self, circuit: &mut Circuit) -> Self {
        match (&mut circuit.fans[self.fan].source, self.speeds) {
            (Source::Fan(fan), Some((wanted, top))) => {
                fan.speed = Fraction(wanted.speed().0.min(top.0).max(LOWEST_SPEED.0)).storable();
            }
            (Source::Pressure(pressure), _) if self.needed.0 > 0.0 => *pressure = self.needed.storable(),
            _ => {}
        }
        Self::of(circuit, self.fan, FanPoint { flow: self.flow, pressure: self.needed })
    }

    /// Negative for a shortfall.
    pub fn surplus(&self) -> Option<Pressure> {
        Some(self.available? - self.needed)
    }

    pub fn is_matched(&self) -> bool {
        self.surplus().is_some_and(|surplus| surplus.0.abs() <= 0.002 * self.needed.0.abs())
    }

    pub fn falls_short(&self) -> bool {
        !self.is_matched() && self.surplus().map_or(self.exceeds_top_speed(), |surplus| surplus.0 < 0.0)
    }

    pub fn exceeds_top_speed(&self) -> bool {
        self.speeds.is_some_and(|(wanted, top)| wanted.speed().0 > top.0 * 1.0005)
    }

    /// The speed that the fan would need, over its top speed.
    pub(super) fn overspeed(&self) -> Option<f64> {
        self.speeds.map(|(wanted, top)| wanted.speed().0 / top.0)
    }

    pub(super) fn objection(&self) -> Option<Objection> {
        self.speeds.map(|(wanted, top)| Objection::FanTooSmall { fan: self.section, speed: wanted.speed(), top })
    }

    fn speed_sentence(&self, units: Units) -> Option<String> {
        let (wanted, top) = self.speeds?;
        let speed = units.show(wanted.speed());
        Some(match wanted {
            _ if self.exceeds_top_speed() => {
                let at_least = if matches!(wanted, SpeedMatch::CurveStarts(_)) { "over " } else { "" };
                format!(
                    "The fan would have to run at {at_least}{speed}, and its top speed is {}.",
                    units.show_typed(top)
                )
            }
            SpeedMatch::Exact(_) => format!("The right fan speed is {speed}."),
            SpeedMatch::CurveEnds(_) => format!(
                "The fan's curve is too short: {speed} is the lowest speed that its given points allow. With points at \
                 higher flows it could be slowed further."
            ),
            SpeedMatch::CurveStarts(_) => format!(
                "The fan's curve is too short: {speed} is the highest speed that its given points allow. Add points at \
                 lower flows."
            ),
        })
    }

    pub fn sentence(&self, system: &System, units: Units) -> String {
        let is_alone = system.network.fans().nth(1).is_none();
        let source = if is_alone { "the source".to_owned() } else { fan_name(system, self.section) };
        let given = match self.available.zip(self.surplus()) {
            None if is_alone => "the fan's curve does not reach that flow".to_owned(),
            None => format!("the curve of {source} does not reach that flow"),
            Some((available, surplus)) => {
                let gap = match surplus {
                    _ if self.is_matched() => "a match".to_owned(),
                    surplus if surplus.0 > 0.0 => format!("a surplus of {}", units.show(surplus)),
                    shortfall => format!("a shortfall of {}", units.show(-shortfall)),
                };
                format!("{source} gives {}: {gap}", units.show(available))
            }
        };
        let speed = self.speed_sentence(units).map_or_else(String::new, |sentence| format!(" {sentence}"));
        format!("At design flow the balanced ducts need {} and {given}.{speed}", units.show(self.needed))
    }
}
