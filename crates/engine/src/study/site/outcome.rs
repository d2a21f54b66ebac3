//! What a fit to site readings came to, and the notes that tell the user.

use airsplit_model::network::{SectionId, System};
use airsplit_model::note::{Note, name_list};
use airsplit_model::units::{Flow, Fraction, Pressure, UnitSystem, count_of};

use super::learning::Lesson;
use crate::study::flows::deviation::is_within;

/// A fit that misses a reading by more than this share gets a warning.
const NOTABLE_MISFIT: f64 = 0.01;

/// Where the fan's pressure in a fit comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PressureBasis {
    Measured,
    /// It is the project's fixed pressure, or follows from its fan curve.
    FromSource,
    /// It is the likeliest pressure, given the readings.
    Inferred,
}

#[derive(Clone, Debug)]
pub struct SiteFit {
    /// How many readings were used.
    pub(super) readings: usize,
    /// How many open outlets had no reading.
    pub(super) unread: usize,
    /// The ratio to the model's flows that the readings have in common.
    pub(super) common_ratio: Fraction,
    /// How many readings agree with that ratio, to within the spread of a reading.
    pub(super) agreeing: usize,
    /// The outlets whose readings were left out, because they and the model both show next to no air.
    pub(super) left_out: Vec<SectionId>,
    pub(super) has_one_fan: bool,
    pub(super) total_flow: Flow,
    pub(super) fan_pressure: Pressure,
    pub(super) pressure_basis: PressureBasis,
    /// The largest difference that is left between a reading and the fitted model, as a share of the reading.
    pub misfit: Fraction,
    /// The outlet with that difference.
    pub(super) worst: SectionId,
    /// The fan works as its curve would at this share of the speed that is set.
    pub fan_share: Option<Fraction>,
    pub(super) lesson: Option<Lesson>,
}

impl SiteFit {
    pub fn notes(&self, system: &System, units: UnitSystem) -> Vec<Note> {
        let mut notes = vec![self.summary_note(units)];
        notes.extend(self.lesson.as_ref().map(|lesson| lesson.note(units)));
        notes.extend(self.fan_share.map(|share| fan_note(share, system, units)));
        if self.unread > 0 {
            let outlets = count_of(self.unread, "outlet");
            notes.push(Note::remark(format!("{outlets} had no reading, so the flow there is only an estimate.")));
        }
        if !is_within(self.common_ratio.0 - 1.0, system.shared.tolerance) {
            let pressure = if self.pressure_basis == PressureBasis::Measured { "the measured pressure, " } else { "" };
            let text = format!(
                "On the whole the readings are {} of the model's flows. Check {pressure}the fan and the main duct.",
                units.show(self.common_ratio)
            );
            notes.push(Note::warning(None, text));
        }
        if self.agreeing > 0 {
            notes.push(self.agreement_note(system.shared.reading_spread, units));
        }
        if !self.left_out.is_empty() {
            let names = name_list(system, &self.left_out);
            let text = format!("Readings left out at {names}, which should get next to no air, and does.");
            notes.push(Note::remark(text));
        }
        if self.misfit.0 > NOTABLE_MISFIT {
            notes.push(self.misfit_note(system, units));
        }
        notes
    }

    fn summary_note(&self, units: UnitSystem) -> Note {
        let flow = units.show(self.total_flow);
        let duty = if self.has_one_fan {
            let basis = match self.pressure_basis {
                PressureBasis::Measured => "as measured",
                PressureBasis::FromSource => "from the project's source",
                PressureBasis::Inferred => "inferred; a measured fan pressure would sharpen the fit",
            };
            format!("the fan gave {flow} at {} ({basis})", units.show(self.fan_pressure))
        } else {
            format!("the fans moved {flow}, with their pressures as in the model")
        };
        Note::remark(format!("Fitted to {}: {duty}.", count_of(self.readings, "site reading")))
    }

    fn agreement_note(&self, spread: Fraction, units: UnitSystem) -> Note {
        let agree_with = if (self.common_ratio.0 - 1.0).abs() > spread.0 { "each other" } else { "the model" };
        Note::remark(format!(
            "{} of {} agree with {agree_with} to within the ±{} that a reading may be off.",
            self.agreeing,
            count_of(self.readings, "reading"),
            units.show_typed(spread)
        ))
    }

    fn misfit_note(&self, system: &System, units: UnitSystem) -> Note {
        let suspects = match self.pressure_basis {
            PressureBasis::Inferred => "the readings and the drawing",
            PressureBasis::Measured | PressureBasis::FromSource => "the fan pressure, the readings and the drawing",
        };
        let name = &system.network[self.worst].name;
        let text = format!("The fit misses the reading at {name} by {}. Check {suspects}.", units.show(self.misfit));
        Note::warning(Some(self.worst), text)
    }
}

fn fan_note(share: Fraction, system: &System, units: UnitSystem) -> Note {
    let text =
        format!("The fan is taken to work as its curve would at {} of the speed that is set.", units.show(share));
    if is_within(share.0 - 1.0, system.shared.tolerance) {
        return Note::remark(text);
    }
    Note::warning(None, format!("{text} Check its speed, its direction and its pressure."))
}
