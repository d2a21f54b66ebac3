//! The values that stand in a project file, in every version.
//!
//! Saved files must open in every later release: nothing here is ever renamed, removed or given a new default.

use airsplit_model::network;
use airsplit_model::physics::{damper, elbow, fan, leakage, separator, series, sound, takeoff, tee, transition};
use serde::{Deserialize, Serialize};

/// A stored twin of an internal enum, so that renaming a variant there cannot change the format.
macro_rules! twin {
    ($name:ident of $inner:ty { $($variant:ident),* }) => {
        #[derive(Clone, Copy, Serialize, Deserialize)]
        pub enum $name { $($variant),* }

        impl From<$inner> for $name {
            fn from(value: $inner) -> Self { match value { $(<$inner>::$variant => Self::$variant),* } }
        }
        impl From<$name> for $inner {
            fn from(value: $name) -> Self { match value { $($name::$variant => Self::$variant),* } }
        }
    };
}

twin!(Direction of tee::Direction { Supply, Exhaust });
twin!(SeparatorLaw of separator::SeparatorLaw { Paper, Plate, Table });
twin!(PressureKind of fan::PressureKind { Total, Static });
twin!(Losses of network::Losses { Computed, Given });
twin!(Filters of network::Filters { Clean, Dirty });
twin!(PartKind of network::PartKind { Diffuser, Grille, Valve, Louvre, Filter, Coil, Silencer, FireDamper, Other });
twin!(Tightness of leakage::Tightness { A, B, C, D });
twin!(Blades of damper::Blades { Butterfly, Opposed, InTerminal });
twin!(Impeller of sound::Impeller { Backward, Forward, Axial });
twin!(Method of network::Method { Velocity, EqualFriction, StaticRegain });
twin!(Series of series::Series { Metric, MetricExtended, Inch });
twin!(Leg of tee::Leg { Run, Branch });
twin!(Takeoff of takeoff::Takeoff { Sharp, RoundTee, Conical, Wye, RoundTap, AngledEntry });
twin!(ElbowStyle of elbow::ElbowStyle { Smooth, FiveGore, ThreeGore, Mitred });
twin!(Contraction of transition::Contraction { Idelchik, IdelchikLinear, Altshul, Weisbach, Aleksandrov, Nosko });

/// A stored struct. Semicolons part three lists of fields: those that a file must have, optional ones that are left out
/// when they are absent, and any that must come last.
macro_rules! record {
    ($(#[$mark:meta])* $name:ident {
        $($field:ident: $kind:ty,)*;
        $($optional:ident: $inner:ty,)*;
        $($(#[$how:meta])* $last:ident: $end:ty,)*
    }) => {
        #[derive(Serialize, Deserialize)]
        $(#[$mark])*
        #[serde(deny_unknown_fields)]
        pub struct $name {
            $(pub $field: $kind,)*
            $(#[serde(default, skip_serializing_if = "Option::is_none")] pub $optional: Option<$inner>,)*
            $($(#[$how])* pub $last: $end,)*
        }
    };
}

pub(super) use record;

record!(SeparatorRow { gate: f64, zeta_pass: f64, zeta_branch: f64,;; });
record!(FanPoint { flow_m3h: f64, pressure_pa: f64,; power_w: f64,; });
record!(Fitting { part: Part,; at_pct: f64,; });

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum FanSetting {
    DesignFlow,
    Flow { m3h: f64 },
    Pressure { pa: f64 },
    Speed { pct: f64 },
}

/// Up to version 2: a fan and its setting in one.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Source {
    DesignFlow,
    Flow {
        m3h: f64,
    },
    Pressure {
        pa: f64,
    },
    Fan {
        speed_pct: f64,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        top_speed_pct: Option<f64>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pressure: Option<PressureKind>,
        curve: Vec<FanPoint>,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Air {
    Standard,
    Density { kgm3: f64 },
    Site { temperature_c: f64, altitude_m: f64 },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Transition {
    Sudden(Contraction),
    Tapered { angle_deg: f64 },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Part {
    Elbow {
        style: ElbowStyle,
        angle_deg: f64,
        radius_ratio: f64,
    },
    SizeChange {
        kind: Transition,
        area_ratio: f64,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        beyond: Option<bool>,
    },
    Orifice {
        open_pct: f64,
    },
    Straightener {
        cell_mm: f64,
        cells_long: f64,
        open_pct: f64,
    },
    Rated {
        loss_pa: f64,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        at_m3h: Option<f64>,
    },
    Zeta(f64),
    Catalogue(String),
    Regulator {
        m3h: f64,
        least_pa: f64,
    },
    Silencer {
        loss_db: Bands,
    },
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Limit {
    Dba(f64),
    Nr(f64),
    Nc(f64),
}

impl From<sound::Limit> for Limit {
    fn from(sound::Limit { scale, level }: sound::Limit) -> Self {
        match scale {
            sound::Scale::Weighted => Self::Dba(level),
            sound::Scale::Nr => Self::Nr(level),
            sound::Scale::Nc => Self::Nc(level),
        }
    }
}

impl From<Limit> for sound::Limit {
    fn from(limit: Limit) -> Self {
        match limit {
            Limit::Dba(level) => Self { scale: sound::Scale::Weighted, level },
            Limit::Nr(level) => Self { scale: sound::Scale::Nr, level },
            Limit::Nc(level) => Self { scale: sound::Scale::Nc, level },
        }
    }
}

/// A level for each octave band.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "Vec<f64>", into = "Vec<f64>")]
pub struct Bands(pub sound::Bands);

impl TryFrom<Vec<f64>> for Bands {
    type Error = sound::BandsError;

    fn try_from(levels: Vec<f64>) -> Result<Self, Self::Error> {
        sound::Bands::checked(&levels).map(Self)
    }
}

impl From<Bands> for Vec<f64> {
    fn from(bands: Bands) -> Self {
        bands.0.levels().to_vec()
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum OpenEnd {
    Free,
    Paper,
    MuModel,
    Orifice { open_pct: f64 },
    Zeta(f64),
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Locked {
    Size,
    Gate,
    Damper,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Terminal {
    Rated {
        loss_pa: f64,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        at_m3h: Option<f64>,
    },
    Catalogue(String),
}
