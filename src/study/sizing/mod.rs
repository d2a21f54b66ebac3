//! Chooses standard duct sizes for the design flows.

mod choice;
mod rules;
mod series;

pub use rules::{Method, Rules};
pub use series::Series;

use super::Failure;
use super::notes::{Note, name_list};
use crate::network::{Lock, Project, SectionId};
use crate::physics::shape::{Profile, Shape};
use crate::physics::tee::Direction;
use crate::solver::Solved;
use crate::units::{Flow, Pressure, Units, Velocity, count_of};
use choice::{Envelope, Stock, Task, can_feed};

/// Ducts that run this fast may well carry dust (ACGIH's transport velocities start at 10 m/s).
const TRANSPORT: Velocity = Velocity(10.0);

#[derive(Clone, Debug)]
pub struct Sizing {
    /// By [`SectionId::index`].
    shapes_before: Vec<Shape>,
    critical_before: Pressure,
    pub design_after: Solved,
    pub changed: usize,
    pub notes: Vec<Note>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Finding {
    OverLimit,
    TooSlow,
    Flattened,
    TooHigh,
    Outgrown,
    Slowed,
}

impl Finding {
    const ALL: [Self; 6] =
        [Self::OverLimit, Self::TooSlow, Self::Flattened, Self::TooHigh, Self::Outgrown, Self::Slowed];

    fn note(self, project: &Project, rules: &Rules, ids: &[SectionId]) -> Option<Note> {
        let (&first, names) = (ids.first()?, name_list(project, ids));
        let warning = |text: &str| Note::warning(Some(first), format!("{text}: {names}."));
        Some(match self {
            Self::OverLimit if rules.least_velocity.is_some() => {
                Note::remark(format!("The least velocity comes first, so the other limits give way at {names}."))
            }
            Self::OverLimit => warning("No standard size meets the limits, so the largest allowed is used"),
            Self::TooSlow => warning("Slower than the least velocity, being locked or the smallest size"),
            Self::Flattened => warning("No round size fits, so the duct becomes rectangular"),
            Self::TooHigh => warning("Left as it is, though above the height limit"),
            Self::Outgrown => warning("Larger than the duct before it, which a lock or a limit keeps small"),
            Self::Slowed => Note::remark(format!(
                "Slowed from over 10 m/s: {names}. If the air carries dust, set a least velocity, or the dust will settle."
            )),
        })
    }
}

fn check(project: &Project, rules: &Rules, stock: &Stock) -> Result<(), Failure> {
    let mut limits = [rules.velocity.0, rules.outlet_velocity.0, rules.friction.0]
        .into_iter()
        .chain(rules.least_velocity.map(|it| it.0));
    let reason: &'static str = if rules.method == Method::StaticRegain && project.direction == Direction::Exhaust {
        "Static regain works only in supply ducts. Size an exhaust system by velocity or equal friction."
    } else if !limits.all(|limit| limit > 0.0) {
        "The velocity and friction limits must be above zero."
    } else if stock.round.is_empty() && stock.rectangular.is_empty() {
        "No standard size is within the height limit."
    } else {
        return Ok(());
    };
    Err(Failure::Unsuitable(reason))
}

/// Every section's new shape, by [`SectionId::index`], and the sections of each [`Finding`].
fn plan(project: &Project, rules: &Rules, stock: &Stock) -> (Vec<Shape>, [Vec<SectionId>; 6]) {
    let (network, air) = (&project.network, project.air.air());
    let (order, design): (Vec<SectionId>, Vec<Flow>) = (network.walk(), network.design_flows());
    let is_kept = |id: SectionId| network[id].size_lock == Lock::Locked || design[id.index()].0 == 0.0;
    let task = |id: SectionId, legs: Envelope| Task { project, rules, stock, air, id, flow: design[id.index()], legs };
    let mut shapes: Vec<Shape> = vec![Shape::STAND_IN; network.id_bound()];
    let mut envelopes: Vec<Envelope> = vec![Envelope::default(); network.id_bound()];
    // Inward first, so that a duct knows how large its legs have to be.
    for &id in order.iter().rev() {
        let least: Option<Shape> = if is_kept(id) { None } else { task(id, envelopes[id.index()]).least() };
        shapes[id.index()] = least.unwrap_or(network[id].shape);
        if let Some(parent) = network.parent(id) {
            let (around, shape) = (envelopes[parent.index()], shapes[id.index()]);
            envelopes[parent.index()] = match least.filter(|shape| shape.profile() == Profile::Rectangular) {
                Some(_) => around.around_any(shape.area(), envelopes[id.index()]),
                None => around.around(shape),
            };
        }
    }
    let mut found: [Vec<SectionId>; 6] = Default::default();
    for id in order {
        let (task, parent, old) = (task(id, envelopes[id.index()]), network.parent(id), network[id].shape);
        if let Some(parent) = parent.filter(|_| !is_kept(id)) {
            shapes[id.index()] = task.settle(shapes[id.index()], shapes[parent.index()], design[parent.index()]);
        }
        let new: Shape = shapes[id.index()];
        let applies = |finding: &Finding| match finding {
            Finding::OverLimit => !is_kept(id) && !task.is_within_limits(new),
            Finding::TooSlow => task.flow.0 > 0.0 && !task.is_fast_enough(new),
            Finding::Flattened => new.profile() != old.profile(),
            Finding::TooHigh => rules.max_height.is_some_and(|most| new.height().0 > most.0 + 1e-9),
            Finding::Outgrown => parent.is_some_and(|parent| !can_feed(shapes[parent.index()], new)),
            Finding::Slowed => {
                rules.least_velocity.is_none()
                    && task.flow / old.area() > TRANSPORT
                    && task.flow / new.area() < TRANSPORT
            }
        };
        Finding::ALL.into_iter().filter(applies).for_each(|finding| found[finding as usize].push(id));
    }
    (shapes, found)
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
        let stock: Stock = Stock::of(rules);
        check(project, rules, &stock)?;
        let critical_before: Pressure = super::design(project)?.solution.driving;
        let (mut shapes, found) = plan(project, rules, &stock);
        let mut changed: usize = 0;
        for id in project.network.walk() {
            if shapes[id.index()] != project.network[id].shape {
                std::mem::swap(&mut shapes[id.index()], &mut project.network[id].shape);
                changed += 1;
            }
        }
        if changed > 0 {
            project.clear_readings();
            project.limit_gates();
        }
        let notes = Finding::ALL.into_iter().zip(&found).filter_map(|(finding, ids)| finding.note(project, rules, ids));
        Ok(Self {
            design_after: super::design(project)?,
            shapes_before: shapes,
            critical_before,
            changed,
            notes: notes.collect(),
        })
    }
}
