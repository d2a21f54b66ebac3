//! What clicks, drags and keys do to a sketch.

use airsplit_model::drawing::Bounds;
use airsplit_model::network::{Point, RunEnd};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Length;
use eframe::egui::{Context, Event, Key, Modifiers, PointerButton, Pos2, Response, Ui};

use super::sketch::Sketch;
use super::snap::{SketchPoint, Snap};
use crate::app::canvas::view::CanvasView;
use crate::app::commands::action::{Action, Actions};
use crate::app::commands::tool::Tool;
use crate::app::edits::plan_edits;
use crate::app::edits::plan_edits::PlanContext;
use crate::app::state::session::Session;

/// Two clicks that are fewer points apart than this are in the same place.
const SAME_PLACE: f32 = 6.0;
/// No terminal is placed within this many metres of another.
const MIN_TERMINAL_SPACING: f64 = 0.1;

/// The pointer.
impl Sketch {
    /// A click adds a point, and a right click ends the sketch. A drag gives a grid of terminals or a rectangular
    /// room. With the other tools a drag counts as two clicks.
    pub fn handle_pointer(
        &mut self,
        ui: &Ui,
        response: &Response,
        session: &Session,
        view: &CanvasView,
        actions: &mut Actions,
    ) {
        let Some(position) = response.interact_pointer_pos() else { return };
        let snap = self.snap(ui.ctx(), session, view);

        if !self.is_begun()
            && response.drag_started_by(PointerButton::Primary)
            && let Some(pressed_at) = ui.input(|input| input.pointer.press_origin())
        {
            self.add_point(session, snap, pressed_at, actions);
            return;
        }
        if response.secondary_clicked() {
            self.finish_into(session, actions);
            return;
        }
        let is_drag_over = response.drag_stopped_by(PointerButton::Primary);
        if !response.clicked() && !is_drag_over {
            return;
        }

        match (self.tool, &self.points[..]) {
            (Tool::Terminals(direction), _) => {
                self.place_terminals(session, direction, snap.grid_point(position), actions);
                self.finish(session);
            }
            (Tool::Room, &[corner]) if is_drag_over => {
                self.points = corner.at.rectangle_to(snap.grid_point(position)).map(SketchPoint::unattached).to_vec();
                self.finish_into(session, actions);
            }
            _ => self.add_point(session, snap, position, actions),
        }
    }

    fn finish_into(&mut self, session: &Session, actions: &mut Actions) {
        if let Some(edit) = self.finish(session) {
            actions.apply(edit);
        }
    }

    /// Adds the next point, and ends the sketch if that point completes it.
    fn add_point(&mut self, session: &Session, snap: Snap<'_>, position: Pos2, actions: &mut Actions) {
        let point = self.next_point(session, snap, position);
        let is_typed = self.is_typing();
        self.typed_length.clear();

        // A double click ends the sketch, but not on its first point.
        if !is_typed && self.repeats_last_point(snap.view, point, position) {
            if self.points.len() > 1 {
                self.finish_into(session, actions);
            }
            return;
        }
        if self.tool == Tool::Room && self.points.len() > 2 && is_same_place(snap.view, self.points[0], point) {
            self.finish_into(session, actions);
            return;
        }

        if !self.is_begun() {
            let system = self.system_drawn_in(session, snap, position).id;
            self.begun_in = Some((system, session.level()));
            actions.push(Action::DrawIn(system));
        }
        self.points.push(point);
        self.last_click = if is_typed { None } else { Some(position) };

        if self.tool == Tool::Measure
            && let [first, second] = self.points[..]
        {
            actions.push(Action::Measured([first.at, second.at]));
            self.finish(session);
        } else if self.points.len() > 1 && point.anchor != RunEnd::Air {
            self.finish_into(session, actions);
        }
    }

    /// Snapping can put the two points of a double click far apart, so the clicks themselves are compared too.
    fn repeats_last_point(&self, view: &CanvasView, point: SketchPoint, position: Pos2) -> bool {
        self.points.last().is_some_and(|&last| is_same_place(view, last, point))
            || self.last_click.is_some_and(|click| click.distance(position) < SAME_PLACE)
    }

    /// Places one terminal at `last`, or a grid from the start of the drag to `last`.
    fn place_terminals(&self, session: &Session, direction: Direction, last: Point, actions: &mut Actions) {
        let first = self.points.first().map_or(last, |point| point.at);
        let settings = self.settings.terminals(direction);

        // A double click, or a grid dragged twice, must not stack terminals where they would hide each other.
        let mut places = settings.grid(first, last).places;
        places.retain(|&place| !has_terminal_at(session, place));

        if !places.is_empty() {
            let edit = plan_edits::place_terminals(PlanContext::of(session), direction, settings.style.clone(), places);
            actions.push(Action::PlaceTerminals(edit));
        }
    }
}

/// The keyboard.
impl Sketch {
    /// Digits give the length of the next piece. Enter adds that piece, and Escape drops the typed length. With nothing
    /// typed, either key ends the sketch. Backspace removes the last character, or else the last point.
    pub fn handle_keys(&mut self, context: &Context, session: &Session, view: &CanvasView, actions: &mut Actions) {
        if self.draws_lines() {
            self.take_typed_text(context);
        }

        if take_key(context, Key::Backspace) {
            if self.is_typing() {
                self.typed_length.pop();
            } else {
                self.points.pop();
                self.last_click = None;
            }
        }

        let is_entered = take_key(context, Key::Enter);
        let is_escaped = take_key(context, Key::Escape);
        if !is_entered && !is_escaped {
            return;
        }
        if !self.is_typing() {
            self.finish_into(session, actions);
        } else if is_escaped {
            self.typed_length.clear();
        } else {
            self.add_typed_point(context, session, view, actions);
        }
    }

    /// A length starts with a digit or a decimal mark. Any text may follow, since it can be a unit.
    fn take_typed_text(&mut self, context: &Context) {
        for event in context.input(|input| input.events.clone()) {
            let Event::Text(text) = event else { continue };
            let starts_number = text.starts_with(|first: char| first.is_ascii_digit() || matches!(first, '.' | ','));
            if self.is_typing() || starts_number {
                self.typed_length.push_str(&text);
            }
        }
    }

    fn add_typed_point(&mut self, context: &Context, session: &Session, view: &CanvasView, actions: &mut Actions) {
        match (session.units.read::<Length>(&self.typed_length), context.pointer_latest_pos()) {
            (Ok(length), Some(position)) if length.0 > 0.0 => {
                let snap = self.snap(context, session, view);
                self.add_point(session, snap, position, actions);
            }
            (Ok(_), _) => actions.warn("Point the way, and type a length above zero.".to_owned()),
            (Err(error), _) => actions.warn(format!("That is no length: {error}.")),
        }
    }
}

/// Returns whether the key was pressed, and keeps the press from calling a command.
fn take_key(context: &Context, key: Key) -> bool {
    context.input_mut(|input| input.consume_key(Modifiers::NONE, key))
}

fn is_same_place(view: &CanvasView, first: SketchPoint, second: SketchPoint) -> bool {
    view.screen_from_world(first.at).distance(view.screen_from_world(second.at)) < SAME_PLACE
}

/// Whether any system has a terminal at this place, on the level that is shown.
fn has_terminal_at(session: &Session, place: Point) -> bool {
    for shown in session.shown_systems() {
        for id in shown.ducts_within(Bounds::around(place, MIN_TERMINAL_SPACING)) {
            if shown.has_symbol(id) && (shown.placed(id).tapped(1.0) - place).length() < MIN_TERMINAL_SPACING {
                return true;
            }
        }
    }
    false
}
