//! The options that add cases to a project, and that choose the case to work on.

use airsplit_formats::ReadOptions;
use airsplit_model::network::{Project, SectionId, System, SystemId};
use airsplit_model::note::NAMES_SHOWN;

use crate::cli::args::{CaseOptions, SystemOptions};
use crate::cli::error::CommandError;
use crate::cli::output::console;

/// Adds the cases of `--cases` and `--any`, and puts the chosen case in force.
pub fn add_and_choose(
    project: &mut Project,
    chosen: &[SystemId],
    options: &CaseOptions,
    read_options: &ReadOptions,
) -> Result<(), CommandError> {
    if let Some(path) = &options.table {
        let read = airsplit_formats::cases::open(path, project, read_options)?;
        console::print_notes(read.notes);
        *project = read.project;
    }
    if let Some(at_once) = options.any {
        let &[system] = chosen else {
            return Err(CommandError::InvalidOptions("--any needs one system; name it with --system".to_owned()));
        };
        let ducts = switched_ducts(&project[system], &options.of)?;
        project
            .add_combinations(system, &ducts, at_once)
            .map_err(|refusal| CommandError::InvalidOptions(refusal.to_string()))?;
    }

    let shared = project.shared();
    let case = match &options.case {
        None => shared.running_cases().start,
        Some(name) => shared.case_named(name).ok_or_else(|| CommandError::UnknownCase {
            name: name.clone(),
            known: shared.cases().take(NAMES_SHOWN).map(|case| case.name.clone()).collect(),
        })?,
    };
    project.enter_case(case);
    Ok(())
}

fn switched_ducts(system: &System, names: &[String]) -> Result<Vec<SectionId>, CommandError> {
    if names.is_empty() {
        return Ok(system.switched_ducts());
    }
    let mut ducts = Vec::new();
    for name in names {
        let id = system.network.ids().find(|&id| system.network[id].name == name.trim());
        let id = id.ok_or_else(|| CommandError::UnknownSection(name.clone()))?;
        if !ducts.contains(&id) {
            ducts.push(id);
        }
    }
    Ok(ducts)
}

/// Parts the options into those for the whole project, and those that say how the case of `--case` runs.
pub fn split_options(options: &SystemOptions, cases: &CaseOptions) -> (SystemOptions, Option<SystemOptions>) {
    let mut whole = options.clone();
    if cases.case.is_none() {
        return (whole, None);
    }
    let of_case = SystemOptions {
        flow: whole.flow.take(),
        pressure: whole.pressure.take(),
        speed: whole.speed.take(),
        top_speed: whole.top_speed,
        hours: whole.hours.take(),
        filters: whole.filters.take(),
        is_for_one_case: true,
        ..SystemOptions::default()
    };
    (whole, Some(of_case))
}
