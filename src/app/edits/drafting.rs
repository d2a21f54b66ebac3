//! The commands that take both the document and the canvas: tools, controls, connecting, risers, floors and scales.

use airsplit_engine::study::balance::equip;
use airsplit_model::network::{Control, ControlKind, End, LevelId, Placement, Point, SectionId, Tap};
use airsplit_model::units::count_of;

use crate::app::canvas::Canvas;
use crate::app::commands::tool::{Tool, Way};
use crate::app::dialogs::Question;
use crate::app::edits::edit::{Edit, Subject};
use crate::app::edits::{duct_edits, plan_edits, project_edits};
use crate::app::state::session::{Applied, Session};

pub struct Drafting<'a> {
    pub session: &'a mut Session,
    pub canvas: &'a mut Canvas,
}

impl Drafting<'_> {
    pub fn edit(&mut self, edit: Edit) {
        if let Applied::Selected(id) = self.session.apply(edit) {
            self.canvas.reveal(self.session, id);
        }
    }

    pub fn take_up(&mut self, tool: Tool) {
        if self.session.needs_scale() && tool != Tool::Select {
            self.session.inform("The plan has no scale yet. Click both ends of a distance that you know.".to_owned());
            return self.canvas.take_up(Tool::Measure, self.session);
        }
        self.canvas.take_up(tool, self.session);
    }

    /// Returns the question of whether the drawing is to follow, where it can.
    pub fn rescale_plan(&mut self, factor: f64, fixed: Point) -> Option<Question> {
        let level = self.session.level()?;
        if self.session.apply(plan_edits::change_underlay(level, move |underlay| underlay.rescale(factor, fixed)))
            == Applied::Refused
        {
            return None;
        }
        self.take_up(Tool::Select);
        self.canvas.fit();
        let (project, shared) = (self.session.project(), self.session.project().shared());
        let has_rooms = shared.rooms.find(|room| room.level == Some(level) && !room.outline.is_empty()).is_some();
        if !(has_rooms || project.has_ducts_on(level)) || (factor - 1.0).abs() < 1e-9 {
            return None;
        }
        if shared.levels.iter().count() == 1 {
            return Some(Question::Rescaled { factor, fixed });
        }
        self.session.inform(
            "Only the plan has changed. The ducts keep their lengths, and still meet the other levels'.".to_owned(),
        );
        None
    }

    /// Makes an edit, and selects the loose terminals that it brings.
    pub fn place(&mut self, edit: Edit) {
        let before = self.session.project().clone();
        self.edit(edit);
        let (active, network) = (self.session.active(), &self.session.system().network);
        let is_new = |&id: &SectionId| !before.contains(active) || !before[active].network.contains(id);
        let placed: Vec<SectionId> = network.loose_terminals().filter(is_new).collect();
        if !placed.is_empty() {
            self.session.select_placed(placed);
        }
    }

    pub fn connect(&mut self) {
        let terminals = plan_edits::to_connect(self.session);
        let count = terminals.len();
        if count == 0 {
            let (system, network) = (self.session.system(), &self.session.system().network);
            let level = network.loose_terminals().find_map(|id| network.node(id, End::Far).level);
            let name = level.map_or("another level", |level| &system.shared.levels[level].name);
            return self.session.inform(format!("The terminals that are not connected are on {name}."));
        }
        if self.session.apply(Edit::fallible(move |system| system.network.connect(&terminals))) != Applied::Refused {
            self.canvas.take_up(Tool::Select, self.session);
            self.session.select([]);
            self.session.inform(format!("Connected {}. The sizes follow the flows.", count_of(count, "terminal")));
        }
    }

    pub fn add_riser(&mut self, way: Way) {
        let Some((section, level)) = self.session.selected().zip(self.session.level()) else { return };
        let tap =
            self.canvas.take_clicked_tap().filter(|tap| tap.section == section).unwrap_or(Tap { section, share: 1.0 });
        let network = &self.session.system().network;
        // A riser that leaves this level stands for the junction at its foot.
        let foot = network.parent(section).filter(|_| network.node(section, End::Far).level != Some(level));
        let tap = foot.map_or(tap, |section| Tap { section, share: 1.0 });
        if self.session.apply(plan_edits::add_riser(level, way, tap)) != Applied::Refused {
            self.step_level(way);
            self.session.inform("This is the level that the riser leads to. Draw on from its circle.".to_owned());
            self.take_up(Tool::Duct);
        }
    }

    pub fn step_level(&mut self, way: Way) {
        let next =
            self.session.level().and_then(|level| self.session.project().shared().level_beside(level, way.step()));
        match next {
            Some(level) if self.session.place().is_some() => self.session.turn_to(Subject::Level(level)),
            Some(level) => self.session.show_level(level),
            None => {}
        }
    }

    pub fn copy_floor(&mut self, to: Option<LevelId>) {
        let Some(from) = self.session.level() else { return };
        if self.session.apply(plan_edits::copy_floor(from, to)) == Applied::Refused {
            return;
        }
        let (project, Some(to)) = (self.session.project(), self.session.level()) else { return };
        let ([wanted, copied], name) =
            ([from, to].map(|level| project.terminals_on(level)), &project.shared().levels[to].name);
        match wanted.saturating_sub(copied) {
            0 => self.session.inform(format!(
                "{name} is a copy of the floor, with {}, fed by a riser.",
                count_of(copied, "terminal")
            )),
            lost => self
                .session
                .refuse(format!("{name} lacks {} of the floor, which no riser can feed.", count_of(lost, "terminal"))),
        }
    }

    pub fn select_similar(&mut self) {
        let similar = plan_edits::similar(self.session);
        self.session.inform(format!("Selected {}.", count_of(similar.len(), "duct")));
        self.session.select(similar);
    }

    pub fn renumber(&mut self) {
        let mut system = self.session.system().clone();
        let changed = system.network.renumber();
        self.edit(Edit::replace(system));
        self.session
            .inform(format!("Renumbered {}. Only short names, such as t7 or S12, are.", count_of(changed, "duct")));
    }

    pub fn step_selection(&mut self, step: isize) {
        let order: &[SectionId] = &self.session.live.order;
        let at = order.iter().position(|&id| Some(id) == self.session.selected());
        let next = order[at.map_or(0, |at| (at as isize + step).rem_euclid(order.len() as isize) as usize)];
        self.session.select([next]);
        self.canvas.reveal(self.session, next);
    }

    pub fn toggle_control(&mut self, kind: ControlKind) {
        let holders = duct_edits::control_holders(self.session, kind);
        if self.session.apply(duct_edits::toggle_control(kind, holders.clone())) != Applied::Refused
            && let &[section] = holders.as_slice()
        {
            self.session.select_control(Control { section, kind });
        }
    }

    pub fn remove_system(&mut self) {
        let label = self.session.project().label(self.session.active());
        if self.session.apply(project_edits::remove_system()) != Applied::Refused {
            self.session.inform(format!("Removed {label}. Undo brings it back."));
        }
    }

    pub fn equip(&mut self, placement: Placement) {
        let mut system = self.session.system().clone();
        let note = equip(&mut system, placement);
        if self.session.apply(Edit::replace(system)) == Applied::Refused {
            return;
        }
        match note {
            Some(note) => self.session.notice = Some(note),
            None => self.session.inform("No such place is without its control.".to_owned()),
        }
    }
}
