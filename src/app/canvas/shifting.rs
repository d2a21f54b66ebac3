//! Drags that move something on a plan: nodes, a room's corner, or the underlay.

use airsplit_model::network::{End, Following, LevelId, Lock, Moves, Point, Port, RoomId, SectionId};
use airsplit_model::units::Length;
use eframe::egui::{Pos2, Shape, Stroke};

use super::gesture::Pointer;
use super::handles::Grip;
use super::hit::{duct_at, fan_at, tap_at, terminal_at};
use super::paint::Scene;
use super::view::{View, point};
use crate::app::edits::edit::{Edit, Subject};
use crate::app::edits::plan_edits::change_underlay;
use crate::app::state::session::Session;
use crate::app::widgets::theme::ACCENT;

/// In points.
const CORNER_REACH: f32 = 8.0;

enum Held {
    /// With the heading that right angles are kept to.
    Nodes(Vec<Port>, Point),
    Corner(RoomId, usize),
    /// With where its middle was.
    Underlay(LevelId, Point),
}

pub struct Shift {
    held: Held,
    from: Pos2,
}

fn ends(ducts: impl IntoIterator<Item = SectionId>) -> Vec<Port> {
    ducts.into_iter().flat_map(|section| End::BOTH.map(|end| Port { section, end })).collect()
}

impl Shift {
    fn of_nodes(session: &Session, lead: SectionId, nodes: Vec<Port>, from: Pos2) -> Self {
        Self { held: Held::Nodes(nodes, session.live.layout.get(lead).heading), from }
    }

    /// None for a handle that moves nothing on a plan.
    pub fn of_handle(grip: Grip, session: &Session, from: Pos2) -> Option<Self> {
        match grip {
            Grip::MoveNode(section, end) => Some(Self::of_nodes(session, section, vec![Port { section, end }], from)),
            Grip::MoveRun(id) if session.selection().len() > 1 => {
                Some(Self::of_nodes(session, id, ends(session.selection().to_vec()), from))
            }
            Grip::MoveRun(id) => {
                Some(Self::of_nodes(session, id, ends(session.system().network.straight_run(id)), from))
            }
            _ => None,
        }
    }

    /// A terminal with any that are selected with it, a fan, a selected duct, or a corner of the selected room.
    pub fn of_symbol(session: &Session, view: &View, from: Pos2) -> Option<Self> {
        let (seen, network) = (session.seen(), &session.system().network);
        if let Some(Subject::Room(room)) = session.place() {
            let mut corners = session.project().shared().rooms[room].outline.iter();
            if let Some(index) =
                corners.position(|&corner| view.screen_from_world(corner).distance(from) <= CORNER_REACH)
            {
                return Some(Self { held: Held::Corner(room, index), from });
            }
        }
        if let Some(id) = terminal_at(seen, view, from) {
            let with = if session.selection().contains(&id) { session.selection() } else { &[id] };
            let nodes = with.iter().filter(|&&id| seen.has_symbol(id)).map(|&section| Port { section, end: End::Far });
            return Some(Self::of_nodes(session, id, nodes.collect(), from));
        }
        let Some(fan) = fan_at(seen, view, from).filter(|_| network.is_on_plan()) else {
            let selected =
                duct_at(seen, view, from).filter(|id| network.is_on_plan() && session.selection().contains(id));
            return Self::of_handle(Grip::MoveRun(selected?), session, from);
        };
        let bare = End::BOTH.into_iter().find(|&end| network.is_bare_at(fan, end));
        Some(Self::of_nodes(session, fan, bare.map_or(ends([fan]), |end| vec![Port { section: fan, end }]), from))
    }

    pub fn of_underlay(session: &Session, from: Pos2) -> Option<Self> {
        let underlay = session.underlay().filter(|underlay| underlay.lock == Lock::Free)?;
        Some(Self { held: Held::Underlay(session.level()?, underlay.centre), from })
    }

    fn by(&self, view: &View, pointer: Pointer) -> Point {
        let pull = point(pointer.at - self.from) * view.scale.recip();
        match self.held {
            Held::Nodes(_, heading) if !pointer.is_free => [heading, heading.right()]
                .into_iter()
                .fold(Point::default(), |by, axis| by + axis * view.on_grid(pull.dot(axis))),
            Held::Corner(..) if !pointer.is_free => Point::new(view.on_grid(pull.x), view.on_grid(pull.y)),
            _ => pull,
        }
    }

    fn moves(&self, session: &Session, view: &View, pointer: Pointer) -> Option<Moves> {
        let Held::Nodes(nodes, heading) = &self.held else { return None };
        let following = if pointer.is_free { Following::None } else { Following::Square(*heading) };
        Some(session.system().network.moves(nodes, self.by(view, pointer), following))
    }

    /// The underlay goes with the pointer at once.
    pub fn follow(&self, session: &mut Session, view: &View, pointer: Pointer) {
        if let Held::Underlay(level, centre) = self.held {
            let centre = (centre + self.by(view, pointer)).rounded();
            session.begin_gesture();
            session.apply(change_underlay(level, move |underlay| underlay.centre = centre));
        }
    }

    pub fn finish(&self, session: &Session, view: &View, pointer: Pointer) -> Option<Edit> {
        if let Held::Corner(room, index) = self.held {
            let by = self.by(view, pointer);
            return Some(Edit::shared(move |shared| {
                let corner = &mut shared.rooms[room].outline[index];
                *corner = (*corner + by).rounded();
            }));
        }
        let (moves, network) = (self.moves(session, view, pointer)?, &session.system().network);
        // A bare end that is dropped on another duct joins it.
        if let Held::Nodes(nodes, _) = &self.held
            && let [Port { section, end: End::Far }] = nodes[..]
            && network.is_outlet(section)
            && !network.is_terminal(section)
            && !network.is_upright(section)
            && let Some(tap) = tap_at(session.seen(), view, pointer.at).filter(|tap| tap.section != section)
        {
            return Some(Edit::fallible(move |system| system.network.join_end(section, tap)));
        }
        let is_terminal =
            |port: &Port| port.end == End::Far && network.is_terminal(port.section) && !network.has_fan(port.section);
        let terminals: Option<Vec<SectionId>> = match &self.held {
            Held::Nodes(nodes, _) => nodes.iter().map(|port| is_terminal(port).then_some(port.section)).collect(),
            Held::Corner(..) | Held::Underlay(..) => None,
        };
        let by = self.by(view, pointer);
        // A terminal that is taken past the next tee gets a new branch.
        Some(Edit::fallible(move |system| match (system.network.make_moves(&moves), terminals) {
            (Err(_), Some(terminals)) => system.network.reconnect_moved(&terminals, by),
            (outcome, _) => outcome,
        }))
    }

    pub fn preview(&self, scene: &Scene<'_>, pointer: Pointer) {
        let (session, by, ghost) = (scene.session, self.by(&scene.view, pointer), ACCENT.gamma_multiply(0.45));
        if let Held::Corner(room, index) = self.held {
            let mut outline = session.project().shared().rooms[room].outline.clone();
            outline[index] = outline[index] + by;
            scene.painter.add(Shape::closed_line(
                outline.into_iter().map(|it| scene.screen(it)).collect(),
                Stroke::new(2.0, ghost),
            ));
        }
        let Some(moves) = self.moves(session, &scene.view, pointer) else { return };
        for &id in &scene.visible {
            let Some([near, far]) = moves.of(&session.system().network, id) else { continue };
            let line = [scene.placed(id).node(End::Near) + near, scene.placed(id).node(End::Far) + far]
                .map(|end| scene.screen(end));
            scene.painter.line_segment(line, Stroke::new(scene.thickness(id).max(3.0), ghost));
            scene.painter.circle_filled(line[1], scene.thickness(id).max(8.0) / 2.0, ghost);
        }
        scene.say(pointer.at, session.units.show(Length(by.length())));
    }
}
