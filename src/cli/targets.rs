//! Keeps a subcommand from writing over an input, or dropping what a file held, unless it is told to, and
//! from working for an output that cannot be made.

use std::path::{Path, PathBuf};

use airsplit_formats::{Opened, check_writable, is_same_file};
use airsplit_model::network::{Project, System};

use super::args::{Command, Common, Writing};
use super::output::Stop;

/// Of site readings and a measured pressure.
fn readings(project: &Project) -> usize {
    let of_system = |(_, system): (_, &System)| {
        let read = system.network.ids().filter(|&id| system.network[id].outlet.measured.is_some());
        read.count() + usize::from(system.measured_pressure.is_some())
    };
    project.systems().map(of_system).sum()
}

fn refusal(path: &Path, lost: &str) -> Stop {
    Stop::BadUsage(format!(
        "saving over {} would drop {lost}; give -o another name, or add --overwrite",
        path.display()
    ))
}

/// Names every output that cannot be made.
fn check_outputs(writing: &Writing, project: &Project) -> Result<(), Stop> {
    let tables = writing.output.iter().chain(writing.csv.iter().filter(|path| *path != Path::new("-")));
    let reports =
        writing.report.iter().map(|(path, kind)| kind.check(project, path).and_then(|()| check_writable(path)));
    let failures = tables.map(|path| check_writable(path)).chain(reports).filter_map(Result::err);
    failures.map(Stop::from).reduce(Stop::and).map_or(Ok(()), Err)
}

/// What `-o` must still hold when it saves over the input.
pub struct Guard {
    saved_over: Option<PathBuf>,
    readings: usize,
}

impl Guard {
    /// Refuses at once what is known before any work is done.
    pub fn of(command: &Command, common: &Common, opened: &Opened) -> Result<Self, Stop> {
        let (writing, input) = (&common.writing, common.file.as_path());
        let saved_over = writing.output.clone().filter(|output| !writing.overwrite && is_same_file(output, input));
        if saved_over.is_some() && !opened.surplus.is_empty() {
            return Err(refusal(input, &opened.surplus.join(", and ")));
        }
        let others = writing
            .csv
            .iter()
            .filter(|path| *path != Path::new("-"))
            .chain(writing.report.iter().map(|(path, _)| path));
        let system = &common.system;
        let inputs = [&system.fan, &system.catalogue, &system.model, &system.flows].map(Option::as_deref);
        let mut taken: Vec<&Path> = inputs.into_iter().flatten().chain(command.readings()).collect();
        let claim = |path: &Path, taken: &[&Path]| match taken.iter().any(|other| is_same_file(other, path)) {
            true => Err(Stop::BadUsage(format!(
                "{} is an input or another output, and would be overwritten; choose another name",
                path.display()
            ))),
            false => Ok(()),
        };
        if let Some(output) = &writing.output {
            claim(output, &taken)?;
            taken.push(output);
        }
        taken.push(input);
        for path in others.filter(|path| path.is_file() || !path.exists()) {
            claim(path, &taken)?;
            taken.push(path);
        }
        check_outputs(writing, &opened.project)?;
        Ok(Self { saved_over, readings: readings(&opened.project) })
    }

    /// Readings go when the settings or sizes that they were taken with change.
    pub fn drops_readings(&self, project: &Project) -> bool {
        readings(project) < self.readings
    }

    pub fn check(&self, project: &Project) -> Result<(), Stop> {
        match &self.saved_over {
            Some(path) if self.drops_readings(project) => Err(refusal(path, "its site readings")),
            _ => Ok(()),
        }
    }
}
