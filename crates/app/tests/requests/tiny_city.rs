//! Requests on a city of three stops, 2 km apart. Red runs A B C, and the slower blue A C.

use std::fs;
use std::time::Duration;

use elbowroom_app::options::Options;
use elbowroom_app::{
    At, City, Error, MatrixRequest, MatrixTableRequest, MatrixTotals, Places, PlanRequest,
    ReachRequest, RouteRequest, RunChoices, Search, Searcher,
};
use elbowroom_model::Failure;
use elbowroom_router::ErrorKind;
use tempfile::TempDir;

use crate::read;

const AT: &str = "at=2024-05-06T08:00";
const PIPELINE: &str = "output = 'out'\n[network]\ngtfs = 'gtfs'\n";
const FEED: [(&str, &str); 6] = [
    ("agency", "agency_name,agency_url,agency_timezone\nBus,https://example.org,Europe/Berlin"),
    (
        "stops",
        "stop_id,stop_name,stop_lat,stop_lon\nA,Arch,50,10\nB,Bay,50.018,10\nC,Cove,50.036,10",
    ),
    ("routes", "route_id,route_short_name,route_type\nred,red,3\nblue,blue,3"),
    ("trips", "route_id,service_id,trip_id\nred,monday,r\nblue,monday,b"),
    ("calendar_dates", "service_id,date,exception_type\nmonday,20240506,1"),
    (
        "stop_times",
        "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n\
         r,08:05:00,08:05:00,A,1\nr,08:10:00,08:10:00,B,2\nr,08:20:00,08:20:00,C,3\n\
         b,08:15:00,08:15:00,A,1\nb,08:45:00,08:45:00,C,2",
    ),
];

/// Before its first run.
fn new_city(settings: &str) -> (TempDir, City) {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("gtfs")).unwrap();
    for (name, rows) in FEED {
        fs::write(folder.path().join(format!("gtfs/{name}.txt")), format!("{rows}\n")).unwrap();
    }
    let pipeline = folder.path().join("pipeline.toml");
    fs::write(&pipeline, format!("{PIPELINE}{settings}")).unwrap();
    (folder, City::new(pipeline))
}

fn published(settings: &str) -> (TempDir, City) {
    let (folder, city) = new_city(settings);
    assert!(city.run(&RunChoices::default()).unwrap().summary.is_published);
    (folder, city)
}

fn search<S: Options + Search>(city: &City, options: &str) -> S::Answer {
    city.search(&read::<S>(options).unwrap()).unwrap()
}

#[test]
fn the_options_of_plan_reach_the_router() {
    let (_folder, city) = published("");
    let arrival = |options: &str| {
        let planned = search::<PlanRequest>(&city, &format!("from=A to=C {options}"));
        planned.answer.journeys.first().map(|journey| journey.arrival.format("%H:%M").to_string())
    };
    assert_eq!(arrival(AT).unwrap(), "08:20");
    assert_eq!(arrival(&format!("{AT} avoid_lines=red")).unwrap(), "08:45");
    assert_eq!(arrival(&format!("{AT} modes=tram")), None);
    assert_eq!(arrival("at=2024-05-06T08:30 arrive_by=true").unwrap(), "08:20");
    // It is 08:10 in Berlin, so the red bus has gone.
    assert_eq!(arrival("at=2024-05-06T06:10:00Z").unwrap(), "08:45");
}

#[test]
fn a_route_has_the_pipelines_costs_only_in_the_pipelines_unit() {
    let (_folder, city) = published("[routing]\nlength = 'minutes'\ncomfort_cost = 1000\n");
    let cost_of_crowds = |options: &str| {
        let answer = search::<RouteRequest>(&city, &format!("from=A to=B {AT} {options}"));
        let route = &answer.routes[0];
        (route.cost - route.length) / (1.0 - route.degree)
    };
    for (options, cost) in [("", 1000.0), ("length=stops", 20.0), ("comfort_cost=300", 300.0)] {
        assert!((cost_of_crowds(options) / cost - 1.0).abs() < 0.02, "{options}");
    }
}

#[test]
fn reach_and_matrix_have_limits_of_their_own() {
    let (folder, city) = published("");
    let reached = |options: &str| {
        let stops = search::<ReachRequest>(&city, &format!("from=A {AT} {options}")).stops;
        Vec::from_iter(stops.into_iter().map(|stop| (stop.stop_id, stop.travel.minutes)))
    };
    assert_eq!(reached("minutes=15"), [("A".into(), 0.0), ("B".into(), 10.0)]);
    assert_eq!(reached("avoid_lines=red"), [("A".into(), 0.0)]);

    let [places, output] = ["places.csv", "times.csv"].map(|name| folder.path().join(name));
    fs::write(&places, "id,stop_id,jobs\nhome,A,1\nwork,C,20\n").unwrap();
    let request = MatrixTableRequest {
        from: Places::file(places.clone()),
        to: Places::file(places),
        count: vec!["jobs".into()],
        search: read::<MatrixRequest>(&format!("{AT} avoid_lines=red")).unwrap(),
    };
    let totals = MatrixTotals { origins: 2, destinations: 2, reached: 3, max_minutes: 120 };
    assert_eq!(city.write_matrix(&request, &output), Ok(totals));
    assert_eq!(fs::read_to_string(output).unwrap(), "from_id,jobs\nhome,21\nwork,20\n");
    assert_eq!(city.matrix_frame(&request).unwrap().batches[0].num_rows(), 2);
}

#[test]
fn a_searchers_time_limit_reaches_the_router() {
    let (_folder, city) = published("");
    let request = read::<PlanRequest>(&format!("from=A to=C {AT}")).unwrap();
    let hurried = city.with_searcher(|searcher| {
        request.answer(&Searcher { time_limit: Some(Duration::ZERO), ..*searcher })
    });
    assert!(matches!(hurried, Err(Error::Search(cause)) if cause.kind() == ErrorKind::TimeLimit));
}

#[test]
fn a_wrong_row_of_pairs_is_refused_alone() {
    let (folder, city) = published("");
    let file = folder.path().join("pairs.csv");
    fs::write(&file, "from,to,at\nA,C,\nA,Nowhere,\nA,C,noon\nA,C,2024-05-06T08:10\n").unwrap();
    let usual: At = "2024-05-06T08:00".parse().unwrap();
    let arrivals = city.with_searcher(|searcher| {
        let mut arrivals = Vec::new();
        for pair in searcher.read_pairs(&file, &usual)? {
            let answer =
                pair.answer(searcher, |ends| PlanRequest { ends, ..Default::default() })?;
            let arrival = answer.map(|planned| planned.answer.journeys[0].arrival.format("%H:%M"));
            arrivals.push(arrival.map(|time| time.to_string()).map_err(|refusal| refusal.row));
        }
        Ok(arrivals)
    });
    assert_eq!(arrivals.unwrap(), [Ok("08:20".into()), Err(3), Err(4), Ok("08:45".into())]);
}

#[test]
fn a_city_follows_the_current_snapshot() {
    let (_folder, city) = new_city("");
    let Err(Error::Failed(missing)) = city.status(false) else { panic!("there is no snapshot") };
    assert_eq!(*missing.kind(), Failure::Snapshot);

    let searched = || search::<RouteRequest>(&city, &format!("from=A to=C {AT}")).snapshot;
    let run = |options| city.run(&read(options).unwrap()).unwrap().summary.snapshot;
    let first = run("");
    assert_eq!((searched(), run("")), (first.clone(), first.clone()));
    let second = run("full=true");
    assert_ne!(second, first);
    assert_eq!(searched(), second);
    assert_eq!(city.status(true).unwrap().also_kept, [&*first]);
    assert_eq!(city.restore(None).unwrap().id, first);
    assert_eq!(searched(), first);
}

#[cfg(feature = "sql")]
#[test]
fn a_planners_question_has_a_name_and_a_limit() {
    let (_folder, city) = published("");
    let ask = |question: &str, options: &str| {
        city.with_searcher(|searcher| {
            let planner = elbowroom_app::Planner {
                router: searcher.router,
                is_simulated: false,
                crowding_levels: elbowroom_model::CrowdingLevels::DEFAULT,
                time_limit: None,
            };
            planner.answer(question, &read(options)?).map(|answer| (answer.days, answer.period))
        })
    };
    assert_eq!(ask("overloads", ""), Ok((0, None)));
    assert!(matches!(ask("weather", ""), Err(Error::NotFound(_))));
    assert_eq!(crate::blamed(ask("reach", "minutes=241")), crate::invalid("minutes"));
}
