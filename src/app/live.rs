//! Everything that follows from the project, kept up to date: its drawing, its flows and its notes.

use crate::network::layout::Layout;
use crate::network::spacing::{self, Clearance};
use crate::network::{Control, Project, SectionId, Setting};
use crate::solver::{Calculation, Circuit, Solution, Solved, Solver};
use crate::study::notes::{self, Note};
use crate::study::{self, Failure, Verdict};
use crate::units::Units;

/// Up to this many sections, work that is linear but slow still fits in a frame.
pub const SMALL: usize = 400;

#[derive(Default)]
pub struct Live {
    pub layout: Layout,
    /// In walking order, as are `outlets`.
    pub order: Vec<SectionId>,
    pub outlets: Vec<SectionId>,
    pub crowded: Vec<Clearance>,
    pub spacing_summary: Option<String>,
    pub critical_outlet: Option<SectionId>,
    /// By [`SectionId::index`].
    on_critical_path: Vec<bool>,
    /// None while a large project is being dragged.
    pub notes: Option<Vec<Note>>,
    /// Its flows are a result only while there is no failure.
    solved: Option<Solved>,
    pub failure: Option<Failure>,
    /// With its sentence, which may take a solve of its own.
    pub verdict: Option<(Verdict, String)>,
    solver: Solver,
}

impl Live {
    pub fn of(project: &Project, units: Units) -> Self {
        let clearances: Vec<Clearance> = spacing::clearances(project);
        let mut live: Self = Self {
            layout: Layout::of(&project.network),
            order: project.network.walk(),
            outlets: project.network.walk_outlets(),
            spacing_summary: spacing::summary(&clearances),
            crowded: clearances.into_iter().filter(Clearance::is_crowded).collect(),
            on_critical_path: vec![false; project.network.id_bound()],
            solved: study::compile(project).ok().map(|circuit| Solved {
                circuit,
                solution: Solution::default(),
                calculation: Calculation::Solve,
            }),
            ..Self::default()
        };
        live.solve(project, units);
        live.annotate(project, units);
        live
    }

    /// Never stale, and never unconverged.
    pub fn results(&self) -> Option<&Solved> {
        self.solved.as_ref().filter(|_| self.failure.is_none())
    }

    pub fn circuit(&self) -> Option<&Circuit> {
        self.solved.as_ref().map(|solved| &solved.circuit)
    }

    pub fn is_critical(&self, id: SectionId) -> bool {
        self.on_critical_path[id.index()]
    }

    /// From the last flows if there are any, and otherwise cold.
    fn solve(&mut self, project: &Project, units: Units) {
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
            let verdict: Verdict = Verdict::of(project, solved);
            (verdict, verdict.sentence(project, solved, units))
        });
    }

    fn annotate(&mut self, project: &Project, units: Units) {
        self.critical_outlet = self.circuit().map(study::critical_outlet);
        self.on_critical_path.fill(false);
        for id in self.critical_outlet.iter().flat_map(|&outlet| project.network.toward_source(outlet)) {
            self.on_critical_path[id.index()] = true;
        }
        self.notes = Some(match (self.results(), &self.failure) {
            (Some(solved), _) => notes::of(project, solved, units),
            (None, failure) => failure
                .iter()
                .map(|failure| Note::warning(failure.section(), failure.message(project, units)))
                .collect(),
        });
    }

    /// Follows one control that has moved, without compiling again.
    pub fn adjust(&mut self, project: &Project, control: Control, setting: Setting, units: Units) {
        if let Some(solved) = &mut self.solved {
            solved.circuit.set(control.section, setting);
        }
        self.solve(project, units);
        match project.network.len() <= SMALL {
            true => self.annotate(project, units),
            false => self.notes = None,
        }
    }
}
