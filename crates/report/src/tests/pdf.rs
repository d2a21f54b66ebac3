//! The PDF report.

use airsplit_engine::study;
use airsplit_model::network::Project;
use airsplit_testing::{Example, assert_near};
use strum::IntoEnumIterator;

use super::{awkward_names, many_outlets, only, report};
use crate::{Chapter, PaperSize, ReportContents};

/// In points.
const UPRIGHT_A4: [i32; 2] = [595, 842];

struct ReadPage {
    size: [i32; 2],
    /// The page's words, with one space between them.
    text: String,
}

fn read_pages(pdf: &[u8]) -> Vec<ReadPage> {
    let document = lopdf::Document::load_mem(pdf).unwrap();
    let mut pages = Vec::new();
    for (number, id) in document.get_pages() {
        let media_box = document.get_dictionary(id).unwrap().get(b"MediaBox").unwrap().as_array().unwrap();
        let size = [2, 3].map(|index| media_box[index].as_float().unwrap().round() as i32);
        let text = document.extract_text(&[number]).unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
        pages.push(ReadPage { size, text });
    }
    pages
}

fn pdf_text(project: &Project, contents: ReportContents) -> String {
    let pages = read_pages(&report(project, "a.pdf", contents));
    pages.into_iter().map(|page| page.text).collect::<Vec<_>>().join(" ")
}

fn number_after(text: &str, words: &str) -> f64 {
    let (_, rest) = text.split_once(words).unwrap();
    rest.split(' ').next().unwrap().parse().unwrap()
}

/// The printed losses of one critical path, added up.
#[derive(Default)]
struct AddedLosses {
    sum: f64,
    line_count: usize,
}

impl AddedLosses {
    /// Each printed loss may be off by half of its last digit.
    #[track_caller]
    fn assert_sum_is(&self, total: f64) {
        assert_near(self.sum, total, 0.05 + 0.005 * self.line_count as f64);
    }
}

fn add_up_critical_paths(project: &Project) -> Vec<AddedLosses> {
    pdf_text(project, only(&[Chapter::CriticalPath])).split("with the air, at ").skip(1).map(add_up_path).collect()
}

/// Works out each line of a printed critical path again, as a checker does with a calculator.
///
/// A duct's line reads "Duct length rate velocity dynamic loss total [1]", and any other item's line ends in
/// "zeta velocity dynamic loss total [1]".
fn add_up_path(text: &str) -> AddedLosses {
    let (table, closing_sentence) = text.split_once("That is the total pressure").unwrap();
    let (lines, _) = table.split_once("Fan total pressure").unwrap();
    let words: Vec<&str> = lines.split(' ').collect();
    let number = |index: usize| words[index].parse::<f64>().unwrap();
    let is_footnote = |index: usize| words.get(index).is_some_and(|word| word.starts_with('['));

    let mut added = AddedLosses::default();
    for index in 0..words.len() {
        if words[index] == "Duct" && words[index + 2].parse::<f64>().is_ok() && is_footnote(index + 7) {
            let [length, rate, loss] = [index + 1, index + 2, index + 5].map(number);
            assert_near(length * rate, loss, 0.006 + 0.0006 * length + 0.006 * rate);
        } else if is_footnote(index) && words[index - 7] != "Duct" {
            let [zeta, velocity, dynamic, loss] = [index - 5, index - 4, index - 3, index - 2].map(number);
            assert_near(0.6 * velocity * velocity, dynamic, 0.006 + 0.007 * velocity);
            assert_near(zeta * dynamic, loss, 0.006 + 0.006 * zeta.abs() + 0.0006 * dynamic + 0.001 * loss.abs());
        }

        // The line "Air leaving the fan" has a loss and a total, but no footnote.
        let follows_fan_discharge = index > 3 && words[index - 4..index - 2] == ["the", "fan"];
        if is_footnote(index) || follows_fan_discharge {
            added.sum += number(index - 2);
            added.line_count += 1;
            added.assert_sum_is(number(index - 1));
        }
    }
    added.assert_sum_is(number_after(closing_sentence, " at "));
    added
}

#[test]
fn the_critical_path_adds_up_to_the_fans_duty() {
    // This is the paper's total.
    assert_near(add_up_critical_paths(&Example::PaperSeparators.project())[0].sum, 29.598, 0.03);

    for project in
        [Example::AirHandler.project(), Example::OfficePlan.project(), Example::Exhaust.project(), many_outlets(40)]
    {
        let paths = add_up_critical_paths(&project);
        assert_eq!(paths.len(), project.system_ids().len());
        for (path, (_, system)) in paths.into_iter().zip(project.systems()) {
            let fan = study::duty::fan_operations(system, &study::solve(system).unwrap())[0];
            assert!(path.line_count >= 3);
            path.assert_sum_is(fan.pressure.0);
        }
    }
}

#[test]
fn the_pdf_has_the_papers_numbers() {
    let text = pdf_text(&Example::PaperSeparators.project(), ReportContents::default());
    let expected = [
        "Balanced: every outlet gets its design flow. The fan must deliver 1250 m³/h at 29.60 Pa.",
        // The paper's 250 m³/h at 3.472 m/s, and its plate at 200 mm.
        "b3 200×100 250.0 250.0 0.0 3.47 ok",
        "b2 separator 200.0 0.400 250.0",
        "separators 29.60 29.60 29.60 0.0 10.28",
        "plate 12.44 12.44 12.44 0.0",
        "simulated, not measured",
    ];
    for words in expected {
        assert!(text.contains(words), "{words} is not in {text}");
    }
}

#[test]
fn the_contents_lead_to_each_chapter_and_every_page_is_numbered() {
    let pages = read_pages(&report(&Example::AirHandler.project(), "a.pdf", ReportContents::default()));
    let contents = pages[0].text.split_once("Contents").unwrap().1.to_owned() + &pages[1].text;
    assert!(!contents.contains(Chapter::Cases.title()), "a project with one case shows none");
    assert!(!contents.contains(Chapter::Steps.title()), "a project with no readings has no steps");
    for title in
        Chapter::iter().filter(|chapter| ![Chapter::Cases, Chapter::Steps].contains(chapter)).map(Chapter::title)
    {
        let page_number = number_after(&contents, &format!("{title} ")) as usize;
        assert!(pages[page_number - 1].text.contains(title), "{title}");
    }
    for (index, page) in pages.iter().enumerate() {
        assert!(page.text.ends_with(&format!("Page {} of {}", index + 1, pages.len())));
    }
}

#[test]
fn only_the_chosen_chapters_and_their_methods_are_there() {
    let text = pdf_text(&Example::PaperTees.project(), only(&[Chapter::Parts, Chapter::Methods]));
    for wanted in ["Sheet area", "Dividing tees", "Not balanced", "Warnings and notes"] {
        assert!(text.contains(wanted), "{wanted} is not in {text}");
    }
    let unused_methods =
        ["Joining tees", "Kashurkin and Prokhorov, ", "CD9-1", "Arsenjev", "VDI", "Leakage", "Elbows", "SFP"];
    for unused in unused_methods {
        assert!(!text.contains(unused), "{unused}");
    }
    assert!(!text.contains("Critical path"));
}

#[test]
fn three_hundred_outlets_are_drawn_on_sheets_and_each_page_of_a_table_has_its_header() {
    for (paper, sheet_size) in [(None, [1191, 842]), (Some(PaperSize::A4), [842, 595])] {
        let contents = ReportContents { paper, ..only(&[Chapter::Drawings, Chapter::Commissioning]) };
        let pages = read_pages(&report(&many_outlets(300), "a.pdf", contents));
        assert!(pages.len() < 40 && pages.iter().all(|page| page.size == UPRIGHT_A4 || page.size == sheet_size));

        let drawn: String =
            pages.iter().filter(|page| page.size == sheet_size).map(|page| page.text.as_str()).collect();
        assert!(drawn.contains("not to scale"));
        assert!((0..300).all(|index| drawn.contains(&format!("out{index}x"))));

        let from_drawings_on = pages.iter().skip_while(|page| page.size != sheet_size);
        let forms: Vec<_> =
            from_drawings_on.filter(|page| page.size == UPRIGHT_A4 && page.text.contains("x 100.0")).collect();
        assert!(forms.len() > 4 && forms.iter().all(|page| page.text.contains("Terminal Design")));
    }
}

#[test]
fn a_plan_is_at_the_scale_that_it_states() {
    let pdf = report(&Example::OfficePlan.project(), "a.pdf", only(&[Chapter::Drawings]));
    let pages = read_pages(&pdf);
    let plan_index = pages.iter().position(|page| page.text.contains("Scale 1:")).unwrap();
    let scale_denominator = number_after(&pages[plan_index].text, "Scale 1:");

    let document = lopdf::Document::load_mem(&pdf).unwrap();
    let content = document.get_and_decode_page_content(document.get_pages()[&(plan_index as u32 + 1)]).unwrap();
    let moves_and_lines =
        content.operations.iter().filter(|operation| matches!(operation.operator.as_str(), "m" | "l"));
    let xs: Vec<f32> = moves_and_lines.map(|operation| operation.operands[0].as_float().unwrap()).collect();

    // The open office is 10.8 m wide.
    let wall_in_points = 10.8 / scale_denominator * 72.0 / 0.0254;
    assert!(xs.windows(2).any(|pair| (f64::from(pair[1] - pair[0]) - wall_in_points).abs() < 0.01));
}

#[test]
fn a_name_beyond_ascii_can_be_searched_for() {
    assert!(pdf_text(&awkward_names(), ReportContents::default()).contains("Büro; \"Ост\", 1"));
}
