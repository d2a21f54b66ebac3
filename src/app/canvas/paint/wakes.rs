//! Paints the model's picture of the air behind each plate: the dead zone along its wall, and the jet along the other.

use airsplit_engine::solver::{RowTee, Solved};
use airsplit_model::network::{Point, SectionId};
use airsplit_model::physics::wake;
use eframe::egui::{Color32, Mesh};

use super::scene::Scene;
use crate::app::canvas::view::CanvasView;
use crate::app::state::session::Session;

/// A trunk that is narrower than this many points has no room for the picture.
const NARROWEST_WITH_WAKE: f32 = 20.0;
/// The picture is drawn in this many slices, over at most this many widths of the trunk.
const SLICES: u32 = 16;
const LONGEST_WAKE: f64 = 16.0;

pub const JET: Color32 = Color32::from_rgb(0, 178, 200);
pub const DEAD_ZONE: Color32 = Color32::from_rgb(128, 100, 84);

/// Whether the picture of any wake is in sight, so that the legend must explain it.
pub fn is_shown(session: &Session, view: &CanvasView) -> bool {
    let Some(solved) = session.live.results() else { return false };
    let is_wide =
        |run: usize| view.screen_length(session.live.layout.get(solved.circuit.id(run)).width) >= NARROWEST_WITH_WAKE;
    solved.circuit.row_tees().iter().any(|tee| tee.run.is_some_and(is_wide))
}

pub fn paint(scene: &Scene<'_>) {
    let Some(solved) = scene.session.live.results().filter(|_| scene.is_detailed()) else { return };
    let circuit = &solved.circuit;
    let mut mesh = Mesh::default();
    for &run in scene.visible.iter().filter(|&&id| scene.screen_width(id) >= NARROWEST_WITH_WAKE) {
        let slot = circuit.slot(run);
        if let Some(tee) = circuit.row_tee(circuit.parent(slot)).filter(|tee| tee.run == Some(slot))
            && let Some(picture) = WakePicture::of(scene, solved, tee, run)
        {
            picture.add_to(&mut mesh, scene);
        }
    }
    scene.painter.add(mesh);
}

/// One wake, as it lies in the drawing.
struct WakePicture {
    hinge: Point,
    tip: Point,
    /// From the plate's wall to the opposite wall, in the plate's own duct.
    across: Point,
    /// The middle of the run at the hinge, and the run's own width in the direction of `across`.
    centre: Point,
    run_across: Point,
    /// From the hinge to the end of the picture.
    along: Point,
    /// The share of the width that the dead zone takes at the plate.
    dead_zone: f64,
    /// The share of the wake that is left at the end of each slice.
    left: Vec<f64>,
}

impl WakePicture {
    /// None for a plain tee, for a plate that the plan sees edge on, and where the run does not go straight on.
    fn of(scene: &Scene<'_>, solved: &Solved, tee: &RowTee, run: SectionId) -> Option<Self> {
        let Solved { circuit, solution, .. } = solved;
        let dead_zone = circuit.dead_zone(tee, &solution.flows, solution.inflows.at(tee.trunk))?.width_share;
        let plate = scene.plate(circuit.id(tee.branch))?;
        let (trunk, placed) = (scene.placed(circuit.id(tee.trunk)), scene.placed(run));
        let length = scene.network()[run].length;
        if trunk.is_upright || placed.is_upright || trunk.heading.dot(placed.heading) < 0.999 || length.0 <= 0.0 {
            return None;
        }

        // A schematic need not be to scale, so the wake fades by the duct's true length.
        let shape = tee.wall.view_of(circuit.parts(circuit.slot(run)).shape);
        let drawn_share = (LONGEST_WAKE * shape.width().0 / length.0).min(1.0);
        let left_at =
            |slice: u32| wake::left_after(length * (drawn_share * f64::from(slice) / f64::from(SLICES)), shape);
        let centre = placed.at(placed.share_nearest(plate.hinge));
        let along = placed.at(drawn_share) - centre;
        if along.dot(placed.heading) <= 0.0 {
            return None;
        }
        Some(Self {
            hinge: plate.hinge,
            tip: plate.tip(circuit.parts(tee.branch).gate()?),
            across: plate.across,
            centre,
            run_across: plate.across * (placed.width / trunk.width),
            along,
            dead_zone,
            left: std::iter::once(1.0).chain((1..=SLICES).map(left_at)).collect(),
        })
    }

    /// Each slice has a point on the plate's wall, two on the border of the zones, and one on the far wall.
    fn add_to(&self, mesh: &mut Mesh, scene: &Scene<'_>) {
        let mut add_slice = |[wall, border, far_wall]: [Point; 3], [dead, jet]: [f64; 2], is_first: bool| {
            let (dead, jet) = (DEAD_ZONE.gamma_multiply(dead as f32), JET.gamma_multiply(jet as f32));
            let next = mesh.vertices.len() as u32;
            for (point, colour) in [(wall, dead), (border, dead), (border, jet), (far_wall, jet)] {
                mesh.colored_vertex(scene.screen(point), colour);
            }
            for corner in [next, next + 2].into_iter().filter(|_| !is_first) {
                mesh.add_triangle(corner - 4, corner - 3, corner);
                mesh.add_triangle(corner - 3, corner + 1, corner);
            }
        };

        let strength = (1.5 * self.dead_zone).min(1.0);
        let reach = (self.tip - self.hinge).dot(self.across) / self.across.dot(self.across);
        let beside_tip = self.tip + self.across * (1.0 - reach);
        let lead_in = self.along.heading() * (-0.5 * self.across.length());
        add_slice([self.tip + lead_in, self.tip + lead_in, beside_tip + lead_in], [0.0; 2], true);
        add_slice([self.tip, self.tip, beside_tip], [1.0, strength], false);
        for (slice, left) in self.left.iter().enumerate() {
            let wall = self.centre + self.along * (slice as f64 / f64::from(SLICES)) - self.run_across * 0.5;
            // Even a plate that makes no jet has a short lee, as deep as its reach.
            let lee = left.powi(8);
            let border = wall + self.run_across * (self.dead_zone * left).max(reach * lee);
            let is_last = slice + 1 == self.left.len();
            let opacities = if is_last { [0.0; 2] } else { [(strength * left).sqrt().max(lee), strength * left] };
            add_slice([wall, border, wall + self.run_across], opacities, false);
        }
    }
}
