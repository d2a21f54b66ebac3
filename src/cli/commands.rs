//! What each subcommand does.

use airsplit_engine::solver::Solved;
use airsplit_engine::study;
use airsplit_engine::study::balance::{Balanced, Mismatch, balance, equip};
use airsplit_engine::study::bill::Grouping;
use airsplit_engine::study::compare::Comparison;
use airsplit_engine::study::duty::{Duty, running_cost};
use airsplit_engine::study::guide::Guide;
use airsplit_engine::study::noise::{Noise, Remedies};
use airsplit_engine::study::robustness::{Robustness, Sampling};
use airsplit_engine::study::rooms::RoomAir;
use airsplit_engine::study::sheet::Sheet;
use airsplit_engine::study::sizing::Sizing;
use airsplit_engine::study::{Failure, Verdict, bill, energy, noise, robustness, site};
use airsplit_formats::examples::{Example, TEMPLATE};
use airsplit_formats::table::Table;
use airsplit_model::network::{Control, Project, Source, System, SystemId};
use airsplit_model::note::Note;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Units, count_of};
use airsplit_report::tables;
use strum::IntoEnumIterator;

use super::args;
use super::args::Command;
use super::given::Given;
use super::job::{Job, solved_of};
use super::output::{Passage, Stop, print};
use super::values::PartsBy;

/// A system's sections and fans, then `more`, then its verdict.
fn sections<'a>(system: &'a System, solved: &'a Solved, more: Option<Table<'a>>, units: Units) -> Passage<'a> {
    let fans = (!solved.circuit.has_one_fan()).then(|| tables::fans(system, solved));
    let shown = [Some(tables::sections(system, solved)), fans, more];
    Passage::new(shown.into_iter().flatten().collect(), Verdict::of(system, solved).sentence(system, solved, units))
}

fn rooms<'a>(project: &'a Project, results: &[(SystemId, &Solved)]) -> Table<'a> {
    tables::rooms(project, &RoomAir::among(project, results))
}

/// Why a balance has not ended balanced, if it has not.
fn shortcoming(system: &System, balanced: &Balanced, units: Units) -> Option<String> {
    let verdict = Verdict::of(system, &balanced.solved);
    let outside = format!("the best settings leave {} outside tolerance", count_of(verdict.outside, "outlet"));
    let is_fan_too_small = balanced.margins.iter().any(|margin| margin.exceeds_top_speed());
    let cause = match verdict.objection {
        _ if verdict.outside > 0 => outside,
        objection if is_fan_too_small => objection?.clause(system, units),
        objection => format!("it is not balanced: {}", objection?.clause(system, units)),
    };
    Some(if is_fan_too_small {
        format!("this fan is too small, unless --top-speed may be raised: {cause}")
    } else {
        cause
    })
}

impl Job<'_> {
    fn show_sections<'b>(
        &'b self,
        results: &[(SystemId, &Solved)],
        mut passages: Vec<Passage<'b>>,
    ) -> Result<(), Stop> {
        self.record(results)?;
        if !self.project.shared().rooms.is_empty() {
            passages.push(Passage::new(vec![rooms(&self.project, results)], String::new()).headed("Rooms"));
        }
        self.show(&tables::all_sections(&self.project, results), passages)
    }

    fn design(&mut self) -> Result<(), Stop> {
        let found = self.each(|system, notes| {
            let unused = "Design sums take every outlet at its design flow, so the source is not used here.";
            notes.extend(
                (system.source() != Source::DesignFlow && system.network.fans().nth(1).is_none())
                    .then(|| Note::remark(unused.to_owned())),
            );
            study::design(system)
        })?;
        self.show_sections(
            &solved_of(&found, |solved| solved),
            self.passages(&found, |system, solved| sections(system, solved, None, self.units)),
        )
    }

    fn solve(&mut self, options: &args::Solve) -> Result<(), Stop> {
        let found = self.each(|system, notes| {
            let solved = study::solve(system)?;
            let unused = "The measured flows count in the verdict; `airsplit site` fits the model to them.";
            let is_reported = !options.common.writing.report.is_empty();
            notes.extend((system.has_readings() && !is_reported).then(|| Note::remark(unused.to_owned())));
            let has_curve =
                matches!(system.source(), Source::Fan(_)) && solved.circuit.has_one_fan() && solved.circuit.is_open(0);
            Ok((solved, has_curve.then(|| Duty::of(system, &Progress::default())).transpose()?))
        })?;
        let passages = self.passages(&found, |system, (solved, duty)| {
            let loads = duty.as_ref().filter(|duty| !duty.part_loads.is_empty()).map(tables::part_loads);
            let mut passage = sections(system, solved, loads, self.units);
            if duty.is_some() {
                passage.closing = format!("{}\n{}", passage.closing, running_cost(system, solved, self.units));
            }
            passage
        });
        self.show_sections(&solved_of(&found, |(solved, _)| solved), passages)
    }

    fn rooms(&mut self) -> Result<(), Stop> {
        if self.project.shared().rooms.is_empty() {
            return Err(Stop::BadInput(
                "the project has no rooms; name each terminal's in a room column, or in the window".to_owned(),
            ));
        }
        let found = self.each(|system, _| study::solve(system))?;
        let results = solved_of(&found, |solved| solved);
        self.record(&results)?;
        self.show(
            &rooms(&self.project, &results),
            vec![Passage::new(vec![rooms(&self.project, &results)], String::new())],
        )
    }

    fn fans(&mut self) -> Result<(), Stop> {
        let found = self.each(|system, _| study::solve(system))?;
        let results = solved_of(&found, |solved| solved);
        self.record(&results)?;
        let mut passages = self.passages(&found, |system, solved| {
            Passage::new(vec![tables::fans(system, solved)], running_cost(system, solved, self.units))
        });
        let table = tables::energy(&self.project, energy::rows(&self.project, &results));
        passages.push(
            Passage::new(vec![table], energy::basis(self.project.shared().energy_basis(), self.units)).headed("Energy"),
        );
        self.show(&self.table(&found, |system, solved| tables::fans(system, solved)), passages)
    }

    fn parts(&mut self, by: &[PartsBy]) -> Result<(), Stop> {
        self.record_as_drawn()?;
        let grouping = Grouping { by_system: by.contains(&PartsBy::System), by_level: by.contains(&PartsBy::Level) };
        let items = bill::items(&self.project, &self.chosen, grouping, self.units);
        let table = || tables::bill(&self.project, &items, grouping);
        self.show(&table(), vec![Passage::new(vec![table()], bill::sentence(&items, self.units))])
    }

    fn noise(&mut self, options: &args::Noise) -> Result<(), Stop> {
        let units = self.units;
        let found = self.each(|system, notes| {
            let solved = study::solve(system)?;
            notes.extend(noise::caveats(system, units));
            let noise = Noise::of(system, &solved);
            Ok((solved, noise))
        })?;
        let (project, results) = (&self.project, solved_of(&found, |(solved, _)| solved));
        self.record(&results)?;
        let listeners = noise::listeners(project, |id| found.iter().find(|it| it.0 == id).map(|(_, (_, noise))| noise));
        let remedies = Remedies::new(project, &results, units);
        let mut passages = self.passages(&found, |system, (solved, noise)| {
            Passage::new(
                vec![tables::fan_sounds(system, solved), tables::terminal_sounds(system, noise)],
                String::new(),
            )
        });
        let advice = listeners.iter().filter_map(|it| {
            Some(format!("{}: {} is loudest. {}", it.name(project), remedies.cause(it)?, remedies.remedy(it)?))
        });
        let closing: Vec<String> =
            advice.chain([noise::verdict(project, &listeners), noise::GENERAL_CAVEAT.to_owned()]).collect();
        passages.push(
            Passage::new(vec![tables::listeners(project, &listeners, &remedies)], closing.join("\n")).headed("Rooms"),
        );
        let table = match options.by_room {
            true => tables::listeners_in_full(project, &listeners, &remedies),
            false => self.table(&found, |system, (_, noise)| tables::terminal_sounds(system, noise)),
        };
        self.show(&table, passages)
    }

    /// With each result goes the system as it was after a fit to site readings, if it had any.
    fn balance(&mut self, options: &args::Balance) -> Result<(), Stop> {
        let (units, progress) = (self.units, Progress::default());
        let mismatch = if options.adjust_source { Mismatch::AdjustSource } else { Mismatch::KeepSource };
        let found = self.each(|system, notes| {
            let mut fitted: Option<System> = None;
            if system.has_readings() {
                notes.extend(site::fit(system, &progress)?.notes(system, units));
                fitted = Some(system.clone());
            }
            notes.extend(options.with.iter().filter_map(|&controls| equip(system, controls)));
            let balanced = balance(system, mismatch, &progress)?;
            notes.extend(balanced.notes(system, units));
            Ok((balanced, fitted))
        })?;
        for (id, (balanced, _)) in &found {
            shortcoming(&self.project[*id], balanced, units)
                .into_iter()
                .for_each(|cause| self.fail(*id, Stop::Unsolved(cause)));
        }
        let passages = self.passages(&found, |system, (balanced, fitted)| {
            sections(system, &balanced.solved, fitted.as_ref().map(tables::corrections), units)
        });
        self.show_sections(&solved_of(&found, |(balanced, _)| &balanced.solved), passages)
    }

    /// A system that was not read is left as it is.
    fn site(&mut self, options: &args::Balance) -> Result<(), Stop> {
        let (read, unread): (Vec<SystemId>, Vec<SystemId>) =
            self.chosen.iter().partition(|&&id| self.project[id].has_readings());
        if read.is_empty() {
            return Err(Stop::BadInput(site::NO_READINGS.to_owned()));
        }
        unread
            .into_iter()
            .for_each(|id| self.tell(id, [Note::remark("It has no site readings, and was left out.".to_owned())]));
        self.chosen = read;
        self.balance(options)
    }

    fn compare(&mut self) -> Result<(), Stop> {
        let units = self.units;
        let found = self.each(|system, notes| {
            let comparison = Comparison::of(system, &Progress::default())?;
            notes.extend(comparison.remarks(system, units).into_iter().map(Note::remark));
            Ok(comparison)
        })?;
        for (id, comparison) in &found {
            if comparison
                .variants
                .iter()
                .any(|built| matches!(built, Err(failure) if !matches!(failure, Failure::Unsuitable(_))))
            {
                self.fail(*id, Stop::Unsolved("a variant has no solution".to_owned()));
            }
        }
        self.record_as_drawn()?;
        let passages = self.passages(&found, |system, comparison| {
            let shown = [
                Some(tables::compared_flows(system, comparison, system.network.walk_outlets())),
                Some(tables::compared_causes(comparison)),
                Some(tables::comparison(comparison)),
                Some(tables::compared_energy(comparison)),
                tables::compared_laws(comparison),
                tables::compared_as_driven(comparison),
            ];
            let laws = comparison.law_sentence(units).unwrap_or_default();
            Passage::new(
                shown.into_iter().flatten().collect(),
                format!(
                    "{}\n{}\n{laws}",
                    energy::basis(system.shared.energy_basis(), units),
                    comparison.sentence(system, units)
                ),
            )
        });
        self.show(&self.table(&found, |_, comparison| tables::whole_comparison(comparison)), passages)
    }

    fn size(&mut self, options: &args::Sizing) -> Result<(), Stop> {
        let rules = options.rules(self.project.shared().sizing)?;
        self.project.change_shared(|shared| shared.sizing = rules);
        let found =
            self.each(|system, notes| Sizing::apply(system, &rules).inspect(|sizing| notes.clone_from(&sizing.notes)))?;
        let results = solved_of(&found, |sizing| &sizing.design_after);
        self.record(&results)?;
        let passages = self.passages(&found, |system, sizing| {
            Passage::new(vec![tables::size_changes(system, sizing, self.units)], sizing.sentence(self.units))
        });
        self.show(&tables::sized_sections(&self.project, &results), passages)
    }

    fn sheet(&mut self) -> Result<(), Stop> {
        if self.chosen.iter().all(|&id| self.project[id].controls().is_empty()) {
            return Err(Stop::BadInput(
                "the system has no separator or damper to set; run `airsplit balance --with … -o FILE` first"
                    .to_owned(),
            ));
        }
        let found = self.each(|system, _| Sheet::of(system).inspect(|sheet| sheet.apply(system)))?;
        self.record(&solved_of(&found, |sheet| &sheet.solved))?;
        let passages = self.passages(&found, |system, sheet| {
            Passage::new(vec![tables::settings(system, sheet)], sheet.sentence(system, self.units))
        });
        self.show(
            &self.table(&found, |system, sheet| tables::settings(system, sheet).with_blank(tables::MEASURED)),
            passages,
        )
    }

    fn robustness(&mut self, sampling: Sampling) -> Result<(), Stop> {
        let found = self.each(|system, _| Robustness::of(system, sampling, &Progress::default()))?;
        self.record_as_drawn()?;
        let passages = self.passages(&found, |system, it| {
            let shown =
                vec![tables::bands(system, &it.as_drawn), tables::influences(system, &it.as_drawn), tables::shares(it)];
            Passage::new(shown, robustness::assumption(system))
        });
        self.show(&self.table(&found, |system, it| tables::bands(system, &it.as_drawn)), passages)
    }

    fn sweep(&mut self, name: &str) -> Result<(), Stop> {
        let control = |system: &System| -> Option<Control> {
            system.controls().into_iter().find(|control| system.network[control.section].name == name)
        };
        self.chosen
            .retain(|&id| self.project[id].network.ids().any(|section| self.project[id].network[section].name == name));
        if self.chosen.is_empty() {
            return Err(Stop::BadInput(format!("no section is called \"{name}\"")));
        }
        self.chosen.retain(|&id| control(&self.project[id]).is_some());
        if self.chosen.is_empty() {
            return Err(Stop::BadInput(format!("section \"{name}\" has no separator or damper")));
        }
        let found = self.each(|system, _| {
            Guide::of(study::compile(system)?, control(system).ok_or(Failure::EMPTY)?, &Progress::default())
        })?;
        self.record_as_drawn()?;
        let passages = self.passages(&found, |system, guide| {
            Passage::new(vec![tables::sweep(guide)], guide.sentence(system, self.units))
        });
        self.show(&self.table(&found, |_, guide| tables::sweep(guide)), passages)
    }
}

fn example(name: Option<&str>) -> Result<(), Stop> {
    let mut all = Example::iter().map(|it| (it.key(), it.name(), it.text())).chain([(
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

/// The options that only one subcommand has.
fn adjust(command: &Command, project: &mut Project, chosen: &[SystemId]) {
    match command {
        Command::Balance(options) | Command::Site(options) => {
            for &id in chosen {
                project[id].measured_pressure = options.measured_pressure.or(project[id].measured_pressure);
            }
            project.change_shared(|shared| {
                shared.reading_spread = options.reading_spread.unwrap_or(shared.reading_spread)
            });
        }
        Command::Robustness(options) => project.change_shared(|shared| {
            shared.uncertainty.settled = options.settled_spread.unwrap_or(shared.uncertainty.settled);
            shared.uncertainty.crowded = options.crowded_spread.unwrap_or(shared.uncertainty.crowded);
        }),
        _ => {}
    }
}

pub fn run(command: &Command, given: &Given) -> Result<(), Stop> {
    let work = |common, work: &dyn Fn(&mut Job<'_>) -> Result<(), Stop>| {
        let mut job = Job::open(command, common, given, |project, chosen| adjust(command, project, chosen))?;
        let outcome = work(&mut job);
        job.finish(outcome)
    };
    match command {
        Command::Design(common) => work(common, &|job| job.design()),
        Command::Solve(options) => work(&options.common, &|job| job.solve(options)),
        Command::Rooms(common) => work(common, &|job| job.rooms()),
        Command::Fans(common) => work(common, &|job| job.fans()),
        Command::Parts(options) => work(&options.common, &|job| job.parts(&options.by)),
        Command::Noise(options) => work(&options.common, &|job| job.noise(options)),
        Command::Compare(common) => work(common, &|job| job.compare()),
        Command::Sheet(common) => work(common, &|job| job.sheet()),
        Command::Sweep(options) => work(&options.common, &|job| job.sweep(&options.section)),
        Command::Balance(options) => work(&options.common, &|job| job.balance(options)),
        Command::Site(options) => work(&options.common, &|job| job.site(options)),
        Command::Robustness(options) => work(&options.common, &|job| {
            job.robustness(Sampling { samples: options.samples as usize, seed: options.seed })
        }),
        Command::Size(options) => work(&options.common, &|job| job.size(options)),
        Command::Example { name } => example(name.as_deref()),
    }
}
