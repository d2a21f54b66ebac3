//! A duct's cross-section.

use std::f64::consts::{FRAC_PI_4, PI};

use crate::units::{Area, Measure, Quantity, Size, Unit, Units, split_unit, trimmed};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Round {
        diameter: Size,
    },
    /// The width is B, across which a separator swings.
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
    /// Takes the place of a size that could not be read, so that the rest of a file can still be checked.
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
    pub fn rounded_off(self) -> Self {
        Self::Oval { width: self.width(), height: self.height() }
    }

    pub fn perimeter(self) -> Size {
        let (width, height) = (self.width().0, self.height().0);
        Size(match self {
            Self::Rectangular { .. } => 2.0 * (width + height),
            Self::Round { .. } | Self::Oval { .. } => PI * width.min(height) + 2.0 * (width - height).abs(),
        })
    }

    #[inline]
    pub fn area(self) -> Area {
        match self {
            Self::Round { diameter } => Area(FRAC_PI_4 * diameter.0 * diameter.0),
            Self::Rectangular { width, height } => Area(width.0 * height.0),
            Self::Oval { width, height } => {
                Area(width.0 * height.0 - (1.0 - FRAC_PI_4) * width.0.min(height.0).powi(2))
            }
        }
    }

    pub fn hydraulic_diameter(self) -> Size {
        match self {
            Self::Round { diameter } => diameter,
            Self::Rectangular { width, height } => Size(2.0 * width.0 * height.0 / (width.0 + height.0)),
            Self::Oval { .. } => Size(4.0 * self.area().0 / self.perimeter().0),
        }
    }

    /// "500×300", "Ø200" or "oval 500×200".
    pub fn label(self, units: Units) -> String {
        let side = |size: Size| -> String { trimmed(units.value(size), 4) };
        match self {
            Self::Round { diameter } => format!("Ø{}", side(diameter)),
            Self::Rectangular { width, height } => format!("{}×{}", side(width), side(height)),
            Self::Oval { width, height } => format!("oval {}×{}", side(width), side(height)),
        }
    }

    pub fn show(self, units: Units) -> String {
        units.unit(Measure::Size).after(&self.label(units))
    }

    /// Reads "500x300", "Ø200", "oval 500x200" or "20 × 12 in", with `size` reading each side.
    pub fn read<E>(text: &str, size: impl Fn(&str) -> Result<Size, E>) -> Result<Self, E> {
        let oval = Self::oval_sides(text);
        let is_oval = oval.is_some() || Self::revit_oval(text).is_some();
        match Self::sides(oval.unwrap_or(text)) {
            (diameter, None) => Ok(Self::Round { diameter: size(diameter)? }),
            (width, Some(height)) => {
                let unit = match split_unit(width) {
                    (_, "") => split_unit(height).1,
                    _ => "",
                };
                let width = if unit.is_empty() { size(width)? } else { size(&format!("{width} {unit}"))? };
                let sides = Self::Rectangular { width, height: size(height)? };
                Ok(if is_oval { sides.rounded_off() } else { sides })
            }
        }
    }

    /// The rest of a size that starts or ends with "oval".
    fn oval_sides(text: &str) -> Option<&str> {
        let text = text.trim();
        ["oval", "Oval", "OVAL"].into_iter().find_map(|word| text.strip_prefix(word).or(text.strip_suffix(word)))
    }

    /// Revit writes a flat oval as `12"/8"`.
    fn revit_oval(text: &str) -> Option<(&str, &str)> {
        let stroke =
            text.match_indices('/').map(|(at, _)| at).find(|&at| text[..at].trim_end().ends_with(['"', '″', '”']))?;
        Some((&text[..stroke], &text[stroke + 1..]))
    }

    /// The text of a size's one or two sides.
    pub fn sides(text: &str) -> (&str, Option<&str>) {
        const ROUND_MARKS: [char; 9] = ['Ø', 'ø', '⌀', '∅', 'Φ', 'φ', 'ϕ', 'Ф', 'ф'];
        if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
            return (text, None);
        }
        // A stroke parts two sides in 300/200, but not in 1/2.
        let is_side = |side: &str| -> bool { side.trim().bytes().take_while(u8::is_ascii_digit).count() >= 3 };
        let stroked = || text.split_once('/').filter(|&(width, height)| is_side(width) && is_side(height));
        match text.split_once(['x', 'X', '×', '*', 'х', 'Х']).or_else(|| Self::revit_oval(text)).or_else(stroked) {
            // An equivalent diameter may follow in brackets.
            Some((width, height)) => {
                let is_number =
                    |rest: &str| rest.trim_end().strip_suffix(')').is_some_and(|it| it.parse::<f64>().is_ok());
                let bare = height.split_once('(').filter(|(_, rest)| is_number(rest)).map_or(height, |(side, _)| side);
                (width.trim(), Some(bare.trim()))
            }
            None => {
                let bare = text.trim().trim_matches(ROUND_MARKS);
                let prefix = ["DN", "dn", "NW", "D", "d"].into_iter().find_map(|prefix| bare.strip_prefix(prefix));
                (prefix.unwrap_or(bare).trim(), None)
            }
        }
    }
}
