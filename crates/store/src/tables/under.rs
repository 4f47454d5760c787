//! The routing tables of another version of the feed, which lie under a root of their own.

use std::path::PathBuf;

use bytes::Bytes;
use elbowroom_model::Result;

use crate::StoredFiles;

/// The files under a root, by the names that the published ones have.
pub struct Under<'a, S> {
    pub stored: &'a S,
    /// Empty for the published tables, or a folder in [`super::ROUTING_FOLDER`] that ends in `/`.
    pub root: &'a str,
}

impl<S> Under<'_, S> {
    fn full_name(&self, name: &str) -> String {
        format!("{}{name}", self.root)
    }
}

impl<S: StoredFiles> StoredFiles for Under<'_, S> {
    fn names(&self, prefix: &str) -> Vec<String> {
        let names = self.stored.names(&self.full_name(prefix)).into_iter();
        names.map(|mut name| name.split_off(self.root.len())).collect()
    }

    fn path(&self, name: &str) -> PathBuf {
        self.stored.path(&self.full_name(name))
    }

    fn read(&self, name: &str) -> Result<Bytes> {
        self.stored.read(&self.full_name(name))
    }

    fn verify(&self, name: &str) -> Result<()> {
        self.stored.verify(&self.full_name(name))
    }
}
