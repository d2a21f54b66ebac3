//! The selected ducts. A field edits every one that it applies to, and is blank where they differ.

use super::targets::Targets;
use super::{controls, fittings};
use crate::app::action::Actions;
use crate::app::losses::{Detail, losses};
use crate::app::session::Session;
use crate::app::widgets::Form;
use crate::network::{Lock, Network, Section, SectionId};
use crate::physics::friction::Material;
use crate::physics::opening::OpenEnd;
use crate::physics::shape::{Profile, Shape};
use crate::physics::takeoff::Takeoff;
use crate::physics::tee::Leg;
use crate::study::notes::likely_slip;
use crate::study::sizing::Series;
use crate::units::{Fraction, Size, Units, Velocity, Zeta};

fn profile_name(profile: Profile) -> &'static str {
    if profile == Profile::Round { "Round" } else { "Rectangular" }
}

/// A standard size of about the same area.
fn reshaped(shape: Shape, profile: Profile, units: Units) -> Shape {
    let series: Series = if units == Units::Us { Series::Inch } else { Series::Metric };
    let side = |factor: f64| -> Size { series.nearest(profile, Size((shape.area().0 * factor).sqrt())) };
    match profile {
        _ if profile == shape.profile() => shape,
        Profile::Round => Shape::Round { diameter: side(4.0 / std::f64::consts::PI) },
        Profile::Rectangular => Shape::Rectangular { width: side(1.5), height: side(1.0 / 1.5) },
    }
}

fn size(form: &mut Form<'_>, session: &Session, actions: &mut Actions) -> Option<()> {
    let (units, mut all): (Units, Targets<'_>) = (form.units, Targets::of(session, actions, |_, _| true)?);
    let profiles: [(Profile, &str); 2] = [Profile::Rectangular, Profile::Round].map(|it| (it, profile_name(it)));
    all.choice(
        form,
        "Shape",
        &profiles,
        |it| profile_name(it.shape.profile()),
        move |it, profile| it.shape = reshaped(it.shape, profile, units),
    );
    match all.shared(|it| it.shape.profile()) {
        Some(Profile::Round) => {
            all.quantity(form, "Diameter", |it| it.shape.width(), |it, width| it.shape = it.shape.with_width(width))
        }
        Some(Profile::Rectangular) => {
            all.quantity(form, "Width", |it| it.shape.width(), |it, width| it.shape = it.shape.with_width(width));
            all.quantity(
                form,
                "Height",
                |it| it.shape.height(),
                |it, height| it.shape = Shape::Rectangular { width: it.shape.width(), height },
            );
        }
        None => all.set(form.shape("Size", None), |it, shape| it.shape = shape),
    }
    all.quantity(form, "Length", |it| it.length, |it, length| it.length = length);
    let material = |section: &Section| {
        Material::ALL.into_iter().find(|it| it.roughness() == section.roughness).map_or("Other", Material::name)
    };
    all.choice(form, "Material", &Material::ALL.map(|it| (it, it.name())), material, |it, material| {
        it.roughness = material.roughness()
    });
    all.quantity(form, "Roughness", |it| it.roughness, |it, roughness| it.roughness = roughness);
    let is_locked: bool = all.shared(|it| it.size_lock) == Some(Lock::Locked);
    all.set(form.switch("Keep this size when sizing", is_locked), |it, is_locked| it.size_lock = Lock::when(is_locked));
    Some(())
}

fn end_name(end: OpenEnd) -> &'static str {
    match end {
        OpenEnd::Free => "Free open end",
        OpenEnd::MuModel => "Dovbush's μ model",
        OpenEnd::Orifice(_) => "Hole in a plate",
        OpenEnd::Own(_) => "Own ζ",
    }
}

fn outlet(form: &mut Form<'_>, session: &Session, actions: &mut Actions) -> Option<()> {
    let free: f64 = OpenEnd::Free.zeta(session.project().direction).0;
    let mut outlets: Targets<'_> = Targets::of(session, actions, Network::is_outlet)?;
    form.heading("Outlet");
    outlets.quantity(
        form,
        "Design flow",
        |it| it.outlet.design.unwrap_or_default(),
        |it, flow| it.outlet.design = Some(flow),
    );
    let ends: [OpenEnd; 4] =
        [OpenEnd::Free, OpenEnd::MuModel, OpenEnd::Orifice(Fraction(0.5)), OpenEnd::Own(Zeta::new(free))];
    outlets.choice(
        form,
        "End",
        &ends.map(|it| (it, end_name(it))),
        |it| end_name(it.outlet.end),
        |it, end| it.outlet.end = end,
    );
    let end: Option<OpenEnd> = match outlets.shared(|it| it.outlet.end)? {
        OpenEnd::Orifice(open) => form.quantity("Hole's area", open).map(OpenEnd::Orifice),
        OpenEnd::Own(zeta) => form.quantity("Outlet ζ", zeta).map(OpenEnd::Own),
        OpenEnd::Free | OpenEnd::MuModel => None,
    };
    outlets.set(end, |it, end| it.outlet.end = end);
    Some(())
}

fn junction(form: &mut Form<'_>, session: &Session, actions: &mut Actions) -> Option<()> {
    Targets::of(session, actions, |network, id| network.parent(id).is_some())?;
    form.heading("Where it joins");
    if let &[id] = session.selection() {
        let legs: [(Leg, &str); 2] = [(Leg::Run, "Run"), (Leg::Branch, "Branch")];
        if let Some(leg) =
            form.choice("Leg", legs[usize::from(session.project().network.leg(id) == Some(Leg::Branch))].1, &legs)
        {
            actions.edit(move |project| project.network.set_leg(id, leg));
        }
    }
    if let Some(mut branches) = Targets::of(session, actions, |network, id| network.leg(id) == Some(Leg::Branch)) {
        branches.choice(
            form,
            "Take-off",
            &Takeoff::ALL.map(|it| (it, it.name())),
            |it| it.inlet.takeoff.name(),
            |it, takeoff| it.inlet.takeoff = takeoff,
        );
        if branches.shared(|it| it.inlet.takeoff) == Some(Takeoff::Sharp) {
            branches.quantity(form, "Branch angle", |it| it.inlet.angle, |it, angle| it.inlet.angle = angle);
        }
    }
    let is_size_change = |network: &Network, id: SectionId| {
        network.parent(id).is_some_and(|parent| {
            network.branches(parent).next().is_none() && network[parent].shape != network[id].shape
        })
    };
    if let Some(mut joints) = Targets::of(session, actions, is_size_change) {
        let mut transition = joints.shared(|it| it.inlet.transition).unwrap_or_default();
        joints.set(fittings::transition(form, &mut transition).then_some(transition), |it, transition| {
            it.inlet.transition = transition
        });
    }
    let mut joined: Targets<'_> = Targets::of(session, actions, |network, id| network.parent(id).is_some())?;
    let zeta = joined.shared(|it| it.inlet.zeta);
    joined.set(
        form.optional("Own junction ζ", zeta.flatten(), if zeta.is_some() { "computed" } else { "mixed" }),
        |it, zeta| it.inlet.zeta = zeta,
    );
    if zeta.flatten().is_some() {
        form.remark("On the common duct's velocity. A separator overrides it.");
    }
    Some(())
}

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: SectionId) {
    let is_alone: bool = session.selection().len() == 1;
    if is_alone && let Some(name) = form.text("Name", &session.project().network[id].name) {
        actions.edit_sections(&[id], move |section| section.name = name.trim().to_owned());
    }
    size(form, session, actions);
    let velocity: Velocity = session.live.results().map_or(Velocity(0.0), |solved| solved.velocity(id));
    likely_slip(&session.project().network[id], velocity)
        .into_iter()
        .for_each(|hint| form.caution(&format!("Likely a slip: {hint}.")));
    outlet(form, session, actions);
    controls::show(form, session, actions);
    if is_alone && session.live.results().is_some() {
        form.heading("Flow and losses");
        losses(form, session, id, Detail::Full);
    }
    fittings::show(form, session, actions, id);
    junction(form, session, actions);
}
