//! Sorting a table by a click on a column's heading.

use std::cmp::Ordering;
use std::sync::Arc;

use airsplit_formats::table::Cell;
use airsplit_model::network::{NameChunk, sorting_key};
use eframe::egui::{Id, Ui};

use crate::app::state::session::Session;

/// The column that a table is sorted by, and the direction.
#[derive(Clone, Copy, PartialEq)]
pub struct Sort {
    pub column: usize,
    is_descending: bool,
}

impl Sort {
    /// Clicks on one heading sort ascending, then descending, and then restore the original order.
    pub fn after_click(present: Option<Self>, column: usize) -> Option<Self> {
        match present {
            Some(sort) if sort.column == column && sort.is_descending => None,
            Some(sort) if sort.column == column => Some(Self { column, is_descending: true }),
            _ => Some(Self { column, is_descending: false }),
        }
    }

    /// The mark in the sorted column's heading.
    pub fn arrow(self) -> &'static str {
        if self.is_descending { " ▼" } else { " ▲" }
    }

    /// Returns the rows in order. `cell_of` gives a row's cell in the sorted column.
    pub fn sorted<Row: Copy>(self, rows: impl Iterator<Item = Row>, cell_of: impl Fn(Row) -> Cell) -> Vec<Row> {
        let mut keyed_rows: Vec<(SortKey, Row)> = rows.map(|row| (SortKey::of(cell_of(row)), row)).collect();
        keyed_rows.sort_by(|(first, _), (second, _)| self.compare(first, second));
        keyed_rows.into_iter().map(|(_, row)| row).collect()
    }

    /// In either direction the numbers come first, then the texts, and then the empty cells.
    fn compare(self, first: &SortKey, second: &SortKey) -> Ordering {
        let ascending = match (first, second) {
            (SortKey::Number(first), SortKey::Number(second)) => first.total_cmp(second),
            (SortKey::Text(first), SortKey::Text(second)) => first.cmp(second),
            _ => return first.rank().cmp(&second.rank()),
        };
        if self.is_descending { ascending.reverse() } else { ascending }
    }
}

enum SortKey {
    Number(f64),
    Text(Vec<NameChunk>),
    Empty,
}

impl SortKey {
    fn of(cell: Cell) -> Self {
        match cell {
            Cell::Number(number) => Self::Number(number),
            Cell::Text(text) => Self::Text(sorting_key(&text)),
            Cell::Empty => Self::Empty,
        }
    }

    fn rank(&self) -> u8 {
        match self {
            Self::Number(_) => 0,
            Self::Text(_) => 1,
            Self::Empty => 2,
        }
    }
}

/// The order in which a table's rows are shown. It is kept in egui's memory under the table's name, so that a tab needs
/// no state of its own for it.
#[derive(Clone)]
pub struct RowOrder {
    id: Id,
    pub sort: Option<Sort>,
    /// The indices of the rows, from top to bottom.
    rows: Arc<[usize]>,
    /// The session's revision and the sort that `rows` was made for.
    sorted_for: Option<(u64, Sort)>,
}

impl RowOrder {
    /// Sorts the rows again if they are out of date. `cell_at` takes the index of a row and the index of a column.
    pub fn load(
        ui: &Ui,
        session: &Session,
        table_name: &str,
        row_count: usize,
        column_count: usize,
        cell_at: impl Fn(usize, usize) -> Cell,
    ) -> Self {
        let id = ui.make_persistent_id((table_name, "sorting"));
        let mut order = match ui.data(|data| data.get_temp::<Self>(id)) {
            Some(stored) => stored,
            None => Self { id, sort: None, rows: Arc::default(), sorted_for: None },
        };

        // A table's columns can change with the project.
        if order.sort.is_some_and(|sort| sort.column >= column_count) {
            order.sort = None;
        }

        if let Some(sort) = order.sort
            && (order.rows.len() != row_count || !order.is_up_to_date(session, sort))
        {
            order.rows = sort.sorted(0..row_count, |row| cell_at(row, sort.column)).into();
            order.sorted_for = Some((session.revision(), sort));
            ui.data_mut(|data| data.insert_temp(id, order.clone()));
        }
        order
    }

    /// The index of the row that is shown at this position.
    pub fn row_at(&self, position: usize) -> usize {
        if self.sort.is_some() { self.rows[position] } else { position }
    }

    /// Takes a click on a column's heading. The next frame shows the new order.
    pub fn store_click(mut self, ui: &Ui, column: usize) {
        self.sort = Sort::after_click(self.sort, column);
        ui.data_mut(|data| data.insert_temp(self.id, self));
        ui.ctx().request_repaint();
    }

    /// The rows keep their places while a control is dragged, so that the user can watch one row's numbers.
    fn is_up_to_date(&self, session: &Session, sort: Sort) -> bool {
        let Some((revision, earlier_sort)) = self.sorted_for else { return false };
        earlier_sort == sort && (revision == session.revision() || session.document().is_in_gesture())
    }
}
