//! Subcommands and options. Their names are a contract: add, but never rename or remove.

use std::path::{Path, PathBuf};

use airsplit_model::physics::sound::{Bands, Limit};
use airsplit_model::units::{
    Angle, Density, Duration, Flow, Fraction, FrictionRate, Length, Money, Pressure, Size, Temperature, Velocity,
};
use airsplit_report::{Chapter, Paper, ReportKind};
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use encoding_rs::Encoding;
use strum::VariantArray;

use super::given::Given;
use super::values::{
    Controls, CurvePressure, FilterState, Law, Leakage, Mark, Marked, Method, PartsBy, Rows, Series, UnitChoice, any,
    encoding, not_negative, one_of, positive, rename, report_file, saved_file, table_file,
};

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
    pub command: Option<Command>,
}

/// Without the window's FILE, so that a misspelt subcommand is named as one.
#[derive(Parser)]
#[command(name = "airsplit", version, about = ABOUT, long_about = None, after_help = EXAMPLES)]
struct SubcommandOnly {
    #[command(subcommand)]
    command: Command,
}

impl Arguments {
    /// Exits on bad usage.
    pub fn read() -> (Self, Given) {
        let is_word = |first: PathBuf| {
            first.extension().is_none()
                && !first.is_file()
                && first.to_str().is_some_and(|it| it.starts_with(char::is_alphabetic))
        };
        let wants_subcommand = std::env::args_os().nth(1).map(PathBuf::from).is_some_and(is_word);
        let mut definition = if wants_subcommand { SubcommandOnly::command() } else { Self::command() };
        let matches = definition.get_matches_mut();
        let arguments = match wants_subcommand {
            true => Command::from_arg_matches(&matches).map(|command| Self { file: None, command: Some(command) }),
            false => Self::from_arg_matches(&matches),
        };
        (arguments.unwrap_or_else(|error| error.exit()), Given::of(&definition, &matches))
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Losses at the design flows
    Design(Common),
    /// The flows that really occur
    Solve(Solve),
    /// Set gates and dampers, then solve with those settings; site readings are fitted first
    Balance(Balance),
    /// Plain tees against dampers against separators
    Compare(Common),
    /// Choose standard duct sizes
    Size(Sizing),
    /// The settings rounded to what a hand can set, and the flows that they give
    Sheet(Common),
    /// Fit the model to measured flows, and show the corrections and the next settings
    Site(Balance),
    /// How far flows move if the local coefficients are wrong
    Robustness(Sampling),
    /// What one control does over its travel, and where it gives the design flow
    Sweep(Sweep),
    /// Each room's supply, extract and their difference, designed and actual
    Rooms(Common),
    /// Each fan's flow, total pressure and power, with specific fan power and a year's energy and cost
    Fans(Common),
    /// Ducts, terminals and fittings, by kind and size
    Parts(Parts),
    /// The sound power at each terminal, and each room against its limit
    Noise(Noise),
    /// Print a built-in project or the template schedule; without a name, list them
    Example { name: Option<String> },
}

impl Command {
    pub fn readings(&self) -> Option<&Path> {
        match self {
            Self::Balance(options) | Self::Site(options) => options.readings.as_deref(),
            Self::Solve(options) => options.readings.as_deref(),
            _ => None,
        }
    }
}

#[derive(Args)]
pub struct Common {
    /// A project (.ron), a schedule (.csv, .tsv, .xlsx, .xls, .ods) or a model (.ifc, .ifczip)
    pub file: PathBuf,
    #[command(flatten)]
    pub system: System,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub writing: Writing,
}

#[derive(Args)]
#[command(next_help_heading = "The system")]
pub struct System {
    /// Work on this system alone; may be repeated [default: all]
    #[arg(long = "system", id = "chosen", value_name = "NAME")]
    pub chosen: Vec<String>,
    /// A newer export of the project's IFC model; the project keeps its flows, parts and settings
    #[arg(long, value_name = "PATH")]
    pub model: Option<PathBuf>,
    /// A table of design flows, by outlet or by room
    #[arg(long, value_name = "PATH")]
    pub flows: Option<PathBuf>,
    /// The design flow of each terminal that has none
    #[arg(long, value_name = "M3H", value_parser = positive::<Flow>, allow_negative_numbers = true)]
    pub default_flow: Option<Flow>,
    /// Total flow from the source [a schedule's default: the sum of its design flows]
    #[arg(long, value_name = "M3H", value_parser = not_negative::<Flow>, group = "source", allow_negative_numbers = true)]
    pub flow: Option<Flow>,
    /// Total pressure where the ducts meet the source; on exhaust, the suction there
    #[arg(long, value_name = "PA", value_parser = not_negative::<Pressure>, group = "source", allow_negative_numbers = true)]
    pub pressure: Option<Pressure>,
    /// A fan as the source: a table (text or workbook) of flow, total or static pressure, and perhaps power
    #[arg(long, value_name = "PATH", group = "source")]
    pub fan: Option<PathBuf>,
    /// The fan's speed, against that of its curve
    #[arg(long, value_name = "PCT", value_parser = positive::<Fraction>)]
    pub speed: Option<Fraction>,
    /// The highest speed that the fan may run at [default: 100, or --speed if that is more]
    #[arg(long, value_name = "PCT", value_parser = positive::<Fraction>)]
    pub top_speed: Option<Fraction>,
    /// The fan's sound power in the eight octave bands from 63 Hz [default: the file's, or else an estimate]
    #[arg(long, value_name = "'DB …'", allow_hyphen_values = true)]
    pub fan_sound: Option<Bands>,
    /// Of each room that has none of its own, such as '35 dB(A)', 'NR 30' or 'NC 30' [a schedule's default: 35 dB(A)]
    #[arg(long, value_name = "LIMIT")]
    pub noise_limit: Option<Limit>,
    /// Air power over electrical power, where a fan's curve gives no power [a schedule's default: 60]
    #[arg(long, value_name = "PCT", value_parser = positive::<Fraction>)]
    pub efficiency: Option<Fraction>,
    /// The fans' running time in a year [a schedule's default: 3000]
    #[arg(long, value_name = "H", value_parser = not_negative::<Duration>)]
    pub hours: Option<Duration>,
    /// Of a kilowatt-hour, in any currency [a schedule's default: 0.25]
    #[arg(long, value_name = "PRICE", value_parser = not_negative::<Money>)]
    pub price: Option<Money>,
    /// Where the separators' losses come from [default: the file's, or else plate]
    #[arg(long, value_name = "LAW")]
    pub separator_law: Option<Law>,
    /// Compute no junction, size-change or open-end loss: the file's coefficients are all there is; friction stays
    #[arg(long)]
    pub given_losses: bool,
    /// The ducts' tightness class [default: the file's, or else none]
    #[arg(long, value_name = "CLASS", ignore_case = true)]
    pub leakage: Option<Leakage>,
    /// Whether the catalogue's filters have their clean or their dirty loss [default: the file's, or else clean]
    #[arg(long, value_name = "STATE")]
    pub filters: Option<FilterState>,
    /// A table of parts; each replaces the project's part of that name, and a schedule may name them
    #[arg(long, value_name = "PATH")]
    pub catalogue: Option<PathBuf>,
    /// Wind blowing into the intake
    #[arg(long, value_name = "MS", value_parser = not_negative::<Velocity>)]
    pub wind: Option<Velocity>,
    /// Air moves toward the source; flows and losses stay positive
    #[arg(long)]
    pub exhaust: bool,
    /// Air density
    #[arg(long, value_name = "KGM3", value_parser = positive::<Density>, conflicts_with_all = ["temperature", "altitude"], allow_negative_numbers = true)]
    pub density: Option<Density>,
    /// Air temperature, for density and viscosity
    #[arg(long, value_name = "C", value_parser = any::<Temperature>, allow_hyphen_values = true)]
    pub temperature: Option<Temperature>,
    /// Height above sea level, for density
    #[arg(long, value_name = "M", value_parser = any::<Length>, allow_hyphen_values = true)]
    pub altitude: Option<Length>,
    /// How far from design an outlet may be [a schedule's default: 10]
    #[arg(long, value_name = "PCT", value_parser = positive::<Fraction>)]
    pub tolerance: Option<Fraction>,
    /// The setting sheet's step for plates [a schedule's default: 5]
    #[arg(long, value_name = "MM", value_parser = positive::<Size>)]
    pub gate_step: Option<Size>,
    /// The setting sheet's step for blades [a schedule's default: 1]
    #[arg(long, value_name = "DEG", value_parser = positive::<Angle>)]
    pub damper_step: Option<Angle>,
    /// Drop the corrections that were fitted to site readings
    #[arg(long)]
    pub clear_corrections: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Reading a table")]
pub struct Reading {
    /// The decimal mark, where numbers such as 1,250 leave it in doubt
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Mark>,
    /// The text encoding, such as windows-1251, where the guess is wrong
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
    /// Read a header as a known column, as in --column Länge=length_m, or leave it out with =ignore; may be repeated
    #[arg(long, value_name = "HEADER=COLUMN", value_parser = rename)]
    pub column: Vec<(String, String)>,
    /// How the rows of a schedule with no from column are joined
    #[arg(long, value_name = "LAYOUT")]
    pub rows: Option<Rows>,
    /// What is done with a workbook's struck-out rows, columns and cells
    #[arg(long, value_name = "ACTION")]
    pub struck_out: Option<Marked>,
    /// What is done with a workbook's hidden rows
    #[arg(long, value_name = "ACTION")]
    pub hidden_rows: Option<Marked>,
    /// What is done with a workbook's hidden columns
    #[arg(long, value_name = "ACTION")]
    pub hidden_columns: Option<Marked>,
    /// The sheet that holds the schedule
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// The sheet that holds the curve of --fan
    #[arg(long, value_name = "NAME", requires = "fan")]
    pub fan_sheet: Option<String>,
    /// The sheet that holds the parts of --catalogue
    #[arg(long, value_name = "NAME", requires = "catalogue")]
    pub catalogue_sheet: Option<String>,
    /// The sheet that holds the design flows of --flows
    #[arg(long, value_name = "NAME", requires = "flows")]
    pub flows_sheet: Option<String>,
    /// The sheet that holds the readings of --readings
    #[arg(long, value_name = "NAME")]
    pub readings_sheet: Option<String>,
    /// One of several curves in the file of --fan, by its speed or its name
    #[arg(long, value_name = "NAME", requires = "fan")]
    pub fan_curve: Option<String>,
    /// Which pressure the curve of --fan gives, where its heading does not say
    #[arg(long, value_name = "KIND", requires = "fan")]
    pub curve_pressure: Option<CurvePressure>,
    /// One of several rates in the table of --flows or --readings, such as Boost
    #[arg(long, value_name = "NAME")]
    pub rate: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Writing {
    /// Write the result CSV; - is standard output, in place of the table
    #[arg(long, value_name = "PATH", value_parser = table_file)]
    pub csv: Option<PathBuf>,
    /// Save the project (.ron) or schedule (.csv), with any settings or sizes found
    #[arg(short, long, value_name = "PATH", value_parser = saved_file)]
    pub output: Option<PathBuf>,
    /// Let -o save over the input even where that drops something, such as readings, comments or unknown columns
    #[arg(long, requires = "output")]
    pub overwrite: bool,
    /// Write a .pdf or .xlsx report, the schematic as .svg, or each level as .dxf; may be repeated
    #[arg(long, value_name = "PATH", value_parser = report_file)]
    pub report: Vec<(PathBuf, ReportKind)>,
    /// The chapters of a .pdf or .xlsx report, parted by commas [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = one_of(Chapter::VARIANTS, Chapter::key))]
    pub chapters: Vec<Chapter>,
    /// The paper of a PDF's drawings [default: a4 where a drawing fits one sheet, or else a3]
    #[arg(long, value_name = "SIZE", ignore_case = true, value_parser = one_of(Paper::VARIANTS, Paper::key))]
    pub paper: Option<Paper>,
    /// Units of everything written
    #[arg(long, default_value = "si")]
    pub units: UnitChoice,
    /// Write CSV with semicolons and decimal commas
    #[arg(long)]
    pub semicolons: bool,
    /// Print the iterations, residual and time of one cold solve on standard error
    #[arg(long)]
    pub stats: bool,
}

#[derive(Args)]
pub struct Solve {
    /// Measured flows for the commissioning sheet of a report, matched by outlet name; nothing is fitted to them
    #[arg(long, value_name = "PATH")]
    pub readings: Option<PathBuf>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Balance {
    /// First fit these controls wherever they can go; may be repeated
    #[arg(long, value_name = "CONTROLS")]
    pub with: Vec<Controls>,
    /// Change the fan's speed, or the fixed pressure, to what the balanced ducts need
    #[arg(long)]
    pub adjust_source: bool,
    /// Total pressure where the ducts meet the fan, while the site readings were taken; on exhaust, the suction there
    #[arg(long, value_name = "PA", value_parser = positive::<Pressure>)]
    pub measured_pressure: Option<Pressure>,
    /// Measured flows in a table of their own, such as a balancing report, matched by outlet name
    #[arg(long, value_name = "PATH")]
    pub readings: Option<PathBuf>,
    /// How far a site reading may be off; 0 trusts each one fully [a schedule's default: 5]
    #[arg(long, value_name = "PCT", value_parser = not_negative::<Fraction>)]
    pub reading_spread: Option<Fraction>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Sizing {
    /// Each of these options replaces the project's own rule [a schedule's default: equal-friction]
    #[arg(long)]
    pub method: Option<Method>,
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
    pub series: Option<Series>,
    /// The greatest height or diameter
    #[arg(long, value_name = "MM", value_parser = positive::<Size>)]
    pub max_height: Option<Size>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Sampling {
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
    pub common: Common,
}

#[derive(Args)]
pub struct Sweep {
    /// The section whose separator, or else whose damper, is moved
    #[arg(long, value_name = "ID")]
    pub section: String,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Parts {
    /// List each system's parts apart, or each level's; may be repeated
    #[arg(long, value_name = "PLACE", value_delimiter = ',')]
    pub by: Vec<PartsBy>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Noise {
    /// --csv then has a row for each room, with its sound pressure, in place of each terminal
    #[arg(long, requires = "csv")]
    pub by_room: bool,
    #[command(flatten)]
    pub common: Common,
}
