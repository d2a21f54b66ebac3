//! The way of the sound through a system. At each node it goes on into every duct but the one that it came by.
//!
//! So one fan's sound only moves outward through a tree. With rings or several fans, the ducts that lead to those are
//! swept inward and outward until nothing worth adding is left.

use airsplit_model::network::{End, Network, Port, SectionId, System};
use airsplit_model::physics::sound::{Sound, attenuation};
use airsplit_model::physics::tee::Leg;
use airsplit_model::physics::transition::Transition;
use airsplit_model::units::Area;

use super::along::{Duct, Voice, fan_sounds};
use super::mix::Mix;
use crate::solver::Solved;

/// Sound is left where it would add less than this share, in every band, to what has passed there: 0.0001 dB.
const NEGLIGIBLE: f64 = 2e-5;
const MOST_SWEEPS: usize = 1000;

/// The sound power that enters the room at each terminal.
#[derive(Clone, Debug)]
pub struct Noise {
    /// In walking order.
    pub terminals: Vec<(SectionId, Mix)>,
}

/// One duct, as sound enters it by one end.
#[derive(Clone, Default)]
struct Way {
    waiting: Option<Box<Mix>>,
    /// Kept only where sound may come again.
    passed: Option<Box<Sound>>,
    has_sounded: bool,
}

struct Spreading<'a> {
    system: &'a System,
    solved: &'a Solved,
    /// By [`SectionId::index`], and by the end that is entered.
    ways: Vec<[Way; 2]>,
    /// By [`SectionId::index`]: its place among the terminals.
    places: Vec<Option<u32>>,
    terminals: Vec<(SectionId, Mix)>,
}

/// Those of `order` that have a ring or a fan in them, or beyond them.
fn through_ducts(network: &Network, order: &[SectionId]) -> Vec<SectionId> {
    let mut is_through = vec![false; network.id_bound()];
    for &id in order.iter().rev() {
        is_through[id.index()] |= network.is_on_ring(id) || network.has_fan(id);
        if let Some(parent) = network.parent(id) {
            is_through[parent.index()] |= is_through[id.index()];
        }
    }
    order.iter().copied().filter(|id| is_through[id.index()]).collect()
}

impl<'a> Spreading<'a> {
    fn way(&mut self, port: Port) -> &mut Way {
        &mut self.ways[port.section.index()][port.end as usize]
    }

    /// A duct adds its own noise once in each direction.
    fn enter(&mut self, port: Port) -> Duct<'a> {
        let has_sounded = std::mem::replace(&mut self.way(port).has_sounded, true);
        Duct::new(self.system, self.solved, port.section, if has_sounded { Voice::Counted } else { Voice::Heard })
    }

    /// Shares out what has come to the end of a duct.
    fn arrive(&mut self, entry: Port, mix: &Mix) {
        let (system, network) = (self.system, &self.system.network);
        if network.is_open_at(entry.section, entry.end) {
            let place =
                self.places[entry.section.index()].filter(|_| network.open_end(entry.section) == Some(entry.end));
            return place.into_iter().for_each(|place| self.terminals[place as usize].1.join(mix));
        }
        let (common, area) = (network.common_port(entry), |port: Port| network[port.section].shape.area());
        let leaving = || network.ports_with(entry).filter(|&port| port != entry);
        let outgoing: Area = leaving().map(area).sum();
        let is_tee = network.ports_with(entry).any(|it| it != common && network.leg_at(it, common) == Leg::Branch);
        for port in leaving() {
            let mut mix = mix.scaled(attenuation::junction_share(area(port), outgoing));
            let way = self.way(port);
            if !is_tee
                && matches!(network.inlet(if port == common { entry } else { port }).transition, Transition::Sudden(_))
            {
                mix.pass(Sound::transmission(attenuation::size_change(
                    network[entry.section].shape,
                    area(port) / area(entry),
                )));
            } else if is_tee && !way.has_sounded && way.waiting.is_none() {
                Duct::new(system, self.solved, port.section, Voice::Heard).leave_tee(&mut mix, port, common);
            }
            self.way(port).waiting.get_or_insert_default().join(&mix);
        }
    }

    fn pass(&mut self, port: Port) {
        let (Some(mut mix), exit) = (self.way(port).waiting.take(), Port { end: port.end.other(), ..port }) else {
            return;
        };
        self.enter(port).pass(&mut mix, exit.end);
        self.arrive(exit, &mix);
    }

    /// Returns whether there was enough to pass.
    fn pass_again(&mut self, port: Port) -> bool {
        let Way { waiting: Some(waiting), passed, .. } = self.way(port) else { return false };
        if passed.as_deref().is_some_and(|&passed| waiting.total().is_within(passed * NEGLIGIBLE)) {
            return false;
        }
        **passed.get_or_insert_default() += waiting.total();
        self.pass(port);
        true
    }

    fn spread(&mut self) {
        for (section, sound) in fan_sounds(self.system, self.solved) {
            for end in End::BOTH {
                let mix = self.enter(Port { section, end: end.other() }).leave_fan(sound, end);
                self.arrive(Port { section, end }, &mix);
            }
        }
        let order = self.system.network.walk();
        let through = through_ducts(&self.system.network, &order);
        for _ in 0..MOST_SWEEPS {
            let inward = through.iter().rev().map(|&section| Port { section, end: End::Far });
            let outward = through.iter().map(|&section| Port { section, end: End::Near });
            if inward.chain(outward).filter(|&port| self.pass_again(port)).count() == 0 {
                break;
            }
        }
        order.into_iter().for_each(|section| self.pass(Port { section, end: End::Near }));
    }
}

impl Noise {
    pub fn of(system: &System, solved: &Solved) -> Self {
        let (ids, bound) = (system.served_ends(), system.network.id_bound());
        let mut places: Vec<Option<u32>> = vec![None; bound];
        ids.iter().zip(0..).for_each(|(id, place)| places[id.index()] = Some(place));
        let terminals: Vec<(SectionId, Mix)> = ids.into_iter().map(|id| (id, Mix::default())).collect();
        let mut spreading = Spreading { system, solved, ways: vec![Default::default(); bound], places, terminals };
        spreading.spread();
        for (id, mix) in &mut spreading.terminals {
            Duct::new(system, solved, *id, Voice::Heard).leave_terminal(mix);
        }
        Self { terminals: spreading.terminals }
    }
}
