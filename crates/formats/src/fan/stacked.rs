//! Tells apart curves that stand under each other in a fan file, as the curves of several speeds do.
//!
//! A column may name each point's curve. Otherwise the order of the points and the captions between them must tell.

use std::ops::RangeInclusive;

use airsplit_model::physics::fan::{FanPoint, PressureKind};
use airsplit_model::units::split_unit;

use super::columns::{CurveColumns, HeadedColumn, filled_cells, headed_columns};
use super::error::FanFileError;
use super::headings::{HeadedQuantity, HeadingWords, is_value, pressure_kind_named};
use super::layout::CurveLayout;
use crate::FileError;
use crate::error::shortened;
use crate::grid::{Grid, is_blank, starts_with_digit};
use crate::question::distinct_names;

/// How the words start that name a fan's speed, its model or another setting.
const SETTING_STEMS: &[&str] = &[
    "speed",
    "rpm",
    "step",
    "stage",
    "setting",
    "model",
    "fan",
    "type",
    "size",
    "curve",
    "blade",
    "pitch",
    "volt",
    "freq",
    "hz",
    "drehzahl",
    "stufe",
    "vitesse",
    "скорост",
    "оборот",
    "частот",
    "модел",
];
/// Assumed: a motor that slips under load changes its speed by less than this share.
const SLIP: f64 = 0.1;
/// Assumed: a rise by less than this share of the highest pressure is the scatter of a measurement.
const SCATTER: f64 = 0.05;

#[derive(Clone, Copy)]
pub struct ListedPoint {
    pub row: usize,
    pub point: FanPoint,
}

/// Several curves, for the user to choose from. Each list has one entry for each curve.
pub struct StackedCurves {
    pub names: Vec<String>,
    pub labels: Vec<String>,
    pub points: Vec<Vec<ListedPoint>>,
}

/// Points that may be one curve. There is at least one point.
struct PointGroup {
    name: String,
    points: Vec<ListedPoint>,
}

impl PointGroup {
    fn rows(&self) -> RangeInclusive<usize> {
        self.points[0].row..=self.points[self.points.len() - 1].row
    }

    fn flows(&self) -> RangeInclusive<f64> {
        let flows = || self.points.iter().map(|listed| listed.point.flow.0);
        flows().fold(f64::INFINITY, f64::min)..=flows().fold(0.0, f64::max)
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.flows().start() <= other.flows().end() && other.flows().start() <= self.flows().end()
    }

    /// Whether the two names are words, or are numbers that differ by more than a motor's slip.
    fn has_other_setting_than(&self, other: &Self) -> bool {
        match [self, other].map(|group| split_unit(&group.name).0.replace(',', ".").parse::<f64>()) {
            [Ok(own), Ok(other)] => (own - other).abs() > SLIP * own.max(other),
            _ => true,
        }
    }

    /// A curve ends where the flows start again, or where the pressures do so after a caption or a gap.
    fn goes_on_with(&self, next: ListedPoint, grid: &Grid) -> bool {
        let [.., before, last] = self.points[..] else { return true };
        let direction = (last.point.flow - before.point.flow).0;
        let keeps_direction = (next.point.flow - last.point.flow).0 * direction > 0.0;
        let is_after_gap = grid.number(next.row) > grid.number(last.row) + 1;
        let rises_with_flow = (next.point.pressure - last.point.pressure).0 * direction > 0.0;
        keeps_direction && !(is_after_gap && rises_with_flow)
    }
}

pub fn names_setting(text: &str) -> bool {
    HeadingWords::of(text).has_stem(SETTING_STEMS)
}

/// Whether a row between two points is a title or a header.
pub fn is_caption(grid: &Grid, row: usize, columns: &CurveColumns) -> bool {
    let flow = grid.text(row, columns.flow.index);
    let pressure = grid.text(row, columns.pressure.index);
    match (is_value(flow), is_value(pressure)) {
        (true, true) => false,
        (false, false) => !starts_with_digit(flow) || is_blank(pressure),
        // A caption such as "Speed, 1450" has one value.
        _ => names_setting(flow) || names_setting(pressure),
    }
}

/// Refuses a header further down that gives its columns other meanings than the first header does.
pub fn check_repeated_headers(grid: &Grid, layout: &CurveLayout, captions: &[usize]) -> Result<(), FileError> {
    let first_meanings = layout.header_row.map(|row| column_meanings(grid, row));
    // Of several captions in a row, only the last can be a header.
    for &row in captions.iter().filter(|&&row| !captions.contains(&(row + 1))) {
        let meanings = column_meanings(grid, row);
        if meanings.len() > 1 && first_meanings.as_ref() != Some(&meanings) {
            return Err(grid.error(row, FanFileError::OtherHeader));
        }
    }
    Ok(())
}

/// The index, the quantity and the kind of pressure of each column whose heading is understood.
fn column_meanings(grid: &Grid, row: usize) -> Vec<(usize, HeadedQuantity, Option<PressureKind>)> {
    let meaning = |column: HeadedColumn| Some((column.index, column.quantity?, pressure_kind_named(&column.heading)));
    headed_columns(grid, row).into_iter().filter_map(meaning).collect()
}

/// None if the points are one curve.
pub fn find_curves(
    grid: &Grid,
    layout: &CurveLayout,
    points: &[ListedPoint],
) -> Result<Option<StackedCurves>, FanFileError> {
    let Some((groups, heading)) = tell_apart(grid, layout, points) else {
        // One curve may have a dip, but not several.
        if rebound_count(points, SCATTER).is_some_and(|count| count > 1) {
            return Err(FanFileError::Zigzag);
        }
        return Ok(None);
    };
    if layout.curves.len() > 1 {
        return Err(FanFileError::CurvesInBothDirections);
    }

    let names = distinct_names(groups.iter().map(|group| group.name.clone()).collect());
    let mut labels = Vec::new();
    for (group, name) in groups.iter().zip(&names) {
        labels.push(if group.name != *name {
            format!("Rows {} to {}", grid.number(*group.rows().start()), grid.number(*group.rows().end()))
        } else if heading.is_empty() {
            shortened(name)
        } else {
            shortened(&format!("{heading}: {name}"))
        });
    }
    Ok(Some(StackedCurves { names, labels, points: groups.into_iter().map(|group| group.points).collect() }))
}

/// The curves, and the heading of the column that names them. That heading is empty unless just one column does so.
fn tell_apart<'a>(grid: &Grid, layout: &'a CurveLayout, points: &[ListedPoint]) -> Option<(Vec<PointGroup>, &'a str)> {
    let could_be_one_curve = rebound_count(points, 0.0) == Some(0);
    let varying_columns: Vec<&HeadedColumn> = layout
        .unused_columns
        .iter()
        .filter(|column| group_by_labels(grid, points, &[column.index]).len() > 1)
        .collect();

    // Several columns may name a curve together, such as a model and a speed.
    let setting_indices: Vec<usize> =
        varying_columns.iter().filter(|column| names_setting(&column.heading)).map(|column| column.index).collect();
    let groups = group_by_labels(grid, points, &setting_indices);
    if setting_indices.len() > 1 && are_curves(&groups) && any_pair(&groups, PointGroup::overlaps) {
        return Some((groups, ""));
    }

    for column in varying_columns {
        let groups = group_by_labels(grid, points, &[column.index]);
        let parts_curves = if names_setting(&column.heading) {
            do_settings_part_curves(&groups, could_be_one_curve)
        } else {
            !could_be_one_curve && are_curves(&groups) && any_pair(&groups, PointGroup::overlaps)
        };
        if parts_curves {
            return Some((groups, &column.heading));
        }
    }

    let groups = group_by_order(grid, points);
    let have_titles = groups.iter().all(|group| names_setting(&group.name));
    if are_curves(&groups) && (have_titles || !could_be_one_curve) { Some((groups, "")) } else { None }
}

/// A column of speeds may only show how the motor slips along one curve.
fn do_settings_part_curves(groups: &[PointGroup], could_be_one_curve: bool) -> bool {
    // A speed may have only one point, amid the points of another speed.
    let has_stray_point =
        !could_be_one_curve && any_pair(groups, |one, other| one.overlaps(other) && one.has_other_setting_than(other));
    has_stray_point
        || (are_curves(groups)
            && any_pair(groups, |one, other| one.overlaps(other) || one.has_other_setting_than(other)))
}

fn any_pair(groups: &[PointGroup], test: impl Fn(&PointGroup, &PointGroup) -> bool) -> bool {
    groups.iter().enumerate().any(|(index, one)| groups[..index].iter().any(|other| test(one, other)))
}

/// Whether there are several groups, each with several points that all have different flows.
fn are_curves(groups: &[PointGroup]) -> bool {
    groups.len() > 1 && groups.iter().all(|group| group.points.len() > 1 && rebound_count(&group.points, 0.0).is_some())
}

/// How often the pressure rises again after it has fallen, along the rising flow. A rise counts if it is more than
/// `least_share` of the highest pressure. None if a flow appears twice.
fn rebound_count(points: &[ListedPoint], least_share: f64) -> Option<usize> {
    let mut sorted: Vec<FanPoint> = points.iter().map(|listed| listed.point).collect();
    sorted.sort_by(|one, other| one.flow.0.total_cmp(&other.flow.0));
    let highest = sorted.iter().map(|point| point.pressure.0).fold(0.0, f64::max);

    let mut count = 0;
    let mut is_falling = false;
    for pair in sorted.windows(2) {
        if pair[0].flow == pair[1].flow {
            return None;
        }
        let rise = (pair[1].pressure - pair[0].pressure).0;
        if rise < 0.0 {
            is_falling = true;
        } else if is_falling && rise > least_share * highest {
            count += 1;
            is_falling = false;
        }
    }
    Some(count)
}

/// Groups the points by their cells in these columns. A blank cell repeats the cell above it.
fn group_by_labels(grid: &Grid, points: &[ListedPoint], indices: &[usize]) -> Vec<PointGroup> {
    let mut groups: Vec<PointGroup> = Vec::new();
    let mut labels = vec![""; indices.len()];
    for &listed in points {
        for (label, &index) in labels.iter_mut().zip(indices) {
            let text = grid.text(listed.row, index);
            if !is_blank(text) {
                *label = text;
            }
        }
        let name = labels.join(" ");
        match groups.iter_mut().find(|group| group.name == name) {
            Some(group) => group.points.push(listed),
            None => groups.push(PointGroup { name, points: vec![listed] }),
        }
    }
    groups
}

/// Groups the points by their order. Each group is named by the nearest title between it and the group before.
fn group_by_order(grid: &Grid, points: &[ListedPoint]) -> Vec<PointGroup> {
    let is_title =
        |row: usize| filled_cells(grid, row).filter(|(_, text)| HeadedQuantity::of(text).is_some()).count() < 2;
    let mut groups: Vec<PointGroup> = Vec::new();
    for &listed in points {
        if let Some(group) = groups.last_mut()
            && group.goes_on_with(listed, grid)
        {
            group.points.push(listed);
            continue;
        }
        let top = groups.last().map_or(0, |group| group.rows().end() + 1);
        let title = (top..listed.row).rfind(|&row| is_title(row)).map(|row| grid.prose(row)).unwrap_or_default();
        groups.push(PointGroup { name: title.trim_start_matches(['#', ' ']).to_owned(), points: vec![listed] });
    }
    groups
}
