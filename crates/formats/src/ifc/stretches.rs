//! Cuts the skeleton into the stretches that become sections: one for each duct, device and fan. A fitting goes with
//! the stretch that follows it from the fan, and has one of no length only where it meets no duct.

use std::collections::VecDeque;

use airsplit_model::physics::tee::Leg;
use airsplit_model::units::Angle;
use glam::DVec3;

use super::elements::ElementId;
use super::measure::Opening;
use super::skeleton::{Bend, Edge, Entry, Piece, Skeleton};

/// In degrees. Two legs that turn no more than this are in line.
const IN_LINE: f64 = 30.0;

#[derive(Clone, Default)]
pub struct Stretch {
    /// Among [`Stretches::places`], the fan's side first.
    pub nodes: [usize; 2],
    /// The duct, the device or the fan.
    pub carrier: Option<Entry>,
    pub elbow: Option<(ElementId, Bend)>,
    /// The length of the transition at its start, in metres.
    pub taper: Option<f64>,
    /// The terminal, the cap or the equipment that it ends in.
    pub ending: Option<Entry>,
    pub fittings: Vec<ElementId>,
    pub opening: Option<Opening>,
    pub legs: [Option<Leg>; 2],
    /// To the duct that is on the fan's side.
    pub angles: [Option<Angle>; 2],
}

pub struct Stretches<'a> {
    skeleton: &'a Skeleton,
    pub all: Vec<Stretch>,
    /// The skeleton's vertices, then the corners of elbows.
    pub places: Vec<DVec3>,
    is_walked: Vec<bool>,
    /// By vertex: the entry by which one goes back toward the fan.
    homeward: Vec<Option<Entry>>,
}

fn differ(first: Option<Opening>, second: Option<Opening>) -> bool {
    first.zip(second).is_some_and(|(first, second)| (first.shape.area() / second.shape.area() - 1.0).abs() > 0.05)
}

impl<'a> Stretches<'a> {
    pub fn new(skeleton: &'a Skeleton) -> Self {
        Self {
            skeleton,
            all: Vec::new(),
            places: skeleton.places.clone(),
            is_walked: vec![false; skeleton.edges.len()],
            homeward: vec![None; skeleton.places.len()],
        }
    }

    /// In degrees: how far air turns that comes in by one and leaves by the other.
    fn turn(&self, first: Entry, second: Entry) -> Option<f64> {
        Some((-self.skeleton.heading(first)?).angle_between(self.skeleton.heading(second)?).to_degrees())
    }

    /// What this entry is at its junction, with its angle if it is a branch. A plain joint has nothing to say.
    fn leg(&self, entry: Entry) -> (Option<Leg>, Option<Angle>) {
        const MOST_LEGS: usize = 8;
        let vertex = self.skeleton.start(entry);
        let all = self.skeleton.entries(vertex);
        if all.len() < 3 {
            return (None, None);
        }
        let (tried, home) = (&all[..all.len().min(MOST_LEGS)], self.homeward[vertex.0]);
        let pairs =
            tried.iter().enumerate().flat_map(|(at, &first)| tried[..at].iter().map(move |&second| [first, second]));
        let turns = pairs.filter_map(|pair| Some((self.turn(pair[0], pair[1]).filter(|&it| it <= IN_LINE)?, pair)));
        // Of a cross's two lines, the one that the air comes along counts.
        let in_line = turns.min_by_key(|&(turn, pair)| (home.is_none_or(|home| !pair.contains(&home)), turn as u32));
        let angle = home.and_then(|home| self.turn(home, entry)).map(|turn| Angle(turn.round()));
        match in_line {
            Some((_, pair)) if pair.contains(&entry) => (Some(Leg::Run), None),
            _ => (Some(Leg::Branch), angle.filter(|_| home != Some(entry))),
        }
    }

    /// Ends the open stretch at a node, and starts the next there.
    fn close(&mut self, open: &mut Stretch, node: usize) {
        open.nodes[1] = node;
        self.all.push(std::mem::replace(open, Stretch { nodes: [node; 2], ..Stretch::default() }));
    }

    fn cut(&mut self, chain: &[Entry]) {
        let (skeleton, first) = (self.skeleton, self.all.len());
        let mut open = Stretch { nodes: [skeleton.start(chain[0]).0; 2], ..Stretch::default() };
        let (mut taper, mut passed) = (None, Vec::new());
        for (index, &entry) in chain.iter().enumerate() {
            let Edge { element, piece, openings, .. } = skeleton.edges[entry.edge];
            let (here, opening) = (skeleton.start(entry).0, openings[entry.end].or(openings[1 - entry.end]));
            match piece {
                Piece::Duct { .. } | Piece::Device | Piece::Fan => {
                    if open.carrier.is_some() || (open.elbow.is_some() && differ(open.opening, opening)) {
                        self.close(&mut open, here);
                    }
                    (open.carrier, open.opening) = (Some(entry), opening.or(open.opening.filter(|_| taper.is_none())));
                }
                Piece::Elbow(bend) => {
                    open.opening = open.opening.or(opening);
                    self.places.push(bend.corner);
                    self.close(&mut open, self.places.len() - 1);
                    (open.elbow, open.opening) = (Some((element, bend)), opening);
                }
                Piece::Taper { .. } | Piece::Leg => {
                    taper =
                        if let Piece::Taper { length } = piece { Some(taper.unwrap_or(0.0) + length) } else { taper };
                    open.opening = open.opening.or(opening);
                    passed.push(element);
                    continue;
                }
                // The louvre that air comes in by has a stretch of its own, so that no stretch has two terminals.
                Piece::Terminal | Piece::Cap | Piece::Equipment => {
                    (open.ending, open.opening) = (Some(entry), open.opening.or(opening));
                    if index == 0 && chain.len() > 1 {
                        self.close(&mut open, skeleton.start(entry.back()).0);
                    }
                    continue;
                }
            }
            open.taper = open.taper.or(taper.take());
            open.fittings.append(&mut passed);
        }
        open.fittings.append(&mut passed);
        let last = chain[chain.len() - 1].back();
        let end = skeleton.start(last).0;
        // A ring of one stretch needs a node on its way.
        if open.nodes[0] == end {
            self.places.push(self.places[skeleton.start(last.back()).0]);
            self.close(&mut open, self.places.len() - 1);
        }
        self.close(&mut open, end);
        for (stretch, side, entry) in [(first, 0, chain[0]), (self.all.len() - 1, 1, last)] {
            (self.all[stretch].legs[side], self.all[stretch].angles[side]) = self.leg(entry);
        }
    }

    /// Walks out from `first`, and then back from where that starts. Returns the stretches that it has made.
    pub fn walk(&mut self, first: Entry) -> std::ops::Range<usize> {
        let (skeleton, before) = (self.skeleton, self.all.len());
        let mut pending: VecDeque<Entry> = skeleton.entries(skeleton.start(first)).iter().copied().collect();
        self.homeward[skeleton.start(first).0] = Some(first);
        pending.push_front(first);
        while let Some(entry) = pending.pop_front() {
            if self.is_walked[entry.edge] {
                continue;
            }
            let chain: Vec<Entry> = skeleton.chain(entry).collect();
            chain.iter().for_each(|entry| self.is_walked[entry.edge] = true);
            let back = chain[chain.len() - 1].back();
            if self.homeward[skeleton.start(back).0].is_none() {
                self.homeward[skeleton.start(back).0] = Some(back);
                pending.extend(skeleton.entries(skeleton.start(back)));
            }
            self.cut(&chain);
        }
        before..self.all.len()
    }
}
