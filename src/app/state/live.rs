//! Everything that follows from one system, kept up to date: its drawing, its flows and its notes.

use std::sync::OnceLock;

use airsplit_engine::solver::{Calculation, Circuit, Solution, Solved, Solver};
use airsplit_engine::study;
use airsplit_engine::study::noise::Noise;
use airsplit_engine::study::{Failure, Verdict, Watchlist, notes};
use airsplit_model::drawing::Layout;
use airsplit_model::network::spacing::Clearance;
use airsplit_model::network::{Control, Problem, SectionId, Setting, System, spacing};
use airsplit_model::note::Note;
use airsplit_model::units::{Units, count_of};

/// Up to this many sections, work that is linear but slow still fits in a frame.
pub const SMALL: usize = 400;
const GAPS_LISTED: usize = 100;

#[derive(Default)]
pub struct Live {
    pub layout: Layout,
    /// In walking order.
    pub order: Vec<SectionId>,
    /// Those with a design flow, in walking order.
    pub outlets: Vec<SectionId>,
    /// The other ducts that end in open air.
    pub free_ends: Vec<SectionId>,
    pub fans: Vec<SectionId>,
    pub gaps: Vec<Problem>,
    pub crowded: Vec<Clearance>,
    pub spacing_summary: Option<String>,
    /// One on each side of the fan.
    pub critical_outlets: Vec<SectionId>,
    /// By [`SectionId::index`].
    on_critical_path: Vec<bool>,
    /// None while a large project is being dragged.
    pub notes: Option<Vec<Note>>,
    /// Its flows are a result only while there is no failure.
    solved: Option<Solved>,
    pub failure: Option<Failure>,
    /// With its sentence, which may take a solve of its own.
    pub verdict: Option<(Verdict, String)>,
    /// It is worked out when it is first looked at.
    noise: OnceLock<Noise>,
    watchlist: Watchlist,
    solver: Solver,
}

fn gap_notes(system: &System, gaps: &[Problem]) -> Vec<Note> {
    let note = |gap: &Problem| {
        let place = gap.section.map_or_else(String::new, |id| format!(" at {}", system.network[id].name));
        Note::warning(gap.section, format!("Unfinished{place}: {}.", gap.cause))
    };
    let mut notes: Vec<Note> = gaps.iter().take(GAPS_LISTED).map(note).collect();
    if gaps.len() > GAPS_LISTED {
        notes.push(Note::remark(format!("It has {}.", count_of(gaps.len() - GAPS_LISTED, "more gap"))));
    }
    notes
}

impl Live {
    pub fn of(system: &System, units: Units) -> Self {
        let mut crowded: Vec<Clearance> = Vec::new();
        let (network, order) = (&system.network, system.network.walk());
        let spacing_summary = spacing::summary(system, &order, |clearance| crowded.push(clearance));
        let ends = order.iter().filter(|&&id| network.open_end(id).is_some());
        let (outlets, free_ends) =
            ends.partition(|&&id| network.is_outlet(id) && network.operation(id).design.is_some());
        let mut live: Self = Self {
            layout: Layout::of(&system.network),
            order,
            outlets,
            free_ends,
            fans: system.network.fans().collect(),
            gaps: system.gaps(),
            spacing_summary,
            crowded,
            on_critical_path: vec![false; system.network.id_bound()],
            ..Self::default()
        };
        match study::compile(system) {
            Ok(circuit) => {
                live.watchlist = Watchlist::of(system, &circuit);
                live.solved = Some(Solved { circuit, solution: Solution::default(), calculation: Calculation::Solve })
            }
            Err(failure) => live.failure = system.network.root().map(|_| failure),
        }
        live.solve(system, units);
        live.annotate(system, units);
        live
    }

    /// Never stale, and never unconverged.
    pub fn results(&self) -> Option<&Solved> {
        self.solved.as_ref().filter(|_| self.failure.is_none())
    }

    pub fn noise(&self, system: &System) -> Option<&Noise> {
        self.results().map(|solved| self.noise.get_or_init(|| Noise::of(system, solved)))
    }

    pub fn circuit(&self) -> Option<&Circuit> {
        self.solved.as_ref().map(|solved| &solved.circuit)
    }

    /// As [`System::has_readings`], but quick enough for every frame of a drag.
    pub fn has_readings(&self, system: &System) -> bool {
        self.watchlist.surveyed.iter().any(|&id| system.network[id].outlet.measured.is_some())
    }

    pub fn is_critical(&self, id: SectionId) -> bool {
        self.on_critical_path[id.index()]
    }

    /// From the last flows if there are any, and otherwise cold.
    fn solve(&mut self, system: &System, units: Units) {
        self.noise.take();
        let Some(solved) = &mut self.solved else { return };
        let outcome = match solved.solution.flows.is_empty() {
            true => self.solver.solve(&solved.circuit),
            false => self.solver.solve_from(&solved.circuit, &solved.solution),
        };
        self.failure = outcome
            .map_err(Failure::from)
            .and_then(|solution| study::check_fan(&solved.circuit, &solution).map(|()| solved.solution = solution))
            .err();
        if let Some(failure) = &self.failure {
            log::info!("no results: {failure:?}");
        }
        self.verdict = self.results().map(|solved| {
            let verdict = Verdict::watching(system, solved, &self.watchlist);
            (verdict, verdict.sentence(system, solved, units))
        });
    }

    fn annotate(&mut self, system: &System, units: Units) {
        self.critical_outlets =
            self.circuit().map(|circuit| study::critical_outlets(system, circuit)).unwrap_or_default();
        self.on_critical_path.fill(false);
        for id in self.critical_outlets.iter().flat_map(|&outlet| system.network.toward_source(outlet)) {
            self.on_critical_path[id.index()] = true;
        }
        self.notes = Some(match (self.results().zip(self.verdict.as_ref()), &self.failure) {
            (Some((solved, (verdict, _))), _) => notes::of(system, solved, verdict, units),
            (None, _) if !self.gaps.is_empty() => gap_notes(system, &self.gaps),
            (None, failure) => {
                failure.iter().map(|failure| Note::warning(failure.section(), failure.message(system, units))).collect()
            }
        });
    }

    /// Follows one control that has moved, without compiling again.
    pub fn adjust(&mut self, system: &System, control: Control, setting: Setting, units: Units) {
        if let Some(solved) = &mut self.solved {
            solved.circuit.set(control.section, setting);
        }
        self.solve(system, units);
        match system.network.len() <= SMALL {
            true => self.annotate(system, units),
            false => self.notes = None,
        }
    }
}
