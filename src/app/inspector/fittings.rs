//! The parts along a section.

use airsplit_model::network::spacing::Spot;
use airsplit_model::network::{Fitting, FittingKind, Origin, Part, Rating, SectionId};
use airsplit_model::physics::elbow::{Elbow, ElbowStyle};
use airsplit_model::physics::regulator::Regulator;
use airsplit_model::physics::straightener::Straightener;
use airsplit_model::physics::tee::Direction;
use airsplit_model::physics::transition::{Contraction, Transition};
use airsplit_model::units::{Angle, Flow, Fraction, Length, Pressure, Quantity, Ratio, Size, Zeta, fixed};
use eframe::egui::{Align, Layout, RichText, Ui};
use strum::VariantArray;

use crate::app::commands::action::{Action, Actions};
use crate::app::commands::command::Command;
use crate::app::edits::project_edits;
use crate::app::edits::project_edits::offered_parts;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

const TAPER: Transition = Transition::Tapered(Angle(30.0));
const HONEYCOMB: Straightener = Straightener { cell: Size(0.02), depth: Ratio(15.0), open: Fraction(0.9) };

/// Returns whether it changed.
pub fn transition(form: &mut Form<'_>, transition: &mut Transition) -> bool {
    let name = |transition: Transition| -> &'static str {
        if matches!(transition, Transition::Tapered(_)) { "Tapered" } else { "Sudden" }
    };
    form.pick("Size change", transition, &[Transition::default(), TAPER], name)
        | match transition {
            Transition::Sudden(formula) => {
                form.pick("Contraction by", formula, Contraction::VARIANTS, Contraction::name)
            }
            Transition::Tapered(angle) => form.edit("Included angle", angle),
        }
}

/// A catalogue part's figures. Returns whether the user asked to change them.
pub fn part_summary(form: &mut Form<'_>, part: &Part) -> bool {
    let units = form.units;
    let mut text = match part.rating {
        Some((loss, flow)) => format!("{} at {}", units.show_typed(loss), units.show_typed(flow)),
        None => format!("k-factor {}", units.show_typed(part.k_factor.unwrap_or_default())),
    };
    text.extend(part.dirty_loss.map(|loss| format!(", {} when dirty", units.show_typed(loss))));
    text.extend(part.attenuation.map(|loss| format!("; takes {loss} dB")));
    text.push_str(if part.origin == Origin::Generic { ". Generic figures." } else { "." });
    let line = |ui: &mut Ui| {
        ui.label(RichText::new(text).small().weak());
        ui.link(RichText::new("Edit the part").small()).clicked()
    };
    form.ui.horizontal_wrapped(line).inner
}

/// The flow at which a part's loss holds. One that names none is rated at its duct's present `design` flow, and stays so
/// when that changes. Returns whether the rating was changed.
pub fn rated_flow(form: &mut Form<'_>, rating: &mut Rating, design: Option<Flow>) -> bool {
    let Some(flow) = form.optional("Rated at", rating.flow.or(design), "design flow") else { return false };
    rating.flow = flow;
    true
}

/// Of the one selected duct, once it has any.
pub fn design_flow(session: &Session) -> Option<Flow> {
    let (&[id], circuit) = (session.selection(), session.live.circuit()?) else { return None };
    Some(circuit.parts(circuit.slot(id)).design).filter(|flow| flow.0 > 0.0)
}

fn fields(form: &mut Form<'_>, kind: &mut FittingKind, design: Option<Flow>) -> bool {
    match kind {
        FittingKind::Elbow(elbow) => {
            form.pick("Style", &mut elbow.style, ElbowStyle::VARIANTS, ElbowStyle::name)
                | form.edit("Turn", &mut elbow.angle)
                | (elbow.style != ElbowStyle::Mitred && form.edit("Radius / width", &mut elbow.radius))
        }
        FittingKind::SizeChange { transition: kind, other_area, is_beyond } => {
            let changed = transition(form, kind) | form.edit("Area ratio", other_area);
            form.remark(if *is_beyond {
                "The area on the far side, over this duct's."
            } else {
                "The area on the fan's side, over this duct's."
            });
            changed
        }
        FittingKind::Orifice(open) => form.edit("Open area", open),
        FittingKind::Straightener(part) => {
            let changed = form.edit("Cell width", &mut part.cell)
                | form.edit("Length in cells", &mut part.depth)
                | form.edit("Open area", &mut part.open);
            form.result("Its length", Size(part.length().0));
            changed
        }
        FittingKind::Rated(rating) => form.edit("Loss", &mut rating.loss) | rated_flow(form, rating, design),
        FittingKind::Own(zeta) => form.edit("ζ", zeta),
        FittingKind::Regulator(regulator) => {
            form.edit("Set flow", &mut regulator.flow) | form.edit("Least drop", &mut regulator.least_drop)
        }
        FittingKind::Silencer(loss) => {
            form.bands("Sound loss", Some(*loss), "").flatten().map(|new| *loss = new).is_some()
        }
        FittingKind::Part(_) => false,
    }
}

/// Returns the fitting as changed, or `Some(None)` to remove it.
fn fitting(
    form: &mut Form<'_>,
    session: &Session,
    actions: &mut Actions,
    mut fitting: Fitting,
    length: Length,
) -> Option<Option<Fitting>> {
    let shared = session.project().shared();
    let name = shared.fitting_name(fitting.kind);
    let header = |ui: &mut Ui| -> bool {
        ui.strong(name);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.small_button("Remove").accessible_name(format!("Remove {name}")).clicked()
        })
        .inner
    };
    if form.ui.horizontal(header).inner {
        return Some(None);
    }
    if let FittingKind::Part(part) = fitting.kind
        && part_summary(form, &shared.catalogue[part])
    {
        actions.push(Action::ShowPart(name.to_owned()));
    }
    let changed = fields(form, &mut fitting.kind, design_flow(session));
    let moved = form.position("From its start", fitting.position, length);
    fitting.position = moved.unwrap_or(fitting.position);
    (changed || moved.is_some()).then_some(Some(fitting))
}

/// Says how close the most crowded part is, and offers the remedy.
fn crowding(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: SectionId) -> Option<()> {
    let worst = *session
        .live
        .crowded
        .iter()
        .filter(|it| it.section == id)
        .min_by(|a, b| a.diameters.total_cmp(&b.diameters))?;
    let network = &session.system().network;
    let part = match worst.spot {
        Spot::Fitting(index) => network[id].fittings[index].kind.name().to_lowercase(),
        Spot::Group => "group of fittings".to_owned(),
        Spot::Damper => "damper".to_owned(),
        Spot::Junction | Spot::OpenEnd => "junction at its end".to_owned(),
    };
    form.caution(&format!(
        "The {part} has {} diameters of straight duct before it; tables assume 20.",
        fixed(worst.diameters, 1)
    ));
    // On exhaust the air reaches a junction through its legs.
    let (holders, position): (Vec<SectionId>, f64) = match (worst.spot, network.direction(id)) {
        (Spot::Junction, Direction::Exhaust) => (network.legs(id).map(|(leg, _)| leg).collect(), 0.0),
        _ => (vec![id], worst.position),
    };
    if form.ui.button("Put a straightener before it").clicked() {
        actions.edit_sections(&holders, move |section| {
            section.fittings.push(Fitting { kind: FittingKind::Straightener(HONEYCOMB), position: Fraction(position) })
        });
    }
    Some(())
}

/// Each is set to its duct's design flow.
fn add_regulators(session: &Session, actions: &mut Actions) {
    let ids = session.selection().to_vec();
    actions.edit(move |system| {
        let designs = system.network.design_flows();
        for id in ids {
            let flow = Flow(designs[id.index()].0.max(0.01)).storable();
            let regulator = Regulator { flow, least_drop: Regulator::USUAL_DROP };
            system.network[id].fittings.push(FittingKind::Regulator(regulator).placed());
        }
    });
}

fn add_menu(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let kinds = [
        FittingKind::Rated(Rating::at_design(Pressure(15.0))),
        FittingKind::Elbow(Elbow::standard(Angle(90.0))),
        FittingKind::SizeChange { transition: TAPER, other_area: Ratio(0.5), is_beyond: false },
        FittingKind::SizeChange { transition: Transition::default(), other_area: Ratio(2.0), is_beyond: false },
        FittingKind::Orifice(Fraction(0.6)),
        FittingKind::Straightener(HONEYCOMB),
        FittingKind::Own(Zeta::new(0.5)),
    ];
    form.ui.menu_button("Add a fitting…", |ui| {
        for kind in kinds {
            if ui.button(if kind.is_rated() { "Rated part (grille, filter, coil)" } else { kind.name() }).clicked() {
                actions.edit_sections(session.selection(), move |section| section.fittings.push(kind.placed()));
            }
        }
        if ui.button("Constant-flow regulator").clicked() {
            add_regulators(session, actions);
        }
        actions.run(Command::ToggleFan.menu_item(ui, session, Command::ToggleFan.name(), None));
        ui.separator();
        eframe::egui::ScrollArea::vertical().max_height(200.0).show(ui, |ui| {
            for part in offered_parts(session.project().shared()).filter(|part| !part.kind.is_terminal()) {
                if ui.button(&part.name).clicked() {
                    actions.apply(project_edits::use_part(part, session.selection(), |section, part| {
                        section.add_part(FittingKind::Part(part))
                    }));
                }
            }
        });
        actions.run(Command::Catalogue.menu_item(ui, session, Command::Catalogue.name(), None));
    });
}

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: SectionId) {
    form.heading("Fittings");
    let section = &session.system().network[id];
    let (is_alone, units) = (session.selection().len() == 1, form.units);
    let is_shared =
        session.selection().iter().all(|&other| session.system().network[other].fittings == section.fittings);
    for (index, &shown) in section.fittings.iter().enumerate().filter(|_| is_shared) {
        let length = if is_alone { section.length } else { Length(0.0) };
        if let Some(change) =
            form.ui.push_id(index, |ui| fitting(&mut Form::new(ui, units), session, actions, shown, length)).inner
        {
            actions.edit_sections(session.selection(), move |section| {
                section.fittings.splice(index..=index, change);
            });
            break;
        }
    }
    if !is_shared {
        form.remark("The selected ducts have different fittings.");
    }
    add_menu(form, session, actions);
    if is_alone && (section.group_zeta.is_some() || section.fittings.iter().any(|it| !it.kind.is_rated())) {
        if let Some(zeta) = form.optional("Measured group ζ", section.group_zeta, "none") {
            actions.edit_sections(&[id], move |section| section.group_zeta = zeta);
        }
        form.remark("One value in place of all these fittings, except rated parts.");
    }
    if is_alone {
        crowding(form, session, actions, id);
    }
}
