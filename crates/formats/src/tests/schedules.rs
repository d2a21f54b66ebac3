//! Schedules as delimited text, as users save and type them.

use airsplit_model::units::DecimalMark;

use super::*;

/// Each section's name and its solved flow in m³/h, sorted by name.
fn flows_by_name(project: &Project) -> Vec<(String, String)> {
    let system = first(project);
    let solved = airsplit_engine::study::solve(&system).unwrap();
    let mut flows = Vec::new();
    for id in system.network.ids() {
        flows.push((system.network[id].name.clone(), format!("{:.4}", m3h(solved.flow(id)))));
    }
    flows.sort();
    flows
}

#[test]
fn a_schedule_reads_the_same_however_it_was_saved_or_typed() {
    let semicolons = CLEAN.replace(',', ";").replace('.', ",");
    let padded_rows: String = CLEAN.lines().map(|line| format!(",{line},,\n,,,\n")).collect();
    let units_in_cells = "ID ; From ; Length (mm) ; Size ; Design [L/s]\nhall; SÜD ;4000;Ø250;300 m³/h\n\
                          büro 1;süd;1,5 m;⌀ 200;1250 m3/h\nSüd;;2500;50 x 30 cm;\n";
    let row_of_units = "Section,From,Length,Size,Flow\n,,m,mm,m³/h\n\
                        Süd,-,2.5,500×300,\nbüro 1,Süd,1.5,200,1250\nhall,Süd,4,250,300";
    let variants = [
        CLEAN.replace('\n', "\r"),
        CLEAN.replace("m3h\n", "m3h\n,,,-,-,-,-,-\n").replace("hall,Süd", "hall,Ｓüｄ"),
        format!("{}Total,,,8,,,,1550\n", CLEAN.replace("2.5", "２．５").replace("run", "ＲＵＮ")),
        format!("{CLEAN}# old room, removed, see rev 2\nTotal supply,,,8,,,,1550\nChecked by\n"),
        CLEAN.replace(",500,300", ",500/300,").replace("design_m3h", "m³/h"),
        format!("sep=;\n{}", semicolons.replace("1250", "1.250")),
        semicolons.replace("1250", "1 250,0"),
        CLEAN.replace("1250", "\"1,250\""),
        format!("Floor 2, east wing\n\n{padded_rows}"),
        units_in_cells.to_owned(),
        row_of_units.to_owned(),
    ];
    for text in variants {
        assert_eq!(flows_by_name(&read(text.as_str()).unwrap().project), flows_by_name(&project(CLEAN)), "{text}");
    }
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
    let options = renaming(&[("Longueur", "length_m")]);
    assert_eq!(read_pasted(&text, &options).unwrap().project, project(CLEAN));
    assert_refused(CLEAN.replace("length_m", "length_yd"), &["length_yd", "unit"]);
}

#[test]
fn every_problem_is_reported_at_once() {
    let text = "id,from,leg,diameter_mm,design_m3h,gate\nmain,,,0,,\na,main,branch,NaN,10,1.5\na,main,run,-5,10,\n\
        b,nowhere,,inf,10,\nc,d,,100,,\nd,c,,100,,\nsecond,,,100,10,\nbare,second,,100,,\n";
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

#[test]
fn nothing_in_a_schedule_is_dropped_or_reinterpreted_silently() {
    assert_refused("id,Size (mm),,design_m3h\na,500,300,200\n", &["column 3", "no heading"]);
    assert_refused("id,diameter_mm,design_m3h\n,in,cfm\na,8,200\n", &["diameter", "mm", "in"]);
    let notes = |text: &str| texts(read(text).unwrap().notes);
    assert!(notes("id,,diameter_mm,design_m3h\na,hall,200,200\n").contains("Column 2 has no heading"));
    assert!(notes(&CLEAN.replace("hall", "# hall")).contains("no comment"));
    let options = renaming(&[("Longueur (ft)", "length")]);
    let project = first(
        &read_pasted("id;from;Longueur (ft);size_in;CFM\na;;10;8;\nb;a;10'-6\";8;100\n", &options).unwrap().project,
    );
    assert_close(project.network[id(&project, "a")].length.0, 3.048, 1e-12);
    assert_close(project.network[id(&project, "b")].length.0, 3.2004, 1e-12);
}

#[test]
fn settings_of_the_case_that_stand_in_different_columns_are_all_kept() {
    let text = "id,diameter_mm,design_m3h,filter_state,study_settings\na,200,300,dirty,running=1234\n";
    let project = project(text);
    assert_eq!(project.shared().case.filters, airsplit_model::network::Filters::Dirty);

    let written = schedule_bytes(&project, Path::new("a.csv"), csv::CsvDialect::default(), None).unwrap();
    assert!(String::from_utf8(written).unwrap().contains("=1234"));
}

#[test]
fn cells_from_the_clipboard_keep_their_empty_rows_and_lose_their_quotes() {
    let cells = csv::clipboard_cells("a\t\"12\"\" duct\"\r\n\r\n'=b\t 3 \r\n");
    assert_eq!(cells, [vec!["a", "12\" duct"], vec![""], vec!["=b", "3"]]);
}

#[test]
fn a_stray_quote_on_the_clipboard_stays_in_its_own_row() {
    assert_eq!(csv::clipboard_cells("200\n\"\n\"\n250\n"), [["200"], ["\""], ["\""], ["250"]]);
    assert_eq!(csv::clipboard_cells("\"A\" wing\t1\nb\t2\n"), [["\"A\" wing", "1"], ["b", "2"]]);
}

#[test]
fn mutated_schedules_never_panic() {
    for seed in 0..2000 {
        survives_mutation(examples::TEMPLATE.into(), seed);
    }
}
