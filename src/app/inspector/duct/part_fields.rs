//! The figures of one part: a fitting, a size change or a terminal. Each `edit` function returns whether the user has
//! changed its value.

use airsplit_model::network::{FittingKind, PartId, PartOrigin, Rating};
use airsplit_model::physics::elbow::ElbowStyle;
use airsplit_model::physics::regulator::Regulator;
use airsplit_model::physics::transition::{Contraction, Transition};
use airsplit_model::units::{Angle, Flow, Size};
use eframe::egui::RichText;
use strum::VariantArray;

use crate::app::commands::action::{Action, Actions};
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

/// What a tapered size change starts as.
pub const STARTING_TAPER: Transition = Transition::Tapered(Angle(30.0));

pub fn edit_fitting(form: &mut Form<'_>, session: &Session, kind: &mut FittingKind) -> bool {
    let mut changed = false;
    match kind {
        FittingKind::Elbow(elbow) => {
            changed |= form.pick("Style", &mut elbow.style, ElbowStyle::VARIANTS, ElbowStyle::name);
            changed |= form.edit("Turn", &mut elbow.angle);
            if elbow.style != ElbowStyle::Mitred {
                changed |= form.edit("Radius / width", &mut elbow.radius);
            }
        }
        FittingKind::SizeChange { transition, other_area, is_beyond } => {
            changed |= edit_transition(form, transition);
            changed |= form.edit("Area ratio", other_area);
            let side = if *is_beyond { "far" } else { "fan's" };
            form.remark(&format!("The area on the {side} side, over this duct's."));
        }
        FittingKind::Orifice(open_area) => changed |= form.edit("Open area", open_area),
        FittingKind::Straightener(straightener) => {
            changed |= form.edit("Cell width", &mut straightener.cell);
            changed |= form.edit("Length in cells", &mut straightener.depth);
            changed |= form.edit("Open area", &mut straightener.open);
            form.result("Its length", Size(straightener.length().0));
        }
        FittingKind::Rated(rating) => changed |= edit_rating(form, session, "Loss", rating),
        FittingKind::Own(zeta) => changed |= form.edit("ζ", zeta),
        FittingKind::Regulator(Regulator { range: Some(range), least_drop, flow }) => {
            changed |= form.edit("Minimum", &mut range.minimum);
            changed |= form.edit("Maximum", &mut range.maximum);
            changed |= form.edit("Least drop", least_drop);
            form.result("Set flow", *flow);
            form.remark("It gives what its outlets want, within its range. The least drop holds at its maximum.");
        }
        FittingKind::Regulator(regulator) => {
            changed |= form.edit("Set flow", &mut regulator.flow);
            changed |= form.edit("Least drop", &mut regulator.least_drop);
        }
        FittingKind::Silencer(sound_loss) => {
            if let Some(Some(typed)) = form.bands("Sound loss", Some(*sound_loss), "") {
                *sound_loss = typed;
                changed = true;
            }
        }
        // Its figures are edited in the catalogue.
        FittingKind::Part(_) => {}
    }
    changed
}

fn transition_name(transition: Transition) -> &'static str {
    match transition {
        Transition::Sudden(_) => "Sudden",
        Transition::Tapered(_) => "Tapered",
    }
}

pub fn edit_transition(form: &mut Form<'_>, transition: &mut Transition) -> bool {
    let mut changed = form.pick("Size change", transition, &[Transition::default(), STARTING_TAPER], transition_name);
    changed |= match transition {
        Transition::Sudden(formula) => form.pick("Contraction by", formula, Contraction::VARIANTS, Contraction::name),
        Transition::Tapered(angle) => form.edit("Included angle", angle),
    };
    changed
}

/// A loss, and the flow at which that loss holds. A rating that names no flow is rated at its duct's present design
/// flow, and stays rated at that flow when the design flow changes.
pub fn edit_rating(form: &mut Form<'_>, session: &Session, loss_name: &str, rating: &mut Rating) -> bool {
    let mut changed = form.edit(loss_name, &mut rating.loss);
    let rated_flow = rating.flow.or_else(|| selected_design_flow(session));
    if let Some(flow) = form.optional("Rated at", rated_flow, "design flow") {
        rating.flow = flow;
        changed = true;
    }
    changed
}

/// The first case's design flow of the selected duct, if just one duct is selected and it has a design flow.
fn selected_design_flow(session: &Session) -> Option<Flow> {
    let &[id] = session.selection() else { return None };
    let circuit = session.live.circuit()?;
    let flow = session.system().network.rated_flow(id, circuit.parts(circuit.slot(id)).design);
    if flow.0 > 0.0 { Some(flow) } else { None }
}

/// Sums up the figures of a part from the catalogue, with a link that opens the catalogue at that part.
pub fn show_catalogue_part(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: PartId) {
    let part = &session.project().shared().catalogue[id];
    let units = form.units;

    let mut summary = match part.rating {
        Some((loss, flow)) => format!("{} at {}", units.show_typed(loss), units.show_typed(flow)),
        None => format!("k-factor {}", units.show_typed(part.k_factor.unwrap_or_default())),
    };
    if let Some(loss) = part.dirty_loss {
        summary += &format!(", {} when dirty", units.show_typed(loss));
    }
    if let Some(attenuation) = part.attenuation {
        summary += &format!("; takes {attenuation} dB");
    }
    summary += if part.origin == PartOrigin::Generic { ". Generic figures." } else { "." };

    form.ui.horizontal_wrapped(|ui| {
        ui.label(RichText::new(summary).small().weak());
        if ui.link(RichText::new("Edit the part").small()).clicked() {
            actions.push(Action::ShowPart(part.name.clone()));
        }
    });
}
