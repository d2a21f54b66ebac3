//! A system whose rows each name their two nodes. Ducts that are not joined to each other become systems of their own.

use airsplit_model::network::{Counting, Link, Node, NodeId, NodeList, Source};
use airsplit_model::note::{NAMES_SHOWN, Note};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Fraction, Quantity};

use super::ends::Ends;
use super::fans::ListedFan;
use super::field::Field;
use super::listing::{Joined, Listing};
use super::names::unquoted;
use crate::error::shortened;
use crate::grid::is_blank;

/// Indexes a duct's pair of nodes.
const FIRST: usize = 0;
const SECOND: usize = 1;

/// Ducts that are joined to each other, by their places among the system's rows.
struct Piece {
    ducts: Vec<usize>,
    /// Those whose first end is open, and those whose second is.
    open: [Vec<usize>; 2],
}

impl Piece {
    fn all(ends: &Ends<'_>) -> Vec<Self> {
        let mut pieces: Vec<Self> = Vec::new();
        for (duct, piece) in NodeList::parts(&ends.pairs, ends.names.len()).into_iter().enumerate() {
            if piece == pieces.len() {
                pieces.push(Self { ducts: Vec::new(), open: Default::default() });
            }
            pieces[piece].ducts.push(duct);
            for side in [FIRST, SECOND].into_iter().filter(|&side| ends.is_open(ends.pairs[duct][side])) {
                pieces[piece].open[side].push(duct);
            }
        }
        pieces
    }
}

impl Listing<'_, '_> {
    fn row(&self, duct: usize) -> usize {
        self.rows[duct] as usize
    }

    fn gives(&self, duct: usize, fields: &[Field]) -> bool {
        fields.iter().any(|&field| !is_blank(self.reader.header.text(self.reader.grid, self.row(duct), field)))
    }

    fn has_terminal(&self, duct: usize) -> bool {
        self.gives(
            duct,
            &[
                Field::Terminal,
                Field::TerminalK,
                Field::TerminalPart,
                Field::OutletZeta,
                Field::OutletOpen,
                Field::OutletModel,
            ],
        )
    }

    fn has_fan(&self, duct: usize) -> bool {
        self.fan_in(self.row(duct)).is_some()
    }

    /// Puts the source at the one duct from open air, or else at the one that leads there. Returns that duct.
    fn place_at_open_end(&mut self, piece: &Piece, direction: Option<Direction>) -> Option<usize> {
        let is_designed = |duct: usize| self.gives(duct, &[Field::DESIGN]);
        let (duct, side) = match (&piece.open[FIRST][..], &piece.open[SECOND][..]) {
            (&[entry], &[exit]) if is_designed(entry) && !is_designed(exit) => (exit, SECOND),
            (&[entry], &[exit]) if direction == Some(Direction::Exhaust) && is_designed(entry) == is_designed(exit) => {
                (exit, SECOND)
            }
            (&[entry], _) => (entry, FIRST),
            (_, &[exit]) => (exit, SECOND),
            (entries, exits) => {
                let cause = format!(
                    "these ducts have no fan, and with {} from open air and {} to it, it is not clear where they are driven; give one a fan_curve, fan_m3h or fan_pa",
                    entries.len(),
                    exits.len()
                );
                self.refuse(self.row(piece.ducts[0]), cause);
                return None;
            }
        };
        let has_louvre =
            self.gives(duct, &[Field::Terminal, Field::TerminalK, Field::TerminalPart]) && piece.ducts.len() > 1;
        let position = Some(Fraction(if has_louvre { 0.5 } else { side as f64 }));
        self.fans.push(ListedFan {
            row: self.row(duct),
            source: self.settings.source.clone().unwrap_or_default(),
            position,
        });
        Some(duct)
    }

    /// The side on which every open end has a fan: nothing is drawn beyond those. Other fans sit halfway along their ducts.
    fn bare_side(&self, piece: &Piece) -> Option<usize> {
        let is_alone = piece.ducts.iter().filter(|&&duct| self.has_fan(duct)).count() == 1;
        // A lone fan's open end is the only one on its side, whichever way the other rows are written.
        let is_bare = |open: &[usize]| {
            open.iter().any(|&duct| self.has_fan(duct)) && (is_alone || open.iter().all(|&duct| self.has_fan(duct)))
        };
        [FIRST, SECOND].into_iter().find(|&side| is_bare(&piece.open[side]))
    }

    fn fan(&self, duct: usize, bare_side: Option<usize>, ends: &Ends<'_>) -> Option<(Source, Fraction)> {
        let ListedFan { source, position, .. } = self.fan_in(self.row(duct))?.clone();
        let is_alone = ends.pairs[duct].iter().all(|&node| ends.is_open(node));
        // A bare exhaust fan's fixed pressure would be its suction, and not its total rise.
        let is_bare = |&side: &usize| {
            ends.is_open(ends.pairs[duct][side])
                && (is_alone || !self.has_terminal(duct))
                && !(side == SECOND && matches!(source, Source::Pressure(_)))
        };
        let position = position.unwrap_or(Fraction(bare_side.filter(is_bare).map_or(0.5, |side| side as f64)));
        Some((source, position))
    }

    /// A node that only one duct names is in open air if the row says so in another way, or if all open ends have names.
    fn check_named_ends(&mut self, ends: &Ends<'_>, driven: Option<usize>) {
        let (names_all, namesakes) = (ends.names.iter().all(Option::is_some), ends.namesakes());
        let mut taken: Vec<&str> = Vec::new();
        for (duct, node) in ends.pairs.iter().enumerate().flat_map(|(duct, pair)| pair.map(|node| (duct, node))) {
            let Some(name) = ends.names[node].filter(|_| ends.is_open(node)) else { continue };
            let is_meant = names_all
                || driven == Some(duct)
                || self.has_fan(duct)
                || self.has_terminal(duct)
                || self.gives(duct, &[Field::DESIGN, Field::Constant, Field::Room]);
            let advice = match namesakes.get(&node) {
                Some(other) => format!("is it \"{}\"?", shortened(other)),
                None if !is_meant => "correct the name, or leave it blank for an end in open air".to_owned(),
                None => {
                    taken.push(name);
                    continue;
                }
            };
            self.refuse(self.row(duct), format!("no other duct has node \"{}\": {advice}", shortened(name)));
        }
        if !taken.is_empty() {
            let more = if taken.len() > NAMES_SHOWN { " and more" } else { "" };
            taken.truncate(NAMES_SHOWN);
            let text = format!(
                "Only one duct names each of these nodes, so they were read as open air: {}{more}.",
                taken.join(", ")
            );
            self.notes.push(if names_all { Note::remark(text) } else { Note::warning(None, text) });
        }
    }

    fn join(&mut self, piece: &Piece, ends: &Ends<'_>, ids: &mut [Option<NodeId>], has_near_ends: bool) -> Joined {
        let (mut list, bare_side) = (NodeList::with_capacity(piece.ducts.len()), self.bare_side(piece));
        let rows: Vec<u32> = piece.ducts.iter().map(|&duct| self.rows[duct]).collect();
        for &duct in &piece.ducts {
            let (mut read, legs) = self.read_duct(self.row(duct));
            if let Some((source, position)) = self.fan(duct, bare_side, ends) {
                read.fit_fan(source, position);
            }
            let mut add_node = |node: usize| {
                let id = list.add_node(Node::default());
                ends.names[node].into_iter().for_each(|name| *list.node_name_mut(id) = Some(unquoted(name).into()));
                id
            };
            let mut nodes = ends.pairs[duct].map(|node| *ids[node].get_or_insert_with(|| add_node(node)));
            if nodes[FIRST] == nodes[SECOND] {
                self.reader.causes.push("it starts and ends at the same node".to_owned());
                nodes[SECOND] = list.add_node(Node::default());
            }
            if self.reader.text(Field::From).is_some() {
                self.reader.causes.push("give either from, or from_node and to_node".to_owned());
            }
            let mut link = Link { duct: read, nodes, direction: Direction::Supply, counting: Counting::WithAir, legs };
            if has_near_ends {
                self.turn_to_near_end(&mut link);
            } else if self.reader.is_yes(Field::Backward) {
                self.reader.causes.push("air_backward needs a near_end".to_owned());
            }
            list.add(link);
            self.reader.hand_in(self.found);
        }
        Joined { assembled: if has_near_ends { list.finish() } else { list.finish_schedule() }, rows }
    }

    /// Lists the present row's duct from its near end, as a project does.
    fn turn_to_near_end(&mut self, link: &mut Link) {
        let is_turned = self.reader.choice(Field::NearEnd, &[("from", false), ("to", true)]) == Some(true);
        let is_backward = self.reader.is_yes(Field::Backward);
        if is_turned {
            link.nodes.reverse();
            if let Some(fan) = &mut link.duct.section.fan {
                fan.position = Fraction(1.0 - fan.position.0).storable();
            }
        }
        link.direction = if is_turned == is_backward { Direction::Supply } else { Direction::Exhaust };
        link.counting = if is_backward { Counting::AgainstAir } else { Counting::WithAir };
    }

    pub fn nodes(mut self, direction: Option<Direction>) -> Vec<Joined> {
        let ends = Ends::of(self.reader, self.rows);
        let pieces = Piece::all(&ends);
        let mut ids: Vec<Option<NodeId>> = vec![None; ends.names.len()];
        // Rows that name their near ends are one system just as it is listed, with any loose parts and perhaps no fan.
        if self.reader.header.filled(self.reader.grid, self.rows, Field::NearEnd).next().is_some() {
            if self.settings.source.is_some() {
                self.refuse(self.row(0), "with near_end, give the source as fan_m3h or fan_pa in its duct's row");
            }
            self.check_named_ends(&ends, None);
            let whole = Piece { ducts: (0..self.rows.len()).collect(), open: Default::default() };
            return vec![self.join(&whole, &ends, &mut ids, true)];
        }
        let mut driven: Option<usize> = None;
        match &pieces[..] {
            [piece] if self.fans.is_empty() => driven = self.place_at_open_end(piece, direction),
            _ if self.settings.source.is_some() && !self.fans.is_empty() => self
                .refuse(self.fans[0].row, "this fan drives the system, so it takes no source_flow or source_pressure"),
            _ => {
                let largest =
                    (0..pieces.len()).rev().max_by_key(|&at| pieces[at].ducts.len()).filter(|_| self.fans.is_empty());
                for (at, piece) in pieces.iter().enumerate() {
                    if Some(at) != largest && !piece.ducts.iter().any(|&duct| self.has_fan(duct)) {
                        let cause = "it is not connected to the other ducts, and has no fan; correct its nodes, or name another system";
                        self.refuse(self.row(piece.ducts[0]), cause);
                    }
                }
            }
        }
        self.check_named_ends(&ends, driven);
        pieces.iter().map(|piece| self.join(piece, &ends, &mut ids, false)).collect()
    }
}
