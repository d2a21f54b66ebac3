//! The straight duct before each fitting.

use airsplit_engine::study;
use airsplit_formats::examples::Example;
use airsplit_model::network::spacing::{Disturbance, clearances};
use airsplit_model::network::{FittingKind, System};
use airsplit_model::physics::straightener::Straightener;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Fraction, Ratio, Size};
use airsplit_testing::*;

#[test]
fn spacing_is_counted_in_hydraulic_diameters_and_cleared_by_a_straightener() {
    let mut system = Example::FiveBranches.system();
    let t2 = id(&system, "t2");
    let at_tee = |system: &System| {
        clearances(system)
            .into_iter()
            .find(|found| found.section == t2 && found.disturbance == Disturbance::Junction)
            .unwrap()
    };
    assert_close(at_tee(&system).diameters, 3.0 / (2.0 * 0.4 * 0.3 / 0.7), 1e-9);
    let before = study::solve(&system).unwrap().source_pressure();
    system.network[t2].fittings.push(
        FittingKind::Straightener(Straightener { cell: Size(0.02), depth: Ratio(15.0), open: Fraction(0.9) }).placed(),
    );
    assert!(!at_tee(&system).is_crowded());
    assert!(study::solve(&system).unwrap().source_pressure() > before);
}

#[test]
fn on_exhaust_the_spacing_is_measured_from_the_outlets_side() {
    let mut system = schedule(
        "id,from,leg,length_m,diameter_mm,zeta,design_m3h\n\
         main,,,2,200,1,\n\
         a,main,branch,9,200,,100\n\
         b,main,run,9,200,,100\n",
    );
    system.set_kind(Direction::Exhaust);
    let crowded: Vec<_> = clearances(&system)
        .into_iter()
        .filter(|clearance| clearance.is_crowded())
        .map(|clearance| (clearance.disturbance, clearance.diameters.round()))
        .collect();
    assert_eq!(crowded, [(Disturbance::Fitting(0), 5.0)]);
}
