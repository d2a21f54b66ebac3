//! How the selected ducts meet the others.

use airsplit_model::network::{End, Inlet, Network, Port, Section, SectionId};
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::Leg;
use strum::IntoEnumIterator;

use super::fittings;
use super::targets::Targets;
use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

fn inlet(section: &Section, end: End) -> Inlet {
    if end == End::Near { section.inlet } else { section.far_inlet }
}

/// A setter for a section's inlet at this end.
fn setter<T>(end: End, set: impl Fn(&mut Inlet, T)) -> impl Fn(&mut Section, T) {
    move |section, value| {
        let mut changed = inlet(section, end);
        set(&mut changed, value);
        if end == End::Near { section.inlet = changed } else { section.far_inlet = changed }
    }
}

fn is_size_change(network: &Network, section: SectionId, end: End) -> bool {
    let other = network.common_port(Port { section, end }).section;
    network.role(section, end) == Some(Leg::Run)
        && !network.is_fork_at(section, end)
        && network[other].shape != network[section].shape
}

fn at_end(form: &mut Form<'_>, session: &Session, actions: &mut Actions, end: End) -> Option<()> {
    let is_leg = |network: &Network, id: SectionId| network.role(id, end).is_some();
    Targets::of(session, actions, is_leg)?;
    form.heading(if end == End::Near { "Where it joins" } else { "Where it ends" });
    if let &[id] = session.selection() {
        let legs = [(Leg::Run, "Run"), (Leg::Branch, "Branch")];
        let shown = legs[usize::from(session.system().network.role(id, end) == Some(Leg::Branch))].1;
        if let Some(leg) = form.choice("Leg", shown, &legs) {
            actions.edit(move |system| system.network.set_leg(id, end, leg));
        }
    }
    if let Some(mut branches) = Targets::of(session, actions, |network, id| network.role(id, end) == Some(Leg::Branch))
    {
        let takeoffs: Vec<_> = Takeoff::iter().map(|it| (it, it.name())).collect();
        let set = setter(end, |it, takeoff| it.takeoff = takeoff);
        branches.choice(form, "Take-off", &takeoffs, |it| inlet(it, end).takeoff.name(), set);
        if branches.shared(|it| inlet(it, end).takeoff) == Some(Takeoff::Sharp) {
            branches.quantity(
                form,
                "Branch angle",
                |it| inlet(it, end).angle,
                setter(end, |it, angle| it.angle = angle),
            );
        }
    }
    if let Some(mut joints) = Targets::of(session, actions, |network, id| is_size_change(network, id, end)) {
        let mut transition = joints.shared(|it| inlet(it, end).transition).unwrap_or_default();
        let changed = fittings::transition(form, &mut transition).then_some(transition);
        joints.set(changed, setter(end, |it, transition| it.transition = transition));
    }
    let mut joined = Targets::of(session, actions, is_leg)?;
    let zeta = joined.shared(|it| inlet(it, end).zeta);
    let typed = form.optional("Own junction ζ", zeta.flatten(), if zeta.is_some() { "computed" } else { "mixed" });
    joined.set(typed, setter(end, |it, zeta| it.zeta = zeta));
    if zeta.flatten().is_some() {
        form.remark("On the common duct's velocity. A separator overrides it.");
    }
    Some(())
}

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let units = form.units;
    for end in End::BOTH {
        form.ui.push_id(end == End::Near, |ui| at_end(&mut Form::new(ui, units), session, actions, end));
    }
}
