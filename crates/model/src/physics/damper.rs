//! Dampers: ln ζ is linear between the tabulated angles, and 90° is shut.

use super::interpolate::along;
use super::provenance::{Basis, OutOfRange, Provenance};
use super::shape::Profile;
use crate::units::{Angle, Own, Zeta};

pub const OPEN: Angle = Angle(0.0);
pub const SHUT: Angle = Angle(90.0);
/// Past this a damper is noisy, and a degree moves its flow a lot.
pub const NOISY: Angle = Angle(60.0);

const ANGLES: [f64; 8] = [0.0, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0];
const LAST: f64 = ANGLES[7];
/// The gap beside a closing blade shrinks with the square of the angle left, and ζ grows with the gap's inverse square.
const CLOSING_POWER: i32 = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum Blades {
    #[default]
    Butterfly,
    /// Multi-leaf: `ζ = exp(−1.51 + 0.105·θ)` from 15° to 55°, and 0.45 when open (ASHRAE 825-RP, as the Modelica
    /// Buildings library gives it).
    Opposed,
    /// A butterfly whose loss when open is part of its terminal's rating.
    InTerminal,
}

impl Blades {
    pub fn name(self) -> &'static str {
        match self {
            Self::Butterfly => "Butterfly",
            Self::Opposed => "Multi-leaf",
            Self::InTerminal => "In the terminal",
        }
    }

    /// With the part of each value that is counted elsewhere.
    fn table(self, profile: Profile) -> (&'static [f64; 8], f64) {
        let table = match (self, profile) {
            (Self::Opposed, _) => &[0.45, 0.8, 1.804, 5.155, 14.73, 42.1, 120.3, 343.8],
            (_, Profile::Round) => &[0.19, 0.67, 1.76, 4.38, 11.2, 32.0, 113.0, 619.0],
            (_, Profile::Rectangular | Profile::Oval) => &[0.08, 0.33, 1.18, 3.3, 9.0, 26.0, 70.0, 210.0],
        };
        (table, if self == Self::InTerminal { table[0] } else { 0.0 })
    }

    /// Infinite when shut.
    pub fn zeta(self, profile: Profile, angle: Angle) -> Zeta<Own> {
        let (table, elsewhere) = self.table(profile);
        let whole = if angle == OPEN {
            table[0]
        } else if angle.0 >= LAST {
            table[7] * ((SHUT.0 - LAST) / (SHUT.0 - angle.0)).powi(CLOSING_POWER)
        } else {
            along(&ANGLES, |index| table[index].ln(), angle.0).exp()
        };
        Zeta::new(whole - elsewhere)
    }

    /// The inverse of [`Self::zeta`]: open for anything below an open damper's loss.
    pub fn angle(self, profile: Profile, zeta: Zeta<Own>) -> Angle {
        let (table, elsewhere) = self.table(profile);
        let whole = zeta.0 + elsewhere;
        Angle(match table.partition_point(|&known| known <= whole) {
            0 => OPEN.0,
            8 => SHUT.0 - (SHUT.0 - LAST) * (table[7] / whole).powf(1.0 / f64::from(CLOSING_POWER)),
            above => {
                let share = (whole / table[above - 1]).ln() / (table[above] / table[above - 1]).ln();
                ANGLES[above - 1] + share * (ANGLES[above] - ANGLES[above - 1])
            }
        })
    }

    pub fn provenance(self, profile: Profile) -> Provenance {
        match (self, profile) {
            (Self::Opposed, _) => Provenance::new(Basis::Fitted, "ASHRAE 825-RP, opposed blades"),
            (Self::InTerminal, _) => Provenance::new(Basis::Assumed, "a butterfly damper in the terminal's neck"),
            (Self::Butterfly, Profile::Round) => Provenance::new(Basis::Measured, "ASHRAE CD9-1"),
            (Self::Butterfly, Profile::Rectangular) => Provenance::new(Basis::Measured, "ASHRAE CR9-1"),
            (Self::Butterfly, Profile::Oval) => Provenance::new(Basis::Assumed, "the rectangular ASHRAE CR9-1"),
        }
    }

    pub fn out_of_range(self, angle: Angle) -> OutOfRange {
        let (last, limit) = match self {
            Self::Opposed => (55.0, "the multi-leaf damper's formula ends at 55°"),
            Self::Butterfly | Self::InTerminal => (LAST, "the damper table ends at 70°"),
        };
        (angle.0 > last && angle < SHUT).then_some(limit)
    }
}
