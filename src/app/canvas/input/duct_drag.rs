//! A drag that draws one straight duct, or that draws an existing duct anew to another end.

use std::f64::consts::FRAC_PI_4;

use airsplit_model::network::{End, Point, Refusal, SectionId, Tap};
use airsplit_model::units::Length;
use eframe::egui::Pos2;

use super::drag::{DragPointer, Grab};
use crate::app::canvas::hit::tap_at;
use crate::app::canvas::paint::scene::Scene;
use crate::app::canvas::view::CanvasView;
use crate::app::edits::duct_edits;
use crate::app::edits::edit::Edit;
use crate::app::state::session::{EditOutcome, Session};
use crate::app::widgets::theme::ACCENT;

/// A drag draws nothing shorter than this, in metres.
const SHORTEST_DUCT: f64 = Point::GRID / 2.0;
/// A click on the handle at a duct's end extends the duct by this many metres.
const CLICKED_EXTENSION: f64 = 2.0;
/// The sine of the least angle between a new branch and its trunk.
const MIN_BRANCH_SINE: f64 = 0.2;

/// Where the dragged duct starts.
#[derive(Clone, Copy)]
pub enum DuctOrigin {
    /// At the origin of a blank canvas.
    FirstDuct,
    /// On the side of a duct.
    Branch(Tap),
    /// At the far end of this duct.
    Extension(SectionId),
    /// At the open side of the fan in this duct.
    BehindFan(SectionId),
    /// At the start of this duct, which the dragged duct replaces.
    Redrawn(SectionId),
}

pub struct DuctDrag {
    pub origin: DuctOrigin,
    pub grab: Grab,
}

/// The duct that a drag would draw, in world coordinates.
#[derive(Clone, Copy)]
struct DraggedDuct {
    start: Point,
    /// From the duct's start to its end.
    offset: Point,
}

/// Rounds an offset to the grid and to a multiple of 45°. Returns None if the offset is too short for a duct.
fn snap_offset(offset: Point, pointer: DragPointer, pitch: f64) -> Option<Point> {
    if !pointer.snaps {
        return if offset.length() >= SHORTEST_DUCT { Some(offset) } else { None };
    }

    // A diagonal step is one pitch along each axis, so that the end lies on the grid.
    let angle = (offset.y.atan2(offset.x) / FRAC_PI_4).round() * FRAC_PI_4;
    let step = Point::new(angle.cos().round(), angle.sin().round());
    let reach = (offset.dot(step) / step.dot(step) / pitch).round() * pitch;
    if reach >= SHORTEST_DUCT { Some(step * reach) } else { None }
}

impl DuctDrag {
    pub fn first_duct(from: Pos2) -> Self {
        Self { origin: DuctOrigin::FirstDuct, grab: Grab { from, has_moved: true } }
    }

    pub fn branch(tap: Tap, from: Pos2) -> Self {
        Self { origin: DuctOrigin::Branch(tap), grab: Grab { from, has_moved: true } }
    }

    fn dragged_duct(&self, session: &Session, view: &CanvasView, pointer: DragPointer) -> Option<DraggedDuct> {
        if !self.grab.has_moved {
            return None;
        }

        let layout = &session.live.layout;
        let start = match self.origin {
            DuctOrigin::FirstDuct => Point::default(),
            DuctOrigin::Branch(tap) => layout.get(tap.section).tapped(tap.share),
            DuctOrigin::Extension(id) => layout.get(id).node(End::Far),
            DuctOrigin::BehindFan(id) | DuctOrigin::Redrawn(id) => layout.get(id).start,
        };
        let offset = match self.origin {
            // This handle lies beside the duct's end, so the end moves as far as the handle does.
            DuctOrigin::Redrawn(id) => layout.get(id).end - start + view.world_offset(self.grab.pull(pointer)),
            _ => view.world_from_screen(pointer.at) - start,
        };
        Some(DraggedDuct { start, offset: snap_offset(offset, pointer, view.pitch)? })
    }

    /// The place on another duct at which the dragged duct would end.
    fn junction(&self, session: &Session, view: &CanvasView, pointer: DragPointer, duct: DraggedDuct) -> Option<Tap> {
        let layout = &session.live.layout;
        let (own_section, unsnapped_end) = match self.origin {
            DuctOrigin::Branch(Tap { section, .. }) | DuctOrigin::Extension(section) => (section, pointer.at),
            DuctOrigin::Redrawn(section) if session.system().network.is_open_at(section, End::Far) => {
                (section, view.screen_from_world(layout.get(section).end) + self.grab.pull(pointer))
            }
            DuctOrigin::Redrawn(_) | DuctOrigin::FirstDuct | DuctOrigin::BehindFan(_) => return None,
        };

        let snapped_end = view.screen_from_world(duct.start + duct.offset);
        for end in [snapped_end, unsnapped_end] {
            if let Some(tap) = tap_at(session.shown_system(), view, end)
                && tap.section != own_section
                && (layout.get(tap.section).at(tap.share) - duct.start).length() >= SHORTEST_DUCT
            {
                return Some(tap);
            }
        }
        None
    }

    pub fn finish(&self, session: &mut Session, view: &CanvasView, pointer: DragPointer) {
        if !self.grab.has_moved {
            self.finish_click(session);
            return;
        }
        let Some(duct) = self.dragged_duct(session, view, pointer) else { return };
        let junction = self.junction(session, view, pointer, duct);
        let offset = match junction {
            Some(tap) => session.live.layout.get(tap.section).tapped(tap.share) - duct.start,
            None => duct.offset,
        };

        if let Some(message) = self.wrong_direction_message(session, offset) {
            session.warn(message);
            return;
        }

        let edit = self.edit(session, offset, junction);
        if let Some(junction) = junction {
            // The name is read first, since the edit may split the duct that is joined.
            let joined_name = session.system().network[junction.section].name.clone();
            if let EditOutcome::Selected(drawn) = session.apply(edit) {
                announce_ring(session, drawn, &joined_name);
            }
        } else if session.apply(edit) != EditOutcome::Refused && matches!(self.origin, DuctOrigin::Branch(_)) {
            explain_open_trunk(session);
        }
    }

    /// A click on a "+" handle draws a short duct straight ahead.
    fn finish_click(&self, session: &mut Session) {
        match self.origin {
            DuctOrigin::Extension(id) => {
                let offset = session.live.layout.get(id).heading * CLICKED_EXTENSION;
                session.apply(self.edit(session, offset, None));
            }
            DuctOrigin::BehindFan(_) => {
                session.apply(duct_edits::extend_behind());
            }
            DuctOrigin::FirstDuct | DuctOrigin::Branch(_) | DuctOrigin::Redrawn(_) => {}
        }
    }

    /// What to tell the user if the new duct would lie on top of the duct that it starts from.
    fn wrong_direction_message(&self, session: &Session, offset: Point) -> Option<String> {
        let layout = &session.live.layout;
        let is_wrong = match self.origin {
            DuctOrigin::Branch(tap) => {
                let trunk = layout.get(tap.section);
                !trunk.is_upright && trunk.heading.right().dot(offset.heading()).abs() < MIN_BRANCH_SINE
            }
            DuctOrigin::Extension(id) => !layout.get(id).is_upright && layout.get(id).heading.turns_back(offset),
            DuctOrigin::BehindFan(id) => layout.get(id).heading.turns_back(offset * -1.0),
            DuctOrigin::FirstDuct | DuctOrigin::Redrawn(_) => false,
        };
        if !is_wrong {
            return None;
        }

        Some(match self.origin {
            DuctOrigin::Branch(_) => {
                "To add a branch, drag away from the duct's side. To move the view, drag the background.".to_owned()
            }
            _ => Refusal::TurnsBack.to_string(),
        })
    }

    /// The edit that draws the duct. It selects that duct.
    fn edit(&self, session: &Session, offset: Point, junction: Option<Tap>) -> Edit {
        match (self.origin, junction) {
            (DuctOrigin::FirstDuct, _) => duct_edits::first_duct(offset),
            (DuctOrigin::BehindFan(_), _) => Edit::selecting(move |system| system.network.extend_behind(offset)),
            (DuctOrigin::Branch(tap), None) => duct_edits::add_branch(session, tap, offset),
            (DuctOrigin::Branch(tap), Some(junction)) => Edit::selecting(move |system| {
                let branch = system.network.add_branch(tap, offset);
                system.network.join_end(branch, junction)?;
                Ok(branch)
            }),
            (DuctOrigin::Extension(id), None) => Edit::selecting(move |system| system.network.extend(id, offset)),
            (DuctOrigin::Extension(id), Some(junction)) => {
                Edit::selecting(move |system| system.network.extend_to(id, offset, junction))
            }
            (DuctOrigin::Redrawn(id), None) => Edit::selecting(move |system| {
                system.network.redraw(id, offset);
                Ok(id)
            }),
            (DuctOrigin::Redrawn(id), Some(junction)) => Edit::selecting(move |system| {
                system.network.join_end(id, junction)?;
                Ok(id)
            }),
        }
    }

    pub fn preview(&self, scene: &Scene<'_>, pointer: DragPointer) {
        let Some(duct) = self.dragged_duct(scene.session, &scene.view, pointer) else { return };

        if let Some(junction) = self.junction(scene.session, &scene.view, pointer, duct) {
            let end = scene.placed(junction.section).at(junction.share);
            scene.preview_duct(duct.start, end);
            scene.painter.circle_filled(scene.screen(end), 6.0, ACCENT);
            scene.caption(pointer.at, format!("Join {}", scene.network()[junction.section].name));
        } else {
            scene.preview_duct(duct.start, duct.start + duct.offset);
            scene.caption(pointer.at, scene.session.units.show(Length(duct.offset.length())));
        }
    }
}

/// Tells the user if the drawn duct has closed a ring, ahead of any notice that the edit has left.
fn announce_ring(session: &mut Session, drawn: SectionId, joined_name: &str) {
    if !session.system().network.is_on_ring(drawn) {
        return;
    }

    let sentence = format!("It ends on {joined_name}, which closes a ring.");
    match &mut session.notice {
        Some(notice) => notice.text = format!("{sentence} {}", notice.text),
        None => session.inform(sentence),
    }
}

/// After the first branch of a schematic, a newcomer wonders why the rest of the trunk takes most of the air.
fn explain_open_trunk(session: &mut Session) {
    let network = &session.system().network;
    let is_single_tee = network.len() == 3 && network.is_plain_tree() && !network.is_on_plan();
    if is_single_tee
        && let Some(root) = network.root()
        && let Some(last_piece) = network.run(root)
    {
        let name = &network[last_piece].name;
        session.inform(format!(
            "The trunk's open end, {name}, is an outlet too. Delete that last piece to cap the trunk."
        ));
    }
}
