//! Reads a row's size, which may stand in any of four columns.

use airsplit_model::physics::shape::{Profile, Shape, ShapeError};
use airsplit_model::units::{Measure, NumberError, Size};

use super::row_reader::RowReader;
use crate::grid::squashed;
use crate::schedule::error::ScheduleError;
use crate::schedule::field::ScheduleField;

// Parts of the words that the shape column may hold.
const ROUND: &[&str] = &["round", "circ", "rund", "spiro", "круг"];
const RECTANGULAR: &[&str] = &["rect", "square", "eckig", "прям"];
const OVAL: &[&str] = &["oval", "овал"];

/// The shape of a duct that has no size yet. Only its profile counts, which sizing keeps.
pub fn unsized_shape(profile: Profile) -> Shape {
    match profile {
        Profile::Round => Shape::UNSIZED,
        Profile::Rectangular => Shape::rectangular_mm(300.0, 200.0),
        Profile::Oval => Shape::rectangular_mm(300.0, 200.0).to_oval(),
    }
}

fn mentions(text: &str, stems: &[&str]) -> bool {
    let text = squashed(text);
    stems.iter().any(|stem| text.contains(stem))
}

/// What one or more cells say of a size.
#[derive(Clone, Copy, Default)]
struct Dimensions {
    diameter: Option<Size>,
    width: Option<Size>,
    height: Option<Size>,
    is_oval: bool,
}

impl Dimensions {
    /// Any size column takes `500x300` and `Ø200`. A bare number is a diameter, except under width or height.
    fn in_column(field: ScheduleField, shape: Shape, is_bare_number: bool) -> Self {
        let none = Self::default();
        match shape {
            Shape::Round { diameter } => match field {
                ScheduleField::Width if is_bare_number => Self { width: Some(diameter), ..none },
                ScheduleField::Height if is_bare_number => Self { height: Some(diameter), ..none },
                _ => Self { diameter: Some(diameter), ..none },
            },
            Shape::Rectangular { width, height } => Self { width: Some(width), height: Some(height), ..none },
            Shape::Oval { width, height } => Self { width: Some(width), height: Some(height), is_oval: true, ..none },
        }
    }

    fn is_empty(self) -> bool {
        self.diameter.is_none() && self.width.is_none() && self.height.is_none()
    }

    fn contradicts(self, other: Self) -> bool {
        let differ = |one: Option<Size>, other: Option<Size>| one.is_some() && other.is_some() && one != other;
        differ(self.diameter, other.diameter) || differ(self.width, other.width) || differ(self.height, other.height)
    }

    fn completed_by(self, other: Self) -> Self {
        Self {
            diameter: self.diameter.or(other.diameter),
            width: self.width.or(other.width),
            height: self.height.or(other.height),
            is_oval: self.is_oval || other.is_oval,
        }
    }

    /// Calculation sheets give 0 for a dimension that does not apply, and a rectangle's equivalent diameter beside its
    /// sides.
    fn without_calculation_aids(self) -> Self {
        let nonzero = |size: Option<Size>| size.filter(|size| size.0 != 0.0);
        let width = nonzero(self.width);
        let height = nonzero(self.height);
        let diameter = if width.is_some() && height.is_some() { None } else { nonzero(self.diameter) };
        Self { diameter, width, height, ..self }
    }

    fn shape(self) -> Result<Shape, ShapeError> {
        let shape = Shape::from_sides(self.diameter, self.width, self.height)?;
        Ok(if self.is_oval { shape.to_oval() } else { shape })
    }
}

impl RowReader<'_> {
    /// None if the row has no size and needs none. A size that is refused gets a stand-in.
    pub fn shape(&mut self) -> Option<Shape> {
        let Some(mut dimensions) = self.dimensions() else { return Some(Shape::STAND_IN) };
        if dimensions.is_empty() && (self.may_lack_sizes || self.is_yes(ScheduleField::NeedsSize)) {
            return None;
        }
        if self.table.has_foreign_sizes() {
            dimensions = dimensions.without_calculation_aids();
        }
        match dimensions.shape().and_then(|shape| self.with_named_profile(shape)) {
            Ok(shape) => Some(shape),
            Err(error) => {
                self.refuse(ScheduleError::Shape(error));
                Some(Shape::STAND_IN)
            }
        }
    }

    /// The shape of a row with no size. Its profile is the one that the shape column names, or else the one that the
    /// size columns are for.
    pub fn shape_without_size(&mut self) -> Shape {
        let is_round = match self.text(ScheduleField::Shape) {
            Some(named) => mentions(named, ROUND),
            None => self.table.has(ScheduleField::Diameter) || !self.table.has(ScheduleField::Width),
        };
        let shape = unsized_shape(if is_round { Profile::Round } else { Profile::Rectangular });
        self.with_named_profile(shape).unwrap_or_else(|error| {
            self.refuse(ScheduleError::Shape(error));
            shape
        })
    }

    /// What all size columns say together. None if one of them cannot be read.
    fn dimensions(&mut self) -> Option<Dimensions> {
        let mut dimensions = Dimensions::default();
        for field in [ScheduleField::Size, ScheduleField::Diameter, ScheduleField::Width, ScheduleField::Height] {
            let Some(cell) = self.cell(field) else { continue };
            let shape = match Shape::read(cell.text, |side| cell.read_si(side, Measure::Size).map(Size)) {
                Ok(shape) => shape,
                Err(mut error) => {
                    // The message quotes the whole cell, and not just one side.
                    if let NumberError::NotANumber(text) = &mut error {
                        *text = cell.text.to_owned();
                    }
                    self.refuse_number(field, error);
                    return None;
                }
            };

            let is_bare_number = Shape::sides(cell.text) == (cell.text, None);
            let given = Dimensions::in_column(field, shape, is_bare_number);
            if dimensions.contradicts(given) {
                self.refuse(ScheduleError::TwoSizes);
            }
            dimensions = dimensions.completed_by(given);
        }
        Some(dimensions)
    }

    /// Checks a shape against the shape column, which can also turn a rectangle into a flat oval.
    fn with_named_profile(&mut self, shape: Shape) -> Result<Shape, ShapeError> {
        let Some(named) = self.text(ScheduleField::Shape) else { return Ok(shape) };
        if mentions(named, OVAL) {
            return if shape.profile() == Profile::Round { Err(ShapeError::RoundOval) } else { Ok(shape.to_oval()) };
        }
        match (shape.profile(), mentions(named, ROUND), mentions(named, RECTANGULAR)) {
            (Profile::Round, true, false) | (Profile::Rectangular, false, true) => Ok(shape),
            (_, false, false) => Err(ShapeError::UnknownProfile),
            _ => Err(ShapeError::OtherProfile),
        }
    }
}
