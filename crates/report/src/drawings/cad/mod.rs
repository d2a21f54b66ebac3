//! Each level of a plan as a DXF file, at full scale.
//!
//! This file decides which files there are. `ducts` decides what is drawn in them, and `file` hands that to the dxf
//! crate.

mod ducts;
mod file;

use std::path::{Path, PathBuf};

use airsplit_model::network::{LevelId, Project};

use crate::content::Report;
use crate::{FileBody, RenderedFiles, ReportProblem};

/// How many characters of a level's name go into the name of its file.
const LEVEL_NAME_LENGTH: usize = 40;

/// The levels that ducts are drawn on, from the lowest upward. None stands for a plan that has no levels.
pub fn levels_with_ducts(project: &Project) -> Vec<Option<LevelId>> {
    let mut levels: Vec<_> = project.shared().levels_upward().into_iter().map(Some).collect();
    if levels.is_empty() {
        levels.push(None);
    }
    levels.retain(|&level| {
        project.plans().any(|(_, system)| system.network.ids().any(|id| system.network.touches(id, level)))
    });
    levels
}

/// A single level is saved as `path`. Each of several levels adds its number and its name to `path`.
pub fn render(report: &Report<'_>, path: &Path) -> Result<RenderedFiles, ReportProblem> {
    let levels = levels_with_ducts(report.project);
    if let [level] = levels[..] {
        return Ok(RenderedFiles::single(path, ducts::draw_level(report, level).into_bytes()?, None));
    }

    let mut files = Vec::new();
    let mut file_names = Vec::new();
    for (index, level) in levels.into_iter().enumerate() {
        let level_name = level.map_or("", |level| &report.project.shared().levels[level].name);
        let level_path = path_for_level(path, index + 1, level_name);
        // The user did not choose this name, so only an earlier drawing from airsplit may be replaced.
        if level_path.exists() && !file::was_written_by_airsplit(&level_path) {
            return Err(ReportProblem::ForeignDrawing(level_path));
        }

        file_names.push(level_path.file_name().unwrap_or_default().to_string_lossy().into_owned());
        files.push((level_path, FileBody::InMemory(ducts::draw_level(report, level).into_bytes()?)));
    }
    Ok(RenderedFiles { files, remark: Some(format!("Each level has its own file: {}.", file_names.join(", "))) })
}

/// Turns `ducts.dxf` into `ducts-1-Ground-floor.dxf`.
fn path_for_level(path: &Path, number: usize, level_name: &str) -> PathBuf {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let safe = |character: char| if character.is_alphanumeric() { character } else { '-' };
    let safe_name: String = level_name.chars().take(LEVEL_NAME_LENGTH).map(safe).collect();
    path.with_file_name(format!("{stem}-{number}-{safe_name}.dxf"))
}
