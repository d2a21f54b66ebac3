//! Pressures and losses along one path.

use crate::network::{Damper, Fitting, Network, Project, SectionId};
use crate::physics::tee::Direction;
use crate::solver::{BothWays, SectionResult, Solved, fitting_coefficient};
use crate::units::{Length, Measure, Pressure, Units};

/// The outlet reached by following the runs; where they end or get no air, the branch with the most.
pub fn trunk_end(network: &Network, solved: &Solved, from: SectionId) -> SectionId {
    let next = |&id: &SectionId| -> Option<SectionId> {
        network.run(id).filter(|&run| solved.design(run).0 > 0.0 || solved.design(id).0 == 0.0).or_else(|| {
            network.branches(id).max_by(|&a, &b| {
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
fn local_losses(project: &Project, solved: &Solved, id: SectionId, result: &SectionResult) -> Vec<(f64, Pressure)> {
    let (section, air) = (&project.network[id], solved.circuit.air);
    let loss = |zeta: BothWays| Pressure(zeta.times(air.dynamic_factor(section.shape.area())).loss(result.flow.0));
    let own = |(_, fitting): (usize, &Fitting)| -> (f64, Pressure) {
        (
            fitting.position.0,
            loss(fitting_coefficient(fitting.kind, section, result.design, air, project.direction).zeta),
        )
    };
    let mut losses: Vec<(f64, Pressure)> = section.ungrouped_fittings().map(own).collect();
    let first_grouped: f64 = section.fittings.iter().find(|it| !it.kind.is_rated()).map_or(0.5, |it| it.position.0);
    losses.extend(section.group_zeta.map(|zeta| (first_grouped, loss(BothWays::same(zeta.0)))));
    losses.extend(result.damper.map(|loss| (Damper::POSITION, loss)));
    // What has no place of its own: a site correction, or the pressure that a sealed part holds back.
    let placed: Pressure = losses.iter().map(|&(_, loss)| loss).sum();
    let rest: Pressure = result.fittings + result.damper.unwrap_or_default() - placed;
    losses.extend((rest.0.abs() > 1e-9).then_some((0.5, rest)));
    losses.sort_by(|a, b| a.0.total_cmp(&b.0));
    losses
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

    pub fn to(project: &Project, solved: &Solved, outlet: SectionId) -> Self {
        let mut path: Vec<SectionId> = project.network.toward_source(outlet).collect();
        path.reverse();
        let has_length: bool = path.iter().any(|&id| project.network[id].length > Length(0.0));
        let sign: f64 = if project.direction == Direction::Supply { 1.0 } else { -1.0 };
        let (mut along, mut left): (f64, Pressure) = (0.0, solved.path(outlet));
        let mut stations: Vec<Station> = Vec::with_capacity(4 * path.len() + 2);
        for section in path {
            let result: SectionResult = solved.section(section);
            let length: f64 = if has_length { project.network[section].length.0 } else { 1.0 };
            let dynamic: Pressure = solved.circuit.air.dynamic_pressure(result.velocity);
            let mut step = |distance: f64, loss: Pressure| {
                (along, left) = (along + distance, left - loss);
                stations.push(Station { section, along, total: left * sign, stat: left * sign - dynamic });
            };
            step(0.0, result.junction.unwrap_or_default());
            let mut at: f64 = 0.0;
            for (position, loss) in local_losses(project, solved, section, &result) {
                step((position - at) * length, result.friction * (position - at));
                step(0.0, loss);
                at = position;
            }
            step((1.0 - at) * length, result.friction * (1.0 - at));
        }
        stations.push(Station { section: outlet, along, total: Pressure(0.0), stat: Pressure(0.0) });
        Self { has_length, stations }
    }
}
