//! Turns the project into the bytes of an export.

use std::path::Path;

use super::command::Export;
use crate::files::csv::{self, Dialect};
use crate::files::report::{Contents, Rendered, Request};
use crate::files::table::Table;
use crate::files::{self, FileError, schedule, tables};
use crate::network::{Project, System, SystemId};
use crate::solver::Solved;
use crate::study::compare::Comparison;
use crate::study::sheet::Sheet;
use crate::study::{self, Failure, Progress, bill};
use crate::units::Units;

/// One study of every system that has ducts.
struct Studied<T> {
    results: Vec<(SystemId, T)>,
    /// A sentence for each system that gave none.
    left_out: Vec<String>,
}

impl<T> Studied<T> {
    /// It is an error if no system gives a result.
    fn of(project: &Project, units: Units, study: impl Fn(&System) -> Result<T, Failure>) -> Result<Self, FileError> {
        let mut studied = Self { results: Vec::new(), left_out: Vec::new() };
        for (id, system) in project.systems().filter(|(_, system)| system.network.root().is_some()) {
            match study(system) {
                Ok(result) => studied.results.push((id, result)),
                Err(failure) if !project.has_several_systems() => {
                    return Err(FileError::new(failure.message(system, units)));
                }
                Err(failure) => studied.left_out.push(format!(
                    "{} is left out. {}",
                    project.label(id),
                    failure.message(system, units)
                )),
            }
        }
        if studied.results.is_empty() { Err(FileError::new(studied.left_out.join(" "))) } else { Ok(studied) }
    }

    fn borrowed(&self) -> Vec<(SystemId, &T)> {
        self.results.iter().map(|(id, result)| (*id, result)).collect()
    }

    fn remarked(&self, Rendered { files, remark }: Rendered) -> Rendered {
        let remarks: Vec<String> = self.left_out.iter().cloned().chain(remark).collect();
        Rendered { files, remark: (!remarks.is_empty()).then(|| remarks.join(" ")) }
    }
}

pub fn render(
    export: Export,
    project: &Project,
    path: &Path,
    dialect: Dialect,
    contents: Contents,
    progress: &Progress,
) -> Result<Rendered, FileError> {
    let as_csv = |table: &Table<'_>| -> Result<Rendered, FileError> {
        let mut bytes: Vec<u8> = Vec::new();
        csv::write_as_file(table, path, dialect, &mut bytes).map_err(|error| FileError::new(error.to_string()))?;
        Ok(Rendered::one(path, bytes, None))
    };
    let units = dialect.units;
    Ok(match export {
        Export::Results => {
            let solved: Studied<Solved> = Studied::of(project, units, study::solve)?;
            solved.remarked(as_csv(&tables::all_sections(project, &solved.borrowed()))?)
        }
        Export::Comparison => {
            let compared = Studied::of(project, units, |system| Comparison::of(system, progress))?;
            let each = compared.results.iter().map(|(id, comparison)| (*id, tables::whole_comparison(comparison)));
            compared.remarked(as_csv(&tables::of_systems(project, each))?)
        }
        Export::Sheet => {
            let sheets = Studied::of(project, units, Sheet::of)?;
            let each = sheets.results.iter().map(|(id, sheet)| (*id, tables::settings(&project[*id], sheet)));
            sheets.remarked(as_csv(&tables::of_systems(project, each).with_blank(tables::MEASURED))?)
        }
        Export::Schedule => Rendered { remark: schedule::omissions(project), ..as_csv(&schedule::table(project))? },
        Export::Parts(grouping) => {
            as_csv(&tables::bill(project, &bill::items(project, &project.system_ids(), grouping, units), grouping))?
        }
        Export::Report(kind) => {
            let request = Request { units, contents, painter: files::paint_underlay };
            let solved: Studied<Solved> = Studied::of(project, units, study::solve)?;
            solved.remarked(kind.render(project, &solved.borrowed(), &request, path, progress)?)
        }
    })
}
