//! The dialog for a file that did not open cleanly. It shows how each column is read, and what comes of that.
//!
//! Each choice closes the dialog and has the file read again. A new dialog then opens with the new result.

use airsplit_formats::schedule::{IGNORE, ScheduleField};
use airsplit_formats::{ColumnReading, DocumentFormat, FileAnswer, FileError, OpenedDocument, ReadOptions};
use airsplit_model::drawing::labels::abridged;
use airsplit_model::network::Project;
use airsplit_model::units::{DecimalMark, Flow, Length, UnitSystem, count_of};
use airsplit_report::Colour;
use eframe::egui::{Grid, Label, RichText, ScrollArea, Ui};

use super::reply::{DialogOutcome, Reply, buttons_with_cancel};
use crate::app::files::requests::{ReadRequest, ReadSource};
use crate::app::widgets::form::{Form, drop_down, primary_button};
use crate::app::widgets::theme;

const MAX_COLUMNS_SHOWN: usize = 60;
/// What a list shows while the user has yet to answer.
const UNANSWERED: &str = "choose…";
/// An unknown column is most often one of these, so they come first in the list.
const LIKELY_FIELDS: [ScheduleField; 7] = [
    ScheduleField::Zeta,
    ScheduleField::DESIGN,
    ScheduleField::LENGTH,
    ScheduleField::Loss,
    ScheduleField::Terminal,
    ScheduleField::Id,
    ScheduleField::From,
];
/// What a number in an IFC model can be, if the model gives no unit for it.
const MODEL_FIELDS: [ScheduleField; 3] = [ScheduleField::DESIGN, ScheduleField::Loss, ScheduleField::Terminal];

pub struct ImportDialog {
    origin: ReadSource,
    options: ReadOptions,
    headings: Vec<ColumnReading>,
    /// The headings for which the user must say what they are, or ignore them on purpose.
    ambiguous_columns: Vec<String>,
    /// Whether the options are those that the user chose for such a table before.
    is_remembered: bool,
    /// The project in a few figures, if the file can be opened.
    summary: Option<String>,
    result: Result<OpenedDocument, FileError>,
}

impl ImportDialog {
    pub fn new(request: ReadRequest, result: Result<OpenedDocument, FileError>, units: UnitSystem) -> Self {
        let ReadRequest { origin, options, asked: earlier_headings, is_remembered } = request;
        let found_headings = match &result {
            Ok(opened) => opened.headings.clone(),
            Err(error) => error.headings().to_vec(),
        };
        let ambiguous_columns = match &result {
            Ok(_) => Vec::new(),
            Err(error) => error.ambiguous_columns(),
        };

        // A model's reader stops listing a property once it has been named, so the earlier list is kept for a model.
        let mut headings = match &earlier_headings {
            Some(earlier) if is_model(&result) || found_headings.is_empty() => earlier.clone(),
            _ => found_headings,
        };

        // The columns that need an answer come first, then those that are ignored. After that each keeps its place.
        let earlier_headings = earlier_headings.unwrap_or_default();
        headings.sort_by_key(|heading| {
            let earlier_place = earlier_headings.iter().position(|earlier| earlier.text == heading.text);
            let is_asked_about = ambiguous_columns.contains(&heading.text) || options.renamed(&heading.text).is_some();
            (earlier_place, !is_asked_about, heading.read_as.is_some())
        });

        let summary = result.as_ref().ok().map(|opened| summary(&opened.project, units));
        Self { origin, options, headings, ambiguous_columns, is_remembered, summary, result }
    }

    pub fn title(&self) -> &'static str {
        if is_model(&self.result) {
            "What are these numbers?"
        } else if self.result.is_ok() {
            "Check the columns"
        } else {
            "It cannot be opened as it is"
        }
    }

    pub fn show(&mut self, ui: &mut Ui, units: UnitSystem) -> DialogOutcome {
        match &self.result {
            Ok(_) => {
                ui.label(self.introduction());
            }
            Err(error) => self.show_problems(ui, error),
        }
        ui.add_space(6.0);

        let mut has_new_answer = self.edit_decimal_mark(&mut Form::new(ui, units));
        if !self.headings.is_empty() {
            let scroll_area = ScrollArea::vertical().id_salt("columns").max_height(300.0).auto_shrink([false, true]);
            if let Some(answer) = scroll_area.show(ui, |ui| self.show_columns(ui)).inner {
                self.options.answer(answer);
                has_new_answer = true;
            }
        }
        if has_new_answer {
            return DialogOutcome::Reply(Reply::ReadAgain(ReadRequest {
                origin: self.origin.clone(),
                options: self.options.clone(),
                asked: Some(self.headings.clone()),
                is_remembered: false,
            }));
        }

        if let Some(summary) = &self.summary {
            ui.add_space(6.0);
            ui.colored_label(theme::text_colour(ui, Colour::GREEN), summary);
        }
        buttons_with_cancel(ui, |ui| {
            if self.result.is_ok() && ui.add(primary_button("Open it")).clicked() {
                return DialogOutcome::ImportConfirmed;
            }
            DialogOutcome::Stay
        })
    }

    /// The reply that opens the file as it was last read. None if that reading failed.
    pub fn reply(self) -> Option<Reply> {
        let opened = OpenedDocument { headings: self.headings, ..self.result.ok()? };
        Some(Reply::OpenDocument(Box::new(opened), self.origin, self.options))
    }

    fn introduction(&self) -> &'static str {
        if is_model(&self.result) {
            "The model gives these flows or pressure losses with no unit. If you know the unit, choose it."
        } else if self.is_remembered {
            "These are the choices that you made for such a table before."
        } else {
            "Some columns are not understood. Choose what they are, or leave them ignored."
        }
    }

    fn show_problems(&self, ui: &mut Ui, error: &FileError) {
        ui.label("Your open project is untouched.");

        // Every message starts with the file's path, which is shown just once.
        let prefix = match &self.origin {
            ReadSource::File(path) => format!("{}: ", path.display()),
            _ => String::new(),
        };
        ScrollArea::vertical().id_salt("problems").max_height(150.0).show(ui, |ui| {
            ui.weak(&prefix);
            for message in &error.messages() {
                let text = RichText::new(message.strip_prefix(&prefix).unwrap_or(message));
                ui.add(Label::new(text.color(ui.visuals().warn_fg_color)).wrap().selectable(true));
            }
        });
    }

    /// The row is shown once the reader has asked for the mark. Returns whether the user has chosen a mark.
    fn edit_decimal_mark(&mut self, form: &mut Form<'_>) -> bool {
        let is_asked = self.result.as_ref().is_err_and(FileError::needs_decimal_mark);
        if !is_asked && self.options.decimal_mark.is_none() {
            return false;
        }
        let marks = [Some(DecimalMark::Point), Some(DecimalMark::Comma)];
        form.pick("Decimal mark", &mut self.options.decimal_mark, &marks, decimal_mark_name)
    }

    /// Returns the user's choice for a column, if one is made.
    fn show_columns(&self, ui: &mut Ui) -> Option<FileAnswer> {
        let names = column_names(if is_model(&self.result) { &MODEL_FIELDS } else { ScheduleField::all() });
        let options: Vec<(&str, &str)> = names.iter().map(|name| (name.as_str(), name.as_str())).collect();

        let mut answer = None;
        Grid::new("columns").striped(true).num_columns(3).show(ui, |ui| {
            for title in ["In the file", "Read as", "Its first values"] {
                ui.weak(title);
            }
            ui.end_row();

            for (index, heading) in self.headings.iter().enumerate().take(MAX_COLUMNS_SHOWN) {
                if let Some(name) = self.show_column(ui, index, heading, &options) {
                    answer = Some(FileAnswer::Column(heading.text.clone(), name.to_owned()));
                }
                ui.end_row();
            }
        });
        answer
    }

    fn show_column<'a>(
        &self,
        ui: &mut Ui,
        index: usize,
        heading: &ColumnReading,
        options: &[(&'a str, &str)],
    ) -> Option<&'a str> {
        let mut title = RichText::new(abridged(&heading.text));
        let mut read_as = self.options.renamed(&heading.text).or(heading.read_as.as_deref()).unwrap_or(IGNORE);
        if self.ambiguous_columns.contains(&heading.text) {
            title = title.color(ui.visuals().warn_fg_color);
            read_as = UNANSWERED;
        }

        ui.label(title).on_hover_text(&heading.text);
        // Two columns may have the same heading, so the index goes into the list's id.
        let chosen = ui.push_id(index, |ui| drop_down(ui, &heading.text, read_as, options, 130.0)).inner;
        ui.add(Label::new(RichText::new(heading.cells.join("   ")).weak()).truncate());
        chosen
    }
}

fn is_model(result: &Result<OpenedDocument, FileError>) -> bool {
    result.as_ref().is_ok_and(|opened| opened.format == DocumentFormat::Model)
}

fn decimal_mark_name(mark: Option<DecimalMark>) -> &'static str {
    match mark {
        Some(DecimalMark::Point) => "Point: 1,250.5",
        Some(DecimalMark::Comma) => "Comma: 1.250,5",
        None => UNANSWERED,
    }
}

/// What a column can be read as: nothing, or one of `fields` in one of that field's units.
fn column_names(fields: &[ScheduleField]) -> Vec<String> {
    let mut fields = fields.to_vec();
    fields.sort_by_key(|field| LIKELY_FIELDS.iter().position(|likely| likely == field).unwrap_or(LIKELY_FIELDS.len()));

    let mut names = vec![IGNORE.to_owned()];
    for field in fields {
        match field.measure() {
            Some(measure) => names.extend(measure.units().iter().map(|&unit| field.name(Some(unit)))),
            None => names.push(field.name(None)),
        }
    }
    names
}

/// A few totals, from which the user can see whether a column was read in the wrong unit.
fn summary(project: &Project, units: UnitSystem) -> String {
    let mut lengths = Vec::new();
    let mut design_flows = Vec::new();
    for (_, system) in project.systems() {
        let network = &system.network;
        lengths.extend(network.ids().map(|id| network[id].length));
        design_flows.extend(network.outlets().filter_map(|id| network.operation(id).design));
    }

    let ducts = count_of(project.section_count(), "duct");
    let total_length = units.show(lengths.into_iter().sum::<Length>());
    let outlets = match design_flows.len() {
        0 => "no design flows yet".to_owned(),
        count => format!("{} for {}", count_of(count, "outlet"), units.show(design_flows.into_iter().sum::<Flow>())),
    };
    format!("Read so, it has {ducts} that are {total_length} long in all, and {outlets}.")
}
