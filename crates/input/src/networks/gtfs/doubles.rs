//! Trips that a feed lists twice: with the same stops and times, on the same date.
//!
//! Left in, they would share one vehicle's riders between two. So a double loses the dates on which
//! the other trip runs. It stays in the timetable even with no date left, as exports may name it.

use chrono::NaiveDate;
use elbowroom_model::{Service, ServiceIx, Timetable, Trip, counted};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Feed;
use crate::cells::shown;

/// A service is a copy of another if half of its trips are doubles, and at least this many.
const FEWEST_OF_A_COPY: usize = 4;
/// A double's new service is named by its listed one, this mark and a number.
const MARK: char = '~';
/// The words by which the warning of doubles is found again.
const LISTED_TWICE: &str = "listed twice, with the same stops and times on the same dates";

/// By their indexes in the timetable.
struct Double {
    trip: usize,
    original: usize,
    /// The index of the dates that are left to it.
    left: usize,
    /// A relief bus has a block of its own, and two frequencies may meet now and then.
    may_be_real: bool,
}

/// Returns a warning if there were any.
pub(super) fn merge(timetable: &mut Timetable) -> Option<String> {
    let mut overlaps = Overlaps::new(&timetable.services);
    let mut doubles = Vec::new();
    for alike in alike_trips(timetable) {
        let trips = Vec::from_iter(alike.iter().map(|&trip| &timetable.trips[trip]));
        let left = overlaps.dates_left(trips.iter().map(|trip| trip.service).collect());
        for (at, left) in left.into_iter().enumerate().filter_map(|(at, left)| Some((at, left?))) {
            let trip = trips[at];
            let has_other_block =
                |other: &&Trip| !other.block.is_empty() && other.block != trip.block;
            let may_be_real = trip.from_frequency
                || !trip.block.is_empty() && trips[..at].iter().all(has_other_block);
            doubles.push(Double { trip: alike[at], original: alike[0], left, may_be_real });
        }
    }
    let remainders = overlaps.remainders;
    drop_real_trips(timetable, &mut doubles);

    let mut services = FxHashMap::default();
    for &Double { trip, left, .. } in &doubles {
        let listed = timetable.trips[trip].service;
        timetable.trips[trip].service = *services.entry(left).or_insert_with(|| {
            let id = format!("{}{MARK}{}", timetable.services[listed].id, timetable.services.len());
            timetable.services.push(Service::on_dates(id, &remainders[left]));
            ServiceIx::new(timetable.services.len() - 1)
        });
    }
    let first = doubles.first()?;
    let [double, original] = [first.trip, first.original].map(|trip| &timetable.trips[trip].id);
    Some(format!(
        "{} {LISTED_TWICE}, counted once: {} repeats {}, \
         for one. Give a trip a `block_id` of its own if a second vehicle really drives it",
        counted(doubles.len(), "trip"),
        shown(double),
        shown(original)
    ))
}

/// How many trips of a timetable were listed twice, and count once. It may be a stored one.
pub fn doubles_in(timetable: &Timetable) -> usize {
    let listed = listed_services(timetable);
    timetable.trips.iter().filter(|trip| listed.contains_key(&trip.service)).count()
}

/// Lets the trips that were listed twice run as listed, and takes back the warning of them.
pub fn restore_doubles(feed: &mut Feed) {
    let Some(timetable) = &mut feed.timetable else { return };
    let listed = listed_services(timetable);
    for trip in &mut timetable.trips {
        trip.service = listed.get(&trip.service).copied().unwrap_or(trip.service);
    }
    feed.warnings.retain(|warning| !warning.contains(LISTED_TWICE));
}

/// For each service that was made for doubles, the one that the feed lists them under.
fn listed_services(timetable: &Timetable) -> FxHashMap<ServiceIx, ServiceIx> {
    let ids = || timetable.services.iter().map(|service| &*service.id).zip((0..).map(ServiceIx));
    let by_id = FxHashMap::from_iter(ids());
    let listed = |id: &str| {
        let (listed, number) = id.rsplit_once(MARK)?;
        number.parse::<usize>().ok().and(by_id.get(listed).copied())
    };
    ids().filter_map(|(id, made)| Some((made, listed(id)?))).collect()
}

/// The groups of trips with the same stops and times. In each, the trip to keep comes first. That
/// goes by its service, so that a vehicle's block stays whole.
fn alike_trips(timetable: &Timetable) -> Vec<Vec<usize>> {
    let trips = &timetable.trips;
    let indexes = Vec::from_iter(0..trips.len());
    let start = |trip: usize| (trips[trip].pattern, trips[trip].start);
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for same_start in indexes.chunk_by(|&one, &next| start(one) == start(next)) {
        let first = groups.len();
        for &trip in same_start.iter().filter(|_| same_start.len() > 1) {
            let is_alike =
                |group: &&mut Vec<usize>| timetable.are_alike(&trips[group[0]], &trips[trip]);
            match groups[first..].iter_mut().find(is_alike) {
                Some(group) => group.push(trip),
                None => groups.push(vec![trip]),
            }
        }
    }
    groups.retain(|group| group.len() > 1);
    for group in &mut groups {
        group.sort_by_key(|&trip| {
            let Trip { service, id, .. } = &trips[trip];
            (&timetable.services[*service].id, id.len(), id)
        });
    }
    groups
}

/// Keeps the trips that may be real, unless their whole service is a copy.
fn drop_real_trips(timetable: &Timetable, doubles: &mut Vec<Double>) {
    let service = |trip: usize| timetable.trips[trip].service.index();
    let mut trips = vec![0; timetable.services.len()];
    let mut doubled = trips.clone();
    (0..timetable.trips.len()).for_each(|trip| trips[service(trip)] += 1);
    doubles.iter().for_each(|double| doubled[service(double.trip)] += 1);
    // In a service that has both the originals and their copies, just half are doubles.
    let is_copy = |at: usize| doubled[at] >= FEWEST_OF_A_COPY && 2 * doubled[at] >= trips[at];
    doubles.retain(|double| !double.may_be_real || is_copy(service(double.trip)));
}

/// Many groups of trips have the same services, so each list of them is worked out once.
struct Overlaps<'a> {
    services: &'a [Service],
    dates: FxHashMap<ServiceIx, Vec<NaiveDate>>,
    known: FxHashMap<Vec<ServiceIx>, Vec<Option<usize>>>,
    remainders: Vec<Vec<NaiveDate>>,
}

impl<'a> Overlaps<'a> {
    fn new(services: &'a [Service]) -> Self {
        let (dates, known) = Default::default();
        Self { services, dates, known, remainders: Vec::new() }
    }

    /// For each service that shares a date with an earlier one, the index of its other dates.
    fn dates_left(&mut self, services: Vec<ServiceIx>) -> Vec<Option<usize>> {
        let left = self.known.entry(services).or_insert_with_key(|services| {
            let mut taken = FxHashSet::default();
            let left = services.iter().map(|&service| {
                let own = || self.services[service.index()].dates_in_order();
                let dates = self.dates.entry(service).or_insert_with(own);
                let free = Vec::from_iter(dates.iter().copied().filter(|&date| taken.insert(date)));
                (free.len() < dates.len()).then(|| {
                    self.remainders.push(free);
                    self.remainders.len() - 1
                })
            });
            left.collect()
        });
        left.clone()
    }
}

#[cfg(test)]
mod tests {
    use elbowroom_model::{StopTime, Timezone, TimingIx, TripIx};

    use super::*;

    fn june(day: u32) -> NaiveDate {
        NaiveDate::from_ymd_opt(2024, 6, day).unwrap()
    }

    /// From trips such as `id start service block`. Service 0 runs from Monday to Friday, 1 all week,
    /// and 2 at weekends. A trip whose id starts with `slow` takes longer.
    fn merged(trips: &str) -> Timetable {
        let service = |(id, weekdays): (&str, u8)| Service {
            id: id.into(),
            weekdays,
            first: june(3),
            last: june(30),
            ..Service::default()
        };
        let timing =
            |arrival| vec![StopTime::default(), StopTime { arrival, ..StopTime::default() }];
        let trips = trips.split(", ").map(|trip| {
            let words = Vec::from_iter(trip.split(' '));
            Trip {
                id: words[0].into(),
                start: 3600 * words[1].parse::<i32>().unwrap(),
                service: ServiceIx(words[2].parse().unwrap()),
                timing: TimingIx(words[0].starts_with("slow").into()),
                block: words.get(3).copied().unwrap_or("").into(),
                ..Trip::default()
            }
        });
        let mut timetable = Timetable {
            services: [("a", 0x1f), ("b", 0x7f), ("c", 0x60)].map(service).into(),
            trips: trips.collect(),
            timings: vec![timing(600), timing(700)],
            ..Timetable::default()
        };
        merge(&mut timetable);
        timetable
    }

    fn running(timetable: &Timetable, day: u32) -> String {
        let trips = timetable.trips_on(june(day), Timezone::utc());
        Vec::from_iter(trips.map(|dated| timetable.trips[dated.trip].id.as_str())).join(" ")
    }

    #[test]
    fn a_double_loses_only_the_dates_of_its_original_and_its_id_still_names_that() {
        let timetable = merged("x 8 0, y 8 1, slow 8 0, z 9 0, z2 9 0, w 9 2");
        assert_eq!([3, 8].map(|day| running(&timetable, day)), ["x slow z", "y w"]);
        let meant = |trip, day| timetable.trip_meant(TripIx(trip), june(day)).0;
        assert_eq!([meant(1, 3), meant(1, 8), meant(4, 3), meant(2, 8)], [0, 1, 3, 2]);
    }

    #[test]
    fn a_relief_bus_stays_unless_its_whole_service_is_a_copy() {
        assert_eq!(running(&merged("x 8 0 bus1, relief 8 1 bus2"), 3), "x relief");
        let copy = (8..12).map(|hour| format!("x {hour} 0 bus1, copy {hour} 1 bus2"));
        assert_eq!(running(&merged(&Vec::from_iter(copy).join(", ")), 3), "x x x x");
    }
}
