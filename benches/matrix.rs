//! `Router::matrix` beside `Router::plan`, between 1,227 places in Porto Alegre with its buses, its
//! trains and its streets. Both run on one thread.

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../tests/common/mod.rs"]
mod common;

use std::time::Instant;

use common::{Agency, data};
use elbowroom_router::{MatrixQuery, PlanQuery, Router};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const DAY: &str = "2019-05-13";
const AT: &str = "2019-05-13T13:00";
const PLANS: usize = 1000;

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
    let agency = Agency::new();
    let [buses, rail, streets] =
        ["gtfs/porto-alegre.zip", "porto-alegre/rail.zip", "porto-alegre/streets.osm.pbf"]
            .map(data);
    agency.ok(&["init", "city", "--network", &buses, "--network", &rail, "--streets", &streets]);
    agency.ok(&["simulate", "city", "--to", "sim", "--start", DAY, "--days", "1"]);
    agency.ok(&["run", "sim"]);
    let router = Router::open(agency.path("sim/derived")).unwrap();
    let places = places();
    let at = AT.parse().unwrap();
    let plan = |[from, to]: [&String; 2]| router.plan(&PlanQuery::new(from, to).at(at)).unwrap();
    // The first query loads the timetable and the streets.
    plan([&places[0], &places[1]]);

    let start = Instant::now();
    let travels = router.matrix(&MatrixQuery::new(&places, &places).at(at)).unwrap().travels;
    let matrix_seconds = start.elapsed().as_secs_f64();

    let mut random = ChaCha8Rng::seed_from_u64(1);
    let start = Instant::now();
    for _ in 0..PLANS {
        let [from, to] = [(); 2].map(|()| random.random_range(0..places.len()));
        let answer = plan([&places[from], &places[to]]);
        let planned =
            answer.journeys.first().map(|first| (first.arrival - answer.at).num_seconds());
        let in_matrix = travels[from][to].map(|travel| (60.0 * travel.minutes).round() as i64);
        assert_eq!(in_matrix, planned.filter(|&seconds| seconds <= 7200), "{from} to {to}");
    }
    let plan_seconds = start.elapsed().as_secs_f64() / PLANS as f64;
    let pair_seconds = matrix_seconds / places.len().pow(2) as f64;
    println!(
        "| One `plan`, mean | The matrix | A pair of it | Against `plan` |\n|---|---|---|---|"
    );
    println!(
        "| {:.2} ms | {matrix_seconds:.2} s | {:.2} µs | {:.4}x |",
        plan_seconds * 1e3,
        pair_seconds * 1e6,
        pair_seconds / plan_seconds
    );
}

/// As `lat,lon`.
fn places() -> Vec<String> {
    let file = csv::Reader::from_path(data("porto-alegre/places.csv")).unwrap();
    let rows = file.into_deserialize::<std::collections::HashMap<String, String>>();
    rows.map(Result::unwrap).map(|row| format!("{},{}", row["lat"], row["lon"])).collect()
}
