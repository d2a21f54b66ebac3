use super::*;
use crate::physics::friction;
use crate::physics::shape::Shape;
use crate::study::robustness::{Sampling, Scatter};
use crate::study::sizing::{Method, Rules, Series, Sizing};

fn scatter(project: &Project, seed: u64) -> Scatter {
    Scatter::of(project, Sampling { samples: 2000, seed }, &|_| Ok(())).unwrap()
}

#[test]
fn the_band_of_one_uncertain_outlet_is_known_in_closed_form() {
    // Q goes with ζ^(-1/2), and ζ's 5th and 95th percentiles lie at ±90% of its spread.
    let mut project = schedule("id,diameter_mm,design_m3h\nduct,200,100\n");
    (project.source, project.uncertainty.settled) = (Source::Pressure(Pressure(10.0)), Fraction(0.2));
    let nominal = solve(&project).unwrap().total_flow().0;
    for (flow, factor) in scatter(&project, 1).bands[0].flows.into_iter().zip([1.18f64, 1.0, 0.82]) {
        assert_close(flow.0, nominal / factor.sqrt(), 0.005);
    }
}

#[test]
fn bands_repeat_with_their_seed_and_widen_with_crowding() {
    let mut project = Example::PaperSeparators.project();
    let width = |project: &Project, seed| {
        scatter(project, seed).bands.iter().map(|band| band.flows[2] - band.flows[0]).sum::<Flow>()
    };
    let crowded = width(&project, 1);
    assert!(crowded == width(&project, 1) && crowded != width(&project, 2));
    assert_eq!(scatter(&project, 1).influences[0].name, "Separator");
    project.uncertainty.crowded = project.uncertainty.settled;
    assert!(width(&project, 1) < crowded * 0.5);
    project.uncertainty = Uncertainty { settled: Fraction(0.0), crowded: Fraction(0.0) };
    assert_eq!(scatter(&project, 1).within, Fraction(1.0));
}

#[test]
fn sizing_by_velocity_takes_the_smallest_standard_size_within_the_limit() {
    // 1000 m³/h at 5 m/s needs Ø266, and at 3 m/s needs Ø343, which is 13.5 in.
    let mut project = schedule("id,from,diameter_mm,design_m3h\nmain,,100,\nend,main,100,1000\n");
    for (series, sizes) in
        [(Series::Metric, [315.0, 400.0]), (Series::MetricExtended, [300.0, 355.0]), (Series::Inch, [304.8, 355.6])]
    {
        Sizing::apply(&mut project, &Rules { series, ..Rules::usual(Method::Velocity) }).unwrap();
        let sized = &project.network;
        assert_eq!(sized.ids().map(|id| sized[id].shape).collect::<Vec<_>>(), sizes.map(Shape::round_mm));
    }
}

#[test]
fn equal_friction_keeps_locks_and_the_height_limit() {
    for seed in 0..20 {
        let mut project = random_tree(seed, 3..=20, Kind::Ordinary, either_direction(seed));
        let locked = project.network.outlets().next().unwrap();
        project.network[locked].size_lock = Lock::Locked;
        let kept = project.network[locked].clone();
        let rules = Rules { max_height: Some(Size(0.3)), ..Rules::usual(Method::EqualFriction) };
        let sizing = Sizing::apply(&mut project, &rules).unwrap();
        let sized = &project.network;
        assert_eq!(sized[locked], kept);
        for id in sized.ids().filter(|&id| id != locked) {
            let rate =
                friction::rate(sized[id].shape, sized[id].roughness, project.air.air(), sizing.design_after.design(id));
            assert!(
                rate.0 <= 1.0
                    && sized[id].shape.height() <= Size(0.3)
                    && sized[id].shape.width() / sized[id].shape.height() <= 4.0
            );
        }
    }
}

#[test]
fn static_regain_keeps_the_static_pressure_from_falling() {
    let trunk = Trunk { branches: 10, shape: Shape::round_mm(500.0), design: Flow(0.35), ..Trunk::default() };
    let mut project = Project { network: trunk.build(), ..Project::default() };
    let sizing = Sizing::apply(&mut project, &Rules::usual(Method::StaticRegain)).unwrap();
    let design = &sizing.design_after;
    // Further on, the air would have to slow below 2 m/s.
    let statics = ["t1", "t2", "t3", "t4", "t5"]
        .map(|name| id(&project, name))
        .map(|id| -(design.path(id) + design.circuit.air.dynamic_pressure(design.velocity(id))).0);
    assert!(statics.is_sorted(), "{statics:?}");
}

#[test]
fn a_fan_that_never_meets_the_system_says_so() {
    let mut project = Example::Fan.project();
    for (points, words) in [("0 900\n500 800", "it ends at"), ("9000 50\n12000 10", "it starts at")] {
        project.source = Source::Fan(crate::physics::fan::Fan {
            curve: crate::files::lists::fan_curve(points, Units::Si).unwrap(),
            speed: Fraction(1.0),
        });
        assert!(solve(&project).unwrap_err().message(&project, Units::Si).contains(words));
    }
}

#[test]
fn slowing_a_fan_saves_power_with_about_the_cube_of_the_flow() {
    let duty = duty::Duty::of(&Example::Fan.project(), &Progress::default()).unwrap();
    let [full, reduced] = [duty.part_loads[0], duty.part_loads[1]];
    assert_close(reduced.slowed.power / full.slowed.power, 0.8f64.powi(3), 0.01);
    assert_close(reduced.speed.unwrap() / full.speed.unwrap(), 0.8, 0.01);
    assert!(reduced.throttled.unwrap().power > reduced.slowed.power * 2.0);
}

#[test]
fn the_pressure_profile_runs_from_the_source_to_the_room() {
    for (example, sign) in [(Example::Office, 1.0), (Example::Exhaust, -1.0)] {
        let project = example.project();
        let solved = solve(&project).unwrap();
        let stations = profile::Profile::to(&project, &solved, critical_outlet(&solved.circuit)).stations;
        assert_close(stations[0].total.0, sign * solved.source_pressure().0, 1e-6);
        assert_close(
            (stations[0].total - stations[0].stat).0,
            0.6 * solved.velocity(stations[0].section).0.powi(2),
            1e-9,
        );
        assert_eq!(stations.last().unwrap().total, Pressure(0.0));
    }
}
