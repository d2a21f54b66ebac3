//! Writes the schedule of a seeded, irregular building.
//!
//! Each system has a riser, corridor mains on each floor, sub-mains into zones, and a run-out to each terminal.
//! Lengths, flows, fittings and terminal losses are random. Sizes follow the flows by velocity, as an engineer would
//! choose them.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::PI;
use std::ops::RangeInclusive;

use airsplit_model::physics::tee::Direction;
use fastrand::Rng;

use super::trees::between;

const ROUND_MM: [f64; 10] = [100.0, 125.0, 160.0, 200.0, 250.0, 315.0, 400.0, 500.0, 630.0, 800.0];
const TERMINAL_M3H: [u32; 12] = [40, 50, 60, 75, 90, 100, 120, 150, 180, 200, 250, 300];
/// The points of a fan's curve, as shares of the design flow and of the pressure at that flow.
const CURVE: [(f64, f64); 5] = [(0.0, 1.35), (0.6, 1.25), (1.0, 1.0), (1.4, 0.55), (1.75, 0.0)];

/// What a building has beyond one supply tree with its fan at the design total.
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
    /// The ducts leak, in tightness class B.
    pub leakage: bool,
    /// A damper in every sub-main, and in 60% of the run-outs.
    pub dampers: bool,
    /// A constant-flow regulator in every sub-main.
    pub zone_regulators: bool,
    /// A constant-flow regulator in every run-out.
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

/// The cells of one duct, by their columns.
type ScheduleCells = BTreeMap<&'static str, String>;

/// A building while it is being drawn. See [`Self::schedule`].
pub struct RandomBuilding {
    features: Features,
    random: Rng,
    rows: Vec<ScheduleCells>,
    /// The name and the direction of the system that is being drawn.
    system_name: String,
    direction: Direction,
}

/// The smallest usual round duct in which the air is no faster than a velocity in m/s.
fn round_size(m3h: u32, velocity: f64) -> String {
    let area = f64::from(m3h) / 3600.0 / velocity;
    ROUND_MM.into_iter().find(|diameter| PI * (diameter / 2000.0).powi(2) >= area).unwrap().to_string()
}

/// The same for a rectangular duct, in steps of 50 mm and about 1.8 times as wide as high.
fn rectangular_size(m3h: u32, velocity: f64) -> String {
    let area = f64::from(m3h) / 3600.0 / velocity;
    let height = (50.0 * ((area / 1.8).sqrt() * 20.0).ceil()).max(150.0);
    let width = (50.0 * (area * 1e6 / height / 50.0).ceil()).max(200.0);
    format!("{width}x{height}")
}

/// A row of the schedule, with the design flow of its duct.
#[derive(Clone, Copy)]
struct BuildingDuct {
    row: usize,
    m3h: u32,
}

impl RandomBuilding {
    /// The CSV text of a building with this many terminals.
    pub fn schedule(terminals: usize, seed: u64, features: Features) -> String {
        let mut building = Self {
            features,
            random: Rng::with_seed(seed),
            rows: Vec::new(),
            system_name: String::new(),
            direction: Direction::Supply,
        };
        let per_air_handler = if features.systems { building.split(terminals, 100..=400) } else { vec![terminals] };
        for (number, count) in per_air_handler.into_iter().enumerate() {
            let extract_count = if features.extract { count * 2 / 5 } else { 0 };
            building.add_system(format!("S{number}"), Direction::Supply, count - extract_count);
            if extract_count > 0 {
                building.add_system(format!("E{number}"), Direction::Exhaust, extract_count);
            }
        }
        if features.leakage {
            building.set(0, "leakage_class", "B");
        }
        building.csv()
    }

    fn csv(&self) -> String {
        let columns: BTreeSet<&str> = self.rows.iter().flat_map(|row| row.keys().copied()).collect();
        let header: Vec<&str> = columns.into_iter().collect();
        let mut lines = vec![header.join(",")];
        for row in &self.rows {
            let cells: Vec<&str> = header.iter().map(|column| row.get(column).map_or("", String::as_str)).collect();
            lines.push(cells.join(","));
        }
        lines.join("\n")
    }

    /// Splits a number of terminals into groups of random sizes. The last group takes what is too few for another.
    fn split(&mut self, mut terminals: usize, sizes: RangeInclusive<usize>) -> Vec<usize> {
        let mut groups = Vec::new();
        while terminals > 0 {
            let mut size = self.random.usize(sizes.clone());
            if terminals < size + sizes.start() {
                size = terminals;
            }
            groups.push(size);
            terminals -= size;
        }
        groups
    }

    fn set(&mut self, row: usize, column: &'static str, value: impl ToString) {
        self.rows[row].insert(column, value.to_string());
    }

    fn set_between(&mut self, row: usize, column: &'static str, least: f64, most: f64) {
        let value = between(&mut self.random, least, most);
        self.set(row, column, format!("{value:.2}"));
    }

    /// Adds a duct with a length in this range of metres, and returns its row.
    fn add_duct(&mut self, size: String, lengths: RangeInclusive<f64>) -> usize {
        let row = self.rows.len();
        self.rows.push(ScheduleCells::from([
            ("id", format!("d{row}")),
            ("system", self.system_name.clone()),
            ("size_mm", size),
        ]));
        self.set_between(row, "length_m", *lengths.start(), *lengths.end());
        row
    }

    /// The columns of a duct's node on the fan's side, and of its other node.
    fn node_columns(&self) -> [&'static str; 2] {
        if self.direction == Direction::Supply { ["from_node", "to_node"] } else { ["to_node", "from_node"] }
    }

    fn join(&mut self, feeder: usize, row: usize, leg: &str) {
        let [near, far] = self.node_columns();
        self.set(feeder, far, format!("n{feeder}"));
        self.set(row, near, format!("n{feeder}"));
        self.set(row, "leg", leg);
    }

    /// Adds a trunk that feeds the `branches`, and is capped at the first of them. Returns its ducts from the fan's
    /// end.
    fn add_trunk(
        &mut self,
        branches: &[BuildingDuct],
        size: impl Fn(u32) -> String,
        lengths: RangeInclusive<f64>,
    ) -> Vec<BuildingDuct> {
        let mut ducts: Vec<BuildingDuct> = Vec::new();
        for branch in branches {
            let m3h = branch.m3h + ducts.last().map_or(0, |next| next.m3h);
            let row = self.add_duct(size(m3h), lengths.clone());
            self.join(row, branch.row, "branch");
            if let Some(next) = ducts.last() {
                self.join(row, next.row, "run");
            }
            if self.random.f64() < 0.2 {
                self.set_between(row, "zeta", 0.15, 0.5);
            }
            ducts.push(BuildingDuct { row, m3h });
        }
        ducts.reverse();
        ducts
    }

    /// Adds the short duct to one terminal.
    fn add_run_out(&mut self) -> BuildingDuct {
        let m3h = TERMINAL_M3H[self.random.usize(..TERMINAL_M3H.len())];
        let row = self.add_duct(round_size(m3h, 2.8), 0.8..=4.0);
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
        BuildingDuct { row, m3h }
    }

    /// Adds a corridor main, with a sub-main into each zone. Returns the main's ducts from the fan's end.
    fn add_corridor(&mut self, terminals: usize) -> Vec<BuildingDuct> {
        let mut zones = Vec::new();
        for count in self.split(terminals, 1..=7) {
            let run_outs: Vec<BuildingDuct> = (0..count).map(|_| self.add_run_out()).collect();
            let first = self.add_trunk(&run_outs, |m3h| round_size(m3h, 3.8), 1.5..=4.0)[0];
            if self.features.zone_regulators {
                self.set(first.row, "constant_m3h", first.m3h);
            } else if self.features.dampers {
                self.set(first.row, "damper_deg", 0);
            }
            zones.push(first);
        }
        self.add_trunk(&zones, |m3h| rectangular_size(m3h, 5.0), 2.0..=7.0)
    }

    /// Adds the ducts of one floor, and returns the duct that leaves the riser.
    fn add_floor(&mut self, terminals: usize) -> BuildingDuct {
        if terminals < 8 {
            return self.add_corridor(terminals)[0];
        }
        let count = self.random.usize(terminals / 3..=2 * terminals / 3);
        let west = self.add_corridor(count);
        let east = self.add_corridor(terminals - count);

        let m3h = west[0].m3h + east[0].m3h;
        let row = self.add_duct(rectangular_size(m3h, 5.0), 1.0..=4.0);
        self.set(row, "zeta", 0.4);
        self.join(row, west[0].row, "run");
        self.join(row, east[0].row, "branch");

        if self.features.rings {
            let size = rectangular_size(m3h / 2, 5.0);
            for duct in west.iter().chain(&east) {
                self.set(duct.row, "size_mm", &size);
            }
            let link = self.add_duct(size, 3.0..=12.0);
            self.join(west[west.len() - 1].row, link, "run");
            self.set(link, self.node_columns()[1], format!("n{}", east[east.len() - 1].row));
            self.set(link, "other_leg", "run");
        }
        BuildingDuct { row, m3h }
    }

    fn add_system(&mut self, name: String, direction: Direction, terminals: usize) {
        self.system_name = name;
        self.direction = direction;
        let per_floor = self.split(terminals, 20..=60);
        let floors: Vec<BuildingDuct> = per_floor.into_iter().map(|count| self.add_floor(count)).collect();
        let riser = self.add_trunk(&floors, |m3h| rectangular_size(m3h, 6.5), 3.2..=4.2)[0];
        let fan = self.add_duct(rectangular_size(riser.m3h, 6.5), 3.0..=3.0);
        self.join(fan, riser.row, "");

        if self.features.curve {
            let design_pa = 450.0 + 3.0 * floors.len() as f64 + if self.features.intake { 200.0 } else { 0.0 };
            let points =
                CURVE.map(|(flow, pressure)| format!("{:.0}:{:.0}", flow * f64::from(riser.m3h), pressure * design_pa));
            self.set(fan, "fan_curve", points.join(" "));
        } else {
            self.set(fan, "fan_m3h", "design");
        }

        if self.features.intake {
            let intake = self.add_duct(rectangular_size(riser.m3h, 6.5), 5.0..=5.0);
            self.join(intake, fan, "");
            self.set(intake, "terminal_pa", 30);
            self.set(intake, "loss_pa", 140);
        }
    }
}
