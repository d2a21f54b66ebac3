//! Signs that a system is not balanced, even where the calculated flows are within tolerance.

use super::notes::fan_name;
use crate::network::{SectionId, System};
use crate::physics::air::MACH_LIMIT;
use crate::physics::fan::InstalledFan;
use crate::solver::{Circuit, Solved};
use crate::units::{Flow, Fraction, Units, Velocity};

/// More ζ than a grille or a kinked flexible duct explains, if it is also this many times the section's own.
const BLOCKING_ZETA: f64 = 15.0;
const BLOCKING_FACTOR: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Objection {
    Overspeed {
        fan: SectionId,
        speed: Fraction,
        top: Fraction,
    },
    /// The fan runs below the hump at this flow.
    Stall(SectionId, Flow),
    /// Another fan drives the one in this section backward.
    Backward(SectionId),
    /// Or past the end of its curve.
    Overrun(SectionId),
    /// This outlet has no design flow, and the others do not settle it.
    Undesigned(SectionId),
    /// Its site correction is that of a blockage.
    Blockage(SectionId),
    /// It was measured outside tolerance, at this flow.
    Reading(SectionId, Flow),
    Compressible(SectionId),
}

fn of_section(system: &System, solved: &Solved, slot: usize) -> Option<Objection> {
    let (circuit, id): (&Circuit, SectionId) = (&solved.circuit, solved.circuit.id(slot));
    let (section, parts) = (&system.network[id], circuit.parts(slot));
    if let Some(correction) = section.rare.correction.filter(|zeta| zeta.0 > BLOCKING_ZETA) {
        let all: f64 =
            (parts.fittings.forward + parts.open_end.forward + parts.damper) / circuit.air.dynamic_factor(parts.area);
        if correction.0 > BLOCKING_FACTOR * (all - correction.0) {
            return Some(Objection::Blockage(id));
        }
    }
    if let Some(measured) = section.outlet.measured.filter(|_| circuit.is_outlet(slot) && parts.design.0 > 0.0)
        && (measured / parts.design - 1.0).abs() > system.shared.tolerance.0.max(system.shared.reading_spread.0) + 1e-9
    {
        return Some(Objection::Reading(id, measured));
    }
    (circuit.air.mach(solved.velocity(id)) > MACH_LIMIT).then_some(Objection::Compressible(id))
}

impl Objection {
    /// The gravest that there is.
    pub fn to(system: &System, solved: &Solved) -> Option<Self> {
        Self::to_surveyed(system, solved, &system.surveyed())
    }

    /// For a caller that has kept the system's [`System::surveyed`].
    pub fn to_surveyed(system: &System, solved: &Solved, surveyed: &[SectionId]) -> Option<Self> {
        let circuit: &Circuit = &solved.circuit;
        for (index, (drive, duty)) in circuit.fans.iter().zip(&solved.solution.duties).enumerate() {
            if duty.flow.0 < 0.0 {
                return Some(Self::Backward(drive.section));
            }
            let Some(installed @ InstalledFan { fan, .. }) = circuit.installed(index) else { continue };
            if !circuit.has_one_fan() && installed.is_overrun(duty.flow) {
                return Some(Self::Overrun(drive.section));
            }
            if !fan.can_run_at(fan.speed) {
                return Some(Self::Overspeed { fan: drive.section, speed: fan.speed, top: fan.top_speed });
            }
            if let Some(peak) = installed.stall_peak().filter(|&peak| duty.flow < peak) {
                return Some(Self::Stall(drive.section, peak));
            }
        }
        if circuit.has_free_ends()
            && let Some(&id) = system.network.undesigned().first()
        {
            return Some(Self::Undesigned(id));
        }
        Self::among(system, solved, surveyed).first().copied()
    }

    /// The readings come last, the furthest from design first.
    pub fn to_sections(system: &System, solved: &Solved) -> Vec<Self> {
        Self::among(system, solved, &system.surveyed())
    }

    /// It reads no other section of the document, which would be most of a drag's frame.
    fn among(system: &System, solved: &Solved, surveyed: &[SectionId]) -> Vec<Self> {
        let (circuit, flows) = (&solved.circuit, &solved.solution.flows);
        let may_be_fast = 0.5 * MACH_LIMIT / circuit.air.mach(Velocity(1.0));
        let fast = (0..circuit.len()).filter(|&slot| flows[slot].abs() > may_be_fast * circuit.parts(slot).area.0);
        let mut slots: Vec<usize> =
            fast.filter(|&slot| circuit.is_main(slot)).chain(surveyed.iter().map(|&id| circuit.slot(id))).collect();
        slots.sort_unstable();
        slots.dedup();
        let mut all: Vec<Self> = slots.into_iter().filter_map(|slot| of_section(system, solved, slot)).collect();
        let gravity = |objection: &Self| match *objection {
            Self::Reading(id, measured) => (measured / solved.design(id) - 1.0).abs(),
            _ => f64::INFINITY,
        };
        all.sort_by(|a, b| gravity(b).total_cmp(&gravity(a)));
        all
    }

    pub fn section(self) -> Option<SectionId> {
        match self {
            Self::Blockage(id)
            | Self::Reading(id, _)
            | Self::Compressible(id)
            | Self::Backward(id)
            | Self::Overrun(id)
            | Self::Undesigned(id) => Some(id),
            Self::Overspeed { .. } | Self::Stall(..) => None,
        }
    }

    /// In lower case, without a full stop.
    pub fn clause(self, system: &System, units: Units) -> String {
        let name: &str = self.section().map_or("", |id| &system.network[id].name);
        match self {
            Self::Overspeed { fan, speed, top } => {
                format!(
                    "{} runs at {}, past its top speed of {}",
                    fan_name(system, fan),
                    units.show(speed),
                    units.show_typed(top)
                )
            }
            Self::Backward(fan) => format!("{} is driven backward", fan_name(system, fan)),
            Self::Overrun(fan) => format!("{} is driven past the end of its curve", fan_name(system, fan)),
            Self::Undesigned(_) => format!("{name} has no design flow to judge it by"),
            Self::Stall(fan, peak) => {
                format!("{} runs in its stall region, below {}", fan_name(system, fan), units.show(peak))
            }
            Self::Blockage(_) => format!("the site readings point to a blockage in {name}"),
            Self::Reading(id, measured) => {
                let design: Flow = system.network[id].outlet.design.unwrap_or_default();
                format!("{name} was measured at {}", units.show_of(measured, design))
            }
            Self::Compressible(_) => format!("the air in {name} is too fast for this calculation"),
        }
    }
}
