//! Reads what the XML of an .xlsx workbook says and calamine does not: hidden rows and columns, text of which a part
//! is struck out, and whether formulas are left uncalculated.

use std::collections::HashMap;
use std::io::Cursor;
use std::rc::Rc;

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::sheet::SheetFormatting;
use super::text_runs::{CellTextRun, XlsxRunReader};
use super::xml::{attribute, is_true, number_attribute};
use super::{WorkbookArchive, xml};
use crate::grid::cells::CellAddress;

/// None if the markup cannot be followed.
pub fn read(bytes: &[u8], sheet_name: &str) -> Option<SheetFormatting> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
    let mut formatting = SheetFormatting::default();

    let mut relationship = None;
    visit_part(&mut archive, "workbook.xml", |event| {
        let Event::Start(element) = event else { return };
        match element.local_name().as_ref() {
            "sheet" if attribute(element, "name").as_deref() == Some(sheet_name) => {
                relationship = attribute(element, "id");
            }
            "calcPr" => formatting.awaits_calculation = is_set(element, "fullCalcOnLoad"),
            _ => {}
        }
    })?;
    let sheet_path = relationship_target(&mut archive, &relationship?)?;

    let mut sheet = SheetMarkup {
        formatting,
        shared_runs: runs_of_shared_strings(&mut archive),
        inline_runs: XlsxRunReader::default(),
        row_number: 0,
        open_cell: None,
    };
    visit_part(&mut archive, &sheet_path, |event| sheet.read(event))?;
    Some(sheet.formatting)
}

/// Hands each event of a part to `visit`. The part is the first one whose path ends with `path`, since programs differ
/// in the folders, the slashes and the capitals that they use.
fn visit_part(archive: &mut WorkbookArchive<'_>, path: &str, mut visit: impl FnMut(&Event<'_>)) -> Option<()> {
    let ending = format!("/{}", path.trim_start_matches(['.', '/']).to_lowercase());
    let is_wanted = |name: &str| format!("/{name}").replace('\\', "/").to_lowercase().ends_with(&ending);
    let index = (0..archive.len())
        .find(|&index| archive.by_index_raw(index).is_ok_and(|part| part.name().is_ok_and(|name| is_wanted(&name))))?;

    let mut reader = xml::reader(archive.by_index(index).ok()?);
    let mut buffer = Vec::new();
    loop {
        match reader.read_event_into(&mut buffer).ok()? {
            Event::Eof => return Some(()),
            event => visit(&event),
        }
        buffer.clear();
    }
}

/// The path of the part that the workbook refers to by this id.
fn relationship_target(archive: &mut WorkbookArchive<'_>, id: &str) -> Option<String> {
    let mut target = None;
    visit_part(archive, "_rels/workbook.xml.rels", |event| {
        if let Event::Start(element) = event
            && attribute(element, "Id").as_deref() == Some(id)
        {
            target = attribute(element, "Target");
        }
    })?;
    target
}

/// The runs of those shared strings that have some, by the string's index. A workbook need not have shared strings.
fn runs_of_shared_strings(archive: &mut WorkbookArchive<'_>) -> HashMap<usize, Rc<[CellTextRun]>> {
    let mut found = HashMap::new();
    let mut reader = XlsxRunReader::default();
    let mut index = 0;
    visit_part(archive, "sharedStrings.xml", |event| match event {
        Event::End(element) if element.local_name().as_ref() == "si" => {
            let runs = reader.finish_string();
            if !runs.is_empty() {
                found.insert(index, runs.into());
            }
            index += 1;
        }
        _ => reader.read(event),
    });
    found
}

fn is_set(element: &BytesStart<'_>, name: &str) -> bool {
    attribute(element, name).is_some_and(|value| is_true(&value))
}

/// Whether a row or a column is hidden. `size` names the attribute with its height or its width.
fn is_hidden(element: &BytesStart<'_>, size: &str) -> bool {
    is_set(element, "hidden") || attribute(element, size).is_some_and(|value| value.parse() == Ok(0.0))
}

/// The address of a cell that is named as in `C7`.
fn address_named(name: &str) -> Option<CellAddress> {
    const MAX_LETTERS: usize = 3;

    let letter_count = name.find(|character: char| !character.is_ascii_uppercase())?;
    if letter_count > MAX_LETTERS {
        return None;
    }
    let (letters, digits) = name.split_at(letter_count);
    let column_number = letters.bytes().fold(0, |sum, letter| 26 * sum + usize::from(letter - b'A') + 1);
    Some(CellAddress { row_number: digits.parse().ok()?, column: column_number.checked_sub(1)? })
}

/// A `<c>` element that holds a string.
#[derive(Clone, Copy)]
struct StringCell {
    address: CellAddress,
    /// Whether it holds the index of a shared string, and not the string itself.
    is_shared: bool,
}

impl StringCell {
    fn of(element: &BytesStart<'_>) -> Option<Self> {
        let is_shared = match attribute(element, "t")?.as_str() {
            "s" => true,
            "inlineStr" => false,
            _ => return None,
        };
        Some(Self { address: address_named(&attribute(element, "r")?)?, is_shared })
    }
}

/// The state of the reading of one sheet's XML.
struct SheetMarkup {
    formatting: SheetFormatting,
    shared_runs: HashMap<usize, Rc<[CellTextRun]>>,
    inline_runs: XlsxRunReader,
    row_number: u32,
    open_cell: Option<StringCell>,
}

impl SheetMarkup {
    fn read(&mut self, event: &Event<'_>) {
        match (self.open_cell, event) {
            (Some(cell), _) => self.read_within_cell(cell, event),
            (None, Event::Start(element)) => self.open(element),
            (None, _) => {}
        }
    }

    fn open(&mut self, element: &BytesStart<'_>) {
        match element.local_name().as_ref() {
            "row" => {
                self.row_number = number_attribute(element, "r").unwrap_or(self.row_number.saturating_add(1));
                if is_hidden(element, "ht") {
                    self.formatting.hidden_rows.push(self.row_number as usize);
                }
            }
            "col" if is_hidden(element, "width") => {
                let column = |name: &str| number_attribute(element, name).unwrap_or(1).saturating_sub(1) as usize;
                self.formatting.hidden_columns.push(column("min")..=column("max"));
            }
            "c" => self.open_cell = StringCell::of(element),
            _ => {}
        }
    }

    fn read_within_cell(&mut self, cell: StringCell, event: &Event<'_>) {
        match event {
            Event::End(element) if element.local_name().as_ref() == "c" => {
                let runs = self.inline_runs.finish_string();
                if !runs.is_empty() {
                    self.formatting.text_runs.insert(cell.address, runs.into());
                }
                self.open_cell = None;
            }
            Event::Text(index) if cell.is_shared => {
                if let Ok(index) = index.parse::<usize>()
                    && let Some(runs) = self.shared_runs.get(&index)
                {
                    self.formatting.text_runs.insert(cell.address, Rc::clone(runs));
                }
            }
            _ => self.inline_runs.read(event),
        }
    }
}
