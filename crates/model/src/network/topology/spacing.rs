//! How much straight duct lies before each fitting (Kashurkin and Prokhorov).
//!
//! The tables' coefficients hold for a settled flow. The program reports where the flow cannot have settled. Only
//! the wake of a plate changes a loss: see [`crate::physics::wake`].

use super::graph::Network;
use crate::network::{FittingKind, Section, SectionId, System};
use crate::physics::straightener::SETTLING_DIAMETERS;
use crate::physics::tee::{Direction, Leg};
use crate::units::{Size, Velocity};

/// Something in a section whose coefficient assumes a settled flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disturbance {
    /// The fitting with this index in the section's list.
    Fitting(usize),
    /// The fittings that the section's group coefficient stands for.
    Group,
    Damper,
    /// The tee or size change at the section's end.
    Junction,
    OpenEnd,
}

/// The straight duct before one fitting, damper, junction or open end.
#[derive(Clone, Copy, Debug)]
pub struct Clearance {
    pub section: SectionId,
    pub disturbance: Disturbance,
    /// A share of the section's length, from its near end.
    pub position: f64,
    /// Hydraulic diameters of straight duct that the air has passed since it was last disturbed.
    pub diameters: f64,
}

impl Clearance {
    /// This is 0 in a settled flow, and rises to 1 right behind another fitting.
    pub fn crowding(&self) -> f64 {
        (1.0 - self.diameters / SETTLING_DIAMETERS).max(0.0)
    }

    /// An open end disturbs nothing further, so it is not counted among the fittings.
    pub fn is_crowded(&self) -> bool {
        self.crowding() > 1e-9 && self.disturbance != Disturbance::OpenEnd
    }
}

/// What disturbs the air at a section's far end, if anything does.
fn far_end_spot(network: &Network, id: SectionId) -> Option<Disturbance> {
    if network.is_outlet(id) {
        Some(Disturbance::OpenEnd)
    } else if network.legs(id).any(|(child, leg)| leg == Leg::Branch || network[child].shape != network[id].shape) {
        Some(Disturbance::Junction)
    } else {
        None
    }
}

/// Something within a section that disturbs the air, or settles it.
struct InnerPart {
    position: f64,
    /// This is `None` for a straightener that settles the air.
    spot: Option<Disturbance>,
}

/// What the air meets within a section, in the order in which it meets them.
fn inner_parts(section: &Section, direction: Direction) -> Vec<InnerPart> {
    let mut parts = Vec::new();
    for (index, fitting) in section.fittings.iter().enumerate() {
        if fitting.kind.is_rated() {
            continue;
        }
        let spot = if matches!(fitting.kind, FittingKind::Straightener(straightener) if straightener.settles()) {
            None
        } else if section.group_zeta.is_some() {
            Some(Disturbance::Group)
        } else {
            Some(Disturbance::Fitting(index))
        };
        parts.push(InnerPart { position: fitting.position.0, spot });
    }
    if let Some(damper) = section.damper {
        parts.push(InnerPart { position: damper.position.0, spot: Some(Disturbance::Damper) });
    }

    // A straightener comes before anything else at the same position.
    let along = |part: &InnerPart| part.position * direction.outward();
    parts.sort_by(|a, b| along(a).total_cmp(&along(b)).then(a.spot.is_some().cmp(&b.spot.is_some())));
    parts
}

/// Follows the air through one section, which it enters after `diameters` of straight duct, and adds the section's
/// clearances to `found`. Returns the diameters of straight duct that the air has behind it when it leaves.
fn follow_section(network: &Network, id: SectionId, mut diameters: f64, found: &mut Vec<Clearance>) -> f64 {
    let section = &network[id];
    let is_supply = network.direction(id) == Direction::Supply;
    let length_in_diameters = section.length.0 / section.shape.hydraulic_diameter().0;
    let far_end = far_end_spot(network, id);
    let (mut position, exit) = if is_supply { (0.0, 1.0) } else { (1.0, 0.0) };

    if !is_supply && let Some(spot) = far_end {
        found.push(Clearance { section: id, disturbance: spot, position, diameters });
        if spot != Disturbance::OpenEnd {
            diameters = 0.0;
        }
    }

    let mut has_met_group = false;
    for part in inner_parts(section, network.direction(id)) {
        diameters += (part.position - position).abs() * length_in_diameters;
        position = part.position;
        let Some(spot) = part.spot else {
            diameters = f64::INFINITY;
            continue;
        };
        // A group is listed once, at its first fitting.
        if spot != Disturbance::Group || !has_met_group {
            found.push(Clearance { section: id, disturbance: spot, position, diameters });
        }
        has_met_group |= spot == Disturbance::Group;
        diameters = 0.0;
    }
    diameters += (exit - position).abs() * length_in_diameters;

    if is_supply && let Some(spot) = far_end {
        found.push(Clearance { section: id, disturbance: spot, position: exit, diameters });
        diameters = 0.0;
    }
    diameters
}

/// Follows the air in through the exhaust ducts and out through the supply ducts. It enters the system settled.
fn clearances_along(network: &Network, walk: &[SectionId]) -> Vec<Clearance> {
    let mut found = Vec::new();
    let mut arriving = vec![f64::INFINITY; network.id_bound()];
    for &id in walk.iter().rev().filter(|&&id| network.direction(id) == Direction::Exhaust) {
        let leaving = follow_section(network, id, arriving[id.index()], &mut found);
        if let Some(parent) = network.parent(id) {
            arriving[parent.index()] = arriving[parent.index()].min(leaving);
        }
    }
    for &id in walk.iter().filter(|&&id| network.direction(id) == Direction::Supply) {
        let leaving = follow_section(network, id, arriving[id.index()], &mut found);
        for (child, _) in network.legs(id) {
            arriving[child.index()] = leaving;
        }
    }
    found
}

/// Every clearance in the system, grouped by section.
pub fn clearances(system: &System) -> Vec<Clearance> {
    clearances_along(&system.network, &system.network.walk())
}

/// How far a plate at this branch can swing back from its hinge, before it meets the opening of the tee before it or
/// the start of the duct.
///
/// Lengths run between the tees' centres. With no length at all between them, the distance counts as not given.
pub fn plate_clearance(network: &Network, branch: SectionId) -> Option<Size> {
    let half_width = |id: SectionId| network[id].shape.width().0 / 2.0;
    let mut distance = 0.0;
    for id in network.toward_source(branch).skip(1) {
        distance += network[id].length.0;
        let opening = match network.parent(id) {
            None => Some(0.0),
            // A duct that is itself a branch starts at its trunk's wall.
            Some(before) if !network.is_on_side_wall(id) && network.leg(id) == Some(Leg::Branch) => {
                Some(network[before].shape.height().0 / 2.0)
            }
            Some(before) if network.leg(id) == Some(Leg::Branch) => Some(half_width(before)),
            Some(before) => network.branches(before).next().map(half_width),
        };
        if let Some(opening) = opening {
            return if distance > 0.0 { Some(Size(distance - opening + half_width(branch))) } else { None };
        }
    }
    None
}

/// Whether the plate at a branch, as it is set, swings back further than there is room.
pub fn plate_reaches_tee(system: &System, branch: SectionId) -> bool {
    let Some(separator) = system.network[branch].inlet.separator else { return false };
    let Some(clearance) = plate_clearance(&system.network, branch) else { return false };
    separator.gate.exceeds_clearance(system.plate_length(branch), system.trunk_width(branch), clearance)
}

/// The section, if any, that has a fitting or a tee so near a fan's outlet that the fan loses more than its curve says.
///
/// The air needs 2.5 diameters up to 13 m/s, and one more for each further 5 m/s (ASHRAE Fundamentals, at second hand).
pub fn crowds_fan_outlet(network: &Network, fan: SectionId, speed: Velocity) -> Option<SectionId> {
    if network.direction(fan) == Direction::Exhaust {
        return None;
    }
    let fan_position = network[fan].fan.as_ref()?.position;
    let needed = network[fan].shape.hydraulic_diameter().0 * (2.5 + (speed.0 - 13.0).max(0.0) / 5.0);

    let mut id = fan;
    // The distance from the fan to the start of the present section.
    let mut distance = -fan_position.0 * network[fan].length.0;
    // A length of 0 counts as not given, except in the fan's own section, which may be the fan alone.
    while distance < needed && (network[id].length.0 > 0.0 || id == fan) {
        let section = &network[id];
        for fitting in &section.fittings {
            let is_near = (0.0..needed).contains(&(distance + fitting.position.0 * section.length.0));
            if is_near && disturbs_fan(fitting.kind) {
                return Some(id);
            }
        }

        distance += section.length.0;
        if network.branches(id).next().is_some() {
            return if distance > 0.0 && distance < needed { Some(id) } else { None };
        }
        id = network.run(id)?;
    }
    None
}

fn disturbs_fan(kind: FittingKind) -> bool {
    match kind {
        FittingKind::Elbow(_) | FittingKind::Orifice(_) => true,
        FittingKind::SizeChange { .. }
        | FittingKind::Straightener(_)
        | FittingKind::Rated(_)
        | FittingKind::Part(_)
        | FittingKind::Regulator(_)
        | FittingKind::Silencer(_)
        | FittingKind::Own(_) => false,
    }
}

/// One sentence about all the crowded fittings, if there are any. `mark` is called with each of them, and `walk` is the
/// result of [`Network::walk`].
pub fn summary(system: &System, walk: &[SectionId], mut mark: impl FnMut(Clearance)) -> Option<String> {
    let mut all = 0;
    let mut crowded = 0;
    for clearance in clearances_along(&system.network, walk) {
        if clearance.disturbance != Disturbance::OpenEnd {
            all += 1;
        }
        if clearance.is_crowded() {
            crowded += 1;
            mark(clearance);
        }
    }
    if crowded == 0 {
        return None;
    }
    Some(format!(
        "Closely spaced fittings: {crowded} of {all} have under {SETTLING_DIAMETERS} diameters of straight duct \
         before them, so their true loss may be higher or lower than the tables say."
    ))
}
