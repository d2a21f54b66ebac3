//! Standard sizes, before and after.

use airsplit_engine::study::sizing::{Method, Rules, Series, Sizing};
use airsplit_model::network::System;
use airsplit_model::note::Level;
use airsplit_model::progress::Progress;
use airsplit_report::tables;
use eframe::egui::{Label, Ui};

use super::{areas, table};
use crate::app::commands::action::Actions;
use crate::app::edits::edit::Edit;
use crate::app::state::job::Study;
use crate::app::state::session::Session;
use crate::app::widgets::form::{Form, primary};

#[derive(Default)]
pub struct State {
    study: Study<u64, (System, Sizing)>,
}

fn method_name(method: Method) -> &'static str {
    match method {
        Method::Velocity => "Velocity",
        Method::EqualFriction => "Equal friction",
        Method::StaticRegain => "Static regain",
    }
}

fn series_name(series: Series) -> &'static str {
    match series {
        Series::Metric => "EN 1505, 1506",
        Series::MetricExtended => "EN, more sizes",
        Series::Inch => "Inches",
    }
}

fn settings(form: &mut Form<'_>, rules: &mut Rules) {
    let mut method = rules.method;
    if form.pick("Method", &mut method, &[Method::Velocity, Method::EqualFriction, Method::StaticRegain], method_name) {
        *rules = rules.with_method(method);
    }
    form.pick("Sizes", &mut rules.series, &[Series::Metric, Series::MetricExtended, Series::Inch], series_name);
    form.edit("Velocity limit", &mut rules.velocity);
    match rules.method {
        Method::EqualFriction => form.edit("Friction rate", &mut rules.friction),
        _ => form.edit("Limit in outlets", &mut rules.outlet_velocity),
    };
    rules.least_velocity =
        form.optional("Least velocity", rules.least_velocity, "none").unwrap_or(rules.least_velocity);
    rules.max_height = form.optional("Height limit", rules.max_height, "none").unwrap_or(rules.max_height);
    form.remark(
        "Sizes that follow their flows take these rules at once. To keep a duct's size, tick that in its inspector.",
    );
}

impl State {
    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        let [left, right] = areas::columns(ui, [1.0, 2.1]);
        let (rules, mut edited) = (session.project().shared().sizing, session.project().shared().sizing);
        areas::scrolled(ui, left, "rules", |ui| settings(&mut Form::new(ui, session.units), &mut edited));
        if edited != rules {
            actions.edit_shared(move |shared| shared.sizing = edited);
        }
        areas::confined(ui, right, "sizes", |ui| {
            let resize = move |system: &System, _: &Progress| {
                let mut sized = system.clone();
                Sizing::apply(&mut sized, &rules).map(|sizing| (sized, sizing))
            };
            let Some((sized, sizing)) = self.study.show(ui, session, session.revision(), resize) else {
                return;
            };
            let header = |ui: &mut Ui| -> bool {
                let wanted = ui.add_enabled(sizing.changed > 0, primary("Apply these sizes")).clicked();
                ui.add(Label::new(sizing.sentence(session.units)).wrap());
                wanted
            };
            let wanted = ui.horizontal(header).inner;
            let mut form = Form::new(ui, session.units);
            for note in &sizing.notes {
                if note.level == Level::Warning { form.caution(&note.text) } else { form.remark(&note.text) }
            }
            let clicked = table::section_table(ui, &tables::size_changes(sized, sizing, session.units), session);
            actions.select(clicked);
            if wanted {
                actions.apply(Edit::replace(sized.clone()));
            }
        });
    }
}
