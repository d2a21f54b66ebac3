//! The subcommands that set the controls: `balance`, `site`, `sheet` and `sweep`.

use airsplit_engine::study::balance::{self, Balanced, SourcePolicy};
use airsplit_engine::study::guide::ControlGuide;
use airsplit_engine::study::pass::Pass;
use airsplit_engine::study::sheet::SettingSheet;
use airsplit_engine::study::{self, Failure, Verdict, site};
use airsplit_model::network::{Control, Project, System, SystemId};
use airsplit_model::note::Note;
use airsplit_model::progress::Progress;
use airsplit_model::units::{UnitSystem, count_of};
use airsplit_report::tables;

use super::cases;
use super::flows::{output_sections_as, sections_printout};
use crate::cli::args::BalanceOptions;
use crate::cli::error::CommandError;
use crate::cli::job::CommandJob;
use crate::cli::output::{Printout, console};

struct BalanceResult {
    balanced: Balanced,
    /// The system after it was fitted to its site readings, and before it was balanced. None without readings.
    fitted: Option<System>,
}

pub fn balance(job: &mut CommandJob<'_>, options: &BalanceOptions) -> Result<(), CommandError> {
    if cases::balances_all_cases(job, options) {
        return balance_all_cases(job, options);
    }
    let units = job.units;
    let together = balanced_together(job);
    let mut results = job.study_each(|system, notes| {
        expect_balanced_neighbours(system, &together);
        balance_system(system, options, units, notes)
    })?;
    balance_again(job, &together, |system| {
        balance::balance(system, source_policy(options), &Progress::default()).map(drop)
    });
    // Each system's settings have changed the rooms of those that were balanced before it.
    let mut joined = job.chosen.clone();
    joined.retain(|&id| !job.project[id].joined.neighbours.is_empty());
    for (id, solved) in study::solve_all(&job.project, &joined) {
        match (solved, results.get_mut(id)) {
            (Ok(solved), Some(result)) => result.balanced.solved = solved,
            (Err(failure), _) => job.mark_unsolved(id, failure.message(&job.project[id], units)),
            (Ok(_), None) => {}
        }
    }
    for (id, result) in results.iter() {
        if let Some(cause) = why_not_balanced(&job.project[id], &result.balanced, units) {
            job.mark_unsolved(id, cause);
        }
    }

    let mut passes = Vec::new();
    for (id, result) in results.iter() {
        passes.push((id, if result.fitted.is_some() { plan_pass(job, id) } else { None }));
    }

    let printouts = results.printouts(&job.project, |system, result| {
        let mut printout = sections_printout(system, &result.balanced.solved, units);
        if let Some(fitted) = &result.fitted {
            printout.tables.push(tables::corrections(fitted));
        }
        printout
    });
    let project = &job.project;
    let solved = results.solved(|result| &result.balanced.solved);
    let mut table = tables::sections_of_all_systems(project, &solved);
    if results.iter().any(|(_, result)| result.fitted.is_some()) {
        table = tables::with_aims(table, project, &passes);
    }
    let steps = passes.iter().filter_map(|(id, pass)| Some(steps_printout(project, *id, pass.as_ref()?, units)));
    output_sections_as(&mut job.outputs, project, &solved, &table, [printouts, steps.collect()])
}

/// The steps from the settings that were measured to the new ones. None if nothing is to be set.
fn plan_pass(job: &mut CommandJob<'_>, id: SystemId) -> Option<Pass> {
    match Pass::of(&job.project[id], &[], &Progress::default()) {
        Ok(pass) => pass,
        Err(failure) => {
            job.mark_unsolved(id, format!("there are no aims: {}", failure.message(&job.project[id], job.units)));
            None
        }
    }
}

fn steps_printout<'a>(project: &'a Project, id: SystemId, pass: &'a Pass, units: UnitSystem) -> Printout<'a> {
    let system = &project[id];
    let heading =
        if project.has_several_systems() { format!("Steps: {}", project.label(id)) } else { "Steps".to_owned() };
    let mut printout = Printout::new(vec![tables::steps(system, pass, units)]).with_heading(&heading);
    printout.sentences = pass.sentences(system, units);
    printout
}

fn balance_all_cases(job: &mut CommandJob<'_>, options: &BalanceOptions) -> Result<(), CommandError> {
    let units = job.units;
    let together = balanced_together(job);
    job.study_each(|system, notes| {
        expect_balanced_neighbours(system, &together);
        notes.extend(balance::fit_readings_of_other_case(system, units, &Progress::default())?);
        if prepare(system, options, units, notes)?.is_some() {
            notes.push(Note::remark(
                "For the steps on site and their aims, add --report steps.pdf --chapters steps.".to_owned(),
            ));
        }
        let compromise = balance::balance_across_cases(system, source_policy(options), &Progress::default())?;
        notes.push(compromise.note(system, units));
        Ok(())
    })?;
    balance_again(job, &together, |system| {
        balance::balance_across_cases(system, source_policy(options), &Progress::default()).map(drop)
    });
    let results = cases::show_cases(job, job.project.shared().running_cases())?;
    for row in results.rows.iter().filter(|row| row.figures.is_ok() && !row.is_balanced()) {
        let case = &job.project.shared().case_at(row.case).name;
        job.mark_unsolved(row.system, format!("in the case \"{case}\": {}", row.verdict_text(&job.project, units)));
    }
    Ok(())
}

/// The chosen systems whose neighbours are all balanced too. Site readings hold for the neighbours as they run now.
fn balanced_together(job: &CommandJob<'_>) -> Vec<SystemId> {
    let is_free = |id: SystemId| {
        job.chosen.contains(&id)
            && !job.project[id].has_readings()
            && !job.project[id].network.has_readings_in_other_cases()
    };
    let mut together = job.chosen.clone();
    together.retain(|&id| {
        let neighbours = &job.project[id].joined.neighbours;
        is_free(id)
            && !neighbours.is_empty()
            && neighbours.iter().all(|&(other, _)| is_free(other))
            && job.project.shared().has_room_pressures()
    });
    together
}

fn expect_balanced_neighbours(system: &mut System, together: &[SystemId]) {
    system.joined.takes_neighbours_at_design = system.joined.id.is_some_and(|id| together.contains(&id));
}

/// Balances joined systems once more, against what their neighbours really give. A failure keeps the earlier settings.
fn balance_again(
    job: &mut CommandJob<'_>,
    together: &[SystemId],
    balance: impl Fn(&mut System) -> Result<(), Failure>,
) {
    job.project.join_systems();
    for &id in together {
        let mut system = job.project[id].clone();
        if balance(&mut system).is_ok() {
            job.project[id] = system;
            job.project.join_systems();
        }
    }
}

fn source_policy(options: &BalanceOptions) -> SourcePolicy {
    if options.adjust_source { SourcePolicy::AdjustSource } else { SourcePolicy::KeepSource }
}

/// Fits the model to any readings, and adds the controls that are asked for. Returns the system as it was fitted.
fn prepare(
    system: &mut System,
    options: &BalanceOptions,
    units: UnitSystem,
    notes: &mut Vec<Note>,
) -> Result<Option<System>, Failure> {
    let progress = Progress::default();
    let mut fitted = None;
    if system.has_readings() {
        notes.extend(site::fit(system, &progress)?.notes(system, units));
        notes.extend(study::solve(system).ok().and_then(|solved| site::next_readings_note(system, &solved)));
        fitted = Some(system.clone());
    }

    for &controls in &options.with {
        if let Some(note) = balance::add_controls(system, controls) {
            notes.push(note);
        }
    }

    if options.choose_plates {
        notes.push(balance::choose_plate_lengths(system, &progress)?);
    }

    Ok(fitted)
}

fn balance_system(
    system: &mut System,
    options: &BalanceOptions,
    units: UnitSystem,
    notes: &mut Vec<Note>,
) -> Result<BalanceResult, Failure> {
    let fitted = prepare(system, options, units, notes)?;
    let balanced = balance::balance(system, source_policy(options), &Progress::default())?;
    notes.extend(balanced.notes(system, units));
    Ok(BalanceResult { balanced, fitted })
}

/// None if the system has ended balanced.
fn why_not_balanced(system: &System, balanced: &Balanced, units: UnitSystem) -> Option<String> {
    let verdict = Verdict::of(system, &balanced.solved);
    let cause = if verdict.outside > 0 {
        format!("the best settings leave {} outside tolerance", count_of(verdict.outside, "outlet"))
    } else {
        verdict.objection?.clause(system, units)
    };

    if balanced.margins.iter().any(|margin| margin.exceeds_top_speed()) {
        Some(format!("this fan is too small, unless --top-speed may be raised: {cause}"))
    } else if verdict.outside > 0 {
        Some(cause)
    } else {
        Some(format!("it is not balanced: {cause}"))
    }
}

/// Balances only the systems that have site readings.
pub fn site(job: &mut CommandJob<'_>, options: &BalanceOptions) -> Result<(), CommandError> {
    let (with_readings, without_readings): (Vec<_>, Vec<_>) =
        job.chosen.iter().copied().partition(|&id| job.project[id].has_readings());
    if with_readings.is_empty() {
        return Err(CommandError::NoReadings);
    }

    for id in without_readings {
        let note = Note::remark("It has no site readings, and was left out.".to_owned());
        console::print_system_notes(&job.project, id, [note]);
    }
    job.chosen = with_readings;
    balance(job, options)
}

pub fn sheet(job: &mut CommandJob<'_>) -> Result<(), CommandError> {
    if job.chosen.iter().all(|&id| job.project[id].controls().is_empty()) {
        return Err(CommandError::NoControls);
    }
    let results = job.study_each(|system, _| {
        let sheet = SettingSheet::of(system)?;
        sheet.apply(system);
        Ok(sheet)
    })?;
    let project = &job.project;
    job.outputs.save_and_report(project, &results.solved(|sheet| &sheet.solved))?;

    let printouts = results.printouts(project, |system, sheet| {
        Printout::new(vec![tables::setting_sheet(system, sheet)]).with_sentence(sheet.sentence(system, job.units))
    });
    let csv_table = results.joined_table(project, |system, sheet| {
        tables::setting_sheet(system, sheet).with_blank_column(tables::MEASURED)
    });
    job.outputs.show(&csv_table, printouts);
    Ok(())
}

/// Moves the control of the named section, in each chosen system that has such a section.
pub fn sweep(job: &mut CommandJob<'_>, section_name: &str) -> Result<(), CommandError> {
    if !job.chosen.iter().any(|&id| has_section(&job.project[id], section_name)) {
        return Err(CommandError::UnknownSection(section_name.to_owned()));
    }
    job.chosen.retain(|&id| control_of(&job.project[id], section_name).is_some());
    if job.chosen.is_empty() {
        return Err(CommandError::SectionWithoutControl(section_name.to_owned()));
    }

    let results = job.study_each(|system, _| {
        let control = control_of(system, section_name).expect("only the systems that have this control are chosen");
        ControlGuide::of(study::compile(system)?, control, &Progress::default())
    })?;
    let project = &job.project;
    job.outputs.save_and_report_as_drawn(project, &job.chosen)?;

    let printouts = results.printouts(project, |system, guide| {
        Printout::new(vec![tables::sweep(guide)]).with_sentence(guide.sentence(system, job.units))
    });
    job.outputs.show(&results.joined_table(project, |_, guide| tables::sweep(guide)), printouts);
    Ok(())
}

fn has_section(system: &System, name: &str) -> bool {
    system.network.ids().any(|id| system.network[id].name == name)
}

/// The section's separator, or else its damper.
fn control_of(system: &System, section_name: &str) -> Option<Control> {
    system.controls().into_iter().find(|control| system.network[control.section].name == section_name)
}
