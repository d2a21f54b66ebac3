//! Reads, from each module's source, the names that it has and the paths that it mentions.

use std::collections::BTreeMap;

use proc_macro2::{Spacing, TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, Ident, ImplItem, Item, UseTree, Visibility};

/// The segments of a path. A module goes by its path from the crate's root.
pub type Path = Vec<String>;

pub enum Binding {
    Item(String),
    Import(String, Path),
    Glob(Path),
    /// A word handed to a macro that stands among the items, and so may define it.
    MacroWord(String),
}

pub struct Name {
    pub binding: Binding,
    pub is_private: bool,
}

#[derive(Default)]
pub struct Module {
    /// From `src/`.
    pub file: String,
    pub names: Vec<Name>,
    /// The paths in its code and in its private `use` lines.
    pub mentions: Vec<Path>,
    pub reexports: Vec<Path>,
}

pub type Modules = BTreeMap<Path, Module>;

fn is_test_only(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|it| it.path().is_ident("cfg") && it.parse_args::<Ident>().is_ok_and(|word| word == "test"))
}

fn module_path(file: &str) -> Path {
    let stem = file.trim_end_matches(".rs").trim_end_matches("/mod");
    if stem == "lib" { Path::new() } else { stem.split('/').map(str::to_owned).collect() }
}

fn joined(path: &[String], last: &Ident) -> Path {
    path.iter().cloned().chain([last.to_string()]).collect()
}

/// A macro's input has no grammar, so any words joined by `::` count as a path.
fn paths_among(tokens: TokenStream, paths: &mut Vec<Path>) {
    let mut path = Path::new();
    let mut colons = 0;
    for token in tokens {
        match token {
            TokenTree::Punct(mark) if mark.as_char() == ':' && (colons == 1 || mark.spacing() == Spacing::Joint) => {
                colons += 1;
                continue;
            }
            TokenTree::Ident(word) if colons == 2 => path.push(word.to_string()),
            TokenTree::Ident(word) => paths.push(std::mem::replace(&mut path, vec![word.to_string()])),
            TokenTree::Group(group) => paths_among(group.stream(), paths),
            _ => paths.push(std::mem::take(&mut path)),
        }
        colons = 0;
    }
    paths.push(path);
    paths.retain(|path| !path.is_empty());
}

struct Scanner<'a> {
    modules: &'a mut Modules,
    test_modules: &'a mut Vec<Path>,
    file: &'a str,
    path: Path,
}

impl Scanner<'_> {
    fn module(&mut self) -> &mut Module {
        let file = self.file;
        self.modules.entry(self.path.clone()).or_insert_with(|| Module { file: file.to_owned(), ..Module::default() })
    }

    fn bind(&mut self, binding: Binding, visibility: &Visibility) {
        self.module().names.push(Name { binding, is_private: matches!(visibility, Visibility::Inherited) });
    }

    fn import(&mut self, prefix: &[String], tree: &UseTree, visibility: &Visibility) {
        let target = |last: &Ident| if last == "self" { prefix.to_vec() } else { joined(prefix, last) };
        let (name, path) = match tree {
            UseTree::Path(step) => return self.import(&joined(prefix, &step.ident), &step.tree, visibility),
            UseTree::Group(group) => return group.items.iter().for_each(|tree| self.import(prefix, tree, visibility)),
            UseTree::Name(it) => (target(&it.ident).pop(), target(&it.ident)),
            UseTree::Rename(it) => (Some(it.rename.to_string()), target(&it.ident)),
            UseTree::Glob(_) => (None, prefix.to_vec()),
        };
        match visibility {
            Visibility::Inherited => self.module().mentions.push(path.clone()),
            _ => self.module().reexports.push(path.clone()),
        }
        let binding = match name {
            Some(name) => Binding::Import(name, path),
            None => Binding::Glob(path),
        };
        self.bind(binding, visibility);
    }

    fn items(&mut self, items: &[Item]) {
        self.module();
        for item in items {
            let (attributes, defined) = parts(item);
            if is_test_only(attributes) {
                if let Item::Mod(module) = item {
                    self.test_modules.push(joined(&self.path, &module.ident));
                }
                continue;
            }
            if let Some((name, visibility)) = defined {
                self.bind(Binding::Item(name.to_string()), visibility);
            }
            if let Item::Macro(call) = item {
                let mut words = Vec::new();
                paths_among(call.mac.tokens.clone(), &mut words);
                let words = words.into_iter().filter(|path| path.len() == 1).flatten();
                let bindings = words
                    .map(Binding::MacroWord)
                    .chain(call.ident.as_ref().map(|name| Binding::Item(name.to_string())));
                let names = bindings.map(|binding| Name { binding, is_private: false });
                self.module().names.extend(names);
            }
            self.visit_item(item);
        }
    }
}

/// An item's attributes, and the name that it defines.
fn parts(item: &Item) -> (&[Attribute], Option<(&Ident, &Visibility)>) {
    match item {
        Item::Const(it) => (&it.attrs, Some((&it.ident, &it.vis))),
        Item::Enum(it) => (&it.attrs, Some((&it.ident, &it.vis))),
        Item::Fn(it) => (&it.attrs, Some((&it.sig.ident, &it.vis))),
        Item::Static(it) => (&it.attrs, Some((&it.ident, &it.vis))),
        Item::Struct(it) => (&it.attrs, Some((&it.ident, &it.vis))),
        Item::Trait(it) => (&it.attrs, Some((&it.ident, &it.vis))),
        Item::Type(it) => (&it.attrs, Some((&it.ident, &it.vis))),
        Item::Union(it) => (&it.attrs, Some((&it.ident, &it.vis))),
        Item::Impl(it) => (&it.attrs, None),
        Item::Macro(it) => (&it.attrs, None),
        Item::Mod(it) => (&it.attrs, None),
        Item::Use(it) => (&it.attrs, None),
        _ => (&[], None),
    }
}

impl Visit<'_> for Scanner<'_> {
    fn visit_item(&mut self, item: &Item) {
        match item {
            _ if is_test_only(parts(item).0) => {}
            // One inside a function counts for its whole module.
            Item::Use(line) => self.import(&[], &line.tree, &line.vis),
            Item::Mod(syn::ItemMod { ident, content: Some((_, items)), .. }) => {
                self.path.push(ident.to_string());
                self.items(items);
                self.path.pop();
            }
            _ => visit::visit_item(self, item),
        }
    }

    fn visit_impl_item(&mut self, item: &ImplItem) {
        match item {
            ImplItem::Fn(it) if is_test_only(&it.attrs) => {}
            ImplItem::Const(it) if is_test_only(&it.attrs) => {}
            _ => visit::visit_impl_item(self, item),
        }
    }

    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        self.module().mentions.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        paths_among(call.tokens.clone(), &mut self.module().mentions);
    }
}

/// `sources` are pairs of a file's path from `src/` and its text. Tests are left out.
pub fn scan(sources: &[(impl AsRef<str>, impl AsRef<str>)]) -> Modules {
    let mut modules = Modules::new();
    let mut test_modules = vec![module_path("testing.rs")];
    for (file, text) in sources {
        let (file, path) = (file.as_ref(), module_path(file.as_ref()));
        if path.iter().any(|segment| segment == "tests") {
            continue;
        }
        let parsed = syn::parse_file(text.as_ref()).unwrap_or_else(|error| panic!("{file}: {error}"));
        Scanner { modules: &mut modules, test_modules: &mut test_modules, file, path }.items(&parsed.items);
    }
    modules.retain(|path, _| !test_modules.iter().any(|test| path.starts_with(test)));
    modules
}
