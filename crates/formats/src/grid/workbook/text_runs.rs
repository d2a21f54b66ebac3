//! A cell's text whose parts differ in their formatting. A value that is struck out beside its replacement must not
//! be read.

use quick_xml::events::Event;

use super::xml::{attribute, is_true, referenced_text};

/// A part of a cell's text that has one formatting.
#[derive(Clone, Default)]
pub struct CellTextRun {
    pub text: String,
    /// None where the run has the formatting of its cell.
    pub is_struck: Option<bool>,
}

/// The text that is not struck out. None if neither the cell nor any of its runs is struck out.
pub fn text_left_standing(runs: &[CellTextRun], is_cell_struck: bool) -> Option<String> {
    let is_struck = |run: &CellTextRun| run.is_struck.unwrap_or(is_cell_struck);
    if !is_cell_struck && !runs.iter().any(is_struck) {
        return None;
    }
    Some(runs.iter().filter(|run| !is_struck(run)).map(|run| run.text.as_str()).collect())
}

/// Gathers the runs of one string of an .xlsx workbook. Each run is an `<r>` element, with its formatting in `<rPr>`
/// and its text in `<t>`.
#[derive(Default)]
pub struct XlsxRunReader {
    runs: Vec<CellTextRun>,
    open_run: Option<CellTextRun>,
    is_in_text: bool,
}

impl XlsxRunReader {
    pub fn read(&mut self, event: &Event<'_>) {
        let Some(run) = &mut self.open_run else {
            if matches!(event, Event::Start(element) if element.local_name().as_ref() == "r") {
                self.open_run = Some(CellTextRun::default());
            }
            return;
        };
        match event {
            Event::Start(element) => match element.local_name().as_ref() {
                "rPr" => run.is_struck = Some(false),
                "strike" => run.is_struck = Some(attribute(element, "val").is_none_or(|value| is_true(&value))),
                "t" => self.is_in_text = true,
                _ => {}
            },
            Event::Text(text) if self.is_in_text => run.text.push_str(text),
            Event::GeneralRef(name) if self.is_in_text => run.text.push_str(&referenced_text(name).unwrap_or_default()),
            Event::End(element) => {
                self.is_in_text = false;
                if element.local_name().as_ref() == "r" {
                    self.runs.push(std::mem::take(run));
                    self.open_run = None;
                }
            }
            _ => {}
        }
    }

    /// The runs of the string that has just ended. A string with one formatting has none.
    pub fn finish_string(&mut self) -> Vec<CellTextRun> {
        std::mem::take(&mut self.runs)
    }
}
