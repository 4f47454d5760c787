//! Reading stored files, whether they are published yet or not.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use bytes::Bytes;
use elbowroom_model::spelling::command;
use elbowroom_model::{Error, Failure, Result};

use crate::StoredFile;
use crate::tables::{RowGroups, Rows};

/// The files of a snapshot or of a draft, by their paths inside it.
pub trait StoredFiles {
    /// The names that start with `prefix`, in order.
    fn names(&self, prefix: &str) -> Vec<String>;

    fn path(&self, name: &str) -> PathBuf;

    /// A file's contents, checked against its checksum.
    fn read(&self, name: &str) -> Result<Bytes>;

    /// Checks a file without keeping it in memory.
    fn verify(&self, name: &str) -> Result<()>;

    /// The names of a table's files, in order.
    fn parts(&self, table: &str) -> Vec<String> {
        self.names(&format!("{table}/"))
    }

    /// The named columns of a Parquet file; all of them if none is named.
    fn rows(&self, name: &str, columns: &[&str]) -> Result<Rows> {
        let groups = self.row_groups(name)?;
        groups.rows(groups.all(), columns)
    }

    fn row_groups(&self, name: &str) -> Result<RowGroups> {
        RowGroups::new(self.read(name)?, self.path(name))
    }
}

pub(crate) fn names_starting(files: &BTreeMap<String, StoredFile>, prefix: &str) -> Vec<String> {
    let from_prefix = files.range(prefix.to_owned()..).map(|(name, _)| name);
    from_prefix.take_while(|name| name.starts_with(prefix)).cloned().collect()
}

/// The files that are in a folder, named as a manifest names them.
pub(crate) fn names_under(folder: &Path) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            names.extend(names_under(&entry.path()).iter().map(|inner| format!("{name}/{inner}")));
        } else {
            names.insert(name);
        }
    }
    names
}

const DAMAGED: &str = "the snapshot is damaged";

pub(crate) fn damaged(path: &Path, cause: impl Display) -> Error {
    Error::in_file(path, format!("{DAMAGED} ({cause}); {} mends it", command("run", &["verify"])))
        .of_kind(Failure::Snapshot)
}

/// A file that cannot be opened may be sound, so only one that is not there counts as damaged.
pub(crate) fn unreadable(path: &Path, cause: io::Error) -> Error {
    match cause.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => damaged(path, "the file is missing"),
        _ => Error::in_file(path, cause),
    }
}

/// Whether an error is about a stored file that is not as it was written.
pub fn is_damage(error: &Error) -> bool {
    error.to_string().contains(DAMAGED)
}
