//! Handles: the small things on the canvas that can be grabbed with the pointer, or reached with Tab.

use airsplit_model::network::{Control, ControlKind, End, Lock, SectionId, Setting};
use airsplit_report::Colour;
use eframe::egui::{
    Align2, Color32, EventFilter, FontId, Id, Pos2, Rect, Response, Role, Sense, Stroke, Ui, Vec2, WidgetInfo,
};

use crate::app::canvas::conversions::to_vec2;
use crate::app::canvas::paint::scene::Scene;
use crate::app::canvas::view::CanvasView;
use crate::app::state::session::Session;
use crate::app::widgets::theme;
use crate::app::widgets::theme::ACCENT;

/// In points.
pub const HANDLE_RADIUS: f32 = 7.0;
/// A handle that is not always shown appears when the pointer comes within this many points.
const APPEARS_WITHIN: f32 = 45.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum HandleKind {
    Control(Control),
    Extend(SectionId),
    /// Draws from the open side of the first fan, which is in this duct.
    DrawBehindFan(SectionId),
    Resize(SectionId),
    /// Only a schematic has it.
    MoveEnd(SectionId),
    /// Only a schematic has it.
    Reattach(SectionId),
    /// Only a plan has it.
    MoveNode(SectionId, End),
    /// Only a plan has it. It moves the straight run that this duct is part of, or all the selected ducts.
    MoveRun(SectionId),
}

impl HandleKind {
    pub fn id(self) -> Id {
        Id::unique(("handle", self))
    }

    fn section(self) -> SectionId {
        match self {
            Self::Control(Control { section: id, .. })
            | Self::Extend(id)
            | Self::DrawBehindFan(id)
            | Self::Resize(id)
            | Self::MoveEnd(id)
            | Self::Reattach(id)
            | Self::MoveNode(id, _)
            | Self::MoveRun(id) => id,
        }
    }

    /// What a screen reader says before the section's name.
    fn spoken_name(self) -> &'static str {
        match self {
            Self::Control(Control { kind: ControlKind::Separator, .. }) => "Separator plate of",
            Self::Control(Control { kind: ControlKind::Damper, .. }) => "Damper blade of",
            Self::Extend(_) => "Extend",
            Self::DrawBehindFan(_) => "Draw behind",
            Self::Resize(_) => "Resize",
            Self::MoveEnd(_) | Self::MoveNode(_, End::Far) => "Move the end of",
            Self::MoveNode(_, End::Near) => "Move the start of",
            Self::Reattach(_) => "Reattach",
            Self::MoveRun(_) => "Move the run of",
        }
    }

    /// The sign inside the handle's circle.
    fn sign(self, scene: &Scene<'_>) -> &'static str {
        match self {
            Self::Control(_) => "",
            Self::Extend(_) | Self::DrawBehindFan(_) => "+",
            // The arrow points across the duct.
            Self::Resize(id) if scene.placed(id).heading.x.abs() < 0.5 => "↔",
            Self::Resize(_) => "↕",
            Self::MoveEnd(_) | Self::MoveRun(_) => "✥",
            Self::Reattach(_) => "⇄",
            Self::MoveNode(..) => "•",
        }
    }

    /// The handle's tooltip.
    pub fn advice(self) -> &'static str {
        match self {
            Self::Control(_) => "Drag it, use the arrow keys, or double-click to type a value.",
            Self::Extend(_) => {
                "Drag to draw more duct. A corner becomes an elbow, and ending on another duct closes a ring."
            }
            Self::DrawBehindFan(_) => "Drag to draw the duct on the other side of the fan.",
            Self::Resize(_) => "Drag through the standard sizes.",
            Self::MoveEnd(_) => "Drag to stretch or turn this duct.",
            Self::Reattach(_) => "Drag along the trunk, or onto another duct.",
            Self::MoveNode(..) => "Drag to move this node. Its neighbours keep their right angles, unless Alt is held.",
            Self::MoveRun(_) => "Drag to move the whole straight run. Its branches stretch.",
        }
    }
}

pub struct Handle {
    pub kind: HandleKind,
    pub at: Pos2,
}

impl Handle {
    /// The selected duct's handles are always shown. So are a schematic's controls, since a schematic is for
    /// setting them.
    pub fn is_always_shown(&self, session: &Session) -> bool {
        session.selected() == Some(self.kind.section()) || (self.is_control() && !session.is_on_plan())
    }

    pub fn is_control(&self) -> bool {
        matches!(self.kind, HandleKind::Control(_))
    }

    /// Takes the pointer's input for the handle, and describes the handle to a screen reader.
    pub fn interact(&self, ui: &Ui, session: &Session) -> Response {
        let area = Rect::from_center_size(self.at, Vec2::splat(2.0 * HANDLE_RADIUS + 5.0));
        let response = ui.interact(area, self.kind.id(), Sense::click_and_drag());
        response.widget_info(|| self.widget_info(session));

        // The arrow keys then move the control, and not the focus.
        if self.is_control() && response.has_focus() {
            let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        }
        response
    }

    fn widget_info(&self, session: &Session) -> WidgetInfo {
        let name = format!("{} {}", self.kind.spoken_name(), session.system().network[self.kind.section()].name);
        let HandleKind::Control(control) = self.kind else { return WidgetInfo::labeled(Role::Button, true, name) };

        let travel = session.system().setting(control).map_or(0.0, Setting::travel);
        let value = match control.kind {
            ControlKind::Separator => travel,
            ControlKind::Damper => travel * 90.0,
        };
        WidgetInfo::slider(true, value, name)
    }

    /// `design_setting` is the setting at which the selected control gives its design flow.
    pub fn paint(&self, scene: &Scene<'_>, response: &Response, design_setting: Option<Setting>) {
        let is_highlighted = response.hovered() || response.has_focus();
        let pointer = scene.ui.ctx().pointer_hover_pos();
        let is_near_pointer = pointer.is_some_and(|pointer| pointer.distance(self.at) <= APPEARS_WITHIN);
        if !is_highlighted && !is_near_pointer && !self.is_always_shown(scene.session) {
            return;
        }

        let radius = if is_highlighted { HANDLE_RADIUS + 1.5 } else { HANDLE_RADIUS };
        let blue = theme::text_colour(scene.ui, Colour::BLUE);
        match self.kind {
            HandleKind::Control(control) => self.paint_knob(scene, control, radius - 1.0, design_setting),
            // Every open end has such a handle, so it is grey until it is pointed at.
            HandleKind::Extend(_) | HandleKind::DrawBehindFan(_) if !is_highlighted => {
                self.paint_button(scene, radius + 0.5, scene.palette.wall)
            }
            _ => self.paint_button(scene, radius + 0.5, blue),
        }
    }

    fn paint_button(&self, scene: &Scene<'_>, radius: f32, colour: Color32) {
        let painter = scene.ui.painter();
        painter.circle(self.at, radius, scene.palette.paper, Stroke::new(1.0, colour));
        painter.text(self.at, Align2::CENTER_CENTER, self.kind.sign(scene), FontId::proportional(11.5), colour);
    }

    fn paint_knob(&self, scene: &Scene<'_>, control: Control, radius: f32, design_setting: Option<Setting>) {
        let painter = scene.ui.painter();
        if control.kind == ControlKind::Damper {
            let spindle = scene.screen(scene.placed(control.section).spindle());
            painter.line_segment([spindle, self.at], Stroke::new(1.0, scene.palette.ink));
        }
        if scene.session.selected_control() == Some(control) {
            paint_track(scene, control, design_setting);
        }

        let is_locked = matches!(scene.network()[control.section].control(control.kind), Some((_, Lock::Locked)));
        let fill = if is_locked { scene.palette.wall } else { ACCENT };
        painter.circle(self.at, radius, fill, Stroke::new(1.5, Color32::WHITE));
    }
}

/// Paints the path along which a control's handle moves, with a green ring at the design setting.
fn paint_track(scene: &Scene<'_>, control: Control, design_setting: Option<Setting>) {
    const STEPS: u8 = 24;
    let painter = scene.ui.painter();
    let position_at = |setting: Setting| control_position(scene.session, &scene.view, control, setting);

    let settings = (0..=STEPS).map(|step| control.kind.setting(f64::from(step) / f64::from(STEPS)));
    painter.line(settings.map(position_at).collect(), Stroke::new(1.0, ACCENT));

    if let Some(setting) = design_setting
        && setting.kind() == control.kind
    {
        let green = Stroke::new(2.0, theme::text_colour(scene.ui, Colour::GREEN));
        painter.circle_stroke(position_at(setting), HANDLE_RADIUS + 2.5, green);
    }
}

/// Where a control's handle lies at `setting`: at the tip of a plate, or at the end of a lever on a blade.
pub fn control_position(session: &Session, view: &CanvasView, control: Control, setting: Setting) -> Pos2 {
    let placed = session.live.layout.get(control.section);
    match setting {
        Setting::Gate(gate) => {
            let plate = session.live.layout.plate(session.system(), control.section);
            view.screen_from_world(plate.map_or(placed.start, |plate| plate.tip(gate)))
        }
        Setting::Blade(angle) => {
            let [tail, tip] = placed.blade(angle);
            let lever_length = view.screen_length(placed.width) / 2.0 + 11.0;
            view.screen_from_world(placed.spindle()) + to_vec2((tip - tail).heading()) * lever_length
        }
    }
}
