//! The options that belong to a single subcommand.

use std::path::PathBuf;

use airsplit_engine::study::sizing::SizingRules;
use airsplit_model::units::{Fraction, FrictionRate, Pressure, Size, Velocity};
use clap::Args;

use super::CommonOptions;
use super::choices::{ControlsChoice, PartsGroupingChoice, SizeSeriesChoice, SizingMethodChoice};
use super::parsers::{not_negative, positive};
use crate::cli::error::CommandError;

#[derive(Args)]
pub struct SolveOptions {
    /// Measured flows for the commissioning sheet of a report, matched by outlet name; nothing is fitted to them
    #[arg(long, value_name = "PATH")]
    pub readings: Option<PathBuf>,
    #[command(flatten)]
    pub common: CommonOptions,
}

#[derive(Args)]
pub struct BalanceOptions {
    /// First fit these controls wherever they can go; may be repeated
    #[arg(long, value_name = "CONTROLS")]
    pub with: Vec<ControlsChoice>,
    /// Find one set of settings for all cases together [default: only if the first case never runs itself]
    #[arg(long, conflicts_with = "case")]
    pub all_cases: bool,
    /// Also give each free plate the length that leaves the narrowest bands
    #[arg(long)]
    pub choose_plates: bool,
    /// Change the fan's speed, or the fixed pressure, to what the balanced ducts need
    #[arg(long)]
    pub adjust_source: bool,
    /// Total pressure where the ducts meet the fan, while the site readings were taken; on exhaust, the suction there
    #[arg(long, value_name = "PA", value_parser = positive::<Pressure>)]
    pub measured_pressure: Option<Pressure>,
    /// The fan's measured speed while the site readings were taken, as a share of the speed of its curve
    #[arg(long, value_name = "PCT", value_parser = positive::<Fraction>, conflicts_with = "speed")]
    pub measured_speed: Option<Fraction>,
    /// Measured flows in a table of their own, such as a balancing report, matched by outlet name
    #[arg(long, value_name = "PATH")]
    pub readings: Option<PathBuf>,
    /// How far a site reading may be off; 0 trusts each one fully [a schedule's default: 5]
    #[arg(long, value_name = "PCT", value_parser = not_negative::<Fraction>)]
    pub reading_spread: Option<Fraction>,
    #[command(flatten)]
    pub common: CommonOptions,
}

#[derive(Args)]
pub struct SizeOptions {
    /// Each of these options replaces the project's own rule [a schedule's default: equal-friction]
    #[arg(long)]
    pub method: Option<SizingMethodChoice>,
    /// The limit in every duct [a schedule's default: 5 by velocity, otherwise 8]
    #[arg(long, value_name = "MS", value_parser = positive::<Velocity>)]
    pub velocity: Option<Velocity>,
    /// The limit in outlet sections, except by equal friction [a schedule's default: 3]
    #[arg(long, value_name = "MS", value_parser = positive::<Velocity>)]
    pub outlet_velocity: Option<Velocity>,
    /// The least velocity in every duct, as dust needs; it comes before the other limits
    #[arg(long, value_name = "MS", value_parser = positive::<Velocity>)]
    pub min_velocity: Option<Velocity>,
    /// The friction rate for equal friction [a schedule's default: 1]
    #[arg(long, value_name = "PA_PER_M", value_parser = positive::<FrictionRate>)]
    pub friction: Option<FrictionRate>,
    /// The standard sizes to choose from [a schedule's default: metric]
    #[arg(long)]
    pub series: Option<SizeSeriesChoice>,
    /// First give each room as many terminals, and as large, as its air and its noise limit need
    #[arg(long)]
    pub terminals: bool,
    /// The greatest height or diameter
    #[arg(long, value_name = "MM", value_parser = positive::<Size>)]
    pub max_height: Option<Size>,
    #[command(flatten)]
    pub common: CommonOptions,
}

impl SizeOptions {
    /// The project's own sizing rules, with each one replaced that an option gives.
    pub fn rules(&self, own: SizingRules) -> Result<SizingRules, CommandError> {
        if let Some(max_velocity) = self.velocity
            && let Some(min_velocity) = self.min_velocity
            && min_velocity > max_velocity
        {
            return Err(CommandError::VelocityLimitsCrossed);
        }

        let own = own.with_method(self.method.map_or(own.method, Into::into));
        Ok(SizingRules {
            velocity: self.velocity.unwrap_or(own.velocity),
            outlet_velocity: self.outlet_velocity.unwrap_or(own.outlet_velocity),
            least_velocity: self.min_velocity.or(own.least_velocity),
            friction: self.friction.unwrap_or(own.friction),
            series: self.series.map_or(own.series, Into::into),
            max_height: self.max_height.or(own.max_height),
            ..own
        })
    }
}

#[derive(Args)]
pub struct RobustnessOptions {
    #[arg(long, default_value_t = 1000, value_parser = clap::value_parser!(u32).range(10..=1_000_000))]
    pub samples: u32,
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
    /// How far a coefficient may be off after 20 diameters of straight duct [a schedule's default: 10]
    #[arg(long, value_name = "PCT", value_parser = not_negative::<Fraction>)]
    pub settled_spread: Option<Fraction>,
    /// How far it may be off right behind another fitting [a schedule's default: 50]
    #[arg(long, value_name = "PCT", value_parser = not_negative::<Fraction>)]
    pub crowded_spread: Option<Fraction>,
    #[command(flatten)]
    pub common: CommonOptions,
}

#[derive(Args)]
pub struct SweepOptions {
    /// The section whose separator, or else whose damper, is moved
    #[arg(long, value_name = "ID")]
    pub section: String,
    #[command(flatten)]
    pub common: CommonOptions,
}

#[derive(Args)]
pub struct PartsOptions {
    /// List each system's parts apart, or each level's; may be repeated
    #[arg(long, value_name = "PLACE", value_delimiter = ',')]
    pub by: Vec<PartsGroupingChoice>,
    #[command(flatten)]
    pub common: CommonOptions,
}

#[derive(Args)]
pub struct NoiseOptions {
    /// --csv then has a row for each room, with its sound pressure, in place of each terminal
    #[arg(long, requires = "csv")]
    pub by_room: bool,
    #[command(flatten)]
    pub common: CommonOptions,
}

#[derive(Args)]
pub struct RoomsOptions {
    /// --csv then has a row for each opening, with its flow and its pressure difference, in place of each room
    #[arg(long, requires = "csv")]
    pub by_opening: bool,
    #[command(flatten)]
    pub common: CommonOptions,
}
