//! The canvas's text. Labels are placed by importance, shortened where room is scarce, and never overlap.

use airsplit_engine::study::{Standing, percent, standing};
use airsplit_model::drawing::Bounds;
use airsplit_model::drawing::labels::{AROUND, Room, abridged};
use airsplit_model::network::{Control, ControlKind, Point, SectionId, Setting, SizeState};
use airsplit_model::physics::sound::Scale;
use airsplit_model::physics::tee::Leg;
use airsplit_model::units::{Units, fixed};
use airsplit_report::{Colour, Type};
use eframe::egui::{Align2, Color32, FontId, Pos2, Rect, pos2};
use strum::IntoEnumIterator;

use super::ends::{FanSymbol, Mouth};
use super::handles::{Grip, Handle};
use super::loudness::Loudness;
use super::paint::{DETAILED, Scene};
use super::view::{bounds, point, vector};
use crate::app::state::seen::Seen;
use crate::app::widgets::theme;
use crate::app::widgets::theme::AMBER;

/// A duct shorter than this on the screen gets no label but its terminal's.
const SHORTEST: f64 = 14.0;
const WORST_LABELLED: usize = 40;
const OUTLET_WORDINGS: usize = 4;
const LINE_HEIGHT: f32 = 1.17;
const OUTLET_SIZE: f32 = 11.5;

type Line = (String, Color32);

struct OutletLabel {
    /// From the fullest to the shortest.
    wordings: [Vec<Line>; OUTLET_WORDINGS],
    /// Ahead of the open end, or else close beside its duct: an anchor, directions from it, and a gap.
    spots: Vec<(Pos2, Vec<Point>, f32)>,
}

struct Labeller<'a, 'b> {
    scene: &'a Scene<'b>,
    room: Room,
    units: Units,
}

/// From the font's advances. Laying out every label that is tried would cost most of a frame.
fn extent(lines: &[Line], size: f32) -> Point {
    let widest = lines.iter().map(|(text, _)| Type::regular(f64::from(size)).width(text)).fold(0.0, f64::max);
    Point::new(widest + 6.0, f64::from(size * LINE_HEIGHT) * lines.len() as f64)
}

impl Labeller<'_, '_> {
    /// Paints the first of `wordings` that finds room.
    fn label(
        &mut self,
        anchor: Pos2,
        directions: &[Point],
        gap: f32,
        size: f32,
        wordings: &[impl AsRef<[Line]>],
    ) -> bool {
        for lines in wordings.iter().map(AsRef::as_ref) {
            if let Some(found) =
                self.room.place(point(anchor.to_vec2()), directions, f64::from(gap), extent(lines, size))
            {
                if self.scene.view.is_on_plan || !self.scene.is_detailed() {
                    let behind = Rect::from_min_max(vector(found.min).to_pos2(), vector(found.max).to_pos2())
                        .shrink2([2.0, 0.0].into());
                    self.scene.painter.rect_filled(behind, 2.0, self.scene.palette.paper.gamma_multiply(0.8));
                }
                for ((text, colour), row) in lines.iter().zip(0u8..) {
                    let top = pos2(found.centre().x as f32, found.min.y as f32 + f32::from(row) * size * LINE_HEIGHT);
                    self.scene.painter.text(top, Align2::CENTER_TOP, text, FontId::proportional(size), *colour);
                }
                return true;
            }
        }
        false
    }

    fn avoid(&mut self, handle: &Handle) {
        self.room.take(Bounds::around(point(handle.at.to_vec2()), 7.0));
    }

    fn name(&self, id: SectionId) -> String {
        abridged(&self.scene.session.system().network[id].name)
    }

    /// The level at one of the session's listeners.
    fn heard(&self, listener: usize, loudness: Loudness) -> Line {
        let listener = &self.scene.session.listeners()[listener];
        let level = listener.heard.map(|heard| listener.limit.scale.show(heard.total())).unwrap_or_default();
        (level, theme::text_colour(self.scene.ui, loudness.colour()))
    }

    /// The name goes before the flow does, and the flow before the deviation.
    fn outlet_wordings(&self, seen: Seen<'_>, id: SectionId) -> [Vec<Line>; OUTLET_WORDINGS] {
        let (scene, ink, section) = (self.scene, self.scene.palette.ink, &seen.system.network[id]);
        let name = (abridged(&section.name), ink);
        let Some(solved) = seen.live.results() else {
            let design = seen
                .system
                .network
                .operation(id)
                .design
                .filter(|_| scene.view.is_on_plan)
                .map(|flow| (self.units.show_typed(flow), scene.palette.faint));
            return std::array::from_fn(|index| {
                [name.clone()].into_iter().chain(design.clone().filter(|_| index < 2)).collect()
            });
        };
        if let Some((end, noise)) =
            scene.scale.noise().and_then(|map| map.of_end(seen.id, id).zip(scene.session.noise(seen.id)))
        {
            let power = (format!("Lw {}", Scale::Weighted.show(noise.terminals[end.place].1.total())), ink);
            let heard = self.heard(end.listener, end.loudness);
            return [
                vec![name.clone(), power, heard.clone()],
                vec![name, heard.clone()],
                vec![heard.clone()],
                vec![heard],
            ];
        }
        let standing = standing(solved, id, seen.system.shared.tolerance);
        let flow = (self.units.show(solved.flow(id)), ink);
        if standing == Standing::Free {
            return [vec![name.clone(), flow.clone()], vec![name, flow.clone()], vec![flow.clone()], vec![flow]];
        }
        let colour = theme::text_colour(scene.ui, Colour::of(standing));
        let deviation = (solved.deviation(id).map_or_else(|| self.units.number(solved.flow(id)), percent), colour);
        [
            vec![
                name.clone(),
                (self.units.show_of(solved.flow(id), solved.design(id)), ink),
                (format!("{} {}", deviation.0, standing.word()), colour),
            ],
            vec![name, flow.clone(), deviation.clone()],
            vec![flow, deviation.clone()],
            vec![deviation],
        ]
    }

    fn outlet_label(&self, seen: Seen<'_>, id: SectionId) -> Option<OutletLabel> {
        let (scene, placed, mouth) = (self.scene, seen.placed(id), Mouth::open(seen, id)?);
        let sides = vec![placed.heading.right() * -1.0, placed.heading.right()];
        let spots = if seen.has_symbol(id) {
            let (at, gap) = (scene.screen(mouth.at), (scene.view.terminal_radius() * scene.view.scale) as f32 + 2.0);
            vec![(at, AROUND.to_vec(), gap)]
        } else {
            let past_handle = if super::handles::shows_ends(scene) { 23.0 } else { 6.0 };
            let gap = (placed.width * scene.view.scale) as f32 / 2.0 + 8.0;
            vec![
                (scene.screen(mouth.at), vec![mouth.outward], past_handle),
                (scene.screen(mouth.at - mouth.outward * (0.1 * placed.length())), sides, gap),
            ]
        };
        Some(OutletLabel { wordings: self.outlet_wordings(seen, id), spots })
    }

    /// Labels the open ends among `ducts`. Returns the wording that they share, unless one found no room.
    fn outlets(&mut self, seen: Seen<'_>, ducts: &[SectionId], fullest: usize) -> Option<usize> {
        let labels: Vec<OutletLabel> = ducts.iter().filter_map(|&id| self.outlet_label(seen, id)).collect();
        let (wording, inside) = (self.common_wording(&labels, fullest), self.scene.view.frame.shrink(50.0));
        let left_out =
            labels.iter().filter(|label| !self.outlet(label, wording) && inside.contains(label.spots[0].0)).count();
        (left_out == 0).then_some(wording)
    }

    /// Of a drawing too dense to label whole: the terminals that are furthest from their design flows.
    fn worst(&self) -> Vec<SectionId> {
        let Some(solved) = self.scene.session.live.results() else { return Vec::new() };
        let (seen, sight) = (self.scene.session.seen(), self.scene.view.world_bounds(self.scene.view.frame));
        let is_seen = |&id: &SectionId| seen.placed(id).touches(seen.level) && sight.contains(seen.placed(id).end);
        let ends = solved.circuit.outlets().map(|slot| solved.circuit.id(slot)).filter(is_seen);
        let mut off: Vec<(f64, SectionId)> = ends.filter_map(|id| Some((solved.deviation(id)?.0.abs(), id))).collect();
        let worst_first = |a: &(f64, SectionId), b: &(f64, SectionId)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
        if off.len() > WORST_LABELLED {
            off.select_nth_unstable_by(WORST_LABELLED, worst_first);
            off.truncate(WORST_LABELLED);
        }
        off.sort_unstable_by(worst_first);
        off.into_iter().map(|(_, id)| id).collect()
    }

    fn keep_clear_of(&mut self, seen: Seen<'_>, ducts: &[SectionId]) {
        let (scene, radius) = (self.scene, self.scene.view.terminal_radius() * self.scene.view.scale);
        for &id in ducts {
            let placed = seen.placed(id);
            let [start, end] = [placed.start, placed.end + placed.heading * placed.overhang]
                .map(|end| point(scene.screen(end).to_vec2()));
            self.room.take_line(start, end, placed.width * scene.view.scale + 2.0);
            if seen.has_symbol(id) {
                self.room.take(Bounds::around(point(scene.screen(placed.tapped(1.0)).to_vec2()), radius));
            }
        }
    }

    /// In the first corner of each outline that has room.
    fn rooms(&mut self) {
        let (scene, session) = (self.scene, self.scene.session);
        let colour = theme::text_colour(scene.ui, Colour::BROWN);
        for (id, room) in session.rooms_shown() {
            let Some(round) =
                Bounds::of(room.outline.iter().copied()).filter(|it| it.size().x * scene.view.scale > 40.0)
            else {
                continue;
            };
            let mut name = vec![(abridged(&room.name), colour)];
            name.extend(
                scene.scale.noise().and_then(|map| map.of_room(id)).map(|(at, loudness)| self.heard(at, loudness)),
            );
            let half = extent(&name, 11.0) * 0.5 + Point::new(3.0, 3.0);
            round.min.rectangle_to(round.max).into_iter().any(|corner| {
                let inward = round.centre() - corner;
                let centre =
                    scene.screen(corner) + vector(Point::new(half.x.copysign(inward.x), half.y.copysign(inward.y)));
                self.label(centre, &[Point::default()], 0.0, 11.0, &[&name])
            });
        }
    }

    /// The fullest wording that nearly all have room for ahead of them, so that the first do not crowd out the rest.
    fn common_wording(&self, labels: &[OutletLabel], fullest: usize) -> usize {
        let has_room = |wording: &usize| -> bool {
            let mut room = self.room.clone();
            let is_left_out = |label: &&OutletLabel| -> bool {
                let ((anchor, ahead, gap), extent) = (&label.spots[0], extent(&label.wordings[*wording], OUTLET_SIZE));
                self.scene.view.frame.shrink(50.0).contains(*anchor)
                    && room.place(point(anchor.to_vec2()), ahead, f64::from(*gap), extent).is_none()
            };
            labels.iter().filter(is_left_out).nth(labels.len() / 4).is_none()
        };
        (fullest..OUTLET_WORDINGS - 1).find(has_room).unwrap_or(OUTLET_WORDINGS - 1)
    }

    fn outlet(&mut self, label: &OutletLabel, fullest: usize) -> bool {
        label.wordings[fullest..].iter().any(|wording| {
            label.spots.iter().any(|(anchor, ways, gap)| self.label(*anchor, ways, *gap, OUTLET_SIZE, &[wording]))
        })
    }

    fn control(&mut self, control: Control) {
        let scene = self.scene;
        let (system, id) = (scene.session.system(), control.section);
        let colour = if scene.session.control() == Some(control) {
            theme::text_colour(scene.ui, Colour::BLUE)
        } else {
            scene.palette.ink
        };
        match (system.setting(control), scene.plate(id)) {
            (Some(Setting::Gate(gate)), Some(plate)) => {
                let ratio = (format!("b/B {}", self.units.show(gate.ratio())), colour);
                let reach = (format!("b {}", self.units.show(gate.reach(system.trunk_width(id)))), colour);
                let away = plate.across.heading();
                let near_wall = plate.tip(gate) - plate.across * gate.0;
                if !self.label(
                    scene.screen(near_wall + plate.across),
                    &[away],
                    12.0,
                    11.0,
                    &[vec![ratio.clone(), reach.clone()], vec![ratio.clone()]],
                ) && scene.session.control() == Some(control)
                {
                    self.label(scene.screen(near_wall), &[away * -1.0, away], 30.0, 11.0, &[&[ratio, reach]]);
                }
            }
            (Some(setting @ Setting::Blade(angle)), _) => {
                let (text, placed) = ([(self.units.show(angle), colour)], scene.placed(id));
                let knob = super::handles::position(scene.session, &scene.view, control, setting);
                let (away, gap) = (placed.heading.right(), scene.thickness(id) / 2.0 + 4.0);
                if !self.label(scene.screen(placed.spindle()), &[away * -1.0], gap, 10.5, &[&text]) {
                    self.label(knob, &[away, placed.heading], 9.0 + gap, 10.5, &[&text]);
                }
            }
            _ => {}
        }
    }

    /// At the first of `shares` of its length where there is room.
    fn beside(&mut self, id: SectionId, shares: &[f64], wordings: &[&[Line]]) {
        let (scene, placed) = (self.scene, *self.scene.placed(id));
        let (sides, gap) = ([placed.heading.right() * -1.0, placed.heading.right()], scene.thickness(id) / 2.0 + 6.0);
        for &share in shares {
            if self.label(scene.screen(placed.at(share)), &sides, gap, 10.5, wordings) {
                return;
            }
        }
    }

    fn size(&mut self, id: SectionId) {
        let faint = self.scene.palette.faint;
        let network = &self.scene.session.system().network;
        let size = match network[id].size {
            SizeState::Missing => ("no size".to_owned(), self.scene.ui.visuals().warn_fg_color),
            SizeState::Auto | SizeState::Free | SizeState::Locked => (network[id].shape.show(self.units), faint),
        };
        match network.open_end(id).is_some() {
            _ if network.is_loose_terminal(id) => {}
            _ if self.scene.view.is_on_plan => self.beside(id, &[0.5, 0.35, 0.65, 0.2, 0.8], &[&[size]]),
            true => self.beside(id, &[0.75], &[&[size]]),
            false => self.beside(id, &[0.35, 0.5], &[&[(self.name(id), faint), size.clone()], &[size]]),
        }
    }

    fn spacing(&mut self) {
        let scene = self.scene;
        for clearance in &scene.session.live.crowded {
            let at = scene.screen(scene.placed(clearance.section).at(clearance.position));
            if scene.view.frame.contains(at) {
                scene.painter.circle(at, 4.5, AMBER, (1.0, scene.palette.ink));
                let text: Line = (format!("{} D", fixed(clearance.diameters, 1)), scene.ui.visuals().warn_fg_color);
                let heading = scene.placed(clearance.section).heading;
                let sides =
                    [heading.right() * -1.0, heading.right(), heading.right() + heading, heading - heading.right()];
                self.label(at, &sides, scene.thickness(clearance.section) / 2.0 + 5.0, 10.5, &[&[text]]);
            }
        }
    }

    fn fan(&mut self, FanSymbol { section, centre, radius }: FanSymbol) {
        let (scene, units) = (self.scene, self.units);
        let name = if scene.session.system().duty_is_external() { "Fan, external" } else { "Fan" };
        let mut lines = vec![name.to_owned()];
        if let Some(solved) = scene.session.live.results() {
            let duties = solved.circuit.fans.iter().zip(&solved.solution.duties);
            for (_, duty) in duties.filter(|(drive, _)| drive.section == section) {
                lines.extend([units.show(duty.flow), units.show(solved.circuit.without_wind(*duty).pressure)]);
            }
        }
        let lines: Vec<Line> = lines.into_iter().map(|text| (text, scene.palette.ink)).collect();
        for anchor in [centre, centre - vector(Point::EAST) * 14.0] {
            if self.label(anchor, &AROUND, radius + 8.0, 11.5, &[&lines]) {
                return;
            }
        }
    }
}

pub fn paint(scene: &Scene<'_>, handles: &[Handle], covered: &[Rect]) {
    let (session, seen) = (scene.session, scene.session.seen());
    let mut labeller = Labeller { scene, room: Room::new(bounds(scene.view.frame)), units: session.units };
    covered.iter().for_each(|&bar| labeller.room.take(bounds(bar)));
    let in_detail = |ducts: &[SectionId]| if ducts.len() <= DETAILED { ducts.to_vec() } else { Vec::new() };
    let own = in_detail(&scene.visible);
    let others: Vec<_> =
        session.neighbours().map(|other| (other, in_detail(&scene.view.ducts_in_sight(other)))).collect();
    labeller.keep_clear_of(seen, &own);
    others.iter().for_each(|(other, ducts)| labeller.keep_clear_of(*other, ducts));
    let (knobs, grips): (Vec<&Handle>, Vec<&Handle>) = handles
        .iter()
        .filter(|handle| !scene.view.is_on_plan || handle.is_lasting(session))
        .partition(|it| matches!(it.grip, Grip::Control(_)));
    knobs.iter().for_each(|handle| labeller.avoid(handle));
    session.control().into_iter().for_each(|control| labeller.control(control));
    let fans: Vec<FanSymbol> = FanSymbol::all(seen, &scene.view).collect();
    fans.iter().for_each(|fan| labeller.room.take(Bounds::around(point(fan.centre.to_vec2()), f64::from(fan.radius))));
    grips.iter().for_each(|handle| labeller.avoid(handle));
    let wording = match scene.is_detailed() {
        true => labeller.outlets(seen, &own, usize::from(scene.view.is_on_plan)),
        false => labeller.outlets(seen, &labeller.worst(), OUTLET_WORDINGS - 1),
    };
    fans.into_iter().for_each(|fan| labeller.fan(fan));
    for (other, ducts) in &others {
        labeller.outlets(*other, ducts, 2);
    }
    if scene.display.spacing && scene.is_detailed() {
        labeller.spacing();
    }
    labeller.rooms();
    let is_long =
        |&id: &SectionId| scene.view.scale >= 22.0 && scene.placed(id).length() * scene.view.scale >= SHORTEST;
    let (ends, mains): (Vec<SectionId>, Vec<SectionId>) =
        own.into_iter().filter(is_long).partition(|&id| scene.placed(id).overhang == 0.0);
    // Where a terminal has no room for its flow, sizes would only take what it lacks.
    let is_sized = wording.is_some_and(|wording| wording < OUTLET_WORDINGS - 1);
    let is_main =
        |&&id: &&SectionId| is_sized && scene.view.is_on_plan && seen.system.network.leg(id) != Some(Leg::Branch);
    let first: Vec<SectionId> = mains.iter().filter(is_main).copied().collect();
    first.iter().for_each(|&id| labeller.size(id));
    let controls =
        mains.iter().chain(&ends).flat_map(|&section| ControlKind::iter().map(move |kind| Control { section, kind }));
    controls.filter(|&control| Some(control) != session.control()).for_each(|control| labeller.control(control));
    mains.into_iter().chain(ends).filter(|id| is_sized && !first.contains(id)).for_each(|id| labeller.size(id));
}
