//! What is being drawn with a tool, point by point, until it becomes an edit.

use airsplit_model::drawing::Bounds;
use airsplit_model::network::{Anchor, End, LevelId, Point, Room, Run, SystemId, Tap};
use airsplit_model::units::{Length, count_of};
use eframe::egui::{Context, Event, Key, Modifiers, PointerButton, Pos2, Response, Shape, Stroke, Ui};

use super::kit::Kit;
use super::paint::Scene;
use super::snap::{Lead, Snap, Spot};
use super::symbols;
use super::view::View;
use crate::app::commands::action::{Action, Actions};
use crate::app::commands::tool::Tool;
use crate::app::edits::edit::Edit;
use crate::app::edits::plan_edits;
use crate::app::edits::plan_edits::Site;
use crate::app::state::seen::Seen;
use crate::app::state::session::Session;
use crate::app::widgets::theme::ACCENT;

/// In points. A click this near to the last one is a double click.
const SAME_SPOT: f32 = 6.0;
/// In m². An outline with less was a slip.
const LEAST_ROOM: f64 = 0.25;

#[derive(Default)]
pub struct Sketch {
    pub tool: Tool,
    pub kit: Kit,
    spots: Vec<Spot>,
    /// The length of the next piece, as far as it is typed.
    typed: String,
    /// Where the last click was.
    clicked: Option<Pos2>,
    /// Whose ducts the spots are on.
    home: Option<(SystemId, Option<LevelId>)>,
}

/// The system that a run from here belongs to: the one under the pointer, or else one that waits for its fan.
fn owner<'a>(session: &'a Session, snap: Snap<'_>, position: Pos2) -> Seen<'a> {
    let lacks_fan =
        |seen: &Seen<'_>| seen.live.fans.is_empty() && (seen.id == session.active() || !seen.live.order.is_empty());
    session
        .all_seen()
        .find(|&seen| snap.anchored(seen, position).is_some())
        .or_else(|| session.all_seen().find(lacks_fan))
        .unwrap_or(session.seen())
}

impl Sketch {
    pub fn is_begun(&self) -> bool {
        !self.spots.is_empty()
    }

    pub fn has_run(&self) -> bool {
        self.tool == Tool::Duct && self.spots.len() > 1
    }

    pub fn is_typing(&self) -> bool {
        !self.typed.is_empty()
    }

    fn points(&self) -> Vec<Point> {
        self.spots.iter().map(|spot| spot.at).collect()
    }

    fn snap<'a>(&self, context: &Context, session: &Session, view: &'a View) -> Snap<'a> {
        let lead = self.spots.last().filter(|_| matches!(self.tool, Tool::Duct | Tool::Room)).map(|last| {
            let heading = match (&self.spots[..], last.anchor) {
                ([.., before, _], _) => (last.at - before.at).heading(),
                (_, Anchor::Duct(tap)) => session.live.layout.get(tap.section).heading,
                _ => Point::EAST,
            };
            Lead { from: last.at, heading }
        });
        Snap { view, lead, is_free: self.tool == Tool::Measure || context.input(|input| input.modifiers.alt) }
    }

    /// Where the next point would be. A typed length counts before any snap but the angle's.
    fn next(&self, session: &Session, snap: Snap<'_>, position: Pos2) -> Spot {
        let typed = session.units.read::<Length>(&self.typed).ok().filter(|length| length.0 > 0.0);
        match (self.tool, typed, snap.lead.zip(snap.ray(position))) {
            (_, Some(length), Some((lead, ray))) => {
                Spot { at: (lead.from + ray * length.0).rounded(), anchor: Anchor::Air }
            }
            (Tool::Duct, ..) if self.is_begun() => snap.spot(session.seen(), position),
            (Tool::Duct, ..) => snap.spot(owner(session, snap, position), position),
            _ => Spot { at: snap.point(position), anchor: Anchor::Air },
        }
    }

    /// An edit from elsewhere may have taken away what it starts on.
    pub fn drop_if_stale(&mut self, session: &Session) {
        let network = &session.system().network;
        let holds = |spot: &Spot| match spot.anchor {
            Anchor::Duct(tap) => network.contains(tap.section),
            Anchor::Terminal(id) => network.contains(id) && network.is_loose_terminal(id),
            Anchor::LooseStart(id) => network.contains(id) && network.is_open_at(id, End::Near),
            Anchor::Air | Anchor::BehindFan => true,
        };
        if self.home != Some((session.active(), session.level())) || !self.spots.iter().all(holds) {
            (self.spots, self.typed, self.clicked) = Default::default();
        }
    }

    /// Ends what is being drawn. Returns its edit, unless there is too little of it.
    pub fn finish(&mut self, session: &Session) -> Option<Edit> {
        let (points, spots, site) = (self.points(), std::mem::take(&mut self.spots), Site::of(session));
        (self.typed, self.clicked) = Default::default();
        let edit = match (self.tool, &spots[..]) {
            (Tool::Duct, [first, .., last]) => {
                let run = Run { points, ends: [first.anchor, last.anchor], level: None, profile: self.kit.profile };
                Some(plan_edits::draw_run(site, self.served(session, &run.points, run.ends), run))
            }
            (Tool::Room, _) => {
                let room = Room { outline: points, ..Room::new(String::new()) };
                (room.floor_area() >= LEAST_ROOM).then(|| plan_edits::outline_room(site, room.outline))
            }
            _ => None,
        };
        self.kit.is_system_chosen &= edit.is_none();
        edit
    }

    /// A run that brings a fan goes to the system, among those without one, whose terminals lie nearest to it.
    fn served(&self, session: &Session, points: &[Point], ends: [Anchor; 2]) -> SystemId {
        if ends != [Anchor::Air; 2] || self.kit.is_system_chosen || !session.live.fans.is_empty() {
            return session.active();
        }
        let to_run = |place: Point| {
            points
                .windows(2)
                .map(|piece| (place - place.nearest_between(piece[0], piece[1])).length())
                .fold(f64::MAX, f64::min)
        };
        let mean_distance = |seen: Seen<'_>| {
            let distances: Vec<f64> =
                seen.ducts().filter(|&id| seen.has_symbol(id)).map(|id| to_run(seen.placed(id).tapped(1.0))).collect();
            (!distances.is_empty()).then(|| (seen.id, distances.iter().sum::<f64>() / distances.len() as f64))
        };
        let waiting = session.all_seen().filter(|seen| seen.live.fans.is_empty());
        waiting.filter_map(mean_distance).min_by(|a, b| a.1.total_cmp(&b.1)).map_or(session.active(), |(id, _)| id)
    }

    fn conclude(&mut self, session: &Session, actions: &mut Actions) {
        self.finish(session).into_iter().for_each(|edit| actions.apply(edit));
    }

    fn add(&mut self, session: &Session, snap: Snap<'_>, position: Pos2, actions: &mut Actions) {
        let spot = self.next(session, snap, position);
        let is_near = |other: &Spot| {
            snap.view.screen_from_world(other.at).distance(snap.view.screen_from_world(spot.at)) < SAME_SPOT
        };
        let is_typed = !std::mem::take(&mut self.typed).is_empty();
        let is_repeat = !is_typed
            && (self.spots.last().is_some_and(is_near)
                || self.clicked.is_some_and(|it| it.distance(position) < SAME_SPOT));
        let closes = self.tool == Tool::Room && self.spots.len() > 2 && self.spots.first().is_some_and(is_near);
        if is_repeat && self.spots.len() < 2 {
            return;
        } else if is_repeat || closes {
            return self.conclude(session, actions);
        }
        if !self.is_begun() {
            let system = if self.tool == Tool::Duct { owner(session, snap, position).id } else { session.active() };
            self.home = Some((system, session.level()));
            actions.push(Action::DrawIn(system));
        }
        self.spots.push(spot);
        self.clicked = (!is_typed).then_some(position);
        match (self.tool, &self.spots[..]) {
            (Tool::Measure, [first, second]) => {
                actions.push(Action::Measured([first.at, second.at]));
                self.finish(session);
            }
            (_, [_, .., last]) if last.anchor != Anchor::Air => self.conclude(session, actions),
            _ => {}
        }
    }

    fn place(&mut self, session: &Session, [first, last]: [Point; 2], actions: &mut Actions) {
        let Tool::Terminals(direction) = self.tool else { return };
        // A double click, or a grid dragged twice, must not stack terminals where they would hide each other.
        let is_free = |place: &Point| {
            let near = Bounds::around(*place, 0.1);
            let is_there = |seen: Seen<'_>| {
                seen.ducts_within(near)
                    .any(|id| seen.has_symbol(id) && (seen.placed(id).tapped(1.0) - *place).length() < 0.1)
            };
            !session.all_seen().any(is_there)
        };
        let places: Vec<Point> = self.kit.grid(direction, first, last).0.into_iter().filter(is_free).collect();
        if !places.is_empty() {
            actions.push(Action::Place(plan_edits::place_terminals(
                Site::of(session),
                direction,
                self.kit.terminal(direction).clone(),
                places,
            )));
        }
    }

    /// A drag is a grid of terminals, a rectangular room, or two clicks.
    pub fn heed_pointer(
        &mut self,
        ui: &Ui,
        response: &Response,
        session: &Session,
        view: &View,
        actions: &mut Actions,
    ) {
        let (snap, Some(position)) = (self.snap(ui.ctx(), session, view), response.interact_pointer_pos()) else {
            return;
        };
        let (plain, is_dropped) = (Snap { lead: None, ..snap }, response.drag_stopped_by(PointerButton::Primary));
        let pressed =
            ui.input(|input| input.pointer.press_origin()).filter(|_| response.drag_started_by(PointerButton::Primary));
        if let Some(pressed) = pressed.filter(|_| !self.is_begun()) {
            return self.add(session, snap, pressed, actions);
        }
        match (self.tool, &self.spots[..]) {
            _ if response.secondary_clicked() => self.conclude(session, actions),
            _ if !response.clicked() && !is_dropped => {}
            (Tool::Terminals(_), spots) => {
                self.place(
                    session,
                    [spots.first().map_or(plain.point(position), |it| it.at), plain.point(position)],
                    actions,
                );
                self.finish(session);
            }
            (Tool::Room, &[first]) if is_dropped => {
                self.spots =
                    first.at.rectangle_to(plain.point(position)).map(|at| Spot { at, anchor: Anchor::Air }).to_vec();
                self.conclude(session, actions);
            }
            _ => self.add(session, snap, position, actions),
        }
    }

    /// Digits give the next piece's length. Enter takes that, or else ends the sketch as Esc does.
    pub fn heed_keys(&mut self, context: &Context, session: &Session, view: &View, actions: &mut Actions) {
        let is_pressed = |key: Key| context.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        for event in context.input(|input| input.events.clone()) {
            if let Event::Text(text) = event
                && matches!(self.tool, Tool::Duct | Tool::Room)
                && (self.is_typing() || text.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '.' | ',')))
            {
                self.typed.push_str(&text);
            }
        }
        if is_pressed(Key::Backspace) && self.typed.pop().is_none() {
            (_, self.clicked) = (self.spots.pop(), None);
        }
        let (is_entered, is_escaped) = (is_pressed(Key::Enter), is_pressed(Key::Escape));
        match (session.units.read::<Length>(&self.typed), context.pointer_latest_pos()) {
            _ if !is_entered && !is_escaped => {}
            _ if !self.is_typing() => self.conclude(session, actions),
            _ if is_escaped => self.typed.clear(),
            (Ok(length), Some(position)) if length.0 > 0.0 => {
                self.add(session, self.snap(context, session, view), position, actions)
            }
            (Ok(_), _) => actions.refuse("Point the way, and type a length above zero.".to_owned()),
            (Err(error), _) => actions.refuse(format!("That is no length: {error}.")),
        }
    }

    /// What the pointer is about to do, in a few words.
    fn caption(&self, session: &Session, owner: Seen<'_>, next: Spot) -> String {
        let name = |id| &owner.system.network[id].name;
        let length = self.spots.last().map(|last| session.units.show(Length((next.at - last.at).length())));
        match (next.anchor, length) {
            _ if self.is_typing() => format!("{}▏ then Enter", self.typed),
            (Anchor::Duct(tap), None) => format!("From {}", name(tap.section)),
            (Anchor::Terminal(id) | Anchor::LooseStart(id), None) => format!("From {}", name(id)),
            (Anchor::Duct(Tap { section: id, .. }) | Anchor::LooseStart(id), Some(length)) => {
                format!("{length}, joins {}", name(id))
            }
            (Anchor::Terminal(id), Some(length)) => format!("{length}, ends in {}", name(id)),
            (Anchor::BehindFan, _) => "Behind the fan".to_owned(),
            (Anchor::Air, Some(length)) if self.tool == Tool::Duct && session.project().has_several_systems() => {
                let points = [self.points(), vec![next.at]].concat();
                format!(
                    "{length}, in {}",
                    session.label(self.served(session, &points, [self.spots[0].anchor, next.anchor]))
                )
            }
            (Anchor::Air, Some(length)) => length,
            (Anchor::Air, None) if self.tool != Tool::Duct => String::new(),
            (Anchor::Air, None) if owner.live.fans.is_empty() => "The fan goes here".to_owned(),
            (Anchor::Air, None) => format!("{} has its fan. Start or end on a duct", session.label(owner.id)),
        }
    }

    pub fn preview(&self, scene: &Scene<'_>, response: &Response) {
        // The click that began it has yet to turn to its system.
        if self.is_begun() && self.home.is_some_and(|(system, _)| system != scene.session.active()) {
            return;
        }
        let Some(position) = response.hover_pos().or(response.interact_pointer_pos()).or(self.clicked) else { return };
        let (session, snap) = (scene.session, self.snap(scene.ui.ctx(), scene.session, &scene.view));
        let (next, plain) = (self.next(session, snap, position), Snap { lead: None, ..snap }.point(position));
        let mut line: Vec<Pos2> = self.points().into_iter().chain([next.at]).map(|point| scene.screen(point)).collect();
        let owner = if self.is_begun() { session.seen() } else { owner(session, snap, position) };
        let mut caption = self.caption(session, owner, next);
        match (self.tool, &self.spots[..]) {
            (Tool::Terminals(direction), spots) => {
                let (places, [columns, rows]) =
                    self.kit.grid(direction, spots.first().map_or(plain, |it| it.at), plain);
                places
                    .iter()
                    .for_each(|&at| symbols::plan_terminal(scene, at, direction, ACCENT.gamma_multiply(0.25), ACCENT));
                caption = if places.len() > 1 {
                    format!("{columns} × {rows}: {}", count_of(places.len(), "terminal"))
                } else {
                    String::new()
                };
                line.clear();
            }
            (Tool::Room, &[first]) if response.dragged_by(PointerButton::Primary) => {
                line = first
                    .at
                    .rectangle_to(plain)
                    .into_iter()
                    .chain([first.at])
                    .map(|point| scene.screen(point))
                    .collect();
                let sides =
                    [plain.x - first.at.x, plain.y - first.at.y].map(|side| session.units.show(Length(side.abs())));
                caption = sides.join(" by ");
            }
            _ => {}
        }
        let width = if self.tool == Tool::Duct { ((0.3 * scene.view.scale) as f32).clamp(4.0, 40.0) } else { 2.0 };
        scene.painter.extend(
            line.windows(2)
                .map(|pair| Shape::line_segment([pair[0], pair[1]], Stroke::new(width, ACCENT.gamma_multiply(0.5)))),
        );
        scene.painter.extend(line.iter().map(|&corner| Shape::circle_filled(corner, 3.0, ACCENT)));
        if next.anchor != Anchor::Air {
            scene.painter.circle_stroke(scene.screen(next.at), 8.0, Stroke::new(2.0, ACCENT));
        }
        scene.say(position, caption);
    }
}
