//! Every study, on rings and on both sides of a fan.

use airsplit_model::progress::Progress;

use super::compare::{Comparison, Variant};
use super::robustness::{Sampling, Scatter};
use super::*;
use crate::study::sizing::{Method, Rules, Sizing};

const HEADER: &str = "id,from_node,to_node,length_m,size_mm,design_m3h,terminal_pa,fan_m3h,fan_curve\n";
const BOTH_SIDES: &str = "e1,,1,3,200,500,10,,\ne2,,1,12,250,400,15,,\nreturn,1,2,6,315,,,,\nfan,2,3,1,400x250,,,design,\n\
    s1,3,,2,200,300,20,,\nrun,3,4,8,300x250,,,,\ns2,4,,2,160,200,20,,\ns3,4,,9,250,400,20,,\n";
const RING: &str = "intake,,1,4,400,,15,,\nfan,1,0,2,400,,,design,\nr1,0,2,5,315,,,,\nr2,2,3,6,315,,,,\nr3,3,4,7,315,,,,\nr4,4,0,15,315,,,,\n\
    a,2,,1,200,300,12,,\nb,3,,6,200,450,25,,\nc,4,,2,160,250,18,,\n";
const PARALLEL: &str = "left,,1,2,315,,,,0:260 600:200 1200:0\nright,,1,4,315,,,,0:240 600:190 1200:0\nmain,1,2,8,400x250,,,,\n\
    a,2,,2,200,400,20,,\nb,2,,14,250,600,30,,\n";

fn systems() -> [System; 3] {
    [BOTH_SIDES, RING, PARALLEL].map(|rows| schedule(&format!("{HEADER}{rows}")))
}

#[test]
fn the_design_duty_is_the_sum_of_both_sides_critical_paths() {
    let system = &systems()[0];
    let side = |rows: &str| {
        design(&schedule(&format!("id,from,length_m,size_mm,design_m3h,terminal_pa,air_direction\n{rows}")))
            .unwrap()
            .source_pressure()
            .0
    };
    let suction =
        side("half,,0.5,400x250,,,exhaust\nreturn,half,6,315,,,\ne1,return,3,200,500,10,\ne2,return,12,250,400,15,\n");
    let discharge = side(
        "half,,0.5,400x250,,,\ns1,half,2,200,300,20,\nrun,half,8,300x250,,,\ns2,run,2,160,200,20,\ns3,run,9,250,400,20,\n",
    );
    assert_close(design(system).unwrap().source_pressure().0, suction + discharge, 1e-6);
}

#[test]
fn the_pressure_falls_all_the_way_but_for_the_fans_rise() {
    for (_, system) in Example::AirHandler.project().systems() {
        let solved = solve(system).unwrap();
        let stations = profile::Profile::through(system, &solved, &critical_outlets(system, &solved.circuit)).stations;
        let rises: Vec<_> = stations
            .windows(2)
            .filter(|pair| (pair[1].total - pair[0].total).0.abs() > 0.5 * solved.source_pressure().0)
            .collect();
        assert!(rises.len() == 1 && rises[0][0].along.abs() < 1e-6, "{stations:?}");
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
        let system = schedule(&format!("{HEADER}{rows}"));
        let solved = solve(&system).unwrap();
        let duty = solved.solution.duties[0].pressure.0;
        let stations =
            profile::Profile::through(&system, &solved, &critical_outlets(&system, &solved.circuit)).stations;
        let totals: Vec<f64> = [0.0].into_iter().chain(stations.iter().map(|it| it.total.0)).collect();
        let risen: f64 = totals.windows(2).map(|pair| (pair[1] - pair[0]).max(0.0)).sum();
        assert_close(risen, duty, 1e-6);
    }
}

#[test]
fn sides_that_disagree_are_refused() {
    let system = schedule(&format!("{HEADER}{}", BOTH_SIDES.replace("200,500", "200,700")));
    assert!(design(&system).unwrap_err().message(&system, Units::Si).contains("it is the same air"));
}

#[test]
fn dampers_give_every_outlet_its_flow_with_one_left_open() {
    for (mut system, leakage) in systems()
        .into_iter()
        .flat_map(|system| [(system.clone(), None), (system, Some(airsplit_model::physics::leakage::Tightness::C))])
    {
        shared(&mut system).leakage = leakage;
        system.fit_everywhere(ControlKind::Damper);
        let solved = balance(&mut system, Mismatch::AdjustSource, &Progress::default()).unwrap().solved;
        assert_laws_hold(&system, &solved);
        // Where the same air passes both sides, what leaks on one is missing on the other.
        assert!(worst_error(&system) < if leakage.is_some() { 0.005 } else { 1e-4 }, "{}", worst_error(&system));
        assert!(system.controls().into_iter().any(|control| system.setting(control).unwrap().travel() < 0.01));
    }
}

#[test]
fn random_networks_with_one_fan_balance() {
    for seed in 0..120 {
        let mut system = random_network(seed, 2..=10, Kind::Ordinary);
        system.set_source(Source::DesignFlow);
        if system.network.fans().count() == 1 {
            system.fit_everywhere([Placement::Dampers, Placement::TakeoffDampers][seed as usize / 2 % 2]);
            balanced(&mut system);
            assert!(worst_error(&system) < 1e-4, "{seed}: {}", worst_error(&system));
        }
    }
}

#[test]
fn a_damper_on_a_ring_or_a_sub_main_is_set_too() {
    let mut ring = schedule(
        "id,from_node,to_node,length_m,size_mm,design_m3h,damper_deg\nmain,,0,2,315,,\nr1,0,1,2,250,,0\nr2,1,2,30,125,,\nr3,2,0,20,250,,\n\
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
    let system =
        schedule(&format!("{HEADER}{}", BOTH_SIDES.replace("e2,,1,12,250,400,15,,\n", "").replace("200,500", "315,")));
    let comparison = Comparison::of(&system, &Progress::default()).unwrap();
    let [tees, dampers, separators] = Variant::each(|variant| comparison.get(variant).unwrap());
    assert!(
        tees.worst_deviation().0 > 0.02 && dampers.worst_deviation().0 < 1e-4 && separators.worst_deviation().0 < 1e-4
    );
    for system in systems() {
        let comparison = Comparison::of(&system, &Progress::default()).unwrap();
        assert!(comparison.get(Variant::Dampers).unwrap().worst_deviation().0 < 1e-3);
        assert_eq!(
            comparison.get(Variant::Separators).is_none(),
            comparison.remarks(&system, Units::Si).concat().contains("rectangular trunk")
        );
    }
}

#[test]
fn sizing_keeps_its_limit_everywhere_and_gives_a_ring_one_size() {
    for mut system in systems() {
        let sizing = Sizing::apply(&mut system, &Rules::usual(Method::Velocity)).unwrap();
        assert!(system.network.ids().all(|id| sizing.design_after.velocity(id).0.abs() <= 5.0));
        let ring: Vec<_> = system
            .network
            .ids()
            .filter(|&id| system.network.is_on_ring(id))
            .map(|id| system.network[id].shape)
            .collect();
        assert!(ring.iter().all(|&shape| shape == ring[0]));
    }
    let notes = texts(Sizing::apply(&mut systems()[1], &Rules::usual(Method::StaticRegain)).unwrap().notes);
    assert!(notes.contains("Static regain has no meaning"), "{notes}");
}

#[test]
fn the_bands_of_robustness_lie_about_the_solved_flows() {
    for system in systems() {
        let solved = solve(&system).unwrap();
        for band in Scatter::of(
            &system,
            compile(&system).unwrap(),
            Sampling { samples: 200, seed: 1 },
            airsplit_model::threads::Threads(2),
            &|_| Ok(()),
        )
        .unwrap()
        .bands
        {
            let flow = solved.flow(band.outlet);
            assert!(band.flows[0] < flow && flow < band.flows[2]);
            assert_close(band.flows[1].0, flow.0, 0.02);
        }
    }
}

#[test]
fn settings_from_site_readings_balance_the_ducts_as_built() {
    for mut drawn in systems() {
        drawn.fit_everywhere(ControlKind::Damper);
        shared(&mut drawn).reading_spread = Fraction(0.0);
        let (mut built, outlets) = (drawn.clone(), drawn.places_for(ControlKind::Damper));
        for (&outlet, zeta) in outlets.iter().zip([2.0, 0.3, 1.2, 0.0, 2.5]) {
            built.network[outlet].fittings.push(FittingKind::Own(Zeta::new(zeta)).placed());
        }
        let as_built = solve(&built).unwrap();
        outlets.iter().for_each(|&outlet| drawn.network[outlet].outlet.measured = Some(as_built.flow(outlet)));
        assert!(site::fit(&mut drawn, &Progress::default()).unwrap().misfit.0 < 1e-3);
        balanced(&mut drawn);
        outlets.iter().for_each(|&outlet| built.network[outlet].damper = drawn.network[outlet].damper);
        assert!(worst_error(&built) < 0.05, "{}", worst_error(&built));
    }
}

#[test]
fn a_mixing_boxs_intake_is_throttled_so_that_the_return_gets_its_air() {
    let mut system = schedule(&format!("{HEADER}{}", BOTH_SIDES.replace("e1,,1,3,200,500,10", "outdoor,,1,1,250,,")));
    assert!(texts(balanced(&mut system.clone()).notes(&system, Units::Si)).contains("add a damper to"));
    system.fit_everywhere(ControlKind::Damper);
    balanced(&mut system);
    assert!(worst_error(&system) < 1e-4);
    assert_eq!(system.network[id(&system, "e2")].damper.unwrap().angle.0, 0.0);
}

#[test]
fn like_fans_in_series_share_the_duty_alike() {
    let rows = "first,,1,1,250,,,,0:300 600:200 1200:0\nsecond,1,2,1,250,,,,0:300 600:200 1200:0\na,2,,5,160,300,30,,\nb,2,,15,160,300,30,,\n";
    let mut system = schedule(&format!("{HEADER}{rows}"));
    let alone = design(&schedule(&format!("{HEADER}{}", rows.replacen(",0:300 600:200 1200:0\na", ",\na", 1))))
        .unwrap()
        .source_pressure()
        .0;
    design(&system).unwrap().solution.duties.iter().for_each(|duty| assert_close(duty.pressure.0, alone / 2.0, 1e-6));
    system.fit_everywhere(ControlKind::Damper);
    let duties = balance(&mut system, Mismatch::AdjustSource, &Progress::default()).unwrap().solved.solution.duties;
    assert_close(duties[0].pressure.0, duties[1].pressure.0, 1e-4);
    assert_eq!(system.network[id(&system, "b")].damper.unwrap().angle.0, 0.0);
}

#[test]
fn a_fan_with_a_bypass_is_designed_for_the_pressure_at_which_its_outlet_gets_its_air() {
    let system = schedule(&format!(
        "{HEADER}in,,1,3,200,,,,\nfan,1,2,2,250,,,,0:300 2000:0\nbypass,2,1,9,100,,,,\nout,2,,5,160,300,30,,\n"
    ));
    let needed = design(&system).unwrap().source_pressure();
    assert!(worst_error(&with_source(system, Source::Pressure(needed))) < 1e-5);
}

#[test]
fn regulators_in_every_outlet_of_leaking_ducts_need_no_damper() {
    for mut system in systems().into_iter().skip(1) {
        shared(&mut system).leakage = Some(airsplit_model::physics::leakage::Tightness::B);
        for outlet in system.places_for(ControlKind::Damper) {
            let regulator = airsplit_model::physics::regulator::Regulator {
                flow: system.network.operation(outlet).design.unwrap(),
                least_drop: Pressure(50.0),
            };
            system.network[outlet].fittings.push(FittingKind::Regulator(regulator).placed());
        }
        balance(&mut system, Mismatch::AdjustSource, &Progress::default()).unwrap();
        assert!(worst_error(&system) < 1e-3, "{}", worst_error(&system));
        assert!(
            Comparison::of(&system, &Progress::default()).unwrap().get(Variant::Tees).unwrap().worst_deviation().0
                < 1e-3
        );
    }
}

const BOOSTED: &str =
    "main,,1,2,315,,,design,\na,1,,2,160,200,20,,\nbooster,1,2,4,200,,,,0:80 600:0\nb,2,,9,160,250,20,,\n";

#[test]
fn a_compared_variant_keeps_its_flows_with_the_drawings_booster() {
    let system = schedule(&format!("{HEADER}{BOOSTED}"));
    let comparison = Comparison::of(&system, &Progress::default()).unwrap();
    assert!(worst_error(&comparison.get(Variant::Dampers).unwrap().system(&system)) < 1e-4);
}

#[test]
fn a_fan_that_is_reversed_twice_is_as_it_was_and_a_new_one_blows_with_the_first() {
    let before = schedule(&format!("{HEADER}{BOOSTED}"));
    for name in ["main", "booster"] {
        let mut system = before.clone();
        (0..2).for_each(|_| system.network.reverse_fan(id(&before, name)));
        assert!(system == before);
    }
    let mut system = schedule(&format!(
        "{HEADER}in,,1,3,200,,,,\nfan,1,2,2,250,,,,0:300 2000:0\nbeside,1,2,9,200,,,,\nout,2,,5,160,300,30,,\n"
    ));
    system.network.set_fan(id(&system, "beside"), Some(Source::Flow(Flow(0.02))));
    let solved = solve(&system).unwrap();
    assert_close(solved.flow(id(&system, "out")).0, solved.flow(id(&system, "fan")).0 + 0.02, 1e-6);
}

#[test]
fn a_regulator_below_its_design_flow_is_named_and_not_forced() {
    let mut system = schedule(
        "id,from,length_m,diameter_mm,design_m3h,constant_m3h\nmain,,3,250,,\na,main,2,160,250,200\nb,main,2,160,250,\nc,main,5,200,250,\n",
    );
    system.fit_everywhere(ControlKind::Damper);
    let outcome = balanced(&mut system);
    assert!(outcome.solved.source_pressure().0 < 100.0);
    assert!(texts(outcome.notes(&system, Units::Si)).contains("the regulator in a holds another flow"));
}
