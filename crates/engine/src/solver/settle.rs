//! The parts that move by themselves: fans that hold a pressure at a sensor or reset it, and backdraught dampers.
//!
//! A solve takes them as they stand. Settling moves them and solves again, until none has reason to move.

use airsplit_model::network::{FanControl, Source};
use airsplit_model::units::Pressure;

use super::circuit::throttles::ThrottleRule;
use crate::solver::{BothWays, Circuit, NoConvergence, Solution, Solver};

/// A fan has settled within this many Pa of its aim.
const PRECISION: f64 = 2e-3;
/// Reset leaves the neediest box this much to spare, in Pa, so that it still holds its flow.
const RESET_MARGIN: f64 = 5e-3;
const MAX_STEPS: usize = 60;
const MAX_ROUNDS: usize = 20;
/// The lowest drive, which is 1% of a fan's top speed.
const LEAST_DRIVE: f64 = 1e-4;
/// What a fan with no curve gives at a drive of 1, in Pa. That is more than any duct stands.
const FULL_PRESSURE: f64 = 1e4;

/// Fans that answer to the same sensors or boxes, and so run together.
///
/// Their *drive* goes with their pressure: it is the square of their speed as a share of the top speed.
struct FanGroup {
    fans: Vec<usize>,
    control: FanControl,
    watched: Vec<usize>,
}

impl FanGroup {
    fn all(circuit: &Circuit) -> Vec<Self> {
        let mut groups: Vec<Self> = Vec::new();
        for (index, fan) in circuit.fans.iter().enumerate() {
            // A study may have told the fan to hold a flow instead.
            if !fan.control.is_automatic() || !fan.source.gives_pressure() {
                continue;
            }
            let watched = watched_slots(circuit, index);
            match groups.iter_mut().find(|group| group.watched == watched) {
                Some(group) => group.fans.push(index),
                None => groups.push(Self { fans: vec![index], control: fan.control, watched }),
            }
        }
        groups
    }

    fn drive(&self, circuit: &Circuit) -> f64 {
        match &circuit.fans[self.fans[0]].source {
            Source::Fan(fan) => (fan.speed / fan.top_speed).powi(2),
            Source::Pressure(pressure) => pressure.0 / FULL_PRESSURE,
            Source::DesignFlow | Source::Flow(_) => 1.0,
        }
    }

    fn set_drive(&self, circuit: &mut Circuit, drive: f64) {
        for &index in &self.fans {
            match &mut circuit.fans[index].source {
                Source::Fan(fan) => fan.speed = fan.top_speed * drive.sqrt(),
                source => *source = Source::Pressure(Pressure(drive * FULL_PRESSURE)),
            }
        }
    }

    fn pressure(&self, solution: &Solution) -> f64 {
        solution.duties[self.fans[0]].pressure.0.abs().max(1.0)
    }

    /// How much more pressure the fans give than their aim asks for, in Pa. It rises with their drive.
    fn surplus(&self, circuit: &Circuit, solution: &Solution) -> f64 {
        let surpluses = self.watched.iter().map(|&slot| match self.control {
            FanControl::Sensor(set_point) => solution.static_head(circuit, slot) - set_point.0,
            _ => {
                let wanted = set_flow(circuit, slot).unwrap_or(circuit.parts(slot).design.0);
                let share = solution.flows[slot] * circuit.parts(slot).sign() / wanted;
                let spare = solution.regulator_loss(slot).abs();
                spare + self.pressure(solution) * (share * share.abs() - 1.0) - RESET_MARGIN
            }
        });
        surpluses.reduce(f64::min).unwrap_or(self.pressure(solution))
    }
}

fn set_flow(circuit: &Circuit, slot: usize) -> Option<f64> {
    let index = circuit.throttles.binary_search_by_key(&slot, |throttle| throttle.slot).ok()?;
    if let ThrottleRule::Regulator { set_flow } = circuit.throttles[index].rule { Some(set_flow) } else { None }
}

/// A fan's sensors, or for reset its boxes and the outlets that are behind no box.
fn watched_slots(circuit: &Circuit, fan: usize) -> Vec<usize> {
    if matches!(circuit.fans[fan].control, FanControl::Sensor(_)) {
        return circuit.beside_fan(fan, circuit.sensors.clone());
    }
    let boxes = circuit.throttles.iter().filter(|throttle| throttle.is_regulator()).map(|throttle| throttle.slot);
    let is_unregulated =
        |&slot: &usize| circuit.parts(slot).design.0 > 0.0 && circuit.regulated_branches.holding(slot).is_none();
    circuit.beside_fan(fan, boxes.chain(circuit.open_outlets().filter(is_unregulated)).collect())
}

impl Circuit {
    pub fn has_automatic_parts(&self) -> bool {
        !self.flaps.is_empty() || self.fans.iter().any(|fan| fan.control.is_automatic())
    }

    /// Whether nothing drives the air: every fan is stopped, and no wind blows.
    pub(crate) fn is_switched_off(&self) -> bool {
        self.wind.0 == 0.0 && self.fans.iter().all(|fan| fan.control == FanControl::Stopped)
    }

    /// Whether a fan follows a sensor that reads under 99% of its set point.
    pub fn misses_set_point(&self, fan: usize, solution: &Solution) -> bool {
        let FanControl::Sensor(set_point) = self.fans[fan].control else { return false };
        // A study may have told the fan to hold a flow instead.
        self.fans[fan].source.gives_pressure()
            && watched_slots(self, fan).into_iter().any(|slot| solution.static_head(self, slot) < 0.99 * set_point.0)
    }

    /// Shuts each flap whose air goes backward, and opens each that is pushed forward. Returns whether any has moved.
    fn swing_flaps(&mut self, solution: &Solution) -> bool {
        let mut moves = Vec::new();
        for flap in &self.flaps {
            let parts = self.parts(flap.slot);
            let push = solution.head_before(self, flap.slot) - solution.head_after(self, flap.slot);
            if parts.fittings.forward.is_finite() {
                if solution.flows[flap.slot] * parts.sign() < 0.0 {
                    moves.push((flap.slot, BothWays::same(f64::INFINITY)));
                }
            } else if push * parts.sign() > PRECISION {
                moves.push((flap.slot, flap.open));
            }
        }
        for &(slot, resistance) in &moves {
            self.alter(slot, |parts| parts.fittings = resistance);
        }
        if !moves.is_empty() {
            self.find_open();
        }
        !moves.is_empty()
    }
}

impl Solver {
    /// Solves a circuit, and leaves its automatic parts where they come to rest. It starts from `nearby` if given.
    pub fn settle(&mut self, circuit: &mut Circuit, nearby: Option<&Solution>) -> Result<Solution, NoConvergence> {
        let mut solution = match nearby {
            Some(nearby) if !nearby.flows.is_empty() => self.solve_from(circuit, nearby)?,
            _ => self.solve(circuit)?,
        };
        for _ in 0..MAX_ROUNDS {
            let mut has_moved = circuit.swing_flaps(&solution);
            if has_moved {
                solution = self.solve(circuit)?;
            }
            for group in FanGroup::all(circuit) {
                let before = group.drive(circuit);
                solution = self.settle_fans(circuit, &group, solution)?;
                has_moved |= group.drive(circuit) != before;
            }
            if !has_moved {
                break;
            }
        }
        Ok(solution)
    }

    /// The secant method, which halves the bracket where a step would leave it. A fan that cannot meet its aim ends at
    /// its top speed.
    fn settle_fans(
        &mut self,
        circuit: &mut Circuit,
        group: &FanGroup,
        mut solution: Solution,
    ) -> Result<Solution, NoConvergence> {
        let mut drive = group.drive(circuit);
        let mut surplus = group.surplus(circuit, &solution);
        let mut slope = group.pressure(&solution) / drive;
        let (mut too_low, mut too_high) = (None, None);
        for _ in 0..MAX_STEPS {
            if surplus.abs() <= PRECISION {
                break;
            }
            *(if surplus < 0.0 { &mut too_low } else { &mut too_high }) = Some(drive);
            let mut next = (drive - surplus / slope).clamp(0.3 * drive, 4.0 * drive).clamp(LEAST_DRIVE, 1.0);
            if let (Some(low), Some(high)) = (too_low, too_high)
                && (next <= low || next >= high)
            {
                next = 0.5 * (low + high);
            }
            if (next - drive).abs() <= 1e-12 {
                break;
            }
            group.set_drive(circuit, next);
            solution = self.solve_from(circuit, &solution)?;
            let next_surplus = group.surplus(circuit, &solution);
            let secant = (next_surplus - surplus) / (next - drive);
            if secant > 0.0 {
                slope = secant;
            }
            (drive, surplus) = (next, next_surplus);
        }
        Ok(solution)
    }
}
