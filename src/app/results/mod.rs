//! The tabs of results under the canvas.
//!
//! Each tab has a module of its own. They share `areas` for their layout, `charts` for plots of outlets,
//! and `table_view` and `sorting` for tables.

mod areas;
mod cases;
mod charts;
mod compare;
mod control;
mod fan;
mod model;
mod noise;
mod notes;
mod outlets;
mod parts;
mod pressure;
mod robustness;
mod rooms;
mod section_table;
mod setting_sheet;
mod site;
mod sizing;
mod sorting;
mod table_view;

use airsplit_engine::study::cases::CaseResults;
use airsplit_model::network::Setting;
use eframe::egui::{Context, Sense, Ui};
use strum::IntoEnumIterator;

use crate::app::commands::action::{Action, Actions};
use crate::app::commands::tab::Tab;
use crate::app::state::session::Session;

/// The fields are the tabs that keep something from one frame to the next.
#[derive(Default)]
pub struct ResultsPanel {
    cases: cases::CasesTab,
    compare: compare::CompareTab,
    control: control::ControlTab,
    setting_sheet: setting_sheet::SettingSheetTab,
    robustness: robustness::RobustnessTab,
    rooms: rooms::RoomsTab,
    fan: fan::FanTab,
    site: site::SiteTab,
    sizing: sizing::SizingTab,
    parts: parts::PartsTab,
    section_table: section_table::SectionTableTab,
    has_pointer: bool,
}

/// What pasting this text into a tab does. None if the tab has no use for the text.
pub fn paste(tab: Tab, text: &str, session: &Session) -> Option<Action> {
    match tab {
        Tab::Table => section_table::paste_named_rows(text, session),
        Tab::Site if session.system().network.root().is_some() => {
            Some(Action::Edit(site::paste_readings(text.to_owned(), session.live.outlets.clone(), 0, session.units)))
        }
        _ => None,
    }
}

impl ResultsPanel {
    pub fn show(&mut self, ui: &mut Ui, session: &Session, tab: &mut Tab) -> Actions {
        self.has_pointer = ui.rect_contains_pointer(ui.max_rect());

        ui.add_space(3.0);
        ui.horizontal_wrapped(|ui| show_tab_bar(ui, session, tab));
        ui.separator();

        let mut actions = Actions::default();
        areas::confined(ui, ui.available_rect_before_wrap(), tab.name(), |ui| {
            self.show_tab(ui, session, *tab, &mut actions);
        });
        // A confined area takes up no room of its own, and the panel would shrink without this.
        ui.allocate_rect(ui.available_rect_before_wrap(), Sense::hover());
        actions
    }

    /// The setting at which the selected control gives its design flow, once that has been worked out.
    pub fn design_setting_of_selected_control(&mut self, context: &Context, session: &Session) -> Option<Setting> {
        self.control.guide(context, session)?.design_setting
    }

    /// Every case's result without its noise, unless they are still being worked out or a control is being dragged.
    pub fn of_all_cases(&mut self, context: &Context, session: &Session) -> Option<&CaseResults> {
        self.cases.verdicts(context, session)
    }

    /// Whether the pointer was over the panel when the panel was last drawn.
    pub fn has_pointer(&self) -> bool {
        self.has_pointer
    }

    pub fn copy_section_table(&mut self, context: &Context, session: &Session) -> Actions {
        let mut actions = Actions::default();
        self.section_table.copy(context, session, &mut actions);
        actions
    }

    fn show_tab(&mut self, ui: &mut Ui, session: &Session, tab: Tab, actions: &mut Actions) {
        match tab {
            // These two tabs are about the whole project, so they work even if the active system is empty.
            Tab::Rooms => self.rooms.show(ui, session, actions),
            Tab::Model => model::show(ui, session, actions),
            Tab::Notes if !session.room_notes().is_empty() => notes::show(ui, session, actions),
            _ if session.system().network.root().is_none() => {
                ui.weak("Results appear here as soon as there is a duct.");
            }
            // Without flows these tabs have nothing to show, and the notes say why there are none.
            Tab::Outlets | Tab::Noise | Tab::Pressure if session.live.results().is_none() => {
                notes::show(ui, session, actions);
            }
            Tab::Outlets => outlets::show(ui, session, actions),
            Tab::Noise => noise::show(ui, session, actions),
            Tab::Pressure => pressure::show(ui, session, actions),
            Tab::Cases => self.cases.show(ui, session, actions),
            Tab::Compare => self.compare.show(ui, session, actions),
            Tab::Control => self.control.show(ui, session, actions),
            Tab::Sheet => self.setting_sheet.show(ui, session, actions),
            Tab::Robustness => self.robustness.show(ui, session, actions),
            Tab::Site => self.site.show(ui, session, actions),
            Tab::Fan => self.fan.show(ui, session, actions),
            Tab::Sizing => self.sizing.show(ui, session, actions),
            Tab::Parts => self.parts.show(ui, session, actions),
            Tab::Table => self.section_table.show(ui, session, actions),
            Tab::Notes => notes::show(ui, session, actions),
        }
    }
}

/// A tab that would be empty is hidden, unless it is open.
fn show_tab_bar(ui: &mut Ui, session: &Session, open_tab: &mut Tab) {
    let was_open = *open_tab;
    for tab in Tab::iter() {
        let is_empty = match tab {
            Tab::Rooms => session.project().shared().rooms.is_empty(),
            Tab::Cases => !session.project().shared().has_several_cases(),
            Tab::Model => session.model_account.is_empty(),
            _ => false,
        };
        if tab == was_open || !is_empty {
            ui.selectable_value(open_tab, tab, tab.name());
        }
    }
}
