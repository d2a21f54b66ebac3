//! The options that replace a setting of the project. A setting whose option is not given stays as the file has it.

use airsplit_formats::{FileError, ReadOptions, fan};
use airsplit_model::network::{AirSpec, FanControl, LossBasis, Project, SectionId, Shared, Source, System, SystemId};
use airsplit_model::note::Note;
use airsplit_model::physics::fan::Fan;
use airsplit_model::physics::sound::Bands;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Length, Quantity, Temperature, UnitSystem};

use crate::cli::args::{Subcommand, SystemOptions};
use crate::cli::error::CommandError;
use crate::cli::output::console;

/// The site's air where only one of `--temperature` and `--altitude` is known.
const DEFAULT_TEMPERATURE: Temperature = Temperature(20.0);
const DEFAULT_ALTITUDE: Length = Length(0.0);

/// Applies the options that every subcommand has.
pub fn apply_system_options(
    project: &mut Project,
    chosen: &[SystemId],
    options: &SystemOptions,
    read_options: &ReadOptions,
) -> Result<(), CommandError> {
    project.change_shared(|shared| {
        apply_to_shared(shared, options);
        for part in &read_options.catalogue {
            shared.replace_part(part.clone());
        }
    });

    let source = given_source(options, read_options)?;
    if source.is_some() && chosen.len() > 1 {
        console::print_remark("The source that was given drives each system. Name one with --system.");
    }
    for &id in chosen {
        apply_to_system(&mut project[id], source.as_ref(), options)?;
    }

    let fan_count: usize = chosen.iter().map(|&id| project[id].network.fans().count()).sum();
    if options.fan_sound.is_some() && fan_count > 1 {
        console::print_remark("Each fan gets the sound that was given. In a file, each can have its own.");
    }

    project.follow_shared();
    if let Some(flow) = options.default_flow {
        project.give_default_flow(flow);
    }

    let has_fan_curve = chosen.iter().any(|&id| !fans_with_curves(&project[id]).is_empty());
    if options.speed.is_some() && !has_fan_curve {
        return Err(CommandError::SpeedWithoutFan { option: "--speed" });
    }
    if options.top_speed.is_some() && !has_fan_curve {
        return Err(CommandError::SpeedWithoutFan { option: "--top-speed" });
    }
    Ok(())
}

/// Applies the settings that only one subcommand has an option for.
pub fn apply_subcommand_options(
    project: &mut Project,
    chosen: &[SystemId],
    command: &Subcommand,
) -> Result<(), CommandError> {
    match command {
        Subcommand::Balance(options) | Subcommand::Site(options) => {
            if let Some(pressure) = options.measured_pressure {
                for &id in chosen {
                    project[id].measured_pressure = Some(pressure);
                }
            }
            if let Some(speed) = options.measured_speed {
                if !chosen.iter().any(|&id| matches!(project[id].source(), Source::Fan(_))) {
                    return Err(CommandError::SpeedWithoutFan { option: "--measured-speed" });
                }
                for &id in chosen {
                    project[id].set_measured_speed(Some(speed));
                }
            }
            project.change_shared(|shared| replace_if_given(&mut shared.reading_spread, options.reading_spread));
        }
        Subcommand::Robustness(options) => project.change_shared(|shared| {
            replace_if_given(&mut shared.uncertainty.settled, options.settled_spread);
            replace_if_given(&mut shared.uncertainty.crowded, options.crowded_spread);
        }),
        _ => {}
    }
    Ok(())
}

fn replace_if_given<T>(setting: &mut T, option: Option<impl Into<T>>) {
    if let Some(value) = option {
        *setting = value.into();
    }
}

/// Unless `--case` has named one, the filters hold for every case, and the cases share the hours as they did before.
fn apply_to_cases(shared: &mut Shared, options: &SystemOptions) {
    if options.is_for_one_case || !shared.has_several_cases() {
        replace_if_given(&mut shared.case.filters, options.filters);
        replace_if_given(&mut shared.case.running_per_year, options.hours);
        return;
    }
    let running = shared.running_cases();
    let year: f64 = running.clone().map(|case| shared.case_at(case).running_per_year.0).sum();
    for index in 0..shared.case_count() {
        let case = shared.case_mut(index);
        replace_if_given(&mut case.filters, options.filters);
        let share = if year > 0.0 { case.running_per_year.0 / year } else { 1.0 / running.len() as f64 };
        replace_if_given(&mut case.running_per_year, options.hours.map(|hours| (hours * share.min(1.0)).storable()));
    }
}

fn apply_to_shared(shared: &mut Shared, options: &SystemOptions) {
    replace_if_given(&mut shared.separator_law, options.separator_law);
    replace_if_given(&mut shared.leakage, options.leakage);
    replace_if_given(&mut shared.tolerance, options.tolerance);
    replace_if_given(&mut shared.noise_limit, options.noise_limit);
    replace_if_given(&mut shared.fan_efficiency, options.efficiency);
    replace_if_given(&mut shared.energy_price, options.price);
    replace_if_given(&mut shared.gate_step, options.gate_step);
    replace_if_given(&mut shared.damper_step, options.damper_step);
    apply_to_cases(shared, options);
    if options.given_losses {
        shared.losses = LossBasis::Given;
    }
    shared.air = air_with_options(shared.air, options);
}

fn air_with_options(air: AirSpec, options: &SystemOptions) -> AirSpec {
    if let Some(density) = options.density {
        return AirSpec::Density(density);
    }
    if options.temperature.is_none() && options.altitude.is_none() {
        return air;
    }
    let (temperature, altitude) = match air {
        AirSpec::Site { temperature, altitude } => (temperature, altitude),
        _ => (DEFAULT_TEMPERATURE, DEFAULT_ALTITUDE),
    };
    AirSpec::Site {
        temperature: options.temperature.unwrap_or(temperature),
        altitude: options.altitude.unwrap_or(altitude),
    }
}

/// The source from `--fan`, `--flow` or `--pressure`. clap allows only one of them.
fn given_source(options: &SystemOptions, read_options: &ReadOptions) -> Result<Option<Source>, FileError> {
    if let Some(path) = &options.fan {
        let file = fan::open(path, read_options)?;
        console::print_notes(file.notes);
        return Ok(Some(Source::Fan(Fan::new(file.curve))));
    }
    Ok(options.flow.map(Source::Flow).or(options.pressure.map(Source::Pressure)))
}

fn apply_to_system(system: &mut System, source: Option<&Source>, options: &SystemOptions) -> Result<(), CommandError> {
    if let Some(source) = source {
        if system.network.fans().count() > 1 {
            return Err(CommandError::SourceForSeveralFans);
        }
        system.set_source(source.clone());
        // A curve leaves an automatic fan automatic. A flow or a pressure is meant to be held.
        if let Some(fan) = system.network.root()
            && !matches!(source, Source::Fan(_))
        {
            system.network.operation_mut(fan).control = FanControl::AsSet;
        }
    }
    // Without `--system`, `--exhaust` was applied while the file was read.
    if options.exhaust && !options.chosen.is_empty() {
        system.set_kind(Direction::Exhaust);
    }

    set_fan_speeds(system, options);
    if let Some(sound) = options.fan_sound {
        set_fan_sound(system, sound);
    }
    replace_if_given(&mut system.network.case.wind, options.wind);
    if options.clear_corrections {
        system.clear_corrections();
    }
    Ok(())
}

fn fans_with_curves(system: &System) -> Vec<(SectionId, Fan)> {
    let mut fans = Vec::new();
    for id in system.network.fans() {
        if let Some(Source::Fan(fan)) = system.network.source(id) {
            fans.push((id, fan));
        }
    }
    fans
}

fn set_fan_speeds(system: &mut System, options: &SystemOptions) {
    for (id, mut fan) in fans_with_curves(system) {
        replace_if_given(&mut fan.speed, options.speed);
        replace_if_given(&mut fan.top_speed, options.top_speed);

        if options.speed.is_some() && options.top_speed.is_none() && !fan.can_run_at(fan.speed) {
            let warning = format!(
                "--speed raises the fan's top speed from {} to {}. Check that the fan and its motor allow that.",
                UnitSystem::Si.show_typed(fan.top_speed),
                UnitSystem::Si.show_typed(fan.speed)
            );
            console::print_notes([Note::warning(None, warning)]);
            fan.top_speed = fan.speed;
        }
        system.network.set_fan(id, Some(Source::Fan(fan)));
        if options.speed.is_some() && system.network.operation(id).control.is_automatic() {
            system.network.operation_mut(id).control = FanControl::AsSet;
        }
    }
}

fn set_fan_sound(system: &mut System, sound: Bands) {
    let fan_sections: Vec<SectionId> = system.network.fans().collect();
    for id in fan_sections {
        if let Some(fan) = &mut system.network[id].fan {
            fan.sound.given = Some(sound);
        }
    }
}
