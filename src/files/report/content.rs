//! What a report says of the whole project, around its systems' chapters.

use std::time::{SystemTime, UNIX_EPOCH};

use super::chapter::{Chapter, note_line};
use super::figure::{Colour, Figure};
use super::font::Type;
use super::methods;
use super::pages::{BODY, Pages};
use crate::files::tables;
use crate::network::{Project, SystemId};
use crate::solver::{Calculation, Solved};
use crate::study::rooms::RoomAir;
use crate::study::{Failure, Progress};
use crate::units::Units;

pub struct Report<'a> {
    pub project: &'a Project,
    pub units: Units,
    pub chapters: Vec<Chapter<'a>>,
    pub rooms: Vec<RoomAir>,
}

/// The date in UTC, as year-month-day.
fn today() -> String {
    let mut days: u64 = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs() / 86_400);
    for (year, month) in (1970u64..).flat_map(|year| (1..=12usize).map(move |month| (year, month))) {
        let is_leap: bool = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let length: u64 = [31, 28 + u64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
        match days.checked_sub(length) {
            Some(left) => days = left,
            None => return format!("{year}-{month:02}-{:02}", days + 1),
        }
    }
    String::new()
}

impl<'a> Report<'a> {
    pub fn gather(
        project: &'a Project,
        results: &[(SystemId, &'a Solved)],
        units: Units,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let chapter =
            |&(id, solved): &(SystemId, &'a Solved)| Chapter::gather(id, &project[id], solved, units, progress);
        Ok(Self {
            project,
            units,
            chapters: results.iter().map(chapter).collect::<Result<_, Failure>>()?,
            rooms: RoomAir::among(project, results),
        })
    }

    pub fn title(&self) -> &str {
        let title: &str = &self.project.shared().details.title;
        if title.trim().is_empty() { "Duct system" } else { title }
    }

    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let (shared, units) = (self.project.shared(), self.units);
        let left_out = self.project.systems().filter(|&(id, _)| self.chapters.iter().all(|chapter| chapter.id != id));
        vec![
            ("Client", shared.details.client.clone()),
            ("Engineer", shared.details.engineer.clone()),
            ("Date", format!("{}, with airsplit {}", today(), env!("CARGO_PKG_VERSION"))),
            ("Air density", units.show(shared.air.air().density)),
            ("Tolerance", format!("±{} of each outlet's design flow", units.show_typed(shared.tolerance))),
            ("Not calculated", left_out.map(|(id, _)| self.project.label(id)).collect::<Vec<String>>().join(", ")),
        ]
    }

    pub fn room_notes(&self) -> Vec<(&'static str, String)> {
        self.rooms.iter().flat_map(|room| room.notes(self.project, self.units)).map(note_line).collect()
    }

    pub fn pages(&self) -> Vec<Figure> {
        let (mut pages, mut large) = (Pages::new(), Vec::new());
        let is_design: bool = self.chapters.iter().all(|chapter| chapter.solved.calculation == Calculation::Design);
        pages.paragraph(if is_design { "DESIGN REPORT" } else { "BALANCING REPORT" }, Type::bold(8.5), Colour::BLUE);
        pages.paragraph(self.title(), Type::bold(18.0), Colour::INK);
        pages.paragraph(&self.project.shared().details.description, BODY, Colour::INK);
        self.facts().iter().filter(|(_, text)| !text.is_empty()).for_each(|(label, text)| pages.labelled(label, text));
        let has_several: bool = self.project.has_several_systems();
        if has_several {
            pages.heading("Systems", 30.0);
            for chapter in &self.chapters {
                pages.paragraph(
                    &format!("{}: {}", self.project.label(chapter.id), chapter.verdict_sentence()),
                    BODY,
                    Colour::INK,
                );
            }
            self.write_rooms(&mut pages);
        }
        for chapter in &self.chapters {
            if has_several {
                pages.turn();
                pages.paragraph(&self.project.label(chapter.id), Type::bold(15.0), Colour::INK);
            }
            large.extend(chapter.write(&mut pages));
        }
        if !has_several {
            self.write_rooms(&mut pages);
        }
        pages.heading("Methods and sources", 60.0);
        methods::of(self.project).iter().for_each(|(topic, text)| pages.labelled(topic, text));
        pages.finish(self.title()).into_iter().chain(large).collect()
    }

    fn write_rooms(&self, pages: &mut Pages) {
        if !self.rooms.is_empty() {
            pages.heading("Rooms", 60.0);
            pages.table(&tables::rooms(self.project, &self.rooms).without_empty_columns(), self.units);
            self.room_notes().iter().for_each(|(label, text)| pages.labelled(label, text));
        }
    }
}
