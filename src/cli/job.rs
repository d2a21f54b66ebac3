//! A project that is open, and what every subcommand does around its study of each system.

use std::cell::RefCell;
use std::time::Instant;

use airsplit_engine::solver::{Circuit, Solution, Solved, Solver};
use airsplit_engine::study;
use airsplit_engine::study::rooms::RoomAir;
use airsplit_engine::study::sizing::follow_flows;
use airsplit_engine::study::{Failure, notes};
use airsplit_formats::outlets::Wanted;
use airsplit_formats::table::Table;
use airsplit_formats::{Opened, Original, is_same_file, outlets};
use airsplit_model::network::{Project, SectionId, System, SystemId};
use airsplit_model::note::{Note, name_list};
use airsplit_model::units::Units;
use airsplit_report::tables;

use super::args::{Command, Common, Writing};
use super::given::Given;
use super::idle;
use super::output::{Passage, Stop, say, tell};
use super::targets::Guard;

/// What a study found in each system that gave a result.
pub type Found<T> = Vec<(SystemId, T)>;

pub fn solved_of<T>(found: &Found<T>, solved: impl Fn(&T) -> &Solved) -> Found<&Solved> {
    found.iter().map(|(id, it)| (*id, solved(it))).collect()
}

pub struct Job<'a> {
    pub project: Project,
    pub chosen: Vec<SystemId>,
    pub units: Units,
    writing: &'a Writing,
    guard: Guard,
    /// Set where `-o` saves over the input.
    original: Option<Original>,
    /// Of systems that failed while others went on.
    failure: Option<Stop>,
    /// Of outputs that failed while others were written.
    unwritten: RefCell<Vec<Stop>>,
}

/// Times one solve from nothing: no earlier flows, and no work arrays yet.
fn stats(circuit: &Circuit) -> String {
    let start = Instant::now();
    let outcome = Solver::default().solve(circuit);
    let milliseconds = start.elapsed().as_secs_f64() * 1000.0;
    let (iterations, residual) = outcome
        .map_or_else(|stuck| (stuck.iterations, stuck.residual), |found: Solution| (found.iterations, found.residual));
    format!("iterations={iterations} residual_pa={:.3e} solve_ms={milliseconds:.4}", residual.0)
}

/// Does what the window does after an edit of the design flows, and says so.
fn follow_options(project: &mut Project, before: &Project) {
    for (id, mended) in project.follow_flows(before, follow_flows) {
        let (system, old) = (&project[id], &before[id].network);
        let resized: Vec<SectionId> =
            system.network.ids().filter(|&it| system.network[it].shape != old[it].shape).collect();
        let shed: Vec<SectionId> = mended.shed.iter().map(|&(it, _)| it).collect();
        let changes = [
            (resized, "Sizes that follow their flows have changed in"),
            (mended.rechosen, "Generic parts were given the size for their flow in"),
            (mended.rerated, "Parts stay rated at the flow that the file gave, so their loss changes in"),
            (shed, "There is no place for a separator any more at"),
        ];
        for (ids, text) in changes.iter().filter(|(ids, _)| !ids.is_empty()) {
            tell([Note::remark(format!("{text} {}.", name_list(system, ids))).within(project, id)]);
        }
    }
}

impl<'a> Job<'a> {
    /// `adjust` applies a subcommand's own options before the project is checked.
    pub fn open(
        command: &Command,
        common: &'a Common,
        given: &Given,
        adjust: impl FnOnce(&mut Project, &[SystemId]),
    ) -> Result<Self, Stop> {
        let (options, writing) = (common.read_options(command)?, &common.writing);
        let mut opened = common.open(&options)?;
        let before = common.system.changes_duties().then(|| opened.project.clone());
        if let Some(path) = &common.system.flows {
            let all = opened.project.system_ids();
            let listed = outlets::open(path, (&opened.project, &all), Wanted::DesignFlows, &options, Units::Si)?;
            listed.apply(&mut opened.project);
            opened.notes.extend(listed.notes);
        }
        let guard = Guard::of(command, common, &opened)?;
        let idle = idle::warnings(command, common, &opened, given);
        let Opened { mut project, notes, .. } = opened;
        tell(notes.into_iter().chain(idle).chain(given.in_other_units(writing.units())));
        let chosen = common.system.choose(&project, command)?;
        // To a fit, the options say how the system ran while it was read.
        let fits = matches!(command, Command::Balance(_) | Command::Site(_));
        let read = chosen.iter().filter(|&&id| !fits && project[id].has_readings());
        let as_read: Vec<(SystemId, System)> = read.map(|&id| (id, project[id].clone())).collect();
        common.system.apply(&mut project, &chosen, &options)?;
        for (id, system) in as_read {
            project[id].retire_readings_if_reset(&system);
        }
        if let Some(path) = command.readings() {
            let listed = outlets::open(path, (&project, &chosen), Wanted::Readings, &options, Units::Si)?;
            listed.apply(&mut project);
            tell(listed.notes);
        }
        adjust(&mut project, &chosen);
        if let Some(before) = before {
            follow_options(&mut project, &before);
        }
        if project.has_model()
            && !matches!(command, Command::Parts(_))
            && chosen.iter().any(|&id| !project[id].design_gaps().is_empty())
        {
            tell([Note::remark(
                "Give the missing design flows with --default-flow, or by outlet or by room with --flows.".to_owned(),
            )]);
        }
        let reaches_ducts = common.system.catalogue.is_some()
            || common.system.fan_sound.is_some()
            || common.system.exhaust
            || common.system.default_flow.is_some();
        let of_system = |&id: &SystemId| {
            if reaches_ducts { project[id].problems(Units::Si) } else { project[id].source_problems(Units::Si) }
        };
        let problem = project.shared().problems(Units::Si).into_iter().chain(chosen.iter().flat_map(of_system)).next();
        let original = writing.output.as_deref().filter(|path| is_same_file(path, &common.file)).map(|_| Original {
            options,
            keeps_units: !given.has("units"),
            keeps_delimiter: !writing.semicolons,
        });
        match problem {
            Some(problem) => Err(Stop::BadUsage(problem.cause.to_string())),
            None => Ok(Self {
                project,
                chosen,
                units: writing.units(),
                writing,
                guard,
                original,
                failure: None,
                unwritten: RefCell::default(),
            }),
        }
    }

    pub fn tell(&self, system: SystemId, notes: impl IntoIterator<Item = Note>) {
        tell(notes.into_iter().map(|note| note.within(&self.project, system)));
    }

    /// The other systems still give their results.
    pub fn fail(&mut self, system: SystemId, stop: Stop) {
        let stop = stop.within(&self.project, system);
        self.failure = Some(match self.failure.take() {
            Some(earlier) => earlier.and(stop),
            None => stop,
        });
    }

    /// Runs a study on each chosen system, and tells the notes that it leaves. One that fails stays as it was.
    pub fn each<T>(
        &mut self,
        mut study: impl FnMut(&mut System, &mut Vec<Note>) -> Result<T, Failure>,
    ) -> Result<Found<T>, Stop> {
        let mut found: Found<T> = Vec::new();
        for id in self.chosen.clone() {
            let (before, mut notes) = ((self.chosen.len() > 1).then(|| self.project[id].clone()), Vec::new());
            let outcome = study(&mut self.project[id], &mut notes);
            self.tell(id, notes);
            match outcome {
                Ok(it) => found.push((id, it)),
                Err(failure) => {
                    self.fail(id, Stop::of(&failure, &self.project[id], self.units));
                    before.into_iter().for_each(|before| self.project[id] = before);
                }
            }
        }
        self.chosen = found.iter().map(|&(id, _)| id).collect();
        self.failure.take_if(|_| found.is_empty()).map_or(Ok(found), Err)
    }

    /// An output that fails does not stop the others.
    fn go_on_after(&self, written: Result<(), Stop>) {
        self.unwritten.borrow_mut().extend(written.err());
    }

    /// Saves the project first, so that nothing that was found is lost to a later failure.
    fn save(&self) -> Result<(), Stop> {
        self.guard.check(&self.project)?;
        if self.writing.output.is_some() && self.guard.drops_readings(&self.project) {
            tell([Note::remark(
                "The saved file has no site readings for its new settings. It keeps the old ones as earlier readings."
                    .to_owned(),
            )]);
        }
        self.go_on_after(self.writing.save(&self.project, self.original.as_ref()));
        Ok(())
    }

    /// Everything that follows a result: its notes, its statistics and its files.
    pub fn record(&self, results: &[(SystemId, &Solved)]) -> Result<(), Stop> {
        self.save()?;
        for &(id, solved) in results {
            let stats = self.writing.stats.then(|| stats(&solved.circuit));
            let verdict = study::Verdict::of(&self.project[id], solved);
            self.tell(id, notes::of(&self.project[id], solved, &verdict, self.units));
            stats.iter().for_each(|line| say(line));
        }
        tell(RoomAir::among(&self.project, results).iter().flat_map(|room| room.notes(&self.project, self.units)));
        self.go_on_after(self.writing.write_reports(&self.project, results));
        Ok(())
    }

    /// The same for a study that has no flows of its own to report.
    pub fn record_as_drawn(&self) -> Result<(), Stop> {
        self.save()?;
        let mut found: Found<Solved> = Vec::new();
        for &id in self.chosen.iter().filter(|_| self.writing.stats || !self.writing.report.is_empty()) {
            let stop = |failure: Failure| Stop::of(&failure, &self.project[id], self.units).within(&self.project, id);
            let circuit = study::compile(&self.project[id]).map_err(stop)?;
            if self.writing.stats {
                say(&stats(&circuit));
            }
            if !self.writing.report.is_empty() {
                found.push((id, study::solve_circuit(circuit).map_err(stop)?));
            }
        }
        self.go_on_after(self.writing.write_reports(&self.project, &solved_of(&found, |solved| solved)));
        Ok(())
    }

    /// What a reader is shown of each system, under its name if there are several.
    pub fn passages<'b, T>(
        &'b self,
        found: &'b Found<T>,
        passage: impl Fn(&'b System, &'b T) -> Passage<'b>,
    ) -> Vec<Passage<'b>> {
        if self.writing.prints_csv() {
            return Vec::new();
        }
        let heading = |id: SystemId| self.project.has_several_systems().then(|| self.project.label(id));
        found.iter().map(|(id, it)| Passage { heading: heading(*id), ..passage(&self.project[*id], it) }).collect()
    }

    /// One table for a script, of all systems.
    pub fn table<'b, T>(&'b self, found: &'b Found<T>, table: impl Fn(&'b System, &'b T) -> Table<'b>) -> Table<'b> {
        tables::of_systems(&self.project, found.iter().map(|(id, it)| (*id, table(&self.project[*id], it))))
    }

    pub fn show(&self, result: &Table<'_>, passages: Vec<Passage<'_>>) -> Result<(), Stop> {
        self.go_on_after(self.writing.show(result, passages));
        Ok(())
    }

    /// Tells of everything that failed, with the study's own `outcome`.
    pub fn finish(self, outcome: Result<(), Stop>) -> Result<(), Stop> {
        // The process ends now, which frees a large project at once.
        std::mem::forget(self.project);
        Stop::all(self.unwritten.take().into_iter().chain(self.failure).map(Err).chain([outcome]))
    }
}
