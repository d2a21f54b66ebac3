//! The studies on systems that are no plain tree: with ducts on both sides of a fan, with rings, or with several fans.

use airsplit_model::physics::leakage::Tightness;
use airsplit_model::physics::regulator::Regulator;

use super::*;
use crate::study::sizing::{SizingMethod, SizingOutcome, SizingRules};

const HEADER: &str = "id,from_node,to_node,length_m,size_mm,design_m3h,terminal_pa,fan_m3h,fan_curve\n";
const BOTH_SIDES: &str = "e1,,1,3,200,500,10,,\ne2,,1,12,250,400,15,,\nreturn,1,2,6,315,,,,\n\
    fan,2,3,1,400x250,,,design,\n\
    s1,3,,2,200,300,20,,\nrun,3,4,8,300x250,,,,\ns2,4,,2,160,200,20,,\ns3,4,,9,250,400,20,,\n";
const RING: &str = "intake,,1,4,400,,15,,\nfan,1,0,2,400,,,design,\n\
    r1,0,2,5,315,,,,\nr2,2,3,6,315,,,,\nr3,3,4,7,315,,,,\nr4,4,0,15,315,,,,\n\
    a,2,,1,200,300,12,,\nb,3,,6,200,450,25,,\nc,4,,2,160,250,18,,\n";
const PARALLEL_FANS: &str = "left,,1,2,315,,,,0:260 600:200 1200:0\nright,,1,4,315,,,,0:240 600:190 1200:0\n\
    main,1,2,8,400x250,,,,\na,2,,2,200,400,20,,\nb,2,,14,250,600,30,,\n";

fn from_rows(rows: &str) -> System {
    schedule(&format!("{HEADER}{rows}"))
}

fn systems() -> [System; 3] {
    [BOTH_SIDES, RING, PARALLEL_FANS].map(from_rows)
}

#[test]
fn the_design_duty_is_the_sum_of_both_sides_critical_paths() {
    let system = &from_rows(BOTH_SIDES);
    let side = |rows: &str| {
        design(&schedule(&format!("id,from,length_m,size_mm,design_m3h,terminal_pa,air_direction\n{rows}")))
            .unwrap()
            .source_pressure()
            .0
    };
    let suction =
        side("half,,0.5,400x250,,,exhaust\nreturn,half,6,315,,,\ne1,return,3,200,500,10,\ne2,return,12,250,400,15,\n");
    let discharge = side(
        "half,,0.5,400x250,,,\ns1,half,2,200,300,20,\n\
         run,half,8,300x250,,,\ns2,run,2,160,200,20,\ns3,run,9,250,400,20,\n",
    );
    assert_close(design(system).unwrap().source_pressure().0, suction + discharge, 1e-6);
}

#[test]
fn the_pressure_falls_all_the_way_but_for_the_fans_rise() {
    for (_, system) in Example::AirHandler.project().systems() {
        let solved = solve(system).unwrap();
        let stations =
            profile::PressureProfile::through(system, &solved, &critical_outlets(system, &solved.circuit)).stations;
        let rises: Vec<_> = stations
            .windows(2)
            .filter(|pair| (pair[1].total - pair[0].total).0.abs() > 0.5 * solved.source_pressure().0)
            .collect();
        assert!(rises.len() == 1 && rises[0][0].distance.abs() < 1e-6, "{stations:?}");
        assert_close((rises[0][1].total - rises[0][0].total).0, solved.source_pressure().0, 1e-6);
        assert_eq!(
            stations.windows(2).filter(|pair| pair[1].total.0 > pair[0].total.0 + 1e-6).count(),
            1,
            "{stations:?}"
        );
    }
}

#[test]
fn the_pressure_along_a_path_moves_by_its_losses_and_its_fans_where_fans_join() {
    let curve = "0:180 600:120 1200:0";
    let ducts = "main,2,3,4,355,,,,\na,3,,2,200,500,20,,\nb,3,,5,200,500,20,,\n";
    let sharing_both_nodes =
        format!("intake,,1,3,400,,15,,\nf1,1,2,1,315,,,,{curve}\nf2,1,2,1,315,,,,{curve}\n{ducts}");
    let from_open_air = format!("f1,,2,1,315,,,,{curve}\nf2,,2,1,315,,,,{curve}\n{ducts}");
    for rows in [sharing_both_nodes, from_open_air] {
        let system = from_rows(&rows);
        let solved = solve(&system).unwrap();
        let duty = solved.solution.duties[0].pressure.0;
        let stations =
            profile::PressureProfile::through(&system, &solved, &critical_outlets(&system, &solved.circuit)).stations;
        let totals: Vec<f64> = [0.0].into_iter().chain(stations.iter().map(|station| station.total.0)).collect();
        let risen: f64 = totals.windows(2).map(|pair| (pair[1] - pair[0]).max(0.0)).sum();
        assert_close(risen, duty, 1e-6);
    }
}

#[test]
fn sides_that_disagree_are_refused() {
    let system = from_rows(&BOTH_SIDES.replace("200,500", "200,700"));
    let failure = design(&system).unwrap_err();
    assert!(matches!(failure, Failure::UnequalTotals { .. }));
    assert!(failure.message(&system, UnitSystem::Si).contains("it is the same air"));
}

#[test]
fn dampers_give_every_outlet_its_flow_with_one_left_open() {
    // Where the same air passes both sides of the fan, what leaks on one side is missing on the other.
    for (leakage, allowed_error) in [(None, 1e-4), (Some(Tightness::C), 0.005)] {
        for mut system in systems() {
            shared(&mut system).leakage = leakage;
            system.fit_everywhere(ControlKind::Damper);
            let solved = balanced_with_adjusted_source(&mut system).solved;
            assert_laws_hold(&system, &solved);
            assert!(worst_error(&system) < allowed_error, "{}", worst_error(&system));
            assert!(system.controls().into_iter().any(|control| system.setting(control).unwrap().travel() < 0.01));
        }
    }
}

#[test]
fn random_networks_with_one_fan_balance() {
    let mut tested = 0;
    for seed in 0..120 {
        let mut system = random_network(seed, 2..=10, TreeKind::Ordinary);
        system.set_source(Source::DesignFlow);
        if system.network.fans().count() == 1 {
            system.fit_everywhere([Placement::Dampers, Placement::TakeoffDampers][seed as usize / 2 % 2]);
            balanced(&mut system);
            assert!(worst_error(&system) < 1e-4, "{seed}: {}", worst_error(&system));
            tested += 1;
        }
    }
    assert!(tested >= 30, "only {tested} networks have one fan");
}

#[test]
fn a_damper_on_a_ring_or_a_sub_main_is_set_too() {
    let mut ring = schedule(
        "id,from_node,to_node,length_m,size_mm,design_m3h,damper_deg\nmain,,0,2,315,,\n\
        r1,0,1,2,250,,0\nr2,1,2,30,125,,\nr3,2,0,20,250,,\n\
        a,1,,1,200,300,\nb,2,,1,200,300,\n",
    );
    assert!(worst_error(&ring) > 0.05);
    balanced(&mut ring);
    assert!(worst_error(&ring) < 1e-3);

    let mut tree = schedule(
        "id,from,leg,length_m,size_mm,design_m3h\nmain,,,2,315,\nnear,main,branch,1,250,\nfar,main,run,60,200,400\n\
        a,near,branch,1,160,200\nb,near,branch,1,160,200\n",
    );
    assert_eq!(tree.fit_everywhere(Placement::SubmainDampers), 1);
    balanced(&mut tree);
    assert!(worst_error(&tree) < 1e-4);
}

#[test]
fn separators_and_dampers_are_compared_beyond_an_intake() {
    let system = from_rows(&BOTH_SIDES.replace("e2,,1,12,250,400,15,,\n", "").replace("200,500", "315,"));
    let comparison = compared(&system);
    let [tees, dampers, separators] = Variant::each(|variant| comparison.get(variant).unwrap());
    assert!(
        tees.worst_deviation().0 > 0.02 && dampers.worst_deviation().0 < 1e-4 && separators.worst_deviation().0 < 1e-4
    );
}

#[test]
fn dampers_are_compared_in_every_network_and_separators_where_a_trunk_is_rectangular() {
    for (rows, has_rectangular_trunk) in [(BOTH_SIDES, true), (RING, false), (PARALLEL_FANS, true)] {
        let system = from_rows(rows);
        let comparison = compared(&system);
        assert!(comparison.get(Variant::Dampers).unwrap().worst_deviation().0 < 1e-3);

        let separators = &comparison.variants[Variant::Separators as usize];
        if has_rectangular_trunk {
            assert!(separators.is_ok(), "{rows}");
        } else {
            assert!(matches!(separators, Err(Failure::Unsuitable(Unsuitability::NoPlaceForSeparators))));
            assert!(comparison.remarks(&system, UnitSystem::Si).concat().contains("rectangular trunk"));
        }
    }
}

#[test]
fn sizing_keeps_its_limit_everywhere_and_gives_a_ring_one_size() {
    for mut system in systems() {
        let sizing = SizingOutcome::apply(&mut system, &SizingRules::usual(SizingMethod::Velocity)).unwrap();
        assert!(system.network.ids().all(|id| sizing.design_after.velocity(id).0.abs() <= 5.0));
        let ring: Vec<_> = system
            .network
            .ids()
            .filter(|&id| system.network.is_on_ring(id))
            .map(|id| system.network[id].shape)
            .collect();
        assert!(ring.iter().all(|&shape| shape == ring[0]));
    }
    let notes = texts(
        SizingOutcome::apply(&mut from_rows(RING), &SizingRules::usual(SizingMethod::StaticRegain)).unwrap().notes,
    );
    assert!(notes.contains("Static regain has no meaning"), "{notes}");
}

#[test]
fn settings_from_site_readings_balance_the_ducts_as_built() {
    for mut drawn in systems() {
        drawn.fit_everywhere(ControlKind::Damper);
        shared(&mut drawn).reading_spread = Fraction(0.0);
        let mut built = drawn.clone();
        let outlets = drawn.places_for(ControlKind::Damper);
        for (&outlet, zeta) in outlets.iter().zip([2.0, 0.3, 1.2, 0.0, 2.5]) {
            built.network[outlet].fittings.push(FittingKind::Own(Zeta::new(zeta)).placed());
        }
        let as_built = solve(&built).unwrap();
        for &outlet in &outlets {
            drawn.network[outlet].outlet.measured = Some(as_built.flow(outlet));
        }
        assert!(site::fit(&mut drawn, &Progress::default()).unwrap().misfit.0 < 1e-3);
        balanced(&mut drawn);
        for &outlet in &outlets {
            built.network[outlet].damper = drawn.network[outlet].damper;
        }
        assert!(worst_error(&built) < 0.05, "{}", worst_error(&built));
    }
}

#[test]
fn a_mixing_boxs_intake_is_throttled_so_that_the_return_gets_its_air() {
    let mut system = from_rows(&BOTH_SIDES.replace("e1,,1,3,200,500,10", "outdoor,,1,1,250,,"));
    assert!(balancing_advice(&mut system.clone()).contains("add a damper to"));
    system.fit_everywhere(ControlKind::Damper);
    balanced(&mut system);
    assert!(worst_error(&system) < 1e-4);
    assert_eq!(system.network[id(&system, "e2")].damper.unwrap().angle.0, 0.0);
}

#[test]
fn like_fans_in_series_share_the_duty_alike() {
    let rows = "first,,1,1,250,,,,0:300 600:200 1200:0\nsecond,1,2,1,250,,,,0:300 600:200 1200:0\n\
                a,2,,5,160,300,30,,\nb,2,,15,160,300,30,,\n";
    let mut system = from_rows(rows);
    let alone = design(&from_rows(&rows.replacen(",0:300 600:200 1200:0\na", ",\na", 1))).unwrap().source_pressure().0;
    for duty in design(&system).unwrap().solution.duties {
        assert_close(duty.pressure.0, alone / 2.0, 1e-6);
    }

    system.fit_everywhere(ControlKind::Damper);
    let duties = balanced_with_adjusted_source(&mut system).solved.solution.duties;
    assert_close(duties[0].pressure.0, duties[1].pressure.0, 1e-4);
    assert_eq!(system.network[id(&system, "b")].damper.unwrap().angle.0, 0.0);
}

#[test]
fn a_fan_with_a_bypass_is_designed_for_the_pressure_at_which_its_outlet_gets_its_air() {
    let system =
        from_rows("in,,1,3,200,,,,\nfan,1,2,2,250,,,,0:300 2000:0\nbypass,2,1,9,100,,,,\nout,2,,5,160,300,30,,\n");
    let needed = design(&system).unwrap().source_pressure();
    assert!(worst_error(&with_source(system, Source::Pressure(needed))) < 1e-5);
}

#[test]
fn regulators_in_every_outlet_of_leaking_ducts_need_no_damper() {
    for mut system in [RING, PARALLEL_FANS].map(from_rows) {
        shared(&mut system).leakage = Some(Tightness::B);
        for outlet in system.places_for(ControlKind::Damper) {
            let regulator = Regulator::constant(system.network.operation(outlet).design.unwrap(), Pressure(50.0));
            system.network[outlet].fittings.push(FittingKind::Regulator(regulator).placed());
        }
        balanced_with_adjusted_source(&mut system);
        assert!(worst_error(&system) < 1e-3, "{}", worst_error(&system));
        assert!(compared(&system).get(Variant::Tees).unwrap().worst_deviation().0 < 1e-3);
    }
}

const BOOSTED: &str =
    "main,,1,2,315,,,design,\na,1,,2,160,200,20,,\nbooster,1,2,4,200,,,,0:80 600:0\nb,2,,9,160,250,20,,\n";

#[test]
fn a_compared_variant_keeps_its_flows_with_the_drawings_booster() {
    let system = from_rows(BOOSTED);
    let comparison = compared(&system);
    assert!(worst_error(&comparison.get(Variant::Dampers).unwrap().system(&system)) < 1e-4);
}

#[test]
fn a_fan_that_is_reversed_twice_is_as_it_was_and_a_new_one_blows_with_the_first() {
    let before = from_rows(BOOSTED);
    for name in ["main", "booster"] {
        let mut system = before.clone();
        system.network.reverse_fan(id(&before, name));
        assert!(system != before);
        system.network.reverse_fan(id(&before, name));
        assert!(system == before);
    }
    let mut system =
        from_rows("in,,1,3,200,,,,\nfan,1,2,2,250,,,,0:300 2000:0\nbeside,1,2,9,200,,,,\nout,2,,5,160,300,30,,\n");
    system.network.set_fan(id(&system, "beside"), Some(Source::Flow(Flow(0.02))));
    let solved = solve(&system).unwrap();
    assert_close(solved.flow(id(&system, "out")).0, solved.flow(id(&system, "fan")).0 + 0.02, 1e-6);
}

#[test]
fn a_regulator_below_its_design_flow_is_named_and_not_forced() {
    let mut system = schedule(
        "id,from,length_m,diameter_mm,design_m3h,constant_m3h\nmain,,3,250,,\n\
         a,main,2,160,250,200\nb,main,2,160,250,\nc,main,5,200,250,\n",
    );
    system.fit_everywhere(ControlKind::Damper);
    let outcome = balanced(&mut system);
    assert!(outcome.solved.source_pressure().0 < 100.0);
    assert!(texts(outcome.notes(&system, UnitSystem::Si)).contains("the regulator in a holds another flow"));
}
