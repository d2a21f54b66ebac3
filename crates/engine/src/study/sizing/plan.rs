//! One pass over the ducts at given flows: each one's shape, and what there is to say of it.

use std::collections::HashMap;

use airsplit_model::network::{End, Method, Network, Rules, SectionId, SizeState, System};
use airsplit_model::note::{Note, name_list};
use airsplit_model::physics::shape::{Profile, Shape};
use airsplit_model::units::{Flow, Velocity};
use strum::{IntoEnumIterator, VariantArray};

use super::choice::{Envelope, Stock, Task, can_feed, can_regain};

/// Ducts that run this fast may well carry dust (ACGIH's transport velocities start at 10 m/s).
const TRANSPORT: Velocity = Velocity(10.0);

#[derive(Clone, Copy, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum Finding {
    OverLimit,
    TooSlow,
    Flattened,
    TooHigh,
    Outgrown,
    Slowed,
    Ring,
    NoRegain,
}

/// The sections of each [`Finding`].
pub type Findings = [Vec<SectionId>; Finding::VARIANTS.len()];

impl Finding {
    pub fn note(self, system: &System, rules: &Rules, ids: &[SectionId]) -> Option<Note> {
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

/// By [`SectionId::index`]: the ring main that a duct belongs to. A way round through a fan is none.
fn ring_mains(network: &Network) -> Vec<Option<usize>> {
    let mut mains: Vec<Option<usize>> = vec![None; network.id_bound()];
    let zones = network.zones(|id| !network.is_on_ring(id));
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
        let known = greatest.entry(ring).or_insert(values[at]);
        if size(values[at]) > size(*known) {
            *known = values[at];
        }
    }
    members.into_iter().for_each(|(at, ring)| values[at] = greatest[&ring]);
}

/// Every section's new shape, by [`SectionId::index`], and the sections of each [`Finding`].
pub fn plan(
    system: &System,
    rules: &Rules,
    stock: &Stock,
    mut design: Vec<Flow>,
    is_open_to_change: impl Fn(SizeState) -> bool,
) -> (Vec<Shape>, Findings) {
    let (network, air) = (&system.network, system.shared.air.air());
    let (order, mains) = (network.walk(), ring_mains(network));
    level_rings(&mains, &mut design, |_, _| Some(0), |flow| flow.0);
    // Past a place where two fans' air joins, a duct carries more than the one before it.
    let feeder =
        |id: SectionId| network.parent(id).filter(|parent| design[parent.index()] >= design[id.index()] * 0.999);
    let mut is_free = vec![false; network.id_bound()];
    let is_kept = |id: SectionId| !is_open_to_change(network[id].size) || design[id.index()].0 == 0.0;
    let task = |id: SectionId, legs: Envelope| Task { system, rules, stock, air, id, flow: design[id.index()], legs };
    let mut shapes = vec![Shape::STAND_IN; network.id_bound()];
    let mut envelopes = vec![Envelope::default(); network.id_bound()];
    // Inward first, so that a duct knows how large its legs have to be.
    for &id in order.iter().rev() {
        let least = if is_kept(id) { None } else { task(id, envelopes[id.index()]).least() };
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
    let mut found = Findings::default();
    for id in order {
        let (task, parent, old) = (task(id, envelopes[id.index()]), feeder(id), network[id].shape);
        if let Some(parent) = parent.filter(|_| !is_kept(id) && mains[id.index()].is_none()) {
            shapes[id.index()] = task.settle(shapes[id.index()], shapes[parent.index()], design[parent.index()]);
        }
        let new = shapes[id.index()];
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
        Finding::iter().filter(applies).for_each(|finding| found[finding as usize].push(id));
    }
    (shapes, found)
}
