//! The sound power of the fans, at the speeds at which they run.

use airsplit_model::network::{FanControl, SectionId, System};
use airsplit_model::physics::fan::{FULL_SPEED, FanPoint};
use airsplit_model::physics::sound::Sound;

use crate::solver::Solved;
use crate::study::fans::duty::fan_operations;

/// The section of each fan, and the sound power that the fan sends into the duct on each of its sides.
pub fn fan_sounds(system: &System, solved: &Solved) -> Vec<(SectionId, Sound)> {
    let mut sounds = Vec::new();
    for (index, operation) in fan_operations(system, solved).into_iter().enumerate() {
        let Some(fan) = &system.network[operation.section].fan else { continue };
        if solved.circuit.fans[index].control == FanControl::Stopped {
            continue;
        }
        let speed = operation.speed.or_else(|| solved.speed_for_duty(index)).unwrap_or(FULL_SPEED);
        let installed = solved.circuit.installed_fan(index);
        let best_flow = installed.and_then(|installed| Some(installed.best_flow()? * (speed / installed.fan.speed)));
        let duty = FanPoint { flow: operation.flow, pressure: operation.pressure };
        sounds.push((operation.section, fan.sound.at(duty, speed, best_flow)));
    }
    sounds
}
