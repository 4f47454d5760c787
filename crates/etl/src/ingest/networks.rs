//! Today's network, and the others that stored days ran on.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use elbowroom_infer::City;
use elbowroom_model::{Network, Result, Timetable, locked};
use elbowroom_store::{Draft, Snapshot, StoredFiles, tables};

use super::streets::read_walks;
use crate::state::{State, network_folder};

/// Years of history may have run on a hundred networks. Days are worked on in order, so only the
/// last few that were asked for stay in memory.
const MOST_HELD: usize = 3;

/// Networks by their digest. The others than today's are read when they are needed.
pub(crate) struct Networks<'a, S> {
    stored: &'a S,
    pub current: Arc<City>,
    pub current_digest: String,
    /// By digest and feed.
    labels: BTreeMap<String, BTreeMap<String, String>>,
    /// The one that was asked for last comes last.
    held: Mutex<Vec<(String, Arc<City>)>>,
}

impl<'a, 'b> Networks<'a, Draft<'b>> {
    /// Makes one of the draft's stored networks today's, and writes it as the public tables.
    pub(crate) fn publish(draft: &'a Draft<'b>, digest: &str, state: &State) -> Result<Self> {
        let city = read_city(draft, &network_folder(digest))?;
        tables::write_network(draft, "", &city.network)?;
        tables::write_timetable(draft, "", &city.network, city.timetable.as_ref())?;
        Ok(Self::new(draft, city, digest, state))
    }
}

impl<'a> Networks<'a, Snapshot> {
    /// Those of a published snapshot.
    pub(crate) fn read(snapshot: &'a Snapshot) -> Result<Self> {
        Ok(Self::new(snapshot, read_city(snapshot, "")?, "", &State::read(snapshot)?))
    }
}

impl<'a, S: StoredFiles> Networks<'a, S> {
    fn new(stored: &'a S, current: City, digest: &str, state: &State) -> Self {
        let labels = state.feeds.networks.iter();
        Self {
            stored,
            current: Arc::new(current),
            current_digest: digest.to_owned(),
            labels: labels
                .map(|(digest, record)| (digest.clone(), record.labels.clone()))
                .collect(),
            held: Mutex::default(),
        }
    }

    pub(crate) fn has(&self, digest: &str) -> bool {
        digest == self.current_digest || is_stored(self.stored, digest)
    }

    /// What to call the version of one feed in a network. No file is read for it.
    pub(crate) fn feed_version(&self, digest: &str, feed: &str) -> Result<Option<String>> {
        // A network from before its feed had a name has it under the empty one.
        let labels = self.labels.get(digest);
        Ok(labels.and_then(|labels| labels.get(feed).or(labels.get(""))).cloned())
    }

    /// Today's stands in for one that is lost: the ids that the two share still mean the same.
    pub(crate) fn get(&self, digest: &str) -> Result<Arc<City>> {
        if digest == self.current_digest || !self.has(digest) {
            return Ok(self.current.clone());
        }
        let mut held = locked(&self.held);
        let city = match held.iter().position(|(other, _)| other == digest) {
            Some(at) => held.remove(at).1,
            None => Arc::new(read_city(self.stored, &network_folder(digest))?),
        };
        if held.len() == MOST_HELD {
            held.remove(0);
        }
        held.push((digest.to_owned(), city.clone()));
        Ok(city)
    }
}

pub(super) fn is_stored(stored: &impl StoredFiles, digest: &str) -> bool {
    !stored.names(&network_folder(digest)).is_empty()
}

pub(super) fn read_tables(
    stored: &impl StoredFiles,
    root: &str,
) -> Result<(Network, Option<Timetable>)> {
    let network = tables::read_network(stored, root)?;
    let timetable = tables::read_timetable(stored, root, &network)?;
    Ok((network, timetable))
}

fn read_city(stored: &impl StoredFiles, root: &str) -> Result<City> {
    let (network, timetable) = read_tables(stored, root)?;
    Ok(City::new(network, timetable).with_streets(read_walks(stored, root)?))
}
