//! Reading stored files, whether they are published yet or not.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use bytes::Bytes;
use elbowroom_model::{Error, Result};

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

pub(crate) fn damaged(path: &Path, cause: impl Display) -> Error {
    Error::in_file(
        path,
        format!(
            "the snapshot is damaged ({cause}); go back to an earlier one with `elbowroom restore`, \
             or rebuild it with `elbowroom run --full`"
        ),
    )
}
