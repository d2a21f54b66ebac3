//! Each field of a duct reads back what it sets, and holds only values within its range.

use airsplit_model::drawing::TrunkTemplate;
use airsplit_model::network::{DuctField, Fault, Network, SectionId, Shared, System};
use airsplit_model::units::UnitSystem;
use airsplit_testing::id;
use strum::IntoEnumIterator;

/// A system, and a branch in it that can take a separator.
fn system_with_branch() -> (System, SectionId) {
    let system = System::new(TrunkTemplate::default().build(), Shared::default());
    let branch = id(&system, "b2");
    (system, branch)
}

/// Sets a value that is given in the unit of the field's range, and returns it in SI.
fn set(network: &mut Network, id: SectionId, field: DuctField, value: f64) -> f64 {
    let si = field.description().measure.stored_unit().to_si(value);
    network.change_duct(id, |duct| field.set(duct, Some(si)));
    si
}

#[test]
fn a_field_reads_back_what_it_sets_and_leaves_the_others_alone() {
    let (system, branch) = system_with_branch();
    for field in DuctField::iter() {
        let [least, most] = field.description().range;
        let mut network = system.network.clone();
        let si = set(&mut network, branch, field, least + 0.3 * (most - least));
        for other in DuctField::iter() {
            let expected = if other == field { Some(si) } else { other.get(&system.network, branch) };
            assert_eq!(other.get(&network, branch), expected, "{other:?} after setting {field:?}");
        }

        network.change_duct(branch, |duct| field.set(duct, None));
        assert_eq!(field.get(&network, branch), field.usual(), "{field:?} after clearing it");
    }
}

#[test]
fn a_field_is_accepted_on_its_limits_and_refused_just_outside_them() {
    for field in DuctField::iter() {
        let faults_at = |value: f64| {
            let (mut system, branch) = system_with_branch();
            set(&mut system.network, branch, field, value);
            system.problems(UnitSystem::Si).into_iter().map(|problem| problem.cause).collect::<Vec<_>>()
        };

        let [least, most] = field.description().range;
        for (limit, outward) in [(least, -1.0), (most, 1.0)] {
            assert_eq!(faults_at(limit), [], "{field:?} at {limit}");

            let faults = faults_at(limit + outward * 1e-6 * limit.abs().max(1.0));
            let [Fault::OutOfRange { what, .. }] = &faults[..] else {
                panic!("{field:?} just past {limit} gives {faults:?}");
            };
            assert_eq!(what, field.description().noun);
        }
    }
}
