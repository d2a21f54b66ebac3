//! The shape, size, length and material of the selected ducts.

use std::f64::consts::PI;

use airsplit_engine::study::sizing::SizeSeries;
use airsplit_model::network::{DuctField, FieldTopic, LengthBasis, Section, SectionId, SizeState};
use airsplit_model::physics::friction::Material;
use airsplit_model::physics::shape::{Profile, Shape};
use airsplit_model::units::{Size, UnitSystem};
use strum::IntoEnumIterator;

use super::selected::SelectedDucts;
use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let Some(ducts) = SelectedDucts::all(session) else { return };
    let lacks_size = ducts.any_is(|section| section.size == SizeState::Missing);
    let follows_flow = ducts.all_are(|section| section.size == SizeState::Auto);

    if lacks_size {
        show_whole_size(form, actions, &ducts);
        form.caution("No size yet. Type 500x300, or 200 for a round duct, or use the Sizing tab.");
    } else {
        show_profile(form, actions, &ducts);
        show_sides(form, actions, &ducts);
    }
    if (session.is_on_plan() || follows_flow)
        && let Some(follows) = form.switch("Size follows the flow", follows_flow)
    {
        let state = if follows { SizeState::Auto } else { SizeState::Free };
        ducts.edit(actions, move |section| section.size = state);
    }

    ducts.described_fields(form, actions, FieldTopic::Size);
    if session.is_on_plan() {
        show_length_basis(form, actions, &ducts);
    }

    let is_main = |id: &SectionId| session.system().network.legs(*id).nth(1).is_some();
    let has_varying_flows =
        session.project().shared().has_several_cases() || ducts.any_is(|section| section.simultaneity.is_some());
    if has_varying_flows && ducts.ids.iter().all(is_main) {
        ducts.described_field(form, actions, DuctField::Simultaneity, "100");
    }
    show_material(form, actions, &ducts);
    ducts.described_fields(form, actions, FieldTopic::Construction);

    if !lacks_size && !follows_flow {
        let is_locked = ducts.all_are(|section| section.size == SizeState::Locked);
        if let Some(is_locked) = form.switch("Keep this size when sizing", is_locked) {
            ducts.edit(actions, move |section| section.size = SizeState::locked_if(is_locked));
        }
    }
}

/// One field that takes both the shape and the size, as in 500x300.
fn show_whole_size(form: &mut Form<'_>, actions: &mut Actions, ducts: &SelectedDucts<'_>) {
    if let Some(shape) = form.shape("Size", None) {
        ducts.edit(actions, move |section| section.resize(shape));
    }
}

fn show_profile(form: &mut Form<'_>, actions: &mut Actions, ducts: &SelectedDucts<'_>) {
    let units = form.units;
    let profiles = [Profile::Rectangular, Profile::Round, Profile::Oval];
    if let Some(profile) =
        ducts.choice(form, "Shape", &profiles, Profile::name, |section| section.shape.profile().name())
    {
        ducts.edit(actions, move |section| section.shape = with_profile(section.shape, profile, units));
    }
}

/// A standard size in `profile`, of about the same area as `shape`.
fn with_profile(shape: Shape, profile: Profile, units: UnitSystem) -> Shape {
    if profile == shape.profile() {
        return shape;
    }

    let series = if units == UnitSystem::Us { SizeSeries::Inch } else { SizeSeries::Metric };
    // The square of the side is `factor` times the area.
    let side = |factor: f64| series.nearest(profile, Size((shape.area().0 * factor).sqrt()));
    match profile {
        Profile::Round => Shape::Round { diameter: side(4.0 / PI) },
        Profile::Rectangular => Shape::Rectangular { width: side(1.5), height: side(1.0 / 1.5) },
        Profile::Oval => Shape::Oval { width: side(2.2), height: side(0.55) },
    }
}

fn show_sides(form: &mut Form<'_>, actions: &mut Actions, ducts: &SelectedDucts<'_>) {
    let Some(profile) = ducts.common(|section| section.shape.profile()) else {
        show_whole_size(form, actions, ducts);
        return;
    };

    let is_round = profile == Profile::Round;
    let width_name = if is_round { "Diameter" } else { "Width" };
    if let Some(width) = ducts.quantity(form, width_name, |section| section.shape.width()) {
        ducts.edit(actions, move |section| section.resize(section.shape.with_width(width)));
    }
    if !is_round && let Some(height) = ducts.quantity(form, "Height", |section| section.shape.height()) {
        ducts.edit(actions, move |section| section.resize(section.shape.with_height(height)));
    }
}

fn show_length_basis(form: &mut Form<'_>, actions: &mut Actions, ducts: &SelectedDucts<'_>) {
    let is_drawn = ducts.all_are(|section| section.length_basis == LengthBasis::Drawn);
    if let Some(is_drawn) = form.switch("Length follows the drawing", is_drawn) {
        let basis = if is_drawn { LengthBasis::Drawn } else { LengthBasis::Typed };
        ducts.edit(actions, move |section| section.length_basis = basis);
    }
}

/// A section stores no material, so the material is recognised by its roughness.
fn material_name(section: &Section) -> &'static str {
    let material = Material::iter().find(|material| material.roughness() == section.construction.roughness);
    material.map_or("Other", Material::name)
}

fn show_material(form: &mut Form<'_>, actions: &mut Actions, ducts: &SelectedDucts<'_>) {
    let materials: Vec<Material> = Material::iter().collect();
    if let Some(material) = ducts.choice(form, "Material", &materials, Material::name, material_name) {
        ducts.edit(actions, move |section| section.construction.set_material(material));
    }
}
