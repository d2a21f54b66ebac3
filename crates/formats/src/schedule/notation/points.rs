//! Cells that hold points, such as `0:180 700:120`. Spaces part the points, and colons part a point's numbers.

use airsplit_model::network::Point;
use airsplit_model::physics::fan::{FanCurve, FanPoint, PressureKind};
use airsplit_model::physics::separator::{Gate, SeparatorRow, SeparatorTable};
use airsplit_model::units::{Power, UnitSystem, Zeta};

use super::stored_number;
use crate::schedule::error::CellError;

/// Reads points that have `N` plain numbers each.
fn read_points<const N: usize>(text: &str) -> Result<Vec<[f64; N]>, CellError> {
    let no_point = |word: &str| CellError::NoPoint { word: word.to_owned(), count: N };
    text.split_whitespace().map(|word| read_point(word).ok_or_else(|| no_point(word))).collect()
}

fn read_point<const N: usize>(word: &str) -> Option<[f64; N]> {
    let mut numbers = Vec::new();
    for text in word.split(':') {
        let number: f64 = text.replace(',', ".").parse().ok()?;
        if !number.is_finite() {
            return None;
        }
        numbers.push(number);
    }
    numbers.try_into().ok()
}

/// A room's corners are `x:y`, in metres.
pub fn read_outline(text: &str) -> Result<Vec<Point>, CellError> {
    Ok(read_points(text)?.into_iter().map(|[x, y]| Point::new(x, y)).collect())
}

pub fn outline_text(corners: &[Point]) -> String {
    let points: Vec<String> = corners.iter().map(|corner| format!("{}:{}", corner.x, corner.y)).collect();
    points.join(" ")
}

/// A separator's points are the gate's b/B, ζ of the run and ζ of the branch.
pub fn read_separator_table(text: &str) -> Result<SeparatorTable, CellError> {
    let mut rows = Vec::new();
    for [gate, pass, branch] in read_points(text)? {
        rows.push(SeparatorRow { gate: Gate(gate), pass: Zeta::new(pass), branch: Zeta::new(branch) });
    }
    Ok(SeparatorTable::new(rows)?)
}

pub fn separator_table_text(table: &SeparatorTable) -> String {
    let mut points = Vec::new();
    for row in table.rows() {
        points.push([stored_number(row.gate.ratio()), stored_number(row.pass), stored_number(row.branch)].join(":"));
    }
    points.join(" ")
}

/// A fan curve's points are `m3h:Pa`, or `m3h:Pa:W`.
pub fn read_fan_curve(text: &str, kind: PressureKind) -> Result<FanCurve, CellError> {
    let mut points = Vec::new();
    for word in text.split_whitespace() {
        points.push(read_fan_point(word).ok_or_else(|| CellError::NoCurvePoint(word.to_owned()))?);
    }
    Ok(FanCurve::new(points, kind)?)
}

fn read_fan_point(word: &str) -> Option<(FanPoint, Option<Power>)> {
    let mut numbers = word.splitn(3, ':');
    let flow = UnitSystem::Si.read(numbers.next()?).ok()?;
    let pressure = UnitSystem::Si.read(numbers.next()?).ok()?;
    let power = match numbers.next() {
        Some(text) => Some(UnitSystem::Si.read(text).ok()?),
        None => None,
    };
    Some((FanPoint { flow, pressure }, power))
}

pub fn fan_curve_text(curve: &FanCurve) -> String {
    let mut points = Vec::new();
    for (point, power) in curve.rows() {
        let mut numbers = vec![stored_number(point.flow), stored_number(point.pressure)];
        if let Some(power) = power {
            numbers.push(stored_number(power));
        }
        points.push(numbers.join(":"));
    }
    points.join(" ")
}
