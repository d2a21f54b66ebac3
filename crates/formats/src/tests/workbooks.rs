//! Schedules in .xlsx, .xls and .ods workbooks. A cell must mean what it shows.

use std::io::{Cursor, Write};

use airsplit_model::units::UnitSystem;
use rust_xlsxwriter::{Format, Workbook, Worksheet};

use super::*;
use crate::grid::TableSearch;

/// Its third duct is hidden, and its flows are formatted as L/s.
const XLS_WITH_HIDDEN_ROW: &[u8] = include_bytes!("../../../../tests/cases/hidden-row.xls");
const XLS_WITH_PERCENTAGE: &[u8] = include_bytes!("../../../../tests/cases/percentage.xls");

/// [`CLEAN`] on the second sheet, away from its corner.
fn clean_workbook() -> Vec<u8> {
    let mut book = Workbook::new();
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
    assert_eq!(read(clean_workbook()).unwrap().project, project(CLEAN));
    assert_refused(&clean_workbook()[..900], &["truncated"]);
}

/// Replaces a text in the workbook's XML.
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
    let mut book = Workbook::new();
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
    let with = |change: fn(&mut Worksheet)| {
        let mut book = Workbook::new();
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
fn a_workbook_that_claims_to_be_enormous_is_refused_unread() {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("xl/workbook.xml", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(&[0; 1000]).unwrap();
    let mut bytes = archive.finish().unwrap().into_inner();
    let directory = bytes.windows(4).position(|start| start == b"PK\x01\x02").unwrap();
    bytes[directory + 24..directory + 28].copy_from_slice(&3_000_000_000u32.to_le_bytes());
    assert_refused(bytes, &["limit"]);
}

fn changed_workbook(change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    let rows = [
        ["id", "from", "leg", "size_mm", "design_m3h", "damper_deg", "gate"],
        ["main", "", "", "400x300", "", "", ""],
        ["a", "main", "branch", "160", "200", "", ""],
        ["b", "main", "run", "200", "300", "", ""],
    ];
    change(sheet.write_row_matrix(0, 0, rows).unwrap());
    book.save_to_buffer().unwrap()
}

#[test]
fn a_workbooks_cell_means_what_it_shows() {
    let formatted = |column: u16, value: f64, format: &str| {
        changed_workbook(|sheet| {
            sheet.write_with_format(2, column, value, &Format::new().set_num_format(format)).unwrap();
        })
    };
    assert_refused(formatted(5, 0.5, "0%"), &["row 3", "damper (cell F3)", "%"]);
    assert_refused(formatted(0, 46024.0, "d-mmm"), &["id (cell A3)", "date"]);
    assert_refused(formatted(4, 46024.0, "dd.mm"), &["design (cell E3)", "date"]);
    let duct = |bytes: Vec<u8>| {
        let system = first(&read(bytes).unwrap().project);
        system.network.duct(id(&system, "a"))
    };
    assert_eq!(duct(formatted(6, 0.4, "0.0%")).section.inlet.separator.unwrap().gate.0, 0.4);
    assert_close(m3h(duct(formatted(4, 50.0, "0 \"L/s\"")).operation.design.unwrap()), 180.0, 1e-12);
    for (format, flow) in
        [("\"q = \"0\" L/s\"", 180.0), ("0\\ [$L/s]", 180.0), ("0.0_%", 50.0), ("0.000,\" m³/s\"", 180.0)]
    {
        assert_close(m3h(duct(formatted(4, 50.0, format)).operation.design.unwrap()), flow, 1e-12);
    }
    assert_close(m3h(duct(formatted(4, 50.0, "#,##0.0")).operation.design.unwrap()), 50.0, 1e-12);
}

/// A spreadsheet with a cover sheet and one duct, in row 4. That row gets these attributes, and these cells at its end.
fn ods(row_attributes: &str, last_cells: &str) -> Vec<u8> {
    let texts = |texts: &[&str]| -> String {
        let cell = |text: &&str| format!(r#"<t:table-cell o:value-type="string"><x:p>{text}</x:p></t:table-cell>"#);
        texts.iter().map(cell).collect()
    };
    let cover = texts(&["Job"]);
    let header = texts(&["id", "diameter_mm", "design_m3h", "damper_deg"]);
    let name = texts(&["A &amp;<x:s/>B"]);
    let content = format!(
        r#"<o:document-content>
        <t:table t:name="Cover"><t:table-row>{cover}</t:table-row></t:table>
        <t:table t:name="Ducts">
          <t:table-row t:number-rows-repeated="2"><t:table-cell t:number-columns-repeated="16384"/></t:table-row>
          <t:table-row>{header}</t:table-row>
          <t:table-row {row_attributes}>
            {name}
            <t:table-cell t:number-columns-repeated="2" o:value-type="float" o:value="200">
              <o:annotation><x:p>9</x:p></o:annotation><x:p>200</x:p>
            </t:table-cell>
            {last_cells}
          </t:table-row>
          <t:table-row t:number-rows-repeated="1048570"><t:table-cell/></t:table-row>
        </t:table>
        </o:document-content>"#
    );

    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(content.as_bytes()).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn an_open_document_is_read_without_its_comments_and_shapes() {
    let plain = read(ods("", "")).unwrap().project;
    assert_eq!(solved_flows(&first(&plain), &["A & B"]), [200.0]);

    let empty_result = r#"<t:table-cell t:formula="of:=A1"><x:p/></t:table-cell>"#;
    let arrow = "<t:table-cell><d:line><x:p>check</x:p></d:line></t:table-cell>";
    for cell in [empty_result, arrow] {
        assert_eq!(read(ods("", cell)).unwrap().project, plain);
    }
}

#[test]
fn an_open_documents_doubtful_cells_are_refused() {
    let hidden = read(ods(r#"t:visibility="collapse""#, "")).unwrap_err();
    assert_eq!(hidden.question().unwrap().choices[0].answer, FileAnswer::HiddenRows(Inclusion::Skip));
    for (attributes, words) in [
        (r#"o:value-type="percentage" o:value="0.5""#, "%"),
        (r#"t:formula="of:=1+1""#, "formula"),
        (r#"o:value-type="float" o:value="9" t:number-rows-spanned="2""#, "merged"),
    ] {
        assert_refused(ods("", &format!("<t:table-cell {attributes}/>")), &["cell D4", words]);
    }
    let repeated = read(ods(r#"t:number-rows-repeated="900000000""#, "")).unwrap_err();
    assert!(matches!(repeated.kind, FileErrorKind::PastLimit(FileLimit::WorkbookCells { .. })), "{repeated}");
}

#[test]
fn an_open_documents_number_has_the_unit_that_it_shows() {
    let mut options = ReadOptions::default();
    options.answer(FileAnswer::Sheet(TableKind::Schedule, "Ducts".to_owned()));
    let search = TableSearch { kind: TableKind::Schedule, options: &options, score: &|_| None, extent: &|_| None };
    for shown in ["q = 200 L/s", "0.2 m³/s"] {
        let cell = format!(r#"<t:table-cell o:value-type="float" o:value="200"><x:p>{shown}</x:p></t:table-cell>"#);
        let grid = search.in_workbook(&ods("", &cell)).unwrap();
        assert_close(m3h(UnitSystem::Si.read(grid.text(1, 3)).unwrap()), 720.0, 1e-9);
    }
}

#[test]
fn an_excel_97_workbook_is_read_as_carefully_as_a_new_one() {
    let options = ReadOptions { hidden_rows: Some(Inclusion::Read), ..ReadOptions::default() };
    let opened = open::read(XLS_WITH_HIDDEN_ROW.to_vec(), None, &options).unwrap();
    assert_eq!(solved_flows(&first(&opened.project), &["Стояк"]), [540.0]);
    assert!(texts(opened.notes).contains("row 5 (b)"));
    assert_refused(XLS_WITH_PERCENTAGE, &["damper (cell D2)", "%", "length (cell E2)", "formula"]);
}

#[test]
fn mutated_workbooks_never_panic() {
    let workbooks = [clean_workbook(), XLS_WITH_HIDDEN_ROW.to_vec(), ods("", "")];
    for seed in 0..150 {
        for bytes in &workbooks {
            survives_mutation(bytes.clone(), seed);
        }
    }
}
