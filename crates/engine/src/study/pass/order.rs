//! Chooses the order of the steps: the plates from the far end, and then the dampers.
//!
//! An outlet's flow *drifts* after it is set, because the later controls change its pressure. Its aim allows for that,
//! but only as well as the model knows the building. Where the drift is small, the steps follow the building. Where it
//! is large, the strongest outlets go first, but still one level and one room at a time.

use std::collections::HashMap;
use std::hash::Hash;

use airsplit_model::network::{ControlKind, SectionId, System};

use super::moves::{Move, PassState};
use crate::study::calculation::Failure;

/// Up to this much drift, the order made no difference in simulated buildings.
const HARMLESS_DRIFT: f64 = 0.18;
/// The drift of an order is found from the flows at about this many points of the pass.
const CHECKS: usize = 12;

/// `moves` must be in walking order.
pub fn choose(system: &System, moves: &[Move], start: &PassState, end: &PassState) -> Vec<Move> {
    let (mut plates, dampers): (Vec<Move>, Vec<Move>) =
        moves.iter().partition(|step| step.target.kind() == ControlKind::Separator);
    // A plate only divides the air. Taken from the fan's end, the plates would leave all their errors to the last outlet.
    plates.reverse();
    let mut start = start.clone();
    if !plates.is_empty() && !dampers.is_empty() {
        // If the plates alone give no solution, the aims say so.
        start.make(&plates).ok();
    }
    [plates, order_of_dampers(system, &dampers, &start, end)].concat()
}

fn order_of_dampers(system: &System, moves: &[Move], start: &PassState, end: &PassState) -> Vec<Move> {
    let mut places: Vec<SectionId> = moves.iter().map(|step| step.read_at).collect();
    system.sort_by_place(&mut places);
    let ranks: HashMap<SectionId, usize> = places.into_iter().zip(0..).collect();

    let mut order = moves.to_vec();
    order.sort_by_key(|step| ranks[&step.read_at]);
    let by_building = with_mains_first(system, order.clone());
    if drift(&by_building, start, end).is_ok_and(|drift| drift <= HARMLESS_DRIFT) {
        return by_building;
    }

    let strength = |step: &Move| log_ratio(start.flow(step.read_at), end.flow(step.read_at));
    let level = |step: &Move| system.level_of(step.read_at);
    // An outlet in no room is a group by itself.
    let room = |step: &Move| (level(step), system.network[step.read_at].room.ok_or(step.read_at));
    put_strongest_group_first(&mut order, room, strength);
    put_strongest_group_first(&mut order, level, strength);
    with_mains_first(system, order)
}

fn log_ratio(flow: f64, other: f64) -> f64 {
    const NEXT_TO_NO_FLOW: f64 = 1e-4;
    (flow.max(NEXT_TO_NO_FLOW) / other.max(NEXT_TO_NO_FLOW)).ln()
}

/// The moves of one group keep their order.
fn put_strongest_group_first<Group: Eq + Hash>(
    order: &mut [Move],
    group: impl Fn(&Move) -> Group,
    strength: impl Fn(&Move) -> f64,
) {
    let mut sums: HashMap<Group, (f64, f64)> = HashMap::new();
    for step in order.iter() {
        let (sum, count) = sums.entry(group(step)).or_default();
        *sum += strength(step);
        *count += 1.0;
    }
    let mean = |step: &Move| {
        let (sum, count) = sums[&group(step)];
        sum / count
    };
    order.sort_by(|a, b| mean(b).total_cmp(&mean(a)));
}

/// Moves each control that serves others to just before the first of them. Any error in its setting is then put right
/// by theirs.
fn with_mains_first(system: &System, order: Vec<Move>) -> Vec<Move> {
    let mut waiting: HashMap<SectionId, Move> = order.iter().map(|step| (step.section, *step)).collect();
    let mut is_passed = vec![false; system.network.id_bound()];
    let mut arranged = Vec::new();
    for step in order {
        let first_new = arranged.len();
        for id in system.network.toward_source(step.section) {
            if std::mem::replace(&mut is_passed[id.index()], true) {
                break;
            }
            arranged.extend(waiting.remove(&id));
        }
        arranged[first_new..].reverse();
    }
    arranged
}

/// The root mean square of how much each flow changes after its control is set, as a log of the ratio.
fn drift(order: &[Move], start: &PassState, end: &PassState) -> Result<f64, Failure> {
    let mut state = start.clone();
    let mut made = 0;
    let mut squares = 0.0;
    while made < order.len() {
        // The flows change most at the start, so the checks are closest there.
        let next = (made + (made + 1).min(order.len().div_ceil(CHECKS))).min(order.len());
        state.make(&order[made..next])?;
        for step in &order[made..next] {
            squares += log_ratio(state.flow(step.read_at), end.flow(step.read_at)).powi(2);
        }
        made = next;
    }
    Ok((squares / order.len().max(1) as f64).sqrt())
}
