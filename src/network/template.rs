//! A whole trunk with equal branches, made in one step.

use super::graph::{Network, SectionId};
use super::layout::{Course, Point};
use super::section::Section;
use crate::physics::shape::Shape;
use crate::physics::tee::Leg;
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
        let mut network: Network = Network::default();
        let mut previous: Option<SectionId> = None;
        for number in 1..=self.branches {
            let side: f64 = if self.sides == BranchSides::Alternating && number % 2 == 0 { -1.0 } else { 1.0 };
            let drawn = |name: String, shape: Shape, length: Length, offset: Point| -> Section {
                Section { length, course: Some(Course::new(offset)), ..Section::new(name, shape) }
            };
            let trunk: SectionId = network.insert(drawn(format!("t{number}"), self.shape, self.spacing, Point::EAST));
            let branch: SectionId = network.insert(drawn(
                format!("b{number}"),
                self.branch_shape,
                self.branch_length,
                Point::new(0.0, side),
            ));
            network[branch].outlet.design = Some(self.design);
            match previous.replace(trunk) {
                Some(previous) => network.join(previous, trunk, Leg::Run),
                None => network.set_root(trunk),
            }
            network.join(trunk, branch, Leg::Branch);
        }
        network.tidy();
        network
    }
}
