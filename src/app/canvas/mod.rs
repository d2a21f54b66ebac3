//! The drawing: what is shown, and what the pointer does to it.

mod backdrop;
mod colouring;
pub mod display;
mod ends;
mod gesture;
mod handles;
mod hit;
mod isometric;
mod keyboard;
mod kit;
mod labels;
mod loudness;
mod menu;
mod overlay;
mod paint;
mod shifting;
mod sketch;
mod snap;
mod surroundings;
mod symbols;
mod toolbox;
mod view;

use airsplit_model::drawing::Bounds;
use airsplit_model::network::{Point, SectionId, Setting, SystemId, Tap};
use backdrop::Backdrop;
use eframe::egui::{
    Align2, Context, CursorIcon, Key, PointerButton, Popup, Pos2, Rect, Response, Role, Sense, Ui, Vec2, WidgetInfo,
};
use gesture::{Gesture, Pointer};
pub use handles::position as handle_position;
use handles::{Grip, Handle};
use hit::{clicked_at, neighbour_at, tap_at};
use isometric::Overview;
use keyboard::Typing;
pub use paint::DETAILED;
use paint::Scene;
use shifting::Shift;
use sketch::Sketch;
use view::View;

use crate::app::canvas::display::Display;
use crate::app::commands::action::{Action, Actions};
use crate::app::commands::command::Command;
use crate::app::commands::tool::Tool;
use crate::app::edits::edit::Subject;
use crate::app::state::session::Session;

/// What the pointer is dragging.
enum Drag {
    Gesture(Gesture),
    Shift(Shift),
}

#[derive(Default)]
pub struct Canvas {
    pub view: View,
    /// The schematic last shown. All the systems of a plan share one view.
    schematic: Option<SystemId>,
    drag: Option<Drag>,
    sketch: Sketch,
    pub backdrop: Backdrop,
    /// While the isometric view stands in for the plan.
    overview: Option<Overview>,
    /// Where the control in hand gives its design flow.
    mark: Option<Setting>,
    typing: Option<Typing>,
    menu_tap: Option<Tap>,
    /// By either button.
    clicked_tap: Option<Tap>,
    /// Where the pointer is on the drawing, or where the context menu was opened.
    pointed: Option<Point>,
    /// Where the last gesture ended, until the pointer moves on.
    resting_at: Option<Pos2>,
    /// From a tool's first click until it is put down, nothing may move under the pointer.
    holds_view: bool,
}

/// The view and the tools.
impl Canvas {
    fn view_in_use(&mut self) -> &mut View {
        self.overview.as_mut().map_or(&mut self.view, |overview| &mut overview.view)
    }

    pub fn fit(&mut self) {
        self.view_in_use().follows_drawing = true;
        self.holds_view = false;
    }

    pub fn zoom(&mut self, factor: f64) {
        let view = self.view_in_use();
        view.zoom(factor, view.frame.center());
    }

    pub fn zoom_to_selection(&mut self, session: &Session) {
        let room = if let Some(Subject::Room(id)) = session.place() {
            Some(&session.project().shared().rooms[id])
        } else {
            None
        };
        let ducts = session.selection().iter().map(|&id| session.live.layout.get(id).bounds());
        self.enter(session);
        if let Some(bounds) =
            ducts.chain(room.and_then(|room| Bounds::of(room.outline.iter().copied()))).reduce(Bounds::union)
        {
            self.overview = None;
            self.view.close_in(bounds);
        }
    }

    pub fn reveal(&mut self, session: &Session, id: SectionId) {
        self.view.reveal(session.live.layout.get(id).end, view::margin(session));
    }

    pub fn tool(&self) -> Tool {
        self.sketch.tool
    }

    pub fn take_up(&mut self, tool: Tool, session: &mut Session) {
        self.let_go(session);
        self.sketch.tool = tool;
        self.overview.take_if(|_| tool != Tool::Select);
    }

    pub fn toggle_isometric(&mut self) {
        self.overview = self.overview.is_none().then(Overview::default);
        self.sketch.tool = Tool::Select;
    }

    /// For another document.
    pub fn clear(&mut self) {
        *self = Self { view: View::within(self.view.frame), ..Self::default() };
    }

    /// Starts afresh on turning to another schematic, or between a schematic and the plan.
    fn enter(&mut self, session: &Session) {
        let schematic = (!session.is_on_plan() && !session.live.order.is_empty()).then_some(session.active());
        let has_begun = self.schematic.is_none() && !self.view.is_on_plan;
        if std::mem::replace(&mut self.schematic, schematic) != schematic && !has_begun {
            (self.view, self.drag, self.typing) = (View::within(self.view.frame), None, None);
        }
        self.view.set_grid(session, self.sketch.tool);
        if !Command::Use(self.sketch.tool).is_possible(session) {
            self.sketch.tool = Tool::Select;
        }
        self.overview.take_if(|_| !Command::ToggleIsometric.is_possible(session));
    }

    /// Whether a sharper picture of the plan is on its way.
    pub fn is_drawing_plan(&self, session: &Session) -> bool {
        session.underlay().is_some() && self.overview.is_none() && self.backdrop.is_drawing()
    }

    pub fn pointed(&self) -> Option<Point> {
        self.pointed
    }

    pub fn take_clicked_tap(&mut self) -> Option<Tap> {
        self.clicked_tap.take()
    }

    pub fn take_menu_tap(&mut self) -> Option<Tap> {
        self.menu_tap.take()
    }
}

/// Input.
impl Canvas {
    /// Whether plain keys belong to what is going on, and call no command.
    pub fn holds_keys(&self) -> bool {
        self.drag.is_some() || self.sketch.is_typing()
    }

    /// A tip would cover what is being drawn, or what has just been.
    fn may_explain(&self) -> bool {
        self.drag.is_none() && self.resting_at.is_none() && self.sketch.tool == Tool::Select
    }

    /// Keeps the run or the room that is being drawn, as far as it has come.
    pub fn end_sketch(&mut self, session: &mut Session) {
        self.sketch.drop_if_stale(session);
        if let Some(edit) = self.sketch.finish(session) {
            session.apply(edit);
        }
    }

    /// Ends any gesture where it stands.
    pub fn let_go(&mut self, session: &mut Session) {
        self.drag = None;
        session.end_gesture();
        self.end_sketch(session);
    }

    /// Carries a drag, a sketch or a held arrow key on. It runs before anything is drawn.
    pub fn follow_input(&mut self, context: &Context, session: &mut Session) -> Actions {
        let (position, mut actions) = (context.pointer_latest_pos(), Actions::default());
        self.resting_at = position.filter(|_| self.drag.is_some() || self.resting_at == position);
        self.sketch.drop_if_stale(session);
        if self.drag.is_some() {
            self.follow_drag(context, session);
        } else if !self.sketch.is_begun() {
            keyboard::nudge(context, session);
        } else if !context.text_edit_focused() && !Popup::is_any_open(context) {
            self.sketch.heed_keys(context, session, &self.view, &mut actions);
        }
        actions
    }

    fn follow_drag(&mut self, context: &Context, session: &mut Session) {
        if context.input_mut(|input| input.consume_key(Default::default(), Key::Escape)) {
            if session.document().is_in_gesture() {
                session.undo();
            }
            context.stop_dragging();
            return self.let_go(session);
        }
        let (pointer, is_down) = context.input(|input| (Pointer::of(input), input.pointer.primary_down()));
        match (&mut self.drag, pointer) {
            (Some(Drag::Gesture(gesture)), Some(pointer)) => {
                gesture.follow(session, &self.view, pointer, self.mark);
                if !is_down && let Some(id) = gesture.finish(session, &self.view, pointer) {
                    self.view.reveal(session.live.layout.get(id).end, view::PLAN_MARGIN);
                }
            }
            (Some(Drag::Shift(shift)), Some(pointer)) => {
                shift.follow(session, &self.view, pointer);
                if !is_down && let Some(edit) = shift.finish(session, &self.view, pointer) {
                    session.apply(edit);
                }
            }
            _ => {}
        }
        if !is_down {
            self.let_go(session);
        }
    }

    /// None leaves the drag to pan the view.
    fn drag_from(&mut self, ui: &Ui, session: &Session, from: Pos2) -> Option<Drag> {
        if session.system().network.root().is_none() && !session.is_on_plan() {
            self.view.put_origin_at(from);
            return Some(Drag::Gesture(Gesture::Start));
        }
        if ui.input(|input| input.modifiers.shift) {
            return Some(Drag::Gesture(Gesture::Box(from)));
        }
        let branch = || tap_at(session.seen(), &self.view, from).map(Gesture::Branch).map(Drag::Gesture);
        let underlay = || Shift::of_underlay(session, from).map(Drag::Shift);
        Shift::of_symbol(session, &self.view, from).map(Drag::Shift).or_else(branch).or_else(underlay)
    }

    /// A duct of this system, or else one of another, or else a room.
    fn heed_click(&self, ui: &Ui, response: &Response, session: &Session, position: Pos2, actions: &mut Actions) {
        let room = || session.project().shared().room_at(self.view.world_from_screen(position), Some(session.level()?));
        match clicked_at(session.seen(), &self.view, position) {
            Some(id) if response.secondary_clicked() && session.selection().contains(&id) => {}
            Some(id) if ui.input(|input| input.modifiers.shift || input.modifiers.command) => {
                actions.push(Action::ToggleSelected(id))
            }
            Some(id) => actions.push(Action::Select(id)),
            None if let Some((system, id)) = neighbour_at(session, &self.view, position) => {
                actions.push(Action::TurnTo(Subject::System(system)));
                actions.push(Action::Select(id));
            }
            None => actions.push(room().map_or(Action::SelectNone, |room| Action::TurnTo(Subject::Room(room)))),
        }
    }

    fn heed_background(&mut self, ui: &Ui, response: &Response, session: &Session, actions: &mut Actions) {
        // On the press already, so that a drag finds that system active.
        let pressed = response
            .interact_pointer_pos()
            .filter(|_| ui.input(|input| input.pointer.primary_pressed() && !input.modifiers.shift));
        if let Some((system, _)) = pressed.and_then(|position| neighbour_at(session, &self.view, position)) {
            actions.push(Action::TurnTo(Subject::System(system)));
        }
        if let Some(from) =
            ui.input(|input| input.pointer.press_origin()).filter(|_| response.drag_started_by(PointerButton::Primary))
        {
            self.drag = self.drag_from(ui, session, from);
        }
        if let Some(position) =
            response.interact_pointer_pos().filter(|_| response.clicked() || response.secondary_clicked())
        {
            self.heed_click(ui, response, session, position, actions);
            let tap = tap_at(session.seen(), &self.view, position);
            (self.menu_tap, self.clicked_tap) = (tap.filter(|_| response.secondary_clicked()), tap);
            ui.ctx().request_repaint();
        }
    }

    fn show_handle(&mut self, scene: &Scene<'_>, actions: &mut Actions, handle: &Handle) {
        let (ui, session) = (scene.ui, scene.session);
        let response = handles::interact(ui, session, handle);
        handles::paint(scene, handle, &response, self.mark);
        let is_held = response.is_pointer_button_down_on();
        let grabs = (is_held || response.clicked()) && ui.input(|input| input.pointer.primary_pressed());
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
            let gesture = || Drag::Gesture(Gesture::of_handle(handle, from, session));
            self.drag = Some(Shift::of_handle(handle.grip, session, from).map_or_else(gesture, Drag::Shift));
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
        // The click that opens the menu has yet to change the selection, and the menu is sized in this frame.
        let is_on_duct = if response.secondary_clicked() {
            response.interact_pointer_pos().and_then(|at| clicked_at(session.seen(), &self.view, at)).is_some()
        } else {
            session.selected().is_some()
        };
        let chosen = menu::show(response, session, is_on_duct);
        self.menu_tap.take_if(|_| !response.context_menu_opened() && chosen.is_none());
        // It stays put until the pointer moves, since the clipboard answers the menu's Paste a frame later.
        if !response.context_menu_opened()
            && chosen.is_none()
            && response.ctx.input(|input| input.pointer.delta() != Vec2::ZERO)
        {
            let position = response.ctx.pointer_hover_pos().filter(|_| response.contains_pointer());
            self.pointed = position.map(|position| self.view.world_from_screen(position));
        }
        actions.run(chosen);
    }
}

/// Painting.
impl Canvas {
    fn show_drawing(&mut self, ui: &Ui, response: Response, scene_of: SceneParts<'_>, actions: &mut Actions) {
        let SceneParts { session, display, scale, covered } = scene_of;
        let is_selecting = self.sketch.tool == Tool::Select;
        // A tap on a touchpad is over within one frame.
        let is_pressed = response.is_pointer_button_down_on() || response.clicked();
        self.holds_view = !is_selecting && (self.holds_view || is_pressed);
        let draws = match &self.drag {
            Some(Drag::Gesture(gesture)) => gesture.draws(),
            Some(Drag::Shift(_)) => true,
            // An underlay keeps the view steady as the drawing grows.
            None => !is_selecting && view::sheet(session).is_none() && is_pressed,
        };
        self.view.follows_drawing &= !draws;
        if !self.holds_view {
            self.view.follow(view::drawing_bounds(session), view::margin(session));
        }
        self.view.set_grid(session, self.sketch.tool);
        if is_selecting {
            self.heed_background(ui, &response, session, actions);
        } else {
            self.sketch.heed_pointer(ui, &response, session, &self.view, actions);
        }
        self.view.steer(ui, &response, is_selecting && self.drag.is_none());

        let scene = Scene::new(ui, session, self.view, display, scale);
        scene.paper();
        if let Some(underlay) = session.underlay() {
            self.backdrop.paint(&scene.painter, &self.view, &scene.palette, underlay);
        }
        surroundings::paint(&scene);
        scene.paint();
        symbols::paint(&scene);
        let handles: Vec<Handle> = if is_selecting { handles::list(&scene) } else { Vec::new() };
        labels::paint(&scene, &handles, covered);
        match (&self.drag, ui.input(Pointer::of)) {
            (Some(Drag::Gesture(gesture)), Some(pointer)) => gesture.preview(&scene, pointer),
            (Some(Drag::Shift(shift)), Some(pointer)) => shift.preview(&scene, pointer),
            _ => {}
        }
        if !is_selecting {
            self.sketch.preview(&scene, &response);
            response.on_hover_cursor(CursorIcon::Crosshair);
            return;
        }
        handles.iter().for_each(|handle| self.show_handle(&scene, actions, handle));
        self.show_typing(ui.ctx(), session, actions, &handles);
        let pointer = response.hover_pos().filter(|_| self.may_explain() && !response.dragged());
        self.context_menu(&response, session, actions);
        if let Some(id) = pointer.and_then(|at| clicked_at(session.seen(), &self.view, at)) {
            response.on_hover_ui_at_pointer(|ui| overlay::card(ui, session, id));
        }
    }

    /// Returns what they cover.
    fn show_bars(
        &mut self,
        ui: &Ui,
        session: &Session,
        display: &mut Display,
        scale: &colouring::Scale,
        actions: &mut Actions,
    ) -> Vec<Rect> {
        let (frame, tool) = (self.view.frame, self.sketch.tool);
        let top = overlay::bar(ui, "tools", frame, Align2::LEFT_TOP, |ui| {
            if Command::Use(Tool::Room).is_possible(session) || tool != Tool::Select {
                toolbox::tools(ui, session, &self.sketch, actions);
            }
            match tool {
                Tool::Select if self.overview.is_some() => overlay::isometric_legend(ui),
                Tool::Select => overlay::legend(ui, session, display, scale),
                _ => toolbox::settings(ui, session, tool, &mut self.sketch.kit, actions),
            }
        });
        let corner = session.is_on_plan().then(|| {
            overlay::bar(ui, "navigator", frame, Align2::RIGHT_BOTTOM, |ui| {
                toolbox::navigator(ui, session, self.overview.is_some(), actions)
            })
        });
        [top].into_iter().chain(corner).collect()
    }

    fn hint(&self, session: &Session) -> String {
        match (self.overview.as_ref().and_then(Overview::key), self.backdrop.failure().zip(session.underlay())) {
            (Some(key), _) => key,
            (_, Some((failure, underlay))) => {
                format!("⚠ {} cannot be shown: {failure}. The ducts are not affected.", underlay.file.name)
            }
            _ => overlay::hint(session, self.sketch.tool).to_owned(),
        }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &Session, display: &mut Display, mark: Option<Setting>) -> Actions {
        let mut actions = Actions::default();
        if self.holds_view {
            self.view.hold_still_in(ui.available_rect_before_wrap());
        }
        self.view.frame = ui.available_rect_before_wrap();
        self.enter(session);
        self.sketch.drop_if_stale(session);
        self.mark = mark;
        let scale = colouring::Scale::of(session, display.colour_by);
        let covered = self.show_bars(ui, session, display, &scale, &mut actions);
        let response = ui.allocate_rect(self.view.frame, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Duct drawing"));
        ui.set_clip_rect(self.view.frame);
        self.view_in_use().covered_top = covered[0].max.y - self.view.frame.min.y;
        match &mut self.overview {
            Some(overview) => overview.show(ui, &response, session, &mut actions),
            None => self.show_drawing(
                ui,
                response,
                SceneParts { session, display: *display, scale: &scale, covered: &covered },
                &mut actions,
            ),
        }
        overlay::foot(
            ui,
            self.view.frame.with_max_x(covered.get(1).map_or(self.view.frame.max.x, |it| it.min.x)),
            &self.hint(session),
        );
        overlay::messages(ui, session, &mut actions, &self.view, self.sketch.tool);
        actions
    }
}

struct SceneParts<'a> {
    session: &'a Session,
    display: Display,
    scale: &'a colouring::Scale,
    /// By the bars.
    covered: &'a [Rect],
}
