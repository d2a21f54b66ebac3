//! Makes the project's systems, rooms and parts from the skeleton.
//!
//! - `building` reads the levels and the rooms.
//! - `components` finds the sets of joined ducts, and `membership` decides which system each set belongs to.
//! - `cutting` cuts a set into the drafts of sections, and `sections` turns a draft into a section.
//! - `systems` joins the sections into a system with a fan, and `naming` names them.
//! - `parts` gives the terminals and devices their losses.

mod building;
mod components;
mod cutting;
mod membership;
mod naming;
mod parts;
mod sections;
mod systems;

use std::collections::HashMap;

use airsplit_model::network::System;
use airsplit_model::physics::tee::Direction;
pub use building::LevelsAndRooms;
use components::JoinedElements;
use membership::Membership;
use naming::NumberedNames;
use parts::SectionParts;
pub use parts::fit_parts;
use sections::SectionBuilder;
use systems::{SystemBuilder, SystemDraft};

use super::elements::{AirStream, ElementId, IfcElements};
use super::findings::ImportFindings;
use super::skeleton::{EdgeEnd, Skeleton};
use crate::ReadOptions;

/// The name of the system that gathers the scraps.
const SCRAP_SYSTEM: &str = "Not connected";

#[derive(Default)]
pub struct AssembledSystems {
    pub systems: Vec<System>,
    /// For each system: the elements that [`fit_parts`] is to give a loss.
    pub parts: Vec<Vec<SectionParts>>,
    /// The elements that are in the systems, in the order of their ids.
    pub used_elements: Vec<ElementId>,
}

/// A component that has broken off another, with its loose end that is nearest to that other.
struct BrokenPiece<'a> {
    component: &'a JoinedElements,
    nearest_end: Option<EdgeEnd>,
}

pub fn assemble<'a>(
    elements: &'a IfcElements<'a>,
    skeleton: &'a Skeleton,
    building: &'a LevelsAndRooms,
    options: &'a ReadOptions,
    findings: &'a mut ImportFindings,
) -> AssembledSystems {
    let components = JoinedElements::find_all(elements, skeleton);
    let memberships = membership::decide(elements, skeleton, &components);
    let used_elements = record_memberships(skeleton, &components, &memberships, findings);
    let mut pieces_by_host = broken_pieces(&components, &memberships);

    let mut assembled = AssembledSystems { used_elements, ..AssembledSystems::default() };
    let mut builder = SystemBuilder::new(SectionBuilder { elements, skeleton, building, options, findings });
    let mut scraps = SystemDraft::default();
    let mut names = NumberedNames::default();
    for (index, (component, membership)) in components.iter().zip(memberships).enumerate() {
        let pieces = pieces_by_host.remove(&index).unwrap_or_default();
        let air = component.votes.winner().or_else(|| pieces.iter().find_map(|piece| piece.component.votes.winner()));
        let direction = air.map_or(Direction::Supply, AirStream::direction);

        let mut draft = SystemDraft::default();
        match membership {
            Membership::OwnSystem => builder.add_with_fan(&mut draft, component, direction),
            Membership::Unfinished => builder.add_without_fan(&mut draft, component, None, direction),
            Membership::Scrap => {
                builder.add_without_fan(&mut scraps, component, None, direction);
                continue;
            }
            Membership::BrokenOff { .. } | Membership::Stray => continue,
        }
        for piece in pieces {
            builder.add_without_fan(&mut draft, piece.component, piece.nearest_end, direction);
        }
        let name = component.votes.system_name(elements, air).map(|name| names.unique(&name, ""));
        builder.finish(draft, name.unwrap_or_default(), &mut assembled);
    }

    if !scraps.is_empty() {
        builder.finish(scraps, names.unique(SCRAP_SYSTEM, ""), &mut assembled);
    }
    assembled
}

/// Tells the user of each component that is no whole system. Returns the elements that will be in the project.
fn record_memberships(
    skeleton: &Skeleton,
    components: &[JoinedElements],
    memberships: &[Membership],
    findings: &mut ImportFindings,
) -> Vec<ElementId> {
    let mut used = Vec::new();
    for (component, &membership) in components.iter().zip(memberships) {
        for &edge in &component.edges {
            let element = skeleton.edges[edge].element;
            if let Some(finding) = membership.finding() {
                findings.add(finding, element);
            }
            if membership != Membership::Stray {
                used.push(element);
            }
        }
    }
    used.sort_unstable();
    used.dedup();
    used
}

/// By the index of the component that they have broken off.
fn broken_pieces<'a>(
    components: &'a [JoinedElements],
    memberships: &[Membership],
) -> HashMap<usize, Vec<BrokenPiece<'a>>> {
    let mut pieces: HashMap<usize, Vec<BrokenPiece>> = HashMap::new();
    for (component, &membership) in components.iter().zip(memberships) {
        if let Membership::BrokenOff { host, nearest_end } = membership {
            pieces.entry(host).or_default().push(BrokenPiece { component, nearest_end });
        }
    }
    pieces
}
