//! Joins loose terminals to the nearest main, at right angles.

use crate::network::{End, Network, Point, Refusal, SectionId, Tap};
use crate::physics::tee::Leg;

/// In metres, between two take-offs. Each then has a tee of its own, which can take a separator.
const STAGGER: f64 = 0.6;
/// Terminals this near to one line square to the main share a sub-main, and one this near to the main needs none.
const ABREAST: f64 = 0.35;
const SAME_PLACE: f64 = 0.011;

/// Terminals that one take-off serves.
struct Column {
    /// The piece of main that they were found beside. It stands for its level and its side of the fan.
    main: SectionId,
    /// On the main, abreast of the first.
    foot: Point,
    terminals: Vec<SectionId>,
}

impl Network {
    fn is_main_for(&self, id: SectionId, terminal: SectionId) -> bool {
        !self.is_upright(id)
            && !self.is_terminal(id)
            && !self.is_dogleg(id)
            && self.direction(id) == self.direction(terminal)
            && End::BOTH.into_iter().all(|end| self.node(id, end).level == self.node(terminal, End::Far).level)
    }

    /// The main that takes the least new duct, and the spot on it. That may lie ahead of an end that can be drawn on.
    fn foot(&self, mains: &[SectionId], terminal: SectionId) -> Option<(SectionId, Point)> {
        let place = self.drawn_start(terminal);
        let cost = |&main: &SectionId| {
            let (start, heading, length) =
                (self.drawn_start(main), self.offset(main).heading(), self.offset(main).length());
            let (along, aside) = ((place - start).dot(heading), (place - start).dot(heading.right()).abs());
            let reach = if self.can_extend(main) { f64::INFINITY } else { length };
            (main, start + heading * along.clamp(0.0, reach), aside + (along - along.clamp(0.0, length)).abs())
        };
        let offered = mains.iter().filter(|&&id| self.is_main_for(id, terminal)).map(cost);
        offered.min_by(|a, b| a.2.total_cmp(&b.2)).map(|(main, foot, _)| (main, foot))
    }

    /// Whether it is a branch that only turns into one terminal.
    fn is_dogleg(&self, id: SectionId) -> bool {
        self.leg(id) == Some(Leg::Branch)
            && self.run(id).is_some_and(|run| self.is_terminal(run))
            && self.branches(id).next().is_none()
    }

    fn columns(&self, mains: &[SectionId], terminals: &[SectionId]) -> Result<Vec<Column>, Refusal> {
        let mut columns: Vec<Column> = Vec::new();
        for &terminal in terminals {
            let (main, foot) =
                self.foot(mains, terminal).ok_or_else(|| Refusal::NoMain(self[terminal].name.clone()))?;
            let side = |id: SectionId| self.offset(main).side_of(self.drawn_start(id) - foot);
            let shares = |column: &&mut Column| {
                (column.foot - foot).length() < ABREAST
                    && self.is_main_for(column.main, terminal)
                    && side(column.terminals[0]) == side(terminal)
            };
            match columns.iter_mut().find(shares) {
                Some(column) => column.terminals.push(terminal),
                None => columns.push(Column { main, foot, terminals: vec![terminal] }),
            }
        }
        Ok(columns)
    }

    /// Draws the main on to a foot that lies ahead of it.
    fn reach(&mut self, mains: &mut Vec<SectionId>, column: &Column) -> Result<(), Refusal> {
        let mut main = column.main;
        let heading = self.offset(main).heading();
        while let Some(run) = self.run(main).filter(|&run| self.turn(run).0 == 0.0) {
            main = run;
        }
        let ahead = (column.foot - self.drawn_start(main) - self.offset(main)).dot(heading);
        if ahead <= SAME_PLACE || !self.can_extend(main) {
            return Ok(());
        }
        if self.is_open_at(main, End::Far) {
            self.node_mut(main, End::Far).place = Some(column.foot.rounded());
        } else {
            mains.push(self.extend(main, heading * ahead)?);
        }
        Ok(())
    }

    /// Makes the column's tee, clear of the main's other junctions. Returns the duct that ends there.
    fn take_off(&mut self, mains: &mut Vec<SectionId>, column: &Column) -> SectionId {
        let serving = || mains.iter().copied().filter(|&id| self.is_main_for(id, column.terminals[0]));
        // At a tee that is there already, the duct before it is taken if it has room, and otherwise the one after it.
        let beside = |sense: f64| {
            self.tap_near(serving(), column.foot + self.offset(column.main).heading() * (sense * SAME_PLACE))
        };
        let roomy = beside(-1.0).filter(|tap| self.offset(tap.section).length() >= 2.0 * STAGGER);
        let section = roomy.or_else(|| beside(1.0)).map_or(column.main, |tap| tap.section);
        let share =
            column.foot.share_between(self.drawn_start(section), self.drawn_start(section) + self.offset(section));
        let length = self.offset(section).length();
        let last = if self.is_open_at(section, End::Far) { length } else { length - STAGGER };
        let aside = if column.terminals.len() == 1 {
            0.0
        } else if share * length >= 2.0 * STAGGER {
            -STAGGER
        } else {
            STAGGER
        };
        let along = if last < STAGGER { length / 2.0 } else { (share * length + aside).clamp(STAGGER, last) };
        if length - along < SAME_PLACE {
            return section;
        }
        mains.push(self.split(Tap { section, share: along / length }));
        section
    }

    fn attach(&mut self, terminal: SectionId, trunk: SectionId, leg: Leg) {
        self.move_end(terminal, End::Near, self.node_id(trunk, End::Far));
        if leg == Leg::Run {
            self.joint_mut(terminal, End::Near).in_line = Some([trunk, terminal]);
        }
        self.take_turn(terminal);
    }

    /// Straight to a terminal that is abreast of the tee, and otherwise by a sub-main square to the trunk.
    fn serve(&mut self, trunk: SectionId, mut terminals: Vec<SectionId>) {
        let (along, tee) = (self.offset(trunk).heading(), self.drawn_start(trunk) + self.offset(trunk));
        let out = along.right() * along.side_of(self.drawn_start(terminals[0]) - tee);
        let distance = |network: &Self, id: SectionId| (network.drawn_start(id) - tee).dot(out);
        terminals.sort_by(|&a, &b| distance(self, a).total_cmp(&distance(self, b)));
        if let [only] = terminals[..]
            && (self.drawn_start(only) - tee).dot(along).abs() < SAME_PLACE
        {
            return self.attach(only, trunk, Leg::Branch);
        }
        let shape = self[if terminals.len() == 1 { terminals[0] } else { trunk }].shape;
        let (mut last, mut reached) = (trunk, 0.0);
        for (index, &terminal) in terminals.iter().enumerate() {
            let step = distance(self, terminal) - reached;
            let has_own_piece = step >= ABREAST;
            if has_own_piece {
                let leg = if last == trunk { Leg::Branch } else { Leg::Run };
                last = self.grow(last, leg, self.new_section("t", shape, out * step).into(), out * step);
                self.take_turn(last);
                reached += step;
            }
            let ends_it = has_own_piece && index + 1 == terminals.len();
            self.attach(terminal, last, if ends_it { Leg::Run } else { Leg::Branch });
        }
    }

    /// Caps each main at its last tee, once no terminal on its level waits for it.
    fn cap_mains(&mut self, mains: &[SectionId]) {
        let waiting: Vec<SectionId> = self.loose_terminals().collect();
        let is_spare = |&&id: &&SectionId| {
            self.is_outlet(id) && !self.is_terminal(id) && !waiting.iter().any(|&it| self.is_main_for(id, it))
        };
        let tails = mains.iter().filter(is_spare).filter_map(|&id| self.dead_leg(id));
        let tails: Vec<SectionId> = tails.filter(|&tail| self.leg(tail) == Some(Leg::Run)).collect();
        self.delete_all(&tails);
    }

    /// Those of `terminals` that are connected already are left as they are.
    pub fn connect(&mut self, terminals: &[SectionId]) -> Result<(), Refusal> {
        let loose: Vec<SectionId> = terminals.iter().copied().filter(|&id| self.is_loose_terminal(id)).collect();
        let mut mains: Vec<SectionId> =
            self.ids().filter(|&id| loose.iter().any(|&it| self.is_main_for(id, it))).collect();
        let columns = self.columns(&mains, &loose)?;
        for column in &columns {
            self.reach(&mut mains, column)?;
        }
        for column in columns {
            let trunk = self.take_off(&mut mains, &column);
            self.serve(trunk, column.terminals);
        }
        self.arrange();
        self.cap_mains(&mains);
        Ok(())
    }
}
