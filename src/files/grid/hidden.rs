//! What a workbook's markup says and calamine does not: hidden rows and columns, and formulas left uncalculated.

use std::io::{BufReader, Cursor};
use std::ops::RangeInclusive;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

#[derive(Default)]
pub struct Unseen {
    /// Counted from 1.
    pub rows: Vec<u32>,
    /// Counted from 0.
    pub columns: Vec<RangeInclusive<u32>>,
    /// A program wrote the workbook and left the calculating to the spreadsheet, with 0 for each formula's value.
    pub awaits_calculation: bool,
}

pub fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let found = element.attributes().flatten().find(|it| it.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

fn is_set(element: &BytesStart<'_>, name: &str) -> bool {
    attribute(element, name).is_some_and(|value| value == "1" || value == "true")
}

/// `extent` names its height or its width.
fn is_hidden(element: &BytesStart<'_>, extent: &str) -> bool {
    is_set(element, "hidden") || attribute(element, extent).is_some_and(|value| value.parse() == Ok(0.0))
}

/// Visits each element of the part whose path ends with `path`.
fn visit(archive: &mut Archive<'_>, path: &str, mut visitor: impl FnMut(&str, &BytesStart<'_>)) -> Option<()> {
    let path: String = format!("/{}", path.trim_start_matches(['.', '/']).to_lowercase());
    let is_wanted = |name: &str| format!("/{name}").replace('\\', "/").to_lowercase().ends_with(&path);
    let index: usize = (0..archive.len())
        .find(|&at| archive.by_index_raw(at).is_ok_and(|it| it.name().is_ok_and(|name| is_wanted(&name))))?;
    let (mut reader, mut buffer) = (Reader::from_reader(BufReader::new(archive.by_index(index).ok()?)), Vec::new());
    loop {
        match reader.read_event_into(&mut buffer).ok()? {
            Event::Start(element) | Event::Empty(element) => visitor(element.local_name().as_ref(), &element),
            Event::Eof => return Some(()),
            _ => {}
        }
        buffer.clear();
    }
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
        let mut row: u32 = 0;
        let number = |element: &BytesStart<'_>, name: &str| -> Option<u32> { attribute(element, name)?.parse().ok() };
        visit(&mut archive, &path?, |name, element| match name {
            "row" => {
                row = number(element, "r").unwrap_or(row.saturating_add(1));
                unseen.rows.extend(is_hidden(element, "ht").then_some(row));
            }
            "col" if is_hidden(element, "width") => {
                let [first, last] = ["min", "max"].map(|end| number(element, end).unwrap_or(1).saturating_sub(1));
                unseen.columns.push(first..=last);
            }
            _ => {}
        })?;
        unseen.rows.sort_unstable();
        Some(unseen)
    }
}
