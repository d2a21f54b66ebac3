//! Saving a schedule or a project loses nothing, and keeps the form of the user's file.

use std::fs;

use crate::support::{Folder, assert_all_near, case, program, run};

const IN_FEET: &str = "\
    id,from,leg,length_ft,diameter_in,design_cfm,terminal_part,duct_parts,terminal_k_ls,locked,rated_cfm\n\
    main,,,20,12,,,Generic fine filter,,,\n\
    a,main,branch,6,8,200,Generic diffuser Ø200,,,damper,\n\
    b,main,run,12,8,200,,,20,,\n";

impl Folder {
    /// Lets a subcommand save `in.csv` over itself, and returns the file's new text.
    #[track_caller]
    fn save_over_input(&self, subcommand: &str, options: &[&str]) -> String {
        let saved = self.run_on(subcommand, "in.csv", &[options, &["-o", "in.csv"]].concat());
        assert_eq!(saved.status, 0, "{}", saved.stderr);
        fs::read_to_string(self.path("in.csv")).unwrap()
    }
}

#[test]
fn a_schedule_that_has_not_changed_is_saved_as_it_was() {
    let texts = [
        IN_FEET.to_owned(),
        format!("\u{feff}{}", IN_FEET.replace(',', ";").replace(";20;12", ";20,5;12").replace('\n', "\r\n")),
        format!("sep=|\n{}", IN_FEET.replace(',', "|")),
        "Teilstrecke\tVorgänger\tLänge\tAbmessung\tVolumenstrom\n\t\tm\tcm\tL/s\n1\t-\t2,5\t40x20\t99\n\
         2\t1\t3\tØ20\t100\n"
            .to_owned(),
        "id,from,length_m,diameter_mm,design_m3h,room,level\na,,10,200,,,\nb,a,10,200,,,\n\
         c,b,10,200,100,Office,L1\n"
            .to_owned(),
        "id,from_node,to_node,length_m,diameter_mm,design_m3h,terminal_pa,fan_curve\n\
         bath,,J,3,100,60,5,0:120 60:80 120:0\nwc,,J,3,100,50,5,0:120 60:80 120:0\nstack,J,roof,8,125,110,,\n"
            .to_owned(),
        "id,from,length_m,diameter_mm,design_m3h\ns1,,20,400,2400\ns2,s1,15,315,1500\ns3,s2,12,250,700\n".to_owned(),
    ];
    for text in texts {
        assert_eq!(Folder::new().with("in.csv", &text).save_over_input("solve", &[]), text);
    }
}

#[test]
fn a_catalogues_parts_keep_their_names_and_their_figures() {
    let text = "\
        id,from,length_m,diameter_mm,design_m3h,terminal_part,duct_parts\n\
        m,,4,250,,,Bag filter\n\
        a,m,2,200,300,Swirl,\n\
        b,m,2,160,150,Valve,\n";
    let parts = "\
        name,kind,loss_pa,rated_m3h,k_ls,dirty_loss_pa,damper\n\
        Swirl,diffuser,18.5,300,,,yes\n\
        Valve,valve,,,12.5,,\n\
        Bag filter,filter,90,3400,,250,\n";
    let folder = Folder::new().with("in.csv", text);
    let catalogue = folder.path("parts.csv");
    fs::write(&catalogue, parts).unwrap();
    let dirty = folder.run_on("design", "in.csv", &["--catalogue", &catalogue, "--filters", "dirty"]).stdout;
    let saved = folder.save_over_input("solve", &["--catalogue", &catalogue]);
    assert!(saved.lines().zip(text.lines()).all(|(new, old)| new.starts_with(old)), "{saved}");
    assert_eq!(folder.run_on("design", "in.csv", &["--filters", "dirty"]).stdout, dirty);
    assert_eq!(folder.save_over_input("solve", &["--catalogue", &catalogue]), saved);
}

#[test]
fn a_taper_stays_a_taper() {
    let text = "(version: 2, ducts: [(id: \"fan\", from: 1, to: 2, length_m: 1, diameter_mm: 250, fan: DesignFlow),\n\
        (id: \"main\", from: 2, to: 3, length_m: 10, diameter_mm: 500, joint: Tapered(angle_deg: 10), \
        design_m3h: 2500)])";
    let folder = Folder::new().with("in.ron", text);
    assert_eq!(folder.run_on("design", "in.ron", &["-o", &folder.path("out.csv")]).status, 0);
    assert_all_near(&folder.run_on("design", "out.csv", &[]).at_outlets("path_pa"), &[37.6], |_| 0.05);
}

#[test]
fn a_level_is_only_that_of_the_rows_that_name_it() {
    let text = "\
        id,from,length_m,diameter_mm,design_m3h,level\n\
        a,,10,200,,\n\
        b,a,10,200,,\n\
        c,b,10,200,100,L1\n";
    let listed = Folder::new().with("in.csv", text).run_on("parts", "in.csv", &["--by", "level"]);
    assert_eq!(listed.column_where("length_m", |row| row["level"] == "L1" && !row["length_m"].is_empty()), [10.0]);
}

#[test]
fn a_model_gives_the_same_results_as_its_schedule() {
    let folder = Folder::new().with("in.ifc", include_str!("../cases/office.ifc"));
    let flows = ["--default-flow", "200"];
    assert_eq!(folder.run_on("parts", "in.ifc", &[&flows[..], &["-o", &folder.path("out.csv")]].concat()).status, 0);
    for subcommand in ["design", "solve", "fans", "noise", "rooms", "parts"] {
        let from_model = folder.run_on(subcommand, "in.ifc", &flows);
        assert!(from_model.status == 0 && !from_model.rows().is_empty(), "{}", from_model.stderr);
        assert_eq!(folder.run_on(subcommand, "out.csv", &[]).stdout, from_model.stdout);
    }
}

#[test]
fn a_name_stays_text_or_is_refused() {
    let project = |name: &str| {
        format!(
            "(version: 2, rooms: [(name: \"{name}\")], ducts: [\n\
             (id: \"a\", from: 1, to: 2, diameter_mm: 200, fan: DesignFlow, design_m3h: 100, room: \"{name}\")])"
        )
    };
    for name in ["-", "n/a", "left\u{202e}right"] {
        let folder = Folder::new().with("in.ron", project(name));
        let rooms = folder.run_on("rooms", "in.ron", &["-o", &folder.path("out.csv")]);
        assert!(rooms.stdout.contains(name) && folder.run_on("rooms", "out.csv", &[]).stdout == rooms.stdout, "{name}");
        let shown = program("rooms", folder.path("out.csv"), &[]).output().unwrap();
        assert!(!String::from_utf8([shown.stdout, shown.stderr].concat()).unwrap().contains('\u{202e}'));
    }
    let refused = Folder::new().with("in.ron", project("a\\u{0}b")).run_on("solve", "in.ron", &[]);
    assert!(refused.status == 1 && refused.stderr.contains("NUL"), "{}", refused.stderr);
}

#[test]
fn a_schedule_that_would_read_otherwise_is_not_saved() {
    let text =
        "(version: 2, ducts: [(id: \"a\\rb\", from: 1, to: 2, diameter_mm: 200, fan: DesignFlow, design_m3h: 100)])";
    let folder = Folder::new().with("in.ron", text);
    fs::write(folder.path("out.csv"), "old").unwrap();
    let refused = folder.run_on("solve", "in.ron", &["-o", &folder.path("out.csv")]);
    assert!(refused.status == 1 && refused.stderr.contains("save it as .ron"), "{}", refused.stderr);
    assert_eq!(fs::read_to_string(folder.path("out.csv")).unwrap(), "old");
}

#[test]
fn only_what_has_changed_is_written_anew_and_in_the_files_own_units() {
    let folder = Folder::new().with("in.csv", IN_FEET.replace(',', ";"));
    let balanced = folder.save_over_input("balance", &["--with", "dampers"]);
    let lines: Vec<&str> = balanced.lines().collect();
    assert!(lines[0].ends_with("locked;rated_cfm;damper_deg") && lines[1] == "main;;;20;12;;;Generic fine filter;;;;");
    assert!(lines[3].starts_with("b;main;run;12;8;200;;;20;;;") && !balanced.contains('.'), "{balanced}");

    // At 3 m/s, 200 cfm needs 7.9 in, and at 5 m/s 400 cfm needs 8.6 in.
    let folder = Folder::new().with(
        "in.csv",
        "Section,From,Length (ft),Size,CFM\nm,,9,20 in,\na,m,6,4 in,200\n\
            b,m,6,4 in,200\n",
    );
    let sized = folder.save_over_input("size", &["--method", "velocity", "--series", "inch"]);
    assert!(sized.starts_with("Section,From,Length (ft),Size,CFM,leg,"), "{sized}");
    assert!(sized.contains("\nm,,9,9 in,") && sized.contains("\na,m,6,8 in,200,"), "{sized}");
}

#[test]
fn units_and_semicolons_that_are_asked_for_win() {
    let metric = Folder::new().with("in.csv", IN_FEET.replace(',', ";")).save_over_input("solve", &["--units", "si"]);
    assert!(metric.starts_with("id;from;leg;length_m;diameter_mm;") && metric.contains(";304,8;"), "{metric}");
    let parted = Folder::new().with("in.csv", IN_FEET).save_over_input("solve", &["--semicolons"]);
    assert!(parted.starts_with("id;from;leg;length_ft;diameter_in;design_cfm;terminal_k_ls;"), "{parted}");
    assert!(parted.contains("\nb;main;run;12;8;200;20;"), "{parted}");
}

#[test]
fn branches_with_no_from_column_are_asked_about() {
    let text = "\
        Section,Flow (m3/h),Length (m),Diameter (mm),Sum of zeta\n\
        Main,1200,10,315,0.3\n\
        Branch A,400,12,200,2.5\n\
        Branch B,400,12,200,2.5\n\
        Branch C,400,12,200,2.5\n";
    let folder = Folder::new().with("in.csv", text);
    let refused = folder.run_on("design", "in.csv", &[]);
    assert!(refused.status == 1 && refused.stderr.contains("--rows branches"), "{}", refused.stderr);
    assert_all_near(
        &folder.run_on("design", "in.csv", &["--rows", "branches"]).at_outlets("path_pa"),
        &[58.6; 3],
        |_| 0.05,
    );
    assert!(folder.save_over_input("design", &["--rows", "branches"]).contains("\nBranch C,Main,"));
}

#[test]
fn a_saved_schedule_solves_as_it_did_with_its_options() {
    let folder = tempfile::tempdir().unwrap();
    let fan = case("fan-weak.txt");
    let saved = folder.path().join("out.csv");
    let cases: [(&str, &[&str]); 2] = [
        ("office.csv", &["--exhaust", "--fan", fan.to_str().unwrap(), "--speed", "70", "--density", "1.1"]),
        ("paper-separators.csv", &["--separator-law", "plate", "--pressure", "20"]),
    ];
    for (name, options) in cases {
        let first = run("solve", case(name), &[options, &["-o", saved.to_str().unwrap()]].concat());
        assert_eq!((first.status, run("solve", &saved, &[]).stdout), (0, first.stdout));
    }
}
