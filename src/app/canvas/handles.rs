//! The small things on the canvas that can be grabbed, or reached with Tab.

use eframe::egui::{
    Align2, Color32, CursorIcon, EventFilter, FontId, Id, Key, Pos2, Rect, Response, Role, Sense, Stroke, Ui, Vec2,
    WidgetInfo,
};

use super::Canvas;
use super::gesture::Gesture;
use super::paint::Scene;
use super::view::{View, vector};
use crate::app::session::Session;
use crate::app::theme::{self, ACCENT, Palette};
use crate::files::report::Colour;
use crate::network::layout::{Placed, Plate};
use crate::network::{Control, ControlKind, Damper, Lock, SectionId, Setting};

const RADIUS: f32 = 7.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Grip {
    Control(Control),
    Extend(SectionId),
    MoveEnd(SectionId),
    Reattach(SectionId),
    Resize(SectionId),
}

pub struct Handle {
    pub grip: Grip,
    pub at: Pos2,
}

impl Grip {
    pub fn id(self) -> Id {
        Id::unique(("handle", self))
    }

    fn section(self) -> SectionId {
        match self {
            Self::Control(Control { section: id, .. })
            | Self::Extend(id)
            | Self::MoveEnd(id)
            | Self::Reattach(id)
            | Self::Resize(id) => id,
        }
    }

    /// Its name before the section's, its sign, and what to do with it.
    fn wording(self) -> (&'static str, &'static str, &'static str) {
        const SET: &str = "Drag it, use the arrow keys, or double-click to type a value.";
        match self {
            Self::Control(Control { kind: ControlKind::Separator, .. }) => ("Separator plate of", "", SET),
            Self::Control(_) => ("Damper blade of", "", SET),
            Self::Extend(_) => ("Extend", "+", "Drag to draw more duct. A corner becomes an elbow."),
            Self::MoveEnd(_) => ("Move the end of", "✥", "Drag to stretch or turn this duct."),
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
    let placed: &Placed = session.live.layout.get(control.section);
    match setting {
        Setting::Gate(gate) => {
            let plate: Option<Plate> = session.live.layout.plate(session.project(), control.section);
            view.screen_from_world(plate.map_or(placed.start, |plate| plate.tip(gate)))
        }
        Setting::Blade(angle) => {
            let [from, to] = placed.blade(angle);
            let lever: f32 = (placed.width * view.scale / 2.0) as f32 + 11.0;
            view.screen_from_world(placed.at(Damper::POSITION)) + vector((to - from).heading()) * lever
        }
    }
}

/// Later ones lie on top.
pub fn list(scene: &Scene<'_>) -> Vec<Handle> {
    let (session, network) = (scene.session, &scene.session.project().network);
    let mut handles: Vec<Handle> = Vec::new();
    let mut controls: Vec<Control> = session.control().into_iter().collect();
    for &section in scene.visible.iter().filter(|_| shows_ends(scene)) {
        let placed: &Placed = scene.placed(section);
        if network.run(section).is_none() {
            handles.push(Handle {
                grip: Grip::Extend(section),
                at: scene.screen(placed.end + placed.heading * placed.overhang) + vector(placed.heading) * 12.0,
            });
        }
        controls.extend(
            ControlKind::ALL
                .map(|kind| Control { section, kind })
                .into_iter()
                .filter(|&control| Some(control) != session.control()),
        );
    }
    if let &[id] = session.selection() {
        let placed: &Placed = scene.placed(id);
        let (along, side): (Vec2, Vec2) =
            (vector(placed.heading), vector(placed.heading.right()) * (scene.thickness(id) / 2.0 + 13.0));
        let root: f32 = network
            .parent(id)
            .filter(|&parent| network.run(parent) != Some(id))
            .map_or(0.0, |parent| scene.thickness(parent) / 2.0);
        let (start, end): (Pos2, Pos2) = (
            scene.screen(placed.start) + along * (root + 14.0),
            scene.screen(placed.end) - along * (8.0 + (placed.overhang * scene.view.scale) as f32),
        );
        if (end - start).dot(along) >= 16.0 {
            handles.push(Handle { grip: Grip::Resize(id), at: end + side });
            handles.push(Handle { grip: Grip::MoveEnd(id), at: end - side });
            handles.extend(network.parent(id).map(|_| Handle { grip: Grip::Reattach(id), at: start - side }));
        }
    }
    // In a fixed order, so that Tab does not jump when the selection follows it.
    controls.sort_by_key(|control| (control.section, control.kind == ControlKind::Damper));
    let handle = |control: Control| {
        Some(Handle {
            grip: Grip::Control(control),
            at: position(session, &scene.view, control, session.project().setting(control)?),
        })
    };
    handles.extend(controls.into_iter().filter_map(handle));
    handles.retain(|handle| scene.view.frame.contains(handle.at));
    handles
}

impl Canvas {
    fn paint_handle(&self, ui: &Ui, session: &Session, handle: &Handle, response: &Response) {
        let (palette, painter): (Palette, _) = (Palette::of(ui), ui.painter());
        let is_hot: bool = response.hovered() || response.has_focus();
        let radius: f32 = if is_hot { RADIUS + 1.5 } else { RADIUS };
        let Grip::Control(control) = handle.grip else {
            let colour: Color32 = if is_hot || !matches!(handle.grip, Grip::Extend(_)) {
                theme::text_colour(ui, Colour::BLUE)
            } else {
                palette.wall
            };
            painter.circle(handle.at, radius + 0.5, palette.paper, Stroke::new(1.0, colour));
            let is_upright: bool =
                matches!(handle.grip, Grip::Resize(id) if session.live.layout.get(id).heading.x.abs() < 0.5);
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
            let centre: Pos2 =
                self.view.screen_from_world(session.live.layout.get(control.section).at(Damper::POSITION));
            painter.line_segment([centre, handle.at], Stroke::new(1.0, palette.ink));
        }
        if session.control() == Some(control) {
            let track: Vec<Pos2> = (0..=24)
                .map(|step| position(session, &self.view, control, control.kind.setting(f64::from(step) / 24.0)))
                .collect();
            painter.line(track, Stroke::new(1.0, ACCENT));
            if let Some(mark) = self.mark.filter(|mark| mark.kind() == control.kind) {
                painter.circle_stroke(
                    position(session, &self.view, control, mark),
                    RADIUS + 2.5,
                    Stroke::new(2.0, theme::text_colour(ui, Colour::GREEN)),
                );
            }
        }
        let is_locked: bool =
            matches!(session.project().network[control.section].control(control.kind), Some((_, Lock::Locked)));
        painter.circle(
            handle.at,
            radius - 1.0,
            if is_locked { palette.wall } else { ACCENT },
            Stroke::new(1.5, Color32::WHITE),
        );
    }

    fn heed_control(&mut self, response: &Response, session: &mut Session, control: Control) {
        let Some(setting) = session.project().setting(control) else { return };
        let name: String =
            format!("{} {}", Grip::Control(control).wording().0, session.project().network[control.section].name);
        response.widget_info(|| {
            WidgetInfo::slider(
                true,
                setting.travel() * if control.kind == ControlKind::Damper { 90.0 } else { 1.0 },
                &name,
            )
        });
        if response.gained_focus() {
            session.select_control(control);
        }
        if response.has_focus() {
            let arrows: EventFilter =
                EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
            response.ctx.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        }
        if response.double_clicked()
            || (response.has_focus() && response.ctx.input(|input| input.key_pressed(Key::Enter)))
        {
            self.typing = Some(control);
        }
    }

    pub(super) fn show_handles(&mut self, ui: &mut Ui, session: &mut Session, handles: &[Handle]) {
        let was_typing: bool = self.typing.is_some();
        for handle in handles {
            let response: Response = ui.interact(
                Rect::from_center_size(handle.at, Vec2::splat(2.0 * RADIUS + 5.0)),
                handle.grip.id(),
                Sense::click_and_drag(),
            );
            let (id, (name, _, advice)) = (handle.grip.section(), handle.grip.wording());
            match handle.grip {
                Grip::Control(control) => self.heed_control(&response, session, control),
                _ => response.widget_info(|| {
                    WidgetInfo::labeled(Role::Button, true, format!("{name} {}", session.project().network[id].name))
                }),
            }
            self.paint_handle(ui, session, handle, &response);
            let is_held: bool = response.is_pointer_button_down_on();
            let grabs: bool = (is_held || response.clicked()) && ui.input(|input| input.pointer.primary_pressed());
            // A tap on a touchpad presses and releases within one frame; the next frame ends its gesture.
            let from: Option<Pos2> = ui.input(|input| input.pointer.press_origin().or(input.pointer.interact_pos()));
            if let Some(from) = from.filter(|_| grabs) {
                self.gesture = Some(Gesture::of_handle(handle, from, session));
                if matches!(handle.grip, Grip::Control(_)) {
                    response.request_focus();
                }
                ui.ctx().request_repaint();
            }
            if self.may_explain() {
                response.on_hover_cursor(CursorIcon::Grab).on_hover_text(advice);
            }
        }
        self.typing.take_if(|control| session.control() != Some(*control));
        if let Some(handle) = handles.iter().find(|handle| Some(handle.grip) == self.typing.map(Grip::Control)) {
            self.type_at(ui.ctx(), session, handle.at, was_typing);
        }
    }
}
