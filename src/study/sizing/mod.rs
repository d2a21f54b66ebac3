//! Chooses standard duct sizes for the design flows.

mod choice;

pub use crate::network::{Method, Rules};
pub use crate::physics::series::Series;

use std::collections::HashMap;

use super::Failure;
use super::notes::{Note, name_list};
use crate::network::{End, Network, Section, SectionId, SizeState, System};
use crate::physics::shape::{Profile, Shape};
use crate::physics::tee::Direction;
use crate::solver::Solved;
use crate::units::{Flow, Pressure, Units, Velocity, count_of};
use choice::{Envelope, Stock, Task, can_feed, can_regain};

/// Ducts that run this fast may well carry dust (ACGIH's transport velocities start at 10 m/s).
const TRANSPORT: Velocity = Velocity(10.0);

/// A ring that serves no outlet carries less than this, and keeps the size that it was drawn with.
const STILL: Flow = Flow(1e-4);

#[derive(Clone, Debug)]
pub struct Sizing {
    /// By [`SectionId::index`].
    shapes_before: Vec<Shape>,
    /// The ducts that had no size, in order.
    missing: Vec<SectionId>,
    /// None if a size was missing.
    critical_before: Option<Pressure>,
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
    Ring,
    NoRegain,
}

impl Finding {
    const ALL: [Self; 8] = [
        Self::OverLimit,
        Self::TooSlow,
        Self::Flattened,
        Self::TooHigh,
        Self::Outgrown,
        Self::Slowed,
        Self::Ring,
        Self::NoRegain,
    ];

    fn note(self, system: &System, rules: &Rules, ids: &[SectionId]) -> Option<Note> {
        let (&first, names) = (ids.first()?, name_list(system, ids));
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
            Self::Ring => Note::remark(format!(
                "A ring has one size all round, for the most air that any of its ducts carries: {names}."
            )),
            Self::NoRegain => Note::remark(format!(
                "Static regain has no meaning on a ring or before a fan, so the velocity limit sizes {names}."
            )),
            Self::Slowed => Note::remark(format!(
                "Slowed from over 10 m/s: {names}. If the air carries dust, set a least velocity, or the dust will settle."
            )),
        })
    }
}

fn check(system: &System, rules: &Rules, stock: &Stock) -> Result<(), Failure> {
    let mut limits = [rules.velocity.0, rules.outlet_velocity.0, rules.friction.0]
        .into_iter()
        .chain(rules.least_velocity.map(|it| it.0));
    let reason: &'static str = if rules.method == Method::StaticRegain && system.kind() == Direction::Exhaust {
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

/// By [`SectionId::index`]: the ring main that a duct belongs to. A way round through a fan is none.
fn ring_mains(network: &Network) -> Vec<Option<usize>> {
    let mut mains: Vec<Option<usize>> = vec![None; network.id_bound()];
    let zones: Vec<usize> = network.zones(|id| !network.is_on_ring(id));
    let zone = |id: SectionId| zones[network.node_id(id, End::Near).index()];
    let with_fans: Vec<usize> = network.fans().filter(|&id| network.is_on_ring(id)).map(zone).collect();
    network
        .ids()
        .filter(|&id| network.is_on_ring(id) && !with_fans.contains(&zone(id)))
        .for_each(|id| mains[id.index()] = Some(zone(id)));
    mains
}

/// Gives each duct of a ring main the greatest of `values` on its ring, among those with the same `key`.
fn level_rings<T: Copy>(
    mains: &[Option<usize>],
    values: &mut [T],
    key: impl Fn(usize, T) -> Option<usize>,
    size: impl Fn(T) -> f64,
) {
    let members: Vec<(usize, (usize, usize))> =
        mains.iter().enumerate().filter_map(|(at, ring)| Some((at, ((*ring)?, key(at, values[at])?)))).collect();
    let mut greatest: HashMap<(usize, usize), T> = HashMap::new();
    for &(at, ring) in &members {
        let known: &mut T = greatest.entry(ring).or_insert(values[at]);
        if size(values[at]) > size(*known) {
            *known = values[at];
        }
    }
    members.into_iter().for_each(|(at, ring)| values[at] = greatest[&ring]);
}

/// Every section's new shape, by [`SectionId::index`], and the sections of each [`Finding`].
fn plan(
    system: &System,
    rules: &Rules,
    stock: &Stock,
    mut design: Vec<Flow>,
    is_open_to_change: impl Fn(SizeState) -> bool,
) -> (Vec<Shape>, [Vec<SectionId>; Finding::ALL.len()]) {
    let (network, air) = (&system.network, system.shared.air.air());
    let (order, mains) = (network.walk(), ring_mains(network));
    level_rings(&mains, &mut design, |_, _| Some(0), |flow| flow.0);
    // Past a place where two fans' air joins, a duct carries more than the one before it.
    let feeder =
        |id: SectionId| network.parent(id).filter(|parent| design[parent.index()] >= design[id.index()] * 0.999);
    let mut is_free: Vec<bool> = vec![false; network.id_bound()];
    let is_kept = |id: SectionId| !is_open_to_change(network[id].size) || design[id.index()].0 == 0.0;
    let task = |id: SectionId, legs: Envelope| Task { system, rules, stock, air, id, flow: design[id.index()], legs };
    let mut shapes: Vec<Shape> = vec![Shape::STAND_IN; network.id_bound()];
    let mut envelopes: Vec<Envelope> = vec![Envelope::default(); network.id_bound()];
    // Inward first, so that a duct knows how large its legs have to be.
    for &id in order.iter().rev() {
        let least: Option<Shape> = if is_kept(id) { None } else { task(id, envelopes[id.index()]).least() };
        shapes[id.index()] = least.unwrap_or(network[id].shape);
        is_free[id.index()] = least.is_some();
        if let Some(parent) = feeder(id) {
            let (around, shape) = (envelopes[parent.index()], shapes[id.index()]);
            envelopes[parent.index()] = match least.filter(|shape| shape.profile() == Profile::Rectangular) {
                Some(_) => around.around_any(shape.area(), envelopes[id.index()]),
                None => around.around(shape),
            };
        }
    }
    level_rings(
        &mains,
        &mut shapes,
        |at, shape| is_free[at].then_some(shape.profile() as usize),
        |shape| shape.area().0,
    );
    let mut found: [Vec<SectionId>; Finding::ALL.len()] = Default::default();
    for id in order {
        let (task, parent, old) = (task(id, envelopes[id.index()]), feeder(id), network[id].shape);
        if let Some(parent) = parent.filter(|_| !is_kept(id) && mains[id.index()].is_none()) {
            shapes[id.index()] = task.settle(shapes[id.index()], shapes[parent.index()], design[parent.index()]);
        }
        let new: Shape = shapes[id.index()];
        let applies = |finding: &Finding| match finding {
            Finding::OverLimit => !is_kept(id) && !task.is_within_limits(new),
            Finding::TooSlow => task.flow.0 > 0.0 && !task.is_fast_enough(new),
            Finding::Flattened => new.profile() != old.profile(),
            Finding::TooHigh => rules.max_height.is_some_and(|most| new.height().0 > most.0 + 1e-9),
            Finding::Outgrown => parent.is_some_and(|parent| !can_feed(shapes[parent.index()], new)),
            Finding::Ring => mains[id.index()].is_some() && !is_kept(id),
            Finding::NoRegain => {
                rules.method == Method::StaticRegain
                    && !is_kept(id)
                    && !network.is_outlet(id)
                    && !can_regain(network, id)
            }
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

/// By [`SectionId::index`].
fn flows_of(network: &Network, sums: &Solved) -> Vec<Flow> {
    let mut design = network.design_flows();
    if !sums.circuit.is_plain() {
        network.ids().for_each(|id| design[id.index()] = Flow(sums.flow(id).0.abs()));
    }
    design
}

fn resize(system: &mut System, shapes: &[Shape], set: impl Fn(&mut Section, Shape)) {
    for id in system.network.walk() {
        if shapes[id.index()] != system.network[id].shape {
            set(&mut system.network[id], shapes[id.index()]);
        }
    }
}

/// Sizes the ducts that follow their flows, in an unfinished system too. One with site readings is built, and stays as
/// it is.
pub fn follow_flows(system: &mut System) {
    let network = &system.network;
    if network.ids().all(|id| network[id].size != SizeState::Auto) || system.has_readings() || system.has_corrections()
    {
        return;
    }
    let (rules, sums) =
        (system.shared.sizing, network.design_flows().into_iter().map(|flow| Flow(flow.0.abs())).collect());
    let (stock, has_rings) = (Stock::of(&rules), network.ids().any(|id| network.is_on_ring(id)));
    let size_for = |system: &mut System, design: Vec<Flow>| {
        let (shapes, _) = plan(system, &rules, &stock, design, |size| size == SizeState::Auto);
        resize(system, &shapes, |section, shape| section.shape = shape);
    };
    size_for(system, sums);
    // How a ring shares its air takes a solve. That starts from the sizes of the sums, so the old sizes play no part.
    if has_rings && let Ok(solved) = super::design(system) {
        let flows =
            flows_of(&system.network, &solved).into_iter().map(|flow| if flow < STILL { Flow(0.0) } else { flow });
        size_for(system, flows.collect());
    }
}

impl Sizing {
    pub fn shape_before(&self, id: SectionId) -> Option<Shape> {
        self.missing.binary_search(&id).is_err().then(|| self.shapes_before[id.index()])
    }

    pub fn sentence(&self, units: Units) -> String {
        let after: String = units.show(self.design_after.solution.driving);
        if self.changed == 0 {
            return format!("These rules change no size. The critical path loses {after}.");
        }
        let path: String = self
            .critical_before
            .map_or_else(|| format!("loses {after}"), |before| format!("goes from {} to {after}", units.show(before)));
        let circuit = &self.design_after.circuit;
        let count: usize = (0..circuit.len()).filter(|&slot| circuit.is_main(slot)).count();
        let is_set: bool = (0..circuit.len()).any(|slot| {
            circuit.parts(slot).gate().is_some() || circuit.parts(slot).blade().is_some_and(|angle| angle.0 > 0.0)
        });
        let caveat: &str = if is_set { " That is with the old settings: balance again." } else { "" };
        format!("{} of {} change. The critical path {path}.{caveat}", self.changed, count_of(count, "size"))
    }

    /// Resizes the system. A duct keeps its kind, but a round one becomes rectangular where only that meets the rules.
    pub fn apply(system: &mut System, rules: &Rules) -> Result<Self, Failure> {
        let stock: Stock = Stock::of(rules);
        check(system, rules, &stock)?;

        let missing: Vec<SectionId> =
            system.network.ids().filter(|&id| system.network[id].size == SizeState::Missing).collect();
        missing.iter().for_each(|&id| system.network[id].size = SizeState::Free);
        let mut sums: Solved = super::design(system)?;
        let critical_before: Option<Pressure> = missing.is_empty().then_some(sums.solution.driving);
        let mut shapes: Vec<Shape> = vec![Shape::STAND_IN; system.network.id_bound()];
        system.network.ids().for_each(|id| shapes[id.index()] = system.network[id].shape);
        let plan = |system: &System, sums: &Solved| {
            plan(system, rules, &stock, flows_of(&system.network, sums), |size| size != SizeState::Locked)
        };
        // The sizes of a ring decide how it shares its air, so it is sized again for the new shares.
        if system.network.ids().any(|id| system.network.is_on_ring(id)) {
            resize(system, &plan(system, &sums).0, Section::resize);
            sums = super::design(system)?;
        }
        let (new, mut found) = plan(system, &sums);
        found[Finding::Slowed as usize].retain(|id| missing.binary_search(id).is_err());
        drop(sums);
        resize(system, &new, Section::resize);
        let changed: usize = system
            .network
            .ids()
            .filter(|&id| system.network[id].shape != shapes[id.index()] || missing.binary_search(&id).is_ok())
            .count();
        if changed > 0 {
            system.clear_readings();
            system.limit_gates();
        }
        let notes = Finding::ALL.into_iter().zip(&found).filter_map(|(finding, ids)| finding.note(system, rules, ids));
        Ok(Self {
            design_after: super::design(system)?,
            shapes_before: shapes,
            missing,
            critical_before,
            changed,
            notes: notes.collect(),
        })
    }
}
