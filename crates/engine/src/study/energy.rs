//! What the fans draw: specific fan power and its class, and a year's energy and cost, with clean and dirty filters.

use airsplit_model::network::{End, EnergyBasis, Filters, Project, SectionId, Source, System, SystemId};
use airsplit_model::physics::fan::{FanPoint, MOTOR_EFFICIENCY};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Energy, Flow, Fraction, Money, Power, Quantity, SpecificPower, Unit, Units};

use super::duty::{Consumption, running};
use crate::solver::{Calculation, Circuit, Solution, Solved, Solver};

/// Where SFP 0 to SFP 6 end, in W/(m³/s): EN 16798-3, at second hand.
const CLASS_ENDS: [f64; 7] = [300.0, 500.0, 750.0, 1250.0, 2000.0, 3000.0, 4500.0];

/// Regulators that keep a fan's flow this close to what it was have made up for a dirty filter.
const REGULATED: f64 = 0.01;

pub const SAME_FLOW: &str = "Clean and dirty filters are compared at the same flow, as speed control would hold it.";
pub const EXTERNAL: &str = "The pressures are external: they and the powers leave out the air handler's own losses.";

/// Such as "SFP 2".
pub fn class(specific: SpecificPower) -> String {
    // SFP 0 lies below its end, and each other class includes its own.
    let number =
        if specific.0 < CLASS_ENDS[0] { 0 } else { CLASS_ENDS.partition_point(|&end| end < specific.0).max(1) };
    format!("SFP {number}")
}

pub fn specific(power: Power, flow: Flow) -> Option<SpecificPower> {
    (flow.0 > 0.0).then(|| SpecificPower(power.0 / flow.0))
}

/// The air that a system's fans move. Fans side by side add their flows. Fans in series do not, and neither do a supply
/// and an extract fan that a mixing duct joins.
pub fn air_flow(system: &System, circuit: &Circuit, solution: &Solution) -> Flow {
    if circuit.has_one_fan() {
        return solution.total;
    }
    let network = &system.network;
    let zones: Vec<usize> = network.zones(|id| network.has_fan(id));
    // By zone between the fans.
    let (mut drawn, mut blown) = (vec![0.0; zones.len()], vec![0.0; zones.len()]);
    for (drive, duty) in circuit.fans.iter().zip(&solution.duties) {
        let [mut inlet, mut outlet] = End::BOTH.map(|end| zones[network.node_id(drive.section, end).index()]);
        if network.direction(drive.section) == Direction::Exhaust {
            std::mem::swap(&mut inlet, &mut outlet);
        }
        drawn[inlet] += duty.flow.0.max(0.0);
        blown[outlet] += duty.flow.0.max(0.0);
    }
    let (mut first_fans, mut last_fans, mut largest): (f64, f64, f64) = (0.0, 0.0, 0.0);
    for (drawn, blown) in drawn.into_iter().zip(blown) {
        if blown == 0.0 {
            first_fans += drawn;
        }
        if drawn == 0.0 {
            last_fans += blown;
        }
        largest = largest.max(drawn).max(blown);
    }
    Flow(largest.max(first_fans).max(last_fans).min(solution.total.0))
}

/// What a system adds to a building's supply and to its extract, by [`Direction`]. One of several fans may add to both.
fn served_flows(system: &System, circuit: &Circuit, solution: &Solution, flow: Flow) -> [f64; 2] {
    let (network, mut served) = (&system.network, [0.0; 2]);
    if !circuit.has_one_fan() {
        // Where the ends outdoors are free, an end with a design flow is indoors.
        let has_free_ends = circuit.has_free_ends();
        let is_indoors =
            |&id: &SectionId| network[id].room.is_some() || (has_free_ends && network.operation(id).design.is_some());
        for id in network.outlets().filter(is_indoors) {
            served[network.direction(id) as usize] += solution.flow(circuit, id).0;
        }
    }
    if served.iter().any(|&side| side <= 0.0) {
        served[system.kind() as usize] = flow.0;
    }
    served.map(|side| side.clamp(0.0, flow.0.max(0.0)))
}

/// The same system with other filters, and with its fans holding the flows that they have in `present`.
fn holding_flows(other: &System, present: &Solved) -> Option<(Circuit, Solution)> {
    let circuit = super::compile(other).ok()?;
    if present.calculation == Calculation::Design {
        let solution = Solver::default().design(&circuit).ok()?;
        return Some((circuit, solution));
    }
    let duties: &[FanPoint] = &present.solution.duties;
    // Regulators hold the flows themselves, for as long as they have pressure to spare.
    if circuit.has_regulators()
        && let Ok(solution) = Solver::default().solve(&circuit)
        && solution.duties.iter().zip(duties).all(|(new, old)| (new.flow - old.flow).0.abs() <= REGULATED * old.flow.0)
    {
        return Some((circuit, solution));
    }
    let mut held = circuit.clone();
    if !held.has_one_fan() {
        held.hold_design().ok()?;
    }
    for (fan, duty) in duties.iter().enumerate() {
        let can_hold = held.has_one_fan() || held.held_flow(fan).is_some();
        if can_hold && circuit.held_flow(fan).is_none() {
            held.fans[fan].source = Source::Flow(duty.flow);
        }
    }
    Some((circuit, super::solve_circuit(held).ok()?.solution))
}

#[derive(Clone, Copy, Debug)]
pub struct EnergyUse {
    /// None where there is no filter to get dirty.
    pub filters: Option<Filters>,
    pub flow: Flow,
    pub power: Power,
    /// The highest speed that a fan would need for this flow, if that is past its top speed.
    pub overspeed: Option<Fraction>,
    /// Whether the power leaves out the losses within an air handler.
    pub is_external: bool,
    /// In m³/s, by [`Direction`].
    served: [f64; 2],
    basis: EnergyBasis,
}

impl EnergyUse {
    fn new(system: &System, circuit: &Circuit, solution: &Solution, power: Power) -> Self {
        let flow = air_flow(system, circuit, solution);
        Self {
            filters: system.has_filters().then_some(system.shared.case.filters),
            flow,
            power,
            overspeed: None,
            is_external: system.duty_is_external(),
            served: served_flows(system, circuit, solution, flow),
            basis: system.shared.energy_basis(),
        }
    }

    pub fn of(system: &System, solved: &Solved) -> Self {
        if solved.calculation == Calculation::Design {
            return Self::held(system, &solved.circuit, &solved.solution);
        }
        let power: Power = running(system, solved).iter().filter_map(|fan| fan.power()).sum();
        Self::new(system, &solved.circuit, &solved.solution, power)
    }

    /// With each fan that has a curve at the speed that gives its duty.
    pub(super) fn held(system: &System, circuit: &Circuit, solution: &Solution) -> Self {
        let mut used = Self::new(system, circuit, solution, Power(0.0));
        for (fan, &duty) in solution.duties.iter().enumerate() {
            let point = circuit.without_wind(duty);
            used.power.0 += Consumption::at(circuit, fan, point, None, system.shared.energy_basis()).power.0.max(0.0);
            if let Some(installed) = circuit.installed(fan)
                && let Some(speed) = installed.speed_for(point).map(|found| found.speed())
                && !installed.fan.can_run_at(speed * 0.999)
                && used.overspeed.is_none_or(|highest| speed > highest)
            {
                used.overspeed = Some(speed);
            }
        }
        used
    }

    /// By [`Filters`], at the present flow and with the controls as they are. None where that has no solution.
    pub fn clean_and_dirty(system: &System, solved: &Solved) -> [Option<Self>; 2] {
        let own = Self::of(system, solved);
        Filters::BOTH.map(|filters| {
            if own.filters.is_none_or(|own| own == filters) {
                return Some(own);
            }
            let other = system.with_filters(filters);
            let (circuit, solution) = holding_flows(&other, solved)?;
            Some(Self::held(&other, &circuit, &solution))
        })
    }

    /// All fans' power, over the larger of the supply and the extract.
    fn together(uses: &[Self], filters: Filters) -> Option<Self> {
        let served: [f64; 2] = [0, 1].map(|side| uses.iter().map(|it| it.served[side]).sum());
        Some(Self {
            filters: uses.iter().any(|it| it.filters.is_some()).then_some(filters),
            flow: Flow(served[0].max(served[1])),
            power: uses.iter().map(|it| it.power).sum(),
            overspeed: None,
            is_external: uses.iter().any(|it| it.is_external),
            served,
            basis: uses.first()?.basis,
        })
    }

    pub fn specific(&self) -> Option<SpecificPower> {
        specific(self.power, self.flow)
    }

    pub fn yearly(&self) -> Energy {
        Energy(self.power.0 * self.basis.running_per_year.0)
    }

    pub fn cost(&self) -> Money {
        self.basis.price * self.yearly().in_unit(Unit::KilowattHour)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct EnergyRow {
    /// None for all systems together.
    pub system: Option<SystemId>,
    pub filters: Option<Filters>,
    /// None where there is no solution with these filters.
    pub used: Option<EnergyUse>,
}

/// Each system with clean and with dirty filters, and then all together, if all have a result.
pub fn rows(project: &Project, results: &[(SystemId, &Solved)]) -> Vec<EnergyRow> {
    let uses: Vec<(SystemId, [Option<EnergyUse>; 2])> =
        results.iter().map(|&(id, solved)| (id, EnergyUse::clean_and_dirty(&project[id], solved))).collect();
    let mut rows: Vec<EnergyRow> = Vec::new();
    let mut push = |system: Option<SystemId>, both: [Option<EnergyUse>; 2]| match both[0] {
        Some(only) if only.filters.is_none() => rows.push(EnergyRow { system, filters: None, used: Some(only) }),
        _ => rows.extend(Filters::BOTH.map(|it| EnergyRow { system, filters: Some(it), used: both[it as usize] })),
    };
    uses.iter().for_each(|&(id, both)| push(Some(id), both));
    let with_fans = project.systems().filter(|(_, it)| it.network.fans().next().is_some()).count();
    if uses.len() > 1 && uses.len() == with_fans {
        let together = |filters: Filters| {
            let each = uses.iter().map(|(_, both)| both[filters as usize]);
            EnergyUse::together(&each.collect::<Option<Vec<_>>>()?, filters)
        };
        push(None, Filters::BOTH.map(together));
    }
    rows
}

/// What the figures rest on.
pub fn basis(basis: EnergyBasis, units: Units) -> String {
    format!(
        "A year has {} of running, at a price of {} a kWh. Power is from the fan's curve if that gives it, and otherwise \
         from its total pressure, which includes the air that leaves it, at an assumed efficiency of {}. A shaft \
         power counts over an assumed motor efficiency of {}.",
        units.show_typed(basis.running_per_year),
        units.show_typed(basis.price),
        units.show_typed(basis.efficiency),
        units.show_typed(MOTOR_EFFICIENCY)
    )
}
