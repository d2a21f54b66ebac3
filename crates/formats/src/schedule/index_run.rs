//! Tables that do not say what each duct comes from: an index run, or sections that are named by their ends.

use std::collections::HashMap;

use airsplit_model::network::ROUNDING;
use airsplit_model::note::Note;
use airsplit_model::units::Flow;

use super::branching::may_branch;
use super::field::Field;
use super::listing::Listing;
use crate::{Answer, Question, RowLayout};

/// For each row: the place among the rows of the one before it.
pub type Befores = Vec<Option<usize>>;

/// Where every name is like `2-5`, and together they make one tree from the row `root`.
fn by_names(names: &[&str], root: usize) -> Option<Befores> {
    let ends =
        |name: &&'_ str| name.split_once(['-', '–', '—']).map(|(a, b)| [a.trim().to_owned(), b.trim().to_owned()]);
    let ends: Vec<[String; 2]> = names.iter().map(ends).collect::<Option<_>>()?;
    let mut at_node: HashMap<&str, Vec<usize>> = HashMap::new();
    for (row, end) in ends.iter().enumerate().flat_map(|(row, pair)| pair.iter().map(move |end| (row, end))) {
        at_node.entry(end).or_default().push(row);
    }
    // In "S-1" and "S-2" the dash only parts a name.
    let is_prefixed: bool = (0..2).any(|side| ends.iter().all(|pair| pair[side] == ends[0][side]));
    let starts_open = ends[root].iter().any(|end| at_node[end.as_str()].len() == 1);
    if at_node.len() != names.len() + 1 || is_prefixed || !starts_open {
        return None;
    }
    let (mut befores, mut pending) = (vec![None; names.len()], vec![root]);
    while let Some(row) = pending.pop() {
        for next in ends[row].iter().filter_map(|end| at_node.remove(end.as_str())).flatten().filter(|&it| it != row) {
            befores[next] = Some(row);
            pending.push(next);
        }
    }
    at_node.is_empty().then_some(befores)
}

/// The rows in the order of `from_fan`. Branches leave the last of the first rows that carry all the air.
fn laid_out(layout: RowLayout, from_fan: &[usize], flows: &[Option<Flow>]) -> Befores {
    let (mut befores, whole) = (vec![None; from_fan.len()], flows[from_fan[0]]);
    let trunks = from_fan.iter().take_while(|&&row| flows[row] == whole).count();
    let last_trunk = if trunks < from_fan.len() { trunks - 1 } else { 0 };
    for (place, &row) in from_fan.iter().enumerate().skip(1) {
        let before = if layout == RowLayout::Series { place - 1 } else { last_trunk.min(place - 1) };
        befores[row] = Some(from_fan[before]);
    }
    befores
}

impl Listing<'_, '_> {
    /// By row. None if one cannot be read: the rows are read again, and then say what is wrong with them.
    fn listed_flows(&mut self) -> Option<Vec<Option<Flow>>> {
        let flow = |&row: &u32| {
            self.reader.row = row as usize;
            self.reader.number(Field::DESIGN)
        };
        let flows: Vec<Option<Flow>> = self.rows.iter().map(flow).collect();
        self.reader.causes.drain(..).next().is_none().then_some(flows)
    }

    /// One run, unless the flows or the names leave doubt. That is asked about.
    fn layout(&mut self, from_fan: &[usize], flows: &[Option<Flow>], names: &[&str]) -> RowLayout {
        let names: Vec<&str> = from_fan.iter().map(|&row| names[row]).collect();
        let Some(flows) = from_fan.iter().map(|&row| Some(flows[row]?.0)).collect::<Option<Vec<f64>>>() else {
            *self.question = Some(Question::row_layout());
            return RowLayout::Series;
        };
        if let Some(rise) = flows.windows(2).position(|pair| pair[0] < pair[1]) {
            let row = self.rows[from_fan[rise + 1]] as usize;
            let cause =
                "no column says what each duct comes from, and here the flows turn, so the rows are no single run";
            if flows.iter().filter(|&&flow| flow != flows[0]).sum::<f64>() <= flows[0] * (1.0 + ROUNDING) {
                let number = self.reader.grid.number(row);
                let text = format!("In row {number}, {cause}. Are they branches off the largest duct?");
                *self.question = Some(Question::new(text, [(Answer::Rows(RowLayout::Branches), "They are branches")]));
            }
            self.refuse(row, format!("{cause}; add a from column, or from_node and to_node"));
        } else if may_branch(&flows, &names) {
            *self.question = Some(Question::row_layout());
        }
        RowLayout::Series
    }

    /// None unless there are several rows, and no column that joins them.
    pub fn index_run(&mut self, answer: Option<RowLayout>) -> Option<Befores> {
        let (grid, header, rows) = (self.reader.grid, self.reader.header, self.rows);
        if header.has(Field::From) || rows.len() < 2 {
            return None;
        }
        let Some(flows) = self.listed_flows() else {
            return Some((0..rows.len()).map(|row| row.checked_sub(1)).collect());
        };
        let names: Vec<&str> = rows.iter().map(|&row| header.text(grid, row as usize, Field::Id)).collect();
        let has_all_flows = flows.iter().all(Option::is_some);
        let most = flows.iter().copied().reduce(|a, b| if b > a { b } else { a })?;
        let mut roots = (0..rows.len()).filter(|&row| has_all_flows && flows[row] == most).take(8);
        if let Some(befores) = roots.find_map(|root| by_names(&names, root)) {
            let text = "There is no from column, so the rows were joined by the ends in their names.";
            self.notes.push(Note::remark(text.to_owned()));
            return Some(befores);
        }
        let mut from_fan: Vec<usize> = (0..rows.len()).collect();
        let ends_at_fan = has_all_flows && flows[0] != most && flows[rows.len() - 1] == most;
        if ends_at_fan {
            from_fan.reverse();
        }
        let layout = answer.unwrap_or_else(|| self.layout(&from_fan, &flows, &names));
        if answer.is_none() {
            let place = if ends_at_fan { "after the last" } else { "before the first" };
            let text = format!("There is no from column, so the rows were read as one run, with the fan {place}.");
            self.notes.push(Note::remark(text));
        }
        Some(laid_out(layout, &from_fan, &flows))
    }
}
