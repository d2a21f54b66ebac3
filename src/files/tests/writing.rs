use calamine::{Data, Reader, Xlsx};

use super::csv::{Delimiter, Dialect};
use super::report::ReportKind;
use super::*;
use crate::study;
use crate::units::Units;

fn awkward() -> Project {
    let mut project = Example::FiveBranches.project();
    for (old, new) in [("b1", "=1+1"), ("b2", "<b>&"), ("b3", "Büro; \"Ост\", 1"), ("t2", "'-x")] {
        let id = id(&project, old);
        project.network[id].name = new.to_owned();
    }
    project
}

#[test]
fn a_saved_schedule_gives_the_same_flows_in_every_dialect() {
    let folder = tempfile::tempdir().unwrap();
    for project in [awkward(), Example::Office.project()] {
        let expected = study::solve(&project).unwrap();
        for (name, units, delimiter) in [
            ("a.csv", Units::Si, Delimiter::Comma),
            ("b.csv", Units::Us, Delimiter::Semicolon),
            ("c.tsv", Units::SiLitres, Delimiter::Comma),
        ] {
            let path = folder.path().join(name);
            assert!(save(&project, &path, Dialect { units, delimiter }).unwrap().unwrap().contains("the drawing"));
            let back = open(&path, &ReadOptions::default()).unwrap().project;
            let solved = study::solve(&back).unwrap();
            project.network.ids().for_each(|old| {
                assert_close(solved.flow(id(&back, &project.network[old].name)).0, expected.flow(old).0, 1e-8)
            });
        }
    }
}

#[test]
fn a_users_text_stays_text() {
    let (folder, project) = (tempfile::tempdir().unwrap(), awkward());
    let solved = study::solve(&project).unwrap();
    let path = |name: &str| folder.path().join(name);
    csv::save(&tables::sections(&project, &solved), &path("a.csv"), Dialect::default()).unwrap();
    let text = std::fs::read_to_string(path("a.csv")).unwrap();
    assert!(text.starts_with('\u{feff}') && text.contains("\n'=1+1,250.000,"));

    for name in ["a.svg", "a.xlsx", "a.pdf"] {
        assert_eq!(
            ReportKind::of(&path(name))
                .unwrap()
                .save(&project, &solved, Units::Si, &path(name), &Default::default())
                .unwrap(),
            None
        );
    }
    let drawing = std::fs::read_to_string(path("a.svg")).unwrap();
    assert!(drawing.contains("&lt;b&gt;&amp;") && !drawing.contains("<b>"));
    let mut book: Xlsx<_> = calamine::open_workbook(path("a.xlsx")).unwrap();
    let outlets = book.worksheet_range("Outlets").unwrap();
    assert_eq!(outlets[(1, 0)], Data::String("=1+1".into()));
    assert!(matches!(outlets[(1, 2)], Data::Float(design) if (design - 250.0).abs() < 1e-9));
    assert!(book.worksheet_formula("Outlets").unwrap().is_empty());
    assert!(std::fs::read(path("a.pdf")).unwrap().starts_with(b"%PDF"));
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
