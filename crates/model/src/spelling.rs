//! How a message names an option or a command, so that its reader can type it.
//!
//! A message is spelt as it is made, for the caller that the thread works for. Nothing is rewritten
//! afterwards, so a file name or a cell that looks like a flag is quoted as it is.

use std::cell::Cell;

/// A way to write the names of options, which are given here as `zone_id`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Spelling {
    /// `--zone-id`, for the command line.
    #[default]
    Flags,
    /// `zone_id=`, for Python.
    Keywords,
    /// `zone_id`, for a query string.
    Parameters,
}

thread_local!(static CURRENT: Cell<Spelling> = const { Cell::new(Spelling::Flags) });

impl Spelling {
    /// That of the caller which this thread works for.
    pub fn current() -> Self {
        CURRENT.get()
    }

    pub(crate) fn adopt(self) {
        CURRENT.set(self);
    }

    /// What `make` gives in this spelling, whoever the caller is. It is for text that is stored.
    pub fn apply<T>(self, make: impl FnOnce() -> T) -> T {
        let callers = CURRENT.replace(self);
        let made = make();
        CURRENT.set(callers);
        made
    }

    pub fn option(self, name: &str) -> String {
        match (self, name) {
            (Self::Flags, _) => format!("--{}", name.replace('_', "-")),
            // Python keeps the word for itself.
            (Self::Keywords, "from") => "from_=".to_owned(),
            (Self::Keywords, _) => format!("{name}="),
            (Self::Parameters, _) => name.to_owned(),
        }
    }
}

/// An option that takes a value: `--zone-id`, or `zone_id=`.
pub fn option(name: &str) -> String {
    Spelling::current().option(name)
}

/// An option that is turned on: `--drop-missing`, or `drop_missing=True`.
pub fn switch(name: &str) -> String {
    match Spelling::current() {
        Spelling::Keywords => option(name) + "True",
        _ => option(name),
    }
}

/// A command with some switches, in backticks: `elbowroom run --full`, or `run(full=True)`.
/// It is only for the commands that Python has too.
pub fn command(name: &str, switches: &[&str]) -> String {
    let switches = Vec::from_iter(switches.iter().map(|name| switch(name)));
    match Spelling::current() {
        Spelling::Keywords => format!("`{name}({})`", switches.join(", ")),
        _ if switches.is_empty() => format!("`elbowroom {name}`"),
        _ => format!("`elbowroom {name} {}`", switches.join(" ")),
    }
}

/// An option that takes paths by their names: `--gtfs NAME=FEED`, or `gtfs={NAME: FEED}`.
pub fn named_path(name: &str, path: &str) -> String {
    match Spelling::current() {
        Spelling::Keywords => format!("{}{{NAME: {path}}}", option(name)),
        _ => format!("{} NAME={path}", option(name)),
    }
}
