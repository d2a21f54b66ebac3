//! A whole trunk with equal branches, made in one step.

use super::schematic::{RelativeRoute, draw_as, tidy};
use crate::network::{Duct, Network, Operation, Point, Section, Source, TreeList, TreeRow};
use crate::physics::shape::Shape;
use crate::physics::tee::{Direction, Leg};
use crate::units::{Flow, Length, Quantity, Unit};

/// On which sides of the trunk the branches are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BranchSides {
    One,
    Alternating,
}

/// The description of a supply trunk with equal branches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TrunkTemplate {
    pub branches: usize,
    pub shape: Shape,
    /// The length of trunk before each branch.
    pub spacing: Length,
    pub branch_shape: Shape,
    pub branch_length: Length,
    /// Each branch's design flow.
    pub design: Flow,
    pub sides: BranchSides,
}

impl Default for TrunkTemplate {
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

impl TrunkTemplate {
    /// Builds and draws the network. The trunk is capped at its last branch.
    pub fn build(&self) -> Network {
        let mut assembly = TreeList::default();
        let mut routes = Vec::new();
        let mut previous_trunk = None;
        for number in 1..=self.branches {
            let trunk_name = format!("t{number}");
            let trunk = Section { length: self.spacing, ..Section::new(trunk_name.clone(), self.shape) };
            assembly.add(TreeRow { duct: trunk.into(), from: previous_trunk, leg: Some(Leg::Run) });
            routes.push(Some(RelativeRoute::new(Point::EAST)));
            previous_trunk = Some(trunk_name.into());

            let section =
                Section { length: self.branch_length, ..Section::new(format!("b{number}"), self.branch_shape) };
            let branch = Duct::new(section, Operation::with_design_flow(Some(self.design)));
            assembly.add(TreeRow { duct: branch, from: previous_trunk.clone(), leg: Some(Leg::Branch) });
            let side = if self.sides == BranchSides::Alternating && number % 2 == 0 { -1.0 } else { 1.0 };
            routes.push(Some(RelativeRoute::new(Point::new(0.0, side))));
        }

        let mut network = assembly.finish(Direction::Supply, Some(Source::DesignFlow)).network;
        // The rough drawing only tells the tidy drawing on which side each branch lies.
        draw_as(&mut network, &routes);
        tidy(&mut network);
        network
    }
}
