//! The workbook, and its way to site and back.

use std::io::Cursor;
use std::path::Path;

use airsplit_engine::study;
use airsplit_engine::study::balance::{SourcePolicy, balance};
use airsplit_formats::{FileError, ReadOptions, outlets};
use airsplit_model::network::{ControlKind, Project, System};
use airsplit_model::progress::Progress;
use airsplit_model::units::{Flow, UnitSystem, trimmed};
use airsplit_testing::{assert_close, first, id, m3h, schedule};
use calamine::{Data, DataType, Reader, Xlsx};

use super::{awkward_names, many_outlets, only, reopened, report, sheet_rows};
use crate::{Chapter, ReportContents};

/// The columns of a commissioning sheet that has no rooms.
const FIRST_READING_COLUMN: u16 = 4;
const FINAL_READING_COLUMN: u16 = 6;

#[test]
fn a_name_stays_text_and_a_number_is_a_number() {
    let workbook = report(&awkward_names(), "a.xlsx", ReportContents::default());
    let first_outlet = &sheet_rows(&workbook, "Outlets")[1];
    assert_eq!(first_outlet[0], Data::String("=1+1".into()));
    assert!(matches!(first_outlet[2], Data::Float(design) if (design - 250.0).abs() < 1e-9));
    assert!(Xlsx::new(Cursor::new(&workbook)).unwrap().worksheet_formula("Outlets").unwrap().is_empty());
}

#[test]
fn a_streamed_workbook_has_every_row_and_adds_up_too() {
    let project = many_outlets(600);
    let workbook = report(&project, "a.xlsx", ReportContents { left_out: vec![Chapter::Comparison], paper: None });
    let row_counts = [
        ("Outlets", 601),
        ("Schedule", 1201),
        ("Commissioning", 601),
        ("Noise in the rooms", 601),
        ("All losses", 3000),
    ];
    for (name, count) in row_counts {
        assert_eq!(sheet_rows(&workbook, name).len(), count, "{name}");
    }

    let loss_column = 9;
    let sum: f64 = sheet_rows(&workbook, "Critical path").iter().filter_map(|row| row[loss_column].get_float()).sum();
    assert_close(sum, study::solve(&first(&project)).unwrap().source_pressure().0, 1e-6);
}

/// Each row of the commissioning sheet as its room, its terminal, and its two readings with their shares of design.
fn readings_on_sheet(system: &System) -> Vec<String> {
    let workbook = report(&system.clone().into(), "a.xlsx", only(&[Chapter::Commissioning]));
    let shown = |cell: &Data| cell.get_float().map_or(cell.to_string(), |number| trimmed(number, 6));
    let rows = sheet_rows(&workbook, "Commissioning");
    rows[1..].iter().map(|row| [0, 1, 5, 6, 7, 8].map(|column| shown(&row[column])).join("|")).collect()
}

#[test]
fn the_commissioning_sheet_keeps_the_first_readings_beside_the_final_ones() {
    let mut system = schedule(
        "id,from,length_m,size_mm,design_m3h,terminal_pa,room,measured_m3h\n\
         m,,2,315,,,,\n\
         a,m,2,160,200,30,Hall,220\n\
         b,m,9,160,200,30,Den,180\n",
    );
    system.fit_everywhere(ControlKind::Damper);
    assert_eq!(readings_on_sheet(&system), ["Den|b|180|90||", "Hall|a|220|110||"]);

    balance(&mut system, SourcePolicy::KeepSource, &Progress::default()).unwrap();
    let outlet = id(&system, "a");
    system.network[outlet].outlet.measured = Some(Flow(204.0 / 3600.0));
    assert_eq!(readings_on_sheet(&system), ["Den|b|180|90||", "Hall|a|220|110|204|102"]);
}

#[test]
fn the_record_goes_by_level_room_and_number_and_works_out_its_percentages() {
    let project = airsplit_testing::project(
        "id,from,length_m,size_mm,design_m3h,terminal_pa,room,level,level_height_m\n\
         m,,2,315,,,,,\n\
         S1,m,2,160,200,30,Attic,Top,6\n\
         S10,m,2,160,200,30,Room 2,Ground,0\n\
         S3,m,2,160,200,30,Room 10,Ground,0\n\
         S9,m,2,160,200,30,Room 2,Ground,0\n\
         S5,m,2,160,200,30,Bath,First,3\n",
    );
    let workbook = report(&project, "a.xlsx", only(&[Chapter::Commissioning]));
    let names: Vec<String> = sheet_rows(&workbook, "Commissioning")[1..].iter().map(|row| row[1].to_string()).collect();
    assert_eq!(names, ["S9", "S10", "S3", "S5", "S1"]);

    let formulas = Xlsx::new(Cursor::new(&workbook)).unwrap().worksheet_formula("Commissioning").unwrap();
    assert_eq!(formulas.get_value((1, 8)).unwrap(), "IF(AND(ISNUMBER(H2),N(C2)>0),100*H2/C2,\"\")");
}

/// Saves a copy of a workbook, with `readings` typed into one column of its commissioning sheet.
fn save_filled_in(workbook: &[u8], reading_column: u16, readings: [f64; 2], path: &Path) {
    let mut copy = rust_xlsxwriter::Workbook::new();
    for name in Xlsx::new(Cursor::new(workbook)).unwrap().sheet_names() {
        let sheet = copy.add_worksheet().set_name(&name).unwrap();
        for (cells, row) in sheet_rows(workbook, &name).iter().zip(0..) {
            for (cell, column) in cells.iter().zip(0..) {
                match cell {
                    Data::Float(number) => sheet.write_number(row, column, *number).unwrap(),
                    other => sheet.write_string(row, column, other.to_string()).unwrap(),
                };
            }
        }
        if name == "Commissioning" {
            sheet.write_column(1, reading_column, readings).unwrap();
        }
    }
    copy.save(path).unwrap();
}

/// Makes the system's workbook, fills it in as on site, and reads the readings back into the system.
fn with_readings_from_site(system: &System, column: u16, readings: [f64; 2]) -> Result<System, FileError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.xlsx");
    let mut project = Project::from(system.clone());
    save_filled_in(&report(&project, "a.xlsx", ReportContents::default()), column, readings, &path);
    assert_eq!(reopened(&path).section_count(), project.section_count());

    let systems = project.system_ids();
    let listed = outlets::open(
        &path,
        (&project, &systems),
        outlets::WantedFlows::Readings,
        &ReadOptions::default(),
        UnitSystem::Si,
    )?;
    listed.apply(&mut project);
    Ok(first(&project))
}

#[test]
fn a_workbook_opens_again_and_its_commissioning_sheet_reads_back() {
    let measured =
        |system: &System| ["a", "b"].map(|name| m3h(system.network[id(system, name)].outlet.measured.unwrap()).round());
    let mut system = schedule("id,from,size_mm,design_m3h,zeta\nm,,315,,\na,m,160,200,5\nb,m,160,200,9\n");
    system.fit_everywhere(ControlKind::Damper);

    let mut system = with_readings_from_site(&system, FIRST_READING_COLUMN, [230.0, 170.0]).unwrap();
    assert_eq!(measured(&system), [230.0, 170.0]);

    balance(&mut system, SourcePolicy::KeepSource, &Progress::default()).unwrap();
    let confirmed = with_readings_from_site(&system, FINAL_READING_COLUMN, [204.0, 196.0]).unwrap();
    assert_eq!(measured(&confirmed), [204.0, 196.0]);

    let refusal = with_readings_from_site(&system, FIRST_READING_COLUMN, [230.0, 170.0]).err().unwrap();
    assert!(refusal.to_string().contains("fill in the final ones"));
}
