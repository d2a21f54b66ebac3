//! What a system that came from a model leaves out.

use super::catalogue::PartKind;
use super::fitting::{Fitting, FittingKind};
use super::ids::SectionId;
use super::system::System;

impl System {
    /// Whether it holds only what a model leaves lying about: terminals with no duct, and ducts with no terminal.
    pub fn is_scrap(&self) -> bool {
        let network = &self.network;
        let has_duct = |id: SectionId| network.toward_source(id).any(|id| network[id].length.0 > 0.0);
        let is_scrap =
            |id: SectionId| network[id].modelled.is_some() && !(network[id].has_modelled_terminal() && has_duct(id));
        network.fans().next().is_none() && network.ids().all(is_scrap)
    }

    /// Whether a fan's duty leaves out the losses within its unit. That is so for a fan that comes from a model, until
    /// its own section has a part for those losses.
    pub fn duty_is_external(&self) -> bool {
        let is_inner_loss = |fitting: &Fitting| match fitting.kind {
            FittingKind::Rated(rating) => rating.loss.0 > 0.0,
            FittingKind::Part(part) => {
                matches!(self.shared.catalogue[part].kind, PartKind::Filter | PartKind::Coil | PartKind::Other)
            }
            _ => false,
        };
        let mut sections = self.network.fans().map(|id| &self.network[id]);
        sections.any(|section| section.modelled.is_some() && !section.fittings.iter().any(is_inner_loss))
    }
}
