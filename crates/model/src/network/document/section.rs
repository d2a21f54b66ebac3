//! One straight piece of duct, and what sits in it.

use super::construction::Construction;
use super::fan::DuctFan;
use super::fitting::{Fitting, FittingKind, Rating};
use super::ids::{PartId, RoomId};
use super::model_link::ModelLink;
use super::point::Point;
use super::site::{LearntLaws, LogEntry};
use crate::physics::damper;
use crate::physics::damper::Blades;
use crate::physics::opening::OpenEnd;
use crate::physics::regulator::Regulator;
use crate::physics::separator::Gate;
use crate::physics::shape::Shape;
use crate::physics::takeoff::Takeoff;
use crate::physics::transition::Transition;
use crate::physics::wall::TrunkWall;
use crate::units::{Angle, Area, Common, Flow, Fraction, Length, Own, Pressure, Quantity, Size, Zeta};

/// Whether balancing may change a value.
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

/// What sizing may do with a duct's size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SizeState {
    /// The duct has no size yet. Its shape serves only to draw it.
    Missing,
    /// The size follows the design flow, by the project's rules.
    Auto,
    /// The size stays until the user asks for sizing.
    #[default]
    Free,
    /// Sizing never changes the size.
    Locked,
}

impl SizeState {
    pub fn locked_if(is_locked: bool) -> Self {
        if is_locked { Self::Locked } else { Self::Free }
    }
}

/// Where a duct's length comes from, on a plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LengthBasis {
    #[default]
    Typed,
    Drawn,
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
    pub blades: Blades,
    /// A share of the section's length, from its near end.
    pub position: Fraction,
}

impl Damper {
    /// A butterfly damper that is open, halfway along its duct.
    pub const USUAL: Self =
        Self { angle: damper::OPEN, lock: Lock::Free, blades: Blades::Butterfly, position: Fraction(0.5) };
    pub const AT_TAKEOFF: Self = Self { position: Fraction(0.1), ..Self::USUAL };
    pub const RINGS: Self = Self { blades: Blades::Rings, position: Fraction(0.45), ..Self::USUAL };
    pub const IN_TERMINAL: Self = Self { blades: Blades::InTerminal, position: Fraction(1.0), ..Self::USUAL };
}

/// How a section meets a junction of which it is a leg.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Inlet {
    /// The angle between a branch and the run.
    pub angle: Angle,
    pub takeoff: Takeoff,
    /// The wall of the trunk that was given for a branch. [`crate::network::System::wall`] also asks the drawing.
    pub wall: Option<TrunkWall>,
    /// How the size changes at a plain joint between two sizes.
    pub transition: Transition,
    /// The user's own coefficient, which replaces the computed one.
    pub zeta: Option<Zeta<Common>>,
    /// A separator replaces both coefficients of this branch's tee.
    pub separator: Option<Separator>,
    /// The length of a separator's plate, kept even while there is no separator. `None` stands for the trunk's width.
    pub plate_length: Option<Size>,
}

impl Default for Inlet {
    fn default() -> Self {
        Self {
            angle: Angle(90.0),
            takeoff: Takeoff::Sharp,
            wall: None,
            transition: Transition::USUAL,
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

/// A diffuser, grille, valve or louvre. Its loss replaces the open end's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Terminal {
    Rated(Rating),
    Part(PartId),
}

/// A section's end in open air, and the flows that were measured there.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Outlet {
    pub end: OpenEnd,
    pub terminal: Option<Terminal>,
    /// The flow measured on site with the present settings. In a duct that is no outlet, it is a traverse.
    pub measured: Option<Flow>,
    /// What was measured before the first balance on site.
    pub first_reading: Option<Flow>,
    /// The latest reading that was taken with other settings, unless that is the first.
    pub last_reading: Option<Flow>,
}

impl Outlet {
    /// The same outlet without any of its site readings.
    pub(crate) fn without_readings(self) -> Self {
        Self { measured: None, first_reading: None, last_reading: None, ..self }
    }

    /// What was measured last, with whatever settings.
    pub fn latest_reading(&self) -> Option<Flow> {
        self.measured.or(self.last_reading).or(self.first_reading)
    }
}

/// Turns a position along a duct into the same position as counted from the duct's other end.
pub(crate) fn from_other_end(position: Fraction) -> Fraction {
    Fraction(1.0 - position.0).storable()
}

/// What is built of one duct. How the duct runs is its [`crate::network::Operation`].
#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    pub name: String,
    pub shape: Shape,
    pub size: SizeState,
    pub length: Length,
    pub length_basis: LengthBasis,
    pub construction: Construction,
    /// How it meets the junction at its near end.
    pub inlet: Inlet,
    /// How it meets the junction at its far end, where it closes a ring or joins another fan's air.
    pub far_inlet: Inlet,
    pub fittings: Vec<Fitting>,
    /// One measured coefficient in place of all fittings but the rated parts.
    pub group_zeta: Option<Zeta<Own>>,
    /// A coefficient that was added by fitting the model to site readings.
    pub correction: Option<Zeta<Own>>,
    pub learnt: Option<Box<LearntLaws>>,
    /// Its readings and settings in earlier rounds on site, by rising round.
    pub log: Vec<LogEntry>,
    pub damper: Option<Damper>,
    pub fan: Option<Box<DuctFan>>,
    pub outlet: Outlet,
    pub room: Option<RoomId>,
    /// The share of its design flow that sizing takes it to carry, since not all its outlets run at once.
    pub simultaneity: Option<Fraction>,
    /// Whether a fan's sensor reads the static pressure at its far end.
    pub has_sensor: bool,
    /// The name of the air handler that it lies within.
    pub air_handler: Option<String>,
    /// The offset from its near node to where it is drawn to start. This spreads out a junction of many branches.
    pub shift: Point,
    /// Its link to a building model, if it was read from such a model.
    pub modelled: Option<Box<ModelLink>>,
}

impl Section {
    pub fn new(name: String, shape: Shape) -> Self {
        Self {
            name,
            shape,
            size: SizeState::Free,
            length: Length(0.0),
            length_basis: LengthBasis::Typed,
            construction: Construction::default(),
            inlet: Inlet::default(),
            far_inlet: Inlet::default(),
            fittings: Vec::new(),
            group_zeta: None,
            correction: None,
            learnt: None,
            log: Vec::new(),
            damper: None,
            fan: None,
            outlet: Outlet::default(),
            room: None,
            simultaneity: None,
            has_sensor: false,
            air_handler: None,
            shift: Point::default(),
            modelled: None,
        }
    }

    /// Drops what was found on site or read from a model, since that belongs to one duct and not to its copies.
    pub(crate) fn forget_origin(&mut self) {
        self.outlet = self.outlet.without_readings();
        self.correction = None;
        self.learnt = None;
        self.log.clear();
        self.modelled = None;
    }

    pub fn global_ids(&self) -> impl Iterator<Item = &str> {
        self.modelled.iter().flat_map(|modelled| modelled.global_ids())
    }

    /// The area through which its air flows.
    pub fn area(&self) -> Area {
        self.shape.area() * self.construction.tubes
    }

    /// Puts the number of tubes before the text of a size, if there are several.
    pub fn with_tubes(&self, size: String) -> String {
        if self.construction.tubes > 1.0 { format!("{} × {size}", self.construction.tubes) } else { size }
    }

    /// The width and the height.
    pub fn sides(&self) -> [Size; 2] {
        [self.shape.width(), self.shape.height()]
    }

    pub fn rated_terminal_loss(&self) -> Option<Pressure> {
        match self.outlet.terminal? {
            Terminal::Rated(rating) => Some(rating.loss),
            Terminal::Part(_) => None,
        }
    }

    pub fn has_modelled_terminal(&self) -> bool {
        self.modelled.as_ref().is_some_and(|modelled| modelled.terminal.is_some())
    }

    /// Moves the terminal's GlobalId and figures to the section that takes over the outlet.
    pub(crate) fn hand_modelled_terminal_to(&mut self, next: &mut Self) {
        if let Some(own) = self.modelled.as_mut().filter(|own| own.terminal.is_some()) {
            let next = next.modelled.get_or_insert_default();
            next.terminal = own.terminal.take();
            next.flow = own.flow.take();
            next.loss = own.loss.take();
        }
    }

    /// Gives the duct a size of its own, which does not follow its flow.
    pub fn resize(&mut self, shape: Shape) {
        self.shape = shape;
        if self.size != SizeState::Locked {
            self.size = SizeState::Free;
        }
    }

    /// Gives the duct a length of its own, which does not follow the drawing.
    pub fn set_length(&mut self, length: Length) {
        self.length = length;
        self.length_basis = LengthBasis::Typed;
    }

    /// The positions of its fittings and of its fan.
    pub(crate) fn part_positions(&self) -> impl Iterator<Item = Fraction> {
        self.fittings.iter().map(|fitting| fitting.position).chain(self.fan.as_ref().map(|fan| fan.position))
    }

    /// Adds a fitting near the middle of the duct, but clear of what is there already, so that each can be seen.
    pub fn add_part(&mut self, kind: FittingKind) {
        let is_clear = |position: &f64| self.part_positions().all(|taken| (taken.0 - position).abs() > 0.1);
        let position = [0.5, 0.3, 0.7, 0.15, 0.85].into_iter().find(is_clear).unwrap_or(0.5);
        self.fittings.push(Fitting { kind, position: Fraction(position) });
    }

    /// Whether it has a fitting, a damper, a group coefficient or a site correction.
    pub(crate) fn has_local_losses(&self) -> bool {
        !self.fittings.is_empty() || self.damper.is_some() || self.group_zeta.is_some() || self.correction.is_some()
    }

    /// The fittings that count one by one, with their places in the list.
    pub fn ungrouped_fittings(&self) -> impl Iterator<Item = (usize, &Fitting)> {
        self.fittings.iter().enumerate().filter(|(_, fitting)| self.group_zeta.is_none() || fitting.kind.is_rated())
    }

    /// Whether it has a part or a terminal that is rated at whatever its design flow is.
    pub fn is_rated_at_design_flow(&self) -> bool {
        self.fittings.iter().any(Fitting::follows_design)
            || matches!(self.outlet.terminal, Some(Terminal::Rated(rating)) if rating.follows_design())
    }

    /// A silencer that is in no catalogue loses no pressure itself: the first rated part of its duct holds its loss.
    /// Returns that part's place among the fittings.
    pub fn silencer_loss_index(&self) -> Option<usize> {
        if !self.fittings.iter().any(|fitting| matches!(fitting.kind, FittingKind::Silencer(_))) {
            return None;
        }
        self.fittings.iter().position(|fitting| matches!(fitting.kind, FittingKind::Rated(_)))
    }

    /// Each use of a catalogue part. The terminal comes last.
    pub fn catalogue_parts(&self) -> impl Iterator<Item = PartId> + '_ {
        let fitted = self.fittings.iter().filter_map(|fitting| {
            let FittingKind::Part(part) = fitting.kind else { return None };
            Some(part)
        });
        fitted.chain(self.terminal_part())
    }

    /// Its terminal, if that is a part of the catalogue.
    pub fn terminal_part(&self) -> Option<PartId> {
        match self.outlet.terminal? {
            Terminal::Part(part) => Some(part),
            Terminal::Rated(_) => None,
        }
    }

    /// Its regulator. Of several regulators, only that with the least flow has any effect.
    pub fn regulator(&self) -> Option<Regulator> {
        let regulators = self.fittings.iter().filter_map(|fitting| {
            let FittingKind::Regulator(regulator) = fitting.kind else { return None };
            Some(regulator)
        });
        regulators.min_by(|a, b| a.flow.0.total_cmp(&b.flow.0))
    }

    /// Replaces each of its regulators.
    pub fn change_regulators(&mut self, change: impl Fn(Regulator) -> Regulator) {
        for fitting in &mut self.fittings {
            if let FittingKind::Regulator(regulator) = &mut fitting.kind {
                *regulator = change(*regulator);
            }
        }
    }

    pub fn has_box(&self) -> bool {
        self.regulator().is_some_and(|regulator| regulator.range.is_some())
    }

    pub fn has_rings(&self) -> bool {
        self.damper.is_some_and(|damper| damper.blades == Blades::Rings)
    }

    /// Describes the same duct from its other end.
    pub(crate) fn turn_round(&mut self) {
        std::mem::swap(&mut self.inlet, &mut self.far_inlet);
        self.fittings.reverse();
        for fitting in &mut self.fittings {
            fitting.position = from_other_end(fitting.position);
            fitting.kind = fitting.kind.turned_round();
        }
        if let Some(damper) = &mut self.damper {
            damper.position = from_other_end(damper.position);
        }
        if let Some(fan) = &mut self.fan {
            fan.position = from_other_end(fan.position);
        }
        self.shift = Point::default();
    }
}
