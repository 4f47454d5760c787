//! Which trips run in a few days.

use chrono::{DateTime, NaiveDate};
use elbowroom_model::{DAY, TripIx, gtfs_origin};
use elbowroom_store::Rules;

use super::layout::Transit;
use super::run::Run;

/// Whole days of Unix time. A schedule counts seconds from the start of its span.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: i64,
    end: i64,
}

impl Span {
    pub(crate) fn covering(first: i64, last: i64) -> Self {
        let day = i64::from(DAY);
        Self { start: first.div_euclid(day) * day, end: (last.div_euclid(day) + 1) * day }
    }

    /// The GTFS dates whose trips can run in the span, in any time zone.
    fn dates(self, latest_end: i32) -> impl Iterator<Item = NaiveDate> {
        let day = i64::from(DAY);
        let days = (self.start - i64::from(latest_end)).div_euclid(day) - 1..=self.end / day + 1;
        days.filter_map(move |number| Some(DateTime::from_timestamp(number * day, 0)?.date_naive()))
    }
}

/// They are in no group yet.
pub(crate) fn dated_runs(transit: &Transit, rules: &Rules, span: Span) -> Vec<Run> {
    let timetable = &transit.timetable;
    let mut runs = Vec::new();
    for date in span.dates(transit.latest_end) {
        let origin = gtfs_origin(date, rules.timezone);
        let day_type = rules.calendar.day_type(date);
        let running: Vec<bool> =
            timetable.services.iter().map(|service| service.runs_on(date)).collect();
        for (index, trip) in timetable.trips.iter().enumerate() {
            let start = origin + i64::from(trip.start);
            if running[trip.service.index()]
                && start <= span.end
                && origin + i64::from(timetable.end(trip)) >= span.start
            {
                let start = (start - span.start) as i32;
                let times = transit.forward.times.start(trip.timing.0);
                runs.push(Run { start, times, group: 0, trip: TripIx::new(index), date, day_type });
            }
        }
    }
    runs
}
