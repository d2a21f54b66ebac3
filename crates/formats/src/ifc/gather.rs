//! Collects a model's elements, and joins those that its ports join.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use airsplit_model::progress::Progress;
use glam::DVec3;

use super::body::Bodies;
use super::elements::{Element, ElementId, Elements, Evidence, Group, Mouth, MouthId, Passing};
use super::kinds;
use super::kinds::{CLASSES, Kind, Medium};
use super::placement::Placements;
use super::properties::PropertySets;
use super::relations::Relations;
use super::step::{Entity, Reference, Step};
use super::words::{Air, Words};
use crate::FileError;

/// In metres. Ports of one element that lie this close are one.
const SAME_SPOT: f64 = 0.002;
/// No part of a duct system has more, and each is compared with each other.
const MOST_PORTS: usize = 500;
/// Words of a system's name or kind that leave no room for air.
const NO_AIR: &str = "water|wasser|sanitary|sewage|drain|sprinkler|hydronic|heizung|вод |водоснаб|канализ|отоплен|electric|compressed|druckluft|сжат";

/// All that a product is read from.
pub struct Source<'a> {
    pub step: &'a Step<'a>,
    pub relations: &'a Relations,
    pub placements: Placements<'a>,
    pub properties: PropertySets<'a>,
    pub bodies: Bodies<'a>,
}

/// With the medium that its name speaks of.
type Groups = HashMap<Reference, (Group, Medium)>;

fn may_carry_air(port: &Entity<'_>) -> bool {
    !matches!(port.word(8).as_str(), "PIPE" | "CABLE" | "CABLECARRIER")
}

impl<'a> Source<'a> {
    fn groups(&self) -> Groups {
        let group = |system: Entity<'_>| {
            let [name, kind, long_name] = [2, 4, 5].map(|index| self.step.text(&system, index));
            let words = Words::of(&format!("{name} {kind} {long_name} {}", system.word(6)));
            let air = words.air();
            let medium = match words {
                _ if words.mention(NO_AIR) => Medium::Other,
                _ if words.mention("air|ventilation|luft|воздух|powietrze|ilma") => Medium::Air,
                _ => Medium::Unknown,
            };
            (system.id, (Group { name, air }, medium))
        };
        self.step.all(&["SYSTEM", "DISTRIBUTIONSYSTEM"]).map(group).collect()
    }

    /// `forced` is the medium of a product that is taken only because ports put it into a duct.
    fn element(&self, product: &Entity<'_>, groups: &Groups, forced: Option<Medium>) -> Element {
        let (step, relations) = (self.step, self.relations);
        let its_type = relations.types.first(product.id).and_then(|id| step.get(id));
        let [name, object_type] = [2, 4].map(|index| step.text(product, index));
        let of_type = its_type.as_ref().map(|it| format!("{} {}", step.text(it, 2), it.word(9)));
        let words = Words::of(&format!("{name} {object_type} {} {}", product.word(8), of_type.unwrap_or_default()));
        let (kind, mut medium) = match forced {
            Some(medium) => (kinds::between_ducts(&product.class, &words), medium),
            None => kinds::of(&product.class, its_type.as_ref().map(|it| &*it.class), &words),
        };
        let own = || relations.groups.all(product.id).iter().filter_map(|id| groups.get(id));
        if medium == Medium::Unknown && product.class.starts_with("FLOW") && kind != Kind::Equipment {
            let says = |medium: Medium| own().any(|(_, said)| *said == medium);
            medium = [Medium::Air, Medium::Other].into_iter().find(|&it| says(it)).unwrap_or(medium);
        }
        let is_wanted = medium != Medium::Other;
        Element {
            global_id: step.text(product, 0),
            name,
            kind,
            medium,
            words,
            properties: vec![if is_wanted {
                self.properties.of(product.id, its_type.as_ref())
            } else {
                Default::default()
            }],
            groups: own().map(|(group, _)| group.clone()).collect(),
            container: relations.containers.first(product.id),
            placement: is_wanted.then(|| self.placements.of(product)).flatten(),
            shape: product.reference(6),
            mouths: Vec::new(),
            course: None,
            body: OnceCell::new(),
        }
    }

    fn mouth(&self, port: &Entity<'_>, element: ElementId, fallback: DVec3) -> Mouth {
        let frame = self.placements.of(port);
        Mouth {
            hint: frame.map(|frame| frame.matrix3.x_axis),
            passing: match port.word(7).as_str() {
                "SINK" => Some(Passing::In),
                "SOURCE" => Some(Passing::Out),
                _ => None,
            },
            evidence: if frame.is_some() { Evidence::Port } else { Evidence::UnplacedPort },
            ..Mouth::new(
                element,
                frame.map_or(fallback, |frame| frame.translation),
                frame.and_then(|frame| frame.matrix3.z_axis.try_normalize()),
            )
        }
    }

    /// Revit makes some joints twice, through a second pair of ports at the same spot.
    fn add_ports(&self, elements: &mut Elements<'_>, known: &HashMap<Reference, ElementId>) {
        let owner = |port: Reference| known.get(&self.relations.wholes.first(port)?).copied();
        let (mut mouths, mut order) = (HashMap::<Reference, MouthId>::new(), Vec::new());
        let mut leads_to: Vec<Option<ElementId>> = Vec::new();
        for port in self.step.all(&["DISTRIBUTIONPORT"]) {
            let Some(id) = owner(port.id).filter(|&id| elements[id].medium != Medium::Other) else { continue };
            let mate = self.relations.mates.first(port.id).and_then(owner);
            let is_wet = mate.is_some_and(|mate| elements[mate].medium == Medium::Other);
            if !may_carry_air(&port)
                || (is_wet && elements[id].medium != Medium::Air)
                || elements[id].mouths.len() >= MOST_PORTS
            {
                continue;
            }
            let mouth = self.mouth(&port, id, elements[id].placement.map_or(DVec3::ZERO, |it| it.translation));
            let is_twin = |&other: &MouthId| {
                let (is_there, others) = (elements[other].at.distance(mouth.at) < SAME_SPOT, leads_to[other.0]);
                match (mouth.evidence, elements[other].evidence) {
                    (Evidence::Port, Evidence::Port) => {
                        is_there && mate.zip(others).is_none_or(|(own, others)| own == others)
                    }
                    _ => mate.is_some() && mate == others,
                }
            };
            let found = match elements[id].mouths.iter().copied().find(is_twin) {
                Some(twin) => {
                    elements.mouths[twin.0].passing.take_if(|passing| Some(*passing) != mouth.passing);
                    twin
                }
                None => {
                    leads_to.push(mate);
                    elements.add(mouth)
                }
            };
            if port.word(9) == "EXHAUST" {
                elements.all[id.0].groups.push(Group { name: String::new(), air: Some(Air::Extract) });
            }
            elements.all[id.0].properties.push(self.properties.of(port.id, None));
            mouths.insert(port.id, found);
            order.push(port.id);
        }
        for port in order {
            for mate in self.relations.mates.all(port).iter().take(MOST_PORTS).filter_map(|mate| mouths.get(mate)) {
                elements.join(mouths[&port], *mate);
            }
        }
    }

    /// By product: the products that its ports are joined to, but for those of pipes and cables.
    fn joined_products(&self) -> BTreeMap<Reference, BTreeSet<Reference>> {
        let mut joined: BTreeMap<Reference, BTreeSet<Reference>> = BTreeMap::new();
        for port in self.step.all(&["DISTRIBUTIONPORT"]).filter(may_carry_air) {
            let Some(owner) = self.relations.wholes.first(port.id) else { continue };
            let mates = self.relations.mates.all(port.id).iter().take(MOST_PORTS);
            joined.entry(owner).or_default().extend(mates.filter_map(|&mate| self.relations.wholes.first(mate)));
        }
        joined
    }

    /// What ports join stays joined, whatever class lies between two ducts.
    fn add_passages(&self, elements: &mut Elements<'_>, known: &mut HashMap<Reference, ElementId>, groups: &Groups) {
        for (owner, others) in self.joined_products() {
            let listed = || others.iter().filter_map(|other| known.get(other)).map(|&id| &elements[id]);
            let is_air_duct =
                |it: &&Element| it.medium == Medium::Air && (it.kind.is_duct() || it.kind == Kind::Fitting);
            let (ducts, wet) =
                (listed().filter(is_air_duct).count(), listed().filter(|it| it.medium == Medium::Other).count());
            let own = known.get(&owner).copied();
            let is_passage = match own {
                Some(id) => elements[id].medium == Medium::Other && ducts >= 2,
                None => others.len() - wet >= 2,
            };
            if !is_passage {
                continue;
            }
            let Some(product) = self.step.get(owner) else { continue };
            match own {
                Some(id) => elements.all[id.0] = self.element(&product, groups, Some(Medium::Air)),
                None => {
                    known.insert(owner, ElementId(elements.all.len()));
                    elements.all.push(self.element(&product, groups, Some(Medium::Unknown)));
                }
            }
        }
    }

    pub fn elements(&'a self, progress: &Progress, share: f64) -> Result<Elements<'a>, FileError> {
        let (groups, mut known) = (self.groups(), HashMap::new());
        let mut elements = Elements { all: Vec::new(), mouths: Vec::new(), bodies: &self.bodies };
        for product in self.step.all(&CLASSES) {
            known.insert(product.id, ElementId(elements.all.len()));
            elements.all.push(self.element(&product, &groups, None));
            self.step.reach(share, progress)?;
        }
        self.add_passages(&mut elements, &mut known, &groups);
        self.add_ports(&mut elements, &known);
        for element in elements.all.iter_mut().filter(|it| it.kind == Kind::Fitting && it.mouths.len() == 2) {
            element.kind = kinds::of_straight_fitting(&element.words);
        }
        Ok(elements)
    }
}
