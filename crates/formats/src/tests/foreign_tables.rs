//! Tables as engineers keep them. Each must give what the same ducts give under this program's own headers.

use airsplit_engine::study;
use airsplit_engine::study::sizing;
use airsplit_model::network::SizeState;
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::tee::Direction;

use super::*;

/// The source's pressure at the design flows, in Pa.
fn pressure(system: &System) -> f64 {
    study::design(system).unwrap().solution.driving_pressure.0
}

#[test]
fn a_list_of_nodes_is_read_under_its_usual_headers() {
    let rows = "1,,1,5,315,900\n2,1,3,4,160,200\n3,1,2,6,250,700\n4,2,4,3,160,300\n5,2,5,8,200,400\n";
    let headers = [
        "Section,From,To,Length (m),Diameter (mm),Flow (m3/h)",
        "Duct,Start node,End node,L (m),D (mm),Q (m3/h)",
        "Teilstrecke,von,nach,Länge [m],Durchmesser [mm],Volumenstrom [m³/h]",
    ];
    for header in headers {
        assert_near(pressure(&schedule(&format!("{header}\n{rows}"))), 34.5, 0.05);
    }
    let unnamed = schedule(
        "From,To,Length (m),Diameter (mm),Flow (m3/h)\nAHU,A,5,315,\nA,B,4,160,200\nA,C,6,250,700\nTotal,,15,,\n",
    );
    assert_eq!(solved_flows(&unnamed, &["AHU-A"]), [900.0]);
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
        assert_eq!(solved_flows(&system, &["s1", "s2", "s3", "s4"]), [2400.0, 1500.0, 700.0, 200.0]);
        assert_eq!(study::critical_outlets(&system, &study::compile(&system).unwrap()), [id(&system, "s4")]);
    }
    let named = schedule("id,diameter_mm,design_m3h\n1-2,160,200\n2-3,250,500\n4-2,200,300\n3-5,315,900\n");
    assert_eq!(named.network.parent(id(&named, "4-2")), Some(id(&named, "2-3")));
    assert_eq!(solved_flows(&named, &["3-5", "2-3"]), [900.0, 500.0]);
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
        "Section,Flow rate (m3/h),L (m),Size (mm),Velocity (m/s),Sum of zeta,Pressure loss (Pa)\n\
         1,1200,7.5,400x200,4.2,1.2,18\n2,400,4,200,3.5,0.35,6\nTotal,,,,,,24\n",
        "Druckverlustberechnung\nTeilstrecke;Volumenstrom;l;a;b;d;w;R;Σζ;Z;Δp\n;m³/h;m;mm;mm;mm;m/s;Pa/m;-;Pa;Pa\n\
         1;1.200;7,5;400;200;;4,2;0,8;1,2;12,5;18,5\n2;400;4;;;200;3,5;0,8;0,35;2,6;5,8\nSumme;;;;;;;;;;24,3\n",
        "№ участка;L, м³/ч;l, м;a×b, мм;d, мм;v, м/с;R, Па/м;Σξ;Z, Па;ΔP, Па\n1;2;3;4;5;6;7;8;9;10\n\
         1;400;4;;200;3,5;0,8;0,35;2,6;5,8\n2;1200;7,5;400х200;267;4,2;0,8;1,2;12,5;18,5\n",
        "Участок;Расход воздуха L, м3/ч;Длина участка l, м;Сечение, мм;Сумма КМС\n1;1200;7,5;400×200;1,2\n\
         2;400;4;Ø200;0,35\n",
    ];
    for text in sheets {
        assert_close(pressure(&schedule(text)), expected, 1e-9);
    }

    let options = renaming(&[("L", "design_m3h"), ("l", "length_m")]);
    let system = first(&read_pasted("id;from;L;l;diameter_mm\n1;;360;5;200\n", &options).unwrap().project);
    assert_eq!((solved_flows(&system, &["1"])[0], system.network[id(&system, "1")].length.0), (360.0, 5.0));
}

#[test]
fn revits_schedule_has_feet_fractions_and_flat_ovals() {
    let text = "\"Duct Schedule\"\t\t\t\t\nMark\tSize\tLength\tFlow\tSystem Classification\n\t\t\t\t\nLevel 1\t\t\t\t\n\
                1\t\"16\"\"x10\"\"\"\t\"30' - 4 1/2\"\"\"\t700 CFM\tReturn Air\n\
                    2\t\"12\"\"/8\"\"\"\t\"12' - 0\"\"\"\t700 CFM\tReturn Air\n\
                3\t\"7 1/2\"\"ø\"\t\"0' - 6\"\"\"\t700 CFM\tReturn Air\nGrand total: 3\t\t\t\t\n";
    let system = schedule(text);
    let [first, second, third] = ["1", "2", "3"].map(|name| &system.network[id(&system, name)]);
    assert_close(first.length.0, 30.375 * 0.3048, 1e-12);
    assert_eq!((second.shape, third.shape), (Shape::rectangular_mm(304.8, 203.2).to_oval(), Shape::round_mm(190.5)));
    assert_eq!(system.kind(), Direction::Exhaust);
}

#[test]
fn a_sheets_own_losses_are_not_added_and_its_bends_are_not_dropped() {
    let sheet = |header: &str, cells: [&str; 2]| {
        format!(
            "Start node,End node,Flow (m3/h),d (mm),L (m),{header}\nFan,A,400,250,9,{}\nSubtotal,,,,9,\n\
             A,D,400,NW 200,3,{}\n",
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
    assert_eq!(titled.kind(), Direction::Exhaust);
}

#[test]
fn a_schedule_with_no_sizes_can_be_sized() {
    let text = "id,from,length_m,design_m3h,shape\nmain,,5,,rectangular\na,main,3,200,\nb,main,4,400,\n";
    assert_refused(text, &["no size column"]);
    let options = ReadOptions { lacking: MayLack { flows: false, sizes: true }, ..Default::default() };
    let mut system = first(&read_pasted(text, &options).unwrap().project);
    assert_eq!(system.network[id(&system, "a")].size, SizeState::Missing);
    sizing::SizingOutcome::apply(&mut system, &sizing::SizingRules::usual(sizing::SizingMethod::Velocity)).unwrap();
    // At 3 m/s, 200 m³/h needs Ø154 and 400 m³/h needs Ø217.
    assert_eq!(["a", "b"].map(|name| system.network[id(&system, name)].shape), [160.0, 250.0].map(Shape::round_mm));
    assert!(matches!(system.network[id(&system, "main")].shape, Shape::Rectangular { .. }));
}
