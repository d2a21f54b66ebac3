//! A whole trunk with equal branches, made in one step.

use super::courses::{Course, draw_as, tidy};
use crate::network::{Assembly, Duct, Network, Operation, Point, Record, Section, Source};
use crate::physics::shape::Shape;
use crate::physics::tee::{Direction, Leg};
use crate::units::{Flow, Length, Quantity, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BranchSides {
    One,
    Alternating,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trunk {
    pub branches: usize,
    pub shape: Shape,
    pub spacing: Length,
    pub branch_shape: Shape,
    pub branch_length: Length,
    pub design: Flow,
    pub sides: BranchSides,
}

impl Default for Trunk {
    fn default() -> Self {
        Self {
            branches: 5,
            shape: Shape::rectangular_mm(500.0, 300.0),
            spacing: Length(2.0),
            branch_shape: Shape::rectangular_mm(200.0, 100.0),
            branch_length: Length(1.5),
            design: Flow::of(250.0, Unit::CubicMetrePerHour),
            sides: BranchSides::One,
        }
    }
}

impl Trunk {
    /// The trunk is capped at its last branch.
    pub fn build(&self) -> Network {
        let (mut assembly, mut courses) = (Assembly::default(), Vec::new());
        for number in 1..=self.branches {
            let side = if self.sides == BranchSides::Alternating && number % 2 == 0 { -1.0 } else { 1.0 };
            let trunk = Section { length: self.spacing, ..Section::new(format!("t{number}"), self.shape) };
            let branch =
                Section { length: self.branch_length, ..Section::new(format!("b{number}"), self.branch_shape) };
            assembly.add(Record {
                duct: trunk.into(),
                from: (number > 1).then(|| format!("t{}", number - 1).into()),
                leg: Some(Leg::Run),
            });
            assembly.add(Record {
                duct: Duct { section: branch, operation: Operation::wanting(Some(self.design)) },
                from: Some(format!("t{number}").into()),
                leg: Some(Leg::Branch),
            });
            courses.extend([Point::EAST, Point::new(0.0, side)].map(|offset| Some(Course::new(offset))));
        }
        let mut network = assembly.finish(Direction::Supply, Some(Source::DesignFlow)).network;
        draw_as(&mut network, &courses);
        tidy(&mut network);
        network
    }
}
