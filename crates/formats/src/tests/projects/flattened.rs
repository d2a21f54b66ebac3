//! Lists the values of a RON text without the project's own reader, so that tests can compare two files.

use std::collections::BTreeMap;

/// Each value by its path, such as `ducts/3/length_m`. An enum gives the name of its variant, and its fields lie below.
pub type Values = BTreeMap<String, String>;

/// The text may have whole lines of comment, but no other comments.
pub fn flatten(text: &str) -> Values {
    let code: String = text.lines().filter(|line| !line.starts_with("//")).collect();
    let mut values = Values::new();
    add_value("", code.trim(), &mut values);
    values
}

fn add_value(path: &str, text: &str, values: &mut Values) {
    if !text.ends_with([')', ']']) {
        // 6 and 6.0 are the same value.
        let value = text.parse::<f64>().map_or(text.to_owned(), |number| number.to_string());
        values.insert(path.to_owned(), value);
        return;
    }

    let (variant, contents) = text[..text.len() - 1].split_once(['(', '[']).unwrap();
    if !variant.is_empty() {
        values.insert(path.to_owned(), variant.to_owned());
    }
    for (index, item) in split_at_commas(contents).into_iter().enumerate() {
        let (step, value) = match item.split_once(':') {
            Some((field, value)) if !field.contains(['(', '[', '"']) => (field.to_owned(), value.trim()),
            _ => (index.to_string(), item),
        };
        add_value(format!("{path}/{step}").trim_start_matches('/'), value, values);
    }
}

/// Passes over the commas within brackets and strings. No string may hold a quote.
fn split_at_commas(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let mut is_in_string = false;
    let is_separator = |character: char| {
        match character {
            '"' => is_in_string = !is_in_string,
            '(' | '[' if !is_in_string => depth += 1,
            ')' | ']' if !is_in_string => depth -= 1,
            _ => {}
        }
        character == ',' && depth == 0 && !is_in_string
    };
    text.split(is_separator).map(str::trim).filter(|item| !item.is_empty()).collect()
}
