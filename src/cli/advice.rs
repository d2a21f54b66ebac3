//! The options that answer what a file leaves in doubt.

use airsplit_formats::{Answer, FileError, Inclusion, RowLayout, TableKind};
use airsplit_model::physics::fan::PressureKind;
use airsplit_model::units::DecimalMark;

/// As a shell takes it.
fn quoted(text: &str) -> String {
    if !text.is_empty() && text.chars().all(char::is_alphanumeric) {
        return text.to_owned();
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}

fn option(answer: &Answer) -> String {
    let verb = |inclusion: &Inclusion| if *inclusion == Inclusion::Read { "read" } else { "skip" };
    let (name, value): (&str, &str) = match answer {
        Answer::Sheet(TableKind::Schedule, sheet) => ("sheet", sheet),
        Answer::Sheet(TableKind::Fan, sheet) => ("fan-sheet", sheet),
        Answer::Sheet(TableKind::Parts, sheet) => ("catalogue-sheet", sheet),
        Answer::Sheet(TableKind::DesignFlows, sheet) => ("flows-sheet", sheet),
        Answer::Sheet(TableKind::Readings, sheet) => ("readings-sheet", sheet),
        Answer::StruckOut(inclusion) => ("struck-out", verb(inclusion)),
        Answer::HiddenRows(inclusion) => ("hidden-rows", verb(inclusion)),
        Answer::HiddenColumns(inclusion) => ("hidden-columns", verb(inclusion)),
        Answer::Rows(RowLayout::Series) => ("rows", "series"),
        Answer::Rows(RowLayout::Branches) => ("rows", "branches"),
        Answer::FanCurve(curve) => ("fan-curve", curve),
        Answer::CurvePressure(PressureKind::Static) => ("curve-pressure", "static"),
        Answer::CurvePressure(PressureKind::Total) => ("curve-pressure", "total"),
        Answer::Rate(rate) => ("rate", rate),
        Answer::DecimalMark(DecimalMark::Point) => ("decimal", "point"),
        Answer::DecimalMark(DecimalMark::Comma) => ("decimal", "comma"),
        Answer::Column(header, column) => ("column", &format!("{header}={column}")),
    };
    // Otherwise a value such as "-1" would be taken for an option.
    let joint = if value.starts_with('-') { '=' } else { ' ' };
    format!("--{name}{joint}{}", quoted(value))
}

/// The problems, and then the options that would mend them.
pub fn refusal(error: &FileError) -> String {
    let mut lines = vec![error.to_string()];
    if let Some(question) = error.question() {
        let options: Vec<String> = question.choices.iter().map(|choice| option(&choice.answer)).collect();
        lines.push(format!("add {}", options.join(" or ")));
    }
    if error.needs_decimal_mark() {
        lines.push("add --decimal point or --decimal comma".to_owned());
    }
    if let Some(header) = error.ambiguous_columns().first() {
        lines.push(format!(
            "name such a column with its unit (length_m, length_ft, zeta, …) by --column '{header}=COLUMN', or leave it out by --column '{header}=ignore'"
        ));
    }
    lines.join("\n")
}
