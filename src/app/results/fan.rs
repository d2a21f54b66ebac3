//! The fan against the system, and what it costs to run.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::duty::{Duty, NO_ONE_CURVE, running_cost};
use airsplit_engine::study::energy;
use airsplit_engine::study::energy::EnergyRow;
use airsplit_model::network::{Source, SystemId};
use airsplit_model::note::{Level, Note};
use airsplit_model::physics::fan::{Fan, FanPoint};
use airsplit_model::physics::tee::Direction;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Measure, Quantity};
use airsplit_report::{Colour, tables};
use eframe::egui::{Label, Ui};
use egui_plot::{LineStyle, Points, VLine};

use super::{areas, notes, table};
use crate::app::commands::action::Actions;
use crate::app::state::job::Study;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;
use crate::app::widgets::{plots, theme};

fn curves(ui: &mut Ui, session: &Session, duty: &Duty) {
    let units = session.units;
    let point = |point: FanPoint| -> [f64; 2] { [units.value(point.flow), units.value(point.pressure)] };
    let [blue, orange, green] =
        [Colour::BLUE, Colour::ORANGE, Colour::GREEN].map(|colour| theme::text_colour(ui, colour));
    let installed = session.live.circuit().and_then(|circuit| circuit.installed(0));
    let fan: Vec<[f64; 2]> = installed.map(|fan| fan.traced()).unwrap_or_default().into_iter().map(point).collect();
    let top = fan.iter().map(|point| 1.5 * point[1]).reduce(f64::max).unwrap_or(f64::INFINITY);
    let system: Vec<[f64; 2]> = duty.system_curve.iter().copied().map(point).filter(|point| point[1] <= top).collect();
    let now = session
        .live
        .results()
        .map(|solved| point(FanPoint { flow: solved.total_flow(), pressure: solved.source_pressure() }));
    let (design, ink) =
        (session.live.circuit().map(|circuit| units.value(circuit.design_flow())), ui.visuals().text_color());
    let legend = egui_plot::Legend::default()
        .position(if fan.is_empty() { egui_plot::Corner::LeftTop } else { egui_plot::Corner::LeftBottom })
        .text_style(eframe::egui::TextStyle::Small);
    let is_total = session.live.circuit().is_some_and(|circuit| circuit.fans[0].ducted == Direction::Supply);
    let pressure = match (session.system().duty_is_external(), is_total) {
        (false, true) => "Total pressure",
        (false, false) => "Fan static pressure",
        (true, true) => "External total pressure",
        (true, false) => "External static pressure",
    };
    plots::plot("fan", units.heading("Flow", Measure::Flow), units.heading(pressure, Measure::Pressure))
        .legend(legend)
        .show(ui, |plot| {
            if !fan.is_empty() {
                plot.line(plots::line("Fan", fan, blue));
            }
            plot.line(plots::line("System", system, orange));
            design.into_iter().for_each(|flow| {
                plot.vline(VLine::new("Design flow", flow).color(green).style(LineStyle::dashed_loose()))
            });
            now.into_iter()
                .for_each(|now| plot.points(Points::new("Operating point", vec![now]).radius(5.0).color(ink)));
        });
}

/// Of every system, since a supply and an extract fan are rated together.
fn energy(ui: &mut Ui, session: &Session, study: &mut Study<u64, Vec<EnergyRow>>) {
    if session.live.notes.is_none() {
        return;
    }
    let prepare = || {
        let project = session.project().clone();
        let results: Vec<(SystemId, Solved)> = session.results().into_iter().map(|(id, it)| (id, it.clone())).collect();
        move |_: &Progress| Ok(energy::rows(&project, &results.iter().map(|(id, it)| (*id, it)).collect::<Vec<_>>()))
    };
    if let Some(rows) = study.poll(ui.ctx(), session, session.revision(), prepare) {
        table::short_table(ui, &tables::energy(session.project(), rows.clone()), session.units);
        if rows.iter().any(|row| row.filters.is_some()) {
            Form::new(ui, session.units).remark(energy::SAME_FLOW);
        }
        ui.separator();
    }
}

fn costs(
    ui: &mut Ui,
    session: &Session,
    actions: &mut Actions,
    duty: Option<&Duty>,
    rows: &mut Study<u64, Vec<EnergyRow>>,
) {
    let units = session.units;
    let cost = session.live.results().map(|solved| running_cost(session.system(), solved, units));
    cost.into_iter().for_each(|cost| {
        ui.add(Label::new(cost).wrap());
    });
    if session.system().duty_is_external() {
        ui.add(Label::new(energy::EXTERNAL).wrap());
    }
    energy(ui, session, rows);
    let speed = duty.and_then(|duty| duty.part_loads.first()?.speed).map(Quantity::storable);
    match duty {
        Some(duty) if !duty.part_loads.is_empty() => {
            let loads = tables::part_loads(duty);
            ui.weak(loads.title);
            table::table(ui, &loads, session, None);
        }
        Some(_) => {
            ui.weak("Choose a fan curve as the source, under System, to compare throttling with speed control.");
        }
        None => {}
    }
    if let Some(speed) = speed.filter(|&speed| {
        ui.button(format!("Set the speed to {}, which gives the design total", units.show(speed))).clicked()
    }) {
        actions.edit(move |system| {
            if let Source::Fan(fan) = system.source() {
                system.set_source(Source::Fan(Fan { speed, ..fan.clone() }));
            }
        });
    }
    let (mut form, mut operation) = (Form::new(ui, units), session.system().shared.energy_basis());
    if form.edit("Efficiency", &mut operation.efficiency)
        | form.edit("Hours a year", &mut operation.running_per_year)
        | form.edit("Price of a kWh", &mut operation.price)
    {
        actions.edit_shared(move |shared| shared.set_energy_basis(operation));
    }
    form.remark("Unless the fan's curve gives its power, one efficiency is assumed at every speed and flow. SFP is the power drawn over the flow.");
}

/// Each fan changes what the others meet, so there is no one system curve to draw.
fn several(ui: &mut Ui, session: &Session, actions: &mut Actions, rows: &mut Study<u64, Vec<EnergyRow>>) {
    let Some(solved) = session.live.results() else { return notes::show(ui, session, actions) };
    let [left, right] = areas::columns(ui, [1.0, 1.1]);
    let clicked = areas::confined(ui, left, "fans", |ui| {
        let mut form = Form::new(ui, session.units);
        form.remark(NO_ONE_CURVE);
        let is_of_fan = |note: &&Note| {
            note.level == Level::Warning && note.section.is_some_and(|id| session.live.fans.contains(&id))
        };
        session.live.notes.iter().flatten().filter(is_of_fan).take(2).for_each(|note| form.caution(&note.text));
        table::section_table(ui, &tables::fans(session.system(), solved), session)
    });
    areas::scrolled(ui, right, "costs", |ui| costs(ui, session, actions, None, rows));
    actions.select(clicked);
}

#[derive(Default)]
pub struct State {
    duty: Study<u64, Duty>,
    energy: Study<u64, Vec<EnergyRow>>,
}

impl State {
    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        if session.live.fans.len() > 1 {
            return several(ui, session, actions, &mut self.energy);
        }
        let [left, right] = areas::columns(ui, [1.0, 1.9]);
        let duty = areas::confined(ui, left, "curves", |ui| {
            self.duty.show(ui, session, session.revision(), Duty::of).inspect(|duty| curves(ui, session, duty))
        });
        areas::scrolled(ui, right, "costs", |ui| costs(ui, session, actions, duty, &mut self.energy));
    }
}
