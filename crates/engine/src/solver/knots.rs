//! Newton's linear step on trees that are tied together.
//!
//! What is a tree to the open air is reduced as ever. So is each span, but with the head at its bottom left unknown.
//! That leaves a sparse system: for each span the change in flow at its top and in head at its bottom, and for each tree
//! the change in its head.

use super::circuit::{Circuit, Fork};
use super::element::Slopes;
use super::elimination::{merge, merge_fork, share, share_fork, yielding};
use super::factors::Factors;
use super::linear_leaks::LinearLeaks;
use super::mesh::{Mesh, NONE, Tip};
use super::parts::Tail;
use super::response::Response;
use super::rules::SHUT;
use super::sparse::{Entries, Ordered};
use super::wall::Leak;

/// In Pa per m³/s. It keeps a ring with no loss at all, or with no flow yet, from making the matrix singular.
const LEAST_SLOPE: f64 = 1e-9;

/// A span from some slot down.
#[derive(Clone, Copy, Debug, Default)]
struct Chain {
    /// The head that it needs at its top.
    need: Slopes,
    by_head: f64,
    /// The change in flow at its bottom.
    outflow: Response,
    /// The trees to the open air that leave its last junction.
    side: Option<Slopes>,
}

/// What a tie is to do, at the present flows.
#[derive(Clone, Copy, Debug)]
pub enum Law {
    /// Its flow is to change by this much.
    Holds(f64),
    /// It needs this much more rise in pressure, and has this slope.
    Rises(f64, f64),
}

/// The present flows and heads, for a step to start from.
pub struct Point<'a> {
    pub flows: &'a [f64],
    /// By slot: minus the head at its bottom.
    pub paths: &'a [f64],
    pub heads: &'a [f64],
    /// By tie: its law, and by how much the flow at its first tip exceeds that at its second.
    pub ties: &'a [(Law, f64)],
}

/// Work arrays, kept between steps.
#[derive(Default)]
pub struct Knots {
    chains: Vec<Chain>,
    entries: Entries,
    sides: Vec<f64>,
    /// Of the last step in this solve.
    pub factors: Option<Factors>,
}

fn flow_column(span: usize) -> usize {
    2 * span
}

fn head_column(span: usize) -> usize {
    2 * span + 1
}

impl Mesh {
    fn span(&self, slot: usize) -> usize {
        self.span_of[slot] as usize
    }

    /// Of a tee with a tie beyond just one of its legs: that leg, and the other.
    #[inline(always)]
    fn passing(&self, fork: &Fork) -> Option<[usize; 2]> {
        let first = fork.first_leg as usize;
        match self.core[first..] {
            [true, false, ..] if fork.is_tee => Some([first, first + 1]),
            [false, true, ..] if fork.is_tee => Some([first + 1, first]),
            _ => None,
        }
    }

    fn root_column(&self, tree: usize) -> usize {
        2 * self.spans.len() + tree
    }

    /// It is also the row that is left for the tip's tie.
    fn tip_column(&self, tip: &Tip) -> usize {
        if tip.is_top { self.root_column(tip.tree) } else { head_column(self.span(tip.slot)) }
    }

    pub fn order_columns(&mut self, circuit: &Circuit) {
        let zeros = vec![0.0; circuit.len()];
        let mut knots = Knots { chains: vec![Chain::default(); self.spans.len()], ..Knots::default() };
        knots.assemble(
            circuit,
            self,
            &Point {
                flows: &zeros,
                paths: &zeros,
                heads: &zeros,
                ties: &vec![(Law::Holds(0.0), 0.0); self.ties.len()],
            },
        );
        self.ordered = Ordered::of(knots.sides.len(), &knots.entries);
    }
}

impl Chain {
    /// How the flow that reaches the junction above it goes on into the chain.
    fn onward(&self, side: Option<Slopes>) -> Response {
        let Some(side) = side else { return Response::SAME };
        let inverse = yielding(self.need.by_own + side.by_own);
        Response {
            constant: (side.loss - self.need.loss) * inverse,
            of_top: (side.by_common - self.need.by_common + side.by_own) * inverse,
            of_head: -self.by_head * inverse,
        }
    }
}

impl Knots {
    /// Takes a slot of a span into its chain, with the trees to the open air that leave its end.
    #[inline(always)]
    fn take_in(
        &mut self,
        (circuit, mesh): (&Circuit, &Mesh),
        now: &Point<'_>,
        (slot, side): (usize, Option<Slopes>),
        (slopes, leaks): (&mut [Slopes], &mut LinearLeaks),
    ) {
        let (span, mut own) = (mesh.span(slot), slopes[slot]);
        own.by_own += LEAST_SLOPE;
        let chain = &mut self.chains[span];
        let beyond = if slot != mesh.spans[span].bottom {
            let (need, onward) = (chain.need, chain.onward(side));
            // In place of its slopes goes the change in flow in the next slot of its span.
            slopes[slot] = Slopes { loss: onward.constant, by_common: onward.of_top, by_own: onward.of_head };
            chain.outflow = chain.outflow.of(onward);
            Response { constant: need.loss, of_top: need.by_common, of_head: chain.by_head } + onward * need.by_own
        } else {
            (chain.outflow, chain.side) = (Response::SAME, side);
            match side {
                _ if mesh.core[slot] => Response { constant: -now.paths[slot], of_top: 0.0, of_head: 1.0 },
                Some(side) => Response { constant: side.loss, of_top: side.by_common + side.by_own, of_head: 0.0 },
                // Every way on is shut.
                None if circuit.parts[slot].tail == Tail::Junction => {
                    Response { constant: SHUT * now.flows[slot], of_top: SHUT, of_head: 0.0 }
                }
                None => Response::default(),
            }
        };
        let [need, outflow] = leaks.climb(circuit, slot, own, beyond);
        chain.need = Slopes { loss: need.constant, by_common: own.by_common, by_own: need.of_top };
        (chain.by_head, chain.outflow) = (need.of_head, chain.outflow.of(outflow));
    }

    fn reduce(
        &mut self,
        (circuit, mesh): (&Circuit, &Mesh),
        now: &Point<'_>,
        (slopes, leaks): (&mut [Slopes], &mut LinearLeaks),
    ) -> bool {
        self.chains.resize(mesh.spans.len(), Chain::default());
        for leaf in leaks.leaves(circuit).filter(|&leaf| mesh.span_of[leaf] == NONE) {
            leaks.extend(circuit, leaf, &mut slopes[leaf], Slopes::default());
        }
        for span in mesh.spans.iter().filter(|span| circuit.children(span.bottom).is_empty()) {
            self.take_in((circuit, mesh), now, (span.bottom, None), (slopes, leaks));
        }
        let mut is_stable = true;
        for fork in circuit.forks.iter().rev() {
            let slot = fork.feeder as usize;
            let side = match mesh.passing(fork) {
                Some([_, side]) => Some(slopes[side]),
                None if !mesh.core[slot] => merge_fork(circuit, fork, slopes, &mut is_stable),
                None => {
                    let legs = circuit.children(slot).rev().filter(|&leg| circuit.carries(leg) && !mesh.core[leg]);
                    merge(legs, slopes, &mut is_stable)
                }
            };
            if mesh.span_of[slot] != NONE {
                self.take_in((circuit, mesh), now, (slot, side), (slopes, leaks));
            } else if let Some(side) = side {
                leaks.extend(circuit, slot, &mut slopes[slot], side);
            }
        }
        is_stable
    }

    /// Adds `factor` times the change in flow at a span's bottom to a row's left side.
    fn add_outflow(&mut self, row: usize, span: usize, factor: f64) {
        let outflow = self.chains[span].outflow;
        self.entries.add(row, flow_column(span), factor * outflow.of_top);
        self.entries.add(row, head_column(span), factor * outflow.of_head);
        self.sides[row] -= factor * outflow.constant;
    }

    fn add_tip_flow(&mut self, mesh: &Mesh, row: usize, tip: &Tip, factor: f64) {
        match tip.is_top {
            true => self.entries.add(row, flow_column(tip.slot), factor * tip.flow_sign),
            false => self.add_outflow(row, mesh.span(tip.slot), factor * tip.flow_sign),
        }
    }

    /// The entries' places depend on the mesh alone.
    fn assemble(&mut self, circuit: &Circuit, mesh: &Mesh, now: &Point<'_>) {
        self.entries.0.clear();
        self.sides.clear();
        self.sides.resize(mesh.root_column(circuit.trees()), 0.0);
        for (span, ends) in mesh.spans.iter().enumerate() {
            let (Chain { need, by_head, side, .. }, row) = (self.chains[span], flow_column(span));
            self.entries.add(row, flow_column(span), -need.by_own);
            self.entries.add(row, head_column(span), -by_head);
            if circuit.is_root(ends.top) {
                self.entries.add(row, mesh.root_column(span), 1.0);
                self.sides[row] += need.loss - now.heads[span];
            } else {
                let above = mesh.span(circuit.parent(ends.top));
                self.entries.add(row, head_column(above), 1.0);
                self.add_outflow(row, above, -need.by_common);
                self.sides[row] += need.loss + now.paths[circuit.parent(ends.top)];
                self.entries.add(head_column(above), flow_column(span), -1.0);
            }
            let row = head_column(span);
            if !mesh.core[ends.bottom] {
                self.entries.add(row, row, 1.0);
            } else if circuit.parts[ends.bottom].tail == Tail::Junction {
                let (side, ease) =
                    side.map_or((Slopes::default(), 0.0), |side| (side, yielding(side.by_own + LEAST_SLOPE)));
                self.add_outflow(row, span, 1.0 + side.by_common * ease);
                self.entries.add(row, row, -ease);
                self.sides[row] -= (side.loss + now.paths[ends.bottom]) * ease;
            }
        }
        for (tie, &(law, mismatch)) in mesh.ties.iter().zip(now.ties) {
            let row = mesh.tip_column(&tie.tips[0]);
            let (of_heads, of_flow, side) = match law {
                Law::Holds(change) => (0.0, 1.0, change),
                Law::Rises(more, slope) => (1.0, -slope, more),
            };
            tie.tips.iter().for_each(|tip| self.entries.add(row, mesh.tip_column(tip), of_heads * tip.rise_sign));
            if tie.fan.is_some() {
                self.add_tip_flow(mesh, row, &tie.tips[0], of_flow);
            }
            self.sides[row] += side;
            if let [first, second] = tie.tips.as_slice() {
                let row = mesh.tip_column(second);
                self.add_tip_flow(mesh, row, first, -1.0);
                self.add_tip_flow(mesh, row, second, 1.0);
                self.sides[row] += mismatch;
            }
        }
    }

    /// Finds the changes in the slots' flows and leaks, and in the trees' heads. Returns whether the trees' own splits are stable.
    pub fn step(
        &mut self,
        circuit: &Circuit,
        mesh: &Mesh,
        now: &Point<'_>,
        (slopes, leaks): (&mut [Slopes], &mut LinearLeaks),
        (steps, head_steps, leak_steps): (&mut [f64], &mut [f64], &mut [Leak]),
    ) -> bool {
        let is_stable = self.reduce((circuit, mesh), now, (slopes, leaks));
        self.assemble(circuit, mesh, now);
        mesh.ordered.solve_like(&mut self.factors, &self.entries, &mut self.sides);
        head_steps.copy_from_slice(&self.sides[mesh.root_column(0)..]);
        mesh.spans.iter().enumerate().for_each(|(span, ends)| steps[ends.top] = self.sides[flow_column(span)]);
        let head_step = |slot: usize| if mesh.core[slot] { self.sides[head_column(mesh.span(slot))] } else { 0.0 };
        for fork in &circuit.forks {
            let slot = fork.feeder as usize;
            leaks.descend(slot, head_step(slot), steps, leak_steps);
            if !mesh.core[slot] {
                share_fork(circuit, fork, slopes, steps);
                continue;
            }
            let (span, common, mut shared) = (mesh.span(slot), steps[slot], steps[slot]);
            let Slopes { loss: constant, by_common: of_top, by_own: of_head } = slopes[slot];
            let onward = constant + of_top * common + of_head * head_step(slot);
            if let Some([next, side]) = mesh.passing(fork) {
                (steps[next], steps[side]) = (onward, common - onward);
                continue;
            }
            for leg in circuit.children(slot).filter(|&leg| mesh.core[leg]) {
                if mesh.span(leg) == span {
                    steps[leg] = onward;
                }
                shared -= steps[leg];
            }
            share(circuit, circuit.children(slot).filter(|&leg| !mesh.core[leg]), (common, shared), slopes, steps);
        }
        for leaf in leaks.leaves(circuit) {
            leaks.descend(leaf, head_step(leaf), steps, leak_steps);
        }
        leaks.finish(circuit, steps, leak_steps);
        is_stable
    }
}
