//! The critical path from open air to open air, and how its losses add up to the pressure of its fans.

use airsplit_model::network::{End, Network, SectionId, System};
use airsplit_model::note::fan_name;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Pressure, UnitSystem};

use super::critical::critical_outlets;
use crate::solver::Solved;

/// A pressure under this share of the path's loss is only rounding, and is not listed.
const NEGLIGIBLE_SHARE: f64 = 1e-5;
/// At most this many open ends are tried as the start of the path.
const MAX_STARTS: usize = 12;

/// One section of a path.
#[derive(Clone, Copy, Debug)]
pub struct PathStep {
    pub section: SectionId,
    /// −1 where the path runs against the direction in which the duct's air is meant to move, and otherwise 1.
    pub sign: f64,
}

/// A pressure that the fans on a path must give, besides the losses of the path's sections.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExtraPressure {
    Wind,
    /// The dynamic pressure of the air that a fan blows straight into the open.
    Discharge,
    /// The pressure that the design sums of a system with several fans leave over on this path.
    Remainder,
}

#[derive(Clone, Debug)]
pub struct CriticalPath {
    /// The sections, in the order in which the air passes them.
    pub steps: Vec<PathStep>,
    pub extras: Vec<(ExtraPressure, Pressure)>,
    /// The fans on the path, with their total pressures. These add up to all the losses and extras.
    pub fans: Vec<(SectionId, Pressure)>,
}

/// The open end at which a path starts.
#[derive(Clone, Copy)]
enum PathStart {
    /// The near end of the first fan's duct.
    FirstFan,
    FarEndOf(SectionId),
}

impl CriticalPath {
    /// Several paths may lead to the critical outlet. This takes the first path on which fans drive the air. It returns
    /// None if no air moves.
    pub fn of(system: &System, solved: &Solved) -> Option<Self> {
        if !solved.circuit.is_open(0) {
            return None;
        }
        let network = &system.network;
        let ends = critical_ends(system, solved);
        let end = *ends.first()?;

        let mut starts = Vec::new();
        if let Some(&other_side) = ends.get(1) {
            starts.push(PathStart::FarEndOf(other_side));
        }
        if network.root().is_some_and(|root| network.is_open_at(root, End::Near)) {
            starts.push(PathStart::FirstFan);
        }
        for fan in network.fans() {
            if fan != end && network.is_open_at(fan, End::Far) {
                starts.push(PathStart::FarEndOf(fan));
            }
        }
        if starts.is_empty() {
            starts.push(PathStart::FirstFan);
        }

        let paths = starts.into_iter().take(MAX_STARTS).map(|start| Self::between(system, solved, start, end));
        paths.reduce(|best, path| if path.rank() > best.rank() { path } else { best })
    }

    /// A path with fans ranks above a path with none, and highest if all its fans push the air forward.
    fn rank(&self) -> (bool, bool) {
        (!self.fans.is_empty(), self.fans.iter().all(|&(_, pressure)| pressure.0 > 0.0))
    }

    fn between(system: &System, solved: &Solved, start: PathStart, end: SectionId) -> Self {
        let circuit = &solved.circuit;
        let steps = steps_between(&system.network, start, end);
        let loss: Pressure = steps.iter().map(|step| solved.section(step.section).loss() * step.sign).sum();

        let mut fans = Vec::new();
        let mut uncovered_loss = loss;
        let mut discharge = Pressure(0.0);
        for step in steps.iter().filter(|step| system.network.has_fan(step.section)) {
            let Some(fan) = circuit.fans.iter().position(|drive| drive.section == step.section) else { continue };
            let duty = solved.solution.duties[fan];
            let given_to_ducts = duty.pressure - circuit.wind;
            let total = circuit.fan_total(fan, duty.flow, given_to_ducts);
            uncovered_loss = uncovered_loss - duty.pressure * step.sign;
            discharge = discharge + (total - given_to_ducts) * step.sign;
            fans.push((step.section, total * step.sign));
        }

        let mut extras = vec![
            (ExtraPressure::Wind, -circuit.wind),
            (ExtraPressure::Discharge, discharge),
            (ExtraPressure::Remainder, -uncovered_loss),
        ];
        extras.retain(|(_, pressure)| pressure.0.abs() > NEGLIGIBLE_SHARE * loss.0.abs() + 1e-9);
        Self { steps, extras, fans }
    }

    /// The sentence under the sum of the path's losses, which names the fans that give that pressure.
    pub fn sentence(&self, system: &System, solved: &Solved, units: UnitSystem) -> String {
        if self.fans.is_empty() {
            return "No fan lies on this path.".to_owned();
        }
        let mut duties = Vec::new();
        for &(fan, pressure) in &self.fans {
            let flow = units.show(solved.flow(fan));
            duties.push(format!("{}, {flow} at {}", fan_name(system, fan), units.show(pressure)));
        }
        format!("That is the total pressure of {}.", duties.join("; and of "))
    }
}

/// The critical outlet on each side of the fan. Without design flows, it is the open end that passes most air.
fn critical_ends(system: &System, solved: &Solved) -> Vec<SectionId> {
    let critical = critical_outlets(system, &solved.circuit);
    if !critical.is_empty() {
        return critical;
    }
    let network = &system.network;
    let largest_on = |side: Direction| {
        let outlets = network.outlets().filter(|&outlet| network.direction(outlet) == side);
        outlets.max_by(|&a, &b| solved.flow(a).0.total_cmp(&solved.flow(b).0))
    };
    [system.kind(), system.kind().opposite()].into_iter().filter_map(largest_on).collect()
}

/// The sections from `start` to the far end of `end`, in the order in which the air passes them.
fn steps_between(network: &Network, start: PathStart, end: SectionId) -> Vec<PathStep> {
    let mut from_start: Vec<SectionId> = match start {
        PathStart::FirstFan => Vec::new(),
        PathStart::FarEndOf(section) => network.toward_source(section).collect(),
    };
    let mut from_end: Vec<SectionId> = network.toward_source(end).collect();
    // Both lists lead to the first fan. The sections that they share are not on the path.
    while !from_start.is_empty() && from_start.last() == from_end.last() {
        from_start.pop();
        from_end.pop();
    }

    let outward_sign = |section: SectionId| network.direction(end).outward() * network.direction(section).outward();
    let inward = from_start.into_iter().map(|section| PathStep { section, sign: -outward_sign(section) });
    let outward = from_end.into_iter().rev().map(|section| PathStep { section, sign: outward_sign(section) });
    let mut steps: Vec<PathStep> = inward.chain(outward).collect();
    if network.direction(end) == Direction::Exhaust {
        steps.reverse();
    }
    steps
}
