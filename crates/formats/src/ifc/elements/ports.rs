//! Ports: the places at which air passes from one element to the next. Most come from the model's
//! IfcDistributionPorts. Where a model has none, `connect` adds them from the shapes.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::{Index, IndexMut};

use glam::DVec3;

use super::{AirStream, ElementId, IfcElements, IfcSystem, Medium, ProductReader};
use crate::ifc::step::{Entity, RecordId};

/// In metres. Two ports of one element that lie closer than this are the same port.
const SAME_PLACE: f64 = 0.002;
/// No part of a duct system has more ports. The limit is needed since each port is compared with each other.
const MAX_PORTS: usize = 500;

/// The indices of an IfcDistributionPort's own attributes.
const FLOW_DIRECTION: usize = 7;
const PREDEFINED_TYPE: usize = 8;
const SYSTEM_TYPE: usize = 9;

/// An index into the ports of [`IfcElements`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PortId(pub usize);

/// Whether a port says that air goes into its element or out of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PortFlow {
    In,
    Out,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PortOrigin {
    /// The model has this port.
    Modelled,
    /// The model has this port, but its place is missing or damaged.
    Unplaced,
    /// The port was found from a shape.
    Shape,
}

pub struct IfcPort {
    pub element: ElementId,
    pub place: DVec3,
    /// The line along which the air passes. Exporters point it either way.
    pub axis: Option<DVec3>,
    /// One side of the opening may lie along this direction.
    pub side_hint: Option<DVec3>,
    pub flow: Option<PortFlow>,
    pub origin: PortOrigin,
    /// The ports of other elements that this port is joined to.
    pub mates: Vec<PortId>,
}

impl IfcPort {
    pub fn from_shape(element: ElementId, place: DVec3, axis: Option<DVec3>) -> Self {
        Self { element, place, axis, side_hint: None, flow: None, origin: PortOrigin::Shape, mates: Vec::new() }
    }

    pub fn has_place(&self) -> bool {
        self.origin != PortOrigin::Unplaced
    }

    pub fn is_joined(&self) -> bool {
        !self.mates.is_empty()
    }
}

impl IfcElements<'_> {
    pub fn all_ports(&self) -> &[IfcPort] {
        &self.ports
    }

    pub fn add_port(&mut self, port: IfcPort) -> PortId {
        let id = PortId(self.ports.len());
        self[port.element].ports.push(id);
        self.ports.push(port);
        id
    }

    /// Two ports of one element are never joined.
    pub fn join(&mut self, first: PortId, second: PortId) {
        if self[first].element != self[second].element && !self[first].mates.contains(&second) {
            self[first].mates.push(second);
            self[second].mates.push(first);
        }
    }

    pub fn joined_ports(&self, id: ElementId) -> Vec<PortId> {
        self[id].ports.iter().copied().filter(|&port| self[port].is_joined()).collect()
    }

    /// How many of an element's ports say that the air goes this way.
    pub fn count_ports(&self, id: ElementId, flow: PortFlow) -> usize {
        self[id].ports.iter().filter(|&&port| self[port].flow == Some(flow)).count()
    }

    /// The mean of the ports' places.
    pub fn middle(&self, ports: &[PortId]) -> DVec3 {
        ports.iter().map(|&port| self[port].place).sum::<DVec3>() / ports.len() as f64
    }

    pub fn distance(&self, port: PortId, place: DVec3) -> f64 {
        self[port].place.distance(place)
    }
}

impl Index<PortId> for IfcElements<'_> {
    type Output = IfcPort;

    fn index(&self, id: PortId) -> &IfcPort {
        &self.ports[id.0]
    }
}

impl IndexMut<PortId> for IfcElements<'_> {
    fn index_mut(&mut self, id: PortId) -> &mut IfcPort {
        &mut self.ports[id.0]
    }
}

/// The model's ports, without those for pipes and cables.
fn duct_ports<'a>(reader: &ProductReader<'a>) -> impl Iterator<Item = Entity<'a>> {
    let all = reader.file.all_of(&["DISTRIBUTIONPORT"]);
    all.filter(|port| !matches!(port.enumeration(PREDEFINED_TYPE).as_str(), "PIPE" | "CABLE" | "CABLECARRIER"))
}

/// For each product of any class that has ports: the products that those ports are connected to.
pub(super) fn connected_products(reader: &ProductReader) -> BTreeMap<RecordId, BTreeSet<RecordId>> {
    let relations = reader.relations;
    let mut connected: BTreeMap<RecordId, BTreeSet<RecordId>> = BTreeMap::new();
    for port in duct_ports(reader) {
        let Some(owner) = relations.owners.first(port.id) else { continue };
        let mates = relations.connected_ports.all(port.id).iter().take(MAX_PORTS);
        connected.entry(owner).or_default().extend(mates.filter_map(|&mate| relations.owners.first(mate)));
    }
    connected
}

/// Gives the elements the model's ports, and joins those that the model connects. `ids` has each product's element.
pub(super) fn add_modelled_ports(
    reader: &ProductReader,
    ids: &HashMap<RecordId, ElementId>,
    elements: &mut IfcElements,
) {
    let relations = reader.relations;
    let owner_of = |port: RecordId| ids.get(&relations.owners.first(port)?).copied();
    let mut port_ids = BTreeMap::new();
    // By port: the element at the other side of its connection.
    let mut neighbours = Vec::new();

    for record in duct_ports(reader) {
        let Some(owner) = owner_of(record.id) else { continue };
        let neighbour = relations.connected_ports.first(record.id).and_then(owner_of);
        if !may_carry_air(elements, owner, neighbour) || elements[owner].ports.len() >= MAX_PORTS {
            continue;
        }

        let port = read_port(reader, &record, owner, elements);
        let duplicated = elements[owner]
            .ports
            .iter()
            .copied()
            .find(|&other| is_duplicate(&port, neighbour, &elements[other], neighbours[other.0]));
        let id = match duplicated {
            Some(id) => {
                if elements[id].flow != port.flow {
                    elements[id].flow = None;
                }
                id
            }
            None => {
                neighbours.push(neighbour);
                elements.add_port(port)
            }
        };
        port_ids.insert(record.id, id);

        if record.enumeration(SYSTEM_TYPE) == "EXHAUST" {
            elements[owner].systems.push(IfcSystem { name: String::new(), air: Some(AirStream::Extract) });
        }
        elements[owner].properties.add_port(reader.properties.of(record.id, None));
    }

    for (&record, &port) in &port_ids {
        for mate in relations.connected_ports.all(record).iter().take(MAX_PORTS) {
            if let Some(&mate) = port_ids.get(mate) {
                elements.join(port, mate);
            }
        }
    }
}

/// A port that leads to a pipe is for water, unless its own element is known to carry air.
fn may_carry_air(elements: &IfcElements, owner: ElementId, neighbour: Option<ElementId>) -> bool {
    match elements[owner].medium {
        Medium::Air => true,
        Medium::Unknown => neighbour.is_none_or(|neighbour| elements[neighbour].medium != Medium::Other),
        Medium::Other => false,
    }
}

/// A port that has no place of its own is put at the origin of its element.
fn read_port(reader: &ProductReader, record: &Entity, owner: ElementId, elements: &IfcElements) -> IfcPort {
    let frame = reader.placements.of(record);
    IfcPort {
        element: owner,
        place: frame.or(elements[owner].placement).map_or(DVec3::ZERO, |frame| frame.translation),
        axis: frame.and_then(|frame| frame.matrix3.z_axis.try_normalize()),
        side_hint: frame.map(|frame| frame.matrix3.x_axis),
        flow: match record.enumeration(FLOW_DIRECTION).as_str() {
            "SINK" => Some(PortFlow::In),
            "SOURCE" => Some(PortFlow::Out),
            _ => None,
        },
        origin: if frame.is_some() { PortOrigin::Modelled } else { PortOrigin::Unplaced },
        mates: Vec::new(),
    }
}

/// Revit makes some joints twice, through a second pair of ports at the same place. Each neighbour is the element that
/// its port leads to.
fn is_duplicate(
    port: &IfcPort,
    neighbour: Option<ElementId>,
    other: &IfcPort,
    others_neighbour: Option<ElementId>,
) -> bool {
    if port.has_place() && other.has_place() {
        let may_lead_alike = neighbour.is_none() || others_neighbour.is_none() || neighbour == others_neighbour;
        may_lead_alike && port.place.distance(other.place) < SAME_PLACE
    } else {
        neighbour.is_some() && neighbour == others_neighbour
    }
}
