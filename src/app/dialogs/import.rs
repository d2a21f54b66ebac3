//! A file that did not open cleanly: its problems, and the choices that may mend them.

use eframe::egui::{Label, RichText, ScrollArea, Ui};

use super::reply::{Outcome, Reply, buttons};
use crate::app::filing::{Origin, ReadRequest};
use crate::app::widgets::{Form, primary};
use crate::files::schedule::{Field, IGNORE};
use crate::files::{FileError, Opened, ReadOptions};
use crate::units::{DecimalMark, Units};

pub struct Import {
    origin: Origin,
    options: ReadOptions,
    /// The headers that were not understood, or in doubt, so far.
    headers: Vec<String>,
    outcome: Option<Result<Opened, FileError>>,
}

/// Every column name, in each of its units.
fn column_names() -> Vec<String> {
    let names = |field: &Field| -> Vec<String> {
        let suffixes: Vec<&str> =
            field.measure().map_or(vec![""], |measure| measure.units().iter().map(|unit| unit.suffix()).collect());
        suffixes
            .into_iter()
            .map(|suffix| format!("{}_{suffix}", field.key()).trim_end_matches('_').to_owned())
            .collect()
    };
    std::iter::once(IGNORE.to_owned()).chain(Field::ALL.iter().flat_map(names)).collect()
}

impl Import {
    pub fn new(request: ReadRequest, outcome: Result<Opened, FileError>) -> Self {
        let ReadRequest { origin, options, asked } = request;
        let mut headers: Vec<String> = asked.unwrap_or_default();
        let found: Vec<&String> = match &outcome {
            Ok(opened) => opened.unknown_columns.iter().collect(),
            Err(error) => error.doubtful_columns.iter().chain(&error.unknown_columns).collect(),
        };
        for header in found {
            headers.extend((!headers.contains(header)).then(|| header.clone()));
        }
        Self { origin, options, headers, outcome: Some(outcome) }
    }

    pub fn title(&self) -> &'static str {
        if matches!(self.outcome, Some(Ok(_))) { "Check the columns" } else { "It cannot be opened as it is" }
    }

    /// Returns whether a choice changed.
    fn choices(&mut self, form: &mut Form<'_>) -> bool {
        let mut changed: bool = false;
        if self.options.decimal_mark.is_some() || matches!(&self.outcome, Some(Err(error)) if error.needs_decimal_mark)
        {
            let name = |mark: Option<DecimalMark>| {
                mark.map_or(
                    "choose…",
                    |mark| if mark == DecimalMark::Point { "Point: 1,250.5" } else { "Comma: 1.250,5" },
                )
            };
            changed |= form.pick(
                "Decimal mark",
                &mut self.options.decimal_mark,
                &[Some(DecimalMark::Point), Some(DecimalMark::Comma)],
                name,
            );
        }
        if !self.headers.is_empty() {
            form.ui.label("These columns are not clear. Read each as:");
        }
        let names: Vec<String> = column_names();
        let options: Vec<(&str, &str)> = names.iter().map(|name| (name.as_str(), name.as_str())).collect();
        for (index, header) in self.headers.iter().enumerate().take(40) {
            let is_asked: bool = matches!(&self.outcome, Some(Err(error)) if error.doubtful_columns.contains(header));
            let unmapped: &str = if is_asked { "choose…" } else { IGNORE };
            let shown: &str =
                self.options.renames.iter().find(|(from, _)| from == header).map_or(unmapped, |(_, to)| to);
            let units = form.units;
            if let Some(name) = form.ui.push_id(index, |ui| Form::new(ui, units).choice(header, shown, &options)).inner
            {
                self.options.renames.retain(|(from, _)| from != header);
                self.options.renames.push((header.clone(), name.to_owned()));
                changed = true;
            }
        }
        changed
    }

    pub fn show(&mut self, ui: &mut Ui, units: Units) -> Outcome {
        if let Some(Err(error)) = &self.outcome {
            ui.label("Your open project is untouched.");
            ScrollArea::vertical().id_salt("problems").max_height(220.0).show(ui, |ui| {
                let prefix: String =
                    if let Origin::File(path) = &self.origin { format!("{}: ", path.display()) } else { String::new() };
                ui.weak(&prefix);
                for problem in &error.problems {
                    ui.add(
                        Label::new(
                            RichText::new(problem.strip_prefix(&prefix).unwrap_or(problem))
                                .color(ui.visuals().warn_fg_color),
                        )
                        .wrap()
                        .selectable(true),
                    );
                }
            });
            ui.add_space(6.0);
        }
        if self.choices(&mut Form::new(ui, units)) {
            let (origin, options) = (self.origin.clone(), self.options.clone());
            return Outcome::Answered(Reply::ReadAgain(ReadRequest {
                origin,
                options,
                asked: Some(self.headers.clone()),
            }));
        }
        buttons(ui, |ui| {
            match self.outcome.take_if(|outcome| outcome.is_ok() && ui.add(primary("Open it")).clicked()) {
                Some(Ok(opened)) => Outcome::Answered(Reply::Adopt(Box::new(opened), self.origin.clone())),
                _ => Outcome::Stay,
            }
        })
    }
}
