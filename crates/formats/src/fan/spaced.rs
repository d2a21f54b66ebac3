//! Splits text that has only spaces between its cells, as fan curves are often typed.

use super::headings::{FAN_MEASURES, HeadedQuantity, is_value};

/// A longer line of words is a title.
const MAX_WORDS_IN_TWO_HEADINGS: usize = 6;

/// The text with a tab between its cells.
pub fn with_tabs(text: &str) -> String {
    text.lines().map(|line| cells(line).join("\t") + "\n").collect()
}

fn cells(line: &str) -> Vec<String> {
    let words: Vec<&str> = line.split_whitespace().collect();
    if words.first().is_some_and(|word| is_value(word)) {
        // Each number starts a cell, and takes the words after it for its unit.
        return group_words(&words, |_, word| is_value(word));
    }
    if line.trim().contains("  ") {
        return line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).map(str::to_owned).collect();
    }

    let headings = group_words(&words, |heading, _| ends_with_unit(heading));
    if headings.len() == 1
        && let Some(pair) = two_headings(&words)
    {
        return pair.into();
    }
    headings
}

/// Joins words into cells. `starts_cell` is given the cell so far and the next word.
fn group_words(words: &[&str], starts_cell: impl Fn(&str, &str) -> bool) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for &word in words {
        match cells.last_mut() {
            Some(cell) if !starts_cell(cell, word) => *cell = format!("{cell} {word}"),
            _ => cells.push(word.to_owned()),
        }
    }
    cells
}

fn ends_with_unit(heading: &str) -> bool {
    heading.ends_with([')', ']']) || FAN_MEASURES.iter().any(|measure| measure.unit_ending(heading).is_some())
}

/// Words with no unit, such as "Static pressure Air flow", are two headings if they can be parted into two.
fn two_headings(words: &[&str]) -> Option<[String; 2]> {
    if words.len() > MAX_WORDS_IN_TWO_HEADINGS {
        return None;
    }
    for split in 1..words.len() {
        let first = words[..split].join(" ");
        let second = words[split..].join(" ");
        let are_headings = match (HeadedQuantity::of(&first), HeadedQuantity::of(&second)) {
            (Some(first), Some(second)) => first.measure != second.measure,
            (None, None) => false,
            _ => words.len() == 2,
        };
        if are_headings {
            return Some([first, second]);
        }
    }
    None
}
