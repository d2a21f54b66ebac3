//! What one duct, with all that sits in it, takes from the sound and adds to it.

use airsplit_model::network::{End, Fitting, FittingKind, Part, PartKind, Port, Section, SectionId, System, Terminal};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::fan::{FULL_SPEED, FanPoint, SpeedMatch};
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::physics::separator::Gate;
use airsplit_model::physics::sound::{Levels, Sound, attenuation, flow};
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::{Direction, Leg};
use airsplit_model::physics::transition::Transition;
use airsplit_model::units::{Own, Ratio, Velocity, Zeta};

use super::mix::{Mix, Source, Thing};
use crate::solver::{Solved, fitting_coefficient};
use crate::study::duty::{Running, running};

/// In m/s. Slower air counts as still.
const STILL: f64 = 1e-3;

/// Each fan's duct, and the sound power that the fan sends into it on either side.
pub fn fan_sounds(system: &System, solved: &Solved) -> Vec<(SectionId, Sound)> {
    let sound = |(index, fan): (usize, Running)| {
        let installed = solved.circuit.installed(index);
        // Design sums ask the fan for a duty, whatever speed it is set to.
        let for_duty = || installed?.speed_for(solved.circuit.without_wind(solved.solution.duties[index]));
        let speed = fan.speed.or_else(|| for_duty().map(SpeedMatch::speed)).unwrap_or(FULL_SPEED);
        let best = installed.and_then(|it| Some(it.best_flow()? * (speed / it.fan.speed)));
        let duty = FanPoint { flow: fan.flow, pressure: fan.pressure };
        Some((fan.section, system.network[fan.section].fan.as_ref()?.sound.at(duty, speed, best)))
    };
    running(system, solved).into_iter().enumerate().filter_map(sound).collect()
}

/// The rated parts right at a duct's far end. A schedule's `loss_pa` is one, unless it is the loss of that row's silencer.
pub fn parts_at_end(section: &Section) -> impl Iterator<Item = FittingKind> + '_ {
    let silencers_loss = section.silencers_loss();
    let is_at_end = |it: &Fitting| it.position.0 == 1.0 && matches!(it.kind, FittingKind::Rated(_));
    let fittings = section.fittings.iter().enumerate();
    fittings.filter(move |&(at, it)| is_at_end(it) && Some(at) != silencers_loss).map(|(_, it)| it.kind)
}

/// Whether a duct adds its own noise to what passes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Voice {
    Heard,
    /// It has been counted when sound first came this way.
    Counted,
}

#[derive(Clone, Copy)]
enum Element {
    Fitting(FittingKind),
    Fan,
    Damper,
    /// A separator's plate that shuts this leg of its tee.
    ShutPlate,
}

pub struct Duct<'a> {
    system: &'a System,
    solved: &'a Solved,
    id: SectionId,
    section: &'a Section,
    velocity: Velocity,
    voice: Voice,
}

impl<'a> Duct<'a> {
    pub fn new(system: &'a System, solved: &'a Solved, id: SectionId, voice: Voice) -> Self {
        let velocity = Velocity(solved.velocity(id).0.abs());
        Self { system, solved, id, section: &system.network[id], velocity, voice }
    }

    fn add(&self, mix: &mut Mix, thing: Thing, sound: impl FnOnce() -> Sound) {
        if self.voice == Voice::Heard && self.velocity.0 > STILL {
            mix.add(Source { thing, section: self.id }, sound());
        }
    }

    fn lose(mix: &mut Mix, loss: Levels) {
        mix.pass(Sound::transmission(loss));
    }

    fn is_shut_by_plate(&self) -> bool {
        let network = &self.system.network;
        let gate = |branch: SectionId| network[branch].inlet.separator.map(|it| it.gate);
        match (network.leg(self.id), network.parent(self.id)) {
            (Some(Leg::Run), Some(trunk)) => network.branches(trunk).next().and_then(gate) == Some(Gate::FULL),
            _ => gate(self.id) == Some(Gate(0.0)),
        }
    }

    /// From the near end. Of several in one place, a silencer is taken to be nearest the terminals.
    fn elements(&self) -> Vec<(f64, Element)> {
        let section = self.section;
        let mut all: Vec<(f64, Element)> =
            section.fittings.iter().map(|it| (it.position.0, Element::Fitting(it.kind))).collect();
        all.extend(section.fan.as_ref().map(|fan| (fan.position.0, Element::Fan)));
        all.extend(section.damper.map(|damper| (damper.position.0, Element::Damper)));
        all.extend(self.is_shut_by_plate().then_some((0.0, Element::ShutPlate)));
        let serves_near_end = section.fan.is_some() && self.system.network.direction(self.id) != self.system.kind();
        let rank = |element: Element| match element {
            Element::Fitting(kind) if self.system.shared.attenuation(kind).is_some() => !serves_near_end as u8 * 2,
            _ => 1,
        };
        all.sort_by(|a, b| a.0.total_cmp(&b.0).then(rank(a.1).cmp(&rank(b.1))));
        all
    }

    fn zeta(&self, kind: FittingKind) -> Zeta<Own> {
        let (air, direction) = (self.solved.circuit.air, self.system.network.direction(self.id));
        let found =
            fitting_coefficient(kind, self.section, self.solved.design(self.id), (air, &self.system.shared), direction);
        Zeta::new(found.zeta.forward)
    }

    fn estimate(&self, zeta: Zeta<Own>) -> Sound {
        flow::terminal(self.section.shape, self.velocity, zeta)
    }

    /// None if its maker gives no sound.
    fn makers_sound(&self, part: &Part) -> Option<Sound> {
        let (flow, rated) = (self.solved.flow(self.id), part.rating?.1);
        Some(part.sound?.at((flow / rated).abs(), self.estimate(Zeta::new(1.0))))
    }

    fn pass_fitting(&self, mix: &mut Mix, kind: FittingKind, toward: End) {
        let (shape, velocity) = (self.section.shape, self.velocity);
        self.system.shared.attenuation(kind).into_iter().for_each(|loss| Self::lose(mix, loss.levels()));
        match kind {
            FittingKind::Elbow(elbow) => {
                Self::lose(mix, attenuation::bend(shape, elbow));
                self.add(mix, Thing::Bend, || flow::bend(shape.area(), velocity) * attenuation::turn_share(elbow));
            }
            FittingKind::SizeChange { transition: Transition::Sudden(_), other_area, is_beyond } => {
                let ratio = if is_beyond == (toward == End::Far) { other_area.0 } else { other_area.0.recip() };
                Self::lose(mix, attenuation::size_change(shape, ratio));
            }
            FittingKind::Orifice(_) => {
                self.add(mix, Thing::Orifice, || flow::butterfly(shape, velocity, self.zeta(kind)))
            }
            FittingKind::Regulator(_) => self.add(mix, Thing::Regulator, || {
                let held = self.solved.throttle(self.id) / self.solved.circuit.air.dynamic_pressure(velocity);
                flow::butterfly(shape, velocity, Zeta::new(self.zeta(kind).0 + held.abs()))
            }),
            FittingKind::Part(part) => {
                let part = &self.system.shared.catalogue[part];
                if part.kind == PartKind::Silencer && part.sound.is_none() {
                    self.add(mix, Thing::Silencer, || flow::silencer(shape, velocity));
                } else {
                    self.add(mix, Thing::Part, || self.makers_sound(part).unwrap_or_default());
                }
            }
            FittingKind::Silencer(_) => self.add(mix, Thing::Silencer, || flow::silencer(shape, velocity)),
            // A part that is rated at no flow shuts its duct.
            FittingKind::Rated(_) if self.zeta(kind).0.is_infinite() => Self::lose(mix, attenuation::CLOSURE),
            FittingKind::Rated(_)
            | FittingKind::SizeChange { .. }
            | FittingKind::Straightener(_)
            | FittingKind::Own(_) => {}
        }
    }

    fn pass_damper(&self, mix: &mut Mix) {
        let (Some(damper), shape) = (self.section.damper, self.section.shape) else { return };
        let zeta = damper.blades.zeta(shape.profile(), damper.angle);
        Self::lose(mix, attenuation::damper(damper.angle));
        match damper.blades {
            // An open one's noise is the terminal's own.
            Blades::InTerminal if zeta.0 <= 0.0 => {}
            Blades::Opposed => self.add(mix, Thing::Damper, || flow::multi_leaf(shape.area(), self.velocity, zeta)),
            Blades::Butterfly | Blades::InTerminal => {
                self.add(mix, Thing::Damper, || flow::butterfly(shape, self.velocity, zeta))
            }
        }
    }

    fn run(&self, mix: &mut Mix, mut at: f64, elements: impl Iterator<Item = (f64, Element)>, toward: End) {
        let mut go_to = |mix: &mut Mix, place: f64| {
            let length = self.section.length * (place - std::mem::replace(&mut at, place)).abs();
            Self::lose(mix, attenuation::straight(self.section.shape, length));
        };
        for (place, element) in elements {
            go_to(mix, place);
            match element {
                Element::Fitting(kind) => self.pass_fitting(mix, kind, toward),
                Element::Damper => self.pass_damper(mix),
                Element::ShutPlate => Self::lose(mix, attenuation::CLOSURE),
                Element::Fan => {}
            }
        }
        go_to(mix, if toward == End::Far { 1.0 } else { 0.0 });
        self.add(mix, Thing::Duct, || flow::straight(self.section.shape.area(), self.velocity));
    }

    fn in_order(&self, toward: End) -> impl Iterator<Item = (f64, Element)> + use<> {
        let mut elements = self.elements();
        if toward == End::Near {
            elements.reverse();
        }
        elements.into_iter()
    }

    /// From one end to the other.
    pub fn pass(&self, mix: &mut Mix, toward: End) {
        self.run(mix, if toward == End::Far { 0.0 } else { 1.0 }, self.in_order(toward), toward);
    }

    /// What reaches one end from its own fan.
    pub fn leave_fan(&self, sound: Sound, toward: End) -> Mix {
        let (mut mix, mut elements) = (Mix::default(), self.in_order(toward));
        mix.add(Source { thing: Thing::Fan, section: self.id }, sound);
        if let Some((at, _)) = elements.find(|(_, element)| matches!(element, Element::Fan)) {
            self.run(&mut mix, at, elements, toward);
        }
        mix
    }

    /// Adds what a tee makes in this duct, unless it is the `common` one.
    pub fn leave_tee(&self, mix: &mut Mix, port: Port, common: Port) {
        let (network, velocity) = (&self.system.network, Velocity(self.solved.velocity(common.section).0.abs()));
        let is_shaped = network.leg_at(port, common) == Leg::Branch
            && matches!(network.inlet(port).takeoff, Takeoff::Conical | Takeoff::Wye | Takeoff::AngledEntry);
        let corner = if is_shaped { flow::ROUNDED_CORNER } else { Ratio(0.0) };
        if port != common && velocity.0 > STILL {
            self.add(mix, Thing::Tee, || flow::junction(self.section.shape.area(), self.velocity, velocity, corner));
        }
    }

    /// Of its terminal, on the duct's velocity. A rated part right at the open end stands for one, and so does an
    /// outlet that loses more than a plain open end.
    fn terminal_zeta(&self) -> Option<Zeta<Own>> {
        let (section, air) = (self.section, self.solved.circuit.air);
        let end = (self.solved.section(self.id).outlet? / air.dynamic_pressure(self.velocity)).abs();
        if section.outlet.terminal.is_some() {
            return Some(Zeta::new(end));
        }
        let rated: f64 = parts_at_end(section).map(|kind| self.zeta(kind).0).sum();
        let is_throttled =
            section.outlet.end != OpenEnd::MuModel && end > 1.001 * OpenEnd::Free.zeta(Direction::Supply).0;
        (rated > 0.0 || is_throttled).then(|| Zeta::new(rated + end))
    }

    /// From the end of the duct into the room.
    pub fn leave_terminal(&self, mix: &mut Mix) {
        let part = match self.section.outlet.terminal {
            Some(Terminal::Part(part)) => Some(&self.system.shared.catalogue[part]),
            _ => None,
        };
        let given = part.and_then(|part| part.attenuation).map(|loss| loss.levels());
        Self::lose(mix, given.unwrap_or_else(|| attenuation::end_reflection(self.section.shape)));
        self.add(mix, Thing::Terminal, || {
            let estimate = || self.terminal_zeta().map(|zeta| self.estimate(zeta));
            part.and_then(|part| self.makers_sound(part)).or_else(estimate).unwrap_or_default()
        });
    }
}
