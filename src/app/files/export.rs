//! Turns the project into the bytes of an export.

use std::path::PathBuf;

use airsplit_engine::study;
use airsplit_engine::study::compare::Comparison;
use airsplit_engine::study::sheet::Sheet;
use airsplit_engine::study::{Failure, bill};
use airsplit_formats as formats;
use airsplit_formats::csv::Dialect;
use airsplit_formats::table::Table;
use airsplit_formats::{FileError, Lacking, Original, ReadOptions, csv, is_same_file, schedule};
use airsplit_model::network::{Project, System, SystemId};
use airsplit_model::progress::Progress;
use airsplit_model::units::Units;
use airsplit_report::{Contents, Rendered, Request, tables};

use crate::app::commands::command::Export;
use crate::app::files::preferences::Preferences;
use crate::app::state::session::Session;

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

/// What is to be exported, and where.
pub struct Order {
    export: Export,
    project: Project,
    pub path: PathBuf,
    dialect: Dialect,
    contents: Contents,
    /// Set where it replaces the schedule that the project was read from, with what that holds besides the project.
    original: Option<(Original, Vec<String>)>,
}

impl Order {
    pub fn new(export: Export, path: PathBuf, session: &Session, preferences: &Preferences) -> Self {
        let source = session.document().source.as_ref().filter(|source| is_same_file(&source.path, &path));
        let original = source.map(|source| {
            let usual = ReadOptions { lacking: Lacking { flows: true, sizes: true }, ..ReadOptions::default() };
            let options = preferences.mappings.recall(&source.headings, &usual).unwrap_or(usual);
            (Original { options, keeps_units: true, keeps_delimiter: true }, source.surplus.clone())
        });
        let dialect = Dialect { units: session.units, delimiter: preferences.delimiter };
        Self {
            export,
            project: session.project().clone(),
            path,
            dialect,
            contents: preferences.report.clone(),
            original,
        }
    }

    fn schedule(&self) -> Result<Rendered, FileError> {
        if let Some((_, surplus)) = self.original.as_ref().filter(|(_, surplus)| !surplus.is_empty()) {
            let (name, lost) = (self.path.display(), surplus.join(", and "));
            return Err(FileError::new(format!("Exporting over {name} would drop {lost}. Choose another name.")));
        }
        let original = self.original.as_ref().map(|(original, _)| original);
        let bytes = formats::schedule_bytes(&self.project, &self.path, self.dialect, original)?;
        Ok(Rendered::one(&self.path, bytes, schedule::omissions(&self.project)))
    }
}

pub fn render(order: &Order, progress: &Progress) -> Result<Rendered, FileError> {
    let (project, path, dialect) = (&order.project, &order.path, order.dialect);
    if order.original.is_some() && order.export != Export::Schedule {
        let name = path.display();
        return Err(FileError::new(format!("{name} is the schedule that is open. Choose another name.")));
    }
    let as_csv = |table: &Table<'_>| -> Result<Rendered, FileError> {
        let mut bytes: Vec<u8> = Vec::new();
        csv::write_as_file(table, path, dialect, &mut bytes).map_err(|error| FileError::new(error.to_string()))?;
        Ok(Rendered::one(path, bytes, None))
    };
    let units = dialect.units;
    Ok(match order.export {
        Export::Results => {
            let solved = Studied::of(project, units, study::solve)?;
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
        Export::Schedule => order.schedule()?,
        Export::Parts(grouping) => {
            as_csv(&tables::bill(project, &bill::items(project, &project.system_ids(), grouping, units), grouping))?
        }
        Export::Report(kind) => {
            let request = Request { units, contents: order.contents.clone() };
            let solved = Studied::of(project, units, study::solve)?;
            solved.remarked(kind.render(project, &solved.borrowed(), &request, path, progress)?)
        }
    })
}
