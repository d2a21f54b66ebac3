//! The controls that must move, and the place at which each is read.

use airsplit_model::network::{Control, ControlKind, SectionId, Setting, System};
use airsplit_model::units::Angle;

use crate::solver::{Circuit, Solution, Solver};
use crate::study::calculation::Failure;

/// A control is left as it stands if setting it would change its flow by less than this share.
const LEAST_CHANGE: f64 = 0.01;
const NEARLY_SHUT: Angle = Angle(75.0);

/// The controls of one section that are set in one visit.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub section: SectionId,
    /// Where the control that is turned to the aim should end.
    pub target: Setting,
    /// Where a section's damper moves too, its plate is first set by measure.
    pub plate: Option<Setting>,
    /// The outlet that is read, or the duct that is traversed.
    pub read_at: SectionId,
}

impl Move {
    /// Call [`Circuit::find_open`] afterwards.
    pub fn make(self, circuit: &mut Circuit) {
        for setting in self.plate.into_iter().chain([self.target]) {
            circuit.place_at(self.section, setting);
        }
    }
}

/// Puts the controls of `finished` back to how they stand in the building. Returns that circuit, and the moves that are
/// worth making, in walking order. `solution` is that of `finished`.
pub fn moves_to(system: &System, finished: &Circuit, solution: &Solution) -> (Circuit, Vec<Move>) {
    let mut standing = finished.clone();
    let mut moves: Vec<Move> = Vec::new();
    for control in system.controls() {
        let Control { section, kind } = control;
        let slot = finished.control_slot(section, kind);
        let Some(target) = finished.setting(slot, kind) else { continue };
        // A plate that was fitted after the readings is built at its gate, and is then trimmed.
        if let Some(logged) = system.network[section].logged_settings().of(kind) {
            if kind == ControlKind::Damper && system.case_sets_damper(section) {
                continue;
            }
            standing.place(slot, logged);
            if !is_worth_moving(finished, solution, slot, logged) {
                continue;
            }
        }
        let plate = moves.pop_if(|last| last.section == section).map(|last| last.target);
        moves.push(Move { section, target, plate, read_at: section });
    }
    standing.find_open();
    choose_places_to_read(system, finished, &standing, &mut moves);
    (standing, moves)
}

/// Compares the change in the control's loss with the pressure that drives the air through it.
fn is_worth_moving(finished: &Circuit, solution: &Solution, slot: usize, standing: Setting) -> bool {
    let parts = finished.parts(slot);
    let change = match standing {
        _ if finished.setting(slot, standing.kind()) == Some(standing) => return false,
        _ if parts.is_shut() => return true,
        Setting::Blade(angle) => {
            let loss_change = (finished.damper_resistance(slot, angle) - parts.damper) * solution.flows[slot].powi(2);
            0.5 * loss_change / solution.head_before(finished, slot)
        }
        Setting::Gate(gate) => parts.gate().map_or(1.0, |target| (gate.0 - target.0) / target.0.min(1.0 - target.0)),
    };
    change.is_nan() || change.abs() >= LEAST_CHANGE
}

/// A control that serves several outlets is read at one whose own control stays as it is, since no later step can put
/// that one right. It is read by a traverse if no outlet follows its flow, or if the duct has been traversed before.
fn choose_places_to_read(system: &System, circuit: &Circuit, standing: &Circuit, moves: &mut [Move]) {
    let mut has_move = vec![false; circuit.len()];
    for step in moves.iter() {
        has_move[circuit.slot(step.section)] = true;
    }

    // For each slot, the best outlet at or beyond it, and whether the way there is free of moves.
    let mut best: Vec<Option<(bool, usize)>> = vec![None; circuit.len()];
    for slot in (0..circuit.len()).rev() {
        let is_regulated = |leg: usize| system.network[circuit.id(leg)].regulator().is_some();
        let through_legs = circuit
            .children(slot)
            .filter(|&leg| !is_regulated(leg) && circuit.is_open(leg) && !stands_nearly_shut(standing, leg));
        let candidates =
            through_legs.filter_map(|leg| best[leg].map(|(is_free, end)| (is_free && !has_move[leg], end)));
        let rank = |&(is_free, end): &(bool, usize)| (is_free, circuit.parts(end).design.0.to_bits());
        let has_hood = circuit.is_outlet(slot) && !system.network.is_unlisted(circuit.id(slot));
        best[slot] = if has_hood { Some((true, slot)) } else { candidates.max_by_key(rank) };
    }

    for step in moves {
        let network = &system.network;
        let was_traversed = network[step.section].outlet.latest_reading().is_some();
        if let Some((_, outlet)) = best[circuit.slot(step.section)]
            && !was_traversed
            && !network.is_on_ring(step.section)
        {
            step.read_at = circuit.id(outlet);
        }
    }
}

/// A hood beyond such a control would show next to nothing.
fn stands_nearly_shut(standing: &Circuit, slot: usize) -> bool {
    let parts = standing.parts(slot);
    parts.is_shut() || parts.blade().is_some_and(|angle| angle > NEARLY_SHUT)
}

/// A circuit whose controls are being set one after another.
#[derive(Clone)]
pub struct PassState {
    pub circuit: Circuit,
    pub solution: Solution,
}

impl PassState {
    pub fn of(mut circuit: Circuit) -> Result<Self, Failure> {
        let solution = Solver::default().settle(&mut circuit, None)?;
        Ok(Self { circuit, solution })
    }

    pub fn make(&mut self, moves: &[Move]) -> Result<(), Failure> {
        for step in moves {
            step.make(&mut self.circuit);
        }
        self.solve_again()
    }

    pub fn solve_again(&mut self) -> Result<(), Failure> {
        self.circuit.find_open();
        self.solution = Solver::default().settle(&mut self.circuit, Some(&self.solution))?;
        Ok(())
    }

    /// What a hood or a traverse reads there, in m³/s.
    pub fn flow(&self, id: SectionId) -> f64 {
        self.solution.flow(&self.circuit, id).0.abs()
    }
}
