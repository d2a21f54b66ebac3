//! Says which further readings would tell most about the flows that are still unknown.
//!
//! A section's hidden loss moves the flows of all outlets beyond it, by half its share of the pressure there. So a
//! reading at one outlet also tells of those that share its path. The outlet that is picked is always the one whose
//! reading would take most from the sum of all outlets' variances.

use airsplit_model::network::{SectionId, System};
use airsplit_model::note::Note;

use super::hidden_losses::usual_hidden_loss;
use crate::solver::Solved;

/// The assumed standard deviation of a reading, as a share of the flow.
const READING_DEVIATION: f64 = 0.025;
/// The assumed standard deviation of a hidden loss, as a share of what the fit takes as usual.
const HIDDEN_DEVIATION: f64 = 0.2;
const SUGGESTED_OUTLETS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NextReading {
    Outlet(SectionId),
    FanPressure,
    Traverse(SectionId),
}

/// The few readings that would tell most, with the best first.
pub fn next_readings(system: &System, solved: &Solved) -> Vec<NextReading> {
    let network = &system.network;
    let mut readings: Vec<NextReading> = telling_outlets(system, solved).into_iter().map(NextReading::Outlet).collect();
    let has_unread_outlets = !readings.is_empty();
    // It tells how much of the pressure the ducts take, and so how much each control changes the others' flows.
    if system.measured_pressure.is_none() && solved.circuit.has_one_fan() {
        readings.push(NextReading::FanPressure);
    }
    // Only a traverse shows a leak.
    let has_traverse = network.ids().any(|id| !solved.is_outlet(id) && network[id].outlet.latest_reading().is_some());
    if let Some(root) = network.root().filter(|&root| !solved.is_outlet(root) && !has_traverse && !has_unread_outlets) {
        readings.push(NextReading::Traverse(root));
    }
    readings
}

pub fn next_readings_note(system: &System, solved: &Solved) -> Option<Note> {
    let describe = |reading: NextReading| match reading {
        NextReading::Outlet(id) => system.network[id].name.clone(),
        NextReading::FanPressure => "the fan's pressure".to_owned(),
        NextReading::Traverse(id) => format!("a traverse in {}", system.network[id].name),
    };
    let readings: Vec<String> = next_readings(system, solved).into_iter().map(describe).collect();
    if readings.is_empty() {
        return None;
    }
    Some(Note::remark(format!("These readings would tell most: {}.", readings.join(", "))))
}

fn telling_outlets(system: &System, solved: &Solved) -> Vec<SectionId> {
    let circuit = &solved.circuit;
    let mut is_read: Vec<bool> =
        (0..circuit.len()).map(|slot| system.network[circuit.id(slot)].outlet.measured.is_some()).collect();
    let variances = flow_variances(solved);

    let mut picked = Vec::new();
    while picked.len() < SUGGESTED_OUTLETS {
        let read_beyond = circuit.sum_over_outlets(|slot| f64::from(is_read[slot]));
        let unread_beyond = circuit.sum_over_outlets(|slot| f64::from(!is_read[slot]));
        // These are sums along the path to each slot. Every reading beyond a slot leaves less of its variance.
        let mut squared_covariances = vec![0.0; circuit.len()];
        let mut shared_variance = vec![0.0; circuit.len()];
        for slot in 0..circuit.len() {
            let parent = circuit.parent(slot);
            let left = variances[slot] / (1.0 + read_beyond[slot]).powi(2);
            let before = shared_variance[parent];
            shared_variance[slot] = before + left;
            squared_covariances[slot] =
                squared_covariances[parent] + unread_beyond[slot] * (shared_variance[slot].powi(2) - before.powi(2));
        }

        let gain = |slot: usize| squared_covariances[slot] / (shared_variance[slot] + READING_DEVIATION.powi(2));
        let unread =
            circuit.open_outlets().filter(|&slot| !is_read[slot] && !system.network.is_unlisted(circuit.id(slot)));
        let Some(best) = unread.max_by(|&a, &b| gain(a).total_cmp(&gain(b))) else { break };
        is_read[best] = true;
        picked.push(circuit.id(best));
    }
    picked
}

/// For each slot, the variance that its hidden loss gives to the flows beyond it, as shares of those flows.
fn flow_variances(solved: &Solved) -> Vec<f64> {
    let Solved { circuit, solution, .. } = solved;
    let variance = |slot: usize| {
        let head = solution.head_before(circuit, slot);
        let loss = head - solution.head_after(circuit, slot);
        let deviation =
            0.5 * HIDDEN_DEVIATION * usual_hidden_loss(circuit, slot, solution.flows[slot], loss) / head.abs();
        if deviation.is_finite() { deviation.min(0.5).powi(2) } else { 0.0 }
    };
    (0..circuit.len()).map(variance).collect()
}
