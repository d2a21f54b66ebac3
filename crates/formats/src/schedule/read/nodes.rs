//! The nodes that the rows of a node list name.
//!
//! Here a duct is known by its index among the rows of its system, and a node by a number from 0.

use std::collections::HashMap;

use airsplit_model::network::matching_key;

use crate::grid::is_blank;
use crate::schedule::field::ScheduleField;
use crate::schedule::header::ScheduleTable;

#[derive(Default)]
pub struct ListedNodes<'a> {
    /// For each duct, its `from_node` and its `to_node`.
    pub of_duct: Vec<[usize; 2]>,
    /// By node. Each blank cell is a node of its own, with no name.
    pub names: Vec<Option<&'a str>>,
    /// By node, how many ducts meet there.
    duct_counts: Vec<usize>,
}

impl<'a> ListedNodes<'a> {
    pub fn read(table: &ScheduleTable<'a>, rows: &[usize]) -> Self {
        let mut nodes = Self::default();
        let mut by_name = HashMap::new();
        for &row in rows {
            let pair = [ScheduleField::FromNode, ScheduleField::ToNode].map(|field| match table.text(row, field) {
                name if is_blank(name) => nodes.add(None),
                name => *by_name.entry(name).or_insert_with(|| nodes.add(Some(name))),
            });
            for node in pair {
                nodes.duct_counts[node] += 1;
            }
            nodes.of_duct.push(pair);
        }
        nodes.merge_spellings(table, rows);
        nodes
    }

    fn add(&mut self, name: Option<&'a str>) -> usize {
        self.names.push(name);
        self.duct_counts.push(0);
        self.names.len() - 1
    }

    /// A node that only one duct has is in open air.
    pub fn is_open(&self, node: usize) -> bool {
        self.duct_counts[node] == 1
    }

    /// Whether the list gives names to its open ends too.
    pub fn are_all_named(&self) -> bool {
        self.names.iter().all(Option::is_some)
    }

    /// The nodes that have a name and at least one duct.
    fn named(&self) -> impl Iterator<Item = (usize, &'a str)> {
        let used = (0..self.names.len()).filter(|&node| self.duct_counts[node] > 0);
        used.filter_map(|node| Some((node, self.names[node]?)))
    }

    /// For each open node that has one, the name of another node that differs only in case or spacing.
    pub fn similar_names(&self) -> HashMap<usize, &'a str> {
        let open_nodes: HashMap<String, usize> = self
            .named()
            .filter(|&(node, _)| self.is_open(node))
            .map(|(node, name)| (matching_key(name), node))
            .collect();
        let mut similar = HashMap::new();
        if open_nodes.is_empty() {
            return similar;
        }
        for (node, name) in self.named() {
            if let Some(&open_node) = open_nodes.get(&matching_key(name))
                && open_node != node
            {
                similar.insert(open_node, name);
            }
        }
        similar
    }

    /// Makes one node of names that differ only in case or spacing, where that leaves no doubt.
    fn merge_spellings(&mut self, table: &ScheduleTable<'_>, rows: &[usize]) {
        let mut spellings: HashMap<String, Vec<usize>> = HashMap::new();
        for (node, name) in self.named() {
            spellings.entry(matching_key(name)).or_default().push(node);
        }
        spellings.retain(|_, nodes| nodes.len() > 1);
        if spellings.is_empty() {
            return;
        }

        let may_be_outlet = self.possible_outlets(table, rows);
        let mut replacements: Vec<usize> = (0..self.names.len()).collect();
        for nodes in spellings.values() {
            self.merge_same_words(nodes, &mut replacements);
            self.merge_lone_spellings(nodes, &may_be_outlet, &mut replacements);
        }
        for node in self.of_duct.iter_mut().flatten() {
            *node = replacements[*node];
        }
    }

    /// By node, whether it may be an outlet. Where open ends have names, "a" may be an outlet beside the joint "A".
    fn possible_outlets(&self, table: &ScheduleTable<'_>, rows: &[usize]) -> Vec<bool> {
        const OUTLET_FIELDS: [ScheduleField; 5] = [
            ScheduleField::DESIGN,
            ScheduleField::Terminal,
            ScheduleField::TerminalK,
            ScheduleField::TerminalPart,
            ScheduleField::Room,
        ];

        let mut may_be_outlet = vec![false; self.names.len()];
        if self.are_all_named() {
            for (pair, &row) in self.of_duct.iter().zip(rows) {
                for &node in pair {
                    may_be_outlet[node] = self.is_open(node) && table.gives_any(row, &OUTLET_FIELDS);
                }
            }
        }
        may_be_outlet
    }

    /// Merges those of `nodes` whose names differ only in the kind or the number of their spaces.
    fn merge_same_words(&mut self, nodes: &[usize], replacements: &mut [usize]) {
        let mut by_words: HashMap<Vec<&str>, usize> = HashMap::new();
        for &node in nodes {
            let words = self.names[node].unwrap_or_default().split_whitespace().collect();
            let first = *by_words.entry(words).or_insert(node);
            self.merge(node, first, replacements);
        }
    }

    /// Merges each of `nodes` that only one duct names into the joint among them, unless there are several joints.
    fn merge_lone_spellings(&mut self, nodes: &[usize], may_be_outlet: &[bool], replacements: &mut [usize]) {
        let joints: Vec<usize> = nodes.iter().copied().filter(|&node| self.duct_counts[node] > 1).collect();
        let lone: Vec<usize> =
            nodes.iter().copied().filter(|&node| self.is_open(node) && !may_be_outlet[node]).collect();
        let kept = match (&joints[..], &lone[..]) {
            (&[kept], _) | (&[], &[kept, ..]) => kept,
            _ => return,
        };
        for node in lone {
            self.merge(node, kept, replacements);
        }
    }

    fn merge(&mut self, node: usize, kept: usize, replacements: &mut [usize]) {
        if node != kept {
            replacements[node] = kept;
            self.duct_counts[kept] += self.duct_counts[node];
            self.duct_counts[node] = 0;
        }
    }
}
