//! Records, element by element, what the reading has guessed and what it has left out.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::elements::{ElementId, ElementKind, IfcElements};
use crate::ColumnReading;
use crate::account::{AccountEntry, ImportOutcome, MentionedElement};

/// The account lists the findings in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ImportFinding {
    NoFan,
    NoDirection,
    Capped,
    OpenEnd,
    JoinedByPlace,
    BorrowedSize,
    NoSize,
    UnknownTurn,
    TakenAsHandler,
    TakenAsOutdoors,
    InSeries,
    GenericPart,
    UnknownLoss,
    GenericTerminal,
    FreedFlow,
    BrokenOff,
    Unconnected,
    UnitlessLoss,
    UnitlessFlow,
    UnlikelyFlow,
    NoPlace,
    MeetsNoDuct,
    NoAir,
}

impl ImportFinding {
    /// How much the finding matters, and the sentence that the user reads.
    fn wording(self) -> (ImportOutcome, &'static str) {
        use ImportOutcome::{Doubtful, Guessed, LeftOut, Missing};
        match self {
            Self::NoFan => {
                (Doubtful, "No fan or air handler is joined to these ducts, so one was put at their largest end")
            }
            Self::NoDirection => (Doubtful, "Nothing says which way the air goes, so it was taken as supply"),
            Self::Capped => (Doubtful, "A duct that ends in nothing was taken as capped"),
            Self::OpenEnd => (Guessed, "An end with no terminal was taken as open to the air"),
            Self::JoinedByPlace => (Guessed, "Ends that meet were joined, though no ports join them"),
            Self::BorrowedSize => (Doubtful, "A duct with no size of its own has its neighbour's"),
            Self::NoSize => (Doubtful, "Nothing tells the size, so it is left for you to give"),
            Self::UnknownTurn => (Doubtful, "Nothing tells how far this fitting turns, so it was taken as straight"),
            Self::TakenAsHandler => {
                (Guessed, "Equipment that has both supply and extract ducts was taken as an air handler")
            }
            Self::TakenAsOutdoors => {
                (Doubtful, "A duct from this unit that ends in a louvre or a lone terminal was taken to lead outdoors")
            }
            Self::InSeries => (Guessed, "This unit is in series with a fan, whose duty is that of both"),
            Self::GenericPart => (Guessed, "The model gives no loss for these parts, so each is a generic one"),
            Self::UnknownLoss => (Doubtful, "Equipment whose loss is not known was taken to lose no pressure"),
            Self::GenericTerminal => (Guessed, "The model gives no loss for these terminals, so each is a generic one"),
            Self::FreedFlow => {
                (Guessed, "An end whose flow is not that on the fan's other side takes what that side gives")
            }
            Self::BrokenOff => (Missing, "Not joined to a fan, so its system is unfinished"),
            Self::UnitlessLoss => (Missing, "A pressure loss that has no unit was not taken"),
            Self::Unconnected => (Missing, "Not joined to any system, so kept apart and not calculated"),
            Self::UnitlessFlow => (Missing, "A flow that has no unit was not taken"),
            Self::UnlikelyFlow => (Missing, "A flow that is far too large or too small for its duct was not taken"),
            Self::NoPlace => (Missing, "A duct with neither ports nor a shape that can be read"),
            Self::MeetsNoDuct => (Missing, "A fitting or a part that meets no duct"),
            Self::NoAir => (LeftOut, "Pipes, and other things that carry no air"),
        }
    }
}

/// A property that may be a flow or a loss, but has no unit.
struct UnitlessProperty {
    finding: ImportFinding,
    name: String,
    /// The first value that was met, as an example for the user.
    value: f64,
}

#[derive(Default)]
pub struct ImportFindings {
    elements: BTreeMap<ImportFinding, Vec<ElementId>>,
    unitless: Vec<UnitlessProperty>,
}

impl ImportFindings {
    pub fn add(&mut self, finding: ImportFinding, element: ElementId) {
        self.elements.entry(finding).or_default().push(element);
    }

    pub fn add_unitless(&mut self, finding: ImportFinding, element: ElementId, name: &str, value: f64) {
        self.add(finding, element);
        if self.unitless.iter().all(|known| known.name != name) {
            self.unitless.push(UnitlessProperty { finding, name: name.to_owned(), value });
        }
    }

    /// The properties whose unit the user is to be asked for.
    pub fn unitless_headings(&self) -> Vec<ColumnReading> {
        let mut headings = Vec::new();
        for property in &self.unitless {
            headings.push(ColumnReading {
                text: property.name.clone(),
                read_as: None,
                cells: vec![property.value.to_string()],
            });
        }
        headings
    }

    /// Lists the `used` elements by their kind, and then each finding.
    pub fn account(&self, elements: &IfcElements, used: &[ElementId]) -> Vec<AccountEntry> {
        let mut account = Vec::new();
        for (kind, ids) in by_kind(elements, used) {
            account.push(AccountEntry {
                mentions: mentions(elements, ids),
                ..AccountEntry::general(ImportOutcome::Read, kind.name())
            });
        }
        for (&finding, ids) in &self.elements {
            let (standing, text) = finding.wording();
            account.push(AccountEntry {
                mentions: mentions(elements, ids.clone()),
                option_advice: self.advice_on_unit(finding),
                ..AccountEntry::general(standing, text)
            });
        }
        account
    }

    fn advice_on_unit(&self, finding: ImportFinding) -> Option<String> {
        let property = self.unitless.iter().find(|property| property.finding == finding)?;
        let column = if finding == ImportFinding::UnitlessLoss { "loss_pa" } else { "design_ls" };
        Some(format!("Give its unit, as in --column \"{}={column}\".", property.name))
    }
}

/// The commonest kind comes first.
fn by_kind(elements: &IfcElements, ids: &[ElementId]) -> Vec<(ElementKind, Vec<ElementId>)> {
    let mut groups: Vec<(ElementKind, Vec<ElementId>)> = Vec::new();
    for &id in ids {
        match groups.iter_mut().find(|(kind, _)| *kind == elements[id].kind) {
            Some((_, members)) => members.push(id),
            None => groups.push((elements[id].kind, vec![id])),
        }
    }
    groups.sort_by_key(|(_, members)| Reverse(members.len()));
    groups
}

/// Mentions each element once.
fn mentions(elements: &IfcElements, mut ids: Vec<ElementId>) -> Vec<MentionedElement> {
    ids.sort_unstable();
    ids.dedup();

    let mut mentions = Vec::new();
    for id in ids {
        let element = &elements[id];
        let name = if element.name.is_empty() { element.kind.name() } else { &element.name };
        mentions.push(MentionedElement { name: name.to_owned(), global_id: element.global_id.clone() });
    }
    mentions
}
