//! Fits the controls of one variant to a drawing, balances them, and keeps the figures that are compared.

use airsplit_model::network::{ControlKind, Damper, Lock, SectionId, Setting, System};
use airsplit_model::physics::damper;
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Flow, Fraction, Power, Pressure};

use super::variant::Variant;
use crate::solver::{Calculation, Circuit, Solved, Solver};
use crate::study::calculation::{Failure, Unsuitability, solve_circuit};
use crate::study::checks::Watchlist;
use crate::study::fans::air_flow::air_flow;
use crate::study::fans::energy::EnergyUse;
use crate::study::flows::deviation::FlowErrors;
use crate::study::optimiser::{FreeControls, optimise_settings, serves_shut_duct};
use crate::study::pressures::trunk::{LossesByCause, trunk_end, trunk_start};
use crate::study::verdict::Objection;
use crate::study::wake::{Bands, WideBand};

/// The figures of one balanced variant. It keeps no system and no circuit, so that a comparison needs little memory.
#[derive(Clone, Debug)]
pub struct BalancedVariant {
    settings: Vec<(SectionId, Setting)>,
    /// The flow of each section, by [`SectionId::index`].
    flows: Vec<Flow>,
    pub source_pressure: Pressure,
    pub air_power: Power,
    /// The use with clean and with dirty filters, with the fans at the speed that holds the flow. A system that has no
    /// filter has only the first entry.
    pub energy: [Option<EnergyUse>; 2],
    pub(super) errors: FlowErrors,
    pub(super) wide_band: Option<WideBand>,
    /// The design sum along the runs, from the start of the fan's duct to the last outlet.
    pub trunk_path: Pressure,
    /// The largest design sum.
    pub critical_path: Pressure,
    /// The trunk path's design sum, by cause.
    pub causes: LossesByCause,
    objection: Option<Objection>,
    /// The same settings with the drawing's fan curve or fixed pressure, if it has either.
    pub with_own_source: Option<Result<WithOwnSource, Failure>>,
}

/// The result of a variant when the drawing's own fan curve or fixed pressure drives it.
#[derive(Clone, Copy, Debug)]
pub struct WithOwnSource {
    pub flow: Flow,
    pub pressure: Pressure,
    pub worst_deviation: Fraction,
    objection: Option<Objection>,
}

pub(crate) fn build_variant(
    drawing: &System,
    variant: Variant,
    law: SeparatorLaw,
    progress: &Progress,
) -> Result<BalancedVariant, Failure> {
    let network = &drawing.network;
    let mut circuit = circuit_without_controls(drawing, law)?;
    let settings = match variant.control() {
        Some(kind) => add_balanced_controls(drawing, &mut circuit, kind, progress)?,
        None => Vec::new(),
    };
    circuit.find_open();

    let solved = solve_circuit(circuit)?;
    let mut flows = vec![Flow(0.0); network.id_bound()];
    for id in network.ids() {
        flows[id.index()] = solved.flow(id);
    }
    let source_pressure = combined_pressure(drawing, &solved);
    let air_power = solved.air_power();
    let errors = FlowErrors::calculated(&solved, drawing.shared.tolerance);
    let objection = objection_to(drawing, &solved);
    let wide_band = Bands::of(&solved.circuit, &solved.solution).past(&solved.circuit, drawing.shared.tolerance);

    let Solved { mut circuit, solution, .. } = solved;
    let design_sums = Solver::default().design(&circuit)?;
    restore_sources(drawing, &mut circuit);
    let used = EnergyUse::with_speed_control(drawing, &circuit, &solution);
    let mut energy = [None; 2];
    energy[used.filters.unwrap_or_default() as usize] = Some(used);

    let sums = Solved { circuit, solution: design_sums, calculation: Calculation::Design };
    let last_outlet = trunk_end(network, &sums, trunk_start(drawing).ok_or(Failure::NO_SECTIONS)?);
    let causes = LossesByCause::along(network, &sums, last_outlet);
    let trunk_path = causes.values().into_iter().sum();
    let critical_path = combined_pressure(drawing, &sums) + sums.circuit.wind;

    let driven = if drawing.is_driven_by_pressure() { Some(WithOwnSource::of(drawing, sums.circuit)) } else { None };
    Ok(BalancedVariant {
        settings,
        flows,
        source_pressure,
        air_power,
        energy,
        errors,
        wide_band,
        trunk_path,
        critical_path,
        causes,
        objection,
        with_own_source: driven,
    })
}

impl BalancedVariant {
    pub fn flow(&self, id: SectionId) -> Flow {
        self.flows[id.index()]
    }

    pub fn worst_deviation(&self) -> Fraction {
        self.errors.largest()
    }

    /// The drawing that the variant was built from, with the variant's controls in place of its own.
    pub fn system(&self, drawing: &System) -> System {
        let mut system = drawing.clone();
        for &(id, setting) in &self.settings {
            if setting.kind() == ControlKind::Separator {
                system.shorten_plate_to_fit(id);
            }
        }
        let case = drawing.shared.case_index;
        let mut system = system.in_case(0);
        let first = system.clone();
        system.remove_controls();

        for &(id, setting) in &self.settings {
            // A damper that the drawing had keeps its kind of blades and its place in the duct.
            if setting.kind() == ControlKind::Damper {
                system.network[id].damper = first.network[id]
                    .damper
                    .filter(|own| own.blades != Blades::Rings)
                    .map(|own| Damper { lock: Lock::Free, ..own });
            }
            system.network[id].set(setting);
        }
        let mut system = system.in_case(case);
        if system != *drawing {
            system.retire_readings(drawing);
        }
        system
    }

    /// An objection to the variant, at the flow of the comparison or else with the drawing's own source.
    pub(super) fn objection(&self) -> Option<Objection> {
        match &self.with_own_source {
            Some(Ok(with_own_source)) => self.objection.or(with_own_source.objection),
            _ => self.objection,
        }
    }

    /// Solves `drawing` under `law` at the flow of the comparison, with this variant's settings left as they are.
    pub(super) fn solve_with_same_settings(&self, drawing: &System, law: SeparatorLaw) -> Option<Solved> {
        let mut circuit = circuit_without_controls(drawing, law).ok()?;
        for &(id, setting) in &self.settings {
            circuit.place_at(id, setting);
        }
        circuit.find_open();
        solve_circuit(circuit).ok()
    }

    /// Adds the energy use with dirty filters if the drawing's filters are clean, and the other way round.
    pub(super) fn add_energy_with_other_filters(&mut self, drawing: &System) {
        let filters = drawing.shared.case.filters.other();
        let other = drawing.with_filters(filters);
        let Some(mut solved) = self.solve_with_same_settings(&other, drawing.shared.separator_law) else { return };
        restore_sources(drawing, &mut solved.circuit);
        self.energy[filters as usize] = Some(EnergyUse::with_speed_control(&other, &solved.circuit, &solved.solution));
    }
}

impl WithOwnSource {
    fn of(drawing: &System, circuit: Circuit) -> Result<Self, Failure> {
        let solved = solve_circuit(circuit)?;
        Ok(Self {
            flow: air_flow(drawing, &solved.circuit, &solved.solution),
            pressure: combined_pressure(drawing, &solved),
            worst_deviation: FlowErrors::calculated(&solved, drawing.shared.tolerance).largest(),
            objection: objection_to(drawing, &solved),
        })
    }
}

/// The drawing without its controls, and with fans that hold the flow of the comparison.
fn circuit_without_controls(drawing: &System, law: SeparatorLaw) -> Result<Circuit, Failure> {
    let mut circuit = Circuit::without_controls(drawing, law).ok_or(Failure::NO_SECTIONS)?;
    // The variant with dampers has blades, also where the drawing has restrictors.
    for id in drawing.network.ids().filter(|&id| drawing.network[id].has_rings() && !drawing.case_sets_damper(id)) {
        circuit.alter(circuit.slot(id), |parts| parts.blades = Blades::Butterfly);
    }
    // A damper that the case itself sets, such as one that it shuts, is part of the case and of every variant.
    for id in drawing.network.ids().filter(|&id| drawing.case_sets_damper(id)) {
        if let Some((setting, _)) = drawing.network[id].control(ControlKind::Damper) {
            circuit.place_at(id, setting);
        }
    }
    circuit.find_open();
    if circuit.has_automatic_parts() {
        Solver::default().settle(&mut circuit, None)?;
    }
    circuit.hold_design_flows()?;
    Ok(circuit)
}

/// Gives the fans that were made to hold their flows their own curves and pressures again.
fn restore_sources(drawing: &System, circuit: &mut Circuit) {
    for drive in &mut circuit.fans {
        drive.set_from(&drawing.network);
    }
}

/// Puts a control of this `kind` into `circuit` wherever it can go, and balances them all. Returns their settings.
fn add_balanced_controls(
    drawing: &System,
    circuit: &mut Circuit,
    kind: ControlKind,
    progress: &Progress,
) -> Result<Vec<(SectionId, Setting)>, Failure> {
    let mut places = drawing.places_for(kind);
    places.retain(|&id| kind == ControlKind::Separator || !drawing.case_sets_damper(id));
    if places.is_empty() {
        return Err(Failure::Unsuitable(match kind {
            ControlKind::Damper => Unsuitability::NoPlaceForDampers,
            ControlKind::Separator => Unsuitability::NoPlaceForSeparators,
        }));
    }
    // The other cases need the ducts that this one shuts, so those keep the settings that they have.
    let is_cut_off = drawing.network.cut_off_from_fans();
    let (idle, places): (Vec<SectionId>, Vec<SectionId>) =
        places.into_iter().partition(|&id| serves_shut_duct(drawing, id, kind, &is_cut_off));
    let open = Some(Setting::Blade(damper::OPEN)).filter(|open| open.kind() == kind);
    let own_setting = |id: SectionId| drawing.network[id].control(kind).filter(|_| !drawing.network[id].has_rings());
    let kept: Vec<(SectionId, Setting)> =
        idle.into_iter().filter_map(|id| Some((id, own_setting(id).map(|(setting, _)| setting).or(open)?))).collect();
    for &(id, setting) in &kept {
        circuit.place_at(id, setting);
    }
    let free = FreeControls::only(kind, &places, circuit);
    optimise_settings(circuit, &free, drawing.shared.tolerance, progress)?;
    let mut settings = free.round_for_storage(circuit);
    settings.extend(kept);
    Ok(settings)
}

/// The pressure at which a single fan, moving the air of all the fans, would give their air power.
fn combined_pressure(drawing: &System, solved: &Solved) -> Pressure {
    let flow = air_flow(drawing, &solved.circuit, &solved.solution);
    if flow.0 > 0.0 { solved.source_pressure() * (solved.total_flow() / flow) } else { solved.source_pressure() }
}

fn objection_to(drawing: &System, solved: &Solved) -> Option<Objection> {
    Objection::gravest(drawing, solved, &Watchlist::of(drawing, &solved.circuit))
}
