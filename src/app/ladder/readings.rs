//! A round of readings: each outlet in the order of the building, then the fan's pressure, and then what follows.

use std::cell::OnceCell;
use std::ops::RangeInclusive;

use airsplit_engine::study::leak_notes;
use airsplit_engine::study::pass::end_pass;
use airsplit_model::network::{SectionId, System};
use airsplit_model::note::{Note, Severity};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Fraction, Measure, Pressure};
use airsplit_report::Chapter;
use eframe::egui::Key;

use super::PassProgress;
use super::card::{Card, ENTER, key};
use crate::app::canvas::Location;
use crate::app::commands::action::Action;
use crate::app::commands::command::{Command, Export};
use crate::app::edits::edit::ProjectItem;
use crate::app::state::live::WordedVerdict;
use crate::app::state::session::Session;

/// A reading outside these shares of its design flow is more likely a slip of the finger, and is questioned.
const LIKELY_SHARES: RangeInclusive<f64> = 0.3..=3.0;

#[derive(Clone, Copy)]
enum Choice {
    Enter,
    Back,
    Skip,
    Run(Command),
    NextSystem,
}

/// What is too slow to work out in every frame.
pub struct ReadingRound {
    /// The session's revision that it is for.
    pub revision: u64,
    /// The outlets that are meant to get air, in the order of the building.
    outlets: Vec<SectionId>,
    /// They may take a solve, so they wait until the round is over.
    leaks: OnceCell<Vec<Note>>,
}

impl ReadingRound {
    pub fn of(session: &Session) -> Self {
        let system = session.system();
        let mut outlets = session.live.outlets.clone();
        outlets.retain(|&id| design_flow(system, id).0 > 0.0 && !system.network.is_unlisted(id));
        system.sort_by_place(&mut outlets);
        Self { revision: session.revision(), outlets, leaks: OnceCell::new() }
    }
}

fn design_flow(system: &System, outlet: SectionId) -> Flow {
    system.network.operation(outlet).design.unwrap_or_default()
}

pub fn show(
    card: &mut Card<'_>,
    round: &ReadingRound,
    position: &mut Option<usize>,
    progress: &mut PassProgress,
) -> Option<Location> {
    let system = card.session.system();
    let outlets = &round.outlets;
    let first_unread = || outlets.iter().position(|&id| system.network[id].outlet.measured.is_none());
    let end = outlets.len() + usize::from(card.session.live.fans.len() == 1);
    let index = position.or_else(first_unread).unwrap_or(end).min(end);

    let (choice, place) = match outlets.get(index) {
        Some(&outlet) => (show_outlet(card, outlet, (index, outlets.len())), Some(outlet)),
        None if index < end => (show_fan_pressure(card), system.network.root()),
        None => (show_outcome(card, round), None),
    };
    *position = Some(index);
    if let Some(choice) = choice {
        card.clear();
        match choice {
            Choice::Enter | Choice::Skip => {
                *position = Some(index + 1);
                // The drawing and the record should show what was measured at last, and not what was predicted.
                if index + 1 == end && card.session.live.verdict.as_ref().is_some_and(is_finished) {
                    card.actions.run(Some(Command::FitReadings));
                }
            }
            Choice::Back if index == 0 => progress.take_back(card.actions),
            Choice::Back => *position = Some(index.saturating_sub(1)),
            Choice::Run(command) => card.actions.run(Some(command)),
            Choice::NextSystem => {
                let systems = card.session.project().system_ids();
                let later = systems.iter().skip_while(|&&id| id != card.session.active()).nth(1);
                card.actions.push(Action::GoTo(ProjectItem::System(*later.unwrap_or(&systems[0]))));
                *position = None;
            }
        }
    }
    place.map(|read_at| Location { read_at, control: None })
}

/// Shows the buttons under a field. An entry is returned only once `take` has accepted it.
fn entry_choices(card: &mut Card<'_>, take: impl FnOnce(&mut Card<'_>) -> Option<()>) -> Option<Choice> {
    card.warnings(&[]);
    let choice = card.choices(&[
        (Choice::Enter, "Next", ENTER),
        (Choice::Back, "Back", key(Key::PageUp)),
        (Choice::Skip, "Skip", key(Key::PageDown)),
    ])?;
    if matches!(choice, Choice::Enter) {
        take(card)?;
    }
    Some(choice)
}

fn show_outlet(card: &mut Card<'_>, outlet: SectionId, (index, count): (usize, usize)) -> Option<Choice> {
    let system = card.session.system();
    let units = card.session.units;
    let section = &system.network[outlet];
    let design = design_flow(system, outlet);
    let tolerance = system.shared.tolerance.0;

    let round = if system.last_round() > 0 { "Final reading" } else { "First reading" };
    card.progress(&format!("{round} {} of {count}", index + 1));
    card.title(&format!("Read {}", section.name));
    card.place(outlet);
    card.wanted_flow(
        "Turn nothing. The design flow is",
        design,
        [1.0 - tolerance, 1.0 + tolerance].map(|share| design * share),
    );
    card.reading_field(Measure::Flow, &section.outlet.measured.map(|flow| units.typed(flow)).unwrap_or_default());

    entry_choices(card, |card| {
        let Some(flow) = card.read::<Flow>(&card.typed.reading.clone())? else { return Some(()) };
        let question = format!(
            "That is {} of the design flow. Press Enter again to keep it.",
            units.show(Fraction(flow / design))
        );
        if !LIKELY_SHARES.contains(&(flow / design)) && !card.is_confirmed(question) {
            return None;
        }
        card.actions.edit(move |system| {
            end_pass(system);
            system.network[outlet].outlet.measured = Some(flow);
        });
        Some(())
    })
}

fn show_fan_pressure(card: &mut Card<'_>) -> Option<Choice> {
    let system = card.session.system();
    let units = card.session.units;
    card.progress("At the fan");
    card.title(if system.kind() == Direction::Exhaust { "Read the fan's suction" } else { "Read the fan's pressure" });
    card.text("This is the total pressure where the ducts meet the fan. It may be left empty.");
    card.reading_field(
        Measure::Pressure,
        &system.measured_pressure.map(|known| units.typed(known)).unwrap_or_default(),
    );

    entry_choices(card, |card| {
        if let Some(pressure) = card.read::<Pressure>(&card.typed.reading.clone())? {
            card.actions.edit(move |system| system.measured_pressure = Some(pressure));
        }
        Some(())
    })
}

fn is_finished(worded: &WordedVerdict) -> bool {
    worded.verdict.is_balanced_by_measurement()
}

fn show_outcome(card: &mut Card<'_>, round: &ReadingRound) -> Option<Choice> {
    let outlets = &round.outlets;
    let session = card.session;
    let system = session.system();
    let read = outlets.iter().filter(|&&id| system.network[id].outlet.measured.is_some()).count();
    let verdict = session.live.verdict.as_ref();
    let is_finished = verdict.is_some_and(is_finished);

    card.progress(&format!("{read} of {} outlets are read", outlets.len()));
    card.title(if is_finished { "Balanced" } else { "The round is over" });
    let export = Choice::Run(Command::Export(Export::SiteSheet(Chapter::Commissioning)));
    let mut choices = Vec::new();
    if read == 0 {
        card.text("Go back, and type at least one reading.");
    } else if is_finished {
        choices.push((export, "Export the record…", ENTER));
    } else {
        choices.push((Choice::Run(Command::BalanceReadings), "Work out the aims", ENTER));
        choices.push((export, "Export the record as it is…", key(Key::F9)));
    }
    if let Some(worded) = verdict.filter(|_| read > 0) {
        card.text(&worded.sentence);
    }

    if let Some(remark) = session.notice.as_ref().filter(|notice| notice.severity == Severity::Remark) {
        card.ui.weak(&remark.text);
    }
    choices.push((Choice::Back, "Back", key(Key::PageUp)));
    if session.project().has_several_systems() {
        choices.push((Choice::NextSystem, "Next system", key(Key::PageDown)));
    }
    let find_leaks = || session.live.results().map(|solved| leak_notes(system, solved, session.units));
    card.warnings(round.leaks.get_or_init(|| find_leaks().unwrap_or_default()));
    card.choices(&choices)
}
