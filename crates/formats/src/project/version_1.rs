//! Format version 1, as it stands in the file: one tree, whose sections name the one before. It is frozen.

use serde::{Deserialize, Serialize};

use super::values::{
    Air, Direction, Fitting, Leg, Locked, OpenEnd, SeparatorLaw, SeparatorRow, Source, Takeoff, Transition, record,
};

record!(Project {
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
    sections: Vec<Section>,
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
