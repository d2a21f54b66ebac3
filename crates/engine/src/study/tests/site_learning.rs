//! What the fit learns from several rounds, from traverses and from the fan's pressure, and which readings it asks for.

use airsplit_model::physics::damper::DamperCurve;

use super::built_ducts::{BuiltDucts, Dampers, drawing, schedule_text, with_hole};
use super::checks::traverses::gaps;
use super::site::{NextReading, SiteFit};
use super::*;

fn fitted(system: &mut System) -> SiteFit {
    site::fit(system, &Progress::default()).unwrap()
}

/// Gives the drawing the exact flows of the building's outlets, which it knows by name.
fn read_exactly(drawing: &mut System, building: &System) {
    let truth = solve(building).unwrap();
    for outlet in drawing.network.outlets().collect::<Vec<SectionId>>() {
        drawing.network[outlet].outlet.measured = Some(truth.flow(id(building, &drawing.network[outlet].name)));
    }
}

fn copy_settings(drawing: &System, building: &mut System) {
    for control in drawing.controls() {
        building.network[control.section].set(drawing.setting(control).unwrap());
    }
    building.set_source(drawing.source());
}

#[test]
fn two_rounds_show_the_real_curve_of_the_dampers() {
    let real = DamperCurve([8.5, 17.0, 24.5, 32.0, 39.0, 46.0, 53.0, 60.0].map(Angle));
    let mut drawing = drawing(30, 1, Dampers::Outlets);
    shared(&mut drawing).reading_spread = Fraction(0.0);
    let mut building = drawing.clone();
    for outlet in drawing.network.outlets() {
        building.network[outlet].change_learnt_laws(|laws| laws.damper_curve = Some(real));
        building.network[outlet].fittings.push(FittingKind::Own(Zeta::new((outlet.index() % 4) as f64)).placed());
    }

    let mut errors = Vec::new();
    let mut notes = String::new();
    for _ in 0..2 {
        read_exactly(&mut drawing, &building);
        notes = texts(fitted(&mut drawing).notes(&drawing, UnitSystem::Si));
        balanced_with_adjusted_source(&mut drawing);
        copy_settings(&drawing, &mut building);
        errors.push(worst_error(&building));
    }
    assert!(errors[0] > 0.15 && errors[1] < 0.04, "{errors:?}");
    assert!(notes.contains("Learnt from 60 readings: at 40° the round dampers"), "{notes}");
    let outlet = drawing.network.outlets().next().unwrap();
    let learnt = drawing.network[outlet].learnt_laws().damper_curve.unwrap();
    assert_near(learnt.table_angle(Angle(40.0)).0, 32.0, 1.5);
}

#[test]
fn dampers_that_obey_their_table_teach_nothing() {
    let mut drawing = drawing(30, 2, Dampers::Outlets);
    let mut building = drawing.clone();
    for outlet in drawing.network.outlets() {
        building.network[outlet].fittings.push(FittingKind::Own(Zeta::new((outlet.index() % 4) as f64)).placed());
    }
    for _ in 0..2 {
        read_exactly(&mut drawing, &building);
        assert!(!texts(fitted(&mut drawing).notes(&drawing, UnitSystem::Si)).contains("Learnt"));
        balanced_with_adjusted_source(&mut drawing);
        copy_settings(&drawing, &mut building);
    }
}

#[test]
fn setting_by_angles_balances_most_buildings_with_other_dampers_in_three_rounds_and_all_in_six() {
    let rounds_needed = |seed: u64| {
        let mut drawing = drawing(12, seed, Dampers::Outlets);
        let mut building = BuiltDucts::of(&drawing, seed, 0.02);
        (1..=6).find(|_| {
            building.read_all(&mut drawing);
            fitted(&mut drawing);
            balanced_with_adjusted_source(&mut drawing);
            building.set_by_angles(&drawing);
            building.worst_error(&drawing) <= 0.1
        })
    };
    let rounds: Vec<u32> = (0..20).map(|seed| rounds_needed(seed).unwrap()).collect();
    assert!(rounds.iter().filter(|&&count| count <= 3).count() >= 17, "{rounds:?}");
}

#[test]
fn two_rounds_show_the_real_losses_of_the_plates() {
    let mut drawing = with_source(Example::FiveBranches.system(), Source::Pressure(Pressure(60.0)));
    shared(&mut drawing).reading_spread = Fraction(0.0);
    let mut building = drawing.clone();
    let plates: Vec<SectionId> = drawing.network.ids_where(|section| section.inlet.separator.is_some());
    for &branch in &plates {
        building.network[branch].change_learnt_laws(|laws| laws.plate_losses = Some([Fraction(0.5), Fraction(1.0)]));
    }
    for gate in [0.6, 0.15, 0.35] {
        let as_read = drawing.clone();
        for &branch in &plates[..plates.len() - 1] {
            let setting = drawing.reachable(branch, ControlKind::Separator.setting(gate));
            drawing.network[branch].set(setting);
        }
        drawing.retire_readings(&as_read);
        copy_settings(&drawing, &mut building);
        read_exactly(&mut drawing, &building);
    }
    fitted(&mut drawing);
    let [branch, run] = drawing.network[plates[0]].learnt_laws().plate_losses.unwrap();
    assert_near(branch.0, 0.5, 0.1);
    assert_near(run.0, 1.0, 0.2);
}

#[test]
fn an_earlier_round_counts_for_the_outlets_that_are_not_read_again() {
    let mut drawing = drawing(12, 3, Dampers::Outlets);
    let outlets: Vec<SectionId> = drawing.network.outlets().collect();
    let mut building = drawing.clone();
    building.network[outlets[0]].fittings.push(FittingKind::Own(Zeta::new(8.0)).placed());
    read_exactly(&mut drawing, &building);

    // A damper is moved before anything was fitted.
    let as_read = drawing.clone();
    drawing.network[outlets[5]].set(Setting::Blade(Angle(30.0)));
    drawing.retire_readings_if_settings_changed(&as_read);
    copy_settings(&drawing, &mut building);
    let truth = solve(&building).unwrap();
    drawing.network[outlets[5]].outlet.measured = Some(truth.flow(outlets[5]));

    fitted(&mut drawing);
    assert_close(solve(&drawing).unwrap().flow(outlets[0]).0, truth.flow(outlets[0]).0, 0.03);
}

#[test]
fn a_measured_pressure_shows_a_weak_fan() {
    let mut drawing = drawing(12, 4, Dampers::Outlets);
    let mut building = drawing.clone();
    let fan = building.network.root().unwrap();
    building.network[fan].change_learnt_laws(|laws| laws.fan_speed = Some(Fraction(0.85)));
    read_exactly(&mut drawing, &building);
    drawing.measured_pressure = Some(solve(&building).unwrap().source_pressure());

    assert_near(fitted(&mut drawing).fan_share.unwrap().0, 0.85, 0.01);
    balanced_with_adjusted_source(&mut drawing);
    copy_settings(&drawing, &mut building);
    assert!(worst_error(&building) < 0.01);
}

#[test]
fn readings_that_are_all_high_on_the_steep_end_of_the_curve_show_a_strong_fan() {
    let mut drawing = schedule(&schedule_text(14, 1, Dampers::Outlets));
    let Source::Fan(fan) = drawing.source() else { panic!("the fan has a curve") };
    let faster = airsplit_model::physics::fan::Fan { speed: Fraction(1.1), top_speed: Fraction(1.1), ..fan };
    let building = with_source(drawing.clone(), Source::Fan(faster));
    read_exactly(&mut drawing, &building);
    assert_near(fitted(&mut drawing).fan_share.unwrap().0, 1.1, 0.02);
}

#[test]
fn a_nearly_shut_damper_that_leaks_is_fitted() {
    let mut drawing = drawing(12, 7, Dampers::Outlets);
    let outlet = drawing.network.outlets().next().unwrap();
    let mut building = drawing.clone();
    building.network[outlet].set(Setting::Blade(Angle(60.0)));
    drawing.network[outlet].set(Setting::Blade(Angle(86.0)));
    read_exactly(&mut drawing, &building);
    fitted(&mut drawing);
    assert_close(solve(&drawing).unwrap().flow(outlet).0, solve(&building).unwrap().flow(outlet).0, 0.05);
    balanced_with_adjusted_source(&mut drawing);
    assert!(worst_error(&drawing) < 0.01 && drawing.network[outlet].correction.unwrap().0 > -10.0);
}

#[test]
fn traverses_find_a_leak_and_halve_the_search_for_it() {
    let mut drawing = drawing(50, 5, Dampers::Outlets);
    shared(&mut drawing).reading_spread = Fraction(0.02);
    let mains = drawing.network.ids_where(|section| section.shape.area().0 > 0.1);
    let leaking = mains[mains.len() / 3];
    let leak = drawing.network.design_flows().into_iter().fold(Flow(0.0), |a, b| if a > b { a } else { b }) * 0.12;
    let mut building = with_hole(&schedule_text(50, 5, Dampers::Outlets), &drawing.network[leaking].name, leak);
    building.set_source(drawing.source());
    let truth = solve(&building).unwrap();
    read_exactly(&mut drawing, &building);

    let mut place = drawing.network.root().unwrap();
    let mut last_gap = None;
    for _ in 0..7 {
        drawing.network[place].outlet.measured = Some(truth.flow(place));
        let gaps = gaps(&drawing, &solve(&drawing).unwrap());
        let [gap] = &gaps[..] else { panic!("{gaps:?}") };
        assert_close(gap.missing.0, truth.flow(id(&building, "hole")).0, 0.01);
        assert!(drawing.network.toward_source(leaking).any(|id| id == gap.traverse));
        last_gap = Some(gap.clone());
        place = gap.halfway.unwrap_or(place);
    }
    let text = last_gap.unwrap().note(&drawing, UnitSystem::Si).text;
    assert!(text.starts_with("A leak") && text.contains(&drawing.network[leaking].name), "{text}");

    fitted(&mut drawing);
    let solved = balanced_with_adjusted_source(&mut drawing).solved;
    assert!(!drawing.has_readings() && notes_text(&drawing, &solved).contains("A leak"));
}

#[test]
fn tight_ducts_show_no_leak_and_a_traverse_stands_for_its_unread_outlets() {
    let mut drawing = drawing(50, 6, Dampers::OutletsAndSubMains);
    let beyond = |id: SectionId| drawing.network.walk_from(id).len();
    let controls = drawing.controls();
    let sub_main = controls.iter().map(|control| control.section).max_by_key(|&id| beyond(id)).unwrap();
    let mut building = drawing.clone();
    building.network[sub_main].fittings.push(FittingKind::Own(Zeta::new(10.0)).placed());
    let truth = solve(&building).unwrap();

    read_exactly(&mut drawing, &building);
    for id in drawing.network.walk_from(sub_main) {
        drawing.network[id].outlet.measured = None;
    }
    for id in [drawing.network.root().unwrap(), sub_main] {
        drawing.network[id].outlet.measured = Some(truth.flow(id));
    }
    assert!(solve(&drawing).unwrap().flow(sub_main) > truth.flow(sub_main) * 1.2);
    assert!(gaps(&drawing, &solve(&drawing).unwrap()).is_empty());
    fitted(&mut drawing);
    assert_close(solve(&drawing).unwrap().flow(sub_main).0, truth.flow(sub_main).0, 0.04);
}

#[test]
fn the_suggested_readings_tell_more_than_as_many_neighbours() {
    let mut squares = [0.0; 2];
    for seed in 0..30 {
        let drawing = drawing(50, seed, Dampers::Outlets);
        let building = BuiltDucts::of(&drawing, seed, 0.0);
        let outlet = |reading: NextReading| if let NextReading::Outlet(id) = reading { Some(id) } else { None };
        let suggested = site::next_readings(&drawing, &solve(&drawing).unwrap());
        let suggested: Vec<SectionId> = suggested.into_iter().filter_map(outlet).collect();
        let neighbours = drawing.network.walk_outlets()[..suggested.len()].to_vec();

        for (sum, outlets) in squares.iter_mut().zip([suggested, neighbours]) {
            let mut read = drawing.clone();
            for id in outlets {
                read.network[id].outlet.measured = Some(building.flow(id));
            }
            fitted(&mut read);
            let model = solve(&read).unwrap();
            *sum += read.network.outlets().map(|id| (model.flow(id) / building.flow(id) - 1.0).powi(2)).sum::<f64>();
        }
    }
    assert!(squares[0] < 0.9 * squares[1], "{squares:?}");
}
