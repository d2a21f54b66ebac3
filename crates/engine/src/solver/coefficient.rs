//! The coefficient of each fitting, for both directions of flow.

use airsplit_model::network::{FittingKind, Rating, Section, Shared};
use airsplit_model::physics::air::Air;
use airsplit_model::physics::provenance::{OutOfRange, Provenance};
use airsplit_model::physics::tee::Direction;
use airsplit_model::physics::transition::SizeChange;
use airsplit_model::physics::{opening, regulator, straightener};
use airsplit_model::units::{Area, Flow};

/// A value for flow as the system is meant to run, and one for reversed flow.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BothWays {
    pub forward: f64,
    pub reversed: f64,
}

impl BothWays {
    pub fn same(value: f64) -> Self {
        Self { forward: value, reversed: value }
    }

    pub fn plus(self, other: Self) -> Self {
        Self { forward: self.forward + other.forward, reversed: self.reversed + other.reversed }
    }

    pub fn times(self, factor: f64) -> Self {
        Self { forward: self.forward * factor, reversed: self.reversed * factor }
    }

    #[inline]
    pub fn at(self, flow: f64) -> f64 {
        if flow >= 0.0 { self.forward } else { self.reversed }
    }

    /// As a resistance: the loss that it gives, with the flow's sign.
    pub fn loss(self, flow: f64) -> f64 {
        if flow == 0.0 { 0.0 } else { self.at(flow) * flow * flow.abs() }
    }
}

pub struct Coefficient {
    /// On the velocity of the section that holds it.
    pub zeta: BothWays,
    pub provenance: Provenance,
    pub out_of_range: OutOfRange,
}

/// `outward` is the change as seen going away from the source; `own` is the area that the result refers to.
pub fn size_change_coefficient(outward: SizeChange, own: Area, direction: Direction) -> Coefficient {
    let forward = if direction == Direction::Supply { outward } else { outward.reversed() };
    Coefficient {
        zeta: BothWays { forward: forward.zeta_in(own).0, reversed: forward.reversed().zeta_in(own).0 },
        provenance: forward.provenance(),
        out_of_range: forward.out_of_range(),
    }
}

/// Infinite for a part that is rated at no flow, which therefore lets none through.
pub fn rated_zeta(Rating { loss, flow }: Rating, area: Area, design: Flow, air: Air) -> f64 {
    let (air, flow) = flow.map_or((air, design), |flow| (Air::STANDARD, flow));
    if loss.0 == 0.0 { 0.0 } else { loss / air.dynamic_pressure(flow / area) }
}

/// `direction` is supply where forward flow goes from the section's near end to its far one.
pub fn fitting_coefficient(
    kind: FittingKind,
    section: &Section,
    design: Flow,
    (air, shared): (Air, &Shared),
    direction: Direction,
) -> Coefficient {
    let area = section.shape.area();
    let (zeta, provenance, out_of_range) = match kind {
        FittingKind::Elbow(elbow) => {
            (elbow.zeta(section.shape).0, elbow.provenance(section.shape.profile()), elbow.out_of_range(section.shape))
        }
        FittingKind::SizeChange { transition, other_area, is_beyond } => {
            let outward = SizeChange {
                transition,
                profile: section.shape.profile(),
                upstream: Area(area.0 * other_area.0),
                downstream: area,
            };
            return size_change_coefficient(if is_beyond { outward.reversed() } else { outward }, area, direction);
        }
        FittingKind::Orifice(open) => {
            (opening::orifice_zeta(open).0, opening::ORIFICE, opening::orifice_out_of_range(open))
        }
        FittingKind::Straightener(part) => {
            (part.zeta(air, design / area).0, straightener::PROVENANCE, part.out_of_range())
        }
        FittingKind::Rated(rating) => (rated_zeta(rating, area, design, air), Provenance::USER, None),
        FittingKind::Part(id) => {
            let part = &shared.catalogue[id];
            (rated_zeta(part.loss(shared.case.filters), area, design, air), part.provenance(), None)
        }
        FittingKind::Regulator(it) => {
            (it.least_drop / air.dynamic_pressure(it.flow / area), regulator::PROVENANCE, None)
        }
        FittingKind::Silencer(_) => (0.0, Provenance::USER, None),
        FittingKind::Own(zeta) => (zeta.0, Provenance::USER, None),
    };
    Coefficient { zeta: BothWays::same(zeta), provenance, out_of_range }
}
