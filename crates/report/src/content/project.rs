//! What a report is made from, and what it says of the whole project.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::air_handler::HandlerDuty;
use airsplit_engine::study::bill::{BillItem, Grouping};
use airsplit_engine::study::cases::{CaseResults, ControlOption, compare_fan_controls};
use airsplit_engine::study::noise::{Listener, SystemNoise};
use airsplit_engine::study::pass::Pass;
use airsplit_engine::study::rooms::BuildingAir;
use airsplit_engine::study::{bill, noise, notes};
use airsplit_model::network::{Project, System, SystemId};
use airsplit_model::note::{Note, Severity};
use airsplit_model::progress::Progress;
use airsplit_model::units::UnitSystem;

use super::{LabelledText, SolvedSystem};
use crate::{Chapter, ReportRequest};

/// The inputs of a report. It holds no study: each chapter runs the study that it needs and then drops it, so that a
/// large project never has all of them in memory at once.
pub struct Report<'a> {
    pub project: &'a Project,
    /// The systems that could be calculated.
    pub results: &'a [(SystemId, &'a Solved)],
    pub request: &'a ReportRequest,
    pub progress: &'a Progress,
    /// Every case that runs, if there are several and the report is to show them.
    pub cases: Option<CaseResults>,
}

impl<'a> Report<'a> {
    pub fn units(&self) -> UnitSystem {
        self.request.units
    }

    pub fn has(&self, chapter: Chapter) -> bool {
        self.request.contents.has(chapter)
    }

    /// The systems that have a result. Every list "by system" in this crate is in this order.
    pub fn systems(&self) -> impl Iterator<Item = SolvedSystem<'a>> + use<'a> {
        let project = self.project;
        let units = self.units();
        self.results.iter().map(move |&(id, solved)| SolvedSystem { id, system: &project[id], solved, units })
    }

    /// A system's place in a list by system, or None if it has no result.
    pub fn system_index(&self, id: SystemId) -> Option<usize> {
        self.results.iter().position(|&(solved_id, _)| solved_id == id)
    }

    /// A system's name, or None where it is the project's only system and needs no name.
    pub fn system_name(&self, id: SystemId) -> Option<String> {
        if self.project.has_several_systems() { Some(self.project.label(id)) } else { None }
    }

    /// Gives "Plan (Supply)" for "Plan", in a project with several systems.
    pub fn title_for_system(&self, title: &str, id: SystemId) -> String {
        match self.system_name(id) {
            Some(name) => format!("{title} ({name})"),
            None => title.to_owned(),
        }
    }

    pub fn title(&self) -> &str {
        let title = &self.project.shared().details.title;
        if title.trim().is_empty() { "Duct system" } else { title }
    }

    pub fn has_filters(&self) -> bool {
        self.systems().any(|subject| subject.system.has_filters())
    }

    /// The lines at the top of the summary.
    pub fn facts(&self) -> Vec<LabelledText> {
        let shared = self.project.shared();
        let units = self.units();
        let today = chrono::Utc::now().date_naive();
        let filters = if self.has_filters() { shared.case.filters.name() } else { "" };
        let tolerance = units.show_typed(shared.tolerance);

        let mut not_calculated = Vec::new();
        for id in self.project.system_ids() {
            if self.system_index(id).is_none() {
                not_calculated.push(self.project.label(id));
            }
        }

        // Beside measured systems, a verdict that is only calculated must not pass for a measurement.
        let mut not_measured = Vec::new();
        if self.systems().any(|subject| subject.system.has_readings()) {
            let unread = self.systems().filter(|subject| !subject.system.has_readings());
            not_measured.extend(unread.map(|subject| self.project.label(subject.id)));
        }

        vec![
            LabelledText::new("Client", &shared.details.client),
            LabelledText::new("Engineer", &shared.details.engineer),
            LabelledText::new("Date", format!("{today}, with airsplit {}", env!("CARGO_PKG_VERSION"))),
            LabelledText::new("Air density", units.show(shared.air.air().density)),
            LabelledText::new(
                "Outdoors",
                shared.outdoor_temperature().map(|outdoor| units.show(outdoor)).unwrap_or_default(),
            ),
            LabelledText::new("Case shown", if shared.has_several_cases() { &shared.case.name } else { "" }),
            LabelledText::new("Filters", filters),
            LabelledText::new("Tolerance", format!("±{tolerance} of each outlet's design flow")),
            LabelledText::new("Not calculated", not_calculated.join(", ")),
            LabelledText::new("Not measured", not_measured.join(", ")),
        ]
    }

    /// By system: the steps that are still to be taken on site, if there are any and the report is to show them.
    pub fn passes(&self) -> Vec<Option<Pass>> {
        let pass_of = |subject: SolvedSystem<'_>| {
            if !self.has(Chapter::Steps) {
                return None;
            }
            Pass::of(subject.system, &[], self.progress).ok()?.filter(Pass::has_work)
        };
        self.systems().map(pass_of).collect()
    }

    /// The ways to control a system's fan, if it feeds boxes and the report shows the cases.
    pub fn fan_controls(&self, system: &System) -> Vec<ControlOption> {
        if self.cases.is_none() {
            return Vec::new();
        }
        compare_fan_controls(system, self.progress).unwrap_or_default()
    }

    pub fn air_handlers(&self) -> Vec<HandlerDuty> {
        HandlerDuty::all(self.project, self.results)
    }

    pub fn rooms(&self) -> BuildingAir {
        BuildingAir::from_results(self.project, self.results)
    }

    pub fn room_notes(&self) -> Vec<LabelledText> {
        notes::on_rooms(self.project, &self.rooms(), self.units()).into_iter().map(LabelledText::from).collect()
    }

    pub fn noise_by_system(&self) -> Vec<SystemNoise> {
        self.systems().map(|subject| SystemNoise::of(subject.system, subject.solved)).collect()
    }

    pub fn listeners(&self, noise_by_system: &[SystemNoise]) -> Vec<Listener> {
        noise::listeners(self.project, |id| noise_by_system.get(self.system_index(id)?))
    }

    /// What limits the noise estimate, with the warnings first. A caveat that several systems share is given once.
    pub fn noise_caveats(&self) -> Vec<LabelledText> {
        let mut caveats: Vec<Note> = Vec::new();
        for subject in self.systems() {
            for caveat in noise::caveats(subject.system, subject.units) {
                if !caveats.iter().any(|known| known.severity == caveat.severity && known.text == caveat.text) {
                    caveats.push(caveat);
                }
            }
        }
        caveats.push(Note::remark(noise::GENERAL_CAVEAT.to_owned()));

        caveats.sort_by_key(|caveat| caveat.severity != Severity::Warning);
        caveats.into_iter().map(LabelledText::from).collect()
    }

    /// The grouping by system and by level, or None where the project has only one of each.
    pub fn parts_grouping_by_place(&self) -> Option<Grouping> {
        let finest = Grouping::finest(self.project);
        if finest == Grouping::default() { None } else { Some(finest) }
    }

    /// The parts of all systems, including those that have no result.
    pub fn parts(&self, grouping: Grouping) -> Vec<BillItem> {
        bill::items(self.project, &self.project.system_ids(), grouping, self.units())
    }
}
