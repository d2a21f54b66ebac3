//! The steps of a pass: their order and their aims, and what follows when they are taken.

use super::built_ducts::{BuiltDucts, Dampers, drawing};
use super::pass::{Pass, Step, StepOutcome, end_pass};
use super::*;
use crate::solver::{Circuit, Solver};

fn pass_of(system: &System, order: &[SectionId]) -> Pass {
    Pass::of(system, order, &Progress::default()).unwrap().unwrap()
}

/// Fits and balances a drawing that has readings.
fn planned(system: &mut System) -> Pass {
    site::fit(system, &Progress::default()).unwrap();
    balanced_with_adjusted_source(system);
    pass_of(system, &[])
}

/// Turns the control of a circuit until the step's aim is read.
fn turn(circuit: &mut Circuit, step: &Step) {
    if let Some(plate) = step.plate {
        circuit.set(step.section, plate);
    }
    let kind = step.setting.kind();
    let [mut too_little, mut too_much] = if kind == ControlKind::Damper { [0.99, 0.0] } else { [0.02, 0.98] };
    for _ in 0..20 {
        let middle = 0.5 * (too_little + too_much);
        circuit.set(step.section, kind.setting(middle));
        let flow = Solver::default().settle(circuit, None).unwrap().flow(circuit, step.aim.read_at);
        if flow.0.abs() < step.aim.flow.0 { too_little = middle } else { too_much = middle }
    }
}

/// Reads the building exactly, takes the pass, and returns the error of the worst outlet before and after.
fn errors_around_pass(mut drawing: System, mut building: Circuit) -> [f64; 2] {
    let worst = |circuit: &Circuit| {
        let solved = solve_circuit(circuit.clone()).unwrap();
        circuit.outlets().filter_map(|slot| solved.deviation(circuit.id(slot))).map(|e| e.0.abs()).fold(0.0, f64::max)
    };
    let before = worst(&building);
    let truth = solve_circuit(building.clone()).unwrap();
    for outlet in drawing.network.outlets().filter(|&id| truth.is_outlet(id)).collect::<Vec<SectionId>>() {
        drawing.network[outlet].outlet.measured = Some(truth.flow(outlet));
    }
    shared(&mut drawing).reading_spread = Fraction(0.0);
    let pass = planned(&mut drawing);
    for fan in &mut building.fans {
        fan.set_from(&drawing.network);
    }
    for step in &pass.steps {
        turn(&mut building, step);
    }
    [before, worst(&building)]
}

#[test]
fn aims_balance_plates_that_obey_another_law() {
    for source in [Source::DesignFlow, Source::Pressure(Pressure(45.0))] {
        for losses in [[0.7, 1.3], [1.4, 0.7], [1.3, 1.3]] {
            let drawing = with_source(Example::FiveBranches.system(), source.clone());
            let mut building = drawing.clone();
            for id in drawing.network.outlets() {
                building.network[id].change_learnt_laws(|laws| laws.plate_losses = Some(losses.map(Fraction)));
                building.network[id].fittings.push(FittingKind::Own(Zeta::new((id.index() % 3) as f64)).placed());
            }
            let [before, after] = errors_around_pass(drawing, compile(&building).unwrap());
            assert!(before > 0.15 && after < 0.1, "{source:?} {losses:?}: {before} {after}");
        }
    }
}

#[test]
fn aims_balance_extract_rings_intakes_and_leaking_ducts() {
    for mix in 0..32 {
        let [extract, rings, intake, leakage, curve] = std::array::from_fn(|bit| (mix >> bit) & 1 == 1);
        let features = Features { extract, rings, intake, leakage, curve, dampers: true, ..Features::default() };
        let project = project(&RandomBuilding::schedule(30, mix, features));
        let mut drawing = project.systems().last().unwrap().1.clone();
        drawing.fit_everywhere(ControlKind::Damper);
        let mut building = drawing.clone();
        for id in drawing.network.outlets().filter(|&id| drawing.network[id].damper.is_some()) {
            building.network[id].fittings.push(FittingKind::Own(Zeta::new((id.index() % 3) as f64)).placed());
        }
        let [before, after] = errors_around_pass(drawing, compile(&building).unwrap());
        assert!(before > 0.15 && after < 0.05, "{features:?}: {before} {after}");
    }
}

/// A drawing with its pass, and its building with the fan set.
fn ready_to_start(outlets: usize, seed: u64, dampers: Dampers) -> (System, BuiltDucts, Pass) {
    let mut drawing = drawing(outlets, seed, dampers);
    let mut building = BuiltDucts::of(&drawing, seed, 0.0);
    building.read_all(&mut drawing);
    let pass = planned(&mut drawing);
    building.set_fan(drawing.source());
    (drawing, building, pass)
}

#[test]
fn the_steps_take_one_level_and_room_after_another_and_a_sub_main_before_its_outlets() {
    let (drawing, _, pass) = ready_to_start(120, 1, Dampers::OutletsAndSubMains);
    let network = &drawing.network;
    let mut levels: Vec<_> = pass.steps.iter().map(|step| drawing.level_of(step.aim.read_at)).collect();
    levels.dedup();
    assert_eq!(levels.len(), drawing.shared.levels.ids().count());

    let order = pass.order();
    for (index, step) in pass.steps.iter().enumerate() {
        assert!(network.is_outlet(step.aim.read_at));
        assert!(network.toward_source(step.aim.read_at).any(|id| id == step.section));
        assert!(network.toward_source(step.section).all(|id| !order[index + 1..].contains(&id)));
    }
    // Nothing follows the last step, so its aim is its design flow.
    let last = pass.steps.last().unwrap().aim;
    assert_close(last.flow.0, network.operation(last.read_at).design.unwrap().0, 0.01);
}

#[test]
fn a_sub_main_that_was_traversed_is_set_by_a_traverse() {
    let mut drawing = drawing(30, 2, Dampers::OutletsAndSubMains);
    let mut building = BuiltDucts::of(&drawing, 2, 0.0);
    building.read_all(&mut drawing);
    for id in drawing.network.ids_where(|section| section.damper.is_some()) {
        drawing.network[id].outlet.measured = Some(building.read(id));
    }
    let pass = planned(&mut drawing);
    assert!(pass.steps.iter().all(|step| step.aim.read_at == step.section));
    assert!(pass.steps.iter().any(|step| step.aim.place(&drawing).starts_with("traverse in")));
}

#[test]
fn a_sub_main_is_not_read_at_an_outlet_that_stands_shut() {
    let mut drawing = drawing(30, 2, Dampers::OutletsAndSubMains);
    let outlets: Vec<SectionId> = drawing.network.outlets().collect();
    for &outlet in outlets.iter().step_by(2) {
        drawing.network[outlet].set(Setting::Blade(Angle(90.0)));
    }
    let standing = solve(&drawing).unwrap();
    for outlet in outlets {
        drawing.network[outlet].outlet.measured = Some(standing.flow(outlet));
    }
    assert!(planned(&mut drawing).steps.iter().all(|step| m3h(step.aim.flow) > 20.0));
}

#[test]
fn a_building_that_passes_gets_no_steps_for_a_slightly_better_fan_speed() {
    let mut drawing = drawing(12, 1, Dampers::Outlets);
    balanced_with_adjusted_source(&mut drawing);
    for (index, outlet) in drawing.network.outlets().collect::<Vec<SectionId>>().into_iter().enumerate() {
        let design = drawing.network.operation(outlet).design.unwrap();
        drawing.network[outlet].outlet.measured = Some(design * [1.03, 1.04, 1.0][index % 3]);
    }
    site::fit(&mut drawing, &Progress::default()).unwrap();
    balanced_with_adjusted_source(&mut drawing);
    assert!(drawing.has_readings());
}

#[test]
fn a_pass_that_is_taken_step_by_step_keeps_its_order_and_logs_every_reading() {
    for notes_angles in [false, true] {
        let (mut drawing, mut building, mut pass) = ready_to_start(30, 3, Dampers::OutletsAndSubMains);
        let order = pass.order();
        pass.fans.unwrap().record(&mut drawing, None);
        let mut taken = Vec::new();
        loop {
            pass = pass_of(&drawing, &order);
            let Some(step) = pass.steps.first() else { break };
            assert!(pass.fans.is_none() && step.number == taken.len() + 1);
            let reading = building.turn(step.section, step.aim.read_at, step.aim.flow);
            let setting = if notes_angles { Some(building.handle(step.section)) } else { None };
            step.record(&mut drawing, StepOutcome { reading, setting });
            assert_eq!(drawing.network[step.aim.read_at].log.last().unwrap().reading, Some(reading));
            taken.push(step.section);
        }
        taken.retain(|id| order.contains(id));
        assert!(taken.is_sorted_by_key(|id| order.iter().position(|other| other == id)));
        assert!(building.worst_error(&drawing) < 0.06);

        end_pass(&mut drawing);
        building.read_all(&mut drawing);
        site::fit(&mut drawing, &Progress::default()).unwrap();
        assert!(Verdict::of(&drawing, &solve(&drawing).unwrap()).is_balanced_by_measurement());
        assert!(drawing.problems(UnitSystem::Si).is_empty());
    }
}

#[test]
fn the_remaining_aims_allow_for_steps_that_missed_theirs() {
    let (mut drawing, mut building, first_plan) = ready_to_start(12, 4, Dampers::Outlets);
    let (early, late) = first_plan.steps.split_at(4);
    for step in early {
        let reading = building.turn(step.section, step.aim.read_at, step.aim.flow * 0.5);
        step.record(&mut drawing, StepOutcome { reading, setting: None });
    }
    let corrected = pass_of(&drawing, &first_plan.order());
    assert!(texts(corrected.shortfalls(&drawing, UnitSystem::Si)).contains("stays at -"));

    let [as_planned, as_corrected] = [late, &corrected.steps[..]].map(|steps| {
        let mut building = building.clone();
        for step in steps {
            building.turn(step.section, step.aim.read_at, step.aim.flow);
        }
        let error = |step: &Step| building.flow(step.section) / drawing.network.operation(step.section).design.unwrap();
        late.iter().map(|step| (error(step) - 1.0).abs()).fold(0.0, f64::max)
    });
    assert!(as_corrected < 0.5 * as_planned, "{as_planned} {as_corrected}");
}

#[test]
fn an_outlet_that_is_short_with_its_damper_open_is_named_with_the_reason() {
    let (mut drawing, _, pass) = ready_to_start(12, 5, Dampers::Outlets);
    let step = pass.steps[0];
    let outcome = StepOutcome { reading: step.aim.flow * 0.75, setting: Some(Setting::Blade(Angle(0.0))) };
    step.record(&mut drawing, outcome);
    let said = texts(pass_of(&drawing, &pass.order()).shortfalls(&drawing, UnitSystem::Si));
    assert!(said.starts_with(&format!("{} stays at -2", drawing.network[step.section].name)), "{said}");
    assert!(said.contains("falls short") || said.contains("too small"), "{said}");
}

#[test]
fn a_check_of_the_fan_that_reads_low_shows_in_the_outlets() {
    let (mut drawing, _, pass) = ready_to_start(12, 6, Dampers::Outlets);
    let fans = pass.fans.unwrap();
    let check = fans.check.unwrap();
    fans.record(&mut drawing, Some(check.flow * 0.85));
    let standing = solve(&drawing.in_round(drawing.last_round())).unwrap();
    assert_close(standing.flow(check.read_at).0, 0.85 * check.flow.0, 1e-3);
    assert!(!pass_of(&drawing, &pass.order()).shortfalls(&drawing, UnitSystem::Si).is_empty());
}

#[test]
fn readings_in_another_case_show_that_the_controls_are_set() {
    let mut system = Example::Dust.system();
    let outlet = system.network.outlets().next().unwrap();
    system.network[outlet].outlet.measured = Some(Flow(0.1));
    let as_read = system.clone();
    system.network[outlet].set(Setting::Blade(Angle(50.0)));
    system.retire_readings(&as_read);
    assert!(pass_of(&system.in_case(1), &[]).has_work());

    system.network[outlet].outlet.measured = Some(Flow(0.08));
    assert!(Pass::of(&system.in_case(1), &[], &Progress::default()).unwrap().is_none());
}

#[test]
fn a_reading_behind_a_regulator_leaves_its_control_as_planned() {
    let mut system = schedule(
        "id,from,length_m,diameter_mm,design_m3h,constant_m3h,damper_deg,measured_m3h,source_pressure_pa\n\
         m,,2,250,,,,,300\na,m,2,160,200,200,0,200,\nb,m,2,160,200,200,,200,\n",
    );
    let as_read = system.clone();
    let a = id(&system, "a");
    system.network[a].set(Setting::Blade(Angle(30.0)));
    system.retire_readings(&as_read);
    let step = pass_of(&system, &[]).steps[0];
    step.record(&mut system, StepOutcome { reading: step.aim.flow * 0.99, setting: None });
    assert_eq!(system.network[a].damper.unwrap().angle, Angle(30.0));
}
