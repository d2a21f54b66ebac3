//! Tables of site readings and of design flows, as engineers really lay them out.

use std::fs;

use crate::spreadsheets::{strike, workbook};
use crate::support::{Folder, Run, assert_all_close};

const VALVES: &str = "\
    id,from,length_m,diameter_mm,design_ls,terminal_pa,damper_deg,room,air_direction\n\
    main,,5,160,,,,,exhaust\n\
    E1,main,2,100,10,50,0,WC,\n\
    E2,main,4,125,15,50,0,Bath,\n\
    E3,main,6,125,20,50,0,Kitchen,\n";

const SITE: [&str; 6] = ["solve", "v.csv", "--readings", "t", "-o", "out.csv"];

/// The readings that the run saved, in L/s.
fn saved_readings(folder: &Folder, run: &Run) -> Vec<f64> {
    let text = fs::read_to_string(folder.root().join("out.csv")).unwrap_or_else(|_| panic!("{}", run.stderr));
    let saved = Run::from_csv(&text);
    saved.column_where("measured_m3h", |row| !row["measured_m3h"].is_empty()).iter().map(|flow| flow / 3.6).collect()
}

/// A folder with the schedule of valves, and `table` in the file `t`.
fn valves(table: impl AsRef<[u8]>) -> Folder {
    Folder::new().with("v.csv", VALVES).with("t", table)
}

#[test]
fn readings_are_the_corrected_ones_at_the_projects_rate_by_outlet_or_by_room() {
    for text in [
        "Outlet,Design (l/s),Measured (l/s),Hood factor,Corrected (l/s)\nE1,10,8.5,1.2,10.2\nE2,15,12.5,1.2,15\n\
         E3,20,16.5,1.2,19.8",
        "Auslass;Korrigiert (l/s);Ist (l/s)\nE1;10,2;8,5\nE2;;15\nE3;19,8;16,5",
        "Outlet,Corrected reading (l/s),Uncorrected reading (l/s)\nE1,10.2,8.5\nE2,15,12.5\nE3,19.8,16.5",
        "Outlet,Design high (l/s),Measured high (l/s),Design low (l/s),Measured low (l/s)\nE1,10,10.2,7,7.1\n\
         E2,15,15,10.5,10.4\nE3,20,19.8,14,14.1",
        ",Boost,,Trickle,\nOutlet,Design (l/s),Measured (l/s),Design (l/s),Measured (l/s)\nE1,10,10.2,7,7.1\n\
         E2,15,15,10.5,10.4\nE3,20,19.8,14,14.1",
        "Outlet,Reading 1 (l/s),Reading 2 (l/s),Difference (l/s)\nE1,8,10.2,2.2\nE2,12,15,3\nE3,16,19.8,3.8",
        "Outlet,Measured (l/s),Factor,Actual (l/s)\nE1,8.5,1.2,10.2\nE2,12.5,1.2,15\nE3,16.5,1.2,19.8",
        "Outlet,Actual （l/s）,Indicated （l/s）\nE1,10.2,8.5\nE2,15,12.5\nE3,19.8,16.5",
        "Outlet,Adjusted (l/s),Final (l/s)\nE1,9,10.2\nE2,14,15\nE3,19,19.8",
        "Outlet,Measured (l/s),Min (l/s),Max (l/s)\nE1,10.2,9,11\nE2,15,13.5,16.5\nE3,19.8,18,22",
        "Room,Design (l/s),Measured (l/s)\nWC,10,10.2\nBath,15,15\nKitchen,20,19.8",
        "Room,Measured extract (l/s),Measured supply (l/s)\nWC,10.2,\nBath,15,\nKitchen,19.8,",
    ] {
        let folder = valves(format!("{text}\n"));
        assert_all_close(&saved_readings(&folder, &folder.run(&SITE)), &[10.2, 15.0, 19.8]);
    }
    let sheets = [("Ground", "Outlet,Measured (l/s)\nE1,10.2"), ("Upper", "Outlet,Measured (l/s)\nE2,15\nE3,19.8")];
    let folder = valves(workbook(&sheets, |_| {}));
    assert_all_close(&saved_readings(&folder, &folder.run(&SITE)), &[10.2, 15.0, 19.8]);
}

#[test]
fn readings_that_are_in_doubt_are_asked_about() {
    let sheets = [("Boost", "Outlet,Measured (l/s)\nE1,10.2"), ("Trickle", "Outlet,Measured (l/s)\nE1,7")];
    let struck = workbook(&[("Site", "Outlet,Measured (l/s)\nE1,6\nE1,10.2")], |sheet| strike(sheet, 1, 0..2));
    let cases: [(Vec<u8>, [&str; 2]); 9] = [
        ("Outlet,Measured 100% (l/s),Measured 50% (l/s)\nE1,10.2,5\n".into(), ["--rate", "100%"]),
        ("Outlet,Measured high (l/s),Measured low (l/s)\nE1,10.2,7.1\n".into(), ["--rate", "high"]),
        ("Outlet,Boost (l/s),Trickle (l/s)\nE1,10.2,7.1\n".into(), ["--rate", "Boost"]),
        ("Outlet,Mode,Measured (l/s)\nE1,Boost,10.2\nE1,Trickle,7.1\n".into(), ["--rate", "Boost"]),
        ("Outlet,Measured (l/s),Korjattu (l/s)\nE1,8.5,10.2\n".into(), ["--rate", "Korjattu"]),
        ("Outlet,Measured (l/s),Hood factor\nE1,8.5,1.2\n".into(), ["--column", "Hood factor=multiplier"]),
        ("Outlet,Actual\nE1,10.2\n".into(), ["--column", "Actual=Actual (L/s)"]),
        (workbook(&sheets, |_| {}), ["--readings-sheet", "Boost"]),
        (struck, ["--struck-out", "skip"]),
    ];
    for (table, answer) in cases {
        let folder = valves(table);
        assert_all_close(&saved_readings(&folder, &folder.answered(&SITE, answer)), &[10.2]);
    }
    let shared = valves("Room,Measured (l/s)\nBath,25\n").with("v.csv", VALVES.replace("WC", "Bath"));
    shared.run(&SITE).assert_refused("2 terminals, such as E1 and E2");
}

#[test]
fn of_several_design_rates_the_user_names_one() {
    let arguments = ["design", "v.csv", "--flows", "t"];
    for text in [
        "Room,Trickle (l/s),Boost (l/s)\nKitchen,9,13\nBath,5,8\n",
        "Outlet,Design trickle (l/s),Design Boost (l/s)\nE3,9,13\nE2,5,8\n",
        "Room,Supply (l/s),Extract Boost (l/s),Extract trickle (l/s)\nKitchen,,13,9\nBath,,8,5\n",
        "Room,Rate,Flow (l/s)\nKitchen,Trickle,9\nKitchen,Boost,13\nBath,Trickle,5\nBath,Boost,8\n",
    ] {
        let folder = valves(text);
        // The WC keeps its 10 L/s.
        assert_all_close(&[folder.answered(&arguments, ["--rate", "Boost"]).first_value("flow_m3h")], &[31.0 * 3.6]);
        assert_all_close(
            &[folder.run(&[&arguments[..], &["--rate", "TRICKLE"]].concat()).first_value("flow_m3h")],
            &[24.0 * 3.6],
        );
    }
    for text in [
        "Room,Flow (l/s),Flow (m3/h)\nKitchen,13,46.8\nBath,8,28.8\n",
        "Room,Design supply (l/s),Design extract (l/s)\nKitchen,,13\nBath,,8\n",
    ] {
        assert_all_close(&[valves(text).run(&arguments).first_value("flow_m3h")], &[31.0 * 3.6]);
    }
    let dashed = valves("Outlet,Design (l/s)\n-,5\n").with("v.csv", VALVES.replace("E3", "'-"));
    assert_all_close(&[dashed.run(&arguments).first_value("flow_m3h")], &[30.0 * 3.6]);
}

#[test]
fn an_error_cell_is_refused_with_its_row() {
    for (cell, error) in [("E2", "#REF!"), ("Bath", "#NV"), ("Bath", "#Н/Д"), ("Bath", "Err:502")] {
        Folder::new().with("v.csv", VALVES.replace(cell, error)).run(&["design", "v.csv"]).assert_refused("row 4");
    }
    valves("Outlet,Measured (l/s)\nE1,10\n#REF!,#REF!\n").run(&SITE).assert_refused("row 3");
}
