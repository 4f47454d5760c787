//! A cache of the few things that were last used.

use std::sync::{Arc, Mutex};

use elbowroom_model::locked;

use crate::Result;

/// The most recently used is last.
pub(crate) struct Recent<K, V, const KEPT: usize>(Mutex<Vec<(K, Arc<V>)>>);

impl<K, V, const KEPT: usize> Default for Recent<K, V, KEPT> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, V, const KEPT: usize> Recent<K, V, KEPT> {
    /// It builds without the lock, so that queries about other things do not wait.
    pub(crate) fn get(&self, key: K, build: impl FnOnce() -> Result<V>) -> Result<Arc<V>> {
        let known =
            locked(&self.0).iter().find(|entry| entry.0 == key).map(|entry| Arc::clone(&entry.1));
        let value = known.map_or_else(|| build().map(Arc::new), Ok)?;
        let mut entries = locked(&self.0);
        entries.retain(|entry| entry.0 != key);
        if entries.len() == KEPT {
            entries.remove(0);
        }
        entries.push((key, Arc::clone(&value)));
        Ok(value)
    }
}
