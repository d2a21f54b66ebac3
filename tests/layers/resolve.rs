//! Follows each path, through any re-exports, to the file that defines what it names.

use std::collections::{BTreeMap, BTreeSet};

use crate::scan::{Binding, Modules, Path};

/// What one file needs.
#[derive(Default)]
pub struct Needs {
    /// Each other file, with one path that leads to it.
    pub files: BTreeMap<String, String>,
    pub crates: BTreeSet<String>,
    /// Paths into this crate that lead nowhere. They would hide an import from every rule.
    pub lost: BTreeSet<String>,
}

pub type Imports = BTreeMap<String, Needs>;

enum Target {
    Module(Path),
    Item { file: String },
    Crate(String),
}

/// A function may share its module's name, as `files::open` does. Only a module can have a path go on from it.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Inner,
    Last,
}

struct Resolver<'a> {
    modules: &'a Modules,
    /// The look-ups under way, since globs may lead back to where they began.
    open: Vec<(Path, String, Position)>,
}

impl Resolver<'_> {
    fn resolve(&mut self, from: &Path, path: &[String], end: Position) -> Option<Target> {
        let mut target = Target::Module(from.clone());
        for (index, name) in path.iter().enumerate() {
            let Target::Module(module) = &target else { break };
            let position = if index + 1 == path.len() { end } else { Position::Inner };
            target = match name.as_str() {
                "crate" => Target::Module(Path::new()),
                "self" => continue,
                "super" => Target::Module(module.split_last()?.1.to_vec()),
                _ => match self.look_up(from, module, name, position) {
                    None if index == 0 && position == Position::Inner => Target::Crate(name.clone()),
                    found => found?,
                },
            };
        }
        Some(target)
    }

    fn look_up(&mut self, from: &Path, module: &Path, name: &str, position: Position) -> Option<Target> {
        let child: Path = module.iter().cloned().chain([name.to_owned()]).collect();
        let child = self.modules.keys().any(|known| known.starts_with(&child)).then_some(Target::Module(child));
        let key = (module.clone(), name.to_owned(), position);
        if self.open.contains(&key) || (child.is_some() && position == Position::Inner) {
            return child;
        }
        self.open.push(key);
        let bound = self.bound(from, module, name, position);
        self.open.pop();
        bound.or(child)
    }

    /// In the order in which names shadow each other.
    fn bound(&mut self, from: &Path, module: &Path, name: &str, position: Position) -> Option<Target> {
        let known = self.modules.get(module)?;
        let in_sight =
            || known.names.iter().filter(|it| !it.is_private || from.starts_with(module)).map(|it| &it.binding);
        let own = || Target::Item { file: known.file.clone() };
        for binding in in_sight() {
            match binding {
                Binding::Item(item) if item == name => return Some(own()),
                Binding::Import(alias, path) if alias == name => return self.resolve(module, path, position),
                _ => {}
            }
        }
        for binding in in_sight() {
            if let Binding::Glob(path) = binding
                && let Some(Target::Module(source)) = self.resolve(module, path, Position::Inner)
                && let Some(found) = self.look_up(module, &source, name, position)
            {
                return Some(found);
            }
        }
        in_sight().any(|binding| matches!(binding, Binding::MacroWord(word) if word == name)).then(own)
    }
}

/// Naming a module is no import, and neither is a re-export: only the use of an item is.
pub fn imports(modules: &Modules) -> Imports {
    let mut imports = Imports::new();
    let mut resolver = Resolver { modules, open: Vec::new() };
    for (from, module) in modules {
        let needs = imports.entry(module.file.clone()).or_default();
        for path in module.mentions.iter().collect::<BTreeSet<_>>() {
            match resolver.resolve(from, path, Position::Last) {
                Some(Target::Item { file }) if file != module.file => {
                    needs.files.entry(file).or_insert_with(|| path.join("::"));
                }
                Some(Target::Crate(name)) => needs.crates.extend([name]),
                None if path.len() > 1 => needs.lost.extend([path.join("::")]),
                _ => {}
            }
        }
        for path in &module.reexports {
            if let Some(Target::Crate(name)) = resolver.resolve(from, path, Position::Last) {
                needs.crates.insert(name);
            }
        }
    }
    imports
}
