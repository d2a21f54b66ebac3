//! One record of a DXF, such as an entity or a layer: the pairs from one code 0 to the next.

/// The group codes that mean the same in every record, as the DXF reference lists them.
pub mod code {
    /// Starts a record, and gives its kind.
    pub const KIND: i32 = 0;
    pub const TEXT: i32 = 1;
    pub const NAME: i32 = 2;
    pub const MORE_TEXT: i32 = 3;
    pub const LAYER: i32 = 8;
    /// A point's y has the code of its x plus 10.
    pub const X: i32 = 10;
    pub const Y: i32 = 20;
    pub const INVISIBLE: i32 = 60;
    pub const COLOUR: i32 = 62;
    pub const IN_PAPER_SPACE: i32 = 67;
    pub const FLAGS: i32 = 70;
    pub const SUBCLASS: i32 = 100;
    /// Starts an object within the record, such as an attribute's paragraph.
    pub const EMBEDDED_OBJECT: i32 = 101;
}

/// The width at which an MTEXT wraps.
const MTEXT_WIDTH: i32 = 41;

#[derive(Clone)]
pub struct DxfPair {
    pub code: i32,
    pub value: String,
}

impl DxfPair {
    pub fn new(code: i32, value: impl Into<String>) -> Self {
        Self { code, value: value.into() }
    }
}

/// The value of the first pair that has this code.
pub fn first_value(pairs: &[DxfPair], code: i32) -> Option<&str> {
    pairs.iter().find(|pair| pair.code == code).map(|pair| pair.value.as_str())
}

#[derive(Default)]
pub struct DxfRecord {
    pub kind: String,
    pub pairs: Vec<DxfPair>,
}

impl DxfRecord {
    /// The value of the first pair that has this code, without spaces round it.
    pub fn value(&self, code: i32) -> Option<&str> {
        first_value(&self.pairs, code).map(str::trim)
    }

    /// A value that is absent or damaged reads as zero.
    pub fn integer(&self, code: i32) -> i32 {
        self.value(code).and_then(|text| text.parse().ok()).unwrap_or(0)
    }

    /// An entity of another kind that stands in for this entity. It is on the same layer, and is as visible.
    pub fn stand_in(&self, kind: &str, own_pairs: Vec<DxfPair>) -> Self {
        let mut pairs = Vec::new();
        for code in [code::LAYER, code::INVISIBLE, code::IN_PAPER_SPACE] {
            if let Some(value) = self.value(code) {
                pairs.push(DxfPair::new(code, value));
            }
        }
        pairs.extend(own_pairs);
        Self { kind: kind.to_owned(), pairs }
    }

    /// The record in DXF's text form, with only what the dxf crate needs in order to draw it.
    pub fn to_text(&self) -> String {
        let mut text = format!("{}\n{}\n", code::KIND, self.kind);
        for pair in self.pairs.iter().take_while(|pair| pair.code != code::EMBEDDED_OBJECT) {
            if affects_picture(pair.code) {
                text += &format!("{}\n{}\n", pair.code, pair.value.replace(['\n', '\r'], " "));
            }
        }
        // Without a width, the dxf crate would wrap the text at one unit.
        if self.kind == "MTEXT" && self.value(MTEXT_WIDTH).is_none() {
            text += &format!("{MTEXT_WIDTH}\n0\n");
        }
        text
    }
}

/// Handles, colours, line types and other programs' data change nothing in one ink, and the dxf crate fails on a flaw
/// in them.
fn affects_picture(code: i32) -> bool {
    !matches!(code, 5 | 6 | 48 | 62 | 102 | 160 | 284 | 310..=449 | 999..)
}
