//! The project file as it is stored. Ducts and nodes give their system's number, and name their room, level and parts.
//!
//! A field that is marked "version 2" is only read: `migration.rs` moves it into a case.

use serde::{Deserialize, Serialize};

use super::values::{
    Air, Bands, Blades, Direction, FanPoint, FanSetting, Filters, Fitting, Impeller, Leg, Limit, Locked, Losses,
    Method, OpenEnd, PartKind, PressureKind, SeparatorLaw, SeparatorRow, Series, Source, Takeoff, Terminal, Tightness,
    Transition, record,
};

record!(#[derive(Default)] Project {
    version: u32,;
    title: String,
    description: String,
    client: String,
    engineer: String,
    air: Air,
    tolerance_pct: f64,
    efficiency_pct: f64,
    price_per_kwh: f64,
    settled_spread_pct: f64,
    crowded_spread_pct: f64,
    gate_step_mm: f64,
    damper_step_deg: f64,
    separator_law: SeparatorLaw,
    separator_table: Vec<SeparatorRow>,
    reading_spread_pct: f64,
    losses: Losses,
    leakage: Tightness,
    noise_limit: Limit,
    sizing: Sizing,
    levels: Vec<Level>,
    rooms: Vec<Room>,
    catalogue: Vec<Part>,
    systems: Vec<System>,
    nodes: Vec<Node>,
    // Version 2.
    running_h: f64,
    filters: Filters,;
    ducts: Vec<Duct>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    plans: Vec<Plan>,
    // These are written apart from the rest, since they nest one level deeper.
    #[serde(default, skip_serializing)]
    cases: Vec<Case>,
});

record!(Case {
    name: String,;
    running_h: f64,
    filters: Filters,
    weather: Vec<Weather>,
    rooms: Vec<RoomFlows>,
    ducts: Vec<Operation>,;
});

record!(Weather { ; system: u32, wind_ms: f64,; });

record!(RoomFlows { room: String,; supply_m3h: f64, extract_m3h: f64,; });

record!(#[derive(Default)] Operation {
    duct: String,;
    system: u32,
    design_m3h: f64,
    shares_room: bool,
    fan: FanSetting,;
});

record!(Sizing {
    method: Method,
    series: Series,
    velocity_ms: f64,
    outlet_velocity_ms: f64,
    friction_pam: f64,;
    least_velocity_ms: f64,
    max_height_mm: f64,;
});

record!(Level { name: String,; height_m: f64, underlay: Underlay,; });

record!(Underlay {
    plan: u32,
    size: (f64, f64),
    unit_m: f64,
    centre_m: (f64, f64),;
    page: u32,
    paper_unit_m: f64,
    needs_scale: bool,
    turn_deg: f64,
    fade_pct: f64,
    unlocked: bool,;
});

record!(Plan { name: String,; base64: String,; });

record!(Room {
    name: String,;
    level: String,
    outline_m: Vec<(f64, f64)>,
    global_id: String,
    noise_limit: Limit,
    volume_m3: f64,
    reverberation_s: f64,
    listener_m: f64,
    // Version 2.
    supply_m3h: f64,
    extract_m3h: f64,;
});

record!(Part {
    name: String,
    kind: PartKind,;
    generic: bool,
    loss_pa: f64,
    at_m3h: f64,
    k_m3h: f64,
    dirty_loss_pa: f64,
    own_damper: bool,
    loss_db: Bands,
    sound_db: Bands,
    sound_dba: f64,;
});

record!(FanSound { ; sound_db: Bands, impeller: Impeller, rpm: f64, blades: u16,; });

record!(FanCurve { points: Vec<FanPoint>,; pressure: PressureKind, top_speed_pct: f64,; });

record!(#[derive(Default, PartialEq)] System {
    ;
    name: String,
    on_plan: bool,
    measured_pa: f64,
    unexplained_readings: bool,
    // Version 2.
    wind_ms: f64,;
});

record!(Node { node: u32,; name: String, at_m: (f64, f64), level: String,; });

record!(FarEnd { ; angle_deg: f64, takeoff: Takeoff, joint: Transition, junction_zeta: f64, plate_mm: f64,; });

record!(Modelled {
    ;
    own: String,
    terminal: String,
    others: Vec<String>,
    design_m3h: f64,
    loss_pa: f64,
    sides_mm: (f64, f64),
    length_m: f64,
    direction: Direction,
    part_loss_pa: f64,;
});

record!(#[derive(Default)] Duct {
    id: String,
    from: u32,
    to: u32,;
    system: u32,
    direction: Direction,
    counts_against_air: bool,
    leg: Leg,
    far_leg: Leg,
    length_m: f64,
    drawn_length: bool,
    diameter_mm: f64,
    width_mm: f64,
    height_mm: f64,
    oval: bool,
    needs_size: bool,
    auto_size: bool,
    roughness_mm: f64,
    compression_pct: f64,
    angle_deg: f64,
    takeoff: Takeoff,
    joint: Transition,
    junction_zeta: f64,
    gate: f64,
    plate_mm: f64,
    far_end: FarEnd,
    has_fan: bool,
    fan_curve: FanCurve,
    fan_at_pct: f64,
    fan_sound: FanSound,
    damper_deg: f64,
    blades: Blades,
    damper_at_pct: f64,
    fittings: Vec<Fitting>,
    group_zeta: f64,
    room: String,
    outlet: OpenEnd,
    terminal: Terminal,
    measured_m3h: f64,
    first_reading_m3h: f64,
    last_reading_m3h: f64,
    site_zeta: f64,
    locked: Vec<Locked>,
    shift_m: (f64, f64),
    model: Modelled,
    // Version 2.
    fan: Source,
    design_m3h: f64,
    shares_room: bool,;
});
