//! What a table leaves in doubt is refused with the option that answers it, and an output is checked before the work.

use std::fs;
use std::path::Path;

use rust_xlsxwriter::{Format, Workbook, Worksheet};
use tempfile::TempDir;

use super::*;

/// It loses 60 Pa at 1000 m³/h, and nothing else under `--given-losses`.
const DUCT: &str = "id,from,diameter_mm,design_m3h,loss_pa\nd,,315,1000,60\n";
const VALVES: &str = "id,from,length_m,diameter_mm,design_ls,terminal_pa,damper_deg,room,air_direction\n\
    main,,5,160,,,,,exhaust\nE1,main,2,100,10,50,0,WC,\nE2,main,4,125,15,50,0,Bath,\nE3,main,6,125,20,50,0,Kitchen,\n";
const BRANCHES: &str = "id,from,length_m,diameter_mm,design_m3h,Remark\nmain,,5,250,,\na,main,2,160,200,\nold,main,2,160,300,x\nc,main,3,160,200,\n";

/// A folder in which the program runs, so that its files go by their names.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        fs::write(self.0.path().join(name), bytes).unwrap();
        self
    }

    fn run(&self, arguments: &[&str]) -> Run {
        let mut command = program(arguments[0], arguments[1], &arguments[2..]);
        let output = command.args(["--csv", "-"]).current_dir(self.0.path()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: output.status.code().unwrap(), out: text(output.stdout), messages: text(output.stderr) }
    }

    /// The run must be refused, and name `answer`. Returns the run with that answer.
    #[track_caller]
    fn answered(&self, arguments: &[&str], answer: [&str; 2]) -> Run {
        let [option, value] = answer;
        let Run { status, out, messages } = self.run(arguments);
        let is_named =
            [format!("{option} {value}"), format!("{option} '{value}'")].iter().any(|it| messages.contains(it));
        assert!(status == 1 && out.is_empty() && is_named, "{messages}");
        self.run(&[arguments, &answer].concat())
    }
}

/// Each sheet's name and its cells, parted by commas. `change` gets the last sheet.
fn workbook(sheets: &[(&str, &str)], change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    for (name, text) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (line, row) in text.lines().zip(0..) {
            for (cell, column) in line.split(',').zip(0..) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
    }
    change(book.worksheet_from_index(sheets.len() - 1).unwrap());
    book.save_to_buffer().unwrap()
}

fn strike(sheet: &mut Worksheet, row: u32, columns: std::ops::Range<u16>) {
    for column in columns {
        sheet.set_cell_format(row, column, &Format::new().set_font_strikethrough()).unwrap();
    }
}

/// One sheet whose cells are text, unless they are given as markup.
fn ods(text: &str) -> Vec<u8> {
    let cell = |it: &str| {
        if it.starts_with('<') { it.to_owned() } else { format!("<t:table-cell><x:p>{it}</x:p></t:table-cell>") }
    };
    let row = |line: &str| format!("<t:table-row>{}</t:table-row>", line.split(',').map(cell).collect::<String>());
    let content = format!(
        "<o:document-content><s:style s:name=\"out\"><s:text-properties s:text-line-through-style=\"solid\"/></s:style>\
         <t:table t:name=\"S\">{}</t:table></o:document-content>",
        text.lines().map(row).collect::<String>()
    );
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    std::io::Write::write_all(&mut archive, content.as_bytes()).unwrap();
    archive.finish().unwrap().into_inner()
}

impl Run {
    #[track_caller]
    fn first(&self, column: &str) -> f64 {
        assert!(!self.out.is_empty(), "{}", self.messages);
        self.rows()[0][column].parse().unwrap()
    }

    #[track_caller]
    fn assert_refused(&self, words: &str) {
        assert!(self.status == 1 && self.out.is_empty() && self.messages.contains(words), "{}", self.messages);
    }
}

const DESIGN: [&str; 2] = ["design", "s.xlsx"];

fn branches(change: impl FnOnce(&mut Worksheet)) -> Folder {
    Folder::new().with("s.xlsx", workbook(&[("Ducts", BRANCHES)], change))
}

#[test]
fn a_struck_or_hidden_row_counts_only_if_the_user_says_so() {
    let cases = [
        (branches(|sheet| strike(sheet, 3, 0..6)), "--struck-out"),
        (branches(|sheet| strike(sheet, 3, 0..1)), "--struck-out"),
        (branches(|sheet| _ = sheet.set_row_hidden(3)), "--hidden-rows"),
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
        assert_eq!(folder.answered(&DESIGN, [option, "skip"]).first("flow_m3h"), 400.0);
        assert_eq!(folder.answered(&DESIGN, [option, "read"]).first("flow_m3h"), 700.0);
    }
    run("design", case("hidden-row.xls"), &[]).assert_refused("--hidden-rows skip");
}

#[test]
fn a_struck_or_hidden_column_or_cell_is_left_out_alone() {
    let rubs = |run: Run| -> Vec<bool> { run.column("friction_pa", |_| true).iter().map(|&it| it > 0.0).collect() };
    let hidden = branches(|sheet| _ = sheet.set_column_hidden(2));
    assert_eq!(rubs(hidden.answered(&DESIGN, ["--hidden-columns", "skip"])), [false; 4]);
    assert_eq!(rubs(hidden.answered(&DESIGN, ["--hidden-columns", "read"])), [true; 4]);
    let header = branches(|sheet| strike(sheet, 0, 2..3));
    assert_eq!(rubs(header.answered(&DESIGN, ["--struck-out", "skip"])), [false; 4]);
    let cell = branches(|sheet| strike(sheet, 3, 2..3));
    cell.run(&DESIGN).assert_refused("cell C4");
    assert_eq!(rubs(cell.answered(&DESIGN, ["--struck-out", "skip"])), [true, true, false, true]);
}

#[test]
fn what_would_not_be_read_raises_no_question() {
    let folder = branches(|sheet| {
        strike(sheet, 3, 5..6);
        sheet.set_column_hidden(5).unwrap().set_row_hidden(9).unwrap();
    });
    assert_eq!(folder.run(&DESIGN).first("flow_m3h"), 700.0);
    let book =
        workbook(&[("Cover", "Job,Office\nFloors,3"), ("Rooms", "Room,Area\nHall,20"), ("Ducts", BRANCHES)], |_| {});
    assert_eq!(Folder::new().with("s.xlsx", book).run(&DESIGN).first("flow_m3h"), 700.0);
}

#[test]
fn a_value_that_is_struck_out_beside_its_replacement_does_not_count() {
    let (struck, plain) = (Format::new().set_font_strikethrough(), Format::new().set_bold());
    let folder = branches(|sheet| _ = sheet.write_rich_string(3, 4, &[(&struck, "300"), (&plain, " 250")]).unwrap());
    assert_eq!(folder.run(&DESIGN).first("flow_m3h"), 650.0);
    let cell = "<t:table-cell><x:p><x:span x:style-name=\"out\">300</x:span> 250</x:p></t:table-cell>";
    assert_eq!(Folder::new().with("s.xlsx", ods(&BRANCHES.replace("300", cell))).run(&DESIGN).first("flow_m3h"), 650.0);
}

#[test]
fn of_several_schedules_in_a_workbook_the_user_names_one() {
    let other = "Section,Upstream,Length (m),Diameter (mm),Flow (m3/h)\nx,,3,200,350";
    let folder = Folder::new().with("s.xlsx", workbook(&[("Rev A", BRANCHES), ("Rev B", other)], |_| {}));
    assert_eq!(folder.answered(&DESIGN, ["--sheet", "Rev A"]).first("flow_m3h"), 700.0);
    assert_eq!(folder.answered(&DESIGN, ["--sheet", "Rev B"]).first("flow_m3h"), 350.0);
    folder.run(&["design", "s.xlsx", "--sheet", "Rev C"]).assert_refused("--sheet 'Rev A'");
}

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
        assert_matches(
            &names.map(|name| folder.answered(&FAN, ["--fan-curve", name]).first("flow_m3h")),
            &[1000.0, 500.0],
        );
    }
    let sheets = [("700 rpm", "m3/h,Pa\n0,25\n500,15\n800,0"), ("1400 rpm", "m3/h,Pa\n0,100\n1000,60\n1600,0")];
    let folder = Folder::new().with("d.csv", DUCT).with("fan", workbook(&sheets, |_| {}));
    let flows = ["1400 rpm", "700 rpm"].map(|name| folder.answered(&FAN, ["--fan-sheet", name]).first("flow_m3h"));
    assert_matches(&flows, &[1000.0, 500.0]);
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
        assert_matches(&[folder.run(&FAN).first("flow_m3h")], &[1000.0]);
    }
}

#[test]
fn a_fan_files_other_doubts_name_their_options() {
    let folder = |bytes: Vec<u8>| Folder::new().with("d.csv", DUCT).with("fan", bytes);
    let flow = |run: Run| assert_matches(&[run.first("flow_m3h")], &[1000.0]);
    let struck = workbook(&[("Fan", "m3/h,Pa\n0,100\n990,20\n1000,60\n1600,0")], |sheet| strike(sheet, 2, 0..2));
    flow(folder(struck).answered(&FAN, ["--struck-out", "skip"]));
    flow(
        folder("cfm,Pressure\n0,100\n588.58,60\n900,0\n".into()).answered(&FAN, ["--column", "Pressure=Pressure (Pa)"]),
    );
    let stray = "rpm,m3/h,Pa\n1400,0,100\n1400,1000,60\n1400,1600,0\n700,500,15\n";
    flow(folder(stray.into()).answered(&FAN, ["--fan-curve", "1400"]));
    folder("m3/h,Pa\n0,100\nlOOO,6O\n1600,0\n".into()).run(&FAN).assert_refused("row 3");
    let both = "Static pressure curve\nTotal pressure curve\nm3/h,Pa\n0,100\n1000,60\n1600,0\n";
    flow(folder(both.into()).answered(&FAN, ["--curve-pressure", "total"]));
}

#[test]
fn shaft_power_is_not_the_power_drawn() {
    let power = |header: &str, cells: &str| {
        let fan = format!("m3/h,Pa,{header}\n0,100,{cells}\n1000,60,{cells}\n1600,0,{cells}\n");
        let run = Folder::new().with("d.csv", DUCT).with("fan", fan).run(&[&["fans"], &FAN[1..]].concat());
        (run.first("power_w").round(), run.messages.contains("assumed motor efficiency of 85"))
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

const SITE: [&str; 6] = ["solve", "v.csv", "--readings", "t", "-o", "out.csv"];

/// The readings that the run saved, in L/s.
fn saved_readings(folder: &Folder, run: &Run) -> Vec<f64> {
    let text = fs::read_to_string(folder.0.path().join("out.csv")).unwrap_or_else(|_| panic!("{}", run.messages));
    let saved = Run { status: 0, out: text.trim_start_matches('\u{feff}').to_owned(), messages: String::new() };
    saved.column("measured_m3h", |row| !row["measured_m3h"].is_empty()).iter().map(|flow| flow / 3.6).collect()
}

fn valves(table: impl AsRef<[u8]>) -> Folder {
    Folder::new().with("v.csv", VALVES).with("t", table)
}

#[test]
fn readings_are_the_corrected_ones_at_the_projects_rate_by_outlet_or_by_room() {
    for text in [
        "Outlet,Design (l/s),Measured (l/s),Hood factor,Corrected (l/s)\nE1,10,8.5,1.2,10.2\nE2,15,12.5,1.2,15\nE3,20,16.5,1.2,19.8",
        "Auslass;Korrigiert (l/s);Ist (l/s)\nE1;10,2;8,5\nE2;;15\nE3;19,8;16,5",
        "Outlet,Corrected reading (l/s),Uncorrected reading (l/s)\nE1,10.2,8.5\nE2,15,12.5\nE3,19.8,16.5",
        "Outlet,Design high (l/s),Measured high (l/s),Design low (l/s),Measured low (l/s)\nE1,10,10.2,7,7.1\nE2,15,15,10.5,10.4\nE3,20,19.8,14,14.1",
        ",Boost,,Trickle,\nOutlet,Design (l/s),Measured (l/s),Design (l/s),Measured (l/s)\nE1,10,10.2,7,7.1\nE2,15,15,10.5,10.4\nE3,20,19.8,14,14.1",
        "Outlet,Reading 1 (l/s),Reading 2 (l/s),Difference (l/s)\nE1,8,10.2,2.2\nE2,12,15,3\nE3,16,19.8,3.8",
        "Outlet,Measured (l/s),Factor,Actual (l/s)\nE1,8.5,1.2,10.2\nE2,12.5,1.2,15\nE3,16.5,1.2,19.8",
        "Outlet,Actual （l/s）,Indicated （l/s）\nE1,10.2,8.5\nE2,15,12.5\nE3,19.8,16.5",
        "Outlet,Adjusted (l/s),Final (l/s)\nE1,9,10.2\nE2,14,15\nE3,19,19.8",
        "Outlet,Measured (l/s),Min (l/s),Max (l/s)\nE1,10.2,9,11\nE2,15,13.5,16.5\nE3,19.8,18,22",
        "Room,Design (l/s),Measured (l/s)\nWC,10,10.2\nBath,15,15\nKitchen,20,19.8",
        "Room,Measured extract (l/s),Measured supply (l/s)\nWC,10.2,\nBath,15,\nKitchen,19.8,",
    ] {
        let folder = valves(format!("{text}\n"));
        assert_matches(&saved_readings(&folder, &folder.run(&SITE)), &[10.2, 15.0, 19.8]);
    }
    let sheets = [("Ground", "Outlet,Measured (l/s)\nE1,10.2"), ("Upper", "Outlet,Measured (l/s)\nE2,15\nE3,19.8")];
    let folder = valves(workbook(&sheets, |_| {}));
    assert_matches(&saved_readings(&folder, &folder.run(&SITE)), &[10.2, 15.0, 19.8]);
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
        assert_matches(&saved_readings(&folder, &folder.answered(&SITE, answer)), &[10.2]);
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
        assert_matches(&[folder.answered(&arguments, ["--rate", "Boost"]).first("flow_m3h")], &[31.0 * 3.6]);
        assert_matches(
            &[folder.run(&[&arguments[..], &["--rate", "TRICKLE"]].concat()).first("flow_m3h")],
            &[24.0 * 3.6],
        );
    }
    for text in [
        "Room,Flow (l/s),Flow (m3/h)\nKitchen,13,46.8\nBath,8,28.8\n",
        "Room,Design supply (l/s),Design extract (l/s)\nKitchen,,13\nBath,,8\n",
    ] {
        assert_matches(&[valves(text).run(&arguments).first("flow_m3h")], &[31.0 * 3.6]);
    }
    let dashed = valves("Outlet,Design (l/s)\n-,5\n").with("v.csv", VALVES.replace("E3", "'-"));
    assert_matches(&[dashed.run(&arguments).first("flow_m3h")], &[30.0 * 3.6]);
}

#[test]
fn an_error_cell_is_refused_with_its_place() {
    let stored_as_zero =
        "<t:table-cell t:formula=\"of:=1/0\" o:value-type=\"float\" o:value=\"0\"><x:p>#DIV/0!</x:p></t:table-cell>";
    let book = ods(&BRANCHES.replace(",5,", &format!(",{stored_as_zero},")));
    Folder::new().with("s.ods", book).run(&["parts", "s.ods"]).assert_refused("cell C2");
    let formula = rust_xlsxwriter::Formula::new("=NA()").set_result("#N/A");
    branches(|sheet| _ = sheet.write_formula(3, 0, formula)).run(&DESIGN).assert_refused("cell A4");
    for (old, error) in [("E2", "#REF!"), ("Bath", "#NV"), ("Bath", "#Н/Д"), ("Bath", "Err:502")] {
        valves("").with("v.csv", VALVES.replace(old, error)).run(&["design", "v.csv"]).assert_refused("row 4");
    }
    for fan in ["m3/h,Pa\n0,100\n#DIV/0!,60\n1600,0\n", "m3/h,Pa\n0,100\n1000,60\n#N/A,#N/A\n"] {
        Folder::new().with("d.csv", DUCT).with("fan", fan).run(&FAN).assert_refused("mend its formula");
    }
    valves("Outlet,Measured (l/s)\nE1,10\n#REF!,#REF!\n").run(&SITE).assert_refused("row 3");
}

#[test]
fn a_table_of_parts_may_have_a_row_of_units_and_rival_sheets() {
    let schedule = "id,from,diameter_mm,design_m3h,terminal_part\nd,,200,300,Swirl\n";
    let arguments = ["design", "d.csv", "--given-losses", "--catalogue", "parts"];
    let folder = |parts: Vec<u8>| Folder::new().with("d.csv", schedule).with("parts", parts);
    let parts = "name,kind,loss,rated\n,,Pa,m3/h\nSwirl,diffuser,18,300\n";
    assert_matches(&[folder(parts.into()).run(&arguments).first("path_pa")], &[18.0]);
    folder(parts.replace("rated", "rated_ls").into()).run(&arguments).assert_refused("the row under it says m³/h");
    let book = workbook(&[("Old", &parts.replace("18", "30")), ("New", parts)], |_| {});
    assert_matches(&[folder(book).answered(&arguments, ["--catalogue-sheet", "New"]).first("path_pa")], &[18.0]);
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

fn names_in(folder: &Path) -> Vec<String> {
    fs::read_dir(folder).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn an_output_that_cannot_be_made_is_refused_before_any_is_written() {
    let folder = Folder::new().with("d.csv", DUCT);
    let run = folder.run(&["solve", "d.csv", "-o", "d.ron", "--report", "missing/r.pdf", "--report", "plan.dxf"]);
    run.assert_refused("missing/r.pdf");
    run.assert_refused("no system is drawn on a plan");
    assert_eq!(names_in(folder.0.path()), ["d.csv"]);
}

/// The shell's limit on a file's size stands in for a full disk.
#[cfg(target_os = "linux")]
fn run_with_small_files(folder: &Folder, prelude: &str, options: &str) -> Run {
    let script = format!("{prelude} ulimit -c 0; ulimit -f 8; exec \"$0\" design big.csv {options} --csv -");
    let mut shell = Command::new("sh");
    let output =
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_airsplit")]).current_dir(folder.0.path()).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap_or(-1), out: text(output.stdout), messages: text(output.stderr) }
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_that_fails_or_is_killed_leaves_nothing_and_stops_no_other_output() {
    let rows: String = (1..=1100).map(|at| format!("d{at},d{},1,200,100\n", at - 1)).collect();
    let folder =
        Folder::new().with("big.csv", format!("id,from,length_m,diameter_mm,design_m3h\nd0,,1,200,100\n{rows}"));
    let failed = run_with_small_files(&folder, "trap '' XFSZ;", "-o big.ron --report r.xlsx --chapters sections");
    assert!(failed.status == 1 && failed.rows().len() == 1101, "{}", failed.messages);
    let tells = |words: &str| failed.messages.contains(words);
    assert!(tells("big.ron") && tells("temporary files") && !tells("panicked"), "{}", failed.messages);
    // Without the trap a signal ends the program in the middle of the write, as Ctrl+C does.
    assert_eq!(run_with_small_files(&folder, "", "-o big.ron").status, -1);
    assert_eq!(names_in(folder.0.path()), ["big.csv"]);
}
