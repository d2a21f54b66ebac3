//! A quick first look at RON text, for what a parser does not tell: the version, the lines of sections, and the limits.

use airsplit_model::network::MAX_SECTIONS;

use crate::FileError;

pub const OPENING: &str = "// An airsplit project. The end of a field's name gives its unit.";
/// A project nests six deep.
pub const DEEPEST: usize = 32;

pub struct Outline<'a> {
    /// With its line.
    pub version: Option<(usize, u64)>,
    /// The line of each section's `id`, and the text after it.
    pub sections: Vec<(usize, &'a str)>,
    pub is_closed: bool,
    /// The line of the user's first comment.
    pub comment: Option<usize>,
}

/// The length of the string or comment that `rest` starts with: zero for neither, and None if it never ends.
fn skipped(rest: &[u8]) -> Option<usize> {
    match rest {
        [b'/', b'/', ..] => Some(rest.iter().position(|&byte| byte == b'\n').unwrap_or(rest.len())),
        [b'/', b'*', ..] => rest.windows(2).skip(2).position(|pair| pair == b"*/").map(|at| at + 4),
        [b'"', ..] => {
            let mut at: usize = 1;
            while *rest.get(at)? != b'"' {
                at += 1 + usize::from(rest[at] == b'\\');
            }
            Some(at + 1)
        }
        _ => Some(0),
    }
}

impl<'a> Outline<'a> {
    pub fn of(text: &'a str) -> Result<Self, FileError> {
        let bytes = text.as_bytes();
        let mut outline: Self = Self { version: None, sections: Vec::new(), is_closed: false, comment: None };
        let (mut at, mut line, mut depth): (usize, usize, usize) = (0, 1, 0);
        while at < bytes.len() {
            if matches!(bytes[at], b' ' | b',' | b':' | b'.' | b'0'..=b'9') {
                at += 1;
                continue;
            }
            let Some(length) = skipped(&bytes[at..]) else { return Ok(outline) };
            let word = bytes[at..].iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
            let value = || -> Option<&'a str> { Some(text[at + word..].trim_start().strip_prefix(':')?.trim_start()) };
            match (&bytes[at..at + word], bytes[at]) {
                (b"id", _) => outline.sections.extend(value().map(|rest| (line, rest))),
                (b"version", _) if depth == 1 => {
                    outline.version = value()
                        .and_then(|rest| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok())
                        .map(|version| (line, version));
                }
                (_, b'/') if length > 0 && text[at..at + length].trim_end() != OPENING => {
                    outline.comment = outline.comment.or(Some(line))
                }
                (_, b'(' | b'[' | b'{') => depth += 1,
                (_, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth > DEEPEST {
                return Err(FileError::new(format!(
                    "line {line}: brackets are nested more than {DEEPEST} deep, which no project is"
                )));
            }
            if outline.sections.len() > MAX_SECTIONS {
                return Err(FileError::new(format!(
                    "line {line}: there are more sections than the limit of {MAX_SECTIONS}"
                )));
            }
            let next = at + length.max(word).max(1);
            line += bytes[at..next].iter().filter(|&&byte| byte == b'\n').count();
            at = next;
        }
        outline.is_closed = depth == 0;
        Ok(outline)
    }

    /// The name of the section whose id stands on `line`.
    pub fn section_on(&self, line: usize) -> Option<&'a str> {
        let &(_, rest) = self.sections.iter().find(|&&(found, _)| found == line)?;
        rest.strip_prefix('"')?.split_once('"').map(|(name, _)| name)
    }
}
