//! What can be wrong with a fan file.

use airsplit_model::physics::fan::CurveError;
use airsplit_model::units::Measure;

use crate::error::shortened;
use crate::{FileCause, FileError};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FanFileError {
    #[error("there is no row with a flow and a pressure")]
    NoPoints,
    #[error("it is not clear what the columns hold; head them with their units, as in m3/h and Pa")]
    UnclearColumns,
    #[error("there is no {} column; {}", noun(*.0), advice(*.0))]
    NoColumn(Measure),
    /// The column for `measure` may be one of these, but their units are not known.
    #[error("no unit is known in {}; {}", quoted_list(.headings), advice(*.measure))]
    UnknownUnits { measure: Measure, headings: Vec<String> },
    #[error("it is not clear which flows go with which pressures; keep one curve")]
    UnpairedColumns,
    #[error("these columns are headed otherwise than those above; give each curve its own file or sheet")]
    OtherHeader,
    #[error("there are curves both beside and under each other; keep those of one fan")]
    CurvesInBothDirections,
    #[error("it holds no flow and no pressure")]
    NoPointInRow,
    #[error("the points zigzag, so they lie on no one curve; add a column that gives each point's speed")]
    Zigzag,
    #[error("every flow is under 10 m³/h, which no duct fan is; check their unit and the decimal mark")]
    TinyFlows,
    #[error("the air's density is not clear; write it on a line of its own, as in 1.2 kg/m3")]
    UnclearDensity,
    #[error("the air's density differs from the one above; keep the one that the curve holds in")]
    TwoDensities,
    #[error(transparent)]
    Curve(#[from] CurveError),
}

impl From<FanFileError> for FileError {
    fn from(error: FanFileError) -> Self {
        FileCause::FanFile(error).into()
    }
}

/// What a message calls the flow or the pressure.
pub(super) fn noun(measure: Measure) -> &'static str {
    if measure == Measure::Flow { "flow" } else { "pressure" }
}

fn advice(measure: Measure) -> String {
    format!("head the {} column with one of: {}", noun(measure), measure.unit_list())
}

fn quoted_list(headings: &[String]) -> String {
    let quoted: Vec<String> = headings.iter().map(|heading| format!("\"{}\"", shortened(heading))).collect();
    quoted.join(", ")
}
