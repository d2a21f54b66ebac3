//! Turns the input file and the options into the project that a subcommand works on.
//!
//! | File | Its job |
//! |---|---|
//! | This one | Reads the files, and then applies the options in their order |
//! | `systems` | Chooses the systems to work on |
//! | `building` | Adds rooms, openings and weather |
//! | `cases` | Adds cases, and chooses the case to work on |
//! | `overrides` | The options that replace a setting of the project |
//! | `unused` | Warns of options that have no effect |
//! | `advice` | Names the options that answer what a file leaves in doubt |

pub mod advice;
mod building;
mod cases;
mod overrides;
mod systems;
mod unused;

use airsplit_engine::study::sizing::follow_flows;
use airsplit_formats as formats;
use airsplit_formats::outlets::{self, WantedFlows};
use airsplit_formats::{
    DocumentFormat, FileError, MayLack, OpenedDocument, ReadOptions, TableKind, account, catalogue,
};
use airsplit_model::network::{Project, SectionId, SystemId};
use airsplit_model::note::{Note, name_list};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::UnitSystem;

use super::args::{CommonOptions, Subcommand, SystemOptions, TypedOptions};
use super::error::CommandError;
use super::output::console;

/// The input file with any newer model and design flows, before the other options have changed it.
pub struct CommandInput {
    pub opened: OpenedDocument,
    pub read_options: ReadOptions,
    /// The project before the options changed its design flows or its air. None if they change neither.
    before_new_flows: Option<Project>,
}

pub fn read(command: &Subcommand, options: &CommonOptions) -> Result<CommandInput, CommandError> {
    let read_options = read_options(command, options)?;
    let mut opened = match formats::open(&options.file, &read_options) {
        Err(error) if matches!(command, Subcommand::Rooms(_)) => {
            building::open_rooms_alone(options, &read_options, error)?
        }
        opened => opened?,
    };

    if let Some(path) = &options.system.model {
        let newer_model = formats::open(path, &read_options)?;
        opened.account =
            formats::ifc::reimport(&newer_model, &mut opened.project).map_err(|error| error.in_file(path))?;
    }
    opened.notes.extend(account::notes(&opened.account));

    // The reader of schedules applies `--exhaust` itself, but the reader of models does not.
    if opened.format == DocumentFormat::Model && read_options.direction.is_some() {
        for system in opened.project.systems_mut() {
            system.set_kind(Direction::Exhaust);
        }
    }

    let changes_flows = changes_flows_or_air(&options.system) || options.building.may_give_flows();
    let before_new_flows = if changes_flows { Some(opened.project.clone()) } else { None };
    building::add_rooms_and_openings(&mut opened, &options.building, &read_options)?;
    if let Some(path) = &options.system.flows {
        let all_systems = opened.project.system_ids();
        let flows = outlets::open(
            path,
            (&opened.project, &all_systems),
            WantedFlows::DesignFlows,
            &read_options,
            UnitSystem::Si,
        )?;
        flows.apply(&mut opened.project);
        opened.notes.extend(flows.notes);
    }
    building::give_required_flows(&mut opened.project, &options.building);
    Ok(CommandInput { opened, read_options, before_new_flows })
}

impl CommandInput {
    /// Applies the remaining options, and prints the notes on the input. Returns the project and the chosen systems.
    pub fn apply_options(
        self,
        command: &Subcommand,
        options: &CommonOptions,
        typed: &TypedOptions,
    ) -> Result<(Project, Vec<SystemId>), CommandError> {
        let Self { opened, read_options, before_new_flows } = self;
        let unused_options = unused::warnings(command, options, &opened, typed);
        console::print_notes(opened.notes);
        console::print_notes(unused_options);
        console::print_notes(typed.unit_warnings(options.output.units()));

        let mut project = opened.project;
        let chosen = systems::choose(&project, &options.system.chosen, command)?;

        // Site readings hold only for the system as it ran when they were taken. To a subcommand that fits the model
        // to them, the options say how it ran. To any other, the options may change the system and outdate them.
        let mut as_measured = Vec::new();
        for &id in &chosen {
            if !command.fits_readings() && project[id].has_readings() {
                as_measured.push((id, project[id].clone()));
            }
        }
        let (whole_options, case_options) = cases::split_options(&options.system, &options.cases);
        overrides::apply_system_options(&mut project, &chosen, &whole_options, &read_options)?;
        for (id, system) in as_measured {
            project[id].retire_readings_if_settings_changed(&system);
        }

        if let Some(before) = before_new_flows {
            follow_new_flows(&mut project, &before);
        }
        cases::add_and_choose(&mut project, &chosen, &options.cases, &read_options)?;
        // A table gives its cases their own weather, so beside it the options give that of the first case.
        let is_for_chosen_case = options.cases.case.is_some() && options.cases.table.is_none();
        let weather_case = if is_for_chosen_case { project.shared().case_index } else { 0 };
        building::set_weather(&mut project, &options.building, weather_case);
        if let Some(case_options) = case_options {
            let before = project.clone();
            overrides::apply_system_options(&mut project, &chosen, &case_options, &ReadOptions::default())?;
            for &id in chosen.iter().filter(|_| !command.fits_readings()) {
                project[id].retire_readings_if_settings_changed(&before[id]);
            }
        }
        if let Some(path) = command.readings_file() {
            let readings =
                outlets::open(path, (&project, &chosen), WantedFlows::Readings, &read_options, UnitSystem::Si)?;
            readings.apply(&mut project);
            console::print_notes(readings.notes);
        }
        overrides::apply_subcommand_options(&mut project, &chosen, command)?;

        let lacks_flows = project.has_model() && chosen.iter().any(|&id| !project[id].design_gaps().is_empty());
        if lacks_flows && !command.lists_parts() {
            console::print_remark(
                "Give the missing design flows with --default-flow, or by outlet or by room with --flows.",
            );
        }
        validate(&project, &chosen, &options.system)?;
        project.join_systems();
        Ok((project, chosen))
    }
}

fn read_options(command: &Subcommand, options: &CommonOptions) -> Result<ReadOptions, FileError> {
    let CommonOptions { reading, system, .. } = options;
    let sheets = [
        (TableKind::Schedule, &reading.sheet),
        (TableKind::Fan, &reading.fan_sheet),
        (TableKind::Parts, &reading.catalogue_sheet),
        (TableKind::DesignFlows, &reading.flows_sheet),
        (TableKind::Readings, &reading.readings_sheet),
        (TableKind::Cases, &reading.cases_sheet),
        (TableKind::Rooms, &reading.rooms_sheet),
        (TableKind::Openings, &reading.openings_sheet),
    ];
    let all_are_exhaust = system.exhaust && system.chosen.is_empty();
    let flows_come_from_options = system.fan.is_some()
        || system.default_flow.is_some()
        || system.flows.is_some()
        || options.building.rooms.is_some();

    let mut read_options = ReadOptions {
        decimal_mark: reading.decimal.map(Into::into),
        encoding: reading.encoding,
        renames: reading.column.clone(),
        direction: if all_are_exhaust { Some(Direction::Exhaust) } else { None },
        catalogue: Vec::new(),
        lacking: MayLack {
            flows: command.lists_parts() || flows_come_from_options,
            sizes: command.lists_parts() || matches!(command, Subcommand::Size(_)),
        },
        sheets: sheets.into_iter().filter_map(|(kind, name)| Some((kind, name.clone()?))).collect(),
        struck_out: reading.struck_out.map(Into::into),
        hidden_rows: reading.hidden_rows.map(Into::into),
        hidden_columns: reading.hidden_columns.map(Into::into),
        rows: reading.rows.map(Into::into),
        fan_curve: reading.fan_curve.clone(),
        curve_pressure: reading.curve_pressure.map(Into::into),
        rate: reading.rate.clone(),
    };
    if let Some(path) = &system.catalogue {
        read_options.catalogue = catalogue::open(path, &read_options)?;
    }
    Ok(read_options)
}

/// Whether the options change what the ducts must carry, so that sizes and ratings have to follow.
fn changes_flows_or_air(options: &SystemOptions) -> bool {
    let changes_air = options.density.is_some() || options.temperature.is_some() || options.altitude.is_some();
    changes_air || options.flows.is_some() || options.default_flow.is_some() || options.model.is_some()
}

/// Lets sizes and parts follow the design flows, as the window does after an edit, and says what has changed.
fn follow_new_flows(project: &mut Project, before: &Project) {
    for (id, mended) in project.follow_flows(before, follow_flows) {
        let network = &project[id].network;
        let resized: Vec<SectionId> =
            network.ids().filter(|&section| network[section].shape != before[id].network[section].shape).collect();
        let lost_separators: Vec<SectionId> = mended.removed_separators.iter().map(|&(section, _)| section).collect();

        let changes = [
            ("Sizes that follow their flows have changed in", resized),
            ("Generic parts were given the size for their flow in", mended.resized_generics),
            ("Parts stay rated at the flow that the file gave, so their loss changes in", mended.rerated),
            ("There is no place for a separator any more at", lost_separators),
        ];
        for (change, sections) in changes {
            if !sections.is_empty() {
                let note = Note::remark(format!("{change} {}.", name_list(&project[id], &sections)));
                console::print_system_notes(project, id, [note]);
            }
        }
    }
}

/// The file was valid when it was read, so any problem now comes from the options.
fn validate(project: &Project, chosen: &[SystemId], options: &SystemOptions) -> Result<(), CommandError> {
    // Most options cannot make a duct invalid, and checking every duct again would slow a large project down.
    let changes_ducts =
        options.catalogue.is_some() || options.fan_sound.is_some() || options.exhaust || options.default_flow.is_some();

    let mut problems = project.shared().problems(UnitSystem::Si);
    for &id in chosen {
        let system = &project[id];
        problems.extend(if changes_ducts {
            system.problems(UnitSystem::Si)
        } else {
            system.source_problems(UnitSystem::Si)
        });
    }
    match problems.first() {
        Some(problem) => Err(CommandError::InvalidOptions(problem.cause.to_string())),
        None => Ok(()),
    }
}
