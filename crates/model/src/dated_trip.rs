//! Which trips run on a date, and when.
//!
//! A timetable's trip runs on many dates, and counts its times from the origin of each. So a
//! vehicle that leaves at half past midnight may be written as 00:30 of that date, or as 24:30 of
//! the date before. The caller's [`Clock`] puts both on one line of time.

use std::ops::{Add, RangeInclusive};

use chrono::NaiveDate;

use crate::{Clock, StopTime, Timetable, TripIx};

/// A trip on one date, with its times on some [`Clock`]. Each departure of a frequency is a trip of
/// its own, so `trip` and `date` tell any two apart. They sort by their start.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DatedTrip<Time> {
    /// The first departure.
    pub start: Time,
    pub trip: TripIx,
    /// The date that the feed's calendar runs it on, which need not be the date of `start`.
    pub date: NaiveDate,
}

impl<Time: Copy + Add<i32, Output = Time>> DatedTrip<Time> {
    /// In seconds from `start`, one for each stop of its pattern.
    #[inline]
    pub fn stop_times<'a>(&self, timetable: &'a Timetable) -> &'a [StopTime] {
        &timetable.timings[timetable.trips[self.trip].timing]
    }

    #[inline]
    pub fn arrival(&self, timetable: &Timetable, position: usize) -> Time {
        self.start + self.stop_times(timetable)[position].arrival
    }

    #[inline]
    pub fn departure(&self, timetable: &Timetable, position: usize) -> Time {
        self.start + self.stop_times(timetable)[position].departure
    }

    /// The last arrival.
    pub fn end(&self, timetable: &Timetable) -> Time {
        self.start + self.stop_times(timetable).last().map_or(0, |time| time.arrival)
    }
}

impl Timetable {
    pub fn runs_on(&self, trip: TripIx, date: NaiveDate) -> bool {
        self.services[self.trips[trip].service].runs_on(date)
    }

    /// The trips that the calendar runs on a date, in the timetable's order.
    pub fn trips_on<C: Clock>(
        &self,
        date: NaiveDate,
        clock: C,
    ) -> impl Iterator<Item = DatedTrip<C::Time>> {
        let is_running = Vec::from_iter(self.services.iter().map(|service| service.runs_on(date)));
        let trips = (0..self.trips.len()).map(TripIx::new);
        let running = trips.filter(move |&trip| is_running[self.trips[trip].service.index()]);
        self.with_date(running, date, clock)
    }

    /// As [`Timetable::trips_on`], among a few trips only.
    pub fn trips_on_among<C: Clock>(
        &self,
        date: NaiveDate,
        clock: C,
        trips: impl IntoIterator<Item = TripIx>,
    ) -> impl Iterator<Item = DatedTrip<C::Time>> {
        self.with_date(trips.into_iter().filter(move |&trip| self.runs_on(trip, date)), date, clock)
    }

    /// The trips of any date that start by the last of some times, and end no sooner than the
    /// first. They come by date, and then in the timetable's order.
    pub fn trips_under_way<C: Clock>(
        &self,
        times: RangeInclusive<C::Time>,
        clock: C,
    ) -> impl Iterator<Item = DatedTrip<C::Time>> {
        let (from, to) = times.into_inner();
        let first = clock.date_near(from + -self.latest_end());
        let last = clock.date_near(to);
        let (first, last) = (first.pred_opt().unwrap_or(first), last.succ_opt().unwrap_or(last));
        let dates = first.iter_days().take_while(move |&date| date <= last);
        dates
            .flat_map(move |date| self.trips_on(date, clock))
            .filter(move |trip| trip.start <= to && trip.end(self) >= from)
    }

    fn with_date<C: Clock>(
        &self,
        trips: impl Iterator<Item = TripIx>,
        date: NaiveDate,
        clock: C,
    ) -> impl Iterator<Item = DatedTrip<C::Time>> {
        let origin = clock.origin_of(date);
        trips.map(move |trip| DatedTrip { start: origin + self.trips[trip].start, trip, date })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::{
        DAY, HOUR, Service, ServiceDay, ServiceIx, ServiceTime, Timezone, TimingIx, Trip, UnixTime,
    };

    fn date(text: &str) -> NaiveDate {
        text.parse().unwrap()
    }

    fn instant(text: &str) -> UnixTime {
        UnixTime(chrono::DateTime::parse_from_rfc3339(text).unwrap().timestamp())
    }

    fn berlin() -> Timezone {
        Timezone::named("Europe/Berlin").unwrap()
    }

    /// Each trip is its start, its length, and the weekdays of 2024 on which it runs.
    fn timetable(trips: &[(i32, i32, u8)]) -> Timetable {
        let mut timetable = Timetable::default();
        let (first, last) = (date("2024-01-01"), date("2024-12-31"));
        for (index, &(start, seconds, weekdays)) in trips.iter().enumerate() {
            let (service, timing) = (ServiceIx::new(index), TimingIx::new(index));
            let end = StopTime { arrival: seconds, departure: seconds + 60, ..StopTime::default() };
            timetable.services.push(Service { weekdays, first, last, ..Service::default() });
            timetable.timings.push(vec![StopTime::default(), end]);
            timetable.trips.push(Trip { start, service, timing, ..Trip::default() });
        }
        timetable
    }

    const DAILY: u8 = 0x7f;
    const MONDAYS: u8 = 1;

    #[test]
    fn times_count_from_noon_minus_twelve_hours() {
        let timetable = timetable(&[(HOUR / 2, 600, DAILY), (8 * HOUR, 600, DAILY)]);
        let starts = |day| Vec::from_iter(timetable.trips_on(date(day), berlin()).map(|t| t.start));
        let spring = ["2024-03-30T23:30:00+01:00", "2024-03-31T08:00:00+02:00"];
        assert_eq!(starts("2024-03-31"), spring.map(instant));
        let autumn = ["2024-10-27T01:30:00+02:00", "2024-10-27T08:00:00+01:00"];
        assert_eq!(starts("2024-10-27"), autumn.map(instant));
    }

    #[test]
    fn a_trip_past_midnight_keeps_its_own_date() {
        let timetable = timetable(&[(DAY + HOUR / 2, 600, MONDAYS), (HOUR / 2, 600, MONDAYS)]);
        let tuesday = ServiceDay::new(date("2024-05-07"), berlin());
        let found = timetable.trips_under_way(ServiceTime(0)..=ServiceTime(HOUR), tuesday);
        let trip =
            DatedTrip { start: ServiceTime(1800), trip: TripIx(0), date: date("2024-05-06") };
        assert_eq!(Vec::from_iter(found), [trip]);
        let times = [trip.arrival(&timetable, 1), trip.departure(&timetable, 1)];
        assert_eq!(times, [2400, 2460].map(ServiceTime));
        assert_eq!(trip.end(&timetable), ServiceTime(2400));
    }

    #[test]
    fn a_trip_is_under_way_from_its_start_to_its_end() {
        let timetable = timetable(&[(1000, 600, DAILY)]);
        let day = ServiceDay::of_24_hours(date("2024-05-06"));
        let at = |time| timetable.trips_under_way(ServiceTime(time)..=ServiceTime(time), day);
        assert_eq!([999, 1000, 1600, 1601].map(|time| at(time).count()), [0, 1, 1, 0]);
    }

    #[test]
    fn the_caller_chooses_whether_every_day_has_24_hours() {
        let timetable = timetable(&[(0, 600, DAILY)]);
        let hours = |day: ServiceDay| {
            let trips = day.dates_around().flat_map(|date| timetable.trips_on(date, day));
            Vec::from_iter(trips.map(|trip| trip.start.0 / HOUR))
        };
        assert_eq!(hours(ServiceDay::new(date("2024-03-30"), berlin())), [-24, 0, 23]);
        assert_eq!(hours(ServiceDay::new(date("2024-10-27"), berlin())), [-25, 0, 24]);
        assert_eq!(hours(ServiceDay::of_24_hours(date("2024-10-27"))), [-24, 0, 24]);
    }

    #[test]
    fn the_calendars_exceptions_count() {
        let mut timetable = timetable(&[(0, 600, MONDAYS), (0, 600, DAILY)]);
        timetable.services[0].removed.push(date("2024-05-06"));
        timetable.services[0].added.push(date("2024-05-07"));
        let counts = |day| {
            let among = timetable.trips_on_among(date(day), berlin(), [TripIx(0)]);
            (timetable.trips_on(date(day), berlin()).count(), among.count())
        };
        let days = ["2024-05-06", "2024-05-07", "2024-05-13", "2025-01-06"];
        assert_eq!(days.map(counts), [(1, 0), (2, 1), (2, 1), (0, 0)]);
    }

    /// Tries every date of the month around the times.
    fn assert_none_is_missed<C: Clock>(
        timetable: &Timetable,
        near: NaiveDate,
        clock: C,
        at: [i32; 2],
    ) where
        C::Time: std::fmt::Debug,
    {
        let [from, to] = at.map(|seconds| clock.origin_of(near) + seconds);
        let dates = (near - chrono::Days::new(15)).iter_days().take(30);
        let all = dates.flat_map(|date| timetable.trips_on(date, clock));
        let expected = all.filter(|trip| trip.start <= to && trip.end(timetable) >= from);
        let found = timetable.trips_under_way(from..=to, clock);
        assert_eq!(Vec::from_iter(found), Vec::from_iter(expected));
    }

    proptest! {
        #[test]
        fn trips_under_way_are_found_on_any_clock_however_long_they_are(
            trips in prop::collection::vec((0..60, 0..60, 1..=DAILY), 1..8),
            zone in prop::sample::select(
                &["Europe/Berlin", "Pacific/Kiritimati", "Pacific/Pago_Pago", "Pacific/Auckland"],
            ),
            near in prop::sample::select(&["2024-03-30", "2024-04-06", "2024-09-28", "2024-10-26"]),
            (from, hours) in (-48..72, 0..30),
        ) {
            let in_seconds = |(start, hours, days)| (start * HOUR, hours * HOUR, days);
            let timetable = timetable(&Vec::from_iter(trips.into_iter().map(in_seconds)));
            let (zone, near) = (Timezone::named(zone).unwrap(), date(near));
            let at = [from * HOUR, (from + hours) * HOUR];
            assert_none_is_missed(&timetable, near, zone, at);
            assert_none_is_missed(&timetable, near, ServiceDay::new(near, zone), at);
            assert_none_is_missed(&timetable, near, ServiceDay::of_24_hours(near), at);
        }
    }
}
