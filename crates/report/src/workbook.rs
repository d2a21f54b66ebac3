//! The report as a workbook: which tables go on which sheet. All systems share each table.

use std::path::Path;

use airsplit_engine::study::compare::Comparison;
use airsplit_engine::study::noise::Remedies;
use airsplit_engine::study::path::CriticalPath;
use airsplit_engine::study::sheet::Sheet;
use airsplit_engine::study::{Failure, energy, noise};
use airsplit_formats::panics::catch_quietly;
use airsplit_formats::schedule;
use airsplit_formats::table::Table;
use rust_xlsxwriter::XlsxError;

use super::choice::Chapter;
use super::content::Report;
use super::made::Made;
use super::methods;
use super::methods::Compared;
use super::subject::Subject;
use super::xlsx::Sheets;
use crate::tables;
use crate::tables::Sources;

/// With more sections, rows go to temporary files as they are made.
const MOST_IN_MEMORY: usize = 1000;
/// After the summary, each with its chapter. The schedule is in every workbook, so that it can be opened again.
const SHEETS: [(&str, Option<Chapter>); 15] = [
    ("Outlets", Some(Chapter::Outlets)),
    ("Sections", Some(Chapter::Sections)),
    ("Setting sheet", Some(Chapter::Settings)),
    ("Comparison", Some(Chapter::Comparison)),
    ("Schedule", None),
    ("Rooms", Some(Chapter::Rooms)),
    ("Fans", Some(Chapter::Fans)),
    ("Critical path", Some(Chapter::CriticalPath)),
    ("All losses", Some(Chapter::Sections)),
    ("Noise in the rooms", Some(Chapter::Noise)),
    ("Sound power", Some(Chapter::Noise)),
    ("Energy", Some(Chapter::Energy)),
    ("Parts", Some(Chapter::Parts)),
    ("Parts by place", Some(Chapter::Parts)),
    ("Commissioning", Some(Chapter::Commissioning)),
];

type Lines = Vec<(&'static str, String)>;

/// Each study is dropped once its sheets are written.
struct Writer<'a> {
    report: &'a Report<'a>,
    sheets: Sheets,
    /// What the summary says of each system, and then of them all.
    of_systems: Vec<Lines>,
    closing: Lines,
    compared: Compared,
}

/// `table` gets each system with its place among the results.
fn of_all<'b>(report: &Report<'b>, table: impl Fn(Subject<'b>, usize) -> Option<Table<'b>>) -> Table<'b> {
    tables::of_systems(report.project, report.subjects().zip(0..).filter_map(|(it, at)| Some((it.id, table(it, at)?))))
}

impl Writer<'_> {
    fn add<'b, T: AsRef<[Table<'b>]>>(&mut self, name: &str, tables: impl FnOnce() -> T) -> Result<(), XlsxError> {
        let is_wanted =
            |&(known, chapter): &(&str, Option<Chapter>)| known == name && chapter.is_none_or(|it| self.report.has(it));
        match SHEETS.iter().position(is_wanted).filter(|_| self.report.progress.reach(0.5).is_ok()) {
            Some(place) => self.sheets.add(place + 1, name, tables().as_ref()),
            None => Ok(()),
        }
    }

    fn site_sheets(&mut self) -> Result<(), XlsxError> {
        let report = self.report;
        let sheets: Vec<Option<Sheet>> = report.subjects().map(|it| it.sheet()).collect();
        for ((subject, sheet), lines) in report.subjects().zip(&sheets).zip(&mut self.of_systems) {
            lines.push(("Verdict", subject.verdict(sheet.as_ref()).0));
        }
        self.add("Setting sheet", || {
            [of_all(report, |it, at| {
                Some(tables::settings(it.system, sheets[at].as_ref()?).with_blank(tables::MEASURED))
            })]
        })?;
        self.add("Commissioning", || {
            [of_all(report, |it, at| Some(tables::commissioning(it.system, it.solved, sheets[at].as_ref(), it.units)))]
        })
    }

    fn comparison(&mut self) -> Result<(), XlsxError> {
        let report = self.report;
        let all: Vec<Result<Comparison, Failure>> =
            report.subjects().map(|it| Comparison::of(it.system, report.progress)).collect();
        for ((Subject { system, units, .. }, comparison), lines) in
            report.subjects().zip(&all).zip(&mut self.of_systems)
        {
            match comparison {
                Ok(comparison) => {
                    self.compared.include(comparison);
                    lines.push(("Comparison", comparison.sentence(system, units)));
                    lines.extend(comparison.law_sentence(units).map(|sentence| ("Separator laws", sentence)));
                }
                Err(failure) => lines.push(("Comparison", failure.message(system, units))),
            }
        }
        let own = |at: usize| all[at].as_ref().ok();
        self.add("Comparison", || {
            [
                of_all(report, |_, at| own(at).map(tables::comparison)),
                of_all(report, |_, at| own(at).map(tables::compared_energy)),
                of_all(report, |_, at| own(at).and_then(tables::compared_laws)),
                of_all(report, |_, at| own(at).and_then(tables::compared_as_driven)),
                of_all(report, |_, at| own(at).map(tables::compared_causes)),
                of_all(report, |it, at| {
                    Some(tables::compared_flows(it.system, own(at)?, it.system.network.walk_outlets()))
                }),
            ]
        })
    }

    fn noise(&mut self) -> Result<(), XlsxError> {
        let (report, project) = (self.report, self.report.project);
        let (noises, remedies) = (report.noises(), Remedies::new(project, report.results, report.units()));
        let listeners = report.listeners(&noises);
        self.closing.push(("Noise", noise::verdict(project, &listeners)));
        self.closing.extend(report.noise_caveats());
        self.add("Noise in the rooms", || [tables::listeners_in_full(project, &listeners, &remedies)])?;
        self.add("Sound power", || {
            [
                of_all(report, |it, _| Some(tables::fan_sounds(it.system, it.solved))),
                of_all(report, |it, at| Some(tables::terminal_sounds(it.system, &noises[at]))),
            ]
        })
    }

    fn results(&mut self) -> Result<(), XlsxError> {
        let (report, project, units, sources) =
            (self.report, self.report.project, self.report.units(), &Sources::InFull);
        self.add("Outlets", || {
            [of_all(report, |it, _| {
                Some(tables::outlets(it.system, it.solved, it.system.network.walk_outlets(), units))
            })]
        })?;
        self.add("Sections", || {
            [of_all(report, |it, _| Some(tables::with_global_ids(tables::sections(it.system, it.solved), it.system)))]
        })?;
        self.add("Critical path", || {
            [of_all(report, |it, _| {
                Some(tables::critical_path(
                    it.system,
                    it.solved,
                    &CriticalPath::of(it.system, it.solved)?,
                    sources,
                    units,
                ))
            })]
        })?;
        self.add("All losses", || {
            [of_all(report, |it, _| Some(tables::all_losses(it.system, it.solved, sources, units)))]
        })?;
        self.add("Schedule", || [schedule::table(project)])?;
        self.add("Rooms", || [tables::rooms(project, &report.rooms())])?;
        self.add("Fans", || [of_all(report, |it, _| Some(tables::fans(it.system, it.solved)))])?;
        self.add("Energy", || [tables::energy(project, energy::rows(project, report.results))])?;
        for (grouping, items) in if report.has(Chapter::Parts) { report.bills() } else { Vec::new() } {
            let table = tables::bill(project, &items, grouping);
            self.add(table.title, || [table])?;
        }
        Ok(())
    }

    fn summary(&mut self) -> Lines {
        let (report, project) = (self.report, self.report.project);
        let mut lines =
            vec![("Project", report.title().to_owned()), ("Description", project.shared().details.description.clone())];
        lines.extend(report.facts());
        for (subject, own) in report.subjects().zip(&mut self.of_systems) {
            lines.extend(project.has_several_systems().then(|| ("Name", project.label(subject.id))));
            lines.extend(subject.facts());
            lines.append(own);
            lines.extend(subject.note_lines());
        }
        lines.extend(report.room_notes());
        lines.append(&mut self.closing);
        lines.push(("Energy", energy::basis(project.shared().energy_basis(), report.units())));
        lines.extend(schedule::omissions(project).map(|lost| ("Schedule sheet", lost)));
        if report.has(Chapter::Methods) {
            lines.extend(methods::of(report, self.compared).into_iter().map(|(topic, text)| (topic, text.to_owned())));
        }
        lines
    }

    fn write(mut self) -> Result<Made, XlsxError> {
        self.site_sheets()?;
        if self.report.has(Chapter::Comparison) {
            self.comparison()?;
        }
        if self.report.has(Chapter::Noise) {
            self.noise()?;
        }
        self.results()?;
        let summary = self.summary();
        self.sheets.add_summary(&summary)?;
        self.sheets.finish()
    }
}

pub fn render(report: &Report<'_>, path: &Path) -> Result<Made, String> {
    let write = || {
        let is_large = report.project.section_count() > MOST_IN_MEMORY;
        let sheets = if is_large { Sheets::streamed(report.units(), path)? } else { Sheets::in_memory(report.units()) };
        let of_systems: Vec<Lines> = vec![Vec::new(); report.results.len()];
        Writer { report, sheets, of_systems, closing: Vec::new(), compared: Compared::default() }.write()
    };
    // The crate panics where a temporary file cannot take a row.
    let made = catch_quietly(write).ok_or_else(|| {
        format!("its temporary files in {} could not be written; is that disk full?", std::env::temp_dir().display())
    })?;
    report.progress.reach(1.0).map_err(|cancelled| report.message(&cancelled.into()))?;
    made.map_err(|error| error.to_string())
}
