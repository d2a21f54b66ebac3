//! Figures of sound in schedules, tables of parts and projects.

use airsplit_model::physics::sound::{Bands, PartSound};
use airsplit_model::units::Weighted;

use super::csv::CsvDialect;
use super::*;

const SCHEDULE: &str = "id,from,leg,size_mm,design_m3h,silencer_db,fan_sound_db,room,\
                        room_noise_limit,room_volume_m3,first_reading_m3h\n\
                        main,,,250,,3 7 15 24 30 26 17 12.5,,,,,\n\
                            a,main,run,200,300,0,80 78 76 72 68 62 55 50,Office,NR 30,90,280\n";

#[test]
fn a_saved_schedule_keeps_its_figures_of_sound() {
    let folder = tempfile::tempdir().unwrap();
    let project = project(SCHEDULE);
    assert!(first(&project).network[id(&first(&project), "main")].fan.as_ref().unwrap().sound.given.is_some());
    for name in ["a.csv", "a.ron"] {
        let path = folder.path().join(name);
        assert_eq!(save(&project, &path, CsvDialect::default()).unwrap(), None);
        assert_eq!(open(&path, &ReadOptions::default()).unwrap().project, project);
    }
}

#[test]
fn a_wrong_figure_of_sound_is_refused_with_its_place() {
    assert_refused(SCHEDULE.replace(" 12.5", ""), &["row 2", "silencer_db", "8 values", "has 7"]);
    assert_refused(SCHEDULE.replace("3 7 15", "-3 7 15"), &["row 2", "silencer's loss", "-3 dB"]);
    assert_refused(SCHEDULE.replace("80 78", "280 78"), &["sound power", "280 dB"]);
    assert_refused(SCHEDULE.replace("NR 30", "RC 30"), &["row 3", "room_noise_limit", "NR 30 or NC 30"]);
    assert_refused(SCHEDULE.replace("Office", ""), &["row 3", "names no room"]);
    let duct = "(version: 2, ducts: [(id: \"a\", from: 1, to: 2, diameter_mm: 200, fan_sound: (sound_db: [1, 2]))])";
    assert_refused(duct, &["8 values"]);
    assert_refused(duct.replace("sound_db: [1, 2]", "rpm: 900"), &["fan_sound needs a fan"]);
}

#[test]
fn a_table_of_parts_gives_figures_of_sound() {
    let table = "name,kind,loss_pa,rated_m3h,loss_db,sound_db\nS,silencer,20,900,3 7 15 24 30 26 17 12,\n\
        D,diffuser,20,300,,32\n";
    let parts = read_parts(table).unwrap();
    assert_eq!(parts[0].attenuation, Some(Bands::of([3.0, 7.0, 15.0, 24.0, 30.0, 26.0, 17.0, 12.0])));
    assert_eq!(parts[1].sound, Some(PartSound::Total(Weighted(32.0))));
    assert!(read_parts(&table.replace(",32", ",32 30")).unwrap_err().to_string().contains("row 3"));
}
