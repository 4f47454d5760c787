//! Which trips run in a few days.

use elbowroom_model::{DAY, DatedTrip, UnixTime};

use super::layout::PreparedTimetable;
use super::run::{GroupIx, ScheduledRun};
use crate::Result;
use crate::shared::data::TransitData;
use crate::shared::forecasts::ForecastKey;

/// Whole days of Unix time. A schedule counts seconds from the start of its span.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: UnixTime,
    end: UnixTime,
}

impl Span {
    pub(crate) fn covering(first: UnixTime, last: UnixTime) -> Self {
        let midnight = |time: UnixTime| UnixTime(time.0 - time.0.rem_euclid(DAY.into()));
        Self { start: midnight(first), end: midnight(last) + DAY }
    }

    /// A time as a schedule counts it.
    pub(crate) fn seconds_to(self, time: UnixTime) -> i32 {
        (time - self.start) as i32
    }
}

/// They are in no group yet. With them, the forecasts that they number.
pub(crate) fn dated_runs(
    data: &TransitData,
    prepared: &PreparedTimetable,
    span: Span,
) -> Result<(Vec<ScheduledRun>, Vec<ForecastKey>)> {
    let timetable = &prepared.timetable;
    let mut keys = Vec::new();
    let run = |DatedTrip { start, trip, date }| {
        let key = data.forecast_key(trip, date)?;
        let forecast = keys.iter().position(|&known| known == key).unwrap_or_else(|| {
            keys.push(key);
            keys.len() - 1
        });
        Ok(ScheduledRun {
            start: span.seconds_to(start),
            times: prepared.forward.times.start(timetable.trips[trip].timing.0),
            group: GroupIx(0),
            trip,
            date,
            forecast: forecast as u16,
        })
    };
    let runs = timetable.trips_under_way(span.start..=span.end, data.rules().timezone);
    let runs = runs.filter(|dated| data.serves(dated.date)).map(run);
    Ok((runs.collect::<Result<_>>()?, keys))
}
