//! The canvas: the drawing of the ducts, and what the pointer and the keys do to it.
//!
//! | Part | Its job |
//! |---|---|
//! | `show` | One frame, step by step. Start reading here |
//! | `view` | Which part of the drawing is on the screen |
//! | `display` | What the user has chosen to see |
//! | `hit`, `duct_ends` | What lies under the pointer, and where fans and open ends lie |
//! | `input` | The Select tool: clicks, drags, handles and keys |
//! | `tools` | The tools that draw on a plan, point by point |
//! | `paint` | Ducts, symbols, labels and the architect's plan |
//! | `overlay` | The bars and messages that lie over the drawing |
//! | `isometric` | The view of every level at once |
//! | `location` | The view that only shows where one duct is |
//!
//! *World* coordinates are metres in the drawing, and *screen* coordinates are egui's points. Everything is painted
//! in screen coordinates, so that text stays sharp and tests can click on it.

mod conversions;
pub mod display;
mod duct_ends;
mod hit;
mod input;
mod isometric;
mod location;
mod overlay;
mod paint;
mod show;
mod tools;
mod view;

use airsplit_model::drawing::Bounds;
use airsplit_model::network::{Point, SectionId, Setting, SystemId, Tap};
use eframe::egui::Pos2;
use input::drag::Drag;
pub use input::handles::control_position as handle_position;
use input::keyboard::SettingPopup;
use isometric::IsometricView;
pub use location::Location;
pub use paint::scene::MAX_DUCTS_IN_DETAIL;
use paint::underlay::UnderlayTextures;
use tools::sketch::Sketch;
use view::CanvasView;

use crate::app::commands::command::Command;
use crate::app::commands::tool::Tool;
use crate::app::edits::edit::ProjectItem;
use crate::app::state::session::Session;

#[derive(Default)]
pub struct Canvas {
    pub view: CanvasView,
    /// The system whose schematic was shown last. It is None on a plan, whose systems all share one view.
    last_schematic: Option<SystemId>,
    drag: Option<Drag>,
    sketch: Sketch,
    pub underlay_textures: UnderlayTextures,
    /// The isometric view, while it is shown in place of the plan.
    isometric: Option<IsometricView>,
    /// The setting at which the selected control gives its design flow.
    design_setting: Option<Setting>,
    setting_popup: Option<SettingPopup>,
    /// The place on a duct at which the context menu was opened.
    menu_tap: Option<Tap>,
    /// The place on a duct that was clicked last, with either button.
    clicked_tap: Option<Tap>,
    /// Where the pointer is on the drawing, or where the context menu was opened.
    pointer_in_drawing: Option<Point>,
    /// Where the last drag ended, until the pointer moves on.
    drag_ended_at: Option<Pos2>,
    /// From a tool's first click until the tool is put down, the drawing must not move under the pointer.
    is_view_frozen: bool,
}

/// Moving the view.
impl Canvas {
    fn view_in_use(&mut self) -> &mut CanvasView {
        match &mut self.isometric {
            Some(isometric) => &mut isometric.view,
            None => &mut self.view,
        }
    }

    /// Brings the whole drawing into sight, and keeps it there.
    pub fn fit(&mut self) {
        self.view_in_use().follows_drawing = true;
        self.is_view_frozen = false;
    }

    pub fn zoom(&mut self, factor: f64) {
        let view = self.view_in_use();
        view.zoom(factor, view.frame.center());
    }

    pub fn zoom_to_selection(&mut self, session: &Session) {
        self.follow_active_system(session);
        if let Some(bounds) = selection_bounds(session) {
            self.isometric = None;
            self.view.zoom_to(bounds);
        }
    }

    /// Pans just far enough to show the far end of a duct.
    pub fn reveal(&mut self, session: &Session, id: SectionId) {
        self.view.reveal(session.live.layout.get(id).end, view::fit_margin(session));
    }

    pub fn toggle_isometric(&mut self) {
        self.isometric = match self.isometric {
            Some(_) => None,
            None => Some(IsometricView::default()),
        };
        self.sketch.tool = Tool::Select;
    }

    /// Forgets everything but the canvas's size, when another document is opened.
    pub fn clear(&mut self) {
        *self = Self { view: CanvasView::within(self.view.frame), ..Self::default() };
    }

    /// Starts with a fresh view when the user turns to another schematic, or between a schematic and the plan. Also
    /// leaves a tool or the isometric view where the active system cannot use them.
    fn follow_active_system(&mut self, session: &Session) {
        let shows_schematic = !session.is_on_plan() && !session.live.order.is_empty();
        let schematic = if shows_schematic { Some(session.active()) } else { None };

        // The first duct turns a blank canvas into a schematic, and must stay where it was drawn.
        let was_blank = self.last_schematic.is_none() && !self.view.is_on_plan;
        if schematic != self.last_schematic && !was_blank {
            self.view = CanvasView::within(self.view.frame);
            self.drag = None;
            self.setting_popup = None;
        }
        self.last_schematic = schematic;

        self.view.set_grid(session, self.sketch.tool);
        if !Command::UseTool(self.sketch.tool).is_possible(session) {
            self.sketch.tool = Tool::Select;
        }
        if self.isometric.is_some() && !Command::ToggleIsometric.is_possible(session) {
            self.isometric = None;
        }
    }

    /// Whether a sharper picture of the plan is on its way.
    pub fn is_rendering_underlay(&self, session: &Session) -> bool {
        session.underlay().is_some() && self.isometric.is_none() && self.underlay_textures.is_rendering()
    }
}

/// The tool in use, and what the pointer has done.
impl Canvas {
    pub fn tool(&self) -> Tool {
        self.sketch.tool
    }

    pub fn use_tool(&mut self, tool: Tool, session: &mut Session) {
        self.end_drag_and_sketch(session);
        self.sketch.tool = tool;
        if tool != Tool::Select {
            self.isometric = None;
        }
    }

    /// Adds the run or the room that is being drawn to the project, as far as it has come.
    pub fn end_sketch(&mut self, session: &mut Session) {
        self.sketch.drop_if_stale(session);
        if let Some(edit) = self.sketch.finish(session) {
            session.apply(edit);
        }
    }

    /// Ends any drag or sketch where it stands.
    pub fn end_drag_and_sketch(&mut self, session: &mut Session) {
        self.drag = None;
        session.end_gesture();
        self.end_sketch(session);
    }

    /// Whether plain keys belong to a drag or to a typed length, so that they must not call a command.
    pub fn takes_plain_keys(&self) -> bool {
        self.drag.is_some() || self.sketch.is_typing()
    }

    pub fn pointed(&self) -> Option<Point> {
        self.pointer_in_drawing
    }

    pub fn take_clicked_tap(&mut self) -> Option<Tap> {
        self.clicked_tap.take()
    }

    pub fn take_menu_tap(&mut self) -> Option<Tap> {
        self.menu_tap.take()
    }
}

/// The bounds of the selected ducts, of the selected room, or of a room of the selected opening.
fn selection_bounds(session: &Session) -> Option<Bounds> {
    let shared = session.project().shared();
    let room = match session.selected_in_building() {
        Some(ProjectItem::Room(id)) => Some(id),
        Some(ProjectItem::Opening(id)) => shared.openings[id].rooms().next(),
        _ => None,
    };
    let room = room.and_then(|id| shared.rooms[id].bounds());
    let ducts = session.selection().iter().map(|&id| session.live.layout.get(id).bounds());
    ducts.chain(room).reduce(Bounds::union)
}
