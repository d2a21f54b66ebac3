//! What the options mean for a project, a file reader or a study.

use super::args::{self, Law, Mark, Reading, System};
use super::output::{Stop, tell};
use crate::files::ReadOptions;
use crate::files::fan::{self, FanFile};
use crate::network::{AirSpec, Project, Source};
use crate::physics::fan::Fan;
use crate::physics::separator::SeparatorLaw;
use crate::physics::tee::Direction;
use crate::study::notes::Note;
use crate::study::sizing::{Method, Rules, Series};
use crate::units::{DecimalMark, Length, Temperature, Units};

impl Reading {
    pub fn options(&self, system: &System) -> ReadOptions {
        let mark = |mark: Mark| if matches!(mark, Mark::Point) { DecimalMark::Point } else { DecimalMark::Comma };
        ReadOptions {
            decimal_mark: self.decimal.map(mark),
            encoding: self.encoding,
            renames: self.column.clone(),
            direction: system.exhaust.then_some(Direction::Exhaust),
        }
    }
}

impl System {
    fn apply_source(&self, project: &mut Project, options: &ReadOptions) -> Result<(), Stop> {
        if let Some(path) = &self.fan {
            let FanFile { curve, notes } = fan::open(path, options)?;
            tell(notes);
            project.source = Source::Fan(Fan::new(curve));
        }
        if let Some(source) = self.flow.map(Source::Flow).or(self.pressure.map(Source::Pressure)) {
            project.source = source;
        }
        let Source::Fan(fan) = &mut project.source else {
            let option: Option<&str> = self.speed.map(|_| "--speed").or(self.top_speed.map(|_| "--top-speed"));
            let refusal = |option: &str| {
                Stop::BadUsage(format!("{option} needs a fan: add --fan, or use a project that has one"))
            };
            return option.map(refusal).map_or(Ok(()), Err);
        };
        (fan.speed, fan.top_speed) = (self.speed.unwrap_or(fan.speed), self.top_speed.unwrap_or(fan.top_speed));
        if self.speed.is_some() && self.top_speed.is_none() && !fan.can_run_at(fan.speed) {
            let text: String = format!(
                "--speed raises the fan's top speed from {} to {}. Check that the fan and its motor allow that.",
                Units::Si.show_typed(fan.top_speed),
                Units::Si.show_typed(fan.speed)
            );
            tell([Note::warning(None, text)]);
            fan.top_speed = fan.speed;
        }
        Ok(())
    }

    pub fn apply(&self, project: &mut Project, options: &ReadOptions) -> Result<(), Stop> {
        self.apply_source(project, options)?;
        project.separator_law = match self.separator_law {
            Some(Law::Paper) => SeparatorLaw::Paper,
            Some(Law::Plate) => SeparatorLaw::Plate,
            Some(Law::Table) => SeparatorLaw::Table,
            None => project.separator_law,
        };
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
    pub fn rules(&self) -> Result<Rules, Stop> {
        if self.velocity.zip(self.min_velocity).is_some_and(|(most, least)| least > most) {
            return Err(Stop::BadUsage("--min-velocity is above --velocity".to_owned()));
        }
        let usual: Rules = Rules::usual(match self.method {
            args::Method::Velocity => Method::Velocity,
            args::Method::EqualFriction => Method::EqualFriction,
            args::Method::StaticRegain => Method::StaticRegain,
        });
        Ok(Rules {
            least_velocity: self.min_velocity,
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
        })
    }
}
