//! Writes new sizes into a system, and says what changed. Every list here is indexed by [`SectionId::index`].

use airsplit_model::network::{Network, SectionId, SizeState, SizingMethod, SizingRules, System};
use airsplit_model::note::Note;
use airsplit_model::physics::series::SizeSeries;
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Pressure, Quantity, Unit, UnitSystem, count_of};

use super::findings::SizingFinding;
use super::plan::{SizePlan, SizingScope};
use super::standard_shapes::StandardShapes;
use crate::solver::Solved;
use crate::study::calculation::{Failure, Unsuitability, design};
use crate::study::sizing::SizedCases;
use crate::study::sizing::cases::{sizing_flows, slow_cases_note, turndowns};

/// A ring that serves no outlet carries less than this, and keeps the size that it was drawn with.
const STILL_AIR: Flow = Flow(1e-4);
/// A system with rings or several fans is sized at most this many times over.
const MAX_ROUNDS: usize = 12;
/// Two sizes may each call for the other. So after this many rounds a size can only grow.
const ROUNDS_THAT_MAY_SHRINK: usize = 4;

/// The outcome of sizing a system.
#[derive(Clone, Debug)]
pub struct SizingOutcome {
    /// It is None for a section that had no size.
    shapes_before: Vec<Option<Shape>>,
    flows: Vec<Flow>,
    /// What the critical path lost before. It is None if a size was missing.
    critical_loss_before: Option<Pressure>,
    /// The design sums with the new sizes.
    pub design_after: Solved,
    /// How many sections have a new size.
    pub changed: usize,
    pub notes: Vec<Note>,
}

impl SizingOutcome {
    /// Sizes every section that is not locked, for all cases. A duct keeps its profile, but becomes rectangular where
    /// only a rectangle meets the rules.
    pub fn apply(system: &mut System, rules: &SizingRules) -> Result<Self, Failure> {
        Self::apply_for(system, rules, SizedCases::All)
    }

    pub fn apply_for(system: &mut System, rules: &SizingRules, cases: SizedCases) -> Result<Self, Failure> {
        let standard = StandardShapes::of(rules);
        check_rules(system, rules, &standard).map_err(Failure::Unsuitable)?;

        let ids: Vec<SectionId> = system.network.ids().collect();
        let mut shapes_before = vec![None; system.network.id_bound()];
        for &id in &ids {
            if system.network[id].size == SizeState::Missing {
                system.network[id].size = SizeState::Free;
            } else {
                shapes_before[id.index()] = Some(system.network[id].shape);
            }
        }
        let loss_before = design(system)?.solution.driving_pressure;
        let had_all_sizes = ids.iter().all(|id| shapes_before[id.index()].is_some());

        let (plan, flows) = resize(system, rules, &standard, SizingScope::Unlocked, cases);
        let changed = ids.iter().filter(|&&id| Some(system.network[id].shape) != shapes_before[id.index()]).count();
        if changed > 0 {
            system.retire_readings(&system.clone());
            system.limit_gates();
        }

        let mut notes = Vec::new();
        for (finding, mut sections) in plan.findings {
            // A duct that had no size had no velocity to be slowed from.
            if finding == SizingFinding::SlowedBelowTransport {
                sections.retain(|id| shapes_before[id.index()].is_some());
            }
            if !sections.is_empty() {
                notes.push(finding.note(system, rules, &sections));
            }
        }
        if cases == SizedCases::All {
            notes.extend(slow_cases_note(system, rules));
        }
        let was_in_inches = ids.iter().all(|id| shapes_before[id.index()].is_some_and(is_whole_inches_wide));
        if was_in_inches && changed > 0 && rules.series != SizeSeries::Inch {
            let text = "The ducts were sized in inches, and these sizes are metric. To keep to inches, choose the \
                        inch series.";
            notes.push(Note::warning(None, text.to_owned()));
        }

        let critical_loss_before = if had_all_sizes { Some(loss_before) } else { None };
        Ok(Self { shapes_before, flows, critical_loss_before, design_after: design(system)?, changed, notes })
    }

    /// The flow that a section was sized for.
    pub fn flow(&self, id: SectionId) -> Flow {
        self.flows[id.index()]
    }

    pub fn shape_before(&self, id: SectionId) -> Option<Shape> {
        self.shapes_before[id.index()]
    }

    pub fn sentence(&self, units: UnitSystem) -> String {
        let after = units.show(self.design_after.solution.driving_pressure);
        if self.changed == 0 {
            return format!("These rules change no size. The critical path loses {after}.");
        }

        let circuit = &self.design_after.circuit;
        let sizes = count_of((0..circuit.len()).filter(|&slot| circuit.is_main(slot)).count(), "size");
        let loss = match self.critical_loss_before {
            Some(before) => format!("goes from {} to {after}", units.show(before)),
            None => format!("loses {after}"),
        };
        let mut sentence = format!("{} of {sizes} change. The critical path {loss}.", self.changed);

        let has_settings = (0..circuit.len()).any(|slot| {
            let parts = circuit.parts(slot);
            parts.gate().is_some() || parts.blade().is_some_and(|angle| angle.0 > 0.0)
        });
        if has_settings {
            sentence += " That is with the old settings: balance again.";
        }
        sentence
    }
}

/// Sizes the ducts whose sizes follow their flows, even in an unfinished system. A system with site readings is built
/// already, and stays as it is.
pub fn follow_flows(system: &mut System) {
    let network = &system.network;
    if network.ids().all(|id| network[id].size != SizeState::Auto) || !system.sections_with_site_data().is_empty() {
        return;
    }
    let rules = system.shared.sizing;
    resize(system, &rules, &StandardShapes::of(&rules), SizingScope::Automatic, SizedCases::All);
}

fn check_rules(system: &System, rules: &SizingRules, standard: &StandardShapes) -> Result<(), Unsuitability> {
    if rules.method == SizingMethod::StaticRegain && system.kind() == Direction::Exhaust {
        return Err(Unsuitability::StaticRegainOnExhaust);
    }
    let limits_are_positive = rules.velocity.0 > 0.0
        && rules.outlet_velocity.0 > 0.0
        && rules.friction.0 > 0.0
        && rules.least_velocity.is_none_or(|least| least.0 > 0.0);
    if !limits_are_positive {
        return Err(Unsuitability::SizingLimitNotPositive);
    }
    if standard.is_empty() {
        return Err(Unsuitability::NoSizeWithinHeightLimit);
    }
    Ok(())
}

fn is_whole_inches_wide(shape: Shape) -> bool {
    let inches = shape.width().in_unit(Unit::Inch);
    (inches - inches.round()).abs() < 1e-6
}

/// Gives the system its new sizes. Returns the plan that they come from, and the flows that they were chosen for.
///
/// The sizes of a ring decide how the ring shares its air, so a system with rings is sized again until the sizes stand
/// still. The first round goes by the sums of the design flows alone. So the old sizes play no part, and sizing twice
/// gives the same as sizing once.
fn resize(
    system: &mut System,
    rules: &SizingRules,
    standard: &StandardShapes,
    scope: SizingScope,
    cases: SizedCases,
) -> (SizePlan, Vec<Flow>) {
    let before = system.clone();
    let turndowns = turndowns(system, rules, cases);
    let mut flows = sizing_flows(system, cases, |case| Ok(summed_design_flows(&case.network))).unwrap_or_default();
    let mut plan = SizePlan::of(&before, rules, standard, scope, &flows, &turndowns);
    write_shapes(system, &plan.shapes);
    if system.network.is_plain_tree() {
        return (plan, flows);
    }

    for round in 0..MAX_ROUNDS {
        // An unfinished system has no design sums, and keeps the sizes of the first round.
        let Ok(mut new_flows) = sizing_flows(system, cases, flows_with_open_controls) else { break };
        if round >= ROUNDS_THAT_MAY_SHRINK {
            for (flow, earlier) in new_flows.iter_mut().zip(&flows) {
                flow.0 = flow.0.max(earlier.0);
            }
        }
        flows = new_flows;

        let earlier_shapes = plan.shapes;
        plan = SizePlan::of(&before, rules, standard, scope, &flows, &turndowns);
        if plan.shapes == earlier_shapes {
            break;
        }
        write_shapes(system, &plan.shapes);
    }
    (plan, flows)
}

fn summed_design_flows(network: &Network) -> Vec<Flow> {
    network.design_flows().into_iter().map(|flow| Flow(flow.0.abs())).collect()
}

/// What each duct carries at design, where rings or several fans leave that to the pressures.
fn flows_with_open_controls(system: &System) -> Result<Vec<Flow>, Failure> {
    let mut without_controls = system.clone();
    without_controls.remove_controls();
    let sums = design(&without_controls)?;

    let mut flows = summed_design_flows(&system.network);
    if !sums.circuit.is_plain_tree() {
        for id in system.network.ids() {
            let flow = Flow(sums.flow(id).0.abs());
            flows[id.index()] = if flow >= STILL_AIR { flow } else { Flow(0.0) };
        }
    }
    Ok(flows)
}

/// Only the sections that change are written, because the undo history shares all others with the project.
fn write_shapes(system: &mut System, shapes: &[Shape]) {
    for id in system.network.walk() {
        if system.network[id].shape != shapes[id.index()] {
            system.network[id].shape = shapes[id.index()];
        }
    }
}
