//! The ensemble against the solver that takes one circuit at a time.

use airsplit_model::network::{ControlKind, Setting, Source};
use airsplit_model::physics::separator::{Gate, SeparatorLaw};
use airsplit_model::units::{Angle, Pressure};

use crate::solver::{Ensemble, MEMBERS, Nominal, Solver, Variation};
use crate::study;
use crate::testing::*;

#[test]
fn each_member_gets_the_flows_that_it_would_alone() {
    let (mut members, mut solved) = (0, 0);
    for seed in 0..240 {
        let mut random = fastrand::Rng::with_seed(seed);
        let kind = [Kind::Ordinary, Kind::ForSeparators, Kind::Harsh][seed as usize % 3];
        let mut system = random_tree(seed, 1..=14, kind, either_direction(seed / 3));
        shared(&mut system).separator_law = [SeparatorLaw::Plate, SeparatorLaw::Paper][random.usize(..2)];
        if random.bool() {
            system.set_source(Source::Pressure(Pressure(between(&mut random, 20.0, 300.0))));
        }
        if seed % 3 == 1 {
            system.fit_everywhere(ControlKind::Separator);
            for control in system.controls().into_iter().filter(|it| it.kind == ControlKind::Separator) {
                system.network[control.section].set(Setting::Gate(Gate(between(&mut random, 0.2, 0.6))));
            }
        }
        if let Some(&outlet) = system.network.walk_outlets().get(2).filter(|_| seed % 5 == 0) {
            system.network[outlet].set(Setting::Blade(Angle(90.0)));
        }
        let Ok(nominal) = study::solve(&system) else { continue };
        let (circuit, base) = (&nominal.circuit, &nominal.solution);
        let Some(shared) = Nominal::of(circuit, base) else { continue };
        let mut ensemble = Ensemble::of(&shared);
        let mut alone = vec![circuit.clone(); MEMBERS];
        for slot in (0..circuit.len()).filter(|&slot| circuit.is_open(slot)) {
            let variations = [(); MEMBERS].map(|()| Variation {
                junction_scale: between(&mut random, 0.6, 1.4),
                fittings: circuit.parts(slot).fittings.times(between(&mut random, 0.6, 1.4)),
            });
            ensemble.vary(slot, &variations);
            alone.iter_mut().zip(variations).for_each(|(it, variation)| it.alter(slot, |parts| parts.vary(variation)));
        }
        members += MEMBERS;
        for (member, _) in ensemble.solve().into_iter().enumerate().filter(|&(_, has_converged)| has_converged) {
            // Near a stall there may be several solutions, so the solver must accept this one as it is.
            let mut found = base.clone();
            circuit.outlets().for_each(|slot| found.flows[slot] = ensemble.flows(slot)[member]);
            assert_eq!(Solver::default().solve_from(&alone[member], &found).unwrap().iterations, 0, "seed {seed}");
            solved += 1;
        }
    }
    assert!(members > 200 * MEMBERS && solved * 10 > members * 9, "{solved} of {members}");
}
