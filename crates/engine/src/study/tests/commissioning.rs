//! Balances simulated buildings in one pass, and by the trade's proportional method. docs/accuracy.md has the table
//! that `cargo test one_pass -- --nocapture` prints.

use rayon::prelude::*;

use super::built_ducts::{BuiltDucts, Dampers, drawing};
use super::pass::Pass;
use super::*;

/// An engineer leaves a damper alone if its outlet is this close to where it should be.
const CLOSE_ENOUGH: f64 = 0.02;

/// Reads the building, takes the steps that airsplit gives, and reads it again.
fn one_pass(drawing: &System, building: &mut BuiltDucts) {
    let mut drawing = drawing.clone();
    building.read_all(&mut drawing);
    drawing.measured_pressure = Some(building.read_fan_pressure());
    site::fit(&mut drawing, &Progress::default()).unwrap();
    balanced_with_adjusted_source(&mut drawing);

    if let Some(pass) = Pass::of(&drawing, &[], &Progress::default()).unwrap() {
        building.set_fan(drawing.source());
        for step in &pass.steps {
            building.turn(step.section, step.aim.read_at, step.aim.flow);
        }
    }
    building.read_all(&mut drawing);
}

/// One of the things that are balanced against each other: a damper, and the outlet at which it is read.
#[derive(Clone, Copy)]
struct Member {
    damper: SectionId,
    outlet: SectionId,
    /// The outlet's share of its design flow at the first reading.
    first_share: f64,
}

/// Brings each member to the share of design that the weakest has, from the far end, and reads the weakest again after
/// each turn. Returns the weakest, with its last share.
fn proportion(drawing: &System, building: &mut BuiltDucts, members: &[Member]) -> Member {
    let design = |id: SectionId| drawing.network.operation(id).design.unwrap();
    let index = *members.iter().min_by(|a, b| a.first_share.total_cmp(&b.first_share)).unwrap();
    let mut share = index.first_share;
    for member in members.iter().rev().filter(|member| member.outlet != index.outlet) {
        // The engineer looks at the hood on the index outlet after the turn, and trims once for what it has gained.
        let mut trial = building.clone();
        trial.turn(member.damper, member.outlet, design(member.outlet) * share);
        let aim = share * (trial.flow(index.outlet) / building.flow(index.outlet));

        let before = building.flow(member.outlet);
        building.turn(member.damper, member.outlet, design(member.outlet) * aim);
        if (building.flow(member.outlet) / before - 1.0).abs() > CLOSE_ENOUGH {
            share = building.read(index.outlet) / design(index.outlet);
        }
    }
    Member { first_share: share, ..index }
}

/// Reads the building, balances the outlets of each sub-main and then the sub-mains, sets the fan, and reads it again.
fn proportional_method(drawing: &System, building: &mut BuiltDucts) {
    let mut read = drawing.clone();
    building.read_all(&mut read);
    let network = &read.network;
    let share = |id: SectionId| network[id].outlet.measured.unwrap() / network.operation(id).design.unwrap();
    let member = |id: SectionId| Member { damper: id, outlet: id, first_share: share(id) };

    let mut zones = Vec::new();
    for id in network.walk() {
        let has_damper_before = network.toward_source(id).skip(1).any(|before| network[before].damper.is_some());
        if network[id].damper.is_some() && !has_damper_before {
            let outlets = network.walk_from(id).into_iter().filter(|&id| network.is_outlet(id));
            zones
                .push(Member { damper: id, ..proportion(drawing, building, &outlets.map(member).collect::<Vec<_>>()) });
        }
    }
    let index = proportion(drawing, building, &zones);

    let Source::Fan(mut fan) = building.fan.clone() else { unreachable!() };
    fan.speed = fan.speed * index.first_share.recip();
    building.set_fan(Source::Fan(fan));
    building.read_all(&mut read);
}

struct Outcome {
    /// The share of the buildings whose outlets are all within ±10%.
    passed: f64,
    median_worst_error: f64,
    mean_visits: f64,
}

/// The outcome of one pass, and then that of the proportional method.
fn trial(dampers: Dampers, outlets: usize, noise: f64) -> [Outcome; 2] {
    let buildings = match outlets {
        12 => 100,
        50 => 40,
        _ => 20,
    };
    let run = |seed: u64| {
        let drawing = drawing(outlets, seed, dampers);
        let built = BuiltDucts::of(&drawing, seed, noise);
        [one_pass, proportional_method].map(|method| {
            let mut building = built.clone();
            method(&drawing, &mut building);
            (building.worst_error(&drawing), building.visits as f64)
        })
    };
    let results: Vec<[(f64, f64); 2]> = (0..buildings).into_par_iter().map(run).collect();
    let outcomes = [0, 1].map(|method| {
        let mut errors: Vec<f64> = results.iter().map(|result| result[method].0).collect();
        Outcome {
            passed: errors.iter().filter(|&&error| error <= 0.1).count() as f64 / buildings as f64,
            median_worst_error: airsplit_model::statistics::median(&mut errors).unwrap(),
            mean_visits: results.iter().map(|result| result[method].1).sum::<f64>() / buildings as f64,
        }
    });
    let cells = outcomes.each_ref().map(|outcome| {
        let Outcome { passed, median_worst_error, mean_visits } = outcome;
        format!("{:.0}% | {:.1}% | {mean_visits:.0}", 100.0 * passed, 100.0 * median_worst_error)
    });
    println!("| {dampers:?} | {outlets} | {:.0}% | {} |", 100.0 * noise, cells.join(" | "));
    outcomes
}

const SIZES: [usize; 3] = [12, 50, 200];

#[test]
fn one_pass_balances_95_of_100_buildings_with_a_fifth_fewer_visits() {
    for outlets in SIZES {
        let [pass, proportional] = trial(Dampers::Outlets, outlets, 0.02);
        assert!(pass.passed >= 0.95);
        assert!(pass.mean_visits <= 0.8 * proportional.mean_visits);
    }
}

#[test]
fn one_pass_beats_the_proportional_method_with_sub_main_dampers() {
    for outlets in SIZES {
        let [pass, proportional] = trial(Dampers::OutletsAndSubMains, outlets, 0.02);
        assert!(pass.passed > proportional.passed && pass.median_worst_error < 0.1);
        assert!(pass.mean_visits <= 0.8 * proportional.mean_visits);
    }
}

/// With a hood that is this poor, some outlet is set over 10% off by the hood alone.
#[test]
fn one_pass_errs_less_than_the_proportional_method_with_a_poor_hood() {
    for outlets in SIZES {
        let [pass, proportional] = trial(Dampers::Outlets, outlets, 0.05);
        assert!(pass.median_worst_error < proportional.median_worst_error);
    }
}
