//! The equations that are left in a mesh, once its subtrees and its chains are reduced.
//!
//! Each unknown has a column, and the row with the same number holds an equation:
//!
//! | The change in | Its equation |
//! |---|---|
//! | the flow at a chain's top | The chain gets the head that it needs |
//! | the head at a chain's bottom | Mass is kept at the junction there. At a cut end, an equation of that cut edge |
//! | the head of a tree | An equation of the cut edge at the tree's root |
//!
//! A cut edge has an equation for each of its ends. The first says what the edge does to the pressure or to the flow,
//! and the second says that both ends have the same flow.

use super::expression::LinearExpression;
use super::loops::MIN_SLOPE;
use super::sparse::{MatrixEntries, MatrixPattern, SingularMatrix};
use super::tree::conductance;
use crate::solver::circuit::Circuit;
use crate::solver::circuit::mesh::{CutEdge, CutEnd, Mesh};
use crate::solver::circuit::parts::SlotBottom;
use crate::solver::losses::element::LinearisedLoss;

/// A chain, or its lower part, with the subtrees that branch off it.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReducedChain {
    /// The head that the chain needs at its top.
    pub top_head: LinearExpression,
    /// The slope of that head against the common flow at the junction above the chain.
    pub by_common: f64,
    /// The change in flow at the chain's bottom.
    pub bottom_flow: LinearExpression,
    /// The merged tree legs at the chain's bottom.
    pub bottom_side: Option<LinearisedLoss>,
}

/// What a cut edge lacks at the present flows and heads.
#[derive(Clone, Copy, Debug)]
pub enum CutEdgeLack {
    /// The edge holds a flow, which is this much above its present flow.
    Flow(f64),
    /// The pressure must rise across the edge by `rise` more. That need has this `slope` against the flow.
    Pressure { rise: f64, slope: f64 },
}

#[derive(Clone, Copy, Debug)]
pub struct CutEdgeEquation {
    pub lack: CutEdgeLack,
    /// How far the flow at the edge's first end is above the flow at its second end.
    pub flow_mismatch: f64,
}

/// The solution of the equations.
pub struct LoopChanges {
    by_column: Vec<f64>,
    first_tree_column: usize,
}

impl LoopChanges {
    pub fn top_flow(&self, chain: usize) -> f64 {
        self.by_column[flow_column(chain)]
    }

    pub fn bottom_head(&self, chain: usize) -> f64 {
        self.by_column[head_column(chain)]
    }

    pub fn tree_heads(&self) -> &[f64] {
        &self.by_column[self.first_tree_column..]
    }
}

fn flow_column(chain: usize) -> usize {
    2 * chain
}

fn head_column(chain: usize) -> usize {
    2 * chain + 1
}

fn tree_column(mesh: &Mesh, tree: usize) -> usize {
    2 * mesh.chains.len() + tree
}

/// The column of the head at a cut end.
fn end_column(mesh: &Mesh, end: CutEnd) -> usize {
    if end.is_top { tree_column(mesh, end.tree) } else { head_column(end.chain) }
}

/// `heads` are the present heads of the trees, and `paths` are minus the present heads at the slots' bottoms.
pub fn solve(
    circuit: &Circuit,
    mesh: &Mesh,
    chains: &[ReducedChain],
    cut_edges: &[CutEdgeEquation],
    heads: &[f64],
    paths: &[f64],
) -> Result<LoopChanges, SingularMatrix> {
    let LoopMatrix { entries, mut right_side, .. } =
        LoopMatrix::assemble(circuit, mesh, chains, cut_edges, heads, paths);
    mesh.matrix_pattern.solve(&entries, &mut right_side)?;
    Ok(LoopChanges { by_column: right_side, first_tree_column: tree_column(mesh, 0) })
}

/// The places of the matrix's entries. They depend on the mesh alone, so any values serve to find them.
pub fn pattern(circuit: &Circuit, mesh: &Mesh) -> MatrixPattern {
    let chains = vec![ReducedChain::default(); mesh.chains.len()];
    let cut_edges = vec![CutEdgeEquation { lack: CutEdgeLack::Flow(0.0), flow_mismatch: 0.0 }; mesh.cut_edges.len()];
    let zeros = vec![0.0; circuit.len()];
    let matrix = LoopMatrix::assemble(circuit, mesh, &chains, &cut_edges, &zeros, &zeros);
    MatrixPattern::of(matrix.right_side.len(), &matrix.entries)
}

struct LoopMatrix<'a> {
    mesh: &'a Mesh,
    chains: &'a [ReducedChain],
    entries: MatrixEntries,
    right_side: Vec<f64>,
}

impl<'a> LoopMatrix<'a> {
    /// Whatever the values are, the same entries must be added in the same order, even if they are zero.
    fn assemble(
        circuit: &Circuit,
        mesh: &'a Mesh,
        chains: &'a [ReducedChain],
        cut_edges: &[CutEdgeEquation],
        heads: &[f64],
        paths: &[f64],
    ) -> Self {
        let size = tree_column(mesh, circuit.tree_count());
        let mut matrix = Self { mesh, chains, entries: MatrixEntries::default(), right_side: vec![0.0; size] };
        for (index, chain) in mesh.chains.iter().enumerate() {
            let top_head =
                if circuit.is_root(chain.top) { heads[chain.top] } else { -paths[circuit.parent(chain.top)] };
            matrix.add_chain(index, top_head);

            if !mesh.is_meshed[chain.bottom] {
                // Such a chain has no unknown head at its bottom, so the change in that head is set to zero.
                matrix.entries.add(head_column(index), head_column(index), 1.0);
            } else if circuit.parts(chain.bottom).bottom == SlotBottom::Junction {
                matrix.add_bottom_junction(index, -paths[chain.bottom]);
            }
        }
        for (edge, equation) in mesh.cut_edges.iter().zip(cut_edges) {
            matrix.add_cut_edge(edge, equation);
        }
        matrix
    }

    /// The new head at a chain's top is the head that the chain needs.
    fn add_chain(&mut self, index: usize, present_head: f64) {
        let ReducedChain { top_head, by_common, .. } = self.chains[index];
        let row = flow_column(index);
        self.entries.add(row, flow_column(index), -top_head.by_flow);
        self.entries.add(row, head_column(index), -top_head.by_head);
        match self.mesh.chains[index].above {
            None => self.entries.add(row, tree_column(self.mesh, index), 1.0),
            Some(above) => {
                self.entries.add(row, head_column(above), 1.0);
                self.add_bottom_flow(row, above, -by_common);
                // The chain's flow also counts in the mass balance of the junction above it.
                self.entries.add(head_column(above), flow_column(index), -1.0);
            }
        }
        self.right_side[row] += top_head.constant - present_head;
    }

    /// What reaches a chain's bottom goes into the chains below it, and into the tree legs at the head there.
    fn add_bottom_junction(&mut self, index: usize, present_head: f64) {
        let (side, side_conductance) = match self.chains[index].bottom_side {
            Some(side) => (side, conductance(side.by_own + MIN_SLOPE)),
            None => (LinearisedLoss::default(), 0.0),
        };
        let row = head_column(index);
        self.add_bottom_flow(row, index, 1.0 + side.by_common * side_conductance);
        self.entries.add(row, row, -side_conductance);
        self.right_side[row] -= (side.loss - present_head) * side_conductance;
    }

    fn add_cut_edge(&mut self, edge: &CutEdge, equation: &CutEdgeEquation) {
        let (head_factor, flow_factor, lack) = match equation.lack {
            CutEdgeLack::Flow(lack) => (0.0, 1.0, lack),
            CutEdgeLack::Pressure { rise, slope } => (1.0, -slope, rise),
        };
        let row = end_column(self.mesh, edge.first);
        for end in edge.ends() {
            self.entries.add(row, end_column(self.mesh, end), head_factor * end.rise_sign);
        }
        if edge.fan.is_some() {
            self.add_end_flow(row, edge.first, flow_factor);
        }
        self.right_side[row] += lack;

        if let Some(second) = edge.second {
            let row = end_column(self.mesh, second);
            self.add_end_flow(row, edge.first, -1.0);
            self.add_end_flow(row, second, 1.0);
            self.right_side[row] += equation.flow_mismatch;
        }
    }

    /// Adds `factor` times the change in flow at a cut end to the left side of a row.
    fn add_end_flow(&mut self, row: usize, end: CutEnd, factor: f64) {
        if end.is_top {
            self.entries.add(row, flow_column(end.chain), factor * end.flow_sign);
        } else {
            self.add_bottom_flow(row, end.chain, factor * end.flow_sign);
        }
    }

    /// Adds `factor` times the change in flow at a chain's bottom to the left side of a row.
    fn add_bottom_flow(&mut self, row: usize, chain: usize, factor: f64) {
        let flow = self.chains[chain].bottom_flow;
        self.entries.add(row, flow_column(chain), factor * flow.by_flow);
        self.entries.add(row, head_column(chain), factor * flow.by_head);
        self.right_side[row] -= factor * flow.constant;
    }
}
