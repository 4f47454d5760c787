//! Today's network, and the earlier ones that stored days ran on.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use elbowroom_infer::City;
use elbowroom_model::{Network, Result, Timetable, locked};
use elbowroom_store::{Draft, StoredFiles, tables};

use super::streets::{Extract, WALKS, read_walks};
use crate::state::{NETWORKS_FOLDER, State, fingerprint, network_folder};

/// Networks by their digest. Earlier ones are read when they are first needed.
pub(crate) struct Networks<'a, S> {
    stored: &'a S,
    pub current: Arc<City>,
    pub current_digest: String,
    earlier: Mutex<BTreeMap<String, Arc<City>>>,
}

impl<'a, 'b> Networks<'a, Draft<'b>> {
    /// Writes today's network, both as the public tables and for later runs.
    pub(super) fn store(
        draft: &'a Draft<'b>,
        network: Network,
        timetable: Option<Timetable>,
        streets: Option<&Extract>,
        state: &State,
    ) -> Result<Self> {
        let before = draft.names("");
        tables::write_network(draft, "", &network)?;
        tables::write_timetable(draft, "", &network, timetable.as_ref())?;
        let mut written = draft.names("");
        written.retain(|name| before.binary_search(name).is_err());
        let walks = streets.map(Extract::walks_name);
        let digest =
            fingerprint(&(Vec::from_iter(written.iter().map(|name| draft.stored(name))), &walks))?;
        let digest = match stored_as(draft, &digest, &walks, state)? {
            Some(stored) => stored,
            None => {
                for name in &written {
                    draft
                        .write(&format!("{}{name}", network_folder(&digest)), &draft.read(name)?)?;
                }
                digest
            }
        };
        if let Some(streets) = streets.filter(|_| walks_of(draft, &digest).is_none()) {
            streets.write_walks(draft, &network_folder(&digest), &network)?;
        }
        let city = City::new(network, timetable)
            .with_streets(read_walks(draft, &network_folder(&digest))?);
        Ok(Self::new(draft, city, digest))
    }

    pub(crate) fn drop_unused(&self, state: &State) -> Result<()> {
        // Walks on streets are worth keeping even if no day has used them yet.
        let current = walks_of(self.stored, &self.current_digest).map(|_| &self.current_digest);
        let used: BTreeSet<_> =
            state.days.values().map(|day| &day.network).chain(current).collect();
        let is_used =
            |name: &str| used.iter().any(|digest| name.starts_with(&network_folder(digest)));
        self.stored
            .names(NETWORKS_FOLDER)
            .iter()
            .filter(|name| !is_used(name))
            .try_for_each(|name| self.stored.remove(name))
    }
}

impl<'a, S: StoredFiles> Networks<'a, S> {
    /// Those of a published snapshot.
    pub(crate) fn read(stored: &'a S) -> Result<Self> {
        Ok(Self::new(stored, read_city(stored, "")?, String::new()))
    }

    fn new(stored: &'a S, current: City, current_digest: String) -> Self {
        Self { stored, current: Arc::new(current), current_digest, earlier: Mutex::default() }
    }

    pub(crate) fn has(&self, digest: &str) -> bool {
        digest == self.current_digest || !self.stored.names(&network_folder(digest)).is_empty()
    }

    /// What to call the version of one feed in a network.
    pub(crate) fn feed_version(&self, digest: &str, _feed: &str) -> Result<Option<String>> {
        Ok(Some(digest.to_owned()))
    }

    /// Today's stands in for one that is lost: the ids that the two share still mean the same.
    pub(crate) fn get(&self, digest: &str) -> Result<Arc<City>> {
        if digest == self.current_digest || !self.has(digest) {
            return Ok(self.current.clone());
        }
        let mut earlier = locked(&self.earlier);
        if !earlier.contains_key(digest) {
            earlier.insert(
                digest.to_owned(),
                Arc::new(read_city(self.stored, &network_folder(digest))?),
            );
        }
        Ok(earlier[digest].clone())
    }
}

/// The digest is of the files' bytes, and another release may encode the same network otherwise.
/// Returns the digest under which a stored day has today's network, if that is not `digest`.
fn stored_as(
    draft: &Draft,
    digest: &str,
    walks: &Option<String>,
    state: &State,
) -> Result<Option<String>> {
    let stored: BTreeSet<&str> = state.real_days().map(|(_, day)| day.network.as_str()).collect();
    if stored.is_empty() || stored.contains(digest) {
        return Ok(None);
    }
    let today = read_tables(draft, "")?;
    let is_today = |other: &&str| {
        walks_of(draft, other) == *walks
            && read_tables(draft, &network_folder(other)).is_ok_and(|other| other == today)
    };
    Ok(stored.into_iter().find(is_today).map(str::to_owned))
}

/// The name of a stored network's walks on streets, if it has any.
fn walks_of(stored: &impl StoredFiles, digest: &str) -> Option<String> {
    let root = network_folder(digest);
    Some(stored.names(&format!("{root}{WALKS}")).pop()?.split_off(root.len()))
}

fn read_tables(stored: &impl StoredFiles, root: &str) -> Result<(Network, Option<Timetable>)> {
    let network = tables::read_network(stored, root)?;
    let timetable = tables::read_timetable(stored, root, &network)?;
    Ok((network, timetable))
}

fn read_city(stored: &impl StoredFiles, root: &str) -> Result<City> {
    let (network, timetable) = read_tables(stored, root)?;
    Ok(City::new(network, timetable).with_streets(read_walks(stored, root)?))
}
