//! The Fan tab: the fan's curve against the system's curve, and what the fan costs to run.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::air_handler::HandlerDuty;
use airsplit_engine::study::duty::{FanDuty, NO_SINGLE_SYSTEM_CURVE, running_cost_sentence};
use airsplit_engine::study::energy;
use airsplit_engine::study::energy::EnergyRow;
use airsplit_model::network::{FanControl, SectionId, Source, SystemId};
use airsplit_model::note::Severity;
use airsplit_model::physics::fan::{Fan, FanPoint};
use airsplit_model::physics::tee::Direction;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Measure, Quantity, UnitSystem};
use airsplit_report::{Colour, tables};
use eframe::egui::{Label, Ui};
use egui_plot::{Corner, LineStyle, Points, VLine};

use super::{areas, charts, notes, table_view};
use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::state::study::CachedStudy;
use crate::app::widgets::form::Form;
use crate::app::widgets::{plots, theme};

/// The Notes tab has all the warnings.
const MAX_WARNINGS_SHOWN: usize = 2;

type EnergyStudy = CachedStudy<u64, Vec<EnergyRow>>;

#[derive(Default)]
pub struct FanTab {
    duty: CachedStudy<u64, FanDuty>,
    energy: EnergyStudy,
}

impl FanTab {
    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        if session.live.fans.len() > 1 {
            self.show_several_fans(ui, session, actions);
        } else {
            self.show_one_fan(ui, session, actions);
        }
    }

    fn show_one_fan(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        let [left, right] = areas::columns(ui, [1.0, 1.9]);
        let duty = areas::confined(ui, left, "curves", |ui| {
            let duty = self.duty.result_or_show_status(ui, session, session.revision(), FanDuty::of)?;
            show_curves(ui, session, duty);
            Some(duty)
        });

        areas::scrolled(ui, right, "costs", |ui| {
            show_running_cost(ui, session, &mut self.energy);
            if let Some(duty) = duty {
                show_part_loads(ui, session, actions, duty);
            }
            show_energy_settings(ui, session, actions);
        });
    }

    /// Each fan changes the resistance that the other fans meet, so there is no single system curve to draw.
    fn show_several_fans(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        let Some(solved) = session.live.results() else {
            notes::show(ui, session, actions);
            return;
        };

        let [left, right] = areas::columns(ui, [1.0, 1.1]);
        let clicked_fan = areas::confined(ui, left, "fans", |ui| show_table_of_fans(ui, session, solved));
        areas::scrolled(ui, right, "costs", |ui| {
            show_running_cost(ui, session, &mut self.energy);
            show_energy_settings(ui, session, actions);
        });
        actions.select(clicked_fan);
    }
}

/// Returns the section of a fan that was clicked.
fn show_table_of_fans(ui: &mut Ui, session: &Session, solved: &Solved) -> Option<SectionId> {
    let live = &session.live;
    let mut form = Form::new(ui, session.units);
    form.remark(NO_SINGLE_SYSTEM_CURVE);

    let warnings = live.notes.as_deref().unwrap_or_default().iter().filter(|note| note.severity == Severity::Warning);
    let fan_warnings = warnings.filter(|note| note.section.is_some_and(|id| live.fans.contains(&id)));
    for warning in fan_warnings.take(MAX_WARNINGS_SHOWN) {
        form.caution(&warning.text);
    }

    table_view::show_sections(ui, &tables::fans(session.system(), solved), session)
}

fn show_curves(ui: &mut Ui, session: &Session, duty: &FanDuty) {
    let units = session.units;
    let circuit = session.live.circuit();

    // A source with a fixed flow or a fixed pressure has no curve.
    let fan_curve: Vec<[f64; 2]> = match circuit.and_then(|circuit| circuit.installed_fan(0)) {
        Some(fan) => fan.points_to_draw().into_iter().map(|point| plot_point(point, units)).collect(),
        None => Vec::new(),
    };

    // The system's curve is cut off a little above the fan's curve, which would otherwise be squeezed flat.
    let mut system_curve: Vec<[f64; 2]> = duty.system_curve.iter().map(|&point| plot_point(point, units)).collect();
    if let Some(greatest_pressure) = fan_curve.iter().map(|&[_, pressure]| pressure).reduce(f64::max) {
        system_curve.retain(|&[_, pressure]| pressure <= 1.5 * greatest_pressure);
    }

    let [blue, orange, green] =
        [Colour::BLUE, Colour::ORANGE, Colour::GREEN].map(|colour| theme::text_colour(ui, colour));
    let text_colour = ui.visuals().text_color();
    let legend = charts::legend_in(if fan_curve.is_empty() { Corner::LeftTop } else { Corner::LeftBottom });
    let y_axis_name = units.heading(pressure_name(session), Measure::Pressure);

    plots::plot("fan", units.heading("Flow", Measure::Flow), y_axis_name).legend(legend).show(ui, |plot| {
        if !fan_curve.is_empty() {
            plot.line(plots::line("Fan", fan_curve, blue));
        }
        plot.line(plots::line("System", system_curve, orange));

        if let Some(circuit) = circuit {
            let design_flow = VLine::new("Design flow", units.value(circuit.design_flow()));
            plot.vline(design_flow.color(green).style(LineStyle::dashed_loose()));
        }
        if let Some(solved) = session.live.results() {
            let point = plot_point(FanPoint { flow: solved.total_flow(), pressure: solved.source_pressure() }, units);
            plot.points(Points::new("Operating point", vec![point]).radius(5.0).color(text_colour));
        }
    });
}

fn plot_point(point: FanPoint, units: UnitSystem) -> [f64; 2] {
    [units.value(point.flow), units.value(point.pressure)]
}

/// A fan that blows into a duct is rated by total pressure. A fan with an open outlet is rated by static pressure.
fn pressure_name(session: &Session) -> &'static str {
    let is_total = session.live.circuit().is_some_and(|circuit| circuit.fans[0].ducted_side == Direction::Supply);
    if session.system().duty_is_external() {
        if is_total { "External total pressure" } else { "External static pressure" }
    } else if is_total {
        "Total pressure"
    } else {
        "Fan static pressure"
    }
}

fn show_running_cost(ui: &mut Ui, session: &Session, energy_study: &mut EnergyStudy) {
    let handlers = HandlerDuty::all(session.project(), &session.results());
    if !handlers.is_empty() {
        table_view::show_short(ui, &tables::air_handlers(&handlers), session.units);
        ui.separator();
    }
    if let Some(solved) = session.live.results() {
        ui.add(Label::new(running_cost_sentence(session.system(), solved, session.units)).wrap());
    }
    if session.system().duty_is_external() {
        ui.add(Label::new(energy::EXTERNAL_PRESSURE_REMARK).wrap());
    }
    if !session.live.is_waiting_for_release() {
        show_energy_table(ui, session, energy_study);
    }
}

/// The table covers every system, because a supply fan and an extract fan are rated together.
fn show_energy_table(ui: &mut Ui, session: &Session, study: &mut EnergyStudy) {
    let rows = study.poll(ui.ctx(), session, session.revision(), || {
        let project = session.project().clone();
        let results: Vec<(SystemId, Solved)> =
            session.results().into_iter().map(|(id, solved)| (id, solved.clone())).collect();
        move |_: &Progress| {
            let results: Vec<(SystemId, &Solved)> = results.iter().map(|(id, solved)| (*id, solved)).collect();
            Ok(energy::rows(&project, &results))
        }
    });
    let Some(rows) = rows else { return };

    table_view::show_short(ui, &tables::energy(session.project(), rows.clone()), session.units);
    if rows.iter().any(|row| row.filters.is_some()) {
        Form::new(ui, session.units).remark(energy::SAME_FLOW_REMARK);
    }
    ui.separator();
}

/// Compares throttling with speed control, and offers the speed that gives the design flow.
fn show_part_loads(ui: &mut Ui, session: &Session, actions: &mut Actions, duty: &FanDuty) {
    let Some(design_load) = duty.part_loads.first() else {
        ui.weak("Choose a fan curve as the source, under System, to compare throttling with speed control.");
        return;
    };

    let table = tables::part_loads(duty);
    ui.weak(table.title);
    table_view::show(ui, &table, session);

    let network = &session.system().network;
    let follows_speed = network.fans().all(|fan| network.operation(fan).control == FanControl::AsSet);
    let Some(speed) = design_load.speed.map(Quantity::storable).filter(|_| follows_speed) else { return };
    let label = format!("Set the speed to {}, which gives the design total", session.units.show(speed));
    if ui.button(label).clicked() {
        actions.edit(move |system| {
            if let Source::Fan(fan) = system.source() {
                system.set_source(Source::Fan(Fan { speed, ..fan.clone() }));
            }
        });
    }
}

fn show_energy_settings(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let mut form = Form::new(ui, session.units);
    let mut basis = session.system().shared.energy_basis();

    let mut has_changed = form.edit("Efficiency", &mut basis.efficiency);
    has_changed |= form.edit("Hours a year", &mut basis.running_per_year);
    has_changed |= form.edit("Price of a kWh", &mut basis.price);
    if has_changed {
        actions.edit_shared(move |shared| shared.set_energy_basis(basis));
    }

    form.remark(
        "Unless the fan's curve gives its power, one efficiency is assumed at every speed and flow. \
         SFP is the power drawn over the flow.",
    );
}
