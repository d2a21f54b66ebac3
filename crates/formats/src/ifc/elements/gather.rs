//! Reads a model's products into elements.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::kinds::{self, CLASSES};
use super::{ElementId, ElementKind, IfcElement, IfcElements, IfcSystem, Medium, NameWords, ports, words};
use crate::FileError;
use crate::ifc::geometry::{BodyDetail, BodyReader, PlacementReader};
use crate::ifc::properties::{ProductProperties, PropertyReader};
use crate::ifc::step::{Entity, ModelUnits, RecordId, Relations, StepFile, attribute};

/// Everything that a product is read from.
pub struct ProductReader<'a> {
    pub file: &'a StepFile<'a>,
    pub relations: &'a Relations,
    pub units: ModelUnits,
    pub placements: PlacementReader<'a>,
    pub properties: PropertyReader<'a>,
}

impl<'a> ProductReader<'a> {
    pub fn new(file: &'a StepFile<'a>, relations: &'a Relations, units: ModelUnits) -> Self {
        let placements = PlacementReader::new(file, units.length);
        Self { file, relations, units, placements, properties: PropertyReader::new(file, relations, units) }
    }

    pub fn body_reader(&self, detail: BodyDetail) -> BodyReader<'a> {
        BodyReader::new(self.file, self.units.angle, detail)
    }
}

/// `share` is where the progress bar stands during this step.
pub fn gather<'a>(reader: &ProductReader<'a>, share: f64) -> Result<IfcElements<'a>, FileError> {
    let systems = read_systems(reader.file);
    let mut elements =
        IfcElements { elements: Vec::new(), ports: Vec::new(), bodies: reader.body_reader(BodyDetail::Points) };
    let mut ids = HashMap::new();
    for product in reader.file.all_of(&CLASSES) {
        ids.insert(product.id, elements.add(read_element(reader, &product, &systems, ReasonToRead::ByClass)));
        reader.file.checkpoint(share)?;
    }

    add_products_between_ducts(reader, &systems, &mut ids, &mut elements);
    ports::add_modelled_ports(reader, &ids, &mut elements);

    for element in &mut elements.elements {
        if element.kind == ElementKind::Fitting && element.ports.len() == 2 {
            element.kind = kinds::of_two_port_fitting(&element.words);
        }
    }
    Ok(elements)
}

/// A system, with the medium that its names speak of.
struct SystemRecord {
    system: IfcSystem,
    medium: Medium,
}

fn read_systems(file: &StepFile) -> HashMap<RecordId, SystemRecord> {
    // These are attributes of an IfcDistributionSystem. A plain IfcSystem lacks them.
    const LONG_NAME: usize = 5;
    const PREDEFINED_TYPE: usize = 6;

    let mut systems = HashMap::new();
    for record in file.all_of(&["SYSTEM", "DISTRIBUTIONSYSTEM"]) {
        let name = record.text(attribute::NAME);
        let object_type = record.text(attribute::OBJECT_TYPE);
        let names = [name.clone(), object_type, record.text(LONG_NAME), record.enumeration(PREDEFINED_TYPE)];
        let words = NameWords::of(&names.join(" "));
        let medium = if words.mention(words::NOT_AIR_SYSTEM) {
            Medium::Other
        } else if words.mention(words::AIR_SYSTEM) {
            Medium::Air
        } else {
            Medium::Unknown
        };
        systems.insert(record.id, SystemRecord { system: IfcSystem { name, air: words.air_stream() }, medium });
    }
    systems
}

/// Why a product becomes an element.
#[derive(Clone, Copy)]
enum ReasonToRead {
    /// Its class may carry air.
    ByClass,
    /// Its ports put it between ducts, whatever its class says. It is taken to carry this medium.
    BetweenDucts(Medium),
}

fn read_element(
    reader: &ProductReader,
    product: &Entity,
    systems: &HashMap<RecordId, SystemRecord>,
    reason: ReasonToRead,
) -> IfcElement {
    let product_type = reader.relations.types.first(product.id).and_then(|id| reader.file.get(id));
    let words = name_words(product, product_type.as_ref());
    let own_systems: Vec<&SystemRecord> =
        reader.relations.groups.all(product.id).iter().filter_map(|id| systems.get(id)).collect();

    let (kind, mut medium) = match reason {
        ReasonToRead::ByClass => kinds::classify(&product.class, product_type.as_ref().map(|of| &*of.class), &words),
        ReasonToRead::BetweenDucts(medium) => (kinds::of_product_between_ducts(&product.class, &words), medium),
    };
    // A general class such as IfcFlowSegment stands for ducts and for pipes alike, so its systems must tell.
    if medium == Medium::Unknown && product.class.starts_with("FLOW") && kind != ElementKind::Equipment {
        medium = medium_of(&own_systems);
    }

    let mut element = IfcElement {
        global_id: product.text(attribute::GLOBAL_ID),
        name: product.text(attribute::NAME),
        kind,
        medium,
        words,
        properties: ProductProperties::default(),
        systems: own_systems.iter().map(|record| record.system.clone()).collect(),
        container: reader.relations.containers.first(product.id),
        ports: Vec::new(),
        centreline: None,
        placement: None,
        shape: product.reference(attribute::REPRESENTATION),
        body: OnceCell::new(),
    };
    // Pipes are only counted.
    if medium != Medium::Other {
        element.properties = reader.properties.of(product.id, product_type.as_ref());
        element.placement = reader.placements.of(product);
    }
    element
}

fn name_words(product: &Entity, product_type: Option<&Entity>) -> NameWords {
    const PRODUCT_PREDEFINED_TYPE: usize = 8;
    const TYPE_PREDEFINED_TYPE: usize = 9;

    let mut names = vec![product.text(attribute::NAME), product.text(attribute::OBJECT_TYPE)];
    names.push(product.enumeration(PRODUCT_PREDEFINED_TYPE));
    if let Some(product_type) = product_type {
        names.push(product_type.text(attribute::NAME));
        names.push(product_type.enumeration(TYPE_PREDEFINED_TYPE));
    }
    NameWords::of(&names.join(" "))
}

fn medium_of(systems: &[&SystemRecord]) -> Medium {
    if systems.iter().any(|system| system.medium == Medium::Air) {
        Medium::Air
    } else if systems.iter().any(|system| system.medium == Medium::Other) {
        Medium::Other
    } else {
        Medium::Unknown
    }
}

/// Ducts that the ports join must stay joined, even through a sensor or through something that is classed as a pipe.
fn add_products_between_ducts(
    reader: &ProductReader,
    systems: &HashMap<RecordId, SystemRecord>,
    ids: &mut HashMap<RecordId, ElementId>,
    elements: &mut IfcElements,
) {
    for (record, neighbours) in ports::connected_products(reader) {
        let known: Vec<&IfcElement> = neighbours.iter().filter_map(|id| ids.get(id)).map(|&id| &elements[id]).collect();
        let duct_count = known.iter().filter(|neighbour| is_air_duct_or_fitting(neighbour)).count();
        let pipe_count = known.iter().filter(|neighbour| neighbour.medium == Medium::Other).count();

        match ids.get(&record).copied() {
            Some(id) if elements[id].medium == Medium::Other && duct_count >= 2 => {
                let Some(product) = reader.file.get(record) else { continue };
                elements[id] = read_element(reader, &product, systems, ReasonToRead::BetweenDucts(Medium::Air));
            }
            None if neighbours.len() - pipe_count >= 2 => {
                let Some(product) = reader.file.get(record) else { continue };
                let element = read_element(reader, &product, systems, ReasonToRead::BetweenDucts(Medium::Unknown));
                ids.insert(record, elements.add(element));
            }
            Some(_) | None => {}
        }
    }
}

fn is_air_duct_or_fitting(element: &IfcElement) -> bool {
    element.medium == Medium::Air && (element.kind.is_duct() || element.kind == ElementKind::Fitting)
}
