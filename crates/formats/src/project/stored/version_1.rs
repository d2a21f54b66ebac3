//! The records of format version 1, which holds one tree. Each section names the section before it.

use super::record;
use super::values::{
    Air, Direction, Fitting, Leg, Locked, OpenEnd, SeparatorLaw, SeparatorRow, Source, Takeoff, Transition,
};

record! {
    struct Project {
        required {
            version: u32,
        }
        optional {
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
            measured_pa: f64,
        }
        last {
            sections: Vec<Section>,
        }
    }
}

record! {
    struct Section {
        required {
            id: String,
        }
        optional {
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
            /// From the end of the section before to this section's end, in the drawing.
            drawn_m: (f64, f64),
            /// How far before the end of the section before this section is drawn to start.
            setback_m: f64,
        }
    }
}
