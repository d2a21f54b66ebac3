//! Drawing edits. Each leaves a network that can be solved.

use std::collections::HashSet;

use super::fitting::{Fitting, FittingKind};
use super::graph::{Network, SectionId};
use super::layout::{Course, Point};
use super::section::{Damper, Outlet, Section};
use crate::physics::elbow::Elbow;
use crate::physics::separator::{Gate, chart_gate};
use crate::physics::shape::Shape;
use crate::physics::tee::Leg;
use crate::units::{Angle, Flow, Fraction, Length, Quantity, Unit};

/// Why an edit was not made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub String);

/// A point on a duct, where a branch can leave.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tap {
    pub section: SectionId,
    /// Of the section's drawn length: 1 is the junction at its end.
    pub share: f64,
}

/// A turn this small in the drawing is no elbow.
const STRAIGHT: Angle = Angle(5.0);

fn usual_outlet() -> Outlet {
    Outlet { design: Some(Flow::of(250.0, Unit::CubicMetrePerHour)), ..Outlet::default() }
}

fn drawn_length(offset: Point) -> Length {
    Length((offset.length() * 100.0).round() / 100.0).storable()
}

/// Whether a name is one that [`Names`] gives to trunk pieces.
fn is_trunk_name(name: &str) -> bool {
    name.strip_prefix('t').is_some_and(|number| number.parse::<u32>().is_ok())
}

/// Hands out names that no section has.
pub(super) struct Names(HashSet<String>);

impl Names {
    pub(super) fn of(network: &Network) -> Self {
        Self(network.ids().map(|id| network[id].name.clone()).collect())
    }

    /// Returns whether the name was free.
    pub(super) fn claim(&mut self, name: &str) -> bool {
        self.0.insert(name.to_owned())
    }

    /// `like` with its trailing number raised until it is free, trying `from` first.
    pub(super) fn fresh(&mut self, like: &str, from: &mut usize) -> String {
        let stem: &str = like.trim_end_matches(|c: char| c.is_ascii_digit());
        let gap: &str = if stem.len() == like.len() && stem.chars().count() > 1 { " " } else { "" };
        loop {
            let name: String = format!("{stem}{gap}{from}");
            if self.0.insert(name.clone()) {
                return name;
            }
            *from += 1;
        }
    }
}

impl Network {
    pub(super) fn new_section(&self, stem: &str, shape: Shape, offset: Point) -> Section {
        let name: String = Names::of(self).fresh(stem, &mut 1);
        Section { length: drawn_length(offset), course: Some(Course::new(offset)), ..Section::new(name, shape) }
    }

    /// The first duct of an empty network.
    pub fn start(&mut self, offset: Point) -> SectionId {
        let section: Section = self.new_section("t", Shape::rectangular_mm(500.0, 300.0), offset);
        let id: SectionId = self.insert(Section { outlet: usual_outlet(), ..section });
        self.set_root(id);
        id
    }

    /// A run from the end of `id`, which takes over its outlet, and that outlet's name.
    fn append_run(&mut self, id: SectionId, offset: Point) -> SectionId {
        let mut run: Section =
            Section { roughness: self[id].roughness, ..self.new_section("t", self[id].shape, offset) };
        if self.is_outlet(id) {
            run.outlet = std::mem::take(&mut self[id].outlet);
            if !is_trunk_name(&self[id].name) {
                std::mem::swap(&mut run.name, &mut self[id].name);
            }
        } else {
            run.outlet = usual_outlet();
        }
        let run: SectionId = self.insert(run);
        self.join(id, run, Leg::Run);
        run
    }

    /// Continues an open or capped end. A corner becomes an elbow.
    pub fn extend(&mut self, id: SectionId, offset: Point) -> Result<SectionId, Refusal> {
        if self.run(id).is_some() {
            return Err(Refusal(format!("{} already has a run. Drag from its side to add a branch.", self[id].name)));
        }
        let was_outlet: bool = self.is_outlet(id);
        let run: SectionId = self.append_run(id, offset);
        if was_outlet {
            let at_end = |fitting: &mut Fitting| -> bool { fitting.kind.is_rated() && fitting.position.0 == 1.0 };
            self[run].fittings = self[id].fittings.extract_if(.., at_end).collect();
        }
        self.follow_turn(run, Angle(0.0));
        self.ease_plates(id);
        Ok(run)
    }

    /// A capped tee's plate lies right across the trunk, where it would shut off a new run.
    pub(super) fn ease_plates(&mut self, trunk: SectionId) {
        for branch in self.branches(trunk).collect::<Vec<SectionId>>() {
            if let Some(separator) = self[branch].inlet.separator.as_mut().filter(|it| it.gate == Gate::FULL) {
                separator.gate = chart_gate(0.5);
            }
        }
    }

    /// Cuts a section in two, without changing any loss. Returns the far part.
    pub fn split(&mut self, tap: Tap) -> SectionId {
        let Tap { section: id, share } = tap;
        let (whole, children): (Section, Vec<(SectionId, Leg)>) = (self[id].clone(), self.legs(id).collect());
        let offset: Point = self.offset(id);
        let far: SectionId = self.append_run(id, offset * (1.0 - share));
        for &(child, leg) in &children {
            self.join(far, child, leg);
            self[far].outlet = Outlet::default();
        }
        let near: &mut Section = &mut self[id];
        near.length = (whole.length * share).storable();
        near.course = Some(Course { offset: (offset * share).rounded(), ..whole.course.unwrap_or_default() });
        let stays = |fitting: &Fitting| -> bool {
            fitting.position.0 < share || (whole.group_zeta.is_some() && !fitting.kind.is_rated())
        };
        let (before, after): (Vec<Fitting>, Vec<Fitting>) = whole.fittings.iter().partition(|fitting| stays(fitting));
        let moved = |fittings: Vec<Fitting>, from: f64, span: f64| -> Vec<Fitting> {
            let place = |fitting: Fitting| Fraction(((fitting.position.0 - from) / span).clamp(0.0, 1.0)).storable();
            fittings.into_iter().map(|fitting| Fitting { position: place(fitting), ..fitting }).collect()
        };
        near.fittings = moved(before, 0.0, share);
        let damper: Option<Damper> = near.damper.take_if(|_| share <= Damper::POSITION);
        let rest: &mut Section = &mut self[far];
        rest.length = (whole.length * (1.0 - share)).storable();
        rest.fittings = moved(after, share, 1.0 - share);
        rest.damper = damper;
        rest.size_lock = whole.size_lock;
        far
    }

    /// Makes the end of `tap.section` the place where `tap` points.
    pub(super) fn open_junction(&mut self, tap: Tap) -> SectionId {
        if tap.share < 1.0 {
            self.split(tap);
        } else if self.is_outlet(tap.section) {
            self[tap.section].outlet = Outlet::default();
        }
        tap.section
    }

    /// A new outlet like the nearest one that leaves the same trunk, or else a size that suits the trunk.
    pub fn add_branch(&mut self, tap: Tap, offset: Point) -> SectionId {
        let upstream =
            std::iter::successors(Some(tap.section), |&id| self.parent(id).filter(|_| self.leg(id) == Some(Leg::Run)));
        let downstream = std::iter::successors(self.run(tap.section), |&id| self.run(id));
        let sibling: Option<SectionId> =
            upstream.chain(downstream).find_map(|id| self.branches(id).find(|&branch| self.is_outlet(branch)));
        let trunk: &Section = &self[tap.section];
        let usual: Shape = match trunk.shape {
            Shape::Round { .. } => Shape::round_mm(160.0),
            Shape::Rectangular { .. } => Shape::rectangular_mm(200.0, 100.0),
        };
        let shape: Shape =
            sibling.map_or(if usual.area() < trunk.shape.area() { usual } else { trunk.shape }, |id| self[id].shape);
        let mut branch: Section =
            Section { roughness: trunk.roughness, outlet: usual_outlet(), ..self.new_section("b", shape, offset) };
        if let Some(sibling) = sibling {
            branch.outlet = Outlet { measured: None, ..self[sibling].outlet };
        }
        let trunk: SectionId = self.open_junction(tap);
        let branch: SectionId = self.insert(branch);
        self.join(trunk, branch, Leg::Branch);
        self[branch].inlet.angle = self.turn(branch);
        branch
    }

    fn turn(&self, id: SectionId) -> Angle {
        self.parent(id).map_or(Angle(0.0), |parent| self.offset(parent).angle_to(self.offset(id)))
    }

    /// After a redraw, a branch takes its drawn angle and a run takes the elbow of its drawn corner.
    fn follow_turn(&mut self, id: SectionId, before: Angle) {
        let turn: Angle = self.turn(id);
        if turn == before {
            return;
        }
        if self.leg(id) == Some(Leg::Branch) {
            self[id].inlet.angle = turn;
            return;
        }
        let fittings: &mut Vec<Fitting> = &mut self[id].fittings;
        let old: Option<FittingKind> = fittings.extract_if(.., |it| it.is_corner()).next().map(|fitting| fitting.kind);
        if turn > STRAIGHT {
            let elbow: Elbow = match old {
                Some(FittingKind::Elbow(elbow)) => Elbow { angle: turn, ..elbow },
                _ => Elbow::standard(turn),
            };
            fittings.insert(0, Fitting { kind: FittingKind::Elbow(elbow), position: Fraction(0.0) });
        }
    }

    /// Moves a section's end, and everything beyond it. A length that was never typed follows the drawing.
    pub fn redraw(&mut self, id: SectionId, offset: Point) {
        let touched = std::iter::once(id).chain(self.legs(id).map(|(child, _)| child));
        let turns: Vec<(SectionId, Angle)> = touched.map(|id| (id, self.turn(id))).collect();
        if (self[id].length - drawn_length(self.offset(id))).0.abs() < 0.006 {
            self[id].length = drawn_length(offset);
        }
        self[id].course = Some(Course { offset: offset.rounded(), ..self[id].course.unwrap_or_default() });
        turns.into_iter().for_each(|(id, before)| self.follow_turn(id, before));
    }

    /// Removes a section and everything beyond it.
    pub fn delete(&mut self, id: SectionId) {
        if self.contains(id) {
            let parent: Option<SectionId> = self.parent(id);
            let carried: Flow = self.carried(id);
            self.walk_from(id).into_iter().for_each(|id| self.remove_one(id));
            parent.into_iter().for_each(|parent| self.close_junction(parent, carried));
        }
    }

    /// Furthest first, since mending a junction may join a listed section to its neighbour.
    pub fn delete_all(&mut self, ids: &[SectionId]) {
        let listed: HashSet<SectionId> = ids.iter().copied().collect();
        let mut doomed: Vec<bool> = vec![false; self.id_bound()];
        let mut tops: Vec<SectionId> = Vec::new();
        for id in self.walk() {
            let inherited: bool = self.parent(id).is_some_and(|parent| doomed[parent.index()]);
            doomed[id.index()] = inherited || listed.contains(&id);
            tops.extend((doomed[id.index()] && !inherited).then_some(id));
        }
        tops.into_iter().rev().for_each(|id| self.delete(id));
    }

    pub(super) fn carried(&self, id: SectionId) -> Flow {
        let outlets = self.walk_from(id).into_iter().filter(|&id| self.is_outlet(id));
        outlets.filter_map(|id| self[id].outlet.design).sum::<Flow>().storable()
    }

    /// Mends the end of `id` after a leg that carried `lost` has gone: it opens, or joins up with a bare run of its own kind.
    pub(super) fn close_junction(&mut self, id: SectionId, lost: Flow) {
        if self.is_outlet(id) {
            self[id].outlet.design = Some(lost);
        }
        let Some(run) = self.run(id).filter(|_| self.branches(id).next().is_none()) else { return };
        let (near, far): (&Section, Section) = (&self[id], self[run].clone());
        let is_bare = |section: &Section| -> bool {
            section.fittings.is_empty()
                && section.damper.is_none()
                && section.group_zeta.or(section.correction).is_none()
        };
        let alike: bool = near.shape == far.shape && near.roughness == far.roughness && near.size_lock == far.size_lock;
        if !(alike
            && is_bare(near)
            && is_bare(&far)
            && far.inlet.zeta.is_none()
            && is_trunk_name(&far.name)
            && self.turn(run).0 == 0.0)
        {
            return;
        }
        let offset: Point = (self.offset(id) + self.offset(run)).rounded();
        for (child, leg) in self.legs(run).collect::<Vec<(SectionId, Leg)>>() {
            self.join(id, child, leg);
        }
        self.remove_one(run);
        let near: &mut Section = &mut self[id];
        near.length = (near.length + far.length).storable();
        near.outlet = far.outlet;
        near.course = near.course.map(|course| Course { offset, ..course });
    }

    /// A run that becomes a branch turns in the tee, so its corner's elbow would count that turn twice.
    pub(super) fn drop_corner(&mut self, id: SectionId) {
        if self.leg(id) == Some(Leg::Run) && self[id].fittings.iter().any(Fitting::is_corner) {
            self[id].fittings.retain(|fitting| !fitting.is_corner());
        }
    }

    /// Makes `id` the run or a branch. A run that it displaces becomes a branch.
    pub fn set_leg(&mut self, id: SectionId, leg: Leg) {
        let Some(parent) = self.parent(id).filter(|_| self.leg(id) != Some(leg)) else { return };
        if let Some(run) = self.run(parent) {
            if self.turn(run) > STRAIGHT {
                self[run].inlet.angle = self.turn(run);
            }
            self.drop_corner(run);
            self.join(parent, run, Leg::Branch);
        }
        self.join(parent, id, leg);
    }
}
