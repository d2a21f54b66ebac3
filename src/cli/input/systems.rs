//! Chooses the systems that a subcommand works on.

use airsplit_model::network::{Project, SystemId};
use airsplit_model::note::NAMES_SHOWN;

use crate::cli::args::Subcommand;
use crate::cli::error::CommandError;

/// The systems that `--system` names, or without that option all that are worth calculating.
pub fn choose(project: &Project, names: &[String], command: &Subcommand) -> Result<Vec<SystemId>, CommandError> {
    if names.is_empty() {
        return Ok(default_systems(project, command));
    }

    let mut systems = project.system_ids();
    for name in names {
        if !systems.iter().any(|&id| is_called(project, id, name)) {
            let known = systems.iter().take(NAMES_SHOWN).map(|&id| project.label(id)).collect();
            return Err(CommandError::UnknownSystem { name: name.clone(), known });
        }
    }
    systems.retain(|&id| names.iter().any(|name| is_called(project, id, name)));
    Ok(systems)
}

/// Passes over an empty system and a model's loose pieces, unless the project has nothing else.
fn default_systems(project: &Project, command: &Subcommand) -> Vec<SystemId> {
    let has_real_system = project.systems().any(|(_, system)| !system.has_only_unconnected_elements());
    let mut systems = project.system_ids();
    systems.retain(|&id| {
        if has_real_system && project[id].has_only_unconnected_elements() {
            // Loose pieces carry no air, but they are still parts to buy.
            command.lists_parts()
        } else {
            !project[id].network.is_empty() || project.section_count() == 0
        }
    });
    systems
}

/// A system answers to its own name and to the label that results give it, in upper or lower case.
fn is_called(project: &Project, id: SystemId, name: &str) -> bool {
    let name = name.to_lowercase();
    project[id].name.to_lowercase() == name || project.label(id).to_lowercase() == name
}
