//! From a plan query to its answer.

use std::cmp::Reverse;

use elbowroom_model::instant_of;

use super::access::Ends;
use super::answer::{Journey, PlanAnswer};
use super::cache::Cache;
use super::describe::{Describer, local_time};
use super::query::{HORIZON, PlanOptions, PlanQuery};
use super::reason;
use super::search::{Limits, Search, View};
use super::shortlist::shortlist;
use super::timetable::{RideDegrees, Span};
use crate::Result;
use crate::shared::data::Data;
use crate::shared::deadline::Deadline;

#[derive(Default)]
pub(crate) struct Planner {
    cache: Cache,
}

impl Planner {
    pub(crate) fn plan(&self, data: &Data, query: &PlanQuery) -> Result<PlanAnswer> {
        query.options.validate()?;
        let transit = self.cache.transit(data)?;
        let rules = data.rules();
        let (from, to) = (data.places.resolve(&query.from)?, data.places.resolve(&query.to)?);
        let local = data.local_time(query.at);
        let at = instant_of(local, rules.timezone);
        reason::check_date(transit, local, rules.timezone)?;
        let journeys = self.journeys(data, &Ends::new(data, &from, &to), at, &query.options)?;
        let period = rules.calendar.period(local);
        Ok(PlanAnswer {
            from: query.from.clone(),
            to: query.to.clone(),
            snapshot: data.snapshot_id().to_owned(),
            at: local_time(at, rules.timezone),
            arrive_by: query.options.arrive_by,
            day_type: period.day_type.name().to_owned(),
            band: rules.calendar.band_name(period.band),
            reason: journeys.is_empty().then(|| {
                reason::no_journey(data, transit, [&from, &to], local.date(), &query.options)
            }),
            warnings: reason::warnings(&journeys),
            shortlist: shortlist(&journeys, &query.options),
            journeys,
            from_name: from.name,
            to_name: to.name,
        })
    }

    fn journeys(
        &self,
        data: &Data,
        ends: &Ends,
        at: i64,
        options: &PlanOptions,
    ) -> Result<Vec<Journey>> {
        let window = options.window_minutes as i32 * 60;
        let sign = if options.arrive_by { -1 } else { 1 };
        let furthest = at + i64::from(sign * (window + HORIZON));
        let transit = self.cache.transit(data)?;
        let days = self.cache.days(data, Span::covering(at.min(furthest), at.max(furthest)))?;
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
        let ahead = if options.arrive_by { backward } else { forward };
        let back = if options.arrive_by { forward } else { backward };
        let mut search = Search {
            ahead,
            back,
            degrees: RideDegrees::new(&data.rules().degrees, &days.loads),
            wait: (!options.ignore_crowding).then_some(options.max_wait_minutes as i32 * 60),
            time_limit: Deadline::after(options.time_limit),
        };
        let start = sign * (at - days.span.start) as i32;
        let rides =
            options.max_transfers.map_or(usize::MAX, |most| (most as usize).saturating_add(1));
        let limits = Limits { start, deadline: start + window + HORIZON, rides };
        let mut found = search.answer(limits, window, ends.direct_walk.map(|walk| walk.cost))?;
        found.sort_by_key(|found| {
            let (departure, arrival) = found.times(options.arrive_by);
            (arrival, found.vehicles.len(), Reverse(found.degree), Reverse(departure))
        });
        let timetable = &transit.timetable;
        let arrive_by = options.arrive_by;
        let describer = Describer { data, timetable, days: &days, ends, arrive_by };
        Ok(found.iter().map(|found| describer.journey(found)).collect())
    }
}
