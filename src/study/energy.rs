//! What the fans draw: specific fan power and its class, and a year's energy and cost, with clean and dirty filters.

use super::duty::{Consumption, running};
use crate::network::{Filters, Operation, Project, System, SystemId};
use crate::physics::fan::FanPoint;
use crate::physics::tee::Direction;
use crate::solver::{Calculation, Circuit, Solution, Solved};
use crate::units::{Energy, Flow, Money, Power, Quantity, SpecificPower, Unit, Units};

/// Where SFP 0 to SFP 6 end, in W/(m³/s): EN 16798-3, at second hand.
const CLASS_ENDS: [f64; 7] = [300.0, 500.0, 750.0, 1250.0, 2000.0, 3000.0, 4500.0];

/// Such as "SFP 2".
pub fn class(specific: SpecificPower) -> String {
    // SFP 0 lies below its end, and each other class includes its own.
    let number: usize =
        if specific.0 < CLASS_ENDS[0] { 0 } else { CLASS_ENDS.partition_point(|&end| end < specific.0).max(1) };
    format!("SFP {number}")
}

pub fn specific(power: Power, flow: Flow) -> Option<SpecificPower> {
    (flow.0 > 0.0).then(|| SpecificPower(power.0 / flow.0))
}

#[derive(Clone, Copy, Debug)]
pub struct EnergyUse {
    /// None where there is no filter to get dirty.
    pub filters: Option<Filters>,
    pub flow: Flow,
    pub power: Power,
    operation: Operation,
}

impl EnergyUse {
    fn new(system: &System, flow: Flow, power: Power) -> Self {
        let filters: Option<Filters> = system.has_filters().then_some(system.shared.filters);
        Self { filters, flow, power, operation: system.shared.operation }
    }

    pub fn of(system: &System, solved: &Solved) -> Self {
        Self::new(system, solved.total_flow(), running(system, solved).iter().filter_map(|fan| fan.power()).sum())
    }

    /// With each fan that has a curve at the speed that gives its duty.
    pub(super) fn held(system: &System, circuit: &Circuit, solution: &Solution) -> Self {
        let drawn = |(fan, duty): (usize, &FanPoint)| {
            let point = circuit.without_wind(*duty);
            Power(Consumption::at(circuit, fan, point, None, system.shared.operation).power.0.max(0.0))
        };
        Self::new(system, solution.total, solution.duties.iter().enumerate().map(drawn).sum())
    }

    /// By [`Filters`], with the fans and the controls as they are. None where that has no solution.
    pub fn clean_and_dirty(system: &System, solved: &Solved) -> [Option<Self>; 2] {
        let own: Self = Self::of(system, solved);
        Filters::BOTH.map(|filters| {
            if own.filters.is_none_or(|own| own == filters) {
                return Some(own);
            }
            let other: System = system.with_filters(filters);
            let solve = if solved.calculation == Calculation::Design { super::design } else { super::solve };
            Some(Self::of(&other, &solve(&other).ok()?))
        })
    }

    /// All fans' power, over the larger of the supply and the extract.
    fn together(uses: &[(Direction, Self)], filters: Filters) -> Option<Self> {
        let total = |kind: Direction| uses.iter().filter(|it| it.0 == kind).map(|(_, it)| it.flow.0).sum::<f64>();
        Some(Self {
            filters: uses.iter().any(|(_, it)| it.filters.is_some()).then_some(filters),
            flow: Flow(total(Direction::Supply).max(total(Direction::Exhaust))),
            power: uses.iter().map(|(_, it)| it.power).sum(),
            operation: uses.first()?.1.operation,
        })
    }

    pub fn specific(&self) -> Option<SpecificPower> {
        specific(self.power, self.flow)
    }

    pub fn yearly(&self) -> Energy {
        Energy(self.power.0 * self.operation.running_per_year.0)
    }

    pub fn cost(&self) -> Money {
        self.operation.price * self.yearly().in_unit(Unit::KilowattHour)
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
    let with_fans: usize = project.systems().filter(|(_, it)| it.network.fans().next().is_some()).count();
    if uses.len() > 1 && uses.len() == with_fans {
        let together = |filters: Filters| {
            let each = uses.iter().map(|&(id, both)| Some((project[id].kind(), both[filters as usize]?)));
            EnergyUse::together(&each.collect::<Option<Vec<_>>>()?, filters)
        };
        push(None, Filters::BOTH.map(together));
    }
    rows
}

/// What the figures rest on.
pub fn basis(operation: Operation, units: Units) -> String {
    format!(
        "A year has {} of running, at a price of {} a kWh. Power is from the fan's curve if that gives it, and otherwise \
         from its total pressure, which includes the air that leaves it, at an assumed efficiency of {}.",
        units.show_typed(operation.running_per_year),
        units.show_typed(operation.price),
        units.show_typed(operation.efficiency)
    )
}
