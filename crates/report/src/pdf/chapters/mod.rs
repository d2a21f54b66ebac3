//! What each chapter of the PDF holds. The chapters that are little more than a table are in this file.

mod cases;
mod comparison;
mod drawings;
mod fans;
mod losses;
mod noise;
mod site;

use airsplit_engine::study::bill::Grouping;
use airsplit_engine::study::{bill, energy};
use airsplit_model::progress::Cancelled;
use strum::{IntoEnumIterator, VariantArray};

use super::SharedStudies;
use super::flow::{HeadingRank, PageFlow, PagedDocument, TEXT_PAGE};
use crate::content::methods::{ComparedVariants, used_methods};
use crate::content::{Report, SolvedSystem};
use crate::{Chapter, tables};

/// Lays out the chosen chapters. A chapter with nothing in it leaves no heading.
pub fn lay_out(report: &Report<'_>, studies: &SharedStudies) -> Result<PagedDocument, Cancelled> {
    let mut pages = PageFlow::new();
    let mut compared = ComparedVariants::default();
    for (index, chapter) in Chapter::iter().enumerate() {
        if report.has(chapter) {
            report.progress.report(index as f64 / Chapter::VARIANTS.len() as f64)?;
            pages.use_page_size(TEXT_PAGE);
            pages.heading(HeadingRank::Chapter, chapter.title());
            write_chapter(&mut pages, chapter, report, studies, &mut compared);
        }
    }
    report.progress.report(1.0)?;
    Ok(pages.finish())
}

/// The Comparison chapter fills in `compared`, and the Methods chapter reads it.
fn write_chapter(
    pages: &mut PageFlow,
    chapter: Chapter,
    report: &Report<'_>,
    studies: &SharedStudies,
    compared: &mut ComparedVariants,
) {
    let setting_sheet = |subject: SolvedSystem<'_>| {
        let index = report.system_index(subject.id)?;
        studies.setting_sheet_by_system[index].as_ref()
    };
    match chapter {
        Chapter::Cases => cases::write(pages, report),
        Chapter::Drawings => drawings::write(pages, report),
        Chapter::CriticalPath => write_each_system(pages, report, losses::write_critical_path),
        Chapter::Fans => {
            pages.captioned_table(&tables::air_handlers(&report.air_handlers()), report.units());
            write_each_system(pages, report, |pages, subject| fans::write(pages, subject, report.progress));
        }
        Chapter::Outlets => write_each_system(pages, report, write_outlets),
        Chapter::Rooms => write_rooms(pages, report),
        Chapter::Noise => noise::write(pages, report, studies),
        Chapter::Energy => write_energy(pages, report),
        Chapter::Comparison => write_each_system(pages, report, |pages, subject| {
            comparison::write(pages, subject, report.progress, compared);
        }),
        Chapter::Parts => write_parts(pages, report),
        Chapter::Settings => write_each_system(pages, report, |pages, subject| {
            site::write_setting_sheet(pages, subject, setting_sheet(subject));
        }),
        Chapter::Steps => site::write_steps(pages, report),
        Chapter::Commissioning => {
            // These pages are taken to site on their own.
            pages.start_page(TEXT_PAGE);
            write_each_system(pages, report, |pages, subject| {
                site::write_commissioning_sheet(pages, report, subject, setting_sheet(subject));
            });
            pages.start_page(TEXT_PAGE);
        }
        Chapter::Sections => write_each_system(pages, report, losses::write_all_losses),
        Chapter::Methods => pages.labelled_lines(&used_methods(report, compared)),
    }
}

/// Writes each system's part of a chapter, under the system's name if there are several.
fn write_each_system(
    pages: &mut PageFlow,
    report: &Report<'_>,
    mut write: impl FnMut(&mut PageFlow, SolvedSystem<'_>),
) {
    for subject in report.systems() {
        if let Some(name) = report.system_name(subject.id) {
            pages.heading(HeadingRank::Subchapter, &name);
        }
        write(pages, subject);
    }
}

fn write_outlets(pages: &mut PageFlow, subject: SolvedSystem<'_>) {
    let SolvedSystem { system, solved, units, .. } = subject;
    if subject.is_design() {
        pages.paragraph("Each is taken to be at its design flow.");
    }
    pages.table(&tables::outlets(system, solved, system.network.walk_outlets(), units), units);
}

fn write_rooms(pages: &mut PageFlow, report: &Report<'_>) {
    let air = report.rooms();
    for (index, table) in tables::room_tables(report.project, &air, report.units()).into_iter().enumerate() {
        if index > 0 {
            pages.heading(HeadingRank::Subchapter, table.title);
        }
        pages.table(&table.without_empty_columns(), report.units());
    }
}

fn write_energy(pages: &mut PageFlow, report: &Report<'_>) {
    let project = report.project;
    if report.has_filters() {
        pages.paragraph(energy::SAME_FLOW_REMARK);
    }
    if project.shared().has_several_cases() {
        pages.paragraph(&format!("This is the case \"{}\" alone, in its own hours.", project.shared().case.name));
    }
    pages.table(&tables::energy(project, energy::rows(project, report.results)), report.units());
    pages.small_print(&energy::basis_sentence(project.shared().energy_basis(), report.units()));
}

fn write_parts(pages: &mut PageFlow, report: &Report<'_>) {
    let units = report.units();
    let all_parts = report.parts(Grouping::default());
    pages.paragraph(&format!("{} A tee includes the tapers to its legs.", bill::sentence(&all_parts, units)));
    pages.table(&tables::bill(report.project, &all_parts, Grouping::default()), units);

    if let Some(grouping) = report.parts_grouping_by_place() {
        pages.heading(HeadingRank::Subchapter, grouping.name());
        pages.table(&tables::bill(report.project, &report.parts(grouping), grouping), units);
    }
}
