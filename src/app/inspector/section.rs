//! The selected ducts. A field edits every one that it applies to, and is blank where they differ.

use airsplit_engine::study::notes::likely_slip;
use airsplit_engine::study::sizing::Series;
use airsplit_model::network::{DuctField, LengthBasis, Section, SectionId, SizeState, Topic};
use airsplit_model::physics::friction::Material;
use airsplit_model::physics::shape::{Profile, Shape};
use airsplit_model::units::{Size, Units, Velocity};
use eframe::egui::{Label, RichText};
use strum::IntoEnumIterator;

use super::targets::Targets;
use super::{building, controls, fan, fittings, junction, outlet};
use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;
use crate::app::widgets::losses::{Detail, losses};

/// A standard size of about the same area.
fn reshaped(shape: Shape, profile: Profile, units: Units) -> Shape {
    let series = if units == Units::Us { Series::Inch } else { Series::Metric };
    let side = |factor: f64| -> Size { series.nearest(profile, Size((shape.area().0 * factor).sqrt())) };
    match profile {
        _ if profile == shape.profile() => shape,
        Profile::Round => Shape::Round { diameter: side(4.0 / std::f64::consts::PI) },
        Profile::Rectangular => Shape::Rectangular { width: side(1.5), height: side(1.0 / 1.5) },
        Profile::Oval => Shape::Oval { width: side(2.2), height: side(0.55) },
    }
}

fn shape(form: &mut Form<'_>, all: &mut Targets<'_>) {
    let units = form.units;
    if all.shared(|it| it.size == SizeState::Missing) != Some(false) {
        all.set(form.shape("Size", None), Section::resize);
        return form.caution("No size yet. Type 500x300, or 200 for a round duct, or use the Sizing tab.");
    }
    let profiles = [Profile::Rectangular, Profile::Round, Profile::Oval].map(|it| (it, it.name()));
    all.choice(
        form,
        "Shape",
        &profiles,
        |it| it.shape.profile().name(),
        move |it, profile| it.shape = reshaped(it.shape, profile, units),
    );
    match all.shared(|it| it.shape.profile()) {
        Some(Profile::Round) => {
            all.quantity(form, "Diameter", |it| it.shape.width(), |it, width| it.resize(it.shape.with_width(width)))
        }
        Some(Profile::Rectangular | Profile::Oval) => {
            all.quantity(form, "Width", |it| it.shape.width(), |it, width| it.resize(it.shape.with_width(width)));
            all.quantity(form, "Height", |it| it.shape.height(), |it, height| it.resize(it.shape.with_height(height)));
        }
        None => all.set(form.shape("Size", None), Section::resize),
    }
}

fn size(form: &mut Form<'_>, session: &Session, actions: &mut Actions) -> Option<()> {
    let mut all = Targets::of(session, actions, |_, _| true)?;
    shape(form, &mut all);
    let is_auto = all.shared(|it| it.size) == Some(SizeState::Auto);
    if session.is_on_plan() || is_auto {
        all.set(form.switch("Size follows the flow", is_auto), |it, is_auto| {
            it.size = if is_auto { SizeState::Auto } else { SizeState::Free }
        });
    }
    for field in DuctField::of_topic(Topic::Size) {
        all.field(form, field, "");
    }
    if session.is_on_plan() {
        let is_drawn = all.shared(|it| it.length_basis) == Some(LengthBasis::Drawn);
        all.set(form.switch("Length follows the drawing", is_drawn), |it, is_drawn| {
            it.length_basis = if is_drawn { LengthBasis::Drawn } else { LengthBasis::Typed }
        });
    }
    let material = |section: &Section| {
        Material::iter().find(|it| it.roughness() == section.construction.roughness).map_or("Other", Material::name)
    };
    all.choice(
        form,
        "Material",
        &Material::iter().map(|it| (it, it.name())).collect::<Vec<_>>(),
        material,
        |it, material| it.construction.set_material(material),
    );
    for field in DuctField::of_topic(Topic::Construction) {
        all.field(form, field, "");
    }
    if all.shared(|it| it.size == SizeState::Missing) == Some(false) && !is_auto {
        let is_locked = all.shared(|it| it.size) == Some(SizeState::Locked);
        all.set(form.switch("Keep this size when sizing", is_locked), |it, is_locked| {
            it.size = SizeState::locked_if(is_locked)
        });
    }
    Some(())
}

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: SectionId) {
    let is_alone = session.selection().len() == 1;
    if is_alone && let Some(name) = form.text("Name", &session.system().network[id].name) {
        actions.edit_sections(&[id], move |section| section.name = name.trim().to_owned());
    }
    for gap in session
        .live
        .gaps
        .iter()
        .filter(|gap| gap.section == Some(id) && session.system().network[id].size != SizeState::Missing)
    {
        form.caution(&format!("Unfinished: {}.", gap.cause));
    }
    // On a plan a terminal's flow is the input, and its duct follows from that.
    let leads_with_terminal = session.seen().has_symbol(id);
    if leads_with_terminal {
        outlet::show(form, session, actions);
        form.heading("Its duct");
    }
    size(form, session, actions);
    let velocity = session.live.results().map_or(Velocity(0.0), |solved| solved.velocity(id));
    likely_slip(&session.system().network[id], velocity)
        .into_iter()
        .for_each(|hint| form.caution(&format!("Likely a slip: {hint}.")));
    building::duct_level(form, session, actions);
    if is_alone {
        fan::show(form, session, actions, id);
    }
    if !leads_with_terminal {
        outlet::show(form, session, actions);
    }
    controls::show(form, session, actions);
    if is_alone && session.live.results().is_some() {
        form.heading("Flow and losses");
        if velocity.0 < 0.0 && session.system().network.is_on_ring(id) {
            form.remark("On a ring a minus sign only says which way round the air goes. The drawing's arrow shows it.");
        }
        losses(form, session, id, Detail::Full);
    }
    fittings::show(form, session, actions, id);
    junction::show(form, session, actions);
    let global_ids: Vec<&str> = session.system().network[id].global_ids().filter(|_| is_alone).collect();
    if !global_ids.is_empty() {
        form.heading("GlobalIds in the model");
        form.ui.add(Label::new(RichText::new(global_ids.join("\n")).monospace()).selectable(true));
    }
}
