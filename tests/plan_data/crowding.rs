//! What the roomiest journey gains and costs, by the true loads of a simulated day that the
//! forecasts have not seen. Run with `--nocapture` for the table of docs/figures.md.

use std::collections::HashMap;
use std::fs::File;

use arrow::util::display::array_value_to_string;
use chrono::{NaiveDate, NaiveDateTime};
use elbowroom_router::{Journey, PlanQuery, Router, TimedRide};
use parquet::arrow::arrow_reader::ParquetRecordBatchReader;
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use crate::common::{Agency, PIPELINE, data};

const UNSEEN: NaiveDate = NaiveDate::from_ymd_opt(2014, 8, 13).unwrap();
const RIDERS: usize = 2000;

/// A true run is the planned trip if it leaves the boarding stop within this many minutes of it.
const MATCH_MINUTES: i64 = 10;

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn the_roomiest_journey_is_truly_roomier_on_an_unseen_day() {
    let agency = trained_on_the_days_before();
    let truth = Truth::read();
    let router = Router::open(agency.path("out")).unwrap();
    let mut choices = Vec::new();
    let mut answered = 0;
    let mut unmatched = 0;
    for query in true_rides().choose_multiple(&mut ChaCha8Rng::seed_from_u64(1), RIDERS) {
        let journeys = router.plan(query).unwrap().journeys;
        let Some(fastest) = journeys.first().filter(|first| first.rides().count() > 0) else {
            continue;
        };
        answered += 1;
        let soon =
            journeys.iter().filter(|it| (it.arrival - fastest.arrival).num_seconds() <= 1800);
        let roomiest = soon.min_by(|a, b| b.degree.total_cmp(&a.degree)).unwrap();
        if roomiest != fastest {
            let minutes = (roomiest.arrival - fastest.arrival).num_seconds() as f64 / 60.0;
            match truth.fullest(fastest).zip(truth.fullest(roomiest)) {
                Some((fast, roomy)) => {
                    choices.push(Choice { fast, roomy, minutes, forecast: forecast(fastest) })
                }
                None => unmatched += 1,
            }
        }
    }
    println!("{answered} of {RIDERS} riders get a ride; {unmatched} choices have no true run");
    println!(
        "| The fastest is forecast | Riders with a choice | Fastest | Roomiest | Truly roomier | Truly fuller | Minutes lost |"
    );
    let gain = report("At any level", &choices);
    choices.retain(|choice| choice.forecast >= 0.5);
    let gain_when_crowded = report("At least half full", &choices);
    assert!(choices.len() >= 30 && unmatched < choices.len());
    assert!(gain > 0.03 && gain_when_crowded > 0.1);
}

struct Choice {
    forecast: f64,
    fast: f64,
    roomy: f64,
    minutes: f64,
}

/// Prints a row of means, and returns the occupancy avoided.
fn report(name: &str, choices: &[Choice]) -> f64 {
    let mean = |of: fn(&Choice) -> f64| choices.iter().map(of).sum::<f64>() / choices.len() as f64;
    let shares = [
        mean(|it| it.fast),
        mean(|it| it.roomy),
        mean(|it| f64::from(it.roomy < it.fast)),
        mean(|it| f64::from(it.roomy > it.fast)),
    ];
    let cells = shares.map(|share| format!("{:.0}%", 100.0 * share)).join(" | ");
    println!("| {name} | {} | {cells} | {:.1} |", choices.len(), mean(|it| it.minutes));
    shares[0] - shares[1]
}

fn forecast(journey: &Journey) -> f64 {
    journey.rides().map(|leg| leg.ride.density).fold(0.0, f64::max)
}

fn trained_on_the_days_before() -> Agency {
    let agency = Agency::new();
    let simulated = data("cairns-simulated");
    let before = |folder, ending| {
        format!(
            "['{simulated}/{folder}/2014-08-0?.{ending}', '{simulated}/{folder}/2014-08-1[012].{ending}']"
        )
    };
    let settings = format!(
        "output = 'out'\n[network]\ngtfs = '{}'\n[vehicles]\nfile = '{simulated}/vehicles.csv'\n\
         [taps]\nfiles = {}\n[positions]\nfiles = {}\n",
        data("gtfs/cairns.zip"),
        before("taps", "csv"),
        before("positions", "csv.gz"),
    );
    agency.write(PIPELINE, settings).run();
    agency
}

/// Some columns of a table of the truth, as text.
fn truth_rows<const N: usize>(table: &str, columns: [&str; N]) -> Vec<[String; N]> {
    let file = File::open(data(&format!("cairns-simulated/truth/{table}.parquet"))).unwrap();
    let rows = ParquetRecordBatchReader::try_new(file, 8192).unwrap().flat_map(|batch| {
        let batch = batch.unwrap();
        (0..batch.num_rows())
            .map(move |row| columns.map(|name| array_value_to_string(&batch[name], row).unwrap()))
    });
    rows.collect()
}

fn csv_rows(path: &str) -> Vec<HashMap<String, String>> {
    let mut reader = csv::Reader::from_path(data(&format!("cairns-simulated/{path}"))).unwrap();
    reader.deserialize().map(Result::unwrap).collect()
}

/// Each ride of the unseen day, as asked for ten minutes before its tap.
fn true_rides() -> Vec<PlanQuery> {
    let taps = csv_rows(&format!("taps/{UNSEEN}.csv"));
    let times: HashMap<&str, &str> =
        taps.iter().map(|tap| (&*tap["tap_id"], &*tap["time"])).collect();
    let legs = truth_rows("legs", ["tap_id", "board_stop_id", "alight_stop_id"]);
    let rides = legs.into_iter().filter_map(|[tap, from, to]| {
        let tapped = NaiveDateTime::parse_from_str(times.get(&*tap)?, "%F %T").unwrap();
        Some(PlanQuery::new(from, to).at((tapped - chrono::TimeDelta::minutes(10)).into()))
    });
    rides.collect()
}

struct Departure {
    stop: String,
    time: NaiveDateTime,
    occupancy: f64,
}

/// The runs of the unseen day, by line.
struct Truth(HashMap<String, HashMap<String, Vec<Departure>>>);

impl Truth {
    fn read() -> Self {
        let vehicles = csv_rows("vehicles.csv");
        let capacities: HashMap<&str, f64> = vehicles
            .iter()
            .map(|row| (&*row["vehicle_id"], row["capacity"].parse().unwrap()))
            .collect();
        let columns =
            ["service_date", "line_id", "run", "vehicle_id", "stop_id", "departure_time", "load"];
        let mut lines: HashMap<String, HashMap<String, Vec<Departure>>> = HashMap::new();
        for [date, line, run, vehicle, stop, time, load] in truth_rows("loads", columns) {
            if date.parse() == Ok(UNSEEN) {
                let occupancy = (load.parse::<f64>().unwrap() / capacities[&*vehicle]).min(1.0);
                let departure = Departure { stop, time: time.parse().unwrap(), occupancy };
                lines.entry(line).or_default().entry(run).or_default().push(departure);
            }
        }
        Self(lines)
    }

    /// The highest true occupancy on a journey, if each of its rides has a true run.
    fn fullest(&self, journey: &Journey) -> Option<f64> {
        journey.rides().try_fold(0.0, |most: f64, leg| Some(most.max(self.of_ride(leg)?)))
    }

    fn of_ride(&self, leg: &TimedRide) -> Option<f64> {
        let stops = || leg.ride.path.iter().map(|stop| stop.stop_id.as_ref().unwrap());
        let runs = self.0.get(&leg.ride.line_id)?.values();
        let rides = runs.flat_map(|run| run.windows(leg.ride.path.len()));
        let same_stops = rides.filter(|ride| ride.iter().map(|at| &at.stop).eq(stops()));
        let gap = |ride: &[Departure]| (ride[0].time - leg.departure.naive_local()).abs();
        let nearest = same_stops.min_by_key(|ride| (gap(ride), ride[0].time))?;
        let hops = nearest[..nearest.len() - 1].iter().map(|at| at.occupancy);
        (gap(nearest).num_minutes() < MATCH_MINUTES).then(|| hops.fold(0.0, f64::max))
    }
}
