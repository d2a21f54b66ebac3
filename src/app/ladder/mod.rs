//! The view for the ladder: one reading or one step at a time, in large type, by keyboard alone.
//!
//! What is shown follows from the project, and every entry is an edit, which autosave writes at once. So after a crash
//! the work goes on where it stopped.
//!
//! - `readings` goes through a round of readings, and says what follows from it.
//! - `steps` goes through the steps of a pass.
//! - `card` has the large text and the fields that both use.

mod card;
mod readings;
mod steps;

use airsplit_engine::study::pass::Pass;
use airsplit_engine::study::{Failure, leak_notes};
use airsplit_model::network::{SectionId, System};
use airsplit_model::note::Note;
use airsplit_model::progress::Progress;
use airsplit_model::units::UnitSystem;
use card::Card;
use eframe::egui::{Key, Modifiers, ScrollArea, Ui};

use crate::app::canvas::Location;
use crate::app::commands::action::Actions;
use crate::app::commands::command::Command;
use crate::app::state::session::Session;
use crate::app::state::study::CachedStudy;

#[derive(Default)]
pub struct Ladder {
    /// While it is open, it takes the place of all panels.
    pub is_open: bool,
    /// The session's revision when the view was last left.
    left_at: Option<u64>,
    /// Its key is the session's revision, and how often a step has been put off.
    pass: CachedStudy<(u64, u32), Option<PlannedPass>>,
    progress: PassProgress,
    round: Option<readings::ReadingRound>,
    /// The place in the round of readings. None stands for the first outlet that has not been read.
    position: Option<usize>,
    typed: card::TypedEntry,
}

struct PlannedPass {
    pass: Pass,
    /// The outlets that will end outside tolerance.
    shortfalls: Vec<Note>,
    leaks: Vec<Note>,
}

/// What the view remembers of the pass that it is going through.
#[derive(Default)]
struct PassProgress {
    /// The sections of the remaining steps. They keep this order while their aims are corrected.
    order: Vec<SectionId>,
    times_put_off: u32,
    /// The order before each step that Undo can take back.
    earlier_orders: Vec<Vec<SectionId>>,
    /// The user has taken the steps from the printed sheet, and wants the readings.
    is_skipped: bool,
}

impl PassProgress {
    fn can_take_back(&self) -> bool {
        !self.earlier_orders.is_empty()
    }

    /// Goes back from the readings to the steps, or else undoes the last step.
    fn take_back(&mut self, actions: &mut Actions) {
        if self.is_skipped {
            self.is_skipped = false;
        } else if let Some(order) = self.earlier_orders.pop() {
            self.order = order;
            actions.run(Some(Command::Undo));
        }
    }
}

impl Ladder {
    /// Opens the view or leaves it. It opens as it was left, unless the project has changed since.
    pub fn toggle(&mut self, session: &Session) {
        if self.is_open {
            self.left_at = Some(session.revision());
        } else if self.left_at != Some(session.revision()) {
            *self = Self::default();
        }
        self.is_open = !self.is_open;
    }

    /// Returns what the user has asked for, and what the drawing should mark.
    pub fn show(&mut self, ui: &mut Ui, session: &Session, has_keyboard: bool) -> (Actions, Option<Location>) {
        let mut actions = Actions::default();
        if has_keyboard && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape)) {
            actions.run(Some(Command::Ladder));
        }
        let shown = ScrollArea::vertical()
            .auto_shrink(false)
            .show(ui, |ui| self.show_card(ui, session, &mut actions, has_keyboard));
        (actions, shown.inner)
    }

    fn show_card(
        &mut self,
        ui: &mut Ui,
        session: &Session,
        actions: &mut Actions,
        has_keyboard: bool,
    ) -> Option<Location> {
        let mut card = Card { ui, session, actions, typed: &mut self.typed, has_keyboard };
        let progress = &mut self.progress;
        if session.system().stands_as_set() {
            *progress = PassProgress::default();
        } else if session.system().last_round() > 0 && !progress.is_skipped {
            let order = progress.order.clone();
            let units = session.units;
            let key = (session.revision(), progress.times_put_off);
            let plan = move |system: &System, progress: &Progress| plan(system, &order, units, progress);
            let Some(planned) = self.pass.result_or_show_status(card.ui, session, key, plan) else {
                card.keep_typing();
                return None;
            };
            if let Some(planned) = planned {
                self.position = None;
                return steps::show(&mut card, planned, progress);
            }
        }
        self.round.take_if(|round| round.revision != session.revision());
        let round = self.round.get_or_insert_with(|| readings::ReadingRound::of(session));
        readings::show(&mut card, round, &mut self.position, progress)
    }
}

/// None if nothing is left to set.
fn plan(
    system: &System,
    order: &[SectionId],
    units: UnitSystem,
    progress: &Progress,
) -> Result<Option<PlannedPass>, Failure> {
    let Some(pass) = Pass::of(system, order, progress)?.filter(Pass::has_work) else { return Ok(None) };
    Ok(Some(PlannedPass {
        shortfalls: pass.shortfalls(system, units),
        leaks: leak_notes(system, &pass.finished, units),
        pass,
    }))
}
