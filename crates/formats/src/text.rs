//! Bytes to text: the one place that knows about byte-order marks, code pages and line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::memchr;

use super::FileError;

pub const ZIP_MARK: &[u8] = b"PK\x03\x04";
/// Of Microsoft's compound files, which .xls workbooks are.
pub const COMPOUND_MARK: &[u8] = b"\xd0\xcf\x11\xe0";
const SAMPLE: usize = 200_000;

struct Decoded {
    /// With `\n` for every line end.
    text: String,
    /// Set where nothing in the file said which code page it uses.
    guessed: Option<&'static Encoding>,
}

/// What a file's bytes turn out to be, whatever its name.
pub enum Contents {
    Workbook(Vec<u8>),
    /// With a note if its code page was guessed.
    Text(String, Option<String>),
}

impl Contents {
    pub fn of(bytes: Vec<u8>, stated: Option<&'static Encoding>) -> Result<Self, FileError> {
        if bytes.starts_with(ZIP_MARK) || bytes.starts_with(COMPOUND_MARK) {
            return Ok(Self::Workbook(bytes));
        }
        let Decoded { text, guessed } = decode(bytes, stated)?;
        let note = |encoding: &'static Encoding| {
            let name = encoding.name();
            format!(
                "The file is not UTF-8, so it was read as {name}. If names look wrong, save it as UTF-8 or name its encoding."
            )
        };
        Ok(Self::Text(text, guessed.map(note)))
    }
}

/// Digits and separators make every second byte of UTF-16 zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head: &[u8] = &bytes[..bytes.len().min(2000)];
    let zeros = |first: usize| -> usize { head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() };
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 8 && odd > 4 * even => Some(UTF_16LE),
        (even, odd) if even > head.len() / 8 && even > 4 * odd => Some(UTF_16BE),
        _ => None,
    }
}

/// The encoding that the bytes leave no doubt of.
pub fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_bom(bytes).map(|(marked, _)| marked).or_else(|| unmarked_utf16(bytes))
}

pub fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    let start = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(100);
    let sample: &[u8] = &bytes[start..bytes.len().min(start + SAMPLE)];
    // Ø, ×, ³ and ° are signs of the trade, and say nothing about the language.
    let is_letter = |byte: u8| -> bool { !byte.is_ascii() && !b"\xd8\xf8\xd7\xb3\xb2\xb0\xa0".contains(&byte) };
    if !sample.iter().copied().any(is_letter) {
        return WINDOWS_1252;
    }
    let mut detector = chardetng::EncodingDetector::new();
    // A sample may end within a character.
    detector.feed(sample, start + sample.len() == bytes.len());
    detector.guess(None, false)
}

fn decode(bytes: Vec<u8>, stated: Option<&'static Encoding>) -> Result<Decoded, FileError> {
    let known = Encoding::for_bom(&bytes).map(|(marked, _)| marked).or(stated).or_else(|| unmarked_utf16(&bytes));
    let (text, guessed) = match (known, String::from_utf8(bytes)) {
        (None, Ok(text)) => (text, None),
        (Some(encoding), Ok(text)) if encoding == UTF_8 => (text, None),
        (_, other) => {
            let bytes = other.map_or_else(std::string::FromUtf8Error::into_bytes, String::into_bytes);
            let encoding = known.unwrap_or_else(|| guess_code_page(&bytes));
            let (text, is_broken) = encoding.decode_with_bom_removal(&bytes);
            if is_broken {
                let line = text.split('\u{fffd}').next().map_or(1, |before| before.split('\n').count());
                return Err(FileError::new(format!(
                    "line {line}: this is not valid {} text; the file is truncated or damaged",
                    encoding.name()
                )));
            }
            (text.into_owned(), known.is_none().then_some(encoding))
        }
    };
    if memchr(0, text.trim_end_matches('\0').as_bytes()).is_some() {
        return Err(FileError::new(
            "this is not a text file; airsplit reads .ron projects, .ifc models, and .csv, .tsv, .xlsx, .xls and .ods schedules",
        ));
    }
    Ok(Decoded { text: normalised(text), guessed })
}

pub fn normalised(mut text: String) -> String {
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if memchr(b'\r', text.as_bytes()).is_some() {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text
    }
}

/// What a spreadsheet shows for a formula that fails, in any of its languages: `#DIV/0!`, `#WERT!`, `#Н/Д`, `Err:502`.
pub fn is_error(text: &str) -> bool {
    const NOT_AVAILABLE: [&str; 9] = ["N/A", "NV", "N/D", "N/B", "N/V", "I/T", "Н/Д", "YOK", "HIÁNYZIK"];
    if let Some(code) = text.strip_prefix("Err:").or_else(|| text.strip_prefix("Fehler:")) {
        return code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_digit());
    }
    let Some(name) = text.strip_prefix('#') else { return false };
    let is_shouted = name.contains(char::is_uppercase) && !name.contains(|c: char| c.is_lowercase() || c == ' ');
    NOT_AVAILABLE.contains(&name) || (is_shouted && name.ends_with(['!', '?']))
}
