//! One straight piece of duct, and what sits in it.

use super::fitting::Fitting;
use super::layout::Course;
use crate::physics::friction::Material;
use crate::physics::opening::OpenEnd;
use crate::physics::separator::Gate;
use crate::physics::shape::Shape;
use crate::physics::takeoff::Takeoff;
use crate::physics::transition::Transition;
use crate::units::{Angle, Common, Flow, Length, Own, Roughness, Size, Zeta};

/// Whether balancing or sizing may change a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lock {
    #[default]
    Free,
    Locked,
}

impl Lock {
    pub fn when(is_locked: bool) -> Self {
        if is_locked { Self::Locked } else { Self::Free }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Separator {
    pub gate: Gate,
    pub lock: Lock,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Damper {
    pub angle: Angle,
    pub lock: Lock,
}

impl Damper {
    /// Where along its section a damper sits.
    pub const POSITION: f64 = 0.5;
}

/// How a section meets the one on the source's side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Inlet {
    /// Of a branch, to the run.
    pub angle: Angle,
    pub takeoff: Takeoff,
    /// Of a plain joint between two sizes.
    pub transition: Transition,
    /// Replaces the computed coefficient.
    pub zeta: Option<Zeta<Common>>,
    /// Replaces both coefficients of this branch's tee.
    pub separator: Option<Separator>,
    /// Of a separator here, now or later. None stands for the trunk's width.
    pub plate_length: Option<Size>,
}

impl Default for Inlet {
    fn default() -> Self {
        Self {
            angle: Angle(90.0),
            takeoff: Takeoff::Sharp,
            transition: Transition::default(),
            zeta: None,
            separator: None,
            plate_length: None,
        }
    }
}

impl Inlet {
    pub fn effective_angle(&self) -> Angle {
        self.takeoff.fixed_angle().unwrap_or(self.angle)
    }
}

/// What matters only where nothing leaves a section.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Outlet {
    pub design: Option<Flow>,
    pub end: OpenEnd,
    /// On site, with the present settings.
    pub measured: Option<Flow>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    pub name: String,
    pub shape: Shape,
    pub size_lock: Lock,
    pub length: Length,
    pub roughness: Roughness,
    pub inlet: Inlet,
    pub fittings: Vec<Fitting>,
    /// One measured value in place of all fittings but the rated parts.
    pub group_zeta: Option<Zeta<Own>>,
    /// Added by fitting the model to site readings.
    pub correction: Option<Zeta<Own>>,
    pub damper: Option<Damper>,
    pub outlet: Outlet,
    /// Where it runs in the drawing. A schedule gives none.
    pub course: Option<Course>,
}

impl Section {
    pub fn new(name: String, shape: Shape) -> Self {
        Self {
            name,
            shape,
            size_lock: Lock::Free,
            length: Length(0.0),
            roughness: Material::Galvanised.roughness(),
            inlet: Inlet::default(),
            fittings: Vec::new(),
            group_zeta: None,
            correction: None,
            damper: None,
            outlet: Outlet::default(),
            course: None,
        }
    }

    /// The fittings that count one by one, with their places in the list.
    pub fn ungrouped_fittings(&self) -> impl Iterator<Item = (usize, &Fitting)> {
        self.fittings.iter().enumerate().filter(|(_, fitting)| self.group_zeta.is_none() || fitting.kind.is_rated())
    }
}
