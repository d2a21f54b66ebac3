//! Text in the encodings in which spreadsheets save it.

use encoding_rs::{UTF_16BE, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

use super::*;

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn each_of_excels_saves_opens() {
    let text = CLEAN.replace('\n', "\r\n");
    let csv = WINDOWS_1252.encode(&text).0.into_owned();
    let csv_utf8 = format!("\u{feff}{text}").into_bytes();
    let unicode_text = utf16(&format!("\u{feff}{}", text.replace(',', "\t")), u16::to_le_bytes);
    for bytes in [csv, csv_utf8, unicode_text] {
        assert_eq!(read(bytes).unwrap().project, project(CLEAN));
    }
}

#[test]
fn a_guessed_code_page_is_said() {
    let cases = [(WINDOWS_1251, "магистраль", "кабинет"), (WINDOWS_1250, "kanał główny", "łazienka")];
    for (encoding, trunk, room) in cases {
        let text = CLEAN.replace("Süd", trunk).replace("büro", room);
        let opened = read(encoding.encode(&text).0).unwrap();
        assert_eq!(opened.project, project(&text));
        assert!(texts(opened.notes).contains(encoding.name()));
    }
}

#[test]
fn technical_signs_are_not_taken_for_the_letters_of_another_code_page() {
    for text in ["id,Size (mm),Flow (m³/h)\na,200,300\n", "id,size_mm,design_m3h\na,200ø,300\n"] {
        let opened = read(WINDOWS_1252.encode(text).0).unwrap();
        assert_eq!(opened.project, project("id,diameter_mm,design_m3h\na,200,300\n"));
    }
}

#[test]
fn utf16_needs_a_byte_order_mark_or_its_name() {
    assert_eq!(read(utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes)).unwrap().project, project(CLEAN));

    let unmarked = utf16(CLEAN, u16::to_be_bytes);
    assert_refused(unmarked.clone(), &["--encoding utf-16be"]);
    let options = ReadOptions { encoding: Some(UTF_16BE), ..ReadOptions::default() };
    assert_eq!(open::read(unmarked, None, &options).unwrap().project, project(CLEAN));
}

#[test]
fn a_code_page_is_found_wherever_its_sample_ends() {
    for pad in ["", "x"] {
        let text = format!("会議室{pad}{}", "給気ダクトの吹出口".repeat(12_000));
        assert_eq!(text::guess_code_page(&encoding_rs::SHIFT_JIS.encode(&text).0), encoding_rs::SHIFT_JIS);
    }
}
