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
use airsplit_model::network::SectionId;
use card::Card;
use eframe::egui::{Key, Modifiers, ScrollArea, Ui};

use crate::app::canvas::Location;
use crate::app::commands::action::Actions;
use crate::app::commands::command::Command;
use crate::app::state::session::Session;
use crate::app::state::study::CachedStudy;

#[derive(Default)]
pub struct Ladder {
    /// Its key is the session's revision, and how often a step has been put off.
    pass: CachedStudy<(u64, u32), Option<Pass>>,
    progress: PassProgress,
    /// The place in the round of readings. None stands for the first outlet that has not been read.
    position: Option<usize>,
    typed: card::TypedEntry,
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

impl Ladder {
    /// Returns what the user has asked for, and what the drawing should mark.
    pub fn show(&mut self, ui: &mut Ui, session: &Session, has_keyboard: bool) -> (Actions, Option<Location>) {
        let mut actions = Actions::default();
        if has_keyboard && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape)) {
            actions.run(Some(Command::Ladder));
        }
        let shown = ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let card = Card { ui, session, actions: &mut actions, typed: &mut self.typed, has_keyboard };
            Self::show_card(card, &mut self.pass, &mut self.progress, &mut self.position)
        });
        (actions, shown.inner)
    }

    fn show_card(
        mut card: Card<'_>,
        pass: &mut CachedStudy<(u64, u32), Option<Pass>>,
        progress: &mut PassProgress,
        position: &mut Option<usize>,
    ) -> Option<Location> {
        let session = card.session;
        if session.system().has_readings() {
            *progress = PassProgress::default();
        } else if session.system().last_round() > 0 && !progress.is_skipped {
            let order = progress.order.clone();
            let key = (session.revision(), progress.times_put_off);
            let found = pass.result_or_show_status(card.ui, session, key, move |system, progress| {
                Pass::of(system, &order, progress)
            });
            match found {
                Some(Some(pass)) if pass.has_work() => {
                    *position = None;
                    return steps::show(&mut card, pass, progress);
                }
                Some(_) => {}
                None => {
                    card.keep_typing();
                    return None;
                }
            }
        }
        readings::show(&mut card, position)
    }
}
