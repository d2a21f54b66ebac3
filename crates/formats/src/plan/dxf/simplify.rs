//! Rewrites each entity of a DXF as the few kinds that are drawn. The group codes are those of the DXF reference.

use super::record::{DxfPair, DxfRecord, code, first_value};

/// These kinds stay as they are.
const DRAWN: [&str; 19] = [
    "BLOCK",
    "ENDBLK",
    "LINE",
    "3DLINE",
    "CIRCLE",
    "ARC",
    "ELLIPSE",
    "LWPOLYLINE",
    "POLYLINE",
    "VERTEX",
    "SEQEND",
    "SPLINE",
    "LEADER",
    "MLINE",
    "3DFACE",
    "SOLID",
    "TRACE",
    "TEXT",
    "MTEXT",
];
/// These kinds put no ink on a plot.
const BLANK: [&str; 6] = ["POINT", "VIEWPORT", "LIGHT", "WIPEOUT", "SECTION", "ENDSEC"];

/// The flags of an attribute.
const INVISIBLE: i32 = 1;
const CONSTANT: i32 = 2;

pub fn simplified(mut record: DxfRecord) -> Vec<DxfRecord> {
    match record.kind.as_str() {
        kind if DRAWN.contains(&kind) => vec![record],
        kind if BLANK.contains(&kind) => Vec::new(),
        "INSERT" => {
            // Its attributes become texts of their own, so it must not announce them.
            const ATTRIBUTES_FOLLOW: i32 = 66;
            record.pairs.retain(|pair| pair.code != ATTRIBUTES_FOLLOW);
            vec![record]
        }
        "ATTRIB" if record.integer(code::FLAGS) & INVISIBLE == 0 => vec![attribute_as_text(&record)],
        // A definition that is not constant only prompts for an attribute.
        "ATTDEF" if record.integer(code::FLAGS) & (INVISIBLE | CONSTANT) == CONSTANT => {
            vec![attribute_as_text(&record)]
        }
        "ATTRIB" | "ATTDEF" => Vec::new(),
        // Every kind of dimension has a block that shows it, so only that block's name matters.
        "DIMENSION" | "ARC_DIMENSION" | "LARGE_RADIAL_DIMENSION" => {
            let mut pairs = copied(&record.pairs, &[code::NAME]);
            pairs.push(DxfPair::new(code::SUBCLASS, "AcDbAlignedDimension"));
            vec![record.stand_in("DIMENSION", pairs)]
        }
        "ACAD_TABLE" => vec![record.stand_in("INSERT", copied(&record.pairs, &[code::NAME, code::X, code::Y]))],
        "MULTILEADER" | "MLEADER" => multileader(&record),
        kind => vec![placeholder(&record, kind)],
    }
}

/// An entity that cannot be drawn becomes a SHAPE with a name for the user. That way it is counted as omitted only
/// where it would show, and once for each use of its block.
fn placeholder(record: &DxfRecord, name: &str) -> DxfRecord {
    record.stand_in("SHAPE", vec![DxfPair::new(code::NAME, name)])
}

/// The first pair of each of these codes.
fn copied(pairs: &[DxfPair], codes: &[i32]) -> Vec<DxfPair> {
    codes.iter().filter_map(|&code| recoded(pairs, code, code)).collect()
}

/// The first value of one code, under another code.
fn recoded(pairs: &[DxfPair], old_code: i32, new_code: i32) -> Option<DxfPair> {
    first_value(pairs, old_code).map(|value| DxfPair::new(new_code, value))
}

fn attribute_as_text(record: &DxfRecord) -> DxfRecord {
    const ATTRIBUTE_VERTICAL_ALIGNMENT: i32 = 74;
    const TEXT_VERTICAL_ALIGNMENT: i32 = 73;

    if let Some(start) = record.pairs.iter().position(|pair| pair.code == code::EMBEDDED_OBJECT) {
        return record.stand_in("MTEXT", record.pairs[start + 1..].to_vec());
    }

    let mut pairs = Vec::new();
    for pair in &record.pairs {
        // In the attribute's own subclass, some codes of a text have other meanings.
        if pair.code == code::SUBCLASS && pair.value.contains("Attribute") {
            break;
        }
        // These are the text, its points, sizes and angles, its mirroring and alignment, and its normal.
        if matches!(pair.code, code::TEXT | 10..=51 | 71 | 72 | 210..=230) {
            pairs.push(pair.clone());
        }
    }
    if let Some(alignment) = recoded(&record.pairs, ATTRIBUTE_VERTICAL_ALIGNMENT, TEXT_VERTICAL_ALIGNMENT) {
        pairs.push(alignment);
    }
    record.stand_in("TEXT", pairs)
}

/// The group codes within a MULTILEADER, which nests its leaders and their lines in named groups.
mod leader_code {
    pub const LANDING_DIRECTION: i32 = 11;
    pub const LANDING_LENGTH: i32 = 40;
    pub const CONTEXT_END: i32 = 301;
    pub const LEADER_START: i32 = 302;
    pub const LEADER_END: i32 = 303;
    /// This code starts a line within a leader, but holds the text within the context.
    pub const LINE_START: i32 = 304;
    pub const TEXT: i32 = 304;
    pub const LINE_END: i32 = 305;
    pub const BLOCK: i32 = 341;

    /// Each code of the context with the code that an MTEXT has for the same value: the text, its place, its direction,
    /// its height, its width and its alignment.
    pub const AS_MTEXT: [(i32, i32); 8] =
        [(TEXT, 1), (12, 10), (22, 20), (13, 11), (23, 21), (41, 40), (43, 41), (171, 71)];
}

/// A multileader becomes a polyline for each of its lines, and a text.
fn multileader(record: &DxfRecord) -> Vec<DxfRecord> {
    let Some(context) = groups(&record.pairs, "CONTEXT_DATA{", leader_code::CONTEXT_END).next() else {
        return vec![placeholder(record, "MULTILEADER")];
    };

    let mut entities = Vec::new();
    for leader in groups(context, "LEADER{", leader_code::LEADER_END) {
        let landing = landing_corners(before_code(leader, leader_code::LINE_START));
        for line in groups(leader, "LEADER_LINE{", leader_code::LINE_END) {
            let mut corners = line.to_vec();
            corners.retain(|pair| matches!(pair.code, code::X | code::Y));
            corners.extend_from_slice(&landing);
            entities.push(record.stand_in("LWPOLYLINE", corners));
        }
    }

    let content = before_code(context, leader_code::LEADER_START);
    if first_value(content, leader_code::TEXT).is_some() {
        let pairs = leader_code::AS_MTEXT.into_iter().filter_map(|(old, new)| recoded(content, old, new));
        entities.push(record.stand_in("MTEXT", pairs.collect()));
    } else if first_value(content, leader_code::BLOCK).is_some() {
        entities.push(placeholder(record, "blocks at leaders"));
    }
    entities
}

/// The two ends of a leader's landing, which is the short line beside the text at which all its lines end.
fn landing_corners(leader: &[DxfPair]) -> Vec<DxfPair> {
    let Some([x, y]) = point(leader, code::X) else { return Vec::new() };
    let [along_x, along_y] = point(leader, leader_code::LANDING_DIRECTION).unwrap_or_default();
    let length = number(leader, leader_code::LANDING_LENGTH).unwrap_or(0.0);
    let corners = [(code::X, x), (code::Y, y), (code::X, x + length * along_x), (code::Y, y + length * along_y)];
    corners.into_iter().map(|(code, coordinate)| DxfPair::new(code, coordinate.to_string())).collect()
}

fn number(pairs: &[DxfPair], code: i32) -> Option<f64> {
    first_value(pairs, code)?.trim().parse().ok()
}

fn point(pairs: &[DxfPair], x_code: i32) -> Option<[f64; 2]> {
    Some([number(pairs, x_code)?, number(pairs, x_code + 10)?])
}

/// The pairs after each `opening` value, up to the next pair with the code `closing`.
fn groups<'a>(pairs: &'a [DxfPair], opening: &'a str, closing: i32) -> impl Iterator<Item = &'a [DxfPair]> {
    let after_openings = pairs.split(move |pair| pair.value.trim() == opening).skip(1);
    after_openings.map(move |group| before_code(group, closing))
}

/// The pairs before the first that has this code.
fn before_code(pairs: &[DxfPair], code: i32) -> &[DxfPair] {
    &pairs[..pairs.iter().position(|pair| pair.code == code).unwrap_or(pairs.len())]
}
