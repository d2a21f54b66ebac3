//! The steps of a pass: the fans, and then one control after another.

use airsplit_engine::study::pass::{Aim, FanStep, Step, StepOutcome};
use airsplit_model::network::{Control, ControlKind, Setting, System};
use airsplit_model::note::capitalised;
use airsplit_model::physics::separator::Gate;
use airsplit_model::physics::{damper, restrictor};
use airsplit_model::units::{Angle, Flow, Fraction, Measure, Ratio, Size};
use eframe::egui::{Key, KeyboardShortcut};

use super::card::{Card, ENTER, key};
use super::{PassProgress, PlannedPass};
use crate::app::canvas::Location;
use crate::app::commands::command::Command;

#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Enter,
    /// The reading is taken with the control as far open as it goes.
    FullyOpen,
    PutOff,
    TakeBack,
    Rebalance,
    SkipToReadings,
}

pub fn show(card: &mut Card<'_>, planned: &PlannedPass, progress: &mut PassProgress) -> Option<Location> {
    let pass = &planned.pass;
    progress.order = pass.order();
    let (choice, location) = match (pass.fans, pass.steps.first()) {
        (Some(fans), _) => (
            show_fans(card, planned, fans, progress),
            fans.check.map(|aim| Location { read_at: aim.read_at, control: None }),
        ),
        (None, Some(&step)) => {
            let read_at = step.aim.read_at;
            let control = step.control();
            let is_in_outlet = control == Control { section: read_at, kind: ControlKind::Damper };
            let control = if is_in_outlet { None } else { Some(control) };
            (show_step(card, planned, step, progress), Some(Location { read_at, control }))
        }
        (None, None) => return None,
    };

    let Some(choice) = choice else { return location };
    card.clear();
    match choice {
        Choice::Enter | Choice::FullyOpen => progress.earlier_orders.push(pass.order()),
        Choice::PutOff => {
            progress.order.rotate_left(1);
            progress.times_put_off += 1;
        }
        Choice::TakeBack => progress.take_back(card.actions),
        Choice::Rebalance => {
            *progress = PassProgress::default();
            card.actions.run(Some(Command::BalanceReadings));
        }
        Choice::SkipToReadings => progress.is_skipped = true,
    }
    location
}

/// Shows the warnings, and then these buttons with those that every step has.
fn choose(
    card: &mut Card<'_>,
    planned: &PlannedPass,
    progress: &PassProgress,
    mut choices: Vec<(Choice, &str, KeyboardShortcut)>,
) -> Option<Choice> {
    let PlannedPass { pass, shortfalls, leaks } = planned;
    card.warnings(
        if pass.is_under_way { shortfalls.clone() } else { [leaks.clone(), shortfalls.clone()].concat() }.as_slice(),
    );
    if progress.can_take_back() {
        choices.push((Choice::TakeBack, "Take back", key(Key::PageUp)));
    }
    if pass.is_under_way && !shortfalls.is_empty() {
        card.warning("New steps (F4) may mend that, by the fan or by a control that is set already.");
        choices.push((Choice::Rebalance, "Work out new steps", key(Key::F4)));
    }
    choices.push((Choice::SkipToReadings, "Skip to the readings", key(Key::F8)));
    card.choices(&choices)
}

fn show_aim(card: &mut Card<'_>, verb: &str, aim: Aim) {
    let place = aim.place(card.session.system());
    card.wanted_flow(&format!("{verb} {place} reads"), aim.flow, [aim.lowest(), aim.highest()]);
    card.reading_field(Measure::Flow, "");
}

/// Questions a reading outside its band once. Returns whether it is to be taken.
fn is_accepted(card: &mut Card<'_>, aim: Aim, reading: Flow, [if_low, if_high]: [&str; 2]) -> bool {
    let (side, advice) = match reading {
        _ if reading < aim.lowest() => ("under", if_low),
        _ if reading > aim.highest() => ("over", if_high),
        _ => return true,
    };
    let gap = card.session.units.show(Fraction((reading / aim.flow - 1.0).abs()));
    let gap = if aim.flow.0 > 0.0 { format!("{gap} ") } else { String::new() };
    card.is_confirmed(format!("That is {gap}{side} the aim. {advice} Press Enter again to keep the reading."))
}

fn show_fans(card: &mut Card<'_>, planned: &PlannedPass, fans: FanStep, progress: &PassProgress) -> Option<Choice> {
    let pass = &planned.pass;
    let system = card.session.system();
    card.progress(&format!("Before step {}", pass.steps_taken + 1));
    card.title(&fans.instruction(system, card.session.units));
    if let Some(aim) = fans.check {
        card.place(aim.read_at);
        show_aim(card, "To check, if you wish: the", aim);
    }
    if let Some(caveat) = pass.caveat(system, card.session.units) {
        card.warning(&caveat);
    }

    let choice = choose(card, planned, progress, vec![(Choice::Enter, "The fan is set", ENTER)])?;
    if choice == Choice::Enter {
        let reading = card.read::<Flow>(&card.typed.reading.clone())?;
        if let Some((aim, reading)) = fans.check.zip(reading)
            && !is_accepted(card, aim, reading, ["Speed the fan up.", "Slow the fan down."])
        {
            return None;
        }
        card.actions.edit(move |system| fans.record(system, reading));
    }
    Some(choice)
}

fn show_step(card: &mut Card<'_>, planned: &PlannedPass, step: Step, progress: &PassProgress) -> Option<Choice> {
    let pass = &planned.pass;
    let system = card.session.system();
    let units = card.session.units;
    card.progress(&format!("Step {} of {}", step.number, pass.steps_taken + pass.steps.len()));
    card.title(&capitalised(step.control_name(system)));
    card.place(step.aim.read_at);
    let has_rings = system.is_restrictor(step.control());
    show_aim(card, if has_rings { "Change its rings until the" } else { "Turn it until the" }, step.aim);
    match step.setting.kind() {
        ControlKind::Damper if has_rings => card.setting_field("Rings left in", Measure::Ratio),
        ControlKind::Damper => card.setting_field("Blade left at (0° is open)", Measure::Angle),
        ControlKind::Separator => card.setting_field("Plate left at", Measure::Size),
    }
    let design = units.show(pass.finished.design(step.aim.read_at));
    card.text(&format!("Expect about: {}", step.hint(system, units)));
    card.text(&format!("Design flow, after the last step: {design}"));

    let mut choices = vec![(Choice::Enter, "Next", ENTER), (Choice::FullyOpen, "It is fully open", key(Key::F2))];
    if pass.steps.len() > 1 {
        choices.push((Choice::PutOff, "Do it last", key(Key::PageDown)));
    }
    let choice = choose(card, planned, progress, choices)?;
    if matches!(choice, Choice::Enter | Choice::FullyOpen) {
        let outcome = typed_outcome(card, step, choice == Choice::FullyOpen)?;
        card.actions.edit(move |system| step.record(system, outcome));
    }
    Some(choice)
}

/// None if the user has been asked to look at the entry again.
fn typed_outcome(card: &mut Card<'_>, step: Step, is_fully_open: bool) -> Option<StepOutcome> {
    let system = card.session.system();
    let Some(reading) = card.read::<Flow>(&card.typed.reading.clone())? else {
        card.complain("Type the flow that you read after turning.".to_owned());
        return None;
    };
    if is_fully_open {
        return Some(StepOutcome { reading, setting: Some(widest(system, step)) });
    }

    let setting = typed_setting(card, step)?;
    let advice = ["Open it further. If it is fully open, press F2.", "Close it further."];
    if is_accepted(card, step.aim, reading, advice) { Some(StepOutcome { reading, setting }) } else { None }
}

fn widest(system: &System, step: Step) -> Setting {
    match step.setting.kind() {
        ControlKind::Damper => Setting::Blade(damper::OPEN),
        // A plate right across its trunk would shut the run, which the engineer will not have done.
        ControlKind::Separator => Setting::Gate(Gate(system.widest_gate(step.section).0.min(0.9))),
    }
}

fn typed_setting(card: &mut Card<'_>, step: Step) -> Option<Option<Setting>> {
    let system = card.session.system();
    let text = card.typed.setting.clone();
    let setting = match step.setting.kind() {
        ControlKind::Damper if system.is_restrictor(step.control()) => {
            card.read::<Ratio>(&text)?.map(|rings| Setting::Blade(restrictor::STEP * rings.0))
        }
        ControlKind::Damper => card.read::<Angle>(&text)?.map(Setting::Blade),
        ControlKind::Separator => {
            card.read::<Size>(&text)?.map(|reach| Setting::Gate(Gate(reach / system.trunk_width(step.section))))
        }
    };
    if setting.is_some_and(|setting| setting.travel() > 1.0) {
        card.complain(format!("A setting of {text} is past the end of the control's travel."));
        return None;
    }
    Some(setting)
}
