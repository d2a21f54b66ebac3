//! Signs that a system is not balanced, even where the calculated flows are within tolerance.

use super::notes::{fan_name, name_list};
use super::readings;
use super::watchlist::Watchlist;
use crate::network::{SectionId, System};
use crate::physics::air::MACH_LIMIT;
use crate::physics::fan::InstalledFan;
use crate::physics::regulator::MOST_DROP;
use crate::solver::{Circuit, Solved};
use crate::units::{Flow, Fraction, Pressure, Units, Velocity};

/// Twice its rated flow, less the rounding of a balance. A part then loses four times what it is rated for.
const FAR_BEYOND_RATING: f64 = 1.98;
/// No building's ducts and terminals lose less than this. It is assumed.
const LEAST_OF_A_BUILDING: Pressure = Pressure(5.0);
/// Ducts that lose less than this have been given no losses at all.
const NO_LOSS: Pressure = Pressure(1e-3);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Objection {
    Overspeed {
        fan: SectionId,
        speed: Fraction,
        top: Fraction,
    },
    /// The fan would need this speed to give the design flows.
    FanTooSmall {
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
    /// This outlet, and perhaps others, failed when it was last read, and has no reading with the present settings.
    Unconfirmed(SectionId),
    /// The outlets last read this share of their design total.
    MeasuredTotal(Fraction),
    Compressible(SectionId),
    /// The plate at this branch has no room.
    PlateCollides(SectionId),
    /// A part in this section carries the first flow, and is rated at the second.
    Overloaded(SectionId, Flow, Flow),
    /// The regulator in this section takes this pressure, which is more than such parts hold.
    Strained(SectionId, Pressure),
    /// The fan's pressure, which is too low to be believed.
    TooFewLosses(Pressure),
}

fn compressible(solved: &Solved) -> Option<Objection> {
    let (circuit, flows) = (&solved.circuit, &solved.solution.flows);
    let fastest: f64 = MACH_LIMIT / circuit.air.mach(Velocity(1.0));
    let slot = (0..circuit.len()).find(|&slot| flows[slot].abs() > fastest * circuit.parts(slot).area.0)?;
    Some(Objection::Compressible(circuit.id(slot)))
}

fn overloaded(solved: &Solved, watchlist: &Watchlist) -> Option<Objection> {
    let load = |&(id, rated): &(SectionId, Flow)| (solved.flow(id) / rated).abs();
    let worst = watchlist.rated.iter().max_by(|a, b| load(a).total_cmp(&load(b)))?;
    let &(id, rated) = worst;
    (load(worst) >= FAR_BEYOND_RATING).then(|| Objection::Overloaded(id, Flow(solved.flow(id).0.abs()), rated))
}

fn strained(solved: &Solved, watchlist: &Watchlist) -> Option<Objection> {
    let mut drops = watchlist.regulators.iter().map(|&(id, least)| (id, solved.throttle(id) + least));
    drops.find(|&(_, drop)| drop > MOST_DROP).map(|(id, drop)| Objection::Strained(id, drop))
}

fn too_few_losses(solved: &Solved, watchlist: &Watchlist) -> Option<Objection> {
    let pressure: Pressure = solved.solution.duties.iter().map(|duty| Pressure(duty.pressure.0.abs())).sum();
    let least: Pressure = if watchlist.is_modelled { LEAST_OF_A_BUILDING } else { NO_LOSS };
    let is_too_low: bool = pressure < least || watchlist.lacks_terminal_losses;
    (is_too_low && solved.circuit.design_flow().0 > 0.0).then_some(Objection::TooFewLosses(pressure))
}

impl Objection {
    /// The gravest that there is. Only a [`super::Verdict`] also asks whether the fan could reach its duty.
    pub fn to(system: &System, solved: &Solved) -> Option<Self> {
        Self::watching(system, solved, &Watchlist::of(system, &solved.circuit))
    }

    /// For a caller that has kept the system's watchlist.
    pub fn watching(system: &System, solved: &Solved, watchlist: &Watchlist) -> Option<Self> {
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
        compressible(solved)
            .or_else(|| readings::objection(system, solved, &watchlist.surveyed))
            .or_else(|| watchlist.colliding_plates(circuit).next().map(Self::PlateCollides))
            .or_else(|| overloaded(solved, watchlist))
            .or_else(|| strained(solved, watchlist))
            .or_else(|| too_few_losses(solved, watchlist))
    }

    pub fn section(self) -> Option<SectionId> {
        match self {
            Self::Blockage(id)
            | Self::Reading(id, _)
            | Self::Compressible(id)
            | Self::Backward(id)
            | Self::Overrun(id)
            | Self::Unconfirmed(id)
            | Self::PlateCollides(id)
            | Self::Overloaded(id, ..)
            | Self::Strained(id, _)
            | Self::Undesigned(id) => Some(id),
            Self::Overspeed { .. }
            | Self::FanTooSmall { .. }
            | Self::Stall(..)
            | Self::MeasuredTotal(_)
            | Self::TooFewLosses(_) => None,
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
            Self::FanTooSmall { fan, speed, top } => format!(
                "{} would need {} speed for the design flows, and its top speed is {}",
                fan_name(system, fan),
                units.show(speed),
                units.show_typed(top)
            ),
            Self::Unconfirmed(id) => {
                let (outlet, all) = (&system.network[id].outlet, readings::unconfirmed(system, &system.surveyed()));
                let last =
                    units.show_of(outlet.latest_reading().unwrap_or_default(), outlet.design.unwrap_or_default());
                format!(
                    "no reading confirms {} with these settings, and {name} last read {last}",
                    name_list(system, &all)
                )
            }
            Self::MeasuredTotal(share) => format!(
                "the outlets last read {} of their design total, which no damper or plate can mend; set the fan, and measure again",
                units.show(share)
            ),
            Self::PlateCollides(_) => format!("the plate at {name} is too long to be built there"),
            Self::Overloaded(_, flow, rated) => {
                format!("a part in {name} carries {}, and is rated for {}", units.show(flow), units.show(rated))
            }
            Self::Strained(_, drop) => {
                format!("the regulator in {name} takes {}, which is more than it can hold", units.show(drop))
            }
            Self::TooFewLosses(pressure) => format!(
                "the system needs only {}, so the losses of its terminals or parts are missing",
                units.show(pressure)
            ),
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
