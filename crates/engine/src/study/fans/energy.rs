//! What the fans draw: specific fan power (SFP) and its class, and a year's energy and cost, with clean and with dirty
//! filters.

use airsplit_model::network::{EnergyBasis, Filters, Project, Source, System, SystemId};
use airsplit_model::physics::fan::MOTOR_EFFICIENCY;
use airsplit_model::units::{Energy, Flow, Fraction, Measure, Money, Power, Quantity, SpecificPower, Unit, UnitSystem};

use super::air_flow::{BuildingFlows, air_flow};
use super::duty::{Consumption, fan_operations};
use crate::solver::{Calculation, Circuit, Solution, Solved, Solver};
use crate::study::calculation::{compile, solve_circuit};

/// The upper limits of the classes SFP 0 to SFP 6, in W/(m³/s). They are from EN 16798-3, at second hand.
const CLASS_LIMITS: [f64; 7] = [300.0, 500.0, 750.0, 1250.0, 2000.0, 3000.0, 4500.0];

/// Regulators have made up for a dirty filter if each fan's flow changes by no more than this share.
const REGULATED_FLOW_CHANGE: f64 = 0.01;

pub const SAME_FLOW_REMARK: &str =
    "Clean and dirty filters are compared at the same flow, as speed control would hold it.";
pub const EXTERNAL_PRESSURE_REMARK: &str =
    "The pressures are external: they leave out the air handler's own losses, as does a power that no curve gives.";

/// The name of the class of a specific fan power, such as "SFP 2".
pub fn sfp_class(specific: SpecificPower) -> String {
    // SFP 0 does not include its upper limit, and every other class does.
    if specific.0 < CLASS_LIMITS[0] {
        return "SFP 0".to_owned();
    }
    format!("SFP {}", CLASS_LIMITS.partition_point(|&limit| limit < specific.0).max(1))
}

pub fn specific_fan_power(power: Power, flow: Flow) -> Option<SpecificPower> {
    // A fan that moves no air may still show a rounding error as its flow.
    if flow.0 > Measure::Flow.resolution() { Some(SpecificPower(power.0 / flow.0)) } else { None }
}

/// The power that the fans of a system, or of a whole project, draw for their flow.
#[derive(Clone, Copy, Debug)]
pub struct EnergyUse {
    /// The state of the filters. It is None if there is no filter that gets dirty.
    pub filters: Option<Filters>,
    pub flow: Flow,
    pub power: Power,
    /// The highest speed that a fan would need for this flow, if that is past its top speed.
    pub overspeed: Option<Fraction>,
    /// Whether the power leaves out the losses within an air handler.
    pub is_external: bool,
    building_flows: BuildingFlows,
    basis: EnergyBasis,
}

impl EnergyUse {
    fn new(system: &System, circuit: &Circuit, solution: &Solution, power: Power) -> Self {
        let flow = air_flow(system, circuit, solution);
        Self {
            filters: if system.has_filters() { Some(system.shared.case.filters) } else { None },
            flow,
            power,
            overspeed: None,
            is_external: system.duty_is_external(),
            building_flows: BuildingFlows::of(system, circuit, solution, flow),
            basis: system.shared.energy_basis(),
        }
    }

    pub(crate) fn of(system: &System, solved: &Solved) -> Self {
        if solved.calculation == Calculation::Design {
            return Self::with_speed_control(system, &solved.circuit, &solved.solution);
        }
        let power = fan_operations(system, solved).iter().filter_map(|fan| fan.power()).sum();
        Self::new(system, &solved.circuit, &solved.solution, power)
    }

    /// Each fan that has a curve runs at the speed that gives its duty in `solution`, whatever speed it is set to.
    pub(crate) fn with_speed_control(system: &System, circuit: &Circuit, solution: &Solution) -> Self {
        let mut used = Self::new(system, circuit, solution, Power(0.0));
        for (fan, &duty) in solution.duties.iter().enumerate() {
            let point = circuit.without_wind(duty);
            used.power.0 += Consumption::at(circuit, fan, point, None, system.shared.energy_basis()).power.0.max(0.0);
            if let Some(installed) = circuit.installed_fan(fan)
                && let Some(speed) = installed.speed_for(point).map(|found| found.speed())
                && !installed.fan.can_run_at(speed * 0.999)
                && used.overspeed.is_none_or(|highest| speed > highest)
            {
                used.overspeed = Some(speed);
            }
        }
        used
    }

    /// The use with clean and with dirty filters, both at the present flow and with the controls as they are set. A
    /// state of the filters that has no solution gives None.
    pub(crate) fn clean_and_dirty(system: &System, solved: &Solved) -> [Option<Self>; 2] {
        let present = Self::of(system, solved);
        Filters::BOTH.map(|filters| {
            if present.filters.is_none() || present.filters == Some(filters) {
                return Some(present);
            }
            let other_system = system.with_filters(filters);
            let circuit = compile(&other_system).ok()?;
            let solution = solve_at_same_flows(&circuit, solved)?;
            Some(Self::with_speed_control(&other_system, &circuit, &solution))
        })
    }

    /// The power of all fans, for the larger of the building's supply and its extract.
    fn of_building(systems: &[Self], filters: Filters) -> Option<Self> {
        let supply: Flow = systems.iter().map(|used| used.building_flows.supply).sum();
        let extract: Flow = systems.iter().map(|used| used.building_flows.extract).sum();
        let has_filters = systems.iter().any(|used| used.filters.is_some());
        Some(Self {
            filters: if has_filters { Some(filters) } else { None },
            flow: Flow(supply.0.max(extract.0)),
            power: systems.iter().map(|used| used.power).sum(),
            overspeed: None,
            is_external: systems.iter().any(|used| used.is_external),
            building_flows: BuildingFlows { supply, extract },
            basis: systems.first()?.basis,
        })
    }

    pub fn specific(&self) -> Option<SpecificPower> {
        specific_fan_power(self.power, self.flow)
    }

    pub fn yearly(&self) -> Energy {
        Energy(self.power.0 * self.basis.running_per_year.0)
    }

    /// The cost of a year's energy.
    pub fn cost(&self) -> Money {
        self.basis.price * self.yearly().in_unit(Unit::KilowattHour)
    }
}

/// Solves `circuit`, which differs from that of `present` only in its filters, with the fans holding their flows.
fn solve_at_same_flows(circuit: &Circuit, present: &Solved) -> Option<Solution> {
    if present.calculation == Calculation::Design {
        return Solver::default().design(circuit).ok();
    }
    let duties = &present.solution.duties;

    // Regulators hold the flows themselves, for as long as they have pressure to spare.
    if circuit.has_regulators()
        && let Ok(solution) = Solver::default().solve(circuit)
    {
        let mut pairs = solution.duties.iter().zip(duties);
        if pairs.all(|(new, old)| (new.flow - old.flow).0.abs() <= REGULATED_FLOW_CHANGE * old.flow.0) {
            return Some(solution);
        }
    }

    // Of several fans, only some can hold a flow. Those are the fans that can hold their design flows.
    let mut held = circuit.clone();
    if !held.has_one_fan() {
        held.hold_design_flows().ok()?;
    }
    for (fan, duty) in duties.iter().enumerate() {
        let can_hold = held.has_one_fan() || held.held_flow(fan).is_some();
        if can_hold && circuit.held_flow(fan).is_none() {
            held.fans[fan].source = Source::Flow(duty.flow);
        }
    }
    Some(solve_circuit(held).ok()?.solution)
}

/// One row of the table of energy.
#[derive(Clone, Copy, Debug)]
pub struct EnergyRow {
    /// It is None in the rows for all systems together.
    pub system: Option<SystemId>,
    pub filters: Option<Filters>,
    /// It is None if there is no solution with these filters.
    pub used: Option<EnergyUse>,
}

/// Lists each system with clean and with dirty filters. If there are several systems, and all have a result, the last
/// rows are for the whole building.
pub fn rows(project: &Project, results: &[(SystemId, &Solved)]) -> Vec<EnergyRow> {
    let mut rows = Vec::new();
    let mut uses = Vec::new();
    for &(system, solved) in results {
        let clean_and_dirty = EnergyUse::clean_and_dirty(&project[system], solved);
        push_rows(&mut rows, Some(system), clean_and_dirty);
        uses.push(clean_and_dirty);
    }

    let systems_with_fans = project.systems().filter(|(_, system)| system.network.fans().next().is_some()).count();
    if results.len() > 1 && results.len() == systems_with_fans {
        let of_building = Filters::BOTH.map(|filters| {
            let systems: Option<Vec<EnergyUse>> = uses.iter().map(|both| both[filters as usize]).collect();
            EnergyUse::of_building(&systems?, filters)
        });
        push_rows(&mut rows, None, of_building);
    }
    rows
}

/// Adds a row for clean filters and a row for dirty filters, or a single row if there are no filters.
fn push_rows(rows: &mut Vec<EnergyRow>, system: Option<SystemId>, clean_and_dirty: [Option<EnergyUse>; 2]) {
    if let [Some(used), _] = clean_and_dirty
        && used.filters.is_none()
    {
        rows.push(EnergyRow { system, filters: None, used: Some(used) });
        return;
    }
    for (filters, used) in Filters::BOTH.into_iter().zip(clean_and_dirty) {
        rows.push(EnergyRow { system, filters: Some(filters), used });
    }
}

/// States the assumptions that the energy figures rest on.
pub fn basis_sentence(basis: EnergyBasis, units: UnitSystem) -> String {
    format!(
        "A year has {} of running, at a price of {} a kWh. Power is from the fan's curve if that gives it, and \
         otherwise from its total pressure, which includes the air that leaves it, at an assumed efficiency of {}. A \
         shaft power counts over an assumed motor efficiency of {}.",
        units.show_typed(basis.running_per_year),
        units.show_typed(basis.price),
        units.show_typed(basis.efficiency),
        units.show_typed(MOTOR_EFFICIENCY)
    )
}
