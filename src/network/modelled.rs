//! What a section stands for in a building model.

use super::catalogue::PartKind;
use super::fitting::{Fitting, FittingKind};
use super::ids::SectionId;
use super::system::System;
use crate::physics::tee::Direction;
use crate::units::{Flow, Length, Pressure, Size};

/// The GlobalIds of its elements, and the figures that the model gave, so that the user's can be told from them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Modelled {
    /// The duct, the fan or the part. A duct with taps is several sections.
    pub own: Option<String>,
    pub terminal: Option<String>,
    /// Its elbow, its transitions, the tees at its ends and its cap.
    pub others: Vec<String>,
    /// The terminal's.
    pub flow: Option<Flow>,
    pub loss: Option<Pressure>,
    /// That of the part in the duct.
    pub part_loss: Option<Pressure>,
    pub sides: Option<[Size; 2]>,
    pub length: Option<Length>,
    /// Of the system, in its fan's section.
    pub direction: Option<Direction>,
}

impl Modelled {
    /// The one that the section goes by comes first.
    pub fn global_ids(&self) -> impl Iterator<Item = &str> {
        self.terminal.iter().chain(&self.own).chain(&self.others).map(String::as_str)
    }
}

impl System {
    /// Whether it holds only what a model leaves lying about: terminals with no duct, and ducts with no terminal.
    pub fn is_scrap(&self) -> bool {
        let network = &self.network;
        let has_duct = |id: SectionId| network.toward_source(id).any(|id| network[id].length.0 > 0.0);
        let is_scrap = |id: SectionId| {
            network[id].rare.modelled.is_some() && !(network[id].has_modelled_terminal() && has_duct(id))
        };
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
        sections.any(|section| section.rare.modelled.is_some() && !section.fittings.iter().any(is_inner_loss))
    }
}
