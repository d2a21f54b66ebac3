//! Asks which chapters a report is to have, and on what paper its drawings go.

use airsplit_model::units::Units;
use airsplit_report::{Chapter, Contents, Paper, ReportKind};
use eframe::egui::{Grid, Key, Ui};
use strum::{IntoEnumIterator, VariantArray};

use super::reply::{Outcome, Reply, buttons};
use crate::app::widgets::form::{Form, primary};

fn paper_name(paper: Option<Paper>) -> &'static str {
    paper.map_or("A4, or A3 if needed", Paper::key)
}

pub fn show(ui: &mut Ui, kind: ReportKind, contents: &mut Contents, units: Units) -> Outcome {
    let has_drawings = kind == ReportKind::Pdf;
    let offered: Vec<Chapter> = Chapter::iter().filter(|&it| has_drawings || it != Chapter::Drawings).collect();
    let rows = offered.len().div_ceil(2);
    Grid::new("chapters").spacing([18.0, 3.0]).show(ui, |ui| {
        for row in 0..rows {
            for &chapter in offered.iter().skip(row).step_by(rows) {
                if let Some(is_wanted) = Form::new(ui, units).switch(chapter.title(), contents.has(chapter)) {
                    contents.left_out.retain(|&other| other != chapter);
                    contents.left_out.extend((!is_wanted).then_some(chapter));
                }
            }
            ui.end_row();
        }
    });
    ui.horizontal(|ui| {
        if ui.small_button("All").clicked() {
            contents.left_out.clear();
        }
        if ui.small_button("None").clicked() {
            contents.left_out = Chapter::VARIANTS.to_vec();
        }
    });
    let mut form = Form::new(ui, units);
    if has_drawings && contents.has(Chapter::Drawings) {
        form.pick("Drawings on", &mut contents.paper, &[None, Some(Paper::A4), Some(Paper::A3)], paper_name);
    }
    form.remark("The verdict and the warnings are always in it.");
    buttons(ui, |ui| {
        let is_entered = ui.input(|it| it.key_pressed(Key::Enter)) && ui.memory(|it| it.focused().is_none());
        match ui.add(primary("Choose the file…")).clicked() || is_entered {
            true => Outcome::Answered(Reply::Report(kind, contents.clone())),
            false => Outcome::Stay,
        }
    })
}
