//! What a workbook's markup says and calamine does not: hidden rows and columns, the looks of parts of a cell,
//! and formulas left uncalculated.

use std::collections::HashMap;
use std::io::{BufReader, Cursor};
use std::ops::RangeInclusive;
use std::rc::Rc;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::markup::attribute;
use super::runs::{Run, RunReader};

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

#[derive(Default)]
pub struct Unseen {
    /// Counted from 1.
    pub rows: Vec<u32>,
    /// Counted from 0.
    pub columns: Vec<RangeInclusive<u32>>,
    /// By row and column, both counted from 0.
    pub runs: HashMap<(u32, u32), Rc<[Run]>>,
    /// A program wrote the workbook and left the calculating to the spreadsheet, with 0 for each formula's value.
    pub awaits_calculation: bool,
}

fn is_set(element: &BytesStart<'_>, name: &str) -> bool {
    attribute(element, name).is_some_and(|value| value == "1" || value == "true")
}

/// `extent` names its height or its width.
fn is_hidden(element: &BytesStart<'_>, extent: &str) -> bool {
    is_set(element, "hidden") || attribute(element, extent).is_some_and(|value| value.parse() == Ok(0.0))
}

/// Follows the markup of the part whose path ends with `path`.
fn follow(archive: &mut Archive<'_>, path: &str, mut take: impl FnMut(&Event<'_>)) -> Option<()> {
    let path = format!("/{}", path.trim_start_matches(['.', '/']).to_lowercase());
    let is_wanted = |name: &str| format!("/{name}").replace('\\', "/").to_lowercase().ends_with(&path);
    let index = (0..archive.len())
        .find(|&at| archive.by_index_raw(at).is_ok_and(|it| it.name().is_ok_and(|name| is_wanted(&name))))?;
    let (mut reader, mut buffer) = (Reader::from_reader(BufReader::new(archive.by_index(index).ok()?)), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event_into(&mut buffer).ok()? {
            Event::Eof => return Some(()),
            event => take(&event),
        }
        buffer.clear();
    }
}

fn visit(archive: &mut Archive<'_>, path: &str, mut visitor: impl FnMut(&str, &BytesStart<'_>)) -> Option<()> {
    follow(archive, path, |event| {
        if let Event::Start(element) = event {
            visitor(element.local_name().as_ref(), element);
        }
    })
}

/// The shared strings that have runs, by their number.
fn shared_runs(archive: &mut Archive<'_>) -> HashMap<usize, Rc<[Run]>> {
    let (mut reader, mut count, mut found) = (RunReader::default(), 0, HashMap::new());
    follow(archive, "sharedStrings.xml", |event| match event {
        Event::End(element) if element.local_name().as_ref() == "si" => {
            if !reader.runs.is_empty() {
                found.insert(count, std::mem::take(&mut reader.runs).into());
            }
            count += 1;
        }
        _ => reader.take(event),
    });
    found
}

/// Counted from 0, of a cell that is named as in `C7`.
fn position(name: &str) -> Option<(u32, u32)> {
    let (letters, digits) = name.split_at(name.find(|c: char| !c.is_ascii_uppercase()).filter(|&at| at <= 3)?);
    let column = letters.bytes().fold(0, |sum, letter| 26 * sum + u32::from(letter - b'A') + 1);
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}

impl Unseen {
    /// None if the markup cannot be followed.
    pub fn of(bytes: &[u8], sheet: &str) -> Option<Self> {
        let (mut archive, mut unseen) = (ZipArchive::new(Cursor::new(bytes)).ok()?, Self::default());
        let (mut relation, mut path): (Option<String>, Option<String>) = (None, None);
        visit(&mut archive, "workbook.xml", |name, element| match name {
            "sheet" if attribute(element, "name").as_deref() == Some(sheet) => relation = attribute(element, "id"),
            "calcPr" => unseen.awaits_calculation = is_set(element, "fullCalcOnLoad"),
            _ => {}
        })?;
        visit(&mut archive, "_rels/workbook.xml.rels", |_, element| {
            if relation.is_some() && attribute(element, "Id") == relation {
                path = attribute(element, "Target");
            }
        })?;
        let (shared, mut inline, mut row) = (shared_runs(&mut archive), RunReader::default(), 0_u32);
        // The open cell, if it holds a string, and whether that is shared.
        let mut cell: Option<((u32, u32), bool)> = None;
        let number = |element: &BytesStart<'_>, name: &str| -> Option<u32> { attribute(element, name)?.parse().ok() };
        follow(&mut archive, &path?, |event| match (event, cell) {
            (Event::End(element), Some((at, _))) if element.local_name().as_ref() == "c" => {
                if !inline.runs.is_empty() {
                    unseen.runs.insert(at, std::mem::take(&mut inline.runs).into());
                }
                cell = None;
            }
            (Event::Text(index), Some((at, true))) => {
                let runs = index.parse::<usize>().ok().and_then(|index| shared.get(&index));
                unseen.runs.extend(runs.map(|runs| (at, Rc::clone(runs))));
            }
            (_, Some(_)) => inline.take(event),
            (Event::Start(element), None) => match element.local_name().as_ref() {
                "row" => {
                    row = number(element, "r").unwrap_or(row.saturating_add(1));
                    unseen.rows.extend(is_hidden(element, "ht").then_some(row));
                }
                "col" if is_hidden(element, "width") => {
                    let [first, last] = ["min", "max"].map(|end| number(element, end).unwrap_or(1).saturating_sub(1));
                    unseen.columns.push(first..=last);
                }
                "c" => {
                    let kind =
                        attribute(element, "t").filter(|it| it == "inlineStr" || (it == "s" && !shared.is_empty()));
                    cell = kind.and_then(|kind| Some((position(&attribute(element, "r")?)?, kind == "s")));
                }
                _ => {}
            },
            _ => {}
        })?;
        unseen.rows.sort_unstable();
        Some(unseen)
    }
}
