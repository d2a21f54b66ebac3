//! How the selected ducts meet the others. Most ducts are a leg of a junction only at their near end, but a duct that
//! closes a ring or joins two fans' air is a leg at its far end too.

use airsplit_model::network::{DuctEnd, DuctField, End, FanControl, FieldTopic, Network, SectionId};
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::Leg;
use airsplit_model::physics::wall::TrunkWall;
use eframe::egui::Button;
use strum::{IntoEnumIterator, VariantArray};

use super::part_fields;
use super::selected::SelectedDucts;
use crate::app::commands::action::Actions;
use crate::app::commands::command::Command;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let units = form.units;
    for end in End::BOTH {
        // The fields of the two ends have the same names, so each end needs ids of its own.
        form.ui.push_id(end == End::Near, |ui| show_end(&mut Form::new(ui, units), session, actions, end));
    }
}

fn show_end(form: &mut Form<'_>, session: &Session, actions: &mut Actions, end: End) {
    let Some(legs) = SelectedDucts::matching(session, |network, id| network.role(id, end).is_some()) else { return };
    form.heading(match end {
        End::Near => "Where it joins",
        End::Far => "Where it ends",
    });

    if session.selection().iter().all(|&id| session.system().network.is_plenum_at(id, end)) {
        form.remark("At a manifold, so its angle changes no loss.");
        return;
    }
    if let &[id] = session.selection()
        && let Some(mut leg) = session.system().network.role(id, end)
        && form.pick("Leg", &mut leg, &[Leg::Run, Leg::Branch], leg_name)
    {
        actions.edit(move |system| system.network.set_leg(id, end, leg));
    }
    if let Some(branches) = SelectedDucts::matching(session, |network, id| network.role(id, end) == Some(Leg::Branch)) {
        show_takeoff(form, actions, &branches.with_inlet_at(end));
    }
    if end == End::Near
        && let &[id] = session.selection()
        && session.system().network.wall_matters(id)
    {
        let mut wall = session.system().wall(id);
        if form.pick("Trunk's wall", &mut wall, TrunkWall::VARIANTS, wall_name) {
            actions.edit(move |system| system.set_wall(id, wall));
        }
    }
    if let Some(joints) = SelectedDucts::matching(session, |network, id| is_size_change(network, id, end)) {
        show_transition(form, actions, &joints.with_inlet_at(end));
    }

    let legs = legs.with_inlet_at(end);
    legs.described_field(form, actions, DuctField::JunctionZeta, "computed");
    if let Some(Some(_)) = legs.common(|section| section.inlet.zeta) {
        form.remark("On the common duct's velocity. A separator overrides it.");
    }
    legs.described_fields(form, actions, FieldTopic::Junction);
}

fn leg_name(leg: Leg) -> &'static str {
    match leg {
        Leg::Run => "Run",
        Leg::Branch => "Branch",
    }
}

fn wall_name(wall: TrunkWall) -> &'static str {
    match wall {
        TrunkWall::Left => "Left",
        TrunkWall::Right => "Right",
        TrunkWall::Top => "Top",
        TrunkWall::Bottom => "Bottom",
    }
}

fn show_takeoff(form: &mut Form<'_>, actions: &mut Actions, branches: &SelectedDucts<'_>) {
    let takeoffs: Vec<Takeoff> = Takeoff::iter().collect();
    let chosen = branches.choice(form, "Take-off", &takeoffs, Takeoff::name, |section| section.inlet.takeoff.name());
    if let Some(takeoff) = chosen {
        branches.edit(actions, move |section| section.inlet.takeoff = takeoff);
    }

    if branches.all_are(|section| section.inlet.takeoff == Takeoff::Sharp) {
        branches.described_field(form, actions, DuctField::BranchAngle, "");
    }
}

/// Whether this end meets just one other duct, and that duct has another size.
fn is_size_change(network: &Network, section: SectionId, end: End) -> bool {
    let other = network.common_port(DuctEnd { section, end }).section;
    network.role(section, end) == Some(Leg::Run)
        && !network.is_fork_at(section, end)
        && network[other].shape != network[section].shape
}

fn show_transition(form: &mut Form<'_>, actions: &mut Actions, joints: &SelectedDucts<'_>) {
    let mut transition = joints.common(|section| section.inlet.transition).unwrap_or_default();
    if part_fields::edit_transition(form, &mut transition) {
        joints.edit(actions, move |section| section.inlet.transition = transition);
    }
}

/// What a main has at its far end: a manifold in place of a tee, or the sensor of a fan that holds a pressure.
pub fn show_far_end(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: SectionId) {
    let network = &session.system().network;
    let is_plenum = network.node(id, End::Far).is_plenum;
    if (is_plenum || network.legs(id).nth(2).is_some())
        && let Some(is_plenum) = form.switch("It ends in a manifold or plenum", is_plenum)
    {
        actions.edit(move |system| system.network.set_plenum(id, is_plenum));
    }
    if network.manifold_at(id).is_some() {
        actions.run(Command::AddManifold.button(form.ui, session, Button::new("Add a tube to the manifold")));
    }
    let needs_sensor =
        session.live.fans.iter().any(|&fan| matches!(network.operation(fan).control, FanControl::Sensor(_)));
    if (needs_sensor || network[id].has_sensor)
        && let Some(has_sensor) = form.switch("Pressure sensor at its end", network[id].has_sensor)
    {
        actions.edit_sections(&[id], move |section| section.has_sensor = has_sensor);
    }
}
