//! The duct schematic: what is drawn, and what the pointer does to it.

mod colouring;
mod ends;
mod gesture;
mod handles;
mod hit;
mod keyboard;
mod labels;
mod overlay;
mod paint;
mod symbols;
mod view;

use eframe::egui::{Context, CursorIcon, Key, PointerButton, Pos2, Response, Role, Sense, Ui, WidgetInfo};

pub use handles::position as handle_position;
pub use paint::DETAILED;

use super::action::{Action, Actions};
use super::command::Command;
use super::display::Display;
use super::session::Session;
use crate::network::{ControlKind, SectionId, Setting, SystemId, Tap};
use gesture::Gesture;
use handles::{Grip, Handle};
use hit::{clicked_at, tap_at};
use keyboard::Typing;
use paint::Scene;
use view::View;

#[derive(Default)]
pub struct Canvas {
    pub view: View,
    /// The system last shown.
    system: Option<SystemId>,
    gesture: Option<Gesture>,
    /// Where the control in hand gives its design flow.
    mark: Option<Setting>,
    typing: Option<Typing>,
    menu_tap: Option<Tap>,
    /// Where the last gesture ended, until the pointer moves on.
    resting_at: Option<Pos2>,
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
        if session.system().network.root().is_none() {
            self.view.put_origin_at(from);
            self.gesture = Some(Gesture::Start);
        } else if ui.input(|input| input.modifiers.shift) {
            self.gesture = Some(Gesture::Box(from));
        } else {
            self.gesture = tap_at(session, &self.view, from).map(Gesture::Branch);
        }
    }

    fn heed_background(&mut self, ui: &Ui, response: &Response, session: &Session, actions: &mut Actions) {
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
        match clicked_at(session, &self.view, position) {
            Some(id) if response.secondary_clicked() && session.selection().contains(&id) => {}
            Some(id) if ui.input(|input| input.modifiers.shift || input.modifiers.command) => {
                actions.push(Action::ToggleSelected(id))
            }
            under => actions.push(under.map_or(Action::SelectNone, Action::Select)),
        }
        self.menu_tap = tap_at(session, &self.view, position).filter(|_| response.secondary_clicked());
        ui.ctx().request_repaint();
    }

    fn show_handle(&mut self, scene: &Scene<'_>, actions: &mut Actions, handle: &Handle) {
        let (ui, session) = (scene.ui, scene.session);
        let response = handles::interact(ui, session, handle);
        handles::paint(scene, handle, &response, self.mark);
        let is_held: bool = response.is_pointer_button_down_on();
        let grabs: bool = (is_held || response.clicked()) && ui.input(|input| input.pointer.primary_pressed());
        // A tap on a touchpad presses and releases within one frame; the next frame ends its gesture.
        let from = ui.input(|input| input.pointer.press_origin().or(input.pointer.interact_pos())).filter(|_| grabs);
        if let Grip::Control(control) = handle.grip {
            if response.double_clicked() || (response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter))) {
                self.typing = Some(Typing::new(control));
            }
            if response.gained_focus() || from.is_some() {
                actions.push(Action::SelectControl(control));
            }
            if from.is_some() {
                response.request_focus();
            }
        }
        if let Some(from) = from {
            self.gesture = Some(Gesture::of_handle(handle, from, session));
            actions.push(Action::BeginGesture);
        }
        if self.may_explain() {
            let (_, _, advice) = handle.grip.wording();
            response.on_hover_cursor(CursorIcon::Grab).on_hover_text(advice);
        }
    }

    fn show_typing(&mut self, context: &Context, session: &Session, actions: &mut Actions, handles: &[Handle]) {
        self.typing.take_if(|typing| {
            let handle = handles.iter().find(|handle| handle.grip == Grip::Control(typing.control));
            session.control() != Some(typing.control)
                || handle.is_some_and(|handle| typing.show(context, session, actions, handle.at))
        });
    }

    fn context_menu(&mut self, response: &Response, session: &Session, actions: &mut Actions) {
        use Command::*;
        // The click that opens the menu has yet to change the selection, and the menu is sized in this frame.
        let is_on_duct = if response.secondary_clicked() {
            response.interact_pointer_pos().and_then(|at| clicked_at(session, &self.view, at)).is_some()
        } else {
            session.selected().is_some()
        };
        let groups: &[&[Command]] = if is_on_duct {
            &[
                &[AddBranch, Extend, Split],
                &[Toggle(ControlKind::Separator), Toggle(ControlKind::Damper), ToggleFan],
                &[Cut, Copy, Paste, Duplicate, Delete],
            ]
        } else {
            &[&[NewTrunk, Paste, SelectAll], &[Tidy, Fit]]
        };
        let mut chosen: Option<Command> = None;
        response.context_menu(|ui| {
            for (index, group) in groups.iter().enumerate() {
                if index > 0 {
                    ui.separator();
                }
                for command in *group {
                    chosen = command.menu_item(ui, session, command.name(), None).or(chosen);
                }
            }
        });
        self.menu_tap.take_if(|_| !response.context_menu_opened() && chosen.is_none());
        actions.run(chosen);
    }

    pub fn show(&mut self, ui: &mut Ui, session: &Session, display: &mut Display, mark: Option<Setting>) -> Actions {
        let mut actions = Actions::default();
        if self.system != Some(session.active()) {
            *self = Self { system: Some(session.active()), ..Self::default() };
        }
        self.mark = mark;
        let scale: colouring::Scale = colouring::Scale::of(session, display.colour_by);
        overlay::legend_bar(ui, session, display, &scale);
        self.view.frame = ui.available_rect_before_wrap();
        if self.gesture.as_ref().is_some_and(Gesture::draws) {
            self.view.follows_drawing = false;
        }
        self.view.follow(session.system().network.root().map(|_| session.live.layout.bounds));
        let response: Response = ui.allocate_rect(self.view.frame, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Duct drawing"));
        ui.set_clip_rect(self.view.frame);
        self.heed_background(ui, &response, session, &mut actions);

        let scene: Scene<'_> = Scene::new(ui, session, self.view, *display, &scale);
        scene.paint();
        symbols::paint(&scene);
        let handles: Vec<Handle> = handles::list(&scene);
        labels::paint(&scene, &handles);
        if let Some((gesture, pointer)) = self.gesture.as_ref().zip(ui.input(gesture::Pointer::of)) {
            gesture.preview(&scene, pointer);
        }
        handles.iter().for_each(|handle| self.show_handle(&scene, &mut actions, handle));
        self.show_typing(ui.ctx(), session, &mut actions, &handles);

        let hovered: Option<SectionId> = response
            .hover_pos()
            .filter(|_| self.may_explain() && !response.dragged())
            .and_then(|at| clicked_at(session, &self.view, at));
        self.context_menu(&response, session, &mut actions);
        if let Some(id) = hovered {
            response.on_hover_ui_at_pointer(|ui| overlay::card(ui, session, id));
        }
        overlay::messages(ui, session, &mut actions, self.view.frame);
        actions
    }
}
