//! The occupancy of each scheduled trip: its own runs on similar days, shrunk toward the profile.
//!
//! A run finds its trip by its scheduled time at each stop, never by the trip's id, so the
//! evidence survives a feed that renames the trips or moves them by a few minutes.

use chrono::{NaiveDate, TimeDelta};
use elbowroom_infer::parameters::Profiles;
use elbowroom_model::{
    Calendar, DAY, DayType, Estimate, Forecast, Period, Profile, Source, Timetable, Trip, TripIx,
};

use super::cells::TripCell;
use super::hop_loads::HopLoad;
use super::hops::Hops;
use super::service::own_day_types;
use super::tally::{Tally, prior_weight};

/// Trips, each with the day type of its forecast.
type Trips = Vec<(DayType, TripIx)>;

pub(crate) struct TripEvidence<'a> {
    hops: &'a Hops<'a>,
    timetable: &'a Timetable,
    calendar: &'a Calendar,
    weights: &'a Profiles,
    /// By service: whether it runs on each day type.
    day_types: Vec<[bool; 3]>,
    /// By day type, trip and hop; empty for a trip that was not seen.
    tallies: [Vec<Vec<Tally>>; 3],
}

impl<'a> TripEvidence<'a> {
    pub(crate) fn new(
        hops: &'a Hops,
        timetable: &'a Timetable,
        calendar: &'a Calendar,
        weights: &'a Profiles,
    ) -> Self {
        let day_types =
            timetable.services.iter().map(|service| own_day_types(service, calendar)).collect();
        Self {
            hops,
            timetable,
            calendar,
            weights,
            day_types,
            tallies: std::array::from_fn(|_| vec![Vec::new(); timetable.trips.len()]),
        }
    }

    pub(crate) fn add(&mut self, cells: &[TripCell]) {
        for cell in cells {
            let tallies = &mut self.tallies[usize::from(cell.day_type)][cell.trip as usize];
            tallies.resize(
                self.hops.of(self.timetable.trips[cell.trip as usize].pattern).len(),
                Tally::default(),
            );
            tallies[usize::from(cell.position)].add(Tally::of(cell.load_factor.into()));
        }
    }

    /// Each stretch of a run on one pattern, with the trips that it is; the one that ran comes first.
    pub(crate) fn match_runs<'s>(
        &self,
        date: NaiveDate,
        hop_loads: &'s [HopLoad],
    ) -> Vec<(&'s [HopLoad], Trips)> {
        let is_one_run = |one: &HopLoad, next: &HopLoad| {
            let is_on_schedule = match (one.scheduled, next.scheduled) {
                (Some(one), Some(next)) => (0..self.weights.longest_hop).contains(&(next - one)),
                (one, next) => one == next,
            };
            one.pattern == next.pattern && one.position < next.position && is_on_schedule
        };
        let runs = hop_loads.chunk_by(is_one_run);
        // A trip's time counts from its own date, which may be the one before or after.
        runs.map(|run| {
            (
                run,
                [0, -1, 1]
                    .into_iter()
                    .flat_map(|shift| self.trips_at(date, shift, &run[0]))
                    .collect(),
            )
        })
        .collect()
    }

    fn trips_at(&self, date: NaiveDate, shift: i32, hop_load: &HopLoad) -> Trips {
        let (Some(scheduled), Some(date)) =
            (hop_load.scheduled, date.checked_add_signed(TimeDelta::days(shift.into())))
        else {
            return Vec::new();
        };
        let time = scheduled - shift * DAY;
        let trips = &self.timetable.trips;
        let day_type = self.calendar.day_type(date);
        let same_trip = self.weights.same_trip;
        let usual =
            self.hops.city.sequence(hop_load.pattern).seconds[hop_load.position as usize] as i32;
        let from = |start| {
            trips.partition_point(|trip| (trip.pattern, trip.start) < (hop_load.pattern, start))
        };
        let mut near: Vec<(bool, i32, usize)> = (from(time - 2 * usual - 2 * same_trip)
            ..from(time + same_trip + 1))
            .filter(|&trip| {
                let service = trips[trip].service;
                self.day_types[service.index()][day_type as usize]
                    || self.timetable.services[service].runs_on(date)
            })
            .map(|trip| ((self.due(&trips[trip], hop_load.position as usize) - time).abs(), trip))
            .filter(|&(apart, _)| apart <= same_trip)
            .map(|(apart, trip)| {
                (!self.timetable.services[trips[trip].service].runs_on(date), apart, trip)
            })
            .collect();
        near.sort_unstable();
        // The nearest of the trips that ran that day, and the nearest of each other season's.
        let mut seen = Vec::new();
        near.retain(|&(is_other_season, _, trip)| {
            let season = is_other_season.then_some(trips[trip].service);
            !seen.contains(&season) && {
                seen.push(season);
                true
            }
        });
        let with_own_day_type = near.into_iter().filter_map(|(.., trip)| {
            let own = self.day_types[trips[trip].service.index()];
            let day_type = day_type.or_others().into_iter().find(|&other| own[other as usize])?;
            Some((day_type, TripIx::new(trip)))
        });
        with_own_day_type.collect()
    }

    fn due(&self, trip: &Trip, position: usize) -> i32 {
        trip.start + self.timetable.timings[trip.timing][position].departure
    }

    /// `profiles` are by period, with every pattern.
    pub(crate) fn forecast(&self, day_type: DayType, profiles: &[Profile]) -> Forecast {
        let cells = |index: usize| {
            let trip = &self.timetable.trips[index];
            let tallies = &self.tallies[day_type as usize][index];
            let hops = if self.day_types[trip.service.index()][day_type as usize] {
                self.hops.of(trip.pattern).len()
            } else {
                0
            };
            (0..hops).map(move |at| {
                let period =
                    Period { day_type, band: self.calendar.band(self.due(trip, at).into()) };
                (
                    tallies.get(at).copied().unwrap_or_default(),
                    profiles[self.calendar.index(period)].hops(trip.pattern)[at],
                )
            })
        };
        let trips = 0..self.timetable.trips.len();
        let seen = trips.clone().filter(|&trip| !self.tallies[day_type as usize][trip].is_empty());
        let weight = prior_weight(
            seen.flat_map(cells).map(|(tally, band)| (tally, band.occupancy)),
            self.weights.trip_prior,
            self.weights,
        );
        let estimate = |(tally, band): (Tally, Estimate)| Estimate {
            occupancy: tally.shrunk(band.occupancy, weight),
            excess_thousandths: tally.excess_thousandths(),
            runs: tally.runs as u32,
            source: if tally.runs > 0.0 { Source::Observed } else { band.source.max(Source::Band) },
        };
        Forecast { trips: trips.map(|trip| cells(trip).map(estimate).collect()).collect() }
    }
}
