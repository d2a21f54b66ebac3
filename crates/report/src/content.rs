//! What a report is made from, and what it says of the whole project.

use std::time::{SystemTime, UNIX_EPOCH};

use airsplit_engine::solver::Solved;
use airsplit_engine::study::bill::{Grouping, Item};
use airsplit_engine::study::noise::{Listener, Noise};
use airsplit_engine::study::rooms::RoomAir;
use airsplit_engine::study::{Failure, bill, noise};
use airsplit_model::network::{Project, SystemId};
use airsplit_model::progress::Progress;
use airsplit_model::units::Units;

use super::choice::{Chapter, Request};
use super::subject::{Subject, note_line};

/// Each study is made when its chapter is written, so that a large project never holds them all at once.
pub struct Report<'a> {
    pub project: &'a Project,
    pub results: &'a [(SystemId, &'a Solved)],
    pub request: &'a Request,
    pub progress: &'a Progress,
}

/// The date in UTC, as year-month-day.
fn today() -> String {
    let mut days = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs() / 86_400);
    for (year, month) in (1970u64..).flat_map(|year| (1..=12usize).map(move |month| (year, month))) {
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let length: u64 = [31, 28 + u64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
        match days.checked_sub(length) {
            Some(left) => days = left,
            None => return format!("{year}-{month:02}-{:02}", days + 1),
        }
    }
    String::new()
}

impl<'a> Report<'a> {
    pub fn units(&self) -> Units {
        self.request.units
    }

    pub fn has(&self, chapter: Chapter) -> bool {
        self.request.contents.has(chapter)
    }

    pub fn subjects(&self) -> impl Iterator<Item = Subject<'a>> + use<'a> {
        let (project, units) = (self.project, self.units());
        self.results.iter().map(move |&(id, solved)| Subject { id, system: &project[id], solved, units })
    }

    pub fn has_filters(&self) -> bool {
        self.subjects().any(|it| it.system.has_filters())
    }

    /// With the system's name after it, if there are several.
    pub fn named(&self, subject: Subject<'_>, title: &str) -> String {
        if self.project.has_several_systems() {
            format!("{title} ({})", self.project.label(subject.id))
        } else {
            title.to_owned()
        }
    }

    pub fn message(&self, failure: &Failure) -> String {
        failure.message(&self.project[self.project.first()], self.units())
    }

    pub fn title(&self) -> &str {
        let title: &str = &self.project.shared().details.title;
        if title.trim().is_empty() { "Duct system" } else { title }
    }

    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let (shared, units) = (self.project.shared(), self.units());
        let left_out = self.project.systems().filter(|&(id, _)| self.results.iter().all(|it| it.0 != id));
        vec![
            ("Client", shared.details.client.clone()),
            ("Engineer", shared.details.engineer.clone()),
            ("Date", format!("{}, with airsplit {}", today(), env!("CARGO_PKG_VERSION"))),
            ("Air density", units.show(shared.air.air().density)),
            ("Filters", if self.has_filters() { shared.case.filters.name().to_owned() } else { String::new() }),
            ("Tolerance", format!("±{} of each outlet's design flow", units.show_typed(shared.tolerance))),
            ("Not calculated", left_out.map(|(id, _)| self.project.label(id)).collect::<Vec<String>>().join(", ")),
        ]
    }

    pub fn rooms(&self) -> Vec<RoomAir> {
        RoomAir::among(self.project, self.results)
    }

    pub fn room_notes(&self) -> Vec<(&'static str, String)> {
        self.rooms().iter().flat_map(|room| room.notes(self.project, self.units())).map(note_line).collect()
    }

    /// In the order of the results.
    pub fn noises(&self) -> Vec<Noise> {
        self.subjects().map(|it| Noise::of(it.system, it.solved)).collect()
    }

    pub fn noise_of<'b>(&self, noises: &'b [Noise], id: SystemId) -> Option<&'b Noise> {
        noises.get(self.results.iter().position(|it| it.0 == id)?)
    }

    pub fn listeners(&self, noises: &[Noise]) -> Vec<Listener> {
        noise::listeners(self.project, |id| self.noise_of(noises, id))
    }

    /// Each only once, whatever the number of systems.
    pub fn noise_caveats(&self) -> Vec<(&'static str, String)> {
        let mut lines: Vec<(&str, String)> = Vec::new();
        for line in self.subjects().flat_map(|it| noise::caveats(it.system, it.units)).map(note_line) {
            lines.extend((!lines.contains(&line)).then_some(line));
        }
        lines.push(("Note", noise::GENERAL_CAVEAT.to_owned()));
        lines.sort_by_key(|&(label, _)| label == "Note");
        lines
    }

    /// The whole list, and then by system and level if there are several. A system with no result has its parts too.
    pub fn bills(&self) -> Vec<(Grouping, Vec<Item>)> {
        let mut groupings = vec![Grouping::default(), Grouping::finest(self.project)];
        groupings.dedup();
        groupings
            .into_iter()
            .map(|it| (it, bill::items(self.project, &self.project.system_ids(), it, self.units())))
            .collect()
    }
}
