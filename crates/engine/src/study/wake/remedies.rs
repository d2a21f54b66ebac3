//! Tries the ways to narrow a band that passes the tolerance. Each is tried on the row of plates that widens the band
//! most, and that row is then set anew for the same flows.

use airsplit_model::network::{ControlKind, Lock, SectionId, System};
use airsplit_model::note::{Note, name_list};
use airsplit_model::units::{Fraction, Length, Pressure, UnitSystem, round_significant};

use super::bands::{Bands, WideBand, show_band};
use super::trial::{bands_when_set, shortest_plate};
use crate::solver::{BothWays, Circuit, RowTee, Solved};
use crate::study::flows::deviation::is_within;
use crate::study::optimiser::FreeControls;

/// A shorter plate has this share of its present length.
const SHORTENING: f64 = 0.7;
/// A remedy is named only if it leaves at most this share of the band.
const WORTH_NAMING: f64 = 0.92;
/// Added losses aim at this share of the tolerance, since the plates then stand differently.
const AIM: f64 = 0.9;

#[derive(Clone, Debug)]
enum Change {
    /// These branches leave by the opposite wall.
    OtherWall(Vec<SectionId>),
    ShorterPlates(Vec<SectionId>),
    /// No two tees are closer than this.
    Distance(Length),
    /// Every way out of the row loses this much more.
    Dampers(Pressure),
}

#[derive(Clone, Debug)]
struct Remedy {
    change: Change,
    /// The widest band that is left beyond the row.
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

        let head = solved.solution.head_after(circuit, row);
        let added_loss = round_significant(head * (wide.band / (system.shared.tolerance * AIM) - 1.0), 2);
        let tried = [trial.other_wall(), trial.shorter_plates(), trial.more_distance(), trial.dampers(added_loss)];
        Self {
            remedies: tried
                .into_iter()
                .flatten()
                .filter(|remedy| remedy.band.0 <= WORTH_NAMING * wide.band.0)
                .collect(),
            branches: tees.iter().map(|tee| circuit.id(tee.branch)).collect(),
        }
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
        let mut text = format!("{name} has a band of {}, which is wider than the tolerance.", show_band(wide.band));
        let clauses: Vec<String> = self.remedies.iter().map(|remedy| self.clause(remedy, system, units)).collect();
        if !clauses.is_empty() {
            text += &format!(" Balanced anew, the widest band there would be {}.", clauses.join("; "));
        }
        Note::warning(Some(wide.outlet), text + " Readings on site settle it too.")
    }

    fn clause(&self, remedy: &Remedy, system: &System, units: UnitSystem) -> String {
        let change = match &remedy.change {
            Change::OtherWall(branches) => format!("{} on the other wall", name_list(system, branches)),
            Change::ShorterPlates(branches) => {
                format!("a {:.0}% shorter plate at {}", 100.0 * (1.0 - SHORTENING), name_list(system, branches))
            }
            Change::Distance(distance) => format!("{} between the tees {}", units.show(*distance), self.span(system)),
            Change::Dampers(loss) => format!(
                "a locked damper or a diffuser that takes {} more in each way out {}",
                units.show(*loss),
                self.span(system)
            ),
        };
        format!("{} with {change}", show_band(remedy.band))
    }

    fn span(&self, system: &System) -> String {
        let names: Vec<&str> = self.branches.iter().map(|&id| system.network[id].name.as_str()).collect();
        match names.as_slice() {
            [first, .., last] => format!("from {first} to {last}"),
            _ => format!("at {}", names.concat()),
        }
    }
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

    /// Doubles the least distance. The friction of the added duct is left out.
    fn more_distance(&self) -> Option<Remedy> {
        let mut circuit = self.solved.circuit.clone();
        let distances = self.tees.iter().filter_map(|tee| tee.next).map(|next| next.distance.0);
        let wanted = 2.0 * distances.filter(|&distance| distance > 0.0).reduce(f64::min)?;
        for next in self.tees.iter().filter_map(|tee| tee.next).filter(|next| next.distance.0 > 0.0) {
            circuit.alter(next.trunk, |parts| parts.length.0 += (wanted - next.distance.0).max(0.0));
        }
        self.judge(circuit, Change::Distance(Length(wanted)))
    }

    fn dampers(&self, loss: f64) -> Option<Remedy> {
        let mut circuit = self.solved.circuit.clone();
        let flows = &self.solved.solution.flows;
        let last_run = self.tees.last()?.run;
        for slot in self.tees.iter().map(|tee| tee.branch).chain(last_run).filter(|&slot| flows[slot] > 0.0) {
            let resistance = BothWays::same(loss / (flows[slot] * flows[slot]));
            circuit.alter(slot, |parts| parts.fittings = parts.fittings.plus(resistance));
        }
        self.judge(circuit, Change::Dampers(Pressure(loss))).filter(|_| loss.is_finite())
    }

    fn judge(&self, mut circuit: Circuit, change: Change) -> Option<Remedy> {
        let is_free =
            |&id: &SectionId| self.system.network[id].inlet.separator.is_none_or(|plate| plate.lock == Lock::Free);
        let plates = self.tees.iter().filter(|tee| tee.run.is_some() && circuit.parts(tee.branch).gate().is_some());
        let free_plates: Vec<SectionId> = plates.map(|tee| circuit.id(tee.branch)).filter(is_free).collect();
        let free = FreeControls::only(ControlKind::Separator, &free_plates, &circuit);
        let bands = bands_when_set(&mut circuit, &free, &self.solved.solution.flows)?;

        let row = self.tees.first()?.row;
        let mut is_beyond = vec![false; circuit.len()];
        for slot in row..circuit.len() {
            is_beyond[slot] = slot == row || is_beyond[circuit.parent(slot)];
        }
        let widest =
            circuit.open_outlets().filter(|&slot| is_beyond[slot]).map(|slot| bands.at(slot).0).reduce(f64::max)?;
        Some(Remedy { change, band: Fraction(widest) })
    }
}
