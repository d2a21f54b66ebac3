//! Drags on the canvas: what each shows while it lasts, and the edit that it ends in.

use airsplit_engine::study::sizing::Series;
use airsplit_model::network::{Control, ControlKind, End, Point, Refusal, SectionId, Setting, Tap};
use airsplit_model::units::{Length, Size, Units};
use eframe::egui::{InputState, Pos2, Rect, Stroke, StrokeKind, Vec2};

use super::handles;
use super::handles::{Grip, Handle};
use super::hit::tap_at;
use super::paint::Scene;
use super::view::{View, point, vector};
use crate::app::edits::duct_edits;
use crate::app::edits::edit::Edit;
use crate::app::state::session::{Applied, Session};
use crate::app::widgets::theme::ACCENT;

/// A control this near to the mark, as a share of its travel, sits on it.
const MAGNET: f64 = 0.008;
/// A plate's whole travel takes at least this much pointer movement, in points, however narrow its trunk is drawn.
const LEAST_TRAVEL: f64 = 120.0;
/// A drag shorter than this, in points, is a click.
const SLOP: f32 = 5.0;

#[derive(Clone, Copy)]
pub struct Pointer {
    pub at: Pos2,
    /// Alt is held, which turns snapping off.
    pub is_free: bool,
}

impl Pointer {
    pub fn of(input: &InputState) -> Option<Self> {
        Some(Self { at: input.pointer.interact_pos()?, is_free: input.modifiers.alt })
    }
}

pub enum Gesture {
    /// The first duct, from the origin.
    Start,
    Branch(Tap),
    Box(Pos2),
    Handle {
        grip: Grip,
        from: Pos2,
        /// A control's setting, and the duct's width, when it was grabbed.
        setting: Option<Setting>,
        width: Size,
        has_moved: bool,
    },
}

/// To the grid, and to a multiple of 45°.
fn snapped(offset: Point, pointer: Pointer, pitch: f64) -> Option<Point> {
    if pointer.is_free {
        return (offset.length() >= Point::GRID / 2.0).then_some(offset);
    }
    let turn = (offset.y.atan2(offset.x) / std::f64::consts::FRAC_PI_4).round() * std::f64::consts::FRAC_PI_4;
    let step = Point::new(turn.cos().round(), turn.sin().round());
    let steps = (offset.dot(step) / step.dot(step) / pitch).round();
    (steps * pitch >= Point::GRID / 2.0).then(|| step * (steps * pitch))
}

/// Where a control stands once its handle is pulled by `pull` from `grabbed`.
fn setting_under(session: &Session, view: &View, control: Control, grabbed: Setting, pull: Vec2) -> Setting {
    let placed = session.live.layout.get(control.section);
    let travel = match control.kind {
        ControlKind::Separator => {
            let across =
                session.live.layout.plate(session.system(), control.section).map_or(Point::EAST, |it| it.across);
            let span = (across.length() * view.scale).max(LEAST_TRAVEL);
            ((grabbed.travel() + point(pull).dot(across.heading()) / span) * 1000.0).round() / 1000.0
        }
        ControlKind::Damper => {
            let arm =
                view.world_from_screen(handles::position(session, view, control, grabbed) + pull) - placed.spindle();
            (arm.dot(placed.heading.right()).atan2(arm.dot(placed.heading)).to_degrees() * 2.0).round() / 180.0
        }
    };
    control.kind.setting(travel)
}

/// The side of a duct that the pointer is on, or else the side that the branch has now.
fn side_for(session: &Session, view: &View, branch: SectionId, tap: Tap, pointer: Pointer) -> f64 {
    let (target, layout) = (session.live.layout.get(tap.section), &session.live.layout);
    let across = target.heading.right().dot(view.world_from_screen(pointer.at) - target.start);
    if across.abs() > target.width / 4.0 { across.signum() } else { target.heading.side_of(layout.get(branch).heading) }
}

/// Where a branch would be reattached: under the pointer, or else abreast of it on its own trunk.
fn landing(session: &Session, view: &View, branch: SectionId, pointer: Pointer) -> Option<Tap> {
    tap_at(session.seen(), view, pointer.at).filter(|tap| tap.section != branch).or_else(|| {
        let trunk = session.live.layout.get(session.system().network.parent(branch)?);
        let abreast = trunk.start + trunk.heading * trunk.heading.dot(view.world_from_screen(pointer.at) - trunk.start);
        tap_at(session.seen(), view, view.screen_from_world(abreast))
    })
}

impl Gesture {
    pub fn of_handle(handle: &Handle, from: Pos2, session: &Session) -> Self {
        let width = session.selected().map_or(Size(0.0), |id| session.system().network[id].shape.width());
        let setting = if let Grip::Control(control) = handle.grip { session.system().setting(control) } else { None };
        Self::Handle { grip: handle.grip, from, setting, width, has_moved: false }
    }

    /// Whether the view must hold still under it.
    pub fn draws(&self) -> bool {
        !matches!(
            self,
            Self::Box(_) | Self::Handle { grip: Grip::Control(_), .. } | Self::Handle { has_moved: false, .. }
        )
    }

    /// The piece of duct that would be drawn: its start, and its offset.
    fn stroke(&self, session: &Session, view: &View, pointer: Pointer) -> Option<(Point, Point)> {
        let (layout, target) = (&session.live.layout, view.world_from_screen(pointer.at));
        let (start, offset) = match *self {
            Self::Start => (Point::default(), target),
            Self::Branch(tap) => {
                let start = layout.get(tap.section).tapped(tap.share);
                (start, target - start)
            }
            Self::Handle { grip: Grip::Extend(id), has_moved: true, .. } => {
                (layout.get(id).node(End::Far), target - layout.get(id).node(End::Far))
            }
            Self::Handle { grip: Grip::Behind(id), has_moved: true, .. } => {
                (layout.get(id).start, target - layout.get(id).start)
            }
            Self::Handle { grip: Grip::MoveEnd(id), from, has_moved: true, .. } => {
                let placed = layout.get(id);
                (placed.start, placed.end - placed.start + point(pointer.at - from) * view.scale.recip())
            }
            _ => return None,
        };
        Some((start, snapped(offset, pointer, view.pitch)?))
    }

    /// The spot on another duct at which the stroke would end.
    fn meeting(&self, session: &Session, view: &View, pointer: Pointer) -> Option<Tap> {
        let network = &session.system().network;
        let from = match *self {
            Self::Branch(Tap { section: id, .. }) | Self::Handle { grip: Grip::Extend(id), .. } => id,
            Self::Handle { grip: Grip::MoveEnd(id), .. } if network.is_open_at(id, End::Far) => id,
            _ => return None,
        };
        let (start, offset) = self.stroke(session, view, pointer)?;
        let is_elsewhere = |tap: &Tap| {
            tap.section != from
                && (session.live.layout.get(tap.section).at(tap.share) - start).length() >= Point::GRID / 2.0
        };
        // The handle that moves an end stands beside it.
        let aim = match *self {
            Self::Handle { grip: Grip::MoveEnd(id), from, .. } => {
                view.screen_from_world(session.live.layout.get(id).end) + (pointer.at - from)
            }
            _ => pointer.at,
        };
        tap_at(session.seen(), view, view.screen_from_world(start + offset))
            .filter(is_elsewhere)
            .or_else(|| tap_at(session.seen(), view, aim).filter(is_elsewhere))
    }

    /// The edit of a stroke that ends on another duct.
    fn join(&self, offset: Point, target: Tap) -> Option<Edit> {
        Some(match *self {
            Self::Branch(tap) => Edit::selecting(move |system| {
                let branch = system.network.add_branch(tap, offset);
                system.network.join_end(branch, target).map(|()| branch)
            }),
            Self::Handle { grip: Grip::Extend(id), .. } => {
                Edit::selecting(move |system| system.network.extend_to(id, offset, target))
            }
            Self::Handle { grip: Grip::MoveEnd(id), .. } => {
                Edit::selecting(move |system| system.network.join_end(id, target).map(|()| id))
            }
            _ => return None,
        })
    }

    /// Controls and sizes change as the pointer moves.
    pub fn follow(&mut self, session: &mut Session, view: &View, pointer: Pointer, mark: Option<Setting>) {
        let Self::Handle { grip, from, setting, width, has_moved } = self else { return };
        *has_moved |= (pointer.at - *from).length() > if matches!(grip, Grip::Control(_)) { 0.5 } else { SLOP };
        match *grip {
            _ if !*has_moved => {}
            Grip::Control(control) => {
                let Some(pulled) =
                    setting.map(|grabbed| setting_under(session, view, control, grabbed, pointer.at - *from))
                else {
                    return;
                };
                let attracts = |mark: &Setting| {
                    !pointer.is_free && mark.kind() == control.kind && (mark.travel() - pulled.travel()).abs() <= MAGNET
                };
                session.adjust(control, mark.filter(attracts).unwrap_or(pulled));
            }
            Grip::Resize(id) => {
                let outward = session.live.layout.get(id).heading.right().dot(point(pointer.at - *from)) / view.scale;
                let series = if session.units == Units::Us { Series::Inch } else { Series::Metric };
                let shape = session.system().network[id].shape;
                let resized = shape.with_width(series.nearest(shape.profile(), *width + Size(2.0 * outward)));
                if resized != shape {
                    session.apply(Edit::sections(&[id], move |section| section.resize(resized)));
                }
            }
            _ => {}
        }
    }

    /// Returns the duct that it drew.
    pub fn finish(&self, session: &mut Session, view: &View, pointer: Pointer) -> Option<SectionId> {
        let before = session.system().network.len();
        self.conclude(session, view, pointer);
        let drawn = session.selected().filter(|_| session.system().network.len() > before);
        if let (Self::Branch(_), Some(branch)) = (self, drawn) {
            session.note_branch(branch);
        }
        drawn
    }

    fn conclude(&self, session: &mut Session, view: &View, pointer: Pointer) {
        let met = self.meeting(session, view, pointer);
        let to_duct = |start: Point| met.map(|tap| session.live.layout.get(tap.section).tapped(tap.share) - start);
        let stroke =
            self.stroke(session, view, pointer).map(|(start, offset)| (start, to_duct(start).unwrap_or(offset)));
        let from = match *self {
            Self::Branch(Tap { section: id, .. }) | Self::Handle { grip: Grip::Extend(id), .. } => Some(id),
            _ => None,
        };

        let heading = from.map_or(Point::EAST, |id| session.live.layout.get(id).heading);
        let is_level = from.is_none_or(|id| !session.live.layout.get(id).is_upright);
        let edit = match (self, stroke) {
            (Self::Branch(_), Some((_, offset))) if is_level && heading.right().dot(offset.heading()).abs() < 0.2 => {
                return session.refuse(
                    "To add a branch, drag away from the duct's side. To move the view, drag the background."
                        .to_owned(),
                );
            }
            (Self::Handle { grip: Grip::Extend(_), .. }, Some((_, offset)))
                if is_level && heading.turns_back(offset) =>
            {
                return session.refuse(Refusal::TurnsBack.to_string());
            }
            (_, Some((_, offset)))
                if let Some((target, edit)) = met.and_then(|target| Some((target, self.join(offset, target)?))) =>
            {
                let name = session.system().network[target.section].name.clone();
                if let Applied::Selected(id) = session.apply(edit)
                    && session.system().network.is_on_ring(id)
                {
                    let ring = format!("It ends on {name}, which closes a ring.");
                    match &mut session.notice {
                        Some(notice) => notice.text = format!("{ring} {}", notice.text),
                        None => session.inform(ring),
                    }
                }
                return;
            }
            (Self::Start, Some((_, offset))) => duct_edits::first_duct(offset),
            (Self::Handle { grip: Grip::Behind(_), has_moved: false, .. }, _) => duct_edits::extend_behind(),
            (&Self::Handle { grip: Grip::Behind(id), .. }, Some((_, offset))) => {
                if session.live.layout.get(id).heading.turns_back(offset * -1.0) {
                    return session.refuse(Refusal::TurnsBack.to_string());
                }
                Edit::selecting(move |system| system.network.extend_behind(offset))
            }
            (&Self::Branch(tap), Some((_, offset))) => duct_edits::add_branch(session, tap, offset),
            (&Self::Handle { grip: Grip::Extend(id), has_moved, .. }, _) => {
                let Some(offset) = stroke.map(|(_, offset)| offset).or((!has_moved).then_some(heading * 2.0)) else {
                    return;
                };

                Edit::selecting(move |system| system.network.extend(id, offset))
            }
            (&Self::Handle { grip: Grip::MoveEnd(id), .. }, Some((_, offset))) => Edit::selecting(move |system| {
                system.network.redraw(id, offset);
                Ok(id)
            }),
            (&Self::Handle { grip: Grip::Reattach(id), has_moved: true, .. }, _) => {
                let Some(tap) = landing(session, view, id, pointer) else { return };
                let side = side_for(session, view, id, tap, pointer);
                Edit::selecting(move |system| system.network.reattach(id, tap, side).map(|()| id))
            }
            (&Self::Box(corner), _) => {
                let inside = view.world_bounds(Rect::from_two_pos(corner, pointer.at));
                let seen = session.seen();
                let mark = |id: SectionId| seen.placed(id).tapped(if seen.has_symbol(id) { 1.0 } else { 0.6 });
                let caught = seen.ducts().filter(|&id| inside.contains(mark(id)));
                return session.select(caught.collect::<Vec<SectionId>>());
            }
            _ => return,
        };
        if session.apply(edit) == Applied::Refused {
            return;
        }
        // A newcomer is puzzled that the trunk's tail takes most of the air.
        let network = &session.system().network;
        if let Some(tail) = network.root().and_then(|root| network.run(root)).filter(|_| {
            network.len() == 3 && network.is_plain_tree() && !network.is_on_plan() && matches!(self, Self::Branch(_))
        }) {
            session.inform(format!(
                "The trunk's open end, {}, is an outlet too. Delete that last piece to cap the trunk.",
                network[tail].name
            ));
        }
    }

    pub fn preview(&self, scene: &Scene<'_>, pointer: Pointer) {
        let (session, view) = (scene.session, &scene.view);
        let ghost = |start: Point, end: Point| {
            scene
                .painter
                .line_segment([scene.screen(start), scene.screen(end)], Stroke::new(10.0, ACCENT.gamma_multiply(0.45)))
        };
        let say = |text: String| scene.say(pointer.at, text);
        match *self {
            Self::Box(corner) => {
                scene.painter.rect(
                    Rect::from_two_pos(corner, pointer.at),
                    0.0,
                    ACCENT.gamma_multiply(0.1),
                    (1.0, ACCENT),
                    StrokeKind::Inside,
                );
            }
            Self::Handle { grip: Grip::Resize(id), .. } => {
                say(session.system().network[id].shape.show(session.units));
            }
            Self::Handle { grip: Grip::Reattach(id), has_moved: true, .. } => {
                if let Some(tap) = landing(session, view, id, pointer) {
                    let target = scene.placed(tap.section);
                    let out = target.heading.right() * side_for(session, view, id, tap, pointer);
                    ghost(target.at(tap.share), target.at(tap.share) + out * scene.placed(id).length());
                    scene.painter.circle_filled(scene.screen(target.at(tap.share)) + vector(out), 5.0, ACCENT);
                }
            }
            _ => {
                let Some((start, offset)) = self.stroke(session, view, pointer) else { return };
                if let Some(tap) = self.meeting(session, view, pointer) {
                    let end = scene.placed(tap.section).at(tap.share);
                    ghost(start, end);
                    scene.painter.circle_filled(scene.screen(end), 6.0, ACCENT);
                    say(format!("Join {}", session.system().network[tap.section].name));
                } else {
                    ghost(start, start + offset);
                    say(session.units.show(Length(offset.length())));
                }
            }
        }
    }
}
