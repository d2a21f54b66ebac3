//! What may import what. Each rule returns its breaches, one to a line.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::resolve::Imports;

/// A layer may import itself and the rows above it.
const LAYERS: [&[&str]; 11] = [
    &["units", "threads"],
    &["physics"],
    &["network"],
    &["drawing"],
    &["solver"],
    &["study"],
    &["files"],
    &["cli", "app"],
    &["benchmark"],
    &["lib"],
    &["main", "bin", "allocator"],
];
/// How a crate's name starts, and the one layer that may use it.
const CONFINED_CRATES: [(&str, &str); 3] = [("petgraph", "network"), ("egui", "app"), ("eframe", "app")];
const FORMATS: [&str; 6] = ["project", "schedule", "fan", "report", "plan", "ifc"];

fn layer(file: &str) -> &str {
    file.split(['/', '.']).next().unwrap_or(file)
}

fn row(file: &str) -> Option<usize> {
    LAYERS.iter().position(|row| row.contains(&layer(file)))
}

fn format(file: &str) -> Option<&str> {
    file.strip_prefix("files/").map(layer).filter(|name| FORMATS.contains(name))
}

fn forbidden(imports: &Imports, is_forbidden: impl Fn(&str, &str) -> bool) -> Vec<String> {
    let mut breaches = Vec::new();
    for (from, needs) in imports {
        for (to, path) in needs.files.iter().filter(|(to, _)| is_forbidden(from, to)) {
            breaches.push(format!("{from} imports {path} from {to}"));
        }
    }
    breaches
}

/// What the other rules cannot judge.
pub fn unplaced(imports: &Imports) -> Vec<String> {
    let mut breaches = Vec::new();
    for (file, needs) in imports {
        if row(file).is_none() {
            breaches.push(format!("{file} is in no layer"));
        }
        breaches.extend(needs.lost.iter().map(|path| format!("{file} names {path}, which was not found")));
    }
    breaches
}

pub fn downward(imports: &Imports) -> Vec<String> {
    forbidden(imports, |from, to| layer(from) != layer(to) && row(to) >= row(from))
}

pub fn strayed_crates(imports: &Imports) -> Vec<String> {
    let mut breaches = Vec::new();
    for (file, needs) in imports {
        let strays = |name: &&String| {
            CONFINED_CRATES.iter().any(|&(start, home)| name.starts_with(start) && layer(file) != home)
        };
        breaches.extend(needs.crates.iter().filter(strays).map(|name| format!("{file} uses {name}")));
    }
    breaches
}

pub fn crossed_formats(imports: &Imports) -> Vec<String> {
    forbidden(imports, |from, to| {
        format(from).zip(format(to)).is_some_and(|(from, to)| from != to && (from, to) != ("report", "schedule"))
    })
}

fn shortest_circle<'a>(imports: &'a Imports, start: &'a str) -> Option<Vec<&'a str>> {
    let mut importer: BTreeMap<&str, &str> = BTreeMap::new();
    let mut waiting = VecDeque::from([start]);
    while let Some(file) = waiting.pop_front() {
        for next in imports[file].files.keys() {
            if next == start {
                let mut circle: Vec<&str> = std::iter::successors(Some(file), |it| importer.get(it).copied()).collect();
                circle.reverse();
                return Some(circle);
            }
            if !importer.contains_key(next.as_str()) {
                importer.insert(next, file);
                waiting.push_back(next);
            }
        }
    }
    None
}

/// The shortest circle through each file that lies on one, with what each step imports.
pub fn circles(imports: &Imports) -> Vec<String> {
    let mut circles = BTreeSet::new();
    for mut circle in imports.keys().filter_map(|file| shortest_circle(imports, file)) {
        let first = (0..circle.len()).min_by_key(|&index| circle[index]).unwrap_or(0);
        circle.rotate_left(first);
        circle.push(circle[0]);
        let steps = circle.windows(2).map(|step| format!(" -> {} ({})", step[1], imports[step[0]].files[step[1]]));
        circles.insert(circle[0].to_owned() + &steps.collect::<String>());
    }
    circles.into_iter().collect()
}
