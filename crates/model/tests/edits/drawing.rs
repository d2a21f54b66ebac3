//! The geometry of a drawing.

use airsplit_formats::examples::Example;
use airsplit_model::drawing::{Bounds, DrawingLayout, complete_drawing};
use airsplit_model::network::{End, Point, SectionId};
use airsplit_model::physics::separator::Gate;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Size;
use airsplit_testing::*;
use proptest::prelude::*;

#[test]
fn a_section_without_a_place_leaves_the_rest_of_the_drawing_alone() {
    let original = Example::Office.system();
    for missing in original.network.ids() {
        let mut network = original.network.clone();
        network.node_mut(missing, End::Far).place = None;
        complete_drawing(&mut network);
        // The ducts that start at that node lose their place with it.
        let is_kept = |id| {
            (&network[id], network.offset(id).rounded())
                == (&original.network[id], original.network.offset(id).rounded())
        };
        assert!(
            network.is_drawn()
                && network.ids().all(|id| id == missing || network.parent(id) == Some(missing) || is_kept(id))
        );
    }
}

#[test]
fn a_plate_is_drawn_at_its_true_length_and_angle() {
    let mut system = Example::FiveBranches.system();
    let b1 = id(&system, "b1");
    system.network[b1].inlet.plate_length = Some(Size(0.25));
    let plate = DrawingLayout::of(&system.network).plate(&system, b1).unwrap();
    // The trunk runs east and is 0.4 wide; the branch is as wide, and leaves it downward at x = 2.
    assert_eq!(
        (plate.hinge.rounded(), plate.tip(Gate(0.375)).rounded()),
        (Point::new(2.2, 0.2), Point::new(2.0, 0.05))
    );
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_tidy_drawing_has_no_crossings_or_overlaps(seed: u64) {
        let network = random_tree(seed, 2..=40, TreeKind::Harsh, Direction::Supply).network;
        let layout = DrawingLayout::of(&network);
        let body = |id: SectionId| {
            let mut placed = *layout.get(id);
            placed.overhang = 0.0;
            Bounds::of(placed.outline(-1e-6)).unwrap()
        };
        for a in network.ids() {
            for b in network.ids().filter(|&b| a < b) {
                let are_joined = network.parent(a) == Some(b)
                    || network.parent(b) == Some(a)
                    || network.parent(a) == network.parent(b);
                assert!(are_joined || !body(a).overlaps(body(b)), "{} and {}", network[a].name, network[b].name);
            }
        }
    }
}
