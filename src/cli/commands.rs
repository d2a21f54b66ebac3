//! What each subcommand does.

use std::time::Instant;

use super::args::{Command, Common, Controls, Writing};
use super::given::Given;
use super::idle;
use super::output::{Stop, print, say, tell};
use super::targets::Guard;
use crate::files::examples::{Example, TEMPLATE};
use crate::files::table::Table;
use crate::files::{self, Opened, ReadOptions, tables};
use crate::network::{Control, ControlKind, Project, Source};
use crate::solver::{Circuit, Solution, Solved, Solver};
use crate::study::balance::{Balanced, Mismatch, balance, equip};
use crate::study::compare::Comparison;
use crate::study::duty::{Duty, running_cost};
use crate::study::guide::Guide;
use crate::study::notes::{self, Note};
use crate::study::robustness::{self, Robustness, Sampling};
use crate::study::sheet::Sheet;
use crate::study::sizing::{Rules, Sizing};
use crate::study::{self, Failure, Progress, Verdict, site};
use crate::units::{Units, count_of};

/// A project that is open, with the options that say where results go.
struct Job<'a> {
    project: Project,
    writing: &'a Writing,
    guard: Guard,
    units: Units,
    progress: Progress,
}

impl<'a> Job<'a> {
    /// `adjust` applies a subcommand's own options before the project is checked.
    fn open(
        command: &Command,
        common: &'a Common,
        given: &Given,
        adjust: impl FnOnce(&mut Project),
    ) -> Result<Self, Stop> {
        let (options, writing): (ReadOptions, &Writing) = (common.reading.options(&common.system), &common.writing);
        let opened: Opened = files::open(&common.file, &options)?;
        let guard: Guard = Guard::of(common, &opened)?;
        let idle: Vec<Note> = idle::warnings(command, common, &opened, given);
        let Opened { mut project, notes, .. } = opened;
        tell(notes.into_iter().chain(idle).chain(given.in_other_units(writing.units())));
        let stated: Source = project.source.clone();
        common.system.apply(&mut project, &options)?;
        // To a fit, the options say how the system ran while it was read.
        let fits: bool = matches!(command, Command::Balance(_) | Command::Site(_));
        if !fits && writing.output.is_some() && stated != Source::DesignFlow && stated != project.source {
            project.clear_readings();
        }
        adjust(&mut project);
        match project.system_problems(Units::Si).first() {
            Some(problem) => Err(Stop::BadUsage(problem.cause.clone())),
            None => Ok(Self { project, units: writing.units(), writing, guard, progress: Progress::default() }),
        }
    }

    fn checked<T>(&self, outcome: Result<T, Failure>) -> Result<T, Stop> {
        outcome.map_err(|failure| Stop::of(&failure, &self.project, self.units))
    }

    /// Times one solve from nothing: no earlier flows, and no work arrays yet.
    fn print_stats(&self, circuit: &Circuit) {
        let start: Instant = Instant::now();
        let outcome = Solver::default().solve(circuit);
        let milliseconds: f64 = start.elapsed().as_secs_f64() * 1000.0;
        let (iterations, residual) = outcome.map_or_else(
            |stuck| (stuck.iterations, stuck.residual),
            |found: Solution| (found.iterations, found.residual),
        );
        say(&format!("iterations={iterations} residual_pa={:.3e} solve_ms={milliseconds:.4}", residual.0));
    }

    /// Everything that follows a result: its notes, its statistics and its files.
    fn record(&self, solved: Option<&Solved>) -> Result<(), Stop> {
        self.guard.check(&self.project)?;
        if self.writing.output.is_some() && self.guard.drops_readings(&self.project) {
            tell([Note::remark(
                "The saved file has no site readings: they belong to the system as it was.".to_owned(),
            )]);
        }
        tell(solved.iter().flat_map(|solved| notes::of(&self.project, solved, self.units)));
        match solved {
            _ if !self.writing.stats => {}
            Some(solved) => self.print_stats(&solved.circuit),
            None => self.print_stats(&self.checked(study::compile(&self.project))?),
        }
        self.writing.save(&self.project, solved)
    }

    fn show_sections(&self, solved: &Solved, more: Vec<Table<'_>>, closing: &str) -> Result<(), Stop> {
        self.record(Some(solved))?;
        let verdict: String = Verdict::of(&self.project, solved).sentence(&self.project, solved, self.units);
        let shown: Vec<Table<'_>> = std::iter::once(tables::sections(&self.project, solved)).chain(more).collect();
        self.writing.show(&tables::sections(&self.project, solved), shown, &format!("{verdict}\n{closing}"))
    }

    fn design(&self) -> Result<(), Stop> {
        let unused: &str = "Design sums take every outlet at its design flow, so the source is not used here.";
        tell((self.project.source != Source::DesignFlow).then(|| Note::remark(unused.to_owned())));
        self.show_sections(&self.checked(study::design(&self.project))?, Vec::new(), "")
    }

    fn solve(&self) -> Result<(), Stop> {
        let solved: Solved = self.checked(study::solve(&self.project))?;
        tell(self.project.has_readings().then(|| {
            Note::remark("The measured flows are not used here; `airsplit site` fits the model to them.".to_owned())
        }));
        if !matches!(self.project.source, Source::Fan(_)) || !solved.circuit.is_open(0) {
            return self.show_sections(&solved, Vec::new(), "");
        }
        let duty: Duty = self.checked(Duty::of(&self.project, &self.progress))?;
        self.show_sections(&solved, vec![tables::part_loads(&duty)], &running_cost(&self.project, &solved, self.units))
    }

    /// Returns the project as it is after the fit.
    fn fit_readings(&mut self) -> Result<Project, Stop> {
        let outcome = site::fit(&mut self.project, &self.progress);
        let fit: site::Fit = self.checked(outcome)?;
        tell(fit.notes(&self.project, self.units));
        Ok(self.project.clone())
    }

    /// `fitted` is the project as it was after a fit to site readings.
    fn balance(&mut self, with: &[Controls], mismatch: Mismatch, fitted: Option<Project>) -> Result<(), Stop> {
        for controls in with {
            let kind: ControlKind =
                if matches!(controls, Controls::Dampers) { ControlKind::Damper } else { ControlKind::Separator };
            tell(equip(&mut self.project, kind));
        }
        let outcome = balance(&mut self.project, mismatch, &self.progress);
        let balanced: Balanced = self.checked(outcome)?;
        tell(balanced.notes(&self.project, self.units));
        self.show_sections(&balanced.solved, fitted.iter().map(tables::corrections).collect(), "")?;
        let verdict: Verdict = Verdict::of(&self.project, &balanced.solved);
        let outside: String =
            format!("the best settings leave {} outside tolerance", count_of(verdict.outside, "outlet"));
        Err(Stop::Unsolved(match (verdict.outside, verdict.objection) {
            (0, None) => return Ok(()),
            (0, Some(objection)) => format!("it is not balanced: {}", objection.clause(&self.project, self.units)),
            _ if balanced.margin.is_some_and(|margin| margin.exceeds_top_speed()) => {
                format!("this fan is too small, unless --top-speed may be raised: {outside}")
            }
            _ => outside,
        }))
    }

    fn compare(&self) -> Result<(), Stop> {
        let comparison: Comparison = self.checked(Comparison::of(&self.project, &self.progress))?;
        tell(comparison.remarks(&self.project, self.units).into_iter().map(Note::remark));
        self.record(None)?;
        let shown = [
            Some(tables::compared_flows(&self.project, &comparison, self.project.network.walk_outlets())),
            Some(tables::compared_causes(&comparison)),
            Some(tables::comparison(&comparison)),
            tables::compared_laws(&comparison),
            tables::compared_as_driven(&comparison),
        ];
        let laws: String = comparison.law_sentence(self.units).unwrap_or_default();
        let closing: String = format!("{}\n{laws}", comparison.sentence(&self.project, self.units));
        self.writing.show(&tables::whole_comparison(&comparison), shown.into_iter().flatten().collect(), &closing)?;
        match comparison
            .variants
            .iter()
            .any(|built| matches!(built, Err(failure) if !matches!(failure, Failure::Unsuitable(_))))
        {
            true => Err(Stop::Unsolved("a variant has no solution".to_owned())),
            false => Ok(()),
        }
    }

    fn size(&mut self, rules: &Rules) -> Result<(), Stop> {
        let outcome: Result<Sizing, Failure> = Sizing::apply(&mut self.project, rules);
        let sizing: Sizing = self.checked(outcome)?;
        tell(sizing.notes.clone());
        self.record(Some(&sizing.design_after))?;
        self.writing.show(
            &tables::sized_sections(&self.project, &sizing),
            vec![tables::size_changes(&self.project, &sizing, self.units)],
            &sizing.sentence(self.units),
        )
    }

    fn sheet(&mut self) -> Result<(), Stop> {
        let sheet: Sheet = self.checked(Sheet::of(&self.project))?;
        if sheet.controls.is_empty() {
            return Err(Stop::BadInput(
                "the system has no separator or damper to set; run `airsplit balance --with … -o FILE` first"
                    .to_owned(),
            ));
        }
        sheet.apply(&mut self.project);
        self.record(Some(&sheet.solved))?;
        self.writing.show(
            &tables::settings(&self.project, &sheet).with_blank(tables::MEASURED),
            vec![tables::settings(&self.project, &sheet)],
            &sheet.sentence(&self.project, self.units),
        )
    }

    fn robustness(&self, sampling: Sampling) -> Result<(), Stop> {
        let found: Robustness = self.checked(Robustness::of(&self.project, sampling, &self.progress))?;
        self.record(None)?;
        let shown: Vec<Table<'_>> = vec![
            tables::bands(&self.project, &found.as_drawn),
            tables::influences(&self.project, &found.as_drawn),
            tables::shares(&found),
        ];
        self.writing.show(&tables::bands(&self.project, &found.as_drawn), shown, &robustness::assumption(&self.project))
    }

    fn sweep(&self, name: &str) -> Result<(), Stop> {
        if self.project.network.ids().all(|id| self.project.network[id].name != name) {
            return Err(Stop::BadInput(format!("no section is called \"{name}\"")));
        }
        let control: Option<Control> =
            self.project.controls().into_iter().find(|control| self.project.network[control.section].name == name);
        let control: Control =
            control.ok_or_else(|| Stop::BadInput(format!("section \"{name}\" has no separator or damper")))?;
        let guide: Guide = self
            .checked(study::compile(&self.project).and_then(|circuit| Guide::of(circuit, control, &self.progress)))?;
        self.record(None)?;
        self.writing.show(
            &tables::sweep(&guide),
            vec![tables::sweep(&guide)],
            &guide.sentence(&self.project, self.units),
        )
    }
}

fn example(name: Option<&str>) -> Result<(), Stop> {
    let mut all = Example::ALL.into_iter().map(|it| (it.key(), it.name(), it.text())).chain([(
        "template",
        "A schedule to fill in (CSV)",
        TEMPLATE,
    )]);
    match name {
        None => print(|out| all.try_for_each(|(key, title, _)| writeln!(out, "{key:<18}{title}"))),
        Some(name) => match all.find(|&(key, _, _)| key == name) {
            Some((_, _, text)) => print(|out| out.write_all(text.as_bytes())),
            None => Err(Stop::BadUsage(format!("there is no example \"{name}\"; `airsplit example` lists them"))),
        },
    }
}

pub fn run(command: &Command, given: &Given) -> Result<(), Stop> {
    let open = |common| Job::open(command, common, given, |_| {});
    match command {
        Command::Design(common) => open(common)?.design(),
        Command::Solve(common) => open(common)?.solve(),
        Command::Compare(common) => open(common)?.compare(),
        Command::Sheet(common) => open(common)?.sheet(),
        Command::Sweep(options) => open(&options.common)?.sweep(&options.section),
        Command::Example { name } => example(name.as_deref()),
        Command::Size(options) => {
            let rules: Rules = options.rules()?;
            open(&options.common)?.size(&rules)
        }
        Command::Balance(options) | Command::Site(options) => {
            let mut job: Job<'_> = Job::open(command, &options.common, given, |project| {
                project.measured_pressure = options.measured_pressure.or(project.measured_pressure);
                project.reading_spread = options.reading_spread.unwrap_or(project.reading_spread);
            })?;
            let fits: bool = matches!(command, Command::Site(_)) || job.project.has_readings();
            let fitted: Option<Project> = fits.then(|| job.fit_readings()).transpose()?;
            job.balance(
                &options.with,
                if options.adjust_source { Mismatch::AdjustSource } else { Mismatch::KeepSource },
                fitted,
            )
        }
        Command::Robustness(options) => {
            let job: Job<'_> = Job::open(command, &options.common, given, |project| {
                project.uncertainty.settled = options.settled_spread.unwrap_or(project.uncertainty.settled);
                project.uncertainty.crowded = options.crowded_spread.unwrap_or(project.uncertainty.crowded);
            })?;
            job.robustness(Sampling { samples: options.samples as usize, seed: options.seed })
        }
    }
}
