//! Text with only spaces between its cells, as fan curves are often typed.

use super::heading::{ROLES, Role, is_value};

fn names_unit(text: &str) -> bool {
    ROLES.iter().any(|measure| measure.unit_ending(text).is_some())
}

/// A number starts a cell, and takes the words after it for its unit. A heading ends with its unit.
fn cells(line: &str) -> Vec<String> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let is_data = words.first().is_some_and(|word| is_value(word));
    if !is_data && line.trim().contains("  ") {
        return line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).map(str::to_owned).collect();
    }
    let mut cells: Vec<String> = Vec::new();
    for &word in &words {
        let goes_on = |cell: &&mut String| match is_data {
            true => !is_value(word),
            false => !names_unit(cell) && !cell.ends_with([')', ']']),
        };
        match cells.last_mut().filter(goes_on) {
            Some(cell) => *cell = format!("{cell} {word}"),
            None => cells.push(word.to_owned()),
        }
    }
    // Words with no unit, such as "Static pressure Air flow", are two headings if they can be parted into two.
    let halves = |at: usize| [words[..at].join(" "), words[at..].join(" ")];
    let are_headings = |halves: &[String; 2]| match [0, 1].map(|half| Role::of(&halves[half])) {
        [Some(first), Some(second)] => first.measure != second.measure,
        [first, second] => words.len() == 2 && first.or(second).is_some(),
    };
    let may_be_pair = cells.len() == 1 && !is_data && words.len() <= 6;
    (1..words.len()).filter(|_| may_be_pair).map(halves).find(are_headings).map_or(cells, Vec::from)
}

pub fn with_tabs(text: &str) -> String {
    text.lines().map(|line| cells(line).join("\t") + "\n").collect()
}
