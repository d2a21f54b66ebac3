//! Balances ducts whose source, a fan curve or a fixed pressure, gives more or less than they need.

use airsplit_model::network::Source;
use airsplit_model::physics::fan::FanPoint;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Flow, Fraction};

use crate::solver::{Circuit, Solution, Solver};
use crate::study::calculation::{Failure, check_operating_points};
use crate::study::fans::margin::FanMargin;
use crate::study::flows::deviation::{is_within, relative_error};
use crate::study::optimiser::{FreeControls, optimise_settings, worst_error};

const MAX_ADJUSTING_ROUNDS: usize = 30;
const SENSOR_ROUNDS: usize = 6;
/// The outlets share a shortfall evenly, unless uneven settings help the worst outlet by more than this share.
const WORTH_UNEVENNESS: f64 = 0.005;

/// What stays the same while one system is balanced with various sources.
pub struct Balancer<'a> {
    pub free: &'a FreeControls,
    pub tolerance: Fraction,
    pub progress: &'a Progress,
}

impl Balancer<'_> {
    pub fn find_settings(&self, circuit: &mut Circuit) -> Result<Solution, Failure> {
        optimise_settings(circuit, self.free, self.tolerance, self.progress)
    }

    /// A fan that holds a sensor's pressure changes its own as the controls move, so the two take turns.
    pub fn find_settings_under_control(&self, circuit: &mut Circuit) -> Result<Solution, Failure> {
        if circuit.fans.iter().any(|fan| fan.control.is_automatic()) {
            for _ in 0..SENSOR_ROUNDS {
                Solver::default().settle(circuit, None)?;
                self.find_settings(circuit)?;
            }
        }
        self.find_settings(circuit)
    }

    /// Balances the circuit as if its fans held their design flows, and then gives the fans their own sources again.
    /// Returns the solution at the design flows.
    fn find_settings_at_design(&self, circuit: &mut Circuit) -> Result<Solution, Failure> {
        let fans = circuit.fans.clone();
        self.free.reset(circuit);
        circuit.hold_design_flows()?;
        let solution = self.find_settings(circuit)?;
        circuit.fans = fans;
        Ok(solution)
    }

    /// Balances at design flow, to learn the margin of each fan that has a curve or a fixed pressure.
    pub fn margins_at_design(&self, circuit: &mut Circuit) -> Result<Vec<FanMargin>, Failure> {
        if (0..circuit.fans.len()).all(|fan| circuit.held_flow(fan).is_some()) {
            return Ok(Vec::new());
        }
        let solution = self.find_settings_at_design(circuit)?;
        let mut margins = FanMargin::of_each_fan(circuit, solution.duties);
        margins.retain(|margin| margin.has_limited_pressure(circuit));
        Ok(margins)
    }

    /// Sets each source to its duty, and returns the margins that are left. Where one of several fans stops at its top
    /// speed, the other fans take over its shortfall, round by round.
    pub fn adjust_sources(&self, circuit: &mut Circuit, margins: &[FanMargin]) -> Result<Vec<FanMargin>, Failure> {
        let mut remaining: Vec<FanMargin> = margins.iter().map(|margin| margin.adjust_source(circuit)).collect();
        for _ in 0..MAX_ADJUSTING_ROUNDS {
            let matched = remaining.iter().filter(|margin| margin.is_matched()).count();
            if matched == 0 || matched == remaining.len() {
                break;
            }
            let margins = self.margins_at_design(circuit)?;
            remaining = margins.iter().map(|margin| margin.adjust_source(circuit)).collect();
        }
        Ok(remaining)
    }

    /// Gives every outlet the same share of its design flow, where the fans fall short. `least_squares` is the solution
    /// with the present settings of `circuit`, which favour the outlets near the fan.
    pub fn share_shortfall_evenly(&self, circuit: &mut Circuit, least_squares: &Solution) -> Result<(), Failure> {
        let mut even = circuit.clone();
        self.find_settings_at_design(&mut even)?;
        let Ok(mut solution) = Solver::default().solve(&even) else { return Ok(()) };

        // Friction does not quite go with the square of the flow, so the settings are found again at the real flow.
        if even.has_one_fan() && !even.has_regulators() && !even.leaks() {
            even.set_source(Source::Flow(solution.duties[0].flow));
            self.find_settings(&mut even)?;
            even.fans.clone_from(&circuit.fans);
            solution = Solver::default().solve(&even)?;
        }

        let even_error = worst_error(&even, &solution);
        let uneven_error = worst_error(circuit, least_squares);
        let only_uneven_passes = uneven_error <= self.tolerance.0 && even_error > self.tolerance.0;
        if even_error <= uneven_error + WORTH_UNEVENNESS
            && !only_uneven_passes
            && check_operating_points(&even, &solution).is_ok()
        {
            *circuit = even;
        }
        Ok(())
    }

    /// Where the controls cannot even the outlets out, the outlets may still all pass at a little more or less than the
    /// design total. This looks for such a source for a circuit with one fan, and also tries the `original` source.
    ///
    /// Returns None if `circuit` passes as it is, or if it passes with no other source either.
    pub fn pass_at_another_total(&self, circuit: &Circuit, original: Source) -> Result<Option<Circuit>, Failure> {
        let Ok(present) = Solver::default().solve(circuit) else { return Ok(None) };
        if self.passes(circuit, &present) {
            return Ok(None);
        }

        let candidates = [source_that_centres_errors(circuit, &present), Some(original)];
        for source in candidates.into_iter().flatten() {
            let is_too_fast = matches!(&source, Source::Fan(fan) if !fan.can_run_at(fan.speed));
            if is_too_fast || source == *circuit.source() {
                continue;
            }
            let mut trial = circuit.clone();
            trial.set_source(source);
            match self.find_settings(&mut trial) {
                Ok(solution) if self.passes(&trial, &solution) && check_operating_points(&trial, &solution).is_ok() => {
                    return Ok(Some(trial));
                }
                Err(Failure::Cancelled) => return Err(Failure::Cancelled),
                Ok(_) | Err(_) => {}
            }
        }
        Ok(None)
    }

    fn passes(&self, circuit: &Circuit, solution: &Solution) -> bool {
        is_within(worst_error(circuit, solution), self.tolerance)
    }
}

/// The source at which the highest outlet is as far above its design flow as the lowest outlet is below.
fn source_that_centres_errors(circuit: &Circuit, solution: &Solution) -> Option<Source> {
    let errors: Vec<f64> = circuit.open_outlets().map(|slot| relative_error(circuit, &solution.flows, slot)).collect();
    let lowest = errors.iter().copied().reduce(f64::min)?;
    let highest = errors.iter().copied().reduce(f64::max)?;
    let flow = Flow(solution.total.0 / (1.0 + (lowest + highest) / 2.0));
    if !flow.0.is_finite() || flow.0 <= 0.0 {
        return None;
    }

    let pressure = Solver::default().solve_at(circuit, flow).ok()?.driving_pressure - circuit.wind;
    let mut adjusted = circuit.clone();
    FanMargin::of(circuit, 0, FanPoint { flow, pressure }).adjust_source(&mut adjusted);
    Some(adjusted.source().clone())
}
