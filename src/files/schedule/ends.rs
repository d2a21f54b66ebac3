//! The nodes that the rows of a node list name.

use foldhash::{HashMap, HashMapExt};

use super::field::Field;
use super::row::RowReader;
use crate::files::grid::is_blank;
use crate::network::folded;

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
        let columns = [Field::FromNode, Field::ToNode].map(|field| reader.columns[field as usize].first());
        for &row in rows {
            let pair = columns.map(|column| {
                let name =
                    column.map(|it| reader.grid.cell(row as usize, it.index).text).filter(|name| !is_blank(name));
                let node: usize = name.map_or(ends.names.len(), |name| *known.entry(name).or_insert(ends.names.len()));
                if node == ends.names.len() {
                    ends.names.push(name);
                    ends.counts.push(0);
                }
                ends.counts[node] += 1;
                node
            });
            ends.pairs.push(pair);
        }
        ends
    }

    pub fn is_open(&self, node: usize) -> bool {
        self.counts[node] == 1
    }

    /// By node, for one that a single duct names: another node's name that differs only in case or spacing.
    pub fn namesakes(&self) -> HashMap<usize, &'a str> {
        let named = || self.names.iter().enumerate().filter_map(|(node, name)| Some((node, (*name)?)));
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
