//! Which duct at a node is the common one, and how the others meet it.

use super::graph::{End, Network};
use crate::network::{Inlet, SectionId};
use crate::physics::tee::{Direction, Leg};

/// One end of a duct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DuctEnd {
    pub section: SectionId,
    pub end: End,
}

impl DuctEnd {
    pub(crate) fn both_ends(section: SectionId) -> [Self; 2] {
        End::BOTH.map(|end| Self { section, end })
    }

    /// The same duct's other end.
    pub(crate) fn other_end(self) -> Self {
        Self { end: self.end.other(), ..self }
    }
}

impl Network {
    /// Whether air is meant to enter the node through this end.
    pub fn delivers(&self, port: DuctEnd) -> bool {
        (self.direction(port.section) == Direction::Supply) == (port.end == End::Far)
    }

    /// Every end at the same node, this end included.
    pub fn ports_with(&self, port: DuctEnd) -> impl Iterator<Item = DuctEnd> + '_ {
        self.meeting(port.section, port.end).map(|(section, end)| DuctEnd { section, end })
    }

    /// The end at this node that is reached first from the fan.
    pub(crate) fn first_port(&self, port: DuctEnd) -> DuctEnd {
        if let Some(section) = self.joint(port.section, port.end).feeder {
            return DuctEnd { section, end: End::Far };
        }
        let node = self.node_id(port.section, port.end);
        match self.roots.iter().find(|&&root| self.node_id(root, End::Near) == node) {
            Some(&section) => DuctEnd { section, end: End::Near },
            None => port,
        }
    }

    /// At a fork, the only end whose air goes the opposite way from that of the `first` end. It is `None` if there are
    /// several such ends, as at an ordinary tee.
    pub(crate) fn lone_opposite_port(&self, first: DuctEnd) -> Option<DuctEnd> {
        if !self.is_fork_at(first.section, first.end) {
            return None;
        }
        let mut opposite = self.ports_with(first).filter(|&port| self.delivers(port) != self.delivers(first));
        let lone = opposite.next()?;
        if opposite.next().is_none() { Some(lone) } else { None }
    }

    /// The end that carries the air of all the others at this node.
    ///
    /// Usually that is the end which is reached first. Where several streams join into one other duct, or part from
    /// it, that duct is common instead, unless it is the branch between two ducts in line, as on a ring.
    pub fn common_port(&self, port: DuctEnd) -> DuctEnd {
        let first = self.first_port(port);
        let Some(lone) = self.lone_opposite_port(first) else { return first };
        match self.joint(lone.section, lone.end).in_line {
            Some(pair) if !pair.contains(&lone.section) => first,
            _ => lone,
        }
    }

    /// Whether `port` is the run or a branch of the `common` end of its node.
    pub fn leg_at(&self, port: DuctEnd, common: DuctEnd) -> Leg {
        let is_run = self.is_in_line(port.section, port.end) && self.is_in_line(common.section, common.end);
        if is_run { Leg::Run } else { Leg::Branch }
    }

    /// Whether the duct is a run or a branch at this end. It is neither at an open end, or where it is the common duct.
    pub fn role(&self, section: SectionId, end: End) -> Option<Leg> {
        let port = DuctEnd { section, end };
        let common = self.common_port(port);
        if common == port { None } else { Some(self.leg_at(port, common)) }
    }

    pub fn inlet(&self, port: DuctEnd) -> &Inlet {
        let section = &self[port.section];
        if port.end == End::Near { &section.inlet } else { &section.far_inlet }
    }

    /// Puts this end in line with its node's common duct, or takes it out of line.
    pub(crate) fn set_role(&mut self, port: DuctEnd, leg: Leg) {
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
