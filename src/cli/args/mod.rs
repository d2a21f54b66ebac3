//! The subcommands and their options, as clap reads them. A doc comment on a subcommand or an option is its help text.
//!
//! Scripts rely on every name that the docs give: add names, but never rename or remove one.
//!
//! `common` and `building` have the options of every subcommand, and `subcommands` those of only one. `choices` and
//! `parsers` read their values, and `typed` remembers which of them the user typed.

mod building;
mod choices;
mod common;
mod parsers;
mod subcommands;
mod typed;

use std::path::{Path, PathBuf};

pub use building::BuildingOptions;
pub use choices::{ControlsChoice, PartsGroupingChoice};
use clap::{CommandFactory, FromArgMatches, Parser};
pub use common::{CaseOptions, CommonOptions, OutputOptions, SystemOptions};
pub use parsers::ReportTarget;
pub use subcommands::{
    BalanceOptions, NoiseOptions, PartsOptions, RobustnessOptions, RoomsOptions, SizeOptions, SolveOptions,
    SweepOptions,
};
pub use typed::TypedOptions;

const ABOUT: &str = "Balance ventilation ducts with flow separators or dampers";
const EXAMPLES: &str = "\
Examples:
  airsplit                                     open the window on a worked example
  airsplit example template > ducts.csv        start a schedule
  airsplit solve ducts.csv                     the flows that really occur
  airsplit balance ducts.csv --with dampers -o balanced.ron --report balance.pdf
  airsplit compare ducts.csv --csv -           the three variants, as CSV
  airsplit balance model.ifc --default-flow 50 --with dampers --report plan.dxf
  airsplit size ducts.csv --method equal-friction --friction 0.8 -o sized.csv

FILE is a project (.ron), a schedule (.csv, .tsv, .xlsx, .xls, .ods) or a model (.ifc, .ifczip). A number may carry its
own unit, as in --flow '800 cfm'.

Exit status: 0 done; 1 bad input or a file error; 2 bad usage; 3 no convergence, a balance that fails, or site readings
that point to a fault.";

#[derive(Parser)]
#[command(name = "airsplit", version, about = ABOUT, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    /// Open this project, schedule or model in the window
    pub file: Option<PathBuf>,
    #[command(subcommand)]
    pub command: Option<Subcommand>,
}

/// The arguments without the window's FILE. With it, clap would take a misspelt subcommand for the name of a file.
#[derive(Parser)]
#[command(name = "airsplit", version, about = ABOUT, long_about = None, after_help = EXAMPLES)]
struct SubcommandOnly {
    #[command(subcommand)]
    command: Subcommand,
}

impl Arguments {
    /// Reads this process's arguments. On bad usage, and after `--help`, clap prints its text and ends the process.
    pub fn parse_or_exit() -> (Self, TypedOptions) {
        let wants_subcommand = std::env::args_os().nth(1).is_some_and(|first| looks_like_subcommand(Path::new(&first)));
        let mut definition = if wants_subcommand { SubcommandOnly::command() } else { Self::command() };
        let matches = definition.get_matches_mut();

        let arguments = if wants_subcommand {
            Subcommand::from_arg_matches(&matches).map(|command| Self { file: None, command: Some(command) })
        } else {
            Self::from_arg_matches(&matches)
        };
        (arguments.unwrap_or_else(|error| error.exit()), TypedOptions::new(&definition, &matches))
    }
}

/// Whether the first argument is a plain word that names no file.
fn looks_like_subcommand(argument: &Path) -> bool {
    let starts_with_letter = argument.to_str().is_some_and(|text| text.starts_with(char::is_alphabetic));
    starts_with_letter && argument.extension().is_none() && !argument.is_file()
}

#[derive(clap::Subcommand)]
pub enum Subcommand {
    /// Losses at the design flows
    Design(CommonOptions),
    /// The flows that really occur
    Solve(SolveOptions),
    /// Set gates and dampers, then solve with those settings; site readings are fitted first
    Balance(BalanceOptions),
    /// Plain tees against dampers against separators
    Compare(CommonOptions),
    /// Choose standard duct sizes
    Size(SizeOptions),
    /// The settings rounded to what a hand can set, and the flows that they give
    Sheet(CommonOptions),
    /// Fit the model to measured flows, and give the fan's setting and a flow to aim for at each control
    Site(BalanceOptions),
    /// How far flows move if the local coefficients are wrong
    Robustness(RobustnessOptions),
    /// What one control does over its travel, and where it gives the design flow
    Sweep(SweepOptions),
    /// Each room's supply, extract, required air and pressure; FILE may be a schedule of rooms alone
    Rooms(RoomsOptions),
    /// Each fan's flow, total pressure and power, with specific fan power and a year's energy and cost
    Fans(CommonOptions),
    /// Every case's duty, verdict, noise and energy, and what each way of controlling the fan saves
    Cases(CommonOptions),
    /// Ducts, terminals and fittings, by kind and size
    Parts(PartsOptions),
    /// The sound power at each terminal, and each room against its limit
    Noise(NoiseOptions),
    /// Print a built-in project or the template schedule; without a name, list them
    Example { name: Option<String> },
}

impl Subcommand {
    /// The file that `--readings` names.
    pub fn readings_file(&self) -> Option<&Path> {
        match self {
            Self::Balance(options) | Self::Site(options) => options.readings.as_deref(),
            Self::Solve(options) => options.readings.as_deref(),
            _ => None,
        }
    }

    /// Whether the subcommand fits the model to site readings, if there are any.
    pub fn fits_readings(&self) -> bool {
        matches!(self, Self::Balance(_) | Self::Site(_))
    }

    /// Whether the subcommand only lists parts, for which a file needs neither flows nor sizes.
    pub fn lists_parts(&self) -> bool {
        matches!(self, Self::Parts(_))
    }
}
