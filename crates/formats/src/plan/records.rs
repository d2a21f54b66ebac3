//! Cuts a DXF down to what is drawn, as plain UTF-8 text in pieces.
//!
//! The dxf crate knows no code page, frozen layer or embedded object, fails on any flaw in data that is never drawn, and
//! takes about 2 kB for each entity that it holds.

use std::collections::{BTreeSet, HashMap};

use airsplit_model::units::Length;
use dxf::Drawing;
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::lettering::unescaped;
use super::pairs::Pairs;
use super::record::Record;
use super::respelling::respelled;
use super::sheet::PlanError;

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
    /// Those of its texts that are not ASCII.
    pub characters: BTreeSet<char>,
    /// The text of each.
    blocks: Vec<String>,
    entities: Vec<String>,
    /// Whether the last INSERT does not show, so that its attributes do not either.
    is_insert_hidden: bool,
    encoding: &'static Encoding,
}

/// Some blocks or entities, and how many others among them cannot be read.
pub struct Piece {
    pub drawings: Vec<Drawing>,
    pub damaged: usize,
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

/// One flaw costs only the block or the entity that has it.
fn load(section: &str, items: &[String]) -> Piece {
    let text = format!("0\nSECTION\n2\n{section}\n{}0\nENDSEC\n0\nEOF\n", items.concat());
    // The crate passes over some flaws without a word.
    let is_whole = |it: &Drawing| it.blocks().count() + it.entities().count() >= items.len();
    match Drawing::load_with_encoding(&mut text.as_bytes(), UTF_8).ok().filter(is_whole) {
        Some(drawing) => Piece { drawings: vec![drawing], damaged: 0 },
        None if items.len() < 2 => Piece { drawings: Vec::new(), damaged: 1 },
        None => {
            let (first, second) = items.split_at(items.len() / 2);
            let (mut piece, rest) = (load(section, first), load(section, second));
            piece.drawings.extend(rest.drawings);
            Piece { damaged: piece.damaged + rest.damaged, ..piece }
        }
    }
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

    fn take_entity(&mut self, section: &str, record: Record) {
        if record.kind == "INSERT" {
            let hiding = self.hidden_layers.get(&record.value(8).unwrap_or_default().to_uppercase());
            self.is_insert_hidden = hiding == Some(&Hiding::Frozen) || record.number(60) == 1 || record.number(67) == 1;
        } else if record.kind == "ATTRIB" && self.is_insert_hidden {
            return;
        }
        for mut part in respelled(record) {
            if part.kind.ends_with("TEXT") {
                for (_, text) in part.pairs.iter_mut().filter(|pair| matches!(pair.0, 1 | 3)) {
                    *text = unescaped(text);
                    self.characters.extend(text.chars().filter(|it| !it.is_ascii()));
                }
            }
            let (items, goes_on) = match section {
                "BLOCKS" => (&mut self.blocks, part.kind != "BLOCK"),
                _ => (&mut self.entities, matches!(part.kind.as_str(), "VERTEX" | "SEQEND")),
            };
            match items.last_mut().filter(|_| goes_on) {
                Some(item) => part.write(item),
                None => part.write(items.push_mut(String::new())),
            }
        }
    }

    fn take(&mut self, section: &str, record: Record) {
        match (section, record.kind.as_str()) {
            ("HEADER", "SECTION") => self.take_header(&record),
            ("TABLES", "LAYER") => {
                let hiding = if record.number(70) & 1 == 1 {
                    Some(Hiding::Frozen)
                } else {
                    (record.number(62) < 0).then_some(Hiding::Off)
                };
                let name = record.value(2).unwrap_or_default().to_uppercase();
                self.hidden_layers.extend(hiding.map(|hiding| (name, hiding)));
            }
            ("BLOCKS" | "ENTITIES", _) => self.take_entity(section, record),
            _ => {}
        }
    }

    pub fn of(bytes: &[u8]) -> Result<Self, PlanError> {
        let (unit, hidden_layers, characters, blocks, entities, is_insert_hidden) = Default::default();
        let mut records =
            Self { unit, hidden_layers, characters, blocks, entities, is_insert_hidden, encoding: WINDOWS_1252 };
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
            records.take(&section, record);
            record = Record { kind: value.trim().to_owned(), pairs: Vec::new() };
        }
        Ok(records)
    }

    pub fn blocks(&self) -> Piece {
        load("BLOCKS", &self.blocks)
    }

    /// Each holds some of the entities.
    pub fn pieces(&self) -> impl Iterator<Item = Piece> {
        self.entities.chunks(ENTITIES_IN_A_PIECE).map(|entities| load("ENTITIES", entities))
    }
}
