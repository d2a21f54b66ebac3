//! The critical path from open air to open air, and how its losses add up to the fan's pressure.

use airsplit_model::network::{End, Network, SectionId, System};
use airsplit_model::note::fan_name;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Pressure, Units};

use super::critical_outlets;
use crate::solver::Solved;

/// A remainder under this share of the path's loss is the noise of arithmetic.
const CLOSED: f64 = 1e-5;
const MOST_STARTS: usize = 12;

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub section: SectionId,
    /// −1 where the path runs against the way that the duct's air is meant to move, and otherwise 1.
    pub sign: f64,
}

/// What else the fans on a path must make up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extra {
    Wind,
    /// The dynamic pressure of the air that a fan blows straight into the open.
    Discharge,
    /// What design sums leave over on this path, with several fans.
    Remainder,
}

#[derive(Clone, Debug)]
pub struct CriticalPath {
    /// In the order in which the air passes them.
    pub steps: Vec<Step>,
    pub extras: Vec<(Extra, Pressure)>,
    /// With their total pressures, which add up to all the losses and extras.
    pub fans: Vec<(SectionId, Pressure)>,
}

/// The ducts from the far end of `from` to that of `to`, each with the end at which it is left. With no `from`, it starts
/// at the first fan's open end.
fn between(network: &Network, from: Option<SectionId>, to: SectionId) -> Vec<(SectionId, End)> {
    let mut up: Vec<SectionId> = from.into_iter().flat_map(|from| network.toward_source(from)).collect();
    let mut down: Vec<SectionId> = network.toward_source(to).collect();
    while up.last().is_some() && up.last() == down.last() {
        up.pop();
        down.pop();
    }
    up.into_iter().map(|id| (id, End::Near)).chain(down.into_iter().rev().map(|id| (id, End::Far))).collect()
}

/// On each side of the fan: the critical outlet, or with no design flow to go by, the open end that passes most air.
fn ends(system: &System, solved: &Solved) -> Vec<SectionId> {
    let (network, critical) = (&system.network, critical_outlets(system, &solved.circuit));
    let largest = |side: Direction| {
        let ends = network.outlets().filter(|&id| network.direction(id) == side);
        ends.max_by(|&a, &b| solved.flow(a).0.total_cmp(&solved.flow(b).0))
    };
    if !critical.is_empty() {
        return critical;
    }
    [system.kind(), system.kind().opposite()].into_iter().filter_map(largest).collect()
}

impl CriticalPath {
    fn along(system: &System, solved: &Solved, start: Option<SectionId>, end: SectionId) -> Self {
        let (network, circuit) = (&system.network, &solved.circuit);
        let side = network.direction(end).outward();
        let step = |(section, left_at): (SectionId, End)| Step {
            section,
            sign: side * network.direction(section).outward() * if left_at == End::Far { 1.0 } else { -1.0 },
        };
        let mut steps: Vec<Step> = between(network, start, end).into_iter().map(step).collect();
        if network.direction(end) == Direction::Exhaust {
            steps.reverse();
        }
        let mut left: Pressure = steps.iter().map(|it| solved.section(it.section).loss() * it.sign).sum();
        let (scale, mut fans, mut discharge) = (left.0.abs(), Vec::new(), Pressure(0.0));
        for step in steps.iter().filter(|step| network.has_fan(step.section)) {
            let Some(fan) = circuit.fans.iter().position(|drive| drive.section == step.section) else { continue };
            let duty = solved.solution.duties[fan];
            let own = duty.pressure - circuit.wind;
            let total = circuit.fan_total(fan, duty.flow, own);
            (left, discharge) = (left - duty.pressure * step.sign, discharge + (total - own) * step.sign);
            fans.push((step.section, total * step.sign));
        }
        let extras = [(Extra::Wind, -circuit.wind), (Extra::Discharge, discharge), (Extra::Remainder, -left)];
        Self { steps, extras: extras.into_iter().filter(|it| it.1.0.abs() > CLOSED * scale + 1e-9).collect(), fans }
    }

    /// None where no air moves. Of the ways to the critical outlet, it takes the first on which the fans drive the air.
    pub fn of(system: &System, solved: &Solved) -> Option<Self> {
        let (network, ends) = (&system.network, ends(system, solved));
        let end = *ends.first().filter(|_| solved.circuit.is_open(0))?;
        let starts_open = network.root().is_some_and(|root| network.is_open_at(root, End::Near));
        let at_fans = network.fans().filter(|&fan| network.is_open_at(fan, End::Far) && fan != end).map(Some);
        let starts =
            ends.get(1).map(|&other| Some(other)).into_iter().chain(starts_open.then_some(None)).chain(at_fans);
        let merit = |path: &Self| (!path.fans.is_empty(), path.fans.iter().all(|&(_, pressure)| pressure.0 > 0.0));
        let ways = starts.take(MOST_STARTS).map(|start| Self::along(system, solved, start, end));
        let best = ways.reduce(|best, next| if merit(&next) > merit(&best) { next } else { best });
        Some(best.unwrap_or_else(|| Self::along(system, solved, None, end)))
    }

    /// What it all comes to.
    pub fn sentence(&self, system: &System, solved: &Solved, units: Units) -> String {
        let duty = |&(id, pressure): &(SectionId, Pressure)| {
            format!("{}, {} at {}", fan_name(system, id), units.show(solved.flow(id)), units.show(pressure))
        };
        match self.fans.iter().map(duty).collect::<Vec<String>>() {
            duties if duties.is_empty() => "No fan lies on this path.".to_owned(),
            duties => format!("That is the total pressure of {}.", duties.join("; and of ")),
        }
    }
}
