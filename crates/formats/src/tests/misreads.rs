//! Tables that would give a wrong number if they were read at face value.

use airsplit_model::physics::tee::Direction;
use rust_xlsxwriter::{Format, Workbook, Worksheet};

use super::*;

fn pressure(text: &str, renames: &[(&str, &str)]) -> f64 {
    let renames = renames.iter().map(|&(from, to)| (from.to_owned(), to.to_owned())).collect();
    let project = read_pasted(text, &ReadOptions { renames, ..Default::default() }).unwrap().project;
    airsplit_engine::study::solve(&first(&project)).unwrap().source_pressure().0
}

#[test]
fn a_column_that_may_matter_is_read_or_asked_about() {
    let headed = |header: &str| format!("id;{header};diameter_mm;design_m3h\n1;36;315;1400\n");
    for header in ["L (m)", "l, m", "L_m", "Duct length [m]"] {
        assert_near(pressure(&headed(header), &[]), 48.8, 0.05);
    }
    let cases = [
        ("L", "length"),
        ("Run", "length"),
        ("Longueur", "length"),
        ("Zeta value", "zeta"),
        ("Δp (Pa)", "loss"),
        ("k (mm)", "roughness"),
        ("Co", "zeta"),
        ("Fitting K", "zeta"),
        ("PD (Pa)", "loss"),
        ("Grille (Pa)", "loss"),
    ];
    for (header, field) in cases {
        assert_refused(headed(header), &[header, &format!("may be the {field}")]);
        assert_near(pressure(&headed(header), &[(header, "ignore")]), 15.8, 0.05);
    }
    assert!(
        ["Room no.", "Velocity (m/s)", "Friction loss (Pa)", "Pressure drop (Pa/m)"]
            .into_iter()
            .all(|header| read(headed(header)).is_ok())
    );
    assert_refused(headed(""), &["column 2", "may be the length"]);
    assert_refused("id;length_m;L (ft);diameter_mm;design_m3h\n1;0;30;315;1400\n", &["L (ft)", "may be the length"]);
    assert_refused("id;length_m;Equivalent length;diameter_mm;design_m3h\n1;5;30;315;1400\n", &["equivalent length"]);
    assert_near(
        pressure("id;length_m;diameter_mm;Flow (m3/h);Design flow (m3/h)\n1;36;315;900;1400\n", &[]),
        48.8,
        0.05,
    );
    assert_refused("id;from;L;l;diameter_mm\n1;;360;5;200\n", &["\"L\"", "\"l\""]);
    assert_eq!(pressure("id;L, м³/ч;l, м;diameter_mm\n1;1400;36;315\n", &[]), pressure(&headed("length_m"), &[]));
}

#[test]
fn a_bare_number_beside_us_units_or_of_an_unlikely_size_is_asked_about() {
    let cases = [
        ("id,Length,diameter_in,design_cfm\na,30,12,700\n", "Length"),
        ("id,Length,Size,design_m3h\na,30,12 in,700\n", "Length"),
        ("id,length_ft,diameter_in,Flow\na,30,12,700\n", "Flow"),
        ("id,Length,diameter_mm,design_m3h\na,9000,300,700\n", "Length"),
        ("id,length_m,Diameter,design_m3h\na,9,0.3,700\n", "Diameter"),
        ("Flows in l/s\nid,length_m,diameter_mm,Flow\na,9,300,200\n", "Flow"),
        (",mm,,\nid,Length,diameter_mm,design_m3h\na,400,300,700\n", "Length"),
        ("id,length_m,diameter_mm,Flow,Unit\na,9,300,200,l/s\n", "Flow"),
        ("id,length_m,diameter_mm,Flow\na,9,300,0.2\n", "Flow"),
    ];
    for (text, header) in cases {
        assert_eq!(read(text).unwrap_err().ambiguous_columns(), [header]);
    }
    assert_eq!(
        pressure(cases[0].0, &[("Length", "length_ft")]),
        pressure("id,length_ft,diameter_in,design_cfm\na,30,12,700\n", &[])
    );
}

#[test]
fn ditto_marks_never_swallow_a_row_and_real_quoted_cells_still_read() {
    let text = "id\tfrom\tdiameter_mm\tdesign_m3h\tRemark\nmain\t\t250\t\t\na\tmain\t160\t200\t\"\nb\tmain\t160\t200\t\"\nc\tmain\t200\t300\t\n";
    assert_refused(text, &["row 3", "ditto"]);
    assert_refused(text.replace('\t', ","), &["row 3", "ditto"]);
    assert_refused(
        "id,from,diameter_mm,design_m3h,Remark\nmain,,250,,\na,\",160,200,\nb,\",160,200,\n",
        &["row 3", "ditto"],
    );
    assert_refused("id,from,diameter_mm,design_m3h,Remark\nmain,,250,,\na,main,\",\",x\n", &["row 3", "ditto"]);
    assert_refused(
        "id,from,diameter_mm,design_m3h,Type,Remark\nmain,,250,,,\na,main,160,200,G1,\"see note\nb,main,160,200,grille 12\",\n",
        &["row 3", "quote"],
    );
    assert!(read("id,diameter_mm,design_m3h,Remark\na,160,200,\"grille, white\nsee plan\"\n").is_ok());
}

#[test]
fn a_rounded_sum_and_a_word_for_exhaust_are_not_passed_over() {
    let run = "id,from,diameter_mm,design_m3h\ns1,,400,1500\ns2,s1,315,1487\n";
    assert!(texts(read(run).unwrap().notes).contains("not quite the sum"));
    assert_refused(
        "id,from,diameter_mm,design_m3h\ns1,,400,2400\ns2,s1,315,\ns3,s2,315,1487\n",
        &["row 2", "2400 m³/h", "1487 m³/h"],
    );
    assert_refused("id,size_mm,design_m3h,Service\na,200,100,Exhaust Air\n", &["exhaust system"]);
    assert_eq!(schedule("id,size_mm,design_m3h,air_direction\na,200,100,Extract\n").kind(), Direction::Exhaust);
}

#[test]
fn no_outlet_is_lost_below_a_total_or_to_a_thousands_point() {
    let top = "id,from,diameter_mm,design_m3h\nmain,,400,\na,main,200,300\n";
    assert!(read(format!("{top}Total,,,300\nb,main,,200\n")).is_err());
    assert!(read(format!("{top}b,main,315,1.200\n")).unwrap_err().needs_decimal_mark());
    assert!(read(format!("{top}b,main,315,23.597\n")).is_ok());
}

#[test]
fn a_stroke_is_a_rectangle_unless_the_shape_says_oval() {
    let text = "id,length_m,size_mm,design_m3h\noval,30,400/200,1500\n";
    assert_near(pressure(text, &[]), 53.7, 0.05);
    assert!(texts(read(text).unwrap().notes).contains("not as a flat oval"));
    for (header, value, words) in [("Type", "Oval Duct", "oval"), ("shape", "round", "does not suit")] {
        assert_refused(
            text.replace("m3h", &format!("m3h,{header}")).replace("1500", &format!("1500,{value}")),
            &[words],
        );
    }
}

fn workbook(change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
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
        workbook(|sheet| {
            sheet.write_with_format(2, column, value, &Format::new().set_num_format(format)).unwrap();
        })
    };
    assert_refused(formatted(5, 0.5, "0%"), &["row 3", "damper (cell F3)", "%"]);
    assert_refused(formatted(0, 46024.0, "d-mmm"), &["id (cell A3)", "date"]);
    assert_refused(formatted(4, 46024.0, "dd.mm"), &["design (cell E3)", "date"]);
    let duct =
        |bytes: Vec<u8>| read(bytes).map(|it| first(&it.project)).map(|it| it.network.duct(id(&it, "a"))).unwrap();
    assert_eq!(duct(formatted(6, 0.4, "0.0%")).section.inlet.separator.unwrap().gate.0, 0.4);
    assert_close(m3h(duct(formatted(4, 50.0, "0 \"L/s\"")).operation.design.unwrap()), 180.0, 1e-12);
    for (format, flow) in
        [("\"q = \"0\" L/s\"", 180.0), ("0\\ [$L/s]", 180.0), ("0.0_%", 50.0), ("0.000,\" m³/s\"", 180.0)]
    {
        assert_close(m3h(duct(formatted(4, 50.0, format)).operation.design.unwrap()), flow, 1e-12);
    }
    assert_close(m3h(duct(formatted(4, 50.0, "#,##0.0")).operation.design.unwrap()), 50.0, 1e-12);
}

#[test]
fn a_code_page_is_found_wherever_its_sample_ends() {
    for pad in ["", "x"] {
        let text = format!("会議室{pad}{}", "給気ダクトの吹出口".repeat(12_000));
        assert_eq!(text::guess_code_page(&encoding_rs::SHIFT_JIS.encode(&text).0), encoding_rs::SHIFT_JIS);
    }
}

#[test]
fn lines_without_quotes_give_the_cells_that_the_csv_crate_finds() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces = [",", ",", "\n", "a", "7", " ", "'", "=", "é", "\u{a0}", "\t"];
    let rows = |text: &str| -> Vec<(usize, Vec<String>)> {
        let grid = grid::Grid::from_text(text, &|_| None).unwrap();
        (1..grid.len()).map(|row| (grid.number(row), grid.texts(row).map(str::to_owned).collect())).collect()
    };
    for _ in 0..2000 {
        let text: String = (0..random.usize(..30)).map(|_| random.choice(pieces).unwrap()).collect();
        assert_eq!(rows(&format!("id\n{text}\n")), rows(&format!("\"id\"\n{text}\n")), "{text:?}");
    }
}
