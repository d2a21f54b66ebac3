//! How a tab shows a table.

use airsplit_formats::table::{Column as Heading, Table};
use airsplit_model::network::SectionId;
use airsplit_model::units::Units;
use airsplit_report::Type;
use eframe::egui::{
    Align, CursorIcon, Event, Grid, Label, Layout, RichText, Role, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo,
};
use egui_extras::{Column, TableBuilder, TableRow};

use super::sorting::{Sort, Sorting};
use crate::app::state::session::Session;

pub const ROW_HEIGHT: f32 = 19.0;
/// The size of a plot's labels and a table's cells, and the width that its upright axis and margins take.
pub const BODY_TEXT: f64 = 12.5;
const HEADING_TEXT: f64 = 11.0;
const COLUMN_GAP: f32 = 4.0;
const SCROLL_BAR: f32 = 10.0;

/// Keeps text clear of a number that ends just before it.
fn indent(row: &TableRow<'_, '_>, is_number: bool) -> f32 {
    if is_number || row.col_index() == 0 { 2.0 } else { 12.0 }
}

pub fn cell(row: &mut TableRow<'_, '_>, text: impl Into<RichText>, is_number: bool) {
    let layout = if is_number { Layout::right_to_left(Align::Center) } else { Layout::left_to_right(Align::Center) };
    let indent = indent(row, is_number);
    row.col(|ui| {
        ui.with_layout(layout, |ui| {
            ui.add_space(indent);
            ui.add(Label::new(text.into()).truncate());
        });
    });
}

/// A heading of two lines: the name, and its unit with the sort's arrow. Returns whether it was clicked.
pub fn heading(row: &mut TableRow<'_, '_>, column: &Heading, units: Units, arrow: &str, is_number: bool) -> bool {
    let (indent, mut is_clicked) = (indent(row, is_number), false);
    row.col(|ui| {
        let (whole, layout) = (ui.max_rect(), Layout::top_down(if is_number { Align::Max } else { Align::Min }));
        let rect =
            if is_number { whole.with_max_x(whole.max.x - indent) } else { whole.with_min_x(whole.min.x + indent) };
        ui.scope_builder(UiBuilder::new().max_rect(rect).layout(layout), |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.add(Label::new(RichText::new(column.title).size(HEADING_TEXT as f32).strong()).extend());
            ui.add(
                Label::new(RichText::new(format!("{}{arrow}", column.symbol(units)).trim()).small().weak()).extend(),
            );
        });
        let button =
            ui.interact(whole, ui.make_persistent_id("sort"), Sense::click()).on_hover_cursor(CursorIcon::PointingHand);
        button.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Sort by {}", column.heading(units))));
        is_clicked = button.clicked();
    });
    is_clicked
}

pub fn heading_width(column: &Heading, units: Units) -> f32 {
    Type::regular(HEADING_TEXT).width(column.title).max(Type::regular(10.5).width(column.symbol(units))) as f32 + 4.0
}

/// What columns of these widths are multiplied by, to fill the room that there is.
pub fn stretch(ui: &Ui, widths: &[f32]) -> f32 {
    let gaps = SCROLL_BAR + ui.spacing().item_spacing.x * widths.len() as f32;
    ((ui.available_width() - gaps) / widths.iter().sum::<f32>()).clamp(1.0, 1.6)
}

/// From the first rows.
fn natural_widths(table: &Table<'_>, units: Units) -> Vec<f32> {
    let samples: Vec<Vec<String>> = (0..table.len().min(20)).map(|index| table.shown(index, units)).collect();
    let natural = |(at, column): (usize, &Heading)| -> f32 {
        let width = |row: &Vec<String>| Type::regular(BODY_TEXT).width(&row[at].chars().take(24).collect::<String>());
        (samples.iter().map(width).fold(0.0, f64::max) as f32 + 4.0).max(heading_width(column, units)).max(36.0)
            + if column.measure.is_some() { 2.0 } else { 12.0 }
    };
    table.columns.iter().enumerate().map(natural).collect()
}

/// The room that the table needs to show every column.
pub fn natural_width(table: &Table<'_>, units: Units) -> f32 {
    natural_widths(table, units).iter().map(|width| width + COLUMN_GAP).sum::<f32>() + SCROLL_BAR
}

/// Only the rows in sight are made. Returns the first cell of a row that was clicked.
pub fn table(ui: &mut Ui, table: &Table<'_>, session: &Session, marked: Option<&str>) -> Option<String> {
    let row = table_of_rows(ui, table, session, |_, first| marked == Some(first))?;
    Some(table.shown(row, session.units).swap_remove(0))
}

/// `is_marked` gets a row's number and its first cell. Returns the number of a row that was clicked.
pub fn table_of_rows(
    ui: &mut Ui,
    table: &Table<'_>,
    session: &Session,
    is_marked: impl Fn(usize, &str) -> bool,
) -> Option<usize> {
    let (units, widths) = (session.units, natural_widths(table, session.units));
    let sorting = Sorting::of(ui, session, table.title, [table.len(), widths.len()], |row, column| {
        table.row(row).swap_remove(column)
    });
    let (mut clicked, mut clicked_heading) = (None, None);
    ScrollArea::horizontal().id_salt(table.title).show(ui, |ui| {
        ui.spacing_mut().item_spacing.x = COLUMN_GAP;
        let stretch = stretch(ui, &widths);
        let builder = TableBuilder::new(ui)
            .id_salt(table.title)
            .striped(true)
            .sense(Sense::CLICK)
            .min_scrolled_height(0.0)
            .vscroll(table.len() > 5);
        widths
            .iter()
            .fold(builder, |builder, width| builder.column(Column::exact(width * stretch)))
            .header(28.0, |mut row| {
                for (at, column) in table.columns.iter().enumerate() {
                    if heading(&mut row, column, units, Sort::arrow(sorting.sort, at), column.measure.is_some()) {
                        clicked_heading = Some(at);
                    }
                }
            })
            .body(|body| {
                body.rows(ROW_HEIGHT, table.len(), |mut row| {
                    let index = sorting.row(row.index());
                    let cells = table.shown(index, units);
                    row.set_selected(is_marked(index, &cells[0]));
                    cells
                        .iter()
                        .zip(&table.columns)
                        .for_each(|(text, column)| cell(&mut row, text, column.measure.is_some()));
                    clicked = clicked.or(row.response().clicked().then_some(index));
                });
            });
    });
    clicked_heading.into_iter().for_each(|column| sorting.click(ui, column));
    clicked
}

/// A few rows among other things, with no scrolling or sorting of its own.
pub fn short_table(ui: &mut Ui, table: &Table<'_>, units: Units) {
    Grid::new(table.title).striped(true).min_col_width(20.0).min_row_height(16.0).spacing([14.0, 1.0]).show(ui, |ui| {
        for column in &table.columns {
            ui.label(
                RichText::new(format!("{}\n{}", column.title, column.symbol(units))).size(HEADING_TEXT as f32).weak(),
            );
        }
        ui.end_row();
        for index in 0..table.len() {
            table.shown(index, units).into_iter().for_each(|text| _ = ui.label(text));
            ui.end_row();
        }
    });
}

/// A table whose first column names sections, and shares the selection. Returns the one that was clicked.
pub fn section_table(ui: &mut Ui, shown: &Table<'_>, session: &Session) -> Option<SectionId> {
    let network = &session.system().network;
    let name = table(ui, shown, session, session.selected().map(|id| network[id].name.as_str()))?;
    network.ids().find(|&id| network[id].name == name)
}

/// Takes pasted text that holds several cells away from the field with this id, if that has the keyboard.
pub fn pasted_block(ui: &Ui, field: eframe::egui::Id) -> Option<String> {
    if !ui.memory(|memory| memory.has_focus(field)) {
        return None;
    }
    let text = ui.input_mut(|input| {
        let at = input
            .events
            .iter()
            .position(|event| matches!(event, Event::Paste(text) if text.trim_end().contains(['\n', '\t'])))?;
        if let Event::Paste(text) = input.events.remove(at) { Some(text) } else { None }
    })?;
    ui.memory_mut(|memory| memory.surrender_focus(field));
    Some(text)
}
