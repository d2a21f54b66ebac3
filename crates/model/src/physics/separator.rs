//! Flow separators: a plate that reaches b into a trunk of width B. Here are the choice of law, and the laws that are
//! tables: Kashurkin and Prokhorov's, and a user's own.

use std::sync::LazyLock;

use super::provenance::{Basis, OutOfRange, Provenance};
use crate::units::{Area, Gap, Own, Ratio, Size, Zeta};

/// Where a separator's losses come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum SeparatorLaw {
    /// See [`super::plate`].
    Plate,
    Paper,
    /// The project's own.
    Table,
}

impl SeparatorLaw {
    /// As options, schedules and result tables spell it.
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

    pub fn caveat(self) -> &'static str {
        match self {
            Self::Paper => {
                "Separator losses follow the paper's law: one tested geometry, with inferred branch coefficients. \
                 Simulations of a straight plate give other settings and another pressure, so confirm by measurement."
            }
            Self::Plate => {
                "Separator losses follow the plate law, which is simulated, not measured. The paper's law gives other \
                 settings and another pressure, so confirm by measurement."
            }
            Self::Table => "Separator losses follow the project's own table.",
        }
    }
}

/// b/B: 0 shuts the branch, 1 shuts the run.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Gate(pub f64);

impl Gate {
    /// Where a plate this long stands square to the trunk, or meets the far wall.
    pub fn widest(length: Size, trunk_width: Size) -> Self {
        Self((length / trunk_width).min(1.0))
    }
    pub const FULL: Self = Self(1.0);

    pub fn reach(self, trunk_width: Size) -> Size {
        trunk_width * self.0
    }

    /// Whether the tip of a plate this long stands further upstream of its hinge than `room`.
    pub fn needs_more_room(self, length: Size, trunk_width: Size, room: Size) -> bool {
        (length.0.powi(2) - self.reach(trunk_width).0.powi(2)).max(0.0).sqrt() > room.0.max(0.0) + 1e-9
    }

    pub fn ratio(self) -> Ratio {
        Ratio(self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    pub gate: Gate,
    pub pass: Zeta<Gap>,
    pub branch: Zeta<Own>,
}

/// Rows by rising gate, all above zero.
#[derive(Clone, Debug, PartialEq)]
pub struct SeparatorTable {
    rows: Vec<Row>,
}

#[derive(serde::Deserialize)]
struct PaperRow {
    gate: f64,
    zeta_pass: f64,
    zeta_branch: f64,
    share: f64,
}

#[derive(serde::Deserialize)]
struct Paper {
    branch_to_trunk_area: f64,
    rows: Vec<PaperRow>,
}

static PAPER: LazyLock<Paper> = LazyLock::new(|| {
    ron::from_str(include_str!("../../../../assets/separator.ron")).expect("the built-in table is tested")
});

/// The paper's design chart: the share Qb/Qc that it expects at each gate.
pub fn design_chart() -> impl Iterator<Item = (Gate, f64)> {
    PAPER.rows.iter().map(|row| (Gate(row.gate), row.share))
}

/// The gate that the paper's chart gives for a share Qb/Qc, with a straight line to zero below its first point.
pub fn chart_gate(share: f64) -> Gate {
    let (gates, shares): (Vec<f64>, Vec<f64>) =
        std::iter::once((0.0, 0.0)).chain(design_chart().map(|(gate, share)| (gate.0, share))).unzip();
    Gate(super::interpolate::along(&shares, |index| gates[index], share))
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
        let row = |row: &PaperRow| -> Row {
            Row { gate: Gate(row.gate), pass: Zeta::new(row.zeta_pass), branch: Zeta::new(row.zeta_branch) }
        };
        Self { rows: PAPER.rows.iter().map(row).collect() }
    }

    pub fn new(mut rows: Vec<Row>) -> Result<Self, TableError> {
        rows.sort_by(|a, b| a.gate.0.total_cmp(&b.gate.0));
        let is_sound = |zeta: f64| -> bool { zeta > 0.0 && zeta <= 1e6 };
        if !(2..=200).contains(&rows.len()) {
            Err(TableError::Count)
        } else if !rows.iter().all(|row| (0.001..=1.0).contains(&row.gate.0)) {
            Err(TableError::Gate)
        } else if rows.windows(2).any(|pair| pair[0].gate == pair[1].gate) {
            Err(TableError::RepeatedGate)
        } else if !rows.iter().all(|row| is_sound(row.pass.0) && is_sound(row.branch.0)) {
            Err(TableError::Zeta)
        } else {
            Ok(Self { rows })
        }
    }

    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Infinite for the branch at gate 0.
    pub fn at(&self, gate: Gate) -> Row {
        let (pass, branch) = match self.rows.partition_point(|row| row.gate <= gate) {
            0 => {
                let first = self.rows[0];
                let opening = gate.0 / first.gate.0;
                (first.pass.0 * opening, first.branch.0 / (opening * opening))
            }
            above => {
                let (low, high) = (self.rows[above - 1], self.rows[above.min(self.rows.len() - 1)]);
                let share = if high.gate > low.gate { (gate.0 - low.gate.0) / (high.gate.0 - low.gate.0) } else { 0.0 };
                (low.pass.0 + (high.pass.0 - low.pass.0) * share, low.branch.0 + (high.branch.0 - low.branch.0) * share)
            }
        };
        Row { gate, pass: Zeta::new(pass), branch: Zeta::new(branch) }
    }

    pub fn out_of_range(&self, gate: Gate) -> OutOfRange {
        let covered = self.rows[0].gate <= gate && gate <= self.rows[self.rows.len() - 1].gate;
        if covered { None } else { Some("the gate is outside the project's separator table") }
    }
}

/// Borda and Carnot's loss where the air that passes a capped tee's plate slows into a larger branch. It adds to the
/// paper's ζ, which is that of a narrow branch.
pub fn capped_widening(trunk: Area, branch: Area, gate: Gate) -> Zeta<Own> {
    Zeta::new((branch.0 / (gate.0 * trunk.0) - 1.0).max(0.0).powi(2))
}

/// Where the paper's data end. A gate found by balancing may sit a rounding error beyond a row.
pub fn outside_paper(gate: Gate, branch_to_trunk_area: f64) -> OutOfRange {
    let rows: &[PaperRow] = &PAPER.rows;
    let tested: bool =
        (rows[0].gate - 0.005..=rows[rows.len() - 2].gate + 0.005).contains(&gate.0) || gate == Gate::FULL;
    if (branch_to_trunk_area / PAPER.branch_to_trunk_area - 1.0).abs() > 0.1 {
        Some("the separator was tested only with a branch of 0.133 times the trunk's area")
    } else {
        if tested { None } else { Some("the separator was tested only at b/B from 0.315 to 0.725, and 1") }
    }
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
