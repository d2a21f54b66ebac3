//! The records of format versions 2 and 3. docs/files.md describes each field.
//!
//! Version 3 keeps how the installation runs in a [`Case`]. Version 2 has those fields beside what is built. They are
//! read in both versions, but are never written.
//!
//! A duct gives its system by number, and names its room and its parts. Nodes are numbered across the whole file.

use super::record;
use super::site::{LearntLaws, LogEntry};
use super::values::{
    Air, Bands, Blades, CaseRole, Direction, FanControl, FanPoint, FanSetting, Filters, Fitting, Impeller, Leg, Limit,
    Locked, Losses, Method, OpenEnd, OpeningKind, PartKind, Passage, PressureKind, SeparatorLaw, SeparatorRow, Series,
    Side, Source, Standard, Takeoff, Terminal, Tightness, Transition,
};

record! {
    #[derive(Default)]
    struct Project {
        required {
            version: u32,
        }
        optional {
            title: String,
            description: String,
            client: String,
            engineer: String,
            measured_by: String,
            instruments: String,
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
            standard: Standard,
            n50: f64,
            openings: Vec<Opening>,
            catalogue: Vec<Part>,
            systems: Vec<System>,
            nodes: Vec<Node>,
            /// Version 2 has this field here. Version 3 saves it in the case.
            running_h: f64,
            /// Version 2 has this field here. Version 3 saves it in the case.
            filters: Filters,
        }
        last {
            ducts: Vec<Duct>,
            /// `writing` writes this list and the next by themselves, since a case needs another layout.
            #[serde(default, skip_serializing)]
            cases: Vec<Case>,
            #[serde(default, skip_serializing)]
            plans: Vec<Plan>,
        }
    }
}

record! {
    /// How the installation runs. Each case after the first holds only what differs.
    struct Case {
        required {
            name: String,
        }
        optional {
            running_h: f64,
            filters: Filters,
            flow_pct: f64,
            role: CaseRole,
            outdoor_c: f64,
            supply_c: f64,
            /// This list and the next name openings.
            opened: Vec<String>,
            shut: Vec<String>,
            weather: Vec<Weather>,
            rooms: Vec<RoomFlows>,
            ducts: Vec<Operation>,
        }
    }
}

record! {
    /// The weather that one system meets.
    struct Weather {
        optional {
            system: u32,
            wind_ms: f64,
        }
    }
}

record! {
    /// The flows that are wanted in one room.
    struct RoomFlows {
        required {
            room: String,
        }
        optional {
            supply_m3h: f64,
            extract_m3h: f64,
        }
    }
}

record! {
    /// How one duct runs.
    #[derive(Default)]
    struct Operation {
        required {
            /// The duct's id, which is unique only within its system.
            duct: String,
        }
        optional {
            system: u32,
            design_m3h: f64,
            shares_room: bool,
            fan: FanSetting,
            control: FanControl,
            /// Only a further case has this field and those after it.
            constant_m3h: f64,
            damper_deg: f64,
            shut: bool,
            measured_m3h: f64,
            first_reading_m3h: f64,
            last_reading_m3h: f64,
        }
    }
}

record! {
    struct Sizing {
        required {
            method: Method,
            series: Series,
            velocity_ms: f64,
            outlet_velocity_ms: f64,
            friction_pam: f64,
        }
        optional {
            least_velocity_ms: f64,
            max_height_mm: f64,
        }
    }
}

record! {
    struct Level {
        required {
            name: String,
        }
        optional {
            height_m: f64,
            underlay: Underlay,
        }
    }
}

record! {
    /// Where a page of a [`Plan`] lies under a level.
    struct Underlay {
        required {
            /// The plan's place in the project's list, counted from 1.
            plan: u32,
            size: (f64, f64),
            unit_m: f64,
            centre_m: (f64, f64),
        }
        optional {
            /// Counted from 1.
            page: u32,
            paper_unit_m: f64,
            needs_scale: bool,
            turn_deg: f64,
            fade_pct: f64,
            unlocked: bool,
        }
    }
}

record! {
    /// The file of an architect's plan. It is stored once, however many levels show it.
    struct Plan {
        required {
            name: String,
        }
        optional {
            base64: String,
        }
    }
}

record! {
    struct Room {
        required {
            name: String,
        }
        optional {
            level: String,
            outline_m: Vec<(f64, f64)>,
            global_id: String,
            noise_limit: Limit,
            volume_m3: f64,
            reverberation_s: f64,
            listener_m: f64,
            usage: String,
            dwelling: String,
            area_m2: f64,
            height_m: f64,
            people: f64,
            air_changes: f64,
            per_person_m3h: f64,
            per_area_lsm2: f64,
            floor_m: f64,
            temperature_c: f64,
            wanted_pa: f64,
            inner: bool,
            /// Version 2 has this field here. Version 3 saves it in the case.
            supply_m3h: f64,
            /// Version 2 has this field here. Version 3 saves it in the case.
            extract_m3h: f64,
        }
    }
}

record! {
    /// A side that names no room is outdoors.
    struct Opening {
        required {
            id: String,
            kind: OpeningKind,
            passage: Passage,
        }
        optional {
            from_room: String,
            to_room: String,
            height_m: f64,
            open: bool,
            limit_pa: f64,
            at_m: (f64, f64),
        }
    }
}

record! {
    /// A part in the catalogue.
    struct Part {
        required {
            name: String,
            kind: PartKind,
        }
        optional {
            generic: bool,
            loss_pa: f64,
            at_m3h: f64,
            k_m3h: f64,
            dirty_loss_pa: f64,
            neck_mm: f64,
            own_damper: bool,
            loss_db: Bands,
            sound_db: Bands,
            sound_dba: f64,
        }
    }
}

record! {
    struct FanSound {
        optional {
            sound_db: Bands,
            impeller: Impeller,
            rpm: f64,
            blades: u16,
        }
    }
}

record! {
    struct FanCurve {
        required {
            points: Vec<FanPoint>,
        }
        optional {
            pressure: PressureKind,
            top_speed_pct: f64,
        }
    }
}

record! {
    #[derive(Default, PartialEq)]
    struct System {
        optional {
            name: String,
            on_plan: bool,
            measured_pa: f64,
            measured_speed_pct: f64,
            unexplained_readings: bool,
            /// Version 2 has this field here. Version 3 saves it in the case.
            wind_ms: f64,
        }
    }
}

record! {
    /// A node is listed only if it has a name, a place, a level or a height, or is a plenum.
    struct Node {
        required {
            node: u32,
        }
        optional {
            name: String,
            at_m: (f64, f64),
            level: String,
            height_m: f64,
            plenum: bool,
        }
    }
}

record! {
    /// How a duct meets the junction at its far end. A [`Duct`] itself has the same fields for its near end.
    #[derive(Clone, Copy, Default)]
    struct FarEnd {
        optional {
            angle_deg: f64,
            takeoff: Takeoff,
            side: Side,
            joint: Transition,
            junction_zeta: f64,
            plate_mm: f64,
        }
    }
}

record! {
    /// What a duct stands for in a building model.
    struct Modelled {
        optional {
            own: String,
            terminal: String,
            others: Vec<String>,
            design_m3h: f64,
            loss_pa: f64,
            sides_mm: (f64, f64),
            length_m: f64,
            direction: Direction,
            part_loss_pa: f64,
        }
    }
}

record! {
    #[derive(Default)]
    struct Duct {
        required {
            id: String,
            from: u32,
            to: u32,
        }
        optional {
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
            tubes: f64,
            simultaneity_pct: f64,
            sensor: bool,
            air_handler: String,
            angle_deg: f64,
            takeoff: Takeoff,
            side: Side,
            joint: Transition,
            junction_zeta: f64,
            gate: f64,
            plate_mm: f64,
            far_end: FarEnd,
            has_fan: bool,
            fan_name: String,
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
            site_laws: LearntLaws,
            site_log: Vec<LogEntry>,
            locked: Vec<Locked>,
            shift_m: (f64, f64),
            model: Modelled,
            /// Version 2 has this field. Version 3 saves `has_fan`, `fan_curve`, and a setting in the case.
            fan: Source,
            /// Version 2 has this field here. Version 3 saves it in the case.
            design_m3h: f64,
            /// Version 2 has this field here. Version 3 saves it in the case.
            shares_room: bool,
        }
    }
}

impl Duct {
    /// A curve implies a fan.
    pub fn has_fan(&self) -> bool {
        self.has_fan == Some(true) || self.fan_curve.is_some()
    }

    pub fn is_locked(&self, value: Locked) -> bool {
        self.locked.as_ref().is_some_and(|locked| locked.contains(&value))
    }
}
