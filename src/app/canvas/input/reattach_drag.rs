//! A drag that moves a branch of a schematic along its trunk, or onto another duct.

use airsplit_model::network::{SectionId, Tap};

use super::drag::{DragPointer, Grab};
use crate::app::canvas::conversions::to_vec2;
use crate::app::canvas::hit::tap_at;
use crate::app::canvas::paint::scene::Scene;
use crate::app::canvas::view::CanvasView;
use crate::app::edits::edit::Edit;
use crate::app::state::session::Session;
use crate::app::widgets::theme::ACCENT;

pub struct ReattachDrag {
    pub branch: SectionId,
    pub grab: Grab,
}

impl ReattachDrag {
    /// Where the branch would join: on the duct under the pointer, or else on its own trunk, level with the pointer.
    fn target(&self, session: &Session, view: &CanvasView, pointer: DragPointer) -> Option<Tap> {
        if !self.grab.has_moved {
            return None;
        }
        if let Some(tap) = tap_at(session.shown_system(), view, pointer.at)
            && tap.section != self.branch
        {
            return Some(tap);
        }

        let trunk = session.live.layout.get(session.system().network.parent(self.branch)?);
        let distance = trunk.heading.dot(view.world_from_screen(pointer.at) - trunk.start);
        tap_at(session.shown_system(), view, view.screen_from_world(trunk.start + trunk.heading * distance))
    }

    /// The side of the target on which the branch would lie: 1 for the right, and -1 for the left. That is the
    /// pointer's side, unless the pointer is near the centreline, where the branch keeps its present side.
    fn side(&self, session: &Session, view: &CanvasView, target: Tap, pointer: DragPointer) -> f64 {
        let layout = &session.live.layout;
        let trunk = layout.get(target.section);
        let to_the_right = trunk.heading.right().dot(view.world_from_screen(pointer.at) - trunk.start);

        if to_the_right.abs() > trunk.width / 4.0 {
            to_the_right.signum()
        } else {
            trunk.heading.side_of(layout.get(self.branch).heading)
        }
    }

    pub fn finish(&self, session: &mut Session, view: &CanvasView, pointer: DragPointer) {
        let Some(target) = self.target(session, view, pointer) else { return };
        let side = self.side(session, view, target, pointer);
        let branch = self.branch;

        session.apply(Edit::selecting(move |system| {
            system.network.reattach(branch, target, side)?;
            Ok(branch)
        }));
    }

    pub fn preview(&self, scene: &Scene<'_>, pointer: DragPointer) {
        let Some(target) = self.target(scene.session, &scene.view, pointer) else { return };
        let trunk = scene.placed(target.section);
        let junction = trunk.at(target.share);
        let heading = trunk.heading.right() * self.side(scene.session, &scene.view, target, pointer);

        scene.preview_duct(junction, junction + heading * scene.placed(self.branch).length());
        scene.painter.circle_filled(scene.screen(junction) + to_vec2(heading), 5.0, ACCENT);
    }
}
