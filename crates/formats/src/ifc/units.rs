//! The units that a model's numbers are in.

use super::step::{Entity, Step};
use crate::FileError;

const DEEPEST: usize = 8;
const PREFIXES: [(&str, f64); 8] = [
    ("", 1.0),
    ("MEGA", 1e6),
    ("KILO", 1e3),
    ("HECTO", 1e2),
    ("DECA", 1e1),
    ("DECI", 1e-1),
    ("CENTI", 1e-2),
    ("MILLI", 1e-3),
];

/// What one of each of the model's units is in SI, with angles in radians. None where that cannot be told.
#[derive(Clone, Copy)]
pub struct Scales {
    pub length: f64,
    pub angle: f64,
    pub flow: Option<f64>,
    pub pressure: Option<f64>,
}

fn factor_within(step: &Step<'_>, unit: &Entity<'_>, depth: usize) -> Option<f64> {
    if depth > DEEPEST {
        step.refuse_cycle(unit.id);
        return None;
    }
    let factor = match &*unit.class {
        "SIUNIT" => {
            let &(_, prefix) = PREFIXES.iter().find(|(name, _)| *name == unit.word(2))?;
            match unit.word(3).as_str() {
                "CUBIC_METRE" => prefix.powi(3),
                "SQUARE_METRE" => prefix.powi(2),
                "GRAM" => prefix / 1000.0,
                _ => prefix,
            }
        }
        "CONVERSIONBASEDUNIT" | "CONVERSIONBASEDUNITWITHOFFSET" => {
            let measure = step.follow(unit, 3)?;
            measure.number(0)? * factor_within(step, &step.follow(&measure, 1)?, depth + 1)?
        }
        "DERIVEDUNIT" => {
            let power = |id| {
                let element = step.get(id)?;
                Some(factor_within(step, &step.follow(&element, 0)?, depth + 1)?.powf(element.number(1)?))
            };
            unit.references(0).map(power).product::<Option<f64>>()?
        }
        _ => return None,
    };
    (factor.is_normal() && factor > 0.0).then_some(factor)
}

pub fn factor(step: &Step<'_>, unit: &Entity<'_>) -> Option<f64> {
    factor_within(step, unit, 0)
}

impl Scales {
    /// IFC has SI for a unit that is not assigned, but a length is too important to be taken on trust.
    pub fn of(step: &Step<'_>) -> Result<Self, FileError> {
        let of_project = step.all(&["PROJECT"]).find_map(|project| step.follow(&project, 8));
        let assignment = of_project.or_else(|| step.all(&["UNITASSIGNMENT"]).next());
        let units: Vec<Entity<'_>> = assignment.iter().flat_map(|all| step.follow_all(all, 0)).collect();
        let is_whole = assignment.is_some_and(|all| all.references(0).count() == units.len());
        let assigned = |kind: &str| units.iter().find(|unit| unit.word(1) == kind);
        let scale = |kind: &str| assigned(kind).map_or(is_whole.then_some(1.0), |unit| factor(step, unit));
        let length = assigned("LENGTHUNIT").and_then(|unit| factor(step, unit));
        Ok(Self {
            length: length.ok_or_else(|| FileError::new("the model's unit of length is missing or damaged"))?,
            angle: scale("PLANEANGLEUNIT").unwrap_or(1.0),
            flow: scale("VOLUMETRICFLOWRATEUNIT"),
            pressure: scale("PRESSUREUNIT"),
        })
    }
}
