//! Another way altogether, for a rider whose leg no single vehicle serves any more. It is the one
//! that the router's `plan` puts first on the edited timetable.

use std::sync::OnceLock;

use chrono::{NaiveTime, TimeDelta};
use elbowroom_model::{CHANGE_SECONDS, Error, Result, StopIx, Timezone, Walking};
use elbowroom_router::internal::{RoutingRules, TransitData};
use elbowroom_router::{ErrorKind, Journey, JourneyLeg, PlanQuery, Router};
use rustc_hash::FxHashMap;

use crate::choice::{LONGEST_WAIT, Place, WantedLeg};
use crate::edited::EditedTimetable;

/// A detour that ends this many seconds later than the rider arrived on the day is no use to them.
const LONGEST_DELAY: i32 = 2 * LONGEST_WAIT;

pub(crate) struct Detours<'a> {
    edited: &'a EditedTimetable,
    rules: RoutingRules,
    /// Made when it is first needed, because most edits need no detour.
    router: OnceLock<Result<Router>>,
    stops: FxHashMap<&'a str, StopIx>,
}

pub(crate) struct Detour {
    pub legs: Vec<WantedLeg>,
    /// Seconds on foot after the last leg.
    pub last_walk: i32,
}

impl<'a> Detours<'a> {
    pub(crate) fn new(edited: &'a EditedTimetable, walking: Walking, timezone: Timezone) -> Self {
        // The other rules bear only on crowding, which these searches ignore.
        let rules = RoutingRules { walking, ..RoutingRules::new(timezone) };
        let ids = edited.network.stops.iter().map(|stop| stop.id.as_str());
        Self { edited, rules, router: OnceLock::new(), stops: ids.zip((0..).map(StopIx)).collect() }
    }

    /// From the start of some legs to their end, for a rider who sets out at `time`.
    pub(crate) fn instead_of(&self, legs: &[WantedLeg], time: i32) -> Result<Option<Detour>> {
        let (first, last) = (legs[0], legs[legs.len() - 1]);
        let Some((from, to)) = self.name(first.ends[0]).zip(self.name(last.ends[1])) else {
            return Ok(None);
        };
        let midnight = self.edited.date.and_time(NaiveTime::MIN);
        let on_clocks = |time: i32| midnight + TimeDelta::seconds(time.into());
        let mut query = PlanQuery::new(from, to).at(on_clocks(time).into());
        query.options.ignore_crowding = true;
        let answer = match self.router()?.plan(&query) {
            Ok(answer) => answer,
            // The time is past the feed's last date.
            Err(error) if error.kind() == ErrorKind::BadQuery => return Ok(None),
            Err(error) => return Err(Error::new(format!("searching the new feed: {error}"))),
        };
        let expected = last.original.map_or(time, |original| original.taken.ride.arrival);
        let best = answer.shortlisted().next();
        Ok(best
            .filter(|journey| journey.arrival.naive_local() <= on_clocks(expected + LONGEST_DELAY))
            .map(|journey| self.detour(journey, first.riders)))
    }

    /// Call it once before searching from several threads, so that none of them waits for another.
    pub(crate) fn router(&self) -> Result<&Router> {
        let router = self.router.get_or_init(|| {
            let EditedTimetable { network, walks, timetable, .. } = self.edited.clone();
            let data = TransitData::new(network, walks, self.rules.clone());
            Ok(Router::in_memory(data.with_timetable(timetable, None)?))
        });
        router.as_ref().map_err(Error::clone)
    }

    fn detour(&self, journey: &Journey, riders: f64) -> Detour {
        let place =
            |id: &String| Place { stop: self.stops.get(id.as_str()).copied(), position: None };
        let mut legs = Vec::new();
        let mut walk = 0;
        for leg in &journey.legs {
            match leg {
                JourneyLeg::Ride(leg) => {
                    let is_change = !legs.is_empty() && !leg.stay_seated;
                    legs.push(WantedLeg {
                        ends: [&leg.ride.from_stop_id, &leg.ride.to_stop_id].map(place),
                        seconds_before: if is_change { walk.max(CHANGE_SECONDS) } else { walk },
                        riders,
                        starts_journey: false,
                        original: None,
                    });
                    walk = 0;
                }
                JourneyLeg::Walk(leg) => walk += (leg.arrival - leg.departure).num_seconds() as i32,
                _ => {}
            }
        }
        Detour { legs, last_walk: walk }
    }

    /// As a query names a place.
    fn name(&self, place: Place) -> Option<String> {
        let id = place.stop.map(|stop| self.edited.network.stops[stop].id.clone());
        id.or(place.position.map(|at| format!("{},{}", at.lat, at.lon)))
    }
}
