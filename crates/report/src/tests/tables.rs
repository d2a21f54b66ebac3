//! The result tables.

use airsplit_engine::solver::Solved;
use airsplit_engine::study;
use airsplit_engine::study::balance::{SourcePolicy, balance};
use airsplit_engine::study::path::{CriticalPath, ExtraPressure};
use airsplit_formats::csv::{self, CsvDialect};
use airsplit_formats::table::Cell;
use airsplit_model::network::{ControlKind, Source, System};
use airsplit_model::physics::leakage::Tightness;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Pressure, UnitSystem, Velocity};
use airsplit_testing::{
    Example, FirstSystem, TreeKind, assert_close, assert_near, either_direction, first, random_network, random_tree,
    shared, with_source,
};

use super::awkward_names;
use crate::tables::{self, Citation};

/// The columns of a table of losses.
const LENGTH: usize = 4;
const ZETA: usize = 6;
const DYNAMIC_PRESSURE: usize = 8;
const LOSS: usize = 9;

const SEEDS: u64 = 150;

/// Each loss must be its ζ times its dynamic pressure, and all losses must add up to the fans' pressures.
fn assert_path_adds_up(system: &System, solved: &Solved) {
    let path = CriticalPath::of(system, solved).unwrap();
    assert!(
        !path.fans.is_empty() && path.extras.iter().all(|&(extra, _)| extra != ExtraPressure::Remainder),
        "{path:?}"
    );
    let fan_pressure: f64 = path.fans.iter().map(|(_, pressure)| pressure.0).sum();

    let mut sum = 0.0;
    for row in tables::critical_path(system, solved, &path, Citation::InFull, UnitSystem::Si).table.rows() {
        let Cell::Number(loss) = row[LOSS] else {
            continue;
        };
        sum += loss;
        match (&row[LENGTH], &row[ZETA], &row[DYNAMIC_PRESSURE]) {
            (_, Cell::Number(zeta), Cell::Number(dynamic)) => {
                assert_near(zeta * dynamic, loss, 1e-6 * fan_pressure.abs())
            }
            (Cell::Empty, Cell::Empty, Cell::Number(dynamic)) => assert_eq!(*dynamic, 0.0, "{row:?} has no ζ"),
            _ => {}
        }
    }
    assert_close(sum, fan_pressure, 2e-5);
}

#[test]
fn the_critical_path_of_a_network_adds_up_to_its_fans() {
    let mut solved_count = 0;
    let mut designed_count = 0;
    for seed in 0..SEEDS {
        let mut system = random_network(seed, 2..=12, TreeKind::Ordinary);
        shared(&mut system).leakage = if seed.is_multiple_of(3) { Some(Tightness::A) } else { None };

        if let Ok(solved) = study::solve(&system) {
            assert_path_adds_up(&system, &solved);
            solved_count += 1;
        }
        if let Ok(designed) = study::design(&system)
            && designed.circuit.has_one_fan()
        {
            assert_path_adds_up(&system, &designed);
            designed_count += 1;
        }
    }
    assert!(solved_count > 135 && designed_count > 30, "only {solved_count} and {designed_count} were checked");
}

#[test]
fn the_critical_path_of_a_harsh_tree_in_the_wind_adds_up_to_its_fan() {
    for seed in 0..SEEDS {
        let tree = random_tree(seed, 1..=12, TreeKind::Harsh, either_direction(seed));
        let mut tree = with_source(tree, Source::Pressure(Pressure(80.0)));
        tree.network.case.wind = Velocity((seed % 4) as f64);

        assert_path_adds_up(&tree, &study::solve(&tree).unwrap());
        assert_path_adds_up(&tree, &study::design(&tree).unwrap());
    }
}

#[test]
fn a_name_stays_text_in_a_csv() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.csv");
    let system = first(&awkward_names());
    csv::save(&tables::sections(&system, &study::solve(&system).unwrap()), &path, CsvDialect::default()).unwrap();

    let text = std::fs::read_to_string(path).unwrap();
    assert!(text.starts_with('\u{feff}') && text.contains("\n'=1+1,250.000,"));
}

#[test]
fn a_deviation_that_is_only_a_rounding_error_is_written_as_zero() {
    let mut system = Example::Office.system();
    system.fit_everywhere(ControlKind::Damper);
    let solved = balance(&mut system, SourcePolicy::KeepSource, &Progress::default()).unwrap().solved;

    let mut bytes = Vec::new();
    csv::write(&tables::sections(&system, &solved), &mut bytes, CsvDialect::default()).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let deviations: Vec<&str> = text.lines().skip(1).map(|row| row.split(',').nth(3).unwrap()).collect();
    assert!(deviations.contains(&"0") && deviations.iter().all(|cell| matches!(*cell, "" | "0")), "{text}");
}
