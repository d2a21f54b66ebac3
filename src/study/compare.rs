//! One drawing three ways: plain tees, dampers and separators.

use super::balance::{Freedom, round_settings, settle};
use super::profile::{Causes, trunk_end};
use super::{Failure, Progress, Verdict, percent};
use crate::network::{ControlKind, Network, Project, SectionId, Setting};
use crate::physics::tee::Leg;
use crate::solver::{Circuit, Solved, Solver};
use crate::units::{Flow, Fraction, Power, Pressure, Units};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    Tees,
    Dampers,
    Separators,
}

impl Variant {
    pub const ALL: [Self; 3] = [Self::Tees, Self::Dampers, Self::Separators];

    fn control(self) -> Option<ControlKind> {
        match self {
            Self::Tees => None,
            Self::Dampers => Some(ControlKind::Damper),
            Self::Separators => Some(ControlKind::Separator),
        }
    }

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

/// What one variant comes to. It keeps no project or circuit, so that three of them cost little memory.
#[derive(Clone, Debug)]
pub struct Built {
    settings: Vec<(SectionId, Setting)>,
    /// By [`SectionId::index`].
    flows: Vec<Flow>,
    pub source_pressure: Pressure,
    pub air_power: Power,
    pub verdict: Verdict,
    /// Design sum along the runs to the last outlet.
    pub trunk_path: Pressure,
    /// The largest design sum.
    pub critical_path: Pressure,
    /// Of the trunk path's design sum.
    pub causes: Causes,
}

impl Built {
    pub fn flow(&self, id: SectionId) -> Flow {
        self.flows[id.index()]
    }

    /// The drawing that it was built from, with this variant's controls in place of its own.
    pub fn project(&self, drawing: &Project) -> Project {
        let mut project: Project = drawing.clone();
        project.remove_controls();
        self.settings.iter().for_each(|&(id, setting)| project.network[id].set(setting));
        if project != *drawing {
            project.clear_readings();
        }
        project
    }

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
    let network: &Network = &drawing.network;
    let mut circuit: Circuit = Circuit::without_controls(drawing).ok_or(Failure::EMPTY)?;
    let mut settings: Vec<(SectionId, Setting)> = Vec::new();
    if let Some(kind) = variant.control() {
        let places: Vec<SectionId> = drawing.places_for(kind);
        if places.is_empty() {
            return Err(Failure::Unsuitable(drawing.no_place_for_separators()));
        }
        let free: Freedom = Freedom::only(kind, &places, &circuit);
        settle(&mut circuit, &free, progress)?;
        settings = round_settings(&mut circuit, &free);
    }
    circuit.find_open();
    let mut solved: Solved = super::solve_circuit(circuit)?;
    let mut flows: Vec<Flow> = vec![Flow(0.0); network.id_bound()];
    network.ids().for_each(|id| flows[id.index()] = solved.flow(id));
    let (source_pressure, air_power, verdict): (Pressure, Power, Verdict) =
        (solved.source_pressure(), solved.air_power(), Verdict::of(&solved, drawing.tolerance));
    solved.solution = Solver::default().design(&solved.circuit);
    let last: SectionId = trunk_end(network, &solved, solved.circuit.id(0));
    Ok(Built {
        settings,
        flows,
        source_pressure,
        air_power,
        verdict,
        trunk_path: solved.path(last),
        critical_path: solved.solution.driving,
        causes: Causes::along(network, &solved, last),
    })
}

impl Comparison {
    pub fn of(drawing: &Project, progress: &Progress) -> Result<Self, Failure> {
        drawing.network.root().ok_or(Failure::EMPTY)?;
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
        if self.get(Variant::Separators).is_some() {
            let network: &Network = &drawing.network;
            let bare: Vec<SectionId> = network
                .ids()
                .filter(|&id| network.leg(id) == Some(Leg::Branch) && drawing.separator_obstacle(id).is_some())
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
    pub fn sentence(&self, drawing: &Project, units: Units) -> String {
        let clause = |variant: Variant| -> Option<String> {
            let built: &Built = self.get(variant)?;
            let (name, pressure): (String, String) = (variant.name().to_lowercase(), units.show(built.source_pressure));
            let extra: String = match self.get(Variant::Tees).map(|tees| built.air_power / tees.air_power) {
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
                    drawing.network[built.verdict.worst].name,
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
