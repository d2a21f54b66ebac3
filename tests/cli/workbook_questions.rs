//! What a workbook leaves in doubt is refused, with the option that answers it.

use rust_xlsxwriter::{Format, Worksheet};

use crate::spreadsheets::{ods, strike, workbook};
use crate::support::{Folder, Run, assert_all_close, case, run};

const BRANCHES: &str = "\
    id,from,length_m,diameter_mm,design_m3h,Remark\n\
    main,,5,250,,\n\
    a,main,2,160,200,\n\
    old,main,2,160,300,x\n\
    c,main,3,160,200,\n";

const DESIGN: [&str; 2] = ["design", "s.xlsx"];

/// A folder with the schedule of branches as a workbook, after `change` has marked some of its cells.
fn branches(change: impl FnOnce(&mut Worksheet)) -> Folder {
    Folder::new().with("s.xlsx", workbook(&[("Ducts", BRANCHES)], change))
}

#[test]
fn a_struck_or_hidden_row_counts_only_if_the_user_says_so() {
    let cases = [
        (branches(|sheet| strike(sheet, 3, 0..6)), "--struck-out"),
        (branches(|sheet| strike(sheet, 3, 0..1)), "--struck-out"),
        (
            branches(|sheet| {
                sheet.set_row_hidden(3).unwrap();
            }),
            "--hidden-rows",
        ),
        (
            Folder::new().with(
                "s.xlsx",
                ods(&BRANCHES.replace("old", "<t:table-cell t:style-name=\"out\"><x:p>old</x:p></t:table-cell>")),
            ),
            "--struck-out",
        ),
        (
            Folder::new().with(
                "s.xlsx",
                ods(&BRANCHES.replace(
                    "old",
                    "<t:table-cell><x:p><x:span x:style-name=\"out\">old</x:span></x:p></t:table-cell>",
                )),
            ),
            "--struck-out",
        ),
    ];
    for (folder, option) in cases {
        folder.run(&DESIGN).assert_refused("row 4 (old)");
        assert_eq!(folder.answered(&DESIGN, [option, "skip"]).first_value("flow_m3h"), 400.0);
        assert_eq!(folder.answered(&DESIGN, [option, "read"]).first_value("flow_m3h"), 700.0);
    }
    run("design", case("hidden-row.xls"), &[]).assert_refused("--hidden-rows skip");
}

#[test]
fn a_struck_or_hidden_column_or_cell_is_left_out_alone() {
    let has_friction = |run: Run| -> Vec<bool> { run.column("friction_pa").iter().map(|&loss| loss > 0.0).collect() };
    let hidden = branches(|sheet| {
        sheet.set_column_hidden(2).unwrap();
    });
    assert_eq!(has_friction(hidden.answered(&DESIGN, ["--hidden-columns", "skip"])), [false; 4]);
    assert_eq!(has_friction(hidden.answered(&DESIGN, ["--hidden-columns", "read"])), [true; 4]);
    let header = branches(|sheet| strike(sheet, 0, 2..3));
    assert_eq!(has_friction(header.answered(&DESIGN, ["--struck-out", "skip"])), [false; 4]);
    let cell = branches(|sheet| strike(sheet, 3, 2..3));
    cell.run(&DESIGN).assert_refused("cell C4");
    assert_eq!(has_friction(cell.answered(&DESIGN, ["--struck-out", "skip"])), [true, true, false, true]);
}

#[test]
fn what_would_not_be_read_raises_no_question() {
    let folder = branches(|sheet| {
        strike(sheet, 3, 5..6);
        sheet.set_column_hidden(5).unwrap().set_row_hidden(9).unwrap();
    });
    assert_eq!(folder.run(&DESIGN).first_value("flow_m3h"), 700.0);
    let book =
        workbook(&[("Cover", "Job,Office\nFloors,3"), ("Rooms", "Room,Area\nHall,20"), ("Ducts", BRANCHES)], |_| {});
    assert_eq!(Folder::new().with("s.xlsx", book).run(&DESIGN).first_value("flow_m3h"), 700.0);
}

#[test]
fn a_value_that_is_struck_out_beside_its_replacement_does_not_count() {
    let (struck, plain) = (Format::new().set_font_strikethrough(), Format::new().set_bold());
    let folder = branches(|sheet| {
        sheet.write_rich_string(3, 4, &[(&struck, "300"), (&plain, " 250")]).unwrap();
    });
    assert_eq!(folder.run(&DESIGN).first_value("flow_m3h"), 650.0);
    let cell = "<t:table-cell><x:p><x:span x:style-name=\"out\">300</x:span> 250</x:p></t:table-cell>";
    assert_eq!(
        Folder::new().with("s.xlsx", ods(&BRANCHES.replace("300", cell))).run(&DESIGN).first_value("flow_m3h"),
        650.0
    );
}

#[test]
fn of_several_schedules_in_a_workbook_the_user_names_one() {
    let other = "Section,Upstream,Length (m),Diameter (mm),Flow (m3/h)\nx,,3,200,350";
    let folder = Folder::new().with("s.xlsx", workbook(&[("Rev A", BRANCHES), ("Rev B", other)], |_| {}));
    assert_eq!(folder.answered(&DESIGN, ["--sheet", "Rev A"]).first_value("flow_m3h"), 700.0);
    assert_eq!(folder.answered(&DESIGN, ["--sheet", "Rev B"]).first_value("flow_m3h"), 350.0);
    folder.run(&["design", "s.xlsx", "--sheet", "Rev C"]).assert_refused("--sheet 'Rev A'");
}

#[test]
fn an_error_cell_is_refused_with_its_place() {
    let stored_as_zero =
        "<t:table-cell t:formula=\"of:=1/0\" o:value-type=\"float\" o:value=\"0\"><x:p>#DIV/0!</x:p></t:table-cell>";
    let book = ods(&BRANCHES.replace(",5,", &format!(",{stored_as_zero},")));
    Folder::new().with("s.ods", book).run(&["parts", "s.ods"]).assert_refused("cell C2");
    let formula = rust_xlsxwriter::Formula::new("=NA()").set_result("#N/A");
    branches(|sheet| {
        sheet.write_formula(3, 0, formula).unwrap();
    })
    .run(&DESIGN)
    .assert_refused("cell A4");
}

#[test]
fn a_table_of_parts_may_have_a_row_of_units_and_rival_sheets() {
    let schedule = "id,from,diameter_mm,design_m3h,terminal_part\nd,,200,300,Swirl\n";
    let arguments = ["design", "d.csv", "--given-losses", "--catalogue", "parts"];
    let folder = |parts: Vec<u8>| Folder::new().with("d.csv", schedule).with("parts", parts);
    let parts = "\
        name,kind,loss,rated\n\
        ,,Pa,m3/h\n\
        Swirl,diffuser,18,300\n";
    assert_all_close(&[folder(parts.into()).run(&arguments).first_value("path_pa")], &[18.0]);
    folder(parts.replace("rated", "rated_ls").into()).run(&arguments).assert_refused("the row under it says m³/h");
    let book = workbook(&[("Old", &parts.replace("18", "30")), ("New", parts)], |_| {});
    assert_all_close(
        &[folder(book).answered(&arguments, ["--catalogue-sheet", "New"]).first_value("path_pa")],
        &[18.0],
    );
}

#[test]
fn too_many_columns_name_the_limit() {
    let text = format!("id,diameter_mm,design_m3h{0}\na,200,100{0}\n", ",x".repeat(998));
    for table in
        [text.clone().into(), text.replace(',', ";").into(), workbook(&[("Cover", "Job"), ("Wide", &text)], |_| {})]
    {
        Folder::new().with("s", table).run(&["design", "s"]).assert_refused("limit of 1000");
    }
}
