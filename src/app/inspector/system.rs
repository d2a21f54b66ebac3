//! The settings of the project as a whole.

use eframe::egui::Button;

use crate::app::action::Actions;
use crate::app::command::Command;
use crate::app::session::Session;
use crate::app::widgets::{Field, Form, complain};
use crate::files::{self, lists};
use crate::network::{AirSpec, Project, Source};
use crate::physics::fan::{Fan, FanCurve, FanPoint, PressureKind};
use crate::physics::separator::{SeparatorLaw, SeparatorTable};
use crate::physics::tee::Direction;
use crate::units::{Density, Flow, Length, Pressure, Quantity, Temperature, Units, round_significant};

fn set<T: 'static>(actions: &mut Actions, value: Option<T>, set: impl FnOnce(&mut Project, T) + 'static) {
    if let Some(value) = value {
        actions.edit(move |project| set(project, value));
    }
}

/// A list that can be typed or pasted. What cannot be read stays in the box, to be mended.
fn list<T>(form: &mut Form<'_>, name: &str, shown: &str, parse: impl FnOnce(&str) -> Result<T, String>) -> Option<T> {
    let key = form.ui.make_persistent_id((name, shown, "refused"));
    let refused: Option<(String, String)> = form.ui.data(|data| data.get_temp(key));
    let text: &str = refused.as_ref().map_or(shown, |(text, _)| text);
    let typed: Option<String> =
        Field { rows: 5, width: form.ui.available_width() - 10.0, ..Field::new(name, text) }.show(form.ui);
    refused.iter().for_each(|(_, cause)| form.caution(&format!("Not in use: {cause}.")));
    let typed: String = typed?;
    form.ui.data_mut(|data| data.remove::<(String, String)>(key));
    parse(&typed)
        .map_err(|cause| {
            complain(form.ui.ctx(), format!("{name} was not changed: {cause}."));
            form.ui.data_mut(|data| data.insert_temp(key, (typed.clone(), cause)));
        })
        .ok()
}

fn source_name(source: &Source) -> &'static str {
    match source {
        Source::DesignFlow => "The design total",
        Source::Flow(_) => "A fixed flow",
        Source::Pressure(_) => "A fixed pressure",
        Source::Fan(_) => "A fan curve",
    }
}

/// Each kind of source, set to about where the system runs now.
fn sources(session: &Session) -> Vec<Source> {
    let (flow, pressure): (f64, f64) =
        session.live.results().map_or((0.0, 0.0), |solved| (solved.total_flow().0, solved.source_pressure().0));
    let flow: Flow = Flow(round_significant(flow.max(0.01) * 3600.0, 4) / 3600.0).storable();
    let pressure: Pressure = Pressure(round_significant(pressure.max(1.0), 3));
    let points = [(0.0, 1.3), (1.0, 1.0), (2.0, 0.1)]
        .map(|(more, share)| FanPoint { flow: (flow * more).storable(), pressure: (pressure * share).storable() });
    // The kind of pressure that the ducts get, so that the operating point stays.
    let kind =
        if session.project().direction == Direction::Supply { PressureKind::Total } else { PressureKind::Static };
    let fan =
        FanCurve::new(points.map(|point| (point, None)).to_vec(), kind).ok().map(|curve| Source::Fan(Fan::new(curve)));
    [Source::DesignFlow, Source::Flow(flow), Source::Pressure(pressure)].into_iter().chain(fan).collect()
}

fn fan(form: &mut Form<'_>, fan: &Fan) -> Option<Fan> {
    let (units, mut fan): (Units, Fan) = (form.units, fan.clone());
    let mut changed: bool = form.edit("Fan speed", &mut fan.speed) | form.edit("Top speed", &mut fan.top_speed);
    form.remark("Type or paste its curve in standard air: flow, total or static pressure, and perhaps power.");
    let read = |text: &str| files::fan::read_typed(text, units).map_err(|error| error.problems[0].clone());
    if let Some(typed) = list(form, "Fan curve", &files::fan::to_text(&fan.curve, units), read) {
        (fan.curve, changed) = (typed.curve, true);
    }
    changed.then_some(fan)
}

fn source(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let directions: [(Direction, &str); 2] = [(Direction::Supply, "Supply"), (Direction::Exhaust, "Exhaust")];
    let direction: Option<Direction> =
        form.choice("Kind", directions[session.project().direction as usize].1, &directions);
    set(actions, direction, |project, direction| project.direction = direction);
    let (offered, current): (Vec<Source>, &Source) = (sources(session), &session.project().source);
    let options: Vec<(&Source, &str)> = offered.iter().map(|source| (source, source_name(source))).collect();
    let chosen: Option<Source> = form
        .choice("Source", source_name(current), &options)
        .filter(|chosen| source_name(chosen) != source_name(current))
        .cloned();
    let edited: Option<Source> = match current {
        Source::DesignFlow => None,
        Source::Flow(flow) => form.quantity("Total flow", *flow).map(Source::Flow),
        Source::Pressure(pressure) => form.quantity("Total pressure", *pressure).map(Source::Pressure),
        Source::Fan(current) => fan(form, current).map(Source::Fan),
    };
    if matches!(current, Source::Fan(_)) {
        actions.run(Command::OpenFan.button(form.ui, session, Button::new("Read it from a file…")));
    }
    set(actions, chosen.or(edited), |project, source| project.source = source);
    set(actions, form.quantity("Wind on intake", session.project().wind), |project, wind| project.wind = wind);
    set(actions, form.quantity("Tolerance ±", session.project().tolerance), |project, tolerance| {
        project.tolerance = tolerance
    });
}

fn air(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let name = |air: AirSpec| -> &'static str {
        match air {
            AirSpec::Standard => "Standard",
            AirSpec::Density(_) => "By density",
            AirSpec::Site { .. } => "By site conditions",
        }
    };
    let mut air: AirSpec = session.project().air;
    let kinds: [AirSpec; 3] = [
        AirSpec::Standard,
        AirSpec::Site { temperature: Temperature(20.0), altitude: Length(0.0) },
        AirSpec::Density(Density(1.2)),
    ];
    let changed: bool = form.pick("Air", &mut air, &kinds, name)
        | match &mut air {
            AirSpec::Standard => false,
            AirSpec::Density(density) => form.edit("Density", density),
            AirSpec::Site { temperature, altitude } => {
                form.edit("Temperature", temperature) | form.edit("Altitude", altitude)
            }
        };
    if !matches!(air, AirSpec::Density(_)) {
        form.result("Density", air.air().density);
    }
    set(actions, changed.then_some(air), |project, air| project.air = air);
}

fn separator_law(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let mut law: SeparatorLaw = session.project().separator_law;
    if form.pick("Separator law", &mut law, &SeparatorLaw::ALL, SeparatorLaw::name) {
        actions.edit(move |project| {
            project.separator_law = law;
            if law == SeparatorLaw::Table {
                project.separator_table.get_or_insert_with(SeparatorTable::paper);
            }
        });
    }
    let Some(table) = session.project().separator_table.as_ref().filter(|_| law == SeparatorLaw::Table) else {
        return form.remark(law.caveat());
    };
    form.remark("On each line: b/B, the run's ζ on the velocity in the gap, and the branch's ζ on its own velocity.");
    let shown: Vec<String> =
        table.rows().iter().map(|row| format!("{}\t{}\t{}", row.gate.0, row.pass.0, row.branch.0)).collect();
    let table: Option<SeparatorTable> = list(form, "Separator table", &shown.join("\n"), lists::separator_table);
    set(actions, table, |project, table| project.separator_table = Some(table));
}

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let details = &session.project().details;
    set(actions, form.text("Title", &details.title), |project, title| project.details.title = title);
    let description = Field {
        rows: 2,
        hint: "Description",
        width: form.ui.available_width() - 10.0,
        ..Field::new("Description", &details.description)
    };
    set(actions, description.show(form.ui), |project, text| project.details.description = text);
    form.heading("Fan and air");
    source(form, session, actions);
    air(form, session, actions);
    form.heading("Separators");
    separator_law(form, session, actions);
    form.heading("For the report");
    set(actions, form.text("Client", &details.client), |project, client| project.details.client = client);
    set(actions, form.text("Engineer", &details.engineer), |project, engineer| project.details.engineer = engineer);
}
