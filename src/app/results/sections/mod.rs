//! Every section in one table, to sort, edit, copy and paste.

mod input;

use std::collections::HashMap;

use airsplit_formats::csv;
use airsplit_formats::csv::{Delimiter, Dialect};
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{Refusal, SectionId};
use airsplit_model::units::{Measure, Units, count_of};
use airsplit_report::tables;
use airsplit_report::tables::SECTION_COLUMNS;
use eframe::egui::{Context, Id, RichText, ScrollArea, Sense, Ui, ViewportCommand};
use egui_extras::{Column as Width, TableBuilder, TableRow};
use input::Input;

use super::sorting::Sort;
use crate::app::commands::action::{Action, Actions};
use crate::app::edits::edit::Edit;
use crate::app::results::table;
use crate::app::state::session::Session;
use crate::app::widgets::form::Field;

/// The result columns that no input column repeats.
const RESULTS: std::ops::Range<usize> = 2..12;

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
    let inputs = Input::all().iter().map(|input| input.column(session.units));
    inputs.chain(SECTION_COLUMNS[RESULTS].iter().copied()).chain(leak).collect()
}

fn cells(session: &Session, id: SectionId) -> Vec<Cell> {
    let results = session
        .live
        .results()
        .map_or_else(|| vec![Cell::Empty; RESULTS.end], |solved| tables::section_row(session.system(), solved, id));
    Input::all()
        .iter()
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

/// One edit for all the cells, so that a bad one changes nothing.
fn fill<'a>(cells: impl Iterator<Item = (SectionId, Input, &'a str)>, units: Units) -> Edit {
    let cells: Vec<_> = cells.map(|(id, input, text)| (id, input, text.to_owned())).collect();
    Edit::fallible(move |system| {
        for (id, input, text) in cells {
            let name = system.network[id].name.clone();
            input.apply(system, id, &text, units).map_err(|cause| Refusal::UnreadableCell {
                column: input.column(units).title,
                duct: name.to_string(),
                cause,
            })?;
        }
        Ok(())
    })
}

/// Takes back rows that were copied from this table, by their names. None for any other text.
pub fn paste_by_name(text: &str, session: &Session) -> Option<Action> {
    let (rows, units) = (csv::clipboard_cells(text), session.units);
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
        header.iter().map(|name| Input::all().get(known.iter().position(|known| known == name)?).copied()).collect();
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
        let table = Table::new("Sections", columns(session), self.rows.clone(), |id| cells(session, id)).of_inputs();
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
        let key = (session.revision(), self.sort);
        if self.sorted.is_some()
            && (self.sorted == Some(key)
                || (session.document().is_in_gesture() && self.rows.len() == session.live.order.len()))
        {
            return;
        }
        (self.sorted, self.rows) = (Some(key), session.live.order.clone());
        if let Some(sort @ Sort { column, .. }) = self.sort.filter(|sort| sort.column < columns(session).len()) {
            let value = |id: SectionId| {
                if Input::all().get(column) == Some(&Input::Size) {
                    Cell::Number(session.system().network[id].shape.area().0)
                } else {
                    cells(session, id).swap_remove(column)
                }
            };
            self.rows = sort
                .order(self.rows.len(), |row| value(self.rows[row]))
                .into_iter()
                .map(|row| self.rows[row])
                .collect();
        }
    }

    /// A block of cells pasted into a field fills down and to the right from it.
    fn field(&self, ui: &mut Ui, session: &Session, actions: &mut Actions, row: usize, column: usize) {
        let (id, input, units) = (self.rows[row], Input::all()[column], session.units);
        let field_id = Id::unique(("cell", id, column));
        if let Some(text) = table::pasted_block(ui, field_id) {
            if let Some(action) = paste_by_name(&text, session) {
                return actions.push(action);
            }
            let block = csv::clipboard_cells(&text);
            let cells = self.rows[row..].iter().zip(&block).flat_map(|(&id, line)| {
                Input::all()[column..].iter().zip(line).map(move |(&input, text)| (id, input, text.as_str()))
            });
            actions.apply(fill(cells, units));
        } else if input.applies(session.system(), id) {
            let name = format!("{} of {}", input.column(units).title, session.system().network[id].name);
            let shown = input.text(session.system(), id, units);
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
            if table::heading(row, heading, units, Sort::arrow(self.sort, column), heading.measure.is_some()) {
                self.sort = Sort::after_click(self.sort, column);
            }
        }
    }

    fn table(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        let (units, columns) = (session.units, columns(session));
        ui.spacing_mut().item_spacing.x = 2.0;
        let mut widths: Vec<f32> = columns.iter().map(|column| table::heading_width(column, units).max(46.0)).collect();
        (widths[0], widths[1]) = (64.0, 90.0);
        let stretch = table::stretch(ui, &widths);
        let mut builder = TableBuilder::new(ui).striped(true).sense(Sense::CLICK).min_scrolled_height(0.0);
        builder = widths.iter().fold(builder, |builder, width| builder.column(Width::exact(width * stretch)));
        if std::mem::replace(&mut self.followed, session.selected()) != session.selected()
            && let Some(row) = self.rows.iter().position(|&id| Some(id) == self.followed)
        {
            builder = builder.scroll_to_row(row, None);
        }
        builder.header(28.0, |mut row| self.header(&mut row, &columns, units)).body(|body| {
            body.rows(22.0, self.rows.len(), |mut row| {
                let (index, id) = (row.index(), self.rows[row.index()]);
                row.set_selected(session.selection().contains(&id));
                (0..Input::all().len()).for_each(|column| {
                    row.col(|ui| self.field(ui, session, actions, index, column));
                });
                columns
                    .iter()
                    .zip(cells(session, id))
                    .skip(Input::all().len())
                    .for_each(|(column, cell)| table::cell(&mut row, column.show(&cell, units), true));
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
