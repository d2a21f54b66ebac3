//! The commands that add an air handler or a manifold.

use airsplit_model::network::{Mixing, Point};

use super::App;
use crate::app::edits::equipment_edits;

impl App {
    pub(super) fn add_schematic_air_handler(&mut self, mixing: Mixing) {
        self.edit(equipment_edits::add_air_handler(None, Point::default(), mixing));
        self.canvas.fit();
    }

    pub(super) fn add_manifold(&mut self) {
        let Some(id) = self.session.selected() else { return };
        let is_new_on_plan = self.session.is_on_plan() && self.session.system().network.manifold_at(id).is_none();
        self.edit(equipment_edits::add_manifold_or_tube(id));
        if is_new_on_plan && self.session.notice.is_none() {
            self.session
                .inform("The duct ends in a manifold. Connect lays a tube from it to each loose terminal.".to_owned());
        }
    }
}
