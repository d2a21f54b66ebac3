//! The critical path, and the pressures along a path.

use super::*;

#[test]
fn the_pressure_profile_runs_from_the_source_to_the_room() {
    for (example, sign) in [(Example::Office, 1.0), (Example::Exhaust, -1.0)] {
        let system = example.system();
        let solved = solve(&system).unwrap();
        let stations =
            profile::PressureProfile::through(&system, &solved, &critical_outlets(&system, &solved.circuit)).stations;
        assert_close(stations[0].total.0, sign * solved.source_pressure().0, 1e-6);
        assert_close(
            (stations[0].total - stations[0].static_pressure).0,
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
    let stations = profile::PressureProfile::through(&system, &solved, &[duct]).stations;
    let dynamic = 0.6 * solved.velocity(duct).0.powi(2);
    let steps =
        stations.windows(2).filter(|pair| pair[0].distance == pair[1].distance && pair[0].total != pair[1].total);
    let steps: Vec<String> = steps
        .map(|pair| format!("{:.2} at {:.1}", (pair[0].total - pair[1].total).0 / dynamic, pair[0].distance))
        .collect();
    assert_eq!(steps, ["2.00 at 1.0", "11.20 at 5.0", "3.00 at 9.0", "1.06 at 10.0"]);
}

#[test]
fn the_critical_path_ends_at_an_outlet_that_gets_air() {
    let system = schedule(
        "id,from,leg,length_m,diameter_mm,loss_pa,outlet_zeta,design_m3h\nmain,,,5,250,,,\n\
         spare,main,branch,0.3,160,,,0\nhall,main,run,3,250,15,0,1400\n",
    );
    assert!(verdict_text(&system, &design(&system).unwrap()).contains("ends at hall and loses 37.90 Pa"));
}
