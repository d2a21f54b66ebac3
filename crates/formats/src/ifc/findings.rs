//! What was guessed and what was left out, gathered element by element.

use std::collections::BTreeMap;

use super::elements::{ElementId, Elements};
use super::kinds::Kind;
use crate::Heading;
use crate::account::{Entry, Mention, Standing};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Finding {
    NoFan,
    NoDirection,
    Capped,
    OpenEnd,
    Joined,
    BorrowedSize,
    NoSize,
    UnknownTurn,
    TakenAsHandler,
    TakenAsOutdoors,
    InSeries,
    AssumedLoss,
    NoLoss,
    BareTerminal,
    FreedFlow,
    BrokenOff,
    Loose,
    UnitlessLoss,
    UnitlessFlow,
    UnlikelyFlow,
    NoPlace,
    Stray,
    NoAir,
}

impl Finding {
    fn wording(self) -> (Standing, &'static str) {
        use Standing::{Doubtful, Guessed, LeftOut, Missing};
        match self {
            Self::NoFan => {
                (Doubtful, "No fan or air handler is joined to these ducts, so one was put at their largest end")
            }
            Self::NoDirection => (Doubtful, "Nothing says which way the air goes, so it was taken as supply"),
            Self::Capped => (Doubtful, "A duct that ends in nothing was taken as capped"),
            Self::OpenEnd => (Guessed, "An end with no terminal was taken as open to the air"),
            Self::Joined => (Guessed, "Ends that meet were joined, though no ports join them"),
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
            Self::AssumedLoss => (Guessed, "The model gives no loss for these parts, so each is a generic one"),
            Self::NoLoss => (Doubtful, "Equipment whose loss is not known was taken to lose no pressure"),
            Self::BareTerminal => (Guessed, "The model gives no loss for these terminals, so each is a generic one"),
            Self::FreedFlow => {
                (Guessed, "An end whose flow is not that on the fan's other side takes what that side gives")
            }
            Self::BrokenOff => (Missing, "Not joined to a fan, so its system is unfinished"),
            Self::UnitlessLoss => (Missing, "A pressure loss that has no unit was not taken"),
            Self::Loose => (Missing, "Not joined to any system, so kept apart and not calculated"),
            Self::UnitlessFlow => (Missing, "A flow that has no unit was not taken"),
            Self::UnlikelyFlow => (Missing, "A flow that is far too large or too small for its duct was not taken"),
            Self::NoPlace => (Missing, "A duct with neither ports nor a shape that can be read"),
            Self::Stray => (Missing, "A fitting or a part that meets no duct"),
            Self::NoAir => (LeftOut, "Pipes, and other things that carry no air"),
        }
    }
}

/// A property that may be a flow or a loss, and has no unit.
struct Unitless {
    finding: Finding,
    name: String,
    /// One of its values.
    value: f64,
}

#[derive(Default)]
pub struct Findings {
    elements: BTreeMap<Finding, Vec<ElementId>>,
    unitless: Vec<Unitless>,
}

fn mention(elements: &Elements<'_>, id: ElementId) -> Mention {
    let element = &elements[id];
    let name = if element.name.is_empty() { element.kind.name() } else { &element.name };
    Mention { name: name.to_owned(), global_id: element.global_id.clone() }
}

impl Findings {
    pub fn add(&mut self, finding: Finding, element: ElementId) {
        self.elements.entry(finding).or_default().push(element);
    }

    pub fn add_unitless(&mut self, finding: Finding, element: ElementId, name: &str, value: f64) {
        self.add(finding, element);
        if self.unitless.iter().all(|known| known.name != name) {
            self.unitless.push(Unitless { finding, name: name.to_owned(), value });
        }
    }

    /// The properties whose unit the user is to be asked for.
    pub fn headings(&self) -> Vec<Heading> {
        let heading =
            |it: &Unitless| Heading { text: it.name.clone(), read_as: None, cells: vec![it.value.to_string()] };
        self.unitless.iter().map(heading).collect()
    }

    fn option(&self, finding: Finding) -> Option<String> {
        let name: &str = &self.unitless.iter().find(|it| it.finding == finding)?.name;
        let column = if finding == Finding::UnitlessLoss { "loss_pa" } else { "design_ls" };
        Some(format!("Give its unit, as in --column \"{name}={column}\"."))
    }

    /// `read` are the elements that are in the project.
    pub fn entries(&self, elements: &Elements<'_>, read: &[ElementId]) -> Vec<Entry> {
        let mut by_kind: Vec<(Kind, Vec<ElementId>)> = Vec::new();
        for &id in read {
            match by_kind.iter_mut().find(|(kind, _)| *kind == elements[id].kind) {
                Some((_, ids)) => ids.push(id),
                None => by_kind.push((elements[id].kind, vec![id])),
            }
        }
        by_kind.sort_by_key(|(_, ids)| std::cmp::Reverse(ids.len()));
        let entry = |standing: Standing, text: &str, mut ids: Vec<ElementId>| {
            ids.sort_unstable();
            ids.dedup();
            Entry {
                mentions: ids.into_iter().map(|id| mention(elements, id)).collect(),
                ..Entry::general(standing, text)
            }
        };
        let mut entries: Vec<Entry> =
            by_kind.into_iter().map(|(kind, ids)| entry(Standing::Read, kind.name(), ids)).collect();
        for (&finding, ids) in &self.elements {
            let (standing, text) = finding.wording();
            entries.push(Entry { option: self.option(finding), ..entry(standing, text, ids.clone()) });
        }
        entries
    }
}
