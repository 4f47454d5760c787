//! A small port town that exists nowhere, written as GTFS.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use chrono::NaiveDate;
use elbowroom_model::{Context, DAY, HOUR, LatLon, Result};

use crate::town::moved;
use crate::{MINUTE, Seconds};

pub const CITY_NAME: &str = "Port Averly";
pub const CITY_TIMEZONE: &str = "Etc/UTC";

/// In the open Atlantic, so that nobody takes it for a real place.
const CENTRE: LatLon = LatLon { lat: 45.0, lon: -15.0 };
const STOP_SPACING_KM: f64 = 0.48;
const METRES_A_SECOND: f64 = 7.5;
const DWELL: Seconds = 20;

/// Kilometres east and north of the centre.
type Point = (f64, f64);

const LANDMARKS: [(&str, Point); 27] = [
    ("Central Station", (0.0, 0.0)),
    ("Market Square", (-0.7, -0.7)),
    ("Town Hall", (0.8, 0.6)),
    ("Cathedral", (-0.9, 0.7)),
    ("Corn Exchange", (1.0, -0.8)),
    ("Harbour", (-2.1, -1.9)),
    ("University", (2.4, 2.0)),
    ("General Hospital", (-2.3, 1.8)),
    ("Stadium", (2.5, -1.6)),
    ("Botanic Garden", (0.0, 2.3)),
    ("Riverside", (0.2, -1.9)),
    ("Old Brewery", (-2.7, -0.1)),
    ("Museum", (2.2, 0.2)),
    ("Lighthouse", (-4.3, -2.9)),
    ("Science Park", (4.3, 3.2)),
    ("Highfield", (-4.2, 3.1)),
    ("Airport", (5.6, -2.6)),
    ("Northgate", (0.5, 4.1)),
    ("Ferry Terminal", (-0.3, -3.5)),
    ("Westcliff", (-5.2, 0.4)),
    ("Eastmoor", (5.2, 0.7)),
    ("Observatory", (-1.9, 3.7)),
    ("Racecourse", (2.5, 3.9)),
    ("Sandy Bay", (2.4, -3.3)),
    ("Shipyard", (-3.8, -1.3)),
    ("Retail Park", (4.1, -0.9)),
    ("Castle Hill", (-3.9, 1.6)),
];

/// A line's name, its minutes between buses by day, and the landmarks that it links.
const LINES: [(&str, Seconds, &str); 10] = [
    (
        "1",
        24,
        "Lighthouse, Harbour, Market Square, Central Station, Town Hall, University, Science Park",
    ),
    (
        "2",
        15,
        "Highfield, General Hospital, Cathedral, Central Station, Corn Exchange, Stadium, Airport",
    ),
    ("3", 20, "Ferry Terminal, Riverside, Central Station, Botanic Garden, Northgate"),
    ("4", 20, "Westcliff, Old Brewery, Central Station, Museum, Eastmoor"),
    ("5", 10, "Harbour, Riverside, Corn Exchange, Museum, University"),
    ("6", 15, "Harbour, Old Brewery, General Hospital, Botanic Garden, University, Racecourse"),
    ("7", 20, "Shipyard, Market Square, Corn Exchange, Town Hall, Botanic Garden, Observatory"),
    ("8", 20, "Castle Hill, Old Brewery, Cathedral, Town Hall, Museum, Retail Park, Airport"),
    (
        "9",
        30,
        "Lighthouse, Shipyard, Westcliff, Castle Hill, Highfield, Observatory, Northgate, Racecourse, Science Park",
    ),
    ("10", 30, "Harbour, Ferry Terminal, Sandy Bay, Stadium, Retail Park, Eastmoor, Science Park"),
];

const STREETS: &str = "Alder Mill Chapel Orchard Quarry Linden Bridge Foundry Meadow Priory Willow \
    Tanner Beacon Cooper Hazel Granary Anchor Rowan Weaver Heron Juniper Mariner Elm Abbey Kiln \
    Larch Saddler Primrose Canal Fountain Maple Windmill Chandler Bramble Albion Cedar Vine Garnet \
    Holly Regent Sycamore Compass Birch Fletcher Laurel Spring Osprey";
const STREET_KINDS: [&str; 7] = ["Street", "Road", "Lane", "Avenue", "Green", "Cross", "Terrace"];

/// A service's name, its days from Monday, its first departure, and its headways against a weekday's.
const SERVICES: [(&str, &str, Seconds, f64); 3] = [
    ("weekday", "1,1,1,1,1,0,0", 5 * HOUR, 1.0),
    ("saturday", "0,0,0,0,0,1,0", 5 * HOUR + 30 * MINUTE, 1.25),
    ("sunday", "0,0,0,0,0,0,1", 6 * HOUR, 1.5),
];

/// The names of the city's best-known stops.
pub fn landmarks() -> impl Iterator<Item = &'static str> {
    LANDMARKS.iter().map(|&(name, _)| name)
}

/// Writes the city's feed into `folder`, with service from `first` to `last`.
pub fn write_city(folder: &Path, first: NaiveDate, last: NaiveDate) -> Result<()> {
    let mut streets = Streets::new();
    let lines = LINES.map(|(.., landmarks)| streets.through(landmarks));
    let (trips, stop_times) = timetable(&streets, &lines);
    let agency = format!("city,{CITY_NAME} Buses,https://example.org,{CITY_TIMEZONE}\n");
    let stops = streets.stops.iter().enumerate().map(|(stop, (name, point))| {
        let LatLon { lat, lon } = moved(CENTRE, point.1 * 1000.0, point.0 * 1000.0);
        format!("{},{name},{lat:.6},{lon:.6}\n", stop_id(stop))
    });
    let routes = LINES.iter().zip(&lines).map(|((name, ..), stops)| {
        let (from, to) = (streets.name(stops[0]), streets.name(stops[stops.len() - 1]));
        format!("{name},city,{name},{from} - {to},3\n")
    });
    let (first, last) = (first.format("%Y%m%d"), last.format("%Y%m%d"));
    let calendar = SERVICES.map(|(name, days, ..)| format!("{name},{days},{first},{last}\n"));
    let days =
        "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date";
    fs::create_dir_all(folder).in_file(folder)?;
    for (name, header, rows) in [
        ("agency", "agency_id,agency_name,agency_url,agency_timezone", agency),
        ("stops", "stop_id,stop_name,stop_lat,stop_lon", stops.collect()),
        (
            "routes",
            "route_id,agency_id,route_short_name,route_long_name,route_type",
            routes.collect(),
        ),
        ("calendar", days, calendar.concat()),
        ("trips", "route_id,service_id,trip_id,direction_id,trip_headsign", trips),
        ("stop_times", "trip_id,arrival_time,departure_time,stop_id,stop_sequence", stop_times),
    ] {
        let path = folder.join(format!("{name}.txt"));
        fs::write(&path, format!("{header}\n{rows}")).in_file(&path)?;
    }
    Ok(())
}

fn stop_id(stop: usize) -> usize {
    101 + stop
}

/// The stops so far. Lines that link the same two landmarks share the stops between them.
struct Streets {
    stops: Vec<(String, Point)>,
    between: BTreeMap<(usize, usize), Vec<usize>>,
}

impl Streets {
    fn new() -> Self {
        let stops = LANDMARKS.iter().map(|&(name, point)| (name.to_owned(), point)).collect();
        Self { stops, between: BTreeMap::new() }
    }

    fn name(&self, stop: usize) -> &str {
        &self.stops[stop].0
    }

    fn kilometres(&self, from: usize, to: usize) -> f64 {
        let (from, to) = (self.stops[from].1, self.stops[to].1);
        (to.0 - from.0).hypot(to.1 - from.1)
    }

    fn through(&mut self, landmarks: &str) -> Vec<usize> {
        let find = |name| LANDMARKS.iter().position(|landmark| landmark.0 == name);
        let landmarks: Vec<usize> = landmarks.split(", ").filter_map(find).collect();
        let mut stops = vec![landmarks[0]];
        for pair in landmarks.windows(2) {
            let mut street = self.street(pair[0].min(pair[1]), pair[0].max(pair[1]));
            if pair[0] > pair[1] {
                street.reverse();
            }
            stops.extend(street.into_iter().chain([pair[1]]));
        }
        stops
    }

    /// The stops between two landmarks, on an arc that bends away from the centre.
    fn street(&mut self, from: usize, to: usize) -> Vec<usize> {
        if let Some(stops) = self.between.get(&(from, to)) {
            return stops.clone();
        }
        let hops = (self.kilometres(from, to) / STOP_SPACING_KM).round() as usize;
        let (x, y) = self.stops[from].1;
        let end = self.stops[to].1;
        let (east, north) = (end.0 - x, end.1 - y);
        let bend = 0.07_f64.copysign(y * east - x * north);
        let first = self.stops.len();
        for hop in 1..hops {
            let along = hop as f64 / hops as f64;
            let aside = bend * 4.0 * along * (1.0 - along);
            let point = (x + along * east - aside * north, y + along * north + aside * east);
            self.stops.push((street_name(self.stops.len()), point));
        }
        self.between.entry((from, to)).or_insert((first..self.stops.len()).collect()).clone()
    }
}

/// The two lists' lengths share no divisor, so a name comes round only after all the others.
fn street_name(stop: usize) -> String {
    let street = STREETS.split_whitespace().cycle().nth(stop).unwrap_or_default();
    format!("{street} {}", STREET_KINDS[stop % STREET_KINDS.len()])
}

/// The rows of `trips.txt` and of `stop_times.txt`.
fn timetable(streets: &Streets, lines: &[Vec<usize>]) -> (String, String) {
    let mut trips = String::new();
    let mut stop_times = String::new();
    for (offset, (&(line, minutes, _), stops)) in (0..).zip(LINES.iter().zip(lines)) {
        let ways = [stops.clone(), stops.iter().rev().copied().collect()];
        for (direction, stops) in ways.iter().enumerate() {
            let headsign = streets.name(stops[stops.len() - 1]);
            for (service, _, opens, stretch) in SERVICES {
                let headway = (f64::from(minutes) * stretch) as Seconds * MINUTE;
                for start in starts(opens + offset * MINUTE, headway) {
                    let hour = start / HOUR;
                    let minute = start % HOUR / MINUTE;
                    let trip = format!("{line}-{direction}-{service}-{hour:02}{minute:02}");
                    trips += &format!("{line},{service},{trip},{direction},{headsign}\n");
                    stop_times += &calls(streets, &trip, stops, start);
                }
            }
        }
    }
    (trips, stop_times)
}

fn starts(first: Seconds, headway: Seconds) -> impl Iterator<Item = Seconds> {
    let next = move |&start: &Seconds| match start / HOUR {
        6..20 => Some(start + headway),
        _ => Some(start + (2 * headway).min(45 * MINUTE)),
    };
    std::iter::successors(Some(first), next).take_while(|&start| start < DAY + 15 * MINUTE)
}

fn calls(streets: &Streets, trip: &str, stops: &[usize], mut time: Seconds) -> String {
    let mut rows = String::new();
    for (position, &stop) in stops.iter().enumerate() {
        if position > 0 {
            let metres = 1000.0 * streets.kilometres(stops[position - 1], stop);
            time += (metres / METRES_A_SECOND) as Seconds / 10 * 10 + DWELL;
        }
        let clock = format!("{:02}:{:02}:{:02}", time / HOUR, time % HOUR / MINUTE, time % MINUTE);
        // Writing to a string cannot fail.
        let _ = writeln!(rows, "{trip},{clock},{clock},{},{}", stop_id(stop), position + 1);
    }
    rows
}
