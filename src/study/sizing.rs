//! Chooses standard duct sizes for the design flows.

use super::Failure;
use super::notes::{Note, name_list};
use crate::network::{Lock, Project, Section, SectionId};
use crate::physics::air::Air;
use crate::physics::friction;
use crate::physics::shape::{Profile, Shape};
use crate::physics::tee::{Direction, Leg};
use crate::solver::{Solved, fitting_coefficient};
use crate::units::{Flow, FrictionRate, Pressure, Quantity, Size, Unit, Units, Velocity, count_of};

const MOST_ASPECT: f64 = 4.0;
/// Static regain slows the air no further than this.
const SLOWEST: Velocity = Velocity(2.0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Velocity,
    EqualFriction,
    StaticRegain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Series {
    /// EN 1506 round and EN 1505 rectangular.
    Metric,
    /// With EN 1506's additional round sizes.
    MetricExtended,
    Inch,
}

impl Series {
    fn sizes(self, profile: Profile) -> Vec<Size> {
        const ROUND: [u16; 14] = [63, 80, 100, 125, 160, 200, 250, 315, 400, 500, 630, 800, 1000, 1250];
        let (numbers, unit): (Vec<u16>, Unit) = match (self, profile) {
            (Self::Inch, _) => ((4..10).chain((10..=96).step_by(2)).collect(), Unit::Inch),
            (_, Profile::Rectangular) => (
                [100, 150, 200, 250, 300, 400, 500].into_iter().chain((600..=2000).step_by(200)).collect(),
                Unit::Millimetre,
            ),
            (Self::Metric, Profile::Round) => (ROUND.to_vec(), Unit::Millimetre),
            (Self::MetricExtended, Profile::Round) => {
                (ROUND.into_iter().chain([150, 300, 355, 450, 560, 710, 900, 1120]).collect(), Unit::Millimetre)
            }
        };
        numbers.into_iter().map(|number| Size::of(f64::from(number), unit)).collect()
    }

    /// The standard size nearest to `size`.
    pub fn nearest(self, profile: Profile, size: Size) -> Size {
        self.sizes(profile)
            .into_iter()
            .min_by(|a, b| (a.0 - size.0).abs().total_cmp(&(b.0 - size.0).abs()))
            .unwrap_or(size)
    }

    /// By rising area, among those that no cheaper shape matches: a rectangle costs by its perimeter.
    fn shapes(self, profile: Profile, max_height: Option<Size>) -> Vec<Shape> {
        let sizes: Vec<Size> = self.sizes(profile);
        let mut shapes: Vec<Shape> = match profile {
            Profile::Round => sizes.iter().map(|&diameter| Shape::Round { diameter }).collect(),
            Profile::Rectangular => {
                let heights = |width: Size| {
                    sizes
                        .iter()
                        .filter(move |&&height| (1.0..=MOST_ASPECT + 1e-9).contains(&(width / height)))
                        .map(move |&height| Shape::Rectangular { width, height })
                };
                sizes.iter().copied().flat_map(heights).collect()
            }
        };
        shapes.retain(|shape| max_height.is_none_or(|most| shape.height().0 <= most.0 + 1e-9));
        let perimeter = |shape: &Shape| -> i64 { ((shape.width() + shape.height()).0 * 1e5).round() as i64 };
        shapes.sort_by(|a, b| perimeter(a).cmp(&perimeter(b)).then(b.area().0.total_cmp(&a.area().0)));
        let mut largest: f64 = 0.0;
        shapes.retain(|shape| {
            let is_larger: bool = shape.area().0 > largest;
            largest = largest.max(shape.area().0);
            is_larger
        });
        shapes
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rules {
    pub method: Method,
    pub series: Series,
    /// The limit in every duct, under every method.
    pub velocity: Velocity,
    /// The limit in outlet sections, except under equal friction.
    pub outlet_velocity: Velocity,
    pub friction: FrictionRate,
    pub max_height: Option<Size>,
}

impl Rules {
    pub fn usual(method: Method) -> Self {
        let velocity: Velocity = Velocity(if method == Method::Velocity { 5.0 } else { 8.0 });
        Self {
            method,
            series: Series::Metric,
            velocity,
            outlet_velocity: Velocity(3.0),
            friction: FrictionRate(1.0),
            max_height: None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Sizing {
    /// By [`SectionId::index`].
    shapes_before: Vec<Shape>,
    critical_before: Pressure,
    pub design_after: Solved,
    pub changed: usize,
    pub notes: Vec<Note>,
}

/// One section's question: which shape?
struct Task<'a> {
    project: &'a Project,
    rules: &'a Rules,
    air: Air,
    id: SectionId,
    flow: Flow,
    /// In the duct that it leaves, which is sized already.
    upstream: Option<Velocity>,
}

impl Task<'_> {
    /// Whether the static pressure at the section's end is at least that at its parent's end.
    fn regains(&self, shape: Shape, upstream: Velocity) -> bool {
        let section: Section = Section { shape, ..self.project.network[self.id].clone() };
        let velocity: Velocity = self.flow / shape.area();
        let curve = match self.project.network.leg(self.id) {
            Some(Leg::Branch) => section.inlet.takeoff.branch(section.inlet.effective_angle()),
            _ => section.inlet.takeoff.run(),
        };
        let (ratio, dynamic): (f64, Pressure) = (velocity / upstream, self.air.dynamic_pressure(velocity));
        let junction: f64 =
            section.inlet.zeta.map_or(curve.k[0] + curve.k[1] * ratio + curve.k[2] * ratio * ratio, |zeta| zeta.0);
        let fittings = section.ungrouped_fittings().filter(|(_, fitting)| !fitting.kind.is_rated());
        let zeta: f64 = fittings
            .map(|(_, it)| fitting_coefficient(it.kind, &section, self.flow, self.air, Direction::Supply).zeta.forward)
            .sum();
        let friction: Pressure =
            Pressure(friction::rate(shape, section.roughness, self.air, self.flow).0 * section.length.0);
        self.air.dynamic_pressure(upstream) * (1.0 - junction) - dynamic
            >= friction + dynamic * (zeta + section.group_zeta.unwrap_or_default().0)
    }

    fn choose(&self, shapes: &[Shape]) -> Option<Shape> {
        let (rules, is_outlet): (&Rules, bool) = (self.rules, self.project.network.is_outlet(self.id));
        let limit: f64 = if is_outlet && rules.method != Method::EqualFriction {
            rules.outlet_velocity.0.min(rules.velocity.0)
        } else {
            rules.velocity.0
        };
        let allowed: &[Shape] =
            &shapes[shapes.partition_point(|shape| (self.flow / shape.area()).0 > limit * (1.0 + 1e-9))..];
        match (rules.method, self.upstream) {
            (Method::EqualFriction, _) => allowed.iter().copied().find(|&shape| {
                friction::rate(shape, self.project.network[self.id].roughness, self.air, self.flow) <= rules.friction
            }),
            (Method::StaticRegain, Some(upstream)) if !is_outlet => {
                let trunk = self.project.network[self.project.network.parent(self.id)?].shape.area();
                let sensible: usize = allowed
                    .partition_point(|shape| self.flow / shape.area() >= SLOWEST && shape.area() <= trunk)
                    .max(1);
                allowed
                    .iter()
                    .take(sensible - 1)
                    .find(|&&shape| self.regains(shape, upstream))
                    .or(allowed.get(sensible - 1))
                    .copied()
            }
            _ => allowed.first().copied(),
        }
    }
}

impl Sizing {
    pub fn shape_before(&self, id: SectionId) -> Shape {
        self.shapes_before[id.index()]
    }

    pub fn sentence(&self, units: Units) -> String {
        let [before, after]: [String; 2] =
            [self.critical_before, self.design_after.solution.driving].map(|pressure| units.show(pressure));
        if self.changed == 0 {
            return format!("These rules change no size. The critical path loses {after}.");
        }
        format!(
            "{} of {} change. The critical path goes from {before} to {after}.",
            self.changed,
            count_of(self.design_after.circuit.len(), "size")
        )
    }

    /// Resizes the project. A duct keeps its kind, but a round one becomes rectangular where only that meets the rules.
    pub fn apply(project: &mut Project, rules: &Rules) -> Result<Self, Failure> {
        if rules.method == Method::StaticRegain && project.direction == Direction::Exhaust {
            return Err(Failure::Unsuitable(
                "Static regain works only in supply ducts. Size an exhaust system by velocity or equal friction.",
            ));
        }
        if ![rules.velocity.0, rules.outlet_velocity.0, rules.friction.0].iter().all(|&limit| limit > 0.0) {
            return Err(Failure::Unsuitable("The velocity and friction limits must be above zero."));
        }
        let critical_before: Pressure = super::design(project)?.solution.driving;
        let (air, design): (Air, Vec<Flow>) = (project.air.air(), project.network.design_flows());
        let [round, rectangular]: [Vec<Shape>; 2] =
            [Profile::Round, Profile::Rectangular].map(|profile| rules.series.shapes(profile, rules.max_height));
        if round.is_empty() && rectangular.is_empty() {
            return Err(Failure::Unsuitable("No standard size is within the height limit."));
        }
        let mut shapes_before: Vec<Shape> = vec![Shape::STAND_IN; project.network.id_bound()];
        let (mut changed, mut flattened, mut unmet, mut too_high) =
            (0, Vec::<SectionId>::new(), Vec::<SectionId>::new(), Vec::<SectionId>::new());
        for id in project.network.walk() {
            let (old, flow): (Shape, Flow) = (project.network[id].shape, design[id.index()]);
            shapes_before[id.index()] = old;
            if project.network[id].size_lock == Lock::Locked || flow.0 == 0.0 {
                too_high.extend(rules.max_height.filter(|&most| old.height() > most).map(|_| id));
                continue;
            }
            let upstream: Option<Velocity> =
                project.network.parent(id).map(|parent| design[parent.index()] / project.network[parent].shape.area());
            let task: Task<'_> = Task { project, rules, air, id, flow, upstream };
            let own: &[Shape] = if old.profile() == Profile::Round { &round } else { &rectangular };
            let shape: Shape = task.choose(own).or_else(|| task.choose(&rectangular)).unwrap_or_else(|| {
                unmet.push(id);
                rectangular.last().or(own.last()).copied().unwrap_or(old)
            });
            flattened.extend((shape.profile() != old.profile()).then_some(id));
            if shape != old {
                project.network[id].shape = shape;
                changed += 1;
            }
        }
        project.clear_readings();
        let findings: [(Vec<SectionId>, &str); 3] = [
            (unmet, "No standard size meets the limits, so the largest allowed is used"),
            (flattened, "No round size fits, so the duct becomes rectangular"),
            (too_high, "Left as it is, though above the height limit"),
        ];
        let note = |(ids, text): &(Vec<SectionId>, &str)| {
            Some(Note::warning(Some(*ids.first()?), format!("{text}: {}.", name_list(project, ids))))
        };
        Ok(Self {
            design_after: super::design(project)?,
            shapes_before,
            critical_before,
            changed,
            notes: findings.iter().filter_map(note).collect(),
        })
    }
}
