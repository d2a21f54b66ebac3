//! Whether a system is balanced, and the sentence that says so.

use std::borrow::Cow;

use airsplit_model::network::{SectionId, System};
use airsplit_model::note::name_list;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Fraction, Units, count_of};

use super::balance::beyond_reach;
use super::deviation::{is_within, percent, relative_error, unconfirmed};
use super::duty_text::duty;
use super::objection::Objection;
use super::watchlist::Watchlist;
use crate::solver::{Calculation, Circuit, Solved};

#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    pub outlets: usize,
    pub outside: usize,
    pub worst: SectionId,
    pub worst_error: Fraction,
    pub objection: Option<Objection>,
    /// How many outlets are meant to get air, and how many of those are judged by a site reading.
    served: usize,
    measured: usize,
    /// Whether the flows rest on corrections from site readings.
    is_predicted: bool,
}

impl Verdict {
    pub fn of(system: &System, solved: &Solved) -> Self {
        Self::watching(system, solved, &Watchlist::of(system, &solved.circuit))
    }

    /// For a caller that has kept the system's watchlist. A site reading counts in place of the calculated flow.
    pub fn watching(system: &System, solved: &Solved, watchlist: &Watchlist) -> Self {
        let circuit = &solved.circuit;
        let (mut flows, mut measured) = (Cow::from(&solved.solution.flows), 0);
        for &id in watchlist.surveyed.iter().filter(|&&id| solved.is_outlet(id)) {
            if let Some(reading) = system.network[id].outlet.measured {
                flows.to_mut()[circuit.slot(id)] = reading.0;
                measured += usize::from(solved.design(id).0 > 0.0);
            }
        }
        for slot in watchlist.unlisted.iter().map(|&id| circuit.slot(id)) {
            flows.to_mut()[slot] = circuit.parts(slot).design.0;
        }
        let mut verdict = Self {
            measured,
            is_predicted: measured == 0 && watchlist.surveyed.iter().any(|&id| system.network[id].correction.is_some()),
            objection: Objection::watching(system, solved, watchlist),
            ..Self::tally(circuit, &flows, system.shared.tolerance)
        };
        verdict.outlets -= watchlist.unlisted.len();
        verdict.served -= watchlist.unlisted.iter().filter(|&&id| solved.design(id).0 > 0.0).count();
        if verdict.is_measured() {
            // The other objections doubt the calculation, which no longer decides anything.
            verdict.objection = verdict.objection.filter(|it| matches!(it, Objection::Overspeed { .. }));
        } else if verdict.is_balanced() && solved.calculation == Calculation::Solve {
            verdict.objection = beyond_reach(system, solved);
        }
        verdict
    }

    /// From the calculated flows alone.
    pub(super) fn of_flows(solved: &Solved, tolerance: Fraction) -> Self {
        Self::tally(&solved.circuit, &solved.solution.flows, tolerance)
    }

    fn tally(circuit: &Circuit, flows: &[f64], tolerance: Fraction) -> Self {
        let mut verdict = Self {
            outlets: 0,
            outside: 0,
            worst: circuit.id(0),
            worst_error: Fraction(0.0),
            objection: None,
            measured: 0,
            served: 0,
            is_predicted: false,
        };
        for slot in circuit.outlets() {
            let error = relative_error(circuit, flows, slot);
            verdict.served += usize::from(circuit.parts(slot).design.0 > 0.0);
            if verdict.outlets == 0 || error.abs() > verdict.worst_error.0.abs() {
                (verdict.worst, verdict.worst_error) = (circuit.id(slot), Fraction(error));
            }
            verdict.outlets += 1;
            verdict.outside += usize::from(!is_within(error, tolerance));
        }
        verdict
    }

    pub fn is_balanced(&self) -> bool {
        self.outlets > 0 && self.outside == 0 && self.objection.is_none()
    }

    /// Whether every outlet that is meant to get air has a site reading.
    pub fn is_measured(&self) -> bool {
        self.measured > 0 && self.measured == self.served
    }

    pub fn is_balanced_by_measurement(&self) -> bool {
        self.is_balanced() && self.is_measured()
    }

    fn worst_clause(&self, system: &System, solved: &Solved, units: Units) -> String {
        let section = &system.network[self.worst];
        match (section.outlet.measured, solved.deviation(self.worst)) {
            (Some(reading), _) => format!("worst: {}", Objection::Reading(self.worst, reading).clause(system, units)),
            (None, Some(deviation)) => format!("worst: {} at {}", section.name, percent(deviation)),
            (None, None) => {
                format!(
                    "worst: {}, with {} where it should get none",
                    section.name,
                    units.show(solved.flow(self.worst))
                )
            }
        }
    }

    /// How far site readings bear out the calculated flows. It starts with a space, or is empty.
    fn basis(&self, system: &System, solved: &Solved) -> String {
        if self.is_predicted && self.objection.is_none() {
            let failed = unconfirmed(system, &system.surveyed());
            let named = match failed.is_empty() {
                true => String::new(),
                false => format!(" No reading confirms {}, which failed before.", name_list(system, &failed)),
            };
            return format!(" This is predicted from site readings: measure again to confirm it.{named}");
        }
        if self.measured == 0 || self.is_measured() || matches!(self.objection, Some(Objection::Unconfirmed(_))) {
            return String::new();
        }
        let is_unread = |&id: &SectionId| {
            let section = &system.network[id];
            solved.is_outlet(id)
                && solved.design(id).0 > 0.0
                && section.outlet.measured.is_none()
                && !system.network.is_unlisted(id)
        };
        let unread: Vec<SectionId> = system.network.ids().filter(is_unread).collect();
        format!(" No reading confirms {}.", name_list(system, &unread))
    }

    /// Whether it is balanced, and what the fan must deliver.
    pub fn sentence(&self, system: &System, solved: &Solved, units: Units) -> String {
        if !solved.circuit.is_open(0) && !self.is_measured() {
            let leak = match solved.total_flow() {
                flow if flow.0 > 0.0 => {
                    format!(" The ducts leak {} at {}.", units.show(flow), units.show(solved.source_pressure()))
                }
                _ => String::new(),
            };
            return format!("Everything is shut: no air reaches any outlet.{leak}");
        }
        let mut duty = duty(system, solved, units);
        if system.duty_is_external() {
            duty.push_str(" That is the external pressure, without the air handler's own losses.");
        }
        if self.outlets == 0 {
            return format!("No outlet has a design flow, so none is judged. {duty}");
        }
        if solved.calculation == Calculation::Solve {
            duty.push_str(&self.basis(system, solved));
        }
        let band = format!("±{}", units.show_typed(system.shared.tolerance));
        let worst = self.worst_clause(system, solved, units);
        if solved.calculation == Calculation::Design {
            let names: Vec<&str> = super::critical_outlets(system, &solved.circuit)
                .into_iter()
                .map(|id| system.network[id].name.as_str())
                .collect();
            let path = match (names.as_slice(), system.kind()) {
                ([first, last], Direction::Exhaust) | ([last, first], Direction::Supply) => {
                    format!("runs from {first} to {last}")
                }
                _ => format!("ends at {}", names.concat()),
            };
            match solved.circuit.has_one_fan() {
                true => format!(
                    "At design flows the critical path {path} and loses {}. {duty}",
                    units.show(solved.solution.driving)
                ),
                false => format!("At design flows the critical path {path}. {duty}"),
            }
        } else if let Some(objection) = self.objection.filter(|_| self.outside == 0) {
            format!("Not balanced: {}. {duty}", objection.clause(system, units))
        } else if self.is_balanced_by_measurement() {
            format!("Balanced, by measurement: every outlet is within {band} ({worst}). {duty}")
        } else if self.is_balanced() && self.worst_error.0.abs() < 0.0005 {
            format!("Balanced: every outlet gets its design flow. {duty}")
        } else if self.is_balanced() {
            format!("Balanced: every outlet is within {band} ({worst}). {duty}")
        } else {
            format!(
                "Not balanced: {} of {} outside {band} ({worst}). {duty}",
                self.outside,
                count_of(self.outlets, "outlet")
            )
        }
    }
}
