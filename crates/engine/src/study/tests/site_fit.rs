//! Fitting single systems to site readings.

use super::*;

#[test]
fn a_fit_reproduces_the_readings_points_at_a_blockage_and_can_be_removed() {
    let mut drawing = Example::Exhaust.system();
    let mut building = drawing.clone();
    let blocked = id(&drawing, "showers");
    building.network[blocked].fittings.push(FittingKind::Own(Zeta::new(3.0)).placed());
    let truth = solve(&building).unwrap();
    for outlet in building.network.outlets() {
        drawing.network[outlet].outlet.measured = Some(truth.flow(outlet));
    }
    drawing.measured_pressure = Some(truth.source_pressure());
    shared(&mut drawing).reading_spread = Fraction(0.0);
    site::fit(&mut drawing, &Progress::default()).unwrap();
    let fitted = solve(&drawing).unwrap();
    assert_close(fitted.source_pressure().0, truth.source_pressure().0, 1e-6);
    for id in building.network.ids() {
        assert_close(fitted.flow(id).0, truth.flow(id).0, 1e-6);
        let correction = |id: SectionId| drawing.network[id].correction.unwrap().0;
        assert!(id == blocked || correction(id).abs() < correction(blocked) / 2.0);
    }

    drawing.clear_corrections();
    drawing.clear_readings();
    assert_eq!(drawing.network, Example::Exhaust.system().network);
}

/// Three outlets, designed for 250, 250 and 300 m³/h, with these readings.
fn read_as([a, b, c]: [&str; 3]) -> System {
    schedule(&format!(
        "id,from,leg,length_m,diameter_mm,loss_pa,design_m3h,damper_deg,measured_m3h\nm,,,6,315,,,,\n\
         a,m,branch,2,160,20,250,9.4,{a}\nm2,m,run,5,250,,,,\n\
         b,m2,branch,2,160,20,250,0,{b}\nc,m2,run,8,200,20,300,23.9,{c}\n"
    ))
}

/// Eight like outlets on one main, each designed for 200 m³/h, with these readings.
fn eight_outlets(readings: [u32; 8]) -> System {
    let mut text =
        "id,from,leg,length_m,diameter_mm,loss_pa,design_m3h,damper_deg,measured_m3h\nmain,,,5,400,,,,\n".to_owned();
    for (number, reading) in readings.into_iter().enumerate() {
        text += &format!("o{number},main,branch,3,160,20,200,0,{reading}\n");
    }
    schedule(&text)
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
        let failure = site::fit(&mut system, &Progress::default()).unwrap_err();
        let message = failure.message(&system, UnitSystem::Si);
        assert!(matches!(failure, Failure::Starved(_)), "{message}");
        assert!(message.contains(words) && message.contains("blockage"), "{message}");
        assert!(system == read_as(readings));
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
    let verdict = Verdict::of(&system, &solved);
    assert_eq!(verdict.outside, 0);
    assert_eq!(verdict.objection, Some(Objection::Blockage(b)));
}

#[test]
fn scatter_within_the_spread_moves_nothing_and_a_real_difference_still_counts() {
    let angles = |first: u32, spread: f64| {
        let mut system = eight_outlets([first, 190, 206, 194, 202, 198, 208, 192]);
        shared(&mut system).reading_spread = Fraction(spread);
        site::fit(&mut system, &Progress::default()).unwrap();
        balanced(&mut system);
        system.network.outlets().map(|outlet| system.network[outlet].damper.unwrap().angle.0).collect::<Vec<f64>>()
    };
    assert!(angles(210, 0.05).iter().all(|&angle| angle < 0.01));
    assert!(angles(210, 0.0)[0] > 15.0);
    let one_high = angles(260, 0.05);
    assert!(one_high[0] > 25.0 && one_high[1..].iter().all(|&angle| angle < 5.0), "{one_high:?}");
}

#[test]
fn scatter_about_a_lower_level_moves_nothing_either() {
    let mut system = eight_outlets([189, 171, 185, 175, 182, 178, 187, 173]);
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
    let drawn = balanced(&mut system).solved.source_pressure();
    let slow = id(&system, "slow");
    system.measured_pressure = Some(drawn);
    system.network[slow].outlet.measured = Some(Flow(92.0 / 3600.0));
    site::fit(&mut system, &Progress::default()).unwrap();
    // The limit is what the fan would need if every outlet were as short.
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
    assert!(verdict_text(&system, &solved).contains("b was measured at 15.0"));
    assert!(notes_text(&system, &solved).contains("On site, b was measured at 15.0 of 250 m³/h; c"));
}

#[test]
fn a_system_without_readings_is_not_fitted() {
    let failure = site::fit(&mut read_as(["", "", ""]), &Progress::default()).unwrap_err();
    assert!(matches!(failure, Failure::Unsuitable(Unsuitability::NoReadings)));
}
