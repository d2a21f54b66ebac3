//! Paints the architect's plan under the drawing.
//!
//! Rendering a plan can take seconds, so each underlay has a thread of its own. That thread renders the whole sheet
//! once, coarsely. After that it renders the part in sight at the present zoom, whenever the view has moved.

use std::sync::mpsc::{Receiver, Sender};
use std::sync::{Arc, mpsc};

use airsplit_formats::plan;
use airsplit_formats::plan::{PlanError, PlanTile, TileRequest};
use airsplit_model::drawing::Bounds;
use airsplit_model::network::{Lock, PlanFile, Point, Underlay};
use airsplit_report::REGULAR_FONT;
use eframe::egui::epaint::Vertex;
use eframe::egui::{
    Align2, Color32, ColorImage, Context, FontId, Mesh, Pos2, Shape, Stroke, TextureHandle, TextureOptions, pos2,
};

use super::scene::Scene;
use crate::app::canvas::view::CanvasView;
use crate::app::widgets::theme::ACCENT;

/// The longer side of the image of the whole sheet, in pixels.
const OVERVIEW_SIDE: usize = 1536;
/// The longest side that an image of the part in sight may have, in pixels.
const LONGEST_DETAIL_SIDE: usize = 6144;
/// This share of the view's size is rendered beyond each of its edges, so that a short pan needs no new image.
const PAN_RESERVE: f64 = 0.25;
/// An image is rendered anew when the zoom has changed by more than about this share.
const ZOOM_TOLERANCE: f64 = 0.05;
/// The images of this many underlays are kept, so that stepping between levels reads no file again.
const UNDERLAYS_KEPT: usize = 3;

#[derive(Default)]
pub struct UnderlayTextures {
    /// The underlay that was shown last comes last.
    recent: Vec<UnderlayRenderer>,
}

impl UnderlayTextures {
    /// Whether a sharper image is on its way.
    pub fn is_rendering(&self) -> bool {
        self.recent.last().is_some_and(|renderer| renderer.is_rendering)
    }

    /// How many pixels each unit of the sheet has in the latest image of the part in sight.
    #[cfg(test)]
    pub fn pixels_per_sheet_unit(&self) -> Option<f64> {
        let detail = self.recent.last()?.detail.as_ref()?;
        Some(detail.texture.size()[0] as f64 / detail.region.size().x)
    }

    /// Why the underlay that was shown last has no image.
    pub fn failure(&self) -> Option<&PlanError> {
        self.recent.last()?.failure.as_ref()
    }

    /// Finds or starts the underlay's renderer, and moves it to the end of the list.
    fn renderer_for(&mut self, context: &Context, underlay: &Underlay) -> &mut UnderlayRenderer {
        let renderer = match self.recent.iter().position(|renderer| renderer.is_for(underlay)) {
            Some(index) => self.recent.remove(index),
            None => UnderlayRenderer::start(context, underlay),
        };
        if self.recent.len() == UNDERLAYS_KEPT {
            self.recent.remove(0);
        }
        self.recent.push_mut(renderer)
    }

    pub fn paint(&mut self, scene: &Scene<'_>, underlay: &Underlay) {
        let Scene { painter, view, palette, .. } = scene;
        let renderer = self.renderer_for(painter.ctx(), underlay);
        renderer.receive_image(painter.ctx());
        renderer.request_part_in_sight(painter.ctx(), view, underlay);

        let ink = palette.ink.gamma_multiply(1.0 - underlay.fade.0 as f32);
        for image in [&renderer.overview, &renderer.detail].into_iter().flatten() {
            let corners = screen_corners(view, underlay, image.region);
            // The paper hides the coarse image wherever the sharp image lies over it.
            painter.add(Shape::convex_polygon(corners.to_vec(), palette.paper, Stroke::NONE));
            painter.add(textured_mesh(corners, &image.texture, ink));
        }

        let edge = if underlay.lock == Lock::Free { Stroke::new(2.0, ACCENT) } else { Stroke::new(1.0, palette.duct) };
        painter.add(Shape::closed_line(screen_corners(view, underlay, whole_sheet(underlay)).to_vec(), edge));

        if renderer.overview.is_none() && renderer.failure.is_none() {
            let font = FontId::proportional(14.0);
            painter.text(view.frame.center(), Align2::CENTER_CENTER, "Drawing the plan…", font, palette.faint);
        }
    }
}

/// A part of the sheet, as the rendering thread hands it over. The region is in the sheet's own units.
struct RenderedRegion {
    region: Bounds,
    image: ColorImage,
}

impl RenderedRegion {
    /// The image is white, and as opaque as the ink is dark, so that it can be tinted for any theme.
    fn of(tile: PlanTile) -> Self {
        let pixels = tile.ink.into_iter().map(|ink| Color32::from_rgba_premultiplied(ink, ink, ink, ink)).collect();
        Self { region: tile.region, image: ColorImage::new(tile.size, pixels) }
    }
}

/// A rendered region that egui has taken as a texture.
struct RegionTexture {
    region: Bounds,
    texture: TextureHandle,
}

/// The window's side of one underlay's rendering thread. The thread ends when this is dropped.
struct UnderlayRenderer {
    file: Arc<PlanFile>,
    page: usize,
    requests: Sender<TileRequest>,
    results: Receiver<Result<RenderedRegion, PlanError>>,
    is_rendering: bool,
    overview: Option<RegionTexture>,
    detail: Option<RegionTexture>,
    /// What `detail` shows, or will show when the thread has answered.
    requested_detail: Option<TileRequest>,
    failure: Option<PlanError>,
}

impl UnderlayRenderer {
    fn start(context: &Context, underlay: &Underlay) -> Self {
        let (requests, request_receiver) = mpsc::channel();
        let (result_sender, results) = mpsc::channel();
        spawn_rendering_thread(context.clone(), underlay.clone(), request_receiver, result_sender);

        let pixels_per_unit = OVERVIEW_SIDE as f64 / underlay.size.x.max(underlay.size.y);
        // Sending fails only if the thread has already ended, and its error is then among the results.
        requests.send(TileRequest { region: whole_sheet(underlay), pixels_per_unit, longest_side: OVERVIEW_SIDE }).ok();

        Self {
            file: underlay.file.clone(),
            page: underlay.page,
            requests,
            results,
            is_rendering: true,
            overview: None,
            detail: None,
            requested_detail: None,
            failure: None,
        }
    }

    fn is_for(&self, underlay: &Underlay) -> bool {
        Arc::ptr_eq(&self.file, &underlay.file) && self.page == underlay.page
    }

    fn receive_image(&mut self, context: &Context) {
        let Ok(result) = self.results.try_recv() else { return };
        self.is_rendering = false;

        match result {
            Ok(RenderedRegion { region, image }) => {
                let texture = context.load_texture("plan", image, TextureOptions::LINEAR);
                // The overview was asked for first, so it arrives first.
                let slot = if self.overview.is_none() { &mut self.overview } else { &mut self.detail };
                *slot = Some(RegionTexture { region, texture });
            }
            Err(error) => {
                log::error!("{}: {error}", self.file.name);
                self.failure = Some(error);
            }
        }
    }

    /// The thread gets one request at a time, so that a long pan leaves no queue behind it.
    fn request_part_in_sight(&mut self, context: &Context, view: &CanvasView, underlay: &Underlay) {
        if self.is_rendering || self.failure.is_some() {
            return;
        }

        let sheet = whole_sheet(underlay);
        let in_sight = view.world_bounds(view.frame);
        let corners = in_sight.min.rectangle_to(in_sight.max).map(|corner| underlay.sheet_from_world(corner));
        let Some(needed) = Bounds::of(corners).and_then(|bounds| bounds.intersection(sheet)) else { return };

        let pixels_per_unit = view.scale * underlay.unit.0 * f64::from(context.pixels_per_point());
        if let Some(requested) = self.requested_detail
            && requested.region.holds(needed)
            && (requested.pixels_per_unit / pixels_per_unit).ln().abs() < ZOOM_TOLERANCE
        {
            return;
        }

        let reserve = in_sight.size() * (PAN_RESERVE / underlay.unit.0);
        let with_reserve = Bounds { min: needed.min - reserve, max: needed.max + reserve };
        let request = TileRequest {
            region: with_reserve.intersection(sheet).unwrap_or(needed),
            pixels_per_unit,
            longest_side: context.input(|input| input.max_texture_side).min(LONGEST_DETAIL_SIDE),
        };
        self.requested_detail = Some(request);
        self.is_rendering = self.requests.send(request).is_ok();
    }
}

fn spawn_rendering_thread(
    context: Context,
    underlay: Underlay,
    requests: Receiver<TileRequest>,
    results: Sender<Result<RenderedRegion, PlanError>>,
) {
    let deliver = move |result| {
        // Sending fails only if the window has dropped this underlay.
        results.send(result).ok();
        context.request_repaint();
    };
    std::thread::spawn(move || {
        let deliver_tile = |tile| deliver(Ok(RenderedRegion::of(tile)));
        if let Err(error) = plan::draw(&underlay, REGULAR_FONT, requests.into_iter(), deliver_tile) {
            deliver(Err(error));
        }
    });
}

fn whole_sheet(underlay: &Underlay) -> Bounds {
    Bounds { min: Point::default(), max: underlay.size }
}

/// The corners of a region of the sheet. The sheet may be turned, so they need not form an upright rectangle.
fn screen_corners(view: &CanvasView, underlay: &Underlay, region: Bounds) -> [Pos2; 4] {
    region.min.rectangle_to(region.max).map(|corner| view.screen_from_world(underlay.world_from_sheet(corner)))
}

fn textured_mesh(corners: [Pos2; 4], texture: &TextureHandle, tint: Color32) -> Mesh {
    let texture_corners = [pos2(0.0, 0.0), pos2(1.0, 0.0), pos2(1.0, 1.0), pos2(0.0, 1.0)];
    let mut mesh = Mesh::with_texture(texture.id());
    for (pos, uv) in corners.into_iter().zip(texture_corners) {
        mesh.vertices.push(Vertex { pos, uv, color: tint });
    }
    mesh.add_triangle(0, 1, 2);
    mesh.add_triangle(0, 2, 3);
    mesh
}
