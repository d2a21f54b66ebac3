//! A model's file: the forms in which it is saved, and damage to it.

use std::io::{Cursor, Write};

use airsplit_testing::{mutated, seeded};
use encoding_rs::{UTF_8, WINDOWS_1251, WINDOWS_1252};
use proptest::prelude::*;
use strum::VariantArray;

use super::*;
use crate::FileErrorKind;
use crate::ifc::IfcError;

#[track_caller]
fn refusal(bytes: impl Into<Vec<u8>>) -> FileError {
    read_model(bytes, &ReadOptions::default()).unwrap_err()
}

fn is_caused_by(error: &FileError, cause: IfcError) -> bool {
    error.problems().first() == FileError::from(cause).problems().first()
}

fn zipped(name: &str, bytes: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(bytes).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_model_is_the_same_however_it_is_saved() {
    let text = office(IfcDialect::Ifc4, 6.0).text();
    let utf_16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms = [
        zipped("folder/A.IFC", text.as_bytes()),
        utf_16,
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "").into(),
        text.replace("IFCDUCT", "IfcDuct").into(),
    ];
    let plain = read_model(text, &ReadOptions::default()).unwrap().project;
    for bytes in forms {
        assert!(ifc::is_model(&bytes));
        assert_eq!(read_model(bytes, &ReadOptions::default()).unwrap().project, plain);
    }
}

#[test]
fn names_may_be_in_utf_8_or_in_a_code_page() {
    let text = office(IfcDialect::Ifc4, 6.0).text();
    let cases = [
        ("Приточная вентиляция первого этажа", WINDOWS_1251, None),
        ("Zuluft für die Büroräume", WINDOWS_1252, None),
        ("П1", WINDOWS_1251, Some(WINDOWS_1251)),
        ("Büro П1", UTF_8, None),
        ("Büro П1", UTF_8, Some(WINDOWS_1251)),
    ];
    for (name, written, stated) in cases {
        let bytes = written.encode(&text.replace("Zuluft 1", name)).0.into_owned();
        let opened = read_model(bytes, &ReadOptions { encoding: stated, ..ReadOptions::default() }).unwrap();
        assert_eq!(first(&opened.project).name, name);
    }
}

#[test]
fn a_broken_model_opens_as_far_as_it_goes() {
    let mut model = office(IfcDialect::Ifc4, 6.0);
    model.terminal("lost", at(0.0, 8.0), at(1.0, 8.0), &[0.16]);
    model.duct("scrap", at(0.0, 9.0), at(2.0, 9.0), &[0.16]);
    let text = model.text().replace(&format!("IFCAIRTERMINAL('{}'", global_id("far")), "IFCAIRTERMINAL(('");
    let opened = read_model(text.replace("END-ISO-10303-21;", ""), &ReadOptions::default()).unwrap();
    assert_eq!(mentioned(&opened, "taken as capped"), ["to far"]);
    assert_eq!(mentioned(&opened, "Not joined"), ["lost", "scrap"]);
    assert!(texts(notes(&opened.account)).contains("truncated"));
    assert_eq!(count_on_bill(&opened.project, BillItemKind::Terminal), 2);
    let (system, near) = locate(&opened.project, "near");
    assert_close(m3h(study::solve(system).unwrap().flow(near)), 180.0, 1e-9);
}

#[test]
fn cyclic_references_are_refused_with_one_of_their_records() {
    let cycles: [&[&str]; 3] = [
        &["IFCLOCALPLACEMENT(#9002,$)", "IFCLOCALPLACEMENT(#9001,$)", "IFCDUCTSEGMENT('x',$,$,$,$,#9001,$,$)"],
        &["IFCRELAGGREGATES('r',$,$,$,#9002,(#9003))", "IFCRELAGGREGATES('r',$,$,$,#9003,(#9002))"],
        &[
            "IFCMAPPEDITEM(#9002,$)",
            "IFCREPRESENTATIONMAP($,#9003)",
            "IFCSHAPEREPRESENTATION($,'Body','MappedRepresentation',(#9001,#9001))",
            "IFCPRODUCTDEFINITIONSHAPE($,$,(#9003))",
            "IFCLOCALPLACEMENT($,$)",
            "IFCDUCTSEGMENT('x',$,$,$,$,#9005,#9004,$)",
        ],
    ];
    let text = office(IfcDialect::Ifc4, 6.0).text();
    for records in cycles {
        let added: String = records.iter().zip(9001..).map(|(record, id)| format!("#{id}={record};\n")).collect();
        let error = refusal(text.replace("DATA;\n", &format!("DATA;\n{added}")));
        // The added records start in line 9.
        let mut cyclic = (9001..).zip(9..9 + records.len());
        let is_named = cyclic.any(|(record, line)| is_caused_by(&error, IfcError::CyclicReferences { line, record }));
        assert!(is_named, "{error}");
    }
}

#[test]
fn a_file_without_usable_ducts_is_refused_with_its_cause() {
    let text = office(IfcDialect::Ifc4, 6.0).text();
    assert!(is_caused_by(&refusal(zipped("a.ifc", &vec![b' '; 12_000_000])), IfcError::ZipBomb));
    assert!(is_caused_by(&refusal(zipped("a.txt", text.as_bytes())), IfcError::NoModelInArchive));
    assert!(is_caused_by(&refusal("<?xml version=\"1.0\"?>"), IfcError::NotStepText));
    assert!(is_caused_by(&refusal(IfcWriter::new(IfcDialect::Ifc4).text()), IfcError::NoDucts));
    assert!(is_caused_by(&refusal(text.replace(".MILLI.", ".MILE.")), IfcError::NoLengthUnit));
}

#[test]
fn a_cancelled_reading_is_not_blamed_on_the_file() {
    let text = office(IfcDialect::Ifc4, 6.0).text();
    let progress = Progress::default();
    progress.cancel();
    for bytes in [zipped("a.ifc", text.as_bytes()), text.into_bytes()] {
        let error = ifc::read(bytes, &ReadOptions::default(), &progress).unwrap_err();
        assert!(matches!(error.kind, FileErrorKind::Cancelled), "{error}");
    }
}

/// Drops some records, and points some references at other records. A change of single bytes seldom does that.
fn rewired(text: &str, seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    let line_count = lines.len();
    for _ in 0..random.usize(1..12) {
        // The first 8 lines and the last 2 hold no records.
        let line = &mut lines[random.usize(8..line_count - 2)];
        let references: Vec<usize> = line.match_indices('#').map(|(index, _)| index + 1).skip(1).collect();
        match random.choice(references) {
            Some(start) if random.bool() => {
                let digits = line[start..].bytes().take_while(u8::is_ascii_digit).count();
                line.replace_range(start..start + digits, &random.usize(1..line_count).to_string());
            }
            Some(_) | None => line.clear(),
        }
    }
    lines.join("\n").into_bytes()
}

proptest! {
    #![proptest_config(seeded(400))]

    /// A model that still opens must save, open again and give finite flows. Any other must be refused for its content.
    #[test]
    fn a_mutated_model_is_refused_or_gives_a_sound_project(seed: u64, dialect in 0..4_usize, is_rewired: bool) {
        let text = office(IfcDialect::VARIANTS[dialect], 6.0).text();
        let bytes = if is_rewired { rewired(&text, seed) } else { mutated(text.into_bytes(), seed) };
        match read_model(bytes, &ReadOptions::default()) {
            Ok(OpenedDocument { mut project, .. }) => {
                project.give_default_flow(Flow(0.05));
                prop_assert_eq!(saved_and_opened(&project).section_count(), project.section_count());
                for solved in project.systems().flat_map(|(_, system)| study::solve(system)) {
                    prop_assert!(solved.solution.flows.iter().all(|flow| flow.is_finite()));
                }
            }
            Err(error) => prop_assert!(matches!(error.kind, FileErrorKind::Problems { .. }), "{error}"),
        }
    }
}
