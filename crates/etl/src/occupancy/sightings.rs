//! A stored day's loads, carried to the hops of today's network.

use arrow::array::Array;
use arrow::datatypes::TimestampMillisecondType;
use chrono::{NaiveDate, NaiveTime};
use elbowroom_model::{Network, Pattern, PatternIx, Result};
use elbowroom_store::StoredFiles;
use elbowroom_store::tables::Rows;
use rustc_hash::FxHashMap;

use crate::infer::Map;
use crate::networks::Networks;
use crate::state::{State, day_part};

/// The hops of today's network, numbered pattern by pattern.
pub struct Hops<'a> {
    pub map: &'a Map,
    firsts: Vec<usize>,
}

impl<'a> Hops<'a> {
    pub fn new(map: &'a Map) -> Self {
        let ends = map.network.patterns.iter().scan(0, |end, pattern| {
            *end += pattern.hops();
            Some(*end)
        });
        Self { map, firsts: std::iter::once(0).chain(ends).collect() }
    }

    pub fn count(&self) -> usize {
        self.firsts[self.firsts.len() - 1]
    }

    pub fn of(&self, pattern: PatternIx) -> std::ops::Range<usize> {
        self.firsts[pattern.index()]..self.firsts[pattern.index() + 1]
    }
}

/// One run on one hop. Times are seconds on the local clock from the service date's midnight.
#[derive(Debug, Clone, Copy)]
pub struct Sighting {
    pub pattern: PatternIx,
    pub position: u32,
    pub departure: i32,
    pub scheduled: Option<i32>,
    pub occupancy: f64,
}

pub struct Sighter<'a, S> {
    pub stored: &'a S,
    pub networks: &'a Networks<'a, S>,
    pub state: &'a State,
    pub hops: &'a Hops<'a>,
}

/// For each hop of one of a day's patterns, the hops of today's network that it is.
type Heirs = Vec<Vec<(PatternIx, u32)>>;

impl<S: StoredFiles> Sighter<'_, S> {
    pub fn read(&self, date: NaiveDate) -> Result<Vec<Sighting>> {
        let then = self.networks.get(&self.state.days[&date].network)?;
        let heirs = heirs(&then.network, &self.hops.map.network);
        let groups = self.stored.row_groups(&day_part("loads", date))?;
        let mut sightings = Vec::new();
        for group in groups.all() {
            let rows = groups.rows(
                group..group + 1,
                &[
                    "pattern_id",
                    "position",
                    "departure_time",
                    "scheduled_time",
                    "occupancy",
                    "run_id",
                ],
            )?;
            add_sightings(&rows, date, &heirs, &mut sightings)?;
        }
        Ok(sightings)
    }
}

fn add_sightings(
    rows: &Rows,
    date: NaiveDate,
    heirs: &FxHashMap<&str, Heirs>,
    sightings: &mut Vec<Sighting>,
) -> Result<()> {
    let times = |column| rows.numbers::<TimestampMillisecondType>(column);
    let (departure, scheduled) = (times("departure_time")?, times("scheduled_time")?);
    let (position, occupancy, run) =
        (rows.ints("position")?, rows.floats("occupancy")?, rows.text("run_id")?);
    let midnight = date.and_time(NaiveTime::MIN).and_utc().timestamp();
    let seconds = |milliseconds: i64| (milliseconds / 1000 - midnight) as i32;
    sightings.reserve(rows.len());
    for (row, heirs) in rows.text("pattern_id")?.map(|id| heirs.get(id)).enumerate() {
        // No hop leaves a run's last row, even where its counts end before the pattern does.
        let has_hop = row + 1 < rows.len() && run.is_same(row, row + 1);
        for &(pattern, at) in heirs
            .filter(|_| has_hop)
            .and_then(|heirs| heirs.get(position.value(row) as usize))
            .into_iter()
            .flatten()
        {
            sightings.push(Sighting {
                pattern,
                position: at,
                departure: seconds(departure.value(row)),
                scheduled: scheduled.is_valid(row).then(|| seconds(scheduled.value(row))),
                occupancy: occupancy.value(row),
            });
        }
    }
    Ok(())
}

/// A pattern that still exists keeps its evidence. That of any other goes to the same two stops
/// on the same line, and there to the new patterns if there are any.
fn heirs<'a>(then: &'a Network, now: &Network) -> FxHashMap<&'a str, Heirs> {
    let same_hops = |pattern: PatternIx| {
        (0..now.patterns[pattern].hops() as u32).map(|at| vec![(pattern, at)]).collect()
    };
    let by_id: FxHashMap<&str, PatternIx> =
        now.patterns.iter().map(|pattern| pattern.id.as_str()).zip(now.pattern_indexes()).collect();
    let survivor = |old: &Pattern| {
        by_id.get(old.id.as_str()).copied().filter(|&new| {
            std::ptr::eq(then, now) || stop_ids(then, old).eq(stop_ids(now, &now.patterns[new]))
        })
    };
    let survivors: Vec<Option<PatternIx>> = then.patterns.iter().map(survivor).collect();
    let mut by_stops: FxHashMap<(&str, &str), Vec<(PatternIx, u32)>> = FxHashMap::default();
    for pattern in now.pattern_indexes().filter(|_| survivors.contains(&None)) {
        let stops = || stop_ids(now, &now.patterns[pattern]);
        stops()
            .zip(stops().skip(1))
            .zip(0..)
            .for_each(|(hop, at)| by_stops.entry(hop).or_default().push((pattern, at)));
    }
    let carried = |old: &Pattern| {
        let line = &then.lines[old.line];
        let hops = stop_ids(then, old).zip(stop_ids(then, old).skip(1)).map(|hop| {
            let mut found = by_stops.get(&hop).cloned().unwrap_or_default();
            found.retain(|(pattern, _)| {
                [&now.lines[now.patterns[*pattern].line]]
                    .iter()
                    .any(|new| new.id == line.id || new.name == line.name)
            });
            let is_new = |heir: &(PatternIx, u32)| !survivors.contains(&Some(heir.0));
            if found.iter().any(is_new) {
                found.retain(is_new);
            }
            found
        });
        hops.collect()
    };
    then.patterns
        .iter()
        .zip(&survivors)
        .map(|(old, survivor)| (old.id.as_str(), survivor.map_or_else(|| carried(old), same_hops)))
        .collect()
}

fn stop_ids<'a>(network: &'a Network, pattern: &'a Pattern) -> impl Iterator<Item = &'a str> {
    pattern.stops.iter().map(|call| network.stops[call.stop].id.as_str())
}
