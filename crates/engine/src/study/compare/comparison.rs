//! Builds every variant of a drawing, and the separators under each of their laws.

use airsplit_model::network::{ControlKind, System};
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Fraction, Power, Pressure};

use super::built::{BalancedVariant, build_variant};
use super::variant::Variant;
use crate::study::calculation::{Failure, compile_designed};
use crate::study::flows::deviation::FlowErrors;
use crate::study::{compile, solve_circuit};

#[derive(Clone, Debug)]
pub struct Comparison {
    /// One entry for each [`Variant`], in their order.
    pub variants: [Result<BalancedVariant, Failure>; 3],
    /// The project's own law comes first. The list is empty if the drawing can have no separators.
    pub laws: Vec<SeparatorsUnderLaw>,
    /// Whether the pressures leave out the losses within an air handler.
    pub is_external: bool,
    /// Each case that runs, with each variant's worst deviation in it. The list is empty if there is only one case.
    pub by_case: Vec<(usize, [Option<Fraction>; 3])>,
}

/// The figures of the separators, when they are balanced under one law.
#[derive(Clone, Copy, Debug)]
pub struct SeparatorsUnderLaw {
    pub law: SeparatorLaw,
    pub source_pressure: Pressure,
    pub trunk_path: Pressure,
    pub critical_path: Pressure,
    pub worst_deviation: Fraction,
    pub air_power: Power,
    /// The worst deviation if this law is true, but the plates are set by the project's law.
    pub deviation_as_set: Option<Fraction>,
}

impl SeparatorsUnderLaw {
    fn new(law: SeparatorLaw, built: &BalancedVariant, as_set: Option<Fraction>) -> Self {
        Self {
            law,
            source_pressure: built.source_pressure,
            trunk_path: built.trunk_path,
            critical_path: built.critical_path,
            worst_deviation: built.worst_deviation(),
            air_power: built.air_power,
            deviation_as_set: as_set,
        }
    }
}

impl Comparison {
    pub fn of(drawing: &System, progress: &Progress) -> Result<Self, Failure> {
        compile_designed(drawing)?;
        let mut drawing = drawing.clone();
        for branch in drawing.places_for(ControlKind::Separator) {
            drawing.shorten_plate_to_fit(branch);
        }

        let mut variants =
            Variant::each(|variant| build_variant(&drawing, variant, drawing.shared.separator_law, progress));
        if drawing.has_filters() {
            for built in variants.iter_mut().flatten() {
                built.add_energy_with_other_filters(&drawing);
            }
        }
        let laws = match &variants[Variant::Separators as usize] {
            Ok(separators) => under_each_law(&drawing, separators, progress),
            Err(_) => Vec::new(),
        };

        // If the user cancelled while a variant was built, the whole comparison is cancelled here.
        progress.report(1.0)?;
        let by_case = in_each_case(&drawing, &variants);
        Ok(Self { variants, by_case, laws, is_external: drawing.duty_is_external() })
    }

    pub fn get(&self, variant: Variant) -> Option<&BalancedVariant> {
        self.variants[variant as usize].as_ref().ok()
    }

    pub fn under_law(&self, law: SeparatorLaw) -> Option<&SeparatorsUnderLaw> {
        self.laws.iter().find(|under| under.law == law)
    }
}

/// `separators` were built under the project's law. Any other law that gives no result is left out.
fn under_each_law(drawing: &System, separators: &BalancedVariant, progress: &Progress) -> Vec<SeparatorsUnderLaw> {
    let own_law = drawing.shared.separator_law;
    let mut laws = vec![SeparatorsUnderLaw::new(own_law, separators, Some(separators.worst_deviation()))];
    for law in [SeparatorLaw::Paper, SeparatorLaw::Plate] {
        if law == own_law {
            continue;
        }
        let Ok(built) = build_variant(drawing, Variant::Separators, law, progress) else { continue };
        let solved = separators.solve_with_same_settings(drawing, law);
        let as_set = solved.map(|solved| FlowErrors::calculated(&solved, drawing.shared.tolerance).largest());
        laws.push(SeparatorsUnderLaw::new(law, &built, as_set));
    }
    laws
}

/// Runs every case with each variant's settings as they are, to show how well the variant holds its balance.
fn in_each_case(
    drawing: &System,
    variants: &[Result<BalancedVariant, Failure>; 3],
) -> Vec<(usize, [Option<Fraction>; 3])> {
    if !drawing.shared.has_several_cases() {
        return Vec::new();
    }
    let systems = variants.each_ref().map(|built| Some(built.as_ref().ok()?.system(drawing)));
    let worst_in = |system: &Option<System>, case: usize| {
        let mut circuit = compile(&system.as_ref()?.in_case(case)).ok()?;
        circuit.hold_design_flows().ok()?;
        Some(FlowErrors::calculated(&solve_circuit(circuit).ok()?, drawing.shared.tolerance).largest())
    };
    drawing.shared.running_cases().map(|case| (case, systems.each_ref().map(|system| worst_in(system, case)))).collect()
}
