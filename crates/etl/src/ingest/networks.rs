//! Today's network, and the earlier ones that stored days ran on.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use chrono::NaiveDate;
use elbowroom_infer::City;
use elbowroom_model::{Network, Result, Timetable, locked};
use elbowroom_store::{Draft, StoredFiles, tables};

use crate::ingest::streets::{Extract, WALKS, read_walks};
use crate::state::{State, fingerprint};

const FOLDER: &str = "state/networks/";

/// Networks by their digest. Earlier ones are read when they are first needed.
pub(crate) struct Networks<'a, S> {
    stored: &'a S,
    pub current: Arc<City>,
    pub current_digest: String,
    earlier: Mutex<BTreeMap<String, Arc<City>>>,
}

impl<'a, 'b> Networks<'a, Draft<'b>> {
    /// Writes today's network, both as the public tables and for later runs.
    pub(crate) fn store(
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
                    draft.write(&format!("{}{name}", root(&digest)), &draft.read(name)?)?;
                }
                digest
            }
        };
        if let Some(streets) = streets.filter(|_| walks_of(draft, &digest).is_none()) {
            streets.write_walks(draft, &root(&digest), &network)?;
        }
        let city = City::new(network, timetable).with_streets(read_walks(draft, &root(&digest))?);
        Ok(Self::new(draft, city, digest))
    }

    pub(crate) fn drop_unused(&self, state: &State) -> Result<()> {
        // Walks on streets are worth keeping even if no day has used them yet.
        let current = walks_of(self.stored, &self.current_digest).map(|_| &self.current_digest);
        let used: BTreeSet<_> =
            state.days.values().map(|day| &day.network).chain(current).collect();
        let is_used = |name: &str| used.iter().any(|digest| name.starts_with(&root(digest)));
        self.stored
            .names(FOLDER)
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
        digest == self.current_digest || !self.stored.names(&root(digest)).is_empty()
    }

    /// Today's stands in for one that is lost: the ids that the two share still mean the same.
    pub(crate) fn get(&self, digest: &str) -> Result<Arc<City>> {
        if digest == self.current_digest || !self.has(digest) {
            return Ok(self.current.clone());
        }
        let mut earlier = locked(&self.earlier);
        if !earlier.contains_key(digest) {
            earlier.insert(digest.to_owned(), Arc::new(read_city(self.stored, &root(digest))?));
        }
        Ok(earlier[digest].clone())
    }

    /// Whether a day has files of a feed that was added after it ran.
    fn lacks_a_feed(&self, digest: &str, date: NaiveDate, state: &State) -> Result<bool> {
        let named = state.files_on(date).into_iter().map(|file| file.feed.as_str());
        let named: BTreeSet<&str> = named.filter(|feed| !feed.is_empty()).collect();
        if named.is_empty() || digest == self.current_digest {
            return Ok(false);
        }
        let city = self.get(digest)?;
        let own = city.network.feeds();
        // A feed with no name may be any one.
        Ok(if own.is_empty() {
            named.len() > 1
        } else {
            named.iter().any(|feed| !own.contains(feed))
        })
    }

    /// A day keeps the network that it ran on. A new day takes today's, unless that starts later
    /// and the one before it still covers the date.
    pub(crate) fn for_day(&self, date: NaiveDate, state: &State) -> Result<String> {
        let covers =
            |city: &City| city.timetable.as_ref().is_none_or(|timetable| timetable.covers(date));
        match state.days.get(&date).filter(|day| !day.is_wrong_clock) {
            // A day of which nothing was accepted has run on no network yet.
            Some(day) if day.report.taps.legs + day.report.runs == 0 => {}
            Some(day)
                if covers(&self.current) && self.lacks_a_feed(&day.network, date, state)? => {}
            Some(day) if !day.is_off_timetable || !covers(&self.current) => {
                return Ok(day.network.clone());
            }
            _ => {}
        }
        if !covers(&self.current) {
            let nearest = state
                .real_days()
                .filter(|(_, day)| !day.is_off_timetable)
                .min_by_key(|(other, _)| (*other - date).abs());
            if let Some((_, day)) = nearest
                && self
                    .get(&day.network)?
                    .timetable
                    .as_ref()
                    .is_some_and(|timetable| timetable.covers(date))
            {
                return Ok(day.network.clone());
            }
        }
        Ok(self.current_digest.clone())
    }
}

pub(crate) fn root(digest: &str) -> String {
    format!("{FOLDER}{digest}/")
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
            && read_tables(draft, &root(other)).is_ok_and(|other| other == today)
    };
    Ok(stored.into_iter().find(is_today).map(str::to_owned))
}

/// The name of a stored network's walks on streets, if it has any.
fn walks_of(stored: &impl StoredFiles, digest: &str) -> Option<String> {
    let root = root(digest);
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
