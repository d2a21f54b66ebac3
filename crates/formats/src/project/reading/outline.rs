//! Scans RON text for what the parser does not tell: the version, and the lines on which the entries stand. The scan
//! also refuses a text that is past the limits, before the parser spends time and memory on it.

use airsplit_model::network::MAX_SECTIONS;

use super::fault::ProjectFault;
use crate::project::{MAX_NESTING, OPENING_COMMENT};
use crate::{FileError, FilePlace};

/// All lines are counted from 1.
#[derive(Default)]
pub struct Outline<'a> {
    pub version: Option<StatedVersion>,
    /// The `id` fields of the ducts, in the order of the file.
    duct_ids: Vec<IdField<'a>>,

    pub case: CaseLines,
    /// The line of the first field that says how the project runs, but stands outside a case.
    pub first_operation_outside_case: Option<usize>,
    /// The line of the first comment that the user wrote.
    pub first_comment: Option<usize>,
    /// Whether every bracket, string and comment is closed.
    pub is_complete: bool,
}

#[derive(Clone, Copy)]
pub struct StatedVersion {
    pub number: u64,
    pub line: usize,
}

struct IdField<'a> {
    line: usize,
    /// The rest of the file, from the field's value on.
    value: &'a str,
}

/// The lines on which the entries of a case's lists start.
#[derive(Default)]
pub struct CaseLines {
    pub weather: Vec<usize>,
    pub rooms: Vec<usize>,
    pub ducts: Vec<usize>,
}

enum Token {
    Word,
    Comment,
    OpeningBracket,
    ClosingBracket,
    Other,
}

/// Stands in a path for a bracket that is not the value of a field: the project itself, or an entry of a list.
const ENTRY: &str = "";

impl<'a> Outline<'a> {
    pub fn scan(text: &'a str) -> Result<Self, FileError> {
        let mut outline = Self::default();
        let mut rest = text;
        let mut line = 1;
        // For each bracket that is open, the name of the field whose value it starts.
        let mut path = Vec::new();
        let mut last_field = ENTRY;

        while !rest.is_empty() {
            let Some((token, length)) = next_token(rest) else { return Ok(outline) };
            let (token_text, after) = rest.split_at(length);
            match token {
                Token::Word => {
                    if let Some(value) = after.trim_start().strip_prefix(':') {
                        outline.note_field(&path, token_text, value.trim_start(), line);
                        last_field = token_text;
                    }
                }
                Token::Comment => {
                    if token_text.trim_end() != OPENING_COMMENT {
                        outline.first_comment.get_or_insert(line);
                    }
                }
                Token::OpeningBracket => {
                    outline.note_entry(&path, line);
                    path.push(last_field);
                    last_field = ENTRY;
                }
                Token::ClosingBracket => {
                    path.pop();
                    last_field = ENTRY;
                }
                Token::Other => {}
            }

            if path.len() > MAX_NESTING {
                return Err(FileError::at(FilePlace::Line(line), ProjectFault::NestedTooDeeply));
            }
            if outline.duct_ids.len() > MAX_SECTIONS {
                return Err(FileError::at(FilePlace::Line(line), ProjectFault::TooManySections));
            }
            line += token_text.bytes().filter(|&byte| byte == b'\n').count();
            rest = after;
        }
        outline.is_complete = path.is_empty();
        Ok(outline)
    }

    fn note_field(&mut self, path: &[&str], name: &str, value: &'a str, line: usize) {
        match (path, name) {
            (_, "id") => self.duct_ids.push(IdField { line, value }),
            ([_], "version") => self.version = leading_number(value).map(|number| StatedVersion { number, line }),
            ([_], "running_h" | "filters")
            | ([_, "systems", ENTRY], "wind_ms")
            | ([_, "rooms", ENTRY], "supply_m3h" | "extract_m3h")
            | ([_, "ducts", ENTRY], "fan" | "design_m3h" | "shares_room") => {
                self.first_operation_outside_case.get_or_insert(line);
            }
            _ => {}
        }
    }

    /// Is called for a bracket that opens within `path`.
    fn note_entry(&mut self, path: &[&str], line: usize) {
        match path {
            [_, "cases", ENTRY, "weather"] => self.case.weather.push(line),
            [_, "cases", ENTRY, "rooms"] => self.case.rooms.push(line),
            [_, "cases", ENTRY, "ducts"] => self.case.ducts.push(line),
            _ => {}
        }
    }

    /// `index` is the duct's place among all ducts of the file.
    pub fn line_of_duct(&self, index: usize) -> Option<usize> {
        self.duct_ids.get(index).map(|id| id.line)
    }

    /// The name of the first duct whose id stands on `line`.
    pub fn duct_on_line(&self, line: usize) -> Option<&'a str> {
        let id = self.duct_ids.iter().find(|id| id.line == line)?;
        let (name, _) = id.value.strip_prefix('"')?.split_once('"')?;
        Some(name)
    }
}

/// The token with which `text` starts, and its length in bytes. Returns `None` for a string or comment that never ends.
fn next_token(text: &str) -> Option<(Token, usize)> {
    if text.starts_with("//") {
        return Some((Token::Comment, text.find('\n').unwrap_or(text.len())));
    }
    if let Some(comment) = text.strip_prefix("/*") {
        return Some((Token::Comment, comment.find("*/")? + "/**/".len()));
    }
    match text.chars().next()? {
        '"' => Some((Token::Other, string_length(text)?)),
        '(' | '[' | '{' => Some((Token::OpeningBracket, 1)),
        ')' | ']' | '}' => Some((Token::ClosingBracket, 1)),
        first if is_word_character(first) => {
            let length = text.find(|character| !is_word_character(character)).unwrap_or(text.len());
            Some((Token::Word, length))
        }
        first => Some((Token::Other, first.len_utf8())),
    }
}

fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// The length of the string with which `text` starts, with both its quotes.
fn string_length(text: &str) -> Option<usize> {
    let mut position = 1;
    loop {
        match text.as_bytes().get(position)? {
            b'"' => return Some(position + 1),
            b'\\' => position += 2,
            _ => position += 1,
        }
    }
}

fn leading_number(text: &str) -> Option<u64> {
    let digits = text.split(|character: char| !character.is_ascii_digit()).next()?;
    digits.parse().ok()
}
