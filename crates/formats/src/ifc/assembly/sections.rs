//! Turns the draft of a section into a duct: its size, its length, its elbow, its damper and its design flow.

use std::ops::RangeInclusive;

use airsplit_model::network::{Damper, Duct, Fitting, FittingKind, ModelLink, Operation, Section, SizeState};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::elbow::{Elbow, ElbowStyle};
use airsplit_model::physics::friction::Material;
use airsplit_model::physics::shape::{Profile, Shape};
use airsplit_model::physics::transition::Transition;
use airsplit_model::units::{Angle, Flow, Fraction, Length, Quantity, Ratio, Size};

use super::LevelsAndRooms;
use super::cutting::{SectionDraft, spread_cross_sections};
use crate::ReadOptions;
use crate::ifc::elements::{ElementId, ElementKind, IfcElement, IfcElements, words};
use crate::ifc::findings::{ImportFinding, ImportFindings};
use crate::ifc::geometry::CrossSection;
use crate::ifc::properties::flows::{self, StatedFlow};
use crate::ifc::skeleton::{EdgeKind, ElbowGeometry, Skeleton, SkeletonEdge};

/// In m/s. A flow that gives its duct another velocity is in another unit than the model says.
const LIKELY_VELOCITIES: RangeInclusive<f64> = 0.01..=40.0;
/// In metres. Only a damaged model has a longer duct.
const MAX_LENGTH: f64 = 1e5;
/// Round elbows up to Ø250 are pressed, and larger elbows are made of gores.
const LARGEST_PRESSED_ELBOW: Size = Size(0.2501);

pub struct SectionBuilder<'a> {
    pub elements: &'a IfcElements<'a>,
    pub skeleton: &'a Skeleton,
    pub building: &'a LevelsAndRooms,
    pub options: &'a ReadOptions,
    pub findings: &'a mut ImportFindings,
}

impl SectionBuilder<'_> {
    /// Records a finding for the element that best stands for the draft.
    pub fn add_finding(&mut self, finding: ImportFinding, draft: &SectionDraft) {
        let own = draft.ending.or(draft.main_edge).map(|end| self.skeleton.edge(end).element);
        let elbow = draft.elbow.map(|(element, _)| element);
        if let Some(element) = own.or(elbow).or(draft.fittings.first().copied()) {
            self.findings.add(finding, element);
        }
    }

    pub fn terminal_of(&self, draft: &SectionDraft) -> Option<ElementId> {
        let edge = self.skeleton.edge(draft.ending?);
        if edge.is_terminal() { Some(edge.element) } else { None }
    }

    /// The fan, the damper or the part.
    pub fn device_of(&self, draft: &SectionDraft) -> Option<ElementId> {
        let edge = self.skeleton.edge(draft.main_edge?);
        if edge.is_duct() { None } else { Some(edge.element) }
    }

    /// Gives the drafts that have no size that of a neighbour, and tells the user of the ducts among them.
    pub fn borrow_missing_sizes(&mut self, drafts: &mut [SectionDraft]) {
        spread_cross_sections(drafts);
        for draft in drafts {
            let (Some(main_edge), Some(cross_section)) = (draft.main_edge, &mut draft.cross_section) else { continue };
            let edge = self.skeleton.edge(main_edge);
            if !edge.is_duct() || edge.cross_sections[0].is_some() {
                continue;
            }
            self.findings.add(ImportFinding::BorrowedSize, edge.element);
            if self.elements[edge.element].kind == ElementKind::FlexibleDuct {
                let shorter_side = cross_section.shape.width().0.min(cross_section.shape.height().0);
                cross_section.shape = Shape::Round { diameter: Size(shorter_side) };
            }
        }
    }

    /// The duct has no name, no fan and no parts yet. `size_before` is the size on the fan's side, at a plain joint.
    pub fn duct(&mut self, draft: &SectionDraft, size_before: Option<Shape>) -> Duct {
        let mut section = self.section(draft, size_before);
        let mut modelled = self.modelled(draft, &section);

        if let Some(ending) = draft.ending
            && let Some(id) = self.terminal_of(draft)
        {
            let terminal = &self.elements[id];
            let place = self.skeleton.places[self.skeleton.edge(ending).vertices[1].0];
            section.room = self.building.room_of(terminal.container, place);
            modelled.terminal = Some(terminal.global_id.clone());
            modelled.flow = self.design_flow(id, section.shape);
        }

        let operation = Operation::with_design_flow(modelled.flow);
        section.modelled = Some(Box::new(modelled));
        Duct::new(section, operation)
    }

    fn section(&self, draft: &SectionDraft, size_before: Option<Shape>) -> Section {
        let cross_section =
            draft.cross_section.unwrap_or(CrossSection { shape: Shape::UNSIZED, width_direction: None });
        let mut section = Section::new(String::new(), cross_section.shape);
        if draft.cross_section.is_none() {
            section.size = SizeState::Missing;
        }

        if let Some(main_edge) = draft.main_edge {
            let edge = self.skeleton.edge(main_edge);
            describe_main_edge(&mut section, edge, &self.elements[edge.element]);
        }
        if let Some((id, geometry)) = draft.elbow {
            let kind = FittingKind::Elbow(elbow(&self.elements[id], geometry, cross_section));
            section.fittings.push(Fitting { kind, position: Fraction(0.0) });
        }
        if let (Some(before), Some(length)) = (size_before, draft.transition_length)
            && before != section.shape
        {
            section.inlet.transition = taper(before, section.shape, length);
        }

        let [near, far] = draft.roles;
        section.inlet.angle = near.angle.unwrap_or(section.inlet.angle);
        section.far_inlet.angle = far.angle.unwrap_or(section.far_inlet.angle);
        section
    }

    /// What the section stands for in the model, without its terminal.
    fn modelled(&self, draft: &SectionDraft, section: &Section) -> ModelLink {
        let global_id = |id: ElementId| Some(self.elements[id].global_id.clone()).filter(|text| !text.is_empty());

        let mut others = draft.fittings.clone();
        if let Some((elbow, _)) = draft.elbow {
            others.insert(0, elbow);
        }
        if let Some(ending) = draft.ending
            && !self.skeleton.edge(ending).is_terminal()
        {
            others.push(self.skeleton.edge(ending).element);
        }
        others.dedup();

        ModelLink {
            duct: draft.main_edge.and_then(|end| global_id(self.skeleton.edge(end).element)),
            fittings: others.into_iter().filter_map(global_id).collect(),
            sides: if draft.cross_section.is_some() { Some(section.sides()) } else { None },
            length: if section.length.0 > 0.0 { Some(section.length) } else { None },
            ..ModelLink::default()
        }
    }

    fn design_flow(&mut self, terminal: ElementId, shape: Shape) -> Option<Flow> {
        match flows::terminal_flow(&self.elements[terminal].properties, self.options)? {
            StatedFlow::Flow(flow) if is_likely_flow(flow, shape) => return Some(flow),
            StatedFlow::Flow(_) => self.findings.add(ImportFinding::UnlikelyFlow, terminal),
            StatedFlow::Unitless { name, value } => {
                self.findings.add_unitless(ImportFinding::UnitlessFlow, terminal, name, value);
            }
        }
        None
    }
}

pub fn is_likely_flow(flow: Flow, shape: Shape) -> bool {
    LIKELY_VELOCITIES.contains(&(flow / shape.area()).0)
}

fn describe_main_edge(section: &mut Section, edge: &SkeletonEdge, element: &IfcElement) {
    if let EdgeKind::Duct { length } = edge.kind {
        let millimetres = (length.min(MAX_LENGTH) * 1e3).round();
        section.length = Length(millimetres / 1e3).storable();
    }
    match element.kind {
        ElementKind::FlexibleDuct => section.construction.roughness = Material::Flexible.roughness(),
        ElementKind::Damper => {
            let blades = if section.shape.profile() == Profile::Round { Blades::Butterfly } else { Blades::Opposed };
            section.damper = Some(Damper { blades, ..Damper::USUAL });
        }
        _ => {}
    }
}

fn elbow(element: &IfcElement, geometry: ElbowGeometry, cross_section: CrossSection) -> Elbow {
    let shape = cross_section.shape;
    let axis = geometry.axis.normalize_or_zero();
    let turns_about_width = cross_section.width_direction.is_some_and(|width| width.dot(axis).abs() > 0.7);
    let side_in_plane_of_turn = if turns_about_width { shape.height() } else { shape.width() };
    // A radius of nearly nothing is that of a fitting whose ports lie at its corner.
    let radius_ratio = geometry.radius.map(|radius| radius / side_in_plane_of_turn.0).filter(|&ratio| ratio > 0.1);

    let is_large_and_round = shape.profile() == Profile::Round && shape.width() > LARGEST_PRESSED_ELBOW;
    let style = if element.words.mention(words::MITRED) {
        ElbowStyle::Mitred
    } else if is_large_and_round && radius_ratio.is_some_and(|ratio| ratio >= 0.75) {
        ElbowStyle::FiveGore
    } else {
        ElbowStyle::Smooth
    };

    let standard = Elbow::standard(Angle(geometry.angle.0.round()));
    let radius = radius_ratio.map_or(standard.radius, |ratio| Ratio((ratio.clamp(0.5, 2.0) * 100.0).round() / 100.0));
    Elbow { style, radius, ..standard }
}

/// The angle of a transition of this length, by the side that changes most.
fn taper(from: Shape, to: Shape, length: f64) -> Transition {
    let width_change = (from.width() - to.width()).0.abs();
    let height_change = (from.height() - to.height()).0.abs();
    let half_angle = (width_change.max(height_change) / 2.0).atan2(length);
    Transition::Tapered(Angle((2.0 * half_angle).to_degrees().round().clamp(1.0, 180.0)))
}
