//! Cuts a DXF down to what is drawn, as plain UTF-8 text in pieces.
//!
//! The dxf crate knows no code page, frozen layer or embedded object, fails on any flaw in data that is never drawn, and
//! takes about 2 kB for each entity that it holds.

use std::collections::HashMap;
use std::fmt::Write;

use dxf::Drawing;
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::pairs::Pairs;
use super::sheet::PlanError;
use crate::units::Length;

const ENTITIES_IN_A_PIECE: usize = 5000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hiding {
    /// A block on it still shows what it has on other layers.
    Off,
    Frozen,
}

pub struct Records {
    pub unit: Option<Length>,
    /// By name, in capitals.
    pub hidden_layers: HashMap<String, Hiding>,
    blocks: String,
    pieces: Vec<String>,
    entities: usize,
    encoding: &'static Encoding,
}

/// From one code 0 to the next.
struct Record {
    kind: String,
    pairs: Vec<(i32, String)>,
}

impl Record {
    fn value(&self, code: i32) -> Option<&str> {
        self.pairs.iter().find(|pair| pair.0 == code).map(|pair| pair.1.trim())
    }

    fn number(&self, code: i32) -> i32 {
        self.value(code).and_then(|text| text.parse().ok()).unwrap_or(0)
    }

    fn write(&self, text: &mut String) {
        const EMBEDDED: i32 = 101;
        let is_drawn = |code: i32| !matches!(code, 5 | 102 | 310..=369 | 390..=399 | 999..);
        let own = self.pairs.iter().take_while(|pair| pair.0 != EMBEDDED).filter(|pair| is_drawn(pair.0));
        writeln!(text, "0\n{}", self.kind).ok();
        for (code, value) in own {
            writeln!(text, "{code}\n{}", value.replace(['\n', '\r'], " ")).ok();
        }
        // The crate skips a Release 12 dimension, which names no subclass, and wraps text of no width at one unit.
        match self.kind.as_str() {
            "DIMENSION" if self.value(100).is_none() => text.push_str("100\nAcDbAlignedDimension\n"),
            "MTEXT" if self.value(41).is_none() => text.push_str("41\n0\n"),
            _ => {}
        }
    }
}

/// By the value of `$INSUNITS`.
fn unit_length(code: &str) -> Option<Length> {
    Some(Length(match code {
        "4" => 0.001,
        "5" => 0.01,
        "14" => 0.1,
        "6" => 1.0,
        "1" | "22" => 0.0254,
        "2" | "21" => 0.3048,
        _ => return None,
    }))
}

fn code_page(name: &str) -> Option<&'static Encoding> {
    let label = match name.to_uppercase().strip_prefix("ANSI_")? {
        "932" => "shift_jis".to_owned(),
        "936" => "gbk".to_owned(),
        "949" => "euc-kr".to_owned(),
        "950" => "big5".to_owned(),
        number => format!("windows-{number}"),
    };
    Encoding::for_label(label.as_bytes())
}

fn load(section: &str, body: &str) -> Result<Drawing, PlanError> {
    let text = format!("0\nSECTION\n2\n{section}\n{body}0\nENDSEC\n0\nEOF\n");
    Drawing::load_with_encoding(&mut text.as_bytes(), UTF_8)
        .map_err(|error| PlanError::Damaged(format!("one of its {} cannot be read ({error})", section.to_lowercase())))
}

impl Records {
    fn take_header(&mut self, header: &Record) {
        let variable =
            |name: &str| header.pairs.iter().skip_while(|pair| pair.1.trim() != name).nth(1).map(|pair| pair.1.trim());
        self.unit = variable("$INSUNITS").and_then(unit_length);
        self.encoding = match variable("$ACADVER") {
            Some(release) if release >= "AC1021" => UTF_8,
            _ => variable("$DWGCODEPAGE").and_then(code_page).unwrap_or(WINDOWS_1252),
        };
    }

    fn take(&mut self, section: &str, record: &Record) {
        let layer = |code: i32| record.value(code).unwrap_or_default().to_uppercase();
        match (section, record.kind.as_str()) {
            ("HEADER", "SECTION") => self.take_header(record),
            // The crate would take an MTEXT after an ATTDEF, which is not drawn, as part of it.
            (_, "SECTION" | "ENDSEC" | "ATTDEF") => {}
            ("TABLES", "LAYER") => {
                let hiding = if record.number(70) & 1 == 1 {
                    Some(Hiding::Frozen)
                } else {
                    (record.number(62) < 0).then_some(Hiding::Off)
                };
                self.hidden_layers.extend(hiding.map(|hiding| (layer(2), hiding)));
            }
            (_, "ATTRIB") if self.hidden_layers.contains_key(&layer(8)) => {}
            ("BLOCKS", _) => record.write(&mut self.blocks),
            ("ENTITIES", kind) => {
                let goes_on = matches!(kind, "VERTEX" | "ATTRIB" | "SEQEND");
                if self.pieces.is_empty() || (!goes_on && self.entities >= ENTITIES_IN_A_PIECE * self.pieces.len()) {
                    self.pieces.push(String::new());
                }
                self.entities += 1;
                self.pieces.last_mut().into_iter().for_each(|piece| record.write(piece));
            }
            _ => {}
        }
    }

    pub fn of(bytes: &[u8]) -> Result<Self, PlanError> {
        let (hidden_layers, blocks, pieces) = Default::default();
        let mut records = Self { unit: None, hidden_layers, blocks, pieces, entities: 0, encoding: WINDOWS_1252 };
        let (mut pairs, mut section, mut record) =
            (Pairs::of(bytes), String::new(), Record { kind: String::new(), pairs: Vec::new() });
        // Nothing after the entities is drawn.
        while record.kind != "EOF" && !(section == "ENTITIES" && record.kind == "ENDSEC") {
            let (code, value) = pairs.read()?;
            let value = records.encoding.decode_without_bom_handling(&value).0.into_owned();
            if code != 0 {
                record.pairs.push((code, value));
                continue;
            }
            if record.kind == "SECTION" {
                section = record.value(2).unwrap_or_default().to_owned();
            }
            records.take(&section, &record);
            record = Record { kind: value.trim().to_owned(), pairs: Vec::new() };
        }
        Ok(records)
    }

    pub fn blocks(&self) -> Result<Drawing, PlanError> {
        load("BLOCKS", &self.blocks)
    }

    /// Each holds some of the entities.
    pub fn pieces(&self) -> impl Iterator<Item = Result<Drawing, PlanError>> {
        self.pieces.iter().map(|piece| load("ENTITIES", piece))
    }
}
