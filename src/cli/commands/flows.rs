//! The subcommands that calculate the system as it stands: `design`, `solve`, `rooms` and `fans`.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::air_handler::HandlerDuty;
use airsplit_engine::study::duty::{FanDuty, running_cost_sentence};
use airsplit_engine::study::room_remedies::RoomRemedy;
use airsplit_engine::study::rooms::BuildingAir;
use airsplit_engine::study::{self, Verdict, energy};
use airsplit_formats::table::Table;
use airsplit_model::network::{Project, Source, Standard, System, SystemId};
use airsplit_model::note::Note;
use airsplit_model::progress::Progress;
use airsplit_model::units::UnitSystem;
use airsplit_report::tables;

use crate::cli::args::{RoomsOptions, SolveOptions};
use crate::cli::error::CommandError;
use crate::cli::job::CommandJob;
use crate::cli::output::{Outputs, Printout, console};

pub fn design(job: &mut CommandJob<'_>) -> Result<(), CommandError> {
    let results = job.study_each(|system, notes| {
        if system.source() != Source::DesignFlow && system.network.fans().count() <= 1 {
            let remark = "Design sums take every outlet at its design flow, so the source is not used here.";
            notes.push(Note::remark(remark.to_owned()));
        }
        study::design(system)
    })?;

    let printouts = results.printouts(&job.project, |system, solved| sections_printout(system, solved, job.units));
    output_sections(&mut job.outputs, &job.project, &results.solved(|solved| solved), printouts)
}

struct SolveResult {
    solved: Solved,
    /// Only a system that is driven by one fan with a curve has this study.
    duty: Option<FanDuty>,
}

pub fn solve(job: &mut CommandJob<'_>, options: &SolveOptions) -> Result<(), CommandError> {
    // With a report, the readings are there for its commissioning sheet, and need no remark.
    let has_report = !options.common.output.report.is_empty();
    let results = job.solve_each(|system, solved, notes| {
        if system.has_readings() && !has_report {
            let remark = "The measured flows count in the verdict; `airsplit site` fits the model to them.";
            notes.push(Note::remark(remark.to_owned()));
        }

        let circuit = &solved.circuit;
        let has_one_curve = matches!(system.source(), Source::Fan(_)) && circuit.has_one_fan() && circuit.is_open(0);
        let duty = if has_one_curve { Some(FanDuty::of(system, &Progress::default())?) } else { None };
        Ok(SolveResult { solved, duty })
    })?;

    let printouts = results.printouts(&job.project, |system, result| {
        let mut printout = sections_printout(system, &result.solved, job.units);
        if let Some(duty) = &result.duty {
            if !duty.part_loads.is_empty() {
                printout.tables.push(tables::part_loads(duty));
            }
            printout.sentences.push(running_cost_sentence(system, &result.solved, job.units));
        }
        printout
    });
    output_sections(&mut job.outputs, &job.project, &results.solved(|result| &result.solved), printouts)
}

pub fn rooms(job: &mut CommandJob<'_>, options: &RoomsOptions) -> Result<(), CommandError> {
    if job.project.shared().rooms.is_empty() {
        return Err(CommandError::NoRooms);
    }
    if job.project.section_count() == 0 {
        job.chosen.clear();
    }
    let results = job.solve_each(|_, solved, _| Ok(solved))?;
    let project = &job.project;
    let solved = results.solved(|solved| solved);
    job.outputs.save_and_report(project, &solved)?;

    let air = BuildingAir::from_results(project, &solved);
    let mut printout = Printout::new(tables::room_tables(project, &air, job.units));
    printout.sentences.extend(project.shared().standard.map(Standard::sentence));
    let remedies = RoomRemedy::all(project, &Progress::default()).unwrap_or_default();
    let proposals = remedies.into_iter().map(|remedy| remedy.sentence(project, job.units));
    if job.outputs.prints_tables() {
        printout.sentences.extend(proposals);
    } else {
        console::print_notes(proposals.map(Note::remark));
    }
    let csv_table =
        if options.by_opening { tables::openings(project, &air) } else { tables::rooms(project, &air, job.units) };
    job.outputs.show(&csv_table, vec![printout]);
    Ok(())
}

pub fn fans(job: &mut CommandJob<'_>) -> Result<(), CommandError> {
    let results = job.solve_each(|_, solved, _| Ok(solved))?;
    let project = &job.project;
    let solved = results.solved(|solved| solved);
    job.outputs.save_and_report(project, &solved)?;

    let handlers = HandlerDuty::all(project, &solved);
    let mut printouts = results.printouts(project, |system, solved| {
        Printout::new(vec![tables::fans(system, solved)])
            .with_sentence(running_cost_sentence(system, solved, job.units))
    });
    if !handlers.is_empty() {
        printouts.push(Printout::new(vec![tables::air_handlers(&handlers)]).with_heading("Air handlers"));
    }
    let energy_table = tables::energy(project, energy::rows(project, &solved));
    let energy_basis = energy::basis_sentence(project.shared().energy_basis(), job.units);
    printouts.push(Printout::new(vec![energy_table]).with_heading("Energy").with_sentence(energy_basis));

    let csv_table = results.joined_table(project, |system, solved| {
        tables::with_external_pressures(tables::fans(system, solved), system, solved)
    });
    job.outputs.show(&csv_table, printouts);
    Ok(())
}

/// A system's sections, its fans if it has several, and its verdict.
pub fn sections_printout<'a>(system: &'a System, solved: &'a Solved, units: UnitSystem) -> Printout<'a> {
    let mut shown = vec![tables::sections(system, solved)];
    if !solved.circuit.has_one_fan() {
        shown.push(tables::fans(system, solved));
    }
    Printout::new(shown).with_sentence(Verdict::of(system, solved).sentence(system, solved, units))
}

/// Writes every output of a subcommand whose result is the table of sections. A person is shown the rooms too.
pub fn output_sections<'a>(
    outputs: &mut Outputs<'_>,
    project: &'a Project,
    results: &[(SystemId, &Solved)],
    printouts: Vec<Printout<'a>>,
) -> Result<(), CommandError> {
    let table = tables::sections_of_all_systems(project, results);
    output_sections_as(outputs, project, results, &table, [printouts, Vec::new()])
}

/// The same with another table for a script, and with further printouts after the rooms.
pub fn output_sections_as<'a>(
    outputs: &mut Outputs<'_>,
    project: &'a Project,
    results: &[(SystemId, &Solved)],
    table: &Table<'_>,
    [first, last]: [Vec<Printout<'a>>; 2],
) -> Result<(), CommandError> {
    outputs.save_and_report(project, results)?;

    let air = BuildingAir::from_results(project, results);
    // Bound anew, so that the list may borrow from `air`.
    let mut printouts = first;
    if !air.rooms.is_empty() {
        printouts.push(Printout::new(tables::room_tables(project, &air, outputs.units())).with_heading("Rooms"));
    }
    printouts.extend(last);
    outputs.show(table, printouts);
    Ok(())
}
