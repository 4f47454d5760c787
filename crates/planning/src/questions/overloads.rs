//! Which trips are overloaded, how often, and where is each line's peak?

use std::collections::BTreeMap;

use elbowroom_model::DayType;

use crate::answer::Kind::{Count, Key, Line, LoadFactor, Text};
use crate::answer::{Answer, Kind, Row, Table};
use crate::error::Result;
use crate::study::{FEWEST_DAYS, Study};
use crate::words::{count, counted, day_name, percent};

/// Where fewer are overloaded, the next fullest are listed too.
const FEWEST_LISTED: usize = 10;

pub(super) const NO_RUNS: &str = "No load is known for these days. Loads need counts, or taps that name a vehicle or match a trip.";

const TRIP_COLUMNS: [(&str, &str, Kind); 15] = [
    ("line_name", "Line", Line),
    ("departure", "Leaves", Text),
    ("load_factor", "How full", LoadFactor),
    ("headsign", "Toward", Text),
    ("days_overloaded", "Days overloaded", Count),
    ("days", "Days seen", Count),
    ("peak_load", "Peak riders", Count),
    ("peak_load_p10", "Quiet day", Count),
    ("peak_load_p90", "Busy day", Count),
    ("capacity", "Capacity", Count),
    ("peak_stop_name", "Fullest after", Text),
    ("trip_id", "trip_id", Key),
    ("line_id", "line_id", Key),
    ("pattern_id", "pattern_id", Key),
    ("peak_stop_id", "peak_stop_id", Key),
];
const TRIP_NOTE: &str = "Each trip at its fullest, as a mean over the days seen, on which vehicles of different capacity may have run it. One day in ten is quieter than the quiet day, and one is busier than the busy day.";

pub(super) fn answer(study: &Study) -> Result<Answer> {
    let mut answer = Answer::new("Which trips are overloaded?");
    let trips = study.trips("true", &[])?;
    let Some(fullest) = trips.first() else { return Ok(answer.saying(NO_RUNS)) };
    answer.findings.push(describe_fullest(study, fullest));
    if !is_well_known(fullest) {
        answer.findings.extend(trips.iter().find(|trip| is_well_known(trip)).map(|trip| {
            format!(
                "That may be chance or a miscount. Of the trips seen on {FEWEST_DAYS} days or more, the fullest is {}, at {}.",
                named(trip),
                percent(trip.number("load_factor"))
            )
        }));
    }
    answer.findings.push(describe_all(study, &trips));
    answer.findings.extend(other_day_types(study)?);
    if trips.iter().any(|trip| trip.text("trip_id").is_empty()) {
        answer.findings.push("Where a line has no timetable, a trip is the fullest run that sets out in a half hour.".to_owned());
    }
    let peaks = Table::new(
        ("line_peaks", "Each line's peak"),
        "The fullest trip of each line, and the stop that it leaves fullest.",
        &[
            ("line_name", "Line", Line),
            ("departure", "Leaves", Text),
            ("load_factor", "How full", LoadFactor),
            ("headsign", "Toward", Text),
            ("peak_stop_name", "Fullest after", Text),
            ("peak_load", "Peak riders", Count),
            ("trips_overloaded", "Trips overloaded", Count),
            ("trips", "Trips", Count),
            ("line_id", "line_id", Key),
            ("pattern_id", "pattern_id", Key),
            ("peak_stop_id", "peak_stop_id", Key),
        ],
        line_peaks(study, &trips),
    );
    let listed = trips
        .into_iter()
        .enumerate()
        .filter(|(rank, trip)| *rank < FEWEST_LISTED || trip.number("days_overloaded") > 0.0);
    let listed = listed.map(|(_, trip)| trip).collect();
    answer.tables =
        vec![Table::new(("trips", "The fullest trips"), TRIP_NOTE, &TRIP_COLUMNS, listed), peaks];
    Ok(answer)
}

pub(super) fn all_trips(study: &Study) -> Result<Answer> {
    let table =
        Table::new(("all_trips", "All trips"), TRIP_NOTE, &TRIP_COLUMNS, study.trips("true", &[])?);
    Ok(Answer { tables: vec![table], ..Answer::new("How full is each trip?") })
}

/// `trips` are the fullest first, and so are the lines.
pub(super) fn line_peaks(study: &Study, trips: &[Row]) -> Vec<Row> {
    let mut by_line: BTreeMap<&str, Vec<&Row>> = BTreeMap::new();
    trips.iter().for_each(|trip| by_line.entry(trip.text("line_id")).or_default().push(trip));
    let peak = |own: Vec<&Row>| {
        let overloaded = own.iter().filter(|trip| is_overloaded(study, trip)).count();
        own[0].clone().with("trips", own.len()).with("trips_overloaded", overloaded)
    };
    let mut peaks = Vec::from_iter(by_line.into_values().map(peak));
    peaks.sort_by(|one, other| other.number("load_factor").total_cmp(&one.number("load_factor")));
    peaks
}

fn is_overloaded(study: &Study, trip: &Row) -> bool {
    trip.number("load_factor") > study.max_load_factor()
}

pub(super) fn is_well_known(trip: &Row) -> bool {
    trip.number("days") >= FEWEST_DAYS as f64
}

fn named(trip: &Row) -> String {
    format!(
        "line {}'s {} toward {}",
        trip.text("line_name"),
        trip.text("departure"),
        trip.text("headsign")
    )
}

pub(super) fn describe_fullest(study: &Study, trip: &Row) -> String {
    let days = counted(trip.number("days"), day_name(study.day_type));
    let how_often = match trip.number("days_overloaded") {
        _ if !is_well_known(trip) => format!(" It was seen on only {days}."),
        0.0 => String::new(),
        overloaded => format!(" It was overloaded on {} of {days}.", count(overloaded)),
    };
    format!(
        "The fullest trip is {}. It averages {} of capacity, with {} as it leaves {}.{how_often}",
        named(trip),
        percent(trip.number("load_factor")),
        counted(trip.number("peak_load"), "rider"),
        trip.text("peak_stop_name"),
    )
}

fn describe_all(study: &Study, trips: &[Row]) -> String {
    let usually = trips.iter().filter(|trip| is_overloaded(study, trip)).count() as f64;
    let ever = trips.iter().filter(|trip| trip.number("days_overloaded") > 0.0).count() as f64;
    let all = counted(trips.len() as f64, "trip");
    let standard = percent(study.max_load_factor());
    match ever {
        0.0 => format!(
            "Of {all}, none ever passed the load standard, which is {standard} of capacity."
        ),
        _ => format!(
            "The load standard is {standard} of capacity. Of {all}, {} passed it on some day, and {} on average.",
            count(ever),
            count(usually)
        ),
    }
}

fn other_day_types(study: &Study) -> Result<Vec<String>> {
    let query = format!(
        "SELECT day_type, count(*) AS trips FROM trip_loads WHERE day_type <> '{}' AND load_factor > {:?} GROUP BY 1 ORDER BY 1",
        study.day_type.name(),
        study.max_load_factor()
    );
    let describe = |row: &Row| {
        let days = day_name(DayType::from_name(row.text("day_type"))?);
        Some(format!("Overloaded on {days}s: {}.", counted(row.number("trips"), "trip")))
    };
    Ok(study.rows(&query, &[])?.iter().filter_map(describe).collect())
}
