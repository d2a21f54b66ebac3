//! Units in series. The same air passes them all, so one holds the flow, and the others are passages.

use std::collections::HashSet;

use airsplit_model::network::Zones;

use super::elements::Elements;
use super::findings::{Finding, Findings};
use super::kinds::Kind;
use super::skeleton::{Entry, Piece, Skeleton, Vertex};

fn fans(skeleton: &Skeleton) -> Vec<usize> {
    (0..skeleton.edges.len()).filter(|&edge| matches!(skeleton.edges[edge].piece, Piece::Fan)).collect()
}

/// Heat recovery stands for the unit round it only where no fan is joined to its ducts.
fn pass_through_recovery(elements: &Elements<'_>, skeleton: &mut Skeleton) {
    let zones = skeleton.zones();
    let (recovery, real): (Vec<usize>, Vec<usize>) =
        fans(skeleton).into_iter().partition(|&edge| elements[skeleton.edges[edge].element].kind == Kind::Recovery);
    let driven: HashSet<usize> = real.into_iter().map(|edge| zones[skeleton.edges[edge].ends[0].0]).collect();
    for edge in recovery {
        if driven.contains(&zones[skeleton.edges[edge].ends[0].0]) {
            skeleton.edges[edge].piece = Piece::Device;
        }
    }
}

/// Of the fans that blow into ducts with no open end, and those that draw from them: the ones that become passages.
fn spare_fans(elements: &Elements<'_>, skeleton: &Skeleton, [blowing, drawing]: [Vec<usize>; 2]) -> Vec<usize> {
    let merit = |&edge: &usize| {
        let edge = &skeleton.edges[edge];
        let is_bare = edge.ends.iter().any(|&end| skeleton.entries(end).len() == 1);
        (is_bare, elements[edge.element].kind == Kind::Fan)
    };
    if blowing.is_empty() || drawing.is_empty() {
        // Their ports do not tell which way they blow.
        let mut all = [blowing, drawing].concat();
        let kept = all.iter().copied().rev().max_by_key(merit);
        all.retain(|&edge| Some(edge) != kept);
        return all;
    }
    let rank = |side: &[usize]| (std::cmp::Reverse(side.len()), side.iter().map(merit).max());
    if rank(&drawing) > rank(&blowing) { blowing } else { drawing }
}

pub fn settle(elements: &Elements<'_>, skeleton: &mut Skeleton, findings: &mut Findings) {
    pass_through_recovery(elements, skeleton);
    let mut zones = Zones::new(skeleton.places.len());
    for edge in skeleton.edges.iter().filter(|edge| !matches!(edge.piece, Piece::Fan)) {
        zones.join(edge.ends[0].0, edge.ends[1].0);
    }
    let is_open =
        |entries: &[Entry]| matches!(entries, [only] if !matches!(skeleton.edges[only.edge].piece, Piece::Cap));
    let open_ends = (0..skeleton.places.len()).filter(|&vertex| is_open(skeleton.entries(Vertex(vertex))));
    let mut vented: HashSet<usize> = open_ends.map(|vertex| zones.of(vertex)).collect();
    let mut left = fans(skeleton);
    let ends: Vec<Vertex> = left.iter().flat_map(|&edge| skeleton.edges[edge].ends).collect();
    for end in ends {
        let zone = zones.of(end.0);
        if vented.contains(&zone) {
            continue;
        }
        let lies_here = |edge: usize, end: usize| zones.of(skeleton.edges[edge].ends[end].0) == zone;
        let sides: [Vec<usize>; 2] = [1, 0].map(|end| {
            left.iter().copied().filter(|&edge| lies_here(edge, end) && !lies_here(edge, 1 - end)).collect()
        });
        for edge in spare_fans(elements, skeleton, sides) {
            let [first, second] = skeleton.edges[edge].ends.map(|end| end.0);
            let is_vented = vented.contains(&zones.of(first)) || vented.contains(&zones.of(second));
            zones.join(first, second);
            if is_vented {
                vented.insert(zones.of(first));
            }
            skeleton.edges[edge].piece = Piece::Device;
            findings.add(Finding::InSeries, skeleton.edges[edge].element);
            left.retain(|&other| other != edge);
        }
    }
}
