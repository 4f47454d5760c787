//! The `loads` table as runs with whole riders, which is what the standard formats take.

use arrow::array::{Array, AsArray, RecordBatch};
use arrow::datatypes::{Float64Type, Int64Type};
use chrono::{DateTime, NaiveDate};
use elbowroom_model::{Result, instant_of};

use crate::export::Scope;

/// Every join is an outer one, because an old day's ids may have left the network.
const VISITS: &str = "
    WITH scheduled AS (
        SELECT trip_id, pattern_id, min(timing_index) AS timing_index,
               bool_or(from_frequency) AS from_frequency
        FROM trips GROUP BY 1, 2),
    directions AS (SELECT pattern_id, direction FROM patterns WHERE position = 0)
    SELECT l.run_id, l.vehicle_id, l.line_id, l.pattern_id, l.trip_id, d.direction, l.source, l.stop_id,
           CAST(t.stop_sequence AS BIGINT), CAST(s.from_frequency AS BIGINT),
           to_unixtime(l.departure_time), l.boardings, l.load, l.capacity
    FROM day_loads l
    LEFT JOIN directions d ON d.pattern_id = l.pattern_id
    LEFT JOIN scheduled s ON s.trip_id = l.trip_id AND s.pattern_id = l.pattern_id
    LEFT JOIN timings t ON t.timing_index = s.timing_index AND t.position = l.position
    ORDER BY l.run_id, l.position";

/// Missing text is empty.
pub(crate) struct Run {
    pub date: NaiveDate,
    pub id: String,
    pub vehicle_id: String,
    pub line_id: String,
    pub pattern_id: String,
    pub trip_id: String,
    /// Whether other departures share its scheduled trip's id.
    pub from_frequency: bool,
    /// As GTFS has it, if the network's is 0 or 1.
    pub direction: Option<u8>,
    /// `taps`, `counts` or `taps+counts`.
    pub source: String,
    /// Never empty.
    pub visits: Vec<Visit>,
    /// The boardings so far that rounding has left out, or with a minus, added.
    owed: f64,
}

pub(crate) struct Visit {
    pub stop_id: String,
    /// The `stop_sequence` of the scheduled trip, if today's timetable has it.
    pub scheduled_sequence: Option<i64>,
    /// Unix time.
    pub departure: Option<i64>,
    pub boardings: i64,
    pub alightings: i64,
    /// As the vehicle departs.
    pub load: i64,
    pub percent_full: Option<i64>,
}

/// Hands over each run of a day. Returns how many there were.
pub(crate) fn each_run(
    scope: &Scope,
    date: NaiveDate,
    mut take: impl FnMut(&Run) -> Result<()>,
) -> Result<usize> {
    scope.focus(&["loads"], &[date])?;
    let mut current = None::<Run>;
    let mut count = 0;
    for batch in scope.database.query(VISITS, &[])? {
        let batch = batch?;
        for row in (0..batch.num_rows()).map(|index| Row { batch: &batch, index }) {
            if let Some(finished) = current.take_if(|run| run.id != row.text(0)) {
                take(&finished)?;
            }
            count += usize::from(current.is_none());
            current.get_or_insert_with(|| Run::starting_at(date, row)).add(scope, row);
        }
    }
    current.map_or(Ok(()), |last| take(&last))?;
    Ok(count)
}

impl Run {
    fn starting_at(date: NaiveDate, row: Row) -> Self {
        let [id, vehicle_id, line_id, pattern_id, trip_id, direction, source] =
            std::array::from_fn(|column| row.text(column).to_owned());
        Self {
            date,
            id,
            vehicle_id,
            line_id,
            pattern_id,
            trip_id,
            from_frequency: row.whole(9) == Some(1),
            direction: direction.parse().ok().filter(|&direction| direction <= 1),
            source,
            visits: Vec::new(),
            owed: 0.0,
        }
    }

    /// Rounds the load, and then the boardings so that the run still balances at every stop.
    fn add(&mut self, scope: &Scope, row: Row) {
        let exact_load = row.number(12).unwrap_or(0.0).max(0.0);
        // Riders may have stayed on from the vehicle's run before.
        let stayed_on = (exact_load - row.number(11).unwrap_or(0.0)).max(0.0).round() as i64;
        let before = self.visits.last().map_or(stayed_on, |visit| visit.load);
        let load = exact_load.round() as i64;
        self.owed += row.number(11).unwrap_or(0.0);
        let boardings = (self.owed.round() as i64).clamp((load - before).max(0), load);
        self.owed -= boardings as f64;
        let local = row.whole(10).and_then(|seconds| DateTime::from_timestamp(seconds, 0));
        let capacity = row.number(13).filter(|&capacity| capacity > 0.0);
        self.visits.push(Visit {
            stop_id: row.text(7).to_owned(),
            scheduled_sequence: row.whole(8),
            departure: local
                .map(|local| instant_of(local.naive_utc(), scope.snapshot.rules().timezone)),
            boardings,
            alightings: before + boardings - load,
            load,
            percent_full: capacity.map(|capacity| (100.0 * exact_load / capacity).round() as i64),
        });
    }
}

/// A row of an answer, read by the number of its column.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub batch: &'a RecordBatch,
    pub index: usize,
}

impl<'a> Row<'a> {
    /// Empty for null.
    pub(crate) fn text(self, column: usize) -> &'a str {
        self.cell(column)
            .and_then(|cells| cells.as_string_opt::<i32>())
            .map_or("", |cells| cells.value(self.index))
    }

    pub(crate) fn whole(self, column: usize) -> Option<i64> {
        Some(self.cell(column)?.as_primitive_opt::<Int64Type>()?.value(self.index))
    }

    pub(crate) fn number(self, column: usize) -> Option<f64> {
        Some(self.cell(column)?.as_primitive_opt::<Float64Type>()?.value(self.index))
    }

    fn cell(self, column: usize) -> Option<&'a dyn Array> {
        Some(self.batch.column(column).as_ref()).filter(|cells| cells.is_valid(self.index))
    }
}
