//! What the options mean for a project, a file reader or a study.

use super::args::{self, Mark, Reading, System};
use super::output::Stop;
use crate::files::{self, FileError, ReadOptions, lists};
use crate::network::{AirSpec, Project, Source};
use crate::physics::fan::Fan;
use crate::physics::tee::Direction;
use crate::study::sizing::{Method, Rules, Series};
use crate::units::{DecimalMark, Fraction, Length, Temperature, Units};

impl Reading {
    pub fn options(self, system: &System) -> ReadOptions {
        let mark = |mark: Mark| if matches!(mark, Mark::Point) { DecimalMark::Point } else { DecimalMark::Comma };
        ReadOptions {
            decimal_mark: self.decimal.map(mark),
            encoding: self.encoding,
            renames: self.column,
            direction: system.exhaust.then_some(Direction::Exhaust),
        }
    }
}

impl System {
    pub fn apply(&self, project: &mut Project) -> Result<(), Stop> {
        if let Some(path) = &self.fan {
            let curve = lists::fan_curve(&files::read_text(path)?, Units::Si)
                .map_err(|cause| FileError::new(cause).in_file(path))?;
            project.source = Source::Fan(Fan { curve, speed: Fraction(1.0) });
        }
        if let Some(source) = self.flow.map(Source::Flow).or(self.pressure.map(Source::Pressure)) {
            project.source = source;
        }
        match (&mut project.source, self.speed) {
            (Source::Fan(fan), Some(speed)) => fan.speed = speed,
            (_, Some(_)) => {
                return Err(Stop::BadUsage("--speed needs a fan: add --fan, or use a project that has one".to_owned()));
            }
            (_, None) => {}
        }
        let (temperature, altitude): (Temperature, Length) = match project.air {
            AirSpec::Site { temperature, altitude } => (temperature, altitude),
            _ => (Temperature(20.0), Length(0.0)),
        };
        if self.temperature.is_some() || self.altitude.is_some() {
            project.air = AirSpec::Site {
                temperature: self.temperature.unwrap_or(temperature),
                altitude: self.altitude.unwrap_or(altitude),
            };
        }
        project.air = self.density.map_or(project.air, AirSpec::Density);
        project.wind = self.wind.unwrap_or(project.wind);
        project.tolerance = self.tolerance.unwrap_or(project.tolerance);
        project.gate_step = self.gate_step.unwrap_or(project.gate_step);
        project.damper_step = self.damper_step.unwrap_or(project.damper_step);
        if self.clear_corrections {
            project.clear_corrections();
        }
        Ok(())
    }
}

impl args::Sizing {
    pub fn rules(&self) -> Rules {
        let usual: Rules = Rules::usual(match self.method {
            args::Method::Velocity => Method::Velocity,
            args::Method::EqualFriction => Method::EqualFriction,
            args::Method::StaticRegain => Method::StaticRegain,
        });
        Rules {
            series: match self.series {
                args::Series::Metric => Series::Metric,
                args::Series::MetricExtended => Series::MetricExtended,
                args::Series::Inch => Series::Inch,
            },
            velocity: self.velocity.unwrap_or(usual.velocity),
            outlet_velocity: self.outlet_velocity.unwrap_or(usual.outlet_velocity),
            friction: self.friction.unwrap_or(usual.friction),
            max_height: self.max_height,
            ..usual
        }
    }
}
