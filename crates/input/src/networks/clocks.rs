//! The network's one clock, and the feeds whose times are on another.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use elbowroom_model::{Error, Result, Service, ServiceIx, Timetable, Timezone, Trip, gtfs_origin};
use rustc_hash::FxHashMap;

/// Which zone each feed's times are taken to be in.
pub struct Clocks {
    /// That of the tables and the answers.
    pub network: Timezone,
    /// By feed, from `feed_timezone`.
    stated: BTreeMap<String, Timezone>,
    /// The feeds agree on a zone, so the pipeline's `timezone` is meant to correct it.
    corrects_feeds: bool,
    pub warning: Option<String>,
}

impl Clocks {
    /// `own` has each feed's name and the zone that its latest version names. It is not empty.
    pub(super) fn new(
        given: Option<Timezone>,
        stated: &BTreeMap<String, Timezone>,
        own: &[(&str, Timezone)],
    ) -> Result<Self> {
        let zones =
            own.iter().map(|&(feed, zone)| (feed, stated.get(feed).copied().unwrap_or(zone)));
        let zones = Vec::from_iter(zones);
        let (first, zone) = zones[0];
        let other = zones.iter().find(|(_, other)| !keep_the_same_time(zone, *other));
        if let (None, Some((feed, other))) = (given, other) {
            return Err(Error::new(format!(
                "the feed {first} keeps the time of {zone}, and {feed} that of {other}. Set `timezone` \
                 in the pipeline file to your city's, and each feed's times are converted to it"
            )));
        }
        let network = given.unwrap_or(zone);
        let corrects_feeds = given.is_some() && other.is_none() && stated.is_empty();
        let warning = (corrects_feeds && !keep_the_same_time(network, zone)).then(|| {
            format!(
                "agency.txt: its time zone is {zone}, but the pipeline file's {network} is used. If the \
                 feed's times really are in {zone}, set `feed_timezone` in [network] to have them converted"
            )
        });
        Ok(Self { network, stated: stated.clone(), corrects_feeds, warning })
    }

    /// The zone of the times of a feed's version, which names `own`.
    pub fn of(&self, feed: &str, own: Timezone) -> Timezone {
        let unstated = if self.corrects_feeds { self.network } else { own };
        self.stated.get(feed).copied().unwrap_or(unstated)
    }
}

/// Whether two names, such as an old and a new one, are for the same clock.
fn keep_the_same_time(first: Timezone, second: Timezone) -> bool {
    let noons =
        [(1, 15), (3, 20), (7, 15)].map(|(month, day)| NaiveDate::from_ymd_opt(2024, month, day));
    noons.into_iter().flatten().all(|date| gtfs_origin(date, first) == gtfs_origin(date, second))
}

/// Puts a timetable's trips on another clock, at the same instants.
///
/// Two zones may change their clocks on different dates. A trip then becomes one for each distance
/// between them, all with its id. A trip that would start before midnight moves to the date before.
pub(super) fn convert(timetable: &mut Timetable, from: Timezone, to: Timezone) {
    let listed = std::mem::take(&mut timetable.services);
    let mut origins = FxHashMap::default();
    // The seconds to add to a date's times, if they are to count from `days_back` dates earlier.
    let mut shift = |date: NaiveDate, days_back: u64| {
        *origins.entry((date, days_back)).or_insert_with(|| {
            (gtfs_origin(date, from) - gtfs_origin(date - chrono::Days::new(days_back), to)) as i32
        })
    };
    let shifts = Vec::from_iter(listed.iter().map(|service| {
        let mut by_shift: BTreeMap<[i32; 2], Vec<NaiveDate>> = BTreeMap::new();
        for date in service.dates_in_order() {
            by_shift.entry([shift(date, 0), shift(date, 1)]).or_default().push(date);
        }
        by_shift
    }));
    let mut variants: FxHashMap<(ServiceIx, Vec<bool>), _> = FxHashMap::default();
    for trip in std::mem::take(&mut timetable.trips) {
        let own = &shifts[trip.service.index()];
        let moves_back = own.keys().map(|[shift, _]| trip.start + shift < 0).collect();
        let services =
            variants.entry((trip.service, moves_back)).or_insert_with_key(|(_, moves)| {
                add_services(&mut timetable.services, &listed[trip.service], own, moves)
            });
        let variant = |&(shift, service): &(i32, ServiceIx)| Trip {
            start: (trip.start + shift).max(0),
            service,
            ..trip.clone()
        };
        timetable.trips.extend(services.iter().map(variant));
    }
    timetable.trips.sort_by(|a, b| (a.pattern, a.start, &a.id).cmp(&(b.pattern, b.start, &b.id)));
}

/// Adds a service for each shift that a trip takes on the dates of its own. `moves_back` tells for
/// each entry of `by_shift` whether the trip moves to the date before.
fn add_services(
    services: &mut Vec<Service>,
    own: &Service,
    by_shift: &BTreeMap<[i32; 2], Vec<NaiveDate>>,
    moves_back: &[bool],
) -> Vec<(i32, ServiceIx)> {
    let mut dates: BTreeMap<i32, Vec<NaiveDate>> = BTreeMap::new();
    for ((shifts, listed), &moves_back) in by_shift.iter().zip(moves_back) {
        let moved = listed.iter().map(|&date| date - chrono::Days::new(moves_back.into()));
        dates.entry(shifts[usize::from(moves_back)]).or_default().extend(moved);
    }
    if dates.is_empty() {
        dates.insert(0, Vec::new());
    }
    let keeps_its_id = dates.len() == 1 && !moves_back.contains(&true);
    let added = dates.into_iter().map(|(shift, mut dates)| {
        dates.sort();
        let id = match keeps_its_id {
            true => own.id.clone(),
            false => format!("{}@{}", own.id, services.len()),
        };
        services.push(Service::on_dates(id, &dates));
        (shift, ServiceIx::new(services.len() - 1))
    });
    added.collect()
}

#[cfg(test)]
mod tests {
    use elbowroom_model::{HOUR, StopTime};

    use super::*;

    fn zone(name: &str) -> Timezone {
        Timezone::named(name).unwrap()
    }

    #[test]
    fn trips_keep_their_instants_also_where_only_one_zone_changes_its_clocks() {
        let date = |month, day| NaiveDate::from_ymd_opt(2024, month, day).unwrap();
        let (first, last) = (date(3, 1), date(11, 20));
        let removed = vec![date(3, 12)];
        let trip =
            |hours: i32| Trip { id: hours.to_string(), start: hours * HOUR, ..Trip::default() };
        let listed = Timetable {
            services: vec![Service { weekdays: 0x6f, first, last, removed, ..Service::default() }],
            trips: [0, 5, 6, 9, 26].map(trip).into(),
            timings: vec![vec![StopTime::default()]],
            ..Timetable::default()
        };
        let instants = |timetable: &Timetable, zone: Timezone| {
            let trips =
                date(2, 25).iter_days().take(280).flat_map(|date| timetable.trips_on(date, zone));
            let mut all =
                Vec::from_iter(trips.map(|at| (at.start, timetable.trips[at.trip].id.clone())));
            all.sort();
            all
        };
        for [from, to] in [
            ["America/New_York", "America/Chicago"],
            ["UTC", "America/Chicago"],
            ["Europe/Berlin", "America/New_York"],
            ["America/Phoenix", "Pacific/Auckland"],
        ]
        .map(|names| names.map(zone))
        {
            let mut converted = listed.clone();
            convert(&mut converted, from, to);
            assert_eq!(instants(&converted, to), instants(&listed, from), "{from} to {to}");
        }
    }

    #[test]
    fn the_pipelines_zone_corrects_feeds_that_agree_and_converts_those_that_do_not() {
        let [east, west] = ["America/New_York", "America/Chicago"].map(zone);
        let of_rail = |given, stated: &[(&str, Timezone)], own: &[(&str, Timezone)]| {
            let stated = stated.iter().map(|&(feed, zone)| (feed.to_owned(), zone)).collect();
            Clocks::new(given, &stated, own).ok().map(|clocks| clocks.of("rail", east))
        };
        let both = [("bus", west), ("rail", east)];
        assert_eq!(of_rail(None, &[], &both), None);
        assert_eq!(of_rail(Some(west), &[], &both), Some(east));
        assert_eq!(of_rail(None, &[("rail", west)], &both), Some(west));
        assert_eq!(of_rail(Some(west), &[], &both[1..]), Some(west));
        assert_eq!(of_rail(Some(west), &[("rail", east)], &both[1..]), Some(east));
    }
}
