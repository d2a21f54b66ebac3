//! The table of the flows that were measured on site, and the corrections that are fitted to them.

use airsplit_engine::study::signed_percent;
use airsplit_formats::lists;
use airsplit_formats::table::{Cell, Column};
use airsplit_model::network::{Refusal, SectionId, System};
use airsplit_model::units::{Flow, Fraction, Measure, UnitSystem};
use eframe::egui::{Align, Button, Id, Key, Layout, Modifiers, Ui};
use egui_extras::{Column as ColumnWidth, TableBuilder, TableRow};

use crate::app::commands::action::Actions;
use crate::app::edits::edit::Edit;
use crate::app::results::sorting::RowOrder;
use crate::app::results::table_view;
use crate::app::results::table_view::{Alignment, EDITABLE_ROW_HEIGHT, HEADER_HEIGHT};
use crate::app::state::session::Session;
use crate::app::widgets::form::TextField;

const DESIGN: Column = Column::number("design", "Design", Measure::Flow);
const MODEL: Column = Column::number("model", "Model", Measure::Flow);
const CORRECTION: Column = Column::number("correction", "Correction ζ", Measure::Ratio);
const COLUMNS: [Column; 6] = [
    Column::text("id", "Section"),
    DESIGN,
    Column::number("measured", "Measured", Measure::Flow),
    Column::number("off", "Off design", Measure::Fraction),
    MODEL,
    CORRECTION,
];

/// The text holds either names with their flows, or a bare column of flows. Such a column fills `outlets` in order,
/// from the index `first_outlet` on.
pub fn paste_readings(text: String, outlets: Vec<SectionId>, first_outlet: usize, units: UnitSystem) -> Edit {
    Edit::fallible(move |system| {
        let mut readings = lists::readings(&text, system, &outlets[first_outlet..], units);
        // Rows with names may name any outlet, even one above the field that they were pasted into.
        if readings.is_err()
            && text.contains('\t')
            && let Ok(named_readings) = lists::readings(&text, system, &outlets, units)
        {
            readings = Ok(named_readings);
        }

        for (outlet, flow) in readings.map_err(|error| Refusal::UnreadableReadings(error.to_string()))? {
            system.network[outlet].outlet.measured = flow;
        }
        Ok(())
    })
}

/// Lists the outlets, followed by the other ducts, in which a reading is a traverse. Only the outlets are sorted.
pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let live = &session.live;
    let order = RowOrder::load(ui, session, "readings", live.outlets.len(), COLUMNS.len(), |row, column| {
        cells(session, live.outlets[row])[column].clone()
    });
    let outlets: Vec<SectionId> =
        (0..live.outlets.len()).map(|position| live.outlets[order.row_at(position)]).collect();

    let system = session.system();
    let other_ducts = live.order.iter().filter(|&&id| design_flow(system, id).is_none());
    let rows: Vec<SectionId> = outlets.iter().chain(other_ducts).copied().collect();

    let mut clicked_column = None;
    let column_width = ((ui.available_width() - 70.0) / 6.4).clamp(70.0, 130.0);
    TableBuilder::new(ui)
        .striped(true)
        .min_scrolled_height(0.0)
        .columns(ColumnWidth::exact(column_width), COLUMNS.len())
        .column(ColumnWidth::exact(24.0))
        .header(HEADER_HEIGHT, |mut row| {
            clicked_column = table_view::show_header(&mut row, &COLUMNS, session.units, order.sort);
        })
        .body(|body| {
            body.rows(EDITABLE_ROW_HEIGHT, rows.len(), |mut row| {
                let section = rows[row.index()];
                show_row(&mut row, session, actions, section, &outlets);
            });
        });

    if let Some(column) = clicked_column {
        order.store_click(ui, column);
    }
}

fn design_flow(system: &System, id: SectionId) -> Option<Flow> {
    if system.network.is_outlet(id) { system.network.operation(id).design } else { None }
}

/// A section's values, in the order of [`COLUMNS`].
fn cells(session: &Session, id: SectionId) -> [Cell; 6] {
    let section = &session.system().network[id];
    let design = design_flow(session.system(), id);
    let measured = section.outlet.measured;
    let deviation = match (measured, design) {
        (Some(measured), Some(design)) if design.0 > 0.0 => Some(Fraction(measured / design - 1.0)),
        _ => None,
    };
    let model = session.live.results().map(|solved| solved.flow(id));

    [
        Cell::text(&section.name),
        design.into(),
        measured.into(),
        deviation.into(),
        model.into(),
        section.correction.into(),
    ]
}

/// `outlets` are the table's first rows.
fn show_row(
    row: &mut TableRow<'_, '_>,
    session: &Session,
    actions: &mut Actions,
    id: SectionId,
    outlets: &[SectionId],
) {
    let units = session.units;
    let index = row.index();
    let section = &session.system().network[id];
    let [_, design, _, deviation, model, correction] = cells(session, id);
    let deviation = match deviation {
        Cell::Number(share) => signed_percent(Fraction(share)),
        _ => String::new(),
    };

    row.set_selected(session.selected() == Some(id));
    table_view::show_cell(row, &section.name, Alignment::Left);
    table_view::show_cell(row, DESIGN.show(&design, units), Alignment::Right);
    row.col(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            show_reading_field(ui, session, actions, id, &outlets[index.min(outlets.len())..], outlets);
        });
    });
    table_view::show_cell(row, &deviation, Alignment::Right);
    table_view::show_cell(row, MODEL.show(&model, units), Alignment::Right);
    table_view::show_cell(row, CORRECTION.show(&correction, units), Alignment::Right);

    row.col(|ui| {
        if section.correction.is_none() {
            return;
        }
        let button = ui.add(Button::new("×").frame(false));
        if button.accessible_name(format!("Remove the correction of {}", section.name)).clicked() {
            actions.edit_sections(&[id], |section| section.correction = None);
        }
    });
}

fn reading_field_id(outlet: SectionId) -> Id {
    Id::unique(("reading", outlet))
}

/// `from_here` are those of the `outlets` that stand in this row and below.
fn show_reading_field(
    ui: &mut Ui,
    session: &Session,
    actions: &mut Actions,
    outlet: SectionId,
    from_here: &[SectionId],
    outlets: &[SectionId],
) {
    let units = session.units;
    if let Some(block) = table_view::take_pasted_block(ui, reading_field_id(outlet)) {
        actions.apply(paste_readings(block, outlets.to_vec(), outlets.len() - from_here.len(), units));
        return;
    }

    let section = &session.system().network[outlet];
    let name = format!("Measured flow of {}", section.name);
    let text = section.outlet.measured.map(|flow| units.typed(flow)).unwrap_or_default();
    let hint = match section.outlet.latest_reading() {
        Some(earlier) if section.outlet.measured.is_none() => format!("was {}", units.typed(earlier)),
        _ if from_here.is_empty() => "traverse".to_owned(),
        _ => "not read".to_owned(),
    };
    let field = TextField { hint: &hint, width: 76.0, ..TextField::new(&name, &text) };
    let (response, typed) = field.show_with_id(ui, reading_field_id(outlet));

    // Enter goes on to the next outlet, as in a spreadsheet.
    if response.lost_focus()
        && ui.input(|input| input.key_pressed(Key::Enter))
        && let Some(&next_outlet) = from_here.get(1)
    {
        ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
        ui.memory_mut(|memory| memory.request_focus(reading_field_id(next_outlet)));
        ui.scroll_to_rect(response.rect.expand(40.0), None);
    }

    let Some(typed) = typed else { return };
    if typed.trim().is_empty() {
        actions.edit_sections(&[outlet], |section| section.outlet.measured = None);
        return;
    }
    match units.read::<Flow>(&typed) {
        Ok(flow) => actions.edit_sections(&[outlet], move |section| section.outlet.measured = Some(flow)),
        Err(error) => actions.warn(format!("{name} was not changed: {error}.")),
    }
}
