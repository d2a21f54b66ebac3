//! The coefficients that may be wrong, and by how much.

use airsplit_model::network::System;
use airsplit_model::network::spacing::{Spot, clearances};
use foldhash::HashSet;

use crate::solver::{BothWays, Circuit, Junction, Parts, Variation, fitting_coefficient};

/// One uncertain coefficient.
pub struct Uncertain {
    pub slot: usize,
    pub name: &'static str,
    pub spread: f64,
    /// None for the junction into the section.
    resistance: Option<BothWays>,
}

impl Uncertain {
    /// In each of N trials it is off by its offset times its spread.
    #[inline(always)]
    pub fn apply<const N: usize>(&self, variations: &mut [Variation; N], offsets: [f64; N]) {
        let trials = variations.iter_mut().zip(offsets.iter().map(|offset| offset * self.spread));
        match self.resistance {
            Some(resistance) => trials.for_each(|(it, error)| it.fittings = it.fittings.plus(resistance.times(error))),
            None => trials.for_each(|(it, error)| it.junction_scale = 1.0 + error),
        }
    }

    /// The pressure that it puts in doubt.
    pub fn at_stake(&self, circuit: &Circuit, flows: &[f64]) -> f64 {
        let (own, common) = (flows[self.slot], flows[circuit.parent(self.slot)]);
        let loss =
            self.resistance.map_or_else(|| circuit.parts(self.slot).junction_loss(common, own), |it| it.loss(own));
        self.spread * loss.abs()
    }
}

/// By slot.
pub fn uncertain(system: &System, circuit: &Circuit) -> Vec<Uncertain> {
    let (settled, crowded) = (system.shared.uncertainty.settled.0, system.shared.uncertainty.crowded.0);
    let mut found: Vec<Uncertain> = Vec::new();
    let fitting = |slot: usize, index: usize, spread: f64| -> Uncertain {
        let (section, parts) = (&system.network[circuit.id(slot)], circuit.parts(slot));
        let kind = section.fittings[index].kind;
        let zeta = fitting_coefficient(
            kind,
            section,
            parts.design,
            (circuit.air, &system.shared),
            system.network.direction(circuit.id(slot)),
        )
        .zeta;
        Uncertain {
            slot,
            name: kind.name(),
            spread,
            resistance: Some(zeta.times(circuit.air.dynamic_factor(parts.area))),
        }
    };
    // What has no mark of its own still varies as a settled fitting does.
    let mut junction_spread = vec![settled; circuit.len()];
    let mut marked: HashSet<(usize, usize)> = HashSet::default();
    for clearance in clearances(system) {
        let slot = circuit.slot(clearance.section);
        let (parts, spread) = (circuit.parts(slot), settled + (crowded - settled) * clearance.crowding());
        let own = |name: &'static str, resistance: BothWays| -> Uncertain {
            Uncertain { slot, name, spread, resistance: Some(resistance) }
        };
        match clearance.spot {
            Spot::Junction => junction_spread[slot] = spread,
            Spot::Fitting(index) => {
                marked.insert((slot, index));
                found.push(fitting(slot, index, spread));
            }
            Spot::Damper => found.push(own("Damper", BothWays::same(parts.damper))),
            // A terminal's rating does not depend on the straight duct before it, any more than a rated part's.
            Spot::OpenEnd if system.network[clearance.section].outlet.terminal.is_some() => {
                found.push(Uncertain { spread: settled, ..own("Terminal", parts.open_end) })
            }
            Spot::OpenEnd => found.push(own("Open end", parts.open_end)),
            Spot::Group => {}
        }
    }
    for slot in 0..circuit.len() {
        let (section, is_main) = (&system.network[circuit.id(slot)], circuit.is_main(slot));
        found.extend(
            section
                .ungrouped_fittings()
                .filter(|&(index, _)| is_main && !marked.contains(&(slot, index)))
                .map(|(index, _)| fitting(slot, index, settled)),
        );
        found.extend(section.group_zeta.filter(|_| is_main).map(|zeta| {
            let resistance = BothWays::same(zeta.0 * circuit.air.dynamic_factor(circuit.parts(slot).area));
            Uncertain { slot, name: "Group of fittings", spread: settled, resistance: Some(resistance) }
        }));
        if !circuit.is_root(slot) {
            let name = match circuit.parts(slot) {
                parts if parts.gate().is_some() => "Separator",
                Parts { junction: Junction::Plate(_) | Junction::Passage(_), .. } => "Separator's run",
                _ => "Junction",
            };
            found.push(Uncertain { slot, name, spread: junction_spread[circuit.parent(slot)], resistance: None });
        }
    }
    found.retain(|coefficient| circuit.is_open(coefficient.slot) && !circuit.parts(coefficient.slot).is_shut());
    found.sort_by_key(|coefficient| coefficient.slot);
    found
}
