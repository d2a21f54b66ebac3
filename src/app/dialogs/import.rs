//! A file that did not open cleanly: how each column is read, and what comes of that.

use airsplit_formats::schedule::{Field, IGNORE};
use airsplit_formats::{Answer, FileError, Format, Heading, Opened, ReadOptions};
use airsplit_model::drawing::labels::abridged;
use airsplit_model::network::Project;
use airsplit_model::units::{DecimalMark, Flow, Length, Units, count_of};
use airsplit_report::Colour;
use eframe::egui::{Grid, Label, RichText, ScrollArea, Ui};

use super::reply::{Outcome, Reply, buttons};
use crate::app::files::filing::{Origin, ReadRequest};
use crate::app::widgets::form::{Form, choose, primary};
use crate::app::widgets::theme;

const COLUMNS_SHOWN: usize = 60;
/// They come first in the list.
const USUAL: [Field; 7] =
    [Field::Zeta, Field::DESIGN, Field::LENGTH, Field::Loss, Field::Terminal, Field::Id, Field::From];

pub struct Import {
    origin: Origin,
    options: ReadOptions,
    headings: Vec<Heading>,
    is_remembered: bool,
    /// The project in a few figures. Empty while it does not open.
    summary: String,
    outcome: Option<Result<Opened, FileError>>,
}

/// Each of these columns' names, in each of its units.
fn column_names(fields: &[Field]) -> Vec<String> {
    let names = |&field: &Field| -> Vec<String> {
        field
            .measure()
            .map_or(vec![field.name(None)], |it| it.units().iter().map(|&unit| field.name(Some(unit))).collect())
    };
    let mut fields = fields.to_vec();
    fields.sort_by_key(|field| USUAL.iter().position(|usual| usual == field).unwrap_or(USUAL.len()));
    std::iter::once(IGNORE.to_owned()).chain(fields.iter().flat_map(names)).collect()
}

fn summary(project: &Project, units: Units) -> String {
    let networks = || project.systems().map(|(_, system)| &system.network);
    let length: Length = networks().flat_map(|it| it.ids().map(|id| it[id].length)).sum();
    let flows: Vec<Flow> = networks().flat_map(|it| it.outlets().filter_map(|id| it.operation(id).design)).collect();
    let outlets = match flows.len() {
        0 => "no design flows yet".to_owned(),
        count => format!("{} for {}", count_of(count, "outlet"), units.show(flows.iter().copied().sum::<Flow>())),
    };
    let ducts = count_of(project.section_count(), "duct");
    format!("Read so, it has {ducts} that are {} long in all, and {outlets}.", units.show(length))
}

impl Import {
    pub fn new(request: ReadRequest, outcome: Result<Opened, FileError>, units: Units) -> Self {
        let ReadRequest { origin, options, asked, is_remembered } = request;
        let found = outcome.as_ref().map_or_else(FileError::headings, |opened| &opened.headings);
        // A model's property is no longer asked about once it has been named.
        let is_model = outcome.as_ref().is_ok_and(|opened| opened.format == Format::Model);
        let mut headings = asked.clone().filter(|_| is_model || found.is_empty()).unwrap_or_else(|| found.to_vec());
        // Those that need an answer come first, and then stay where they are.
        let doubtful = outcome.as_ref().err().map(FileError::ambiguous_columns).unwrap_or_default();
        headings.sort_by_key(|it| {
            let place = asked.iter().flatten().position(|before| before.text == it.text);
            (place, !doubtful.contains(&it.text) && options.renamed(&it.text).is_none(), it.read_as.is_some())
        });
        let summary = outcome.as_ref().map(|opened| summary(&opened.project, units)).unwrap_or_default();
        Self { origin, options, headings, is_remembered, summary, outcome: Some(outcome) }
    }

    fn is_model(&self) -> bool {
        matches!(&self.outcome, Some(Ok(opened)) if opened.format == Format::Model)
    }

    pub fn title(&self) -> &'static str {
        match self.outcome {
            _ if self.is_model() => "What are these numbers?",
            Some(Ok(_)) => "Check the columns",
            _ => "It cannot be opened as it is",
        }
    }

    /// Returns whether it changed.
    fn decimal_mark(&mut self, form: &mut Form<'_>) -> bool {
        let name = |mark: Option<DecimalMark>| match mark {
            Some(DecimalMark::Point) => "Point: 1,250.5",
            Some(DecimalMark::Comma) => "Comma: 1.250,5",
            None => "choose…",
        };
        let is_asked = matches!(&self.outcome, Some(Err(error)) if error.needs_decimal_mark());
        let marks = [Some(DecimalMark::Point), Some(DecimalMark::Comma)];
        (is_asked || self.options.decimal_mark.is_some())
            && form.pick("Decimal mark", &mut self.options.decimal_mark, &marks, name)
    }

    /// Returns a header, and what was chosen for it.
    fn columns(&self, ui: &mut Ui) -> Option<(String, String)> {
        let names =
            column_names(if self.is_model() { &[Field::DESIGN, Field::Loss, Field::Terminal] } else { Field::all() });
        let options: Vec<(&str, &str)> = names.iter().map(|name| (name.as_str(), name.as_str())).collect();
        let is_asked =
            |it: &Heading| matches!(&self.outcome, Some(Err(error)) if error.ambiguous_columns().contains(&it.text));
        let mut chosen: Option<(String, String)> = None;
        Grid::new("columns").striped(true).num_columns(3).show(ui, |ui| {
            ["In the file", "Read as", "Its first values"].into_iter().for_each(|title| _ = ui.weak(title));
            ui.end_row();
            for (index, heading) in self.headings.iter().enumerate().take(COLUMNS_SHOWN) {
                let name = RichText::new(abridged(&heading.text));
                ui.label(if is_asked(heading) { name.color(ui.visuals().warn_fg_color) } else { name })
                    .on_hover_text(&heading.text);
                let read_as = self.options.renamed(&heading.text).or(heading.read_as.as_deref()).unwrap_or(IGNORE);
                let shown = if is_asked(heading) { "choose…" } else { read_as };
                let name = ui.push_id(index, |ui| choose(ui, &heading.text, shown, &options, 130.0)).inner;
                chosen = chosen.take().or(name.map(|name| (heading.text.clone(), name.to_owned())));
                ui.add(Label::new(RichText::new(heading.cells.join("   ")).weak()).truncate());
                ui.end_row();
            }
        });
        chosen
    }

    fn problems(&self, ui: &mut Ui, error: &FileError) {
        ui.label("Your open project is untouched.");
        ScrollArea::vertical().id_salt("problems").max_height(150.0).show(ui, |ui| {
            let prefix =
                if let Origin::File(path) = &self.origin { format!("{}: ", path.display()) } else { String::new() };
            ui.weak(&prefix);
            for problem in &error.messages() {
                let text = RichText::new(problem.strip_prefix(&prefix).unwrap_or(problem));
                ui.add(Label::new(text.color(ui.visuals().warn_fg_color)).wrap().selectable(true));
            }
        });
    }

    pub fn show(&mut self, ui: &mut Ui, units: Units) -> Outcome {
        match &self.outcome {
            Some(Err(error)) => self.problems(ui, error),
            _ if self.is_model() => {
                _ = ui.label(
                    "The model gives these flows or pressure losses with no unit. If you know the unit, choose it.",
                )
            }
            _ if self.is_remembered => _ = ui.label("These are the choices that you made for such a table before."),
            _ => _ = ui.label("Some columns are not understood. Choose what they are, or leave them ignored."),
        }
        ui.add_space(6.0);
        let mut has_changed = self.decimal_mark(&mut Form::new(ui, units));
        let columns = ScrollArea::vertical().id_salt("columns").max_height(300.0).auto_shrink([false, true]);
        if !self.headings.is_empty()
            && let Some((header, name)) = columns.show(ui, |ui| self.columns(ui)).inner
        {
            self.options.answer(Answer::Column(header, name));
            has_changed = true;
        }
        if has_changed {
            let (origin, options, asked) = (self.origin.clone(), self.options.clone(), Some(self.headings.clone()));
            return Outcome::Answered(Reply::ReadAgain(ReadRequest { origin, options, asked, is_remembered: false }));
        }
        if !self.summary.is_empty() {
            ui.add_space(6.0);
            ui.colored_label(theme::text_colour(ui, Colour::GREEN), &self.summary);
        }
        buttons(ui, |ui| {
            match self.outcome.take_if(|outcome| outcome.is_ok() && ui.add(primary("Open it")).clicked()) {
                Some(Ok(opened)) => {
                    let opened = Opened { headings: std::mem::take(&mut self.headings), ..opened };
                    Outcome::Answered(Reply::Adopt(Box::new(opened), self.origin.clone(), self.options.clone()))
                }
                _ => Outcome::Stay,
            }
        })
    }
}
