//! Measures each fitted law against whole published tables, which this project does not ship. See docs/accuracy.md.

use super::*;
use crate::physics::elbow::{Elbow, ElbowStyle};
use crate::physics::shape::{Profile, Shape};
use crate::physics::transition::{SizeChange, Transition};
use crate::units::Ratio;

const MAX_MEDIAN_ON_MEASUREMENTS: f64 = 0.2;

fn rows(table: &str) -> Vec<Vec<String>> {
    let folder = std::env::var("AIRSPLIT_TABLES").expect("set AIRSPLIT_TABLES to the folder of tables");
    let text = std::fs::read_to_string(format!("{folder}/{table}.csv")).unwrap();
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    lines.map(|line| line.split(',').map(str::to_owned).collect()).collect()
}

/// One value of a table.
struct TableValue {
    /// The numbers that lead its row.
    row: Vec<f64>,
    /// The number that heads its column, or NaN if that heading is a word.
    column: f64,
    zeta: f64,
}

/// Reads a table whose rows start with `key_count` numbers.
fn values(table: &str, key_count: usize) -> Vec<TableValue> {
    let rows = rows(table);
    let number = |text: &String| text.parse().unwrap_or(f64::NAN);
    let mut values = Vec::new();
    for row in &rows[1..] {
        for (heading, cell) in rows[0].iter().zip(row).skip(key_count) {
            let keys = row[..key_count].iter().map(number).collect();
            values.push(TableValue { row: keys, column: number(heading), zeta: number(cell) });
        }
    }
    values
}

struct ErrorSummary {
    median: f64,
    largest: f64,
}

/// Prints a row of the table in docs/accuracy.md.
fn report(name: &str, errors: impl IntoIterator<Item = f64>) -> ErrorSummary {
    let mut errors: Vec<f64> = errors.into_iter().map(f64::abs).collect();
    errors.sort_by(f64::total_cmp);
    let median = errors[errors.len() / 2];
    let largest = errors[errors.len() - 1];
    println!("| {name} | {} | {median:.3} | {largest:.3} |", errors.len());
    ErrorSummary { median, largest }
}

fn is_within(ratio: f64, least: f64, most: f64) -> bool {
    (least - 1e-9..=most + 1e-9).contains(&ratio)
}

/// A published ζ of one leg of a sharp tee, on the common velocity. The areas are shares of the common duct's area.
#[derive(Clone, Copy)]
struct TeePoint {
    leg: Leg,
    angle: f64,
    branch_area: f64,
    run_area: f64,
    branch_share: f64,
    zeta: f64,
}

impl TeePoint {
    fn velocity_ratio(&self, leg: Leg) -> f64 {
        match leg {
            Leg::Branch => self.branch_share / self.branch_area,
            Leg::Run => (1.0 - self.branch_share) / self.run_area,
        }
    }

    fn error_of_law(&self, direction: Direction) -> f64 {
        let branch_share = self.branch_share.clamp(0.0, 1.0);
        let share = if self.leg == Leg::Branch { branch_share } else { 1.0 - branch_share };
        zeta(tee(self.leg, direction, Takeoff::Sharp, self.angle, self.run_area, self.branch_area), share) - self.zeta
    }

    /// The error of the handbooks' momentum balance for joining flow, which has no fitted constants.
    fn error_of_plain_momentum(&self) -> f64 {
        let run_momentum = (1.0 - self.branch_share).powi(2) / self.run_area;
        let branch_momentum = self.branch_share.powi(2) / self.branch_area * self.angle.to_radians().cos();
        1.0 - 2.0 * run_momentum - 2.0 * branch_momentum + self.velocity_ratio(self.leg).powi(2) - self.zeta
    }
}

/// `flow` is "div" for dividing flow, or "conv" for joining flow.
fn bassetts_points(flow: &str, leg: Leg) -> Vec<TeePoint> {
    let mut points = Vec::new();
    for row in rows("measured_Bassett2001") {
        if row[1] == flow && (row[2] == "branch") == (leg == Leg::Branch) {
            let [angle, branch_area, branch_share, zeta] = [3, 4, 5, 6].map(|column| row[column].parse().unwrap());
            points.push(TeePoint { leg, angle, branch_area, run_area: 1.0, branch_share, zeta });
        }
    }
    points
}

/// ASHRAE gives ζ on the leg's own velocity, against the leg's share of the flow.
fn ashraes_points(table: &str, angle: f64, leg: Leg) -> Vec<TeePoint> {
    let suffix = if leg == Leg::Branch { "Cb" } else { "Cs" };
    let mut points = Vec::new();
    for TableValue { row, column: share, zeta } in values(&format!("{table}_{suffix}"), 2) {
        let (leg_area, branch_share) = if leg == Leg::Branch { (row[1], share) } else { (row[0], 1.0 - share) };
        let zeta = zeta * (share / leg_area).powi(2);
        points.push(TeePoint { leg, angle, branch_area: row[1], run_area: row[0], branch_share, zeta });
    }
    points
}

/// Wang's table has the common area over the branch's, the share, and each leg's Mach number and ζ.
fn wangs_points(leg: Leg) -> Vec<TeePoint> {
    let point = |row: Vec<f64>| {
        let zeta = if leg == Leg::Branch { row[3] } else { row[5] };
        TeePoint { leg, angle: 45.0, branch_area: row[0].recip(), run_area: 1.0, branch_share: row[1], zeta }
    };
    numbers("measured_Wang2015").map(point).collect()
}

fn numbers(table: &str) -> impl Iterator<Item = Vec<f64>> {
    rows(table).into_iter().skip(1).map(|row| row.iter().map(|cell| cell.parse().unwrap()).collect())
}

/// One of Gardel and Rechsteiner's tees. Its table has the mode, a share, and the heads b − a, y − a and y − b, where a
/// and y are the ends of the main and b is the branch.
struct GardelsTee {
    figure: u8,
    table: &'static str,
    /// The turn from a into b.
    angle: f64,
    branch_area: f64,
}

const GARDELS_TEES: [GardelsTee; 3] = [
    GardelsTee { figure: 12, table: "measured_Gardel1970", angle: 90.0, branch_area: 1.0 },
    GardelsTee { figure: 14, table: "measured_Gardel1970_fig14", angle: 90.0, branch_area: 0.69 },
    GardelsTee { figure: 15, table: "measured_Gardel1970_fig15", angle: 45.0, branch_area: 1.0 },
];

impl GardelsTee {
    /// In mode 1, a feeds b and y. In mode 2, a and b feed y.
    fn points(&self, mode: f64, leg: Leg) -> Vec<TeePoint> {
        let branch_column = if mode == 1.0 { 2 } else { 4 };
        let point = |row: Vec<f64>| {
            let zeta = -row[if leg == Leg::Run { 3 } else { branch_column }];
            let angle = if mode == 1.0 { self.angle } else { 180.0 - self.angle };
            TeePoint { leg, angle, branch_area: self.branch_area, run_area: 1.0, branch_share: row[1], zeta }
        };
        numbers(self.table).filter(|row| row[0] == mode).map(point).collect()
    }

    /// In mode 3, b feeds a and y. In mode 4, they feed b. The errors are on the velocity in b.
    fn bullhead_errors(&self, mode: f64) -> Vec<f64> {
        let (direction, sign) = if mode == 3.0 { (Direction::Supply, 1.0) } else { (Direction::Exhaust, -1.0) };
        let main = self.branch_area.recip();
        let mut errors = Vec::new();
        for row in numbers(self.table).filter(|row| row[0] == mode) {
            for (angle, share, head) in [(self.angle, 1.0 - row[1], row[2]), (180.0 - self.angle, row[1], -row[4])] {
                let law =
                    Tee { bullhead_weight: 1.0, ..tee(Leg::Branch, direction, Takeoff::Sharp, angle, main, main) };
                errors.push(zeta(law, share) - sign * head / (main * main));
            }
        }
        errors
    }
}

fn check_measured_tees(leg: Leg) {
    let [figure_12, figure_14, figure_15] = &GARDELS_TEES;
    let sources = [
        ("Dividing, Bassett", Direction::Supply, bassetts_points("div", leg)),
        ("Dividing, Gardel", Direction::Supply, [figure_12.points(1.0, leg), figure_14.points(1.0, leg)].concat()),
        ("Joining, Wang", Direction::Exhaust, wangs_points(leg)),
        ("Joining, Gardel's figure 14", Direction::Exhaust, figure_14.points(2.0, leg)),
        ("Joining, Gardel's figure 15", Direction::Exhaust, figure_15.points(2.0, leg)),
    ];
    for (name, direction, points) in sources {
        let errors = points.iter().map(|point| point.error_of_law(direction));
        assert!(report(&format!("{name}, {leg:?}"), errors).median <= MAX_MEDIAN_ON_MEASUREMENTS);
    }
}

fn check_bullhead_tees() {
    for tee in &GARDELS_TEES {
        for (name, mode) in [("dividing", 3.0), ("joining", 4.0)] {
            let name = format!("Bullhead, {name}, Gardel's figure {}", tee.figure);
            assert!(report(&name, tee.bullhead_errors(mode)).median <= MAX_MEDIAN_ON_MEASUREMENTS);
        }
    }
}

fn check_joining_tees(leg: Leg, median_limit: f64) {
    let sources = [
        ("ED5-1", ashraes_points("ED5-1", 30.0, leg)),
        ("ED5-2", ashraes_points("ED5-2", 45.0, leg)),
        ("ED5-3", ashraes_points("ED5-3_gt250", 90.0, leg)),
        ("measured", [bassetts_points("conv", leg), GARDELS_TEES[0].points(2.0, leg)].concat()),
    ];
    let joining_error = |point: &TeePoint| point.error_of_law(Direction::Exhaust);
    let mut all = Vec::new();
    for (name, mut points) in sources {
        points
            .retain(|point| [Leg::Branch, Leg::Run].iter().all(|&leg| is_within(point.velocity_ratio(leg), 0.3, 2.0)));
        assert!(report(&format!("Joining {leg:?}, {name}"), points.iter().map(joining_error)).median <= median_limit);
        all.extend(points);
    }
    report(&format!("Joining {leg:?}, all, by plain momentum"), all.iter().map(TeePoint::error_of_plain_momentum));
}

fn check_shaped_takeoffs() {
    let tables = [
        ("SD5-9_Cb", Takeoff::RoundTee),
        ("SD5-3_Cb", Takeoff::Conical),
        ("SD5-1_Cb", Takeoff::Wye),
        ("SR5-11_Cb", Takeoff::RoundTap),
        ("SR5-13_Cb", Takeoff::AngledEntry),
        ("SD5-9_Cs", Takeoff::RoundTee),
        ("SR5-13_Cs", Takeoff::AngledEntry),
    ];
    for (table, takeoff) in tables {
        let leg = if table.ends_with("Cb") { Leg::Branch } else { Leg::Run };
        let mut errors = Vec::new();
        for TableValue { row, column: share, zeta: published } in values(table, 1) {
            let area = row[0];
            // This one cell is 0.24 where the table's other cells of the same velocity ratio are 0.16.
            let is_outlier = table == "SD5-9_Cs" && area == 0.1 && share == 0.2;
            if is_within(share / area, 0.1, 2.0) && !is_outlier {
                let law = zeta(tee(leg, Direction::Supply, takeoff, 90.0, area, area), share);
                errors.push(law - published * (share / area).powi(2));
            }
        }
        assert!(report(&format!("{}, {table}", takeoff.name()), errors).largest <= 0.1);
    }
}

fn elbow_zeta(style: ElbowStyle, angle: f64, radius: f64, shape: Shape) -> f64 {
    Elbow { style, angle: Angle(angle), radius: Ratio(radius) }.zeta(shape).0
}

fn report_elbows() {
    let rectangle = |aspect: f64| Shape::rectangular_mm(100.0, 100.0 * aspect);

    let error =
        |value: TableValue| elbow_zeta(ElbowStyle::Smooth, 90.0, value.row[0], rectangle(value.column)) - value.zeta;
    report("Smooth rectangular elbow, CR3-1", values("CR3-1", 1).into_iter().map(error));

    let error =
        |value: TableValue| elbow_zeta(ElbowStyle::Mitred, value.row[0], 1.0, rectangle(value.column)) - value.zeta;
    report("Mitred elbow, CR3-6", values("CR3-6", 1).into_iter().map(error));

    let error = |value: TableValue| {
        elbow_zeta(ElbowStyle::FiveGore, 90.0, 1.5, Shape::round_mm(1000.0 * value.row[0])) - value.zeta
    };
    report("Five-gore elbow, CD3-9", values("CD3-9", 1).into_iter().map(error));

    // Each row has the value for 90°, and then the value for 45°.
    let with_angles = values("CD3-1_CD3-3", 1).into_iter().zip([90.0, 45.0].into_iter().cycle());
    let errors = with_angles
        .map(|(value, angle)| elbow_zeta(ElbowStyle::Smooth, angle, 1.5, Shape::round_mm(value.row[0])) - value.zeta);
    report("Smooth round elbow, CD3-1 and CD3-3", errors);
}

fn report_tapers(table: &str, profile: Profile) {
    let mut errors = Vec::new();
    for TableValue { row, column: angle, zeta } in values(table, 1) {
        let area_ratio = row[0];
        if area_ratio != 1.0 {
            let transition = Transition::Tapered(Angle(angle));
            let change = SizeChange { transition, profile, upstream: Area(1.0), downstream: Area(area_ratio) };
            errors.push(change.zeta().0 - zeta / area_ratio.max(1.0).powi(2));
        }
    }
    report(&format!("Taper, {table}"), errors);
}

#[test]
#[ignore = "needs the published tables"]
fn against_published_tables() {
    println!("| Model and source | Points | Median | Largest |");
    check_measured_tees(Leg::Branch);
    check_measured_tees(Leg::Run);
    check_bullhead_tees();
    check_joining_tees(Leg::Branch, 0.15);
    check_joining_tees(Leg::Run, 0.10);
    check_shaped_takeoffs();
    report_elbows();
    report_tapers("SD4-1", Profile::Round);
    report_tapers("SR4-1", Profile::Rectangular);
}
