//! Completes the joints between elements. Many exporters write no ports, or do not connect those that they write.
//!
//! - `duct_ends` and `centrelines` find where each duct runs.
//! - `joints` joins the ends that meet.
//! - `box_index` finds elements by their place.

mod box_index;
mod centrelines;
mod duct_ends;
mod joints;

use std::ops::Range;

use box_index::BoxIndex;
use centrelines::add_centreline;

use super::elements::{ElementId, ElementKind, IfcElement, IfcElements};
use super::findings::{ImportFinding, ImportFindings};
use super::step::StepFile;
use crate::FileError;

/// `shares` is the part of the progress bar that this step fills.
pub fn connect(
    elements: &mut IfcElements,
    findings: &mut ImportFindings,
    file: &StepFile,
    shares: Range<f64>,
) -> Result<(), FileError> {
    let candidates = elements.air_candidates();
    let portless = BoxIndex::new(elements, candidates.iter().copied().filter(|&id| is_joined_by_shape(&elements[id])));

    let ducts = candidates.into_iter().filter(|&id| elements[id].kind.is_duct());
    let (late_ducts, ducts): (Vec<ElementId>, Vec<ElementId>) = ducts.partition(|&id| needs_joints_first(elements, id));
    for (done, &duct) in ducts.iter().enumerate() {
        add_centreline(elements, duct, &portless);
        file.checkpoint(shares.start + (shares.end - shares.start) * done as f64 / ducts.len() as f64)?;
    }

    let rigid_ducts =
        BoxIndex::new(elements, ducts.into_iter().filter(|&id| elements[id].kind == ElementKind::RigidDuct));
    for element in joints::join_by_place(elements, &portless, &rigid_ducts) {
        findings.add(ImportFinding::JoinedByPlace, element);
    }

    for duct in late_ducts {
        add_centreline(elements, duct, &portless);
    }
    file.checkpoint(shares.end)
}

/// Equipment that has no ports and no telling name may be anything at all, such as the wall that a duct ends in.
fn is_joined_by_shape(element: &IfcElement) -> bool {
    element.ports.is_empty() && !matches!(element.kind, ElementKind::Equipment | ElementKind::PassThrough)
}

/// The ends of a flexible duct that is only a mesh cannot be told from its shape, but only from what it meets.
fn needs_joints_first(elements: &IfcElements, duct: ElementId) -> bool {
    elements[duct].kind == ElementKind::FlexibleDuct
        && elements[duct].ports.len() < 2
        && elements.body(duct).sweep.is_none()
}
