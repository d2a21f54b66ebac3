//! Drawing point after point: runs, risers, and terminals that are placed before their ducts.

use crate::network::document::names::Names;
use crate::network::edits::drawing::usual_operation;
use crate::network::{
    Duct, DuctFan, End, LengthBasis, LevelId, Network, Node, Operation, Outlet, Point, Port, Refusal, Section,
    SectionId, SizeState, Source, Tap, Terminal,
};
use crate::physics::shape::{Profile, Shape};
use crate::physics::tee::{Direction, Leg};
use crate::units::Flow;

/// What an end of a run is on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Anchor {
    Air,
    Duct(Tap),
    /// One that is not connected yet.
    Terminal(SectionId),
    /// The open start of ducts that no fan feeds.
    LooseStart(SectionId),
    /// The open side of the first fan.
    BehindFan,
}

#[derive(Clone, Debug)]
pub struct Run {
    /// From its start to its end.
    pub points: Vec<Point>,
    pub ends: [Anchor; 2],
    pub level: Option<LevelId>,
    pub profile: Profile,
}

/// Until it carries air, and so gets a size of its own.
fn first_shape(profile: Profile) -> Shape {
    match profile {
        Profile::Round => Shape::round_mm(250.0),
        Profile::Rectangular => Shape::rectangular_mm(300.0, 200.0),
        Profile::Oval => Shape::rectangular_mm(400.0, 200.0).rounded_off(),
    }
}

impl Network {
    /// Terminals with no duct yet. Each is a section of no length.
    pub fn place_terminals(
        &mut self,
        places: &[Point],
        level: Option<LevelId>,
        direction: Direction,
        terminal: Option<Terminal>,
        design: Flow,
    ) -> Vec<SectionId> {
        let (mut names, mut number) = (Names::of(self), 1);
        let stem = if direction == Direction::Supply { "S" } else { "E" };
        let mut place = |at: &Point| {
            let section = Section {
                size: SizeState::Auto,
                length_basis: LengthBasis::Drawn,
                outlet: Outlet { terminal, ..Outlet::default() },
                ..Section::new(names.fresh(stem, &mut number), Shape::round_mm(160.0))
            };
            let nodes = End::BOTH.map(|_| self.add_node(Node { place: Some(at.rounded()), level }));
            self.insert(Duct { section, operation: Operation::wanting(Some(design)) }, nodes, direction)
        };
        places.iter().map(&mut place).collect()
    }

    /// The spot nearest to `point` on any of `ducts`.
    pub fn tap_near(&self, ducts: impl IntoIterator<Item = SectionId>, point: Point) -> Option<Tap> {
        let nearest = |section: SectionId| {
            let (start, offset) = (self.drawn_start(section), self.offset(section));
            let share = point.share_between(start, start + offset);
            (Tap { section, share }, (start + offset * share - point).length())
        };
        ducts.into_iter().map(nearest).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(tap, _)| tap)
    }

    /// One more duct from `tap`. From an open end it takes that end's terminal along.
    fn draw_from(&mut self, tap: Tap, offset: Point, profile: Profile) -> Result<SectionId, Refusal> {
        self.check_not_terminal(tap)?;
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
        let id = self.grow(trunk, Leg::Branch, duct, offset);
        self.fit_leg(id);
        Ok(id)
    }

    /// It starts at a fan if there is none yet.
    fn draw_loose(&mut self, run: &Run) -> SectionId {
        let (kind, offset) = (self.root().map(|root| self.direction(root)), run.points[1] - run.points[0]);
        let mut duct = Duct::from(self.new_section("t", first_shape(run.profile), offset));
        if self.fans().next().is_none() {
            duct.fit_fan(Source::DesignFlow, DuctFan::AT_START);
        }
        let nodes = [0, 1].map(|at| self.add_node(Node { place: Some(run.points[at].rounded()), level: run.level }));
        self.insert(duct, nodes, kind.unwrap_or_default())
    }

    /// Makes `duct` the one that ends in the loose `terminal`.
    fn absorb(&mut self, duct: SectionId, terminal: SectionId) {
        let loose = self.duct(terminal);
        self.remove_one(terminal);
        self.change_duct(duct, |own| own.copy_outlet_from(&loose));
        let mut loose = loose.section;
        let own = &mut self[duct];
        loose.hand_modelled_terminal_to(own);
        (own.name, own.room, own.damper) = (loose.name, loose.room, loose.damper);
        if own.fan.is_none() {
            (own.shape, own.size) = (loose.shape, loose.size);
        }
    }

    /// Returns its last duct. A run that is drawn toward the fan's side is laid the other way round.
    pub fn draw_run(&mut self, mut run: Run) -> Result<SectionId, Refusal> {
        let rank = |anchor: Anchor| match anchor {
            Anchor::Terminal(_) | Anchor::LooseStart(_) => 0,
            Anchor::Air if self.fans().next().is_some() => 1,
            Anchor::Air | Anchor::Duct(_) => 2,
            Anchor::BehindFan => 3,
        };
        if rank(run.ends[1]) > rank(run.ends[0]) {
            run.ends.reverse();
            run.points.reverse();
        }
        let offsets: Vec<Point> = run.points.windows(2).map(|pair| pair[1].rounded() - pair[0].rounded()).collect();
        let (&first, rest) = offsets.split_first().ok_or(Refusal::RunTooShort)?;
        if offsets.windows(2).any(|pair| pair[0].turns_back(pair[1])) {
            return Err(Refusal::TurnsBack);
        }
        let mut last = match run.ends[0] {
            Anchor::Air => self.draw_loose(&run),
            Anchor::Duct(tap) => self.draw_from(tap, first, run.profile)?,
            Anchor::BehindFan => self.extend_behind(first)?,
            Anchor::Terminal(_) | Anchor::LooseStart(_) => {
                return Err(Refusal::RunHasNoAir);
            }
        };
        for &offset in rest {
            last = self.extend(last, offset)?;
        }
        match (run.ends, run.points[offsets.len()]) {
            ([_, Anchor::Terminal(terminal)], _) => self.absorb(last, terminal),
            ([_, Anchor::LooseStart(first)], _) if self.toward_source(last).any(|id| id == first) => {
                return Err(Refusal::LoopWithoutFan);
            }
            ([_, Anchor::LooseStart(first)], _) => {
                self.change_duct(last, Duct::clear_outlet);
                self.move_end(first, End::Near, self.node_id(last, End::Far));
                self.fit_leg(first);
            }
            // Its start has cut the very duct that it ends on.
            ([Anchor::Duct(from), Anchor::Duct(to)], end) if from.section == to.section => {
                let pieces = [Some(to.section), self.run(to.section)].into_iter().flatten().filter(|&id| id != last);
                self.join_end(last, self.tap_near(pieces, end).unwrap_or(to))?;
            }
            ([_, Anchor::Duct(tap)], _) => self.join_end(last, tap)?,
            ([_, Anchor::Air | Anchor::BehindFan], _) => {}
        }
        self.arrange();
        Ok(last)
    }

    /// Straight up or down from `tap` to another level.
    pub fn add_riser(&mut self, tap: Tap, level: LevelId) -> Result<SectionId, Refusal> {
        if tap.share >= 1.0 && self.is_terminal(tap.section) {
            return Err(Refusal::RiserAtTerminal(self[tap.section].name.clone()));
        }
        let trunk = self.open_junction(tap);
        if let Some(there) = self.riser_at(trunk, |other| other == level) {
            return Err(Refusal::RiserExists(self[there.section].name.clone()));
        }
        let section = Section {
            construction: self[trunk].construction,
            ..self.new_section("r", self[trunk].shape, Point::default())
        };
        let riser = self.grow(trunk, Leg::Branch, section.into(), Point::default());
        self.node_mut(riser, End::Far).level = Some(level);
        self.fit_leg(riser);
        Ok(riser)
    }

    /// The other end of a riser at the far end of `trunk`, which leads to a level that `is_wanted`.
    pub(crate) fn riser_at(&self, trunk: SectionId, is_wanted: impl Fn(LevelId) -> bool) -> Option<Port> {
        let others = self.meeting(trunk, End::Far).map(|(section, end)| Port { section, end: end.other() });
        others
            .filter(|port| self.is_riser(port.section))
            .find(|port| self.node(port.section, port.end).level.is_some_and(&is_wanted))
    }

    /// Deletes ducts as a plan wants it: terminals beyond them stay where they are, and a deleted terminal takes with it
    /// the duct that served it alone.
    pub fn delete_from_plan(&mut self, ids: &[SectionId]) {
        let mut is_listed = vec![false; self.id_bound()];
        ids.iter().for_each(|id| is_listed[id.index()] = true);
        let (mut is_cut_off, mut doomed) = (vec![false; self.id_bound()], ids.to_vec());
        for id in self.walk() {
            let inherits = self.parent(id).is_some_and(|it| is_cut_off[it.index()]);
            is_cut_off[id.index()] = inherits || (is_listed[id.index()] && !self.is_on_ring(id));
            if inherits && !is_listed[id.index()] && self.is_terminal(id) {
                self.disconnect(id);
            }
        }
        for &terminal in ids.iter().filter(|&&id| self.is_terminal(id)) {
            doomed.extend(self.dead_leg(terminal));
        }
        self.arrange();
        self.delete_all(&doomed);
    }

    /// Takes terminals off their ducts, moves them, and connects again those that were connected.
    pub fn reconnect_moved(&mut self, terminals: &[SectionId], by: Point) -> Result<(), Refusal> {
        let connected: Vec<SectionId> = terminals.iter().copied().filter(|&id| !self.is_loose_terminal(id)).collect();
        for &id in &connected {
            let (leg, parent) = (self.dead_leg(id).filter(|&leg| leg != id), self.parent(id));
            self.disconnect(id);
            self.arrange();
            match (leg, parent) {
                (Some(leg), _) => self.delete(leg),
                (None, parent) => parent.into_iter().for_each(|parent| self.close_junction(parent, None)),
            }
        }
        for (&id, end) in terminals.iter().flat_map(|id| End::BOTH.map(|end| (id, end))) {
            let place = &mut self.node_mut(id, end).place;
            *place = place.map(|place| (place + by).rounded());
        }
        self.connect(&connected)
    }

    fn disconnect(&mut self, terminal: SectionId) {
        let own = self.node_beside(terminal, End::Far, Point::default());
        self.move_end(terminal, End::Near, own);
        let section = &mut self[terminal];
        section.remove_corner();
        (section.inlet, section.shift) = Default::default();
    }

    /// The first of the ducts that lead from a tee to the open end of `id` and nowhere else.
    pub(crate) fn dead_leg(&self, id: SectionId) -> Option<SectionId> {
        let mut alone = self.toward_source(id).take_while(|&id| !self.has_fan(id));
        alone.find(|&id| self.parent(id).is_some() && self.is_fork_at(id, End::Near))
    }
}
