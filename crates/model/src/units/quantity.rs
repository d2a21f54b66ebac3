//! One type for each kind of quantity, so that a size is never passed as a length.

use std::iter::Sum;
use std::marker::PhantomData;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Measure, Unit};

pub trait Quantity: Copy {
    const MEASURE: Measure;

    fn si(self) -> f64;

    fn from_si(value: f64) -> Self;

    /// A value as a person or a file gives it.
    #[inline]
    fn of(value: f64, unit: Unit) -> Self {
        Self::from_si(Self::MEASURE.storable(unit.to_si(value)))
    }

    fn in_unit(self, unit: Unit) -> f64 {
        unit.express(self.si())
    }

    /// Rounded so that saving and opening gives back the same bits.
    fn storable(self) -> Self {
        Self::from_si(Self::MEASURE.storable(self.si()))
    }
}

/// A quantity or an optional one, for a caller that takes both alike.
pub trait MaybeQuantity {
    fn maybe_si(self) -> Option<f64>;
}

impl<Q: Quantity> MaybeQuantity for Q {
    fn maybe_si(self) -> Option<f64> {
        Some(self.si())
    }
}

impl<Q: Quantity> MaybeQuantity for Option<Q> {
    fn maybe_si(self) -> Option<f64> {
        self.map(Q::si)
    }
}

macro_rules! quantities {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
        pub struct $name(pub f64);

        impl Quantity for $name {
            const MEASURE: Measure = Measure::$name;
            fn si(self) -> f64 { self.0 }
            fn from_si(value: f64) -> Self { Self(value) }
        }
        impl Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self { Self(self.0 + other.0) }
        }
        impl Sub for $name {
            type Output = Self;
            fn sub(self, other: Self) -> Self { Self(self.0 - other.0) }
        }
        impl Neg for $name {
            type Output = Self;
            fn neg(self) -> Self { Self(-self.0) }
        }
        impl Mul<f64> for $name {
            type Output = Self;
            fn mul(self, factor: f64) -> Self { Self(self.0 * factor) }
        }
        impl Div for $name {
            type Output = f64;
            fn div(self, other: Self) -> f64 { self.0 / other.0 }
        }
        impl Sum for $name {
            fn sum<I: Iterator<Item = Self>>(items: I) -> Self { items.fold(Self(0.0), Add::add) }
        }
    )*};
}

quantities! {
    /// Along a duct, in m.
    Length;
    /// Across a duct, in m.
    Size;
    /// Of a duct's wall, in m.
    Roughness;
    /// In m³/s.
    Flow;
    /// In m/s.
    Velocity;
    /// In Pa.
    Pressure;
    /// In Pa/m.
    FrictionRate;
    /// In kg/m³.
    Density;
    /// In °C.
    Temperature;
    /// In degrees.
    Angle;
    /// In W.
    Power;
    /// In J.
    Energy;
    /// In s.
    Duration;
    /// A part of a whole, shown in percent.
    Fraction;
    /// In m².
    Area;
    /// In m³.
    Volume;
    /// A level, or a difference of two, in dB.
    Decibel;
    /// In dB(A).
    Weighted;
    /// In s.
    Reverberation;
    /// In rev/min.
    Rotation;
    /// In W per m³/s.
    SpecificPower;
    /// In the user's currency.
    Money;
    /// A plain number.
    Ratio;
}

impl Div<Area> for Flow {
    type Output = Velocity;
    fn div(self, area: Area) -> Velocity {
        Velocity(self.0 / area.0)
    }
}

impl Mul<Flow> for Pressure {
    type Output = Power;
    fn mul(self, flow: Flow) -> Power {
        Power(self.0 * flow.0)
    }
}

impl Angle {
    pub fn cos(self) -> f64 {
        self.0.to_radians().cos()
    }
}

/// A loss coefficient ζ on the velocity that `V` names.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Zeta<V>(pub f64, PhantomData<V>);

/// The velocity of the section that holds the loss.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Own;

/// The velocity of the section on the source's side of a junction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Common;

/// The velocity in the gap beside a separator's plate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap;

/// The velocity in the narrower side of a size change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Narrow;

impl<V> Zeta<V> {
    pub const fn new(value: f64) -> Self {
        Self(value, PhantomData)
    }
}

impl<V: Copy> Quantity for Zeta<V> {
    const MEASURE: Measure = Measure::Ratio;
    fn si(self) -> f64 {
        self.0
    }
    fn from_si(value: f64) -> Self {
        Self::new(value)
    }
}
