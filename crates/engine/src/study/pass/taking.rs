//! Records a step that was taken, so that the remaining aims allow for what was really read.

use airsplit_model::network::{Control, ControlKind, SectionId, Setting, System, TakenStep, Visit};
use airsplit_model::units::{Flow, Fraction, round_significant};

use super::moves::PassState;
use super::plan::{Aim, FanStep, Step};
use crate::solver::Circuit;
use crate::study::calculation::{Failure, compile_designed};
use crate::study::site::{add_correction, blame_dampers};

const HALVINGS: usize = 20;
/// The search for a setting stays this far from a shut leg, as a share of the control's travel.
const LEAST_OPENING: f64 = 0.02;
/// A reading does not follow its control if this share of the travel changes it by under this share.
const TRIAL_TRAVEL: f64 = 0.05;
const LEAST_EFFECT: f64 = 0.002;
/// The range within which a check may put the fan's speed, as shares of what it was taken to be.
const FAN_SHARES: [f64; 2] = [0.7, 1.3];

/// What was seen at a step.
#[derive(Clone, Copy, Debug)]
pub struct StepOutcome {
    pub reading: Flow,
    /// How the control was left, if that was noted.
    pub setting: Option<Setting>,
}

impl Step {
    /// Logs the step, and gives the control the setting that it has now. The model is made to give the reading: by that
    /// setting if none was noted, and otherwise by a correction.
    ///
    /// The reading is kept even if the model cannot be solved.
    pub fn record(&self, system: &mut System, outcome: StepOutcome) {
        let section = self.section;
        if let Some(plate) = self.plate {
            system.network[section].set(plate.storable());
        }
        let explained = self.explain(system, outcome).ok();
        let found = explained.as_ref().map_or(self.setting, |&(setting, _)| setting);
        let setting = system.reachable(section, outcome.setting.unwrap_or(found));
        system.network[section].set(setting);

        if let Some((_, state)) = &explained
            && let Some(zeta) = loss_beyond(state, section, setting)
            && setting != found.storable()
        {
            add_correction(&mut system.network[section], zeta);
            blame_dampers(system, |id, _| if id == section { zeta } else { 0.0 });
        }

        let mut settings = system.network[section].logged_settings();
        for setting in self.plate.map(Setting::storable).into_iter().chain([setting]) {
            match setting {
                Setting::Blade(angle) => settings.blade = Some(angle),
                Setting::Gate(gate) => settings.gate = Some(gate),
            }
        }
        let visit = if outcome.setting.is_some() { Visit::Set } else { Visit::Aimed };
        system.log_step(TakenStep { section, visit, settings, reading: Some((self.aim.read_at, outcome.reading)) });
    }

    /// The setting at which the model gives the reading, and the circuit with that setting.
    fn explain(&self, system: &System, outcome: StepOutcome) -> Result<(Setting, PassState), Failure> {
        let mut state = standing(system)?;
        if let Some(plate) = self.plate {
            state.circuit.place_at(self.section, plate);
        }
        let kind = self.setting.kind();
        let least_to_most_air = match kind {
            ControlKind::Damper if outcome.reading.0 == 0.0 => [1.0, 1.0],
            ControlKind::Damper => [1.0 - LEAST_OPENING, 0.0],
            ControlKind::Separator => [LEAST_OPENING, system.widest_gate(self.section).0.min(1.0 - LEAST_OPENING)],
        };
        let place = |circuit: &mut Circuit, travel: f64| circuit.place_at(self.section, kind.setting(travel));

        // Behind a regulator the reading says nothing of the setting, so the control is taken to be as planned.
        let mut flows = Vec::new();
        for travel in [self.setting.travel() + TRIAL_TRAVEL, self.setting.travel()] {
            place(&mut state.circuit, travel.min(1.0 - LEAST_OPENING));
            state.solve_again()?;
            flows.push(state.flow(self.aim.read_at));
        }
        if (flows[0] - flows[1]).abs() < LEAST_EFFECT * flows[1] && self.aim.holds(outcome.reading) {
            return Ok((self.setting, state));
        }

        let travel = find_where_read(&mut state, (self.aim.read_at, outcome.reading), least_to_most_air, place)?;
        Ok((kind.setting(travel), state))
    }
}

/// The system's fans and corrections, with the controls as the log has them.
fn standing(system: &System) -> Result<PassState, Failure> {
    let mut circuit = compile_designed(system)?;
    for (control, setting) in logged_settings(system) {
        circuit.place_at(control.section, setting);
    }
    circuit.find_open();
    PassState::of(circuit)
}

fn logged_settings(system: &System) -> Vec<(Control, Setting)> {
    let mut controls = system.controls();
    controls.retain(|control| control.kind == ControlKind::Separator || !system.case_sets_damper(control.section));
    let logged = |control: Control| system.network[control.section].logged_settings().of(control.kind);
    controls.into_iter().filter_map(|control| Some((control, logged(control)?))).collect()
}

/// Finds the value with which `set` makes the circuit give a reading, and leaves the circuit with that value.
fn find_where_read(
    state: &mut PassState,
    (place, reading): (SectionId, Flow),
    [mut too_little, mut too_much]: [f64; 2],
    set: impl Fn(&mut Circuit, f64),
) -> Result<f64, Failure> {
    let mut middle = too_little;
    for _ in 0..HALVINGS {
        middle = 0.5 * (too_little + too_much);
        set(&mut state.circuit, middle);
        state.solve_again()?;
        if state.flow(place) < reading.0 {
            too_little = middle;
        } else {
            too_much = middle;
        }
    }
    Ok(middle)
}

/// The ζ that a section needs with its control at `setting`, to get the air that it has in `state`.
fn loss_beyond(state: &PassState, section: SectionId, setting: Setting) -> Option<f64> {
    let PassState { circuit, solution } = state;
    let slot = circuit.control_slot(section, setting.kind());
    let parts = circuit.parts(slot);
    let resistance = match setting {
        Setting::Blade(angle) => parts.damper - circuit.damper_resistance(slot, angle),
        Setting::Gate(gate) => {
            let legs = (slot, circuit.run_beside(slot)?);
            let inflow = solution.inflows.at(circuit.parent(slot));
            let [as_read, as_set] = [parts.gate()?, gate].map(|gate| {
                let (branch, run) = circuit.plate_losses(legs, gate, &solution.flows, inflow);
                branch - run
            });
            (as_read - as_set) / solution.flows[slot].powi(2)
        }
    };
    let zeta = resistance / circuit.air.dynamic_factor(parts.area);
    if zeta.is_finite() { Some(zeta) } else { None }
}

impl FanStep {
    /// Logs that the fans are set. If the check reads outside its band, the only fan is taken to give that much more or
    /// less than its curve.
    pub fn record(&self, system: &mut System, reading: Option<Flow>) {
        let checked = self.check.zip(reading);
        if let Some((aim, reading)) = checked
            && !aim.holds(reading)
            && let Some((fan, share)) = speed_share_that_explains(system, aim, reading)
        {
            system.network[fan].change_learnt_laws(|laws| laws.fan_speed = Some(share));
        }

        let mut reading = checked.map(|(aim, reading)| (aim.read_at, reading));
        let fans: Vec<SectionId> = system.network.fans().collect();
        for (index, &section) in fans.iter().enumerate() {
            let mut settings = system.network[section].logged_settings();
            settings.fan = system.duct_settings(section).fan;
            let reading = if index + 1 == fans.len() { reading.take() } else { None };
            system.log_step(TakenStep { section, visit: Visit::Fan, settings, reading });
        }
    }
}

fn speed_share_that_explains(system: &System, aim: Aim, reading: Flow) -> Option<(SectionId, Fraction)> {
    let mut state = standing(system).ok()?;
    if !state.circuit.has_one_fan() {
        return None;
    }
    let range = FAN_SHARES.map(|share| Some(share * state.circuit.installed_fan(0)?.speed_share));
    let set = |circuit: &mut Circuit, share: f64| circuit.fans[0].speed_share = share;
    let share = find_where_read(&mut state, (aim.read_at, reading), [range[0]?, range[1]?], set).ok()?;
    Some((state.circuit.fans[0].section, Fraction(round_significant(share.clamp(0.1, 10.0), 4))))
}

/// Gives every control the setting that it has in the log, if a pass is under way. The controls that were not visited
/// then stand in the system as they do in the building, ready for the next round of readings.
pub fn end_pass(system: &mut System) {
    if system.stands_as_set() || system.last_round() == system.last_round_of_readings() {
        return;
    }
    for (control, setting) in logged_settings(system) {
        let setting = system.reachable(control.section, setting);
        system.network[control.section].set(setting);
    }
}
