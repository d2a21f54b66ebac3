//! Where each duct runs, and its size, from its ports and its shape.

use airsplit_model::physics::shape::Shape;
use glam::DVec3;

use super::body::Sweep;
use super::elements::{Course, ElementId, Elements, Evidence, Mouth, MouthId};
use super::kinds::Kind;
use super::measure;
use super::measure::{Hull, Opening, side};
use super::properties::Properties;

/// In metres. A port this close to a duct's end is at it.
const AT_END: f64 = 0.01;
const LENGTH: &str = "length|lengthmm|länge|длина|długość|longueur|längd|lengde|pituus";
const DIAMETER: &str = "diameter|diametermm|nominaldiameter|durchmesser|диаметр|średnica";
const WIDTH: &str = "width|widthmm|nominaldiameterorwidth|breite|ширина|szerokość";
const HEIGHT: &str = "height|heightmm|nominalheight|höhe|высота|wysokość";

/// The elements with no ports that lie at a point, but for the given one.
pub type Near<'a> = &'a dyn Fn(ElementId, DVec3) -> Vec<ElementId>;

/// The size that its properties give.
pub fn stated_opening(properties: &Properties) -> Option<Opening> {
    let [diameter, width, height] = [DIAMETER, WIDTH, HEIGHT].map(|keys| side(properties.length(keys)?.0));
    let is_oval = properties.texts("shape").any(|text| text.to_lowercase().contains("oval"));
    let shape = match (diameter, width, height) {
        (Some(diameter), ..) | (None, Some(diameter), None) => Shape::Round { diameter },
        (None, Some(width), Some(height)) if is_oval => Shape::Oval { width, height },
        (None, Some(width), Some(height)) => Shape::Rectangular { width, height },
        (None, None, _) => return None,
    };
    Some(Opening { shape, across: None })
}

impl Elements<'_> {
    fn placed_ports(&self, id: ElementId) -> Vec<DVec3> {
        let mouths = self[id].mouths.iter().map(|&mouth| &self[mouth]);
        mouths.filter(|mouth| mouth.evidence != Evidence::UnplacedPort).map(|mouth| mouth.at).collect()
    }

    /// The lines that its shape may run along, longest first. Revit extrudes many rectangular ducts sideways.
    fn possible_ends(&self, id: ElementId) -> Vec<[DVec3; 2]> {
        let body = self.body(id);
        let hull: Option<Hull> = match &body.sweep {
            Some(Sweep::Bent { path }) => {
                return path.first().zip(path.last()).map(|(&a, &b)| [a, b]).into_iter().collect();
            }
            Some(Sweep::Straight { outline, along }) => {
                let edges = outline.windows(2).map(|pair| Hull::along(&body.points, *along, pair[1] - pair[0]));
                edges.take(4).flatten().min_by(|a, b| a.volume().total_cmp(&b.volume()))
            }
            None => self.hull(id),
        };
        let Some(hull) = hull else { return Vec::new() };
        let opens = |&axis: &usize| {
            let is_open = |end| measure::opening(&body.points, end, hull.axes.col(axis), None).is_some();
            hull.ends(axis).into_iter().all(is_open)
        };
        let mut axes: Vec<usize> = (0..3).filter(opens).collect();
        // A round duct's side shows as a narrow opening between two edges, so a round end comes first.
        let is_round = |&axis: &usize| {
            let opening = measure::opening(&body.points, hull.ends(axis)[0], hull.axes.col(axis), None);
            opening.is_some_and(|it| !matches!(it.shape, Shape::Rectangular { .. }))
        };
        if axes.iter().any(is_round) {
            axes.retain(is_round);
        }
        axes.sort_by(|&a, &b| hull.sides[b].total_cmp(&hull.sides[a]));
        axes.into_iter().map(|axis| hull.ends(axis)).collect()
    }

    /// How well something else meets these ends: by lying there, or better by having an opening there.
    fn meeting(&self, id: ElementId, ends: [DVec3; 2], near: Near<'_>) -> usize {
        let axis: DVec3 = (ends[1] - ends[0]).normalize_or_zero();
        let fit = |end: DVec3| {
            let opens = |other: ElementId| measure::opening(&self.body(other).points, end, axis, None).is_some();
            near(id, end).into_iter().map(|other| if opens(other) { 3 } else { 1 }).max().unwrap_or(0)
        };
        ends.into_iter().map(fit).sum()
    }

    fn ends(&self, id: ElementId, near: Near<'_>) -> Option<[DVec3; 2]> {
        let (ports, stated) = (self.placed_ports(id), self[id].properties[0].length(LENGTH));
        let ported =
            |ends: &[DVec3; 2]| ends.iter().filter(|end| ports.iter().any(|it| it.distance(**end) < AT_END)).count();
        let merit = |ends: &[DVec3; 2]| {
            let is_stated = stated.is_some_and(|it| (ends[0].distance(ends[1]) - it.0).abs() < 0.002);
            let met = if ports.is_empty() { self.meeting(id, *ends, near) } else { 0 };
            (ported(ends), is_stated, met)
        };
        let of_shape = self.possible_ends(id).into_iter().rev().max_by_key(merit);
        let farthest = |from: DVec3| ports.iter().copied().max_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
        let of_ports = ports.first().and_then(|&any| farthest(any)).and_then(|first| Some([first, farthest(first)?]));
        let are_taps = |[start, end]: [DVec3; 2]| {
            let along = (end - start).normalize_or_zero();
            self[id].mouths.iter().all(|&it| self[it].axis.is_some_and(|axis| axis.dot(along).abs() < 0.9))
        };
        if self[id].mouths[..].try_into().ok().and_then(|both| self.bow(both)).is_some() {
            return of_ports;
        }
        match (of_shape, of_ports.filter(|[first, second]| first != second)) {
            (Some(ends), Some(_))
                if self[id].kind == Kind::Duct && (ported(&ends) > 0 || (are_taps(ends) && are_taps(of_ports?))) =>
            {
                Some(ends)
            }
            (_, Some(ends)) => Some(ends),
            (ends, None) => ends.or_else(|| self.hull(id).map(|hull| hull.ends(hull.sides.max_position()))),
        }
    }

    /// Whether only what it meets can tell where its ends are.
    pub fn is_shapeless(&self, id: ElementId) -> bool {
        self[id].kind == Kind::Flexible && self[id].mouths.len() < 2 && self.body(id).sweep.is_none()
    }

    /// The port at this end, or else a new mouth there.
    fn mouth_at(&mut self, id: ElementId, end: DVec3, taken: Option<MouthId>) -> MouthId {
        let free = || self[id].mouths.iter().copied().filter(|&mouth| Some(mouth) != taken);
        let gap = |mouth: &MouthId| self[*mouth].at.distance(end);
        let there = free().filter(|it| self[*it].evidence != Evidence::UnplacedPort && gap(it) < AT_END);
        let mates_gap = |mouth: &MouthId| self[*mouth].mates.first().map_or(f64::MAX, gap);
        let unplaced = free().filter(|&it| self[it].evidence == Evidence::UnplacedPort);
        let found = there
            .min_by(|a, b| gap(a).total_cmp(&gap(b)))
            .or_else(|| unplaced.min_by(|a, b| mates_gap(a).total_cmp(&mates_gap(b))));
        let Some(mouth) = found else { return self.add(Mouth::new(id, end, None)) };
        if self[mouth].evidence == Evidence::UnplacedPort {
            for moved in self[mouth].mates.clone().into_iter().chain([mouth]) {
                if self[moved].evidence == Evidence::UnplacedPort {
                    self.mouths[moved.0].at = end;
                }
            }
        }
        mouth
    }

    /// In radians: how far its two end ports point off the line between them, if they do as an arc's would.
    fn bow(&self, ends: [MouthId; 2]) -> Option<f64> {
        let along: DVec3 = (self[ends[1]].at - self[ends[0]].at).try_normalize()?;
        let [first, second] = ends.map(|it| self[it].axis.filter(|_| self[it].evidence == Evidence::Port));
        let (first, second) = (first?, second?);
        let [one, other] = [first, second].map(|axis| axis.dot(along).abs().min(1.0).acos());
        let is_arc = (one - other).abs() < 0.02 && (0.05..1.0).contains(&one) && first.cross(second).length() > 0.05;
        is_arc.then_some(one)
    }

    /// A flexible or a bowed duct is longer than the way between its ends.
    fn length(&self, id: ElementId, chord: f64, bow: Option<f64>) -> f64 {
        let is_likely = |length: &f64| (chord..5.0 * chord + 1.0).contains(length);
        let stated = self[id].properties[0].length(LENGTH).filter(|_| self[id].kind == Kind::Flexible || bow.is_some());
        match &self.body(id).sweep {
            Some(Sweep::Bent { path }) => path.windows(2).map(|pair| pair[0].distance(pair[1])).sum(),
            _ => stated.map(|length| length.0).filter(is_likely).unwrap_or(chord * bow.map_or(1.0, |it| it / it.sin())),
        }
    }

    /// Gives a duct its course, if anything tells it.
    pub fn lay(&mut self, id: ElementId, near: Near<'_>) {
        let Some([start, end]) = self.ends(id, near) else { return };
        let first = self.mouth_at(id, start, None);
        let ends = [first, self.mouth_at(id, end, Some(first))];
        let along = (end - start).try_normalize();
        let bow = self.bow(ends);
        for mouth in ends {
            let (is_straight, mouth) = (self[id].kind == Kind::Duct && bow.is_none(), &mut self.mouths[mouth.0]);
            mouth.axis = if is_straight { along } else { mouth.axis };
        }
        let measured = ends.map(|mouth| {
            let Mouth { at, axis, hint, .. } = self[mouth];
            measure::opening(&self.body(id).points, at, axis.or(along)?, hint)
        });
        // A flexible duct's end may lie aslant, so that only a part of its rim is found.
        let is_sure = |opening: &Opening| {
            let agrees = |other: &Option<Opening>| {
                other.is_some_and(|it| (it.shape.area() / opening.shape.area() - 1.0).abs() < 0.005)
            };
            self[id].kind == Kind::Duct || measured.iter().all(agrees)
        };
        let opening = measured.into_iter().flatten().find(is_sure).or_else(|| stated_opening(&self[id].properties[0]));
        self.all[id.0].course = Some(Course { ends, length: self.length(id, start.distance(end), bow), opening });
    }
}
