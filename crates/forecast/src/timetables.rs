//! The trips that a feed ran on each of some days, in a form that outlasts its ids.

use std::hash::{BuildHasher, Hash};

use bytemuck::{Pod, Zeroable};
use chrono::NaiveDate;
use elbowroom_model::{Network, Timetable};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Those of one version of the feed. Snapshots store the very bytes of its cells.
#[derive(Default)]
pub struct Timetables {
    /// The days that had any trips.
    pub days: Vec<TimetableCell>,
    /// Days with the same trips share theirs.
    pub departures: Vec<Departure>,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct TimetableCell {
    /// A hash of the trips' ids and starts.
    trips: u64,
    /// In days since 1970.
    date: i64,
    /// Its stretch of [`Timetables::departures`].
    first: u32,
    count: u32,
}

/// The start of a trip.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
pub struct Departure {
    /// A hash of the names of its line and its first stop.
    origin: u32,
    start: i32,
}

/// The trips of one day.
#[derive(Clone, Copy)]
pub(crate) struct DayTimetable<'a> {
    /// The same for days with the very same trips.
    pub trips: u64,
    /// Sorted.
    departures: &'a [Departure],
}

impl Timetables {
    pub fn new(network: &Network, timetable: &Timetable, dates: &[NaiveDate]) -> Self {
        let origins = Vec::from_iter(network.patterns.iter().map(|pattern| {
            let stop = &network.stops[pattern.stops[0].stop];
            hash((&network.lines[pattern.line].name, &stop.name)) as u32
        }));
        let mut all = Self::default();
        let mut by_services: FxHashMap<Vec<bool>, TimetableCell> = FxHashMap::default();
        for &date in dates {
            let services = timetable.services.iter().map(|service| service.runs_on(date));
            let cell = *by_services.entry(services.collect()).or_insert_with_key(|is_running| {
                let first = all.departures.len();
                let mut trips = 0_u64;
                for trip in timetable.trips.iter().filter(|trip| is_running[trip.service.index()]) {
                    trips = trips.wrapping_add(hash((&trip.id, trip.start)));
                    let origin = origins[trip.pattern.index()];
                    all.departures.push(Departure { origin, start: trip.start });
                }
                all.departures[first..].sort_unstable();
                let count = (all.departures.len() - first) as u32;
                TimetableCell { trips, date: 0, first: first as u32, count }
            });
            if cell.count > 0 {
                all.days.push(TimetableCell { date: date.to_epoch_days().into(), ..cell });
            }
        }
        all
    }

    /// `None` if the date had no trips, or was not asked for.
    pub(crate) fn on(&self, date: NaiveDate) -> Option<DayTimetable<'_>> {
        let cell = self.days.iter().find(|cell| cell.date == i64::from(date.to_epoch_days()))?;
        let departures = &self.departures[cell.first as usize..][..cell.count as usize];
        Some(DayTimetable { trips: cell.trips, departures })
    }
}

impl DayTimetable<'_> {
    /// For each of its trips, how far another day lacks it: 0 if that has one at the same time, and
    /// 1 if it has none within `same_trip` seconds.
    pub(crate) fn lacking_in(self, other: DayTimetable, same_trip: i32) -> Vec<f32> {
        let others = other.departures;
        let mut next = 0;
        let lacks = self.departures.iter().map(|own| {
            while others.get(next).is_some_and(|other| other < own) {
                next += 1;
            }
            let around = others[next.saturating_sub(1)..others.len().min(next + 1)].iter();
            let alike = around.filter(|other| other.origin == own.origin);
            let apart =
                alike.map(|other| (other.start - own.start).abs()).fold(same_trip, i32::min);
            apart as f32 / same_trip as f32
        });
        lacks.collect()
    }

    /// The number of trips that one of the two has, and the other lacks.
    pub(crate) fn distance(self, other: DayTimetable, same_trip: i32) -> f32 {
        let [own, others] = [self.lacking_in(other, same_trip), other.lacking_in(self, same_trip)];
        own.iter().chain(&others).sum()
    }
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}
