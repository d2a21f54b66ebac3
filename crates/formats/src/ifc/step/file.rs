//! The records of a STEP file. All are indexed, but only those that are asked for are parsed, since most of a model is
//! walls and furniture.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use airsplit_model::progress::{Cancelled, Progress};
use ifc_lite_core::{EntityScanner, parse_entity};

use super::entity::{Entity, RecordId};
use crate::FileError;
use crate::ifc::IfcError;

const END_MARK: &[u8] = b"END-ISO-10303-21";
/// The reading may parse this many times the file's length. Shapes that use each other again and again would otherwise
/// keep it busy for ever.
const PARSING_BUDGET_RATIO: usize = 40;
const MIN_PARSING_BUDGET_BYTES: usize = 100_000_000;
const RECORDS_PER_PROGRESS_REPORT: usize = 4096;

struct RecordSpan {
    id: RecordId,
    bytes: Range<usize>,
}

pub struct StepFile<'a> {
    bytes: &'a [u8],
    progress: &'a Progress,
    /// Sorted by id.
    records: Vec<RecordSpan>,
    ids_by_class: HashMap<String, Vec<RecordId>>,
    /// The offset of the first record that does not end as a record should.
    first_malformed: Option<usize>,
    /// The records that were asked for, but are missing or cannot be parsed.
    unreadable: RefCell<BTreeSet<RecordId>>,
    /// How many bytes may still be parsed.
    parsing_budget: Cell<usize>,
    /// Once this is set, no record is read, so that the work in hand ends at once. The next checkpoint returns it.
    fatal_error: OnceCell<IfcError>,
}

impl<'a> StepFile<'a> {
    /// `share` is the share of the whole reading that the index takes.
    pub fn index(text: &'a str, progress: &'a Progress, share: f64) -> Result<Self, Cancelled> {
        let bytes = text.as_bytes();
        let mut scanner = EntityScanner::new(bytes);
        let mut records = Vec::new();
        let mut ids_by_keyword: HashMap<&str, Vec<RecordId>> = HashMap::new();
        while let Some((id, keyword, start, end)) = scanner.next_entity() {
            records.push(RecordSpan { id, bytes: start..end });
            ids_by_keyword.entry(keyword).or_default().push(id);
            if records.len() % RECORDS_PER_PROGRESS_REPORT == 0 {
                progress.report(share * end as f64 / bytes.len() as f64)?;
            }
        }
        records.sort_by_key(|record| record.id);

        // One class may have several keywords, which differ in their case.
        let mut ids_by_class: HashMap<String, Vec<RecordId>> = HashMap::new();
        for (keyword, ids) in ids_by_keyword {
            ids_by_class.entry(class_of(keyword).into_owned()).or_default().extend(ids);
        }

        Ok(Self {
            bytes,
            progress,
            records,
            ids_by_class,
            first_malformed: scanner.malformed_record_start(),
            unreadable: RefCell::default(),
            parsing_budget: Cell::new((PARSING_BUDGET_RATIO * bytes.len()).max(MIN_PARSING_BUDGET_BYTES)),
            fatal_error: OnceCell::new(),
        })
    }

    /// Returns `None` for a record that is missing or damaged, and for every record after a fatal error.
    pub fn get(&self, id: RecordId) -> Option<Entity<'a>> {
        if self.fatal_error.get().is_some() {
            return None;
        }
        let entity = self.parse(id);
        if entity.is_none() {
            self.unreadable.borrow_mut().insert(id);
        }
        entity
    }

    /// The record that an attribute refers to.
    pub fn follow(&self, entity: &Entity, index: usize) -> Option<Entity<'a>> {
        self.get(entity.reference(index)?)
    }

    /// The readable records among those that an attribute lists.
    pub fn follow_all(&self, entity: &Entity, index: usize) -> impl Iterator<Item = Entity<'a>> {
        entity.references(index).filter_map(|id| self.get(id))
    }

    /// The readable records of these classes, in the order of their ids.
    pub fn all_of(&self, classes: &[&str]) -> impl Iterator<Item = Entity<'a>> + use<'_, 'a> {
        let lists = classes.iter().filter_map(|class| self.ids_by_class.get(*class));
        let ids: BTreeSet<RecordId> = lists.flatten().copied().collect();
        ids.into_iter().filter_map(|id| self.get(id))
    }

    /// Makes a cycle through this record the fatal error.
    pub fn report_cycle(&self, record: RecordId) {
        self.fatal_error.get_or_init(|| IfcError::CyclicReferences { line: self.line_of(record), record });
    }

    /// Reports what share of the reading is done. Fails if the user has cancelled, or after a fatal error.
    pub fn checkpoint(&self, share: f64) -> Result<(), FileError> {
        self.progress.report(share)?;
        match self.fatal_error.get() {
            Some(error) => Err(error.clone().into()),
            None => Ok(()),
        }
    }

    /// A sentence for each way in which the file is broken, as far as it has been read.
    pub fn damage(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        if !self.has_end_mark() {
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

    fn has_end_mark(&self) -> bool {
        let end_of_records = self.records.iter().map(|record| record.bytes.end).max().unwrap_or(0);
        self.bytes[end_of_records..].windows(END_MARK.len()).any(|window| window.eq_ignore_ascii_case(END_MARK))
    }

    fn span(&self, id: RecordId) -> Option<Range<usize>> {
        let index = self.records.binary_search_by_key(&id, |record| record.id).ok()?;
        Some(self.records[index].bytes.clone())
    }

    fn parse(&self, id: RecordId) -> Option<Entity<'a>> {
        let text = &self.bytes[self.span(id)?];
        match self.parsing_budget.get().checked_sub(text.len()) {
            Some(left) => self.parsing_budget.set(left),
            None => {
                self.fatal_error.get_or_init(|| IfcError::EndlessRepetition { line: self.line_of(id), record: id });
            }
        }

        let (_, keyword, ..) = EntityScanner::new_at(text, 0).next_entity()?;
        let (_, _, attributes) = parse_entity(text).ok()?;
        Some(Entity { id, class: class_of(keyword), attributes })
    }

    fn line_of(&self, id: RecordId) -> usize {
        self.line_at(self.span(id).map_or(0, |span| span.start))
    }

    fn line_at(&self, offset: usize) -> usize {
        1 + self.bytes[..offset].iter().filter(|&&byte| byte == b'\n').count()
    }
}

/// Turns a keyword such as `IfcDuctSegment` into `DUCTSEGMENT`.
fn class_of(keyword: &str) -> Cow<'_, str> {
    let class = keyword.get("IFC".len()..).unwrap_or_default();
    if class.bytes().any(|byte| byte.is_ascii_lowercase()) { class.to_ascii_uppercase().into() } else { class.into() }
}
