//! One system as the canvas shows it: all of a schematic, or one level of a plan.

use airsplit_model::drawing::{Bounds, DuctOutline};
use airsplit_model::network::{LevelId, SectionId, System, SystemId};

use crate::app::state::live::Live;

#[derive(Clone, Copy)]
pub struct ShownSystem<'a> {
    pub id: SystemId,
    pub system: &'a System,
    pub live: &'a Live,
    /// None if every level is shown.
    pub level: Option<LevelId>,
}

impl<'a> ShownSystem<'a> {
    /// Where the section lies in the drawing.
    pub fn placed(self, id: SectionId) -> &'a DuctOutline {
        self.live.layout.get(id)
    }

    /// The sections that touch the shown level, in walking order.
    pub fn ducts(self) -> impl Iterator<Item = SectionId> + 'a {
        self.live.order.iter().copied().filter(move |&id| self.placed(id).touches(self.level))
    }

    pub fn ducts_within(self, bounds: Bounds) -> impl Iterator<Item = SectionId> + 'a {
        self.ducts().filter(move |&id| self.placed(id).bounds().overlaps(bounds))
    }

    /// Whether the section ends in a terminal's symbol. Only a plan has such symbols.
    pub fn has_symbol(self, id: SectionId) -> bool {
        self.system.network.is_on_plan() && self.placed(id).overhang == 0.0 && self.system.network.is_terminal(id)
    }
}
