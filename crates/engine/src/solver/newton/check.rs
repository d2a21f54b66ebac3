//! Measures how far the present estimate is from a solution.

use super::{FanMode, Iteration};
use crate::solver::circuit::mesh::{CutEdge, CutEnd};
use crate::solver::linear::loop_matrix::CutEdgeLack;

/// The pressures must close to this share of the largest pressure, and the flows to this share of the fan's flow.
const TOLERANCE: f64 = 1e-9;
/// What counts as the largest pressure in a system where nothing moves, in Pa.
const MIN_PRESSURE_SCALE: f64 = 1e-3;
/// What counts as the fan's flow in a system where nothing moves, in m³/s.
pub(super) const MIN_FLOW_SCALE: f64 = 1e-3;

/// The amount by which one equation is not met, in Pa.
#[derive(Clone, Copy)]
pub struct PressureGap {
    /// A slot that the equation belongs to.
    pub slot: usize,
    pub pressure: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Residuals {
    /// Whether the estimate counts as a solution.
    pub are_small: bool,
    /// The size of the largest pressure gap.
    pub largest_gap: f64,
    /// The sum of the squared pressure gaps, which the line search lowers.
    pub sum_of_squares: f64,
    /// How far the flows are from what the fans hold, and from meeting at the cut edges.
    pub flow_gap: f64,
    /// The largest pressure in the system.
    pub pressure_scale: f64,
    /// In a plain tree, the head at the root, which every path should lose. In a mesh it is zero.
    pub driving: f64,
}

impl Residuals {
    /// Marks the residuals of a first guess, which are no measure for the first step. Any step improves on them.
    pub(super) fn of_first_guess(self) -> Self {
        Self { sum_of_squares: f64::INFINITY, ..self }
    }

    pub(super) fn are_of_first_guess(self) -> bool {
        self.sum_of_squares.is_infinite()
    }

    /// Whether the step that led from the `earlier` residuals to these should be kept.
    pub(super) fn improve_on(self, earlier: Self) -> bool {
        // A step that restores the flows is kept, whatever it does to the pressures.
        let restores_flows = self.flow_gap.abs() < 1e-6 * earlier.flow_gap.abs() - 1e-15;
        self.are_small || self.sum_of_squares < earlier.sum_of_squares || restores_flows
    }
}

pub(super) fn sum_of_squares(gaps: &[PressureGap]) -> f64 {
    gaps.iter().map(|gap| gap.pressure * gap.pressure).sum()
}

impl Iteration<'_> {
    /// Evaluates the losses at the present unknowns, and measures the residuals.
    pub(super) fn check(&mut self) -> Residuals {
        self.evaluate_losses();
        self.follow_leaks();

        let driving = self.driving_head(&self.losses.paths);
        let mut gaps = self.path_gaps(&self.losses.paths, driving);
        gaps.extend(self.throttle_gaps());
        gaps.extend(self.leak_gaps(driving));
        let sum_of_squares = sum_of_squares(&gaps);
        let largest_gap = gaps.iter().map(|gap| gap.pressure.abs()).fold(0.0, f64::max);

        let largest_head = self.unknowns.heads.iter().map(|head| head.abs()).fold(0.0, f64::max);
        let pressure_scale = self.losses.largest_path.max(largest_head).max(MIN_PRESSURE_SCALE);
        let allowed_gap = TOLERANCE * pressure_scale + self.rounding_behind_shut_ducts();
        let pressures_close = sum_of_squares.is_finite() && largest_gap <= allowed_gap;

        let flow_gap = self.flow_gap();
        let flows_close = flow_gap.abs() <= TOLERANCE * self.flow_scale();
        Residuals {
            are_small: pressures_close && flows_close,
            largest_gap,
            sum_of_squares,
            flow_gap,
            pressure_scale,
            driving,
        }
    }

    /// The pressure of a plain tree's fan at the present flow, and its slope. None if the fan holds its flow.
    pub(super) fn tree_fan_pressure(&self) -> Option<(f64, f64)> {
        if self.fan_modes[0] != FanMode::OwnPressure {
            return None;
        }
        self.circuit.fan_pressure_and_slope(0, self.unknowns.top_flow(self.circuit, 0))
    }

    /// See [`Residuals::driving`]. A fan that holds its flow gives any head, so the mean of the paths is taken.
    pub(super) fn driving_head(&self, paths: &[f64]) -> f64 {
        if !self.circuit.is_plain_tree() {
            return 0.0;
        }
        if let Some((pressure, _)) = self.tree_fan_pressure() {
            return pressure;
        }
        let leaves = self.circuit.carrying_leaves();
        leaves.iter().map(|&leaf| paths[leaf]).sum::<f64>() / leaves.len().max(1) as f64
    }

    /// The head that is left over or lacking at each open end, and across each cut edge.
    pub(super) fn path_gaps(&self, paths: &[f64], driving: f64) -> Vec<PressureGap> {
        let leaves = self.circuit.carrying_leaves();
        let mut gaps = Vec::with_capacity(leaves.len());
        for &slot in leaves {
            let is_held = self.held_outlets.get(slot).is_some_and(Option::is_some);
            if !is_held && !self.circuit.is_meshed(slot) {
                gaps.push(PressureGap { slot, pressure: paths[slot] - driving });
            }
        }

        let Some(mesh) = &self.circuit.mesh else { return gaps };
        for edge in &mesh.cut_edges {
            let pressure = match self.cut_edge_lack(edge, paths, None) {
                CutEdgeLack::Pressure { rise, .. } => rise,
                CutEdgeLack::Flow(_) => 0.0,
            };
            gaps.push(PressureGap { slot: edge.first.slot, pressure });
        }
        gaps
    }

    /// See [`Residuals::flow_gap`]. In a plain tree, it is the change that the fan's flow needs.
    pub(super) fn flow_gap(&self) -> f64 {
        let Some(mesh) = &self.circuit.mesh else {
            return match self.held_flow() {
                Some(held) if self.circuit.carries_air(0) => held - self.unknowns.top_flow(self.circuit, 0),
                _ => 0.0,
            };
        };

        let mut largest: f64 = 0.0;
        for edge in &mesh.cut_edges {
            let mut gap = self.flow_mismatch(edge).abs();
            if let CutEdgeLack::Flow(lack) = self.cut_edge_lack(edge, &self.losses.paths, None) {
                gap += lack.abs();
            }
            largest = largest.max(gap);
        }
        largest
    }

    /// The flow against which the flow gap is judged.
    fn flow_scale(&self) -> f64 {
        let Some(mesh) = &self.circuit.mesh else { return self.unknowns.top_flow(self.circuit, 0).abs() };
        mesh.fan_edges().iter().map(|edge| self.end_flow(edge.first).abs()).fold(MIN_FLOW_SCALE, f64::max)
    }

    /// What a cut edge lacks. A fan's curve is replaced by its tangent at `tangent_flow`, or else at the present flow.
    pub(super) fn cut_edge_lack(&self, edge: &CutEdge, paths: &[f64], tangent_flow: Option<f64>) -> CutEdgeLack {
        let rise = self.rise_across(edge, paths);
        let Some(fan) = edge.fan else { return CutEdgeLack::Pressure { rise: -rise, slope: 0.0 } };

        let flow = self.end_flow(edge.first);
        match self.fan_modes[fan] {
            FanMode::HoldsFlow(held) => CutEdgeLack::Flow(held - flow),
            FanMode::GivesPressure(pressure) => CutEdgeLack::Pressure { rise: pressure - rise, slope: 0.0 },
            FanMode::OwnPressure => {
                let tangent_flow = tangent_flow.unwrap_or(flow);
                let (pressure, slope) = self.circuit.fan_pressure_and_slope(fan, tangent_flow).unwrap_or_default();
                CutEdgeLack::Pressure { rise: pressure + slope * (flow - tangent_flow) - rise, slope }
            }
        }
    }

    /// How far the flow at a cut edge's first end is above the flow at its second end.
    pub(super) fn flow_mismatch(&self, edge: &CutEdge) -> f64 {
        edge.second.map_or(0.0, |second| self.end_flow(edge.first) - self.end_flow(second))
    }

    /// The flow through a cut edge, as one of its ends has it.
    pub(super) fn end_flow(&self, end: CutEnd) -> f64 {
        if end.is_top {
            end.flow_sign * self.unknowns.top_flow(self.circuit, end.slot)
        } else {
            end.flow_sign * self.unknowns.bottom_flow(self.circuit, end.slot)
        }
    }

    pub(super) fn end_head(&self, end: CutEnd, paths: &[f64]) -> f64 {
        if end.is_top { self.unknowns.heads[end.tree] } else { -paths[end.slot] }
    }

    /// The rise in total pressure across a cut edge.
    pub(super) fn rise_across(&self, edge: &CutEdge, paths: &[f64]) -> f64 {
        edge.ends().map(|end| end.rise_sign * self.end_head(end, paths)).sum()
    }
}
