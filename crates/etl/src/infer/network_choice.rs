//! Which network a day is worked out on.

use std::collections::BTreeSet;
use std::sync::Arc;

use chrono::NaiveDate;
use elbowroom_infer::City;
use elbowroom_model::Result;
use elbowroom_store::StoredFiles;

use crate::ingest::Networks;
use crate::state::State;

/// Today's network and the earlier ones, by their digests.
pub(super) trait KnownNetworks {
    fn todays(&self) -> &str;

    fn is_lost(&self, digest: &str) -> bool;

    /// Today's stands in for one that is lost.
    fn city(&self, digest: &str) -> Result<Arc<City>>;
}

impl<S: StoredFiles> KnownNetworks for Networks<'_, S> {
    fn todays(&self) -> &str {
        &self.current_digest
    }

    fn is_lost(&self, digest: &str) -> bool {
        !self.has(digest)
    }

    fn city(&self, digest: &str) -> Result<Arc<City>> {
        self.get(digest)
    }
}

/// A day keeps the network that it ran on. A new day takes today's, unless that starts later and
/// the one before it still covers the date.
pub(super) fn network_for(
    date: NaiveDate,
    state: &State,
    networks: &impl KnownNetworks,
) -> Result<String> {
    let today = networks.city(networks.todays())?;
    let today_covers = today.timetable.as_ref().is_none_or(|timetable| timetable.covers(date));
    // A day of which nothing was accepted has run on no network yet.
    let stored = state.days.get(&date).filter(|day| !day.is_wrong_clock && day.has_accepted_rows());
    if let Some(day) = stored {
        let gains_by_moving = today_covers
            && (lacks_a_feed(&day.network, date, state, networks)? || day.is_off_timetable);
        if !gains_by_moving {
            return Ok(day.network.clone());
        }
    }
    if !today_covers {
        let on_timetable = state.real_days().filter(|(_, day)| !day.is_off_timetable);
        if let Some((_, nearest)) = on_timetable.min_by_key(|(other, _)| (*other - date).abs())
            && let Some(timetable) = &networks.city(&nearest.network)?.timetable
            && timetable.covers(date)
        {
            return Ok(nearest.network.clone());
        }
    }
    Ok(networks.todays().to_owned())
}

/// Whether a day has files of a feed that was added after it ran.
fn lacks_a_feed(
    digest: &str,
    date: NaiveDate,
    state: &State,
    networks: &impl KnownNetworks,
) -> Result<bool> {
    let named = state.files_on(date).into_iter().map(|file| file.feed.as_str());
    let named: BTreeSet<&str> = named.filter(|feed| !feed.is_empty()).collect();
    if named.is_empty() || digest == networks.todays() {
        return Ok(false);
    }
    let city = networks.city(digest)?;
    let own = city.network.feeds();
    // A feed with no name may be any one.
    Ok(if own.is_empty() { named.len() > 1 } else { named.iter().any(|feed| !own.contains(feed)) })
}

#[cfg(test)]
mod tests {
    use elbowroom_model::{Network, Service, Timetable};

    use super::*;
    use crate::state::FileRecord;
    use crate::state::example::{NETWORK, file, history, march};

    /// Each network's digest, and the first and last day of its timetable. The last one is today's.
    impl<const N: usize> KnownNetworks for [(&str, u32, u32); N] {
        fn todays(&self) -> &str {
            self[N - 1].0
        }

        fn is_lost(&self, digest: &str) -> bool {
            self.iter().all(|known| known.0 != digest)
        }

        fn city(&self, digest: &str) -> Result<Arc<City>> {
            let &(_, first, last) =
                self.iter().find(|known| known.0 == digest).unwrap_or(&self[N - 1]);
            let (first, last) = (march(first), march(last));
            let services = vec![Service { weekdays: 0x7f, first, last, ..Service::default() }];
            let timetable = Timetable { services, ..Timetable::default() };
            Ok(Arc::new(City::new(Network::default(), Some(timetable))))
        }
    }

    fn choice(day: u32, state: &State, first_of_new: u32) -> String {
        network_for(march(day), state, &[(NETWORK, 1, 10), ("new", first_of_new, 31)]).unwrap()
    }

    #[test]
    fn a_stored_day_keeps_its_network_and_a_new_one_takes_todays() {
        let state = history("4:100");
        assert_eq!([4, 5].map(|day| choice(day, &state, 1)), [NETWORK, "new"]);
    }

    #[test]
    fn a_feed_that_comes_early_waits_while_the_last_one_covers_the_date() {
        let state = history("4:100");
        assert_eq!([10, 11, 15].map(|day| choice(day, &state, 15)), [NETWORK, "new", "new"]);
    }

    #[test]
    fn a_day_moves_to_todays_network_if_its_own_lacked_its_date_or_its_feed() {
        let mut state = history("4:100 5:100 12:100");
        state.day(12).is_off_timetable = true;
        state.files[0].feed = "buses".into();
        state.files[1].feed = "buses".into();
        state.store(FileRecord { feed: "trams".into(), ..file("trams.csv", "5:9") });
        assert_eq!([4, 5, 12].map(|day| choice(day, &state, 1)), [NETWORK, "new", "new"]);
        assert_eq!([4, 5, 12].map(|day| choice(day, &state, 15)), [NETWORK; 3]);
    }
}
