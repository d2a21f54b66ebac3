//! Splits a DXF into its pairs of a group code and a value. The file may be in the text form or in the binary form.

use std::borrow::Cow;

use crate::plan::PlanDamage;

const BINARY_MARK: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";
const UTF_8_MARK: &[u8] = b"\xef\xbb\xbf";

pub struct RawPair<'a> {
    pub code: i32,
    /// A text in the file's own encoding, or a number that is written out as text.
    pub value: Cow<'a, [u8]>,
}

#[derive(Clone, Copy, PartialEq)]
enum DxfForm {
    Text,
    /// Before release 13, most codes take one byte.
    OldBinary,
    Binary,
}

pub struct PairReader<'a> {
    rest: &'a [u8],
    form: DxfForm,
    /// How many pairs have been read.
    pair_count: usize,
}

impl<'a> PairReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        // The first code is 0, which has a second zero byte only in the newer binary form.
        let (rest, form) = match bytes.strip_prefix(BINARY_MARK) {
            Some(rest @ [_, 0, ..]) => (rest, DxfForm::Binary),
            Some(rest) => (rest, DxfForm::OldBinary),
            None => (bytes.strip_prefix(UTF_8_MARK).unwrap_or(bytes), DxfForm::Text),
        };
        Self { rest, form, pair_count: 0 }
    }

    pub fn read(&mut self) -> Result<RawPair<'a>, PlanDamage> {
        let pair = if self.form == DxfForm::Text { self.text_pair() } else { self.binary_pair() };
        match pair {
            Some(pair) => {
                self.pair_count += 1;
                Ok(pair)
            }
            None if self.form == DxfForm::Text && !self.rest.is_empty() => {
                Err(PlanDamage::NoGroupCode(2 * self.pair_count + 1))
            }
            None => Err(PlanDamage::Truncated),
        }
    }

    /// The code and the value each have a line.
    fn text_pair(&mut self) -> Option<RawPair<'a>> {
        let code = str::from_utf8(self.take_until(b'\n')?).ok()?.trim().parse().ok()?;
        let value = self.take_until(b'\n')?;
        Some(RawPair { code, value: value.strip_suffix(b"\r").unwrap_or(value).into() })
    }

    /// The code decides the type of the value, by the DXF reference's table of group codes.
    fn binary_pair(&mut self) -> Option<RawPair<'a>> {
        let code = self.binary_code()?;
        let number = match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => f64::from_le_bytes(self.take()?).to_string(),
            290..=299 if self.form == DxfForm::Binary => u8::from_le_bytes(self.take()?).to_string(),
            60..=79 | 170..=179 | 270..=299 | 370..=389 | 400..=409 | 1060..=1070 => {
                i16::from_le_bytes(self.take()?).to_string()
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => i32::from_le_bytes(self.take()?).to_string(),
            160..=169 => i64::from_le_bytes(self.take()?).to_string(),
            // Binary data is never drawn, so it is passed over.
            310..=319 | 1004 => {
                let [length] = self.take()?;
                self.rest = self.rest.get(usize::from(length)..)?;
                String::new()
            }
            _ => return Some(RawPair { code, value: self.take_until(0)?.into() }),
        };
        Some(RawPair { code, value: number.into_bytes().into() })
    }

    fn binary_code(&mut self) -> Option<i32> {
        if self.form == DxfForm::OldBinary {
            // The byte 255 announces a code of two bytes.
            let [code] = self.take()?;
            if code != 255 {
                return Some(i32::from(code));
            }
        }
        Some(i32::from(i16::from_le_bytes(self.take()?)))
    }

    /// The bytes before the next `terminator`, or before the end of the file. Returns `None` if no bytes are left.
    fn take_until(&mut self, terminator: u8) -> Option<&'a [u8]> {
        if self.rest.is_empty() {
            return None;
        }
        let length = self.rest.iter().position(|&byte| byte == terminator).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.get(1..).unwrap_or_default();
        Some(taken)
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (taken, rest) = self.rest.split_first_chunk()?;
        self.rest = rest;
        Some(*taken)
    }
}
