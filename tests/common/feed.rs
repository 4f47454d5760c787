//! Tiny GTFS feeds, and the answers on them in a line each.

use serde_json::Value;

use super::{Agency, PIPELINE};

/// A feed from lines such as `red/r1: A 08:00, B 08:10 | service=late block=1`. A time may be
/// followed by `-on` or `-off`, where nobody may do that. Each next letter of the alphabet lies
/// 500 m further north; `A2` lies 120 m from `A`, and so on. `Central` is the station of C and C2.
pub(crate) fn write_feed(agency: &Agency, folder: &str, trips: &str) {
    let mut stops = "stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station\n".to_owned();
    for (stop, index) in ('A'..='H').zip(0..) {
        let lat = 50.0 + f64::from(index) * 0.004_496_6;
        let station = if stop == 'C' { "Central" } else { "" };
        stops += &format!("{stop},Stop {stop},{lat},10,0,{station}\n");
        stops += &format!("{stop}2,Stop {stop}2,{},10,0,{station}\n", lat + 0.001_079);
    }
    let mut trip_rows = "route_id,service_id,trip_id,trip_headsign,block_id\n".to_owned();
    let mut times =
        "trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type\n"
            .to_owned();
    for line in trips.trim().lines() {
        let (line, extras) = line.trim().split_once('|').unwrap_or((line.trim(), ""));
        let extra = |key| extras.split(' ').find_map(|pair| pair.strip_prefix(key));
        let (names, calls) = line.split_once(": ").unwrap();
        let (route, trip) = names.split_once('/').unwrap();
        let service = extra("service=").unwrap_or("daily");
        let block = extra("block=").unwrap_or("");
        trip_rows += &format!("{route},{service},{trip},Uptown,{block}\n");
        for (sequence, call) in calls.split(',').enumerate() {
            let call: Vec<&str> = call.split_whitespace().collect();
            let [on, off] = ["-on", "-off"].map(|flag| u8::from(call.contains(&flag)));
            times += &format!("{trip},{1}:00,{1}:00,{0},{sequence},{on},{off}\n", call[0], call[1]);
        }
    }
    let file = |name: &str| format!("{folder}/{name}.txt");
    agency
        .write(&file("agency"), "agency_name,agency_url,agency_timezone\nBus,https://example.org,Europe/Berlin\n")
        .write(&file("routes"), "route_id,route_short_name,route_type\nred,red,3\nblue,blue,3\nU,U,1\n")
        .write(
            &file("calendar"),
            "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n\
             daily,1,1,1,1,1,1,1,20240101,20241231\nwork,1,1,1,1,1,0,0,20240101,20241231\n",
        )
        .write(&file("stops"), stops + "Central,Central,50.009,10,1,\n")
        .write(&file("trips"), trip_rows)
        .write(&file("stop_times"), times);
}

/// A pipeline of one such feed.
pub(crate) fn feed(trips: &str) -> Agency {
    let agency = Agency::new();
    write_feed(&agency, "gtfs", trips);
    agency.write(PIPELINE, SETTINGS);
    agency
}

pub(crate) const SETTINGS: &str = "output = 'out'\n[network]\ngtfs = 'gtfs'\n";

pub(crate) fn city(trips: &str) -> Agency {
    let agency = feed(trips);
    agency.run();
    agency
}

pub(crate) fn city_with(trips: &str, file: &str, contents: &str) -> Agency {
    let agency = feed(trips);
    agency.write(file, contents).run();
    agency
}

/// `question` is `FROM TO TIME FLAGS…`.
pub(crate) fn arguments(question: &str) -> Vec<&str> {
    let words: Vec<&str> = question.split(' ').collect();
    [&["plan", PIPELINE, "--from", words[0], "--to", words[1], "--at", words[2]], &words[3..]]
        .concat()
}

/// Each journey as `08:00 r1 walk b1 08:30`, with `=` before a trip that one stays seated into.
pub(crate) fn plan(agency: &Agency, question: &str) -> Vec<String> {
    let clock = |time: &Value| time.as_str().unwrap()[11..16].to_owned();
    let leg = |leg: &Value| {
        let seated = if leg["stay_seated"] == true { "=" } else { "" };
        format!("{seated}{} ", leg["trip_id"].as_str().unwrap_or("walk"))
    };
    let answer = agency.json(&arguments(question));
    let journeys = answer["journeys"].as_array().unwrap().iter().map(|journey| {
        let legs: String = journey["legs"].as_array().unwrap().iter().map(leg).collect();
        format!("{} {legs}{}", clock(&journey["departure"]), clock(&journey["arrival"]))
    });
    journeys.collect()
}

/// The 08:12 is full and the 08:19 nearly empty, on each day of a working week.
pub(crate) fn packed_and_roomy(settings: &str) -> Agency {
    let agency =
        feed("red/packed: A 08:12, B 08:20, D 08:30\nred/roomy: A 08:19, B 08:27, D 08:37");
    let mut taps = "time,line_id,vehicle_id,stop_id,alight_stop_id,riders\n".to_owned();
    for day in 6..=10 {
        taps += &format!(
            "2024-05-{day:02} 08:12:00,red,1,A,D,90\n2024-05-{day:02} 08:19:00,red,2,A,D,9\n"
        );
    }
    agency
        .write("taps.csv", taps)
        .write(PIPELINE, format!("{SETTINGS}[taps]\nfiles = 'taps.csv'\n{settings}"));
    agency.run();
    agency
}

pub(crate) fn route_arguments(question: &str) -> Vec<&str> {
    [&["route"], &arguments(question)[1..]].concat()
}

/// Each route as `red walk blue`.
pub(crate) fn route(agency: &Agency, question: &str) -> Vec<String> {
    let answer = agency.json(&route_arguments(question));
    let routes = answer["routes"].as_array().unwrap().iter().map(|route| {
        let legs = route["legs"].as_array().unwrap().iter();
        Vec::from_iter(legs.map(|leg| leg["line_id"].as_str().unwrap_or("walk"))).join(" ")
    });
    routes.collect()
}
