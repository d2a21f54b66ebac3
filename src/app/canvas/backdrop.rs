//! The plan under the drawing. Another thread draws it: once whole, and then the part in sight at the present zoom.

use std::sync::mpsc::{Receiver, Sender};
use std::sync::{Arc, mpsc};

use airsplit_formats::plan;
use airsplit_formats::plan::{PlanError, Sight, Tile};
use airsplit_model::drawing::Bounds;
use airsplit_model::network::{Lock, PlanFile, Point, Underlay};
use airsplit_report::REGULAR_FONT;
use eframe::egui::epaint::Vertex;
use eframe::egui::{
    Align2, Color32, ColorImage, Context, FontId, Mesh, Painter, Pos2, Shape, Stroke, TextureHandle, TextureOptions,
    pos2,
};

use super::view::View;
use crate::app::widgets::theme::{ACCENT, Palette};

/// In pixels.
const OVERVIEW_SIDE: usize = 1536;
const LONGEST_SIDE: usize = 6144;
/// Of the view's size, drawn beyond each of its edges so that a pan finds it ready.
const AHEAD: f64 = 0.25;
/// So that turning between levels reads nothing again.
const PICTURES_KEPT: usize = 3;

type Drawn = Result<(Bounds, ColorImage), PlanError>;

struct Patch {
    region: Bounds,
    texture: TextureHandle,
}

struct Picture {
    file: Arc<PlanFile>,
    page: usize,
    wishes: Sender<Sight>,
    drawn: Receiver<Drawn>,
    is_drawing: bool,
    overview: Option<Patch>,
    detail: Option<Patch>,
    /// What the detail is, or will be.
    wished: Option<Sight>,
    failure: Option<PlanError>,
}

#[derive(Default)]
pub struct Backdrop {
    /// The one last shown comes last.
    pictures: Vec<Picture>,
}

/// White, as opaque as the ink is dark, so that it takes any theme's colour.
fn image(tile: Tile) -> (Bounds, ColorImage) {
    let pixels = tile.ink.into_iter().map(|ink| Color32::from_rgba_premultiplied(ink, ink, ink, ink)).collect();
    (tile.region, ColorImage::new(tile.size, pixels))
}

fn whole(underlay: &Underlay) -> Bounds {
    Bounds { min: Point::default(), max: underlay.size }
}

impl Picture {
    fn start(context: &Context, underlay: &Underlay) -> Self {
        let ((wishes, sights), (sender, drawn)) = (mpsc::channel(), mpsc::channel());
        let (own, context) = (underlay.clone(), context.clone());
        std::thread::spawn(move || {
            let deliver = |drawn: Drawn| {
                sender.send(drawn).ok();
                context.request_repaint();
            };
            if let Err(error) = plan::draw(&own, REGULAR_FONT, sights.into_iter(), |tile| deliver(Ok(image(tile)))) {
                deliver(Err(error));
            }
        });
        wishes
            .send(Sight {
                region: whole(underlay),
                pixels_per_unit: OVERVIEW_SIDE as f64 / underlay.size.x.max(underlay.size.y),
                longest_side: OVERVIEW_SIDE,
            })
            .ok();
        let (file, page) = (underlay.file.clone(), underlay.page);
        Self { file, page, wishes, drawn, is_drawing: true, overview: None, detail: None, wished: None, failure: None }
    }

    fn receive(&mut self, context: &Context) {
        match self.drawn.try_recv() {
            Ok(Ok((region, image))) => {
                let patch =
                    Some(Patch { region, texture: context.load_texture("plan", image, TextureOptions::LINEAR) });
                *(if self.overview.is_none() { &mut self.overview } else { &mut self.detail }) = patch;
            }
            Ok(Err(error)) => {
                log::error!("{}: {error}", self.file.name);
                self.failure = Some(error);
            }
            Err(_) => return,
        }
        self.is_drawing = false;
    }

    /// One wish at a time, so that a long pan leaves no queue behind it.
    fn follow(&mut self, context: &Context, view: &View, underlay: &Underlay) {
        let sight = view.world_bounds(view.frame);
        let corners = sight.min.rectangle_to(sight.max).map(|corner| underlay.sheet_from_world(corner));
        let Some(needed) = Bounds::of(corners).and_then(|it| it.intersection(whole(underlay))) else { return };
        let pixels_per_unit = view.scale * underlay.unit.0 * f64::from(context.pixels_per_point());
        let serves = |old: Sight| old.region.holds(needed) && (old.pixels_per_unit / pixels_per_unit).ln().abs() < 0.05;
        if self.is_drawing || self.failure.is_some() || self.wished.is_some_and(serves) {
            return;
        }
        let ahead = sight.size() * (AHEAD / underlay.unit.0);
        let region =
            Bounds { min: needed.min - ahead, max: needed.max + ahead }.intersection(whole(underlay)).unwrap_or(needed);
        let wish = Sight {
            region,
            pixels_per_unit,
            longest_side: context.input(|input| input.max_texture_side).min(LONGEST_SIDE),
        };
        (self.wished, self.is_drawing) = (Some(wish), self.wishes.send(wish).is_ok());
    }
}

fn on_screen(view: &View, underlay: &Underlay, region: Bounds) -> [Pos2; 4] {
    region.min.rectangle_to(region.max).map(|corner| view.screen_from_world(underlay.world_from_sheet(corner)))
}

fn textured(corners: [Pos2; 4], texture: &TextureHandle, color: Color32) -> Mesh {
    let mut mesh = Mesh::with_texture(texture.id());
    let within = [pos2(0.0, 0.0), pos2(1.0, 0.0), pos2(1.0, 1.0), pos2(0.0, 1.0)];
    mesh.vertices.extend(corners.into_iter().zip(within).map(|(pos, uv)| Vertex { pos, uv, color }));
    mesh.indices.extend([0, 1, 2, 0, 2, 3]);
    mesh
}

impl Backdrop {
    /// Whether a sharper picture is on its way.
    pub fn is_drawing(&self) -> bool {
        self.pictures.last().is_some_and(|picture| picture.is_drawing)
    }

    /// The pixels that each unit of the sheet has in the part that was last drawn.
    #[cfg(test)]
    pub fn fineness(&self) -> Option<f64> {
        let patch = self.pictures.last()?.detail.as_ref()?;
        Some(patch.texture.size()[0] as f64 / patch.region.size().x)
    }

    /// Why the plan that was last shown has no picture.
    pub fn failure(&self) -> Option<&PlanError> {
        self.pictures.last()?.failure.as_ref()
    }

    fn picture(&mut self, context: &Context, underlay: &Underlay) -> &mut Picture {
        let known =
            self.pictures.iter().position(|it| Arc::ptr_eq(&it.file, &underlay.file) && it.page == underlay.page);
        let picture = known.map_or_else(|| Picture::start(context, underlay), |at| self.pictures.remove(at));
        self.pictures.drain(..self.pictures.len().saturating_sub(PICTURES_KEPT - 1));
        self.pictures.push_mut(picture)
    }

    pub fn paint(&mut self, painter: &Painter, view: &View, palette: &Palette, underlay: &Underlay) {
        let picture = self.picture(painter.ctx(), underlay);
        picture.receive(painter.ctx());
        picture.follow(painter.ctx(), view, underlay);
        let ink = palette.ink.gamma_multiply(1.0 - underlay.fade.0 as f32);
        for patch in [&picture.overview, &picture.detail].into_iter().flatten() {
            let corners = on_screen(view, underlay, patch.region);
            painter.add(Shape::convex_polygon(corners.to_vec(), palette.paper, Stroke::NONE));
            painter.add(textured(corners, &patch.texture, ink));
        }
        let edge = if underlay.lock == Lock::Free { Stroke::new(2.0, ACCENT) } else { Stroke::new(1.0, palette.duct) };
        painter.add(Shape::closed_line(on_screen(view, underlay, whole(underlay)).to_vec(), edge));
        if picture.overview.is_none() && picture.failure.is_none() {
            painter.text(
                view.frame.center(),
                Align2::CENTER_CENTER,
                "Drawing the plan…",
                FontId::proportional(14.0),
                palette.faint,
            );
        }
    }
}
