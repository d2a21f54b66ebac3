//! What each subcommand does.
//!
//! Each takes the same steps: it runs a study on every chosen system, saves the project and writes the reports, and
//! then shows a table for a script and printouts for a person.

mod balancing;
mod example;
mod flows;
mod studies;

use super::args::{Command, CommonOptions, TypedOptions};
use super::error::CommandError;
use super::job::CommandJob;

pub fn run(command: &Command, typed: &TypedOptions) -> Result<(), CommandError> {
    let with_job = |options: &CommonOptions, work: &dyn Fn(&mut CommandJob<'_>) -> Result<(), CommandError>| {
        let mut job = CommandJob::open(command, options, typed)?;
        let outcome = work(&mut job);
        job.finish(outcome)
    };
    match command {
        Command::Design(options) => with_job(options, &flows::design),
        Command::Solve(options) => with_job(&options.common, &|job| flows::solve(job, options)),
        Command::Rooms(options) => with_job(options, &flows::rooms),
        Command::Fans(options) => with_job(options, &flows::fans),
        Command::Balance(options) => with_job(&options.common, &|job| balancing::balance(job, options)),
        Command::Site(options) => with_job(&options.common, &|job| balancing::site(job, options)),
        Command::Sheet(options) => with_job(options, &balancing::sheet),
        Command::Sweep(options) => with_job(&options.common, &|job| balancing::sweep(job, &options.section)),
        Command::Compare(options) => with_job(options, &studies::compare),
        Command::Size(options) => with_job(&options.common, &|job| studies::size(job, options)),
        Command::Robustness(options) => with_job(&options.common, &|job| studies::robustness(job, options)),
        Command::Noise(options) => with_job(&options.common, &|job| studies::noise(job, options)),
        Command::Parts(options) => with_job(&options.common, &|job| studies::parts(job, options)),
        Command::Example { name: Some(name) } => example::print(name),
        Command::Example { name: None } => example::list(),
    }
}
