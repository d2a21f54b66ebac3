//! The first pages of the PDF: the summary with each system's verdict, the table of contents, and the warnings.

use airsplit_engine::study::cases::CaseRow;
use airsplit_engine::study::noise::{self, Listener};

use super::SharedStudies;
use super::flow::{HeadingRank, PageFlow, PagedDocument, PlacedHeading};
use crate::content::{LabelledText, Report, SystemVerdict};
use crate::graphics::{Colour, FontStyle};

const VERDICT: FontStyle = FontStyle::bold(9.0);

/// `chapter_headings` count their pages from the first chapter.
pub fn lay_out(report: &Report<'_>, studies: &SharedStudies, chapter_headings: &[PlacedHeading]) -> PagedDocument {
    let front = FrontMatter::gather(report, studies, chapter_headings);

    // The chapters' page numbers depend on the length of these pages, but that length does not depend on the numbers.
    let length = front.lay_out(0).pages.len();
    front.lay_out(length + 1)
}

/// What the first pages say. It is gathered once, and laid out twice.
struct FrontMatter<'a> {
    report: &'a Report<'a>,
    listeners: &'a [Listener],
    chapter_headings: &'a [PlacedHeading],
    verdict_by_system: Vec<SystemVerdict>,
    note_groups: Vec<NoteGroup>,
}

/// The notes of one system, or of the rooms.
struct NoteGroup {
    caption: Option<String>,
    notes: Vec<LabelledText>,
}

impl<'a> FrontMatter<'a> {
    fn gather(report: &'a Report<'a>, studies: &'a SharedStudies, chapter_headings: &'a [PlacedHeading]) -> Self {
        let mut verdict_by_system = Vec::new();
        let mut note_groups = vec![NoteGroup { caption: None, notes: report.room_notes() }];
        for (subject, setting_sheet) in report.systems().zip(&studies.setting_sheet_by_system) {
            verdict_by_system.push(subject.verdict(setting_sheet.as_ref()));
            note_groups.push(NoteGroup { caption: report.system_name(subject.id), notes: subject.notes() });
        }
        note_groups.retain(|group| !group.notes.is_empty());

        Self { report, listeners: &studies.listeners, chapter_headings, verdict_by_system, note_groups }
    }

    fn lay_out(&self, first_chapter_page: usize) -> PagedDocument {
        let mut pages = PageFlow::new();
        self.write_title(&mut pages);
        self.write_verdicts(&mut pages);

        pages.heading(HeadingRank::Chapter, "Contents");
        for heading in self.chapter_headings {
            pages.contents_entry(heading, first_chapter_page + heading.page_index);
        }

        self.write_notes(&mut pages);
        pages.finish()
    }

    fn write_title(&self, pages: &mut PageFlow) {
        let report = self.report;
        let is_design = report.systems().all(|subject| subject.is_design());
        let kind = if is_design { "DESIGN REPORT" } else { "BALANCING REPORT" };
        pages.styled_paragraph(kind, FontStyle::bold(8.5), Colour::BLUE);
        pages.styled_paragraph(report.title(), FontStyle::bold(18.0), Colour::INK);
        pages.paragraph(&report.project.shared().details.description);
        pages.labelled_lines(&report.facts());
    }

    fn write_verdicts(&self, pages: &mut PageFlow) {
        pages.heading(HeadingRank::Chapter, "Verdict");
        if let Some(cases) = &self.report.cases {
            let project = self.report.project;
            pages.styled_paragraph(
                &cases.verdict_sentence(project),
                VERDICT,
                verdict_colour(cases.rows.iter().all(CaseRow::is_balanced)),
            );
            let shown = &project.shared().case.name;
            pages.paragraph(&format!(
                "{} What follows is for the case \"{shown}\".",
                cases.year_sentence(project, self.report.units())
            ));
        }
        for (subject, verdict) in self.report.systems().zip(&self.verdict_by_system) {
            if let Some(name) = self.report.system_name(subject.id) {
                pages.heading(HeadingRank::Caption, &name);
            }
            // Design sums judge no flow.
            let colour = if subject.is_design() { Colour::INK } else { verdict_colour(verdict.is_balanced) };
            pages.styled_paragraph(&verdict.sentence, VERDICT, colour);
            pages.labelled_lines(&subject.facts());
        }

        if !self.listeners.is_empty() {
            pages.heading(HeadingRank::Caption, "Noise, as estimated");
            let colour = verdict_colour(!self.listeners.iter().any(Listener::is_over));
            pages.styled_paragraph(&noise::verdict_sentence(self.report.project, self.listeners), VERDICT, colour);
        }
    }

    fn write_notes(&self, pages: &mut PageFlow) {
        pages.heading(HeadingRank::Chapter, "Warnings and notes");
        if self.note_groups.is_empty() {
            pages.paragraph("None.");
        }
        for group in &self.note_groups {
            if let Some(caption) = &group.caption {
                pages.heading(HeadingRank::Caption, caption);
            }
            pages.labelled_lines(&group.notes);
        }
    }
}

fn verdict_colour(passes: bool) -> Colour {
    if passes { Colour::GREEN } else { Colour::ORANGE }
}
