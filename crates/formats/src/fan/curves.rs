//! Tells apart the curves that stand under each other in a fan file, as those of several speeds do.

use std::ops::Range;

use airsplit_model::physics::fan::FanPoint;
use airsplit_model::units::split_unit;

use super::columns::{filled, headings};
use super::heading::{Role, is_value, kind_named, words};
use super::layout::Layout;
use crate::error::shortened;
use crate::grid::{Grid, is_blank};
use crate::question::{ask_by_name, named_apart};
use crate::{Answer, FileError, ReadOptions};

/// How the headings of a column that names each point's curve start.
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
/// Assumed: of the highest pressure. A smaller rise is the scatter of a measurement.
const SCATTER: f64 = 0.05;

/// A row of the grid, and what it holds.
pub type Point = (usize, FanPoint);

struct Curve {
    name: String,
    points: Vec<Point>,
}

pub fn is_setting(text: &str) -> bool {
    words(text).iter().any(|word| SETTING_STEMS.iter().any(|stem| word.starts_with(stem)))
}

/// A title or a header between two points.
pub fn is_caption(grid: &Grid, row: usize, [flow, pressure]: [usize; 2]) -> bool {
    let [flow, pressure] = [flow, pressure].map(|index| grid.cell(row, index).text);
    match (is_value(flow), is_value(pressure)) {
        (false, false) => !flow.starts_with(|c: char| c.is_ascii_digit()) || is_blank(pressure),
        (true, true) => false,
        _ => is_setting(flow) || is_setting(pressure),
    }
}

/// How often the pressure rises again after it has fallen, along the rising flow. None if a flow appears twice.
fn rebounds(points: &[Point], least: f64) -> Option<usize> {
    let mut sorted: Vec<FanPoint> = points.iter().map(|&(_, point)| point).collect();
    sorted.sort_by(|a, b| a.flow.0.total_cmp(&b.flow.0));
    let highest = sorted.iter().map(|it| it.pressure.0).fold(0.0, f64::max);
    let (mut count, mut is_falling) = (0, false);
    for pair in sorted.windows(2) {
        let rise: f64 = (pair[1].pressure - pair[0].pressure).0;
        if pair[0].flow == pair[1].flow {
            return None;
        } else if rise < 0.0 {
            is_falling = true;
        } else if is_falling && rise > least * highest {
            (count, is_falling) = (count + 1, false);
        }
    }
    Some(count)
}

fn flows(curve: &Curve) -> Range<f64> {
    let all = || curve.points.iter().map(|(_, point)| point.flow.0);
    all().fold(f64::INFINITY, f64::min)..all().fold(0.0, f64::max)
}

fn any_pair(curves: &[Curve], test: impl Fn(&Curve, &Curve) -> bool) -> bool {
    curves.iter().enumerate().any(|(at, one)| curves[..at].iter().any(|other| test(one, other)))
}

fn overlap(one: &Curve, other: &Curve) -> bool {
    flows(one).start <= flows(other).end && flows(other).start <= flows(one).end
}

fn are_other_settings(one: &Curve, other: &Curve) -> bool {
    match [one, other].map(|it| split_unit(&it.name).0.replace(',', ".").parse::<f64>()) {
        [Ok(one), Ok(other)] => (one - other).abs() > SLIP * one.max(other),
        _ => true,
    }
}

fn are_curves(curves: &[Curve]) -> bool {
    curves.len() > 1 && curves.iter().all(|it| it.points.len() > 1 && rebounds(&it.points, 0.0).is_some())
}

/// By what these columns say. A blank repeats the cell above it.
fn by_labels(grid: &Grid, points: &[Point], columns: &[usize]) -> Vec<Curve> {
    let (mut curves, mut labels) = (Vec::<Curve>::new(), vec![""; columns.len()]);
    for &point in points {
        for (label, &index) in labels.iter_mut().zip(columns) {
            let text = grid.cell(point.0, index).text;
            if !is_blank(text) {
                *label = text;
            }
        }
        let name = labels.join(" ");
        match curves.iter_mut().find(|curve| curve.name == name) {
            Some(curve) => curve.points.push(point),
            None => curves.push(Curve { name, points: vec![point] }),
        }
    }
    curves
}

/// A curve ends where the flows start again, or where the pressure does after a caption or a gap.
fn by_order(grid: &Grid, points: &[Point]) -> Vec<Curve> {
    let mut curves: Vec<Curve> = Vec::new();
    for &(row, point) in points {
        let goes_on = |curve: &&mut Curve| match curve.points[..] {
            [.., (_, before), (last_row, last)] => {
                let way = (last.flow - before.flow).0;
                let is_apart = grid.number(row) > grid.number(last_row) + 1;
                (point.flow - last.flow).0 * way > 0.0 && !(is_apart && (point.pressure - last.pressure).0 * way > 0.0)
            }
            _ => true,
        };
        match curves.last_mut().filter(goes_on) {
            Some(curve) => curve.points.push((row, point)),
            None => curves.push(Curve { name: String::new(), points: vec![(row, point)] }),
        }
    }
    let mut top: usize = 0;
    for curve in &mut curves {
        let is_title = |&row: &usize| filled(grid, row).filter(|(_, text)| Role::of(text).is_some()).count() < 2;
        let title: Option<String> = (top..curve.points[0].0).rfind(is_title).map(|row| grid.prose(row));
        curve.name = title.unwrap_or_default().trim_start_matches(['#', ' ']).to_owned();
        top = curve.points[curve.points.len() - 1].0 + 1;
    }
    curves
}

/// With the heading of the column that names them, if one does.
fn tell_apart(grid: &Grid, layout: &Layout, points: &[Point]) -> Option<(Vec<Curve>, String)> {
    let is_one = rebounds(points, 0.0) == Some(0);
    let varies = |index: usize| by_labels(grid, points, &[index]).len() > 1;
    let labels: Vec<&(usize, String)> = layout.unused.iter().filter(|(index, _)| varies(*index)).collect();
    let settings: Vec<usize> = labels.iter().filter(|(_, heading)| is_setting(heading)).map(|it| it.0).collect();
    let together = by_labels(grid, points, &settings);
    if settings.len() > 1 && are_curves(&together) && any_pair(&together, overlap) {
        return Some((together, String::new()));
    }
    for (index, heading) in labels {
        let curves = by_labels(grid, points, &[*index]);
        let differ = |one: &Curve, other: &Curve| match is_setting(heading) {
            true => overlap(one, other) || are_other_settings(one, other),
            false => overlap(one, other) && !is_one,
        };
        // A speed may have only one point, amid those of another.
        let has_stray = is_setting(heading)
            && !is_one
            && any_pair(&curves, |one, other| overlap(one, other) && are_other_settings(one, other));
        if has_stray || (are_curves(&curves) && any_pair(&curves, differ)) {
            return Some((curves, heading.clone()));
        }
    }
    let curves = by_order(grid, points);
    let have_titles = curves.iter().all(|curve| is_setting(&curve.name));
    (are_curves(&curves) && (!is_one || have_titles)).then(|| (curves, String::new()))
}

/// Refuses a header further down that gives its columns other meanings than the first.
fn check_headers(grid: &Grid, layout: &Layout, captions: &[usize]) -> Result<(), FileError> {
    let meanings = |row: usize| -> Vec<_> {
        let meaning = |(index, text): (usize, String)| Some((index, Role::of(&text)?, kind_named(&text)));
        headings(grid, row).into_iter().filter_map(meaning).collect()
    };
    let first = layout.header.map(meanings);
    for &row in captions.iter().filter(|&&row| !captions.contains(&(row + 1))) {
        let own = meanings(row);
        if own.len() > 1 && first.as_ref() != Some(&own) {
            let cause = "these columns are headed otherwise than those above; give each curve its own file or sheet";
            return Err(FileError::new(format!("row {}: {cause}", grid.number(row))));
        }
    }
    Ok(())
}

/// The points of the one curve, or of the one that the user names, with a note that says which.
pub fn choose(
    grid: &Grid,
    layout: &Layout,
    points: Vec<Point>,
    captions: &[usize],
    options: &ReadOptions,
) -> Result<(Vec<Point>, Option<String>), FileError> {
    check_headers(grid, layout, captions)?;
    let Some((mut curves, heading)) = tell_apart(grid, layout, &points) else {
        if rebounds(&points, SCATTER).is_some_and(|count| count > 1) {
            return Err(FileError::new(
                "the points zigzag, so they lie on no one curve; add a column that gives each point's speed",
            ));
        }
        return Ok((points, None));
    };
    if layout.curves.len() > 1 {
        return Err(FileError::new("there are curves both beside and under each other; keep those of one fan"));
    }
    let names: Vec<String> = named_apart(curves.iter().map(|curve| curve.name.clone()).collect());
    let label = |at: usize| match (&curves[at], heading.as_str()) {
        (Curve { name, points }, _) if *name != names[at] => {
            format!("Rows {} to {}", grid.number(points[0].0), grid.number(points[points.len() - 1].0))
        }
        (Curve { name, .. }, "") => shortened(name),
        (Curve { name, .. }, heading) => shortened(&format!("{heading}: {name}")),
    };
    let (chosen, note) = ask(&names, (0..curves.len()).map(label).collect(), options)?;
    Ok((curves.swap_remove(chosen).points, Some(note)))
}

/// The place of the curve that the user names, and a note that says which.
pub fn ask(names: &[String], labels: Vec<String>, options: &ReadOptions) -> Result<(usize, String), FileError> {
    let text = format!("The file has {} curves. Which one does the fan run on?", names.len());
    let chosen = ask_by_name(options.fan_curve.as_deref(), &text, names, &labels, Answer::FanCurve)?;
    Ok((chosen, format!("Of the fan file's {} curves, \"{}\" was read.", names.len(), labels[chosen])))
}
