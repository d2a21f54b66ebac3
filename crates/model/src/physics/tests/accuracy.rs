//! Measures each fitted model against whole published tables, which this project does not ship. See docs/accuracy.md.

use super::*;
use crate::physics::elbow::{Elbow, ElbowStyle};
use crate::physics::shape::{Profile, Shape};
use crate::physics::transition::{SizeChange, Transition};
use crate::units::Ratio;

fn rows(name: &str) -> Vec<Vec<String>> {
    let folder = std::env::var("AIRSPLIT_TABLES").expect("set AIRSPLIT_TABLES to the folder of tables");
    let text = std::fs::read_to_string(format!("{folder}/{name}.csv")).unwrap();
    text.lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| line.split(',').map(str::to_owned).collect())
        .collect()
}

/// Each cell with its row's `keys` leading values and its column's heading.
fn cells(name: &str, keys: usize) -> Vec<(Vec<f64>, f64, f64)> {
    let rows = rows(name);
    let number = |text: &String| text.parse::<f64>().unwrap_or(f64::NAN);
    let of_row = |row: &Vec<String>| -> Vec<_> {
        (keys..row.len())
            .map(|at| (row[..keys].iter().map(number).collect(), number(&rows[0][at]), number(&row[at])))
            .collect()
    };
    rows[1..].iter().flat_map(of_row).collect()
}

/// Returns the median and the largest error.
fn report(name: &str, errors: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let mut errors: Vec<f64> = errors.into_iter().map(f64::abs).collect();
    errors.sort_by(f64::total_cmp);
    let (median, most) = (errors[errors.len() / 2], errors[errors.len() - 1]);
    println!("| {name} | {} | {median:.3} | {most:.3} |", errors.len());
    (median, most)
}

fn within(ratio: f64, least: f64, most: f64) -> bool {
    (least - 1e-9..=most + 1e-9).contains(&ratio)
}

/// Angle, branch area, run area, branch share and ζ on the common velocity.
type JoiningPoint = [f64; 5];

fn measured(flow: &str, leg: Leg) -> Vec<JoiningPoint> {
    let wanted = rows("measured_Bassett2001")
        .into_iter()
        .filter(|row| row[1] == flow && (row[2] == "branch") == (leg == Leg::Branch));
    wanted
        .map(|row| [3, 4, 5, 6].map(|at| row[at].parse::<f64>().unwrap()))
        .map(|[angle, area, share, zeta]| [angle, area, 1.0, share, zeta])
        .collect()
}

fn model(direction: Direction, leg: Leg, [angle, branch, run, share, _]: JoiningPoint) -> f64 {
    let share = share.clamp(0.0, 1.0);
    zeta(tee(leg, direction, Takeoff::Sharp, angle, run, branch), if leg == Leg::Branch { share } else { 1.0 - share })
}

fn handbook(leg: Leg, [angle, a, s, q, _]: JoiningPoint) -> f64 {
    let own = if leg == Leg::Branch { q / a } else { (1.0 - q) / s };
    1.0 - 2.0 * (1.0 - q).powi(2) / s - 2.0 * q * q / a * angle.to_radians().cos() + own * own
}

fn tees() {
    for (leg, suffix, target) in [(Leg::Branch, "Cb", 0.16), (Leg::Run, "Cs", 0.10)] {
        report(
            &format!("Dividing {leg:?}, measured"),
            measured("div", leg).into_iter().map(|point| model(Direction::Supply, leg, point) - point[4]),
        );
        let table = |name: &str, angle: f64| -> Vec<JoiningPoint> {
            let point = |(areas, share, value): (Vec<f64>, f64, f64)| match leg {
                Leg::Branch => [angle, areas[1], areas[0], share, value * (share / areas[1]).powi(2)],
                Leg::Run => [angle, areas[1], areas[0], 1.0 - share, value * (share / areas[0]).powi(2)],
            };
            cells(&format!("{name}_{suffix}"), 2).into_iter().map(point).collect()
        };
        let mut sets = [
            ("ED5-2", table("ED5-2", 45.0)),
            ("ED5-3", table("ED5-3_gt250", 90.0)),
            ("measured", measured("conv", leg)),
        ];
        for (name, points) in &mut sets {
            points.retain(|&[_, a, s, q, _]| within(q / a, 0.3, 2.0) && within((1.0 - q) / s, 0.3, 2.0));
            report(
                &format!("Joining {leg:?}, {name}"),
                points.iter().map(|&point| model(Direction::Exhaust, leg, point) - point[4]),
            );
        }
        let all = || sets.iter().flat_map(|(_, points)| points.iter().copied());
        assert!(
            report(
                &format!("Joining {leg:?}, all"),
                all().map(|point| model(Direction::Exhaust, leg, point) - point[4])
            )
            .0 <= target
        );
        report(&format!("Joining {leg:?}, all, by plain momentum"), all().map(|point| handbook(leg, point) - point[4]));
    }
}

fn takeoffs() {
    let tables = [
        ("SD5-9_Cb", Takeoff::RoundTee),
        ("SD5-3_Cb", Takeoff::Conical),
        ("SD5-1_Cb", Takeoff::Wye),
        ("SR5-11_Cb", Takeoff::RoundTap),
        ("SR5-13_Cb", Takeoff::AngledEntry),
        ("SD5-9_Cs", Takeoff::RoundTee),
        ("SR5-13_Cs", Takeoff::AngledEntry),
    ];
    for (name, takeoff) in tables {
        let leg = if name.ends_with("Cb") { Leg::Branch } else { Leg::Run };
        // This one cell is 0.24 where the table's other cells of the same velocity ratio are 0.16.
        let is_outlier = |area: f64, share: f64| name == "SD5-9_Cs" && (area, share) == (0.1, 0.2);
        let points = cells(name, 1)
            .into_iter()
            .filter(|(area, share, _)| within(share / area[0], 0.1, 2.0) && !is_outlier(area[0], *share));
        let error = |(area, share, value): (Vec<f64>, f64, f64)| {
            zeta(tee(leg, Direction::Supply, takeoff, 90.0, area[0], area[0]), share)
                - value * (share / area[0]).powi(2)
        };
        assert!(report(&format!("{}, {name}", takeoff.name()), points.map(error)).1 <= 0.1);
    }
}

fn fittings() {
    let elbow = |style, angle, radius, shape| Elbow { style, angle: Angle(angle), radius: Ratio(radius) }.zeta(shape).0;
    let flat = |aspect: f64| Shape::rectangular_mm(100.0, 100.0 * aspect);
    report(
        "Smooth rectangular elbow, CR3-1",
        cells("CR3-1", 1)
            .into_iter()
            .map(|(key, aspect, value)| elbow(ElbowStyle::Smooth, 90.0, key[0], flat(aspect)) - value),
    );
    report(
        "Mitred elbow, CR3-6",
        cells("CR3-6", 1)
            .into_iter()
            .map(|(key, aspect, value)| elbow(ElbowStyle::Mitred, key[0], 1.0, flat(aspect)) - value),
    );
    report(
        "Five-gore elbow, CD3-9",
        cells("CD3-9", 1)
            .into_iter()
            .map(|(key, _, value)| elbow(ElbowStyle::FiveGore, 90.0, 1.5, Shape::round_mm(1000.0 * key[0])) - value),
    );
    let stamped = cells("CD3-1_CD3-3", 1).into_iter().zip([90.0, 45.0].into_iter().cycle());
    report(
        "Smooth round elbow, CD3-1 and CD3-3",
        stamped.map(|((key, _, value), angle)| elbow(ElbowStyle::Smooth, angle, 1.5, Shape::round_mm(key[0])) - value),
    );
    for (name, profile) in [("SD4-1", Profile::Round), ("SR4-1", Profile::Rectangular)] {
        let error = |(key, angle, value): (Vec<f64>, f64, f64)| {
            let change = SizeChange {
                transition: Transition::Tapered(Angle(angle)),
                profile,
                upstream: Area(1.0),
                downstream: Area(key[0]),
            };
            change.zeta().0 - value / key[0].max(1.0).powi(2)
        };
        report(&format!("Taper, {name}"), cells(name, 1).into_iter().filter(|(key, _, _)| key[0] != 1.0).map(error));
    }
}

#[test]
#[ignore = "needs the published tables"]
fn against_published_tables() {
    println!("| Model and source | Points | Median | Largest |");
    tees();
    takeoffs();
    fittings();
}
