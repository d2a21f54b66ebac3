//! A section together with how it runs. Readers list ducts in this form, and edits copy them in it, so that
//! neither half is left behind.

use super::case::{FanSetting, Operation};
use super::fan::{DuctFan, Source};
use super::fitting::Rating;
use super::ids::SectionId;
use crate::network::{DuctAspect, DuctCases, FanControl, Network, Outlet, Readings, Section, Terminal};
use crate::physics::sound::FanSound;
use crate::units::{Flow, Fraction, Pressure};

/// One duct, taken out of its network: what is built, and how it runs.
#[derive(Clone, Debug, PartialEq)]
pub struct Duct {
    pub section: Section,
    pub operation: Operation,
    pub cases: DuctCases,
}

/// Nothing is asked of the duct yet.
impl From<Section> for Duct {
    fn from(section: Section) -> Self {
        Self::new(section, Operation::default())
    }
}

impl Duct {
    /// A duct in which no further case changes anything.
    pub fn new(section: Section, operation: Operation) -> Self {
        Self { section, operation, cases: DuctCases::default() }
    }

    /// What its fan does, if it has one.
    pub fn source(&self) -> Option<Source> {
        Some(Source::of(self.section.fan.as_ref()?.performance.as_ref(), self.operation.fan))
    }

    /// Puts a new fan at `position`, which is a share of the length from the near end.
    pub fn fit_fan(&mut self, source: Source, position: Fraction) {
        let (performance, setting) = source.into_parts();
        self.section.fan =
            Some(Box::new(DuctFan { name: String::new(), position, performance, sound: FanSound::default() }));
        self.operation.fan = setting;
    }

    /// Changes what its fan does. A duct with no fan stays as it is.
    pub fn set_source(&mut self, source: Source) {
        if let Some(fan) = &mut self.section.fan {
            let (performance, setting) = source.into_parts();
            self.operation.fan = setting;
            // Another case may still need the curve.
            if performance.is_some() || !self.cases.sets_speed() {
                fan.performance = performance;
            }
        }
    }

    pub fn remove_fan(&mut self) {
        self.section.fan = None;
        self.operation.fan = FanSetting::default();
        self.operation.control = FanControl::default();
        self.cases.clear(DuctAspect::Fan);
    }

    /// Gives it a fan like that of `other`, with the same setting, or none if `other` has none.
    pub(crate) fn copy_fan_from(&mut self, other: &Self) {
        self.section.fan.clone_from(&other.section.fan);
        self.operation.fan = other.operation.fan;
        self.operation.control = other.operation.control;
        self.cases.copy(DuctAspect::Fan, &other.cases);
    }

    /// Gives it the open end of `other`, with the flow that is wanted there.
    pub(crate) fn copy_outlet_from(&mut self, other: &Self) {
        self.section.outlet = other.section.outlet;
        self.operation.design = other.operation.design;
        self.operation.basis = other.operation.basis;
        self.cases.copy(DuctAspect::Outlet, &other.cases);
    }

    /// Leaves a bare open end of which no flow is asked.
    pub fn clear_outlet(&mut self) {
        self.section.outlet = Outlet::default();
        self.operation.set_design(None);
        self.cases.clear(DuctAspect::Outlet);
    }

    /// Drops what was found on site or read from a model, since that belongs to one duct and not to its copies.
    pub(crate) fn forget_origin(&mut self) {
        self.section.forget_origin();
        self.cases.change_readings(|_| Readings::default());
    }

    /// Takes over what the cases say of each part that an edit has moved here from `old`.
    pub(crate) fn follow_moved_parts(&mut self, old: &mut Self) {
        let moved = [
            (DuctAspect::Damper, self.section.damper.is_some() && old.section.damper.is_none()),
            (DuctAspect::Regulator, self.section.regulator().is_some() && old.section.regulator().is_none()),
        ];
        for (aspect, has_moved) in moved {
            if has_moved && old.cases.has(aspect) {
                self.cases.copy(aspect, &old.cases);
                old.cases.clear(aspect);
            }
        }
    }

    /// Closes its open end. A cap is kept as a terminal that is rated at a design flow of zero, which lets no air
    /// through.
    pub fn cap(&mut self) {
        self.operation.set_design(Some(Flow(0.0)));
        self.cases.clear(DuctAspect::Outlet);
        self.section.outlet.terminal = Some(Terminal::Rated(Rating::at_design(Pressure(1.0))));
    }
}

impl Network {
    /// What the fan in this duct does, if there is one.
    pub fn source(&self, id: SectionId) -> Option<Source> {
        Some(Source::of(self[id].fan.as_ref()?.performance.as_ref(), self.operation(id).fan))
    }

    /// Whether the fan in this duct holds a flow, whatever pressure that takes.
    pub fn holds_flow(&self, id: SectionId) -> bool {
        self.operation(id).control == FanControl::AsSet
            && self.source(id).is_some_and(|source| !source.gives_pressure())
    }

    /// Whether there are fans, and all of them are stopped.
    pub fn is_stopped(&self) -> bool {
        self.has_any_fan() && self.fans().all(|fan| self.is_on_standby(fan))
    }

    pub fn cap(&mut self, id: SectionId) {
        self.change_duct(id, Duct::cap);
    }

    pub fn is_capped(&self, id: SectionId) -> bool {
        self.operation(id).design.is_some_and(|design| self.rated_flow(id, design).0 == 0.0)
            && matches!(self[id].outlet.terminal, Some(Terminal::Rated(rating)) if rating.follows_design())
    }
}
