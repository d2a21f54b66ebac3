//! The Cases tab: every case's duty, verdict, noise and energy, their points on the fan's curve, and the fan's control.

use std::ops::Range;

use airsplit_engine::study::Failure;
use airsplit_engine::study::Objection;
use airsplit_engine::study::cases::{
    CaseFigures, CaseResults, CaseRow, ControlOption, ControlStrategy, compare_fan_controls,
};
use airsplit_model::drawing::labels::abridged;
use airsplit_model::network::{Project, SystemId};
use airsplit_model::note::NAMES_SHOWN;
use airsplit_model::physics::fan::FanPoint;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Measure, UnitSystem};
use airsplit_report::{Colour, tables};
use eframe::egui::{Button, Context, Grid, Label, RichText, ScrollArea, Ui};
use egui_plot::{Corner, Points};

use super::{areas, charts, table_view};
use crate::app::commands::action::{Action, Actions};
use crate::app::commands::command::Command;
use crate::app::edits::edit::ProjectItem;
use crate::app::state::session::Session;
use crate::app::state::study::{CachedStudy, WAITING_FOR_RELEASE};
use crate::app::widgets::{plots, theme};

/// Beyond this many cases, only the shown case has its curve.
const MAX_CURVES: usize = 6;

#[derive(Default)]
pub struct CasesTab {
    verdicts: CachedStudy<u64, CaseResults>,
    results: CachedStudy<u64, CaseResults>,
    fan_controls: CachedStudy<u64, Vec<ControlOption>>,
}

type CaseStudy = fn(&Project, &[SystemId], Range<usize>, &Progress) -> Result<CaseResults, Failure>;

fn poll_cases<'a>(
    cache: &'a mut CachedStudy<u64, CaseResults>,
    study: CaseStudy,
    context: &Context,
    session: &Session,
) -> Option<&'a CaseResults> {
    cache.poll(context, session, session.revision(), || {
        let project = session.document().project().clone();
        move |progress: &Progress| {
            let mut systems = project.system_ids();
            systems.retain(|&id| !project[id].network.is_empty() && !project[id].has_only_unconnected_elements());
            study(&project, &systems, project.shared().running_cases(), progress)
        }
    })
}

impl CasesTab {
    /// These follow every edit, so they leave out the noise, which costs several times what the flows do.
    pub fn verdicts(&mut self, context: &Context, session: &Session) -> Option<&CaseResults> {
        // A drag solves only the case that is shown, so that it costs the same however many there are.
        if session.document().is_in_gesture() {
            return None;
        }
        poll_cases(&mut self.verdicts, CaseResults::without_noise, context, session)
    }

    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        if session.document().is_in_gesture() {
            ui.weak(WAITING_FOR_RELEASE);
            return;
        }
        if !session.project().shared().has_several_cases() {
            ui.weak("The project has one case. Another can hold other flows and fan speeds, such as for the night.");
            actions.run(Command::AddCase.button(ui, session, Button::new("Add a case")));
            return;
        }
        self.results.show_status(ui, session);
        let options = self.fan_controls.poll(ui.ctx(), session, session.revision(), || {
            let system = session.system().clone();
            move |progress: &Progress| compare_fan_controls(&system, progress)
        });
        let options = options.cloned().unwrap_or_default();
        let Some(results) = poll_cases(&mut self.results, CaseResults::of, ui.ctx(), session) else { return };

        let [left, right] = areas::columns(ui, [2.9, 1.0]);
        areas::scrolled(ui, left, "table", |ui| {
            let sentences = results.sentences(session.project(), session.units);
            let Some((year, worst_cases)) = sentences.split_first() else { return };
            ui.add(Label::new(format!("{year}{}", saving_sentence(&options, session.units))).wrap());
            show_table(ui, session, results, actions);
            show_fan_controls(ui, session, &options, actions);
            for sentence in worst_cases {
                ui.add(Label::new(sentence).wrap());
            }
        });
        areas::confined(ui, right, "points", |ui| show_points(ui, session, results));
    }
}

/// A click on a case's name shows that case.
fn show_table(ui: &mut Ui, session: &Session, results: &CaseResults, actions: &mut Actions) {
    let units = session.units;
    let table = tables::cases_in_brief(session.project(), results, units);
    ScrollArea::horizontal().id_salt("cases").show(ui, |ui| {
        Grid::new("cases").striped(true).min_col_width(24.0).min_row_height(16.0).spacing([10.0, 2.0]).show(ui, |ui| {
            for column in &table.columns {
                ui.label(RichText::new(format!("{}\n{}", column.title, column.symbol(units))).small().strong());
            }
            ui.end_row();
            for (index, row) in results.rows.iter().enumerate() {
                for (column, text) in table.columns.iter().zip(table.shown_row(index, units)) {
                    if column.key == "case" {
                        if ui.selectable_label(row.case == session.case(), abridged(&text)).clicked() {
                            actions.push(Action::GoTo(ProjectItem::System(row.system)));
                            actions.push(Action::ShowCase(row.case));
                        }
                    } else if column.key == "verdict" {
                        let (short, colour) = if row.is_balanced() {
                            ("✓ Balanced", Colour::GREEN)
                        } else if is_only_too_slow(row) {
                            ("⚠ Air too slow", Colour::ORANGE)
                        } else {
                            ("⚠ Not balanced", Colour::ORANGE)
                        };
                        let short =
                            if row.figures.as_ref().is_ok_and(|figures| figures.is_off) { &text } else { short };
                        ui.label(RichText::new(short).color(theme::text_colour(ui, colour))).on_hover_text(&text);
                    } else if let ("noise", Some((excess, _place))) = (column.key, text.split_once(" in ")) {
                        ui.label(excess).on_hover_text(&text);
                    } else {
                        ui.label(text);
                    }
                }
                ui.end_row();
            }
        });
    });
    // The table shows an outlet that is off design, and air that is too slow, but no other reason.
    let has_hidden_reason = |row: &&CaseRow| {
        !row.is_balanced()
            && !is_only_too_slow(row)
            && !row.figures.as_ref().is_ok_and(|figures| figures.verdict.outside > 0)
    };
    for row in results.rows.iter().filter(has_hidden_reason).take(NAMES_SHOWN) {
        let name = abridged(&session.project().shared().case_at(row.case).name);
        ui.add(
            Label::new(RichText::new(format!("{name} – {}.", row.verdict_text(session.project(), units))).small())
                .wrap(),
        );
    }
}

/// Points to the table of fan controls, which a low panel may hide.
fn saving_sentence(options: &[ControlOption], units: UnitSystem) -> String {
    let reset = options.iter().find(|option| option.strategy == ControlStrategy::Reset);
    reset.and_then(|reset| reset.saving).map_or(String::new(), |saving| {
        format!(" Pressure reset saves {} on a fixed speed: see below.", units.show(saving))
    })
}

fn is_only_too_slow(row: &CaseRow) -> bool {
    let verdict = row.figures.as_ref().map(|figures| figures.verdict);
    verdict.is_ok_and(|verdict| verdict.outside == 0 && matches!(verdict.objection, Some(Objection::TooSlow(_))))
}

fn show_fan_controls(ui: &mut Ui, session: &Session, options: &[ControlOption], actions: &mut Actions) {
    if options.is_empty() {
        return;
    }
    ui.separator();
    table_view::show_short(ui, &tables::fan_controls(session.system(), options), session.units);
    ui.horizontal(|ui| {
        for &ControlOption { strategy, .. } in options {
            let label = match strategy {
                ControlStrategy::BestSensor(..) => "Use the best sensor",
                ControlStrategy::Reset => "Use pressure reset",
                ControlStrategy::Fixed | ControlStrategy::OwnSensor(..) => continue,
            };
            if ui.button(label).clicked() {
                actions.edit(move |system| strategy.apply(system));
            }
        }
    });
}

/// The active system's cases, each on its first fan's curve at that case's speed.
fn show_points(ui: &mut Ui, session: &Session, results: &CaseResults) {
    let units = session.units;
    let plotted = |point: &FanPoint| [units.value(point.flow), units.value(point.pressure)];
    let cases: Vec<(usize, &CaseFigures)> = results.of_system(session.active()).collect();
    let [blue, muted] = [Colour::BLUE, Colour::MUTED].map(|colour| theme::text_colour(ui, colour));
    let has_few_cases = cases.len() <= MAX_CURVES;

    let plot = plots::plot("cases", units.heading("Flow", Measure::Flow), units.heading("Pressure", Measure::Pressure));
    let has_curves = cases.iter().any(|(_, figures)| !figures.curve.is_empty());
    let free_corner = if has_curves { Corner::RightTop } else { Corner::LeftTop };
    let plot = plot.x_grid_spacer(|input| plots::grid_marks(&input, 4));
    plot.include_x(0.0).include_y(0.0).legend(charts::legend_in(free_corner)).show(ui, |plot| {
        for &(case, figures) in &cases {
            let is_shown = case == session.case();
            let colour = if is_shown { blue } else { muted };
            if is_shown || has_few_cases {
                plot.line(plots::line("", figures.curve.iter().map(plotted).collect::<Vec<_>>(), colour));
            }
            let name = if is_shown {
                abridged(&session.project().shared().case.name).to_string()
            } else {
                "Other cases".to_owned()
            };
            plot.points(
                Points::new(name, vec![plotted(&figures.point)]).radius(if is_shown { 5.0 } else { 3.5 }).color(colour),
            );
        }
    });
}
