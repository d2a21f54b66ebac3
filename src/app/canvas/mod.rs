//! The duct schematic: what is drawn, and what the pointer does to it.

mod colouring;
mod gesture;
mod handles;
mod keyboard;
mod labels;
mod overlay;
mod paint;
mod view;

use eframe::egui::{Context, Key, PointerButton, Pos2, Response, Role, Sense, Ui, WidgetInfo};

pub use colouring::ColourBy;
pub use handles::position as handle_position;
pub use paint::DETAILED;

use super::command::Command;
use super::session::Session;
use crate::network::layout::{GRID, Placed, Point};
use crate::network::{Control, ControlKind, SectionId, Setting, Tap};
use gesture::Gesture;
use paint::Scene;
use view::View;

/// How near, in points, counts as on a duct or at its end.
const REACH: f64 = 5.0;

#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct Display {
    pub colour_by: ColourBy,
    pub critical_path: bool,
    pub spacing: bool,
}

impl Default for Display {
    fn default() -> Self {
        Self { colour_by: ColourBy::Deviation, critical_path: true, spacing: false }
    }
}

#[derive(Default)]
pub struct Canvas {
    pub view: View,
    gesture: Option<Gesture>,
    /// Where the control in hand gives its design flow.
    mark: Option<Setting>,
    /// The control whose value is being typed at its handle.
    typing: Option<Control>,
    menu_tap: Option<Tap>,
    /// Where the last gesture ended, until the pointer moves on.
    resting_at: Option<Pos2>,
}

/// The duct under a point of the screen. A trunk lies over the root of its branch.
fn duct_at(session: &Session, view: &View, position: Pos2) -> Option<SectionId> {
    let point: Point = view.world_from_screen(position);
    let gap = |id: SectionId| -> f64 {
        let placed: &Placed = session.live.layout.get(id);
        ((point - placed.at(placed.share_nearest(point))).length() - placed.width / 2.0).max(0.0) * view.scale
    };
    let is_beside = |id: SectionId| -> bool {
        (point - session.live.layout.get(id).start).dot(session.live.layout.get(id).heading) >= 0.0
    };
    let near = session.live.order.iter().map(|&id| (id, gap(id))).filter(|&(_, gap)| gap <= REACH);
    let is_past = |id: SectionId| -> bool {
        let placed: &Placed = session.live.layout.get(id);
        (point - placed.end).dot(placed.heading) > placed.overhang
    };
    near.map(|(id, gap)| (id, gap + f64::from(!is_beside(id) || is_past(id))))
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(id, _)| id)
}

/// The grid point of a duct nearest to a point of the screen. Either end stands for the junction there.
fn tap_at(session: &Session, view: &View, position: Pos2) -> Option<Tap> {
    let section: SectionId = duct_at(session, view, position)?;
    let placed: &Placed = session.live.layout.get(section);
    let along: f64 = (placed.share_nearest(view.world_from_screen(position)) * placed.length() / GRID).round() * GRID;
    let network = &session.project().network;
    Some(match network.parent(section).filter(|&parent| network.run(parent) == Some(section)) {
        _ if along > placed.length() - GRID / 2.0 => Tap { section, share: 1.0 },
        Some(parent) if along == 0.0 => Tap { section: parent, share: 1.0 },
        _ => Tap { section, share: (along.max(GRID) / placed.length()).min(1.0) },
    })
}

impl Canvas {
    pub fn fit(&mut self) {
        self.view.follows_drawing = true;
    }

    pub fn zoom(&mut self, factor: f64) {
        self.view.zoom(factor, self.view.frame.center());
    }

    pub fn reveal(&mut self, session: &Session, id: SectionId) {
        self.view.reveal(session.live.layout.get(id).at(0.7));
    }

    pub fn is_dragging(&self) -> bool {
        self.gesture.is_some()
    }

    /// A tip would cover what is being drawn, or what has just been.
    fn may_explain(&self) -> bool {
        self.gesture.is_none() && self.resting_at.is_none()
    }

    pub fn take_menu_tap(&mut self) -> Option<Tap> {
        self.menu_tap.take()
    }

    /// Ends any gesture where it stands.
    pub fn let_go(&mut self, session: &mut Session) {
        self.gesture = None;
        session.end_gesture();
    }

    /// Carries a drag or a held arrow key on. It runs before anything is drawn.
    pub fn follow_input(&mut self, context: &Context, session: &mut Session) {
        let position: Option<Pos2> = context.pointer_latest_pos();
        self.resting_at = position.filter(|_| self.gesture.is_some() || self.resting_at == position);
        let Some(gesture) = &mut self.gesture else { return keyboard::nudge(context, session) };
        if context.input_mut(|input| input.consume_key(Default::default(), Key::Escape)) {
            if session.document().is_in_gesture() {
                session.undo();
            }
            context.stop_dragging();
            return self.let_go(session);
        }
        let (pointer, is_down) = context.input(|input| (gesture::Pointer::of(input), input.pointer.primary_down()));
        if let Some(pointer) = pointer {
            gesture.follow(session, &self.view, pointer, self.mark);
            if !is_down {
                gesture.finish(session, &self.view, pointer);
            }
        }
        if !is_down {
            self.let_go(session);
        }
    }

    fn begin_on_background(&mut self, ui: &Ui, session: &Session, from: Pos2) {
        if session.project().network.root().is_none() {
            self.view.put_origin_at(from);
            self.gesture = Some(Gesture::Start);
        } else if ui.input(|input| input.modifiers.shift) {
            self.gesture = Some(Gesture::Box(from));
        } else {
            self.gesture = tap_at(session, &self.view, from).map(Gesture::Branch);
        }
    }

    fn heed_background(&mut self, ui: &Ui, response: &Response, session: &mut Session) {
        if let Some(from) =
            ui.input(|input| input.pointer.press_origin()).filter(|_| response.drag_started_by(PointerButton::Primary))
        {
            self.begin_on_background(ui, session, from);
        }
        if response.dragged() && self.gesture.is_none() {
            self.view.pan(response.drag_delta());
        }
        if let Some(position) = ui.ctx().pointer_hover_pos().filter(|_| response.contains_pointer()) {
            let factor: f32 = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta().y / 250.0).exp());
            if factor != 1.0 {
                self.view.zoom(f64::from(factor), position);
            }
        }
        let Some(position) =
            response.interact_pointer_pos().filter(|_| response.clicked() || response.secondary_clicked())
        else {
            return;
        };
        match duct_at(session, &self.view, position) {
            Some(id) if response.secondary_clicked() && session.selection().contains(&id) => {}
            Some(id) if ui.input(|input| input.modifiers.shift || input.modifiers.command) => {
                session.toggle_selected(id)
            }
            under => session.select(under),
        }
        self.menu_tap = tap_at(session, &self.view, position).filter(|_| response.secondary_clicked());
        ui.ctx().request_repaint();
    }

    fn context_menu(ui: &mut Ui, session: &Session, commands: &mut Vec<Command>) {
        use Command::*;
        let groups: &[&[Command]] = match session.selected() {
            Some(_) => &[
                &[AddBranch, Extend, Split],
                &[Toggle(ControlKind::Separator), Toggle(ControlKind::Damper)],
                &[Cut, Copy, Paste, Duplicate, Delete],
            ],
            None => &[&[NewTrunk, Paste, SelectAll], &[Tidy, Fit]],
        };
        for (index, group) in groups.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            group.iter().for_each(|command| command.menu_item(ui, session, command.name(), None, commands));
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        display: &mut Display,
        mark: Option<Setting>,
        commands: &mut Vec<Command>,
    ) {
        self.mark = mark;
        let scale: colouring::Scale = colouring::Scale::of(session, display.colour_by);
        overlay::legend_bar(ui, session, display, &scale);
        self.view.frame = ui.available_rect_before_wrap();
        if self.gesture.as_ref().is_some_and(Gesture::draws) {
            self.view.follows_drawing = false;
        }
        self.view.follow(session.project().network.root().map(|_| session.live.layout.bounds));
        let response: Response = ui.allocate_rect(self.view.frame, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Duct drawing"));
        ui.set_clip_rect(self.view.frame);
        self.heed_background(ui, &response, session);

        let scene: Scene<'_> = Scene::new(ui, session, self.view, *display, &scale);
        scene.paint();
        let handles: Vec<handles::Handle> = handles::list(&scene);
        labels::paint(&scene, &handles);
        if let Some((gesture, pointer)) = self.gesture.as_ref().zip(ui.input(gesture::Pointer::of)) {
            gesture.preview(&scene, pointer);
        }
        self.show_handles(ui, session, &handles);

        let hovered: Option<SectionId> = response
            .hover_pos()
            .filter(|_| self.may_explain() && !response.dragged())
            .and_then(|at| duct_at(session, &self.view, at));
        response.context_menu(|ui| Self::context_menu(ui, session, commands));
        self.menu_tap.take_if(|_| !response.context_menu_opened() && commands.is_empty());
        if let Some(id) = hovered {
            response.on_hover_ui_at_pointer(|ui| overlay::card(ui, session, id));
        }
        overlay::messages(ui, session, self.view.frame, commands);
    }
}
