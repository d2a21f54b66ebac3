//! The Sizing tab: the rules for sizing ducts, and the standard sizes that those rules would give.

use airsplit_engine::study::Failure;
use airsplit_engine::study::sizing::{SizeSeries, SizingMethod, SizingOutcome, SizingRules};
use airsplit_model::network::System;
use airsplit_report::tables;
use eframe::egui::{Label, Ui};

use super::{areas, notes, table_view};
use crate::app::commands::action::Actions;
use crate::app::edits::edit::Edit;
use crate::app::state::session::Session;
use crate::app::state::study::CachedStudy;
use crate::app::widgets::form::{Form, primary_button};

/// A copy of the system with the new sizes, and what has changed in it.
struct SizingPreview {
    system: System,
    sizing: SizingOutcome,
}

impl SizingPreview {
    fn of(system: &System, rules: &SizingRules) -> Result<Self, Failure> {
        let mut system = system.clone();
        let sizing = SizingOutcome::apply(&mut system, rules)?;
        Ok(Self { system, sizing })
    }
}

#[derive(Default)]
pub struct SizingTab {
    study: CachedStudy<u64, SizingPreview>,
}

impl SizingTab {
    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        let [left, right] = areas::columns(ui, [1.0, 2.1]);

        let rules = session.project().shared().sizing;
        let mut edited_rules = rules;
        areas::scrolled(ui, left, "rules", |ui| show_rules(&mut Form::new(ui, session.units), &mut edited_rules));
        if edited_rules != rules {
            actions.edit_shared(move |shared| shared.sizing = edited_rules);
        }

        areas::confined(ui, right, "sizes", |ui| {
            let preview = self.study.result_or_show_status(ui, session, session.revision(), move |system, _| {
                SizingPreview::of(system, &rules)
            });
            if let Some(preview) = preview {
                show_preview(ui, session, actions, preview);
            }
        });
    }
}

fn show_rules(form: &mut Form<'_>, rules: &mut SizingRules) {
    let mut method = rules.method;
    if form.pick(
        "Method",
        &mut method,
        &[SizingMethod::Velocity, SizingMethod::EqualFriction, SizingMethod::StaticRegain],
        method_name,
    ) {
        *rules = rules.with_method(method);
    }
    form.pick(
        "Sizes",
        &mut rules.series,
        &[SizeSeries::Metric, SizeSeries::MetricExtended, SizeSeries::Inch],
        series_name,
    );

    form.edit("Velocity limit", &mut rules.velocity);
    match rules.method {
        SizingMethod::EqualFriction => form.edit("Friction rate", &mut rules.friction),
        SizingMethod::Velocity | SizingMethod::StaticRegain => {
            form.edit("Limit in outlets", &mut rules.outlet_velocity)
        }
    };
    if let Some(velocity) = form.optional("Least velocity", rules.least_velocity, "none") {
        rules.least_velocity = velocity;
    }
    if let Some(height) = form.optional("Height limit", rules.max_height, "none") {
        rules.max_height = height;
    }

    form.remark(
        "Sizes that follow their flows take these rules at once. To keep a duct's size, tick that in its inspector.",
    );
}

fn show_preview(
    ui: &mut Ui,
    session: &Session,
    actions: &mut Actions,
    SizingPreview { system, sizing }: &SizingPreview,
) {
    ui.horizontal(|ui| {
        if ui.add_enabled(sizing.changed > 0, primary_button("Apply these sizes")).clicked() {
            actions.apply(Edit::replace(system.clone()));
        }
        ui.add(Label::new(sizing.sentence(session.units)).wrap());
    });

    let mut form = Form::new(ui, session.units);
    for note in &sizing.notes {
        notes::show_in_form(&mut form, note);
    }

    let table = tables::size_changes(system, sizing, session.units);
    actions.select(table_view::show_sections(ui, &table, session));
}

fn method_name(method: SizingMethod) -> &'static str {
    match method {
        SizingMethod::Velocity => "Velocity",
        SizingMethod::EqualFriction => "Equal friction",
        SizingMethod::StaticRegain => "Static regain",
    }
}

fn series_name(series: SizeSeries) -> &'static str {
    match series {
        SizeSeries::Metric => "EN 1505, 1506",
        SizeSeries::MetricExtended => "EN, more sizes",
        SizeSeries::Inch => "Inches",
    }
}
