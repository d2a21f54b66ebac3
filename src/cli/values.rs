//! The values that options take, and how each is read.

use std::ffi::OsStr;
use std::path::PathBuf;

use airsplit_formats::Format;
use airsplit_model::units::{Quantity, Units};
use airsplit_report::ReportKind;
use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use encoding_rs::Encoding;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum PartsBy {
    System,
    Level,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Controls {
    /// In every outlet's own duct
    Dampers,
    /// At every tee that can take one
    Separators,
    /// Just past the tee that serves each outlet
    TakeoffDampers,
    /// In every branch that serves several outlets
    SubmainDampers,
}

#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "verbatim")]
pub enum Leakage {
    A,
    B,
    C,
    D,
    #[value(name = "none")]
    None,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FilterState {
    Clean,
    Dirty,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Law {
    /// Kashurkin and Prokhorov's table, from one tested geometry
    Paper,
    /// For any geometry; simulated, not measured
    Plate,
    /// The project's own table
    Table,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Method {
    Velocity,
    EqualFriction,
    StaticRegain,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Series {
    /// EN 1506 and EN 1505
    Metric,
    /// With EN 1506's additional round sizes
    MetricExtended,
    Inch,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Mark {
    Point,
    Comma,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Marked {
    Read,
    Skip,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum CurvePressure {
    Static,
    Total,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Rows {
    /// One run, in series
    Series,
    /// Branches off the first row
    Branches,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum UnitChoice {
    /// With m³/h
    Si,
    /// With L/s
    SiLs,
    /// cfm, in, ft, fpm and in. wg
    Us,
}

pub fn any<Q: Quantity>(text: &str) -> Result<Q, String> {
    Units::Si.read(text).map_err(|error| error.to_string())
}

pub fn not_negative<Q: Quantity>(text: &str) -> Result<Q, String> {
    any(text).and_then(|value: Q| if value.si() >= 0.0 { Ok(value) } else { Err("it must be zero or more".to_owned()) })
}

pub fn positive<Q: Quantity>(text: &str) -> Result<Q, String> {
    any(text).and_then(|value: Q| if value.si() > 0.0 { Ok(value) } else { Err("it must be above zero".to_owned()) })
}

pub fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    key: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let named = move |name: String| {
        all.iter().copied().find(|&it| key(it).eq_ignore_ascii_case(&name)).ok_or("it is not known")
    };
    PossibleValuesParser::new(all.iter().map(|&it| key(it))).try_map(named)
}

pub fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label(name.as_bytes()).ok_or("no such encoding is known")
}

pub fn rename(text: &str) -> Result<(String, String), &'static str> {
    text.rsplit_once('=').map(|(from, to)| (from.to_owned(), to.to_owned())).ok_or("write it as HEADER=COLUMN")
}

pub fn table_file(text: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    let is_other = |ending: &OsStr| ["xls", "ods", "ifc", "ifczip"].iter().any(|it| ending.eq_ignore_ascii_case(it));
    match path.extension().is_some_and(is_other)
        || ReportKind::of(&path).is_some()
        || Format::of(&path) == Some(Format::Project)
    {
        true => Err("this writes CSV; -o saves a project, and --report writes .pdf, .xlsx, .svg and .dxf"),
        false => Ok(path),
    }
}

pub fn saved_file(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text)).filter(|path| Format::of(path).is_some()).ok_or("the name must end in .ron, .csv or .tsv")
}

pub fn report_file(text: &str) -> Result<(PathBuf, ReportKind), &'static str> {
    ReportKind::of(text.as_ref())
        .map(|kind| (PathBuf::from(text), kind))
        .ok_or("the name must end in .pdf, .xlsx, .svg or .dxf")
}
