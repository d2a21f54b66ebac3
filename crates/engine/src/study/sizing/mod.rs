//! Chooses standard duct sizes for the design flows.

mod choice;
mod plan;

pub use airsplit_model::network::{Method, Rules};
use airsplit_model::network::{Network, SectionId, SizeState, System};
use airsplit_model::note::Note;
pub use airsplit_model::physics::series::Series;
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Pressure, Quantity, Unit, Units, count_of};
use choice::Stock;
use plan::{Finding, Findings, plan};
use strum::IntoEnumIterator;

use super::Failure;
use crate::solver::Solved;

/// A ring that serves no outlet carries less than this, and keeps the size that it was drawn with.
const STILL: Flow = Flow(1e-4);

/// Of sizing a ring for its shares. After the free rounds a size can only grow.
const FREE_ROUNDS: usize = 4;
const MOST_ROUNDS: usize = 12;

#[derive(Clone, Debug)]
pub struct Sizing {
    /// By [`SectionId::index`].
    shapes_before: Vec<Shape>,
    flows: Vec<Flow>,
    /// The ducts that had no size, in order.
    missing: Vec<SectionId>,
    /// None if a size was missing.
    critical_before: Option<Pressure>,
    pub design_after: Solved,
    pub changed: usize,
    pub notes: Vec<Note>,
}

fn check(system: &System, rules: &Rules, stock: &Stock) -> Result<(), Failure> {
    let mut limits = [rules.velocity.0, rules.outlet_velocity.0, rules.friction.0]
        .into_iter()
        .chain(rules.least_velocity.map(|it| it.0));
    let reason = if rules.method == Method::StaticRegain && system.kind() == Direction::Exhaust {
        "Static regain works only in supply ducts. Size an exhaust system by velocity or equal friction."
    } else if !limits.all(|limit| limit > 0.0) {
        "The velocity and friction limits must be above zero."
    } else if stock.round.is_empty() && stock.rectangular.is_empty() {
        "No standard size is within the height limit."
    } else {
        return Ok(());
    };
    Err(Failure::Unsuitable(reason))
}

/// By [`SectionId::index`]: what each duct carries at design, with every control open. Where rings or several fans leave
/// that to the pressures, it takes a solve.
fn design_flows(system: &System) -> Result<Vec<Flow>, Failure> {
    let mut flows = summed_flows(&system.network);
    let mut open = system.clone();
    open.remove_controls();
    let sums = super::design(&open)?;
    if !sums.circuit.is_plain() {
        for id in system.network.ids() {
            flows[id.index()] = Some(Flow(sums.flow(id).0.abs())).filter(|&flow| flow >= STILL).unwrap_or_default();
        }
    }
    Ok(flows)
}

fn summed_flows(network: &Network) -> Vec<Flow> {
    network.design_flows().into_iter().map(|flow| Flow(flow.0.abs())).collect()
}

/// A duct that follows its flow goes on doing so.
fn resize(system: &mut System, shapes: &[Shape]) {
    for id in system.network.walk() {
        if shapes[id.index()] != system.network[id].shape {
            system.network[id].shape = shapes[id.index()];
        }
    }
}

/// What the sizes were chosen for.
struct Chosen {
    flows: Vec<Flow>,
    findings: Findings,
}

/// Sizes the system. The sizes of a ring decide how it shares its air, so it is sized again until they stand. That starts
/// from the sums alone, so the old sizes play no part, and sizing twice gives the same as sizing once.
fn choose(system: &mut System, rules: &Rules, stock: &Stock, is_open_to_change: impl Fn(SizeState) -> bool) -> Chosen {
    let before = system.clone();
    let mut flows = summed_flows(&system.network);
    let (mut shapes, mut findings) = plan(&before, rules, stock, flows.clone(), &is_open_to_change);
    resize(system, &shapes);
    for round in 0..if system.network.is_plain_tree() { 0 } else { MOST_ROUNDS } {
        // An unfinished system keeps the sizes of its sums.
        let Ok(mut shared) = design_flows(system) else { break };
        // Two sizes may each call for the other. The larger then stays.
        if round >= FREE_ROUNDS {
            for (flow, &earlier) in shared.iter_mut().zip(&flows) {
                *flow = Flow(flow.0.max(earlier.0));
            }
        }
        flows = shared;
        let earlier_shapes = shapes;
        (shapes, findings) = plan(&before, rules, stock, flows.clone(), &is_open_to_change);
        if shapes == earlier_shapes {
            break;
        }
        resize(system, &shapes);
    }
    Chosen { flows, findings }
}

/// Sizes the ducts that follow their flows, in an unfinished system too. One with site readings is built, and stays as
/// it is.
pub fn follow_flows(system: &mut System) {
    let network = &system.network;
    if network.ids().all(|id| network[id].size != SizeState::Auto) || !system.surveyed().is_empty() {
        return;
    }
    let rules = system.shared.sizing;
    choose(system, &rules, &Stock::of(&rules), |size| size == SizeState::Auto);
}

impl Sizing {
    /// What the duct was sized for.
    pub fn flow(&self, id: SectionId) -> Flow {
        self.flows[id.index()]
    }

    pub fn shape_before(&self, id: SectionId) -> Option<Shape> {
        self.missing.binary_search(&id).is_err().then(|| self.shapes_before[id.index()])
    }

    pub fn sentence(&self, units: Units) -> String {
        let after = units.show(self.design_after.solution.driving);
        if self.changed == 0 {
            return format!("These rules change no size. The critical path loses {after}.");
        }
        let path = self
            .critical_before
            .map_or_else(|| format!("loses {after}"), |before| format!("goes from {} to {after}", units.show(before)));
        let circuit = &self.design_after.circuit;
        let count = (0..circuit.len()).filter(|&slot| circuit.is_main(slot)).count();
        let is_set = (0..circuit.len()).any(|slot| {
            circuit.parts(slot).gate().is_some() || circuit.parts(slot).blade().is_some_and(|angle| angle.0 > 0.0)
        });
        let caveat = if is_set { " That is with the old settings: balance again." } else { "" };
        format!("{} of {} change. The critical path {path}.{caveat}", self.changed, count_of(count, "size"))
    }

    /// Resizes the system. A duct keeps its kind, but a round one becomes rectangular where only that meets the rules.
    pub fn apply(system: &mut System, rules: &Rules) -> Result<Self, Failure> {
        let stock = Stock::of(rules);
        check(system, rules, &stock)?;

        let missing: Vec<SectionId> =
            system.network.ids().filter(|&id| system.network[id].size == SizeState::Missing).collect();
        missing.iter().for_each(|&id| system.network[id].size = SizeState::Free);
        let pressure_before = super::design(system)?.solution.driving;
        let critical_before = missing.is_empty().then_some(pressure_before);
        let mut shapes = vec![Shape::STAND_IN; system.network.id_bound()];
        system.network.ids().for_each(|id| shapes[id.index()] = system.network[id].shape);
        let Chosen { flows, findings: mut found } = choose(system, rules, &stock, |size| size != SizeState::Locked);
        found[Finding::Slowed as usize].retain(|id| missing.binary_search(id).is_err());
        let changed = system
            .network
            .ids()
            .filter(|&id| system.network[id].shape != shapes[id.index()] || missing.binary_search(&id).is_ok())
            .count();
        if changed > 0 {
            system.retire_readings();
            system.limit_gates();
        }
        let notes = Finding::iter().zip(&found).filter_map(|(finding, ids)| finding.note(system, rules, ids));
        let is_in_inches = |id: SectionId| {
            let inches = shapes[id.index()].width().in_unit(Unit::Inch);
            missing.binary_search(&id).is_err() && (inches - inches.round()).abs() < 1e-6
        };
        let leaves_inches = rules.series != Series::Inch && changed > 0 && system.network.ids().all(is_in_inches);
        let text =
            "The ducts were sized in inches, and these sizes are metric. To keep to inches, choose the inch series.";
        let notes = notes.chain(leaves_inches.then(|| Note::warning(None, text.to_owned())));
        Ok(Self {
            design_after: super::design(system)?,
            shapes_before: shapes,
            flows,
            missing,
            critical_before,
            changed,
            notes: notes.collect(),
        })
    }
}
