//! Finds the density of the air in which a fan's curve holds, in the file's titles and footnotes.

use std::ops::Range;

use airsplit_model::physics::air::Air;
use airsplit_model::units::{Density, Quantity, Unit};

use super::error::FanFileError;
use crate::FileError;
use crate::grid::Grid;

/// In kg/m³. A number outside this range is something else.
const LIKELY_DENSITIES: Range<f64> = 0.3..1.7;
/// One density that is stated in two units, each rounded, may differ by this share.
const ROUNDING: f64 = 0.02;
// What a line that states a density contains, in small letters and without spaces.
const US_SIGNS: &[&str] = &["lb/ft", "lbm/ft"];
const SI_SIGNS: &[&str] =
    &["kg/m3", "kg/m³", "kg/m^3", "kgm-3", "kgm⁻³", "kgm3", "кг/м", "density", "dichte", "ρ=", "rho="];

/// The density that the rows other than `point_rows` state, or else that of standard air.
pub fn stated_density(grid: &Grid, point_rows: &[usize]) -> Result<Density, FileError> {
    let mut found: Option<Density> = None;
    for row in (0..grid.len()).filter(|row| !point_rows.contains(row)) {
        match density_in(&grid.prose(row)) {
            LineDensity::Stated(density) => {
                let first = *found.get_or_insert(density);
                if (density / first - 1.0).abs() > ROUNDING {
                    return Err(grid.error(row, FanFileError::TwoDensities));
                }
            }
            LineDensity::Unclear if found.is_none() => return Err(grid.error(row, FanFileError::UnclearDensity)),
            LineDensity::Unclear | LineDensity::NotMentioned => {}
        }
    }
    Ok(found.unwrap_or(Air::STANDARD.density))
}

/// What one line says of the density.
enum LineDensity {
    NotMentioned,
    Stated(Density),
    /// The line speaks of density, but has no number that can be a density, or has several.
    Unclear,
}

fn density_in(line: &str) -> LineDensity {
    let line = line.to_lowercase();
    let compact = line.replace([' ', '·'], "");
    let unit = if US_SIGNS.iter().any(|sign| compact.contains(sign)) {
        Unit::PoundPerCubicFoot
    } else if SI_SIGNS.iter().any(|sign| compact.contains(sign)) {
        Unit::KilogramPerCubicMetre
    } else {
        return LineDensity::NotMentioned;
    };

    // Other numbers may share the line, but a number right before the unit is the density.
    let candidates = numbers_in(number_before_unit(&line).unwrap_or(&line)).map(|number| Density::of(number, unit));
    let likely: Vec<Density> = candidates.filter(|density| LIKELY_DENSITIES.contains(&density.0)).collect();
    match likely[..] {
        [density] => LineDensity::Stated(density),
        [] if compact.contains("standard") => LineDensity::NotMentioned,
        _ => LineDensity::Unclear,
    }
}

fn number_before_unit(line: &str) -> Option<&str> {
    let word = ["kg/m", "lb/ft"].iter().find_map(|unit| line[..line.find(unit)?].split_whitespace().last())?;
    if word.ends_with(|last: char| last.is_ascii_digit()) { Some(word) } else { None }
}

/// The numbers in running text, with either decimal mark.
fn numbers_in(text: &str) -> impl Iterator<Item = f64> {
    let words = text.split(|character: char| !character.is_ascii_digit() && !matches!(character, '.' | ','));
    words.filter_map(|word| word.trim_matches(',').trim_end_matches('.').replace(',', ".").parse().ok())
}
