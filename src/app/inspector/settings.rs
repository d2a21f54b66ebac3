//! The settings that hold for every system of the project.

use airsplit_formats::lists;
use airsplit_model::network::{AirSpec, Filters, Losses, Shared};
use airsplit_model::physics::leakage::Tightness;
use airsplit_model::physics::separator::{SeparatorLaw, SeparatorTable};
use airsplit_model::units::{Density, Length, Temperature};
use strum::{IntoEnumIterator, VariantArray};

use super::list::list;
use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::widgets::form::{Field, Form};

fn set<T: 'static>(actions: &mut Actions, value: Option<T>, set: impl FnOnce(&mut Shared, T) + 'static) {
    if let Some(value) = value {
        actions.edit_shared(move |shared| set(shared, value));
    }
}

fn air(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let name = |air: AirSpec| -> &'static str {
        match air {
            AirSpec::Standard => "Standard",
            AirSpec::Density(_) => "By density",
            AirSpec::Site { .. } => "By site conditions",
        }
    };
    let mut air = session.system().shared.air;
    let kinds = [
        AirSpec::Standard,
        AirSpec::Site { temperature: Temperature(20.0), altitude: Length(0.0) },
        AirSpec::Density(Density(1.2)),
    ];
    let changed = form.pick("Air", &mut air, &kinds, name)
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
    set(actions, changed.then_some(air), |shared, air| shared.air = air);
}

fn separator_law(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let mut law = session.system().shared.separator_law;
    if form.pick("Separator law", &mut law, SeparatorLaw::VARIANTS, SeparatorLaw::name) {
        actions.edit_shared(move |shared| {
            shared.separator_law = law;
            if law == SeparatorLaw::Table {
                shared.separator_table.get_or_insert_with(SeparatorTable::paper);
            }
        });
    }
    let Some(table) = session.system().shared.separator_table.as_ref().filter(|_| law == SeparatorLaw::Table) else {
        return form.remark(law.caveat());
    };
    form.remark("On each line: b/B, the run's ζ on the velocity in the gap, and the branch's ζ on its own velocity.");
    let shown: Vec<String> =
        table.rows().iter().map(|row| format!("{}\t{}\t{}", row.gate.0, row.pass.0, row.branch.0)).collect();
    let table = list(form, "Separator table", &shown.join("\n"), |text| {
        lists::separator_table(text).map_err(|error| error.to_string())
    });
    set(actions, table, |shared, table| shared.separator_table = Some(table));
}

fn leakage_name(class: Option<Tightness>) -> String {
    class.map_or_else(|| "None".to_owned(), |class| format!("Tightness class {}", class.name()))
}

fn ducts(form: &mut Form<'_>, shared: &Shared, actions: &mut Actions) {
    let classes = [None].into_iter().chain(Tightness::iter().map(Some));
    let names: Vec<(Option<Tightness>, String)> = classes.map(|class| (class, leakage_name(class))).collect();
    let options: Vec<(Option<Tightness>, &str)> = names.iter().map(|(class, name)| (*class, name.as_str())).collect();
    set(actions, form.choice("Leakage", &leakage_name(shared.leakage), &options), |shared, class| {
        shared.leakage = class
    });
    if shared.leakage.is_some() {
        form.remark("Each duct leaks the most that its class allows. A leaks most, and D least.");
    }
    if shared.catalogue.find(|part| part.dirty_loss.is_some()).is_some() {
        let states = [(Filters::Clean, "Clean"), (Filters::Dirty, "Dirty")];
        set(actions, form.choice("Filters", states[shared.case.filters as usize].1, &states), |shared, state| {
            shared.case.filters = state
        });
    }
    let bases = [(Losses::Computed, "Computed"), (Losses::Given, "Among my own ζ")];
    set(actions, form.choice("Tees and ends", bases[shared.losses as usize].1, &bases), |shared, basis| {
        shared.losses = basis
    });
    if shared.losses == Losses::Given {
        form.remark("Junctions, size changes and open ends lose only what you give them.");
    }
}

pub fn title(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let details = &session.project().shared().details;
    set(actions, form.text("Title", &details.title), |shared, title| shared.details.title = title);
    let description = Field {
        rows: 2,
        hint: "Description",
        width: form.ui.available_width() - 10.0,
        ..Field::new("Description", &details.description)
    };
    set(actions, description.show(form.ui), |shared, text| shared.details.description = text);
}

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let shared = session.project().shared();
    set(actions, form.quantity("Tolerance ±", shared.tolerance), |shared, tolerance| shared.tolerance = tolerance);
    air(form, session, actions);
    form.heading("Separators");
    separator_law(form, session, actions);
    form.heading("Ducts");
    ducts(form, shared, actions);
    form.heading("For the report");
    set(actions, form.text("Client", &shared.details.client), |shared, client| shared.details.client = client);
    set(actions, form.text("Engineer", &shared.details.engineer), |shared, engineer| {
        shared.details.engineer = engineer
    });
}
