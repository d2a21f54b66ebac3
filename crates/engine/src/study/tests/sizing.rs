//! Choosing standard duct sizes.

use airsplit_model::drawing::TrunkTemplate;
use airsplit_model::physics::friction;
use airsplit_model::physics::shape::{Profile, Shape};
use airsplit_model::physics::tee::Leg;

use super::*;
use crate::study::sizing::{SizeSeries, SizingMethod, SizingOutcome, SizingRules};

const METHODS: [SizingMethod; 3] = [SizingMethod::Velocity, SizingMethod::EqualFriction, SizingMethod::StaticRegain];

#[test]
fn sizing_by_velocity_takes_the_smallest_standard_size_within_the_limit() {
    // 1000 m³/h at 5 m/s needs Ø266, and at 3 m/s needs Ø343, which is 13.5 in.
    let mut system = schedule("id,from,diameter_mm,design_m3h\nmain,,100,\nend,main,100,1000\n");
    for (series, sizes) in [
        (SizeSeries::Metric, [315.0, 400.0]),
        (SizeSeries::MetricExtended, [300.0, 355.0]),
        (SizeSeries::Inch, [304.8, 355.6]),
    ] {
        // The main grows with its outlet.
        for (limit, size) in [5.0, 3.0].into_iter().zip(sizes) {
            let rules =
                SizingRules { series, outlet_velocity: Velocity(limit), ..SizingRules::usual(SizingMethod::Velocity) };
            SizingOutcome::apply(&mut system, &rules).unwrap();
            assert!(system.network.ids().all(|id| system.network[id].shape == Shape::round_mm(size)));
        }
    }
}

#[test]
fn equal_friction_keeps_locks_and_the_height_limit() {
    for seed in 0..20 {
        let mut system = random_tree(seed, 3..=20, TreeKind::Ordinary, either_direction(seed));
        let locked = system.network.outlets().next().unwrap();
        system.network[locked].size = SizeState::Locked;
        let kept = system.network[locked].clone();
        let rules = SizingRules { max_height: Some(Size(0.3)), ..SizingRules::usual(SizingMethod::EqualFriction) };
        let sizing = SizingOutcome::apply(&mut system, &rules).unwrap();
        let sized = &system.network;
        assert_eq!(sized[locked], kept);
        for id in sized.ids().filter(|&id| id != locked) {
            let rate = friction::rate(
                sized[id].shape,
                sized[id].construction.roughness,
                system.shared.air.air(),
                sizing.design_after.design(id),
            );
            let shape = sized[id].shape;
            assert!(rate.0 <= 1.0);
            assert!(shape.height() <= Size(0.3) && shape.width() / shape.height() <= 4.0, "{shape:?}");
        }
    }
}

#[test]
fn static_regain_keeps_the_static_pressure_from_falling() {
    let trunk =
        TrunkTemplate { branches: 10, shape: Shape::round_mm(500.0), design: Flow(0.35), ..TrunkTemplate::default() };
    let mut system = System::new(trunk.build(), Shared::default());
    let sizing = SizingOutcome::apply(&mut system, &SizingRules::usual(SizingMethod::StaticRegain)).unwrap();
    let design = &sizing.design_after;
    // Further on, the air would have to slow below 2 m/s.
    let statics = ["t1", "t2", "t3", "t4", "t5"]
        .map(|name| id(&system, name))
        .map(|id| -(design.path_loss(id) + design.circuit.air.dynamic_pressure(design.velocity(id))).0);
    assert!(statics.is_sorted(), "{statics:?}");
}

#[test]
fn no_duct_is_larger_than_its_feeder_and_every_limit_is_kept() {
    for (seed, method) in (0..30).zip(METHODS.into_iter().cycle()) {
        let mut system = random_tree(seed, 2..=20, TreeKind::Ordinary, Direction::Supply);
        let rules = SizingRules::usual(method);
        let sizing = SizingOutcome::apply(&mut system, &rules).unwrap();
        let network = &system.network;
        for id in network.ids() {
            let is_outlet = network.is_outlet(id) && method != SizingMethod::EqualFriction;
            assert!(sizing.design_after.velocity(id) <= if is_outlet { rules.outlet_velocity } else { rules.velocity });
            let own = network[id].shape;
            let feeder = network[network.parent(id).unwrap_or(id)].shape;
            assert!(own.area() <= feeder.area(), "{seed}: {own:?} on {feeder:?}");
            if [own, feeder].map(Shape::profile) == [Profile::Rectangular; 2] {
                assert!(
                    own.width() <= feeder.width() && own.height() <= feeder.height(),
                    "{seed}: {own:?} on {feeder:?}"
                );
            }
        }
    }
}

#[test]
fn a_trunk_keeps_its_height_until_it_would_be_higher_than_wide() {
    // At 5 m/s, each bay of 900 m³/h needs 0.05 m².
    let mut system = System::new(
        TrunkTemplate {
            branches: 8,
            design: Flow(0.25),
            branch_shape: Shape::round_mm(100.0),
            ..TrunkTemplate::default()
        }
        .build(),
        Shared::default(),
    );
    SizingOutcome::apply(
        &mut system,
        &SizingRules { outlet_velocity: Velocity(5.0), ..SizingRules::usual(SizingMethod::Velocity) },
    )
    .unwrap();
    let network = &system.network;
    let trunk = network.walk().into_iter().filter(|&id| network.leg(id) != Some(Leg::Branch));
    let sizes: Vec<String> = trunk.map(|id| network[id].shape.label(UnitSystem::Si)).collect();
    assert_eq!(sizes, ["800×500", "800×500", "600×500", "500×500", "500×400", "400×400", "400×300", "400×200"]);
}

#[test]
fn every_method_keeps_a_least_velocity_and_says_what_gave_way() {
    for method in METHODS {
        let mut system = schedule("id,from,length_m,diameter_mm,design_m3h\nmain,,8,315,\nhood,main,6,280,4000\n");
        assert!(
            texts(SizingOutcome::apply(&mut system.clone(), &SizingRules::usual(method)).unwrap().notes)
                .contains("dust")
        );
        let sizing = SizingOutcome::apply(
            &mut system,
            &SizingRules { least_velocity: Some(Velocity(18.0)), ..SizingRules::usual(method) },
        )
        .unwrap();
        // 18 m/s needs Ø280 at most, and the standard size below that is Ø250.
        assert!(system.network.ids().all(|id| system.network[id].shape == Shape::round_mm(250.0)));
        assert!(texts(sizing.notes).contains("give way"));
    }
}

#[test]
fn a_least_velocity_that_is_met_anyway_changes_nothing() {
    let mut free =
        schedule("id,from,leg,diameter_mm,design_m3h\nmain,,,400,\na,main,branch,250,1500\nb,main,run,250,1500\n");
    let mut bound = free.clone();
    let rules = SizingRules { max_height: Some(Size(0.25)), ..SizingRules::usual(SizingMethod::EqualFriction) };
    SizingOutcome::apply(&mut free, &rules).unwrap();
    SizingOutcome::apply(&mut bound, &SizingRules { least_velocity: Some(Velocity(2.0)), ..rules }).unwrap();
    assert!(free == bound);
}

#[test]
fn where_ducts_have_no_size_the_run_is_the_leg_with_the_most_air() {
    let options = airsplit_formats::ReadOptions {
        lacking: airsplit_formats::MayLack { flows: false, sizes: true },
        ..Default::default()
    };
    let text = "id,from,size_mm,design_m3h\nmain,,,\nnear,main,,100\nrest,main,,900\n";
    let system = first(&airsplit_formats::read_pasted(text, &options).unwrap().project);
    assert_eq!(system.network.run(id(&system, "main")), Some(id(&system, "rest")));
}

#[test]
fn rules_that_cannot_be_followed_are_refused_with_their_reason() {
    let usual = SizingRules::usual(SizingMethod::Velocity);
    let cases = [
        (SizingRules::usual(SizingMethod::StaticRegain), Unsuitability::StaticRegainOnExhaust),
        (SizingRules { velocity: Velocity(0.0), ..usual }, Unsuitability::SizingLimitNotPositive),
        (SizingRules { max_height: Some(Size(0.01)), ..usual }, Unsuitability::NoSizeWithinHeightLimit),
    ];
    for (rules, expected) in cases {
        let failure = SizingOutcome::apply(&mut Example::Exhaust.system(), &rules).unwrap_err();
        assert!(matches!(failure, Failure::Unsuitable(reason) if reason == expected), "{failure:?}");
    }
}
