//! Reads the values of options from their text. clap shows an error from here after the option's name.

use std::path::{Path, PathBuf};

use airsplit_formats::{DocumentFormat, disk};
use airsplit_model::units::{NumberError, Quantity, UnitSystem};
use airsplit_report::ReportKind;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use encoding_rs::Encoding;

#[derive(Debug, thiserror::Error)]
pub enum OptionValueError {
    #[error(transparent)]
    NotAQuantity(NumberError),
    #[error("it must be zero or more")]
    Negative,
    #[error("it must be above zero")]
    NotPositive,
    #[error("it is not known")]
    UnknownName,
    #[error("no such encoding is known")]
    UnknownEncoding,
    #[error("write it as HEADER=COLUMN")]
    NotAColumnMapping,
    #[error("this writes CSV; -o saves a project, and --report writes .pdf, .xlsx, .svg and .dxf")]
    NotACsvName,
    #[error("the name must end in .ron, .csv or .tsv")]
    NotAProjectName,
    #[error("the name must end in .pdf, .xlsx, .svg or .dxf")]
    NotAReportName,
}

/// A report that `--report` asks for.
#[derive(Clone)]
pub struct ReportTarget {
    pub path: PathBuf,
    pub kind: ReportKind,
}

/// A number with or without a unit. A bare number is in the unit that the option's help names.
pub fn quantity<Q: Quantity>(text: &str) -> Result<Q, OptionValueError> {
    UnitSystem::Si.read(text).map_err(OptionValueError::NotAQuantity)
}

pub fn not_negative<Q: Quantity>(text: &str) -> Result<Q, OptionValueError> {
    let value: Q = quantity(text)?;
    if value.si() >= 0.0 { Ok(value) } else { Err(OptionValueError::Negative) }
}

pub fn positive<Q: Quantity>(text: &str) -> Result<Q, OptionValueError> {
    let value: Q = quantity(text)?;
    if value.si() > 0.0 { Ok(value) } else { Err(OptionValueError::NotPositive) }
}

/// One of `choices`, by its name. It serves the enums of other crates, which cannot derive clap's `ValueEnum`.
pub fn one_of<T: Copy + Send + Sync>(
    choices: &'static [T],
    name_of: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let names = choices.iter().map(|&choice| name_of(choice));
    PossibleValuesParser::new(names).try_map(move |name: String| {
        let found = choices.iter().find(|&&choice| name_of(choice).eq_ignore_ascii_case(&name));
        found.copied().ok_or(OptionValueError::UnknownName)
    })
}

pub fn encoding(name: &str) -> Result<&'static Encoding, OptionValueError> {
    Encoding::for_label(name.as_bytes()).ok_or(OptionValueError::UnknownEncoding)
}

/// Splits `HEADER=COLUMN` at its last `=`, because a header may hold one too.
pub fn column_mapping(text: &str) -> Result<(String, String), OptionValueError> {
    let (header, column) = text.rsplit_once('=').ok_or(OptionValueError::NotAColumnMapping)?;
    Ok((header.to_owned(), column.to_owned()))
}

/// Any name, except one whose extension promises a format other than CSV.
pub fn csv_path(text: &str) -> Result<PathBuf, OptionValueError> {
    let path = Path::new(text);
    let is_other_input = matches!(disk::extension(path).as_str(), "xls" | "ods" | "ifc" | "ifczip");
    if is_other_input
        || ReportKind::from_path(path).is_some()
        || DocumentFormat::of(path) == Some(DocumentFormat::Project)
    {
        return Err(OptionValueError::NotACsvName);
    }
    Ok(path.to_owned())
}

/// The name of a project or a schedule.
pub fn project_path(text: &str) -> Result<PathBuf, OptionValueError> {
    let path = PathBuf::from(text);
    if DocumentFormat::of(&path).is_some() { Ok(path) } else { Err(OptionValueError::NotAProjectName) }
}

pub fn report_target(text: &str) -> Result<ReportTarget, OptionValueError> {
    let path = PathBuf::from(text);
    let kind = ReportKind::from_path(&path).ok_or(OptionValueError::NotAReportName)?;
    Ok(ReportTarget { path, kind })
}
