//! Butterfly dampers: ln ζ is linear between the tabulated angles, and 90° is shut.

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

fn table(profile: Profile) -> &'static [f64; 8] {
    match profile {
        Profile::Round => &[0.19, 0.67, 1.76, 4.38, 11.2, 32.0, 113.0, 619.0],
        Profile::Rectangular => &[0.08, 0.33, 1.18, 3.3, 9.0, 26.0, 70.0, 210.0],
    }
}

/// Infinite when shut.
pub fn zeta(profile: Profile, angle: Angle) -> Zeta<Own> {
    let table: &[f64; 8] = table(profile);
    Zeta::new(if angle == OPEN {
        table[0]
    } else if angle.0 >= LAST {
        table[7] * ((SHUT.0 - LAST) / (SHUT.0 - angle.0)).powi(CLOSING_POWER)
    } else {
        along(&ANGLES, |index| table[index].ln(), angle.0).exp()
    })
}

/// The inverse of [`zeta`]: open for anything below an open damper's loss.
pub fn angle(profile: Profile, zeta: Zeta<Own>) -> Angle {
    let table: &[f64; 8] = table(profile);
    Angle(match table.partition_point(|&known| known <= zeta.0) {
        0 => OPEN.0,
        8 => SHUT.0 - (SHUT.0 - LAST) * (table[7] / zeta.0).powf(1.0 / f64::from(CLOSING_POWER)),
        above => {
            let share: f64 = (zeta.0 / table[above - 1]).ln() / (table[above] / table[above - 1]).ln();
            ANGLES[above - 1] + share * (ANGLES[above] - ANGLES[above - 1])
        }
    })
}

pub fn provenance(profile: Profile) -> Provenance {
    Provenance::new(Basis::Measured, if profile == Profile::Round { "ASHRAE CD9-1" } else { "ASHRAE CR9-1" })
}

pub fn out_of_range(angle: Angle) -> OutOfRange {
    (angle.0 > LAST && angle < SHUT).then_some("the damper table ends at 70°")
}
