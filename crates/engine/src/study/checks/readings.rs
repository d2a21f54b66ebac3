//! Checks a calculated balance against site readings, both present and earlier ones.
//!
//! `surveyed` is always the list of the sections that have a site reading or a site correction.

use airsplit_model::network::{SectionId, System};
use airsplit_model::physics::tee::Direction;
use airsplit_model::statistics::median;
use airsplit_model::units::Fraction;

use crate::solver::Circuit;
use crate::study::flows::deviation::is_within;
use crate::study::flows::readings::{OutletReading, latest_reading_passes, share_of_unread_outlets};

/// A site correction above this ζ is more than a grille or a kinked flexible duct explains.
const BLOCKAGE_ZETA: f64 = 15.0;
/// A blockage is also this many times the ζ that the section has in the drawing.
const BLOCKAGE_FACTOR: f64 = 3.0;

/// The present readings that are outside tolerance. The reading that is furthest from design comes first.
pub fn failing_readings(system: &System, surveyed: &[SectionId]) -> Vec<OutletReading> {
    let mut failing = Vec::new();
    for &outlet in surveyed {
        if let Some(reading) = OutletReading::present(system, outlet)
            && let Some(error) = reading.error(system)
            && !is_within(error, system.shared.tolerance)
        {
            failing.push((reading, error.abs()));
        }
    }
    failing.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    failing.into_iter().map(|(reading, _)| reading).collect()
}

/// The outlets that were outside tolerance when they were last read, and have not been read with the present settings.
pub fn unconfirmed_outlets(system: &System, surveyed: &[SectionId]) -> Vec<SectionId> {
    let mut outlets = surveyed.to_vec();
    outlets.retain(|&outlet| {
        system.network[outlet].outlet.measured.is_none() && latest_reading_passes(system, outlet) == Some(false)
    });
    outlets
}

/// The first section whose site correction is as large as a blockage would make it. Readings that pass show that the
/// air gets through anyway, so they clear a section.
pub fn blocked_section(system: &System, circuit: &Circuit, surveyed: &[SectionId]) -> Option<SectionId> {
    let network = &system.network;
    // A correction that all the outlets share is no blockage of any one outlet.
    let surveyed_outlets = surveyed.iter().filter(|&&id| network.is_outlet(id));
    let mut corrections: Vec<f64> = surveyed_outlets.filter_map(|&id| Some(network[id].correction?.0)).collect();
    let usual_correction = if corrections.len() > 2 { median(&mut corrections).unwrap_or(0.0) } else { 0.0 };
    let least_blockage = BLOCKAGE_ZETA.max(2.0 * usual_correction);
    let blocked = surveyed.iter().copied().find(|&id| looks_blocked(system, circuit, id, least_blockage))?;

    let every_outlet_passes = circuit.outlets().all(|slot| {
        circuit.parts(slot).design.0 == 0.0 || latest_reading_passes(system, circuit.id(slot)) == Some(true)
    });
    if every_outlet_passes { None } else { Some(blocked) }
}

fn looks_blocked(system: &System, circuit: &Circuit, section: SectionId, least_blockage: f64) -> bool {
    let Some(correction) = system.network[section].correction else { return false };
    let parts = circuit.parts(circuit.slot(section));
    let resistance = parts.fittings.forward + parts.open_end.forward + parts.damper;
    let drawn_zeta = resistance / circuit.air.dynamic_factor(parts.area) - correction.0;
    correction.0 > least_blockage
        && correction.0 > BLOCKAGE_FACTOR * drawn_zeta
        && latest_reading_passes(system, section) != Some(true)
}

/// The share of their design total that the outlets on one side of the fan last read, if that is outside tolerance.
pub fn failing_total(system: &System, circuit: &Circuit, surveyed: &[SectionId]) -> Option<Fraction> {
    for side in [Direction::Supply, Direction::Exhaust] {
        if let Some(share) = measured_share_of_total(system, circuit, surveyed, side)
            && !is_within(share - 1.0, system.shared.tolerance)
        {
            return Some(Fraction(share));
        }
    }
    None
}

/// The flow of the outlets that were not read is estimated. Returns None if no outlet on this side was read.
fn measured_share_of_total(system: &System, circuit: &Circuit, surveyed: &[SectionId], side: Direction) -> Option<f64> {
    let mut shares = Vec::new();
    let mut read_flow = 0.0;
    let mut design_of_read = 0.0;
    for &outlet in surveyed.iter().filter(|&&id| system.network.direction(id) == side) {
        if let Some(reading) = OutletReading::latest(system, outlet)
            && let Some(share) = reading.share_of_design(system)
        {
            let design = circuit.parts(circuit.slot(outlet)).design.0;
            shares.push(share);
            read_flow += share * design;
            design_of_read += design;
        }
    }
    if shares.is_empty() {
        return None;
    }

    let outlets_on_side = circuit.outlets().map(|slot| circuit.parts(slot)).filter(|parts| parts.direction == side);
    let design_total: f64 = outlets_on_side.map(|parts| parts.design.0).sum();
    let unread_flow = share_of_unread_outlets(&shares) * (design_total - design_of_read);
    Some((read_flow + unread_flow) / design_total)
}
