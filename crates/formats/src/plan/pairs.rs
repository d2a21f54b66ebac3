//! A DXF's pairs of a code and a value, from its text form or its binary one.

use std::borrow::Cow;

use super::sheet::PlanError;

const BINARY_MARK: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

/// Text is still in the file's own encoding. A number is written out.
pub type Pair<'a> = (i32, Cow<'a, [u8]>);

#[derive(Clone, Copy)]
enum Form {
    Text,
    /// Before release 13 a code is one byte.
    OldBinary,
    Binary,
}

pub struct Pairs<'a> {
    rest: &'a [u8],
    form: Form,
    lines: usize,
}

impl<'a> Pairs<'a> {
    pub fn of(bytes: &'a [u8]) -> Self {
        let (rest, form) = match bytes.strip_prefix(BINARY_MARK) {
            Some(rest @ [_, 0, ..]) => (rest, Form::Binary),
            Some(rest) => (rest, Form::OldBinary),
            None => (bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes), Form::Text),
        };
        Self { rest, form, lines: 0 }
    }

    fn until(&mut self, end: u8) -> Option<&'a [u8]> {
        let all = Some(self.rest).filter(|rest| !rest.is_empty())?;
        let length = all.iter().position(|&byte| byte == end).unwrap_or(all.len());
        self.rest = all.get(length + 1..).unwrap_or_default();
        Some(&all[..length])
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (taken, rest) = self.rest.split_first_chunk()?;
        self.rest = rest;
        Some(*taken)
    }

    fn text_pair(&mut self) -> Option<Pair<'a>> {
        self.lines += 2;
        let code = std::str::from_utf8(self.until(b'\n')?).ok()?.trim().parse().ok()?;
        let value = self.until(b'\n')?;
        Some((code, value.strip_suffix(b"\r").unwrap_or(value).into()))
    }

    /// The kinds of value are those of the DXF reference's table of group codes.
    fn binary_pair(&mut self) -> Option<Pair<'a>> {
        let is_old = matches!(self.form, Form::OldBinary);
        let short_code = if is_old { Some(self.take::<1>()?[0]).filter(|&code| code != 255) } else { None };
        let code = i32::from(short_code.map(i16::from).or_else(|| self.take().map(i16::from_le_bytes))?);
        let number = match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => f64::from_le_bytes(self.take()?).to_string(),
            290..=299 if !is_old => self.take::<1>()?[0].to_string(),
            60..=79 | 170..=179 | 270..=299 | 370..=389 | 400..=409 | 1060..=1070 => {
                i16::from_le_bytes(self.take()?).to_string()
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => i32::from_le_bytes(self.take()?).to_string(),
            160..=169 => i64::from_le_bytes(self.take()?).to_string(),
            310..=319 | 1004 => {
                let [length] = self.take()?;
                self.rest = self.rest.get(usize::from(length)..)?;
                String::new()
            }
            _ => return Some((code, self.until(0)?.into())),
        };
        Some((code, number.into_bytes().into()))
    }

    pub fn read(&mut self) -> Result<Pair<'a>, PlanError> {
        let pair = if matches!(self.form, Form::Text) { self.text_pair() } else { self.binary_pair() };
        pair.ok_or_else(|| match self.form {
            Form::Text if !self.rest.is_empty() => {
                PlanError::Damaged(format!("line {} is no group code", self.lines - 1))
            }
            _ => PlanError::Damaged("it ends too soon".to_owned()),
        })
    }
}
