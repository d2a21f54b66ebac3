use std::io::{Cursor, Write};

use airsplit_model::units::{DecimalMark, Flow, Units};

use super::*;

const CLEAN: &str = "id,from,leg,length_m,diameter_mm,width_mm,height_mm,design_m3h\n\
    Süd,,,2.5,,500,300,\nbüro 1,Süd,branch,1.5,200,,,1250\nhall,Süd,run,4,250,,,300\n";

fn flows(project: &Project) -> Vec<(String, String)> {
    let project = &first(project);
    let solved = airsplit_engine::study::solve(project).unwrap();
    let mut flows: Vec<_> = project
        .network
        .ids()
        .map(|id| (project.network[id].name.clone(), format!("{:.4}", m3h(solved.flow(id)))))
        .collect();
    flows.sort();
    flows
}

#[test]
fn a_schedule_reads_the_same_however_it_was_saved_or_typed() {
    let utf16 = |text: &str, to_bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>();
    let semicolons = CLEAN.replace(',', ";").replace('.', ",");
    let variants: Vec<Vec<u8>> = vec![
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")).into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace("m3h\n", "m3h\n,,,-,-,-,-,-\n").replace("hall,Süd", "hall,Ｓüｄ").into(),
        format!("{}Total,,,8,,,,1550\n", CLEAN.replace("2.5", "２．５").replace("run", "ＲＵＮ")).into(),
        utf16(&format!("\u{feff}{}", CLEAN.replace(',', "\t")), u16::to_le_bytes),
        format!("{CLEAN}# old room, removed, see rev 2\nTotal supply,,,8,,,,1550\nChecked by\n").into(),
        CLEAN.replace(",500,300", ",500/300,").replace("design_m3h", "m³/h").into(),
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into(),
        format!("sep=;\n{}", semicolons.replace("1250", "1.250")).into(),
        semicolons.replace("1250", "1 250,0").into(),
        CLEAN.replace("1250", "\"1,250\"").into(),
        format!("Floor 2, east wing\n\n{}", CLEAN.lines().map(|line| format!(",{line},,\n,,,\n")).collect::<String>()).into(),
        "ID ; From ; Length (mm) ; Size ; Design [L/s]\nhall; SÜD ;4000;Ø250;300 m³/h\nbüro 1;süd;1,5 m;⌀ 200;1250 m3/h\nSüd;;2500;50 x 30 cm;\n".into(),
        "Section,From,Length,Size,Flow\n,,m,mm,m³/h\nSüd,-,2.5,500×300,\nbüro 1,Süd,1.5,200,1250\nhall,Süd,4,250,300".into(),
    ];
    for bytes in variants {
        assert_eq!(
            flows(&read(bytes.clone()).unwrap().project),
            flows(&project(CLEAN)),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn a_guessed_code_page_is_said() {
    let opened =
        read(encoding_rs::WINDOWS_1251.encode(&CLEAN.replace("Süd", "магистраль").replace("büro", "кабинет")).0)
            .unwrap();
    assert_eq!(flows(&opened.project)[2].0, "магистраль");
    assert!(texts(opened.notes).contains("windows-1251"));
}

#[test]
fn a_doubtful_number_is_never_guessed() {
    let text = "id;diameter_mm;design_m3h\nduct;200;1,250\n";
    assert_refused(text, &["row 2", "duct", "1,250", "ambiguous"]);
    assert_refused(text.replace(',', "."), &["ambiguous"]);
    assert_refused("id,length_m,diameter_mm,design_m3h\nduct,1.125,200,\"1,250\"\n", &["1,250", "ambiguous"]);
    let told = read_pasted(text, &ReadOptions { decimal_mark: Some(DecimalMark::Point), ..Default::default() })
        .unwrap()
        .project;
    assert_close(m3h(first(&told).network.design_flows()[0]), 1250.0, 1e-12);
}

#[test]
fn an_unknown_column_can_be_mapped() {
    let text = CLEAN.replace("length_m", "Longueur");
    assert_refused(text.as_str(), &["Longueur", "may be the length"]);
    let options = ReadOptions { renames: vec![("Longueur".into(), "length_m".into())], ..Default::default() };
    assert_eq!(read_pasted(&text, &options).unwrap().project, project(CLEAN));
    assert_refused(CLEAN.replace("length_m", "length_yd"), &["length_yd", "unit"]);
}

#[test]
fn every_problem_is_reported_at_once() {
    let text = "id,from,leg,diameter_mm,design_m3h,gate\nmain,,,0,,\na,main,branch,NaN,10,1.5\na,main,run,-5,10,\nb,nowhere,,inf,10,\n\
        c,d,,100,,\nd,c,,100,,\nsecond,,,100,10,\nbare,second,,100,,\n";
    let lines = [
        "row 2, section \"main\": the diameter must be above zero",
        "row 3, section \"a\": diameter: \"NaN\"",
        "row 3, section \"a\": the gate b/B must be from 0 to 1",
        "row 3, section \"a\": a separator's gate needs a rectangular trunk",
        "row 4, section \"a\": duplicate id",
        "row 5, section \"b\": unknown from \"nowhere\"",
        "row 5, section \"b\": diameter: \"inf\"",
        "row 6, section \"c\": it is in a loop (c ← d ← c), so this part is not connected",
        "row 8, section \"second\": two sources",
        "row 9, section \"bare\": this outlet has no design flow",
    ];
    assert_refused(text, &lines);
}

#[test]
fn a_cut_off_file_is_refused() {
    assert_refused(&CLEAN[..CLEAN.len() - 9], &["row 4", "truncated"]);
    assert_refused(CLEAN.replace("hall", "\"hall"), &["row 4", "quote"]);
    assert_refused(CLEAN.replace("2.5", "2,5").replace("1.5", "1,5"), &["row 3", "more cells"]);
    assert_refused("", &["empty"]);
}

fn workbook() -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().write(0, 0, "Cover sheet").unwrap();
    let sheet = book.add_worksheet();
    for (line, row) in CLEAN.lines().zip(3..) {
        for (cell, column) in line.split(',').zip(2..) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).unwrap(),
                Err(_) => sheet.write(row, column, cell).unwrap(),
            };
        }
    }
    book.save_to_buffer().unwrap()
}

#[test]
fn a_workbook_reads_like_its_csv() {
    assert_eq!(read(workbook()).unwrap().project, project(CLEAN));
    assert_refused(&workbook()[..900], &["truncated"]);
}

fn edited_workbook(bytes: Vec<u8>, old: &str, new: &str) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let mut edited = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..archive.len() {
        let part = archive.by_index(index).unwrap();
        edited.start_file(part.name().unwrap(), zip::write::SimpleFileOptions::default()).unwrap();
        edited.write_all(std::io::read_to_string(part).unwrap().replace(old, new).as_bytes()).unwrap();
    }
    edited.finish().unwrap().into_inner()
}

#[test]
fn a_name_that_is_merged_down_holds_for_each_of_its_rows() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    let rows = [
        ["id", "from", "size_mm", "design_m3h", "room"],
        ["main", "", "250", "", ""],
        ["a", "main", "160", "100", ""],
        ["b", "main", "160", "100", ""],
        ["c", "main", "160", "100", ""],
    ];
    sheet.write_row_matrix(0, 0, rows).unwrap();
    sheet.merge_range(2, 4, 3, 4, "Office", &Default::default()).unwrap();
    let system = first(&read(book.save_to_buffer().unwrap()).unwrap().project);
    assert_eq!(["a", "b", "c"].map(|name| system.network[id(&system, name)].room.is_some()), [true, true, false]);
}

#[test]
fn what_looks_filled_in_a_workbook_is_never_read_as_blank() {
    let with = |change: fn(&mut rust_xlsxwriter::Worksheet)| {
        let mut book = rust_xlsxwriter::Workbook::new();
        book.add_worksheet().set_hidden(true).write_row(0, 0, ["id", "from", "size", "length", "design"]).unwrap();
        let sheet = book.add_worksheet().set_active(true);
        let rows = [["id", "from", "size", "length", "design"], ["a", "", "200", "", ""], ["b", "a", "200", "", "99"]];
        sheet.write_row_matrix(0, 0, rows).unwrap();
        change(sheet);
        book.save_to_buffer().unwrap()
    };
    assert_eq!(read(with(|_| {})).unwrap().project.section_count(), 2);
    let merged = with(|sheet| {
        sheet.merge_range(1, 3, 2, 3, "4", &Default::default()).unwrap();
    });
    assert_refused(merged, &["row 2", "length", "merged"]);
    let calculated = with(|sheet| {
        sheet.write_formula(2, 3, "=2-2").unwrap();
    });
    assert_refused(calculated.clone(), &["row 3", "length (cell D3)", "no saved value"]);
    // A spreadsheet drops this mark when it has calculated the workbook.
    let calculated = edited_workbook(calculated, " fullCalcOnLoad=\"1\"", "");
    assert!(read(calculated.clone()).is_ok());
    assert_refused(edited_workbook(calculated, "</f><v>0</v>", "</f><v/>"), &["row 3", "length", "no saved value"]);
}

#[test]
fn nothing_in_a_schedule_is_dropped_or_reinterpreted_silently() {
    assert_refused("id,Size (mm),,design_m3h\na,500,300,200\n", &["column 3", "no heading"]);
    assert_refused("id,diameter_mm,design_m3h\n,in,cfm\na,8,200\n", &["diameter", "mm", "in"]);
    let notes = |text: &str| texts(read(text).unwrap().notes);
    assert!(notes("id,,diameter_mm,design_m3h\na,hall,200,200\n").contains("Column 2 has no heading"));
    assert!(notes(&CLEAN.replace("hall", "# hall")).contains("no comment"));
    let options = ReadOptions { renames: vec![("Longueur (ft)".into(), "length".into())], ..Default::default() };
    let project = first(
        &read_pasted("id;from;Longueur (ft);size_in;CFM\na;;10;8;\nb;a;10'-6\";8;100\n", &options).unwrap().project,
    );
    assert_close(project.network[id(&project, "a")].length.0, 3.048, 1e-12);
    assert_close(project.network[id(&project, "b")].length.0, 3.2004, 1e-12);
}

#[test]
fn a_workbook_that_claims_to_be_enormous_is_refused_unread() {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("xl/workbook.xml", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(&[0; 1000]).unwrap();
    let mut bytes = archive.finish().unwrap().into_inner();
    let directory = bytes.windows(4).position(|start| start == b"PK\x01\x02").unwrap();
    bytes[directory + 24..directory + 28].copy_from_slice(&3_000_000_000u32.to_le_bytes());
    assert_refused(bytes, &["limit"]);
}

#[test]
fn mutated_schedules_never_panic() {
    (0..2000).for_each(|seed| survives_mutation(examples::TEMPLATE.into(), seed));
    let book = workbook();
    (0..100).for_each(|seed| survives_mutation(book.clone(), seed));
}

#[test]
fn pasted_lists_are_read_with_their_units() {
    let project = schedule(CLEAN);
    let outlets: Vec<_> = project.network.outlets().collect();
    let readings = |text| lists::readings(text, &project, &outlets, Units::SiLitres);
    assert_eq!(readings("\n500").unwrap(), [(outlets[0], None), (outlets[1], Some(Flow(0.5)))]);
    assert_eq!(readings("Büro 1\t500").unwrap(), [(outlets[0], Some(Flow(0.5)))]);
    assert!(readings("attic\t500").unwrap_err().contains("attic"));
}
