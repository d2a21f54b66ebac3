//! Tables as engineers keep them. Each must give what the same ducts give under this program's own headers.

use std::io::{Cursor, Write};

use airsplit_engine::study;
use airsplit_engine::study::sizing;
use airsplit_model::network::SizeState;
use airsplit_model::physics::shape::Shape;
use airsplit_model::units::Units;

use super::*;
use crate::outlets::Wanted;

fn pressure(system: &System) -> f64 {
    study::design(system).unwrap().solution.driving.0
}

fn flows(system: &System, names: &[&str]) -> Vec<f64> {
    let solved = study::solve(system).unwrap();
    names.iter().map(|name| (m3h(solved.flow(id(system, name))) * 10.0).round() / 10.0).collect()
}

#[test]
fn a_list_of_nodes_is_read_under_its_usual_headers() {
    let rows = "1,,1,5,315,900\n2,1,3,4,160,200\n3,1,2,6,250,700\n4,2,4,3,160,300\n5,2,5,8,200,400\n";
    let headers = [
        "Section,From,To,Length (m),Diameter (mm),Flow (m3/h)",
        "Duct,Start node,End node,L (m),D (mm),Q (m3/h)",
        "Teilstrecke,von,nach,Länge [m],Durchmesser [mm],Volumenstrom [m³/h]",
    ];
    headers.into_iter().for_each(|header| assert_near(pressure(&schedule(&format!("{header}\n{rows}"))), 34.5, 0.05));
    let unnamed = schedule(
        "From,To,Length (m),Diameter (mm),Flow (m3/h)\nAHU,A,5,315,\nA,B,4,160,200\nA,C,6,250,700\nTotal,,15,,\n",
    );
    assert_eq!(flows(&unnamed, &["AHU-A"]), [900.0]);
    assert_refused("id,from,To,diameter_mm,design_m3h\nmain,,Hall,315,\na,main,Office,160,200\n", &["list of nodes"]);
}

#[test]
fn an_index_run_keeps_the_flow_of_every_row() {
    let rows = ["s1,20,400,0.5,2400", "s2,15,315,0.3,1500", "s3,12,250,0.3,700", "s4,4,160,0.3,200"];
    let header = "id,length_m,diameter_mm,zeta,design_m3h";
    let linked: Vec<String> =
        rows.iter().zip(["", "s1", "s2", "s3"]).map(|(row, from)| format!("{row},{from}")).collect();
    let backward: Vec<&str> = rows.into_iter().rev().collect();
    let tables = [
        format!("{header},from\n{}\n", linked.join("\n")),
        format!("{header}\n{}\n", rows.join("\n")),
        format!("{header}\n{}\n", backward.join("\n")),
    ];
    for text in &tables {
        let system = schedule(text);
        assert_eq!(flows(&system, &["s1", "s2", "s3", "s4"]), [2400.0, 1500.0, 700.0, 200.0]);
        assert_eq!(study::critical_outlets(&system, &study::compile(&system).unwrap()), [id(&system, "s4")]);
    }
    let named = schedule("id,diameter_mm,design_m3h\n1-2,160,200\n2-3,250,500\n4-2,200,300\n3-5,315,900\n");
    assert_eq!(named.network.parent(id(&named, "4-2")), Some(id(&named, "2-3")));
    assert_eq!(flows(&named, &["3-5", "2-3"]), [900.0, 500.0]);
    assert_refused("id,diameter_mm,design_m3h\na,250,500\nb,160,200\nc,200,300\n", &["row 4", "no single run"]);
    assert_refused(
        "id,Vorher,diameter_mm,design_m3h\na,,250,500\nb,a,160,300\nc,a,200,200\n",
        &["Vorher", "may be from"],
    );
    assert_refused("id,from,diameter_mm,design_m3h\na,,250,500\nb,a,160,700\n", &["500 m³/h", "700 m³/h"]);
}

#[test]
fn rows_that_may_be_branches_are_asked_about() {
    let table = |names: &str, flows: &[u32]| -> String {
        let rows = names.split(',').zip(flows).map(|(name, flow)| format!("{name},5,250,{flow}\n"));
        format!("Section,Length (m),Diameter (mm),Flow (m3/h)\n{}", rows.collect::<String>())
    };
    let doubtful: [(&str, &[u32]); 8] = [
        ("Main,Branch A,Branch B,Branch C", &[1200, 400, 400, 400]),
        ("1,2,3,4", &[1200, 500, 400, 300]),
        ("1,2,3,4", &[1200, 300, 500, 400]),
        ("Bad,Küche,Büro,Haupt", &[100, 200, 700, 1000]),
        ("1,2,3,4,5", &[1500, 900, 600, 350, 250]),
        ("Main,Branch A,Branch B", &[2000, 500, 400]),
        ("1,2,3,4", &[1300, 400, 400, 400]),
        ("1,2,3,4", &[900, 900, 500, 400]),
    ];
    for (names, flows) in doubtful {
        assert!(read(table(names, flows)).unwrap_err().question().is_some(), "{flows:?}");
    }
    let runs: [&[u32]; 4] =
        [&[1200, 900, 600, 300], &[1800, 1500, 1200, 900, 600, 300], &[700, 700, 700], &[2000, 1100, 300, 300]];
    for flows in runs {
        assert!(read(table("Fan,Riser,Corridor,Hall,Branch,Flex", flows)).is_ok(), "{flows:?}");
    }
    let options = ReadOptions { rows: Some(RowLayout::Branches), ..Default::default() };
    let system = first(&read_pasted(&table("a,b,c,d", &[400, 500, 900, 900]), &options).unwrap().project);
    let parents = ["a", "b", "c"].map(|name| system.network.parent(id(&system, name)).unwrap());
    assert_eq!(parents, ["c", "c", "d"].map(|name| id(&system, name)));
}

#[test]
fn foreign_calculation_sheets_load_as_they_are() {
    let expected =
        pressure(&schedule("id,length_m,size_mm,zeta,design_m3h\na,7.5,400x200,1.2,1200\nb,4,200,0.35,400\n"));
    let sheets = [
        "Section,Flow rate (m3/h),L (m),Size (mm),Velocity (m/s),Sum of zeta,Pressure loss (Pa)\n1,1200,7.5,400x200,4.2,1.2,18\n2,400,4,200,3.5,0.35,6\nTotal,,,,,,24\n",
        "Druckverlustberechnung\nTeilstrecke;Volumenstrom;l;a;b;d;w;R;Σζ;Z;Δp\n;m³/h;m;mm;mm;mm;m/s;Pa/m;-;Pa;Pa\n1;1.200;7,5;400;200;;4,2;0,8;1,2;12,5;18,5\n2;400;4;;;200;3,5;0,8;0,35;2,6;5,8\nSumme;;;;;;;;;;24,3\n",
        "№ участка;L, м³/ч;l, м;a×b, мм;d, мм;v, м/с;R, Па/м;Σξ;Z, Па;ΔP, Па\n1;2;3;4;5;6;7;8;9;10\n1;400;4;;200;3,5;0,8;0,35;2,6;5,8\n2;1200;7,5;400х200;267;4,2;0,8;1,2;12,5;18,5\n",
        "Участок;Расход воздуха L, м3/ч;Длина участка l, м;Сечение, мм;Сумма КМС\n1;1200;7,5;400×200;1,2\n2;400;4;Ø200;0,35\n",
    ];
    sheets.into_iter().for_each(|text| assert_close(pressure(&schedule(text)), expected, 1e-9));
    let renames = [("L", "design_m3h"), ("l", "length_m")].map(|(from, to)| (from.to_owned(), to.to_owned())).to_vec();
    let system = first(
        &read_pasted("id;from;L;l;diameter_mm\n1;;360;5;200\n", &ReadOptions { renames, ..Default::default() })
            .unwrap()
            .project,
    );
    assert_eq!((flows(&system, &["1"])[0], system.network[id(&system, "1")].length.0), (360.0, 5.0));
}

#[test]
fn revits_schedule_has_feet_fractions_and_flat_ovals() {
    let text = "\"Duct Schedule\"\t\t\t\t\nMark\tSize\tLength\tFlow\tSystem Classification\n\t\t\t\t\nLevel 1\t\t\t\t\n\
                1\t\"16\"\"x10\"\"\"\t\"30' - 4 1/2\"\"\"\t700 CFM\tReturn Air\n2\t\"12\"\"/8\"\"\"\t\"12' - 0\"\"\"\t700 CFM\tReturn Air\n\
                3\t\"7 1/2\"\"ø\"\t\"0' - 6\"\"\"\t700 CFM\tReturn Air\nGrand total: 3\t\t\t\t\n";
    let system = schedule(text);
    let [first, second, third] = ["1", "2", "3"].map(|name| &system.network[id(&system, name)]);
    assert_close(first.length.0, 30.375 * 0.3048, 1e-12);
    assert_eq!(
        (second.shape, third.shape),
        (Shape::rectangular_mm(304.8, 203.2).rounded_off(), Shape::round_mm(190.5))
    );
    assert_eq!(system.kind(), airsplit_model::physics::tee::Direction::Exhaust);
}

#[test]
fn a_sheets_own_losses_are_not_added_and_its_bends_are_not_dropped() {
    let sheet = |header: &str, cells: [&str; 2]| {
        format!(
            "Start node,End node,Flow (m3/h),d (mm),L (m),{header}\nFan,A,400,250,9,{}\nSubtotal,,,,9,\nA,D,400,NW 200,3,{}\n",
            cells[0], cells[1]
        )
    };
    assert_refused(sheet("Loss (Pa)", ["12", "20"]), &["Loss (Pa)", "every row"]);
    assert_refused(sheet("Bends 90", ["2", "1"]), &["Bends 90", "counts fittings"]);
    assert_refused(sheet("Loss (Pa),Grille (Pa)", ["12,", ",30"]), &["Grille (Pa)"]);
    let added = pressure(&schedule(&sheet("Loss (Pa)", ["", "20"]))) - pressure(&schedule(&sheet("Note", ["", ""])));
    assert_close(added, 20.0, 1e-6);
    let titled =
        schedule("Расчет вытяжной системы\nУчасток;Расход, м³/ч;Длина, м;Диаметр, мм\n1;200;3;140\n2;450;4;200\n");
    assert_eq!(titled.kind(), airsplit_model::physics::tee::Direction::Exhaust);
}

#[test]
fn a_schedule_with_no_sizes_can_be_sized() {
    let text = "id,from,length_m,design_m3h,shape\nmain,,5,,rectangular\na,main,3,200,\nb,main,4,400,\n";
    assert_refused(text, &["no size column"]);
    let options = ReadOptions { lacking: Lacking { flows: false, sizes: true }, ..Default::default() };
    let mut system = first(&read_pasted(text, &options).unwrap().project);
    assert_eq!(system.network[id(&system, "a")].size, SizeState::Missing);
    sizing::Sizing::apply(&mut system, &sizing::Rules::usual(sizing::Method::Velocity)).unwrap();
    // At 3 m/s, 200 m³/h needs Ø154 and 400 m³/h needs Ø217.
    assert_eq!(["a", "b"].map(|name| system.network[id(&system, name)].shape), [160.0, 250.0].map(Shape::round_mm));
    assert!(matches!(system.network[id(&system, "main")].shape, Shape::Rectangular { .. }));
}

fn ods(last_row: &str, last_cells: &str) -> Vec<u8> {
    let texts = |cells: &[&str]| {
        cells
            .iter()
            .map(|it| format!("<t:table-cell o:value-type=\"string\"><x:p>{it}</x:p></t:table-cell>"))
            .collect::<String>()
    };
    let content = format!(
        "<o:document-content><t:table t:name=\"Cover\"><t:table-row>{}</t:table-row></t:table><t:table t:name=\"Ducts\">\
         <t:table-row t:number-rows-repeated=\"2\"><t:table-cell t:number-columns-repeated=\"16384\"/></t:table-row>\
         <t:table-row>{}</t:table-row><t:table-row {last_row}>{}\
         <t:table-cell t:number-columns-repeated=\"2\" o:value-type=\"float\" o:value=\"200\"><o:annotation><x:p>9</x:p></o:annotation><x:p>200</x:p></t:table-cell>\
         {last_cells}</t:table-row><t:table-row t:number-rows-repeated=\"1048570\"><t:table-cell/></t:table-row></t:table></o:document-content>",
        texts(&["Job"]),
        texts(&["id", "diameter_mm", "design_m3h", "damper_deg"]),
        texts(&["A &amp;<x:s/>B"])
    );
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(content.as_bytes()).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn older_and_open_workbooks_are_read_as_carefully_as_new_ones() {
    assert_eq!(flows(&first(&read(ods("", "")).unwrap().project), &["A & B"]), [200.0]);
    let with_hidden = ReadOptions { hidden_rows: Some(Inclusion::Read), ..Default::default() };
    assert!(read(ods("t:visibility=\"collapse\"", "")).unwrap_err().question().is_some());
    for (cell, words) in [
        ("o:value-type=\"percentage\" o:value=\"0.5\"", "%"),
        ("t:formula=\"of:=1+1\"", "formula"),
        ("o:value-type=\"float\" o:value=\"9\" t:number-rows-spanned=\"2\"", "merged"),
    ] {
        assert_refused(ods("", &format!("<t:table-cell {cell}/>")), &["cell D4", words]);
    }
    let calculated = "<t:table-cell t:formula=\"of:=A1\"><x:p/></t:table-cell>";
    let arrow = "<t:table-cell><d:line><x:p>check</x:p></d:line></t:table-cell>";
    [calculated, arrow]
        .into_iter()
        .for_each(|cell| assert_eq!(read(ods("", cell)).unwrap().project, read(ods("", "")).unwrap().project));
    for (shown, flow) in [("q = 200 L/s", 720.0), ("0.2 m³/s", 720.0)] {
        let cell = format!(
            "<t:table-cell/><t:table-cell o:value-type=\"float\" o:value=\"200\"><x:p>{shown}</x:p></t:table-cell>"
        );
        let merit = |grid: &grid::Grid| Some((grid.len(), 0));
        let sought =
            grid::Sought { kind: TableKind::Schedule, options: &with_hidden, merit: &merit, extent: &|_| None };
        let grid = sought.in_workbook(&ods("", &cell)).unwrap();
        assert_close(m3h(airsplit_model::units::Units::Si.read(grid.cell(1, 4).text).unwrap()), flow, 1e-9);
    }
    assert_refused(ods("t:number-rows-repeated=\"900000000\"", ""), &["limit"]);

    // Its third duct is hidden, and its flows are formatted as L/s.
    let old = include_bytes!("../../../../tests/cases/hidden-row.xls");
    let opened = open::read(old.to_vec(), None, &with_hidden).unwrap();
    assert_eq!(flows(&first(&opened.project), &["Стояк"]), [540.0]);
    assert!(texts(opened.notes).contains("row 5 (b)"));
    assert_refused(
        include_bytes!("../../../../tests/cases/percentage.xls").to_vec(),
        &["damper (cell D2)", "%", "length (cell E2)", "formula"],
    );
    (0..150).for_each(|seed| [old.to_vec(), ods("", "")].into_iter().for_each(|bytes| survives_mutation(bytes, seed)));
}

fn listed(text: &str, wanted: Wanted) -> Result<Vec<Option<f64>>, String> {
    let mut project = project(
        "id,from,diameter_mm,design_m3h,room\nmain,,315,,\nS-1,main,160,180,101 Office\nS-2,main,200,360,102 Hall\nS-3,main,200,360,102 Hall\n",
    );
    let (folder, system) = (tempfile::tempdir().unwrap(), project.first());
    let path = folder.path().join("table.csv");
    std::fs::write(&path, text).unwrap();
    outlets::open(&path, (&project, &[system]), wanted, &ReadOptions::default(), Units::Si)
        .map_err(|it| it.to_string())?
        .apply(&mut project);
    let outlets = ["S-1", "S-2", "S-3"].map(|name| project[system].network.duct(id(&project[system], name)));
    Ok(outlets
        .map(|it| {
            if wanted == Wanted::Readings { it.section.outlet.measured } else { it.operation.design }
                .map(|flow| m3h(flow).round())
        })
        .to_vec())
}

#[test]
fn a_balancing_report_gives_the_readings() {
    let reports = [
        "outlet,design,actual\nS-1,180,162\nS-2,360,396\nS-3,360,\n",
        "Outlet,Design,Actual\ns-2,100,110\ns-1,50,45\nTotal,150,155\n",
        "Air balance\nRoom,No.,Size,Design (l/s),Preliminary (l/s),Final (l/s),% of design\nOffice,S-1,160,50,30,45,90%\nHall,S-2,200,100,140,110,110%\n",
        "Outlet,Design,,Actual,\n,FPM,CFM,FPM,CFM\nS-1,500,106,450,95.35\nS-2,600,212,660,233.08\n",
        "Auslass;Soll [m³/h];Ist [m³/h]\nS-1;180;162,0\nS-2;360;396,0\n",
        "outlet,k (l/s),dp (Pa)\nS-1,9,25\nS-2,11,-100\n",
        "Outlet,Design (m3/h),K-factor,Pressure (Pa),Actual (m3/h)\nS-1,180,32.4,25,\nS-2,360,39.6,1,396\n",
    ];
    for text in reports {
        assert_eq!(listed(text, Wanted::Readings), Ok(vec![Some(162.0), Some(396.0), None]), "{text}");
    }
    let refused = [
        ("outlet,actual_m3h\nS-1,162\nS-9,300\n", "row 3: no outlet is called \"S-9\""),
        ("outlet,actual_m3h\nS-1,162\nS-1,170\n", "same outlet"),
        ("outlet,actual\nS-1,45\nS-2,110\n", "names no unit"),
        ("outlet,design_m3h,k,dp_pa\nS-1,180,9,25\n", "Which unit"),
        ("outlet,dp_pa\nS-1,25\n", "needs a k-factor"),
        ("outlet,design_m3h\nS-1,180\n", "no readings"),
    ];
    for (text, words) in refused {
        assert!(listed(text, Wanted::Readings).is_err_and(|message| message.contains(words)), "{text}");
    }
}

#[test]
fn design_flows_come_by_outlet_or_by_room() {
    assert_eq!(listed("id,design_ls\nS-2,25\n", Wanted::DesignFlows), Ok(vec![Some(180.0), Some(90.0), Some(360.0)]));
    for text in [
        "Room,Supply (m3/h),Extract (m3/h)\n101,100,90\nHall,500,\n",
        "Raum;Volumenstrom m³/h\n101 Office;100\n102;500\n",
    ] {
        assert_eq!(listed(text, Wanted::DesignFlows), Ok(vec![Some(100.0), Some(250.0), Some(250.0)]));
    }
}
