//! Reads a crate's source into what each module defines, imports and names. Code under
//! `#[cfg(test)]` is left out.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, ImplItem, Item, ItemMod, UseTree, Visibility};

/// The segments of a path, such as `["crate", "table", "Row"]`.
pub(crate) type Path = Vec<String>;

/// Each module by its path from the crate's root, whose own path is empty.
pub(crate) type Modules = BTreeMap<Path, Module>;

#[derive(Default)]
pub(crate) struct Module {
    /// Relative to `src`. An inline module has the file of its parent.
    pub file: String,
    /// In the order of the `mod` lines.
    pub children: Vec<String>,
    pub defined: BTreeSet<String>,
    /// Each name that a `use` binds, with the path that it stands for.
    pub imported: Vec<(String, Path)>,
    /// What comes before the star in each `use path::*`.
    pub globs: Vec<Path>,
    /// The paths in the code and in private `use` lines.
    pub named: BTreeSet<Path>,
}

/// The modules under `lib.rs`. `text_of` gives a file's text, if there is such a file.
pub(crate) fn read(text_of: &dyn Fn(&str) -> Option<String>) -> Modules {
    let mut reader = Reader { text_of, modules: Modules::new(), current: Path::new() };
    reader.read_file(&["lib.rs".to_owned()]);
    reader.modules
}

struct Reader<'a> {
    text_of: &'a dyn Fn(&str) -> Option<String>,
    modules: Modules,
    current: Path,
}

impl Reader<'_> {
    fn module(&mut self) -> &mut Module {
        self.modules.entry(self.current.clone()).or_default()
    }

    fn read_file(&mut self, candidates: &[String]) {
        let found = candidates.iter().find_map(|file| Some((file, (self.text_of)(file)?)));
        let (file, text) = found.unwrap_or_else(|| panic!("none of {candidates:?} exists"));
        self.module().file = file.clone();
        self.visit_file(&syn::parse_file(&text).unwrap_or_else(|error| panic!("{file}: {error}")));
    }

    fn read_child(&mut self, child: &ItemMod) {
        let file = self.module().file.clone();
        self.module().children.push(child.ident.to_string());
        self.current.push(child.ident.to_string());
        if child.content.is_some() {
            self.module().file = file;
            visit::visit_item_mod(self, child);
        } else {
            let stem = self.current.join("/");
            self.read_file(&[format!("{stem}.rs"), format!("{stem}/mod.rs")]);
        }
        self.current.pop();
    }

    fn read_use(&mut self, tree: &UseTree, mut path: Path, is_private: bool) {
        let (item, alias) = match tree {
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
            UseTree::Glob(_) => return self.module().globs.push(path),
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.read_use(&step.tree, path, is_private);
            }
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.read_use(tree, path.clone(), is_private);
                }
                return;
            }
        };
        if item != "self" {
            path.push(item.to_string());
        }
        if is_private {
            self.module().named.insert(path.clone());
        }
        let name = alias.unwrap_or_else(|| path[path.len() - 1].clone());
        self.module().imported.push((name, path));
    }

    /// A macro's arguments have no grammar, so any `a::b::c` among them is taken for a path. A word
    /// after a single dot is a field or a method.
    fn read_tokens(&mut self, tokens: TokenStream) {
        let mut paths = Vec::<Path>::new();
        let mut punctuation = String::new();
        for token in tokens {
            match token {
                TokenTree::Punct(mark) => {
                    punctuation.push(mark.as_char());
                    continue;
                }
                TokenTree::Ident(word) => match (punctuation.as_str(), paths.last_mut()) {
                    ("::", Some(path)) => path.push(word.to_string()),
                    ("." | "?.", _) => {}
                    _ => paths.push(vec![word.to_string()]),
                },
                TokenTree::Group(group) => self.read_tokens(group.stream()),
                TokenTree::Literal(_) => {}
            }
            punctuation.clear();
        }
        self.module().named.extend(paths);
    }
}

impl Visit<'_> for Reader<'_> {
    fn visit_item(&mut self, item: &Item) {
        let (attributes, name) = attributes_and_name(item);
        if is_for_tests(attributes) {
            return;
        }
        self.module().defined.extend(name.map(ToString::to_string));
        match item {
            Item::Mod(child) => self.read_child(child),
            Item::Use(line) => {
                self.read_use(&line.tree, Path::new(), matches!(line.vis, Visibility::Inherited));
            }
            _ => visit::visit_item(self, item),
        }
    }

    fn visit_impl_item(&mut self, item: &ImplItem) {
        if !matches!(item, ImplItem::Fn(method) if is_for_tests(&method.attrs)) {
            visit::visit_impl_item(self, item);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let segments = path.segments.iter().map(|segment| segment.ident.to_string());
        self.module().named.insert(segments.collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.read_tokens(call.tokens.clone());
    }
}

fn attributes_and_name(item: &Item) -> (&[Attribute], Option<&syn::Ident>) {
    match item {
        Item::Const(item) => (&item.attrs, Some(&item.ident)),
        Item::Enum(item) => (&item.attrs, Some(&item.ident)),
        Item::Fn(item) => (&item.attrs, Some(&item.sig.ident)),
        Item::Macro(item) => (&item.attrs, item.ident.as_ref()),
        Item::Static(item) => (&item.attrs, Some(&item.ident)),
        Item::Struct(item) => (&item.attrs, Some(&item.ident)),
        Item::Trait(item) => (&item.attrs, Some(&item.ident)),
        Item::Type(item) => (&item.attrs, Some(&item.ident)),
        Item::Impl(item) => (&item.attrs, None),
        Item::Mod(item) => (&item.attrs, None),
        Item::Use(item) => (&item.attrs, None),
        _ => (&[], None),
    }
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    let mut lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    lists.any(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}
