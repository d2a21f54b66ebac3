//! Finds where a DXF's texts stand, and how large they are.

use dxf::entities::{MText, Text};
use dxf::enums::{HorizontalTextJustification as Horizontal, VerticalTextJustification as Vertical};
use hayro::kurbo::Affine;

use super::fonts::{TextAnchor, Typesetter};
use super::outlines::{flat, object_axes};
use super::text_codes::{resolve_paragraph_codes, resolve_sign_codes};

/// The flags that mirror a single line of text.
const BACKWARD: i32 = 2;
const UPSIDE_DOWN: i32 = 4;

const BASELINE_START: TextAnchor = TextAnchor { across: 0.0, down: 1.0 };

pub struct PlacedText {
    /// It has no codes, and is broken into lines.
    pub text: String,
    pub anchor: TextAnchor,
    /// From the typesetter's coordinates, in which a capital is 1 high and the anchor is the origin.
    pub transform: Affine,
}

impl PlacedText {
    pub fn single_line(entity: &Text, typesetter: &Typesetter) -> Self {
        let text = resolve_sign_codes(&entity.value);
        let start = flat(&entity.location);
        let alignment_point = flat(&entity.second_alignment_point);
        let mut x_scale = entity.text_height * entity.relative_x_scale_factor;
        let mut y_scale = entity.text_height;
        let mut rotation = entity.rotation.to_radians();

        // Aligned and fitted texts fill the way between their two points. Only an aligned text keeps its proportions.
        let justification = entity.horizontal_text_justification;
        let stretch = start.distance(alignment_point) / (x_scale * typesetter.width(&text));
        if matches!(justification, Horizontal::Aligned | Horizontal::Fit) && stretch.is_normal() {
            rotation = (alignment_point - start).atan2();
            x_scale *= stretch;
            if justification == Horizontal::Aligned {
                y_scale *= stretch;
            }
        }

        if entity.text_generation_flags & BACKWARD != 0 {
            x_scale = -x_scale;
        }
        if entity.text_generation_flags & UPSIDE_DOWN != 0 {
            y_scale = -y_scale;
        }

        let anchor = single_line_anchor(entity);
        let place = if anchor == BASELINE_START { start } else { alignment_point };
        let transform = object_axes(&entity.normal, entity.location.z)
            * Affine::translate(place.to_vec2())
            * Affine::rotate(rotation)
            * Affine::scale_non_uniform(x_scale, y_scale);
        Self { text, anchor, transform }
    }

    pub fn paragraph(entity: &MText, typesetter: &Typesetter) -> Self {
        let plain = resolve_paragraph_codes(&(entity.extended_text.concat() + &entity.text));
        let text = typesetter.wrap(&plain, entity.reference_rectangle_width / entity.initial_text_height);

        // The nine attachment points are numbered from 1, row by row from the top left.
        let attachment = entity.attachment_point as u8 - 1;
        let anchor = TextAnchor { across: f64::from(attachment % 3) / 2.0, down: f64::from(attachment / 3) / 2.0 };

        // A direction overrules the angle, unless that direction is the default.
        let direction = &entity.x_axis_direction;
        let has_default_direction = direction.y == 0.0 && direction.x >= 0.0;
        let rotation =
            if has_default_direction { entity.rotation_angle.to_radians() } else { direction.y.atan2(direction.x) };

        let transform = Affine::translate(flat(&entity.insertion_point).to_vec2())
            * Affine::rotate(rotation)
            * Affine::scale(entity.initial_text_height);
        Self { text, anchor, transform }
    }
}

fn single_line_anchor(entity: &Text) -> TextAnchor {
    let down = match entity.vertical_text_justification {
        Vertical::Top => 0.0,
        Vertical::Middle => 0.5,
        Vertical::Baseline | Vertical::Bottom => 1.0,
    };
    match entity.horizontal_text_justification {
        Horizontal::Left => TextAnchor { across: 0.0, down },
        Horizontal::Center => TextAnchor { across: 0.5, down },
        Horizontal::Right => TextAnchor { across: 1.0, down },
        Horizontal::Middle => TextAnchor { across: 0.5, down: 0.5 },
        Horizontal::Aligned | Horizontal::Fit => BASELINE_START,
    }
}
