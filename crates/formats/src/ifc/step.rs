//! The records of a STEP file. All are indexed, and only those that are asked for are parsed.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{BTreeSet, HashMap};

use airsplit_model::progress::Progress;
use encoding_rs::Encoding;
use ifc_lite_core::{EntityScanner, Token, decode_ifc_string, parse_entity};

use crate::FileError;
use crate::text::guess_code_page;

/// The share of the whole reading that the index takes.
pub const INDEXED: f64 = 0.5;
const END_MARK: &[u8] = b"END-ISO-10303-21";
/// Records may be parsed this many times over. Shapes that use each other again and again would go on for ever.
const REREADS: usize = 40;
const LEAST_ALLOWANCE: usize = 100_000_000;

/// A record's number, as in `#12`.
pub type Reference = u32;

struct Record {
    id: Reference,
    start: u32,
    end: u32,
}

pub struct Entity<'a> {
    pub id: Reference,
    /// In capitals, without its `IFC`.
    pub class: Cow<'a, str>,
    pub values: Vec<Token<'a>>,
}

pub fn number(token: &Token<'_>) -> Option<f64> {
    match token {
        Token::Float(value) => Some(*value),
        Token::Integer(value) => Some(*value as f64),
        Token::TypedValue(_, inner) => number(inner.first()?),
        _ => None,
    }
}

/// Its members, or itself if it is no list.
pub fn members<'a, 'b>(token: &'b Token<'a>) -> &'b [Token<'a>] {
    match token {
        Token::List(members) => members,
        Token::TypedValue(_, inner) if matches!(inner[..], [Token::List(_)]) => members(&inner[0]),
        _ => std::slice::from_ref(token),
    }
}

fn class_of(keyword: &str) -> Cow<'_, str> {
    let name = keyword.get(3..).unwrap_or_default();
    if name.bytes().any(|byte| byte.is_ascii_lowercase()) { name.to_ascii_uppercase().into() } else { name.into() }
}

impl<'a> Entity<'a> {
    pub fn list(&self, index: usize) -> &[Token<'a>] {
        self.values.get(index).map_or(&[], members)
    }

    pub fn references(&self, index: usize) -> impl Iterator<Item = Reference> + '_ {
        self.list(index).iter().filter_map(|token| if let Token::EntityRef(id) = token { Some(*id) } else { None })
    }

    pub fn reference(&self, index: usize) -> Option<Reference> {
        self.references(index).next()
    }

    pub fn number(&self, index: usize) -> Option<f64> {
        number(self.values.get(index)?)
    }

    /// An enumeration's value, in capitals. Empty if there is none.
    pub fn word(&self, index: usize) -> String {
        match self.values.get(index) {
            Some(Token::Enum(word)) => String::from_utf8_lossy(word).to_ascii_uppercase(),
            _ => String::new(),
        }
    }
}

pub struct Step<'a> {
    bytes: &'a [u8],
    /// By rising id.
    records: Vec<Record>,
    classes: HashMap<String, Vec<Reference>>,
    /// Of text that is not UTF-8.
    encoding: OnceCell<&'static Encoding>,
    /// Records that were asked for, and are missing or cannot be parsed.
    unreadable: RefCell<BTreeSet<Reference>>,
    /// Where the first record starts that does not end as one should.
    first_malformed: Option<usize>,
    /// In bytes that may still be parsed.
    allowance: Cell<usize>,
    fault: OnceCell<String>,
}

impl<'a> Step<'a> {
    pub fn index(bytes: &'a [u8], encoding: Option<&'static Encoding>, progress: &Progress) -> Result<Self, FileError> {
        let (mut scanner, mut records) = (EntityScanner::new(bytes), Vec::new());
        let mut by_keyword: HashMap<&str, Vec<Reference>> = HashMap::new();
        while let Some((id, keyword, start, end)) = scanner.next_entity() {
            records.push(Record { id, start: start as u32, end: end as u32 });
            by_keyword.entry(keyword).or_default().push(id);
            if records.len() % 4096 == 0 {
                progress.reach(INDEXED * end as f64 / bytes.len() as f64)?;
            }
        }
        records.sort_by_key(|record| record.id);
        let mut classes: HashMap<String, Vec<Reference>> = HashMap::new();
        for (keyword, mut ids) in by_keyword {
            classes.entry(class_of(keyword).into_owned()).or_default().append(&mut ids);
        }
        Ok(Self {
            bytes,
            records,
            classes,
            encoding: encoding.map_or_else(OnceCell::new, OnceCell::from),
            unreadable: RefCell::default(),
            first_malformed: scanner.malformed_record_start(),
            allowance: Cell::new((REREADS * bytes.len()).max(LEAST_ALLOWANCE)),
            fault: OnceCell::new(),
        })
    }

    fn record(&self, id: Reference) -> Option<&Record> {
        self.records.binary_search_by_key(&id, |record| record.id).ok().map(|at| &self.records[at])
    }

    fn parse(&self, id: Reference) -> Option<Entity<'a>> {
        let record = self.record(id)?;
        let text = &self.bytes[record.start as usize..record.end as usize];
        match self.allowance.get().checked_sub(text.len()) {
            Some(left) => self.allowance.set(left),
            None => self.refuse(id, "the model's shapes repeat each other beyond any reason"),
        }
        let (_, keyword, ..) = EntityScanner::new_at(text, 0).next_entity()?;
        Some(Entity { id, class: class_of(keyword), values: parse_entity(text).ok()?.2 })
    }

    /// Nothing is read after a fault, so that whatever is under way ends at once.
    pub fn get(&self, id: Reference) -> Option<Entity<'a>> {
        if self.fault.get().is_some() {
            return None;
        }
        let entity = self.parse(id);
        if entity.is_none() {
            self.unreadable.borrow_mut().insert(id);
        }
        entity
    }

    pub fn follow(&self, entity: &Entity<'_>, index: usize) -> Option<Entity<'a>> {
        self.get(entity.reference(index)?)
    }

    pub fn follow_all<'b>(&'b self, entity: &'b Entity<'a>, index: usize) -> impl Iterator<Item = Entity<'a>> + 'b {
        entity.references(index).filter_map(|id| self.get(id))
    }

    /// By rising id.
    pub fn all(&self, classes: &[&str]) -> impl Iterator<Item = Entity<'a>> + use<'_, 'a> {
        let ids = classes.iter().filter_map(|class| self.classes.get(*class)).flatten().copied();
        ids.collect::<BTreeSet<Reference>>().into_iter().filter_map(|id| self.get(id))
    }

    /// On one line. Empty if it is no text.
    pub fn text_of(&self, token: &Token<'_>) -> String {
        let bytes = match token {
            Token::String(bytes) => bytes,
            Token::TypedValue(_, inner) => return inner.first().map(|it| self.text_of(it)).unwrap_or_default(),
            _ => return String::new(),
        };
        let raw: Cow<'_, str> = match std::str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) => self.encoding.get_or_init(|| guess_code_page(self.bytes)).decode(bytes).0,
        };
        let text = raw.replace(['\r', '\n'], "").replace("''", "'");
        decode_ifc_string(&text).replace("\\X0\\", "").replace(char::is_control, " ").trim().to_owned()
    }

    pub fn text(&self, entity: &Entity<'_>, index: usize) -> String {
        entity.values.get(index).map(|token| self.text_of(token)).unwrap_or_default()
    }

    fn line_at(&self, offset: usize) -> usize {
        1 + self.bytes[..offset].iter().filter(|&&byte| byte == b'\n').count()
    }

    fn refuse(&self, id: Reference, cause: &str) {
        let line = || self.line_at(self.record(id).map_or(0, |record| record.start as usize));
        self.fault.get_or_init(|| format!("line {}, #{id}: {cause}", line()));
    }

    pub fn refuse_cycle(&self, id: Reference) {
        self.refuse(id, "its references are cyclic: they lead back to it, or on without end");
    }

    /// Stops at a fault, and at Cancel.
    pub fn reach(&self, share: f64, progress: &Progress) -> Result<(), FileError> {
        progress.reach(share)?;
        self.fault.get().map_or(Ok(()), |fault| Err(FileError::new(fault)))
    }

    /// A sentence for each way in which the file is broken, as far as it has been read.
    pub fn damage(&self) -> Vec<String> {
        let tail: &[u8] = &self.bytes[self.records.iter().map(|it| it.end as usize).max().unwrap_or(0)..];
        let mut sentences: Vec<String> = Vec::new();
        if !tail.windows(END_MARK.len()).any(|window| window.eq_ignore_ascii_case(END_MARK)) {
            sentences.push("The file is truncated, so whatever stood after the cut is missing.".to_owned());
        } else if let Some(offset) = self.first_malformed {
            sentences.push(format!("The file is damaged, first in line {}.", self.line_at(offset)));
        }
        let unreadable = self.unreadable.borrow();
        if let Some(first) = unreadable.first() {
            sentences.push(format!("Records that are missing or damaged: {}, first #{first}.", unreadable.len()));
        }
        sentences
    }
}
