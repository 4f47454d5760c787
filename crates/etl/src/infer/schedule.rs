//! The scheduled trips of one service day.

use chrono::{Days, NaiveDate};
use chrono_tz::Tz;
use elbowroom_model::{PatternIx, Timetable, TripIx, gtfs_origin};

use super::map::Map;

const HOUR: i32 = 3600;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Departure {
    /// From the day's origin.
    pub start: i32,
    pub trip: TripIx,
}

pub struct Schedule<'a> {
    map: &'a Map,
    timetable: &'a Timetable,
    /// By pattern, in order of time.
    departures: Vec<Vec<Departure>>,
}

impl<'a> Schedule<'a> {
    /// `None` if the network has no timetable for the date.
    pub fn new(map: &'a Map, date: NaiveDate, timezone: Tz) -> Option<Self> {
        let timetable = map.timetable.as_ref().filter(|timetable| timetable.covers(date))?;
        let mut departures = vec![Vec::new(); map.network.patterns.len()];
        // A service day also holds the last trips of the date before, and the first of the next.
        for gtfs_date in
            [date.checked_sub_days(Days::new(1)), Some(date), date.succ_opt()].into_iter().flatten()
        {
            let shift = (gtfs_origin(gtfs_date, timezone) - gtfs_origin(date, timezone)) as i32;
            let running: Vec<bool> =
                timetable.services.iter().map(|service| service.runs_on(gtfs_date)).collect();
            for (index, trip) in timetable.trips.iter().enumerate() {
                let start = trip.start + shift;
                if running[trip.service.index()]
                    && timetable.end(trip) + shift >= HOUR
                    && start <= 29 * HOUR
                {
                    departures[trip.pattern.index()]
                        .push(Departure { start, trip: TripIx::new(index) });
                }
            }
        }
        departures.iter_mut().for_each(|departures| departures.sort());
        Some(Self { map, timetable, departures })
    }

    /// When a trip is due to leave a position.
    pub fn due(&self, departure: Departure, position: usize) -> i32 {
        let timing = self.timetable.trips[departure.trip].timing;
        departure.start + self.timetable.timings[timing][position].departure
    }

    /// The few trips that pass a position at about a time.
    pub fn around(&self, pattern: PatternIx, position: usize, time: i32) -> &[Departure] {
        let departures = &self.departures[pattern.index()];
        let start = time - self.map.shape(pattern).seconds[position] as i32;
        let next = departures.partition_point(|departure| departure.start < start);
        &departures[next.saturating_sub(4)..departures.len().min(next + 4)]
    }

    /// How unlikely it is that a vehicle on this pattern is here now; 0 if one is due.
    pub fn surprise(&self, pattern: PatternIx, position: usize, time: i32) -> f32 {
        let trips = self.around(pattern, position, time).iter();
        trips
            .map(|&departure| delay_cost(time - self.due(departure, position)))
            .fold(UNSCHEDULED_COST, f32::min)
    }
}

/// The cost of a run that the timetable does not have.
pub const UNSCHEDULED_COST: f32 = 4.0;

/// Vehicles are often late, and seldom early.
pub fn delay_cost(seconds_late: i32) -> f32 {
    let seconds = seconds_late as f32;
    if seconds >= 0.0 { seconds / 420.0 } else { -seconds / 150.0 }
}
