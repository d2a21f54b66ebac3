//! The loss coefficient of each kind of fitting, for both directions of flow.

use airsplit_model::network::{FittingKind, Rating, Section, Shared};
use airsplit_model::physics::air::Air;
use airsplit_model::physics::provenance::{OutOfRange, Provenance};
use airsplit_model::physics::tee::Direction;
use airsplit_model::physics::transition::SizeChange;
use airsplit_model::physics::{opening, regulator, straightener};
use airsplit_model::units::{Area, Flow};

/// A coefficient or a resistance: one value for flow as the system is meant to run, and one for reversed flow.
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

    /// The value that applies to this flow.
    pub fn at(self, flow: f64) -> f64 {
        if flow >= 0.0 { self.forward } else { self.reversed }
    }

    /// The loss of a resistance, with the sign of the flow. Even an infinite resistance loses nothing at no flow.
    pub fn loss(self, flow: f64) -> f64 {
        if flow == 0.0 { 0.0 } else { self.at(flow) * flow * flow.abs() }
    }
}

/// A loss coefficient, with its source.
pub struct FittingCoefficient {
    /// It refers to the velocity in the section that holds the fitting.
    pub zeta: BothWays,
    pub provenance: Provenance,
    pub out_of_range: OutOfRange,
}

impl FittingCoefficient {
    /// For a fitting that loses the same in both directions.
    fn symmetric(zeta: f64, provenance: Provenance, out_of_range: OutOfRange) -> Self {
        Self { zeta: BothWays::same(zeta), provenance, out_of_range }
    }
}

/// The coefficient of a fitting in a section that has this `design` flow.
///
/// `direction` is supply if forward flow goes from the section's near end to its far end.
pub fn fitting_coefficient(
    kind: FittingKind,
    section: &Section,
    design: Flow,
    (air, shared): (Air, &Shared),
    direction: Direction,
) -> FittingCoefficient {
    let shape = section.shape;
    let area = section.area();
    match kind {
        FittingKind::Elbow(elbow) => FittingCoefficient::symmetric(
            elbow.zeta(shape).0,
            elbow.provenance(shape.profile()),
            elbow.out_of_range(shape),
        ),
        FittingKind::SizeChange { transition, other_area, is_beyond } => {
            let upstream = Area(area.0 * other_area.0);
            let into_section = SizeChange { transition, profile: shape.profile(), upstream, downstream: area };
            let outward = if is_beyond { into_section.reversed() } else { into_section };
            size_change_coefficient(outward, area, direction)
        }
        FittingKind::Orifice(open_share) => {
            let zeta = opening::orifice_zeta(open_share).0;
            FittingCoefficient::symmetric(zeta, opening::ORIFICE, opening::orifice_out_of_range(open_share))
        }
        FittingKind::Straightener(part) => {
            let zeta = part.zeta(air, design / area).0;
            FittingCoefficient::symmetric(zeta, straightener::PROVENANCE, part.out_of_range())
        }
        FittingKind::Rated(rating) => {
            FittingCoefficient::symmetric(rated_zeta(rating, area, design, air), Provenance::USER, None)
        }
        FittingKind::Part(id) => {
            let part = &shared.catalogue[id];
            let zeta = rated_zeta(part.loss(shared.case.filters), area, design, air);
            FittingCoefficient::symmetric(zeta, part.provenance(), None)
        }
        // This is the regulator while it stands wide open. What it takes beyond that is a throttle's loss.
        FittingKind::Regulator(part) => {
            let zeta = part.least_drop / air.dynamic_pressure(part.rated_flow() / area);
            FittingCoefficient::symmetric(zeta, regulator::PROVENANCE, None)
        }
        FittingKind::Silencer(_) => FittingCoefficient::symmetric(0.0, Provenance::USER, None),
        FittingKind::Own(zeta) => FittingCoefficient::symmetric(zeta.0, Provenance::USER, None),
    }
}

/// `outward` is the change as seen going away from the fan. The result refers to the velocity in `own_area`.
pub fn size_change_coefficient(outward: SizeChange, own_area: Area, direction: Direction) -> FittingCoefficient {
    let forward = if direction == Direction::Supply { outward } else { outward.reversed() };
    FittingCoefficient {
        zeta: BothWays { forward: forward.zeta_in(own_area).0, reversed: forward.reversed().zeta_in(own_area).0 },
        provenance: forward.provenance(),
        out_of_range: forward.out_of_range(),
    }
}

/// The coefficient of a part that is rated by its loss at a flow.
///
/// A rating with a flow of its own is for standard air. Any other is for the design flow in the system's air. A part
/// that is rated at no flow gets an infinite coefficient, and so lets no air through.
pub fn rated_zeta(rating: Rating, area: Area, design: Flow, air: Air) -> f64 {
    if rating.loss.0 == 0.0 {
        return 0.0;
    }
    let dynamic_pressure = match rating.flow {
        Some(rated_flow) => Air::STANDARD.dynamic_pressure(rated_flow / area),
        None => air.dynamic_pressure(design / area),
    };
    rating.loss / dynamic_pressure
}
