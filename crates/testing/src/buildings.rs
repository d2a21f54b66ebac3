//! A seeded, irregular building's ducts, as a schedule.
//!
//! Each system has a riser, corridor mains on each floor, sub-mains into zones, and a run-out to each terminal. Lengths,
//! flows, fittings and terminal losses are random. Sizes follow the flows by velocity, as an engineer would choose them.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::PI;

use fastrand::Rng;

use super::trees::between;

const ROUND_MM: [f64; 10] = [100.0, 125.0, 160.0, 200.0, 250.0, 315.0, 400.0, 500.0, 630.0, 800.0];
const TERMINAL_M3H: [u32; 12] = [40, 50, 60, 75, 90, 100, 120, 150, 180, 200, 250, 300];
/// Shares of the design flow, and of the pressure there.
const CURVE: [(f64, f64); 5] = [(0.0, 1.35), (0.6, 1.25), (1.0, 1.0), (1.4, 0.55), (1.75, 0.0)];

#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    /// Air handlers of 100 to 400 terminals, in place of one.
    pub systems: bool,
    /// An extract system beside each supply, with 40% of the terminals.
    pub extract: bool,
    /// A louvre and a filter on the fan's other side.
    pub intake: bool,
    /// A fan curve, in place of the design total.
    pub curve: bool,
    /// The two corridor mains of each floor are joined at their far ends.
    pub rings: bool,
    /// Tightness class B.
    pub leakage: bool,
    /// In every sub-main, and in 60% of the run-outs.
    pub dampers: bool,
    /// In every sub-main.
    pub zone_regulators: bool,
    /// In every run-out.
    pub regulators: bool,
}

impl Features {
    pub const MIXES: u64 = 1 << 9;

    /// Each number below [`Self::MIXES`] gives another mix.
    pub fn mix(number: u64) -> Self {
        let [leakage, regulators, zone_regulators, curve, rings, intake, extract, dampers, systems] =
            std::array::from_fn(|bit| (number >> bit) & 1 == 1);
        Self { systems, extract, intake, curve, rings, leakage, dampers, zone_regulators, regulators }
    }
}

type Row = BTreeMap<&'static str, String>;

pub struct Building {
    features: Features,
    random: Rng,
    rows: Vec<Row>,
    /// Of the system that is being drawn.
    name: String,
    is_supply: bool,
}

/// The smallest usual duct that keeps a velocity in m/s.
fn round(m3h: u32, velocity: f64) -> String {
    let area = f64::from(m3h) / 3600.0 / velocity;
    ROUND_MM.into_iter().find(|diameter| PI * (diameter / 2000.0).powi(2) >= area).unwrap().to_string()
}

fn rectangular(m3h: u32, velocity: f64) -> String {
    let area = f64::from(m3h) / 3600.0 / velocity;
    let height = (50.0 * ((area / 1.8).sqrt() * 20.0).ceil()).max(150.0);
    format!("{}x{height}", (50.0 * (area * 1e6 / height / 50.0).ceil()).max(200.0))
}

/// A duct that is drawn, but not yet joined to the one that feeds it.
#[derive(Clone, Copy)]
struct Start {
    row: usize,
    m3h: u32,
}

impl Building {
    pub fn schedule(terminals: usize, seed: u64, features: Features) -> String {
        let mut building =
            Self { features, random: Rng::with_seed(seed), rows: Vec::new(), name: String::new(), is_supply: true };
        let counts = if features.systems { building.split(terminals, 100, 400) } else { vec![terminals] };
        for (number, count) in counts.into_iter().enumerate() {
            let extract = if features.extract { count * 2 / 5 } else { 0 };
            building.system(format!("S{number}"), true, count - extract);
            if extract > 0 {
                building.system(format!("E{number}"), false, extract);
            }
        }
        if features.leakage {
            building.set(0, "leakage_class", "B");
        }
        let columns: BTreeSet<&str> = building.rows.iter().flat_map(|row| row.keys().copied()).collect();
        let mut lines = vec![columns.iter().copied().collect::<Vec<_>>().join(",")];
        for row in &building.rows {
            lines.push(
                columns.iter().map(|column| row.get(column).map_or("", String::as_str)).collect::<Vec<_>>().join(","),
            );
        }
        lines.join("\n")
    }

    fn split(&mut self, mut total: usize, least: usize, most: usize) -> Vec<usize> {
        let mut shares = Vec::new();
        while total > 0 {
            let share = self.random.usize(least..=most);
            let share = if total < share + least { total } else { share };
            shares.push(share);
            total -= share;
        }
        shares
    }

    fn set(&mut self, row: usize, column: &'static str, value: impl ToString) {
        self.rows[row].insert(column, value.to_string());
    }

    fn set_between(&mut self, row: usize, column: &'static str, least: f64, most: f64) {
        let value = between(&mut self.random, least, most);
        self.set(row, column, format!("{value:.2}"));
    }

    fn duct(&mut self, size: String, (shortest, longest): (f64, f64)) -> usize {
        let row = self.rows.len();
        self.rows.push(Row::from([("id", format!("d{row}")), ("system", self.name.clone()), ("size_mm", size)]));
        self.set_between(row, "length_m", shortest, longest);
        row
    }

    /// The columns of a duct's node on the fan's side, and of its other one.
    fn node_columns(&self) -> [&'static str; 2] {
        if self.is_supply { ["from_node", "to_node"] } else { ["to_node", "from_node"] }
    }

    fn join(&mut self, feeder: usize, row: usize, leg: &str) {
        let [near, far] = self.node_columns();
        self.set(feeder, far, format!("n{feeder}"));
        self.set(row, near, format!("n{feeder}"));
        self.set(row, "leg", leg);
    }

    /// A trunk that feeds `branches` one after another, and is capped at the last. Its first duct comes first.
    fn trunk(&mut self, branches: &[Start], size: impl Fn(u32) -> String, lengths: (f64, f64)) -> Vec<Start> {
        let mut ducts: Vec<Start> = Vec::new();
        for branch in branches {
            let m3h = branch.m3h + ducts.last().map_or(0, |next| next.m3h);
            let row = self.duct(size(m3h), lengths);
            self.join(row, branch.row, "branch");
            if let Some(next) = ducts.last() {
                self.join(row, next.row, "run");
            }
            if self.random.f64() < 0.2 {
                self.set_between(row, "zeta", 0.15, 0.5);
            }
            ducts.push(Start { row, m3h });
        }
        ducts.reverse();
        ducts
    }

    fn run_out(&mut self) -> Start {
        let m3h = TERMINAL_M3H[self.random.usize(..TERMINAL_M3H.len())];
        let row = self.duct(round(m3h, 2.8), (0.8, 4.0));
        self.set(row, "design_m3h", m3h);
        self.set_between(row, "terminal_pa", 12.0, 40.0);
        self.set_between(row, "zeta", 0.2, 1.0);
        if self.random.f64() < 0.4 {
            self.set(row, "roughness_mm", 0.9);
        }
        if self.features.regulators {
            self.set(row, "constant_m3h", m3h);
        } else if self.features.dampers && self.random.f64() < 0.6 {
            self.set(row, "damper_deg", 0);
        }
        Start { row, m3h }
    }

    fn corridor(&mut self, terminals: usize) -> Vec<Start> {
        let mut zones = Vec::new();
        for count in self.split(terminals, 1, 7) {
            let run_outs: Vec<Start> = (0..count).map(|_| self.run_out()).collect();
            let first = self.trunk(&run_outs, |m3h| round(m3h, 3.8), (1.5, 4.0))[0];
            if self.features.zone_regulators {
                self.set(first.row, "constant_m3h", first.m3h);
            } else if self.features.dampers {
                self.set(first.row, "damper_deg", 0);
            }
            zones.push(first);
        }
        self.trunk(&zones, |m3h| rectangular(m3h, 5.0), (2.0, 7.0))
    }

    fn floor(&mut self, terminals: usize) -> Start {
        if terminals < 8 {
            return self.corridor(terminals)[0];
        }
        let count = self.random.usize(terminals / 3..=2 * terminals / 3);
        let (west, east) = (self.corridor(count), self.corridor(terminals - count));
        let m3h = west[0].m3h + east[0].m3h;
        let row = self.duct(rectangular(m3h, 5.0), (1.0, 4.0));
        self.set(row, "zeta", 0.4);
        self.join(row, west[0].row, "run");
        self.join(row, east[0].row, "branch");
        if self.features.rings {
            let size = rectangular(m3h / 2, 5.0);
            for duct in west.iter().chain(&east) {
                self.set(duct.row, "size_mm", &size);
            }
            let link = self.duct(size, (3.0, 12.0));
            self.join(west[west.len() - 1].row, link, "run");
            self.set(link, self.node_columns()[1], format!("n{}", east[east.len() - 1].row));
            self.set(link, "other_leg", "run");
        }
        Start { row, m3h }
    }

    fn system(&mut self, name: String, is_supply: bool, terminals: usize) {
        (self.name, self.is_supply) = (name, is_supply);
        let floors: Vec<Start> = self.split(terminals, 20, 60).into_iter().map(|count| self.floor(count)).collect();
        let riser = self.trunk(&floors, |m3h| rectangular(m3h, 6.5), (3.2, 4.2))[0];
        let fan = self.duct(rectangular(riser.m3h, 6.5), (3.0, 3.0));
        self.join(fan, riser.row, "");
        if self.features.curve {
            let pa = 450.0 + 3.0 * floors.len() as f64 + if self.features.intake { 200.0 } else { 0.0 };
            let points =
                CURVE.map(|(flow, pressure)| format!("{:.0}:{:.0}", flow * f64::from(riser.m3h), pressure * pa));
            self.set(fan, "fan_curve", points.join(" "));
        } else {
            self.set(fan, "fan_m3h", "design");
        }
        if self.features.intake {
            let intake = self.duct(rectangular(riser.m3h, 6.5), (5.0, 5.0));
            self.join(intake, fan, "");
            self.set(intake, "terminal_pa", 30);
            self.set(intake, "loss_pa", 140);
        }
    }
}
