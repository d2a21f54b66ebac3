//! The kinds of drag on the canvas.
//!
//! Each drag follows the pointer, paints a preview, and is finished when the button is released. A control, a size and
//! the underlay change while the pointer moves. Every other drag makes one edit when it is finished.

use airsplit_engine::study::sizing::SizeSeries;
use airsplit_model::network::{SectionId, Setting};
use airsplit_model::units::{Size, UnitSystem};
use eframe::egui::{InputState, Pos2, Rect, StrokeKind, Vec2};

use super::control_drag::ControlDrag;
use super::duct_drag::{DuctDrag, DuctOrigin};
use super::handles::HandleKind;
use super::plan_drag::PlanDrag;
use super::reattach_drag::ReattachDrag;
use crate::app::canvas::conversions::point_from_vec2;
use crate::app::canvas::paint::scene::Scene;
use crate::app::canvas::view::{CanvasView, UNDERLAY_MARGIN};
use crate::app::edits::edit::Edit;
use crate::app::state::session::Session;
use crate::app::widgets::theme::ACCENT;

/// A handle that is moved by no more than this many points has only been clicked.
const CLICK_TOLERANCE: f32 = 5.0;

/// The pointer in the present frame of a drag.
#[derive(Clone, Copy)]
pub struct DragPointer {
    pub at: Pos2,
    /// Holding Alt turns snapping off.
    pub snaps: bool,
}

impl DragPointer {
    pub fn of(input: &InputState) -> Option<Self> {
        Some(Self { at: input.pointer.interact_pos()?, snaps: !input.modifiers.alt })
    }
}

/// Where a drag began, and whether the pointer has since left that place.
#[derive(Clone, Copy)]
pub struct Grab {
    pub from: Pos2,
    pub has_moved: bool,
}

impl Grab {
    pub fn at(from: Pos2) -> Self {
        Self { from, has_moved: false }
    }

    /// How far the pointer is from where the drag began.
    pub fn pull(self, pointer: DragPointer) -> Vec2 {
        pointer.at - self.from
    }

    pub fn follow(&mut self, pointer: DragPointer) {
        self.has_moved |= self.pull(pointer).length() > CLICK_TOLERANCE;
    }
}

pub enum Drag {
    Control(ControlDrag),
    Resize(ResizeDrag),
    Duct(DuctDrag),
    Reattach(ReattachDrag),
    Plan(PlanDrag),
    SelectionBox { corner: Pos2 },
}

impl Drag {
    /// None if the handle's control is gone.
    pub fn of_handle(kind: HandleKind, session: &Session, from: Pos2) -> Option<Self> {
        let grab = Grab::at(from);
        Some(match kind {
            HandleKind::Control(control) => Self::Control(ControlDrag::new(session, control, grab)?),
            HandleKind::Resize(section) => {
                let grabbed_width = session.system().network[section].shape.width();
                Self::Resize(ResizeDrag { section, grabbed_width, grab })
            }
            HandleKind::Extend(id) => Self::Duct(DuctDrag { origin: DuctOrigin::Extension(id), grab }),
            HandleKind::DrawBehindFan(id) => Self::Duct(DuctDrag { origin: DuctOrigin::BehindFan(id), grab }),
            HandleKind::MoveEnd(id) => Self::Duct(DuctDrag { origin: DuctOrigin::Redrawn(id), grab }),
            HandleKind::Reattach(branch) => Self::Reattach(ReattachDrag { branch, grab }),
            HandleKind::MoveNode(id, end) => Self::Plan(PlanDrag::of_node(session, id, end, from)),
            HandleKind::MoveRun(id) => Self::Plan(PlanDrag::of_run(session, id, from)),
        })
    }

    /// Whether the drag can change the drawing's bounds. The view must then stop fitting itself to the drawing.
    pub fn changes_drawing(&self) -> bool {
        match self {
            Self::Control(_) | Self::SelectionBox { .. } => false,
            Self::Resize(drag) => drag.grab.has_moved,
            Self::Duct(drag) => drag.grab.has_moved,
            Self::Reattach(drag) => drag.grab.has_moved,
            Self::Plan(_) => true,
        }
    }

    pub fn follow(
        &mut self,
        session: &mut Session,
        view: &CanvasView,
        pointer: DragPointer,
        design_setting: Option<Setting>,
    ) {
        match self {
            Self::Control(drag) => drag.follow(session, view, pointer, design_setting),
            Self::Resize(drag) => drag.follow(session, view, pointer),
            Self::Duct(drag) => drag.grab.follow(pointer),
            Self::Reattach(drag) => drag.grab.follow(pointer),
            Self::Plan(drag) => drag.follow(session, view, pointer),
            Self::SelectionBox { .. } => {}
        }
    }

    pub fn finish(&self, session: &mut Session, view: &mut CanvasView, pointer: DragPointer) {
        let count_before = session.system().network.len();
        match self {
            Self::Control(_) | Self::Resize(_) => {}
            Self::Duct(drag) => {
                drag.finish(session, view, pointer);
                if let Some(drawn) = reveal_new_duct(session, view, count_before)
                    && matches!(drag.origin, DuctOrigin::Branch(_))
                {
                    session.remember_branch(drawn);
                }
            }
            Self::Reattach(drag) => {
                drag.finish(session, view, pointer);
                reveal_new_duct(session, view, count_before);
            }
            Self::Plan(drag) => drag.finish(session, view, pointer),
            Self::SelectionBox { corner } => select_within(session, view, Rect::from_two_pos(*corner, pointer.at)),
        }
    }

    pub fn preview(&self, scene: &Scene<'_>, pointer: DragPointer) {
        match self {
            Self::Control(_) => {}
            Self::Resize(drag) => {
                let shape = scene.network()[drag.section].shape;
                scene.caption(pointer.at, shape.show(scene.session.units));
            }
            Self::Duct(drag) => drag.preview(scene, pointer),
            Self::Reattach(drag) => drag.preview(scene, pointer),
            Self::Plan(drag) => drag.preview(scene, pointer),
            Self::SelectionBox { corner } => {
                let rect = Rect::from_two_pos(*corner, pointer.at);
                scene.painter.rect(rect, 0.0, ACCENT.gamma_multiply(0.1), (1.0, ACCENT), StrokeKind::Inside);
            }
        }
    }
}

/// If an edit has added ducts, pans to the duct that the edit selected, and returns that duct.
fn reveal_new_duct(session: &Session, view: &mut CanvasView, count_before: usize) -> Option<SectionId> {
    if session.system().network.len() <= count_before {
        return None;
    }
    let id = session.selected()?;
    view.reveal(session.live.layout.get(id).end, UNDERLAY_MARGIN);
    Some(id)
}

/// Selects each terminal whose symbol is in the box, and each other duct that has a point just past its middle there.
fn select_within(session: &mut Session, view: &CanvasView, rect: Rect) {
    let bounds = view.world_bounds(rect);
    let shown = session.shown_system();

    let mut inside = Vec::new();
    for id in shown.ducts() {
        let share = if shown.has_symbol(id) { 1.0 } else { 0.6 };
        if bounds.contains(shown.placed(id).tapped(share)) {
            inside.push(id);
        }
    }
    session.select(inside);
}

/// A drag that takes a duct's width through the standard sizes.
pub struct ResizeDrag {
    section: SectionId,
    grabbed_width: Size,
    grab: Grab,
}

impl ResizeDrag {
    fn follow(&mut self, session: &mut Session, view: &CanvasView, pointer: DragPointer) {
        self.grab.follow(pointer);
        if !self.grab.has_moved {
            return;
        }

        // The handle moves one wall, and the opposite wall moves just as far.
        let across = session.live.layout.get(self.section).heading.right();
        let wall_shift = across.dot(point_from_vec2(self.grab.pull(pointer))) / view.scale;
        let wanted_width = self.grabbed_width + Size(2.0 * wall_shift);

        let series = if session.units == UnitSystem::Us { SizeSeries::Inch } else { SizeSeries::Metric };
        let shape = session.system().network[self.section].shape;
        let resized = shape.with_width(series.nearest(shape.profile(), wanted_width));
        if resized != shape {
            session.apply(Edit::sections(&[self.section], move |section| section.resize(resized)));
        }
    }
}
