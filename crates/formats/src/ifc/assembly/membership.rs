//! Decides which system each component belongs to. A component without a fan may be a system whose fan is not modelled,
//! or it may have broken off another system.

use std::cmp::Reverse;
use std::collections::HashSet;

use airsplit_model::physics::tee::Direction;

use super::JoinedElements;
use crate::ifc::elements::{AirStream, IfcElements};
use crate::ifc::findings::ImportFinding;
use crate::ifc::skeleton::{EdgeEnd, EdgeKind, Skeleton};

/// In metres, assumed. Open ends that are closer than this were meant to be joined.
const BROKEN_JOINT: f64 = 1.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Membership {
    /// The component is a system, and gets a fan if it has none.
    OwnSystem,
    /// The component is in the system of the component with the index `host`.
    BrokenOff { host: usize, nearest_end: Option<EdgeEnd> },
    /// The component is a system, but gets no fan, since the model shows the fans of other such systems.
    Unfinished,
    /// A terminal without a duct, or ducts without a terminal. All scraps share one system, which is not calculated.
    Scrap,
    /// Only fittings or parts, which are left out.
    Stray,
}

impl Membership {
    /// What the user is told of the component's elements.
    pub fn finding(self) -> Option<ImportFinding> {
        match self {
            Self::OwnSystem => None,
            Self::BrokenOff { .. } | Self::Unfinished => Some(ImportFinding::BrokenOff),
            Self::Scrap => Some(ImportFinding::Unconnected),
            Self::Stray => Some(ImportFinding::MeetsNoDuct),
        }
    }
}

/// Returns the membership of each component.
pub fn decide(elements: &IfcElements, skeleton: &Skeleton, components: &[JoinedElements]) -> Vec<Membership> {
    let summaries: Vec<ComponentSummary> =
        components.iter().map(|component| ComponentSummary::of(elements, skeleton, component)).collect();
    let has_whole_component = summaries.iter().any(ComponentSummary::is_whole);

    // A component can only break off one that is decided already, so the likeliest hosts come first.
    let mut order: Vec<usize> = (0..components.len()).collect();
    order.sort_by_key(|&index| {
        Reverse((summaries[index].has_fan, summaries[index].is_whole(), components[index].edges.len()))
    });

    let mut memberships = vec![Membership::Stray; components.len()];
    let mut hosts: Vec<PossibleHost> = Vec::new();
    for index in order {
        let summary = &summaries[index];
        let membership = membership_of(summary, &hosts, skeleton, has_whole_component);
        memberships[index] = membership;

        let system = match membership {
            Membership::OwnSystem | Membership::Unfinished => index,
            Membership::BrokenOff { host, .. } if summary.has_duct => host,
            Membership::BrokenOff { .. } | Membership::Scrap | Membership::Stray => continue,
        };
        hosts.push(PossibleHost { summary, system, system_has_fan: summaries[system].has_fan });
    }
    memberships
}

fn membership_of(
    component: &ComponentSummary,
    hosts: &[PossibleHost],
    skeleton: &Skeleton,
    has_whole_component: bool,
) -> Membership {
    if !component.has_duct && !component.has_terminals {
        return Membership::Stray;
    }
    if component.has_fan {
        return Membership::OwnSystem;
    }
    if !component.has_terminals {
        return if has_whole_component { Membership::Scrap } else { Membership::OwnSystem };
    }

    let hosts: Vec<&PossibleHost> = hosts.iter().filter(|host| component.may_share_air(host.summary)).collect();
    if let Some(broken_off) = nearest_host(component, &hosts, skeleton) {
        broken_off
    } else if !component.has_duct {
        Membership::Scrap
    } else if hosts.iter().any(|host| host.summary.has_fan) {
        Membership::Unfinished
    } else {
        Membership::OwnSystem
    }
}

/// Returns [`Membership::BrokenOff`] for the nearest host that the component seems to have broken off.
fn nearest_host(component: &ComponentSummary, hosts: &[&PossibleHost], skeleton: &Skeleton) -> Option<Membership> {
    let mut nearest: Option<(f64, Membership)> = None;
    for host in hosts {
        let gap = component.gap_to(host.summary, skeleton);
        let distance = gap.map_or(f64::INFINITY, |gap| gap.distance);
        let has_broken_off = if host.system_has_fan {
            let shares_name = !component.system_names.is_disjoint(&host.summary.system_names);
            distance < BROKEN_JOINT || (component.is_whole() && shares_name)
        } else {
            // Two systems without fans may well start side by side, and models file many networks under one name. So
            // the host must have an open end besides the end at which its fan will go.
            distance < BROKEN_JOINT && host.summary.open_ends.len() > 1
        };
        if has_broken_off && nearest.is_none_or(|(least, _)| distance < least) {
            let nearest_end = gap.map(|gap| gap.own_end);
            nearest = Some((distance, Membership::BrokenOff { host: host.system, nearest_end }));
        }
    }
    nearest.map(|(_, membership)| membership)
}

/// A component that others may have broken off.
struct PossibleHost<'a> {
    summary: &'a ComponentSummary<'a>,
    /// The index of the component whose system it is in, which may be itself.
    system: usize,
    system_has_fan: bool,
}

struct ComponentSummary<'a> {
    has_fan: bool,
    has_duct: bool,
    has_terminals: bool,
    direction: Option<Direction>,
    /// The loose ends to which more duct could be joined.
    open_ends: Vec<EdgeEnd>,
    /// The names of the model's systems that its elements are in.
    system_names: HashSet<&'a str>,
}

#[derive(Clone, Copy)]
struct GapToHost {
    distance: f64,
    own_end: EdgeEnd,
}

impl<'a> ComponentSummary<'a> {
    fn of(elements: &'a IfcElements, skeleton: &Skeleton, component: &JoinedElements) -> Self {
        let mut open_ends = component.loose_ends.clone();
        open_ends
            .retain(|&end| end.is_first() || !matches!(skeleton.edge(end).kind, EdgeKind::Terminal | EdgeKind::Cap));
        let systems = component.votes.voters.iter().flat_map(|&id| &elements[id].systems);
        Self {
            has_fan: component.has_fan(),
            has_duct: component.edges.iter().any(|&edge| skeleton.edges[edge].is_duct()),
            has_terminals: component.has_terminals(),
            direction: component.votes.winner().map(AirStream::direction),
            open_ends,
            system_names: systems.map(|system| system.name.as_str()).filter(|name| !name.is_empty()).collect(),
        }
    }

    /// Whether the component could be a system by itself.
    fn is_whole(&self) -> bool {
        self.has_terminals && (self.has_duct || self.has_fan)
    }

    fn may_share_air(&self, other: &ComponentSummary) -> bool {
        self.direction.is_none() || other.direction.is_none() || self.direction == other.direction
    }

    /// The shortest gap between an open end of each component.
    fn gap_to(&self, other: &ComponentSummary, skeleton: &Skeleton) -> Option<GapToHost> {
        let mut shortest: Option<GapToHost> = None;
        for &own_end in &self.open_ends {
            for &other_end in &other.open_ends {
                let distance = skeleton.place(own_end).distance(skeleton.place(other_end));
                if shortest.is_none_or(|gap| distance < gap.distance) {
                    shortest = Some(GapToHost { distance, own_end });
                }
            }
        }
        shortest
    }
}
