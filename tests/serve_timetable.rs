//! What `elbowroom serve` adds where there is a timetable: `plan`, and the GTFS-Realtime feed.

use crate::common::server::Server;
use crate::common::{Agency, PIPELINE, assert_mentions};
use prost::Message;

const FEED: &str = "/gtfs-rt/trip-updates.pb";

/// Only `day` was counted. `night` runs past midnight, and `often` every 20 minutes.
fn agency() -> Agency {
    let agency = Agency::new();
    let feed = [
        ("agency", "agency_name,agency_url,agency_timezone\nT,https://example.org,Europe/Berlin"),
        (
            "stops",
            "stop_id,stop_name,stop_lat,stop_lon\nA,A,50,10\nB,B,50.01,10\nC,C,50.02,10\nD,D,50.03,10",
        ),
        ("routes", "route_id,route_short_name,route_type\nred,1,3\nowl,N,3\nshuttle,S,3"),
        (
            "trips",
            "route_id,service_id,trip_id,direction_id\nred,all,day,1\nowl,all,night,0\nshuttle,all,often,",
        ),
        (
            "calendar",
            "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n\
            all,1,1,1,1,1,1,1,20240301,20240531",
        ),
        ("calendar_dates", "service_id,date,exception_type\nall,20240509,2"),
        (
            "frequencies",
            "trip_id,start_time,end_time,headway_secs,exact_times\noften,12:00:00,13:00:00,1200,1",
        ),
        (
            "stop_times",
            "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n\
            day,08:00:00,08:00:00,A,10\nday,08:10:00,08:10:00,B,20\n\
            day,08:20:00,08:20:00,C,30\nday,08:30:00,08:30:00,D,40\n\
            night,23:50:00,23:50:00,D,1\nnight,25:10:00,25:10:00,B,2\nnight,25:20:00,25:20:00,A,3\n\
            often,00:00:00,00:00:00,C,1\noften,00:05:00,00:05:00,A,2",
        ),
    ];
    for (name, rows) in feed {
        agency.write(&format!("gtfs/{name}.txt"), rows);
    }
    let counts = "time,line_id,stop_id,vehicle_id,load\n2024-05-06 08:00,red,A,1,10\n\
        2024-05-06 08:10,red,B,1,60\n2024-05-06 08:20,red,C,1,120\n";
    let pipeline = "output = 'out'\nnetwork.gtfs = 'gtfs'\ncounts.files = 'counts.csv'\n\
        vehicles.default_capacity = 100\n";
    agency.write("counts.csv", counts).write(PIPELINE, pipeline).run();
    agency
}

/// A message of the feed, read by the specification's tags rather than by the server's types.
macro_rules! message {
    ($name:ident { $($field:ident: $type:ty = ($($wire:tt)+)),+ $(,)? }) => {
        #[derive(Message)]
        struct $name { $(#[prost($($wire)+)] $field: $type,)+ }
    };
}

message!(Feed { entities: Vec<Entity> = (message, repeated, tag = "2"), });
message!(Entity { update: Update = (message, required, tag = "3") });
message!(Update {
    trip: Trip = (message, required, tag = "1"),
    stops: Vec<Stop> = (message, repeated, tag = "2"),
});
message!(Trip {
    id: String = (string, tag = "1"),
    time: String = (string, tag = "2"),
    date: String = (string, tag = "3"),
});
message!(Stop {
    sequence: u32 = (uint32, tag = "1"),
    id: String = (string, tag = "4"),
    status: Option<u32> = (uint32, optional, tag = "7"),
});

/// Each trip as `DATE TRIP[ START]: STOP#SEQUENCE STATUS, ...`.
fn trips(server: &Server, query: &str) -> Vec<String> {
    let reply = server.get(&format!("{FEED}?{query}"));
    assert_eq!(reply.status, 200, "{}", reply.text());
    let names = ["empty", "many", "few", "standing", "crushed", "full", "closed", "unknown"];
    let describe = |Entity { update: Update { trip, stops } }| {
        let stop =
            |it: &Stop| format!("{}#{} {}", it.id, it.sequence, names[it.status.unwrap() as usize]);
        let stops: Vec<_> = stops.iter().map(stop).collect();
        let trip = format!("{} {} {}", trip.date, trip.id, trip.time);
        format!("{}: {}", trip.trim(), stops.join(", "))
    };
    Feed::decode(reply.body.as_slice()).unwrap().entities.into_iter().map(describe).collect()
}

#[test]
fn the_feed_forecasts_the_stops_that_are_still_to_come() {
    let agency = agency();
    let server = Server::start(&agency, &[]);
    let whole = ["20240507 day: A#10 many, B#20 standing, C#30 full"];
    assert_eq!(trips(&server, "at=2024-05-07T07:00"), whole);
    assert_eq!(trips(&server, "at=2024-05-07T08:15"), ["20240507 day: C#30 full"]);
    for idle in ["at=2024-05-07T07:00&window=30", "at=2024-05-07T08:25", "at=2024-05-09T07:00"] {
        assert_eq!(trips(&server, idle), [""; 0], "{idle}");
    }
    let roomy = Server::start(&agency, &["--crowding-levels", "0.05,0.2,0.5,0.9"]);
    let by_its_levels = ["20240507 day: A#10 few, B#20 crushed, C#30 full"];
    assert_eq!(trips(&roomy, "at=2024-05-07T07:00"), by_its_levels);
}

#[test]
fn night_trips_and_frequencies_are_told_apart_and_never_called_empty() {
    let server = Server::start(&agency(), &[]);
    assert_eq!(trips(&server, "at=2024-05-08T00:40"), ["20240507 night: B#2 unknown"]);
    assert_eq!(trips(&server, "at=2024-06-01T00:40"), ["20240531 night: B#2 unknown"]);
    let departures = ["12:20:00", "12:40:00"].map(|at| format!("20240507 often {at}: C#1 unknown"));
    assert_eq!(trips(&server, "at=2024-05-07T12:10"), departures);
    // The clocks went forward that night.
    assert_eq!(trips(&server, "at=2024-03-31T12:39"), ["20240331 often 12:40:00: C#1 unknown"]);
}

#[test]
fn a_date_outside_the_timetable_is_never_a_silent_empty_feed() {
    let server = Server::start(&agency(), &[]);
    let asked = server.get(&format!("{FEED}?at=2023-01-01T08:00"));
    assert_eq!(asked.status, 400);
    assert_mentions(&asked.text(), &["2024-03-01", "2024-05-31"]);
    let polled = server.get(FEED);
    assert_eq!(polled.status, 200);
    assert_mentions(polled.header("elbowroom-warning").unwrap(), &["2024-03-01", "2024-05-31"]);
}

#[test]
fn journeys_equal_the_command_lines() {
    let agency = agency();
    let server = Server::start(&agency, &[]);
    let cases = [
        "at=2024-05-07T07:00",
        "at=2024-05-07T13:00&arrive-by&change-seconds=0&max-wait=5",
        "at=2024-05-07T07:00&window=30&ignore-crowding&max-transfers=0",
        "at=2024-05-07T07:00&window=30&comfort-cost=20",
    ];
    for query in cases {
        let query = format!("from=B&to=C&{query}");
        let flags: Vec<_> = query.split('&').map(|pair| format!("--{pair}")).collect();
        let command = ["plan", PIPELINE].into_iter().chain(flags.iter().map(String::as_str));
        let answer = server.json(&format!("/api/v1/plan?{query}"));
        assert_eq!(answer, agency.json(&command.collect::<Vec<_>>()), "{query}");
        assert_eq!(answer["journeys"].as_array().unwrap().len(), 1);
    }
}

#[test]
fn the_feed_goes_by_the_pipelines_crowding_levels_unless_the_flag_overrides_them() {
    let agency = agency();
    let levels = "standards.crowding_levels = [0.05, 0.2, 0.5, 0.9]";
    agency.write(PIPELINE, agency.read(PIPELINE) + levels).run();
    let feed = |flags: &[&str]| trips(&Server::start(&agency, flags), "at=2024-05-07T07:00");
    assert_eq!(feed(&[]), ["20240507 day: A#10 few, B#20 crushed, C#30 full"]);
    let flag = ["--crowding-levels", "0.3,0.7,0.8,0.95"];
    assert_eq!(feed(&flag), ["20240507 day: A#10 many, B#20 few, C#30 full"]);
}
