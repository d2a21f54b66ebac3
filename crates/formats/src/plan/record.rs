//! One record of a DXF: its pairs from one code 0 to the next.

use std::fmt::Write;

/// It starts an object within the record, such as an attribute's paragraph.
pub const EMBEDDED: i32 = 101;

pub type Pair = (i32, String);

pub struct Record {
    pub kind: String,
    pub pairs: Vec<Pair>,
}

/// Handles, colours, line types and foreign data change nothing in one ink, and the dxf crate fails on a flaw in them.
fn is_drawn(code: i32) -> bool {
    !matches!(code, 5 | 6 | 48 | 62 | 102 | 160 | 284 | 310..=449 | 999..)
}

impl Record {
    pub fn value(&self, code: i32) -> Option<&str> {
        self.pairs.iter().find(|pair| pair.0 == code).map(|pair| pair.1.trim())
    }

    pub fn number(&self, code: i32) -> i32 {
        self.value(code).and_then(|text| text.parse().ok()).unwrap_or(0)
    }

    /// An entity of another kind, on the same layer and as visible.
    pub fn beside(&self, kind: &str, pairs: impl IntoIterator<Item = Pair>) -> Self {
        let common = [8, 60, 67].into_iter().filter_map(|code| Some((code, self.value(code)?.to_owned())));
        Self { kind: kind.to_owned(), pairs: common.chain(pairs).collect() }
    }

    pub fn write(&self, text: &mut String) {
        writeln!(text, "0\n{}", self.kind).ok();
        for (code, value) in self.pairs.iter().take_while(|pair| pair.0 != EMBEDDED).filter(|pair| is_drawn(pair.0)) {
            writeln!(text, "{code}\n{}", value.replace(['\n', '\r'], " ")).ok();
        }
        // The crate wraps text of no width at one unit.
        if self.kind == "MTEXT" && self.value(41).is_none() {
            text.push_str("41\n0\n");
        }
    }
}
