//! The PDF report: its summary, its contents and the chapters that were chosen.

use airsplit_engine::study::noise::{Listener, Noise};
use airsplit_engine::study::sheet::Sheet;
use airsplit_engine::study::{Failure, noise};
use strum::{IntoEnumIterator, VariantArray};

use super::chapters;
use super::choice::Chapter;
use super::content::Report;
use super::figure::Colour;
use super::font::Type;
use super::pages::{Book, Heading, Pages, Rank, TEXT_PAGE};

fn summary(report: &Report<'_>, sheets: &[Option<Sheet>], listeners: &[Listener]) -> impl Fn(&mut Pages) {
    let verdicts: Vec<(String, bool)> =
        report.subjects().zip(sheets).map(|(it, sheet)| it.verdict(sheet.as_ref())).collect();
    move |pages| {
        let is_design = report.subjects().all(|it| it.is_design());
        pages.paragraph(if is_design { "DESIGN REPORT" } else { "BALANCING REPORT" }, Type::bold(8.5), Colour::BLUE);
        pages.paragraph(report.title(), Type::bold(18.0), Colour::INK);
        pages.text(&report.project.shared().details.description);
        report.facts().iter().for_each(|(label, text)| pages.labelled(label, text));
        pages.heading(Rank::Chapter, "Verdict");
        for (subject, (sentence, is_balanced)) in report.subjects().zip(&verdicts) {
            chapters::head(pages, report, subject, Rank::Caption);
            let colour = match (subject.is_design(), is_balanced) {
                (true, _) => Colour::INK,
                (false, true) => Colour::GREEN,
                (false, false) => Colour::ORANGE,
            };
            pages.paragraph(sentence, Type::bold(9.0), colour);
            subject.facts().iter().for_each(|(label, text)| pages.labelled(label, text));
        }
        if !listeners.is_empty() {
            pages.heading(Rank::Caption, "Noise, as estimated");
            let colour = if listeners.iter().any(Listener::is_over) { Colour::ORANGE } else { Colour::GREEN };
            pages.paragraph(&noise::verdict(report.project, listeners), Type::bold(9.0), colour);
        }
    }
}

/// Under a system's name, or under none.
type Notes = (Option<String>, Vec<(&'static str, String)>);

fn notes(report: &Report<'_>) -> Vec<Notes> {
    let name = |id| report.project.has_several_systems().then(|| report.project.label(id));
    [(None, report.room_notes())]
        .into_iter()
        .chain(report.subjects().map(|it| (name(it.id), it.note_lines())))
        .collect()
}

fn warnings(pages: &mut Pages, notes: &[Notes]) {
    pages.heading(Rank::Chapter, "Warnings and notes");
    for (name, lines) in notes.iter().filter(|(_, lines)| !lines.is_empty()) {
        name.iter().for_each(|name| pages.heading(Rank::Caption, name));
        lines.iter().for_each(|(label, text)| pages.labelled(label, text));
    }
    pages.text(if notes.iter().all(|(_, lines)| lines.is_empty()) { "None." } else { "" });
}

pub fn of(report: &Report<'_>) -> Result<Book, Failure> {
    let sheets: Vec<Option<Sheet>> = report.subjects().map(|it| it.sheet()).collect();
    let noises: Vec<Noise> = if report.has(Chapter::Noise) { report.noises() } else { Vec::new() };
    let listeners: Vec<Listener> = if noises.is_empty() { Vec::new() } else { report.listeners(&noises) };
    let mut writer = chapters::Writer::new(report, &sheets, &noises, &listeners);
    for (index, chapter) in Chapter::iter().enumerate().filter(|&(_, it)| report.has(it)) {
        report.progress.reach(index as f64 / Chapter::VARIANTS.len() as f64)?;
        writer.pages.use_paper(TEXT_PAGE);
        writer.pages.heading(Rank::Chapter, chapter.title());
        writer.write(chapter);
    }
    report.progress.reach(1.0)?;
    let (body, summary) = (writer.pages.finish(), summary(report, &sheets, &listeners));
    let notes = notes(report);
    let front = |first_page: usize| {
        let mut pages = Pages::new();
        summary(&mut pages);
        pages.heading(Rank::Chapter, "Contents");
        body.headings.iter().for_each(|it: &Heading| pages.entry(it, first_page + it.page));
        warnings(&mut pages, &notes);
        pages.finish()
    };
    // The numbers in the contents do not change its length.
    let mut book = front(front(0).pages.len() + 1).followed_by(body);
    book.number_pages(report.title());
    Ok(book)
}
