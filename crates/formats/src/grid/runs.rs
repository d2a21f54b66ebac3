//! Text whose parts differ in looks. A value that is struck out beside its replacement does not count.

use quick_xml::events::Event;

use super::markup::attribute;

#[derive(Clone, Default)]
pub struct Run {
    pub text: String,
    /// None where it looks as its cell does.
    pub is_struck: Option<bool>,
}

/// The text that is not struck out, if some is.
pub fn remainder(runs: &[Run], is_cell_struck: bool) -> Option<String> {
    let is_kept = |run: &&Run| !run.is_struck.unwrap_or(is_cell_struck);
    let kept: String = runs.iter().filter(is_kept).map(|run| run.text.as_str()).collect();
    (is_cell_struck || !runs.iter().all(|run| is_kept(&run))).then_some(kept)
}

/// Gathers the runs of one string of an .xlsx workbook.
#[derive(Default)]
pub struct RunReader {
    pub runs: Vec<Run>,
    is_in_run: bool,
    is_in_text: bool,
}

impl RunReader {
    pub fn take(&mut self, event: &Event<'_>) {
        match (event, self.runs.last_mut().filter(|_| self.is_in_run)) {
            (Event::Start(element), None) if element.local_name().as_ref() == "r" => {
                self.runs.push(Run::default());
                self.is_in_run = true;
            }
            (Event::Start(element), Some(run)) => match element.local_name().as_ref() {
                "rPr" => run.is_struck = Some(false),
                "strike" => run.is_struck = Some(attribute(element, "val").is_none_or(|it| it == "1" || it == "true")),
                "t" => self.is_in_text = true,
                _ => {}
            },
            (Event::Text(text), Some(run)) if self.is_in_text => run.text.push_str(text),
            (Event::GeneralRef(name), Some(run)) if self.is_in_text => {
                run.text.push_str(&quick_xml::escape::unescape(&format!("&{};", &**name)).unwrap_or_default())
            }
            (Event::End(element), Some(_)) => {
                self.is_in_text = false;
                self.is_in_run = element.local_name().as_ref() != "r";
            }
            _ => {}
        }
    }
}
