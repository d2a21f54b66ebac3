//! Drawing a run of ducts from point to point, and drawing risers.

use crate::network::edits::extend::usual_operation;
use crate::network::{
    Duct, DuctEnd, DuctFan, End, LevelId, Network, Node, Point, Refusal, SectionId, SizeState, Source, Tap,
};
use crate::physics::shape::{Profile, Shape};
use crate::physics::tee::Leg;

/// What an end of a drawn run lies on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RunEnd {
    /// Nothing: the end is open.
    Air,
    Duct(Tap),
    /// A terminal that is not connected yet.
    Terminal(SectionId),
    /// The open start of ducts that no fan feeds.
    LooseStart(SectionId),
    /// The open side of the first fan.
    BehindFan,
}

/// A chain of ducts as the user has drawn it.
#[derive(Clone, Debug)]
pub struct DrawnRun {
    /// Its start, each of its corners, and its end.
    pub points: Vec<Point>,
    pub ends: [RunEnd; 2],
    pub level: Option<LevelId>,
    pub profile: Profile,
}

/// The shape of a new duct until it carries air, and so gets a size of its own.
fn first_shape(profile: Profile) -> Shape {
    match profile {
        Profile::Round => Shape::round_mm(250.0),
        Profile::Rectangular => Shape::rectangular_mm(300.0, 200.0),
        Profile::Oval => Shape::rectangular_mm(400.0, 200.0).to_oval(),
    }
}

impl Network {
    /// Draws a run, and returns its last duct. A run that was drawn toward the fan is laid the other way round.
    pub fn draw_run(&mut self, mut run: DrawnRun) -> Result<SectionId, Refusal> {
        if self.nearness_to_fan(run.ends[1]) > self.nearness_to_fan(run.ends[0]) {
            run.ends.reverse();
            run.points.reverse();
        }
        let offsets: Vec<Point> = run.points.windows(2).map(|pair| pair[1].rounded() - pair[0].rounded()).collect();
        let (&first, rest) = offsets.split_first().ok_or(Refusal::RunTooShort)?;
        if offsets.windows(2).any(|pair| pair[0].turns_back(pair[1])) {
            return Err(Refusal::TurnsBack);
        }

        let mut last = match run.ends[0] {
            RunEnd::Air => self.draw_from_open_air(&run),
            RunEnd::Duct(tap) => self.draw_from_duct(tap, first, run.profile)?,
            RunEnd::BehindFan => self.extend_behind(first)?,
            RunEnd::Terminal(_) | RunEnd::LooseStart(_) => return Err(Refusal::RunHasNoAir),
        };
        for &offset in rest {
            last = self.extend(last, offset)?;
        }
        self.join_run_end(last, &run)?;
        self.arrange();
        Ok(last)
    }

    /// A rank that decides at which of its ends a run starts: the end with the higher rank.
    fn nearness_to_fan(&self, end: RunEnd) -> u8 {
        match end {
            RunEnd::Terminal(_) | RunEnd::LooseStart(_) => 0,
            RunEnd::Air if self.has_any_fan() => 1,
            RunEnd::Air | RunEnd::Duct(_) => 2,
            RunEnd::BehindFan => 3,
        }
    }

    /// Draws the first duct of a run that starts on no other duct. It gets a fan if the system has none yet.
    fn draw_from_open_air(&mut self, run: &DrawnRun) -> SectionId {
        let mut duct = Duct::from(self.new_section("t", first_shape(run.profile), run.points[1] - run.points[0]));
        if !self.has_any_fan() {
            duct.fit_fan(Source::DesignFlow, DuctFan::AT_START);
        }
        let places = [run.points[0], run.points[1]];
        let nodes = places.map(|place| self.add_node(Node::new(Some(place.rounded()), run.level)));
        let direction = self.root().map(|root| self.direction(root)).unwrap_or_default();
        self.insert(duct, nodes, direction)
    }

    /// Draws the first duct of a run that starts at `tap`. From an open end, the new duct takes over that end's outlet.
    fn draw_from_duct(&mut self, tap: Tap, offset: Point, profile: Profile) -> Result<SectionId, Refusal> {
        self.check_not_at_terminal(tap)?;
        if tap.share >= 1.0 && self.is_open_at(tap.section, End::Far) {
            let id = self.extend(tap.section, offset)?;
            if self[id].size == SizeState::Auto && self[id].shape.profile() != profile && !self.is_terminal(id) {
                self[id].shape = first_shape(profile);
            }
            return Ok(id);
        }

        let trunk = self.open_junction(tap);
        let mut duct = Duct::from(self.new_section("t", first_shape(profile), offset));
        if !self.is_on_plan() {
            duct.operation = usual_operation();
        }
        let id = self.add_leg(trunk, Leg::Branch, duct, offset);
        self.fit_leg(id);
        Ok(id)
    }

    /// Joins the `last` duct of a run to whatever the run ends on.
    fn join_run_end(&mut self, last: SectionId, run: &DrawnRun) -> Result<(), Refusal> {
        match run.ends[1] {
            RunEnd::Air | RunEnd::BehindFan => {}
            RunEnd::Terminal(terminal) => self.end_in_terminal(last, terminal),
            RunEnd::LooseStart(first) => {
                if self.toward_source(last).any(|id| id == first) {
                    return Err(Refusal::LoopWithoutFan);
                }
                self.change_duct(last, Duct::clear_outlet);
                self.move_end(first, End::Near, self.node_id(last, End::Far));
                self.fit_leg(first);
            }
            RunEnd::Duct(mut tap) => {
                if matches!(run.ends[0], RunEnd::Duct(start) if start.section == tap.section) {
                    // The run's start has cut the very duct that the run ends on, so the end may lie on either part.
                    let parts = [Some(tap.section), self.run(tap.section)].into_iter().flatten();
                    let end = run.points[run.points.len() - 1];
                    tap = self.tap_near(parts.filter(|&id| id != last), end).unwrap_or(tap);
                }
                self.join_end(last, tap)?;
            }
        }
        Ok(())
    }

    /// Moves a loose terminal into the end of a duct, which takes the terminal's name and size.
    fn end_in_terminal(&mut self, id: SectionId, terminal: SectionId) {
        let mut loose = self.duct(terminal);
        self.remove_one(terminal);
        self.change_duct(id, |duct| duct.copy_outlet_from(&loose));

        let section = &mut self[id];
        loose.section.hand_modelled_terminal_to(section);
        section.name = loose.section.name;
        section.room = loose.section.room;
        section.damper = loose.section.damper;
        if section.fan.is_none() {
            section.shape = loose.section.shape;
            section.size = loose.section.size;
        }
    }

    /// Draws a duct straight up or down from `tap` to another level.
    pub fn add_riser(&mut self, tap: Tap, level: LevelId) -> Result<SectionId, Refusal> {
        if tap.share >= 1.0 && self.is_terminal(tap.section) {
            return Err(Refusal::RiserAtTerminal(self[tap.section].name.clone()));
        }
        let trunk = self.open_junction(tap);
        if let Some(existing) = self.riser_at(trunk, |other| other == level) {
            return Err(Refusal::RiserExists(self[existing.section].name.clone()));
        }

        let section = self.new_section_like(trunk, "r", Point::default());
        let riser = self.add_leg(trunk, Leg::Branch, section.into(), Point::default());
        self.node_mut(riser, End::Far).level = Some(level);
        self.fit_leg(riser);
        Ok(riser)
    }

    /// Finds a riser that meets the far end of `trunk` and leads to a level that `is_wanted`. Returns the riser's end
    /// on that level.
    pub(super) fn riser_at(&self, trunk: SectionId, is_wanted: impl Fn(LevelId) -> bool) -> Option<DuctEnd> {
        let mut other_ends = self.ports_with(DuctEnd { section: trunk, end: End::Far }).map(DuctEnd::other_end);
        other_ends
            .find(|port| self.is_riser(port.section) && self.node(port.section, port.end).level.is_some_and(&is_wanted))
    }
}
