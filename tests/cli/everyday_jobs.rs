//! The examples of dust extraction, variable volume and manifolds, each against a calculation of its own.

use crate::support::{Folder, Run, assert_all_close, assert_all_near, example, printed, run, run_text};

const DENSITY: f64 = 1.2;
const VISCOSITY: f64 = 1.81e-5;

/// A straight duct. Its sizes are in metres.
#[derive(Clone, Copy)]
struct Duct {
    area: f64,
    hydraulic_diameter: f64,
    roughness: f64,
}

impl Duct {
    fn round(mm: f64) -> Self {
        Self { area: std::f64::consts::PI * (mm / 2000.0).powi(2), hydraulic_diameter: mm / 1000.0, roughness: 9e-5 }
    }

    fn rectangular(width: f64, height: f64) -> Self {
        Self { area: width * height, hydraulic_diameter: 2.0 * width * height / (width + height), roughness: 9e-5 }
    }

    fn dynamic(self, m3h: f64) -> f64 {
        DENSITY / 2.0 * (m3h / 3600.0 / self.area).powi(2)
    }

    /// Darcy-Weisbach, with Colebrook's equation solved by repetition.
    fn friction(self, length: f64, m3h: f64) -> f64 {
        let reynolds = DENSITY * m3h / 3600.0 / self.area * self.hydraulic_diameter / VISCOSITY;
        let mut root = 7.0_f64;
        for _ in 0..50 {
            root = -2.0 * (self.roughness / 3.7 / self.hydraulic_diameter + 2.51 * root / reynolds).log10();
        }
        length / self.hydraulic_diameter / (root * root) * self.dynamic(m3h)
    }
}

/// Where a rising function passes zero.
fn root_of(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        if function(middle) < 0.0 { low = middle } else { high = middle }
    }
    low
}

fn rated(loss: f64, at_m3h: f64, m3h: f64) -> f64 {
    loss * (m3h / at_m3h).powi(2)
}

fn verdicts(run: &Run) -> Vec<String> {
    run.rows().iter().map(|row| row["verdict"].clone()).collect()
}

#[test]
fn two_machines_share_the_extractors_air_as_their_losses_say() {
    let solved = run("solve", example("dust.ron"), &["--case", "saw + router", "--given-losses"]);
    let total = solved.value("main", "flow_m3h");
    let drop = |m3h: f64| Duct::round(125.0).friction(3.0, m3h) + rated(250.0 + 10.0, 800.0, m3h);
    let saw = root_of(100.0, total - 100.0, |saw| {
        drop(saw) - drop(total - saw) - Duct::round(160.0).friction(6.0, total - saw)
    });
    let flows = ["saw", "planer", "router", "sander"].map(|id| solved.value(id, "flow_m3h"));
    assert_all_close(&flows, &[saw, 0.0, total - saw, 0.0]);

    let suction = drop(saw) + Duct::round(200.0).friction(3.0, total) + rated(900.0, 1600.0, total);
    assert_all_close(&[solved.value("saw", "path_pa")], &[suction]);
    // Brought to 100% speed by the fan laws, the duty lies on the static curve between 1800 and 2400 m³/h, near its
    // chord.
    let chord = 1900.0 - 550.0 * (total / 1.03 - 1800.0) / 600.0;
    assert_all_near(&[(suction - Duct::round(200.0).dynamic(total)) / 1.03_f64.powi(2)], &[chord], |pressure| {
        0.015 * pressure
    });
}

#[test]
fn the_workshop_is_balanced_in_its_six_cases_and_names_the_worst() {
    assert_eq!(verdicts(&run("cases", example("dust.ron"), &[])), ["Balanced"; 6]);
    // The two nearest machines let the fan move the most air. The farthest gets the least, when it is alone in t3.
    let text = printed("cases", example("dust.ron"), &[]);
    assert!(text.contains("The worst case for the fan is \"saw + planer\""), "{text}");
    assert!(text.contains("The worst for settling dust is \"planer + sander\""), "{text}");
}

/// What the office loses between outdoors and its sensor in the morning, when its zones want 500, 300, 150 and 300
/// m³/h.
fn losses_before_sensor() -> f64 {
    rated(100.0 + 150.0 + 60.0, 2000.0, 1250.0)
        + Duct::rectangular(0.4, 0.3).friction(12.5, 1250.0)
        + Duct::rectangular(0.3, 0.3).friction(11.0, 750.0)
        + Duct::rectangular(0.25, 0.25).friction(11.0, 450.0)
}

#[test]
fn the_office_fan_holds_its_sensor() {
    let fans = run("fans", example("vav.ron"), &["--case", "Morning sun", "--given-losses"]);
    let total = losses_before_sensor() + 150.0 + Duct::rectangular(0.25, 0.25).dynamic(450.0);
    let external = total - rated(310.0, 2000.0, 1250.0);
    assert_all_close(
        &["flow_m3h", "total_pa", "external_pa"].map(|column| fans.first_value(column)),
        &[1250.0, total, external],
    );
}

#[test]
fn pressure_reset_leaves_the_neediest_box_wide_open() {
    let office = std::fs::read_to_string(example("vav.ron")).unwrap().replace("Sensor(pa: 150.0)", "Reset");
    let fans = run_text("fans", &office[office.find('(').unwrap()..], &["--case", "Morning sun", "--given-losses"]);
    // The east zone is the nearest, but it alone wants its maximum.
    let east = 50.0 + rated(20.0, 450.0, 500.0) + Duct::round(200.0).friction(3.0, 500.0);
    let unit_and_main = rated(310.0, 2000.0, 1250.0) + Duct::rectangular(0.4, 0.3).friction(12.5, 1250.0);
    assert_all_close(&[fans.first_value("total_pa")], &[unit_and_main + east]);
}

#[test]
fn a_comparison_does_not_judge_the_sensor_of_a_fan_that_it_holds_at_a_flow() {
    assert!(!printed("compare", example("vav.ron"), &[]).contains("flat out"));
}

#[test]
fn each_better_fan_control_saves_more() {
    let text = printed("cases", example("vav.ron"), &[]);
    let savings = ["Lowest fixed", "Your sensor", "Sensor at the best", "Pressure reset"].map(|name| {
        let line = text.lines().find(|line| line.starts_with(name)).unwrap();
        line.split_whitespace().last().unwrap().parse::<f64>().unwrap()
    });
    assert!(savings.is_sorted_by(|a, b| a < b), "{text}");
}

#[test]
fn the_tubes_of_a_manifold_share_one_pressure() {
    let tube = Duct { roughness: 3e-4, ..Duct::round(63.0) };
    let flows_at = |pressure: f64| {
        [(9.0, 2.0), (14.0, 1.0), (2.0, 1.0), (6.0, 1.0)].map(|(length, tubes)| {
            let loss = |m3h: f64| {
                0.5 * tube.dynamic(m3h / tubes) + tube.friction(length, m3h / tubes) + rated(40.0, 60.0, m3h)
            };
            root_of(5.0, 200.0, |m3h| loss(m3h) - pressure)
        })
    };
    let pressure = root_of(5.0, 200.0, |pressure| flows_at(pressure).iter().sum::<f64>() - 162.5);

    let boost = run("solve", example("house.ron"), &["--case", "Boost"]);
    assert_all_close(
        &["living", "bedroom", "child", "study"].map(|id| boost.value(id, "flow_m3h")),
        &flows_at(pressure),
    );
    let feeder = Duct::rectangular(0.15, 0.15);
    let past_fan = feeder.friction(1.5, 162.5) + feeder.dynamic(162.5) + pressure;
    assert_all_close(&[boost.value("child", "path_pa")], &[past_fan]);
}

#[test]
fn whole_rings_balance_the_house_in_every_case() {
    let folder = Folder::new();
    let balanced = folder.path("balanced.ron");
    assert_eq!(run("balance", example("house.ron"), &["--all-cases", "-o", &balanced]).status, 0);
    assert_eq!(verdicts(&run("cases", &balanced, &[])), ["Balanced"; 6]);

    let sheet = run("sheet", &balanced, &[]);
    let rings = sheet.column_where("rings", |row| row["control"] == "restrictor");
    assert!(rings.len() == 7 && rings.iter().all(|count| count.fract() == 0.0), "{rings:?}");
    assert!(sheet.value("child", "rings") > sheet.value("bedroom", "rings"), "the shortest tube needs the most");
}

#[test]
fn a_plenums_losses_do_not_depend_on_the_angle() {
    let flows = |angles: [u8; 3]| {
        let rows: String =
            (1..).zip(angles).map(|(tube, angle)| format!("b{tube},box,{},63,30,{angle},\n", 3 * tube)).collect();
        let text = format!("id,from,length_m,diameter_mm,design_m3h,angle_deg,plenum\nbox,,1,125,,,yes\n{rows}");
        run_text("solve", &text, &[]).column("flow_m3h")
    };
    let square = flows([90; 3]);
    assert_eq!(square, flows([30, 60, 90]));
    assert!(square.is_sorted_by(|a, b| a > b), "the shortest tube gets the most: {square:?}");
}
