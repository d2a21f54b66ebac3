//! Saving loses nothing.

use std::fs;

use tempfile::TempDir;

use super::*;

const IN_FEET: &str = "id,from,leg,length_ft,diameter_in,design_cfm,terminal_part,duct_parts,terminal_k_ls,locked,rated_cfm\n\
    main,,,20,12,,,Generic fine filter,,,\na,main,branch,6,8,200,Generic diffuser Ø200,,,damper,\nb,main,run,12,8,200,,,20,,\n";

struct Folder(TempDir);

impl Folder {
    fn with(name: &str, text: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        fs::write(folder.path(name), text).unwrap();
        folder
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    fn run(&self, subcommand: &str, name: &str, options: &[&str]) -> Run {
        run(subcommand, self.path(name), options)
    }

    /// The text of `in.csv`, after a subcommand has saved it over itself.
    #[track_caller]
    fn saved_over(&self, subcommand: &str, options: &[&str]) -> String {
        let saved = self.run(subcommand, "in.csv", &[options, &["-o", &self.path("in.csv")]].concat());
        assert!(matches!(saved.status, 0 | 3), "{}", saved.messages);
        fs::read_to_string(self.path("in.csv")).unwrap()
    }
}

#[test]
fn a_schedule_that_has_not_changed_is_saved_as_it_was() {
    let texts = [
        IN_FEET.to_owned(),
        format!("\u{feff}{}", IN_FEET.replace(',', ";").replace(";20;12", ";20,5;12").replace('\n', "\r\n")),
        format!("sep=|\n{}", IN_FEET.replace(',', "|")),
        "Teilstrecke\tVorgänger\tLänge\tAbmessung\tVolumenstrom\n\t\tm\tcm\tL/s\n1\t-\t2,5\t40x20\t99\n2\t1\t3\tØ20\t100\n".to_owned(),
        "id,from,length_m,diameter_mm,design_m3h,room,level\na,,10,200,,,\nb,a,10,200,,,\nc,b,10,200,100,Office,L1\n".to_owned(),
        "id,from_node,to_node,length_m,diameter_mm,design_m3h,terminal_pa,fan_curve\n\
         bath,,J,3,100,60,5,0:120 60:80 120:0\nwc,,J,3,100,50,5,0:120 60:80 120:0\nstack,J,roof,8,125,110,,\n"
            .to_owned(),
        "id,from,length_m,diameter_mm,design_m3h\ns1,,20,400,2400\ns2,s1,15,315,1500\ns3,s2,12,250,700\n".to_owned(),
    ];
    for text in texts {
        assert_eq!(Folder::with("in.csv", &text).saved_over("solve", &[]), text);
    }
}

#[test]
fn only_what_has_changed_is_written_anew_and_in_the_files_own_units() {
    let folder = Folder::with("in.csv", &IN_FEET.replace(',', ";"));
    let balanced = folder.saved_over("balance", &["--with", "dampers"]);
    let lines: Vec<&str> = balanced.lines().collect();
    assert!(lines[0].ends_with("locked;rated_cfm;damper_deg") && lines[1] == "main;;;20;12;;;Generic fine filter;;;;");
    assert!(lines[3].starts_with("b;main;run;12;8;200;;;20;;;") && !balanced.contains('.'), "{balanced}");

    // At 3 m/s, 200 cfm needs 7.9 in, and at 5 m/s 400 cfm needs 8.6 in.
    let folder =
        Folder::with("in.csv", "Section,From,Length (ft),Size,CFM\nm,,9,20 in,\na,m,6,4 in,200\nb,m,6,4 in,200\n");
    let sized = folder.saved_over("size", &["--method", "velocity", "--series", "inch"]);
    assert!(sized.starts_with("Section,From,Length (ft),Size,CFM,leg,"), "{sized}");
    assert!(sized.contains("\nm,,9,9 in,") && sized.contains("\na,m,6,8 in,200,"), "{sized}");
}

#[test]
fn units_and_semicolons_that_are_asked_for_win() {
    let metric = Folder::with("in.csv", &IN_FEET.replace(',', ";")).saved_over("solve", &["--units", "si"]);
    assert!(metric.starts_with("id;from;leg;length_m;diameter_mm;") && metric.contains(";304,8;"), "{metric}");
    let parted = Folder::with("in.csv", IN_FEET).saved_over("solve", &["--semicolons"]);
    assert!(parted.starts_with("id;from;leg;length_ft;diameter_in;design_cfm;terminal_k_ls;"), "{parted}");
    assert!(parted.contains("\nb;main;run;12;8;200;20;"), "{parted}");
}

#[test]
fn a_catalogues_parts_keep_their_names_and_their_figures() {
    let text = "id,from,length_m,diameter_mm,design_m3h,terminal_part,duct_parts\nm,,4,250,,,Bag filter\na,m,2,200,300,Swirl,\nb,m,2,160,150,Valve,\n";
    let parts = "name,kind,loss_pa,rated_m3h,k_ls,dirty_loss_pa,damper\nSwirl,diffuser,18.5,300,,,yes\nValve,valve,,,12.5,,\nBag filter,filter,90,3400,,250,\n";
    let folder = Folder::with("in.csv", text);
    let catalogue = folder.path("parts.csv");
    fs::write(&catalogue, parts).unwrap();
    let dirty = folder.run("design", "in.csv", &["--catalogue", &catalogue, "--filters", "dirty"]).out;
    let saved = folder.saved_over("solve", &["--catalogue", &catalogue]);
    assert!(saved.lines().zip(text.lines()).all(|(new, old)| new.starts_with(old)), "{saved}");
    assert_eq!(folder.run("design", "in.csv", &["--filters", "dirty"]).out, dirty);
    assert_eq!(folder.saved_over("solve", &["--catalogue", &catalogue]), saved);
}

#[test]
fn a_taper_stays_a_taper() {
    let text = "(version: 2, ducts: [(id: \"fan\", from: 1, to: 2, length_m: 1, diameter_mm: 250, fan: DesignFlow),\n\
        (id: \"main\", from: 2, to: 3, length_m: 10, diameter_mm: 500, joint: Tapered(angle_deg: 10), design_m3h: 2500)])";
    let folder = Folder::with("in.ron", text);
    assert_eq!(folder.run("design", "in.ron", &["-o", &folder.path("out.csv")]).status, 0);
    assert_all(&folder.run("design", "out.csv", &[]).outlets("path_pa"), &[37.6], |_| 0.05);
}

#[test]
fn a_level_is_only_that_of_the_rows_that_name_it() {
    let text = "id,from,length_m,diameter_mm,design_m3h,level\na,,10,200,,\nb,a,10,200,,\nc,b,10,200,100,L1\n";
    let listed = Folder::with("in.csv", text).run("parts", "in.csv", &["--by", "level"]);
    assert_eq!(listed.column("length_m", |row| row["level"] == "L1" && !row["length_m"].is_empty()), [10.0]);
}

#[test]
fn a_model_gives_the_same_results_as_its_schedule() {
    let folder = Folder::with("in.ifc", include_str!("../cases/office.ifc"));
    let flows = ["--default-flow", "200"];
    assert_eq!(folder.run("parts", "in.ifc", &[&flows[..], &["-o", &folder.path("out.csv")]].concat()).status, 0);
    for subcommand in ["design", "solve", "fans", "noise", "rooms", "parts"] {
        assert_eq!(folder.run(subcommand, "out.csv", &[]).out, folder.run(subcommand, "in.ifc", &flows).out);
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
        let folder = Folder::with("in.ron", &project(name));
        let rooms = folder.run("rooms", "in.ron", &["-o", &folder.path("out.csv")]);
        assert!(rooms.out.contains(name) && folder.run("rooms", "out.csv", &[]).out == rooms.out, "{name}");
        let shown = program("rooms", folder.path("out.csv"), &[]).output().unwrap();
        assert!(!String::from_utf8([shown.stdout, shown.stderr].concat()).unwrap().contains('\u{202e}'));
    }
    let refused = Folder::with("in.ron", &project("a\\u{0}b")).run("solve", "in.ron", &[]);
    assert!(refused.status == 1 && refused.messages.contains("NUL"), "{}", refused.messages);
}

#[test]
fn a_schedule_that_would_read_otherwise_is_not_saved() {
    let text =
        "(version: 2, ducts: [(id: \"a\\rb\", from: 1, to: 2, diameter_mm: 200, fan: DesignFlow, design_m3h: 100)])";
    let folder = Folder::with("in.ron", text);
    fs::write(folder.path("out.csv"), "old").unwrap();
    let refused = folder.run("solve", "in.ron", &["-o", &folder.path("out.csv")]);
    assert!(refused.status == 1 && refused.messages.contains("save it as .ron"), "{}", refused.messages);
    assert_eq!(fs::read_to_string(folder.path("out.csv")).unwrap(), "old");
}

#[test]
fn branches_with_no_from_column_are_asked_about() {
    let text = "Section,Flow (m3/h),Length (m),Diameter (mm),Sum of zeta\nMain,1200,10,315,0.3\n\
        Branch A,400,12,200,2.5\nBranch B,400,12,200,2.5\nBranch C,400,12,200,2.5\n";
    let folder = Folder::with("in.csv", text);
    let refused = folder.run("design", "in.csv", &[]);
    assert!(refused.status == 1 && refused.messages.contains("--rows branches"), "{}", refused.messages);
    assert_all(&folder.run("design", "in.csv", &["--rows", "branches"]).outlets("path_pa"), &[58.6; 3], |_| 0.05);
    assert!(folder.saved_over("design", &["--rows", "branches"]).contains("\nBranch C,Main,"));
}
