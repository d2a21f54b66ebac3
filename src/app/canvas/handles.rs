//! The small things on the canvas that can be grabbed, or reached with Tab.

use airsplit_model::network::{Control, ControlKind, End, Lock, SectionId, Setting};
use airsplit_report::Colour;
use eframe::egui::{
    Align2, Color32, EventFilter, FontId, Id, Pos2, Rect, Response, Role, Sense, Stroke, Ui, Vec2, WidgetInfo,
};
use strum::IntoEnumIterator;

use super::ends::{FanSymbol, Mouth};
use super::paint::Scene;
use super::view::{View, vector};
use crate::app::state::session::Session;
use crate::app::widgets::theme;
use crate::app::widgets::theme::ACCENT;

const RADIUS: f32 = 7.0;
/// In points. A handle that is not the selection's shows only this near to the pointer.
const NEAR: f32 = 45.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Grip {
    Control(Control),
    Extend(SectionId),
    /// Draws from the open side of the first fan, which is in this duct.
    Behind(SectionId),
    MoveEnd(SectionId),
    /// On a plan.
    MoveNode(SectionId, End),
    /// On a plan: the straight run that this duct is part of, or all the selected ducts.
    MoveRun(SectionId),
    Reattach(SectionId),
    Resize(SectionId),
}

pub struct Handle {
    pub grip: Grip,
    pub at: Pos2,
}

impl Handle {
    /// Whether it shows wherever the pointer is. A schematic's knobs do, since they are what it is there for.
    pub fn is_lasting(&self, session: &Session) -> bool {
        session.selected() == Some(self.grip.section())
            || (matches!(self.grip, Grip::Control(_)) && !session.is_on_plan())
    }
}

impl Grip {
    pub fn id(self) -> Id {
        Id::unique(("handle", self))
    }

    fn section(self) -> SectionId {
        match self {
            Self::Control(Control { section: id, .. })
            | Self::Extend(id)
            | Self::Behind(id)
            | Self::MoveEnd(id)
            | Self::MoveNode(id, _)
            | Self::MoveRun(id)
            | Self::Reattach(id)
            | Self::Resize(id) => id,
        }
    }

    /// Its name before the section's, its sign, and what to do with it.
    pub fn wording(self) -> (&'static str, &'static str, &'static str) {
        const SET: &str = "Drag it, use the arrow keys, or double-click to type a value.";
        match self {
            Self::Control(Control { kind: ControlKind::Separator, .. }) => ("Separator plate of", "", SET),
            Self::Control(_) => ("Damper blade of", "", SET),
            Self::Extend(_) => (
                "Extend",
                "+",
                "Drag to draw more duct. A corner becomes an elbow, and ending on another duct closes a ring.",
            ),
            Self::Behind(_) => ("Draw behind", "+", "Drag to draw the duct on the other side of the fan."),
            Self::MoveEnd(_) => ("Move the end of", "✥", "Drag to stretch or turn this duct."),
            Self::MoveNode(_, end) => (
                if end == End::Near { "Move the start of" } else { "Move the end of" },
                "•",
                "Drag to move this node. Its neighbours keep their right angles, unless Alt is held.",
            ),
            Self::MoveRun(_) => ("Move the run of", "✥", "Drag to move the whole straight run. Its branches stretch."),
            Self::Reattach(_) => ("Reattach", "⇄", "Drag along the trunk, or onto another duct."),
            Self::Resize(_) => ("Resize", "↕", "Drag through the standard sizes."),
        }
    }
}

pub fn shows_ends(scene: &Scene<'_>) -> bool {
    scene.is_detailed() && scene.view.scale >= 14.0
}

/// Where a control's handle is at `setting`.
pub fn position(session: &Session, view: &View, control: Control, setting: Setting) -> Pos2 {
    let placed = session.live.layout.get(control.section);
    match setting {
        Setting::Gate(gate) => {
            let plate = session.live.layout.plate(session.system(), control.section);
            view.screen_from_world(plate.map_or(placed.start, |plate| plate.tip(gate)))
        }
        Setting::Blade(angle) => {
            let [from, to] = placed.blade(angle);
            let lever = (placed.width * view.scale / 2.0) as f32 + 11.0;
            view.screen_from_world(placed.spindle()) + vector((to - from).heading()) * lever
        }
    }
}

fn of_plan_selection(scene: &Scene<'_>) -> Vec<Handle> {
    let (session, seen) = (scene.session, scene.session.seen());
    let Some(id) = session.selected().filter(|&id| scene.placed(id).touches(seen.level)) else { return Vec::new() };
    let (placed, is_alone) = (scene.placed(id), session.selection().len() == 1);
    let side = vector(placed.heading.right()) * (scene.thickness(id) / 2.0 + 12.0);
    let has_node = |end: &End| match end {
        End::Near => !placed.is_upright && !seen.system.network.is_bare_at(id, End::Near),
        End::Far => !seen.has_symbol(id),
    };
    let nodes = End::BOTH.into_iter().filter(|_| is_alone).filter(has_node);
    let mut handles: Vec<Handle> =
        nodes.map(|end| Handle { grip: Grip::MoveNode(id, end), at: scene.screen(placed.node(end)) }).collect();
    if !placed.is_upright {
        handles.push(Handle { grip: Grip::MoveRun(id), at: scene.screen(placed.at(0.5)) - side });
    }
    if !placed.is_upright && is_alone && seen.system.network[id].damper.is_none() {
        handles.push(Handle { grip: Grip::Resize(id), at: scene.screen(placed.at(0.5)) + side });
    }
    handles
}

/// Later ones lie on top.
pub fn list(scene: &Scene<'_>) -> Vec<Handle> {
    let (session, network) = (scene.session, &scene.session.system().network);
    let mut handles: Vec<Handle> = Vec::new();
    let mut controls: Vec<Control> = session.control().into_iter().collect();
    for &section in scene.visible.iter().filter(|_| shows_ends(scene)) {
        let placed = scene.placed(section);
        let beyond = |end: End| {
            let (mouth, fan) =
                (Mouth::of(session.seen(), section, end), FanSymbol::of(session.seen(), &scene.view, section));
            let past_fan = fan.filter(|_| network.is_bare_at(section, end)).map_or(0.0, |fan| 2.0 * fan.radius);
            let overhang = if end == End::Far { placed.overhang } else { 0.0 };
            scene.screen(mouth.at + mouth.outward * overhang) + vector(mouth.outward) * (13.0 + past_fan)
        };
        if network.is_loose_terminal(section) {
            continue;
        }
        if network.can_extend(section)
            && network.is_clear_ahead(section)
            && !session.seen().has_symbol(section)
            && !placed.is_upright
        {
            handles.push(Handle { grip: Grip::Extend(section), at: beyond(End::Far) });
        }
        if network.root() == Some(section) && network.is_open_at(section, End::Near) {
            handles.push(Handle { grip: Grip::Behind(section), at: beyond(End::Near) });
        }
        controls.extend(
            ControlKind::iter()
                .map(|kind| Control { section, kind })
                .filter(|&control| Some(control) != session.control()),
        );
    }
    if session.is_on_plan() {
        handles.extend(of_plan_selection(scene));
    } else if let &[id] = session.selection() {
        let placed = scene.placed(id);
        let (along, side) =
            (vector(placed.heading), vector(placed.heading.right()) * (scene.thickness(id) / 2.0 + 13.0));
        let root = network
            .parent(id)
            .filter(|&parent| network.run(parent) != Some(id))
            .map_or(0.0, |parent| scene.thickness(parent) / 2.0);
        let (start, end) = (
            scene.screen(placed.start) + along * (root + 14.0),
            scene.screen(placed.end) - along * (8.0 + (placed.overhang * scene.view.scale) as f32),
        );
        if (end - start).dot(along) >= 16.0 {
            handles.push(Handle { grip: Grip::Resize(id), at: end + side });
            handles.push(Handle { grip: Grip::MoveEnd(id), at: end - side });
            handles.extend(
                network
                    .parent(id)
                    .filter(|_| !network.is_on_ring(id))
                    .map(|_| Handle { grip: Grip::Reattach(id), at: start - side }),
            );
        }
    }
    // In a fixed order, so that Tab does not jump when the selection follows it.
    controls.sort_by_key(|control| (control.section, control.kind == ControlKind::Damper));
    let handle = |control: Control| {
        Some(Handle {
            grip: Grip::Control(control),
            at: position(session, &scene.view, control, session.system().setting(control)?),
        })
    };
    handles.extend(controls.into_iter().filter_map(handle));
    handles.retain(|handle| scene.view.frame.contains(handle.at));
    handles
}

/// Takes the pointer's input for a handle, and names it for a screen reader.
pub fn interact(ui: &Ui, session: &Session, handle: &Handle) -> Response {
    let area = Rect::from_center_size(handle.at, Vec2::splat(2.0 * RADIUS + 5.0));
    let response = ui.interact(area, handle.grip.id(), Sense::click_and_drag());
    response.widget_info(|| {
        let name = format!("{} {}", handle.grip.wording().0, session.system().network[handle.grip.section()].name);
        let Grip::Control(control) = handle.grip else { return WidgetInfo::labeled(Role::Button, true, name) };
        let travel = session.system().setting(control).map_or(0.0, Setting::travel);
        WidgetInfo::slider(true, travel * if control.kind == ControlKind::Damper { 90.0 } else { 1.0 }, name)
    });
    if matches!(handle.grip, Grip::Control(_)) && response.has_focus() {
        let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    }
    response
}

/// `mark` is where the control in hand gives its design flow.
pub fn paint(scene: &Scene<'_>, handle: &Handle, response: &Response, mark: Option<Setting>) {
    let (ui, session, palette, painter) = (scene.ui, scene.session, &scene.palette, scene.ui.painter());
    let is_hot = response.hovered() || response.has_focus();
    let is_near = ui.ctx().pointer_hover_pos().is_some_and(|pointer| pointer.distance(handle.at) <= NEAR);
    if !is_hot && !is_near && !handle.is_lasting(session) {
        return;
    }
    let radius = if is_hot { RADIUS + 1.5 } else { RADIUS };
    let Grip::Control(control) = handle.grip else {
        let colour = if is_hot || !matches!(handle.grip, Grip::Extend(_) | Grip::Behind(_)) {
            theme::text_colour(ui, Colour::BLUE)
        } else {
            palette.wall
        };
        painter.circle(handle.at, radius + 0.5, palette.paper, Stroke::new(1.0, colour));
        let is_upright = matches!(handle.grip, Grip::Resize(id) if session.live.layout.get(id).heading.x.abs() < 0.5);
        painter.text(
            handle.at,
            Align2::CENTER_CENTER,
            if is_upright { "↔" } else { handle.grip.wording().1 },
            FontId::proportional(11.5),
            colour,
        );
        return;
    };
    if control.kind == ControlKind::Damper {
        let centre = scene.view.screen_from_world(session.live.layout.get(control.section).spindle());
        painter.line_segment([centre, handle.at], Stroke::new(1.0, palette.ink));
    }
    if session.control() == Some(control) {
        let track: Vec<Pos2> = (0..=24)
            .map(|step| position(session, &scene.view, control, control.kind.setting(f64::from(step) / 24.0)))
            .collect();
        painter.line(track, Stroke::new(1.0, ACCENT));
        if let Some(mark) = mark.filter(|mark| mark.kind() == control.kind) {
            painter.circle_stroke(
                position(session, &scene.view, control, mark),
                RADIUS + 2.5,
                Stroke::new(2.0, theme::text_colour(ui, Colour::GREEN)),
            );
        }
    }
    let is_locked = matches!(session.system().network[control.section].control(control.kind), Some((_, Lock::Locked)));
    painter.circle(
        handle.at,
        radius - 1.0,
        if is_locked { palette.wall } else { ACCENT },
        Stroke::new(1.5, Color32::WHITE),
    );
}
