//! Chooses the order of the steps: the plates from the far end, and then the dampers.
//!
//! An outlet's flow *drifts* after it is set, because the later controls change its pressure. Its aim allows for that,
//! but only as well as the model knows the building. So the least drift is the safest order, and that mostly means the
//! strongest outlet first. An order that follows the building is taken where its drift is small, or hardly more.

use std::collections::HashMap;

use airsplit_model::network::{ControlKind, LevelId, SectionId, System};

use super::moves::{Move, PassState};
use crate::study::calculation::Failure;

/// Up to this much drift, the order made no difference in simulated buildings.
const HARMLESS_DRIFT: f64 = 0.18;
/// Nor does this much more than the least that any order has.
const SAME_DRIFT: f64 = 0.02;
/// The drift of an order is found from the flows at this many points of the pass.
const CHECKS: usize = 12;

/// The ways to walk the building, with the shortest first.
#[derive(Clone, Copy)]
enum Route {
    /// By level, room and number.
    Building,
    /// The strongest level first, and its rooms in their order.
    ByLevel,
    StrongestFirst,
}

const ROUTES: [Route; 3] = [Route::Building, Route::ByLevel, Route::StrongestFirst];

/// A move, with what decides its place.
#[derive(Clone, Copy)]
struct Stop {
    step: Move,
    level: Option<LevelId>,
    /// The log of the flow that is read before the pass, over the flow after it.
    strength: f64,
}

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

    let stop = |&step: &Move| Stop {
        step,
        level: system.level_of(step.read_at),
        strength: log_ratio(start.flow(step.read_at), end.flow(step.read_at)),
    };
    let mut stops: Vec<Stop> = moves.iter().map(stop).collect();
    stops.sort_by_key(|stop| ranks[&stop.step.read_at]);

    let orders = ROUTES.map(|route| {
        let order = with_mains_first(system, route.arrange(stops.clone()));
        (drift(&order, start, end).unwrap_or(f64::INFINITY), order)
    });
    let least = orders.iter().map(|&(drift, _)| drift).fold(f64::INFINITY, f64::min);
    orders.into_iter().find(|&(drift, _)| drift <= HARMLESS_DRIFT.max(least + SAME_DRIFT)).map(|(_, order)| order).unwrap_or_default()
}

fn log_ratio(flow: f64, other: f64) -> f64 {
    const NEXT_TO_NO_FLOW: f64 = 1e-4;
    (flow.max(NEXT_TO_NO_FLOW) / other.max(NEXT_TO_NO_FLOW)).ln()
}

impl Route {
    /// The `stops` come in the order of the building.
    fn arrange(self, mut stops: Vec<Stop>) -> Vec<Move> {
        match self {
            Self::Building => {}
            Self::ByLevel => put_strongest_level_first(&mut stops),
            Self::StrongestFirst => stops.sort_by(|a, b| b.strength.total_cmp(&a.strength)),
        }
        stops.into_iter().map(|stop| stop.step).collect()
    }
}

/// The stops of one level keep their order.
fn put_strongest_level_first(stops: &mut [Stop]) {
    let mut sums: HashMap<Option<LevelId>, (f64, f64)> = HashMap::new();
    for stop in stops.iter() {
        let (strength, count) = sums.entry(stop.level).or_default();
        *strength += stop.strength;
        *count += 1.0;
    }
    let mean = |stop: &Stop| {
        let (strength, count) = sums[&stop.level];
        strength / count
    };
    stops.sort_by(|a, b| mean(b).total_cmp(&mean(a)));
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
