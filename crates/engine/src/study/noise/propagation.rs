//! Carries the sound through a system. At each node, sound goes on into every duct but the duct that it came by.
//!
//! So in a tree the sound of one fan only moves outward. With rings or several fans, the ducts that lead to those are
//! swept inward and outward until nothing worth adding is left.

use airsplit_model::network::{DuctEnd, End, Network, SectionId, System};
use airsplit_model::physics::sound::{Sound, attenuation};
use airsplit_model::physics::tee::Leg;
use airsplit_model::physics::transition::Transition;
use airsplit_model::units::Area;

use super::duct::{DuctAcoustics, SelfNoise};
use super::fans::fan_sounds;
use super::sources::SoundByCause;
use crate::solver::Solved;

/// Sound is dropped where it would add less than this share, in every band, to what has passed there. That is 0.0001
/// dB.
const NEGLIGIBLE_SHARE: f64 = 2e-5;
const MAX_SWEEPS: usize = 1000;

/// The noise of one system.
#[derive(Clone, Debug)]
pub struct SystemNoise {
    /// Each terminal with the sound power that enters the room there, in the order of a walk from the fan.
    pub terminals: Vec<(SectionId, SoundByCause)>,
}

impl SystemNoise {
    pub fn of(system: &System, solved: &Solved) -> Self {
        let id_bound = system.network.id_bound();
        let mut propagation = Propagation {
            system,
            solved,
            entrances: vec![Default::default(); id_bound],
            terminal_indices: vec![None; id_bound],
            terminals: Vec::new(),
        };
        for terminal in system.served_ends() {
            propagation.terminal_indices[terminal.index()] = Some(propagation.terminals.len());
            propagation.terminals.push((terminal, SoundByCause::default()));
        }

        propagation.run();
        let mut terminals = propagation.terminals;
        for (terminal, sound) in &mut terminals {
            DuctAcoustics::new(system, solved, *terminal, SelfNoise::Added).pass_terminal(sound);
        }
        Self { terminals }
    }
}

/// One end of a duct, as sound enters there. The sounds are large and most entrances hold none, so they are boxed.
#[derive(Clone, Default)]
struct DuctEntrance {
    /// The sound that has arrived, and has not passed the duct yet.
    waiting: Option<Box<SoundByCause>>,
    /// All the sound that has entered so far. It is kept only where sound may come again.
    passed: Option<Box<Sound>>,
    has_added_self_noise: bool,
}

struct Propagation<'a> {
    system: &'a System,
    solved: &'a Solved,
    /// By [`SectionId::index`], and then by the end that is entered.
    entrances: Vec<[DuctEntrance; 2]>,
    /// By [`SectionId::index`], the place of a section in `terminals`.
    terminal_indices: Vec<Option<usize>>,
    terminals: Vec<(SectionId, SoundByCause)>,
}

impl<'a> Propagation<'a> {
    fn run(&mut self) {
        for (section, fan_sound) in fan_sounds(self.system, self.solved) {
            for exit in End::BOTH {
                let sound = self.enter(DuctEnd { section, end: exit.other() }).sound_from_fan(fan_sound, exit);
                self.arrive(DuctEnd { section, end: exit }, &sound);
            }
        }

        let outward = self.system.network.walk();
        let two_way_ducts = ducts_to_rings_and_fans(&self.system.network, &outward);
        for _ in 0..MAX_SWEEPS {
            let mut has_moved = false;
            for &section in two_way_ducts.iter().rev() {
                has_moved |= self.pass_unless_negligible(DuctEnd { section, end: End::Far });
            }
            for &section in &two_way_ducts {
                has_moved |= self.pass_unless_negligible(DuctEnd { section, end: End::Near });
            }
            if !has_moved {
                break;
            }
        }

        for section in outward {
            self.pass(DuctEnd { section, end: End::Near });
        }
    }

    fn entrance(&mut self, port: DuctEnd) -> &mut DuctEntrance {
        &mut self.entrances[port.section.index()][port.end as usize]
    }

    /// A duct adds its own noise once in each direction.
    fn enter(&mut self, port: DuctEnd) -> DuctAcoustics<'a> {
        let entrance = self.entrance(port);
        let self_noise = if entrance.has_added_self_noise { SelfNoise::AlreadyCounted } else { SelfNoise::Added };
        entrance.has_added_self_noise = true;
        DuctAcoustics::new(self.system, self.solved, port.section, self_noise)
    }

    /// Passes the sound that waits at `port` through its duct.
    fn pass(&mut self, port: DuctEnd) {
        let Some(mut sound) = self.entrance(port).waiting.take() else { return };
        let exit = port.end.other();
        self.enter(port).pass(&mut sound, exit);
        self.arrive(DuctEnd { section: port.section, end: exit }, &sound);
    }

    /// Returns whether enough sound was waiting to be worth passing.
    fn pass_unless_negligible(&mut self, port: DuctEnd) -> bool {
        let entrance = self.entrance(port);
        let Some(waiting) = entrance.waiting.as_ref().map(|waiting| waiting.total()) else { return false };
        if entrance.passed.as_deref().is_some_and(|&passed| waiting.is_within(passed * NEGLIGIBLE_SHARE)) {
            return false;
        }
        **entrance.passed.get_or_insert_default() += waiting;
        self.pass(port);
        true
    }

    /// Takes the sound that has come to the end of a duct into the terminal there, or into the other ducts of the node.
    fn arrive(&mut self, from: DuctEnd, sound: &SoundByCause) {
        let network = &self.system.network;
        if !network.is_open_at(from.section, from.end) {
            self.divide_at_node(from, sound);
        } else if network.open_end(from.section) == Some(from.end)
            && let Some(index) = self.terminal_indices[from.section.index()]
        {
            let (_, at_terminal) = &mut self.terminals[index];
            at_terminal.add(sound);
        }
    }

    fn divide_at_node(&mut self, from: DuctEnd, sound: &SoundByCause) {
        let system = self.system;
        let network = &system.network;
        let area = |port: DuctEnd| network[port.section].shape.area();
        let common = network.common_port(from);
        let is_tee = network.ports_with(from).any(|port| port != common && network.leg_at(port, common) == Leg::Branch);
        let outgoing_area: Area = network.ports_with(from).filter(|&port| port != from).map(area).sum();

        for port in network.ports_with(from).filter(|&port| port != from) {
            let mut share = sound.scaled(attenuation::junction_share(area(port), outgoing_area));
            if is_tee {
                // The tee's own noise is added once, with the first sound that comes this way.
                let entrance = self.entrance(port);
                if !entrance.has_added_self_noise && entrance.waiting.is_none() {
                    let duct = DuctAcoustics::new(system, self.solved, port.section, SelfNoise::Added);
                    duct.add_tee_noise(&mut share, port, common);
                }
            } else {
                // Of the two ducts of a plain joint, the leg holds the transition.
                let leg = if port == common { from } else { port };
                if matches!(network.inlet(leg).transition, Transition::Sudden(_)) {
                    share.attenuate(attenuation::size_change(network[from.section].shape, area(port) / area(from)));
                }
            }
            self.entrance(port).waiting.get_or_insert_default().add(&share);
        }
    }
}

/// The sections that have a ring or a fan in them or beyond them, in the order of the walk `outward`. Sound can pass
/// these sections in both directions.
fn ducts_to_rings_and_fans(network: &Network, outward: &[SectionId]) -> Vec<SectionId> {
    let mut leads_there = vec![false; network.id_bound()];
    for &id in outward.iter().rev() {
        leads_there[id.index()] |= network.is_on_ring(id) || network.has_fan(id);
        if let Some(parent) = network.parent(id) {
            leads_there[parent.index()] |= leads_there[id.index()];
        }
    }
    outward.iter().copied().filter(|id| leads_there[id.index()]).collect()
}
