//! Tries the ways to narrow a band that passes the tolerance.
//!
//! A change to the ducts is tried on the row of plates that widens the band most. It counts only if the system then
//! balances again, with room for every plate.

use airsplit_model::network::spacing::plate_clearance;
use airsplit_model::network::{SectionId, System};
use airsplit_model::note::{Note, name_list};
use airsplit_model::progress::Progress;
use airsplit_model::units::{Fraction, Length, Pressure, UnitSystem, round_significant};

use super::bands::{Bands, WideBand};
use super::trial::{place_plates_anew, set_roughly, shortest_plate};
use crate::solver::{Circuit, RowTee, Solved, Solver};
use crate::study::flows::deviation::is_within;
use crate::study::optimiser::{FreeControls, optimise_settings, worst_error};

/// A shorter plate has this share of its present length.
const SHORTENING: f64 = 0.7;
/// A remedy is named only if it leaves at most this share of the band.
const WORTH_NAMING: f64 = 0.92;
/// A trial on more slots than this makes no search, since a verdict must not take as long as several balances.
const MAX_SLOTS_SEARCHED: usize = 200;
/// Tees gain little from more distance until they are this many widths of the trunk apart.
const LEAST_USEFUL_DISTANCE: f64 = 3.0;
/// Each loss that is tried at the outlets is this much greater than the last.
const LOSS_GROWTH: f64 = 1.25;
const MAX_LOSSES_TRIED: usize = 40;

#[derive(Clone, Debug)]
enum Change {
    /// These branches leave by the opposite wall.
    OtherWall(Vec<SectionId>),
    ShorterPlates(Vec<SectionId>),
    /// No two tees are closer than this.
    Distance(Length),
    /// Every outlet loses this much more.
    Dampers(Pressure),
}

#[derive(Clone, Debug)]
struct Remedy {
    change: Change,
    /// The widest band that is left among the outlets that the change is for.
    band: Fraction,
}

/// The remedies that help, with those first that cost no pressure.
pub struct Remedies {
    remedies: Vec<Remedy>,
    /// The branches of the row.
    branches: Vec<SectionId>,
}

impl Remedies {
    pub fn of(system: &System, solved: &Solved, wide: WideBand) -> Self {
        let circuit = &solved.circuit;
        let bands = Bands::of(circuit, &solved.solution);
        let row = widening_row(circuit, &bands, circuit.slot(wide.outlet));
        let tees: Vec<RowTee> = circuit.row_tees().iter().filter(|tee| tee.row == row).copied().collect();
        let trial = RowTrial { system, solved, tees: &tees };

        let mut remedies: Vec<Remedy> =
            [trial.other_wall(), trial.shorter_plates(), trial.more_distance()].into_iter().flatten().collect();
        remedies.retain(|remedy| remedy.band.0 <= WORTH_NAMING * wide.band.0);
        remedies.extend(dampers(solved, solved.solution.head_after(circuit, row), system.shared.tolerance));
        Self { remedies, branches: tees.iter().map(|tee| circuit.id(tee.branch)).collect() }
    }

    /// Names the first remedy that meets the tolerance, or else the one that comes nearest.
    pub fn best_sentence(&self, system: &System, units: UnitSystem) -> Option<String> {
        let sufficient = self.remedies.iter().find(|remedy| is_within(remedy.band.0, system.shared.tolerance));
        let best = sufficient.or(self.remedies.iter().min_by(|a, b| a.band.0.total_cmp(&b.band.0)))?;
        Some(format!("The band would be {}.", self.clause(best, system, units)))
    }

    /// Names every remedy that helps.
    pub fn note(&self, system: &System, wide: WideBand, units: UnitSystem) -> Note {
        let name = &system.network[wide.outlet].name;
        let mut text = format!("The band of {name}, ±{}, is wider than the tolerance.", units.show(wide.band));
        for remedy in &self.remedies {
            text += &format!(" It would be {}.", self.clause(remedy, system, units));
        }
        Note::warning(Some(wide.outlet), text + " Balance again after any change, or measure the flows on site.")
    }

    fn clause(&self, remedy: &Remedy, system: &System, units: UnitSystem) -> String {
        let change = match &remedy.change {
            Change::OtherWall(branches) => format!("{} on the other wall", name_list(system, branches)),
            Change::ShorterPlates(branches) => {
                format!("a {:.0}% shorter plate at {}", 100.0 * (1.0 - SHORTENING), name_list(system, branches))
            }
            Change::Distance(distance) => format!("{} between the tees {}", units.show(*distance), self.span(system)),
            Change::Dampers(loss) => {
                format!("{} more from the fan, lost in a diffuser or locked damper at every outlet", units.show(*loss))
            }
        };
        format!("±{} with {change}", units.show(remedy.band))
    }

    fn span(&self, system: &System) -> String {
        let names: Vec<&str> = self.branches.iter().map(|&id| system.network[id].name.as_str()).collect();
        match names.as_slice() {
            [first, .., last] => format!("from {first} to {last}"),
            _ => format!("at {}", names.concat()),
        }
    }
}

/// About the least loss at every outlet that brings all bands within tolerance. `head` is the pressure at the row.
fn dampers(solved: &Solved, head: f64, tolerance: Fraction) -> Option<Remedy> {
    let Solved { circuit, solution, .. } = solved;
    let mut loss = 0.1 * head.abs();
    for _ in 0..MAX_LOSSES_TRIED {
        loss = round_significant(LOSS_GROWTH * loss, 2);
        let band = Bands::with_outlet_loss(circuit, solution, loss).widest(circuit.open_outlets());
        // A diffuser takes the place of the open end's own loss, so the aim leaves a margin.
        if band.0 <= 0.95 * tolerance.0 {
            return Some(Remedy { change: Change::Dampers(Pressure(loss)), band });
        }
    }
    None
}

/// The row that adds most to the band of this slot.
fn widening_row(circuit: &Circuit, bands: &Bands, mut slot: usize) -> usize {
    let mut widest = (0.0, slot);
    while !circuit.is_root(slot) {
        let Some(tee) = circuit.row_tee(circuit.parent(slot)) else {
            slot = circuit.parent(slot);
            continue;
        };
        let added = bands.square(slot) - bands.square(tee.row);
        if added > widest.0 {
            widest = (added, tee.row);
        }
        slot = tee.row;
    }
    widest.1
}

struct RowTrial<'a> {
    system: &'a System,
    solved: &'a Solved,
    tees: &'a [RowTee],
}

impl RowTrial<'_> {
    /// Moves every second branch, so a row on one wall comes to use both, and the other way round.
    fn other_wall(&self) -> Option<Remedy> {
        let mut circuit = self.solved.circuit.clone();
        let mut moved = Vec::new();
        for tee in self.tees.iter().skip(1).step_by(2) {
            circuit.alter(tee.branch, |parts| parts.wall = Some(tee.wall.opposite()));
            moved.push(circuit.id(tee.branch));
        }
        self.judge(circuit, Change::OtherWall(moved))
    }

    fn shorter_plates(&self) -> Option<Remedy> {
        let mut circuit = self.solved.circuit.clone();
        let mut shortened = Vec::new();
        for tee in self.tees {
            let length = circuit.parts(tee.branch).plate_length * SHORTENING;
            if shortest_plate(&circuit, tee).is_some_and(|shortest| shortest <= length) {
                circuit.alter(tee.branch, |parts| parts.plate_length = length);
                shortened.push(circuit.id(tee.branch));
            }
        }
        self.judge(circuit, Change::ShorterPlates(shortened))
    }

    /// At least doubles the least distance. The friction of the added duct is left out.
    fn more_distance(&self) -> Option<Remedy> {
        let mut circuit = self.solved.circuit.clone();
        let distances = self.tees.iter().filter_map(|tee| tee.next).map(|next| next.distance.0);
        let least = distances.filter(|&distance| distance > 0.0).reduce(f64::min)?;
        let width = circuit.trunk_seen_from(self.tees.first()?.branch).width();
        let wanted = (2.0 * least).max(LEAST_USEFUL_DISTANCE * width.0);
        for next in self.tees.iter().filter_map(|tee| tee.next).filter(|next| next.distance.0 > 0.0) {
            circuit.alter(next.trunk, |parts| parts.length.0 += (wanted - next.distance.0).max(0.0));
        }
        self.judge(circuit, Change::Distance(Length(wanted)))
    }

    fn judge(&self, mut circuit: Circuit, change: Change) -> Option<Remedy> {
        let tolerance = self.system.shared.tolerance;
        let free = FreeControls::of(self.system, &circuit);
        place_plates_anew(&mut circuit);
        let solution = if circuit.len() <= MAX_SLOTS_SEARCHED {
            optimise_settings(&mut circuit, &free, tolerance, &Progress::default()).ok()?
        } else {
            set_roughly(&mut circuit, &free);
            Solver::default().solve(&circuit).ok()?
        };
        let has_room =
            matches!(change, Change::Distance(_)) || !self.tees.iter().any(|tee| self.collides(&circuit, tee));
        if !has_room || !is_within(worst_error(&circuit, &solution), tolerance) {
            return None;
        }

        let row = self.tees.first()?.row;
        let mut is_beyond = vec![false; circuit.len()];
        for slot in row..circuit.len() {
            is_beyond[slot] = slot == row || is_beyond[circuit.parent(slot)];
        }
        let band = Bands::of(&circuit, &solution).widest(circuit.open_outlets().filter(|&slot| is_beyond[slot]));
        Some(Remedy { change, band })
    }

    fn collides(&self, circuit: &Circuit, tee: &RowTee) -> bool {
        let clearance = plate_clearance(&self.system.network, circuit.id(tee.branch));
        clearance.is_some_and(|clearance| circuit.plate_exceeds(tee.branch, clearance))
    }
}
