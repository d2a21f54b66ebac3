//! The words that a schedule's cells may hold, and what each stands for.

use airsplit_model::network::FanControl;
use airsplit_model::physics::fan::PressureKind;
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::physics::tee::{Direction, Leg};
use strum::IntoEnumIterator;

/// Stands for the design flow, in place of a fan's flow or a rated flow.
pub const AT_DESIGN: &str = "design";
/// In place of a design flow, says that the outlet has none.
pub const FREE: &str = "free";
/// In place of a design flow, says that the outlet takes a share of its room's flow.
pub const ROOM_SHARE: &str = "room";

pub const YES_OR_NO: [(&str, bool); 2] = [("yes", true), ("no", false)];
pub const LEGS: [(&str, Leg); 2] = [("run", Leg::Run), ("branch", Leg::Branch)];
pub const OUTLET_MODELS: [(&str, OpenEnd); 2] = [("paper", OpenEnd::Paper), ("mu", OpenEnd::MuModel)];
pub const PRESSURE_KINDS: [(&str, PressureKind); 2] =
    [("total", PressureKind::Total), ("static", PressureKind::Static)];
pub const FAN_CONTROLS: [(&str, FanControl); 3] =
    [("as set", FanControl::AsSet), ("stopped", FanControl::Stopped), ("reset", FanControl::Reset)];
pub const DIRECTIONS: [(&str, Direction); 13] = [
    ("supply", Direction::Supply),
    ("exhaust", Direction::Exhaust),
    ("extract", Direction::Exhaust),
    ("return", Direction::Exhaust),
    ("supply air", Direction::Supply),
    ("exhaust air", Direction::Exhaust),
    ("extract air", Direction::Exhaust),
    ("return air", Direction::Exhaust),
    ("Zuluft", Direction::Supply),
    ("Abluft", Direction::Exhaust),
    ("приточный воздух", Direction::Supply),
    ("отработанный воздух", Direction::Exhaust),
    ("вытяжной воздух", Direction::Exhaust),
];

/// Every variant of an enum, with its name as its word.
pub fn by_name<T: IntoEnumIterator + Copy>(name: fn(T) -> &'static str) -> Vec<(&'static str, T)> {
    T::iter().map(|variant| (name(variant), variant)).collect()
}

/// The first word that stands for `value`.
pub fn word_for<'a, T: PartialEq>(value: T, words: &[(&'a str, T)]) -> Option<&'a str> {
    words.iter().find(|(_, meaning)| *meaning == value).map(|(word, _)| *word)
}

/// Whether free text, such as a title, speaks of exhaust air.
pub fn says_exhaust(text: &str) -> bool {
    let text = text.to_lowercase();
    ["exhaust", "extract", "return", "abluft", "fortluft", "вытяж"].iter().any(|word| text.contains(word))
}

pub fn says_supply(text: &str) -> bool {
    let text = text.to_lowercase();
    ["supply", "zuluft", "прито"].iter().any(|word| text.contains(word))
}
