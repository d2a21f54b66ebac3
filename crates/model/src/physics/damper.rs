//! The loss of a damper whose blade stands at an angle θ, from 0° (open) to 90° (shut).
//!
//! ```text
//! θ up to 70°:    ln ζ is linear between the values of a table, which has one for each 10°
//! θ beyond 70°:   ζ = ζ(70°)·(20° / (90° − θ))⁴          assumed
//! ```
//!
//! The butterfly's tables are ASHRAE CD9-1 (round) and CR9-1 (rectangular). A rectangular butterfly has 9 at 40° and
//! 26 at 50°, so at 45° it has √(9·26):
//!
//! ```
//! # use airsplit_model::{physics::{damper::Blades, shape::Profile}, units::*};
//! let zeta = Blades::Butterfly.zeta(Profile::Rectangular, Angle(45.0));
//! assert_eq!(fixed(zeta.0, 1), "15.3");
//! ```

use super::interpolate::{along, linear};
use super::provenance::{Basis, OutOfRange, Provenance};
use super::restrictor;
use super::shape::Profile;
use crate::units::{Angle, Own, Zeta, round_significant};

pub const OPEN: Angle = Angle(0.0);
pub const SHUT: Angle = Angle(90.0);
/// Past this angle a damper is noisy, and one degree changes its flow a great deal.
pub const NOISY: Angle = Angle(60.0);

/// The angles of the tables, in degrees.
const ANGLES: [f64; 8] = [0.0, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0];
const LAST_ANGLE: f64 = ANGLES[7];
const ROUND_BUTTERFLY: [f64; 8] = [0.19, 0.67, 1.76, 4.38, 11.2, 32.0, 113.0, 619.0];
const RECTANGULAR_BUTTERFLY: [f64; 8] = [0.08, 0.33, 1.18, 3.3, 9.0, 26.0, 70.0, 210.0];
const OPPOSED_BLADES: [f64; 8] = [0.45, 0.8, 1.804, 5.155, 14.73, 42.1, 120.3, 343.8];
/// The gap beside a closing blade shrinks with the square of the angle that is left, and ζ grows with the inverse
/// square of the gap.
const CLOSING_POWER: i32 = 4;

/// The kind of a damper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum Blades {
    #[default]
    Butterfly,
    /// Multi-leaf: `ζ = exp(−1.51 + 0.105·θ)` from 15° to 55°, and 0.45 when open (ASHRAE 825-RP, as the Modelica
    /// Buildings library gives it).
    Opposed,
    /// A butterfly whose loss when open is part of its terminal's rating.
    InTerminal,
    /// No blade, but a [`restrictor`] that is set in steps.
    Rings,
}

impl Blades {
    pub fn name(self) -> &'static str {
        match self {
            Self::Butterfly => "Butterfly",
            Self::Opposed => "Multi-leaf",
            Self::InTerminal => "In the terminal",
            Self::Rings => "Restrictor rings",
        }
    }

    fn table(self, profile: Profile) -> &'static [f64; 8] {
        match (self, profile) {
            (Self::Opposed, _) => &OPPOSED_BLADES,
            (_, Profile::Round) => &ROUND_BUTTERFLY,
            (_, Profile::Rectangular | Profile::Oval) => &RECTANGULAR_BUTTERFLY,
        }
    }

    /// The part of the table's ζ that the terminal's rating counts already.
    fn zeta_in_rating(self, profile: Profile) -> f64 {
        if self == Self::InTerminal { self.table(profile)[0] } else { 0.0 }
    }

    /// The coefficient at this angle. It is infinite when the damper is shut.
    pub fn zeta(self, profile: Profile, angle: Angle) -> Zeta<Own> {
        if self == Self::Rings {
            return restrictor::zeta(angle);
        }
        let table = self.table(profile);
        let zeta = if angle == OPEN {
            table[0]
        } else if angle.0 >= LAST_ANGLE {
            table[7] * ((SHUT.0 - LAST_ANGLE) / (SHUT.0 - angle.0)).powi(CLOSING_POWER)
        } else {
            along(&ANGLES, |index| table[index].ln(), angle.0).exp()
        };
        Zeta::new(zeta - self.zeta_in_rating(profile))
    }

    /// The inverse of [`Self::zeta`]. Any coefficient below that of the open damper gives [`OPEN`].
    pub fn angle(self, profile: Profile, zeta: Zeta<Own>) -> Angle {
        if self == Self::Rings {
            return restrictor::setting(zeta);
        }
        let table = self.table(profile);
        let zeta = zeta.0 + self.zeta_in_rating(profile);
        Angle(match table.partition_point(|&known| known <= zeta) {
            0 => OPEN.0,
            8 => SHUT.0 - (SHUT.0 - LAST_ANGLE) * (table[7] / zeta).powf(1.0 / f64::from(CLOSING_POWER)),
            above => {
                let share = (zeta / table[above - 1]).ln() / (table[above] / table[above - 1]).ln();
                ANGLES[above - 1] + share * (ANGLES[above] - ANGLES[above - 1])
            }
        })
    }

    pub fn provenance(self, profile: Profile) -> Provenance {
        match (self, profile) {
            (Self::Opposed, _) => Provenance::new(Basis::Fitted, "ASHRAE 825-RP, opposed blades"),
            (Self::Rings, _) => restrictor::PROVENANCE,
            (Self::InTerminal, _) => Provenance::new(Basis::Assumed, "a butterfly damper in the terminal's neck"),
            (Self::Butterfly, Profile::Round) => Provenance::new(Basis::Measured, "ASHRAE CD9-1"),
            (Self::Butterfly, Profile::Rectangular) => Provenance::new(Basis::Measured, "ASHRAE CR9-1"),
            (Self::Butterfly, Profile::Oval) => Provenance::new(Basis::Assumed, "the rectangular ASHRAE CR9-1"),
        }
    }

    pub fn out_of_range(self, angle: Angle) -> OutOfRange {
        let (last, limit) = match self {
            Self::Rings => return None,
            Self::Opposed => (55.0, "the multi-leaf damper's formula ends at 55°"),
            Self::Butterfly | Self::InTerminal => (LAST_ANGLE, "the damper table ends at 70°"),
        };
        if angle.0 > last && angle < SHUT { Some(limit) } else { None }
    }
}

/// A built damper's curve: the angles at which the table's damper loses what this one loses at 10°, 20° and so on up to
/// 80°. They must rise. Open stays open, and shut stays shut.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DamperCurve(pub [Angle; 8]);

impl DamperCurve {
    /// A damper that obeys its table.
    pub const TABLE: Self =
        Self([Angle(10.0), Angle(20.0), Angle(30.0), Angle(40.0), Angle(50.0), Angle(60.0), Angle(70.0), Angle(80.0)]);

    /// The curve through these rising angles in degrees, as far as they stay short of shut.
    pub fn through(degrees: [f64; 8]) -> Self {
        Self(std::array::from_fn(|index| Angle(round_significant(degrees[index].min(82.0 + index as f64), 5))))
    }

    fn points(self) -> [f64; 10] {
        std::array::from_fn(|index| match index {
            0 => OPEN.0,
            9 => SHUT.0,
            _ => self.0[index - 1].0,
        })
    }

    /// The curve of the same shape on which `angle` has this angle of the table, as far as there is one.
    pub fn scaled_to(self, angle: Angle, table_angle: Angle) -> Self {
        // Past the last point the curve runs on to shut, which no scale moves.
        let last = Self::TABLE.0[7];
        let fixed_part = SHUT * ((angle - last) / (SHUT - last)).max(0.0);
        let scale = ((table_angle - fixed_part) / (self.table_angle(angle) - fixed_part)).max(0.05);
        Self::through(self.0.map(|point| point.0 * scale))
    }

    pub fn rises(self) -> bool {
        self.points().is_sorted_by(|lower, higher| lower < higher)
    }

    /// The table's angle for a blade that stands at `angle`.
    pub fn table_angle(self, angle: Angle) -> Angle {
        if angle >= SHUT { SHUT } else { Angle(linear(&Self::TABLE.points(), &self.points(), angle.0)) }
    }

    /// The inverse of [`Self::table_angle`].
    pub fn real_angle(self, table_angle: Angle) -> Angle {
        Angle(linear(&self.points(), &Self::TABLE.points(), table_angle.0))
    }
}
