//! Tables that do not say what each duct comes from: an index run, or sections that are named by their ends.

use std::collections::HashMap;

use super::field::Field;
use super::listing::Listing;
use crate::study::notes::Note;
use crate::units::Flow;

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
    let starts_open: bool = ends[root].iter().any(|end| at_node[end.as_str()].len() == 1);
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

impl Listing<'_, '_> {
    /// None unless there are several rows, each with a flow, and no column that joins them.
    pub fn index_run(&mut self) -> Option<Befores> {
        let (grid, header, rows) = (self.reader.grid, self.reader.header, self.rows);
        if header.has(Field::From) || rows.len() < 2 {
            return None;
        }
        let flow = |&row: &u32| {
            self.reader.row = row as usize;
            self.reader.number(Field::Design)
        };
        let flows: Option<Vec<Flow>> = rows.iter().map(flow).collect();
        // The rows are read again, and then say what is wrong with them.
        let is_unreadable: bool = self.reader.causes.drain(..).next().is_some();
        let (flows, last) = (flows?, rows.len() - 1);
        let names: Vec<&str> = rows.iter().map(|&row| header.text(grid, row as usize, Field::Id)).collect();
        let most: Flow = flows.iter().copied().reduce(|a, b| if b > a { b } else { a })?;
        let mut roots = (0..rows.len()).filter(|&row| flows[row] == most).take(8);
        let turn = |is_wrong: fn(&Flow, &Flow) -> bool| flows.windows(2).position(|pair| is_wrong(&pair[0], &pair[1]));
        let (befores, how): (Befores, &str) = match (
            roots.find_map(|root| by_names(&names, root)),
            turn(Flow::lt),
            turn(Flow::gt),
        ) {
            (Some(befores), ..) => (befores, "joined by the ends in their names"),
            (None, None, _) => {
                ((0..rows.len()).map(|row| row.checked_sub(1)).collect(), "one run, with the fan before the first")
            }
            (None, Some(rise), Some(fall)) if !is_unreadable => {
                let cause: &str = "no column says what each duct comes from, and here the flows turn, so the rows are no \
                                   single run; add a from column, or from_node and to_node";
                self.refuse(rows[rise.max(fall) + 1] as usize, cause);
                return Some((0..rows.len()).map(|row| row.checked_sub(1)).collect());
            }
            _ => (
                (0..rows.len()).map(|row| (row < last).then_some(row + 1)).collect(),
                "one run, with the fan after the last",
            ),
        };
        self.notes.push(Note::warning(
            None,
            format!("There is no from column, so the rows were read as {how}. If that is not so, add one."),
        ));
        Some(befores)
    }
}
