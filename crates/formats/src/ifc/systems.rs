//! Makes a system of each set of ducts that are joined, with a fan to drive it.

use std::collections::{HashMap, VecDeque};

use airsplit_model::network::{
    Counting, DuctFan, End, Geometry, Link, Network, NodeId, NodeList, SectionId, Shared, SizeState, Source, System,
};
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Fraction, Size};

use super::building::Namer;
use super::elements::ElementId;
use super::findings::Finding;
use super::groups::{Group, blows_forward};
use super::kinds::Kind;
use super::loose::{Belonging, belongings};
use super::measure::Opening;
use super::parts::Holder;
use super::sections::Sections;
use super::skeleton::{Entry, Piece, Vertex};
use super::stretches::{Stretch, Stretches};
use super::words::Air;

const LOOSE: &str = "Not connected";
/// Of a terminal's own mark, which is then its name.
const LONGEST_MARK: usize = 16;
const MARK: &str = "mark|kennzeichen|марка";

/// A network in the making. The n-th of `stretches` is the section with index n.
#[derive(Default)]
struct Draft {
    list: NodeList,
    stretches: Vec<Stretch>,
}

/// Gives each stretch with no size that of the nearest one that has.
fn spread_sizes(stretches: &mut [Stretch]) {
    let mut at_node: HashMap<usize, Vec<usize>> = HashMap::new();
    for (index, stretch) in stretches.iter().enumerate() {
        stretch.nodes.iter().for_each(|&node| at_node.entry(node).or_default().push(index));
    }
    let mut pending: VecDeque<usize> = (0..stretches.len()).filter(|&it| stretches[it].opening.is_some()).collect();
    while let Some(index) = pending.pop_front() {
        let (opening, nodes) = (stretches[index].opening, stretches[index].nodes);
        for other in nodes.into_iter().filter_map(|node| at_node.remove(&node)).flatten() {
            if stretches[other].opening.is_none() {
                stretches[other].opening = opening;
                pending.push_back(other);
            }
        }
    }
}

#[derive(Default)]
pub struct Assembled {
    pub systems: Vec<System>,
    /// For each system.
    pub holders: Vec<Vec<Holder>>,
    /// The elements that are in the systems.
    pub read: Vec<ElementId>,
}

pub struct Assembler<'a> {
    pub sections: Sections<'a>,
    stretches: Stretches<'a>,
    names: Namer,
    /// How many ducts, supply terminals and extract terminals have been numbered.
    counts: [usize; 3],
}

impl<'a> Assembler<'a> {
    pub fn new(sections: Sections<'a>) -> Self {
        Self { stretches: Stretches::new(sections.skeleton), sections, names: Namer::default(), counts: [0; 3] }
    }

    fn piece(&self, entry: Entry) -> Piece {
        self.sections.skeleton.edges[entry.edge].piece
    }

    fn element(&self, entry: Entry) -> ElementId {
        self.sections.skeleton.edges[entry.edge].element
    }

    fn borrow_sizes(&mut self, stretches: &mut [Stretch]) {
        let edges = &self.sections.skeleton.edges;
        let unsized_duct = |stretch: &Stretch| {
            let edge = edges[stretch.carrier?.edge];
            (matches!(edge.piece, Piece::Duct { .. }) && edge.openings[0].is_none()).then_some(edge.element)
        };
        spread_sizes(stretches);
        for stretch in stretches {
            let Some((id, opening)) = unsized_duct(stretch).zip(stretch.opening.as_mut()) else { continue };
            self.sections.findings.add(Finding::BorrowedSize, id);
            if self.sections.elements[id].kind == Kind::Flexible {
                let diameter = Size(opening.shape.width().0.min(opening.shape.height().0));
                opening.shape = Shape::Round { diameter };
            }
        }
    }

    /// `source` is the direction of a fan that is to be put at the start.
    fn add(&mut self, draft: &mut Draft, first: Entry, direction: Direction, mut source: Option<Direction>) {
        let range = self.stretches.walk(first);
        let mut stretches: Vec<Stretch> = self.stretches.all.drain(range).collect();
        self.borrow_sizes(&mut stretches);
        let (mut nodes, mut sizes) = (HashMap::<usize, NodeId>::new(), HashMap::<usize, Option<Opening>>::new());
        let skeleton = self.sections.skeleton;
        let is_open = |node: usize| node < skeleton.places.len() && skeleton.entries(Vertex(node)).len() == 1;
        for stretch in stretches {
            let before = sizes.get(&stretch.nodes[0]).copied().flatten().filter(|_| stretch.legs[0].is_none());
            let mut duct = self.sections.section(&stretch, before);
            let mut direction = direction;
            if let Some(fan) = stretch.carrier.filter(|&entry| skeleton.is_fan(entry)) {
                let is_with = blows_forward(self.sections.elements, skeleton, fan.edge, direction) == (fan.end == 0);
                direction = if is_with { Direction::Supply } else { Direction::Exhaust };
                let position = stretch.nodes.iter().position(|&node| is_open(node)).map_or(0.5, |end| end as f64);
                duct.fit_fan(Source::DesignFlow, Fraction(position));
            } else if source.take().is_some() {
                // A louvre there needs some duct before the fan.
                let has_louvre = duct.section.modelled.as_ref().is_some_and(|it| it.terminal.is_some())
                    && !is_open(stretch.nodes[1]);
                duct.fit_fan(Source::DesignFlow, if has_louvre { DuctFan::HALFWAY } else { DuctFan::AT_START });
            }
            sizes.insert(stretch.nodes[1], stretch.opening);
            let (building, places) = (&self.sections.building, &self.stretches.places);
            let ends = stretch
                .nodes
                .map(|node| *nodes.entry(node).or_insert_with(|| draft.list.add_node(building.node(places[node]))));
            // Rings close by name, so these keep the order of the walk.
            duct.section.name = format!("{:09}", draft.stretches.len());
            draft.list.add(Link { duct, nodes: ends, direction, counting: Counting::WithAir, legs: stretch.legs });
            draft.stretches.push(stretch);
        }
    }

    /// An end with no terminal, among terminals, would take their air.
    fn settle_ends(&mut self, network: &mut Network, stretches: &[Stretch]) {
        let has_terminals = |side: Direction| {
            network.outlets().any(|id| network.direction(id) == side && network[id].has_modelled_terminal())
        };
        let is_served = [Direction::Supply, Direction::Exhaust].map(has_terminals);
        for id in network.outlets().collect::<Vec<SectionId>>() {
            let stretch = &stretches[id.index()];
            match stretch.ending.map(|entry| self.piece(entry)) {
                Some(Piece::Terminal) => {}
                Some(Piece::Cap) => network.cap(id),
                None if is_served[network.direction(id) as usize] => {
                    network.cap(id);
                    self.sections.note(Finding::Capped, stretch);
                }
                _ => self.sections.note(Finding::OpenEnd, stretch),
            }
        }
        for id in network.free_lesser_side() {
            self.sections.note(Finding::FreedFlow, &stretches[id.index()]);
        }
    }

    fn name(&mut self, network: &Network, id: SectionId, stretch: &Stretch) -> String {
        let terminal = stretch.ending.filter(|&entry| matches!(self.piece(entry), Piece::Terminal));
        let marks = terminal
            .into_iter()
            .flat_map(|entry| self.sections.elements[self.element(entry)].properties[0].texts(MARK));
        if let Some(mark) = marks.into_iter().find(|mark| mark.chars().count() <= LONGEST_MARK) {
            return self.names.unique(mark, "terminal");
        }
        let (series, letter) = match network.direction(id) {
            _ if terminal.is_none() => (0, 't'),
            Direction::Supply => (1, 'S'),
            Direction::Exhaust => (2, 'E'),
        };
        self.counts[series] += 1;
        self.names.unique(&format!("{letter}{}", self.counts[series]), "")
    }

    fn finish(&mut self, Draft { list, stretches }: Draft, name: String, assembled: &mut Assembled) {
        let mut network = list.finish().network;
        network.geometry = Geometry::Plan;
        if network.fans().next().is_some() {
            self.settle_ends(&mut network, &stretches);
        }
        for id in network.walk() {
            network[id].name = self.name(&network, id, &stretches[id.index()]);
            // A terminal that waits for its duct needs no size yet.
            if network[id].size == SizeState::Missing
                && End::BOTH.into_iter().all(|end| network.is_open_at(id, end))
                && network[id].length.0 == 0.0
            {
                network[id].size = SizeState::Auto;
            } else if network[id].size == SizeState::Missing {
                self.sections.note(Finding::NoSize, &stretches[id.index()]);
            }
        }
        network.arrange();
        let mut system = System { name, ..System::new(network, Shared::default()) };
        let (kind, fan) = (system.kind(), system.network.fans().next());
        if let Some(modelled) = fan.and_then(|fan| system.network[fan].modelled.as_mut()) {
            modelled.direction = Some(kind);
        }
        let holder = |id: SectionId| {
            let Stretch { carrier, ending, .. } = stretches[id.index()];
            let device = carrier.filter(|&entry| matches!(self.piece(entry), Piece::Device | Piece::Fan));
            let terminal = ending.filter(|&entry| matches!(self.piece(entry), Piece::Terminal));
            let [device, terminal] = [device, terminal].map(|entry| entry.map(|it| self.element(it)));
            Holder { section: id, device, terminal }
        };
        assembled.holders.push(system.network.ids().map(holder).collect());
        assembled.systems.push(system);
    }

    /// Adds ducts that no fan drives, from `end` if that is given.
    fn add_loose(&mut self, draft: &mut Draft, group: &Group, end: Option<Entry>, direction: Direction) {
        let inward = |&end: &Entry| !matches!(self.piece(end), Piece::Terminal) || end.end == 0;
        let inlet = group.inlet(self.sections.elements, self.sections.skeleton, direction);
        let first = end.into_iter().chain([inlet]).chain(group.ends.iter().copied()).find(inward);
        self.add(draft, first.unwrap_or(inlet), direction, None);
    }

    /// Adds ducts from their fan, or else from where one is put.
    fn add_driven(&mut self, draft: &mut Draft, group: &Group, direction: Direction) {
        let bare = |&fan: &Entry| [fan, fan.back()].into_iter().find(|end| group.ends.contains(end));
        if let Some(fan) = group.fans.iter().find_map(bare).or(group.fans.first().copied()) {
            return self.add(draft, fan, direction, None);
        }
        let inlet = group.inlet(self.sections.elements, self.sections.skeleton, direction);
        self.sections.findings.add(Finding::NoFan, self.element(inlet));
        if group.poll.air().is_none() {
            self.sections.findings.add(Finding::NoDirection, self.element(inlet));
        }
        self.add(draft, inlet, direction, Some(direction));
    }

    pub fn systems(&mut self) -> Assembled {
        let (elements, skeleton) = (self.sections.elements, self.sections.skeleton);
        let groups = Group::all(elements, skeleton);
        let belongings = belongings(elements, skeleton, &groups);
        let mut broken_off: HashMap<usize, Vec<(&Group, Option<Entry>)>> = HashMap::new();
        for (group, &belonging) in groups.iter().zip(&belongings) {
            if let Belonging::BrokenOff(host, end) = belonging {
                broken_off.entry(host).or_default().push((group, end));
            }
        }
        let (mut assembled, mut scraps, mut system_names) = (Assembled::default(), Draft::default(), Namer::default());
        for (at, (group, belonging)) in groups.iter().zip(belongings).enumerate() {
            let finding = match belonging {
                Belonging::Own => None,
                Belonging::BrokenOff(..) | Belonging::Unfinished => Some(Finding::BrokenOff),
                Belonging::Scrap => Some(Finding::Loose),
                Belonging::Stray => Some(Finding::Stray),
            };
            for id in group.edges.iter().map(|&edge| skeleton.edges[edge].element) {
                if let Some(finding) = finding {
                    self.sections.findings.add(finding, id);
                }
                if belonging != Belonging::Stray {
                    assembled.read.push(id);
                }
            }
            let pieces = broken_off.remove(&at).unwrap_or_default();
            let air = group.poll.air().or_else(|| pieces.iter().find_map(|(piece, _)| piece.poll.air()));
            let (direction, mut draft) = (air.map_or(Direction::Supply, Air::direction), Draft::default());
            match belonging {
                Belonging::Own => self.add_driven(&mut draft, group, direction),
                Belonging::Unfinished => self.add_loose(&mut draft, group, None, direction),
                Belonging::Scrap => self.add_loose(&mut scraps, group, None, direction),
                Belonging::BrokenOff(..) | Belonging::Stray => {}
            }
            for (piece, end) in pieces {
                self.add_loose(&mut draft, piece, end, direction);
            }
            if !draft.stretches.is_empty() {
                let name = group.poll.name(elements, air);
                let name = if name.is_empty() { name } else { system_names.unique(&name, "") };
                self.finish(draft, name, &mut assembled);
            }
        }
        if !scraps.stretches.is_empty() {
            self.finish(scraps, system_names.unique(LOOSE, ""), &mut assembled);
        }
        assembled.read.sort_unstable();
        assembled.read.dedup();
        assembled
    }
}
