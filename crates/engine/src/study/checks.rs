//! Looks for what stands against "Balanced".

use airsplit_model::network::{SectionId, System};
use airsplit_model::physics::air::MACH_LIMIT;
use airsplit_model::physics::fan::InstalledFan;
use airsplit_model::physics::regulator::MOST_DROP;
use airsplit_model::units::{Flow, Pressure, Velocity};

use super::objection::Objection;
use super::readings;
use super::watchlist::Watchlist;
use crate::solver::Solved;

/// Twice its rated flow, less the rounding of a balance. A part then loses four times what it is rated for.
const FAR_BEYOND_RATING: f64 = 1.98;
/// No building's ducts and terminals lose less than this. It is assumed.
const LEAST_OF_A_BUILDING: Pressure = Pressure(5.0);
/// Ducts that lose less than this have been given no losses at all.
const NO_LOSS: Pressure = Pressure(1e-3);

fn compressible(solved: &Solved) -> Option<Objection> {
    let (circuit, flows) = (&solved.circuit, &solved.solution.flows);
    let fastest = MACH_LIMIT / circuit.air.mach(Velocity(1.0));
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
    let least = if watchlist.is_modelled { LEAST_OF_A_BUILDING } else { NO_LOSS };
    let is_too_low = pressure < least || watchlist.lacks_terminal_losses;
    (is_too_low && solved.circuit.design_flow().0 > 0.0).then_some(Objection::TooFewLosses(pressure))
}

impl Objection {
    /// The gravest that there is. Only a [`super::Verdict`] also asks whether the fan could reach its duty.
    pub fn to(system: &System, solved: &Solved) -> Option<Self> {
        Self::watching(system, solved, &Watchlist::of(system, &solved.circuit))
    }

    /// For a caller that has kept the system's watchlist.
    pub fn watching(system: &System, solved: &Solved, watchlist: &Watchlist) -> Option<Self> {
        let circuit = &solved.circuit;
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
}
