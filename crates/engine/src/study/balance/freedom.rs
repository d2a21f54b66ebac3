//! Which controls balancing may move, and where they start from.

use airsplit_model::network::{ControlKind, Lock, SectionId, Setting, System};
use airsplit_model::physics::damper;
use airsplit_model::physics::separator::Gate;

use crate::solver::{Circuit, Tail};

/// The controls that balancing may move, by slot.
#[derive(Clone, Debug)]
pub struct Freedom {
    pub(super) dampers: Vec<bool>,
    gates: Vec<bool>,
    /// Where they stood before.
    pub(super) found: Vec<(usize, Setting)>,
}

impl Freedom {
    /// A control that leads only to free ends has nothing to aim at and stays as it is, unless those share their side of the
    /// fan with outlets, as a mixing box's intake does.
    pub fn of(system: &System, circuit: &Circuit) -> Self {
        let is_served = system.network.served_sides();
        let mut has_aim = vec![false; circuit.len()];
        for slot in (0..circuit.len()).rev() {
            has_aim[slot] |= match circuit.parts(slot).tail {
                Tail::Outlet | Tail::Tie => true,
                Tail::Free => is_served[circuit.parts(slot).direction as usize],
                Tail::Junction => false,
            };
            has_aim[circuit.parent(slot)] |= has_aim[slot];
        }
        let free = |kind: ControlKind| -> Vec<bool> {
            let is_free = |slot: usize| matches!(system.network[circuit.id(slot)].control(kind), Some((_, Lock::Free)));
            (0..circuit.len())
                .map(|slot| {
                    is_free(slot)
                        && circuit.control_slot(circuit.id(slot), kind) == slot
                        && (has_aim[slot] || kind == ControlKind::Separator)
                })
                .collect()
        };
        let mut free =
            Self { dampers: free(ControlKind::Damper), gates: free(ControlKind::Separator), found: Vec::new() };
        free.found = free.controls().filter_map(|(slot, kind)| Some((slot, circuit.setting(slot, kind)?))).collect();
        free
    }

    /// Only these controls, which the circuit need not have yet: balancing places them.
    pub fn only(kind: ControlKind, sections: &[SectionId], circuit: &Circuit) -> Self {
        let mut free: Self =
            Self { dampers: vec![false; circuit.len()], gates: vec![false; circuit.len()], found: Vec::new() };
        let marks = if kind == ControlKind::Damper { &mut free.dampers } else { &mut free.gates };
        sections.iter().for_each(|&id| marks[circuit.control_slot(id, kind)] = true);
        free
    }

    pub(super) fn controls(&self) -> impl Iterator<Item = (usize, ControlKind)> + '_ {
        [(&self.dampers, ControlKind::Damper), (&self.gates, ControlKind::Separator)]
            .into_iter()
            .flat_map(|(free, kind)| (0..free.len()).filter(|&slot| free[slot]).map(move |slot| (slot, kind)))
    }

    pub(super) fn throttles_free_end(&self, circuit: &Circuit) -> bool {
        let toward_stem = |end: usize| {
            std::iter::successors(Some(end), |&slot| {
                Some(circuit.parent(slot)).filter(|&parent| parent != slot && !circuit.is_core(parent))
            })
        };
        let mut ends = (0..circuit.len()).filter(|&slot| circuit.parts(slot).tail == Tail::Free);
        circuit.has_free_ends() && ends.any(|end| toward_stem(end).any(|slot| self.dampers[slot]))
    }

    /// The branch and the run of a free separator at the end of `trunk`, if air passes both.
    pub(super) fn gate_after(&self, circuit: &Circuit, trunk: usize) -> Option<(usize, usize)> {
        let legs = circuit.children(trunk);
        let (branch, run) = (legs.start, legs.start + 1);
        (legs.len() == 2 && self.gates[branch] && circuit.is_open(branch) && circuit.is_open(run))
            .then_some((branch, run))
    }
}

/// Opens every free control, except those that can shut off ducts that are to get no air.
pub(super) fn reset(circuit: &mut Circuit, free: &Freedom) {
    for (slot, kind) in free.controls() {
        let is_idle = |slot: usize| -> bool {
            circuit.parts(slot).design.0 == 0.0 && !circuit.is_core(slot) && circuit.parts(slot).tail != Tail::Free
        };
        let setting = match kind {
            ControlKind::Damper => Setting::Blade(if is_idle(slot) { damper::SHUT } else { damper::OPEN }),
            ControlKind::Separator if is_idle(slot) => Setting::Gate(Gate(0.0)),
            ControlKind::Separator if circuit.run_beside(slot).is_none_or(is_idle) => Setting::Gate(Gate::FULL),
            ControlKind::Separator => Setting::Gate(Gate(0.5)),
        };
        circuit.place(slot, setting);
    }
    circuit.find_open();
}

/// Rounds the free controls as a file would, so that a result is that of the saved system. Returns their settings.
pub fn round_settings(circuit: &mut Circuit, free: &Freedom) -> Vec<(SectionId, Setting)> {
    let rounded =
        |(slot, kind): (usize, ControlKind)| Some((circuit.id(slot), circuit.setting(slot, kind)?.storable()));
    let settings: Vec<(SectionId, Setting)> = free.controls().filter_map(rounded).collect();
    settings.iter().for_each(|&(id, setting)| circuit.place_at(id, setting));
    circuit.find_open();
    settings
}
