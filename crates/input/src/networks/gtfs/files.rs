//! Finds a feed's files, wherever in its zip or folder they are.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use elbowroom_model::{Error, Result};

use crate::cells::{shown, some_of};
use crate::table::{Dialect, Named, NamedRow, Origin, entries_of, zip_members};

pub(super) struct Files<'a> {
    path: &'a Path,
    dialect: &'a Dialect,
    /// By name in lower case, such as `stops.txt`.
    origins: BTreeMap<String, Origin>,
    pub warnings: Vec<String>,
}

impl<'a> Files<'a> {
    pub(super) fn open(path: &'a Path, dialect: &'a Dialect) -> Result<Self> {
        let mut folders: BTreeMap<String, BTreeMap<String, Origin>> = BTreeMap::new();
        for (name, origin) in list(path)? {
            let (folder, name) = name.rsplit_once('/').unwrap_or(("", &name));
            let name = name.to_lowercase();
            let files = folders.entry(folder.to_owned()).or_default();
            // Spreadsheets save a feed's tables as `.csv`, and people gzip the large ones.
            match name.split_once('.') {
                Some((_, "txt") | ("locations", "geojson")) => _ = files.insert(name, origin),
                Some((stem, "csv" | "txt.gz" | "txt.csv")) => {
                    files.entry(format!("{stem}.txt")).or_insert(origin);
                }
                _ => {}
            }
        }
        folders.retain(|_, files| files.contains_key("stops.txt"));
        if folders.len() > 1 && !folders.contains_key("") {
            let names = some_of(folders.keys().map(|name| shown(name)), 5);
            return Err(Error::in_file(path, format!("it holds several feeds: {names}. Name one")));
        }
        let missing = || Error::in_file(path, "it is not a GTFS feed: it has no stops.txt");
        let origins = folders.into_values().next().ok_or_else(missing)?;
        Ok(Self { path, dialect, origins, warnings: Vec::new() })
    }

    pub(super) fn origins(&self) -> &BTreeMap<String, Origin> {
        &self.origins
    }

    pub(super) fn label(&self, name: &str) -> PathBuf {
        self.origins.get(name).map_or_else(|| self.path.join(name), Origin::label)
    }

    pub(super) fn warn(&mut self, name: &str, text: impl Display) {
        self.warnings.push(format!("{}: {text}", self.label(name).display()));
    }

    pub(super) fn read(
        &mut self,
        name: &str,
        table: Named,
        visit: impl FnMut(&NamedRow<'_>) -> Result<()>,
    ) -> Result<()> {
        if !self.origins.contains_key(name) {
            return Err(Error::in_file(self.path, format!("the GTFS feed has no {name}")));
        }
        self.read_if_present(name, table, visit)
    }

    pub(super) fn read_if_present(
        &mut self,
        name: &str,
        table: Named,
        visit: impl FnMut(&NamedRow<'_>) -> Result<()>,
    ) -> Result<()> {
        if let Some(origin) = self.origins.get(name) {
            self.warnings.extend(table.of_feed().each_row(origin, self.dialect, visit)?);
        }
        Ok(())
    }
}

/// The files of a zip, or of a folder and the folders in it.
fn list(path: &Path) -> Result<Vec<(String, Origin)>> {
    if !path.is_dir() {
        let member = |(name, index): (String, usize)| {
            (name.clone(), Origin::Member { zip: path.to_owned(), index, name })
        };
        return Ok(zip_members(path)?.into_iter().map(member).collect());
    }
    let mut files = Vec::new();
    for (name, entry) in entries_of(path)? {
        // An unreadable folder beside the feed's files does not matter.
        let inside = entries_of(&entry).unwrap_or_default().into_iter();
        files.extend(inside.map(|(file, path)| (format!("{name}/{file}"), Origin::File(path))));
        files.push((name, Origin::File(entry)));
    }
    Ok(files)
}
