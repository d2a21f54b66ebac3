//! Format version 1, as it stands in the file.
//!
//! Files of this version must open in every later release: a field here is never renamed, removed or given a new
//! default. A change of that kind needs a new version beside this one, and a migration.

use serde::{Deserialize, Serialize};

use crate::physics::{elbow, fan, separator, takeoff, tee, transition};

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
twin!(Leg of tee::Leg { Run, Branch });
twin!(Takeoff of takeoff::Takeoff { Sharp, RoundTee, Conical, Wye, RoundTap, AngledEntry });
twin!(ElbowStyle of elbow::ElbowStyle { Smooth, FiveGore, ThreeGore, Mitred });
twin!(Contraction of transition::Contraction { Idelchik, IdelchikLinear, Altshul, Weisbach, Aleksandrov, Nosko });

/// A struct whose listed optional fields are left out of the file when they are absent.
macro_rules! record {
    ($name:ident $(<$generic:ident>)? { $($field:ident: $kind:ty,)* ; $($optional:ident: $inner:ty,)* ; $($last:ident: $end:ty,)* }) => {
        #[derive(Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub struct $name $(<$generic>)? {
            $(pub $field: $kind,)*
            $(#[serde(default, skip_serializing_if = "Option::is_none")] pub $optional: Option<$inner>,)*
            $(pub $last: $end,)*
        }
    };
}

record!(Project<Sections> {
    version: u32,;
    title: String,
    description: String,
    client: String,
    engineer: String,
    direction: Direction,
    source: Source,
    wind_ms: f64,
    air: Air,
    tolerance_pct: f64,
    efficiency_pct: f64,
    running_h: f64,
    settled_spread_pct: f64,
    crowded_spread_pct: f64,
    gate_step_mm: f64,
    damper_step_deg: f64,
    separator_law: SeparatorLaw,
    separator_table: Vec<SeparatorRow>,
    reading_spread_pct: f64,
    measured_pa: f64,;
    sections: Sections,
});

record!(Section {
    id: String,;
    from: String,
    leg: Leg,
    length_m: f64,
    diameter_mm: f64,
    width_mm: f64,
    height_mm: f64,
    roughness_mm: f64,
    angle_deg: f64,
    takeoff: Takeoff,
    joint: Transition,
    junction_zeta: f64,
    gate: f64,
    plate_mm: f64,
    damper_deg: f64,
    fittings: Vec<Fitting>,
    group_zeta: f64,
    design_m3h: f64,
    outlet: OpenEnd,
    measured_m3h: f64,
    site_zeta: f64,
    locked: Vec<Locked>,
    drawn_m: (f64, f64),
    setback_m: f64,;
});

record!(SeparatorRow { gate: f64, zeta_pass: f64, zeta_branch: f64,;; });
record!(FanPoint { flow_m3h: f64, pressure_pa: f64,; power_w: f64,; });
record!(Fitting { part: Part,; at_pct: f64,; });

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
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum OpenEnd {
    Free,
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
