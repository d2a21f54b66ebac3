//! The reports, read back as a checker would.

use airsplit_engine::study;
use airsplit_engine::study::balance;
use airsplit_engine::study::path::{CriticalPath, Extra};
use airsplit_formats::table::Cell;
use airsplit_model::network::{ControlKind, Source};
use airsplit_model::units::*;
use calamine::{Data, Reader, Xlsx};
use proptest::prelude::*;
use strum::IntoEnumIterator;

use super::*;
use crate::{Chapter, Contents, Paper, ReportKind, Request};

pub fn report(project: &Project, name: &str, units: Units, contents: Contents) -> Vec<u8> {
    let solved: Vec<_> = project.systems().map(|(id, system)| (id, study::solve(system).unwrap())).collect();
    let (results, request): (Vec<_>, _) =
        (solved.iter().map(|(id, it)| (*id, it)).collect(), Request { units, contents });
    let rendered = ReportKind::of(name.as_ref())
        .unwrap()
        .render(project, &results, &request, name.as_ref(), &Default::default())
        .unwrap();
    assert_eq!(rendered.remark, None);
    let mut bytes = Vec::new();
    rendered.files[0].1.copy_to(&mut bytes).unwrap();
    bytes
}

fn only(chapters: &[Chapter]) -> Contents {
    Contents { left_out: Chapter::iter().filter(|it| !chapters.contains(it)).collect(), paper: None }
}

/// Each page's size, and its text with one space between its words.
fn pdf_pages(bytes: &[u8]) -> Vec<([i32; 2], String)> {
    let document = lopdf::Document::load_mem(bytes).unwrap();
    let page = |(number, id)| {
        let size = document.get_dictionary(id).unwrap().get(b"MediaBox").unwrap().as_array().unwrap();
        let text = document.extract_text(&[number]).unwrap().split_whitespace().collect::<Vec<&str>>().join(" ");
        ([2, 3].map(|at| size[at].as_float().unwrap().round() as i32), text)
    };
    document.get_pages().into_iter().map(page).collect()
}

pub fn pdf_text(bytes: &[u8]) -> String {
    pdf_pages(bytes).into_iter().map(|(_, text)| text).collect::<Vec<String>>().join(" ")
}

/// Works each line of each critical path out again, as with a calculator. Returns the totals, and the number of lines.
fn added_up(text: &str) -> Vec<(f64, usize)> {
    let path = |text: &str| {
        let (table, closing) = text.split_once("That is the total pressure").unwrap();
        let words: Vec<&str> = table.split_once("Fan total pressure").unwrap().0.split(' ').collect();
        let (mut sum, mut lines) = (0.0, 0);
        for at in 0..words.len() {
            let before =
                |count: usize| -> Vec<f64> { words[at - count..at].iter().map(|it| it.parse().unwrap()).collect() };
            if words[at] == "Duct"
                && words[at + 2].parse::<f64>().is_ok()
                && words.get(at + 7).is_some_and(|it| it.starts_with('['))
            {
                let [length, rate, loss] = [1, 2, 5].map(|after| words[at + after].parse::<f64>().unwrap());
                assert_near(length * rate, loss, 0.006 + 0.0006 * length + 0.006 * rate);
            } else if words[at].starts_with('[') && words[at - 7] != "Duct" {
                let [zeta, velocity, dynamic, loss, _] = before(5)[..] else { unreachable!() };
                assert_near(0.6 * velocity * velocity, dynamic, 0.006 + 0.007 * velocity);
                assert_near(zeta * dynamic, loss, 0.006 + 0.006 * zeta.abs() + 0.0006 * dynamic + 0.001 * loss.abs());
            }
            if words[at].starts_with('[') || (at > 3 && words[at - 4..at - 2] == ["the", "fan"]) {
                (sum, lines) = (sum + before(2)[0], lines + 1);
                assert_near(sum, before(2)[1], 0.05 + 0.005 * lines as f64);
            }
        }
        let stated: f64 = closing.split_once(" at ").unwrap().1.split(' ').next().unwrap().parse().unwrap();
        assert_near(sum, stated, 0.05 + 0.005 * lines as f64);
        (sum, lines)
    };
    text.split("with the air, at ").skip(1).map(path).collect()
}

fn many_outlets(count: usize) -> Project {
    let mut text = "id,from,leg,length_m,size_mm,design_m3h,terminal_pa\n".to_owned();
    for at in 0..count {
        let from = if at == 0 { ",".to_owned() } else { format!("t{},run", at - 1) };
        text += &format!("t{at},{from},2,1600x1000,,\nout{at}x,t{at},branch,1,160,100,30\n");
    }
    project(&text)
}

#[test]
fn the_pdfs_critical_path_adds_up_to_the_fans_duty() {
    let path =
        |project: &Project| added_up(&pdf_text(&report(project, "a.pdf", Units::Si, only(&[Chapter::CriticalPath]))));
    // The paper's total.
    assert_near(path(&Example::PaperSeparators.project())[0].0, 29.598, 0.03);
    for project in
        [Example::AirHandler.project(), Example::OfficePlan.project(), Example::Exhaust.project(), many_outlets(40)]
    {
        let found = path(&project);
        assert_eq!(found.len(), project.system_ids().len());
        for ((sum, lines), (_, system)) in found.into_iter().zip(project.systems()) {
            let fan = study::duty::running(system, &study::solve(system).unwrap())[0];
            assert!(lines >= 3);
            assert_near(sum, fan.pressure.0, 0.05 + 0.005 * lines as f64);
        }
    }
}

#[test]
fn the_contents_lead_to_each_chapter_and_only_the_chosen_ones_are_there() {
    let pages = pdf_pages(&report(&Example::AirHandler.project(), "a.pdf", Units::Si, Contents::default()));
    let contents = pages[0].1.split_once("Contents").unwrap().1.to_owned() + &pages[1].1;
    for title in Chapter::iter().map(Chapter::title) {
        let number: usize =
            contents.split_once(&format!("{title} ")).unwrap().1.split(' ').next().unwrap().parse().unwrap();
        assert!(pages[number - 1].1.contains(title), "{title}");
    }
    for (index, (_, text)) in pages.iter().enumerate() {
        assert!(text.ends_with(&format!("Page {} of {}", index + 1, pages.len())));
    }
    let short =
        pdf_text(&report(&Example::PaperTees.project(), "a.pdf", Units::Si, only(&[Chapter::Parts, Chapter::Methods])));
    assert!(
        ["Sheet area", "Dividing tees", "Not balanced", "Warnings and notes"].iter().all(|it| short.contains(it)),
        "{short}"
    );
    for unused in [
        "Critical path",
        "Joining tees",
        "Kashurkin and Prokhorov, ",
        "CD9-1",
        "Arsenjev",
        "VDI",
        "Leakage",
        "Elbows",
        "SFP",
    ] {
        assert!(!short.contains(unused), "{unused}");
    }
}

#[test]
fn three_hundred_outlets_are_drawn_on_sheets_and_each_page_of_a_table_has_its_header() {
    let contents = only(&[Chapter::Drawings, Chapter::Commissioning]);
    for (paper, size) in [(None, [1191, 842]), (Some(Paper::A4), [842, 595])] {
        let pages = pdf_pages(&report(&many_outlets(300), "a.pdf", Units::Si, Contents { paper, ..contents.clone() }));
        assert!(pages.len() < 40 && pages.iter().all(|(own, _)| [[595, 842], size].contains(own)));
        let drawn: String = pages.iter().filter(|it| it.0 == size).map(|it| it.1.as_str()).collect();
        assert!((0..300).all(|at| drawn.contains(&format!("out{at}x"))) && drawn.contains("not to scale"));
        let forms = pages.iter().skip_while(|it| it.0 != size).filter(|it| it.0 != size && it.1.contains("x 100.0"));
        assert!(forms.clone().count() > 4 && forms.into_iter().all(|it| it.1.contains("Terminal Design")));
    }
}

#[test]
fn a_plan_is_at_the_scale_that_it_states() {
    let bytes = report(&Example::OfficePlan.project(), "a.pdf", Units::Si, only(&[Chapter::Drawings]));
    let pages = pdf_pages(&bytes);
    let number = pages.iter().position(|it| it.1.contains("Scale 1:")).unwrap();
    let ratio: f64 = pages[number].1.split_once("Scale 1:").unwrap().1.split(' ').next().unwrap().parse().unwrap();
    let document = lopdf::Document::load_mem(&bytes).unwrap();
    let content = document.get_and_decode_page_content(document.get_pages()[&(number as u32 + 1)]).unwrap();
    let points: Vec<_> = content
        .operations
        .iter()
        .filter(|it| ["m", "l"].contains(&it.operator.as_str()))
        .map(|it| it.operands[0].as_float().unwrap())
        .collect();
    // The open office is 10.8 m wide.
    let wall = 10.8 / ratio * 72.0 / 0.0254;
    assert!(points.windows(2).any(|pair| (f64::from(pair[1] - pair[0]) - wall).abs() < 0.01));
}

fn sheet(bytes: &[u8], name: &str) -> Vec<Vec<Data>> {
    Xlsx::new(std::io::Cursor::new(bytes))
        .unwrap()
        .worksheet_range(name)
        .unwrap()
        .rows()
        .map(<[Data]>::to_vec)
        .collect()
}

#[test]
fn a_streamed_workbook_has_every_row_and_adds_up_too() {
    let project = many_outlets(600);
    let bytes = report(&project, "a.xlsx", Units::Si, Contents { left_out: vec![Chapter::Comparison], paper: None });
    for (name, rows) in [
        ("Outlets", 601),
        ("Schedule", 1201),
        ("Commissioning", 601),
        ("Noise in the rooms", 601),
        ("All losses", 3000),
    ] {
        assert_eq!(sheet(&bytes, name).len(), rows, "{name}");
    }
    let sum: f64 = sheet(&bytes, "Critical path")
        .iter()
        .filter_map(|row| if let Data::Float(it) = row[9] { Some(it) } else { None })
        .sum();
    assert_close(sum, study::solve(&first(&project)).unwrap().source_pressure().0, 1e-6);
}

#[test]
fn the_commissioning_sheet_keeps_the_first_readings_beside_the_final_ones() {
    let mut system = schedule(
        "id,from,length_m,size_mm,design_m3h,terminal_pa,room,measured_m3h\nm,,2,315,,,,\na,m,2,160,200,30,Hall,220\nb,m,9,160,200,30,Den,180\n",
    );
    system.fit_everywhere(ControlKind::Damper);
    let readings = |system: &System| -> Vec<String> {
        sheet(&report(&system.clone().into(), "a.xlsx", Units::Si, only(&[Chapter::Commissioning])), "Commissioning")
            [1..]
            .iter()
            .map(|row| {
                [0, 1, 5, 6, 7, 8]
                    .map(|at| if let Data::Float(it) = row[at] { trimmed(it, 6) } else { row[at].to_string() })
                    .join("|")
            })
            .collect()
    };
    assert_eq!(readings(&system), ["Hall|a|220|110||", "Den|b|180|90||"]);
    balance::balance(&mut system, balance::Mismatch::KeepSource, &Default::default()).unwrap();
    let a = id(&system, "a");
    system.network[a].outlet.measured = Some(Flow(204.0 / 3600.0));
    assert_eq!(readings(&system), ["Hall|a|220|110|204|102", "Den|b|180|90||"]);
}

/// The same workbook, with these numbers typed into one column of its commissioning sheet.
fn filled_in(bytes: &[u8], column: u16, flows: [f64; 2], path: &std::path::Path) {
    let mut book = rust_xlsxwriter::Workbook::new();
    for name in Xlsx::new(std::io::Cursor::new(bytes)).unwrap().sheet_names() {
        let out = book.add_worksheet().set_name(&name).unwrap();
        for (cells, row) in sheet(bytes, &name).iter().zip(0..) {
            for (cell, at) in cells.iter().zip(0..) {
                match cell {
                    Data::Float(number) => out.write_number(row, at, *number),
                    other => out.write_string(row, at, other.to_string()),
                }
                .unwrap();
            }
        }
        flows
            .iter()
            .zip(1..)
            .filter(|_| name == "Commissioning")
            .for_each(|(flow, row)| _ = out.write_number(row, column, *flow).unwrap());
    }
    book.save(path).unwrap();
}

#[test]
fn a_workbook_opens_again_and_its_commissioning_sheet_reads_back() {
    let mut system = schedule("id,from,size_mm,design_m3h,zeta\nm,,315,,\na,m,160,200,5\nb,m,160,200,9\n");
    system.fit_everywhere(ControlKind::Damper);
    let (folder, [a, b]) = (tempfile::tempdir().unwrap(), ["a", "b"].map(|name| id(&system, name)));
    let path = folder.path().join("a.xlsx");
    let read_back = |system: &System, column: u16, flows: [f64; 2]| {
        let mut project: Project = system.clone().into();
        filled_in(&report(&project, "a.xlsx", Units::Si, Contents::default()), column, flows, &path);
        assert_eq!(open(&path, &ReadOptions::default()).unwrap().project.section_count(), 3);
        let listed = outlets::open(
            &path,
            (&project, &project.system_ids()),
            outlets::Wanted::Readings,
            &ReadOptions::default(),
            Units::Si,
        );
        listed.map(|listed| listed.apply(&mut project)).map(|()| first(&project))
    };
    let measured = |system: &System| [a, b].map(|it| m3h(system.network[it].outlet.measured.unwrap()).round());
    let mut system = read_back(&system, 4, [230.0, 170.0]).unwrap();
    assert_eq!(measured(&system), [230.0, 170.0]);
    balance::balance(&mut system, balance::Mismatch::KeepSource, &Default::default()).unwrap();
    assert_eq!(measured(&read_back(&system, 6, [204.0, 196.0]).unwrap()), [204.0, 196.0]);
    assert!(read_back(&system, 4, [230.0, 170.0]).err().unwrap().to_string().contains("fill in the final ones"));
}

fn assert_path_closes(system: &System, solved: &airsplit_engine::solver::Solved) {
    let (path, sources) = (CriticalPath::of(system, solved).unwrap(), tables::Sources::InFull);
    let table = tables::critical_path(system, solved, &path, &sources, Units::Si);
    let losses: f64 = table.rows().filter_map(|row| if let Cell::Number(it) = row[9] { Some(it) } else { None }).sum();
    assert!(!path.fans.is_empty() && path.extras.iter().all(|it| it.0 != Extra::Remainder), "{path:?}");
    for row in table.rows() {
        match (&row[4], &row[6], &row[8], &row[9]) {
            (_, Cell::Number(zeta), Cell::Number(dynamic), Cell::Number(loss)) => {
                assert_near(zeta * dynamic, *loss, 1e-6 * losses.abs())
            }
            (Cell::Empty, Cell::Empty, Cell::Number(dynamic), Cell::Number(_)) => {
                assert_eq!(*dynamic, 0.0, "{row:?} has no ζ")
            }
            _ => {}
        }
    }
    assert_close(losses, path.fans.iter().map(|it| it.1.0).sum(), 2e-5);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_networks_path_adds_up_to_its_fans(seed: u64) {
        let mut system = random_network(seed, 2..=12, Kind::Ordinary);
        shared(&mut system).leakage = seed.is_multiple_of(3).then_some(airsplit_model::physics::leakage::Tightness::A);
        study::solve(&system).into_iter().for_each(|solved| assert_path_closes(&system, &solved));
        study::design(&system).into_iter().filter(|it| it.circuit.has_one_fan()).for_each(|solved| assert_path_closes(&system, &solved));

        let mut tree = with_source(random_tree(seed, 1..=12, Kind::Harsh, either_direction(seed)), Source::Pressure(Pressure(80.0)));
        tree.network.case.wind = Velocity((seed % 4) as f64);
        study::solve(&tree).into_iter().chain(study::design(&tree)).for_each(|solved| assert_path_closes(&tree, &solved));
    }
}
