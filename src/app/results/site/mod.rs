//! The Site tab: what was measured on site, and the steps that follow from it.

mod readings;

use airsplit_engine::study::pass::Pass;
use airsplit_engine::study::site::next_readings_note;
use airsplit_model::network::{Source, System};
use airsplit_model::physics::tee::Direction;
use airsplit_report::{Chapter, tables};
use eframe::egui::{Button, Ui};
pub use readings::paste_readings;

use super::{areas, table_view};
use crate::app::commands::action::Actions;
use crate::app::commands::command::{Command, Export};
use crate::app::state::session::Session;
use crate::app::state::study::CachedStudy;
use crate::app::widgets::form::{Form, primary_button};

#[derive(Clone, Copy, PartialEq)]
enum SiteTable {
    Readings,
    Log,
    Steps,
}

#[derive(Default)]
pub struct SiteTab {
    pass: CachedStudy<u64, Option<Pass>>,
    /// The table that was chosen, with the last round of the log at that time.
    chosen: Option<(u32, SiteTable)>,
    /// The advice on what to read next, with the revision that it is for.
    next_readings: Option<(u64, Option<String>)>,
}

impl SiteTab {
    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        let [left, right] = areas::columns(ui, [1.0, 2.2]);
        areas::scrolled(ui, left, "steps", |ui| {
            show_commands(ui, session, actions);
            self.show_next_readings(ui, session);
            show_fields(ui, session, actions);
            show_resets(ui, session, actions);
        });
        areas::confined(ui, right, "readings", |ui| match self.choose_table(ui, session, actions) {
            SiteTable::Steps => self.show_steps(ui, session),
            SiteTable::Readings => readings::show(ui, session, actions),
            SiteTable::Log => table_view::show(ui, &tables::site_log(session.system(), session.units), session),
        });
    }

    /// There is a choice only once a round has been logged. A new round goes back to the table that comes next.
    fn choose_table(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) -> SiteTable {
        let system = session.system();
        let round = system.last_round();
        if round == 0 {
            return SiteTable::Readings;
        }
        let may_have_steps = !system.stands_as_set();
        let mut table = match self.chosen {
            Some((then, table)) if then == round && (may_have_steps || table != SiteTable::Steps) => table,
            _ if may_have_steps => SiteTable::Steps,
            _ => SiteTable::Readings,
        };
        ui.horizontal(|ui| {
            ui.selectable_value(&mut table, SiteTable::Readings, "Readings");
            ui.selectable_value(&mut table, SiteTable::Log, "Log");
            if may_have_steps {
                ui.selectable_value(&mut table, SiteTable::Steps, "Steps");
                let print = Command::Export(Export::SiteSheet(Chapter::Steps));
                actions.run(print.button(ui, session, Button::new("Print the steps…")));
            }
        });
        self.chosen = Some((round, table));
        table
    }

    fn show_steps(&mut self, ui: &mut Ui, session: &Session) {
        let plan = |system: &System, progress: &_| Pass::of(system, &[], progress);
        match self.pass.result_or_show_status(ui, session, session.revision(), plan) {
            Some(Some(pass)) if pass.has_work() => {
                table_view::show(ui, &tables::steps(session.system(), pass, session.units), session);
            }
            Some(_) => drop(ui.label("Nothing is left to set. Read the outlets again.")),
            None => {}
        }
    }

    fn show_next_readings(&mut self, ui: &mut Ui, session: &Session) {
        if self.next_readings.as_ref().is_none_or(|&(revision, _)| revision != session.revision()) {
            let note = session.live.results().and_then(|solved| next_readings_note(session.system(), solved));
            self.next_readings = Some((session.revision(), note.map(|note| note.text)));
        }
        if let Some((_, Some(text))) = &self.next_readings {
            Form::new(ui, session.units).remark(text);
        }
    }
}

fn show_commands(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    if session.system().last_round() == 0 {
        Form::new(ui, session.units).remark(
            "Set the controls here as they stand on site. Then type or paste the measured flows; some may be missing.",
        );
    }
    ui.horizontal_wrapped(|ui| {
        actions.run(Command::Ladder.button(ui, session, primary_button("Ladder view")));
        actions.run(Command::BalanceReadings.button(ui, session, Button::new("Fit, and work out the aims")));
        actions.run(Command::OpenReadings.button(ui, session, Button::new("Read a balancing report…")));
        let record = Command::Export(Export::SiteSheet(Chapter::Commissioning));
        actions.run(record.button(ui, session, Button::new("Export the record…")));
    });
}

fn show_fields(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let system = session.system();
    let mut form = Form::new(ui, session.units);
    let pressure_name = if system.kind() == Direction::Exhaust { "Fan suction" } else { "Fan pressure" };
    if let Some(pressure) = form.optional(pressure_name, system.measured_pressure, "not known") {
        actions.edit(move |system| system.measured_pressure = pressure);
    }
    if matches!(system.source(), Source::Fan(_))
        && let Some(speed) = form.optional("Measured speed", system.measured_speed, "as set")
    {
        actions.edit(move |system| system.set_measured_speed(speed));
    }
    if let Some(spread) = form.quantity("Readings off by ±", system.shared.reading_spread) {
        actions.edit_shared(move |shared| shared.reading_spread = spread);
    }
    if let Some(instruments) = form.text("Instruments", &system.shared.details.instruments) {
        actions.edit_shared(move |shared| shared.details.instruments = instruments);
    }
    if let Some(name) = form.text("Measured by", &system.shared.details.measured_by) {
        actions.edit_shared(move |shared| shared.details.measured_by = name);
    }
}

fn show_resets(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let network = &session.system().network;
    let has_earlier_rounds = session.live.outlets.iter().any(|&id| network[id].outlet.first_reading.is_some());
    ui.horizontal_wrapped(|ui| {
        actions.run(Command::FitReadings.button(ui, session, Button::new("Fit only")));
        if ui.button("Remove all corrections").clicked() {
            actions.edit(System::clear_corrections);
        }
        if ui.button("Clear the readings").clicked() {
            actions.edit(System::clear_readings);
        }
        if has_earlier_rounds && ui.button("Forget all rounds").clicked() {
            actions.edit(System::forget_readings);
        }
    });
}
