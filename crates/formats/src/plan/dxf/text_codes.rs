//! Resolves the codes within a DXF's texts.

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS};

/// Resolves the codes by which a file writes the characters that its code page lacks, such as `\U+4F1A`.
pub fn resolve_character_codes(coded: &str) -> String {
    let mut pieces = coded.split('\\');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (character, rest) = coded_character(piece).unwrap_or(('\\', piece));
        text.push(character);
        text.push_str(rest);
    }
    text
}

/// Reads a code such as `U+4F1A`, or such as `M+5BBE1`, whose first digit names a code page. Returns the character and
/// the text after the code.
fn coded_character(text: &str) -> Option<(char, &str)> {
    if let Some(code) = text.strip_prefix("U+") {
        let (number, rest) = split_hexadecimal(code)?;
        return Some((char::from_u32(number.into())?, rest));
    }

    let (code_page, code) = text.strip_prefix("M+")?.split_at_checked(1)?;
    let encoding = match code_page {
        "1" => SHIFT_JIS,
        "2" => BIG5,
        "3" => EUC_KR,
        "5" => GBK,
        _ => return None,
    };
    let (number, rest) = split_hexadecimal(code)?;
    let bytes = number.to_be_bytes();
    let (decoded, _) = encoding.decode_without_bom_handling(&bytes);
    Some((decoded.chars().next()?, rest))
}

/// Reads four hexadecimal digits.
fn split_hexadecimal(text: &str) -> Option<(u16, &str)> {
    let (digits, rest) = text.split_at_checked(4)?;
    Some((u16::from_str_radix(digits, 16).ok()?, rest))
}

/// Resolves the codes that start with `%%`. A single line of text has no other codes.
pub fn resolve_sign_codes(coded: &str) -> String {
    let mut text = String::new();
    let mut rest = coded;
    while let Some((before, code)) = rest.split_once("%%") {
        text.push_str(before);
        if let Some(sign) = code.chars().next().and_then(sign_of_letter) {
            text.push_str(sign);
            rest = &code[1..];
        } else if let Some((digits, after)) = code.split_at_checked(3)
            && let Ok(number) = digits.parse::<u8>()
        {
            text.push(char::from(number));
            rest = after;
        } else {
            text.push('%');
            rest = code;
        }
    }
    text + rest
}

fn sign_of_letter(letter: char) -> Option<&'static str> {
    match letter.to_ascii_lowercase() {
        'c' => Some("Ø"),
        'd' => Some("°"),
        'p' => Some("±"),
        '%' => Some("%"),
        // These switch a line under, over or through the text, which is not drawn.
        'u' | 'o' | 'k' => Some(""),
        _ => None,
    }
}

/// Gives the plain text of a paragraph, without the codes that set fonts, heights and colours.
pub fn resolve_paragraph_codes(coded: &str) -> String {
    let coded = resolve_sign_codes(coded);
    let mut text = String::new();
    let mut rest = coded.as_str();
    while let Some((before, code)) = rest.split_once('\\') {
        text.push_str(&without_braces(before));
        let mut characters = code.chars();
        let letter = characters.next();
        rest = characters.as_str();
        match letter {
            Some('P' | 'N' | 'X') => text.push('\n'),
            Some('~') => text.push(' '),
            // A stacked fraction is written on one line.
            Some('S') => text.push_str(&take_argument(&mut rest).replace('#', "/").replace('^', "")),
            // These set the font, the height, the width, the colour and the like.
            Some('f' | 'F' | 'H' | 'W' | 'C' | 'c' | 'A' | 'Q' | 'T' | 'p') => {
                take_argument(&mut rest);
            }
            // These switch a line under, over or through the text.
            Some('L' | 'l' | 'O' | 'o' | 'K' | 'k') | None => {}
            Some(escaped) => text.push(escaped),
        }
    }
    text + &without_braces(rest)
}

/// Braces only group the codes.
fn without_braces(text: &str) -> String {
    text.replace(['{', '}'], "")
}

/// Takes a code's argument, which ends at a semicolon, from the start of `rest`.
fn take_argument<'a>(rest: &mut &'a str) -> &'a str {
    let (argument, after) = rest.split_once(';').unwrap_or((*rest, ""));
    *rest = after;
    argument
}
