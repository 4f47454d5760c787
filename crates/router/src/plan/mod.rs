//! Journeys on the timetable: every Pareto-optimal one over time, transfers and degree.
//!
//! | Word | Meaning |
//! |---|---|
//! | node | A stop, as seen from the vehicles that `transfers.txt` treats alike there |
//! | course | The nodes that a trip calls at |
//! | run | A trip on one date |
//! | route | Runs of one course, none of which overtakes another |
//! | schedule | The routes of a few days. In a mirrored one, time runs backward |
//! | stage | A ride on one run. A rider may stay seated from one stage to the next |
//! | label | One way to be at a node, with its time and comfort |
//! | corridor | The times at each node that lie on some journey within the limits |

mod access;
mod answer;
mod describe;
mod planner;
mod query;
mod reason;
mod search;
mod timetable;

use std::cmp::Reverse;

use elbowroom_model::instant_of;

use crate::deadline::Deadline;
use crate::{Result, Router};
use access::Ends;
pub use answer::{Journey, JourneyLeg, PlanAnswer, TimedRide, TimedWalk};
use describe::{Describer, local_time};
pub(crate) use planner::Planner;
pub use query::{PlanOptions, PlanQuery};
use search::{Limits, Search, View};
use timetable::{DAY, RideDegrees, Span};

/// A journey ends within this many seconds of the query's time, or of the end of its window.
const HORIZON: i32 = DAY;

impl Router {
    /// Journeys on the timetable. Finding none is an answer too, with its reason. A network with
    /// no timetable, and a date outside it, are errors of kind [`crate::ErrorKind::BadQuery`].
    pub fn plan(&self, query: &PlanQuery) -> Result<PlanAnswer> {
        query.options.validate()?;
        let transit = self.planner.transit(self)?;
        let rules = self.snapshot().rules();
        let (from, to) = (self.places.resolve(&query.from)?, self.places.resolve(&query.to)?);
        let local = self.local_time(query.at);
        let at = instant_of(local, rules.timezone);
        reason::check_date(transit, local, rules.timezone)?;
        let journeys = self.journeys(&Ends::new(self, &from, &to), at, &query.options)?;
        let period = rules.calendar.period(local);
        Ok(PlanAnswer {
            from: query.from.clone(),
            to: query.to.clone(),
            snapshot: self.snapshot_id().to_owned(),
            at: local_time(at, rules.timezone),
            arrive_by: query.options.arrive_by,
            day_type: period.day_type.name().to_owned(),
            band: rules.calendar.band_name(period.band),
            reason: journeys.is_empty().then(|| {
                reason::no_journey(self, transit, [&from, &to], local.date(), &query.options)
            }),
            warnings: reason::warnings(&journeys),
            journeys,
            from_name: from.name,
            to_name: to.name,
        })
    }

    fn journeys(&self, ends: &Ends, at: i64, options: &PlanOptions) -> Result<Vec<Journey>> {
        let window = options.window_minutes as i32 * 60;
        let sign = if options.arrive_by { -1 } else { 1 };
        let furthest = at + i64::from(sign * (window + HORIZON));
        let transit = self.planner.transit(self)?;
        let days = self.planner.days(self, Span::covering(at.min(furthest), at.max(furthest)))?;
        let (origins, destinations) = (ends.from.ends(transit), ends.to.ends(transit));
        let forward = View {
            schedule: &days.forward,
            starts: &origins,
            ends: &destinations,
            change_seconds: options.change_seconds.unwrap_or(PlanOptions::DEFAULT_CHANGE_SECONDS)
                as i32,
            timed_change_seconds: options.change_seconds.unwrap_or(0) as i32,
        };
        let backward =
            View { schedule: &days.backward, starts: &destinations, ends: &origins, ..forward };
        let (ahead, back) =
            if options.arrive_by { (backward, forward) } else { (forward, backward) };
        let mut search = Search {
            ahead,
            back,
            degrees: RideDegrees::new(&self.snapshot().rules().degrees, &days.loads),
            wait: (!options.ignore_crowding).then_some(options.max_wait_minutes as i32 * 60),
            time_limit: Deadline::after(options.time_limit),
        };
        let start = sign * (at - days.span.start) as i32;
        let rides =
            options.max_transfers.map_or(usize::MAX, |most| (most as usize).saturating_add(1));
        let limits = Limits { start, deadline: start + window + HORIZON, rides };
        let mut found = search.answer(limits, window, ends.stroll.map(|stroll| stroll.path))?;
        found.sort_by_key(|found| {
            let (departure, arrival) = found.times(options.arrive_by);
            (arrival, found.vehicles.len(), Reverse(found.degree), Reverse(departure))
        });
        let timetable = &transit.timetable;
        let arrive_by = options.arrive_by;
        let describer = Describer { router: self, timetable, days: &days, ends, arrive_by };
        Ok(found.iter().map(|found| describer.journey(found)).collect())
    }
}
