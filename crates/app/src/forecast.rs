//! `forecast`: the load to expect at each stop of each trip of a date.

use std::io::{self, Write};
use std::sync::Arc;

use arrow::array::TimestampMillisecondArray;
use chrono::NaiveDate;
use elbowroom_input::Frame;
use elbowroom_model::{Timezone, inert};
use elbowroom_router::{ForecastAnswer, ForecastQuery, StopForecast, TripForecast};
use elbowroom_store::tables::Columns;
use serde::Serialize;

use crate::city::City;
use crate::error::Result;
use crate::options::{Declaration, Given, Options, options};

const COLUMNS: &str = "trip_id,line_id,position,stop_id,departure_time,\
    load,load_p10,load_p90,seat_chance,full_chance,source,load_factor";

options! {
    /// Which rows to give.
    pub struct ForecastChoices {
        /// Only this line, by id or name; may be repeated
        line: Vec<String>, placeholder("LINE");
        /// Only the trip with this id; may be repeated
        trip: Vec<String>, placeholder("ID");
        /// Only this stop, by id, name or code; may be repeated
        stop: Vec<String>, placeholder("STOP");
    }
}

#[derive(Debug, Clone)]
pub struct ForecastRequest {
    pub date: NaiveDate,
    pub choices: ForecastChoices,
}

impl Options for ForecastRequest {
    fn declared() -> Vec<Declaration> {
        let help = "The date that the feed's calendar runs the trips on, as YYYY-MM-DD";
        let date = Declaration::of::<NaiveDate>("date", help).placeholder("DATE").required();
        [vec![date], ForecastChoices::declared()].concat()
    }

    fn read(given: &mut Given) -> Result<Self> {
        Ok(Self { date: given.require("date")?, choices: Options::read(given)? })
    }
}

/// As a table, it has a row for each stop of each trip.
pub struct DateForecast {
    pub answer: ForecastAnswer,
    timezone: Timezone,
}

#[derive(Serialize)]
struct Row<'a> {
    trip_id: &'a str,
    line_id: &'a str,
    #[serde(flatten)]
    stop: &'a StopForecast,
}

impl City {
    pub fn forecast(&self, request: &ForecastRequest) -> Result<DateForecast> {
        let ForecastChoices { line, trip, stop } = request.choices.clone();
        let mut query = ForecastQuery::new(request.date);
        [query.lines, query.trips, query.stops] = [line, trip, stop].map(Option::unwrap_or_default);
        let router = self.router(&self.pipeline()?)?;
        let answer = router.forecast(&query)?;
        answer.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        Ok(DateForecast { answer, timezone: router.data().rules().timezone })
    }
}

impl DateForecast {
    pub(crate) fn rows(&self) -> impl Iterator<Item = (&TripForecast, &StopForecast)> {
        self.answer.trips.iter().flat_map(|trip| trip.stops.iter().map(move |stop| (trip, stop)))
    }

    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{COLUMNS}")?;
        // A trip at a time, since the CSV writer would hide which error `out` had.
        for trip in &self.answer.trips {
            let mut table = csv::Writer::from_writer(Vec::new());
            for stop in &trip.stops {
                table.serialize((
                    [inert(&trip.trip_id), inert(&trip.line_id)],
                    (stop.position, inert(&stop.stop_id), stop.departure_time.to_rfc3339()),
                    [stop.load, stop.load_p10, stop.load_p90, stop.seat_chance, stop.full_chance],
                    (stop.source, stop.load_factor),
                ))?;
            }
            out.write_all(&table.into_inner().map_err(|error| error.into_error())?)?;
        }
        Ok(())
    }

    /// An array, with each row on a line of its own.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "[")?;
        for (index, (trip, stop)) in self.rows().enumerate() {
            writeln!(out, "{}", if index == 0 { "" } else { "," })?;
            let row = Row { trip_id: &trip.trip_id, line_id: &trip.line_id, stop };
            serde_json::to_writer(&mut *out, &row)?;
        }
        writeln!(out, "\n]")
    }

    /// Its times are in the network's zone.
    pub fn frame(&self) -> Result<Frame> {
        let stops = || self.rows().map(|(_, stop)| stop);
        let times = stops().map(|stop| stop.departure_time.timestamp_millis());
        let times = TimestampMillisecondArray::from_iter_values(times);
        let batch = Columns::default()
            .text("trip_id", self.rows().map(|(trip, _)| &trip.trip_id))
            .text("line_id", self.rows().map(|(trip, _)| &trip.line_id))
            .int("position", stops().map(|stop| stop.position as i32))
            .text("stop_id", stops().map(|stop| &stop.stop_id))
            .array("departure_time", Arc::new(times.with_timezone(self.timezone.name())))
            .float("load", stops().map(|stop| stop.load))
            .float("load_p10", stops().map(|stop| stop.load_p10))
            .float("load_p90", stops().map(|stop| stop.load_p90))
            .float("seat_chance", stops().map(|stop| stop.seat_chance))
            .float("full_chance", stops().map(|stop| stop.full_chance))
            .text("source", stops().map(|stop| stop.source))
            .float("load_factor", stops().map(|stop| stop.load_factor))
            .batch()?;
        Ok(Frame { schema: batch.schema(), batches: vec![batch] })
    }
}
