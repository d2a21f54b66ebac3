//! Tables that would give a wrong number if they were read at face value.

use airsplit_model::physics::tee::Direction;

use super::*;

/// The source's pressure in Pa.
fn pressure(text: &str, renames: &[(&str, &str)]) -> f64 {
    let project = read_pasted(text, &renaming(renames)).unwrap().project;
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
    for header in ["Room no.", "Velocity (m/s)", "Friction loss (Pa)", "Pressure drop (Pa/m)"] {
        assert_near(pressure(&headed(header), &[]), 15.8, 0.05);
    }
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
    let text = "id\tfrom\tdiameter_mm\tdesign_m3h\tRemark\nmain\t\t250\t\t\na\tmain\t160\t200\t\"\n\
        b\tmain\t160\t200\t\"\nc\tmain\t200\t300\t\n";
    assert_refused(text, &["row 3", "ditto"]);
    assert_refused(text.replace('\t', ","), &["row 3", "ditto"]);
    assert_refused(
        "id,from,diameter_mm,design_m3h,Remark\nmain,,250,,\na,\",160,200,\nb,\",160,200,\n",
        &["row 3", "ditto"],
    );
    assert_refused("id,from,diameter_mm,design_m3h,Remark\nmain,,250,,\na,main,\",\",x\n", &["row 3", "ditto"]);
    assert_refused(
        "id,from,diameter_mm,design_m3h,Type,Remark\nmain,,250,,,\na,main,160,200,G1,\"see note\n\
         b,main,160,200,grille 12\",\n",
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
    assert_refused(format!("{top}Total,,,300\nb,main,,200\n"), &["row 5", "it has no size"]);
    assert!(read(format!("{top}b,main,315,1.200\n")).unwrap_err().needs_decimal_mark());
    let system = schedule(&format!("{top}b,main,315,23.597\n"));
    assert_close(m3h(system.network.operation(id(&system, "b")).design.unwrap()), 23.597, 1e-9);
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
