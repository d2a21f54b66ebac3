//! From a stretch to a section: its size, its elbow, its damper and its design flow.

use airsplit_model::network::{Damper, Duct, Fitting, FittingKind, Modelled, Operation, Section, SizeState};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::elbow::{Elbow, ElbowStyle};
use airsplit_model::physics::friction::Material;
use airsplit_model::physics::shape::{Profile, Shape};
use airsplit_model::physics::transition::Transition;
use airsplit_model::units::{Angle, Flow, Fraction, Length, Quantity, Ratio, Size};

use super::building::Building;
use super::elements::{ElementId, Elements};
use super::findings::{Finding, Findings};
use super::flows::Found;
use super::kinds::Kind;
use super::measure::Opening;
use super::skeleton::{Bend, Piece, Skeleton};
use super::stretches::Stretch;
use super::{flows, words};
use crate::ReadOptions;

/// In m/s. A design flow that gives a terminal's duct another velocity is in another unit than the model says.
pub const LIKELY_VELOCITIES: std::ops::RangeInclusive<f64> = 0.01..=40.0;
/// Larger round elbows are made of gores.
const LARGEST_PRESSED: Size = Size(0.2501);

fn elbow(bend: Bend, Opening { shape, across }: Opening, is_mitred: bool) -> Elbow {
    let turns_on_edge = across.is_some_and(|across| across.dot(bend.axis.normalize_or_zero()).abs() > 0.7);
    let ratio = bend.radius / if turns_on_edge { shape.height().0 } else { shape.width().0 };
    let style = match shape.profile() {
        _ if is_mitred => ElbowStyle::Mitred,
        Profile::Round if shape.width() > LARGEST_PRESSED && ratio >= 0.75 => ElbowStyle::FiveGore,
        _ => ElbowStyle::Smooth,
    };
    let usual = Elbow::standard(Angle(bend.angle.0.round()));
    let radius = if ratio > 0.1 { Ratio((ratio.clamp(0.5, 2.0) * 100.0).round() / 100.0) } else { usual.radius };
    Elbow { style, radius, ..usual }
}

/// Of a transition this long, by the side that changes most.
fn taper(from: Shape, to: Shape, length: f64) -> Transition {
    let step = (from.width() - to.width()).0.abs().max((from.height() - to.height()).0.abs());
    Transition::Tapered(Angle((2.0 * (step / 2.0).atan2(length)).to_degrees().round().clamp(1.0, 180.0)))
}

pub struct Sections<'a> {
    pub elements: &'a Elements<'a>,
    pub skeleton: &'a Skeleton,
    pub options: &'a ReadOptions,
    pub building: Building,
    pub findings: &'a mut Findings,
}

impl Sections<'_> {
    /// The element that a finding about a stretch names.
    pub fn element_of(&self, stretch: &Stretch) -> Option<ElementId> {
        let own = stretch.ending.or(stretch.carrier).map(|entry| self.skeleton.edges[entry.edge].element);
        own.or(stretch.elbow.map(|(id, _)| id)).or(stretch.fittings.first().copied())
    }

    pub fn note(&mut self, finding: Finding, stretch: &Stretch) {
        self.element_of(stretch).into_iter().for_each(|id| self.findings.add(finding, id));
    }

    fn design_flow(&mut self, id: ElementId, section: &Section) -> Option<Flow> {
        match flows::of_terminal(&self.elements[id].properties, self.options)? {
            Found::Flow(flow) if LIKELY_VELOCITIES.contains(&(flow / section.shape.area()).0) => return Some(flow),
            Found::Flow(_) => self.findings.add(Finding::UnlikelyFlow, id),
            Found::Unitless(name, value) => self.findings.add_unitless(Finding::UnitlessFlow, id, name, value),
        }
        None
    }

    /// It has no name, no fan and no parts yet. `before` is the size on the fan's side of it, at a plain joint.
    pub fn section(&mut self, stretch: &Stretch, before: Option<Opening>) -> Duct {
        let (elements, edges) = (self.elements, &self.skeleton.edges);
        let global_id = |id: ElementId| Some(elements[id].global_id.clone()).filter(|it| !it.is_empty());
        let mut section = Section::new(String::new(), stretch.opening.map_or(Shape::UNSIZED, |it| it.shape));
        let mut others = stretch.fittings.clone();
        let mut modelled = Modelled::default();
        if stretch.opening.is_none() {
            section.size = SizeState::Missing;
        }
        if let Some(edge) = stretch.carrier.map(|entry| edges[entry.edge]) {
            modelled.own = global_id(edge.element);
            match edge.piece {
                Piece::Duct { length } => section.length = Length((length.min(1e5) * 1e3).round() / 1e3).storable(),
                Piece::Device if elements[edge.element].kind == Kind::Damper => {
                    let is_round = section.shape.profile() == Profile::Round;
                    let blades = if is_round { Blades::Butterfly } else { Blades::Opposed };
                    section.damper = Some(Damper { blades, ..Damper::USUAL });
                }
                _ => {}
            }
            if elements[edge.element].kind == Kind::Flexible {
                section.construction.roughness = Material::Flexible.roughness();
            }
        }
        if let Some((id, bend)) = stretch.elbow {
            let opening = stretch.opening.unwrap_or(Opening { shape: section.shape, across: None });
            let kind = FittingKind::Elbow(elbow(bend, opening, elements[id].words.mention(words::MITRED)));
            section.fittings.insert(0, Fitting { kind, position: Fraction(0.0) });
            others.insert(0, id);
        }
        if let Some((before, length)) = before.zip(stretch.taper).filter(|(it, _)| it.shape != section.shape) {
            section.inlet.transition = taper(before.shape, section.shape, length);
        }
        section.inlet.angle = stretch.angles[0].unwrap_or(section.inlet.angle);
        section.far_inlet.angle = stretch.angles[1].unwrap_or(section.far_inlet.angle);
        match stretch.ending.map(|entry| edges[entry.edge]) {
            Some(edge) if matches!(edge.piece, Piece::Terminal) => {
                modelled.flow = self.design_flow(edge.element, &section);
                section.room =
                    self.building.room_of(elements[edge.element].container, self.skeleton.places[edge.ends[1].0]);
                modelled.terminal = Some(elements[edge.element].global_id.clone());
            }
            Some(edge) => others.push(edge.element),
            None => {}
        }
        modelled.sides = stretch.opening.map(|_| section.sides());
        modelled.length = Some(section.length).filter(|length| length.0 > 0.0);
        others.dedup();
        modelled.others = others.into_iter().filter_map(global_id).collect();
        let operation = Operation::wanting(modelled.flow);
        section.modelled = Some(Box::new(modelled));
        Duct { section, operation }
    }
}
