//! Gives each terminal and each device the loss that the model states, or else a generic part.

use airsplit_model::network::{
    FittingKind, Network, Part, PartKind, PartOrigin, Project, Rating, Section, SectionId, Shared, System, Terminal,
};
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Pressure, Quantity, UnitSystem};

use super::sections::is_likely_flow;
use crate::ReadOptions;
use crate::ifc::elements::{ElementId, ElementKind, IfcElement, IfcElements, words};
use crate::ifc::findings::{ImportFinding, ImportFindings};
use crate::ifc::properties::{LossProperties, StatedLoss};

/// In m/s, assumed. While its flow is not known, a generic part is chosen for this velocity in its duct.
const DEVICE_VELOCITY: f64 = 4.0;
const TERMINAL_VELOCITY: f64 = 2.7;
/// The loss of a part that has no generic kind, such as a backdraught damper. It is assumed to be a fire damper's.
const OTHER_PART_LOSS: Pressure = Pressure(6.0);

/// A section, with the elements in it that may lose pressure.
pub struct SectionParts {
    pub section: SectionId,
    pub device: Option<ElementId>,
    pub terminal: Option<ElementId>,
}

/// `parts` has a list for each system. This step needs the finished project, since the flows that the rooms give
/// decide the sizes of the parts.
pub fn fit_parts(
    project: &mut Project,
    parts: &[Vec<SectionParts>],
    elements: &IfcElements,
    options: &ReadOptions,
    findings: &mut ImportFindings,
) {
    let mut fitter = PartFitter { elements, options, findings, shared: project.shared().clone() };
    for (system, parts) in project.systems_mut().zip(parts) {
        fitter.fit_system(system, parts);
    }
    project.change_shared(|shared| *shared = fitter.shared);
    project.follow_shared();
}

/// What a generic terminal is chosen by, apart from its name and its flow.
#[derive(Clone, Copy)]
struct TerminalSide {
    direction: Direction,
    /// The terminal is on that side of the fan which has fewer terminals.
    is_outdoors: bool,
}

struct PartFitter<'a> {
    elements: &'a IfcElements<'a>,
    options: &'a ReadOptions,
    findings: &'a mut ImportFindings,
    /// A copy of the project's, whose catalogue is being filled.
    shared: Shared,
}

impl PartFitter<'_> {
    fn fit_system(&mut self, system: &mut System, parts: &[SectionParts]) {
        // The user may have asked for the system to be turned round.
        let is_turned = self.options.direction.is_some_and(|wanted| wanted != system.kind());
        let network = &mut system.network;
        let outdoor_side = side_with_fewer_terminals(network, parts);
        let summed_flows = network.design_flows();
        let are_all_flows_known = network.outlets_without_design_flow().is_empty();

        for &SectionParts { section: id, device, terminal } in parts {
            let mut design = network.operation(id).design;
            if design.is_none() && are_all_flows_known && !network.is_on_ring(id) {
                design = Some(summed_flows[id.index()]);
            }
            let design = design.filter(|flow| flow.0 > 0.0).map(Quantity::storable);

            if let Some(device) = device {
                self.fit_device(device, &mut network[id], design);
            }
            if let Some(terminal) = terminal {
                let direction = network.direction(id);
                let side = TerminalSide {
                    direction: if is_turned { direction.opposite() } else { direction },
                    is_outdoors: outdoor_side == Some(direction),
                };
                self.fit_terminal(terminal, &mut network[id], design, side);
            }
        }
    }

    fn fit_device(&mut self, id: ElementId, section: &mut Section, design: Option<Flow>) {
        let element = &self.elements[id];
        let losses = LossProperties::new(&element.properties, self.options);
        let stated = match element.kind {
            ElementKind::Fan => return,
            ElementKind::AirHandler => losses.internal_loss(),
            _ => losses.part_loss(design),
        };
        let part_kind = match element.kind {
            ElementKind::Part(kind) => Some(kind),
            ElementKind::HeatRecovery if section.fan.is_none() => Some(PartKind::Coil),
            _ => None,
        };
        let generic = generic_device(part_kind.unwrap_or(PartKind::Other), section.shape, design);

        let Some(rating) = self.usable_rating(id, stated, section.shape, design) else {
            if part_kind.is_some() {
                self.findings.add(ImportFinding::GenericPart, id);
                section.add_part(FittingKind::Part(self.shared.find_or_add_part(&generic)));
            } else if element.kind == ElementKind::Equipment && section.fan.is_none() {
                self.findings.add(ImportFinding::UnknownLoss, id);
            }
            return;
        };

        section.modelled.get_or_insert_default().part_loss = Some(rating.loss);
        if let Some(flow) = rating.flow {
            let title = format!("{} {}", element.kind.name(), section.shape.label(UnitSystem::Si));
            let part = stated_part(&title, &generic, rating.loss, flow, losses.dirty_loss());
            section.add_part(FittingKind::Part(self.shared.find_or_add_part(&part)));
        } else {
            // A part in the catalogue needs the flow at which its loss holds, so this loss stays in the section.
            section.add_part(FittingKind::Rated(rating));
            if let Some(bands) = generic.attenuation {
                section.add_part(FittingKind::Silencer(bands));
            }
        }
    }

    fn fit_terminal(&mut self, id: ElementId, section: &mut Section, design: Option<Flow>, side: TerminalSide) {
        let element = &self.elements[id];
        let stated = LossProperties::new(&element.properties, self.options).part_loss(design);
        if let Some(rating) = self.usable_rating(id, stated, section.shape, design) {
            section.modelled.get_or_insert_default().loss = Some(rating.loss);
            section.outlet.terminal = Some(Terminal::Rated(rating));
            return;
        }

        self.findings.add(ImportFinding::GenericTerminal, id);
        let flow = design.unwrap_or(Flow(TERMINAL_VELOCITY * section.shape.area().0));
        let generic = Part::generic_for(terminal_kind(element, side), flow);
        section.outlet.terminal = generic.map(|part| Terminal::Part(self.shared.find_or_add_part(&part)));
    }

    /// If the model gives no likely flow for the loss, the loss holds at the design flow. A loss without a unit is
    /// reported, and is not used.
    fn usable_rating(
        &mut self,
        id: ElementId,
        stated: Option<StatedLoss>,
        shape: Shape,
        design: Option<Flow>,
    ) -> Option<Rating> {
        match stated? {
            StatedLoss::Rated(Rating { loss, flow }) => {
                Some(Rating { loss, flow: flow.filter(|&flow| is_likely_flow(flow, shape)).or(design) })
            }
            StatedLoss::Unitless { name, value } => {
                self.findings.add_unitless(ImportFinding::UnitlessLoss, id, name, value);
                None
            }
        }
    }
}

fn side_with_fewer_terminals(network: &Network, parts: &[SectionParts]) -> Option<Direction> {
    let count = |side: Direction| {
        parts.iter().filter(|parts| parts.terminal.is_some() && network.direction(parts.section) == side).count()
    };
    Direction::BOTH.into_iter().find(|&side| count(side) < count(side.opposite()))
}

fn terminal_kind(terminal: &IfcElement, side: TerminalSide) -> PartKind {
    if terminal.words.mention(words::DIFFUSER) {
        PartKind::Diffuser
    } else if terminal.words.mention(words::VALVE) {
        PartKind::Valve
    } else if terminal.words.speak_of_outdoors() || side.is_outdoors {
        PartKind::Louvre
    } else if terminal.words.mention(words::GRILLE) || side.direction == Direction::Exhaust {
        PartKind::Grille
    } else {
        PartKind::Diffuser
    }
}

fn generic_device(kind: PartKind, shape: Shape, design: Option<Flow>) -> Part {
    let whole_m3h = (DEVICE_VELOCITY * shape.area().0 * 3600.0).ceil();
    let assumed_flow = Flow(whole_m3h / 3600.0).storable();
    Part::generic_for(kind, design.unwrap_or(assumed_flow)).unwrap_or_else(|| {
        let name = format!("{} {}", kind.name(), shape.label(UnitSystem::Si));
        Part { origin: PartOrigin::Generic, ..Part::rated(name, kind, OTHER_PART_LOSS, assumed_flow) }
    })
}

/// A part with the loss that the model states. What the model does not state is taken from the generic part.
fn stated_part(title: &str, generic: &Part, loss: Pressure, flow: Flow, stated_dirty_loss: Option<Pressure>) -> Part {
    let mut name = format!("{title}, {} at {}", UnitSystem::Si.show_typed(loss), UnitSystem::Si.show(flow));
    let mut dirty_loss = None;
    // Only the kinds of part that get dirty have a dirty loss.
    if let (Some(generic_dirty), Some((generic_clean, _))) = (generic.dirty_loss, generic.rating) {
        match stated_dirty_loss {
            Some(stated) if stated >= loss => {
                name += &format!(", {} dirty", UnitSystem::Si.show_typed(stated));
                dirty_loss = Some(stated);
            }
            Some(_) | None => dirty_loss = Some((loss + (generic_dirty - generic_clean)).storable()),
        }
    }
    Part { dirty_loss, attenuation: generic.attenuation, ..Part::rated(name, generic.kind, loss, flow) }
}
