//! The units that a model's numbers are in.

use super::{Entity, StepFile};
use crate::ifc::IfcError;

/// Units that are defined through more units than this are taken as a cycle.
const MAX_DEPTH: usize = 8;
/// The index of the attribute that says what a unit measures, such as `LENGTHUNIT`.
const UNIT_TYPE: usize = 1;

/// What one of each of the model's units is in SI. `None` stands for a unit that is damaged.
#[derive(Clone, Copy)]
pub struct ModelUnits {
    pub length: f64,
    /// In radians.
    pub angle: f64,
    pub flow: Option<f64>,
    pub pressure: Option<f64>,
}

impl ModelUnits {
    /// By the standard, a unit that is not assigned is SI. The unit of length is too important to be taken on trust.
    pub fn read(file: &StepFile) -> Result<Self, IfcError> {
        let assignment = unit_assignment(file).ok_or(IfcError::NoLengthUnit)?;
        let units: Vec<Entity> = file.follow_all(&assignment, 0).collect();
        let assigned = |unit_type: &str| units.iter().find(|unit| unit.enumeration(UNIT_TYPE) == unit_type);

        // A unit that seems not to be assigned may be the one whose record is damaged.
        let are_all_readable = assignment.references(0).count() == units.len();
        let factor = |unit_type: &str| match assigned(unit_type) {
            Some(unit) => si_factor(file, unit),
            None if are_all_readable => Some(1.0),
            None => None,
        };
        Ok(Self {
            length: assigned("LENGTHUNIT").and_then(|unit| si_factor(file, unit)).ok_or(IfcError::NoLengthUnit)?,
            angle: factor("PLANEANGLEUNIT").unwrap_or(1.0),
            flow: factor("VOLUMETRICFLOWRATEUNIT"),
            pressure: factor("PRESSUREUNIT"),
        })
    }
}

fn unit_assignment<'a>(file: &StepFile<'a>) -> Option<Entity<'a>> {
    const UNITS_IN_CONTEXT: usize = 8;
    let of_project = file.all_of(&["PROJECT"]).find_map(|project| file.follow(&project, UNITS_IN_CONTEXT));
    of_project.or_else(|| file.all_of(&["UNITASSIGNMENT"]).next())
}

/// What one of this unit is in SI.
pub fn si_factor(file: &StepFile, unit: &Entity) -> Option<f64> {
    nested_si_factor(file, unit, 0)
}

fn nested_si_factor(file: &StepFile, unit: &Entity, depth: usize) -> Option<f64> {
    if depth > MAX_DEPTH {
        file.report_cycle(unit.id);
        return None;
    }
    let factor = match &*unit.class {
        "SIUNIT" => prefixed_factor(unit)?,
        "CONVERSIONBASEDUNIT" | "CONVERSIONBASEDUNITWITHOFFSET" => {
            // Its ConversionFactor is an IfcMeasureWithUnit(ValueComponent, UnitComponent).
            let measure = file.follow(unit, 3)?;
            measure.number(0)? * nested_si_factor(file, &file.follow(&measure, 1)?, depth + 1)?
        }
        "DERIVEDUNIT" => {
            let mut product = 1.0;
            for id in unit.references(0) {
                // IfcDerivedUnitElement(Unit, Exponent)
                let element = file.get(id)?;
                product *= nested_si_factor(file, &file.follow(&element, 0)?, depth + 1)?.powf(element.number(1)?);
            }
            product
        }
        _ => return None,
    };
    if factor.is_normal() && factor > 0.0 { Some(factor) } else { None }
}

/// Reads an IfcSIUnit(Dimensions, UnitType, Prefix, Name).
fn prefixed_factor(unit: &Entity) -> Option<f64> {
    let prefix: f64 = match unit.enumeration(2).as_str() {
        "MEGA" => 1e6,
        "KILO" => 1e3,
        "HECTO" => 1e2,
        "DECA" => 1e1,
        "" => 1.0,
        "DECI" => 1e-1,
        "CENTI" => 1e-2,
        "MILLI" => 1e-3,
        _ => return None,
    };
    Some(match unit.enumeration(3).as_str() {
        "CUBIC_METRE" => prefix.powi(3),
        "SQUARE_METRE" => prefix.powi(2),
        "GRAM" => prefix / 1000.0,
        _ => prefix,
    })
}
