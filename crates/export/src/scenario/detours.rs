//! Another way altogether, for a rider whose stage no single vehicle serves any more.
//!
//! It is the search of `plan`. The router reads a snapshot, so it gets one of the new feed, in a
//! temporary folder.

use chrono::{NaiveTime, TimeDelta};
use elbowroom_model::{
    CHANGE_SECONDS, Context, DayType, Error, Estimate, Forecast, Result, StopIx,
};
use elbowroom_router::{ErrorKind, JourneyLeg, PlanQuery, Router};
use elbowroom_store::{Draft, Output, Report, tables};
use rustc_hash::FxHashMap;
use tempfile::TempDir;

use super::choice::{Choices, LONGEST_WAIT, Place, Stage};

/// A way that ends this much later than the rider arrived on the day is no way for them.
const LONGEST_DELAY: i32 = 2 * LONGEST_WAIT;

pub(super) struct Detours<'a> {
    choices: &'a Choices<'a>,
    router: Router,
    stops: FxHashMap<&'a str, StopIx>,
    _folder: TempDir,
}

pub(super) struct Detour {
    pub stages: Vec<Stage>,
    /// Seconds on foot after the last.
    pub last_walk: i32,
}

impl<'a> Detours<'a> {
    pub(super) fn new(choices: &'a Choices) -> Result<Self> {
        let network = choices.new.network;
        let timetable = choices.new.timetable;
        let folder =
            tempfile::tempdir().context("making a temporary folder (TMPDIR names their place)")?;
        let output = Output::lock(folder.path())?;
        let draft = Draft::begin(&output)?;
        tables::write_network(&draft, "", network)?;
        tables::write_timetable(&draft, "", network, Some(timetable))?;
        tables::write_walks(&draft, network, &choices.walks)?;
        // Crowding is no criterion here, and the router falls back on Sunday's forecast for any day.
        let hops = timetable
            .trips
            .iter()
            .map(|trip| vec![Estimate::default(); network.patterns[trip.pattern].hops()]);
        tables::write_forecast(
            &draft,
            network,
            timetable,
            DayType::Sunday,
            &Forecast { trips: hops.collect() },
        )?;
        for day_type in [DayType::Weekday, DayType::Saturday] {
            tables::write_forecast(&draft, network, timetable, day_type, &Forecast::default())?;
        }
        draft.publish(choices.rules.clone(), Report::default())?;
        let stops =
            network.stops.iter().map(|stop| stop.id.as_str()).zip((0..).map(StopIx)).collect();
        Ok(Self {
            choices,
            router: Router::open(folder.path()).map_err(failed)?,
            stops,
            _folder: folder,
        })
    }

    /// To the end of some stages, from their start. `time` is when the rider is there.
    pub(super) fn instead_of(&self, stages: &[Stage], time: i32) -> Result<Option<Detour>> {
        let (first, last) = (stages[0], stages[stages.len() - 1]);
        let Some((from, to)) = self.name(first.ends[0]).zip(self.name(last.ends[1])) else {
            return Ok(None);
        };
        let midnight = self.choices.new.date.and_time(NaiveTime::MIN);
        let mut query =
            PlanQuery::new(from, to).at((midnight + TimeDelta::seconds(time.into())).into());
        query.options.ignore_crowding = true;
        let answer = match self.router.plan(&query) {
            // The time is past the feed's last date.
            Err(error) if error.kind() == ErrorKind::BadQuery => return Ok(None),
            answer => answer.map_err(failed)?,
        };
        let latest = last.habit.map_or(time, |habit| habit.arrival) + LONGEST_DELAY;
        let Some(journey) = answer.shortlisted().next() else { return Ok(None) };
        if (journey.arrival.naive_local() - midnight).num_seconds() > latest.into() {
            return Ok(None);
        }
        let mut detour = Detour { stages: Vec::new(), last_walk: 0 };
        for leg in &journey.legs {
            match leg {
                JourneyLeg::Ride(leg) => {
                    let place = |id: &String| Place {
                        stop: self.stops.get(id.as_str()).copied(),
                        position: None,
                    };
                    let is_change = !detour.stages.is_empty() && !leg.stay_seated;
                    let walk = std::mem::take(&mut detour.last_walk);
                    detour.stages.push(Stage {
                        ends: [place(&leg.ride.from_stop_id), place(&leg.ride.to_stop_id)],
                        seconds_before: if is_change { walk.max(CHANGE_SECONDS) } else { walk },
                        riders: first.riders,
                        is_first: false,
                        habit: None,
                    });
                }
                JourneyLeg::Walk(leg) => {
                    detour.last_walk += (leg.arrival - leg.departure).num_seconds() as i32
                }
                _ => {}
            }
        }
        Ok(Some(detour))
    }

    fn name(&self, place: Place) -> Option<String> {
        let id = place.stop.map(|stop| self.choices.new.network.stops[stop].id.clone());
        id.or(place.position.map(|at| format!("{},{}", at.lat, at.lon)))
    }
}

fn failed(cause: elbowroom_router::Error) -> Error {
    Error::new(format!("searching the new feed: {cause}"))
}
