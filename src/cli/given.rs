//! The options as they were typed, for saying which had no effect and which unit a bare number was taken in.

use airsplit_model::note::Note;
use airsplit_model::units::{Measure, Units, split_unit};
use clap::ArgMatches;
use clap::parser::ValueSource;

struct Typed {
    name: String,
    /// A number without a unit, and what it measures.
    bare: Option<(String, Measure)>,
}

#[derive(Default)]
pub struct Given {
    options: Vec<Typed>,
}

/// What the placeholder in an option's help stands for.
fn measure(placeholder: &str) -> Option<Measure> {
    Some(match placeholder {
        "M3H" => Measure::Flow,
        "PA" => Measure::Pressure,
        "MS" => Measure::Velocity,
        "KGM3" => Measure::Density,
        "C" => Measure::Temperature,
        "M" => Measure::Length,
        "MM" => Measure::Size,
        "PA_PER_M" => Measure::FrictionRate,
        _ => return None,
    })
}

impl Given {
    pub fn of(definition: &clap::Command, matches: &ArgMatches) -> Self {
        let Some((name, matches)) = matches.subcommand() else { return Self::default() };
        let typed = |argument: &clap::Arg| -> Option<Typed> {
            let id = argument.get_id().as_str();
            matches.value_source(id).filter(|&source| source == ValueSource::CommandLine)?;
            let text = matches.get_raw(id).and_then(|mut values| values.next()?.to_str());
            let measure = argument.get_value_names().and_then(|names| measure(names.first()?));
            let bare = text.filter(|text| split_unit(text).1.is_empty()).map(str::to_owned).zip(measure);
            Some(Typed { name: argument.get_long()?.to_owned(), bare })
        };
        let arguments = definition.find_subcommand(name).into_iter().flat_map(clap::Command::get_arguments);
        Self { options: arguments.filter_map(typed).collect() }
    }

    /// Whether this option was typed, and is not only its default.
    pub fn has(&self, name: &str) -> bool {
        self.options.iter().any(|option| option.name == name)
    }

    /// A warning for each of these options that was given.
    pub fn without_effect(&self, names: &[&str], reason: &str) -> Vec<Note> {
        let given = names.iter().filter(|name| self.has(name));
        given.map(|name| Note::warning(None, format!("--{name} has no effect {reason}."))).collect()
    }

    /// A warning for each bare number whose unit is not the one that `units` shows.
    pub fn in_other_units(&self, units: Units) -> Vec<Note> {
        let warning = |option: &Typed| -> Option<Note> {
            let (number, measure) = option.bare.as_ref()?;
            let (name, taken, shown) = (&option.name, measure.stored_unit(), units.unit(*measure));
            (taken != shown).then(|| {
                let (taken, shown) = (taken.after(number), shown.after(number));
                let text = format!("--{name} {number} was taken as {taken}: --units sets only the output. Otherwise write --{name} '{shown}'.");
                Note::warning(None, text)
            })
        };
        self.options.iter().filter_map(warning).collect()
    }
}
