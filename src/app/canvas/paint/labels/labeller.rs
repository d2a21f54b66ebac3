//! Finds free space for a label, and paints the label there. All places here are in screen coordinates.

use airsplit_model::drawing::Bounds;
use airsplit_model::drawing::labels::LabelSpace;
use airsplit_model::network::{Point, SectionId};
use airsplit_report::FontStyle;
use eframe::egui::{Align2, Color32, FontId, Pos2, Rect, pos2, vec2};

use crate::app::canvas::conversions::{bounds_from_rect, point_from_pos2, to_pos2};
use crate::app::canvas::paint::noise_map::HeardLevel;
use crate::app::canvas::paint::scene::Scene;
use crate::app::state::shown_system::ShownSystem;
use crate::app::widgets::theme;

/// The height of a line of text, as a multiple of the font's size.
const LINE_HEIGHT: f32 = 1.17;

#[derive(Clone)]
pub struct ColouredLine {
    pub text: String,
    pub colour: Color32,
}

impl ColouredLine {
    pub fn new(text: String, colour: Color32) -> Self {
        Self { text, colour }
    }

    /// The sound level that a listener hears, in the colour of its loudness.
    pub fn heard(scene: &Scene<'_>, heard: HeardLevel) -> Self {
        let listener = &scene.session.listeners()[heard.listener];
        let level = listener.heard.map(|sound| listener.limit.scale.show(sound.total())).unwrap_or_default();
        Self::new(level, theme::text_colour(scene.ui, heard.loudness.colour()))
    }
}

/// Where a label may go: `gap` points from `anchor`, in the first of `directions` that has space.
pub struct LabelPlace {
    pub anchor: Pos2,
    pub directions: Vec<Point>,
    pub gap: f32,
}

impl LabelPlace {
    pub fn new(anchor: Pos2, directions: &[Point], gap: f32) -> Self {
        Self { anchor, directions: directions.to_vec(), gap }
    }

    /// Takes space for a label of `size`, if there is any here.
    pub fn take(&self, space: &mut LabelSpace, size: Point) -> Option<Bounds> {
        space.place(point_from_pos2(self.anchor), &self.directions, f64::from(self.gap), size)
    }
}

/// The directions to the left and to the right of a heading.
pub fn either_side(heading: Point) -> [Point; 2] {
    [heading.right() * -1.0, heading.right()]
}

/// The size is summed from the widths of the letters. Laying out every label that is tried would take most of a frame.
pub fn label_extent(lines: &[ColouredLine], font_size: f32) -> Point {
    let font = FontStyle::regular(f64::from(font_size));
    let widest = lines.iter().map(|line| font.width(&line.text)).fold(0.0, f64::max);
    Point::new(widest + 6.0, f64::from(font_size * LINE_HEIGHT) * lines.len() as f64)
}

pub struct Labeller<'a> {
    pub scene: &'a Scene<'a>,
    /// What the drawing and the labels so far have taken.
    pub space: LabelSpace,
}

impl<'a> Labeller<'a> {
    pub fn new(scene: &'a Scene<'a>, covered: &[Rect]) -> Self {
        let mut space = LabelSpace::new(bounds_from_rect(scene.view.frame));
        for &rect in covered {
            space.take(bounds_from_rect(rect));
        }
        Self { scene, space }
    }

    pub fn keep_clear_of_circle(&mut self, centre: Pos2, radius: f32) {
        self.space.take(Bounds::around(point_from_pos2(centre), f64::from(radius)));
    }

    /// Keeps labels off these ducts, and off their terminals' symbols.
    pub fn keep_clear_of_ducts(&mut self, shown: ShownSystem<'_>, ducts: &[SectionId]) {
        let view = &self.scene.view;
        for &id in ducts {
            let placed = shown.placed(id);
            let start = point_from_pos2(view.screen_from_world(placed.start));
            let end = point_from_pos2(view.screen_from_world(placed.end + placed.heading * placed.overhang));
            self.space.take_line(start, end, placed.width * view.scale + 2.0);

            if shown.has_symbol(id) {
                let terminal = point_from_pos2(view.screen_from_world(placed.tapped(1.0)));
                self.space.take(Bounds::around(terminal, view.terminal_radius() * view.scale));
            }
        }
    }

    /// Paints the label if `place` has space for it. Returns whether it was painted.
    pub fn try_label(&mut self, place: &LabelPlace, font_size: f32, lines: &[ColouredLine]) -> bool {
        let Some(bounds) = place.take(&mut self.space, label_extent(lines, font_size)) else { return false };
        let scene = self.scene;

        // The label may lie over an underlay, or over ducts that are too many to keep clear of.
        if scene.view.is_on_plan || !scene.is_detailed() {
            let background = Rect::from_min_max(to_pos2(bounds.min), to_pos2(bounds.max)).shrink2(vec2(2.0, 0.0));
            scene.painter.rect_filled(background, 2.0, scene.palette.paper.gamma_multiply(0.8));
        }

        for (row, line) in lines.iter().enumerate() {
            let top = pos2(bounds.centre().x as f32, bounds.min.y as f32 + row as f32 * font_size * LINE_HEIGHT);
            scene.painter.text(top, Align2::CENTER_TOP, &line.text, FontId::proportional(font_size), line.colour);
        }
        true
    }

    /// Paints the label at the first of `places` that has space. Returns whether it was painted.
    pub fn try_places(&mut self, places: &[LabelPlace], font_size: f32, lines: &[ColouredLine]) -> bool {
        places.iter().any(|place| self.try_label(place, font_size, lines))
    }
}
