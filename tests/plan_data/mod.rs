//! The planner on public feeds.

mod crowding;
mod scan;

use crate::common::{Agency, PIPELINE, data};
use chrono::{NaiveDateTime, TimeDelta};
use elbowroom_model::instant_of;
use elbowroom_router::{PlanOptions, PlanQuery, Router};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use scan::Scan;

const QUERIES_A_DAY: usize = 40;

/// From random times of each date, the earliest arrival equals that of a connection scan.
fn assert_matches_a_connection_scan(feed: &str, dates: &[&str]) {
    let agency = Agency::new();
    let feed = data(&format!("gtfs/{feed}"));
    agency.write(PIPELINE, format!("output = 'out'\n[network]\ngtfs = '{feed}'\n")).run();
    let router = Router::open(agency.path("out")).unwrap();
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut with_rides = 0;
    for date in dates {
        let midnight: NaiveDateTime = format!("{date}T00:00:00").parse().unwrap();
        let scan = Scan::new(router.snapshot(), midnight.date());
        for _ in 0..QUERIES_A_DAY {
            let local = midnight + TimeDelta::minutes(random.random_range(0..24 * 60));
            let at = instant_of(local, router.snapshot().rules().timezone);
            let from = scan.random_stop(&mut random);
            let change = *[0, 120].choose(&mut random).unwrap();
            let arrivals = scan.arrivals(from, at, change);
            // Mostly a stop that can be reached, as in a rural feed few can.
            let reached =
                (0..arrivals.len()).filter(|&stop| arrivals[stop].is_some()).choose(&mut random);
            let to = reached
                .filter(|_| random.random_bool(0.8))
                .unwrap_or_else(|| scan.random_stop(&mut random));
            for ignore_crowding in [false, true] {
                let mut options = PlanOptions::default();
                options.change_seconds = Some(change as u32);
                options.ignore_crowding = ignore_crowding;
                let [from_id, to_id] = [from, to].map(|stop| &router.network().stops[stop].id);
                let query = PlanQuery::new(from_id, to_id).at(local.into()).with(options);
                let journeys = router.plan(&query).unwrap().journeys;
                assert_eq!(
                    journeys.first().map(|first| first.arrival.timestamp()),
                    arrivals[to],
                    "{query:?}"
                );
                let Some(first) = journeys.first().filter(|first| first.rides().count() > 0) else {
                    continue;
                };
                with_rides += 1;
                // To arrive by then, that journey's departure is the latest.
                options.arrive_by = true;
                let back = query.at(first.arrival.naive_local().into()).with(options);
                let latest =
                    router.plan(&back).unwrap().journeys.iter().map(|it| it.departure).max();
                assert!(latest >= Some(first.departure), "{back:?}");
                assert_eq!(
                    scan.arrivals(from, latest.unwrap().timestamp(), change)[to],
                    arrivals[to]
                );
            }
        }
    }
    assert!(with_rides >= QUERIES_A_DAY * dates.len() / 2, "only {with_rides} answers have a ride");
}

macro_rules! feeds {
    ($($name:ident: $feed:literal on $dates:expr;)+) => {$(
        #[test]
        #[ignore = "needs ELBOWROOM_TEST_DATA"]
        fn $name() {
            assert_matches_a_connection_scan($feed, &$dates);
        }
    )+};
}

feeds! {
    atb_nord: "atb-nord" on ["2019-01-07"];
    cairns: "cairns.zip" on ["2014-08-08", "2014-08-10"];
    google_sample: "google-sample.zip" on ["2007-06-04", "2008-03-09"];
    mexico_city: "mexico-city.zip" on ["2018-06-04"];
    nyc_subway: "nyc-subway.zip" on ["2018-07-06", "2018-07-08"];
    porto_alegre: "porto-alegre.zip" on ["2019-05-13"];
    riga: "riga.zip" on ["2018-11-05"];
    samtrans: "samtrans.zip" on ["2017-12-04"];
    tampa_also_when_the_clocks_change: "tampa-hart.zip" on ["2020-11-18", "2021-03-13", "2021-03-14"];
}
