//! The tabs of results under the canvas.

mod areas;
mod bill;
mod charts;
mod compare;
mod control;
mod fan;
mod model;
mod noise;
mod notes;
mod outlets;
mod pressure;
mod robustness;
mod rooms;
mod sections;
mod sheet;
mod site;
mod sizing;
mod sorting;
mod table;

use airsplit_engine::study::sheet::Sheet;
use airsplit_model::network::Setting;
use eframe::egui::{Context, Ui};
use strum::IntoEnumIterator;

use crate::app::commands::action::{Action, Actions};
use crate::app::commands::tab::Tab;
use crate::app::state::job::Study;
use crate::app::state::session::Session;

#[derive(Default)]
pub struct Results {
    compare: compare::State,
    control: control::State,
    sheet: Study<u64, Sheet>,
    robustness: robustness::State,
    fan: fan::State,
    bill: bill::State,
    sizing: sizing::State,
    sections: sections::State,
    has_pointer: bool,
}

/// None if the tab has no use for the text.
pub fn paste(tab: Tab, text: &str, session: &Session) -> Option<Action> {
    match tab {
        Tab::Table => sections::paste_by_name(text, session),
        Tab::Site if session.system().network.root().is_some() => {
            Some(Action::Edit(site::paste(text.to_owned(), session.live.outlets.clone(), 0, session.units)))
        }
        _ => None,
    }
}

impl Results {
    /// Where the control in hand gives its design flow, once that is known.
    pub fn guide_mark(&mut self, context: &Context, session: &Session) -> Option<Setting> {
        self.control.guide(context, session)?.mark
    }

    pub fn has_pointer(&self) -> bool {
        self.has_pointer
    }

    pub fn copy_table(&mut self, context: &Context, session: &Session) -> Actions {
        let mut actions = Actions::default();
        self.sections.copy(context, session, &mut actions);
        actions
    }

    pub fn show(&mut self, ui: &mut Ui, session: &Session, tab: &mut Tab) -> Actions {
        let mut actions = Actions::default();
        self.has_pointer = ui.rect_contains_pointer(ui.max_rect());
        ui.add_space(3.0);
        ui.horizontal_wrapped(|ui| {
            let shown = *tab;
            let has_content = |each: Tab| match each {
                Tab::Rooms => !session.project().shared().rooms.is_empty(),
                Tab::Model => !session.account.is_empty(),
                _ => true,
            };
            for each in Tab::iter().filter(|&each| each == shown || has_content(each)) {
                ui.selectable_value(tab, each, each.name());
            }
        });
        ui.separator();
        let needs_flows = matches!(tab, Tab::Outlets | Tab::Pressure | Tab::Noise);
        areas::confined(ui, ui.available_rect_before_wrap(), tab.name(), |ui| match *tab {
            Tab::Rooms => rooms::show(ui, session, &mut actions),
            Tab::Model => model::show(ui, session, &mut actions),
            _ if session.system().network.root().is_none() => {
                ui.weak("Results appear here as soon as there is a duct.");
            }
            _ if needs_flows && session.live.results().is_none() => notes::show(ui, session, &mut actions),
            Tab::Outlets => outlets::show(ui, session, &mut actions),
            Tab::Noise => noise::show(ui, session, &mut actions),
            Tab::Parts => self.bill.show(ui, session, &mut actions),
            Tab::Pressure => pressure::show(ui, session, &mut actions),
            Tab::Compare => self.compare.show(ui, session, &mut actions),
            Tab::Control => self.control.show(ui, session, &mut actions),
            Tab::Sheet => sheet::show(ui, session, &mut actions, &mut self.sheet),
            Tab::Robustness => self.robustness.show(ui, session, &mut actions),
            Tab::Site => site::show(ui, session, &mut actions),
            Tab::Fan => self.fan.show(ui, session, &mut actions),
            Tab::Sizing => self.sizing.show(ui, session, &mut actions),
            Tab::Table => self.sections.show(ui, session, &mut actions),
            Tab::Notes => notes::show(ui, session, &mut actions),
        });
        ui.allocate_rect(ui.available_rect_before_wrap(), eframe::egui::Sense::hover());
        actions
    }
}
