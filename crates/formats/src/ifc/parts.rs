//! Gives each terminal and each device the loss that the model states, or else a generic part.

use airsplit_model::network::{
    FittingKind, Origin, Part, PartKind, Project, Rating, Section, SectionId, Shared, Terminal,
};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Pressure, Quantity, Units};

use super::elements::{Element, ElementId, Elements};
use super::findings::{Finding, Findings};
use super::kinds::Kind;
use super::losses::{Loss, Losses};
use super::sections::LIKELY_VELOCITIES;
use super::words;
use super::words::Air;
use crate::ReadOptions;

/// In m/s, assumed. Until its flow is known, a generic part is chosen for these velocities in its duct.
const IN_DUCT: f64 = 4.0;
const AT_TERMINAL: f64 = 2.7;
/// Assumed, as for a fire damper.
const SELF_ACTING_LOSS: Pressure = Pressure(6.0);

/// A section, with the elements in it that may lose pressure.
pub struct Holder {
    pub section: SectionId,
    pub device: Option<ElementId>,
    pub terminal: Option<ElementId>,
}

/// What a part is chosen by.
#[derive(Clone, Copy)]
struct Duty {
    design: Option<Flow>,
    direction: Direction,
    /// It is on the side of the fan that serves no rooms.
    is_outdoors: bool,
}

fn terminal_kind(element: &Element, duty: Duty) -> PartKind {
    let says = |stems: &str| element.words.mention(stems);
    let is_named_outdoors = says(words::LOUVRE) || element.words.air().is_some_and(Air::is_outdoors);
    match duty.direction {
        _ if says(words::DIFFUSER) => PartKind::Diffuser,
        _ if says(words::VALVE) => PartKind::Valve,
        _ if is_named_outdoors || duty.is_outdoors => PartKind::Louvre,
        _ if says(words::GRILLE) => PartKind::Grille,
        Direction::Supply => PartKind::Diffuser,
        Direction::Exhaust => PartKind::Grille,
    }
}

fn generic_part(kind: PartKind, section: &Section, design: Option<Flow>) -> Part {
    let usual = Flow((IN_DUCT * section.shape.area().0 * 3600.0).ceil() / 3600.0).storable();
    Part::generic_for(kind, design.unwrap_or(usual)).unwrap_or_else(|| {
        let name = format!("{} {}", kind.name(), section.shape.label(Units::Si));
        Part { origin: Origin::Generic, ..Part::rated(name, kind, SELF_ACTING_LOSS, usual) }
    })
}

/// What the model does not state of it is as in the generic part.
fn stated_part(title: String, generic: Part, (loss, flow): (Pressure, Flow), dirty: Option<Pressure>) -> Part {
    let mut name = format!("{title}, {} at {}", Units::Si.show_typed(loss), Units::Si.show(flow));
    let soiling = generic.dirty_loss.zip(generic.rating).map(|(dirty, (clean, _))| dirty - clean);
    let dirty = dirty.filter(|&dirty| soiling.is_some() && dirty >= loss);
    if let Some(dirty) = dirty {
        name += &format!(", {} dirty", Units::Si.show_typed(dirty));
    }
    let dirty_loss = dirty.or(soiling.map(|soiling| (loss + soiling).storable()));
    Part { dirty_loss, attenuation: generic.attenuation, ..Part::rated(name, generic.kind, loss, flow) }
}

pub struct Parts<'a> {
    pub elements: &'a Elements<'a>,
    pub options: &'a ReadOptions,
    pub findings: &'a mut Findings,
}

impl Parts<'_> {
    /// With the design flow, where the model gives no likely flow for it.
    fn rating(&mut self, id: ElementId, loss: Option<Loss<'_>>, section: &Section, duty: Duty) -> Option<Rating> {
        match loss? {
            Loss::Stated(Rating { loss, flow }) => {
                let likely = flow.filter(|&flow| LIKELY_VELOCITIES.contains(&(flow / section.shape.area()).0));
                Some(Rating { loss, flow: likely.or(duty.design) })
            }
            Loss::Unitless(name, value) => {
                self.findings.add_unitless(Finding::UnitlessLoss, id, name, value);
                None
            }
        }
    }

    fn fit_device(&mut self, id: ElementId, section: &mut Section, duty: Duty, shared: &mut Shared) {
        let element = &self.elements.all[id.0];
        let losses = Losses::of(&element.properties, self.options);
        let loss = match element.kind {
            Kind::Fan => return,
            Kind::Handler => losses.within_unit(),
            _ => losses.of_part(duty.design),
        };
        let kind = match element.kind {
            Kind::Part(kind) => Some(kind),
            Kind::Recovery if section.fan.is_none() => Some(PartKind::Coil),
            _ => None,
        };
        let generic = generic_part(kind.unwrap_or(PartKind::Other), section, duty.design);
        let Some(rating) = self.rating(id, loss, section, duty) else {
            if kind.is_some() {
                self.findings.add(Finding::AssumedLoss, id);
                section.add_part(FittingKind::Part(shared.stock(&generic)));
            } else if element.kind == Kind::Equipment && section.fan.is_none() {
                self.findings.add(Finding::NoLoss, id);
            }
            return;
        };
        section.modelled.get_or_insert_default().part_loss = Some(rating.loss);
        // A part in the catalogue needs the flow at which its loss holds.
        let Some(flow) = rating.flow else {
            section.add_part(FittingKind::Rated(rating));
            if let Some(bands) = generic.attenuation {
                section.add_part(FittingKind::Silencer(bands));
            }
            return;
        };
        let title = format!("{} {}", element.kind.name(), section.shape.label(Units::Si));
        let part = stated_part(title, generic, (rating.loss, flow), losses.when_dirty());
        section.add_part(FittingKind::Part(shared.stock(&part)));
    }

    fn fit_terminal(&mut self, id: ElementId, section: &mut Section, duty: Duty, shared: &mut Shared) {
        let element = &self.elements.all[id.0];
        let loss = Losses::of(&element.properties, self.options).of_part(duty.design);
        if let Some(rating) = self.rating(id, loss, section, duty) {
            section.modelled.get_or_insert_default().loss = Some(rating.loss);
            section.outlet.terminal = Some(Terminal::Rated(rating));
            return;
        }
        self.findings.add(Finding::BareTerminal, id);
        let flow = duty.design.unwrap_or(Flow(AT_TERMINAL * section.shape.area().0));
        let generic = Part::generic_for(terminal_kind(element, duty), flow);
        section.outlet.terminal = generic.map(|part| Terminal::Part(shared.stock(&part)));
    }

    /// `holders` has a list for each system. It comes last, since the flows that rooms give decide the parts' sizes.
    pub fn fit(&mut self, project: &mut Project, holders: &[Vec<Holder>]) {
        let mut shared = project.shared().clone();
        for (system, holders) in project.systems_mut().zip(holders) {
            // The user may turn the whole system round.
            let is_turned = self.options.direction.is_some_and(|wanted| wanted != system.kind());
            let network = &mut system.network;
            let (flows, are_known) = (network.design_flows(), network.undesigned().is_empty());
            let terminals = [Direction::Supply, Direction::Exhaust].map(|side| {
                holders.iter().filter(|it| it.terminal.is_some() && network.direction(it.section) == side).count()
            });
            for &Holder { section: id, device, terminal } in holders {
                let direction = network.direction(id);
                let summed = (are_known && !network.is_on_ring(id)).then_some(flows[id.index()]);
                let duty = Duty {
                    design: network.operation(id).design.or(summed).filter(|flow| flow.0 > 0.0).map(Quantity::storable),
                    direction: if is_turned { direction.opposite() } else { direction },
                    is_outdoors: terminals[direction as usize] < terminals[direction.opposite() as usize],
                };
                if let Some(device) = device {
                    self.fit_device(device, &mut network[id], duty, &mut shared);
                }
                if let Some(terminal) = terminal {
                    self.fit_terminal(terminal, &mut network[id], duty, &mut shared);
                }
            }
        }
        project.change_shared(|own| *own = shared);
        project.follow_shared();
    }
}
