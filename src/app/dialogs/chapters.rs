//! Asks which chapters a report is to have, and on what paper its drawings go.

use airsplit_model::units::UnitSystem;
use airsplit_report::{Chapter, PaperSize, ReportContents, ReportKind};
use eframe::egui::{Grid, Key, Ui};
use strum::{IntoEnumIterator, VariantArray};

use super::reply::{DialogOutcome, Reply, buttons_with_cancel, nothing_has_focus};
use crate::app::widgets::form::{Form, primary_button};

pub fn show(ui: &mut Ui, kind: ReportKind, contents: &mut ReportContents, units: UnitSystem) -> DialogOutcome {
    let can_have_drawings = kind == ReportKind::Pdf;
    let offered: Vec<Chapter> =
        Chapter::iter().filter(|&chapter| can_have_drawings || chapter != Chapter::Drawings).collect();
    show_checkboxes(ui, &offered, contents);

    ui.horizontal(|ui| {
        if ui.small_button("All").clicked() {
            contents.left_out.clear();
        }
        if ui.small_button("None").clicked() {
            contents.left_out = Chapter::VARIANTS.to_vec();
        }
    });

    let mut form = Form::new(ui, units);
    if can_have_drawings && contents.has(Chapter::Drawings) {
        form.pick("Drawings on", &mut contents.paper, &[None, Some(PaperSize::A4), Some(PaperSize::A3)], paper_name);
    }
    form.remark("The verdict and the warnings are always in it.");

    buttons_with_cancel(ui, |ui| {
        let is_entered = ui.input(|input| input.key_pressed(Key::Enter)) && nothing_has_focus(ui);
        if ui.add(primary_button("Choose the file…")).clicked() || is_entered {
            DialogOutcome::Reply(Reply::Report(kind, contents.clone()))
        } else {
            DialogOutcome::Stay
        }
    })
}

/// The chapters run down the first column, and then down the second.
fn show_checkboxes(ui: &mut Ui, chapters: &[Chapter], contents: &mut ReportContents) {
    let rows = chapters.len().div_ceil(2);
    Grid::new("chapters").spacing([18.0, 3.0]).show(ui, |ui| {
        for row in 0..rows {
            for &chapter in chapters.iter().skip(row).step_by(rows) {
                show_checkbox(ui, chapter, contents);
            }
            ui.end_row();
        }
    });
}

fn show_checkbox(ui: &mut Ui, chapter: Chapter, contents: &mut ReportContents) {
    let mut is_wanted = contents.has(chapter);
    if ui.checkbox(&mut is_wanted, chapter.title()).changed() {
        contents.left_out.retain(|&other| other != chapter);
        if !is_wanted {
            contents.left_out.push(chapter);
        }
    }
}

fn paper_name(paper: Option<PaperSize>) -> &'static str {
    paper.map_or("A4, or A3 if needed", PaperSize::key)
}
