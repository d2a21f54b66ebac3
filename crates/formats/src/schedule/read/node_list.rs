//! Joins rows that each name their two nodes.
//!
//! Here a duct is known by its index among the rows of its system.

use airsplit_model::network::{FlowSign, Node, NodeId, NodeList, NodeListRow, Source};
use airsplit_model::note::{NAMES_SHOWN, Note};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Fraction, Quantity};

use super::nodes::ListedNodes;
use super::system::{JoinedRows, ScheduleReader, SystemRows};
use crate::schedule::error::ScheduleError;
use crate::schedule::field::ScheduleField;
use crate::schedule::notation::names::unquoted;
use crate::schedule::notation::words::LEGS;

const TERMINAL_FIELDS: [ScheduleField; 3] =
    [ScheduleField::Terminal, ScheduleField::TerminalK, ScheduleField::TerminalPart];
const OPEN_END_FIELDS: [ScheduleField; 3] =
    [ScheduleField::OutletZeta, ScheduleField::OutletOpen, ScheduleField::OutletModel];
const HALFWAY: Fraction = Fraction(0.5);

/// One of a duct's two ends, as its row lists them.
#[derive(Clone, Copy, PartialEq)]
enum ListedEnd {
    From,
    To,
}

impl ListedEnd {
    fn of<T>(self, [from, to]: [T; 2]) -> T {
        match self {
            Self::From => from,
            Self::To => to,
        }
    }

    /// The position of a fan that sits right at this end.
    fn position(self) -> Fraction {
        self.of([Fraction(0.0), Fraction(1.0)])
    }
}

/// Ducts that are joined to each other.
#[derive(Default)]
struct ConnectedDucts {
    ducts: Vec<usize>,
    /// The ducts whose `from_node` is in open air.
    inlets: Vec<usize>,
    /// The ducts whose `to_node` is in open air.
    outlets: Vec<usize>,
}

impl ConnectedDucts {
    fn all(nodes: &ListedNodes<'_>) -> Vec<Self> {
        let mut parts: Vec<Self> = Vec::new();
        for (duct, part_index) in NodeList::parts(&nodes.of_duct, nodes.names.len()).into_iter().enumerate() {
            if part_index == parts.len() {
                parts.push(Self::default());
            }
            let part = &mut parts[part_index];
            let [from, to] = nodes.of_duct[duct];
            part.ducts.push(duct);
            if nodes.is_open(from) {
                part.inlets.push(duct);
            }
            if nodes.is_open(to) {
                part.outlets.push(duct);
            }
        }
        parts
    }
}

/// The state of the joining of one system's rows.
struct NodeListReader<'a, 'b> {
    schedule: &'b mut ScheduleReader<'a>,
    listed: SystemRows<'b>,
    nodes: ListedNodes<'a>,
    /// By listed node, its id in the network that it has been added to.
    node_ids: Vec<Option<NodeId>>,
    /// Whether the rows also say which of their ends is nearer to the fan.
    has_near_ends: bool,
}

impl ScheduleReader<'_> {
    /// Gives one network for each set of ducts that are joined to each other.
    pub fn join_by_nodes(&mut self, listed: SystemRows<'_>, direction: Option<Direction>) -> Vec<JoinedRows> {
        let table = self.row_reader.table;
        let nodes = ListedNodes::read(table, listed.rows);
        let node_ids = vec![None; nodes.names.len()];
        let has_near_ends = table.is_any_filled(listed.rows, &[ScheduleField::NearEnd]);
        let mut reader = NodeListReader { schedule: self, listed, nodes, node_ids, has_near_ends };
        if has_near_ends { vec![reader.join_as_listed()] } else { reader.join_each_part(direction) }
    }
}

impl NodeListReader<'_, '_> {
    fn gives_any(&self, duct: usize, fields: &[ScheduleField]) -> bool {
        self.schedule.row_reader.table.gives_any(self.listed.rows[duct], fields)
    }

    fn describes_open_end(&self, duct: usize) -> bool {
        self.gives_any(duct, &TERMINAL_FIELDS) || self.gives_any(duct, &OPEN_END_FIELDS)
    }

    fn has_fan(&self, duct: usize) -> bool {
        self.listed.fan_in(self.listed.rows[duct]).is_some()
    }

    fn refuse(&mut self, duct: usize, error: ScheduleError) {
        self.schedule.row_reader.refuse_row(self.listed.rows[duct], error);
    }

    /// Rows that name their near ends are one system just as it is listed, with any loose parts and perhaps no fan.
    fn join_as_listed(&mut self) -> JoinedRows {
        if self.listed.settings.source.is_some() {
            self.refuse(0, ScheduleError::SourceWithNearEnds);
        }
        self.check_named_open_ends(None);
        self.join(&ConnectedDucts { ducts: (0..self.listed.rows.len()).collect(), ..ConnectedDucts::default() })
    }

    fn join_each_part(&mut self, direction: Option<Direction>) -> Vec<JoinedRows> {
        let parts = ConnectedDucts::all(&self.nodes);
        let mut source_duct = None;
        match (&parts[..], self.listed.fans.first()) {
            ([only], None) => source_duct = self.place_source(only, direction),
            (_, Some(fan)) if self.listed.settings.source.is_some() => {
                self.schedule.row_reader.refuse_row(fan.row, ScheduleError::SourceBesideFan);
            }
            _ => self.refuse_parts_without_fan(&parts),
        }
        self.check_named_open_ends(source_duct);
        parts.iter().map(|part| self.join(part)).collect()
    }

    /// In a list with no fan at all, the largest part is taken for the system and only the others are refused.
    fn refuse_parts_without_fan(&mut self, parts: &[ConnectedDucts]) {
        let largest = (0..parts.len()).rev().max_by_key(|&index| parts[index].ducts.len());
        for (index, part) in parts.iter().enumerate() {
            let is_main_part = self.listed.fans.is_empty() && Some(index) == largest;
            if !is_main_part && !part.ducts.iter().any(|&duct| self.has_fan(duct)) {
                self.refuse(part.ducts[0], ScheduleError::Unconnected);
            }
        }
    }

    /// Puts the source into the only duct from open air, or else into the only duct to open air. Returns that duct.
    fn place_source(&mut self, part: &ConnectedDucts, direction: Option<Direction>) -> Option<usize> {
        let (duct, end) = match (&part.inlets[..], &part.outlets[..]) {
            (&[inlet], &[outlet]) if self.is_run_of_exhaust(inlet, outlet, direction) => (outlet, ListedEnd::To),
            (&[inlet], _) => (inlet, ListedEnd::From),
            (_, &[outlet]) => (outlet, ListedEnd::To),
            (inlets, outlets) => {
                let error = ScheduleError::UnclearSource { inlets: inlets.len(), outlets: outlets.len() };
                self.refuse(part.ducts[0], error);
                return None;
            }
        };
        let has_louvre = self.gives_any(duct, &TERMINAL_FIELDS) && part.ducts.len() > 1;
        self.listed.add_source(self.listed.rows[duct], Some(if has_louvre { HALFWAY } else { end.position() }));
        Some(duct)
    }

    /// Of a run's two open ends, the one with a design flow is the terminal. If that does not tell, `direction` does.
    fn is_run_of_exhaust(&self, inlet: usize, outlet: usize, direction: Option<Direction>) -> bool {
        match [inlet, outlet].map(|duct| self.gives_any(duct, &[ScheduleField::DESIGN])) {
            [true, false] => true,
            [false, true] => false,
            _ => direction == Some(Direction::Exhaust),
        }
    }

    /// A named node that only one duct has may be a misspelling. It is taken for open air if the row says so in another
    /// way, or if all open ends have names.
    fn check_named_open_ends(&mut self, source_duct: Option<usize>) {
        let are_all_named = self.nodes.are_all_named();
        let similar_names = self.nodes.similar_names();
        let mut accepted = Vec::new();
        for duct in 0..self.nodes.of_duct.len() {
            for node in self.nodes.of_duct[duct] {
                let Some(name) = self.nodes.names[node] else { continue };
                if !self.nodes.is_open(node) {
                    continue;
                }
                if let Some(&similar) = similar_names.get(&node) {
                    self.refuse(
                        duct,
                        ScheduleError::MisspeltNode { node: name.to_owned(), similar: similar.to_owned() },
                    );
                } else if are_all_named || source_duct == Some(duct) || self.shows_open_end(duct) {
                    accepted.push(name);
                } else {
                    self.refuse(duct, ScheduleError::LoneNode(name.to_owned()));
                }
            }
        }
        if accepted.is_empty() {
            return;
        }

        let more = if accepted.len() > NAMES_SHOWN { " and more" } else { "" };
        accepted.truncate(NAMES_SHOWN);
        let names = accepted.join(", ");
        let text = format!("Only one duct names each of these nodes, so they were read as open air: {names}{more}.");
        self.schedule.notes.push(if are_all_named { Note::remark(text) } else { Note::warning(None, text) });
    }

    /// Whether the duct's row has something that belongs to a duct with an open end.
    fn shows_open_end(&self, duct: usize) -> bool {
        self.has_fan(duct)
            || self.describes_open_end(duct)
            || self.gives_any(duct, &[ScheduleField::DESIGN, ScheduleField::Constant, ScheduleField::Room])
    }

    fn join(&mut self, part: &ConnectedDucts) -> JoinedRows {
        let fan_end = self.end_with_fans(part);
        let mut list = NodeList::default();
        for &duct in &part.ducts {
            let link = self.read_link(duct, fan_end, &mut list);
            list.add(link);
            self.schedule.row_reader.finish_row();
        }
        JoinedRows {
            assembled: if self.has_near_ends { list.finish() } else { list.finish_schedule() },
            rows: part.ducts.iter().map(|&duct| self.listed.rows[duct]).collect(),
        }
    }

    /// The side of the part on which every open end has a fan. No ducts are listed beyond those fans.
    fn end_with_fans(&self, part: &ConnectedDucts) -> Option<ListedEnd> {
        let fan_count = |ducts: &[usize]| ducts.iter().filter(|&&duct| self.has_fan(duct)).count();
        let has_one_fan = fan_count(&part.ducts) == 1;
        [ListedEnd::From, ListedEnd::To].into_iter().find(|end| {
            let open_ducts = end.of([&part.inlets, &part.outlets]);
            let count = fan_count(open_ducts);
            // The open end of an only fan is alone on its side, whichever way round the other rows are written.
            count > 0 && (has_one_fan || count == open_ducts.len())
        })
    }

    /// Where a fan sits if its row does not say: right at `fan_end` if it can, and otherwise halfway along its duct.
    fn usual_fan_position(&self, duct: usize, source: &Source, fan_end: Option<ListedEnd>) -> Fraction {
        let Some(end) = fan_end else { return HALFWAY };
        let open_ends = self.nodes.of_duct[duct].map(|node| self.nodes.is_open(node));
        let has_louvre = self.describes_open_end(duct) && open_ends != [true, true];
        // At an open end, an exhaust fan's fixed pressure would be its suction, and not its total rise.
        let is_exhaust_by_pressure = end == ListedEnd::To && matches!(source, Source::Pressure(_));
        if end.of(open_ends) && !has_louvre && !is_exhaust_by_pressure { end.position() } else { HALFWAY }
    }

    fn read_link(&mut self, duct_index: usize, fan_end: Option<ListedEnd>, list: &mut NodeList) -> NodeListRow {
        let row = self.listed.rows[duct_index];
        let reader = &mut self.schedule.row_reader;
        reader.row = row;
        let mut duct = reader.duct();
        let legs = [reader.choice(ScheduleField::Leg, &LEGS), reader.choice(ScheduleField::OtherLeg, &LEGS)];
        self.schedule.building.read_into_section(reader, &mut duct.section);
        if let Some(fan) = self.listed.fan_in(row) {
            let position = fan.position.unwrap_or_else(|| self.usual_fan_position(duct_index, &fan.source, fan_end));
            duct.fit_fan(fan.source.clone(), position);
        }

        let mut nodes = self.nodes.of_duct[duct_index].map(|node| self.node_id(node, list));
        let reader = &mut self.schedule.row_reader;
        if nodes[0] == nodes[1] {
            reader.refuse(ScheduleError::SameNodeTwice);
            nodes[1] = list.add_node(Node::default());
        }
        if reader.text(ScheduleField::From).is_some() {
            reader.refuse(ScheduleError::FromBesideNodes);
        }

        let mut link = NodeListRow { duct, nodes, direction: Direction::Supply, counting: FlowSign::WithAir, legs };
        if self.has_near_ends {
            self.start_at_near_end(&mut link);
        } else if reader.is_yes(ScheduleField::Backward) {
            reader.refuse(ScheduleError::BackwardWithoutNearEnd);
        }
        link
    }

    /// The id of a listed node, which is added to the list when it is first met.
    fn node_id(&mut self, node: usize, list: &mut NodeList) -> NodeId {
        *self.node_ids[node].get_or_insert_with(|| {
            let id = list.add_node(Node::default());
            if let Some(name) = self.nodes.names[node] {
                *list.node_name_mut(id) = Some(unquoted(name).into());
            }
            id
        })
    }

    /// Turns the current row's duct so that it starts at its near end, as the ducts of a project do.
    fn start_at_near_end(&mut self, link: &mut NodeListRow) {
        let reader = &mut self.schedule.row_reader;
        let near_end = reader.choice(ScheduleField::NearEnd, &[("from", ListedEnd::From), ("to", ListedEnd::To)]);
        let is_turned = near_end == Some(ListedEnd::To);
        let is_backward = reader.is_yes(ScheduleField::Backward);
        if is_turned {
            link.nodes.reverse();
            if let Some(fan) = &mut link.duct.section.fan {
                fan.position = Fraction(1.0 - fan.position.0).storable();
            }
        }
        link.direction = if is_turned == is_backward { Direction::Supply } else { Direction::Exhaust };
        link.counting = if is_backward { FlowSign::AgainstAir } else { FlowSign::WithAir };
    }
}
