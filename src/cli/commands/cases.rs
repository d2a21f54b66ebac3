//! The subcommands that take all cases together: `cases`, and `balance --all-cases`.

use std::ops::Range;

use airsplit_engine::study::cases::{CaseResults, compare_fan_controls};
use airsplit_model::note::Note;
use airsplit_model::progress::Progress;
use airsplit_report::tables;

use crate::cli::args::{BalanceOptions, CommonOptions, Subcommand};
use crate::cli::error::CommandError;
use crate::cli::job::CommandJob;
use crate::cli::output::{Printout, console};

pub fn balances_all_cases(job: &CommandJob<'_>, options: &BalanceOptions) -> bool {
    let shared = job.project.shared();
    let first_never_runs = shared.running_cases().start > 0;
    shared.has_several_cases() && options.common.cases.case.is_none() && (options.all_cases || first_never_runs)
}

/// A result for one case of several must not pass for the whole project's.
pub fn say_which_case(job: &CommandJob<'_>, command: &Subcommand, options: &CommonOptions) {
    let shared = job.project.shared();
    let further = match command {
        _ if !shared.has_several_cases() || options.cases.case.is_some() => return,
        Subcommand::Cases(_) | Subcommand::Size(_) | Subcommand::Parts(_) => return,
        Subcommand::Balance(options) | Subcommand::Site(options) if balances_all_cases(job, options) => return,
        Subcommand::Balance(_) => "--all-cases finds one set of settings for them all",
        _ => "`airsplit cases` shows them all",
    };
    console::print_remark(&format!(
        "This is the case \"{}\". --case chooses another, and {further}.",
        shared.case.name
    ));
}

pub fn cases(job: &mut CommandJob<'_>, options: &CommonOptions) -> Result<(), CommandError> {
    let shared = job.project.shared();
    let cases =
        if options.cases.case.is_some() { shared.case_index..shared.case_index + 1 } else { shared.running_cases() };
    show_cases(job, cases)?;
    Ok(())
}

/// Shows the table of cases. A case with no solution is an error, and the others are still shown.
pub fn show_cases(job: &mut CommandJob<'_>, cases: Range<usize>) -> Result<CaseResults, CommandError> {
    let units = job.units;
    let progress = Progress::default();
    let results = CaseResults::of(&job.project, &job.chosen, cases, &progress)
        .map_err(|failure| CommandError::from_failure(&failure, &job.project, job.project.first(), units))?;
    for row in &results.rows {
        if let Err(failure) = &row.figures {
            job.mark_failed_case(row.system, row.case, failure);
        }
    }

    let project = &job.project;
    let mut printout = Printout::new(vec![tables::cases_in_brief(project, &results, units)]);
    printout.sentences = results.sentences(project, units);
    printout.sentences.push(results.verdict_sentence(project));
    let mut printouts = vec![printout];
    for &id in job.chosen.iter().filter(|_| job.outputs.prints_tables()) {
        let options = compare_fan_controls(&project[id], &progress).unwrap_or_default();
        if !options.is_empty() {
            let heading = Note::remark("Ways to control the fan".to_owned()).with_system_name(project, id).text;
            printouts.push(Printout::new(vec![tables::fan_controls(&project[id], &options)]).with_heading(&heading));
        }
    }
    let in_force = project.shared().case_index;
    let mut reported = job.chosen.clone();
    reported
        .retain(|&id| results.rows.iter().all(|row| row.system != id || row.case != in_force || row.figures.is_ok()));
    job.outputs.save_and_report_as_drawn(project, &reported)?;
    job.outputs.show(&tables::cases(project, &results, units), printouts);
    Ok(results)
}
