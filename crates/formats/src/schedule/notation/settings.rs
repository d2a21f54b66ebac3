//! Describes the settings that share one cell: sizing rules, the settings of studies, and what the estimate of a fan's
//! sound rests on.

use airsplit_model::network::{Shared, SizingMethod, SizingRules};
use airsplit_model::physics::series::SizeSeries;
use airsplit_model::physics::sound::{FanSound, Impeller};

use super::named_values::NamedValues;
use super::words::by_name;

const SIZING_METHODS: [(&str, SizingMethod); 3] = [
    ("velocity", SizingMethod::Velocity),
    ("equal-friction", SizingMethod::EqualFriction),
    ("static-regain", SizingMethod::StaticRegain),
];
const SIZE_SERIES: [(&str, SizeSeries); 3] =
    [("metric", SizeSeries::Metric), ("metric-extended", SizeSeries::MetricExtended), ("inch", SizeSeries::Inch)];

pub fn describe_sizing_rules(values: &mut NamedValues, rules: &mut SizingRules) {
    values.choice("method", &mut rules.method, &SIZING_METHODS);
    // What the cell leaves out is as usual for its method.
    if values.is_reading() {
        *rules = SizingRules::usual(rules.method);
    }
    let SizingRules { method: _, series, velocity, outlet_velocity, least_velocity, friction, max_height } = rules;
    values.choice("series", series, &SIZE_SERIES);
    values.number("velocity", velocity);
    values.number("outlet_velocity", outlet_velocity);
    values.optional_number("min_velocity", least_velocity);
    values.number("friction", friction);
    values.optional_number("max_height", max_height);
}

pub fn describe_study_settings(values: &mut NamedValues, shared: &mut Shared) {
    values.number("efficiency", &mut shared.fan_efficiency);
    values.number("running", &mut shared.case.running_per_year);
    values.number("price_per_kwh", &mut shared.energy_price);
    values.number("settled_spread", &mut shared.uncertainty.settled);
    values.number("crowded_spread", &mut shared.uncertainty.crowded);
    values.number("reading_spread", &mut shared.reading_spread);
    values.number("gate_step", &mut shared.gate_step);
    values.number("damper_step", &mut shared.damper_step);
    values.text("noise_limit", &mut shared.noise_limit);
}

pub fn describe_sound_estimate(values: &mut NamedValues, sound: &mut FanSound) {
    values.choice("impeller", &mut sound.impeller, &by_name(Impeller::name));
    values.number("speed", &mut sound.rotation);
    values.text("blades", &mut sound.blades);
}
