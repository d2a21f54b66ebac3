//! The tabs of results under the canvas.

mod compare;
mod control;
mod fan;
mod notes;
mod outlets;
mod parts;
mod pressure;
mod robustness;
mod sections;
mod sheet;
mod site;
mod sizing;

use eframe::egui::{Context, Ui};

pub use parts::{line, plot};

use super::command::Command;
use super::job::Study;
use super::session::Session;
use crate::network::Setting;
use crate::study::duty::Duty;
use crate::study::sheet::Sheet;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Tab {
    #[default]
    Outlets,
    Pressure,
    Compare,
    Control,
    Sheet,
    Robustness,
    Site,
    Fan,
    Sizing,
    Table,
    Notes,
}

impl Tab {
    pub const ALL: [Self; 11] = [
        Self::Outlets,
        Self::Pressure,
        Self::Compare,
        Self::Control,
        Self::Sheet,
        Self::Robustness,
        Self::Site,
        Self::Fan,
        Self::Sizing,
        Self::Table,
        Self::Notes,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Outlets => "Outlets",
            Self::Pressure => "Pressure",
            Self::Compare => "Compare",
            Self::Control => "Control",
            Self::Sheet => "Setting sheet",
            Self::Robustness => "Robustness",
            Self::Site => "Site",
            Self::Fan => "Fan",
            Self::Sizing => "Sizing",
            Self::Table => "Table",
            Self::Notes => "Notes",
        }
    }
}

#[derive(Default)]
pub struct Results {
    compare: compare::State,
    control: control::State,
    sheet: Study<u64, Sheet>,
    robustness: robustness::State,
    fan: Study<u64, Duty>,
    sizing: sizing::State,
    sections: sections::State,
    has_pointer: bool,
}

impl Results {
    /// Where the control in hand gives its design flow, once that is known.
    pub fn guide_mark(&mut self, context: &Context, session: &Session) -> Option<Setting> {
        self.control.guide(context, session)?.mark
    }

    pub fn has_pointer(&self) -> bool {
        self.has_pointer
    }

    pub fn copy_table(&mut self, context: &Context, session: &mut Session) {
        self.sections.copy(context, session);
    }

    /// Returns whether the open tab took the text.
    pub fn paste(&mut self, tab: Tab, text: &str, session: &mut Session) -> bool {
        match tab {
            Tab::Table => sections::paste_by_name(text, session),
            Tab::Site if session.project().network.root().is_some() => {
                site::paste(text, session, 0);
                true
            }
            _ => false,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, tab: &mut Tab, commands: &mut Vec<Command>) {
        self.has_pointer = ui.rect_contains_pointer(ui.max_rect());
        ui.add_space(3.0);
        ui.horizontal_wrapped(|ui| {
            Tab::ALL.into_iter().for_each(|each| {
                ui.selectable_value(tab, each, each.name());
            })
        });
        ui.separator();
        let needs_flows: bool = matches!(tab, Tab::Outlets | Tab::Pressure);
        parts::confined(ui, ui.available_rect_before_wrap(), tab.name(), |ui| match *tab {
            _ if session.project().network.root().is_none() => {
                ui.weak("Results appear here as soon as there is a duct.");
            }
            _ if needs_flows && session.live.results().is_none() => notes::show(ui, session),
            Tab::Outlets => outlets::show(ui, session),
            Tab::Pressure => pressure::show(ui, session),
            Tab::Compare => self.compare.show(ui, session),
            Tab::Control => self.control.show(ui, session),
            Tab::Sheet => sheet::show(ui, session, &mut self.sheet, commands),
            Tab::Robustness => self.robustness.show(ui, session),
            Tab::Site => site::show(ui, session, commands),
            Tab::Fan => fan::show(ui, session, &mut self.fan),
            Tab::Sizing => self.sizing.show(ui, session),
            Tab::Table => self.sections.show(ui, session),
            Tab::Notes => notes::show(ui, session),
        });
        ui.allocate_rect(ui.available_rect_before_wrap(), eframe::egui::Sense::hover());
    }
}
