//! Which files of a crate each file imports from, with re-exports followed to where a name is declared.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Item, UseTree, Visibility};

/// The path of a module or an item from the root of its crate, such as `["eval", "context"]`.
type ItemPath = Vec<String>;

/// For each file, by the path of its module, the files that it imports from. The root is `crate`.
pub type Imports = BTreeMap<String, BTreeSet<String>>;

#[derive(Default)]
struct File {
    declared: BTreeSet<String>,
    /// The names that its `use` items bring in, each with its path as it is written.
    named: BTreeMap<String, ItemPath>,
    globs: Vec<ItemPath>,
    /// Each path in its code and in its private `use` items. To pass a name on is not to depend on it.
    mentioned: BTreeSet<ItemPath>,
}

struct Crate(BTreeMap<ItemPath, File>);

pub fn imports_of(source: &Path) -> Imports {
    let mut files = Crate(BTreeMap::new());
    files.read_folder(source, &[]);

    let name = |module: &ItemPath| {
        if module.is_empty() {
            "crate".to_owned()
        } else {
            module.join("::")
        }
    };
    let mut imports = Imports::new();
    for (module, file) in &files.0 {
        let homes = file
            .mentioned
            .iter()
            .filter_map(|path| files.home_of(module, path, 0));
        let others = homes.filter(|home| home != module);
        imports.insert(name(module), others.map(|home| name(&home)).collect());
    }
    imports
}

/// The groups of files of which each imports from all the others, directly or not.
pub fn circles(imports: &Imports) -> BTreeSet<BTreeSet<&str>> {
    let reach: BTreeMap<_, _> = imports
        .keys()
        .map(|file| (file.as_str(), reached_from(file, imports)))
        .collect();

    let circle_of = |file| {
        reach[file]
            .iter()
            .copied()
            .filter(|other| reach[other].contains(file))
            .collect()
    };
    reach
        .keys()
        .copied()
        .map(circle_of)
        .filter(|circle: &BTreeSet<_>| !circle.is_empty())
        .collect()
}

fn reached_from<'a>(start: &str, imports: &'a Imports) -> BTreeSet<&'a str> {
    let mut reached = BTreeSet::new();
    let mut pending: Vec<_> = imports[start].iter().collect();

    while let Some(file) = pending.pop() {
        if reached.insert(file.as_str()) {
            pending.extend(&imports[file]);
        }
    }
    reached
}

impl Crate {
    fn read_folder(&mut self, folder: &Path, module: &[String]) {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
            let inner = [module, std::slice::from_ref(&stem)].concat();

            if path.is_dir() {
                self.read_folder(&path, &inner);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let module = if stem == "mod" || stem == "lib" {
                    module.to_vec()
                } else {
                    inner
                };
                self.0.insert(module, File::read(&path));
            }
        }
    }

    /// The file that declares what `path` names in `module`; none if that is in another crate, or is a whole module.
    fn home_of(&self, module: &[String], path: &[String], depth: usize) -> Option<ItemPath> {
        let (first, rest) = path.split_first().filter(|_| depth < 16)?;
        let file = self.0.get(module)?;
        let child = [module, std::slice::from_ref(first)].concat();
        let through = |written: &[String], more: &[String]| {
            self.home_of(module, &[written, more].concat(), depth + 1)
        };

        match first.as_str() {
            "crate" => self.home_of(&[], rest, depth),
            "super" => self.home_of(module.split_last()?.1, rest, depth),
            "self" => self.home_of(module, rest, depth),
            _ if !rest.is_empty() && self.0.contains_key(&child) => {
                self.home_of(&child, rest, depth)
            }
            _ if rest.is_empty() && file.declared.contains(first) => Some(module.to_vec()),
            _ if first.starts_with(char::is_uppercase) && file.declared.contains(first) => {
                Some(module.to_vec())
            }
            _ => match file.named.get(first) {
                Some(written) => through(written, rest),
                None if first.starts_with(char::is_uppercase) => {
                    file.globs.iter().find_map(|glob| through(glob, path))
                }
                None => None,
            },
        }
    }
}

impl File {
    fn read(path: &Path) -> Self {
        let text = fs::read_to_string(path).unwrap();
        let code = text.split("\n#[cfg(test)]\nmod tests").next().unwrap();

        let mut file = Self::default();
        for item in syn::parse_file(code).unwrap().items {
            file.add(item);
        }
        file
    }

    fn add(&mut self, item: Item) {
        let name = match &item {
            Item::Use(import) => {
                return self.add_use(
                    &import.tree,
                    Vec::new(),
                    matches!(import.vis, Visibility::Inherited),
                );
            }
            // Modules inside a file only gather re-exports, and the macros that we export expand in other crates.
            Item::Mod(_) => return,
            Item::Macro(call)
                if call
                    .attrs
                    .iter()
                    .any(|attribute| attribute.path().is_ident("macro_export")) =>
            {
                return;
            }

            Item::Const(item) => Some(&item.ident),
            Item::Enum(item) => Some(&item.ident),
            Item::Fn(item) => Some(&item.sig.ident),
            Item::Macro(item) => item.ident.as_ref(),
            Item::Static(item) => Some(&item.ident),
            Item::Struct(item) => Some(&item.ident),
            Item::Trait(item) => Some(&item.ident),
            Item::Type(item) => Some(&item.ident),
            _ => None,
        };

        self.declared.extend(name.map(ToString::to_string));
        self.add_paths(item.into_token_stream());
    }

    fn add_use(&mut self, tree: &UseTree, mut path: ItemPath, is_private: bool) {
        let (written, name) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(&step.tree, path, is_private);
            }
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.add_use(tree, path.clone(), is_private);
                }
                return;
            }
            UseTree::Glob(_) => return self.globs.push(path),
            UseTree::Name(name) => (&name.ident, &name.ident),
            UseTree::Rename(renaming) => (&renaming.ident, &renaming.rename),
        };

        if written != "self" {
            path.push(written.to_string());
        }
        let name = if name == "self" {
            path.last().unwrap().clone()
        } else {
            name.to_string()
        };

        if is_private {
            self.mentioned.insert(path.clone());
        }
        self.named.insert(name, path);
    }

    /// Notes each run of names between `::`, but for methods and fields, and for the code that `quote!` writes.
    fn add_paths(&mut self, tokens: TokenStream) {
        let mut path = ItemPath::new();
        let mut marks = String::new();

        for token in tokens {
            match token {
                TokenTree::Punct(mark) => marks.push(mark.as_char()),
                TokenTree::Ident(name) if marks == "::" && !path.is_empty() => {
                    path.push(name.to_string());
                    marks.clear();
                }
                other => {
                    let is_quoted = marks == "!" && path.last().is_some_and(|name| name == "quote");
                    self.mentioned.insert(std::mem::take(&mut path));

                    match other {
                        TokenTree::Ident(name) if !marks.ends_with('.') => {
                            path.push(name.to_string())
                        }
                        TokenTree::Group(group) if !is_quoted => self.add_paths(group.stream()),
                        _ => {}
                    }
                    marks.clear();
                }
            }
        }
        self.mentioned.insert(path);
    }
}
