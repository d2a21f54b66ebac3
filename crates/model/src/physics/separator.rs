//! Flow separators. A separator is a plate that reaches a distance b into a trunk of width B, and b/B is its *gate*.
//!
//! Here are the choice of law, and the laws that are tables against the gate: Kashurkin and Prokhorov's, which the
//! program calls the paper's law, and a user's own. The plate law is in [`super::plate`].
//!
//! ```text
//! run:      Δp = ζ_pass(b/B)·ρv²/2,     with the velocity in the gap beside the plate
//! branch:   Δp = ζ_branch(b/B)·ρv²/2,   with the branch's own velocity
//! ```
//!
//! The paper tested gates from 0.315 to 0.725, and 1, with a branch of 0.133 times the trunk's area. Between the rows
//! of a table, both coefficients are linear. The paper has a ζ_pass of 1.5 at a gate of 0.4, and 2.25 at 0.525:
//!
//! ```
//! # use airsplit_model::{physics::separator::{Gate, SeparatorTable}, units::*};
//! assert_eq!(fixed(SeparatorTable::paper().at(Gate(0.45)).pass.0, 2), "1.80");
//! ```

use std::sync::LazyLock;

use super::interpolate::along;
use super::provenance::{Basis, OutOfRange, Provenance, unless_covered};
use crate::units::{Area, Gap, Own, Ratio, Size, Zeta};

/// Where a separator's losses come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum SeparatorLaw {
    /// See [`super::plate`].
    Plate,
    /// Kashurkin and Prokhorov's table.
    Paper,
    /// The project's own table.
    Table,
}

impl SeparatorLaw {
    /// The word for it in options, schedules and result tables.
    pub fn key(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Plate => "plate",
            Self::Table => "table",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "Paper's law",
            Self::Plate => "Plate law",
            Self::Table => "Own table",
        }
    }

    /// What a reader of the results must know about this law.
    pub fn caveat(self) -> &'static str {
        match self {
            Self::Paper => {
                "Separator losses follow the paper's law: one tested geometry, with inferred branch coefficients. \
                 Simulations of a straight plate give other settings and another pressure, so confirm by measurement."
            }
            Self::Plate => {
                "Separator losses follow the plate law, which is simulated, not measured. An outlet's band is how far \
                 that law may be wrong about its flow. The paper's law gives other settings and another pressure, so \
                 confirm by measurement."
            }
            Self::Table => "Separator losses follow the project's own table.",
        }
    }
}

/// b/B: 0 shuts the branch, 1 shuts the run.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Gate(pub f64);

impl Gate {
    pub const FULL: Self = Self(1.0);

    /// The gate at which a plate of this length stands square to the trunk, or meets the far wall.
    pub fn widest(length: Size, trunk_width: Size) -> Self {
        Self((length / trunk_width).min(1.0))
    }

    /// The distance b.
    pub fn reach(self, trunk_width: Size) -> Size {
        trunk_width * self.0
    }

    /// Whether the tip of a plate of this length stands further upstream of its hinge than `clearance` allows.
    pub fn exceeds_clearance(self, length: Size, trunk_width: Size, clearance: Size) -> bool {
        let upstream = (length.0.powi(2) - self.reach(trunk_width).0.powi(2)).max(0.0).sqrt();
        upstream > clearance.0.max(0.0) + 1e-9
    }

    pub fn ratio(self) -> Ratio {
        Ratio(self.0)
    }
}

/// A separator's coefficients at one gate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SeparatorRow {
    pub gate: Gate,
    /// The loss of the air that passes the plate into the run.
    pub pass: Zeta<Gap>,
    pub branch: Zeta<Own>,
}

/// The rows are sorted by their gates, and every gate is above zero.
#[derive(Clone, Debug, PartialEq)]
pub struct SeparatorTable {
    rows: Vec<SeparatorRow>,
}

#[derive(serde::Deserialize)]
struct PaperRow {
    gate: f64,
    zeta_pass: f64,
    zeta_branch: f64,
    /// The branch's share of the air in the paper's design chart.
    share: f64,
}

/// Kashurkin and Prokhorov's data, as `assets/separator.ron` holds them.
#[derive(serde::Deserialize)]
struct PaperData {
    branch_to_trunk_area: f64,
    rows: Vec<PaperRow>,
}

static PAPER: LazyLock<PaperData> = LazyLock::new(|| {
    ron::from_str(include_str!("../../../../assets/separator.ron")).expect("the built-in table is tested")
});

/// The paper's design chart: the share Qb/Qc that it expects at each gate.
pub fn design_chart() -> impl Iterator<Item = (Gate, f64)> {
    PAPER.rows.iter().map(|row| (Gate(row.gate), row.share))
}

/// The gate that the paper's chart gives for a share Qb/Qc, with a straight line to zero below its first point.
pub(crate) fn chart_gate(share: f64) -> Gate {
    let mut gates = vec![0.0];
    let mut shares = vec![0.0];
    for row in &PAPER.rows {
        gates.push(row.gate);
        shares.push(row.share);
    }
    Gate(along(&shares, |index| gates[index], share))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TableError {
    #[error("a separator table needs 2 to 200 rows")]
    Count,
    #[error("every gate in a separator table must be above 0 and at most 1")]
    Gate,
    #[error("a gate appears twice in the separator table")]
    RepeatedGate,
    #[error("every ζ in a separator table must be above 0 and at most 1,000,000")]
    Zeta,
}

impl SeparatorTable {
    pub fn paper() -> Self {
        let row = |row: &PaperRow| SeparatorRow {
            gate: Gate(row.gate),
            pass: Zeta::new(row.zeta_pass),
            branch: Zeta::new(row.zeta_branch),
        };
        Self { rows: PAPER.rows.iter().map(row).collect() }
    }

    pub fn new(mut rows: Vec<SeparatorRow>) -> Result<Self, TableError> {
        rows.sort_by(|a, b| a.gate.0.total_cmp(&b.gate.0));
        let is_valid = |zeta: f64| zeta > 0.0 && zeta <= 1e6;
        if !(2..=200).contains(&rows.len()) {
            Err(TableError::Count)
        } else if !rows.iter().all(|row| (0.001..=1.0).contains(&row.gate.0)) {
            Err(TableError::Gate)
        } else if rows.windows(2).any(|pair| pair[0].gate == pair[1].gate) {
            Err(TableError::RepeatedGate)
        } else if !rows.iter().all(|row| is_valid(row.pass.0) && is_valid(row.branch.0)) {
            Err(TableError::Zeta)
        } else {
            Ok(Self { rows })
        }
    }

    pub fn rows(&self) -> &[SeparatorRow] {
        &self.rows
    }

    /// The coefficients at any gate. Past the last row they stay level.
    pub fn at(&self, gate: Gate) -> SeparatorRow {
        let above = self.rows.partition_point(|row| row.gate <= gate);
        if above == 0 {
            // As the gate closes, the run's loss falls to zero and the branch's grows without limit.
            let first = self.rows[0];
            let opening = gate.0 / first.gate.0;
            return SeparatorRow {
                gate,
                pass: Zeta::new(first.pass.0 * opening),
                branch: Zeta::new(first.branch.0 / (opening * opening)),
            };
        }

        let low = self.rows[above - 1];
        let Some(high) = self.rows.get(above) else { return SeparatorRow { gate, ..low } };
        let share = (gate.0 - low.gate.0) / (high.gate.0 - low.gate.0);
        SeparatorRow {
            gate,
            pass: Zeta::new(low.pass.0 + (high.pass.0 - low.pass.0) * share),
            branch: Zeta::new(low.branch.0 + (high.branch.0 - low.branch.0) * share),
        }
    }

    pub fn out_of_range(&self, gate: Gate) -> OutOfRange {
        let is_covered = self.rows[0].gate <= gate && gate <= self.rows[self.rows.len() - 1].gate;
        unless_covered(is_covered, "the gate is outside the project's separator table")
    }
}

/// Borda and Carnot's loss where the air that passes a capped tee's plate slows into a larger branch. It adds to the
/// paper's ζ, which is that of a narrow branch.
pub fn capped_widening(trunk: Area, branch: Area, gate: Gate) -> Zeta<Own> {
    Zeta::new((branch.0 / (gate.0 * trunk.0) - 1.0).max(0.0).powi(2))
}

/// The limit of the paper's tests that this tee passes, if any.
pub fn outside_paper(gate: Gate, branch_to_trunk_area: f64) -> OutOfRange {
    if (branch_to_trunk_area / PAPER.branch_to_trunk_area - 1.0).abs() > 0.1 {
        return Some("the separator was tested only with a branch of 0.133 times the trunk's area");
    }

    // The last row is the full gate. A gate found by balancing may lie a rounding error beyond the other rows.
    let rows = &PAPER.rows;
    let tested_gates = rows[0].gate - 0.005..=rows[rows.len() - 2].gate + 0.005;
    let is_tested = tested_gates.contains(&gate.0) || gate == Gate::FULL;
    unless_covered(is_tested, "the separator was tested only at b/B from 0.315 to 0.725, and 1")
}

pub fn pass_provenance(gate: Gate) -> Provenance {
    match outside_paper(gate, PAPER.branch_to_trunk_area) {
        None => Provenance::new(Basis::Measured, "Kashurkin and Prokhorov"),
        Some(_) => Provenance::new(Basis::Assumed, "continued from Kashurkin and Prokhorov's values"),
    }
}

pub fn branch_provenance(gate: Gate) -> Provenance {
    match gate {
        Gate::FULL => Provenance::new(Basis::Measured, "Kashurkin and Prokhorov"),
        _ => Provenance::new(Basis::Inferred, "from the equal flows in Kashurkin and Prokhorov's example"),
    }
}
