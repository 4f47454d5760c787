//! All that an export may name: the stops, lines and trips of every version of the network.

use std::collections::{HashMap, HashSet};

use elbowroom_model::{LineIx, Network, Result, StopIx};

use crate::{Feed, NetworkReader};

/// Old taps have the ids of their own day, so one id may stand here for several things.
pub(super) struct Known {
    pub network: Network,
    pub trip_ids: HashSet<String>,
}

impl Known {
    /// `today` is what the reader gives for today, with bare ids.
    pub(super) fn read(reader: &NetworkReader<'_>, today: &Feed) -> Result<Self> {
        let mut known = Self { network: today.network.clone(), trip_ids: HashSet::new() };
        known.add_trips(today);
        for files in reader.feeds()?.iter().filter(|files| files.files.len() > 1) {
            for file in &files.files {
                let version = reader.read_version(&files.feed, file)?.feed;
                known.add_trips(&version);
                known.add_network(version.network);
            }
        }
        Ok(known)
    }

    fn add_trips(&mut self, feed: &Feed) {
        let trips = feed.timetable.iter().flat_map(|timetable| &timetable.trips);
        self.trip_ids.extend(trips.map(|trip| trip.id.clone()));
    }

    fn add_network(&mut self, Network { stops, lines, patterns }: Network) {
        let all = &mut self.network;
        let first_new = all.stops.len();
        let stops = add_new(&mut all.stops, stops, |stop| {
            [&stop.id, &stop.code, &stop.name].map(String::clone)
        });
        let lines =
            add_new(&mut all.lines, lines, |line| [&line.id, &line.name].map(String::clone));
        let moved = |stop: StopIx| StopIx::new(stops[stop.index()]);
        all.stops[first_new..].iter_mut().for_each(|stop| stop.station = stop.station.map(moved));
        for mut pattern in patterns {
            pattern.line = LineIx::new(lines[pattern.line.index()]);
            pattern.stops.iter_mut().for_each(|call| call.stop = moved(call.stop));
            all.patterns.push(pattern);
        }
    }
}

/// Adds those with a new key, and gives the index that each of `more` now has.
fn add_new<T, const N: usize>(
    all: &mut Vec<T>,
    more: Vec<T>,
    key: impl Fn(&T) -> [String; N],
) -> Vec<usize> {
    let mut indexes: HashMap<_, usize> = all.iter().map(&key).zip(0..).collect();
    let index_of = |one: T| {
        *indexes.entry(key(&one)).or_insert_with(|| {
            all.push(one);
            all.len() - 1
        })
    };
    more.into_iter().map(index_of).collect()
}
