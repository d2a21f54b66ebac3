//! Writes each of a DXF's entities as the few kinds that are drawn. Group codes are those of the DXF reference.

use super::record::{EMBEDDED, Pair, Record};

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
/// They put no ink on a plot.
const BLANK: [&str; 6] = ["POINT", "VIEWPORT", "LIGHT", "WIPEOUT", "SECTION", "ENDSEC"];

/// It stands for an entity that cannot be drawn, so that it is counted only where it would show.
fn omitted(record: &Record, kind: &str) -> Record {
    record.beside("SHAPE", [(2, kind.to_owned())])
}

/// The first of each code, under its new code.
fn recoded(pairs: &[Pair], codes: &[(i32, i32)]) -> Vec<Pair> {
    let first = |&(from, to): &(i32, i32)| Some((to, pairs.iter().find(|pair| pair.0 == from)?.1.clone()));
    codes.iter().filter_map(first).collect()
}

fn attribute(record: &Record) -> Record {
    if let Some(start) = record.pairs.iter().position(|pair| pair.0 == EMBEDDED) {
        return record.beside("MTEXT", record.pairs[start + 1..].iter().cloned());
    }
    // After the second subclass's name, some codes of the text have other meanings.
    let of_text = record.pairs.iter().take_while(|pair| !(pair.0 == 100 && pair.1.contains("Attribute")));
    let kept = of_text.filter(|pair| matches!(pair.0, 1 | 10..=51 | 71 | 72 | 210..=230)).cloned();
    record.beside("TEXT", kept.chain(recoded(&record.pairs, &[(74, 73)])))
}

fn point(pairs: &[Pair], code: i32) -> Option<[f64; 2]> {
    let number = |code: i32| pairs.iter().find(|pair| pair.0 == code)?.1.trim().parse::<f64>().ok();
    Some([number(code)?, number(code + 10)?])
}

/// The pairs after each `opening` mark, up to the next `closing` code.
fn groups<'a>(pairs: &'a [Pair], opening: &'a str, closing: i32) -> impl Iterator<Item = &'a [Pair]> {
    let pieces = pairs.split(move |pair| pair.1.trim() == opening).skip(1);
    pieces.filter_map(move |piece| piece.split(|pair| pair.0 == closing).next())
}

/// Its lines, each up to the end of its landing, and its text.
fn multileader(record: &Record) -> Vec<Record> {
    let Some(context) = groups(&record.pairs, "CONTEXT_DATA{", 301).next() else {
        return vec![omitted(record, "MULTILEADER")];
    };
    let mut parts: Vec<Record> = Vec::new();
    for leader in groups(context, "LEADER{", 303) {
        let own = leader.split(|pair| pair.0 == 304).next().unwrap_or_default();
        let length: f64 = own.iter().find(|pair| pair.0 == 40).and_then(|it| it.1.trim().parse().ok()).unwrap_or(0.0);
        let (landing, way) = (point(own, 10), point(own, 11).unwrap_or_default());
        let ends = landing.into_iter().flat_map(|[x, y]| [[x, y], [x + length * way[0], y + length * way[1]]]);
        let ends: Vec<Pair> = ends.flat_map(|[x, y]| [(10, x.to_string()), (20, y.to_string())]).collect();
        for line in groups(leader, "LEADER_LINE{", 305) {
            let corners = line.iter().filter(|pair| matches!(pair.0, 10 | 20));
            parts.push(record.beside("LWPOLYLINE", corners.chain(&ends).cloned()));
        }
    }
    let content = context.split(|pair| pair.0 == 302).next().unwrap_or_default();
    if content.iter().any(|pair| pair.0 == 304) {
        let codes = [(304, 1), (12, 10), (22, 20), (13, 11), (23, 21), (41, 40), (43, 41), (171, 71)];
        parts.push(record.beside("MTEXT", recoded(content, &codes)));
    } else if content.iter().any(|pair| pair.0 == 341) {
        parts.push(omitted(record, "blocks at leaders"));
    }
    parts
}

pub fn respelled(mut record: Record) -> Vec<Record> {
    const INVISIBLE: i32 = 1;
    const CONSTANT: i32 = 2;
    match record.kind.as_str() {
        kind if DRAWN.contains(&kind) => vec![record],
        kind if BLANK.contains(&kind) => Vec::new(),
        // Its attributes follow it as texts of their own.
        "INSERT" => {
            record.pairs.retain(|pair| pair.0 != 66);
            vec![record]
        }
        "ATTRIB" if record.number(70) & INVISIBLE == 0 => vec![attribute(&record)],
        // Any other definition only prompts for an attribute.
        "ATTDEF" if record.number(70) & (INVISIBLE | CONSTANT) == CONSTANT => vec![attribute(&record)],
        "ATTRIB" | "ATTDEF" => Vec::new(),
        // Every kind of dimension has a block that shows it.
        "DIMENSION" | "ARC_DIMENSION" | "LARGE_RADIAL_DIMENSION" => {
            let block = recoded(&record.pairs, &[(2, 2)]);
            vec![record.beside("DIMENSION", block.into_iter().chain([(100, "AcDbAlignedDimension".to_owned())]))]
        }
        "ACAD_TABLE" => vec![record.beside("INSERT", recoded(&record.pairs, &[(2, 2), (10, 10), (20, 20)]))],
        "MULTILEADER" | "MLEADER" => multileader(&record),
        kind => vec![omitted(&record, kind)],
    }
}
