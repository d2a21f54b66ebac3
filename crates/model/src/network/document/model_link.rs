//! A section's link to the building model that it was read from.

use super::catalogue::PartKind;
use super::fitting::FittingKind;
use super::ids::SectionId;
use super::system::System;
use crate::drawing::labels::abridged;
use crate::physics::tee::Direction;
use crate::units::{Flow, Length, Pressure, Size};

/// The GlobalIds of a section's elements, and the figures that the model gave for them. When the model is read again,
/// a figure that differs from these is known to be the user's.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ModelLink {
    /// The GlobalId of the duct, the fan or the part. Several sections share it if the duct has taps.
    pub duct: Option<String>,
    /// The GlobalId of the terminal.
    pub terminal: Option<String>,
    /// The GlobalIds of its elbow, its transitions, the tees at its ends and its cap.
    pub fittings: Vec<String>,
    /// The terminal's design flow.
    pub flow: Option<Flow>,
    /// The terminal's rated loss.
    pub loss: Option<Pressure>,
    /// The rated loss of the part in the duct.
    pub part_loss: Option<Pressure>,
    /// The width and the height.
    pub sides: Option<[Size; 2]>,
    pub length: Option<Length>,
    /// Whether the system supplies or exhausts. Only the fan's section has this.
    pub direction: Option<Direction>,
}

impl ModelLink {
    /// All its GlobalIds. The first is the id by which the section is known.
    pub fn global_ids(&self) -> impl Iterator<Item = &str> {
        self.terminal.iter().chain(&self.duct).chain(&self.fittings).map(String::as_str)
    }
}

impl System {
    /// Whether the system holds only what a model leaves unconnected: terminals with no duct, and ducts with no
    /// terminal.
    pub fn has_only_unconnected_elements(&self) -> bool {
        let network = &self.network;
        let is_connected_terminal = |id: SectionId| {
            network[id].has_modelled_terminal() && network.toward_source(id).any(|id| network[id].length.0 > 0.0)
        };
        !network.has_any_fan() && network.ids().all(|id| network[id].modelled.is_some() && !is_connected_terminal(id))
    }

    /// What a drawing calls the fan in this duct.
    pub fn fan_title(&self, id: SectionId) -> String {
        let name = self.network[id].fan.as_ref().map_or("", |fan| &fan.name);
        let name = if name.is_empty() { "Fan".to_owned() } else { abridged(name) };
        if self.duty_is_external() { format!("{name}, external") } else { name }
    }

    /// Whether a fan's duty leaves out the losses within its unit. That is so for a fan in an air handler or from a
    /// model, unless its own section has a part for those losses.
    pub fn duty_is_external(&self) -> bool {
        self.network.fans().map(|id| &self.network[id]).any(|section| {
            (section.modelled.is_some() || section.air_handler.is_some())
                && !section.fittings.iter().any(|fitting| self.is_loss_within_unit(fitting.kind))
        })
    }

    fn is_loss_within_unit(&self, kind: FittingKind) -> bool {
        match kind {
            FittingKind::Rated(rating) => rating.loss.0 > 0.0,
            FittingKind::Part(part) => {
                matches!(
                    self.shared.catalogue[part].kind,
                    PartKind::Filter | PartKind::Coil | PartKind::HeatRecovery | PartKind::Other
                )
            }
            FittingKind::Elbow(_)
            | FittingKind::SizeChange { .. }
            | FittingKind::Orifice(_)
            | FittingKind::Straightener(_)
            | FittingKind::Regulator(_)
            | FittingKind::Silencer(_)
            | FittingKind::Own(_) => false,
        }
    }
}
