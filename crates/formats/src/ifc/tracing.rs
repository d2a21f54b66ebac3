//! Turns elements into the pieces of the skeleton.

use airsplit_model::network::Zones;
use airsplit_model::physics::shape::Profile;
use airsplit_model::units::Angle;
use glam::{DMat3, DVec3};

use super::courses::stated_opening;
use super::elements::{Course, ElementId, Elements, Evidence, Mouth, MouthId, Passing};
use super::findings::{Finding, Findings};
use super::kinds::Kind;
use super::measure;
use super::measure::Opening;
use super::skeleton::{Bend, Edge, Piece, Skeleton, Vertex};

/// In degrees. A fitting that turns less is straight.
const STRAIGHT: f64 = 5.0;
/// In metres. Taps this close along a duct leave it at one junction.
const SAME_STATION: f64 = 0.02;

pub struct Tracing<'a> {
    pub elements: &'a Elements<'a>,
    pub skeleton: Skeleton,
    pub findings: &'a mut Findings,
    /// By mouth.
    vertices: Vec<Vertex>,
}

/// A duct's mouths with their shares of its length, in order along it.
fn stations(elements: &Elements<'_>, id: ElementId, course: Course) -> Vec<(f64, MouthId)> {
    let [start, end] = course.ends.map(|mouth| elements[mouth].at);
    let share = |mouth: MouthId| (elements[mouth].at - start).dot(end - start) / start.distance_squared(end).max(1e-12);
    let taps = elements.used(id).into_iter().filter(|mouth| !course.ends.contains(mouth));
    let mut all = vec![(0.0, course.ends[0])];
    all.extend(taps.map(|mouth| (share(mouth).clamp(0.0, 1.0), mouth)));
    all.push((1.0, course.ends[1]));
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    all
}

impl<'a> Tracing<'a> {
    /// With a vertex for each joint of these elements.
    pub fn new(elements: &'a Elements<'a>, ids: &[ElementId], findings: &'a mut Findings) -> Self {
        let mut joints = Zones::new(elements.mouths.len());
        for (index, mouth) in elements.mouths.iter().enumerate() {
            mouth.mates.iter().for_each(|mate| joints.join(index, mate.0));
        }
        let mut on_ducts: Vec<(MouthId, DVec3)> = Vec::new();
        for (id, course) in ids.iter().filter_map(|&id| Some((id, elements[id].course?))) {
            let ([start, end], stations) = (course.ends.map(|it| elements[it].at), stations(elements, id, course));
            for pair in stations.windows(2) {
                let is_tap = pair.iter().any(|(_, mouth)| !course.ends.contains(mouth));
                let is_short = course.length < 2.0 * SAME_STATION && pair[1].1 == course.ends[1];
                if is_tap && !is_short && (pair[1].0 - pair[0].0) * course.length < SAME_STATION {
                    joints.join(pair[0].1.0, pair[1].1.0);
                }
            }
            // A tap lies on its trunk's centre line, and not where the branch ends, so it comes last.
            let placed = stations.into_iter().map(|(share, mouth)| (mouth, start.lerp(end, share)));
            on_ducts.extend(placed);
        }
        on_ducts.sort_by_key(|&(mouth, _)| {
            elements[elements[mouth].element].course.is_some_and(|it| !it.ends.contains(&mouth))
        });
        let mut skeleton = Skeleton::default();
        elements.mouths.iter().for_each(|mouth| _ = skeleton.add_vertex(mouth.at));
        let vertices: Vec<Vertex> = joints.into_labels().into_iter().map(Vertex).collect();
        on_ducts.into_iter().for_each(|(mouth, place)| skeleton.places[vertices[mouth.0].0] = place);
        Self { elements, skeleton, findings, vertices }
    }

    pub fn vertex(&self, mouth: MouthId) -> Vertex {
        self.vertices[mouth.0]
    }

    /// The duct that ends at this mouth.
    fn duct_at(&self, mouth: MouthId) -> Option<(MouthId, Course)> {
        let course = |&mate: &MouthId| Some((mate, self.elements[self.elements[mate].element].course?));
        self.elements[mouth].mates.iter().filter_map(course).find(|(mate, course)| course.ends.contains(mate))
    }

    /// A straight duct tells it better than a port does.
    fn axis(&self, mouth: MouthId) -> Option<DVec3> {
        let elements = self.elements;
        let of_duct =
            self.duct_at(mouth).map(|(mate, _)| &elements[mate]).filter(|it| elements[it.element].kind == Kind::Duct);
        let of_mate = || elements[mouth].mates.iter().find_map(|&mate| elements[mate].axis);
        of_duct.and_then(|mate| mate.axis).or(elements[mouth].axis).or_else(of_mate)
    }

    fn outward(&self, mouth: MouthId, middle: DVec3) -> Option<DVec3> {
        let offset = self.elements[mouth].at - middle;
        match self.axis(mouth) {
            // A port that does not point away from its fitting was given no direction of its own.
            Some(axis) if axis.dot(offset).abs() > 0.02 * offset.length() => Some(axis * axis.dot(offset).signum()),
            _ => None,
        }
    }

    pub fn opening(&self, mouth: MouthId) -> Option<Opening> {
        let (elements, axis) = (self.elements, self.axis(mouth));
        let measured = |mouth: MouthId| {
            let Mouth { element, at, hint, .. } = elements[mouth];
            let is_part = elements[element].course.is_none() && !elements[element].kind.is_unit();
            measure::opening(&is_part.then(|| elements.body(element))?.points, at, axis?, hint)
        };
        let both = || [mouth].into_iter().chain(elements[mouth].mates.iter().copied());
        // A flexible duct that meets a box aslant leaves a rim that is no opening.
        let is_flexible = both().any(|it| elements[elements[it].element].kind == Kind::Flexible);
        let is_likely = |it: &Opening| !is_flexible || it.shape.profile() == Profile::Round;
        let of_duct = self.duct_at(mouth).and_then(|(_, course)| course.opening);
        of_duct.or_else(|| both().filter_map(measured).find(is_likely))
    }

    /// The point that is nearest to all their centre lines.
    fn meeting_point(&self, mouths: &[MouthId]) -> DVec3 {
        let middle = self.elements.middle(mouths);
        // The slight pull toward the middle settles it where the lines are parallel.
        let (mut matrix, mut sum) = (DMat3::IDENTITY * 1e-6, DVec3::ZERO);
        for (mouth, axis) in mouths.iter().filter_map(|&mouth| Some((mouth, self.axis(mouth)?))) {
            let across = DMat3::IDENTITY - DMat3::from_cols(axis * axis.x, axis * axis.y, axis * axis.z);
            (matrix, sum) = (matrix + across, sum + across * (self.elements[mouth].at - middle));
        }
        let reach = mouths.iter().map(|&mouth| self.elements[mouth].at.distance(middle)).fold(0.0, f64::max);
        Some(matrix.inverse() * sum)
            .filter(|shift| shift.length() <= 3.0 * reach)
            .map_or(middle, |shift| middle + shift)
    }

    fn duct(&mut self, id: ElementId, course: Course) {
        let [start, end] = course.ends.map(|mouth| self.elements[mouth].at);
        let along = (end - start).try_normalize();
        let heading = |mouth: MouthId, along: Option<DVec3>| match self.elements[mouth].axis.zip(along) {
            Some((axis, along)) if course.ends.contains(&mouth) => Some(axis * axis.dot(along).signum()),
            _ => along,
        };
        let opening = course.opening.or_else(|| course.ends.into_iter().find_map(|it| self.opening(it)));
        let mut reached = 0.0;
        let stations = stations(self.elements, id, course);
        let before_end = stations.iter().rposition(|&(_, mouth)| self.vertex(mouth) != self.vertex(course.ends[1]));
        for (index, pair) in stations.windows(2).enumerate() {
            let ends: [Vertex; 2] = [pair[0].1, pair[1].1].map(|mouth| self.vertices[mouth.0]);
            if ends[0] != ends[1] {
                let share = if Some(index) == before_end { 1.0 } else { pair[1].0 };
                self.skeleton.add(Edge {
                    headings: [heading(pair[0].1, along), heading(pair[1].1, along.map(|it| -it))],
                    openings: [opening; 2],
                    ..Edge::new(id, Piece::Duct { length: (share - reached) * course.length }, ends)
                });
                reached = share;
            }
        }
    }

    /// An elbow, or something straight.
    fn bend(&mut self, id: ElementId, mouths: [MouthId; 2]) -> Piece {
        let ([from, to], middle) = (mouths.map(|it| self.elements[it].at), self.elements.middle(&mouths));
        let straight = Piece::Taper { length: from.distance(to) };
        let chord = (to - from).normalize_or_zero();
        let mirrored = |way: DVec3| 2.0 * way.dot(chord) * chord - way;
        let (entering, leaving) = match mouths.map(|mouth| self.outward(mouth, middle)) {
            [Some(first), Some(second)] => (-first, second),
            [Some(first), None] => (-first, mirrored(-first)),
            [None, Some(second)] => (mirrored(second), second),
            [None, None] => {
                let is_across = |mouth: MouthId| self.axis(mouth).is_some() && from.distance(to) > 0.01;
                return match mouths.map(|mouth| self.axis(mouth)) {
                    // Side by side, and facing the same way.
                    [Some(axis), _] if mouths.into_iter().all(is_across) && self.has_ducts(mouths) => {
                        Piece::Elbow(Bend {
                            angle: Angle(180.0),
                            corner: middle,
                            radius: from.distance(to) / 2.0,
                            axis: axis.cross(chord),
                        })
                    }
                    [Some(first), Some(second)] if first.dot(second).abs() < 0.99 => Piece::Elbow(Bend {
                        angle: Angle(first.dot(second).abs().acos().to_degrees()),
                        corner: middle,
                        radius: f64::NAN,
                        axis: first.cross(second),
                    }),
                    [Some(_), Some(_)] if from.distance(to) <= 0.01 => straight,
                    _ => {
                        self.findings.add(Finding::UnknownTurn, id);
                        straight
                    }
                };
            }
        };
        let (turn, corner) = (entering.angle_between(leaving), self.meeting_point(&mouths));
        if turn.to_degrees() <= STRAIGHT {
            return straight;
        }
        let radius = from.distance(corner).min(to.distance(corner)) / (turn / 2.0).tan();
        Piece::Elbow(Bend { angle: Angle(turn.to_degrees()), corner, radius, axis: entering.cross(leaving) })
    }

    fn has_ducts(&self, mouths: [MouthId; 2]) -> bool {
        mouths.into_iter().all(|mouth| self.duct_at(mouth).is_some())
    }

    pub fn between(&mut self, id: ElementId, piece: Piece, mouths: [MouthId; 2]) {
        let middle = self.elements.middle(&mouths);
        let stated = || stated_opening(&self.elements[id].properties[0]).filter(|_| matches!(piece, Piece::Elbow(_)));
        self.skeleton.add(Edge {
            headings: mouths.map(|mouth| self.outward(mouth, middle).map(|way| -way)),
            openings: mouths.map(|mouth| self.opening(mouth).or_else(stated)),
            ..Edge::new(id, piece, mouths.map(|mouth| self.vertex(mouth)))
        });
    }

    /// A vertex that is joined to each of the mouths.
    pub fn hub(&mut self, id: ElementId, mouths: &[MouthId]) -> Vertex {
        let middle = self.meeting_point(mouths);
        let hub = self.skeleton.add_vertex(middle);
        for &mouth in mouths {
            let way = self.outward(mouth, middle).or_else(|| (self.elements[mouth].at - middle).try_normalize());
            self.skeleton.add(Edge {
                headings: [way, way.map(|way| -way)],
                openings: [self.opening(mouth); 2],
                ..Edge::new(id, Piece::Leg, [hub, self.vertex(mouth)])
            });
        }
        hub
    }

    /// A piece that leads from its mouths to nothing else. With none, it stands alone.
    pub fn dead_end(&mut self, id: ElementId, piece: Piece, mouths: &[MouthId]) {
        let own = mouths.first().or(self.elements[id].mouths.first()).copied();
        let place = own.map(|it| self.elements[it].at).or_else(|| self.elements.place(id)).unwrap_or_default();
        let start = match *mouths {
            [] => self.skeleton.add_vertex(place),
            [mouth] => self.vertex(mouth),
            _ => self.hub(id, mouths),
        };
        let ends = [start, self.skeleton.add_vertex(place)];
        self.skeleton.add(Edge { openings: [own.and_then(|it| self.opening(it)); 2], ..Edge::new(id, piece, ends) });
    }

    /// The two mouths that air passes by, with the one that it enters by first if the ports tell. Others are for water.
    fn way_through(&self, id: ElementId) -> Option<[MouthId; 2]> {
        let (elements, used) = (self.elements, self.elements.used(id));
        let mut mouths = match used[..] {
            [first, second] => [first, second],
            [first] => {
                let spare = elements[id].mouths.iter().copied().filter(|&mouth| mouth != first);
                let gap = |mouth: &MouthId| elements[*mouth].at.distance(elements[first].at);
                [first, spare.max_by(|a, b| gap(a).total_cmp(&gap(b)))?]
            }
            _ => return None,
        };
        mouths.sort_by_key(|&mouth| elements[mouth].passing != Some(Passing::In));
        Some(mouths)
    }

    /// Anything but an air handler, which has to be told what its ducts are.
    pub fn trace(&mut self, id: ElementId) {
        let (element, used) = (&self.elements[id], self.elements.used(id));
        if let Some(course) = element.course {
            return self.duct(id, course);
        }
        let is_real = |mouth: &MouthId| used.contains(mouth) || self.elements[*mouth].evidence == Evidence::Port;
        let mouths: Vec<MouthId> = element.mouths.iter().copied().filter(is_real).collect();
        match (element.kind, &mouths[..]) {
            (Kind::Terminal, _) => self.dead_end(id, Piece::Terminal, &used),
            (Kind::Duct | Kind::Flexible, _) => {
                self.findings.add(Finding::NoPlace, id);
                self.hub(id, &used);
            }
            _ if used.is_empty() => self.findings.add(Finding::Stray, id),
            (Kind::Fitting, [_]) => self.dead_end(id, Piece::Cap, &used),
            (Kind::Passage, _) if used.len() == 1 => self.dead_end(id, Piece::Cap, &used),
            (Kind::Fitting, &[first, second]) => {
                let piece = self.bend(id, [first, second]);
                self.between(id, piece, [first, second]);
            }
            (Kind::Fitting, _) => _ = self.hub(id, &mouths),
            (Kind::Equipment, _) if used.len() == 1 => self.dead_end(id, Piece::Equipment, &used),
            (kind, _) => {
                let piece = if kind == Kind::Fan { Piece::Fan } else { Piece::Device };
                match self.way_through(id) {
                    Some(mouths) => self.between(id, piece, mouths),
                    None if used.len() == 1 => self.dead_end(id, piece, &used),
                    None => {
                        self.findings.add(Finding::NoLoss, id);
                        self.hub(id, &used);
                    }
                }
            }
        }
    }
}
