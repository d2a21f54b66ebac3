use airsplit_engine::study;
use airsplit_formats::csv::{Delimiter, Dialect};
use airsplit_model::network::{AirSpec, ControlKind, Shared, Source};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::*;
use calamine::{Data, Reader, Xlsx};

use super::reports::{pdf_text, report};
use super::*;

fn awkward() -> Project {
    let mut project = Example::FiveBranches.system();
    for (old, new) in [("b1", "=1+1"), ("b2", "<b>&"), ("b3", "Büro; \"Ост\", 1"), ("t2", "'-x")] {
        let id = id(&project, old);
        project.network[id].name = new.to_owned();
    }
    project.into()
}

#[test]
fn a_saved_schedule_gives_the_same_flows_in_every_dialect() {
    let folder = tempfile::tempdir().unwrap();
    for project in [awkward(), Example::Office.project()] {
        let system = first(&project);
        let expected = study::solve(&system).unwrap();
        for (name, units, delimiter) in [
            ("a.csv", Units::Si, Delimiter::Comma),
            ("b.csv", Units::Us, Delimiter::Semicolon),
            ("c.tsv", Units::SiLitres, Delimiter::Comma),
        ] {
            let path = folder.path().join(name);
            assert!(save(&project, &path, Dialect { units, delimiter }).unwrap().unwrap().contains("the drawing"));
            let back = first(&open(&path, &ReadOptions::default()).unwrap().project);
            let solved = study::solve(&back).unwrap();
            system.network.ids().for_each(|old| {
                assert_close(solved.flow(id(&back, &system.network[old].name)).0, expected.flow(old).0, 1e-8)
            });
        }
    }
}

#[test]
fn a_users_text_stays_text() {
    let (folder, project) = (tempfile::tempdir().unwrap(), awkward());
    let solved = study::solve(&first(&project)).unwrap();
    let path = |name: &str| folder.path().join(name);
    csv::save(&tables::sections(&first(&project), &solved), &path("a.csv"), Dialect::default()).unwrap();
    let text = std::fs::read_to_string(path("a.csv")).unwrap();
    assert!(text.starts_with('\u{feff}') && text.contains("\n'=1+1,250.000,"));

    for name in ["a.svg", "a.xlsx", "a.pdf"] {
        std::fs::write(path(name), report(&project, name, Units::Si, Default::default())).unwrap();
    }
    let drawing = std::fs::read_to_string(path("a.svg")).unwrap();
    assert!(drawing.contains("&lt;b&gt;&amp;") && !drawing.contains("<b>"));
    let mut book: Xlsx<_> = calamine::open_workbook(path("a.xlsx")).unwrap();
    let outlets = book.worksheet_range("Outlets").unwrap();
    assert_eq!(outlets[(1, 0)], Data::String("=1+1".into()));
    assert!(matches!(outlets[(1, 2)], Data::Float(design) if (design - 250.0).abs() < 1e-9));
    assert!(book.worksheet_formula("Outlets").unwrap().is_empty());
    assert!(pdf_text(&std::fs::read(path("a.pdf")).unwrap()).contains("Büro; \"Ост\", 1"));
}

#[test]
fn the_pdf_has_the_papers_numbers() {
    let text = pdf_text(&report(&Example::PaperSeparators.project(), "a.pdf", Units::Si, Default::default()));
    let expected = [
        "Balanced: every outlet gets its design flow. The fan must deliver 1250 m³/h at 29.60 Pa.",
        // The paper's 250 m³/h at 3.472 m/s, and its plate at 200 mm.
        "b3 200×100 250.0 250.0 0.0 3.47 ok",
        "b2 separator 200.0 0.400 250.0",
        "separators 29.60 29.60 29.60 0.0 10.28",
        "plate 13.06 13.06 13.06 0.0",
        "simulated, not measured",
    ];
    for words in expected {
        assert!(text.contains(words), "{words} is not in {text}");
    }
}

#[test]
fn a_saved_schedule_keeps_its_system() {
    let folder = tempfile::tempdir().unwrap();
    let mut base = System::new(
        schedule("id,length_m,size_mm,loss_pa,rated_m3h,design_m3h,plate_mm\na,3,200,20,150,200,300\n").network,
        Shared::default(),
    );
    base.set_kind(Direction::Exhaust);
    (base.network.case.wind, shared(&mut base).tolerance) = (Velocity(2.0), Fraction(0.05));
    let Source::Fan(mut slowed) = fan("0 400\n3000 0") else { panic!() };
    (slowed.speed, slowed.top_speed) = (Fraction(0.5), Fraction(1.25));
    let systems = [
        (Source::Flow(Flow(0.25)), AirSpec::Density(Density(0.9))),
        (Source::Pressure(Pressure(40.0)), AirSpec::Site { temperature: Temperature(35.0), altitude: Length(900.0) }),
        (Source::Fan(slowed), AirSpec::Standard),
    ];
    for ((source, air), delimiter) in systems.into_iter().zip([Delimiter::Comma, Delimiter::Tab, Delimiter::Semicolon])
    {
        shared(&mut base).air = air;
        let (project, path) = (Project::from(with_source(base.clone(), source)), folder.path().join("a.csv"));
        assert_eq!(save(&project, &path, Dialect { units: Units::Si, delimiter }).unwrap(), None);
        assert_eq!(open(&path, &ReadOptions::default()).unwrap().project, project);
    }
}

#[test]
fn a_result_that_is_zero_is_written_as_zero() {
    let mut project = Example::Office.system();
    project.fit_everywhere(ControlKind::Damper);
    let solved = study::balance::balance(&mut project, study::balance::Mismatch::KeepSource, &Default::default())
        .unwrap()
        .solved;
    let mut bytes = Vec::new();
    csv::write(&tables::sections(&project, &solved), &mut bytes, Dialect::default()).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    assert!(text.lines().skip(1).all(|row| matches!(row.split(',').nth(3), Some("" | "0"))), "{text}");
}

#[cfg(unix)]
#[test]
fn saving_keeps_a_files_other_names() {
    let folder = tempfile::tempdir().unwrap();
    let [path, other] = ["a.ron", "b.ron"].map(|name| folder.path().join(name));
    std::fs::write(&path, "old").unwrap();
    std::fs::hard_link(&path, &other).unwrap();
    for new in ["longer than before", "short"] {
        write_atomically(&path, |out| out.write_all(new.as_bytes())).unwrap();
        write_atomically(&path, |out| out.write_all(b"half").and(Err(std::io::Error::other("stopped")))).unwrap_err();
        assert!(std::fs::read_to_string(&other).unwrap() == new && is_same_file(&path, &other));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn saving_keeps_an_access_list() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};
    let (file, name) = (tempfile::NamedTempFile::new().unwrap(), "system.posix_acl_access");
    // The owner, user 1234, the group, the mask and the others: each a tag, its rights and an id.
    let entries: [(u32, u32, u32); 5] = [(1, 6, !0), (2, 6, 1234), (4, 0, !0), (16, 6, !0), (32, 0, !0)];
    let words = [2].into_iter().chain(entries.into_iter().flat_map(|(tag, rights, id)| [tag | rights << 16, id]));
    let list: Vec<u8> = words.flat_map(u32::to_le_bytes).collect();
    let has_lists = setxattr(file.path(), name, &list, XattrFlags::empty()).is_ok();
    write_atomically(file.path(), |out| out.write_all(b"new")).unwrap();
    assert_eq!(std::fs::read(file.path()).unwrap(), b"new");
    assert_eq!(getxattr(file.path(), name, &mut [0_u8; 99][..]).ok(), has_lists.then_some(list.len()));
}

#[test]
fn a_failed_write_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kept.ron");
    std::fs::write(&path, "old").unwrap();
    let error =
        write_atomically(&path, |out| out.write_all(&[b'x'; 100_000]).and(Err(std::io::Error::other("disk full"))))
            .unwrap_err();
    assert!(error.to_string().contains("kept.ron") && error.to_string().contains("disk full"));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn saving_through_a_link_keeps_the_link() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("link.ron");
    std::os::unix::fs::symlink("real.ron", &link).unwrap();
    save(&awkward(), &link, Dialect::default()).unwrap();
    assert!(link.is_symlink());
    assert_eq!(open(&folder.path().join("real.ron"), &ReadOptions::default()).unwrap().project, awkward());
}
