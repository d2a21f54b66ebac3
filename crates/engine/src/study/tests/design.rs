use airsplit_model::progress::Progress;
use airsplit_model::threads::Threads;

use super::*;
use crate::study::robustness::{Sampling, Scatter};

fn scatter(system: &System, seed: u64) -> Scatter {
    Scatter::of(system, compile(system).unwrap(), Sampling { samples: 2000, seed }, Threads::all(), &|_| Ok(()))
        .unwrap()
}

#[test]
fn the_band_of_one_uncertain_outlet_is_known_in_closed_form() {
    // Q goes with ζ^(-1/2), and ζ's 5th and 95th percentiles lie at ±90% of its spread.
    let mut system = schedule("id,diameter_mm,design_m3h\nduct,200,100\n");
    system.set_source(Source::Pressure(Pressure(10.0)));
    shared(&mut system).uncertainty.settled = Fraction(0.2);
    let nominal = solve(&system).unwrap().total_flow().0;
    for (flow, factor) in scatter(&system, 1).bands[0].flows.into_iter().zip([1.18f64, 1.0, 0.82]) {
        assert_close(flow.0, nominal / factor.sqrt(), 0.005);
    }
}

#[test]
fn bands_repeat_with_their_seed_and_widen_with_crowding() {
    let mut system = Example::PaperSeparators.system();
    let width = |system: &System, seed| {
        scatter(system, seed).bands.iter().map(|band| band.flows[2] - band.flows[0]).sum::<Flow>()
    };
    let crowded = width(&system, 1);
    assert!(crowded == width(&system, 1) && crowded != width(&system, 2));
    assert_eq!(scatter(&system, 1).influences[0].name, "Separator");
    shared(&mut system).uncertainty.crowded = system.shared.uncertainty.settled;
    assert!(width(&system, 1) < crowded * 0.5);
    shared(&mut system).uncertainty = Uncertainty { settled: Fraction(0.0), crowded: Fraction(0.0) };
    assert_eq!(scatter(&system, 1).within, Fraction(1.0));
}

#[test]
fn the_number_of_threads_changes_no_band() {
    let tree = random_tree(3, 12..=12, Kind::Harsh, Direction::Exhaust);
    for system in [tree, Example::PaperSeparators.system(), random_network(1, 8..=8, Kind::Ordinary)] {
        let on = |threads| {
            let sampling = Sampling { samples: 45, seed: 7 };
            format!(
                "{:?}",
                Scatter::of(&system, compile(&system).unwrap(), sampling, Threads(threads), &|_| Ok(())).unwrap()
            )
        };
        assert!([2, 5].map(on).iter().all(|found| *found == on(1)));
    }
}

#[test]
fn a_fan_that_never_meets_the_system_says_so() {
    let mut system = Example::Fan.system();
    for (points, words) in [("0 900\n500 800", "it ends at"), ("9000 50\n12000 10", "it starts at")] {
        system.set_source(fan(points));
        assert!(solve(&system).unwrap_err().message(&system, Units::Si).contains(words));
    }
}

#[test]
fn slowing_a_fan_saves_power_with_about_the_cube_of_the_flow() {
    let duty = duty::Duty::of(&Example::Fan.system(), &Progress::default()).unwrap();
    let [full, reduced] = [duty.part_loads[0], duty.part_loads[1]];
    assert_close(reduced.slowed.power / full.slowed.power, 0.8f64.powi(3), 0.01);
    assert_close(reduced.speed.unwrap() / full.speed.unwrap(), 0.8, 0.01);
    assert!(reduced.throttled.unwrap().power > reduced.slowed.power * 2.0);
}

#[test]
fn the_pressure_profile_runs_from_the_source_to_the_room() {
    for (example, sign) in [(Example::Office, 1.0), (Example::Exhaust, -1.0)] {
        let system = example.system();
        let solved = solve(&system).unwrap();
        let stations =
            profile::Profile::through(&system, &solved, &critical_outlets(&system, &solved.circuit)).stations;
        assert_close(stations[0].total.0, sign * solved.source_pressure().0, 1e-6);
        assert_close(
            (stations[0].total - stations[0].stat).0,
            0.6 * solved.velocity(stations[0].section).0.powi(2),
            1e-9,
        );
        assert_eq!(stations.last().unwrap().total, Pressure(0.0));
    }
}

#[test]
fn the_pressure_profile_steps_where_each_fitting_is() {
    let mut system = schedule("id,length_m,diameter_mm,design_m3h,damper_deg\nduct,10,200,500,40\n");
    let duct = id(&system, "duct");
    system.network[duct].fittings = [(3.0, 0.9), (2.0, 0.1)]
        .map(|(zeta, at)| Fitting { kind: FittingKind::Own(Zeta::new(zeta)), position: Fraction(at) })
        .to_vec();
    let solved = solve(&system).unwrap();
    let stations = profile::Profile::through(&system, &solved, &[duct]).stations;
    let dynamic = 0.6 * solved.velocity(duct).0.powi(2);
    let steps = stations.windows(2).filter(|pair| pair[0].along == pair[1].along && pair[0].total != pair[1].total);
    let steps: Vec<String> = steps
        .map(|pair| format!("{:.2} at {:.1}", (pair[0].total - pair[1].total).0 / dynamic, pair[0].along))
        .collect();
    assert_eq!(steps, ["2.00 at 1.0", "11.20 at 5.0", "3.00 at 9.0", "1.06 at 10.0"]);
}
