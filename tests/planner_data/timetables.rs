//! The same simulated people ride two timetables, and `scenario` foretells the second from the first.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs::File;

use super::true_runs;
use crate::common::results::parquet;
use crate::common::{Agency, data};

const DATES: [&str; 2] = ["20140813", "20140814"];
const MINUTE: i32 = 60;

#[derive(Clone)]
struct Trip {
    id: String,
    line_id: String,
    direction: String,
    /// Each stop, with its seconds if it is timed.
    calls: Vec<(String, Option<i32>)>,
}

impl Trip {
    fn start(&self) -> i32 {
        self.calls[0].1.unwrap()
    }

    fn is_in_peak(&self) -> bool {
        [6, 7, 8, 15, 16, 17].contains(&(self.start() / 3600))
    }

    fn later(&self, minutes: i32) -> Self {
        let mut trip = self.clone();
        trip.calls.iter_mut().flat_map(|(_, time)| time).for_each(|time| *time += minutes * MINUTE);
        trip
    }
}

/// In order of their starts.
fn weekday_trips(agency: &Agency) -> Vec<Trip> {
    let table = |name: &str| {
        let reader = csv::Reader::from_path(agency.path(&format!("cairns/{name}.txt"))).unwrap();
        reader.into_deserialize::<BTreeMap<String, String>>().map(Result::unwrap)
    };
    let mut trips = BTreeMap::new();
    for row in table("trips").filter(|row| row["service_id"].ends_with("Weekday-00")) {
        let [id, line_id, direction] =
            ["trip_id", "route_id", "direction_id"].map(|name| row[name].clone());
        trips.insert(id.clone(), Trip { id, line_id, direction, calls: Vec::new() });
    }
    for row in table("stop_times") {
        let mut parts = row["departure_time"].split(':').map(|part| part.parse::<i32>().ok());
        let time = parts.try_fold(0, |seconds, part| Some(60 * seconds + part?));
        if let Some(trip) = trips.get_mut(&row["trip_id"]) {
            trip.calls.push((row["stop_id"].clone(), time));
        }
    }
    let mut trips = Vec::from_iter(trips.into_values());
    trips.sort_by_key(Trip::start);
    trips
}

/// A simulated city grows from the service of all its days. So both feeds have both timetables,
/// on two days in opposite order, and only the first day is looked at.
fn simulate(agency: &Agency, name: &str, timetables: [&[Trip]; 2], seed: &str) {
    let mut dates = "service_id,date,exception_type\n".to_owned();
    let mut trips = "route_id,service_id,trip_id,direction_id\n".to_owned();
    let mut times = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n".to_owned();
    for (date, timetable) in DATES.into_iter().zip(timetables) {
        writeln!(dates, "{date},{date},1").unwrap();
        for Trip { id, line_id, direction, calls } in timetable {
            writeln!(trips, "{line_id},{date},{id}/{date},{direction}").unwrap();
            for (sequence, (stop, time)) in calls.iter().enumerate() {
                let time = time.map(elbowroom_model::clock_time).unwrap_or_default();
                writeln!(times, "{id}/{date},{time},{time},{stop},{sequence}").unwrap();
            }
        }
    }
    let file = |table: &str| format!("{name}-feed/{table}.txt");
    agency.write(&file("calendar_dates"), dates).write(&file("trips"), trips);
    agency.write(&file("stop_times"), times);
    for table in ["agency", "routes", "stops"] {
        agency.write(&file(table), agency.read(&format!("cairns/{table}.txt")));
    }
    agency.write("network.toml", format!("output = 'unused'\n[network]\ngtfs = '{name}-feed'"));
    let flags = ["--start", "2014-08-13", "--days", "2", "--riders", "14000", "--seed", seed];
    agency.ok(&[["simulate", "network.toml", "--to", name].as_slice(), &flags].concat());
}

/// By trip id. The runs of a pattern are taken to set out in the order of its trips.
fn true_peaks(agency: &Agency, name: &str, timetable: &[Trip]) -> BTreeMap<String, f64> {
    let mut runs = true_runs(agency.path(&format!("{name}/truth/loads.parquet")));
    runs.retain(|run| run.date.replace('-', "") == DATES[0]);
    let peak = |trip: &Trip| {
        let stops = || trip.calls.iter().map(|(stop, _)| stop);
        let own = runs
            .iter()
            .position(|run| run.line_id == trip.line_id && run.stop_ids.iter().eq(stops()));
        (format!("{}/{}", trip.id, DATES[0]), runs.remove(own.unwrap()).peak_load)
    };
    timetable.iter().map(peak).collect()
}

/// What a trip becomes, given its rank among those of its line and direction.
type Change = fn(&Trip, usize) -> Vec<Trip>;

/// On the lines given, the mean error in peak loads of the scenario, and of assuming no change.
fn errors(lines: &[&str], seed: &str, change: Change) -> [f64; 2] {
    let agency = Agency::new();
    let feed = File::open(data("gtfs/cairns.zip")).unwrap();
    zip::ZipArchive::new(feed).unwrap().extract(agency.path("cairns")).unwrap();
    let old = weekday_trips(&agency);
    let is_changed = |line_id: &str| lines.iter().any(|line| line_id == format!("{line}-423"));
    let mut earlier_trips = BTreeMap::new();
    let mut new = Vec::from_iter(old.iter().flat_map(|trip| {
        let rank = earlier_trips.entry((&trip.line_id, &trip.direction)).or_insert(0);
        *rank += 1;
        if is_changed(&trip.line_id) { change(trip, *rank) } else { vec![trip.clone()] }
    }));
    new.sort_by_key(Trip::start);
    simulate(&agency, "old", [&old, &new], seed);
    simulate(&agency, "new", [&new, &old], seed);
    agency.remove("old/taps/2014-08-14.csv").ok(&["run", "old"]);
    agency.ok(&["scenario", "old", "--gtfs", "new-feed", "--date", "2014-08-13", "--to", "tried"]);

    let truth = true_peaks(&agency, "new", &new);
    let rows = parquet(agency.path("tried/trips.parquet"));
    let [trip_id, line_id] = ["trip_id", "line_id"].map(|name| rows.text(name).unwrap());
    let [unchanged, scenario] = ["peak_load_before", "peak_load_after"].map(|name| {
        let peaks = rows.floats(name).unwrap();
        let on_lines = (0..rows.len()).filter(|&row| is_changed(line_id.get(row)));
        // A trip that is cut would be too easy to get right.
        let errors = on_lines
            .filter_map(|row| Some((peaks.value(row) - truth.get(trip_id.get(row))?).abs()));
        let errors = Vec::from_iter(errors);
        errors.iter().sum::<f64>() / errors.len() as f64
    });
    [scenario, unchanged]
}

/// One more trip after each that starts in a peak.
fn added(trip: &Trip, _rank: usize) -> Vec<Trip> {
    let added = Trip { id: format!("{}+", trip.id), ..trip.later(15) };
    [Some(trip.clone()), trip.is_in_peak().then_some(added)].into_iter().flatten().collect()
}

fn every_other_cut(trip: &Trip, rank: usize) -> Vec<Trip> {
    Vec::from_iter(rank.is_multiple_of(2).then(|| trip.clone()))
}

fn every_other_moved(trip: &Trip, rank: usize) -> Vec<Trip> {
    vec![trip.later(if rank.is_multiple_of(2) { 12 } else { 0 })]
}

/// Each timetable meets its own traffic, so one trial says little.
#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn over_nine_trials_a_scenario_has_at_most_half_the_error_of_assuming_no_change() {
    let trials: [(&str, Change, [&str; 2]); 9] = [
        ("added", added, ["111", "140"]),
        ("cut", every_other_cut, ["110", "123"]),
        ("moved", every_other_moved, ["111", "143"]),
        ("added", added, ["110", "150"]),
        ("cut", every_other_cut, ["111", "141"]),
        ("moved", every_other_moved, ["110", "130"]),
        ("cut", every_other_cut, ["140", "143"]),
        ("added", added, ["123", "143"]),
        ("moved", every_other_moved, ["140", "123"]),
    ];
    let mut sums = [0.0; 2];
    for (seed, (kind, change, lines)) in (1..).zip(trials) {
        let [scenario, unchanged] = errors(&lines, &format!("{seed}"), change);
        println!("Trips {kind} on {lines:?}: off by {scenario:.1} riders, against {unchanged:.1}");
        assert!(scenario < 0.7 * unchanged);
        sums = [sums[0] + scenario, sums[1] + unchanged];
    }
    println!("In all: {:.2}x", sums[0] / sums[1]);
    assert!(sums[0] <= 0.5 * sums[1]);
}
