//! Findings about each fan.

use airsplit_model::network::spacing::crowds_fan_outlet;
use airsplit_model::network::{SectionId, System};
use airsplit_model::note::{Note, capitalised, fan_name};
use airsplit_model::physics::fan::{FanPoint, InstalledFan, PressureKind};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Units;

use crate::solver::{Calculation, Solved};

struct Running<'a> {
    section: SectionId,
    name: String,
    duty: FanPoint,
    installed: Option<InstalledFan<'a>>,
    is_alone: bool,
}

impl Running<'_> {
    fn working_note(&self, units: Units) -> Option<Note> {
        let (name, flow) = (&self.name, self.duty.flow);
        let text = if flow.0 < 0.0 {
            format!(
                "{name} is driven backward by another, at {}. What it resists there is assumed. Give it more pressure, or fit a backdraught damper.",
                units.show(-flow)
            )
        } else if !self.is_alone && self.installed.is_some_and(|fan| fan.is_overrun(flow)) {
            format!(
                "{name} is driven past the end of its curve by another, at {}. What it resists there is assumed. Choose a larger fan, or add points.",
                units.show(flow)
            )
        } else if !self.is_alone && self.duty.pressure.0 < -1e-3 {
            format!(
                "{name} holds the air back by {}: the other fans would drive more through it.",
                units.show(-self.duty.pressure)
            )
        } else {
            let peak = self.installed?.stall_peak()?;
            if flow >= peak {
                let text = format!(
                    "{name} curve has a stall hump at {}. The operating point is clear of it; do not throttle below that flow.",
                    units.show(peak)
                );
                return Some(if self.is_alone {
                    Note::warning(None, text)
                } else {
                    Note::remark(format!("{name} runs clear of its curve's hump, at {}.", units.show(peak)))
                });
            }
            format!(
                "{name} runs in its stall region, on the rising part of its curve below the hump at {}: it may surge, and other operating points may exist. Choose a smaller fan, or lower the system's resistance.",
                units.show(peak)
            )
        };
        Some(Note::warning((!self.is_alone).then_some(self.section), text))
    }

    /// Says where the fan's outlet had to be assumed.
    fn outlet_note(&self) -> Option<Note> {
        let installed = self.installed?;
        let given = match (installed.fan.curve.kind, installed.direction) {
            (PressureKind::Static, Direction::Supply) => {
                "static pressure, so the dynamic pressure in its outlet was added"
            }
            (PressureKind::Total, Direction::Exhaust) => {
                "total pressure, so it also pays for the air that leaves the fan"
            }
            _ => return None,
        };
        let curve =
            if self.is_alone { "The fan's curve".to_owned() } else { format!("{} has a curve that", self.name) };
        Some(Note::remark(format!("{curve} gives {given}. Its outlet is taken to be as large as the duct.")))
    }
}

pub fn notes(system: &System, solved: &Solved, units: Units) -> Vec<Note> {
    let (circuit, mut notes) = (&solved.circuit, Vec::new());
    for (fan, (drive, &duty)) in circuit.fans.iter().zip(&solved.solution.duties).enumerate() {
        let running = Running {
            section: drive.section,
            name: capitalised(fan_name(system, drive.section)),
            duty,
            installed: circuit.installed(fan),
            is_alone: circuit.has_one_fan(),
        };
        notes.extend(
            running.working_note(units).filter(|_| running.is_alone || solved.calculation == Calculation::Solve),
        );
        notes.extend(running.outlet_note());
        if let Some(id) = crowds_fan_outlet(&system.network, drive.section, solved.velocity(drive.section)) {
            let text = format!(
                "A fitting in {} stands within a few diameters of the outlet of {}, where the air has not settled. It \
                 loses more than its table says: move it further off, or add that loss as an own ζ.",
                system.network[id].name,
                fan_name(system, drive.section)
            );
            notes.push(Note::warning(Some(id), text));
        }
    }
    notes
}
