//! Keeps what is drawn of a DXF as plain UTF-8 text, and hands that to the dxf crate in batches.

use std::collections::{BTreeSet, HashMap};

use airsplit_model::units::Length;
use dxf::Drawing;
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::pairs::PairReader;
use super::record::{DxfPair, DxfRecord, code};
use super::simplify::simplified;
use super::text_codes::resolve_character_codes;
use crate::plan::PlanDamage;

/// The dxf crate holds no more entities than this at a time, which bounds its memory.
const ENTITIES_PER_BATCH: usize = 5000;
/// A DXF of this release (AutoCAD 2007) or a later one is in UTF-8.
const FIRST_UTF_8_RELEASE: &str = "AC1021";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LayerState {
    Shown,
    /// A block that is used on this layer still shows what it has on other layers.
    Off,
    Frozen,
}

#[derive(Default)]
pub struct DxfContents {
    /// The length of the drawing's unit in the building.
    pub unit: Option<Length>,
    /// The characters of its texts that the bundled font may lack.
    pub non_ascii_characters: BTreeSet<char>,
    /// The layers that are not shown, by their names in capitals.
    hidden_layers: HashMap<String, LayerState>,
    /// The text of each block.
    blocks: Vec<String>,
    /// The text of each entity in model space.
    entities: Vec<String>,
    /// Whether the last INSERT is hidden. Its attributes follow it, and are then hidden too.
    is_last_insert_hidden: bool,
}

/// Some blocks or entities, as the dxf crate has parsed them.
pub struct ParsedBatch {
    pub drawings: Vec<Drawing>,
    /// How many blocks or entities of the batch cannot be read.
    pub damaged_count: usize,
}

impl DxfContents {
    pub fn read(bytes: &[u8]) -> Result<Self, PlanDamage> {
        let mut contents = Self::default();
        let mut pairs = PairReader::new(bytes);
        let mut encoding = WINDOWS_1252;
        let mut section = String::new();
        let mut record = DxfRecord::default();

        // Nothing after the entities is drawn.
        while record.kind != "EOF" && !(section == "ENTITIES" && record.kind == "ENDSEC") {
            let pair = pairs.read()?;
            let (value, _) = encoding.decode_without_bom_handling(&pair.value);
            if pair.code != code::KIND {
                record.pairs.push(DxfPair::new(pair.code, value));
                continue;
            }

            // The next record starts here, so this record is complete.
            if record.kind == "SECTION" {
                section = record.value(code::NAME).unwrap_or_default().to_owned();
            }
            match (section.as_str(), record.kind.as_str()) {
                ("HEADER", "SECTION") => {
                    contents.unit = header_variable(&record, "$INSUNITS").and_then(unit_length);
                    encoding = stated_encoding(&record);
                }
                ("TABLES", "LAYER") => contents.add_layer(&record),
                ("BLOCKS" | "ENTITIES", _) => contents.add_entity(&section, record),
                _ => {}
            }
            record = DxfRecord { kind: value.trim().to_owned(), pairs: Vec::new() };
        }
        Ok(contents)
    }

    pub fn layer_state(&self, name: &str) -> LayerState {
        self.hidden_layers.get(&name.to_uppercase()).copied().unwrap_or(LayerState::Shown)
    }

    pub fn parse_blocks(&self) -> ParsedBatch {
        parse("BLOCKS", &self.blocks)
    }

    pub fn parse_entities(&self) -> impl Iterator<Item = ParsedBatch> {
        self.entities.chunks(ENTITIES_PER_BATCH).map(|entities| parse("ENTITIES", entities))
    }

    fn add_layer(&mut self, layer: &DxfRecord) {
        const FROZEN: i32 = 1;
        let name = layer.value(code::NAME).unwrap_or_default().to_uppercase();
        if layer.integer(code::FLAGS) & FROZEN != 0 {
            self.hidden_layers.insert(name, LayerState::Frozen);
        } else if layer.integer(code::COLOUR) < 0 {
            self.hidden_layers.insert(name, LayerState::Off);
        }
    }

    fn add_entity(&mut self, section: &str, record: DxfRecord) {
        if record.kind == "INSERT" {
            let is_frozen = self.layer_state(record.value(code::LAYER).unwrap_or_default()) == LayerState::Frozen;
            self.is_last_insert_hidden =
                is_frozen || record.integer(code::INVISIBLE) == 1 || record.integer(code::IN_PAPER_SPACE) == 1;
        } else if record.kind == "ATTRIB" && self.is_last_insert_hidden {
            return;
        }

        for mut entity in simplified(record) {
            if entity.kind.ends_with("TEXT") {
                self.decode_text(&mut entity);
            }
            // A block's entities stay with their block, and a polyline's vertices with their polyline.
            let (items, continues_last_item) = match section {
                "BLOCKS" => (&mut self.blocks, entity.kind != "BLOCK"),
                _ => (&mut self.entities, matches!(entity.kind.as_str(), "VERTEX" | "SEQEND")),
            };
            match items.last_mut() {
                Some(item) if continues_last_item => item.push_str(&entity.to_text()),
                Some(_) | None => items.push(entity.to_text()),
            }
        }
    }

    fn decode_text(&mut self, entity: &mut DxfRecord) {
        for pair in &mut entity.pairs {
            if matches!(pair.code, code::TEXT | code::MORE_TEXT) {
                pair.value = resolve_character_codes(&pair.value);
                self.non_ascii_characters.extend(pair.value.chars().filter(|character| !character.is_ascii()));
            }
        }
    }
}

/// In the header, each variable's name is followed by its value.
fn header_variable<'a>(header: &'a DxfRecord, name: &str) -> Option<&'a str> {
    let index = header.pairs.iter().position(|pair| pair.value.trim() == name)?;
    Some(header.pairs.get(index + 1)?.value.trim())
}

/// By the value of `$INSUNITS`. A US survey foot or inch is taken as an ordinary one.
fn unit_length(insunits: &str) -> Option<Length> {
    let metres = match insunits {
        "4" => 0.001,
        "5" => 0.01,
        "14" => 0.1,
        "6" => 1.0,
        "1" | "22" => 0.0254,
        "2" | "21" => 0.3048,
        _ => return None,
    };
    Some(Length(metres))
}

fn stated_encoding(header: &DxfRecord) -> &'static Encoding {
    if header_variable(header, "$ACADVER").is_some_and(|release| release >= FIRST_UTF_8_RELEASE) {
        return UTF_8;
    }
    header_variable(header, "$DWGCODEPAGE").and_then(code_page).unwrap_or(WINDOWS_1252)
}

/// By a name such as `ANSI_1251`.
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

/// A batch that has a flaw is halved until the flaw costs only the block or the entity that has it.
fn parse(section: &str, items: &[String]) -> ParsedBatch {
    let text = format!("0\nSECTION\n2\n{section}\n{}0\nENDSEC\n0\nEOF\n", items.concat());
    // The dxf crate passes over some flaws without an error, so the items are counted too.
    if let Ok(drawing) = Drawing::load_with_encoding(&mut text.as_bytes(), UTF_8)
        && drawing.blocks().count() + drawing.entities().count() >= items.len()
    {
        return ParsedBatch { drawings: vec![drawing], damaged_count: 0 };
    }
    if items.len() < 2 {
        return ParsedBatch { drawings: Vec::new(), damaged_count: 1 };
    }

    let (first_half, second_half) = items.split_at(items.len() / 2);
    let mut batch = parse(section, first_half);
    let rest = parse(section, second_half);
    batch.drawings.extend(rest.drawings);
    batch.damaged_count += rest.damaged_count;
    batch
}
