//! One drawing three ways: plain tees, dampers and separators.
//!
//! The variants are compared at one total flow: the design total, unless the source holds another.

use airsplit_model::network::{ControlKind, Damper, Lock, SectionId, Setting, System};
use airsplit_model::note::{capitalised, name_list};
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::physics::tee::Leg;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Flow, Fraction, Power, Pressure, Units};
use strum::{IntoEnumIterator, VariantArray};

use super::balance::{Freedom, round_settings, settle};
use super::energy::EnergyUse;
use super::objection::Objection;
use super::profile::{Causes, trunk_end, trunk_start};
use super::{Failure, Verdict, energy, percent};
use crate::solver::{Circuit, Solved, Solver};

pub const PATHS_REMARK: &str = "The two paths are design sums. The trunk path follows the runs to the last outlet.";
pub const SAME_TOTAL: &str =
    "Every variant holds the same flow, with clean or dirty filters, whatever speed the fan is set to now.";

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum Variant {
    Tees,
    Dampers,
    Separators,
}

impl Variant {
    /// One result for each variant, in their order.
    pub fn each<T>(mut result: impl FnMut(Self) -> T) -> [T; Self::VARIANTS.len()] {
        std::array::from_fn(|index| result(Self::VARIANTS[index]))
    }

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

/// What one variant comes to. It keeps no system or circuit, so that three of them cost little memory.
#[derive(Clone, Debug)]
pub struct Built {
    settings: Vec<(SectionId, Setting)>,
    /// By [`SectionId::index`].
    flows: Vec<Flow>,
    pub source_pressure: Pressure,
    pub air_power: Power,
    /// By [`Filters`], with the fans at the speed that holds the flow. A system with no filter has only the first.
    pub energy: [Option<EnergyUse>; 2],
    pub verdict: Verdict,
    /// Design sum along the runs, from the start of the fan's duct to the last outlet.
    pub trunk_path: Pressure,
    /// The largest design sum.
    pub critical_path: Pressure,
    /// Of the trunk path's design sum.
    pub causes: Causes,
    objection: Option<Objection>,
    /// With the same settings and the project's fan or fixed pressure, if it has one.
    pub driven: Option<Result<Driven, Failure>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Driven {
    pub flow: Flow,
    pub pressure: Pressure,
    pub worst_deviation: Fraction,
    objection: Option<Objection>,
}

/// The separators, balanced under one law.
#[derive(Clone, Copy, Debug)]
pub struct UnderLaw {
    pub law: SeparatorLaw,
    pub source_pressure: Pressure,
    pub trunk_path: Pressure,
    pub critical_path: Pressure,
    pub worst_deviation: Fraction,
    pub air_power: Power,
    /// The worst deviation if this law is true, but the plates are set by the project's law.
    pub as_set: Option<Fraction>,
}

impl Built {
    pub fn flow(&self, id: SectionId) -> Flow {
        self.flows[id.index()]
    }

    /// The drawing that it was built from, with this variant's controls in place of its own.
    pub fn system(&self, drawing: &System) -> System {
        let mut system = drawing.clone();
        for &(id, _) in self.settings.iter().filter(|(_, setting)| setting.kind() == ControlKind::Separator) {
            system.make_room_for_plate(id);
        }
        system.remove_controls();
        // A damper that stays keeps its kind and its place.
        for &(id, _) in self.settings.iter().filter(|(_, setting)| setting.kind() == ControlKind::Damper) {
            system.network[id].damper = drawing.network[id].damper.map(|it| Damper { lock: Lock::Free, ..it });
        }
        self.settings.iter().for_each(|&(id, setting)| system.network[id].set(setting));
        if system != *drawing {
            system.retire_readings();
        }
        system
    }

    pub fn worst_deviation(&self) -> Fraction {
        Fraction(self.verdict.worst_error.0.abs())
    }
}

#[derive(Clone, Debug)]
pub struct Comparison {
    /// In the order of [`Variant::VARIANTS`].
    pub variants: [Result<Built, Failure>; 3],
    /// The project's law first. Empty if there is no separator variant.
    pub laws: Vec<UnderLaw>,
    /// Whether the pressures leave out the losses within an air handler.
    pub is_external: bool,
}

/// The drawing without controls, and with a source that holds the flow of the comparison.
fn bare_circuit(drawing: &System, law: SeparatorLaw) -> Result<Circuit, Failure> {
    let mut circuit = Circuit::without_controls(drawing, law).ok_or(Failure::EMPTY)?;
    circuit.find_open();
    circuit.hold_design()?;
    Ok(circuit)
}

fn worst_deviation(drawing: &System, solved: &Solved) -> Fraction {
    Fraction(Verdict::of_flows(solved, drawing.shared.tolerance).worst_error.0.abs())
}

/// The flow of all the fans, and the pressure that gives their air power at that flow.
fn whole_duty(drawing: &System, solved: &Solved) -> (Flow, Pressure) {
    let flow = energy::air_flow(drawing, &solved.circuit, &solved.solution);
    let share = if flow.0 > 0.0 { solved.total_flow() / flow } else { 1.0 };
    (flow, solved.source_pressure() * share)
}

/// Gives the fans that were made to hold their flows their own curves and pressures again.
fn release_fans(drawing: &System, circuit: &mut Circuit) {
    for drive in &mut circuit.fans {
        drive.source = drawing.network.source(drive.section).unwrap_or_default();
    }
}

/// At the flow of the comparison, with settings that were found in another way.
fn solve_as_set(drawing: &System, built: &Built, law: SeparatorLaw) -> Option<Solved> {
    let mut circuit = bare_circuit(drawing, law).ok()?;
    built.settings.iter().for_each(|&(id, setting)| circuit.place_at(id, setting));
    circuit.find_open();
    super::solve_circuit(circuit).ok()
}

fn add_energy_with_other_filters(drawing: &System, built: &mut Built) {
    let filters = drawing.shared.case.filters.other();
    let other = drawing.with_filters(filters);
    built.energy[filters as usize] = solve_as_set(&other, built, drawing.shared.separator_law).map(|mut solved| {
        release_fans(drawing, &mut solved.circuit);
        EnergyUse::held(&other, &solved.circuit, &solved.solution)
    });
}

fn driven(drawing: &System, circuit: Circuit) -> Result<Driven, Failure> {
    let solved = super::solve_circuit(circuit)?;
    let worst_deviation = worst_deviation(drawing, &solved);
    let (flow, pressure) = whole_duty(drawing, &solved);
    Ok(Driven { flow, pressure, worst_deviation, objection: Objection::to(drawing, &solved) })
}

fn under_law(drawing: &System, own: &Built, law: SeparatorLaw, progress: &Progress) -> Option<UnderLaw> {
    let figures = |built: &Built, as_set: Option<Fraction>| UnderLaw {
        law,
        source_pressure: built.source_pressure,
        trunk_path: built.trunk_path,
        critical_path: built.critical_path,
        worst_deviation: built.worst_deviation(),
        air_power: built.air_power,
        as_set,
    };
    if law == drawing.shared.separator_law {
        return Some(figures(own, Some(own.worst_deviation())));
    }
    let as_set = solve_as_set(drawing, own, law).map(|solved| worst_deviation(drawing, &solved));
    Some(figures(&build(drawing, Variant::Separators, law, progress).ok()?, as_set))
}

pub(super) fn build(
    drawing: &System,
    variant: Variant,
    law: SeparatorLaw,
    progress: &Progress,
) -> Result<Built, Failure> {
    let network = &drawing.network;
    let mut circuit = bare_circuit(drawing, law)?;
    let mut settings: Vec<(SectionId, Setting)> = Vec::new();
    if let Some(kind) = variant.control() {
        let places = drawing.places_for(kind);
        if places.is_empty() {
            let reason = if kind == ControlKind::Damper {
                "Every outlet has a regulator, and needs no damper."
            } else {
                drawing.no_place_for_separators()
            };
            return Err(Failure::Unsuitable(reason));
        }
        let free = Freedom::only(kind, &places, &circuit);
        settle(&mut circuit, &free, drawing.shared.tolerance, progress)?;
        settings = round_settings(&mut circuit, &free);
    }
    circuit.find_open();
    let mut solved = super::solve_circuit(circuit)?;
    let mut flows = vec![Flow(0.0); network.id_bound()];
    network.ids().for_each(|id| flows[id.index()] = solved.flow(id));
    let (source_pressure, air_power, verdict) =
        (whole_duty(drawing, &solved).1, solved.air_power(), Verdict::of_flows(&solved, drawing.shared.tolerance));
    let objection = Objection::to(drawing, &solved);
    let held = std::mem::replace(&mut solved.solution, Solver::default().design(&solved.circuit)?);
    release_fans(drawing, &mut solved.circuit);
    let mut energy: [Option<EnergyUse>; 2] = [None; 2];
    let used = EnergyUse::held(drawing, &solved.circuit, &held);
    energy[used.filters.unwrap_or_default() as usize] = Some(used);
    let last = trunk_end(network, &solved, trunk_start(drawing).ok_or(Failure::EMPTY)?);
    let causes = Causes::along(network, &solved, last);
    Ok(Built {
        settings,
        flows,
        source_pressure,
        air_power,
        energy,
        objection,
        verdict,
        trunk_path: causes.values().into_iter().sum(),
        critical_path: whole_duty(drawing, &solved).1 + solved.circuit.wind,
        causes,
        driven: drawing.is_driven_by_pressure().then(|| driven(drawing, solved.circuit)),
    })
}

impl Comparison {
    pub fn of(drawing: &System, progress: &Progress) -> Result<Self, Failure> {
        super::compile_designed(drawing)?;
        let mut fitted = drawing.clone();
        for id in drawing.places_for(ControlKind::Separator) {
            fitted.make_room_for_plate(id);
        }
        let drawing = &fitted;
        let mut variants = Variant::each(|variant| build(drawing, variant, drawing.shared.separator_law, progress));
        if drawing.has_filters() {
            variants.iter_mut().flatten().for_each(|built| add_energy_with_other_filters(drawing, built));
        }
        let others =
            [SeparatorLaw::Paper, SeparatorLaw::Plate].into_iter().filter(|&law| law != drawing.shared.separator_law);
        let laws: Vec<UnderLaw> = match &variants[Variant::Separators as usize] {
            Ok(own) => {
                let all = std::iter::once(drawing.shared.separator_law).chain(others);
                all.filter_map(|law| under_law(drawing, own, law, progress)).collect()
            }
            Err(_) => Vec::new(),
        };
        progress.reach(1.0)?;
        Ok(Self { variants, laws, is_external: drawing.duty_is_external() })
    }

    pub fn get(&self, variant: Variant) -> Option<&Built> {
        self.variants[variant as usize].as_ref().ok()
    }

    pub fn under(&self, law: SeparatorLaw) -> Option<&UnderLaw> {
        self.laws.iter().find(|under| under.law == law)
    }

    /// How far the separator laws disagree.
    pub fn law_sentence(&self, units: Units) -> Option<String> {
        let name = |law: SeparatorLaw| match law {
            SeparatorLaw::Paper => "the paper's law (one tested geometry)",
            SeparatorLaw::Plate => "the plate law (simulated, not measured)",
            SeparatorLaw::Table => "your own table",
        };
        let needs = |under: &UnderLaw| format!("{} by {}", units.show(under.source_pressure), name(under.law));
        let needs: Vec<String> = self.laws.iter().map(needs).collect();
        let worst =
            self.laws.iter().skip(1).filter_map(|under| under.as_set).reduce(|a, b| if b > a { b } else { a })?;
        Some(format!(
            "Separators need {}. The settings follow the first law; by {}, they would leave an outlet {} off. \
             Confirm them by measurement.",
            needs.join(" and "),
            if needs.len() == 2 { "the second" } else { "another" },
            units.show(worst)
        ))
    }

    /// Why a variant is missing or incomplete.
    pub fn remarks(&self, drawing: &System, units: Units) -> Vec<String> {
        let missing = |(variant, built): (Variant, &Result<Built, Failure>)| -> Option<String> {
            Some(format!("No result for {}. {}", variant.key(), built.as_ref().err()?.message(drawing, units)))
        };
        let mut remarks: Vec<String> = Variant::iter().zip(&self.variants).filter_map(missing).collect();
        for variant in Variant::iter() {
            if let Some(Err(failure)) = self.get(variant).and_then(|built| built.driven.as_ref()) {
                let cause = failure.message(drawing, units);
                remarks.push(format!("No result for {} with the present source. {cause}", variant.key()));
            }
        }
        if self.get(Variant::Separators).is_some() {
            let network = &drawing.network;
            let bare: Vec<SectionId> = network
                .ids()
                .filter(|&id| network.leg(id) == Some(Leg::Branch) && drawing.separator_obstacle(id).is_some())
                .collect();
            if !bare.is_empty() {
                remarks.push(format!("No separator fits at {}, so those tees stay plain.", name_list(drawing, &bare)));
            }
        }
        remarks
    }

    /// The trade-off, in one sentence.
    pub fn sentence(&self, drawing: &System, units: Units) -> String {
        let clause = |variant: Variant| -> Option<String> {
            let built = self.get(variant)?;
            let (name, pressure) = (variant.name().to_lowercase(), units.show(built.source_pressure));
            let extra = match self.get(Variant::Tees).map(|tees| built.air_power / tees.air_power) {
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
        let mut sentence = Variant::iter().filter_map(clause).collect::<Vec<String>>().join("; ");
        if !sentence.is_empty() && drawing.is_driven_by_pressure() {
            sentence.insert_str(0, "at the design flow, ");
        }
        let sentence =
            if sentence.is_empty() { "No variant could be solved".to_owned() } else { capitalised(sentence) };
        let driven = |built: &Built| built.driven.as_ref()?.as_ref().ok()?.objection;
        let sentence = match self.variants.iter().flatten().find_map(|built| built.objection.or(driven(built))) {
            Some(objection) => format!("{sentence}. But {}.", objection.clause(drawing, units)),
            None => sentence + ".",
        };
        if self.is_external { format!("{sentence} {}", energy::EXTERNAL) } else { sentence }
    }
}
