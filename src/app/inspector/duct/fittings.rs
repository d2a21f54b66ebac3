//! The list of fittings along the selected ducts, and the menu that adds to it.

use airsplit_model::network::spacing::Disturbance;
use airsplit_model::network::{DuctField, FieldTopic, Fitting, FittingKind, Part, PartKind, Rating, SectionId, System};
use airsplit_model::physics::air::Air;
use airsplit_model::physics::elbow::Elbow;
use airsplit_model::physics::regulator::Regulator;
use airsplit_model::physics::straightener::Straightener;
use airsplit_model::physics::tee::Direction;
use airsplit_model::physics::transition::Transition;
use airsplit_model::units::{Angle, Flow, Fraction, Length, Pressure, Quantity, Ratio, Size, Zeta, fixed};
use eframe::egui::{ScrollArea, Sides, Ui};

use super::part_fields;
use super::part_fields::STARTING_TAPER;
use super::selected::SelectedDucts;
use crate::app::commands::action::Actions;
use crate::app::commands::command::Command;
use crate::app::edits::project_edits;
use crate::app::edits::project_edits::offered_parts;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

/// What a new straightener starts as.
const HONEYCOMB: Straightener = Straightener { cell: Size(0.02), depth: Ratio(15.0), open: Fraction(0.9) };

/// A new box's minimum, as a share of its maximum.
const USUAL_MINIMUM: f64 = 0.3;

enum FittingChange {
    Replace(Fitting),
    Remove,
}

/// `id` is the duct that was selected last.
pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: SectionId) {
    let Some(ducts) = SelectedDucts::all(session) else { return };
    let section = &session.system().network[id];
    let is_alone = ducts.ids.len() == 1;

    form.heading("Fittings");
    if ducts.all_are(|other| other.fittings == section.fittings) {
        // A fitting's place is typed as a distance, which needs the length of a single duct.
        let length = if is_alone { Some(section.length) } else { None };
        show_list(form, session, actions, &section.fittings, length);
    } else {
        form.remark("The selected ducts have different fittings.");
    }
    form.ui.menu_button("Add a fitting…", |ui| show_add_menu(ui, session, actions));

    let has_unrated_fitting = section.fittings.iter().any(|fitting| !fitting.kind.is_rated());
    if is_alone && (has_unrated_fitting || section.group_zeta.is_some()) {
        ducts.described_field(form, actions, DuctField::GroupZeta, "none");
        form.remark("One value in place of all these fittings, except rated parts.");
    }
    ducts.described_fields(form, actions, FieldTopic::Losses);

    if is_alone {
        show_closest_fitting(form, session, actions, id);
    }
}

fn show_list(
    form: &mut Form<'_>,
    session: &Session,
    actions: &mut Actions,
    fittings: &[Fitting],
    length: Option<Length>,
) {
    let units = form.units;
    for (index, &fitting) in fittings.iter().enumerate() {
        let shown =
            form.ui.push_id(index, |ui| show_fitting(&mut Form::new(ui, units), session, actions, fitting, length));
        if let FittingKind::Rated(rating) = fitting.kind
            && let &[id] = session.selection()
        {
            let typed = form.ui.push_id((index, "name"), |ui| Form::new(ui, units).text("Part's name", "")).inner;
            if let Some(name) = typed.filter(|name| !name.trim().is_empty()) {
                name_rated_part(session, actions, (id, index), rating, name.trim());
            }
        }
        let Some(change) = shown.inner else { continue };

        actions.edit_sections(session.selection(), move |section| match change {
            FittingChange::Replace(fitting) => section.fittings[index] = fitting,
            FittingChange::Remove => {
                section.fittings.remove(index);
            }
        });
        // A second change in this frame could be made at an index that the first has shifted.
        return;
    }
}

/// A part with a name is a part of the catalogue. `place` is its duct, and its place among that duct's fittings.
fn name_rated_part(
    session: &Session,
    actions: &mut Actions,
    (id, index): (SectionId, usize),
    rating: Rating,
    name: &str,
) {
    let System { network, shared, .. } = session.system();
    // The catalogue's figures hold in standard air.
    let (loss, flow) = match rating.flow {
        Some(flow) => (rating.loss, flow),
        None => (
            rating.loss * (Air::STANDARD.density / shared.air.air().density),
            network.rated_flow(id, network.design_flows()[id.index()]),
        ),
    };
    if shared.catalogue.find(|part| part.name == name).is_some() {
        actions.warn(format!("The catalogue has a part called {name} already."));
        return;
    }
    let part = Part::rated(name.to_owned(), PartKind::Other, loss.storable(), flow.storable());
    actions.apply(project_edits::use_part(part, &[id], move |section, part| {
        section.fittings[index].kind = FittingKind::Part(part)
    }));
}

fn show_fitting(
    form: &mut Form<'_>,
    session: &Session,
    actions: &mut Actions,
    mut fitting: Fitting,
    length: Option<Length>,
) -> Option<FittingChange> {
    let name = session.project().shared().fitting_name(fitting.kind);
    let (_, is_removed) = Sides::new().shrink_left().truncate().show(
        form.ui,
        |ui| ui.strong(name),
        |ui| ui.small_button("Remove").accessible_name(format!("Remove {name}")).clicked(),
    );
    if is_removed {
        return Some(FittingChange::Remove);
    }

    if let FittingKind::Part(part) = fitting.kind {
        part_fields::show_catalogue_part(form, session, actions, part);
    }
    let mut changed = part_fields::edit_fitting(form, session, &mut fitting.kind);
    if let Some(length) = length
        && let Some(position) = form.position("From its start", fitting.position, length)
    {
        fitting.position = position;
        changed = true;
    }

    if changed { Some(FittingChange::Replace(fitting)) } else { None }
}

fn show_add_menu(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let kinds = [
        FittingKind::Rated(Rating::at_design(Pressure(15.0))),
        FittingKind::Elbow(Elbow::standard(Angle(90.0))),
        FittingKind::SizeChange { transition: STARTING_TAPER, other_area: Ratio(0.5), is_beyond: false },
        FittingKind::SizeChange { transition: Transition::default(), other_area: Ratio(2.0), is_beyond: false },
        FittingKind::Orifice(Fraction(0.6)),
        FittingKind::Straightener(HONEYCOMB),
        FittingKind::Own(Zeta::new(0.5)),
    ];
    for kind in kinds {
        let name = if kind.is_rated() { "Rated part (grille, filter, coil)" } else { kind.name() };
        if ui.button(name).clicked() {
            actions.edit_sections(session.selection(), move |section| section.fittings.push(kind.placed()));
        }
    }
    if ui.button("Constant-flow regulator").clicked() {
        add_regulators(session, actions, |flow| Regulator::constant(flow, Regulator::USUAL_DROP));
    }
    if ui.button("Variable-volume box").clicked() {
        add_regulators(session, actions, |flow| {
            Regulator::volume_box((flow * USUAL_MINIMUM).storable(), flow, Regulator::USUAL_DROP)
        });
    }
    actions.run(Command::ToggleFan.menu_item(ui, session, Command::ToggleFan.name(), None));

    ui.separator();
    ScrollArea::vertical().max_height(250.0).show(ui, |ui| {
        for part in offered_parts(session.project().shared()).filter(|part| !part.kind.is_terminal()) {
            if ui.button(&part.name).clicked() {
                actions.apply(project_edits::use_part(part, session.selection(), |section, part| {
                    section.add_part(FittingKind::Part(part))
                }));
            }
        }
    });
    actions.run(Command::Catalogue.menu_item(ui, session, Command::Catalogue.name(), None));
}

/// Adds a regulator to each selected duct, set to that duct's design flow.
fn add_regulators(session: &Session, actions: &mut Actions, for_flow: fn(Flow) -> Regulator) {
    let ids = session.selection().to_vec();
    actions.edit(move |system| {
        let design_flows = system.largest_design_flows();
        for id in ids {
            let flow = Flow(design_flows[id.index()].0.max(0.01)).storable();
            let regulator = for_flow(flow);
            system.network[id].fittings.push(FittingKind::Regulator(regulator).placed());
        }
    });
}

/// Warns of the part that has the least straight duct before it, and offers a straightener.
fn show_closest_fitting(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: SectionId) {
    let in_this_duct = session.live.crowded.iter().filter(|clearance| clearance.section == id);
    let Some(closest) = in_this_duct.min_by(|a, b| a.diameters.total_cmp(&b.diameters)) else { return };
    let network = &session.system().network;

    let part = match closest.disturbance {
        Disturbance::Fitting(index) => network[id].fittings[index].kind.name().to_lowercase(),
        Disturbance::Group => "group of fittings".to_owned(),
        Disturbance::Damper => "damper".to_owned(),
        Disturbance::Junction | Disturbance::OpenEnd => "junction at its end".to_owned(),
    };
    let diameters = fixed(closest.diameters, 1);
    form.caution(&format!("The {part} has {diameters} diameters of straight duct before it; tables assume 20."));
    if !form.ui.button("Put a straightener before it").clicked() {
        return;
    }

    // On exhaust the air reaches a junction through its legs, so the straighteners go into those legs.
    if matches!(closest.disturbance, Disturbance::Junction) && network.direction(id) == Direction::Exhaust {
        let legs: Vec<SectionId> = network.legs(id).map(|(leg, _)| leg).collect();
        add_straighteners(actions, &legs, Fraction(0.0));
    } else {
        add_straighteners(actions, &[id], Fraction(closest.position));
    }
}

fn add_straighteners(actions: &mut Actions, ids: &[SectionId], position: Fraction) {
    let straightener = Fitting { kind: FittingKind::Straightener(HONEYCOMB), position };
    actions.edit_sections(ids, move |section| section.fittings.push(straightener));
}
