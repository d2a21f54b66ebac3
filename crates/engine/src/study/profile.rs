//! Pressures and losses along one path.

use airsplit_model::network::{End, Fitting, Network, SectionId, System};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Length, Measure, Pressure, Units};

use crate::solver::{BothWays, SectionResult, Solved, fitting_coefficient};

/// The first duct on the side of the fan that has more terminals.
pub fn trunk_start(system: &System) -> Option<SectionId> {
    let (network, kind) = (&system.network, system.kind());
    network.ids().find(|&id| network.parent(id).is_none() && network.direction(id) == kind).or(network.root())
}

/// The outlet reached by following the runs; where they end or get no air, the branch with the most.
pub fn trunk_end(network: &Network, solved: &Solved, from: SectionId) -> SectionId {
    let next = |&id: &SectionId| -> Option<SectionId> {
        let leads_on = |&leg: &SectionId| network.ring_closed_by(leg).is_none();
        network
            .run(id)
            .filter(leads_on)
            .filter(|&run| solved.design(run).0 > 0.0 || solved.design(id).0 == 0.0)
            .or_else(|| {
                network.branches(id).filter(leads_on).max_by(|&a, &b| {
                    solved.design(a).0.total_cmp(&solved.design(b).0).then(network[a].name.cmp(&network[b].name))
                })
            })
    };
    std::iter::successors(Some(from), next).last().unwrap_or(from)
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Causes {
    pub friction: Pressure,
    pub fittings: Pressure,
    pub junctions: Pressure,
    pub dampers: Pressure,
    pub outlet: Pressure,
}

impl Causes {
    pub const NAMES: [&str; 5] = ["Friction", "Fittings", "Tees and separators", "Dampers", "Open end"];

    pub fn along(network: &Network, solved: &Solved, outlet: SectionId) -> Self {
        network.toward_source(outlet).map(|id| solved.section(id)).fold(Self::default(), |sum, result| Self {
            friction: sum.friction + result.friction,
            fittings: sum.fittings + result.fittings,
            junctions: sum.junctions + result.junction.unwrap_or_default(),
            dampers: sum.dampers + result.damper.unwrap_or_default(),
            outlet: sum.outlet + result.outlet.unwrap_or_default(),
        })
    }

    /// In the order of [`Self::NAMES`].
    pub fn values(&self) -> [Pressure; 5] {
        [self.friction, self.fittings, self.junctions, self.dampers, self.outlet]
    }
}

/// Gauge pressures at one point of a path.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    pub section: SectionId,
    /// From the source, in the profile's measure.
    pub along: f64,
    pub total: Pressure,
    pub stat: Pressure,
}

#[derive(Clone, Debug)]
pub struct Profile {
    /// Where false, the path has no length, and `along` counts sections in place of metres.
    has_length: bool,
    pub stations: Vec<Station>,
}

/// The losses inside a section, by their place along it.
fn local_losses(system: &System, solved: &Solved, id: SectionId, result: &SectionResult) -> Vec<(f64, Pressure)> {
    let (section, air) = (&system.network[id], solved.circuit.air);
    let loss = |zeta: BothWays| Pressure(zeta.times(air.dynamic_factor(section.shape.area())).loss(result.flow.0));
    let own = |(_, fitting): (usize, &Fitting)| -> (f64, Pressure) {
        (
            fitting.position.0,
            loss(
                fitting_coefficient(
                    fitting.kind,
                    section,
                    result.design,
                    (air, &system.shared),
                    system.network.direction(id),
                )
                .zeta,
            ),
        )
    };
    let mut losses: Vec<(f64, Pressure)> = section.ungrouped_fittings().map(own).collect();
    let fitted = losses.len();
    let first_grouped = section.fittings.iter().find(|it| !it.kind.is_rated()).map_or(0.5, |it| it.position.0);
    losses.extend(section.group_zeta.map(|zeta| (first_grouped, loss(BothWays::same(zeta.0)))));
    losses.extend(section.damper.map(|damper| damper.position.0).zip(result.damper));
    // What has no place of its own: a site correction, or the pressure that a regulator or a sealed part holds back.
    let placed: Pressure = losses.iter().map(|&(_, loss)| loss).sum();
    let rest = result.fittings + result.damper.unwrap_or_default() - placed;
    losses.extend((rest.0.abs() > 1e-9).then_some((0.5, rest)));
    // Only fittings count on a fan's near side.
    if let Some(fan) = &section.fan {
        losses[fitted..].iter_mut().for_each(|(position, _)| *position = position.max(fan.position.0 + 1e-9));
    }
    losses.sort_by(|a, b| a.0.total_cmp(&b.0));
    losses
}

/// For a first fan that lies within its duct: its rise, and what that duct loses on the fan's near side.
fn first_fan(system: &System, solved: &Solved, id: SectionId) -> Option<(Pressure, Pressure)> {
    let fan =
        system.network[id].fan.as_ref().filter(|fan| fan.position.0 > 0.0 && system.network.root() == Some(id))?;
    let result = solved.section(id);
    let before = local_losses(system, solved, id, &result).into_iter().filter(|&(at, _)| at <= fan.position.0);
    Some((solved.solution.duties[0].pressure, result.friction * fan.position.0 + before.map(|(_, loss)| loss).sum()))
}

impl Profile {
    pub fn along(&self, station: &Station, units: Units) -> f64 {
        if self.has_length { units.value(Length(station.along)) } else { station.along }
    }

    pub fn axis_name(&self, units: Units) -> String {
        if self.has_length {
            units.heading("Distance from the fan", Measure::Length)
        } else {
            "Sections from the fan".to_owned()
        }
    }

    /// The paths to open ends on both sides of the fan, or to one. The side that air comes from then has negative distances.
    pub fn through(system: &System, solved: &Solved, ends: &[SectionId]) -> Self {
        let network = &system.network;
        let has_length =
            ends.iter().flat_map(|&end| network.toward_source(end)).any(|id| network[id].length > Length(0.0));
        let mut sides = ends.to_vec();
        sides.sort_by_key(|&end| network.direction(end) == Direction::Supply);
        let mut stations: Vec<Station> = Vec::new();
        for (index, &end) in sides.iter().enumerate() {
            let side = Self::stations(system, solved, end, has_length);
            match index == 0 && sides.len() > 1 {
                true => stations.extend(side.into_iter().rev().map(|it| Station { along: 0.0 - it.along, ..it })),
                false => stations.extend(side),
            }
        }
        Self { has_length, stations }
    }

    fn stations(system: &System, solved: &Solved, outlet: SectionId, has_length: bool) -> Vec<Station> {
        let network = &system.network;
        let mut path: Vec<SectionId> = network.toward_source(outlet).collect();
        path.reverse();
        let (side, circuit) = (network.direction(path[0]), &solved.circuit);
        let sign = side.outward();
        // What is left where a section ends, if the path has just what it needs. Only a fan or a join makes that differ from the sums.
        let after = |id: SectionId| solved.pressure_after(id) * sign;
        let spare = after(outlet);
        let (mut along, mut left): (f64, Pressure) = (0.0, solved.path(path[0]) + after(path[0]) - spare);
        if let Some((root, fan)) = network.root().and_then(|root| Some((root, network[root].fan.as_ref()?))) {
            along = fan.position.0
                * if has_length { network[root].length.0 } else { 1.0 }
                * if path[0] == root { -1.0 } else { 1.0 };
        }
        let (first, fan): (SectionResult, _) = (solved.section(path[0]), first_fan(system, solved, path[0]));
        if network.root() != Some(path[0]) {
            left = after(path[0]) - spare + first.loss();
        } else if !circuit.is_plain() && !network.is_open_at(path[0], End::Far) {
            let within = first.loss() - first.outlet.unwrap_or_default();
            left = after(path[0]) - spare + within - fan.map_or(Pressure(0.0), |(rise, _)| rise);
        } else if let Some((rise, before)) = fan {
            left = left - rise + before;
        }
        let mut stations: Vec<Station> = Vec::with_capacity(4 * path.len() + 2);
        for section in path {
            let result = solved.section(section);
            let length = if has_length { system.network[section].length.0 } else { 1.0 };
            let dynamic = solved.circuit.air.dynamic_pressure(result.velocity);
            let (turn, start) = (sign * network.direction(section).outward(), left);

            let lift = first_fan(system, solved, section)
                .map_or((after(section) - spare - start) * turn + result.loss(), |(rise, _)| rise);
            let mut losses = local_losses(system, solved, section, &result);
            if lift.0.abs() > 1e-6 * solved.solution.driving.0.abs() && !circuit.is_plain() {
                losses.push((network[section].fan.as_ref().map_or(0.0, |fan| fan.position.0), -lift));
                losses.sort_by(|a, b| a.0.total_cmp(&b.0));
            }
            let far_junction = solved.far_junction(section);
            losses.extend((far_junction.0 != 0.0).then_some((1.0, far_junction)));
            let mut step = |distance: f64, loss: Pressure| {
                (along, left) = (along + distance, left - loss * turn);
                stations.push(Station { section, along, total: left * sign, stat: left * sign - dynamic });
            };
            step(0.0, result.junction.unwrap_or_default() - far_junction);
            let mut at = 0.0;
            for (position, loss) in losses {
                step((position - at) * length, result.friction * (position - at));
                step(0.0, loss);
                at = position;
            }
            step((1.0 - at) * length, result.friction * (1.0 - at));
        }
        stations.push(Station { section: outlet, along, total: Pressure(0.0), stat: Pressure(0.0) });
        stations
    }
}
