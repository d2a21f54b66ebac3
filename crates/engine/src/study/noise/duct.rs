//! What one duct, with all that sits in it, takes from the sound and adds to it.

use airsplit_model::network::{DuctEnd, End, FittingKind, Part, PartKind, Section, SectionId, System, Terminal};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::physics::separator::Gate;
use airsplit_model::physics::sound::{Sound, attenuation, flow};
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::{Direction, Leg};
use airsplit_model::physics::transition::Transition;
use airsplit_model::units::{Own, Ratio, Velocity, Zeta};

use super::sources::{NoiseSource, NoiseSourceKind, SoundByCause};
use crate::solver::{Solved, fitting_coefficient};

/// Slower air counts as still, and makes no noise.
const STILL_AIR: Velocity = Velocity(1e-3);

/// The rated parts right at the far end of a duct. A schedule's `loss_pa` is such a part, unless it is the loss of that
/// row's silencer.
pub fn rated_parts_at_end(section: &Section) -> Vec<FittingKind> {
    let silencers_loss = section.silencer_loss_index();
    let mut parts = Vec::new();
    for (index, fitting) in section.fittings.iter().enumerate() {
        if fitting.position.0 == 1.0 && matches!(fitting.kind, FittingKind::Rated(_)) && Some(index) != silencers_loss {
            parts.push(fitting.kind);
        }
    }
    parts
}

/// Whether a duct adds its own flow noise to the sound that passes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SelfNoise {
    Added,
    /// The flow noise was added when sound first came this way.
    AlreadyCounted,
}

/// Something in a duct that acts on the sound.
#[derive(Clone, Copy)]
enum DuctComponent {
    Fitting(FittingKind),
    Fan,
    Damper,
    /// A separator's plate that shuts this leg of its tee.
    ShutPlate,
}

#[derive(Clone, Copy)]
struct PlacedComponent {
    /// From 0 at the duct's near end to 1 at its far end.
    position: f64,
    component: DuctComponent,
}

fn position_of(end: End) -> f64 {
    match end {
        End::Near => 0.0,
        End::Far => 1.0,
    }
}

pub struct DuctAcoustics<'a> {
    system: &'a System,
    solved: &'a Solved,
    id: SectionId,
    section: &'a Section,
    /// The speed of the air, whatever its direction.
    velocity: Velocity,
    self_noise: SelfNoise,
}

impl<'a> DuctAcoustics<'a> {
    pub fn new(system: &'a System, solved: &'a Solved, id: SectionId, self_noise: SelfNoise) -> Self {
        let velocity = Velocity(solved.velocity(id).0.abs());
        Self { system, solved, id, section: &system.network[id], velocity, self_noise }
    }

    /// Passes `sound` through the whole duct, toward the end `exit`.
    pub fn pass(&self, sound: &mut SoundByCause, exit: End) {
        self.travel(sound, position_of(exit.other()), &self.components_toward(exit), exit);
    }

    /// What reaches the end `exit` when the duct's own fan makes `fan_sound`.
    pub fn sound_from_fan(&self, fan_sound: Sound, exit: End) -> SoundByCause {
        let mut sound = SoundByCause::default();
        sound.add_source(NoiseSource { kind: NoiseSourceKind::Fan, section: self.id }, fan_sound);
        let components = self.components_toward(exit);
        if let Some(fan) = components.iter().position(|placed| matches!(placed.component, DuctComponent::Fan)) {
            self.travel(&mut sound, components[fan].position, &components[fan + 1..], exit);
        }
        sound
    }

    /// Adds the noise that a tee makes in this duct, which meets the tee at `port`. The tee's `common` duct gets none.
    pub fn add_tee_noise(&self, sound: &mut SoundByCause, port: DuctEnd, common: DuctEnd) {
        let network = &self.system.network;
        let common_velocity = Velocity(self.solved.velocity(common.section).0.abs());
        if port == common || common_velocity <= STILL_AIR {
            return;
        }
        let is_shaped = network.leg_at(port, common) == Leg::Branch
            && matches!(network.inlet(port).takeoff, Takeoff::Conical | Takeoff::Wye | Takeoff::AngledEntry);
        let corner = if is_shaped { flow::ROUNDED_CORNER } else { Ratio(0.0) };
        self.add_self_noise(sound, NoiseSourceKind::Tee, || {
            flow::junction(self.section.shape.area(), self.velocity, common_velocity, corner)
        });
    }

    /// Passes `sound` from the open end of the duct into the room.
    pub fn pass_terminal(&self, sound: &mut SoundByCause) {
        let part = match self.section.outlet.terminal {
            Some(Terminal::Part(part)) => Some(&self.system.shared.catalogue[part]),
            Some(Terminal::Rated(_)) | None => None,
        };
        match part.and_then(|part| part.attenuation) {
            Some(given) => sound.attenuate(given.levels()),
            None => sound.attenuate(attenuation::end_reflection(self.section.shape)),
        }
        self.add_self_noise(sound, NoiseSourceKind::Terminal, || {
            if let Some(given) = part.and_then(|part| self.makers_sound(part)) {
                return given;
            }
            self.terminal_zeta().map(|zeta| flow::terminal(self.section.shape, self.velocity, zeta)).unwrap_or_default()
        });
    }

    /// `noise` is called only if the air moves, since the laws of flow noise have no value in still air.
    fn add_self_noise(&self, sound: &mut SoundByCause, kind: NoiseSourceKind, noise: impl FnOnce() -> Sound) {
        if self.self_noise == SelfNoise::Added && self.velocity > STILL_AIR {
            sound.add_source(NoiseSource { kind, section: self.id }, noise());
        }
    }

    /// The components of the duct, in the order in which sound meets them on its way to the end `exit`.
    fn components_toward(&self, exit: End) -> Vec<PlacedComponent> {
        let section = self.section;
        let mut components = Vec::new();
        for fitting in &section.fittings {
            let component = DuctComponent::Fitting(fitting.kind);
            components.push(PlacedComponent { position: fitting.position.0, component });
        }
        if let Some(fan) = &section.fan {
            components.push(PlacedComponent { position: fan.position.0, component: DuctComponent::Fan });
        }
        if let Some(damper) = section.damper {
            components.push(PlacedComponent { position: damper.position.0, component: DuctComponent::Damper });
        }
        if self.is_shut_by_plate() {
            components.push(PlacedComponent { position: 0.0, component: DuctComponent::ShutPlate });
        }

        // Of several components in one place, a silencer is taken to be the nearest to the terminals.
        let terminals_are_at_near_end =
            section.fan.is_some() && self.system.network.direction(self.id) != self.system.kind();
        let is_further = |placed: &PlacedComponent| self.is_silencer(placed.component) != terminals_are_at_near_end;
        components.sort_by(|a, b| a.position.total_cmp(&b.position).then(is_further(a).cmp(&is_further(b))));
        if exit == End::Near {
            components.reverse();
        }
        components
    }

    fn is_silencer(&self, component: DuctComponent) -> bool {
        matches!(component, DuctComponent::Fitting(kind) if self.system.shared.attenuation(kind).is_some())
    }

    fn is_shut_by_plate(&self) -> bool {
        let network = &self.system.network;
        let gate_of = |branch: SectionId| network[branch].inlet.separator.map(|separator| separator.gate);
        match (network.leg(self.id), network.parent(self.id)) {
            (Some(Leg::Run), Some(trunk)) => network.branches(trunk).next().and_then(gate_of) == Some(Gate::FULL),
            _ => gate_of(self.id) == Some(Gate(0.0)),
        }
    }

    /// Carries `sound` from the position `start` through `components` to the end `exit`.
    fn travel(&self, sound: &mut SoundByCause, start: f64, components: &[PlacedComponent], exit: End) {
        let mut reached = start;
        for &PlacedComponent { position, component } in components {
            self.pass_straight_duct(sound, reached, position);
            reached = position;
            match component {
                DuctComponent::Fitting(kind) => self.pass_fitting(sound, kind, exit),
                DuctComponent::Damper => self.pass_damper(sound),
                DuctComponent::ShutPlate => sound.attenuate(attenuation::CLOSURE),
                DuctComponent::Fan => {}
            }
        }
        self.pass_straight_duct(sound, reached, position_of(exit));
        self.add_self_noise(sound, NoiseSourceKind::Duct, || flow::straight(self.section.shape.area(), self.velocity));
    }

    fn pass_straight_duct(&self, sound: &mut SoundByCause, from: f64, to: f64) {
        sound.attenuate(attenuation::straight(self.section.shape, self.section.length * (to - from).abs()));
    }

    fn pass_fitting(&self, sound: &mut SoundByCause, kind: FittingKind, exit: End) {
        let shape = self.section.shape;
        let velocity = self.velocity;
        if let Some(given) = self.system.shared.attenuation(kind) {
            sound.attenuate(given.levels());
        }
        match kind {
            FittingKind::Elbow(elbow) => {
                sound.attenuate(attenuation::bend(shape, elbow));
                self.add_self_noise(sound, NoiseSourceKind::Bend, || {
                    flow::bend(shape.area(), velocity) * attenuation::turn_share(elbow)
                });
            }
            FittingKind::SizeChange { transition: Transition::Sudden(_), other_area, is_beyond } => {
                let enters_other_area = is_beyond == (exit == End::Far);
                let area_ratio = if enters_other_area { other_area.0 } else { other_area.0.recip() };
                sound.attenuate(attenuation::size_change(shape, area_ratio));
            }
            FittingKind::Orifice(_) => {
                self.add_self_noise(sound, NoiseSourceKind::Orifice, || {
                    flow::butterfly(shape, velocity, self.zeta(kind))
                });
            }
            FittingKind::Regulator(_) => self.add_self_noise(sound, NoiseSourceKind::Regulator, || {
                let throttling =
                    self.solved.regulator_throttling(self.id) / self.solved.circuit.air.dynamic_pressure(velocity);
                flow::butterfly(shape, velocity, Zeta::new(self.zeta(kind).0 + throttling.abs()))
            }),
            FittingKind::Part(part) => {
                let part = &self.system.shared.catalogue[part];
                if part.kind == PartKind::Silencer && part.sound.is_none() {
                    self.add_self_noise(sound, NoiseSourceKind::Silencer, || flow::silencer(shape, velocity));
                } else {
                    self.add_self_noise(sound, NoiseSourceKind::Part, || self.makers_sound(part).unwrap_or_default());
                }
            }
            FittingKind::Silencer(_) => {
                self.add_self_noise(sound, NoiseSourceKind::Silencer, || flow::silencer(shape, velocity));
            }
            // A part that is rated at no flow shuts its duct.
            FittingKind::Rated(_) if self.zeta(kind).0.is_infinite() => sound.attenuate(attenuation::CLOSURE),
            FittingKind::Rated(_)
            | FittingKind::SizeChange { .. }
            | FittingKind::Straightener(_)
            | FittingKind::Own(_) => {}
        }
    }

    fn pass_damper(&self, sound: &mut SoundByCause) {
        let Some(damper) = self.section.damper else { return };
        let shape = self.section.shape;
        let curve = self.section.learnt_laws().damper_curve;
        let zeta =
            damper.blades.zeta(shape.profile(), curve.map_or(damper.angle, |curve| curve.table_angle(damper.angle)));
        sound.attenuate(attenuation::damper(damper.angle));
        match damper.blades {
            // The noise of a terminal's own damper, while it is open, is part of the terminal's noise.
            Blades::InTerminal | Blades::Rings if zeta.0 <= 0.0 => {}
            Blades::Opposed => {
                self.add_self_noise(sound, NoiseSourceKind::Damper, || {
                    flow::multi_leaf(shape.area(), self.velocity, zeta)
                });
            }
            Blades::Butterfly | Blades::InTerminal | Blades::Rings => {
                self.add_self_noise(sound, NoiseSourceKind::Damper, || flow::butterfly(shape, self.velocity, zeta));
            }
        }
    }

    fn zeta(&self, kind: FittingKind) -> Zeta<Own> {
        let conditions = (self.solved.circuit.air, &*self.system.shared);
        let direction = self.system.network.direction(self.id);
        let rated_flow = self.system.network.rated_flow(self.id, self.solved.design(self.id));
        let coefficient = fitting_coefficient(kind, self.section, rated_flow, conditions, direction);
        Zeta::new(coefficient.zeta.forward)
    }

    /// The sound that a part's maker gives, scaled to the present flow. A maker who gives only a total level is lent
    /// the spectrum of a usual terminal.
    fn makers_sound(&self, part: &Part) -> Option<Sound> {
        let (_, rated_flow) = part.rating?;
        let share_of_rated = (self.solved.flow(self.id) / rated_flow).abs();
        Some(part.sound?.at(share_of_rated, flow::terminal(self.section.shape, self.velocity, Zeta::new(1.0))))
    }

    /// The ζ of the duct's terminal, if it has one. A rated part right at the open end stands for a terminal, and so
    /// does an outlet that loses more than a plain open end.
    fn terminal_zeta(&self) -> Option<Zeta<Own>> {
        let outlet = &self.section.outlet;
        let dynamic = self.solved.circuit.air.dynamic_pressure(self.velocity);
        let outlet_zeta = (self.solved.section(self.id).outlet? / dynamic).abs();
        if outlet.terminal.is_some() {
            return Some(Zeta::new(outlet_zeta));
        }
        let rated_zeta: f64 = rated_parts_at_end(self.section).into_iter().map(|kind| self.zeta(kind).0).sum();
        let is_throttled =
            outlet.end != OpenEnd::MuModel && outlet_zeta > 1.001 * OpenEnd::Free.zeta(Direction::Supply).0;
        if rated_zeta > 0.0 || is_throttled { Some(Zeta::new(rated_zeta + outlet_zeta)) } else { None }
    }
}
