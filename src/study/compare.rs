//! One drawing three ways: plain tees, dampers and separators.

use super::balance::{Mismatch, balance};
use super::profile::{Causes, trunk_end};
use super::{Failure, Progress, Verdict, percent};
use crate::network::{ControlKind, Network, Project, SectionId};
use crate::physics::tee::Leg;
use crate::solver::{Calculation, Solution, Solved, Solver};
use crate::units::{Fraction, Pressure, Units};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    Tees,
    Dampers,
    Separators,
}

impl Variant {
    pub const ALL: [Self; 3] = [Self::Tees, Self::Dampers, Self::Separators];

    pub fn key(self) -> &'static str {
        match self {
            Self::Tees => "tees",
            Self::Dampers => "dampers",
            Self::Separators => "separators",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Tees => "Plain tees",
            Self::Dampers => "Dampers",
            Self::Separators => "Separators",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Built {
    pub project: Project,
    pub solved: Solved,
    pub verdict: Verdict,
    /// Design sum along the runs to the last outlet.
    pub trunk_path: Pressure,
    /// The largest design sum.
    pub critical_path: Pressure,
    /// Of the trunk path's design sum.
    pub causes: Causes,
}

impl Built {
    pub fn worst_deviation(&self) -> Fraction {
        Fraction(self.verdict.worst_error.0.abs())
    }
}

#[derive(Clone, Debug)]
pub struct Comparison {
    /// In the order of [`Variant::ALL`].
    pub variants: [Result<Built, Failure>; 3],
}

fn build(drawing: &Project, variant: Variant, progress: &Progress) -> Result<Built, Failure> {
    let mut project: Project = drawing.clone();
    project.remove_controls();
    let mut solved: Solved = match variant {
        Variant::Tees => super::solve(&project)?,
        Variant::Dampers => {
            project.fit_everywhere(ControlKind::Damper);
            balance(&mut project, Mismatch::KeepSource, progress)?.solved
        }
        Variant::Separators if project.fit_everywhere(ControlKind::Separator) > 0 => {
            balance(&mut project, Mismatch::KeepSource, progress)?.solved
        }
        Variant::Separators => return Err(Failure::Unsuitable(project.no_place_for_separators())),
    };
    let design: Solution = Solver::default().design(&solved.circuit);
    let actual: Solution = std::mem::replace(&mut solved.solution, design);
    let last: SectionId = trunk_end(&project.network, &solved, solved.circuit.id(0));
    let (trunk_path, critical_path, causes) =
        (solved.path(last), solved.solution.driving, Causes::along(&project.network, &solved, last));
    let solved: Solved = Solved { solution: actual, calculation: Calculation::Solve, ..solved };
    Ok(Built { verdict: Verdict::of(&solved, project.tolerance), project, solved, trunk_path, critical_path, causes })
}

impl Comparison {
    pub fn of(drawing: &Project, progress: &Progress) -> Result<Self, Failure> {
        super::compile(drawing)?;
        let variants: [Result<Built, Failure>; 3] = Variant::ALL.map(|variant| build(drawing, variant, progress));
        progress.reach(1.0)?;
        Ok(Self { variants })
    }

    pub fn get(&self, variant: Variant) -> Option<&Built> {
        self.variants[variant as usize].as_ref().ok()
    }

    /// Why a variant is missing or incomplete.
    pub fn remarks(&self, drawing: &Project, units: Units) -> Vec<String> {
        let missing = |(variant, built): (Variant, &Result<Built, Failure>)| -> Option<String> {
            Some(format!("No result for {}. {}", variant.key(), built.as_ref().err()?.message(drawing, units)))
        };
        let mut remarks: Vec<String> = Variant::ALL.into_iter().zip(&self.variants).filter_map(missing).collect();
        if let Some(built) = self.get(Variant::Separators) {
            let network: &Network = &built.project.network;
            let bare: Vec<SectionId> = network
                .ids()
                .filter(|&id| network.leg(id) == Some(Leg::Branch) && network[id].inlet.separator.is_none())
                .collect();
            if !bare.is_empty() {
                remarks.push(format!(
                    "No separator fits at {}, so those tees stay plain.",
                    super::notes::name_list(drawing, &bare)
                ));
            }
        }
        remarks
    }

    /// The trade-off, in one sentence.
    pub fn sentence(&self, units: Units) -> String {
        let clause = |variant: Variant| -> Option<String> {
            let built: &Built = self.get(variant)?;
            let (name, pressure): (String, String) =
                (variant.name().to_lowercase(), units.show(built.solved.source_pressure()));
            let extra: String =
                match self.get(Variant::Tees).map(|tees| built.solved.air_power() / tees.solved.air_power()) {
                    Some(ratio) if variant != Variant::Tees && ratio.is_finite() && ratio > 0.0 => {
                        format!(" ({ratio:.1} times the air power)")
                    }
                    _ => String::new(),
                };
            Some(match built.verdict.is_balanced() {
                true if variant == Variant::Tees => format!("{name} are already within tolerance at {pressure}"),
                true => format!("{name} balance it at {pressure}{extra}"),
                false => format!(
                    "{name} leave {} at {} for {pressure}{extra}",
                    built.project.network[built.verdict.worst].name,
                    percent(built.verdict.worst_error)
                ),
            })
        };
        let mut sentence: String = Variant::ALL.into_iter().filter_map(clause).collect::<Vec<String>>().join("; ");
        match sentence.get_mut(..1) {
            Some(first) => first.make_ascii_uppercase(),
            None => sentence.push_str("No variant could be solved"),
        }
        sentence + "."
    }
}
