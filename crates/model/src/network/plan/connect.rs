//! Connects loose terminals to the nearest main, at right angles.
//!
//! Each terminal has a *foot*, the point of its main that lies abreast of it. Terminals on the same side of a main with
//! nearly the same foot share one take-off and one sub-main.

use crate::network::{End, Network, Point, Refusal, SectionId, Tap};
use crate::physics::tee::Leg;

/// The least distance between two take-offs, in metres. Each then has a tee of its own, which can take a separator.
const TAKEOFF_SPACING: f64 = 0.6;
/// In metres. Terminals whose feet are this close share a sub-main, and a terminal this close to a tee needs no more
/// sub-main.
const NEAR: f64 = 0.35;
/// In metres. Points this close count as one.
const SAME_PLACE: f64 = 0.011;

/// The terminals that one take-off serves.
struct TerminalRow {
    /// The piece of main that they were found beside. Its level and its direction decide which ducts may serve them.
    main: SectionId,
    /// The foot of the first terminal.
    foot: Point,
    terminals: Vec<SectionId>,
}

/// A place where a terminal could be connected.
struct Foot {
    main: SectionId,
    place: Point,
    /// The metres of duct that this would add.
    new_duct: f64,
}

impl Network {
    /// Connects the loose terminals among `terminals`. Those that are connected already stay as they are.
    /// On a level with a manifold, each gets a tube of its own.
    pub fn connect(&mut self, terminals: &[SectionId]) -> Result<(), Refusal> {
        let loose: Vec<SectionId> = terminals.iter().copied().filter(|&id| self.is_loose_terminal(id)).collect();
        let loose = self.connect_to_manifolds(&loose);
        let mut mains = self.id_list();
        mains.retain(|&id| loose.iter().any(|&terminal| self.is_main_for(id, terminal)));

        let rows = self.terminal_rows(&mains, &loose)?;
        for row in &rows {
            self.extend_main_to_foot(&mut mains, row)?;
        }
        for row in rows {
            let trunk = self.make_takeoff(&mut mains, &row);
            self.serve_from(trunk, row.terminals);
        }
        self.arrange();
        self.cap_mains(&mains);
        Ok(())
    }

    /// Whether this duct may serve the terminal: a lying duct on the terminal's level, with air in the same direction.
    fn is_main_for(&self, id: SectionId, terminal: SectionId) -> bool {
        !self.is_upright(id)
            && !self.is_terminal(id)
            && !self.only_turns_into_terminal(id)
            && self.direction(id) == self.direction(terminal)
            && End::BOTH.into_iter().all(|end| self.node(id, end).level == self.node(terminal, End::Far).level)
    }

    fn only_turns_into_terminal(&self, id: SectionId) -> bool {
        self.leg(id) == Some(Leg::Branch)
            && self.run(id).is_some_and(|run| self.is_terminal(run))
            && self.branches(id).next().is_none()
    }

    /// A terminal's foot on one main. It may lie ahead of the main's end, if the main can be extended.
    fn foot_on(&self, main: SectionId, terminal: SectionId) -> Foot {
        let start = self.drawn_start(main);
        let heading = self.offset(main).heading();
        let length = self.offset(main).length();
        let to_terminal = self.drawn_start(terminal) - start;
        let along = to_terminal.dot(heading);

        let furthest = if self.can_extend(main) { f64::INFINITY } else { length };
        let new_duct = to_terminal.dot(heading.right()).abs() + (along - along.clamp(0.0, length)).abs();
        Foot { main, place: start + heading * along.clamp(0.0, furthest), new_duct }
    }

    /// Finds for each terminal the main that takes the least new duct, and groups those that can share a take-off.
    fn terminal_rows(&self, mains: &[SectionId], terminals: &[SectionId]) -> Result<Vec<TerminalRow>, Refusal> {
        let mut rows: Vec<TerminalRow> = Vec::new();
        for &terminal in terminals {
            let feet = mains.iter().filter(|&&id| self.is_main_for(id, terminal)).map(|&id| self.foot_on(id, terminal));
            let Some(foot) = feet.min_by(|a, b| a.new_duct.total_cmp(&b.new_duct)) else {
                return Err(Refusal::NoMain(self[terminal].name.clone()));
            };

            let side = |id: SectionId| self.offset(foot.main).side_of(self.drawn_start(id) - foot.place);
            let same_row = rows.iter_mut().find(|row| {
                (row.foot - foot.place).length() < NEAR
                    && self.is_main_for(row.main, terminal)
                    && side(row.terminals[0]) == side(terminal)
            });
            match same_row {
                Some(row) => row.terminals.push(terminal),
                None => rows.push(TerminalRow { main: foot.main, foot: foot.place, terminals: vec![terminal] }),
            }
        }
        Ok(rows)
    }

    /// Draws the main on, if the row's foot lies ahead of its end.
    fn extend_main_to_foot(&mut self, mains: &mut Vec<SectionId>, row: &TerminalRow) -> Result<(), Refusal> {
        let heading = self.offset(row.main).heading();
        let mut last = row.main;
        while let Some(run) = self.run(last)
            && self.turn(run).0 == 0.0
        {
            last = run;
        }

        let ahead = (row.foot - self.drawn_start(last) - self.offset(last)).dot(heading);
        if ahead <= SAME_PLACE || !self.can_extend(last) {
            return Ok(());
        }
        if self.is_open_at(last, End::Far) {
            self.node_mut(last, End::Far).place = Some(row.foot.rounded());
        } else {
            mains.push(self.extend(last, heading * ahead)?);
        }
        Ok(())
    }

    /// The piece of main that gets the row's tee. Where a tee is at the foot already, that is the piece before the tee
    /// if it is long enough, and otherwise the piece after the tee.
    fn piece_for_takeoff(&self, mains: &[SectionId], row: &TerminalRow) -> SectionId {
        let step = self.offset(row.main).heading() * SAME_PLACE;
        let piece_at = |place: Point| {
            let pieces = mains.iter().copied().filter(|&id| self.is_main_for(id, row.terminals[0]));
            self.tap_near(pieces, place).map(|tap| tap.section)
        };
        match piece_at(row.foot - step) {
            Some(before) if self.offset(before).length() >= 2.0 * TAKEOFF_SPACING => before,
            _ => piece_at(row.foot + step).unwrap_or(row.main),
        }
    }

    /// Makes the row's tee, clear of the main's other junctions. Returns the duct that ends at the tee.
    fn make_takeoff(&mut self, mains: &mut Vec<SectionId>, row: &TerminalRow) -> SectionId {
        let section = self.piece_for_takeoff(mains, row);
        let length = self.offset(section).length();
        let mut along = row.foot.share_between(self.drawn_start(section), self.drawn_end(section)) * length;

        // A sub-main runs beside its terminals, and not over them.
        if row.terminals.len() > 1 {
            along += if along >= 2.0 * TAKEOFF_SPACING { -TAKEOFF_SPACING } else { TAKEOFF_SPACING };
        }
        let furthest = if self.is_open_at(section, End::Far) { length } else { length - TAKEOFF_SPACING };
        along = if furthest < TAKEOFF_SPACING { length / 2.0 } else { along.clamp(TAKEOFF_SPACING, furthest) };

        if length - along >= SAME_PLACE {
            mains.push(self.split(Tap { section, share: along / length }));
        }
        section
    }

    /// Connects terminals to the tee at the end of `trunk`. An only terminal that lies abreast of the tee is connected
    /// directly. Otherwise a sub-main is drawn square to the trunk.
    fn serve_from(&mut self, trunk: SectionId, mut terminals: Vec<SectionId>) {
        let along = self.offset(trunk).heading();
        let tee = self.drawn_end(trunk);
        if let [only] = terminals[..]
            && (self.drawn_start(only) - tee).dot(along).abs() < SAME_PLACE
        {
            self.attach_terminal(only, trunk, Leg::Branch);
            return;
        }

        let outward = along.right() * along.side_of(self.drawn_start(terminals[0]) - tee);
        let distance = |network: &Self, id: SectionId| (network.drawn_start(id) - tee).dot(outward);
        terminals.sort_by(|&a, &b| distance(self, a).total_cmp(&distance(self, b)));
        let shape = if terminals.len() == 1 { self[terminals[0]].shape } else { self[trunk].shape };

        let mut last_piece = trunk;
        let mut reached = 0.0;
        for (index, &terminal) in terminals.iter().enumerate() {
            let step = distance(self, terminal) - reached;
            let needs_piece = step >= NEAR;
            if needs_piece {
                let leg = if last_piece == trunk { Leg::Branch } else { Leg::Run };
                let piece = self.new_section("t", shape, outward * step);
                last_piece = self.add_leg(last_piece, leg, piece.into(), outward * step);
                self.take_turn(last_piece);
                reached += step;
            }
            let ends_submain = needs_piece && index + 1 == terminals.len();
            self.attach_terminal(terminal, last_piece, if ends_submain { Leg::Run } else { Leg::Branch });
        }
    }

    fn attach_terminal(&mut self, terminal: SectionId, trunk: SectionId, leg: Leg) {
        self.move_end(terminal, End::Near, self.node_id(trunk, End::Far));
        if leg == Leg::Run {
            self.joint_mut(terminal, End::Near).in_line = Some([trunk, terminal]);
        }
        self.take_turn(terminal);
    }

    /// Deletes what is left of each main beyond its last tee, once no loose terminal could still need that main.
    fn cap_mains(&mut self, mains: &[SectionId]) {
        let loose: Vec<SectionId> = self.loose_terminals().collect();
        let mut tails = Vec::new();
        for &id in mains {
            let is_bare_end = self.is_outlet(id) && !self.is_terminal(id);
            if is_bare_end
                && !loose.iter().any(|&terminal| self.is_main_for(id, terminal))
                && let Some(tail) = self.run_out_start(id)
                && self.leg(tail) == Some(Leg::Run)
            {
                tails.push(tail);
            }
        }
        self.delete_all(&tails);
    }
}
