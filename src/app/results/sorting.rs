//! Sorting a table by a click on a heading.

use std::cmp::Ordering;
use std::sync::Arc;

use airsplit_formats::table::Cell;
use eframe::egui::{Id, Ui};

use crate::app::state::session::Session;

#[derive(Clone, Copy, PartialEq)]
pub struct Sort {
    pub column: usize,
    is_falling: bool,
}

/// A table's rows in the order that the user chose. It lives in egui's memory, under the table's name.
#[derive(Clone)]
pub struct Sorting {
    id: Id,
    pub sort: Option<Sort>,
    rows: Arc<[usize]>,
    /// The revision and the sort that `rows` was made for.
    made_for: Option<(u64, Sort)>,
}

/// The text between runs of digits, and each run as its number, so that b2 comes before b10 and Ø80 before Ø100.
fn natural(text: &str) -> Vec<(String, u64)> {
    let (mut parts, mut rest) = (Vec::new(), text);
    while !rest.is_empty() {
        let (words, from_digits) = rest.split_at(rest.find(|c: char| c.is_ascii_digit()).unwrap_or(rest.len()));
        let digits;
        (digits, rest) =
            from_digits.split_at(from_digits.find(|c: char| !c.is_ascii_digit()).unwrap_or(from_digits.len()));
        parts.push((words.to_lowercase(), digits.parse().unwrap_or(0)));
    }
    parts
}

enum Key {
    Number(f64),
    Text(Vec<(String, u64)>),
    Empty,
}

/// Empty cells go last.
fn compare(a: &Key, b: &Key, is_falling: bool) -> Ordering {
    let rank = |key: &Key| match key {
        Key::Number(_) => 0,
        Key::Text(_) => 1,
        Key::Empty => 2,
    };
    let order = match (a, b) {
        (Key::Number(a), Key::Number(b)) => a.total_cmp(b),
        (Key::Text(a), Key::Text(b)) => a.cmp(b),
        _ => return rank(a).cmp(&rank(b)),
    };
    if is_falling { order.reverse() } else { order }
}

impl Sort {
    /// The numbers of `len` rows, in order.
    pub fn order(self, len: usize, cell: impl Fn(usize) -> Cell) -> Vec<usize> {
        let key = |row: usize| match cell(row) {
            Cell::Number(number) => (Key::Number(number), row),
            Cell::Text(text) => (Key::Text(natural(&text)), row),
            Cell::Empty => (Key::Empty, row),
        };
        let mut keyed: Vec<(Key, usize)> = (0..len).map(key).collect();
        keyed.sort_by(|a, b| compare(&a.0, &b.0, self.is_falling));
        keyed.into_iter().map(|(_, row)| row).collect()
    }

    /// Rising, then falling, then as it was.
    pub fn after_click(sort: Option<Self>, column: usize) -> Option<Self> {
        match sort.filter(|sort| sort.column == column) {
            None => Some(Self { column, is_falling: false }),
            Some(sort) => (!sort.is_falling).then_some(Self { column, is_falling: true }),
        }
    }

    pub fn arrow(sort: Option<Self>, column: usize) -> &'static str {
        sort.filter(|sort| sort.column == column).map_or("", |sort| if sort.is_falling { " ▼" } else { " ▲" })
    }
}

impl Sorting {
    /// `cell` takes a row and a column. Rows hold still while a control is dragged.
    pub fn of(
        ui: &Ui,
        session: &Session,
        name: &str,
        [len, columns]: [usize; 2],
        cell: impl Fn(usize, usize) -> Cell,
    ) -> Self {
        let id = ui.make_persistent_id((name, "sorting"));
        let fresh = || Self { id, sort: None, rows: Arc::default(), made_for: None };
        let mut sorting = ui.data(|data| data.get_temp(id)).unwrap_or_else(fresh);
        sorting.sort.take_if(|sort| sort.column >= columns);
        if let Some(sort) = sorting.sort {
            let is_current = |(revision, old): (u64, Sort)| {
                old == sort && (revision == session.revision() || session.document().is_in_gesture())
            };
            if sorting.rows.len() != len || !sorting.made_for.is_some_and(is_current) {
                sorting.rows = sort.order(len, |row| cell(row, sort.column)).into();
                sorting.made_for = Some((session.revision(), sort));
                ui.data_mut(|data| data.insert_temp(id, sorting.clone()));
            }
        }
        sorting
    }

    /// Which of the table's rows is shown in this place.
    pub fn row(&self, place: usize) -> usize {
        if self.sort.is_some() { self.rows[place] } else { place }
    }

    pub fn click(&self, ui: &Ui, column: usize) {
        ui.data_mut(|data| {
            data.insert_temp(self.id, Self { sort: Sort::after_click(self.sort, column), ..self.clone() })
        });
        ui.ctx().request_repaint();
    }
}
