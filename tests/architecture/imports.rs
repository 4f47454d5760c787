//! Which files of a crate depend on which.
//!
//! A file depends on another when it names an item that the other defines. Re-exports are followed
//! to the definition, and neither they nor `mod` lines are dependencies themselves. Types are not
//! inferred, so calling a method is no dependency on the file of its `impl`.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use super::source::{self, Modules, Path};

pub(crate) struct Imports {
    modules: Modules,
    /// The names that the first file takes from the second.
    ties: BTreeMap<(String, String), BTreeSet<String>>,
}

impl Imports {
    /// `text_of` gives the text of a file under `src`, if there is such a file.
    pub(crate) fn read(text_of: impl Fn(&str) -> Option<String>) -> Self {
        let modules = source::read(&text_of);
        let mut ties = BTreeMap::<_, BTreeSet<_>>::new();
        let mut resolver = Resolver { modules: &modules, open: Vec::new() };
        for (at, module) in &modules {
            for path in &module.named {
                if let Some(Target::Item { file, name }) = resolver.path(at, path, Want::Item)
                    && file != module.file
                {
                    ties.entry((module.file.clone(), file)).or_default().insert(name);
                }
            }
        }
        Self { modules, ties }
    }

    /// For each set of files that all depend on each other, the ties among them.
    pub(crate) fn circles(&self) -> Vec<Vec<String>> {
        let edges = self.ties.keys().map(|(from, to)| (from.as_str(), to.as_str()));
        let sets = tarjan_scc(&DiGraphMap::<_, ()>::from_edges(edges));
        let circles = sets.iter().filter(|files| files.len() > 1);
        circles
            .map(|files| self.ties_where(|from, to| files.contains(&from) && files.contains(&to)))
            .collect()
    }

    /// The ties from a top-level module to one whose `mod` line comes later in `lib.rs`.
    pub(crate) fn uses_of_later_modules(&self) -> Vec<String> {
        let order = &self.modules[&Path::new()].children;
        let rank = |file: &str| {
            order.iter().position(|name| file.split(['/', '.']).next() == Some(name.as_str()))
        };
        self.ties_where(|from, to| rank(from).zip(rank(to)).is_some_and(|(from, to)| from < to))
    }

    fn ties_where(&self, is_wanted: impl Fn(&str, &str) -> bool) -> Vec<String> {
        let ties = self.ties.iter().filter(|((from, to), _)| is_wanted(from, to));
        ties.map(|((from, to), names)| {
            format!("{from} -> {to}: {}", Vec::from_iter(names.iter().cloned()).join(", "))
        })
        .collect()
    }
}

enum Target {
    Module(Path),
    Item { file: String, name: String },
    OtherCrate,
}

/// Which is meant where a module and a function share a name.
#[derive(Clone, Copy, PartialEq)]
enum Want {
    Module,
    Item,
}

struct Resolver<'a> {
    modules: &'a Modules,
    /// The look-ups under way. `use glob::glob`, or two globs, would otherwise never end.
    open: Vec<(Path, String, Want)>,
}

impl Resolver<'_> {
    /// What `path` means in the module `at`. `None` if it starts with a name that the crate does not
    /// give it, such as a variable's.
    fn path(&mut self, at: &Path, path: &[String], want: Want) -> Option<Target> {
        let (last, before) = path.split_last()?;
        if before.is_empty() {
            return self.name(at, last, want);
        }
        match self.path(at, before, Want::Module)? {
            // What a module has without defining or importing it, a macro has defined there.
            Target::Module(module) => {
                Some(self.name(&module, last, want).unwrap_or_else(|| self.item(&module, last)))
            }
            owner => Some(owner),
        }
    }

    fn name(&mut self, at: &Path, name: &str, want: Want) -> Option<Target> {
        match name {
            "crate" => return Some(Target::Module(Path::new())),
            "self" => return Some(Target::Module(at.clone())),
            "super" => return Some(Target::Module(at.split_last()?.1.to_vec())),
            _ => {}
        }
        let look_up = (at.clone(), name.to_owned(), want);
        if self.open.contains(&look_up) {
            return None;
        }
        self.open.push(look_up);
        let target = self.declared(at, name, want).or_else(|| self.through_globs(at, name, want));
        self.open.pop();
        target
    }

    fn declared(&mut self, at: &Path, name: &str, want: Want) -> Option<Target> {
        let module = &self.modules[at];
        let mut meanings = Vec::new();
        if module.children.iter().any(|child| child == name) {
            meanings.push(Target::Module([at.as_slice(), &[name.to_owned()]].concat()));
        }
        if module.defined.contains(name) {
            meanings.push(self.item(at, name));
        }
        for (_, path) in module.imported.iter().filter(|(bound, _)| bound == name) {
            meanings.push(self.path(at, path, want).unwrap_or(Target::OtherCrate));
        }
        let is_wanted = |target: &Target| match target {
            Target::Module(_) => want == Want::Module,
            Target::Item { .. } => want == Want::Item,
            Target::OtherCrate => false,
        };
        meanings.into_iter().min_by_key(|target| !is_wanted(target))
    }

    fn through_globs(&mut self, at: &Path, name: &str, want: Want) -> Option<Target> {
        self.modules[at].globs.iter().find_map(|glob| match self.path(at, glob, Want::Module)? {
            Target::Module(module) => self.name(&module, name, want),
            _ => None,
        })
    }

    fn item(&self, at: &Path, name: &str) -> Target {
        Target::Item { file: self.modules[at].file.clone(), name: name.to_owned() }
    }
}

/// A crate from lines of the form `file: source`.
fn made_up(files: &str) -> Imports {
    Imports::read(|file| {
        let text = files.lines().find_map(|line| line.trim().strip_prefix(file)?.strip_prefix(':'));
        text.map(str::to_owned)
    })
}

#[test]
fn a_circle_is_found_however_its_names_are_reached() {
    for use_of_b in [
        "use crate::b::B;",
        "use crate::Renamed;",
        "use super::Private as _;",
        "use super::*; fn f(_: Renamed) {}",
        "use crate::b::{self}; fn f() { b::B::new(); }",
        "fn f() { println!(\"{}\", [crate::b::B::new()].len()); }",
        "mod inline { fn f(_: Vec<super::super::b::B>) {} }",
    ] {
        let imports = made_up(&format!(
            "lib.rs: mod a; mod b; mod c; pub use b::B as Renamed; use b::B as Private;
             a.rs: pub struct A; {use_of_b}
             b.rs: pub struct B(crate::c::C);
             c.rs: use glob::glob; define!(C); fn f(_: super::a::A) {{ glob(); }}"
        ));
        let circle = ["a.rs -> b.rs: B", "b.rs -> c.rs: C", "c.rs -> a.rs: A"];
        assert_eq!(imports.circles(), [circle], "{use_of_b}");
    }
}

#[test]
fn a_child_may_use_its_parent_only_if_the_parent_does_not_use_it() {
    let circles = |parent: &str| {
        let files = format!(
            "lib.rs: mod a;
             a/mod.rs: mod run; pub use run::run; pub struct Options; {parent}
             a/run.rs: pub fn run(_: super::Options) {{}}"
        );
        made_up(&files).circles()
    };
    let circle = ["a/mod.rs -> a/run.rs: run", "a/run.rs -> a/mod.rs: Options"];
    assert_eq!(circles("fn f() { run(Options) }"), [circle]);
    assert_eq!(circles("fn f() { run::run(Options) }"), [circle]);
    assert!(circles("").is_empty());
    assert!(circles("#[cfg(test)] mod tests { use super::run; }").is_empty());
    assert!(circles("fn f(x: X) { assert!(x.run()) }").is_empty());
}

#[test]
fn a_use_of_a_later_module_is_found() {
    let imports = made_up(
        "lib.rs: mod records; mod cards; mod loads; fn f(_: loads::Load) {}
         records.rs: pub struct Tap;
         cards/mod.rs: mod parties;
         cards/parties.rs: use crate::{loads::Load, records::Tap};
         loads.rs: pub struct Load(crate::records::Tap);",
    );
    assert_eq!(imports.uses_of_later_modules(), ["cards/parties.rs -> loads.rs: Load"]);
}
