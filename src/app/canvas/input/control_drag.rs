//! A drag that moves a separator's plate or a damper's blade. The flows are solved again in every frame of it.

use airsplit_model::network::{Control, ControlKind, Point, Setting};
use eframe::egui::Vec2;

use super::drag::{DragPointer, Grab};
use super::handles::control_position;
use crate::app::canvas::conversions::point_from_vec2;
use crate::app::canvas::view::CanvasView;
use crate::app::state::session::Session;

/// A control follows any movement of more than this many points, since fine settings matter.
const MIN_MOVEMENT: f32 = 0.5;
/// A control snaps to its design setting from within this share of its whole travel.
const SNAP_DISTANCE: f64 = 0.008;
/// A plate's whole travel takes at least this many points of pointer movement, however narrow its trunk is drawn.
const MIN_PLATE_TRAVEL: f64 = 120.0;

pub struct ControlDrag {
    control: Control,
    grabbed_setting: Setting,
    grab: Grab,
}

impl ControlDrag {
    pub fn new(session: &Session, control: Control, grab: Grab) -> Option<Self> {
        Some(Self { control, grabbed_setting: session.system().setting(control)?, grab })
    }

    pub fn follow(
        &mut self,
        session: &mut Session,
        view: &CanvasView,
        pointer: DragPointer,
        design_setting: Option<Setting>,
    ) {
        let pull = self.grab.pull(pointer);
        self.grab.has_moved |= pull.length() > MIN_MOVEMENT;
        if !self.grab.has_moved {
            return;
        }

        let travel = match self.control.kind {
            ControlKind::Separator => self.plate_travel(session, view, pull),
            ControlKind::Damper => self.blade_travel(session, view, pull),
        };
        let mut setting = self.control.kind.setting(travel);

        if pointer.snaps
            && let Some(design) = design_setting
            && design.kind() == self.control.kind
            && (design.travel() - setting.travel()).abs() <= SNAP_DISTANCE
        {
            setting = design;
        }
        session.move_control(self.control, setting);
    }

    /// The plate follows the pull across its trunk, in steps of a thousandth of the trunk's width.
    fn plate_travel(&self, session: &Session, view: &CanvasView, pull: Vec2) -> f64 {
        let plate = session.live.layout.plate(session.system(), self.control.section);
        let across = plate.map_or(Point::EAST, |plate| plate.across);
        let whole_travel = (across.length() * view.scale).max(MIN_PLATE_TRAVEL);

        let travel = self.grabbed_setting.travel() + point_from_vec2(pull).dot(across.heading()) / whole_travel;
        (travel * 1000.0).round() / 1000.0
    }

    /// The blade points from its spindle at the handle, in steps of half a degree. Its whole travel is 90°.
    fn blade_travel(&self, session: &Session, view: &CanvasView, pull: Vec2) -> f64 {
        let placed = session.live.layout.get(self.control.section);
        let handle = control_position(session, view, self.control, self.grabbed_setting) + pull;
        let lever = view.world_from_screen(handle) - placed.spindle();

        let degrees = lever.dot(placed.heading.right()).atan2(lever.dot(placed.heading)).to_degrees();
        (degrees * 2.0).round() / 2.0 / 90.0
    }
}
