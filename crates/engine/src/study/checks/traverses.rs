//! Compares the flows that were measured in ducts with those of their outlets. Flows are in m³/s.
//!
//! A traverse's *stretch* is all ducts beyond it, up to the outlets and the next traverses. If most of those outlets
//! were read, the air that is missing has leaked in that stretch. If not, the air that is left tells what they get.

use airsplit_model::network::{SectionId, System};
use airsplit_model::note::{Note, name_list};
use airsplit_model::physics::leakage;
use airsplit_model::units::{Flow, Fraction, UnitSystem};

use crate::solver::{Circuit, Solution, Solved};
use crate::study::calculation::solve;

/// The assumed error of the model's flow at an outlet that was not read.
const UNREAD_ERROR: f64 = 0.2;
/// No traverse is better than this, whatever the spread of the readings. It is assumed.
const LEAST_ERROR: f64 = 0.02;
/// A duct that carries its fan's flow to within this share stands for the fan.
const SAME_FLOW: f64 = 0.03;
const SUSPECTS_NAMED: usize = 3;

pub struct Stretch {
    section: SectionId,
    measured: f64,
    /// Its slots, by rising number. The first has the traverse.
    slots: Vec<usize>,
    /// The traverses at which it ends.
    borders: Vec<SectionId>,
    /// What the outlets that were read and those traverses take, with what the model lets the walls leak.
    accounted_for: f64,
    /// The slots of the outlets that were not read, and what the model gives them together.
    unread: Vec<usize>,
    unread_flow: f64,
    /// The sum of the squares of the flows of its traverse and of those at which it ends.
    squares: f64,
}

impl Stretch {
    /// `model` has the flow of each slot. A traverse on a ring has no stretch.
    pub fn all(system: &System, circuit: &Circuit, model: &[f64]) -> Vec<Self> {
        let mut stretches: Vec<Self> = Vec::new();
        let mut traverses = traverses_by_slot(system, circuit, model).into_iter().peekable();
        if traverses.peek().is_none() {
            return stretches;
        }

        let mut stretch_of: Vec<Option<usize>> = vec![None; circuit.len()];
        for slot in 0..circuit.len() {
            let before = stretch_of[circuit.parent(slot)];
            stretch_of[slot] = before;
            if let Some((_, section, measured)) = traverses.next_if(|&(next, ..)| next == slot) {
                if let Some(before) = before {
                    stretches[before].borders.push(section);
                    stretches[before].accounted_for += measured - model[slot];
                    stretches[before].squares += measured * measured;
                }
                stretch_of[slot] = Some(stretches.len());
                stretches.push(Self::starting(section, measured, model[slot]));
            }

            let Some(stretch) = stretch_of[slot].map(|index| &mut stretches[index]) else { continue };
            stretch.slots.push(slot);
            match system.network[circuit.id(slot)].outlet.measured {
                _ if !circuit.is_outlet(slot) => {}
                Some(reading) => stretch.accounted_for += reading.0 - model[slot],
                None => {
                    stretch.accounted_for -= model[slot];
                    stretch.unread.push(slot);
                    stretch.unread_flow += model[slot];
                }
            }
        }
        stretches
    }

    fn starting(section: SectionId, measured: f64, modelled: f64) -> Self {
        Self {
            section,
            measured,
            slots: Vec::new(),
            borders: Vec::new(),
            accounted_for: modelled,
            unread: Vec::new(),
            unread_flow: 0.0,
            squares: measured * measured,
        }
    }

    fn is_mostly_unread(&self) -> bool {
        self.unread_flow > self.accounted_for.max(0.0)
    }

    /// The flow of each unread outlet, by slot, where the traverse tells it.
    pub fn flows_of_unread(&self, model: &[f64]) -> Vec<(usize, f64)> {
        let share = (self.measured - self.accounted_for) / self.unread_flow;
        if !self.is_mostly_unread() || share <= 0.0 {
            return Vec::new();
        }
        self.unread.iter().map(|&slot| (slot, share * model[slot])).collect()
    }

    /// None if the traverse and the outlets agree as well as readings can. `solution` has the pressures.
    fn gap(&self, system: &System, circuit: &Circuit, solution: &Solution) -> Option<TraverseGap> {
        let missing = self.measured - self.accounted_for - self.unread_flow;
        let error = system.shared.reading_spread.0.max(LEAST_ERROR);
        let doubt = (error * self.squares.sqrt()).hypot(UNREAD_ERROR * self.unread_flow);
        if self.is_mostly_unread() || missing.abs() <= doubt {
            return None;
        }

        // A leak is as likely in any square metre of wall, and shows more where the pressure is higher.
        let mut weights = vec![0.0; circuit.len()];
        for &slot in &self.slots {
            let parts = circuit.parts(slot);
            let pressure = solution.static_head(circuit, slot).abs();
            weights[slot] = parts.shape.perimeter().0 * parts.length.0 * pressure.powf(leakage::EXPONENT);
        }
        let mut suspects = self.slots.clone();
        suspects.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));

        for &slot in self.slots[1..].iter().rev() {
            weights[circuit.parent(slot)] += weights[slot];
        }
        let from_half = |slot: usize| (weights[slot] - 0.5 * weights[self.slots[0]]).abs();
        let places = self.slots[1..].iter().filter(|&&slot| is_place_for_traverse(system, circuit.id(slot)));
        let halfway = places.min_by(|&&a, &&b| from_half(a).total_cmp(&from_half(b)));

        Some(TraverseGap {
            traverse: self.section,
            measured: Flow(self.measured),
            missing: Flow(missing),
            borders: self.borders.clone(),
            suspects: suspects.into_iter().take(SUSPECTS_NAMED).map(|slot| circuit.id(slot)).collect(),
            halfway: halfway.map(|&slot| circuit.id(slot)),
        })
    }
}

fn is_place_for_traverse(system: &System, id: SectionId) -> bool {
    let network = &system.network;
    let has_hood = network.is_outlet(id) && network.operation(id).design.is_some();
    !has_hood && !network.is_on_ring(id)
}

/// Each traverse's slot, section and flow, by rising slot. One on the far side of the only fan counts at the start of
/// the ducts that lead to the outlets.
fn traverses_by_slot(system: &System, circuit: &Circuit, model: &[f64]) -> Vec<(usize, SectionId, f64)> {
    let network = &system.network;
    let outlets_beyond = circuit.sum_over_outlets(|_| 1.0);
    let mut traverses = Vec::new();
    for id in network.ids() {
        let Some(flow) = network[id].outlet.measured.filter(|_| is_place_for_traverse(system, id)) else { continue };
        let own = circuit.slot(id);
        let carries_same_air = |&root: &usize| {
            circuit.has_one_fan() && outlets_beyond[root] > 0.0 && (model[root] / model[own] - 1.0).abs() < SAME_FLOW
        };
        let slot = if outlets_beyond[own] > 0.0 { Some(own) } else { (0..circuit.tree_count()).find(carries_same_air) };
        traverses.extend(slot.map(|slot| (slot, id, flow.0)));
    }
    traverses.sort_by_key(|&(slot, ..)| slot);
    traverses.dedup_by_key(|&mut (slot, ..)| slot);
    traverses
}

/// The present traverses that do not agree with the readings beyond them.
pub fn gaps(system: &System, solved: &Solved) -> Vec<TraverseGap> {
    let Solved { circuit, solution, .. } = solved;
    let stretches = Stretch::all(system, circuit, &solution.flows);
    stretches.iter().filter_map(|stretch| stretch.gap(system, circuit, solution)).collect()
}

/// Says what the latest traverses show. A leak stays on record until a new traverse shows none.
pub fn leak_notes(system: &System, solved: &Solved, units: UnitSystem) -> Vec<Note> {
    let network = &system.network;
    let mut traversed = network.ids_where(|section| section.outlet.latest_reading().is_some());
    traversed.retain(|&id| is_place_for_traverse(system, id));
    if traversed.iter().any(|&id| network[id].outlet.measured.is_some()) {
        return gaps(system, solved).iter().map(|gap| gap.note(system, units)).collect();
    }
    if traversed.is_empty() {
        return Vec::new();
    }

    let steps = system.step_rounds();
    let entries = traversed.iter().flat_map(|&id| &network[id].log).filter(|entry| entry.reading.is_some());
    let Some(round) = entries.map(|entry| entry.round).filter(|round| !steps.contains_key(round)).max() else {
        return Vec::new();
    };
    let as_read = system.in_round(round);
    let found = solve(&as_read).map(|solved| gaps(&as_read, &solved)).unwrap_or_default();
    found.iter().map(|gap| gap.note(system, units)).collect()
}

/// A traverse that does not agree with the readings beyond it.
#[derive(Clone, Debug)]
pub struct TraverseGap {
    pub traverse: SectionId,
    measured: Flow,
    /// It is positive for a leak.
    pub missing: Flow,
    borders: Vec<SectionId>,
    /// The ducts in which a leak is likeliest.
    suspects: Vec<SectionId>,
    /// The duct in which a further traverse would halve the search.
    pub halfway: Option<SectionId>,
}

impl TraverseGap {
    pub fn note(&self, system: &System, units: UnitSystem) -> Note {
        let name = &system.network[self.traverse].name;
        let gap = units.show(Flow(self.missing.0.abs()));
        if self.missing.0 < 0.0 {
            let text =
                format!("The traverse in {name} is {gap} less than the readings beyond it. Check both instruments.");
            return Note::warning(Some(self.traverse), text);
        }

        let share = units.show(Fraction(self.missing / self.measured));
        let end = if self.borders.is_empty() { "its outlets".to_owned() } else { name_list(system, &self.borders) };
        let beyond_class =
            if system.shared.leakage.is_some() { ", beyond what the tightness class allows" } else { "" };
        let mut text = format!(
            "A leak: {gap}, or {share} of the traverse in {name}, is lost between there and {end}{beyond_class}. Look \
             first at {}, which have most wall under pressure.",
            name_list(system, &self.suspects)
        );
        if let Some(halfway) = self.halfway {
            text += &format!(" A traverse in {} would narrow the search most.", system.network[halfway].name);
        }
        Note::warning(Some(self.traverse), text)
    }
}
