//! Edits that take a section with everything beyond it: copy, paste, duplicate and reattach.

use std::collections::{HashMap, HashSet};

use super::edit::{Names, Refusal, Tap};
use super::graph::{Network, SectionId};
use super::layout::{Course, GRID, Layout, Point};
use super::section::Section;
use crate::physics::tee::Leg;
use crate::units::{Flow, Length, Quantity};

impl Network {
    /// Adds a copy of `top` of `source`, and all beyond it, not yet joined to anything.
    fn graft(&mut self, source: &Self, top: SectionId, mut name: impl FnMut(&str) -> String) -> SectionId {
        let mut copies: HashMap<SectionId, SectionId> = HashMap::new();
        for id in source.walk_from(top) {
            let mut section: Section = Section { name: name(&source[id].name), ..source[id].clone() };
            // What was found on site belongs to the duct of that name, and not to its likeness.
            if section.name != source[id].name {
                (section.outlet.measured, section.correction) = (None, None);
            }
            let copy: SectionId = self.insert(section);
            if let (Some(parent), Some(leg)) =
                (source.parent(id).and_then(|parent| copies.get(&parent)), source.leg(id))
            {
                self.join(*parent, copy, leg);
            }
            copies.insert(id, copy);
        }
        copies[&top]
    }

    /// Only the names that are taken change.
    fn graft_renamed(&mut self, source: &Self, top: SectionId) -> SectionId {
        let mut names: Names = Names::of(self);
        let all = source.walk_from(top).into_iter().map(|id| source[id].name.as_str());
        let free: HashSet<&str> = all.filter(|name| names.claim(name)).collect();
        let mut next: HashMap<String, usize> = HashMap::new();
        self.graft(source, top, |name| {
            if free.contains(name) {
                return name.to_owned();
            }
            let stem: &str = name.trim_end_matches(|c: char| c.is_ascii_digit());
            names.fresh(name, next.entry(stem.to_owned()).or_insert(if stem == name { 2 } else { 1 }))
        })
    }

    /// A network of its own, to be pasted as a branch. It keeps the separator at `top`, though that has no tee.
    pub fn copy(&self, top: SectionId) -> Self {
        let mut copy: Self = Self::default();
        let root: SectionId = copy.graft(self, top, str::to_owned);
        if self.leg(top) == Some(Leg::Run) {
            copy[root].fittings.retain(|fitting| !fitting.is_corner());
        }
        copy.set_root(root);
        copy
    }

    /// Turns the drawing of `top`, and all beyond it, to point along `heading`.
    fn point_along(&mut self, top: SectionId, heading: Point) {
        let old: Point = self.offset(top).heading();
        for id in self.walk_from(top) {
            let offset: Point = self.offset(id);
            let turned: Point = (heading * offset.dot(old) + heading.right() * offset.dot(old.right())).rounded();
            let setback: f64 = self[id].course.filter(|_| id != top).map_or(0.0, |course| course.setback);
            self[id].course = Some(Course { offset: turned, setback });
        }
    }

    /// Joins `top` to a junction as a branch, drawn toward `side` unless a branch is there already.
    fn hang(&mut self, top: SectionId, junction: SectionId, side: f64) {
        let along: Point = self.offset(junction).heading();
        let taken: bool = self.branches(junction).any(|id| id != top && along.side_of(self.offset(id)) == side);
        let angle: f64 = self[top].inlet.effective_angle().0.clamp(30.0, 150.0).to_radians();
        self.join(junction, top, Leg::Branch);
        self.point_along(top, along * angle.cos() + along.right() * (angle.sin() * if taken { -side } else { side }));
    }

    /// Hangs a copy of `part` on the middle of `target`, or makes it the whole of an empty network.
    pub fn paste(&mut self, part: &Self, target: Option<SectionId>) -> Result<SectionId, Refusal> {
        let top: SectionId = part.root().ok_or_else(|| Refusal("The clipboard holds no ducts.".to_owned()))?;
        if self.root().is_none() {
            *self = part.clone();
            return Ok(top);
        }
        let section: SectionId = target.ok_or_else(|| Refusal("Select the duct to paste onto.".to_owned()))?;
        // The copy first, so that the new piece of trunk takes none of its names.
        let copy: SectionId = self.graft_renamed(part, top);
        let junction: SectionId = self.open_junction(Tap { section, share: 0.5 });
        self.hang(copy, junction, -1.0);
        self.ease_plates(junction);
        Ok(copy)
    }

    /// Repeats a branch one bay further along its trunk, with as much new trunk as the drawing needs.
    pub fn duplicate(&mut self, branch: SectionId) -> Result<SectionId, Refusal> {
        let Some(trunk) = self.parent(branch).filter(|_| self.leg(branch) == Some(Leg::Branch)) else {
            return Err(Refusal(format!(
                "{} is not a branch. Select a branch to repeat it along its trunk.",
                self[branch].name
            )));
        };
        let (layout, along): (Layout, Point) = (Layout::of(self), self.offset(trunk).heading());
        let reaches =
            self.walk_from(branch).into_iter().map(|id| (layout.get(id).end - layout.get(branch).start).dot(along));
        let (behind, ahead): (f64, f64) =
            reaches.fold((0.0, 0.0), |(least, most), reach| (reach.min(least), reach.max(most)));
        let pitch: f64 = ((ahead - behind + if ahead - behind > GRID { 3.0 } else { 2.0 }) / GRID).round() * GRID;
        let bay: Section = Section {
            roughness: self[trunk].roughness,
            length: Length(pitch).storable(),
            ..self.new_section("t", self[trunk].shape, along * pitch)
        };
        let bay: SectionId = self.insert(bay);
        if let Some(run) = self.run(trunk) {
            self.join(bay, run, Leg::Run);
        }
        self.join(trunk, bay, Leg::Run);
        let copy: SectionId = self.graft_renamed(&self.clone(), branch);
        self.join(bay, copy, Leg::Branch);
        self.ease_plates(trunk);
        Ok(copy)
    }

    /// Moves `top` to `tap`, on the right of that duct for a `side` of 1 and on its left for -1.
    pub fn reattach(&mut self, top: SectionId, tap: Tap, side: f64) -> Result<(), Refusal> {
        let Some(parent) = self.parent(top).filter(|_| !self.toward_source(tap.section).any(|id| id == top)) else {
            let (name, target): (&str, &str) = (&self[top].name, &self[tap.section].name);
            return Err(Refusal(format!("That would close a loop: {target} gets its air through {name}.")));
        };
        let carried: Flow = self.carried(top);
        self.drop_corner(top);
        let junction: SectionId = self.open_junction(tap);
        // Splitting the parent hands its legs to the far part.
        let left: SectionId = self.parent(top).unwrap_or(parent);
        self.hang(top, junction, side);
        if self.is_outlet(left) && self.parent(left) == Some(junction) && self.leg(left) == Some(Leg::Run) {
            self.remove_one(left);
        } else {
            self.close_junction(left, carried);
        }
        Ok(())
    }
}
