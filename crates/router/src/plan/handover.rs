//! Journeys in the night in which one version of the feed hands over to the next. Each version has
//! only the trips of its own dates, so both may have to be asked.

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};
use elbowroom_model::service_date;

use super::answer::PlanAnswer;

/// The trips of a date are taken to have left by so long after its end.
const LATEST_NIGHT_TRIP: TimeDelta = TimeDelta::hours(6);

/// The date, other than its service date, whose trips a query may need.
pub(crate) fn neighbouring_date(local: NaiveDateTime, arrive_by: bool) -> Option<NaiveDate> {
    match service_date(local) {
        date if arrive_by && date == local.date() => date.pred_opt(),
        date => date.succ_opt(),
    }
}

/// Whether no trip beyond the handover, on the later version's first date, could do better.
pub(crate) fn is_settled(answer: &PlanAnswer, handover: NaiveDate) -> bool {
    let midnight = NaiveDateTime::from(handover);
    answer.journeys.iter().any(|journey| match answer.arrive_by {
        true => journey.departure.naive_local() >= midnight + LATEST_NIGHT_TRIP,
        false => journey.arrival.naive_local() < midnight,
    })
}

/// The one with the best journey on time, or else the first.
pub(crate) fn better(first: PlanAnswer, second: PlanAnswer) -> PlanAnswer {
    let best = |answer: &PlanAnswer| {
        let ends = answer.journeys.iter().map(|journey| journey.end_minute(answer.arrive_by));
        ends.min().unwrap_or(i64::MAX)
    };
    if best(&second) < best(&first) { second } else { first }
}
