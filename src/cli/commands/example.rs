//! The subcommand `example`, which prints a built-in project or the template schedule.

use airsplit_formats::examples::{Example, TEMPLATE};
use strum::IntoEnumIterator;

use crate::cli::error::CommandError;
use crate::cli::output::console;

const TEMPLATE_KEY: &str = "template";

pub fn list() -> Result<(), CommandError> {
    console::print(|out| {
        for example in Example::iter() {
            writeln!(out, "{:<18}{}", example.key(), example.name())?;
        }
        writeln!(out, "{TEMPLATE_KEY:<18}A schedule to fill in (CSV)")
    })
}

pub fn print(key: &str) -> Result<(), CommandError> {
    let text = match Example::iter().find(|example| example.key() == key) {
        Some(example) => example.text(),
        None if key == TEMPLATE_KEY => TEMPLATE,
        None => return Err(CommandError::UnknownExample(key.to_owned())),
    };
    console::print(|out| out.write_all(text.as_bytes()))
}
