//! A duct's cross-section, with its area, its perimeter and its hydraulic diameter.

use std::f64::consts::{FRAC_PI_4, PI};

use crate::units::{Area, Quantity, Size, Unit};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Round {
        diameter: Size,
    },
    /// A separator's plate swings across the width.
    Rectangular {
        width: Size,
        height: Size,
    },
    /// Flat oval: two flat walls, and two half circles across the smaller side.
    Oval {
        width: Size,
        height: Size,
    },
}

/// The kind of a [`Shape`], without its size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    Round,
    Rectangular,
    Oval,
}

impl Profile {
    pub fn name(self) -> &'static str {
        match self {
            Self::Round => "Round",
            Self::Rectangular => "Rectangular",
            Self::Oval => "Flat oval",
        }
    }
}

/// Why the sizes that a file gives for a duct make no shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ShapeError {
    #[error("it has no size: give a diameter, or a width and a height")]
    Missing,
    #[error("it has a width but no height")]
    NoHeight,
    #[error("it has a height but no width")]
    NoWidth,
    #[error("it has both a diameter and a width or height: give only one kind of size")]
    Both,
    #[error("a flat oval needs a width and a height")]
    RoundOval,
    #[error("the shape is none of: round, rectangular, oval")]
    UnknownProfile,
    #[error("the shape does not suit the size")]
    OtherProfile,
}

impl Shape {
    /// This takes the place of a size that could not be read, so that the rest of a file can still be checked.
    pub const STAND_IN: Self = Self::Rectangular { width: Size(0.1), height: Size(0.1) };
    /// How a duct that has no size yet is drawn.
    pub const UNSIZED: Self = Self::Round { diameter: Size(0.2) };

    pub fn from_sides(diameter: Option<Size>, width: Option<Size>, height: Option<Size>) -> Result<Self, ShapeError> {
        match (diameter, width, height) {
            (Some(diameter), None, None) => Ok(Self::Round { diameter }),
            (None, Some(width), Some(height)) => Ok(Self::Rectangular { width, height }),
            (None, None, None) => Err(ShapeError::Missing),
            (None, Some(_), None) => Err(ShapeError::NoHeight),
            (None, None, Some(_)) => Err(ShapeError::NoWidth),
            (Some(_), _, _) => Err(ShapeError::Both),
        }
    }

    pub fn round_mm(diameter: f64) -> Self {
        Self::Round { diameter: Size::of(diameter, Unit::Millimetre) }
    }

    pub fn rectangular_mm(width: f64, height: f64) -> Self {
        Self::Rectangular { width: Size::of(width, Unit::Millimetre), height: Size::of(height, Unit::Millimetre) }
    }

    pub fn profile(self) -> Profile {
        match self {
            Self::Round { .. } => Profile::Round,
            Self::Rectangular { .. } => Profile::Rectangular,
            Self::Oval { .. } => Profile::Oval,
        }
    }

    pub fn width(self) -> Size {
        match self {
            Self::Round { diameter: width } | Self::Rectangular { width, .. } | Self::Oval { width, .. } => width,
        }
    }

    pub fn height(self) -> Size {
        match self {
            Self::Round { diameter: height } | Self::Rectangular { height, .. } | Self::Oval { height, .. } => height,
        }
    }

    pub fn with_width(self, width: Size) -> Self {
        match self {
            Self::Round { .. } => Self::Round { diameter: width },
            Self::Rectangular { height, .. } => Self::Rectangular { width, height },
            Self::Oval { height, .. } => Self::Oval { width, height },
        }
    }

    pub fn with_height(self, height: Size) -> Self {
        match self {
            Self::Round { .. } => Self::Round { diameter: height },
            Self::Rectangular { width, .. } => Self::Rectangular { width, height },
            Self::Oval { width, .. } => Self::Oval { width, height },
        }
    }

    /// The flat oval of the same width and height.
    pub fn to_oval(self) -> Self {
        Self::Oval { width: self.width(), height: self.height() }
    }

    pub fn perimeter(self) -> Size {
        let width = self.width().0;
        let height = self.height().0;
        Size(match self {
            Self::Rectangular { .. } => 2.0 * (width + height),
            Self::Round { .. } | Self::Oval { .. } => PI * width.min(height) + 2.0 * (width - height).abs(),
        })
    }

    pub fn area(self) -> Area {
        match self {
            Self::Round { diameter } => Area(FRAC_PI_4 * diameter.0 * diameter.0),
            Self::Rectangular { width, height } => Area(width.0 * height.0),
            Self::Oval { width, height } => {
                Area(width.0 * height.0 - (1.0 - FRAC_PI_4) * width.0.min(height.0).powi(2))
            }
        }
    }

    /// Four times the area, divided by the perimeter.
    pub fn hydraulic_diameter(self) -> Size {
        match self {
            Self::Round { diameter } => diameter,
            Self::Rectangular { width, height } => Size(2.0 * width.0 * height.0 / (width.0 + height.0)),
            Self::Oval { .. } => Size(4.0 * self.area().0 / self.perimeter().0),
        }
    }
}
