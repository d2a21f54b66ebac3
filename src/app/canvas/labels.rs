//! The canvas's text. Labels are placed by importance, shortened where room is scarce, and never overlap.

use eframe::egui::{Align2, Color32, FontId, Pos2, Rect, pos2};

use super::ends::{FanSymbol, Mouth};
use super::handles::{Grip, Handle};
use super::paint::Scene;
use super::view::{point, vector};
use crate::app::theme::{self, AMBER};
use crate::drawing::labels::{Room, abridged};
use crate::drawing::{Bounds, Placed};
use crate::files::report::{Colour, Type};
use crate::network::Point;
use crate::network::{Control, ControlKind, SectionId, Setting, SizeState};
use crate::study::{Standing, percent, standing};
use crate::units::{Units, fixed};

/// A duct shorter than this on the screen gets no label.
const SHORTEST: f64 = 14.0;
const OUTLET_WORDINGS: usize = 4;
const LINE_HEIGHT: f32 = 1.17;
const OUTLET_SIZE: f32 = 11.5;

type Line = (String, Color32);

struct OutletLabel {
    /// From the fullest to the shortest.
    wordings: [Vec<Line>; OUTLET_WORDINGS],
    /// Ahead of the open end, or else close beside its duct: an anchor, directions from it, and a gap.
    spots: [(Pos2, Vec<Point>, f32); 2],
}

struct Labeller<'a, 'b> {
    scene: &'a Scene<'b>,
    room: Room,
    units: Units,
}

fn bounds(rect: Rect) -> Bounds {
    Bounds { min: point(rect.min.to_vec2()), max: point(rect.max.to_vec2()) }
}

/// From the font's advances. Laying out every label that is tried would cost most of a frame.
fn extent(lines: &[Line], size: f32) -> Point {
    let widest: f64 = lines.iter().map(|(text, _)| Type::regular(f64::from(size)).width(text)).fold(0.0, f64::max);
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
                for ((text, colour), row) in lines.iter().zip(0u8..) {
                    let top: Pos2 =
                        pos2(found.centre().x as f32, found.min.y as f32 + f32::from(row) * size * LINE_HEIGHT);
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

    fn outlet_wordings(&self, id: SectionId) -> [Vec<Line>; OUTLET_WORDINGS] {
        let (scene, ink): (&Scene<'_>, Color32) = (self.scene, self.scene.palette.ink);
        let name: Line = (self.name(id), ink);
        let Some(solved) = scene.session.live.results() else { return std::array::from_fn(|_| vec![name.clone()]) };
        let standing: Standing = standing(solved, id, scene.session.system().shared.tolerance);
        if standing == Standing::Free {
            let flow: Line = (self.units.show(solved.flow(id)), ink);
            return [
                vec![name.clone(), flow.clone()],
                vec![name.clone(), flow.clone()],
                vec![name, flow.clone()],
                vec![flow],
            ];
        }
        let colour: Color32 = theme::text_colour(scene.ui, Colour::of(standing));
        let deviation: Line =
            (solved.deviation(id).map_or_else(|| self.units.number(solved.flow(id)), percent), colour);
        [
            vec![
                name.clone(),
                (self.units.show_of(solved.flow(id), solved.design(id)), ink),
                (format!("{} {}", deviation.0, standing.word()), colour),
            ],
            vec![
                name.clone(),
                (self.units.show(solved.flow(id)), ink),
                deviation.clone(),
                (standing.word().to_owned(), colour),
            ],
            vec![name, deviation.clone()],
            vec![deviation],
        ]
    }

    fn outlet_label(&self, id: SectionId, mouth: Mouth) -> OutletLabel {
        let (scene, placed): (&Scene<'_>, &Placed) = (self.scene, self.scene.placed(id));
        let past_handle: f32 = if super::handles::shows_ends(scene) { 23.0 } else { 6.0 };
        let sides: Vec<Point> = vec![placed.heading.right() * -1.0, placed.heading.right()];
        let spots: [(Pos2, Vec<Point>, f32); 2] = [
            (scene.screen(mouth.at), vec![mouth.outward], past_handle),
            (scene.screen(mouth.at - mouth.outward * (0.1 * placed.length())), sides, scene.thickness(id) / 2.0 + 8.0),
        ];
        OutletLabel { wordings: self.outlet_wordings(id), spots }
    }

    /// The fullest wording that nearly all have room for ahead of them, so that the first do not crowd out the rest.
    fn common_wording(&self, labels: &[OutletLabel]) -> usize {
        let has_room = |wording: &usize| -> bool {
            let mut room: Room = self.room.clone();
            let is_left_out = |label: &&OutletLabel| -> bool {
                let ((anchor, ahead, gap), extent) = (&label.spots[0], extent(&label.wordings[*wording], OUTLET_SIZE));
                self.scene.view.frame.shrink(50.0).contains(*anchor)
                    && room.place(point(anchor.to_vec2()), ahead, f64::from(*gap), extent).is_none()
            };
            labels.iter().filter(is_left_out).nth(labels.len() / 4).is_none()
        };
        (0..OUTLET_WORDINGS - 1).find(has_room).unwrap_or(OUTLET_WORDINGS - 1)
    }

    fn outlet(&mut self, label: &OutletLabel, fullest: usize) {
        for wording in &label.wordings[fullest..] {
            if label.spots.iter().any(|(anchor, ways, gap)| self.label(*anchor, ways, *gap, OUTLET_SIZE, &[wording])) {
                return;
            }
        }
    }

    fn control(&mut self, control: Control) {
        let scene: &Scene<'_> = self.scene;
        let (system, id) = (scene.session.system(), control.section);
        let colour: Color32 = if scene.session.control() == Some(control) {
            theme::text_colour(scene.ui, Colour::BLUE)
        } else {
            scene.palette.ink
        };
        match (system.setting(control), scene.plate(id)) {
            (Some(Setting::Gate(gate)), Some(plate)) => {
                let ratio: Line = (format!("b/B {}", self.units.show(gate.ratio())), colour);
                let reach: Line = (format!("b {}", self.units.show(gate.reach(system.trunk_width(id)))), colour);
                let away: Point = plate.across.heading();
                let near_wall: Point = plate.tip(gate) - plate.across * gate.0;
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
                let (text, placed): ([Line; 1], &Placed) = ([(self.units.show(angle), colour)], scene.placed(id));
                let knob: Pos2 = super::handles::position(scene.session, &scene.view, control, setting);
                let (away, gap): (Point, f32) = (placed.heading.right(), scene.thickness(id) / 2.0 + 4.0);
                if !self.label(scene.screen(placed.spindle()), &[away * -1.0], gap, 10.5, &[&text]) {
                    self.label(knob, &[away, placed.heading], 9.0 + gap, 10.5, &[&text]);
                }
            }
            _ => {}
        }
    }

    fn beside(&mut self, id: SectionId, share: f64, wordings: &[&[Line]]) {
        let placed: Placed = *self.scene.placed(id);
        let sides: [Point; 2] = [placed.heading.right() * -1.0, placed.heading.right()];
        self.label(self.scene.screen(placed.at(share)), &sides, self.scene.thickness(id) / 2.0 + 6.0, 10.5, wordings);
    }

    fn size(&mut self, id: SectionId) {
        let faint: Color32 = self.scene.palette.faint;
        let network = &self.scene.session.system().network;
        let size: Line = match network[id].size {
            SizeState::Missing => ("no size".to_owned(), self.scene.ui.visuals().warn_fg_color),
            SizeState::Free | SizeState::Locked => (network[id].shape.label(self.units), faint),
        };
        match network.open_end(id).is_some() {
            true => self.beside(id, 0.75, &[&[size]]),
            false => self.beside(id, 0.35, &[&[(self.name(id), faint), size.clone()], &[size]]),
        }
    }

    fn spacing(&mut self) {
        let scene: &Scene<'_> = self.scene;
        for clearance in &scene.session.live.crowded {
            let at: Pos2 = scene.screen(scene.placed(clearance.section).at(clearance.position));
            if scene.view.frame.contains(at) {
                scene.painter.circle(at, 4.5, AMBER, (1.0, scene.palette.ink));
                let text: Line = (format!("{} D", fixed(clearance.diameters, 1)), scene.ui.visuals().warn_fg_color);
                let heading: Point = scene.placed(clearance.section).heading;
                let sides: [Point; 4] =
                    [heading.right() * -1.0, heading.right(), heading.right() + heading, heading - heading.right()];
                self.label(at, &sides, scene.thickness(clearance.section) / 2.0 + 5.0, 10.5, &[&[text]]);
            }
        }
    }

    fn fan(&mut self, FanSymbol { section, centre, radius }: FanSymbol) {
        let (scene, units) = (self.scene, self.units);
        self.room.take(Bounds::around(point(centre.to_vec2()), f64::from(radius)));
        let mut lines: Vec<String> = vec!["Fan".to_owned()];
        if let Some(solved) = scene.session.live.results() {
            let duties = solved.circuit.fans.iter().zip(&solved.solution.duties);
            for (_, duty) in duties.filter(|(drive, _)| drive.section == section) {
                lines.extend([units.show(duty.flow), units.show(duty.pressure - solved.circuit.wind)]);
            }
        }
        let lines: Vec<Line> = lines.into_iter().map(|text| (text, scene.palette.ink)).collect();
        let sides: [Point; 4] = [Point::new(0.0, 1.0), Point::new(0.0, -1.0), Point::new(-1.0, 0.0), Point::EAST];
        for anchor in [centre, centre - vector(Point::EAST) * 14.0] {
            if self.label(anchor, &sides, radius + 8.0, 11.5, &[&lines]) {
                return;
            }
        }
    }
}

pub fn paint(scene: &Scene<'_>, handles: &[Handle]) {
    let mut labeller: Labeller<'_, '_> =
        Labeller { scene, room: Room::new(bounds(scene.view.frame)), units: scene.session.units };
    let labelled: Vec<SectionId> = match scene.is_detailed() {
        true => scene
            .visible
            .iter()
            .copied()
            .filter(|&id| scene.placed(id).length() * scene.view.scale >= SHORTEST)
            .collect(),
        false => Vec::new(),
    };
    for &id in scene.visible.iter().filter(|_| !labelled.is_empty()) {
        let placed: &Placed = scene.placed(id);
        let [start, end]: [Point; 2] =
            [placed.start, placed.end + placed.heading * placed.overhang].map(|end| point(scene.screen(end).to_vec2()));
        labeller.room.take_line(start, end, f64::from(scene.thickness(id)) + 2.0);
    }
    let (knobs, others): (Vec<&Handle>, Vec<&Handle>) =
        handles.iter().partition(|it| matches!(it.grip, Grip::Control(_)));
    knobs.iter().for_each(|handle| labeller.avoid(handle));
    scene.session.control().into_iter().for_each(|control| labeller.control(control));
    let is_behind = |handle: &&Handle| matches!(handle.grip, Grip::Behind(_));
    others.iter().copied().filter(is_behind).for_each(|handle| labeller.avoid(handle));
    FanSymbol::all(scene.session, &scene.view).for_each(|fan| labeller.fan(fan));
    others.iter().for_each(|handle| labeller.avoid(handle));
    let ends = labelled.iter().filter_map(|&id| Some((id, Mouth::open(scene.session, id)?)));
    let outlets: Vec<OutletLabel> = ends.map(|(id, mouth)| labeller.outlet_label(id, mouth)).collect();
    let wording: usize = labeller.common_wording(&outlets);
    outlets.iter().for_each(|label| labeller.outlet(label, wording));
    if scene.display.spacing && scene.is_detailed() {
        labeller.spacing();
    }
    let controls = labelled.iter().flat_map(|&section| ControlKind::ALL.map(|kind| Control { section, kind }));
    controls
        .filter(|&control| Some(control) != scene.session.control() && scene.view.scale >= 22.0)
        .for_each(|control| labeller.control(control));
    // Where outlets have no room for their names, more text beside them would only confuse.
    let is_cramped: bool = wording == OUTLET_WORDINGS - 1;
    let is_sized = |&&id: &&SectionId| scene.view.scale >= 22.0 && !(is_cramped && scene.placed(id).overhang == 0.0);
    labelled.iter().filter(is_sized).for_each(|&id| labeller.size(id));
}
