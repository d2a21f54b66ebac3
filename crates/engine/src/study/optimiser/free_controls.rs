//! The controls that balancing may move, and the settings that they start from.

use airsplit_model::network::{Control, ControlKind, Lock, SectionId, Setting, System};
use airsplit_model::physics::damper;
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::separator::Gate;

use crate::solver::{Circuit, Inflows, SlotBottom};

/// The controls of a circuit that balancing may move.
#[derive(Clone, Debug)]
pub struct FreeControls {
    /// For each slot, whether it has a free damper.
    dampers: Vec<bool>,
    /// For each slot, whether it is the branch of a free separator.
    separators: Vec<bool>,
    /// The slot and the setting of each free control before balancing.
    pub(super) original_settings: Vec<(usize, Setting)>,
}

/// The slots of the two legs between which a separator divides the air.
#[derive(Clone, Copy)]
pub(super) struct SeparatorLegs {
    pub branch: usize,
    pub run: usize,
}

/// What a separator's plate loses in each leg, in Pa.
pub(super) struct PlateLosses {
    pub branch: f64,
    pub run: f64,
}

impl SeparatorLegs {
    /// What the plate would lose at `gate`, if the flows and the wake that reaches it stayed as they are.
    pub fn losses(self, circuit: &Circuit, gate: Gate, flows: &[f64], inflows: &Inflows) -> PlateLosses {
        let inflow = inflows.at(circuit.parent(self.branch));
        let (branch, run) = circuit.plate_losses((self.branch, self.run), gate, flows, inflow);
        PlateLosses { branch, run }
    }
}

impl FreeControls {
    fn none(circuit: &Circuit) -> Self {
        Self {
            dampers: vec![false; circuit.len()],
            separators: vec![false; circuit.len()],
            original_settings: Vec::new(),
        }
    }

    /// Frees every control that is not locked, except for dampers that can do nothing for any outlet.
    /// A control in ducts that the case in force shuts off keeps its setting, since the other cases need it.
    pub fn of(system: &System, circuit: &Circuit) -> Self {
        Self::outside(system, circuit, &system.network.cut_off_from_fans())
    }

    /// For a balance of all cases together, in which the controls of shut ducts move too.
    pub(crate) fn for_all_cases(system: &System, circuit: &Circuit) -> Self {
        Self::outside(system, circuit, &vec![false; system.network.id_bound()])
    }

    fn outside(system: &System, circuit: &Circuit, is_cut_off: &[bool]) -> Self {
        let affects_outlets = slots_that_affect_outlets(system, circuit);
        let is_unlocked = |slot: usize, kind: ControlKind| {
            let id = circuit.id(slot);
            matches!(system.network[id].control(kind), Some((_, Lock::Free)))
                && !serves_shut_duct(system, id, kind, is_cut_off)
                && circuit.control_slot(id, kind) == slot
        };

        let mut free = Self::none(circuit);
        for (slot, affects_outlets) in affects_outlets.into_iter().enumerate() {
            free.dampers[slot] =
                affects_outlets && !system.case_sets_damper(circuit.id(slot)) && is_unlocked(slot, ControlKind::Damper);
            free.separators[slot] = is_unlocked(slot, ControlKind::Separator);
        }
        free.original_settings = free.settings(circuit);
        free
    }

    /// Leaves these controls as they are set.
    pub(crate) fn hold(&mut self, circuit: &Circuit, controls: impl IntoIterator<Item = Control>) {
        for Control { section, kind } in controls {
            let slot = circuit.control_slot(section, kind);
            match kind {
                ControlKind::Damper => self.dampers[slot] = false,
                ControlKind::Separator => self.separators[slot] = false,
            }
        }
        self.original_settings = self.settings(circuit);
    }

    /// Each free control's slot, and the setting that it has in `circuit`.
    pub fn settings(&self, circuit: &Circuit) -> Vec<(usize, Setting)> {
        self.controls().filter_map(|(slot, kind)| Some((slot, circuit.setting(slot, kind)?))).collect()
    }

    /// Frees one kind of control in the given sections. The circuit need not have these controls: balancing adds them.
    pub(crate) fn only(kind: ControlKind, sections: &[SectionId], circuit: &Circuit) -> Self {
        let mut free = Self::none(circuit);
        for &section in sections {
            let slot = circuit.control_slot(section, kind);
            match kind {
                ControlKind::Damper => free.dampers[slot] = true,
                ControlKind::Separator => free.separators[slot] = true,
            }
        }
        free
    }

    pub(crate) fn has_rings(&self, circuit: &Circuit) -> bool {
        self.controls().any(|(slot, kind)| kind == ControlKind::Damper && circuit.parts(slot).blades == Blades::Rings)
    }

    pub(super) fn has(&self, slot: usize, kind: ControlKind) -> bool {
        match kind {
            ControlKind::Damper => self.dampers[slot],
            ControlKind::Separator => self.separators[slot],
        }
    }

    /// The slot and the kind of each free control. The dampers come first.
    pub(crate) fn controls(&self) -> impl Iterator<Item = (usize, ControlKind)> + '_ {
        let slots = 0..self.dampers.len();
        let dampers = slots.clone().filter(|&slot| self.dampers[slot]).map(|slot| (slot, ControlKind::Damper));
        let separators = slots.filter(|&slot| self.separators[slot]).map(|slot| (slot, ControlKind::Separator));
        dampers.chain(separators)
    }

    pub(super) fn has_damper(&self, slot: usize) -> bool {
        self.dampers[slot]
    }

    /// The legs of the free separator at the end of `trunk`, if there is such a separator and air passes both legs.
    pub(super) fn separator_after(&self, circuit: &Circuit, trunk: usize) -> Option<SeparatorLegs> {
        let children = circuit.children(trunk);
        let legs = SeparatorLegs { branch: children.start, run: children.start + 1 };
        let is_free = children.len() == 2 && self.separators[legs.branch];
        if is_free && circuit.is_open(legs.branch) && circuit.is_open(legs.run) { Some(legs) } else { None }
    }

    /// Whether a free damper lies on the way to an open end that has no design flow.
    pub(super) fn can_throttle_free_end(&self, circuit: &Circuit) -> bool {
        if !circuit.has_free_ends() {
            return false;
        }
        for end in (0..circuit.len()).filter(|&slot| circuit.parts(slot).bottom == SlotBottom::FreeEnd) {
            let mut slot = end;
            while !self.dampers[slot] && !circuit.is_root(slot) && !circuit.is_meshed(circuit.parent(slot)) {
                slot = circuit.parent(slot);
            }
            if self.dampers[slot] {
                return true;
            }
        }
        false
    }

    /// Gives every free control its starting setting. That is open, unless the control can shut off a duct that is
    /// meant to get no air.
    pub(crate) fn reset(&self, circuit: &mut Circuit) {
        for (slot, kind) in self.controls() {
            let setting = match kind {
                ControlKind::Damper if wants_no_air(circuit, slot) => Setting::Blade(damper::SHUT),
                ControlKind::Damper => Setting::Blade(damper::OPEN),
                ControlKind::Separator if wants_no_air(circuit, slot) => Setting::Gate(Gate(0.0)),
                ControlKind::Separator => match circuit.run_beside(slot) {
                    Some(run) if !wants_no_air(circuit, run) => Setting::Gate(Gate(0.5)),
                    _ => Setting::Gate(Gate::FULL),
                },
            };
            circuit.place(slot, setting);
        }
        circuit.find_open();
    }

    /// Rounds the free controls to the digits that a file stores, so that a saved project gives the same result as the
    /// balance did. Returns the rounded settings.
    pub(crate) fn round_for_storage(&self, circuit: &mut Circuit) -> Vec<(SectionId, Setting)> {
        let mut settings = Vec::new();
        for (slot, kind) in self.controls() {
            if let Some(setting) = circuit.setting(slot, kind) {
                settings.push((circuit.id(slot), setting.storable()));
                circuit.place(slot, setting.storable());
            }
        }
        circuit.find_open();
        settings
    }
}

/// A separator serves the run beside its branch too.
pub(crate) fn serves_shut_duct(system: &System, id: SectionId, kind: ControlKind, is_cut_off: &[bool]) -> bool {
    let run = system.network.parent(id).and_then(|trunk| system.network.run(trunk));
    is_cut_off[id.index()] || (kind == ControlKind::Separator && run.is_some_and(|run| is_cut_off[run.index()]))
}

fn wants_no_air(circuit: &Circuit, slot: usize) -> bool {
    let parts = circuit.parts(slot);
    parts.design.0 == 0.0 && !circuit.is_meshed(slot) && parts.bottom != SlotBottom::FreeEnd
}

/// For each slot, whether throttling it changes how the outlets share the air.
///
/// That is not so for a duct that leads only to ends without a design flow, unless those ends share their side of the
/// fan with outlets, as the intake of a mixing box does.
fn slots_that_affect_outlets(system: &System, circuit: &Circuit) -> Vec<bool> {
    let side_has_outlets = system.network.served_sides();
    let mut affects_outlets = vec![false; circuit.len()];
    for slot in (0..circuit.len()).rev() {
        let parts = circuit.parts(slot);
        affects_outlets[slot] |= match parts.bottom {
            SlotBottom::Outlet | SlotBottom::CutEdge => true,
            SlotBottom::FreeEnd => side_has_outlets[parts.direction as usize],
            SlotBottom::Junction => false,
        };
        affects_outlets[circuit.parent(slot)] |= affects_outlets[slot];
    }
    affects_outlets
}
