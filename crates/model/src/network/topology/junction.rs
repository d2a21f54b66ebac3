//! Which duct at a node is the common one, and how the others meet it.

use super::graph::{End, Network};
use crate::network::{Inlet, SectionId};
use crate::physics::tee::{Direction, Leg};

/// One end of a duct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Port {
    pub section: SectionId,
    pub end: End,
}

impl Network {
    /// Whether air is meant to enter the node by this port.
    #[inline]
    pub fn delivers(&self, port: Port) -> bool {
        (self.direction(port.section) == Direction::Supply) == (port.end == End::Far)
    }

    #[inline]
    pub fn ports_with(&self, port: Port) -> impl Iterator<Item = Port> + '_ {
        self.meeting(port.section, port.end).map(|(section, end)| Port { section, end })
    }

    /// The port that is reached first from the fan.
    pub(crate) fn first_port(&self, port: Port) -> Port {
        match self.joint(port.section, port.end).feeder {
            Some(section) => Port { section, end: End::Far },
            None => {
                let here = self.node_id(port.section, port.end);
                self.roots
                    .iter()
                    .find(|&&root| self.node_id(root, End::Near) == here)
                    .map_or(port, |&section| Port { section, end: End::Near })
            }
        }
    }

    /// The one port whose air goes the other way from all the rest, if they are several and the first is among them.
    pub(crate) fn lone_port(&self, first: Port) -> Option<Port> {
        if !self.is_fork_at(first.section, first.end) {
            return None;
        }
        let (delivers, mut lone) = (self.delivers(first), None);
        for port in self.ports_with(first) {
            if self.delivers(port) != delivers && lone.replace(port).is_some() {
                return None;
            }
        }
        lone
    }

    /// The port that carries the others' air: the one that is reached first, except where several streams join into
    /// another or part from it. That one is common unless it is the branch between two ducts in line, as on a ring.
    pub fn common_port(&self, port: Port) -> Port {
        let first = self.first_port(port);
        let is_common =
            |lone: &Port| self.joint(lone.section, lone.end).in_line.is_none_or(|pair| pair.contains(&lone.section));
        self.lone_port(first).filter(is_common).unwrap_or(first)
    }

    /// What `port` is to the `common` port of its node.
    pub fn leg_at(&self, port: Port, common: Port) -> Leg {
        let is_run = self.is_in_line(port.section, port.end) && self.is_in_line(common.section, common.end);
        if is_run { Leg::Run } else { Leg::Branch }
    }

    /// What the duct is at this end, unless that is open or it is the common duct there.
    pub fn role(&self, section: SectionId, end: End) -> Option<Leg> {
        let port = Port { section, end };
        let common = self.common_port(port);
        (common != port).then(|| self.leg_at(port, common))
    }

    #[inline]
    pub fn inlet(&self, port: Port) -> &Inlet {
        let section = &self[port.section];
        if port.end == End::Near { &section.inlet } else { &section.far_inlet }
    }

    /// Puts this end in line with its node's common duct, or takes it out of line.
    pub(crate) fn set_role(&mut self, port: Port, leg: Leg) {
        let common = self.common_port(port);
        let in_line = &mut self.joint_mut(port.section, port.end).in_line;
        match leg {
            Leg::Run if common != port => *in_line = Some([common.section, port.section]),
            Leg::Run => {}
            Leg::Branch => {
                in_line.take_if(|pair| pair.contains(&port.section));
            }
        }
    }
}
