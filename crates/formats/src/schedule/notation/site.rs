//! A duct's site log, such as `reading round=1 flow_m3h=231 damper_deg=0; aimed round=4 flow_m3h=192 damper_deg=31`,
//! and the laws that were learnt for it.

use airsplit_model::network::{FanSetting, LearntLaws, LogEntry, Visit};
use airsplit_model::physics::damper::DamperCurve;
use airsplit_model::physics::separator::Gate;
use airsplit_model::units::{Quantity, Ratio};
use strum::IntoEnumIterator;

use super::named_values::NamedValues;
use crate::schedule::error::CellError;

pub fn log_text(log: &[LogEntry]) -> String {
    let mut items = Vec::new();
    for &(mut entry) in log {
        let mut values = NamedValues::writing(entry.visit.name());
        describe_entry(&mut values, &mut entry);
        items.push(values.to_string());
    }
    items.join("; ")
}

pub fn read_log(text: &str, log: &mut Vec<LogEntry>) -> Result<(), CellError> {
    for mut values in NamedValues::items(text) {
        let Some(visit) = Visit::iter().find(|visit| visit.name() == values.kind) else {
            return Err(CellError::unknown_word(&values.kind, Visit::iter().map(Visit::name)));
        };
        let mut entry = LogEntry { visit, ..LogEntry::default() };
        describe_entry(&mut values, &mut entry);
        values.finish()?;
        log.push(entry);
    }
    Ok(())
}

fn describe_entry(values: &mut NamedValues, entry: &mut LogEntry) {
    values.text("round", &mut entry.round);
    values.optional_number("flow", &mut entry.reading);
    values.optional_number("measured", &mut entry.fan_pressure);

    let settings = &mut entry.settings;
    values.optional_number("damper", &mut settings.blade);
    let mut gate = settings.gate.map(Gate::ratio);
    values.optional_number("gate", &mut gate);
    settings.gate = gate.map(|Ratio(gate)| Gate(gate));
    values.optional_number("constant", &mut settings.regulator);
    values.flag("shut", &mut settings.is_shut);
    describe_fan(values, &mut settings.fan);
}

fn describe_fan(values: &mut NamedValues, fan: &mut FanSetting) {
    let (mut flow, mut pressure, mut speed) = match *fan {
        FanSetting::DesignFlow => (None, None, None),
        FanSetting::Flow(flow) => (Some(flow), None, None),
        FanSetting::Pressure(pressure) => (None, Some(pressure), None),
        FanSetting::Speed(speed) => (None, None, Some(speed)),
    };
    values.optional_number("fan_speed", &mut speed);
    values.optional_number("fan", &mut flow);
    values.optional_number("fan", &mut pressure);
    let given = speed.map(FanSetting::Speed).or(flow.map(FanSetting::Flow)).or(pressure.map(FanSetting::Pressure));
    *fan = given.unwrap_or_default();
}

pub fn describe_learnt_laws(values: &mut NamedValues, laws: &mut LearntLaws) {
    let mut angles = laws.damper_curve.map(|curve| curve.0);
    describe_together(values, ["at_10", "at_20", "at_30", "at_40", "at_50", "at_60", "at_70", "at_80"], &mut angles);
    laws.damper_curve = angles.map(DamperCurve);
    describe_together(values, ["branch", "run"], &mut laws.plate_losses);
    values.optional_number("fan", &mut laws.fan_speed);
}

/// Describes numbers of which either all are given, or none.
fn describe_together<Q: Quantity + Default, const N: usize>(
    values: &mut NamedValues,
    names: [&'static str; N],
    field: &mut Option<[Q; N]>,
) {
    let mut numbers = field.map_or([None; N], |numbers| numbers.map(Some));
    for (name, number) in names.into_iter().zip(&mut numbers) {
        values.optional_number(name, number);
    }
    if numbers.iter().all(Option::is_none) {
        return;
    }
    if let Some(missing) = numbers.iter().position(Option::is_none) {
        values.refuse_as_missing(names[missing]);
    }
    *field = Some(numbers.map(Option::unwrap_or_default));
}
