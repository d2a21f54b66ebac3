//! The nodes that the rows of a node list name.

use airsplit_model::network::folded;
use foldhash::{HashMap, HashMapExt};

use super::field::Field;
use super::row::RowReader;
use crate::grid::is_blank;

/// Numbered from 0. A blank end is a node of its own.
#[derive(Default)]
pub struct Ends<'a> {
    /// For each row: its first node and its second.
    pub pairs: Vec<[usize; 2]>,
    /// By node.
    pub names: Vec<Option<&'a str>>,
    /// By node: how many ducts meet there.
    counts: Vec<u32>,
}

impl<'a> Ends<'a> {
    pub fn of(reader: &RowReader<'a>, rows: &[u32]) -> Self {
        let (mut ends, mut known) = (Self::default(), HashMap::<&str, usize>::with_capacity(rows.len()));
        ends.pairs.reserve_exact(rows.len());
        ends.names.reserve_exact(rows.len() + 1);
        let columns = [Field::FromNode, Field::ToNode].map(|field| reader.columns[field.index()].first());
        for &row in rows {
            let pair = columns.map(|column| {
                let name =
                    column.map(|it| reader.grid.cell(row as usize, it.index).text).filter(|name| !is_blank(name));
                let node = name.map_or(ends.names.len(), |name| *known.entry(name).or_insert(ends.names.len()));
                if node == ends.names.len() {
                    ends.names.push(name);
                    ends.counts.push(0);
                }
                ends.counts[node] += 1;
                node
            });
            ends.pairs.push(pair);
        }
        ends.join_spellings(|duct| {
            let gives = |field: &Field| !is_blank(reader.header.text(reader.grid, rows[duct] as usize, *field));
            [Field::DESIGN, Field::Terminal, Field::TerminalK, Field::TerminalPart, Field::Room].iter().any(gives)
        });
        ends
    }

    /// Makes one node of names that differ only in their kind of spaces, and of a name that one duct has and another that
    /// differs from it in case or spacing. Where open ends have names, "a" may be an outlet beside the joint "A".
    fn join_spellings(&mut self, may_be_outlet: impl Fn(usize) -> bool) {
        let mut spellings: HashMap<String, Vec<usize>> = HashMap::with_capacity(self.names.len());
        for (node, name) in self.names.iter().enumerate() {
            if let Some(name) = name {
                spellings.entry(folded(name)).or_default().push(node);
            }
        }
        spellings.retain(|_, nodes| nodes.len() > 1);
        if spellings.is_empty() {
            return;
        }
        let names_open_ends = self.names.iter().all(Option::is_some);
        let mut is_doubtful = vec![false; self.names.len()];
        for (duct, pair) in self.pairs.iter().enumerate() {
            for &node in pair {
                is_doubtful[node] = names_open_ends && self.is_open(node) && may_be_outlet(duct);
            }
        }
        let mut joined: Vec<usize> = (0..self.names.len()).collect();
        for nodes in spellings.values() {
            let mut by_words: HashMap<Vec<&str>, usize> = HashMap::new();
            for &node in nodes {
                let words: Vec<&str> = self.names[node].unwrap_or_default().split_whitespace().collect();
                joined[node] = *by_words.entry(words).or_insert(node);
                if joined[node] != node {
                    self.counts[joined[node]] += std::mem::take(&mut self.counts[node]);
                }
            }
            let mut joints = nodes.iter().copied().filter(|&node| self.counts[node] > 1);
            let (joint, other) = (joints.next(), joints.next());
            let lone: Vec<usize> =
                nodes.iter().copied().filter(|&node| self.is_open(node) && !is_doubtful[node]).collect();
            let Some(joint) = joint.or(lone.first().copied()).filter(|_| other.is_none()) else { continue };
            for node in lone.into_iter().filter(|&node| node != joint) {
                joined[node] = joint;
                self.counts[joint] += std::mem::take(&mut self.counts[node]);
            }
        }
        for node in self.pairs.iter_mut().flatten() {
            *node = joined[*node];
        }
    }

    pub fn is_open(&self, node: usize) -> bool {
        self.counts[node] == 1
    }

    /// By node, for one that a single duct names: another node's name that differs only in case or spacing.
    pub fn namesakes(&self) -> HashMap<usize, &'a str> {
        let named = || {
            let used = self.names.iter().enumerate().filter(|&(node, _)| self.counts[node] > 0);
            used.filter_map(|(node, name)| Some((node, (*name)?)))
        };
        let lone: HashMap<String, usize> =
            named().filter(|&(node, _)| self.is_open(node)).map(|(node, name)| (folded(name), node)).collect();
        if lone.is_empty() {
            return HashMap::new();
        }
        named()
            .filter_map(|(node, name)| Some((*lone.get(&folded(name)).filter(|&&lone| lone != node)?, name)))
            .collect()
    }
}
