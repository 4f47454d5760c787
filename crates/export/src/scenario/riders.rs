//! A day's journeys, as rides on the trips of its timetable.

use std::hash::{Hash, Hasher};

use arrow::array::TimestampMillisecondArray;
use chrono::NaiveDate;
use elbowroom_model::{HOUR, PatternIx, Result, StopIx};
use elbowroom_store::tables::{Rows, day_part};
use elbowroom_store::{Snapshot, StoredFiles};
use rustc_hash::{FxHashMap, FxHasher};

use super::service::{Ride, Service};
use super::stored::{StoredDay, seconds_on};

/// A leg on a run that matched no trip is put on the nearest one, within this many seconds.
const NEAREST_TRIP: i32 = HOUR;

const COLUMNS: [&str; 10] = [
    "journey_id",
    "journey_leg",
    "weight",
    "pattern_id",
    "run_id",
    "board_time",
    "board_stop_id",
    "alight_stop_id",
    "board_position",
    "path",
];

pub(super) struct Journey {
    pub riders: f64,
    /// It has none if no trip of the timetable fits.
    pub rides: Vec<TakenRide>,
    /// Puts journeys in an order that, unlike that of the rows, does not depend on the card key.
    /// Journeys with the same lot are alike.
    pub lot: u64,
}

impl Journey {
    fn new(riders: f64, rides: Vec<TakenRide>) -> Self {
        let mut hasher = FxHasher::default();
        for TakenRide { ride, riders, is_in_loads } in &rides {
            (ride.trip, ride.from, ride.to, riders.to_bits(), is_in_loads).hash(&mut hasher);
        }
        Self { riders, rides, lot: hasher.finish() }
    }
}

#[derive(Clone, Copy)]
pub(super) struct TakenRide {
    pub ride: Ride,
    pub riders: f64,
    /// Whether the trip's stored loads have this rider.
    pub is_in_loads: bool,
}

/// A bucket of cards at a time, so that memory does not grow with the day.
pub(super) fn each_batch(
    snapshot: &Snapshot,
    date: NaiveDate,
    old: &Service,
    stored: &StoredDay,
    mut visit: impl FnMut(&[Journey]),
) -> Result<()> {
    let reader = Reader::new(date, old, stored);
    let legs = snapshot.row_groups(&day_part("legs", date))?;
    let rides = snapshot
        .names(&day_part("rides", date))
        .pop()
        .map(|name| snapshot.row_groups(&name))
        .transpose()?;
    let mut train_groups = rides
        .iter()
        .flat_map(|rides| rides.all().map(|group| rides.rows(group..group + 1, &COLUMNS)));
    let mut next_trains = train_groups.next().transpose()?;
    for group in legs.all() {
        let legs = legs.rows(group..group + 1, &COLUMNS)?;
        // `rides` has the same buckets in the same order, but for those with no train.
        let first_id = next_trains
            .as_ref()
            .map(|trains| Result::<_>::Ok(trains.text("journey_id")?.get(0)))
            .transpose()?;
        let trains = match legs.text("journey_id")?.distinct().any(|id| Some(id) == first_id) {
            true => std::mem::replace(&mut next_trains, train_groups.next().transpose()?),
            false => None,
        };
        visit(&reader.journeys(&legs, trains.as_ref())?);
    }
    Ok(())
}

struct Reader<'a> {
    date: NaiveDate,
    old: &'a Service<'a>,
    stored: &'a StoredDay<'a>,
    patterns: FxHashMap<&'a str, PatternIx>,
    stops: FxHashMap<&'a str, StopIx>,
}

impl<'a> Reader<'a> {
    fn new(date: NaiveDate, old: &'a Service, stored: &'a StoredDay) -> Self {
        let network = old.network;
        let patterns = network
            .patterns
            .iter()
            .map(|pattern| pattern.id.as_str())
            .zip(network.pattern_indexes());
        let stops = network.stops.iter().map(|stop| stop.id.as_str()).zip((0..).map(StopIx));
        Self { date, old, stored, patterns: patterns.collect(), stops: stops.collect() }
    }

    /// Behind gates, a leg is the trains of its likeliest path.
    fn journeys(&self, legs: &Rows, trains: Option<&Rows>) -> Result<Vec<Journey>> {
        let mut paths: FxHashMap<(&str, i32), Vec<TakenRide>> = FxHashMap::default();
        if let Some(trains) = trains {
            let journey_id = trains.text("journey_id")?;
            let journey_leg = trains.ints("journey_leg")?;
            let path = trains.ints("path")?;
            for (row, ride) in
                self.rides(trains)?.into_iter().enumerate().filter(|(row, _)| path.value(*row) == 0)
            {
                paths
                    .entry((journey_id.get(row), journey_leg.value(row)))
                    .or_default()
                    .extend(ride);
            }
        }
        let journey_id = legs.text("journey_id")?;
        let journey_leg = legs.ints("journey_leg")?;
        let weight = legs.floats("weight")?;
        let mut journeys: Vec<(f64, Vec<TakenRide>)> = Vec::new();
        let mut by_id: FxHashMap<&str, usize> = FxHashMap::default();
        for (row, ride) in self.rides(legs)?.into_iter().enumerate() {
            let id = journey_id.get(row);
            let index = *by_id.entry(id).or_insert_with(|| {
                journeys.push((weight.value(row), Vec::new()));
                journeys.len() - 1
            });
            let (_, rides) = &mut journeys[index];
            match paths.get(&(id, journey_leg.value(row))) {
                Some(trains) => rides.extend(trains),
                None => rides.extend(ride),
            }
        }
        Ok(journeys.into_iter().map(|(riders, rides)| Journey::new(riders, rides)).collect())
    }

    /// For each row of `legs` or of `rides`.
    fn rides(&self, rows: &Rows) -> Result<Vec<Option<TakenRide>>> {
        let stops = |column| {
            Result::<_>::Ok(Vec::from_iter(
                rows.text(column)?.map(|id| self.stops.get(id).copied()),
            ))
        };
        let ends = [stops("board_stop_id")?, stops("alight_stop_id")?];
        let positions = |column| rows.has(column).then(|| rows.ints(column)).transpose();
        let board_position = positions("board_position")?;
        let time: &TimestampMillisecondArray = rows.numbers("board_time")?;
        let weight = rows.floats("weight")?;
        let seconds = seconds_on(self.date);
        let ride = |row: usize, pattern: PatternIx, on_run: Option<usize>| {
            let calls = &self.old.network.patterns[pattern].stops;
            let find = |end: usize, from: usize| {
                (from..calls.len()).find(|&at| Some(calls[at].stop) == ends[end][row])
            };
            let from =
                find(0, board_position.map_or(0, |positions| positions.value(row) as usize))?;
            // A ride that ended on the vehicle's next run is taken to the end of this one.
            let to = find(1, from + 1).unwrap_or(calls.len() - 1);
            let time = seconds(time.value(row));
            let on_run = on_run.filter(|&trip| self.old.trips[trip].trip.pattern == pattern);
            let nearest = || {
                let near = self.old.trips_leaving(
                    pattern,
                    from,
                    time - NEAREST_TRIP..=time + NEAREST_TRIP,
                );
                near.min_by_key(|&trip| (self.old.ride(trip, from, to).departure - time).abs())
            };
            let ride = self.old.ride(on_run.or_else(nearest)?, from, to);
            (from < to).then_some(TakenRide {
                ride,
                riders: weight.value(row),
                is_in_loads: on_run.is_some(),
            })
        };
        let pattern_id = rows.text("pattern_id")?;
        let run_id = rows.text("run_id")?;
        let patterns = pattern_id.map(|id| self.patterns.get(id).copied());
        let trips = run_id.map(|id| self.stored.trips.get(id).copied());
        Ok(patterns
            .zip(trips)
            .enumerate()
            .map(|(row, (pattern, trip))| ride(row, pattern?, trip))
            .collect())
    }
}
