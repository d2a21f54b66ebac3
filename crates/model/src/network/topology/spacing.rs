//! How much straight duct lies before each fitting (Kashurkin and Prokhorov). It is measured, never corrected for.

use super::graph::Network;
use crate::network::{FittingKind, Section, SectionId, System};
use crate::physics::straightener::SETTLING_DIAMETERS;
use crate::physics::tee::{Direction, Leg};
use crate::units::{Fraction, Size, Velocity};

/// Something in a section whose coefficient assumes a settled flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spot {
    Fitting(usize),
    Group,
    Damper,
    /// The tee or size change at the section's end.
    Junction,
    OpenEnd,
}

#[derive(Clone, Copy, Debug)]
pub struct Clearance {
    pub section: SectionId,
    pub spot: Spot,
    /// Of the section's length.
    pub position: f64,
    /// Hydraulic diameters of straight duct that the air has passed since it was last disturbed.
    pub diameters: f64,
}

impl Clearance {
    /// 0 in a settled flow, rising to 1 right behind another fitting.
    pub fn crowding(&self) -> f64 {
        (1.0 - self.diameters / SETTLING_DIAMETERS).max(0.0)
    }

    /// An open end disturbs nothing further, so it is not counted among the fittings.
    pub fn is_crowded(&self) -> bool {
        self.crowding() > 1e-9 && self.spot != Spot::OpenEnd
    }
}

fn end_spot(network: &Network, id: SectionId) -> Option<Spot> {
    let disturbs =
        |(child, leg): (SectionId, Leg)| -> bool { leg == Leg::Branch || network[child].shape != network[id].shape };
    match network.is_outlet(id) {
        true => Some(Spot::OpenEnd),
        false => network.legs(id).any(disturbs).then_some(Spot::Junction),
    }
}

/// What the air meets inside a section, in order. A straightener is listed without a spot.
fn find_stations(section: &Section, direction: Direction, stations: &mut Vec<(f64, Option<Spot>)>) {
    stations.clear();
    for (index, fitting) in section.fittings.iter().enumerate() {
        match fitting.kind {
            kind if kind.is_rated() => {}
            FittingKind::Straightener(straightener) if straightener.settles() => {
                stations.push((fitting.position.0, None))
            }
            _ if section.group_zeta.is_some() => stations.push((fitting.position.0, Some(Spot::Group))),
            _ => stations.push((fitting.position.0, Some(Spot::Fitting(index)))),
        }
    }
    stations.extend(section.damper.map(|it| (it.position.0, Some(Spot::Damper))));
    let along = direction.outward();
    stations.sort_by(|a, b| (a.0 * along).total_cmp(&(b.0 * along)).then(a.1.is_some().cmp(&b.1.is_some())));
}

/// Visits every spot, section by section. Air enters the system settled.
fn survey(system: &System, walk: &[SectionId], mut visit: impl FnMut(Clearance)) {
    let network = &system.network;
    let (outward, inward): (Vec<SectionId>, Vec<SectionId>) =
        walk.iter().partition(|&&id| network.direction(id) == Direction::Supply);
    let mut stations: Vec<(f64, Option<Spot>)> = Vec::new();
    let mut arriving = vec![f64::INFINITY; network.id_bound()];
    for id in inward.into_iter().rev().chain(outward) {
        let is_supply = network.direction(id) == Direction::Supply;
        let section = &network[id];
        let span = section.length.0 / section.shape.hydraulic_diameter().0;
        let mut has_met_group = false;
        let mut meet = |spot: Spot, position: f64, diameters: &mut f64| {
            if spot != Spot::Group || !std::mem::replace(&mut has_met_group, true) {
                visit(Clearance { section: id, spot, position, diameters: *diameters });
            }
            *diameters = 0.0;
        };
        let mut diameters = arriving[id.index()];
        let end = end_spot(network, id);
        let (mut at, exit) = if is_supply { (0.0, 1.0) } else { (1.0, 0.0) };
        match end.filter(|_| !is_supply) {
            Some(Spot::OpenEnd) => meet(Spot::OpenEnd, at, &mut diameters.clone()),
            Some(spot) => meet(spot, at, &mut diameters),
            None => {}
        }
        find_stations(section, network.direction(id), &mut stations);
        for &(position, spot) in &stations {
            diameters += (position - at).abs() * span;
            at = position;
            match spot {
                Some(spot) => meet(spot, position, &mut diameters),
                None => diameters = f64::INFINITY,
            }
        }
        diameters += (exit - at).abs() * span;
        if is_supply {
            end.into_iter().for_each(|spot| meet(spot, exit, &mut diameters));
            network.legs(id).for_each(|(child, _)| arriving[child.index()] = diameters);
        } else if let Some(parent) = network.parent(id) {
            arriving[parent.index()] = arriving[parent.index()].min(diameters);
        }
    }
}

/// Every spot, grouped by section.
pub fn clearances(system: &System) -> Vec<Clearance> {
    let mut found: Vec<Clearance> = Vec::new();
    survey(system, &system.network.walk(), |clearance| found.push(clearance));
    found
}

/// How far a plate at this branch can swing back from its hinge, before it meets the opening of the tee before it or
/// the start of the duct.
///
/// Lengths run between the tees' centres. With no length at all between them, the distance counts as not given.
pub fn room_for_plate(network: &Network, branch: SectionId) -> Option<Size> {
    let half_width = |id: SectionId| -> f64 { network[id].shape.width().0 / 2.0 };
    let mut distance = 0.0;
    for id in network.toward_source(branch).skip(1) {
        distance += network[id].length.0;
        let opening = match network.parent(id) {
            None => Some(0.0),
            // A duct that is itself a branch starts at its trunk's wall.
            Some(before) if network.leg(id) == Some(Leg::Branch) => Some(half_width(before)),
            Some(before) => network.branches(before).next().map(half_width),
        };
        if let Some(opening) = opening {
            return (distance > 0.0).then(|| Size(distance - opening + half_width(branch)));
        }
    }
    None
}

/// Whether the plate at a branch, as it is set, swings back further than there is room.
pub fn plate_reaches_tee(system: &System, branch: SectionId) -> bool {
    let Some(separator) = system.network[branch].inlet.separator else { return false };
    let (length, width) = (system.plate_length(branch), system.trunk_width(branch));
    room_for_plate(&system.network, branch).is_some_and(|room| separator.gate.needs_more_room(length, width, room))
}

/// Whether a fitting stands so near a fan's outlet that the fan loses more than its curve says. The air needs 2.5
/// diameters up to 13 m/s, and one more for each further 5 m/s (ASHRAE Fundamentals, at second hand).
pub fn crowds_fan_outlet(network: &Network, fan: SectionId, speed: Velocity) -> Option<SectionId> {
    let position = network[fan].fan.as_ref().filter(|_| network.direction(fan) == Direction::Supply)?.position;
    let needed = network[fan].shape.hydraulic_diameter().0 * (2.5 + (speed.0 - 13.0).max(0.0) / 5.0);
    let (mut id, mut start) = (fan, -position.0 * network[fan].length.0);
    // A length of 0 counts as not given, except in the fan's own section, which may be the fan alone.
    while start < needed && (network[id].length.0 > 0.0 || id == fan) {
        let is_near = |at: Fraction| (0.0..needed).contains(&(start + at.0 * network[id].length.0));
        let disturbs = |kind: FittingKind| matches!(kind, FittingKind::Elbow(_) | FittingKind::Orifice(_));
        if network[id].fittings.iter().any(|fitting| disturbs(fitting.kind) && is_near(fitting.position)) {
            return Some(id);
        }
        start += network[id].length.0;
        if network.branches(id).next().is_some() {
            return (start > 0.0 && start < needed).then_some(id);
        }
        id = network.run(id)?;
    }
    None
}

/// The one line that stands for all the crowded spots, if there are any. Each goes to `mark`. `walk` is the network's.
pub fn summary(system: &System, walk: &[SectionId], mut mark: impl FnMut(Clearance)) -> Option<String> {
    let (mut all, mut crowded): (usize, usize) = (0, 0);
    survey(system, walk, |clearance| {
        all += usize::from(clearance.spot != Spot::OpenEnd);
        if clearance.is_crowded() {
            crowded += 1;
            mark(clearance);
        }
    });
    (crowded > 0).then(|| {
        format!(
            "Closely spaced fittings: {crowded} of {all} have under {SETTLING_DIAMETERS} diameters of straight duct before them, \
             so their true loss may be higher or lower than the tables say."
        )
    })
}
