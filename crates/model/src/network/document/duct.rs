//! A section together with how it runs. Readers list ducts in this form, and edits copy them in it, so that
//! neither half is left behind.

use super::case::{FanSetting, Operation};
use super::fan::{DuctFan, Source};
use super::fitting::Rating;
use super::ids::SectionId;
use crate::network::{Network, Outlet, Section, Terminal};
use crate::physics::sound::FanSound;
use crate::units::{Flow, Fraction, Pressure};

/// One duct, taken out of its network: what is built, and how it runs.
#[derive(Clone, Debug, PartialEq)]
pub struct Duct {
    pub section: Section,
    pub operation: Operation,
}

/// Nothing is asked of the duct yet.
impl From<Section> for Duct {
    fn from(section: Section) -> Self {
        Self { section, operation: Operation::default() }
    }
}

impl Duct {
    /// What its fan does, if it has one.
    pub fn source(&self) -> Option<Source> {
        Some(Source::of(self.section.fan.as_ref()?.performance.as_ref(), self.operation.fan))
    }

    /// Puts a new fan at `position`, which is a share of the length from the near end.
    pub fn fit_fan(&mut self, source: Source, position: Fraction) {
        let (performance, setting) = source.into_parts();
        self.section.fan = Some(Box::new(DuctFan { position, performance, sound: FanSound::default() }));
        self.operation.fan = setting;
    }

    /// Changes what its fan does. A duct with no fan stays as it is.
    pub fn set_source(&mut self, source: Source) {
        if let Some(fan) = &mut self.section.fan {
            (fan.performance, self.operation.fan) = source.into_parts();
        }
    }

    pub fn remove_fan(&mut self) {
        self.section.fan = None;
        self.operation.fan = FanSetting::default();
    }

    /// Gives it a fan like that of `other`, with the same setting, or none if `other` has none.
    pub(crate) fn copy_fan_from(&mut self, other: &Self) {
        self.section.fan.clone_from(&other.section.fan);
        self.operation.fan = other.operation.fan;
    }

    /// Gives it the open end of `other`, with the flow that is wanted there.
    pub(crate) fn copy_outlet_from(&mut self, other: &Self) {
        self.section.outlet = other.section.outlet;
        self.operation = Operation { fan: self.operation.fan, ..other.operation };
    }

    /// Leaves a bare open end of which no flow is asked.
    pub fn clear_outlet(&mut self) {
        self.section.outlet = Outlet::default();
        self.operation.set_design(None);
    }

    /// Closes its open end. A cap is kept as a terminal that is rated at a design flow of zero, which lets no air
    /// through.
    pub fn cap(&mut self) {
        self.operation.set_design(Some(Flow(0.0)));
        self.section.outlet.terminal = Some(Terminal::Rated(Rating::at_design(Pressure(1.0))));
    }
}

impl Network {
    /// What the fan in this duct does, if there is one.
    pub fn source(&self, id: SectionId) -> Option<Source> {
        Some(Source::of(self[id].fan.as_ref()?.performance.as_ref(), self.operation(id).fan))
    }

    pub fn cap(&mut self, id: SectionId) {
        self.change_duct(id, Duct::cap);
    }

    pub fn is_capped(&self, id: SectionId) -> bool {
        self.operation(id).design == Some(Flow(0.0))
            && matches!(self[id].outlet.terminal, Some(Terminal::Rated(rating)) if rating.follows_design())
    }
}
