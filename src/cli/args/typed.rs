//! The options as the user typed them.
//!
//! The parsed options cannot tell a default from a typed value, or a bare number from one with a unit. The warnings
//! about options need both.

use airsplit_model::note::Note;
use airsplit_model::units::{Measure, UnitSystem, split_unit};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches};

#[derive(Default)]
pub struct TypedOptions {
    /// The long names, without their dashes.
    names: Vec<String>,
    bare_numbers: Vec<BareNumber>,
}

/// A quantity that was typed without a unit.
struct BareNumber {
    option: String,
    text: String,
    measure: Measure,
}

impl TypedOptions {
    pub fn new(definition: &clap::Command, matches: &ArgMatches) -> Self {
        let mut typed = Self::default();
        if let Some((name, matches)) = matches.subcommand()
            && let Some(subcommand) = definition.find_subcommand(name)
        {
            for argument in subcommand.get_arguments() {
                typed.record(argument, matches);
            }
        }
        typed
    }

    fn record(&mut self, argument: &Arg, matches: &ArgMatches) {
        let id = argument.get_id().as_str();
        let Some(name) = argument.get_long() else {
            return;
        };
        if matches.value_source(id) != Some(ValueSource::CommandLine) {
            return;
        }
        self.names.push(name.to_owned());

        if let Some(measure) = measure_of(argument)
            && let Some(text) = matches.get_raw(id).and_then(|mut values| values.next()?.to_str())
            && let (_, "") = split_unit(text)
        {
            self.bare_numbers.push(BareNumber { option: name.to_owned(), text: text.to_owned(), measure });
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.iter().any(|typed| typed == name)
    }

    /// Warns of each bare number that was taken in a unit other than the one in which the results are shown.
    pub fn unit_warnings(&self, units: UnitSystem) -> Vec<Note> {
        let mut warnings = Vec::new();
        for BareNumber { option, text, measure } in &self.bare_numbers {
            if measure.stored_unit() == units.unit(*measure) {
                continue;
            }
            let as_taken = measure.stored_unit().with_symbol(text);
            let as_perhaps_meant = units.unit(*measure).with_symbol(text);
            let warning = format!(
                "--{option} {text} was taken as {as_taken}: --units sets only the output. \
                 Otherwise write --{option} '{as_perhaps_meant}'."
            );
            warnings.push(Note::warning(None, warning));
        }
        warnings
    }
}

/// What an option measures, going by the placeholder in its help. None where the unit never depends on `--units`.
fn measure_of(argument: &Arg) -> Option<Measure> {
    match argument.get_value_names()?.first()?.as_str() {
        "M3H" => Some(Measure::Flow),
        "PA" => Some(Measure::Pressure),
        "MS" => Some(Measure::Velocity),
        "KGM3" => Some(Measure::Density),
        "C" => Some(Measure::Temperature),
        "M" => Some(Measure::Length),
        "MM" => Some(Measure::Size),
        "PA_PER_M" => Some(Measure::FrictionRate),
        _ => None,
    }
}
