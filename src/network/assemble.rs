//! Joins sections that name each other into a tree, and reports every way in which they fail to form one.

use std::collections::HashMap;

use super::graph::{Network, SectionId};
use super::section::Section;
use super::validate::Problem;
use crate::physics::tee::Leg;

/// A section as a file lists it.
pub struct Record {
    pub section: Section,
    pub from: Option<String>,
    pub leg: Option<Leg>,
}

/// The n-th record added becomes the section with index n.
#[derive(Default)]
pub struct Assembly {
    network: Network,
    links: Vec<(Option<String>, Option<Leg>)>,
}

pub struct Assembled {
    pub network: Network,
    pub problems: Vec<Problem>,

    pub choices: RunChoices,
}

/// What was decided where a file left the run open.
#[derive(Default)]
pub struct RunChoices {
    /// Taken as the run for being the largest.
    pub largest: Vec<SectionId>,
    /// Sections at whose end the largest legs tie, so that none is the run.
    pub tied: Vec<SectionId>,
}

fn folded(name: &str) -> String {
    name.chars().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase).collect()
}

fn problem(id: SectionId, cause: String) -> Problem {
    Problem { section: Some(id), cause }
}

impl Assembly {
    pub fn len(&self) -> usize {
        self.links.len()
    }

    pub fn add(&mut self, record: Record) -> SectionId {
        self.links.push((record.from, record.leg));
        self.network.insert(record.section)
    }

    pub fn finish(mut self) -> Assembled {
        let mut problems: Vec<Problem> = Vec::new();
        let parents: Vec<Option<SectionId>> = self.find_parents(&mut problems);
        self.find_source(&mut problems);
        for (index, parent) in parents.iter().enumerate() {
            if let Some(parent) = *parent {
                self.network.join(parent, SectionId::from_index(index), Leg::Branch);
            }
        }
        self.find_strays(&parents, &mut problems);
        let choices: RunChoices = self.choose_runs(&mut problems);
        Assembled { network: self.network, problems, choices }
    }

    /// A name matches exactly, or else in any case and spacing if that leaves no doubt.
    fn find_parents(&self, problems: &mut Vec<Problem>) -> Vec<Option<SectionId>> {
        let mut exact: HashMap<&str, SectionId> = HashMap::with_capacity(self.len());
        for id in self.network.ids() {
            exact.entry(&self.network[id].name).or_insert(id);
        }
        let mut loose: Option<HashMap<String, Option<SectionId>>> = None;
        let loose_index = || -> HashMap<String, Option<SectionId>> {
            let mut index: HashMap<String, Option<SectionId>> = HashMap::new();
            for (name, &id) in &exact {
                index.entry(folded(name)).and_modify(|found| *found = None).or_insert(Some(id));
            }
            index
        };
        let find = |(id, (from, _)): (SectionId, &(Option<String>, Option<Leg>))| -> Option<SectionId> {
            let from: &str = from.as_deref()?;
            if let Some(&parent) = exact.get(from) {
                return Some(parent);
            }
            let cause: &str = match loose.get_or_insert_with(loose_index).get(&folded(from)) {
                Some(&Some(parent)) => return Some(parent),
                Some(None) => "several ids differ from it only in case or spacing",
                None => "no section has that id (leave it blank for the section at the source)",
            };
            problems.push(problem(id, format!("unknown from \"{from}\": {cause}")));
            None
        };
        self.network.ids().zip(&self.links).map(find).collect()
    }

    fn find_source(&mut self, problems: &mut Vec<Problem>) {
        let mut starts =
            (0..self.links.len()).filter(|&index| self.links[index].0.is_none()).map(SectionId::from_index);
        match starts.next() {
            Some(root) => {
                self.network.set_root(root);
                let first: &str = &self.network[root].name;
                let cause = || {
                    format!(
                        "two sources: \"{first}\" already starts at the source, so this part is not connected to it; give it a from"
                    )
                };
                problems.extend(starts.map(|id| problem(id, cause())));
            }
            None if self.links.is_empty() => {}
            None => problems.push(Problem {
                section: None,
                cause: "no section starts at the source: one must have a blank from".to_owned(),
            }),
        }
    }

    /// Loops. Any other part that is cut off hangs from a second source or an unknown name, which are reported already.
    fn find_strays(&self, parents: &[Option<SectionId>], problems: &mut Vec<Problem>) {
        let mut first_seen_from: Vec<usize> = vec![usize::MAX; parents.len()];
        for start in 0..parents.len() {
            let mut at: Option<SectionId> = Some(SectionId::from_index(start));
            while let Some(id) = at.filter(|id| first_seen_from[id.index()] == usize::MAX) {
                first_seen_from[id.index()] = start;
                at = parents[id.index()];
            }
            if let Some(entry) = at.filter(|id| first_seen_from[id.index()] == start) {
                let others = self.network.toward_source(entry).skip(1).take_while(|&id| id != entry);
                let mut names: Vec<&str> =
                    std::iter::once(entry).chain(others).take(9).map(|id| self.network[id].name.as_str()).collect();
                names.push(if names.len() == 9 { "…" } else { &self.network[entry].name });
                let cause: String =
                    format!("it is in a loop ({}), so this part is not connected to the source", names.join(" ← "));
                problems.push(problem(entry, cause));
            }
        }
    }

    /// The largest leg that may be the run is the run. Where the largest tie, none is.
    fn choose_runs(&mut self, problems: &mut Vec<Problem>) -> RunChoices {
        let (mut choices, mut children) = (RunChoices::default(), Vec::new());
        for parent in (0..self.len()).map(SectionId::from_index) {
            children.clear();
            self.network.push_children(parent, &mut children);
            let mut marked = children.iter().copied().filter(|id| self.links[id.index()].1 == Some(Leg::Run));
            let open = children
                .iter()
                .copied()
                .filter(|&id| self.links[id.index()].1.is_none() && self.network[id].inlet.separator.is_none());
            let run: Option<SectionId> = match marked.next() {
                Some(run) => {
                    let cause = || {
                        format!(
                            "\"{}\" is already the run from \"{}\"; a junction has only one",
                            self.network[run].name, self.network[parent].name
                        )
                    };
                    problems.extend(marked.map(|id| problem(id, cause())));
                    Some(run)
                }
                None => {
                    let area = |id: SectionId| self.network[id].shape.area().0;
                    let most: f64 = open.clone().map(area).fold(0.0, f64::max);
                    let mut largest = open.clone().filter(|&id| area(id) >= most * (1.0 - 1e-9));
                    let run: Option<SectionId> = largest.next();
                    if largest.next().is_some() {
                        choices.tied.push(parent);
                        continue;
                    }
                    choices.largest.extend(run.filter(|_| open.count() > 1));
                    run
                }
            };
            if let Some(run) = run {
                self.network.join(parent, run, Leg::Run);
            }
        }
        choices
    }
}
