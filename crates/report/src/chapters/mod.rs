//! What each chapter of the PDF holds.

mod calculation;
mod comparison;
mod drawings;
mod fans;
mod noise;
mod site;

use airsplit_engine::study::noise::{Listener, Noise};
use airsplit_engine::study::sheet::Sheet;
use airsplit_engine::study::{bill, energy};

use super::choice::Chapter;
use super::content::Report;
use super::methods;
use super::pages::{Pages, Rank, TEXT_PAGE};
use super::subject::Subject;
use crate::tables;

/// Names the system, if there are several.
pub fn head(pages: &mut Pages, report: &Report<'_>, subject: Subject<'_>, rank: Rank) {
    if report.project.has_several_systems() {
        pages.heading(rank, &report.project.label(subject.id));
    }
}

pub struct Writer<'a> {
    pub pages: Pages,
    report: &'a Report<'a>,
    /// Both in the order of the results.
    sheets: &'a [Option<Sheet>],
    noises: &'a [Noise],
    listeners: &'a [Listener],
    compared: methods::Compared,
}

impl<'a> Writer<'a> {
    pub fn new(
        report: &'a Report<'a>,
        sheets: &'a [Option<Sheet>],
        noises: &'a [Noise],
        listeners: &'a [Listener],
    ) -> Self {
        Self { pages: Pages::new(), report, sheets, noises, listeners, compared: methods::Compared::default() }
    }

    fn each(&mut self, mut write: impl FnMut(&mut Pages, Subject<'_>, Option<&Sheet>)) {
        for (subject, sheet) in self.report.subjects().zip(self.sheets) {
            head(&mut self.pages, self.report, subject, Rank::Part);
            write(&mut self.pages, subject, sheet.as_ref());
        }
    }

    fn parts(&mut self) {
        let (project, units) = (self.report.project, self.report.units());
        for (index, (grouping, items)) in self.report.bills().into_iter().enumerate() {
            match index {
                0 => self
                    .pages
                    .text(&format!("{} A tee includes the tapers to its legs.", bill::sentence(&items, units))),
                _ => self.pages.heading(Rank::Part, grouping.name()),
            }
            self.pages.table(&tables::bill(project, &items, grouping), units);
        }
    }

    /// A chapter with nothing in it leaves no heading.
    pub fn write(&mut self, chapter: Chapter) {
        let (report, project, units) = (self.report, self.report.project, self.report.units());
        match chapter {
            Chapter::Drawings => drawings::write(&mut self.pages, report),
            Chapter::CriticalPath => self.each(|pages, it, _| calculation::critical_path(pages, it)),
            Chapter::Sections => self.each(|pages, it, _| calculation::all_losses(pages, it)),
            Chapter::Fans => self.each(|pages, it, _| fans::write(pages, it, report.progress)),
            Chapter::Outlets => self.each(|pages, it, _| {
                pages.text(if it.is_design() { "Each is taken to be at its design flow." } else { "" });
                pages.table(&tables::outlets(it.system, it.solved, it.system.network.walk_outlets(), units), units);
            }),
            Chapter::Rooms => self.pages.table(&tables::rooms(project, &report.rooms()).without_empty_columns(), units),
            Chapter::Noise => noise::write(&mut self.pages, report, self.noises, self.listeners),
            Chapter::Energy => {
                self.pages.text(if report.has_filters() { energy::SAME_FLOW } else { "" });
                self.pages.table(&tables::energy(project, energy::rows(project, report.results)), units);
                self.pages.remark(&energy::basis(project.shared().energy_basis(), units));
            }
            Chapter::Comparison => {
                let mut compared = methods::Compared::default();
                self.each(|pages, it, _| comparison::write(pages, it, report.progress, &mut compared));
                self.compared = compared;
            }
            Chapter::Parts => self.parts(),
            Chapter::Settings => self.each(site::settings),
            Chapter::Commissioning => {
                self.pages.turn_to(TEXT_PAGE);
                self.each(site::commissioning);
                self.pages.turn_to(TEXT_PAGE);
            }
            Chapter::Methods => {
                methods::of(report, self.compared).iter().for_each(|(it, text)| self.pages.labelled(it, text))
            }
        }
    }
}
