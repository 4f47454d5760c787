//! A city in one line of text.
//!
//! `city("red: A B C; blue> C C2 C4")` has two lines. A colon makes a line run both ways, and `>`
//! only one. A stop's name is its place: each letter lies 1 km further east, and each digit after
//! it 300 m further north. Every hop takes three minutes.

use chrono::NaiveDate;
use elbowroom_infer::{City, Clock, Parameters, Point, Projection};
use elbowroom_model::{
    LatLon, Line, LineIx, Mode, Network, Pattern, PatternIx, PatternStop, Service, Stop, StopIx,
    StopTime, Timetable, TimingIx, Trip,
};

use crate::rows::{items, seconds};

pub(crate) const DATE: NaiveDate = NaiveDate::from_ymd_opt(2024, 3, 4).unwrap();
const HOP_SECONDS: i32 = 180;

pub(crate) struct Town {
    network: Network,
    timetable: Option<Timetable>,
    pub parameters: Parameters,
    pub clock: Clock,
    pub counts: String,
    pub positions: String,
    pub earlier_days: Vec<&'static str>,
}

pub(crate) fn city(lines: &str) -> Town {
    let mut network = Network::default();
    for words in items(lines) {
        let name = words[0].trim_end_matches([':', '>']);
        let line = LineIx::new(network.lines.len());
        network.lines.push(Line { id: name.into(), name: name.into(), ..Line::default() });
        let mut stops = words[1..].to_vec();
        add_pattern(&mut network, line, &stops);
        if words[0].ends_with(':') {
            stops.reverse();
            add_pattern(&mut network, line, &stops);
        }
    }
    Town {
        network,
        timetable: None,
        parameters: Parameters::default(),
        clock: Clock::Seconds,
        counts: String::new(),
        positions: String::new(),
        earlier_days: Vec::new(),
    }
}

impl Town {
    /// `"red A 08:00 08:30"`: trips of the line's pattern that starts at that stop.
    pub(crate) fn trips(mut self, trips: &str) -> Self {
        let network = &self.network;
        let daily = Service { weekdays: 0x7f, first: DATE, last: DATE, ..Service::default() };
        let mut timetable = Timetable { services: vec![daily], ..Timetable::default() };
        for words in items(trips) {
            let id = format!("{} {}", words[0], words[1]);
            let pattern = network.patterns.iter().position(|pattern| pattern.id == id).unwrap();
            let timing = TimingIx::new(timetable.timings.len());
            let times =
                (0..network.patterns[pattern].stops.len() as i32).map(|at| at * HOP_SECONDS);
            let stop_time =
                |time| StopTime { arrival: time, departure: time, ..StopTime::default() };
            timetable.timings.push(times.map(stop_time).collect());
            timetable.trips.extend(words[2..].iter().map(|&start| Trip {
                id: start.into(),
                pattern: PatternIx::new(pattern),
                start: seconds(start),
                timing,
                ..Trip::default()
            }));
        }
        self.timetable = Some(timetable);
        self
    }

    /// Makes every line a metro.
    pub(crate) fn metro(mut self) -> Self {
        self.network
            .lines
            .iter_mut()
            .for_each(|line| line.route_type = Some(Mode::Metro.route_type()));
        self
    }

    /// Puts all trips so far in one block.
    pub(crate) fn in_one_block(mut self) -> Self {
        self.timetable
            .iter_mut()
            .flat_map(|all| &mut all.trips)
            .for_each(|trip| trip.block = "1".into());
        self
    }

    /// Puts the trips that start at these times in a block of their own.
    pub(crate) fn block(mut self, starts: &str) -> Self {
        let trips = self.timetable.iter_mut().flat_map(|all| &mut all.trips);
        trips.filter(|trip| starts.contains(&trip.id)).for_each(|trip| trip.block = starts.into());
        self
    }

    pub(crate) fn with(mut self, change: impl FnOnce(&mut Parameters)) -> Self {
        change(&mut self.parameters);
        self
    }

    pub(crate) fn clock(self, clock: Clock) -> Self {
        Self { clock, ..self }
    }

    pub(crate) fn counts(self, counts: &str) -> Self {
        Self { counts: counts.to_owned(), ..self }
    }

    pub(crate) fn positions(self, positions: &str) -> Self {
        Self { positions: positions.to_owned(), ..self }
    }

    pub(crate) fn earlier_day(mut self, taps: &'static str) -> Self {
        self.earlier_days.push(taps);
        self
    }

    pub(crate) fn build(&self) -> City {
        City::new(self.network.clone(), self.timetable.clone())
    }
}

pub(crate) fn point_of(name: &str) -> Point {
    let east = f32::from(name.as_bytes()[0] - b'A');
    let north: f32 = name[1..].parse().unwrap_or(0.0);
    Point { x: 1000.0 * east, y: 300.0 * north }
}

fn position_of(name: &str) -> LatLon {
    Projection::about([0, 0]).position(point_of(name))
}

fn add_pattern(network: &mut Network, line: LineIx, names: &[&str]) {
    let mut stops = Vec::new();
    for (index, &name) in names.iter().enumerate() {
        let known = network.stops.iter().position(|stop| stop.id == name);
        let stop = known.unwrap_or_else(|| {
            let position = Some(position_of(name));
            network.stops.push(Stop { id: name.into(), position, ..Stop::default() });
            network.stops.len() - 1
        });
        let next = names.get(index + 1);
        stops.push(PatternStop {
            stop: StopIx::new(stop),
            can_board: true,
            can_alight: true,
            metres: next.map_or(0.0, |next| point_of(name).metres_to(point_of(next)).into()),
            minutes: next.map_or(0.0, |_| f64::from(HOP_SECONDS) / 60.0),
            occupancy: None,
        });
    }
    let id = format!("{} {}", network.lines[line].id, names[0]);
    network.patterns.push(Pattern { id, line, stops, ..Pattern::default() });
}
