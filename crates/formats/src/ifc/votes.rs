//! Which air some ducts carry. A model's systems and ports contradict each other, so its elements vote.

use std::collections::BTreeMap;

use super::elements::{ElementId, Elements, Passing};
use super::kinds::Kind;
use super::skeleton::{Piece, Skeleton};
use super::words::{Air, INDOORS, LOUVRE, Words};

/// A terminal's word counts this many times a duct's.
const TERMINAL_WEIGHT: u32 = 10;
/// buildingSMART's property of a terminal. It counts this many times, which outweighs the terminal's name and its port.
const AIRFLOW_TYPE: (&str, usize) = ("airflowtype", 5);
const SYSTEM_KIND: &str = "systemclassification|systemtype|systemname|systemklassifizierung|systemtyp|\
    классификациясистем|типсистемы";

/// Ducts that are joined to each other.
#[derive(Default)]
pub struct Poll {
    pub terminals: usize,
    /// The terminals that are named as those in walls and roofs are, and as those in rooms are.
    pub louvres: usize,
    pub diffusers: usize,
    pub elements: Vec<ElementId>,
    votes: BTreeMap<Air, u32>,
}

impl Poll {
    fn hear(&mut self, elements: &Elements<'_>, id: ElementId) {
        let (element, is_terminal) = (&elements[id], elements[id].kind == Kind::Terminal);
        let of_systems = element.groups.iter().filter_map(|group| group.air);
        let of_properties = element.properties[0].texts(SYSTEM_KIND).filter_map(|text| Words::of(text).air());
        let mut said: Vec<Air> = of_systems.chain(of_properties).collect();
        if is_terminal {
            let is_louvre = element.words.mention(LOUVRE) || element.words.air().is_some_and(Air::is_outdoors);
            let is_diffuser = element.words.mention(INDOORS);
            self.louvres += usize::from(is_louvre && !is_diffuser);
            self.diffusers += usize::from(is_diffuser);
            let stated = element.properties[0].texts(AIRFLOW_TYPE.0).find_map(|it| Words::of(it).air());
            said.extend(std::iter::repeat_n(stated, AIRFLOW_TYPE.1).flatten());
            said.extend(element.words.air().into_iter().chain(element.words.air()));
            said.extend(elements.used(id).into_iter().filter_map(|mouth| match elements[mouth].passing? {
                Passing::In => Some(Air::Supply),
                Passing::Out => Some(Air::Extract),
            }));
        }
        said.into_iter()
            .for_each(|air| *self.votes.entry(air).or_default() += if is_terminal { TERMINAL_WEIGHT } else { 1 });
        self.elements.push(id);
    }

    /// By zone, which each vertex has. An edge votes in the zone of its first end.
    pub fn all(elements: &Elements<'_>, skeleton: &Skeleton, zones: &[usize]) -> BTreeMap<usize, Self> {
        let mut polls: BTreeMap<usize, Self> = BTreeMap::new();
        for edge in &skeleton.edges {
            let poll = polls.entry(zones[edge.ends[0].0]).or_default();
            poll.terminals += usize::from(matches!(edge.piece, Piece::Terminal));
            if poll.elements.last() != Some(&edge.element) && !elements[edge.element].kind.is_unit() {
                poll.hear(elements, edge.element);
            }
        }
        polls
    }

    /// A louvre's port says the opposite of what its system does, so one word for outdoor air outweighs ports.
    pub fn air(&self) -> Option<Air> {
        let weight =
            |&(air, &count): &(&Air, &u32)| if air.is_outdoors() && self.terminals < 2 { 4 * count } else { count };
        let air = *self.votes.iter().rev().max_by_key(weight)?.0;
        // A system of fresh air may well end in rooms.
        let serves_rooms = self.diffusers > 0 || self.terminals > self.louvres + 1;
        Some(match air {
            Air::Intake if serves_rooms => Air::Supply,
            Air::Discharge if serves_rooms => Air::Extract,
            _ => air,
        })
    }

    /// That of the system which most of its elements are in, among those that agree with it.
    pub fn name(&self, elements: &Elements<'_>, air: Option<Air>) -> String {
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        for group in self.elements.iter().flat_map(|&id| &elements[id].groups) {
            if !group.name.is_empty() && group.air.zip(air).is_none_or(|(own, air)| own == air) {
                *counts.entry(&group.name).or_default() += 1;
            }
        }
        counts.into_iter().rev().max_by_key(|&(_, count)| count).map_or("", |(name, _)| name).to_owned()
    }
}
