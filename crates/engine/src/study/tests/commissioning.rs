use airsplit_model::progress::Progress;

use super::*;

#[derive(Clone, Copy)]
struct Survey {
    noise: f64,
    spread: f64,
    knows_pressure: bool,
    keeps_corrections: bool,
    /// Of the outlets.
    unread: f64,
    /// The most hidden ζ in an outlet, and in any other section.
    hidden: (f64, f64),
}

/// The worst outlet of a simulated building after each of two rounds of measuring and setting.
fn commission(seed: u64, survey: Survey) -> [f64; 2] {
    let mut drawing = random_tree(seed, 4..=25, Kind::Ordinary, either_direction(seed));
    shared(&mut drawing).reading_spread = Fraction(survey.spread);
    drawing.fit_everywhere(ControlKind::Damper);
    balanced(&mut drawing);
    let (mut building, mut random) = (drawing.clone(), fastrand::Rng::with_seed(!seed));
    for id in drawing.network.ids() {
        let extra = random.f64() * if drawing.network.is_outlet(id) { survey.hidden.0 } else { survey.hidden.1 };
        building.network[id].fittings.push(FittingKind::Own(Zeta::new(extra)).placed());
    }
    let outlets: Vec<SectionId> = drawing.network.outlets().collect();
    [(); 2].map(|()| {
        let truth = solve(&building).unwrap();
        for (index, &id) in outlets.iter().enumerate() {
            let reading = truth.flow(id) * (1.0 + survey.noise * between(&mut random, -1.0, 1.0));
            drawing.network[id].outlet.measured = (index == 0 || random.f64() >= survey.unread).then_some(reading);
        }
        drawing.measured_pressure = survey.knows_pressure.then(|| truth.source_pressure());
        if !survey.keeps_corrections {
            drawing.clear_corrections();
        }
        site::fit(&mut drawing, &Progress::default()).unwrap();
        balanced(&mut drawing);
        outlets.iter().for_each(|&id| building.network[id].damper = drawing.network[id].damper);
        worst_error(&building)
    })
}

const EXACT: Survey =
    Survey { noise: 0.0, spread: 0.0, knows_pressure: false, keeps_corrections: true, unread: 0.0, hidden: (5.0, 0.5) };

fn worst_of(name: &str, buildings: u64, survey: Survey) -> [f64; 2] {
    let results: Vec<[f64; 2]> = (0..buildings).map(|seed| commission(seed, survey)).collect();
    let [first, second] = [0, 1].map(|round| {
        let mut errors: Vec<f64> = results.iter().map(|result| result[round] * 100.0).collect();
        errors.sort_by(f64::total_cmp);
        (errors[errors.len() / 2], errors[errors.len() - 1])
    });
    println!("| {name} | {:.1}% | {:.1}% | {:.1}% | {:.1}% |", first.0, first.1, second.0, second.1);
    [first.1, second.1]
}

#[test]
fn two_rounds_on_site_bring_every_outlet_within_two_percent() {
    let surveys = [
        ("Flows only", EXACT),
        ("Flows and fan pressure", Survey { knows_pressure: true, ..EXACT }),
        ("Flows only, all hidden loss in the outlets", Survey { hidden: (5.0, 0.0), ..EXACT }),
        ("Flows only, up to 0.5 hidden everywhere", Survey { hidden: (0.5, 0.5), ..EXACT }),
        ("Flows only, corrections dropped between rounds", Survey { keeps_corrections: false, ..EXACT }),
    ];
    for (name, survey) in surveys {
        let [first, second] = worst_of(name, 200, survey);
        assert!(first <= 8.0 && second <= 2.0);
    }
}

#[test]
fn noisy_or_missing_readings_still_help() {
    assert!(worst_of("Flows with ±3% noise", 200, Survey { noise: 0.03, ..EXACT })[1] <= 10.0);
    let usual = Survey { spread: Shared::default().reading_spread.0, ..EXACT };
    // Two readings that differ by twice the spread may both be scatter.
    assert!(worst_of("Flows only, at the usual spread", 200, usual)[1] <= 10.0);
    assert!(worst_of("Flows with ±3% noise, at the usual spread", 200, Survey { noise: 0.03, ..usual })[1] <= 10.0);
    worst_of("A quarter unread, with the fan's pressure", 200, Survey { unread: 0.25, knows_pressure: true, ..EXACT });
    let partly = Survey { unread: 0.25, ..EXACT };
    worst_of("A quarter unread in each round", 200, partly);
    let mean = |round: usize| (0..20).map(|seed| commission(seed, partly)[round]).sum::<f64>();
    assert!(mean(1) < mean(0));
}

#[test]
fn a_fit_reproduces_the_readings_points_at_a_blockage_and_can_be_removed() {
    let (mut drawing, mut building) = (Example::Exhaust.system(), Example::Exhaust.system());
    let blocked = id(&drawing, "showers");
    building.network[blocked].fittings.push(FittingKind::Own(Zeta::new(3.0)).placed());
    let truth = solve(&building).unwrap();
    building.network.outlets().for_each(|id| drawing.network[id].outlet.measured = Some(truth.flow(id)));
    drawing.measured_pressure = Some(truth.source_pressure());
    shared(&mut drawing).reading_spread = Fraction(0.0);
    site::fit(&mut drawing, &Progress::default()).unwrap();
    let fitted = solve(&drawing).unwrap();
    assert_close(fitted.source_pressure().0, truth.source_pressure().0, 1e-6);
    for id in building.network.ids() {
        assert_close(fitted.flow(id).0, truth.flow(id).0, 1e-6);
        assert!(
            id == blocked
                || drawing.network[id].correction.unwrap().0.abs()
                    < drawing.network[blocked].correction.unwrap().0 / 2.0
        );
    }
    drawing.clear_corrections();
    drawing.clear_readings();
    assert_eq!(drawing.network, Example::Exhaust.system().network);
}

const THREE_OUTLETS: &str = "id,from,leg,length_m,diameter_mm,loss_pa,design_m3h,damper_deg,measured_m3h\nm,,,6,315,,,,\n\
    a,m,branch,2,160,20,250,9.4,{a}\nm2,m,run,5,250,,,,\nb,m2,branch,2,160,20,250,0,{b}\nc,m2,run,8,200,20,300,23.9,{c}\n";

fn read_as([a, b, c]: [&str; 3]) -> System {
    schedule(&THREE_OUTLETS.replace("{a}", a).replace("{b}", b).replace("{c}", c))
}

#[test]
fn a_blockage_is_named_and_nothing_is_fitted() {
    let cases = [
        (["255", "57", "308"], "b gets 22% of its air"),
        (["255", "0", "308"], "b gets no air"),
        (["", "0", ""], "b gets no air"),
        (["480", "90", "100"], "c gets 33% of its air, b gets 36%"),
        (["500", "200", "600"], "b gets 40%"),
    ];
    for (readings, words) in cases {
        let mut system = read_as(readings);
        assert!(!Verdict::of(&system, &solve(&system).unwrap()).is_balanced());
        let message = site::fit(&mut system, &Progress::default()).unwrap_err().message(&system, Units::Si);
        assert!(message.contains(words) && message.contains("blockage") && system == read_as(readings), "{message}");
    }
}

#[test]
fn air_behind_a_shut_damper_is_refused_and_a_stored_blockage_is_no_balance() {
    let mut system = read_as(["255", "240", "308"]);
    let b = id(&system, "b");
    system.network[b].set(Setting::Blade(Angle(90.0)));
    assert!(matches!(site::fit(&mut system, &Progress::default()), Err(Failure::Leaking(id)) if id == b));
    system.forget_readings();
    system.network[b].correction = Some(Zeta::new(100.0));
    let solved = balanced(&mut system).solved;
    assert_eq!(
        (Verdict::of(&system, &solved).outside, Verdict::of(&system, &solved).objection),
        (0, Some(Objection::Blockage(b)))
    );
}

#[test]
fn scatter_within_the_spread_moves_nothing_and_a_real_difference_still_counts() {
    let with = |first: u32, spread: f64| {
        let readings = [first, 190, 206, 194, 202, 198, 208, 192].into_iter().enumerate();
        let rows: String = readings.map(|(at, flow)| format!("o{at},main,branch,3,160,20,200,0,{flow}\n")).collect();
        let mut system = schedule(&format!(
            "id,from,leg,length_m,diameter_mm,loss_pa,design_m3h,damper_deg,measured_m3h\nmain,,,5,400,,,,\n{rows}"
        ));
        shared(&mut system).reading_spread = Fraction(spread);
        site::fit(&mut system, &Progress::default()).unwrap();
        balanced(&mut system);
        system.controls().into_iter().map(|it| 90.0 * system.setting(it).unwrap().travel()).collect::<Vec<f64>>()
    };
    assert!(with(210, 0.05).iter().all(|&angle| angle < 0.01));
    assert!(with(210, 0.0)[0] > 15.0);
    let one_high = with(260, 0.05);
    assert!(one_high[0] > 25.0 && one_high[1..].iter().all(|&angle| angle < 5.0), "{one_high:?}");
}

#[test]
fn scatter_about_a_lower_level_moves_nothing_either() {
    let readings = [189, 171, 185, 175, 182, 178, 187, 173].into_iter().enumerate();
    let rows: String = readings.map(|(at, flow)| format!("o{at},main,branch,3,160,20,200,0,{flow}\n")).collect();
    let mut system = schedule(&format!(
        "id,from,leg,length_m,diameter_mm,loss_pa,design_m3h,damper_deg,measured_m3h\nmain,,,5,400,,,,\n{rows}"
    ));
    let drawn = solve(&system).unwrap().source_pressure();
    system.measured_pressure = Some(drawn);
    site::fit(&mut system, &Progress::default()).unwrap();
    // The same pressure drove 90% of the air.
    assert_close(balanced(&mut system).solved.source_pressure().0, drawn.0 / 0.81, 0.01);
}

#[test]
fn one_slow_outlet_a_little_short_does_not_condemn_the_unread_ones() {
    let mut system = schedule(
        "id,from,leg,length_m,size_mm,design_m3h,loss_pa,damper_deg\nmain,,,5,600x300,,,\n\
         fast,main,branch,3,100x200,300,10,0\nslow,main,branch,1,100x400,100,10,0\nend,main,run,3,500x300,300,20,0\n",
    );
    let (drawn, slow) = (balanced(&mut system).solved.source_pressure(), id(&system, "slow"));
    system.measured_pressure = Some(drawn);
    system.network[slow].outlet.measured = Some(Flow(92.0 / 3600.0));
    site::fit(&mut system, &Progress::default()).unwrap();
    // It would be this much if every outlet were as short.
    let needed = balanced(&mut system).solved.source_pressure();
    assert!(needed.0 < drawn.0 / 0.92_f64.powi(2), "{needed:?} {drawn:?}");
}

#[test]
fn half_the_air_behind_a_large_correction_is_no_balance() {
    let mut system = read_as(["255", "128", "308"]);
    site::fit(&mut system, &Progress::default()).unwrap();
    let solved = balanced(&mut system).solved;
    assert_eq!(Verdict::of(&system, &solved).objection, Some(Objection::Blockage(id(&system, "b"))));
}

#[test]
fn the_reading_furthest_from_design_is_the_one_named() {
    let system = read_as(["290", "15", "350"]);
    let solved = solve(&system).unwrap();
    assert!(Verdict::of(&system, &solved).sentence(&system, &solved, Units::Si).contains("b was measured at 15.0"));
    assert!(texts(notes::of(&system, &solved, Units::Si)).contains("On site, b was measured at 15.0 of 250 m³/h; c"));
}
