//! A fan's file may hold several curves, or leave other things in doubt. The program asks, and does not guess.

use crate::spreadsheets::{strike, workbook};
use crate::support::{Folder, Run, assert_all_close};

/// This duct loses 60 Pa at 1000 m³/h, and nothing else under `--given-losses`.
const DUCT: &str = "id,from,diameter_mm,design_m3h,loss_pa\nd,,315,1000,60\n";

const FAN: [&str; 5] = ["solve", "d.csv", "--given-losses", "--fan", "fan"];

/// The fast curves pass through the duct's 60 Pa at 1000 m³/h, and the slow ones through its 15 Pa at 500 m³/h.
#[test]
fn of_several_fan_curves_the_user_names_one() {
    let cases = [
        (
            "Speed (rpm),m3/h,Pa\n1400,0,100\n1400,1000,60\n1400,1600,0\n700,0,25\n700,500,15\n700,800,0",
            ["1400", "700"],
        ),
        ("Stufe;m3/h;Pa\nII;10;100\n;1000;60\n;1600;0\nI;0;25\n;500;15\n;800;0", ["II", "I"]),
        ("m3/h,Pa,Nopeus\n0,25,a\n10,100,b\n500,15,a\n800,0,a\n1000,60,b\n1600,0,b", ["b", "a"]),
        ("m3/h,Pa,rpm\n10,100,1440\n1000,60,1410\n1600,0,1390\n0,25,720\n500,15,705\n800,0,695", ["1", "2"]),
        ("m3/h,High (Pa),Low (daPa)\n0,100,2.5\n500,90,1.5\n800,75,0\n1000,60,\n1600,0,", ["High (Pa)", "Low (daPa)"]),
        ("10 100\n1000 60\n1600 0\n0 25\n500 15\n800 0", ["1", "2"]),
        ("1400 rpm\nm3/h,Pa\n0,100\n1000,60\n1600,0\n\n700 rpm\nm3/h,Pa\n0,25\n500,15\n800,0", ["1400 rpm", "700 rpm"]),
        ("m3/h,High (Pa),Low (Pa)\n0,100,25\n500,90,15\n800,75,0\n1000,60,\n1600,0,", ["High (Pa)", "Low (Pa)"]),
        (
            "Pa,High (m3/h),Low (m3/h)\n0,1600,800\n15,1500,500\n25,1400,0\n60,1000,\n100,0,",
            ["High (m3/h)", "Low (m3/h)"],
        ),
        (
            "Fast,,Slow,\nFlow (m3/h),Total (Pa),Flow (m3/h),Total (Pa)\n0,100,0,25\n1000,60,500,15\n1600,0,800,0",
            ["Fast", "Slow"],
        ),
    ];
    for (text, names) in cases {
        let folder = Folder::new().with("d.csv", DUCT).with("fan", format!("{text}\n"));
        assert_all_close(
            &names.map(|name| folder.answered(&FAN, ["--fan-curve", name]).first_value("flow_m3h")),
            &[1000.0, 500.0],
        );
    }
    let sheets = [("700 rpm", "m3/h,Pa\n0,25\n500,15\n800,0"), ("1400 rpm", "m3/h,Pa\n0,100\n1000,60\n1600,0")];
    let folder = Folder::new().with("d.csv", DUCT).with("fan", workbook(&sheets, |_| {}));
    let flows =
        ["1400 rpm", "700 rpm"].map(|name| folder.answered(&FAN, ["--fan-sheet", name]).first_value("flow_m3h"));
    assert_all_close(&flows, &[1000.0, 500.0]);
}

#[test]
fn one_fan_curve_raises_no_question() {
    for text in [
        "m3/h,Pa,rpm\n0,100,1450\n500,90,1450\n1000,60,1430\n1600,0,1430",
        "m3/h,Pa,Efficiency (%)\n200,100,40\n500,90,60\n1000,60,60\n1600,0,40",
        "m3/h,Pa\n0,100\n500,90\nm3/h,Pa\n1000,60\n1600,0",
        "m3/h,L/s,Pa,in wg\n0,0,100,0.4\n1000,278,60,0.24\n1600,444,0,0",
        "m3/h,Pa\n1000,60\n1600,0\n0,100\n500,90",
        "m3/h,Pa\n0,100\n300,75\n600,90\n1000,60\n1600,0",
    ] {
        let folder = Folder::new().with("d.csv", DUCT).with("fan", format!("{text}\n"));
        assert_all_close(&[folder.run(&FAN).first_value("flow_m3h")], &[1000.0]);
    }
}

#[test]
fn a_fan_files_other_doubts_name_their_options() {
    let folder = |bytes: Vec<u8>| Folder::new().with("d.csv", DUCT).with("fan", bytes);
    let flow = |run: Run| assert_all_close(&[run.first_value("flow_m3h")], &[1000.0]);
    let struck = workbook(&[("Fan", "m3/h,Pa\n0,100\n990,20\n1000,60\n1600,0")], |sheet| strike(sheet, 2, 0..2));
    flow(folder(struck).answered(&FAN, ["--struck-out", "skip"]));
    flow(
        folder("cfm,Pressure\n0,100\n588.58,60\n900,0\n".into()).answered(&FAN, ["--column", "Pressure=Pressure (Pa)"]),
    );
    let stray = "\
        rpm,m3/h,Pa\n\
        1400,0,100\n\
        1400,1000,60\n\
        1400,1600,0\n\
        700,500,15\n";
    flow(folder(stray.into()).answered(&FAN, ["--fan-curve", "1400"]));
    folder("m3/h,Pa\n0,100\nlOOO,6O\n1600,0\n".into()).run(&FAN).assert_refused("row 3");
    let both = "\
        Static pressure curve\n\
        Total pressure curve\n\
        m3/h,Pa\n\
        0,100\n\
        1000,60\n\
        1600,0\n";
    flow(folder(both.into()).answered(&FAN, ["--curve-pressure", "total"]));
}

#[test]
fn shaft_power_is_not_the_power_drawn() {
    let power = |header: &str, cells: &str| {
        let fan = format!("m3/h,Pa,{header}\n0,100,{cells}\n1000,60,{cells}\n1600,0,{cells}\n");
        let run = Folder::new().with("d.csv", DUCT).with("fan", fan).run(&[&["fans"], &FAN[1..]].concat());
        (run.first_value("power_w").round(), run.stderr.contains("assumed motor efficiency of 85"))
    };
    // 85 W and 0.114 hp, over 0.85.
    for (header, cell) in [
        ("Shaft power (kW)", "0.085"),
        ("BHP", "0.114"),
        ("Brake horsepower", "0.114"),
        ("Power (hp)", "0.114"),
        ("Wellenleistung [W]", "85"),
    ] {
        assert_eq!(power(header, cell), (100.0, true), "{header}");
    }
    assert_eq!(power("Power (W)", "85"), (85.0, false));
    assert_eq!(power("Shaft power (W),Input power (W)", "85,120"), (120.0, false));
    assert_eq!(power("Motor (W),Shaft power (W)", "250,85"), (100.0, true));
}

#[test]
fn an_error_cell_in_a_curve_is_refused() {
    for fan in ["m3/h,Pa\n0,100\n#DIV/0!,60\n1600,0\n", "m3/h,Pa\n0,100\n1000,60\n#N/A,#N/A\n"] {
        Folder::new().with("d.csv", DUCT).with("fan", fan).run(&FAN).assert_refused("mend its formula");
    }
}
