//! Turns a file's bytes into text. This is the one place that knows about encodings and line ends.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::{FileCause, FileError, FilePlace};

/// The first bytes of a zip archive, which .xlsx and .ods workbooks are.
pub const ZIP_MARK: &[u8] = b"PK\x03\x04";
/// The first bytes of a Microsoft compound file, which an .xls workbook is.
pub const COMPOUND_MARK: &[u8] = b"\xd0\xcf\x11\xe0";
/// How many bytes are looked at to guess a code page.
const SAMPLE_BYTES: usize = 200_000;
/// Ø, ø, ×, ³, ², ° and the no-break space, in Windows-1252.
const TECHNICAL_SIGNS: &[u8] = b"\xd8\xf8\xd7\xb3\xb2\xb0\xa0";

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum TextError {
    #[error("the file is empty")]
    Empty,
    #[error(
        "this is not a text file; airsplit reads .ron projects, .ifc models, and .csv, .tsv, .xlsx, .xls and .ods \
         schedules. For UTF-16 with no byte-order mark, add --encoding utf-16le or --encoding utf-16be"
    )]
    NotText,
    #[error("this is not valid {} text; the file is truncated or damaged", .0.name())]
    Malformed(&'static Encoding),
}

/// What a file's bytes turn out to be, whatever the file's name.
pub enum FileContents {
    Workbook(Vec<u8>),
    Text(DecodedText),
}

pub struct DecodedText {
    /// Every line ends with `\n`.
    pub text: String,
    /// The code page, if neither the file nor the user named it.
    pub guessed: Option<&'static Encoding>,
}

impl FileContents {
    /// `stated` is the encoding that the user has named.
    pub fn of(bytes: Vec<u8>, stated: Option<&'static Encoding>) -> Result<Self, FileError> {
        if bytes.starts_with(ZIP_MARK) || bytes.starts_with(COMPOUND_MARK) {
            return Ok(Self::Workbook(bytes));
        }
        decode(&bytes, stated).map(Self::Text)
    }
}

/// Decodes by the byte-order mark, or else by the `stated` encoding, or else as UTF-8, or else by a guess.
fn decode(bytes: &[u8], stated: Option<&'static Encoding>) -> Result<DecodedText, FileError> {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let named = marked.or(stated);
    let guessed = if named.is_none() && str::from_utf8(bytes).is_err() { Some(guess_code_page(bytes)) } else { None };
    let encoding = named.or(guessed).unwrap_or(UTF_8);

    let (text, is_malformed) = encoding.decode_with_bom_removal(bytes);
    if is_malformed {
        let before_fault = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
        let line = before_fault.split('\n').count();
        return Err(FileError::at(FilePlace::Line(line), TextError::Malformed(encoding)));
    }
    if text.trim_end_matches('\0').contains('\0') {
        return Err(FileCause::Text(TextError::NotText).into());
    }
    Ok(DecodedText { text: normalised(&text), guessed })
}

/// The code page that chardetng names for text that is not UTF-8.
pub fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    // The sample starts shortly before the first byte beyond ASCII, since ASCII is the same in every code page.
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(100);
    let end = bytes.len().min(start + SAMPLE_BYTES);
    let sample = &bytes[start..end];

    // Excel's ordinary saves must open. chardetng looks for letters, so in an English table whose only byte beyond
    // ASCII is the one in "m³/h", it would read a Polish "mł/h".
    if sample.iter().all(|byte| byte.is_ascii() || TECHNICAL_SIGNS.contains(byte)) {
        return WINDOWS_1252;
    }
    let mut detector = chardetng::EncodingDetector::new();
    detector.feed(sample, end == bytes.len());
    detector.guess(None, false)
}

/// The text with `\n` for every line end, and without the marks that some programs put at its start and its end.
pub fn normalised(text: &str) -> String {
    let text = text.trim_end_matches(['\0', '\u{1a}']).trim_start_matches('\u{feff}');
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// Whether this is what a spreadsheet shows for a formula that fails, in any of its languages: `#DIV/0!`, `#WERT!`,
/// `#Н/Д`, `Err:502`.
pub fn is_formula_error(text: &str) -> bool {
    const NOT_AVAILABLE: [&str; 9] = ["N/A", "NV", "N/D", "N/B", "N/V", "I/T", "Н/Д", "YOK", "HIÁNYZIK"];

    if let Some(code) = text.strip_prefix("Err:").or_else(|| text.strip_prefix("Fehler:")) {
        return code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_digit());
    }
    let Some(name) = text.strip_prefix('#') else { return false };
    let is_in_capitals = name.contains(char::is_uppercase) && !name.contains(char::is_lowercase) && !name.contains(' ');
    NOT_AVAILABLE.contains(&name) || (is_in_capitals && name.ends_with(['!', '?']))
}
