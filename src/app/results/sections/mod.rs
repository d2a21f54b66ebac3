//! Every section in one table, to sort, edit, copy and paste.

mod input;

use std::cmp::Ordering;
use std::collections::HashMap;

use eframe::egui::{Align, Button, Context, Id, Layout, RichText, ScrollArea, Sense, Ui, ViewportCommand};
use egui_extras::{Column as Width, TableBuilder, TableRow};

use super::parts;
use crate::app::action::{Action, Actions};
use crate::app::edit::Edit;
use crate::app::session::Session;
use crate::app::widgets::Field;
use crate::files::csv::{self, Delimiter, Dialect};
use crate::files::table::{Cell, Column, Table};
use crate::files::tables::{self, SECTION_COLUMNS};
use crate::network::{Refusal, SectionId};
use crate::units::{Measure, Units, count_of};
use input::Input;

/// The result columns that no input column repeats.
const RESULTS: std::ops::Range<usize> = 2..12;

#[derive(Clone, Copy, PartialEq)]
struct Sort {
    column: usize,
    is_falling: bool,
}

#[derive(Default)]
pub struct State {
    sort: Option<Sort>,
    rows: Vec<SectionId>,
    /// What `rows` was sorted for. Rows hold still while a control is dragged.
    sorted: Option<(u64, Option<Sort>)>,
    /// The selection that the table last scrolled to.
    followed: Option<SectionId>,
}

fn columns(session: &Session) -> Vec<Column> {
    let leak = session.project().shared().leakage.map(|_| Column::number("leak", "Leakage", Measure::Flow));
    let inputs = Input::ALL.into_iter().map(|input| input.column(session.units));
    inputs.chain(SECTION_COLUMNS[RESULTS].iter().copied()).chain(leak).collect()
}

fn cells(session: &Session, id: SectionId) -> Vec<Cell> {
    let results: Vec<Cell> = session
        .live
        .results()
        .map_or_else(|| vec![Cell::Empty; RESULTS.end], |solved| tables::section_row(session.system(), solved, id));
    Input::ALL
        .into_iter()
        .map(|input| input.cell(session.system(), id, session.units))
        .chain(results[RESULTS].iter().cloned())
        .chain(
            session
                .project()
                .shared()
                .leakage
                .map(|_| session.live.results().and_then(|solved| solved.section(id).leak).into()),
        )
        .collect()
}

/// Empty cells go last. In names, b2 comes before b10.
fn compare(a: &Cell, b: &Cell, is_falling: bool) -> Ordering {
    let key = |text: &str| -> (String, usize, String) {
        let stem: &str = text.trim_end_matches(|c: char| c.is_ascii_digit());
        (stem.to_lowercase(), text.len(), text.to_owned())
    };
    let order: Ordering = match (a, b) {
        (Cell::Number(a), Cell::Number(b)) => a.total_cmp(b),
        (Cell::Text(a), Cell::Text(b)) => key(a).cmp(&key(b)),
        _ => return (*a == Cell::Empty).cmp(&(*b == Cell::Empty)),
    };
    if is_falling { order.reverse() } else { order }
}

/// One edit for all the cells, so that a bad one changes nothing.
fn fill<'a>(cells: impl Iterator<Item = (SectionId, Input, &'a str)>, units: Units) -> Edit {
    let cells: Vec<_> = cells.map(|(id, input, text)| (id, input, text.to_owned())).collect();
    Edit::fallible(move |system| {
        for (id, input, text) in cells {
            let name: String = system.network[id].name.clone();
            input.apply(system, id, &text, units).map_err(|cause| {
                Refusal(format!("Nothing was changed. {} of {name}: {cause}.", input.column(units).title))
            })?;
        }
        Ok(())
    })
}

/// Takes back rows that were copied from this table, by their names. None for any other text.
pub fn paste_by_name(text: &str, session: &Session) -> Option<Action> {
    let (rows, units): (Vec<Vec<String>>, Units) = (csv::clipboard_cells(text), session.units);
    let known: Vec<String> = columns(session).iter().map(|column| column.csv_name(units)).collect();
    let (header, rows) = rows
        .split_first()
        .filter(|(header, _)| header[0] == known[0] && header.iter().all(|name| known.contains(name)))?;
    let network = &session.system().network;
    let ids: HashMap<String, SectionId> = network.ids().map(|id| (network[id].name.clone(), id)).collect();
    if let Some(stranger) = rows.iter().find(|row| !ids.contains_key(&row[0])) {
        return Some(Action::Refuse(format!("Nothing was changed: no section is called \"{}\".", stranger[0])));
    }
    let inputs: Vec<Option<Input>> =
        header.iter().map(|name| Input::ALL.get(known.iter().position(|known| known == name)?).copied()).collect();
    let cells = rows.iter().flat_map(|row| {
        row.iter().zip(&inputs).filter_map(|(text, input)| Some((ids[&row[0]], (*input)?, text.as_str())))
    });
    Some(Action::Edit(fill(cells, units)))
}

impl State {
    pub fn copy(&mut self, context: &Context, session: &Session, actions: &mut Actions) {
        // The project may have changed, or gone, since the table was last shown.
        self.sort_rows(session);
        let mut bytes: Vec<u8> = Vec::new();
        let table: Table<'_> =
            Table::new("Sections", columns(session), self.rows.clone(), |id| cells(session, id)).of_inputs();
        if csv::write(&table, &mut bytes, Dialect { units: session.units, delimiter: Delimiter::Tab }).is_ok() {
            drop(table);
            context.copy_text(String::from_utf8_lossy(&bytes).into_owned());
            actions.inform(format!(
                "Copied {}. Edit them in a spreadsheet, and paste them back with their header.",
                count_of(self.rows.len(), "row")
            ));
        }
    }

    fn sort_rows(&mut self, session: &Session) {
        let key: (u64, Option<Sort>) = (session.revision(), self.sort);
        if self.sorted.is_some()
            && (self.sorted == Some(key)
                || (session.document().is_in_gesture() && self.rows.len() == session.live.order.len()))
        {
            return;
        }
        (self.sorted, self.rows) = (Some(key), session.live.order.clone());
        if let Some(Sort { column, is_falling }) = self.sort.filter(|sort| sort.column < columns(session).len()) {
            let value = |id: SectionId| {
                if Input::ALL.get(column) == Some(&Input::Size) {
                    Cell::Number(session.system().network[id].shape.area().0)
                } else {
                    cells(session, id).swap_remove(column)
                }
            };
            let mut keyed: Vec<(Cell, SectionId)> = self.rows.iter().map(|&id| (value(id), id)).collect();
            keyed.sort_by(|a, b| compare(&a.0, &b.0, is_falling));
            self.rows = keyed.into_iter().map(|(_, id)| id).collect();
        }
    }

    /// A block of cells pasted into a field fills down and to the right from it.
    fn field(&self, ui: &mut Ui, session: &Session, actions: &mut Actions, row: usize, column: usize) {
        let (id, input, units): (SectionId, Input, Units) = (self.rows[row], Input::ALL[column], session.units);
        let field_id: Id = Id::unique(("cell", id, column));
        if let Some(text) = parts::pasted_block(ui, field_id) {
            if let Some(action) = paste_by_name(&text, session) {
                return actions.push(action);
            }
            let block: Vec<Vec<String>> = csv::clipboard_cells(&text);
            let cells = self.rows[row..].iter().zip(&block).flat_map(|(&id, line)| {
                Input::ALL[column..].iter().zip(line).map(move |(&input, text)| (id, input, text.as_str()))
            });
            actions.apply(fill(cells, units));
        } else if input.applies(session.system(), id) {
            let name: String = format!("{} of {}", input.column(units).title, session.system().network[id].name);
            let shown: String = input.text(session.system(), id, units);
            let (response, typed) =
                Field { width: ui.available_width(), ..Field::new(&name, &shown) }.show_as(ui, field_id);
            if response.gained_focus() {
                actions.push(Action::Select(id));
            }
            if let Some(text) = typed {
                actions.apply(fill(std::iter::once((id, input, text.as_str())), units));
            }
        }
    }

    fn header(&mut self, row: &mut TableRow<'_, '_>, columns: &[Column], units: Units) {
        for (column, heading) in columns.iter().enumerate() {
            let sorted: Option<bool> = self.sort.filter(|sort| sort.column == column).map(|sort| sort.is_falling);
            let arrow: &str = sorted.map_or("", |is_falling| if is_falling { " ▼" } else { " ▲" });
            let text: RichText =
                RichText::new(format!("{}{arrow}\n{}", heading.title, heading.symbol(units))).size(11.0);
            let layout: Layout = if column < Input::ALL.len() {
                Layout::left_to_right(Align::Min)
            } else {
                Layout::right_to_left(Align::Min)
            };
            row.col(|ui| {
                let button = ui
                    .with_layout(layout, |ui| {
                        ui.add(Button::new(text).frame(false).wrap_mode(eframe::egui::TextWrapMode::Extend))
                    })
                    .inner;
                if button.accessible_name(format!("Sort by {}", heading.heading(units))).clicked() {
                    self.sort = (sorted != Some(true)).then_some(Sort { column, is_falling: sorted.is_some() });
                }
            });
        }
    }

    fn table(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        let (units, columns): (Units, Vec<Column>) = (session.units, columns(session));
        let stretch: f32 = (ui.available_width() / 1100.0).clamp(1.0, 1.5);
        let mut builder: TableBuilder<'_> =
            TableBuilder::new(ui).striped(true).sense(Sense::CLICK).min_scrolled_height(0.0);
        builder = builder
            .column(Width::exact(96.0 * stretch))
            .column(Width::exact(76.0 * stretch))
            .columns(Width::exact(58.0 * stretch), columns.len() - 2);
        if std::mem::replace(&mut self.followed, session.selected()) != session.selected()
            && let Some(row) = self.rows.iter().position(|&id| Some(id) == self.followed)
        {
            builder = builder.scroll_to_row(row, None);
        }
        builder.header(28.0, |mut row| self.header(&mut row, &columns, units)).body(|body| {
            body.rows(22.0, self.rows.len(), |mut row| {
                let (index, id): (usize, SectionId) = (row.index(), self.rows[row.index()]);
                row.set_selected(session.selection().contains(&id));
                (0..Input::ALL.len()).for_each(|column| {
                    row.col(|ui| self.field(ui, session, actions, index, column));
                });
                columns
                    .iter()
                    .zip(cells(session, id))
                    .skip(Input::ALL.len())
                    .for_each(|(column, cell)| parts::cell(&mut row, column.show(&cell, units), true));
                let response = row.response();
                match response.ctx.input(|input| input.modifiers.command || input.modifiers.shift) {
                    _ if !response.clicked() => {}
                    true => actions.push(Action::ToggleSelected(id)),
                    false => actions.push(Action::Select(id)),
                }
            });
        });
    }

    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        self.sort_rows(session);
        ui.horizontal(|ui| {
            if ui.small_button("Copy the table").clicked() {
                self.copy(ui.ctx(), session, actions);
            }
            if ui.small_button("Paste rows").clicked() {
                ui.ctx().send_viewport_cmd(ViewportCommand::RequestPaste);
            }
            ui.add(
                eframe::egui::Label::new(
                    RichText::new("Click a heading to sort. Cells pasted into a field fill down from it.")
                        .small()
                        .weak(),
                )
                .truncate(),
            );
        });
        ScrollArea::horizontal().show(ui, |ui| self.table(ui, session, actions));
    }
}
