//! Finds a duct's length and size among its properties.

use airsplit_model::physics::shape::Shape;
use airsplit_model::units::{Length, Size};

use super::{ProductProperties, PropertyValue};
use crate::ifc::geometry::{CrossSection, duct_side};

const LENGTH: &str = "length|lengthmm|länge|длина|długość|longueur|längd|lengde|pituus";
const DIAMETER: &str = "diameter|diametermm|nominaldiameter|durchmesser|диаметр|średnica";
const WIDTH: &str = "width|widthmm|nominaldiameterorwidth|breite|ширина|szerokość";
const HEIGHT: &str = "height|heightmm|nominalheight|höhe|высота|wysokość";

impl ProductProperties {
    /// In metres.
    pub fn stated_length(&self) -> Option<f64> {
        self.first_length(LENGTH).map(|length| length.0)
    }

    pub fn stated_cross_section(&self) -> Option<CrossSection> {
        let is_oval = self.texts("shape").any(|text| text.to_lowercase().contains("oval"));
        let shape = match (self.side(DIAMETER), self.side(WIDTH), self.side(HEIGHT)) {
            // buildingSMART has one property for a diameter and a width, so a width without a height is a diameter.
            (Some(diameter), ..) | (None, Some(diameter), None) => Shape::Round { diameter },
            (None, Some(width), Some(height)) if is_oval => Shape::Oval { width, height },
            (None, Some(width), Some(height)) => Shape::Rectangular { width, height },
            (None, None, _) => return None,
        };
        Some(CrossSection { shape, width_direction: None })
    }

    fn side(&self, names: &str) -> Option<Size> {
        duct_side(self.first_length(names)?.0)
    }

    fn first_length(&self, names: &str) -> Option<Length> {
        self.named(names).into_iter().find_map(|property| match property.value {
            PropertyValue::Length(length) if length.0 > 0.0 => Some(length),
            PropertyValue::Unitless(number) if property.key.ends_with("mm") && number > 0.0 => {
                Some(Length(number / 1e3))
            }
            _ => None,
        })
    }
}
