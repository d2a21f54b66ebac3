//! Which options have no effect on a subcommand and its file.

use airsplit_formats::{Format, Opened};
use airsplit_model::network::{Method, Project, System};
use airsplit_model::note::Note;
use airsplit_report::ReportKind;

use super::args::{Command, Common};
use super::given::Given;
use super::values::Controls;

/// Options, whether they have no effect, and why not. Finding out may take a pass over the ducts.
type Case<'a> = (&'static [&'static str], &'a dyn Fn() -> bool, &'static str);

fn any(project: &Project, test: fn(&System) -> bool) -> bool {
    project.systems().any(|(_, system)| test(system))
}

fn is_driven(common: &Common, project: &Project) -> bool {
    match (&common.system.fan, common.system.pressure, common.system.flow) {
        (None, None, None) => any(project, System::is_driven_by_pressure),
        (_, _, flow) => flow.is_none(),
    }
}

/// `opened` is the file before any option has changed it.
pub fn warnings(command: &Command, common: &Common, opened: &Opened, given: &Given) -> Vec<Note> {
    let (project, writing): (&Project, _) = (&opened.project, &common.writing);
    // What is saved or reported shows these options, even where the subcommand does not use them.
    let is_passing: bool = writing.output.is_none() && writing.report.is_empty();
    let sums_only: bool = matches!(command, Command::Design(_) | Command::Size(_));
    let uses_separators = || match command {
        Command::Compare(_) | Command::Robustness(_) => true,
        Command::Balance(it) | Command::Site(it) if it.with.iter().any(|it| matches!(it, Controls::Separators)) => true,
        _ => any(project, System::has_separators),
    };
    let writes_csv: bool =
        writing.csv.is_some() || writing.output.as_deref().and_then(Format::of) == Some(Format::Schedule);
    let is_project: bool = opened.format == Format::Project;
    let has_tables: bool =
        command.readings().is_some() || common.system.flows.is_some() || common.system.model.is_some();
    let reports = |kind: ReportKind| writing.report.iter().any(|it| it.1 == kind);
    let fits: bool = matches!(command, Command::Balance(_) | Command::Site(_));
    let by_friction: Option<bool> = match command {
        Command::Size(sizing) => {
            sizing.rules(project.shared().sizing).ok().map(|it| it.method == Method::EqualFriction)
        }
        _ => None,
    };
    let cases: [Case<'_>; 22] = [
        (
            &["fan-sound", "noise-limit"],
            &|| is_passing && !matches!(command, Command::Noise(_)),
            "where no noise is calculated",
        ),
        (
            &["efficiency", "hours", "price"],
            &|| is_passing && !matches!(command, Command::Solve(_) | Command::Fans(_) | Command::Compare(_)),
            "where no energy is calculated",
        ),
        (
            &["chapters"],
            &|| !reports(ReportKind::Pdf) && !reports(ReportKind::Workbook),
            "without a .pdf or .xlsx report",
        ),
        (&["paper"], &|| !reports(ReportKind::Pdf), "without a .pdf report"),
        (&["default-flow"], &|| project.count_wanting_flows() == 0, "where every terminal has its design flow"),
        (
            &["filters"],
            &|| {
                project.shared().catalogue.find(|part| part.dirty_loss.is_some()).is_none()
                    && common.system.catalogue.is_none()
            },
            "without a filter that has a dirty loss",
        ),
        (
            &["flow", "pressure", "fan", "speed", "top-speed"],
            &|| sums_only && is_passing,
            "on sums at the design flows",
        ),
        (
            &["tolerance"],
            &|| is_passing && (sums_only || matches!(command, Command::Sweep(_))),
            "where no flow is judged",
        ),
        (
            &["gate-step", "damper-step"],
            &|| is_passing && !matches!(command, Command::Sheet(_)),
            "without a setting sheet",
        ),
        (&["separator-law"], &|| is_passing && !uses_separators(), "without separators"),
        (&["clear-corrections"], &|| !any(project, System::has_corrections), "on a file without site corrections"),
        (&["semicolons"], &|| !writes_csv, "where no CSV is written"),
        (&["column"], &|| is_project && !has_tables && common.system.fan.is_none(), "on a project"),
        (&["rows", "sheet"], &|| opened.format != Format::Schedule, "without a schedule"),
        (&["readings-sheet"], &|| command.readings().is_none(), "without --readings"),
        (&["rate"], &|| command.readings().is_none() && common.system.flows.is_none(), "without --flows or --readings"),
        (
            &["struck-out", "hidden-rows", "hidden-columns"],
            &|| is_project && !has_tables && common.system.fan.is_none() && common.system.catalogue.is_none(),
            "on a project",
        ),
        (
            &["decimal"],
            &|| is_project && !has_tables && common.system.fan.is_none() && common.system.catalogue.is_none(),
            "on a project",
        ),
        (
            &["outlet-velocity"],
            &|| by_friction == Some(true),
            "with equal friction; use --velocity, or --method velocity",
        ),
        (&["friction"], &|| by_friction == Some(false), "unless --method is equal-friction"),
        (&["adjust-source"], &|| fits && !is_driven(common, project), "without a fan or a fixed pressure"),
        (
            &["measured-pressure", "reading-spread"],
            &|| fits && !any(project, System::has_readings) && command.readings().is_none(),
            "without site readings",
        ),
    ];
    let typed = cases.into_iter().map(|(names, is_idle, reason)| (given.without_effect(names, reason), is_idle));
    typed.filter(|(warnings, is_idle)| !warnings.is_empty() && is_idle()).flat_map(|(warnings, _)| warnings).collect()
}
