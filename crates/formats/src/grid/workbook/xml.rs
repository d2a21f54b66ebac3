//! What the readers of a workbook's XML share.

use std::io::{BufReader, Read};

use quick_xml::events::BytesStart;
use quick_xml::{Reader, XmlVersion};

/// A reader that gives a start and an end for an empty element too.
pub fn reader<R: Read>(part: R) -> Reader<BufReader<R>> {
    let mut reader = Reader::from_reader(BufReader::new(part));
    reader.config_mut().expand_empty_elements = true;
    reader
}

/// The value of the attribute with this name, in any namespace.
pub fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let found = element.attributes().flatten().find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

pub fn number_attribute(element: &BytesStart<'_>, name: &str) -> Option<u32> {
    attribute(element, name)?.parse().ok()
}

/// Whether an attribute's value is one of XML's two ways to say yes.
pub fn is_true(value: &str) -> bool {
    value == "1" || value == "true"
}

/// The text that a reference such as `&amp;` stands for. `name` is the part between `&` and `;`.
pub fn referenced_text(name: &str) -> Result<String, quick_xml::escape::EscapeError> {
    Ok(quick_xml::escape::unescape(&format!("&{name};"))?.into_owned())
}
